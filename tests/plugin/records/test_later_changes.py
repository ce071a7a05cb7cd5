"""What other tools do to a result is noticed, even where it is slight."""

import numpy as np
import pytest

import femframes as ff
from meshes import box, plate
from references import close
from support import ROOT
from uniform import STRESS, back, stressed, with_array


def test_a_small_move_since_a_record_of_version_1_is_noticed():
    old = ff.read(ROOT / "tests" / "plugin" / "released" / "record-1.vtu")
    old.points += (1e-4 * old.length, 0, 0)
    with pytest.raises(ff.FrameError, match="moved"):
        back(old, "S_cyl")


def test_a_small_turn_by_another_tool_is_noticed():
    with pytest.raises(ff.FrameError, match="turned or mirrored"):
        back(ff.change_frame(stressed(box()), ff.Cylindrical(), suffix="").rotate_x(0.2))


def test_blended_axes_give_nan():
    plies = ff.ByRegion([(ff.Region(), ff.Shell()), (ff.Region(ids=[1]), ff.Shell((0, 1, 0)))])
    out = ff.change_frame(stressed(plate(2, 1)), plies, suffix="").cell_data_to_point_data()
    with pytest.warns(ff.FrameWarning, match="blend"):
        values = back(out)
    seam = out.points[:, 0] == 0.5
    assert np.isnan(values[seam]).all()
    close(values[~seam], STRESS)


def test_a_record_does_not_describe_an_array_with_other_component_names():
    out = ff.change_frame(with_array(box(), "U", (1, 2, 3), support="point"), ff.Cylindrical(), suffix="")
    for column, name in enumerate(("DX", "DY", "DZ")):
        out.GetPointData().GetArray("U").SetComponentName(column, name)
    assert ff.frame_of(out, "U") == ff.Global()
