"""A section must be plane, and have one value on its axis."""

import pytest

import femframes as ff
from meshes import plate
from uniform import with_array


def section_off_the_plane(height):
    section = with_array(plate().translate((1, 0, 0)), "U", (1, 0, 0), support="point")
    section.points[0, 2] = height
    ff.revolve(section, [ff.Harmonic("U", 0)])


def test_a_section_may_leave_its_plane_by_rounding_alone():
    section_off_the_plane(1e-9)
    with pytest.raises(ff.FrameError, match="plane"):
        section_off_the_plane(1e-6)


def test_a_value_that_varies_by_a_few_percent_on_the_axis_is_reported():
    section = plate()
    section["T"] = 0.03 + section.points[:, 0]
    with pytest.warns(ff.FrameWarning, match="varies with"):
        ff.revolve(section, [ff.Harmonic("T", 1)])


def test_stress_that_is_extrapolated_to_the_axis_may_keep_a_little_shear():
    body = ff.revolve(with_array(plate(), "S", (100, 50, 100, 3, 0, 0), support="point"))
    assert abs(body["S"][-1, 3]) < 1e-9
    with pytest.warns(ff.FrameWarning, match="varies with.*10%"):
        ff.revolve(with_array(plate(), "S", (100, 50, 100, 15, 0, 0), support="point"))
