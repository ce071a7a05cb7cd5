"""What the reader adds, so that a result can be coloured and warped as soon as it is opened."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from aster_files import STRESS, AsterFile, strip
from femframes.filters import MedReader
from references import close
from support import names_of, shared

pytestmark = pytest.mark.filterwarnings("error::femframes_core.FrameWarning")


def opened(path, **properties):
    reader = MedReader(FileName=str(path), **properties)
    reader.AddObserver("WarningEvent", lambda *_: None)
    reader.Update()
    return pv.wrap(reader.GetOutputDataObject(0))


def peaks(values, cell_count):
    values = np.reshape(values, (cell_count, -1, np.shape(values)[-1]))
    return np.take_along_axis(values, np.nan_to_num(np.abs(values)).argmax(axis=1)[:, None], axis=1)[:, 0]


def test_a_shell_result():
    mesh, name = opened(shared("med/shell-cantilever.rmed"), Level="Top"), "result__EFGE_ELNO"
    close(mesh.cell_data[name + "_peak"], peaks(mesh.field_data[name], 360), 0)
    assert names_of(mesh, name + "_peak")[0] == "NXX"
    close(mesh["result__SIEF_ELGA_peak"], peaks(mesh.field_data["result__SIEF_ELGA"][2::3], 360), 0)
    close(mesh.point_data.active_vectors, mesh["result__DEPL"][:, :3], 0)


@pytest.mark.parametrize("arrays", [None, "result__EFGE_ELNO", "result__EFGE_ELNO_peak"])
def test_peaks_are_never_turned_but_follow_their_field(arrays):
    mesh = opened(shared("med/shell-cantilever.rmed"))
    mesh.point_data.clear()
    out = ff.change_frame(mesh, ff.Shell((1, 1, 1)), arrays, source=ff.Shell())
    close(out["result__EFGE_ELNO_local_peak"], peaks(out.field_data["result__EFGE_ELNO_local"], 360), 0)
    assert not any(name.endswith("_peak_local") for name in out.array_names)


def test_peaks_are_not_left_stale(tmp_path):
    values = np.random.default_rng(0).normal(size=(2, 4, 6))
    with AsterFile(tmp_path / "a.rmed", *strip(2)) as file:
        file.gauss("S", "SIXX SIYY SIZZ SIXY", "QU4", values[:, :, :4])
        file.gauss("F", "NXX NYY NXY MXX MYY MXY", "QU4", values)
        file.gauss("E", STRESS.replace("SI", "T"), "QU4", values)
    mesh = opened(file.path).copy()
    del mesh.field_data["S"]
    with pytest.warns(ff.FrameWarning, match="Left out of the mirrored mesh.*'F'"):
        moved = ff.transform(mesh, ff.Transform().rotate(30).mirror((0, 0, 0), (1, 0, 0)))
    close(moved["E_peak"], peaks(moved.field_data["E"], 2), 0)
    assert "F_peak" not in moved.array_names
    with pytest.raises(ff.FrameError, match="only for display"):
        ff.change_frame(moved, ff.Cylindrical(), "S_peak")


def test_a_beams_bending_moment():
    reader = MedReader(FileName=str(shared("med/beam-frames.rmed")))
    assert reader.GetSteps() == "2, by their time or frequency; the first lacks 8 of the fields"
    reader.UpdateTimeStep(1)
    mesh = pv.wrap(reader.GetOutputDataObject(0))
    moments = np.hypot(*mesh["RESU____SIEF_ELGA"][:, 4:].T)
    close(mesh["RESU____SIEF_ELGA_bending_peak"], moments.reshape(50, -1).max(axis=1))


def test_a_level_is_no_fault_at_a_step_without_gauss_points(tmp_path):
    with AsterFile(tmp_path / "a.rmed", *strip(1)) as file:
        file.field("T", "TEMP", "NOE", np.ones((4, 1)), step=(0, 0.0))
        file.shells("V", "V1", "QU4", np.broadcast_to(np.c_[[1, 2, 3]], (1, 4, 3, 1)), 0.1, step=(1, 1.0))
    close(ff.gauss_points(ff.read(file.path, "all", level="top")[1])["V"], 3)
