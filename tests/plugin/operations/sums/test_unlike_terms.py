"""Terms that differ only a little in mesh, frame or convention are not added."""

import pytest

import femframes as ff
from meshes import box, corners_of, plate, with_corners
from uniform import stressed, with_array


def sum_of_two_meshes(distance):
    first = with_array(box(), "T", [1], support="point")
    second = first.copy()
    second.points[5, 0] += distance
    ff.combine([first, second], ["T", "T"])


def test_points_may_differ_by_rounding_alone():
    sum_of_two_meshes(1e-10)
    with pytest.raises(ff.FrameError, match="mesh|geometry"):
        sum_of_two_meshes(1e-6)


def test_kept_axes_that_differ_slightly_are_not_added():
    mesh = stressed(plate())
    for angle in (0, 0.01):
        mesh = ff.change_frame(mesh, ff.ByRegion([(ff.Region(), ff.Shell.from_angles(angle))]), "S", suffix=f"{angle}")
    with pytest.raises(ff.FrameError, match="same frame"):
        ff.combine(mesh, ["S0", "S0.01"])


def test_meshes_with_the_same_points_but_other_cells_are_not_added():
    first = with_array(plate(), "T", [1])
    second = with_array(with_corners(first, corners_of(first)[::-1]), "T", [1])
    with pytest.raises(ff.FrameError, match="mesh|geometry"):
        ff.combine([first, second], ["T", "T"])


def test_engineering_and_tensorial_shear_are_not_added_as_they_stand():
    mesh = with_array(with_array(plate(), "E1", range(6)), "E2", range(6))
    with pytest.raises(ff.FrameError, match="engineering shear"):
        ff.combine(mesh, [ff.Term(ff.Field("E1", shear="engineering")), ff.Term(ff.Field("E2", shear="tensor"))])
