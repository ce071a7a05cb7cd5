"""Element-node fields with sub-points, of which code_aster's files keep only the start."""

import shutil

import h5py
import numpy as np
import pytest

import femframes as ff
from aster_files import STRESS, AsterFile, strip
from references import close
from support import shared

pytestmark = pytest.mark.filterwarnings("error::femframes_core.FrameWarning")

REAL = {"shell-cantilever.rmed": ["result__SIEF_ELNO", "result__SIGM_ELNO"], "pipes.rmed": ["RESU____SIEQ_ELNO"]}
DOFS = "DX DY DZ DRX DRY DRZ"
RANDOM = np.random.default_rng(2).normal(size=(12, 8, 6))


def assert_left_out(path, names):
    meshes = ff.read(path, "all")
    [note] = ff.describe(meshes[-1]).notes
    assert "_ELGA field, with CARA_ELEM" in note
    assert all(name in note and name not in mesh.array_names for name in names for mesh in meshes)


@pytest.mark.parametrize("name", REAL)
def test_real_files(name):
    assert_left_out(shared(f"med/{name}"), REAL[name])
    with pytest.warns(ff.FrameWarning, match="cuts element-node fields short"):
        ff.read(shared(f"med/{name}"), fields=REAL[name])


@pytest.mark.parametrize("name", REAL)
def test_the_values_alone_give_it_away(tmp_path, name):
    path = shutil.copyfile(shared(f"med/{name}"), tmp_path / name)
    with h5py.File(path, "r+") as file:
        for other in set(file["CHA"]) - set(REAL[name][:1]):
            del file["CHA"][other]
        file["CHA"].move(REAL[name][0], "stress")
    assert_left_out(path, ["stress"])


@pytest.mark.parametrize("evidence", ["levels", "rotations", "resultants"])
def test_the_rest_of_the_result_gives_it_away_but_not_an_extracted_level(tmp_path, evidence):
    with AsterFile(tmp_path / "a.rmed", *strip(12)) as file:
        file.field("PLASTIC_SIGM_ELNO", STRESS, "NOE.QU4", RANDOM[:, :4])
        file.field("TOP_____SIGM_ELNO", STRESS, "NOE.QU4", RANDOM[:, 4:])
        file.gauss("TOP_____SIEF_ELGA", STRESS, "QU4", RANDOM[:, :4])
        if evidence == "levels":
            file.shells("PLASTIC_SIEF_ELGA", STRESS, "QU4", np.ones((12, 4, 3, 6)), 0.1)
        elif evidence == "rotations":
            file.field("PLASTIC_DEPL", DOFS, "NOE", np.ones((26, 6)))
        else:
            file.field("PLASTIC_EFGE_ELNO", "NXX NYY NXY MXX MYY MXY", "NOE.QU4", RANDOM[:, :4])
    assert_left_out(file.path, ["PLASTIC_SIGM_ELNO"])
    close(ff.read(file.path, case="TOP").field_data["TOP_____SIGM_ELNO"], RANDOM[:, 4:].reshape(-1, 6), 0)


def test_in_a_mixed_model_only_the_cells_with_sub_points_lose_their_values(tmp_path):
    points, cells = strip(12)
    components = f"{STRESS} N VY VZ MT MFY MFZ"
    with AsterFile(tmp_path / "a.rmed", points, {**cells, "SE2": [[0, 1]]}) as file:
        file.field("R_______DEPL", DOFS, "NOE", np.ones((26, 6)))
        file.field("R_______SIEF_ELNO", components, "NOE.QU4", np.pad(RANDOM[:, :4], ((0, 0), (0, 0), (0, 6))))
        file.field("R_______SIEF_ELNO", components, "NOE.SE2", np.pad(RANDOM[:1, :2], ((0, 0), (0, 0), (6, 0))))
    mesh = ff.read(file.path)
    assert "R_______SIEF_ELNO" in ff.describe(mesh).notes[0]
    shown = ff.element_nodes(mesh)
    close(shown["R_______SIEF_ELNO"][:, 6:], RANDOM[0, :2], 0)


@pytest.mark.parametrize(
    ("name", "components", "kind", "values"),
    [
        ("SIGM_ELNO", "SIXX SIYY SIZZ SIXY", "QU4", RANDOM[:, :4, :4]),  # a 2D solid
        ("SIGM_ELNO", STRESS, "QU4", RANDOM[:, :4] * [1, 0, 0, 0, 0, 0]),  # a grid
        ("SIGM_ELNO", STRESS, "QU4", np.ones((12, 4, 6))),
        ("EPSI_ELNO", "EPXX", "SE2", RANDOM[:, :2, :1]),  # a bar
        ("DEGE_ELNO", "EPXX GAXY GAXZ GAT KY KZ", "SE3", RANDOM[:, :3]),
    ],
)
def test_whole_fields_beside_rotations(tmp_path, name, components, kind, values):
    points, cells = strip(12)
    with AsterFile(tmp_path / "a.rmed", points, {kind: np.array(cells["QU4"])[:, : int(kind[2])]}) as file:
        file.field("R_______DEPL", DOFS, "NOE", np.ones((26, 6)))
        file.field(f"R_______{name}", components, f"NOE.{kind}", values)
    close(np.ravel(ff.read(file.path).field_data[f"R_______{name}"]), values.ravel(), 0)


@pytest.mark.parametrize("kind", ["TR3", "QU4", "SE3"])
@pytest.mark.parametrize("pattern", ["counting", "constant in cells", "linear in space", "random"])
def test_orderly_values_are_no_levels(tmp_path, kind, pattern):
    points, cells = strip(12)
    nodes = np.array(cells["QU4"])[:, : int(kind[2])]
    if kind == "SE3":
        points, nodes = np.c_[np.arange(25.0), np.zeros((25, 2))], 2 * np.arange(12)[:, None] + [0, 2, 1]
    values = {
        "counting": np.arange(nodes.size * 6.0).reshape(12, -1, 6),
        "constant in cells": RANDOM[:, :1].repeat(nodes.shape[1], axis=1),
        "linear in space": (points @ RANDOM[0, :3])[nodes],
        "random": RANDOM[:, : nodes.shape[1]],
    }[pattern]
    with AsterFile(tmp_path / "a.rmed", points, {kind: nodes}) as file:
        file.field("stress", STRESS, f"NOE.{kind}", values)
    assert "stress" in ff.read(file.path).array_names


def test_our_own_files_are_whole(tmp_path):
    with AsterFile(tmp_path / "a.rmed", *strip(12)) as file:
        file.field("R_______SIGM_ELNO", STRESS, "NOE.QU4", RANDOM[:, :4])
        file.field("OTHER___DEPL", DOFS, "NOE", np.ones((26, 6)))
    mesh = ff.read(file.path)
    mesh.GetPointData().GetArray("OTHER___DEPL").SetName("R_______DEPL")
    ff.write(tmp_path / "b.med", mesh)
    assert "R_______SIGM_ELNO" in ff.read(tmp_path / "b.med").array_names
