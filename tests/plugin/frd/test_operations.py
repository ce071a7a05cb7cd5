"""From a file to a result, with nothing typed that the file says."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes._cli import main
from femframes.filters import FrdReader
from references import as_columns, as_matrices, close, turned
from support import put, shared, solved

CUBE, LOADS, SECTOR = (solved(f"frd/{name}.frd") for name in ("vibrating-cube", "two-loads", "cyclic-sector"))
QUARTER = np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]])  # as rows, the axes after a quarter turn about Z


def test_a_result_and_its_imaginary_part_are_one_field():
    mesh = ff.read(CUBE, step=2)
    out = ff.change_frame(mesh, ff.Cartesian.from_angles(90), ["DISP", "TOSTRAIN"])
    close(out["DISP_user_real"] + 1j * out["DISP_user_imag"], (mesh["DISP"] + 1j * mesh["DISPI"]) @ QUARTER.T)
    close(out["TOSTRAIN_user_imag"], as_columns(turned(QUARTER, as_matrices(mesh["TOSTRAII"]))))


def test_a_pair_keeps_its_names_when_it_is_moved():
    mesh = ff.read(CUBE, step=2, fields=["DISP", "TOSTRAIN"])
    moved = ff.transform(mesh, ff.Transform().rotate(90))
    assert set(moved.point_data) == set(mesh.point_data)
    close(moved["DISPI"], mesh["DISPI"] @ QUARTER)
    close(moved["TOSTRAII"], as_columns(turned(QUARTER.T, as_matrices(mesh["TOSTRAII"]))))


def test_the_pairs_of_ccx2paraview():
    sector, wheel = ff.read(SECTOR, step=2), pv.read(solved("cyclic-wheel.vtu"))
    converted = pv.UnstructuredGrid(sector.cells, sector.celltypes, sector.points)
    put(converted.point_data, "U", sector["DISP"], "D1 D2 D3")
    put(converted.point_data, "DISPI", sector["DISPI"], "D1 D2 D3")
    put(converted.point_data, "S", sector["STRESS"], "XX YY ZZ XY YZ ZX")
    put(converted.point_data, "STRESSI", sector["STRESSI"], "SXX SYY SZZ SXY SYZ SZX")
    for mesh in (converted, ff.from_solver(converted, "calculix")):
        out = ff.expand_cyclic(mesh, 12, (0, 0, 0), (0, 0, 1), nodal_diameter=2, merge=False)
        close(out["U"], wheel["U_nd2"], 2e-5)
        close(out["S"], wheel["S_nd2"], 2e-5)
        assert not {"DISPI", "STRESSI"} & set(out.array_names)


def test_a_real_file_of_ccx2paraview():
    wheel = ff.expand_cyclic(ff.read(shared("solved/blisk-mode.vtu")), nodal_diameter=2, arrays=["U", "S"])
    assert abs(wheel["U_nodal_diameter"]) == 2


@pytest.mark.parametrize("suffix", [".med", ".pvd"])
def test_modes_of_one_frequency_are_written_apart(suffix, tmp_path):
    source, output = solved("frd/tube-modes.frd"), tmp_path / f"out{suffix}"
    assert main(["change-frame", str(source), str(output), "--frame", "global", "--quiet"]) == 0
    modes, written_modes = list(ff.read(source, step="all")), list(ff.read(output, step="all"))
    assert len(modes) == len(written_modes)
    for mode, written in zip(modes, written_modes):
        written = written[0] if isinstance(written, pv.MultiBlock) else written
        close(written["DISP"], mode["DISP"])


def shown(reader, time):
    reader.UpdateTimeStep(time)
    return pv.wrap(reader.GetOutputDataObject(0))


def test_the_filter_gives_steps_by_time_or_else_by_index():
    loads, modes = FrdReader(FileName=LOADS), FrdReader(FileName=solved("frd/tube-modes.frd"))
    assert (loads.GetTimestepValues(), modes.GetTimestepValues()) == ([1, 2], [0, 1, 2, 3, 4, 5])
    close(shown(loads, 2)["DISP"], 3 * ff.read(LOADS, step=0)["DISP"], 1e-5)
    close(shown(modes, 1)["DISP"], ff.read(solved("frd/tube-modes.frd"), mode=2)["DISP"], 0)
    loads.GetFieldSelection().DisableArray("STRESS")
    assert {"STRESS", "STRESS_Mises"} & set(shown(loads, 1).array_names) == {"STRESS_Mises"}


def test_the_filter_follows_a_running_job(tmp_path):
    whole, path = LOADS.read_bytes(), tmp_path / "job.frd"
    path.write_bytes(whole[:-500])
    reader = FrdReader(FileName=path)
    reader.AddObserver("WarningEvent", lambda *_: None)
    reader.Update()
    assert reader.GetTimestepValues() == [1] and "still running" in reader.GetWarnings()[0]
    path.write_bytes(whole)
    reader.Modified()
    reader.Update()
    assert reader.GetTimestepValues() == [1, 2] and not reader.GetWarnings()


def test_info_lists_the_nodal_diameters(capsys):
    assert main(["info", str(SECTOR)]) == 0
    heading, *rows = capsys.readouterr().out.split("\n\n")[2].splitlines()
    assert heading.endswith("nodal diameter") and [row.split()[-1] for row in rows] == ["0", "1", "2"]


def test_the_error_estimates_of_a_mode_need_no_warning():
    sector = ff.read(SECTOR, step=2, fields="STRESS")
    sector["ERROR"], sector["ERRORI"] = np.random.default_rng(0).random((2, sector.n_points))
    assert {"STRESS", "ERROR", "ERRORI"} & set(ff.expand_cyclic(sector).array_names) == {"STRESS"}


def test_infinities_in_a_result_spoil_only_their_own_nodes():
    """CalculiX 2.20 leaves FORCI unset at some nodes of a steady-state step."""
    mesh = ff.read(CUBE, step=0, fields="DISP")
    mesh["DISP"][:2, 2] = np.inf, -np.inf
    close(ff.change_frame(mesh, ff.Cartesian.from_angles(90), "DISP")["DISP_user"][2:], mesh["DISP"][2:] @ QUARTER.T)


def test_a_stress_on_beams_may_be_their_section_forces():
    """The file marks them in no way. Its SZZ is the pull of 10 along X."""
    beam, quarter = ff.read(solved("frd/section-forces.frd")), ff.Transform().rotate(90, direction=(1, 0, 0))
    with pytest.warns(ff.FrameWarning, match="SECTION FORCES"):
        ff.transform(beam, quarter)
    close(ff.transform(beam, quarter, hints=[ff.Field("STRESS", "scalar")])["STRESS"][:, 2], 10, 1e-2)
    as_stress = ff.Field("STRESS", components="XX YY ZZ XY YZ XZ")
    close(ff.transform(beam, quarter, hints=[as_stress])["STRESS"][:, 1], 10, 1e-2)
