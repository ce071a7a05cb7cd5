"""Each process reads its own part of a MED file."""

import tracemalloc

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from aster_files import STRESS, AsterFile, strip
from femframes.filters import MedReader
from meshes import box
from references import close
from support import shared

REAL = ["solid-bar.rmed", "shell-cantilever.rmed", "pipes.rmed", "beam-frames.rmed", "profiles.med", "version-2.3.med"]


def piece(path, number=0, among=1, ghosts=0):
    reader = MedReader(FileName=str(path))
    reader.AddObserver("WarningEvent", lambda *_: None)
    reader.UpdateTimeStep(reader.GetTimestepValues()[-1], number, among, ghosts)
    assert not reader.GetError()
    return pv.wrap(reader.GetOutputDataObject(0))


def by_cell(mesh):
    """All that a mesh holds, in the order of its cells."""
    nodes = np.array(mesh.cell_connectivity)
    found = {"points": mesh.points[nodes], **{name: mesh.point_data[name][nodes] for name in mesh.point_data}}
    found |= {name: mesh.cell_data[name] for name in mesh.cell_data if not name.startswith(("EL", "femframes"))}
    for name, values in mesh.field_data.items():
        if f"{name}_peak" in mesh.cell_data:
            found[f"inside {name}"] = values
    return found


def assert_pieces_make_the_whole(path, among):
    whole, pieces = piece(path), [piece(path, number, among) for number in range(among)]
    pieces = [one for one in pieces if one.n_cells]
    parts = list(map(by_cell, pieces))
    for name, values in by_cell(whole).items():
        assert {part[name].dtype for part in parts} == {values.dtype}
        np.testing.assert_array_equal(np.concatenate([part[name] for part in parts]), values, name)
    if any(name.startswith("ELGA@") for name in whole.cell_data):
        clouds, expected = [ff.gauss_points(one) for one in pieces], ff.gauss_points(whole)
        close(np.sort(np.vstack([one.points for one in clouds]), axis=0), np.sort(expected.points, axis=0))


@pytest.mark.parametrize("name", REAL)
def test_real_files(name):
    assert_pieces_make_the_whole(shared(f"med/{name}"), 3)


@pytest.mark.parametrize("among", [2, 7])
@pytest.mark.parametrize("rewritten", [False, True])
def test_profiles_in_any_order_and_more_processes_than_cells(tmp_path, among, rewritten):
    values = np.random.default_rng(0).normal(size=(5, 4, 6, 6))
    with AsterFile(tmp_path / "a.rmed", *strip(5)) as file:
        file.shells("S", STRESS, "QU4", values[:3], np.arange(1, 6), cells=[4, 0, 2])
        file.shells("S", STRESS, "QU4", values[3:, :, :3], None, cells=[3, 1])
        file.field("T", "TEMP", "NOE", [[1], [2], [3]], cells=[9, 0, 4])
    if rewritten:
        ff.write(file.path, ff.read(file.path))
    assert_pieces_make_the_whole(file.path, among)


def test_polygons_are_cut_from_the_whole():
    path = shared("med/polygons.med")
    assert sum(piece(path, number, 2).n_cells for number in (0, 1)) == piece(path).n_cells


def test_ghost_layers(tmp_path):
    with AsterFile(tmp_path / "a.rmed", *strip(9)) as file:
        file.field("number", "X1", "MAI.QU4", np.c_[:9])
    middle = piece(file.path, 1, 3, ghosts=2)
    assert middle["number"].tolist() == [*range(1, 8)]
    assert middle.cell_data["vtkGhostType"].tolist() == [1, 1, 0, 0, 0, 1, 1]
    assert set(middle.points[middle.point_data["vtkGhostType"] == 0, 0]) == {4, 5, 6}


def test_cells_that_go_to_another_process_do_not_take_its_values(tmp_path):
    with AsterFile(tmp_path / "a.rmed", *strip(4)) as file:
        file.gauss("V", "V1", "QU4", np.arange(16).reshape(4, 4))
    first, second = (piece(file.path, number, 2) for number in (0, 1))
    second.GetFieldData().ShallowCopy(first.GetFieldData())
    with pytest.raises(ff.FrameError, match="before cells move between processes"):
        ff.gauss_points(second)


def test_a_piece_takes_its_share_of_the_memory(tmp_path):
    mesh = box((50, 50, 50))
    mesh.point_data["U"], mesh.cell_data["S"] = mesh.points, np.ones((mesh.n_cells, 18))
    ff.write(tmp_path / "a.med", mesh)
    peaks = []
    for among in (1, 5):
        tracemalloc.start()
        piece(tmp_path / "a.med", among // 2, among, ghosts=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 0.4 * peaks[0]
