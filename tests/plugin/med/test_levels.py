"""Structure elements, and the choice of a level."""

import h5py
import numpy as np
import pytest

import femframes as ff
from aster_files import STRESS, AsterFile, strip
from med_oracle import assert_conforms
from references import ASTER_ORDER, as_matrices, close
from support import shared

S = "R_______SIEF_ELGA"
RANDOM = np.random.default_rng(1).normal(size=(3, 4, 9, 6))


@pytest.fixture
def laminate(tmp_path):
    """Three plies on the first two cells, and one on the third."""
    with AsterFile(tmp_path / "a.rmed", *strip(3)) as file:
        file.shells(S, STRESS, "QU4", RANDOM[:2], [0.3, 0.3, 0.1], offset=0.5, cells=[0, 1])
        file.shells(S, STRESS, "QU4", RANDOM[2:, :, :3], None, cells=[2])
    return file.path


def von_mises(columns):
    principal = np.linalg.eigvalsh(as_matrices(columns.reshape(-1, 6), ASTER_ORDER))
    return np.sqrt(((principal - np.roll(principal, 1, axis=1)) ** 2).sum(axis=1) / 2).reshape(columns.shape[:-1])


@pytest.mark.parametrize("through", [None, "b.med", "b.vtu"])
def test_each_sample_has_its_value_its_labels_and_its_place(laminate, through):
    mesh = ff.read(laminate)
    if through:
        ff.write(laminate.with_name(through), mesh)
        mesh = ff.read(laminate.with_name(through))
    cloud = ff.gauss_points(mesh)
    close(cloud[S], np.vstack([RANDOM[:2].reshape(-1, 6), RANDOM[2, :, :3].reshape(-1, 6)]), 0)
    assert cloud["gauss_level"].tolist() == [*range(9)] * 8 + [0, 1, 2] * 4
    assert cloud["gauss_layer"][:9].tolist() == [1, 1, 1, 2, 2, 2, 3, 3, 3]
    assert cloud["gauss_point"][:36:9].tolist() == [0, 1, 2, 3]
    close(cloud.points[:9, 2], [0.35, 0.4, 0.45, 0.45, 0.5, 0.55, 0.55, 0.6, 0.65])
    close(cloud.points[-3:], np.c_[[2.5 - 12**-0.5] * 3, [0.5 + 12**-0.5] * 3, [0.45, 0.5, 0.55]])


@pytest.mark.parametrize(
    ("choice", "thick", "thin"),
    [
        ({"level": "top"}, [8], [2]),
        ({"level": "MOY"}, [4], [1]),
        ({"level": "bottom"}, [0], [0]),
        ({"level": 5}, [5], []),
        ({"level": "-2"}, [7], [1]),
        ({"layer": 2}, [3, 4, 5], []),
        ({"level": "top", "layer": 1}, [2], [2]),
        ({"level": 1, "layer": 3}, [7], []),
    ],
)
def test_one_level(laminate, choice, thick, thin):
    expected = np.vstack([RANDOM[:2, :, thick].reshape(-1, 6), RANDOM[2][:, thin].reshape(-1, 6)])
    mesh = ff.read(laminate)
    close(ff.gauss_points(mesh, **choice)[S], expected, 0)
    close(ff.gauss_points(ff.read(laminate, **choice))[S], expected, 0)
    assert ff.gauss_points(mesh).n_points == 84


def test_the_worst_is_a_whole_sample(laminate):
    mesh = ff.read(laminate).extract_cells([0, 1])
    mesh.GetFieldData().ShallowCopy(ff.read(laminate).GetFieldData())
    for by, sizes in ((None, von_mises(RANDOM[:2])), ("sixy", np.abs(RANDOM[:2, :, :, 3]))):
        cloud, levels = ff.gauss_points(mesh, level="worst", by=by), sizes.argmax(axis=2).ravel()
        assert cloud["gauss_level"].tolist() == levels.tolist()
        close(cloud[S], RANDOM[:2].reshape(8, 9, 6)[range(8), levels], 0)


def test_the_peaks_of_one_level_on_the_cells(laminate):
    top = np.stack([RANDOM[0, :, 8], RANDOM[1, :, 8], RANDOM[2, :, 2]])
    expected = np.take_along_axis(top, np.abs(top).argmax(axis=1)[:, None], axis=1)[:, 0]
    close(ff.gauss_points(ff.read(laminate), level="top", peak=True).cell_data[S + "_peak"], expected, 0)


def test_a_ply_in_its_own_axes(laminate):
    turned = ff.change_frame(ff.read(laminate, layer=2, level="top"), ff.Shell.from_angles(90), source=ff.Shell())
    close(
        ff.gauss_points(turned)[S + "_local"][:, :4], RANDOM[:2, :, 5].reshape(-1, 6)[:, [1, 0, 2, 3]] * [1, 1, 1, -1]
    )


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"level": 9}, "No cell has the level 9"),
        ({"layer": 4}, "No cell has .* in layer 4"),
        ({"layer": 0}, "1 or more"),
        ({"level": "upper"}, "Use one of 'top'"),
        ({"level": 1.5}, "whole number"),
        ({"level": "top", "by": "SIXX"}, "level='worst'"),
        ({"level": "worst", "by": "VMIS"}, "the component 'VMIS'"),
    ],
)
def test_choices_that_cannot_be_met(laminate, choice, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.gauss_points(ff.read(laminate), **choice)


def test_solids_have_no_levels():
    with pytest.raises(ff.FrameError, match="No field has levels"):
        ff.read(shared("med/solid-bar.rmed"), level="top")


def test_the_middle_of_two_plies(tmp_path):
    smooth = np.broadcast_to(np.array([-2.0, -1, 0, 0, 1, 2])[:, None], (1, 4, 6, 6)) + 5
    with AsterFile(tmp_path / "a.rmed", *strip(1)) as file:
        file.shells(S, STRESS, "QU4", smooth, 0.1)
        file.shells(S, STRESS, "QU4", RANDOM[:1, :, :6], 0.1, step=(2, 1.0))
    close(ff.gauss_points(ff.read(file.path, 0), level="middle")[S], 5)
    with pytest.warns(ff.FrameWarning, match="between two layers"):
        close(ff.gauss_points(ff.read(file.path), level="middle")[S], RANDOM[0, :, 2])


def test_grids_membranes_and_resultants_have_one_sample_at_every_level(tmp_path):
    with AsterFile(tmp_path / "a.rmed", *strip(3)) as file:
        file.shells(S, STRESS, "QU4", RANDOM[:1, :, :3], [0.2, 0, 0], offset=[0, -0.07, 0], cells=[0])
        file.shells(S, STRESS, "QU4", RANDOM[1:2, :, :1], None, cells=[1])
        file.gauss(S, STRESS, "QU4", RANDOM[2:, :, 0], cells=[2])
        file.shells("R_______EFGE_ELGA", "NXX MXX", "QU4", RANDOM[:1, :, :1, :2], None, cells=[0])
    mesh = ff.read(file.path, level="top")
    cloud = ff.gauss_points(mesh, S)
    close(cloud[S], np.vstack([RANDOM[0, :, 2], RANDOM[1, :, 0], RANDOM[2, :, 0]]), 0)
    close(cloud.points[::4, 2], [0.1, -0.07, 0])
    close(ff.gauss_points(mesh, "R_______EFGE_ELGA").points[:, 2], np.zeros(4))


def test_fibres(tmp_path):
    values, places = RANDOM[:1, :2, :3, :1], [[0.1, 0.0], [-0.1, 0.0], [0.0, 0.2]]
    with AsterFile(tmp_path / "a.rmed", [[0, 0, 0], [0, 2, 0]], {"SE2": [[0, 1]]}) as file:
        file.fibres(S, "SIXX", values, places, twist=90)  # y is then Z, and z is X
    mesh = ff.read(file.path)
    close(ff.gauss_points(mesh).points[:3] - [0, 1 + 3**-0.5, 0], [[0, 0, 0.1], [0, 0, -0.1], [0.2, 0, 0]])
    close(ff.gauss_points(mesh, level=2)[S], values[0, :, 2, 0])
    close(np.abs(ff.gauss_points(mesh, level="worst")[S]), np.abs(values).max(axis=2).ravel())
    with pytest.raises(ff.FrameError, match="Fibres have only numbers"):
        ff.gauss_points(mesh, level="top")


def test_the_wall_of_an_elbow_lies_on_its_torus(tmp_path):
    angles = np.radians([0, 20, 10])
    with AsterFile(tmp_path / "a.rmed", np.c_[np.cos(angles), np.sin(angles), [0] * 3], {"SE3": [[0, 1, 2]]}) as file:
        file.pipes(S, STRESS, np.ones((1, 2, 3, 9, 6)), radii=[0.2, 0.3], twist=0)
    cloud = ff.gauss_points(ff.read(file.path), level="outer")
    x, y, z = cloud.points.T
    close(np.hypot(np.hypot(x, y) - 1, z), 0.3, 1e-3)
    close(np.degrees(np.arctan2(y, x)), np.repeat([10 + 10 / 3**0.5, 10 - 10 / 3**0.5], 9), 3e-3)
    assert cloud["gauss_sector"].tolist() == [*range(9)] * 2


def test_real_pipes(tmp_path):
    path, name = shared("med/pipes.rmed"), "RESU____SIEQ_ELGA"
    with h5py.File(path) as file:
        stored = (
            list(file["CHA"][name].values())[-1]["STR.SP_PIPE SE3/MED_NO_PROFILE_INTERNAL/CO"][()].reshape(17, -1).T
        )
    mesh = ff.read(path)
    cloud = ff.gauss_points(mesh)
    close(cloud[name], stored, 0)
    close(ff.gauss_points(mesh, level="worst")[name][:, 0], stored[:, 0].reshape(36, 231).max(axis=1), 0)
    assert cloud["gauss_layer"][:231:33].tolist() == [1, 1, 1, 2, 2, 3, 3]

    # The first pipe runs along X and bends about Z, so its stress falls with Y as the rotation grows with X.
    ends, ring = mesh.get_cell(cloud["vtkOriginalCellIds"][0]).point_ids, cloud.extract_points(np.arange(231))
    close(np.hypot(*ring.points[::33, 1:].T), np.linspace(0.05115, 0.05715, 7))
    first, last, middle = mesh["RESU____DEPL"][ends, 5]
    curvature = (last - first) / 2 + (first + last - 2 * middle) * (ring.points[0, 0] - 1)
    assert np.corrcoef(ring[name][:, 15], -curvature * ring.points[:, 1])[0, 1] > 0.99

    ff.write(tmp_path / "a.med", mesh)
    assert_conforms(tmp_path / "a.med")
    close(ff.gauss_points(ff.read(tmp_path / "a.med")).points, cloud.points)


@pytest.mark.parametrize(("level", "sign"), [("bottom", -1), ("middle", 0), ("top", 1)])
def test_real_shell_stress_is_that_of_its_resultants(level, sign):
    """N/t ± 6M/t², in the mean over each cell. The flanges and the web have their own thickness."""
    mesh = ff.read(shared("med/shell-cantilever.rmed"))
    stress = ff.gauss_points(mesh, level=level)["result__SIEF_ELGA"].reshape(360, 4, 6).mean(axis=1)[:, [0, 1, 3]]
    resultants = ff.element_nodes(mesh)["result__EFGE_ELNO"].reshape(360, 4, 8).mean(axis=1)
    is_flange = np.abs(ff.local_frames(mesh, ff.Intrinsic())["frame_z"][:, 2]) > 0.5
    thickness = np.where(is_flange, 0.0135, 0.0086)[:, None]
    expected = resultants[:, :3] / thickness + sign * 6 * resultants[:, 3:6] / thickness**2
    close(stress[:, :2], expected[:, :2], 1e-9)
    close(stress, expected, 5e-3)  # the twisting moment is not linear in a cell, so the two means differ a little


def test_a_rule_that_does_not_fit_its_field(laminate):
    with h5py.File(laminate, "r+") as file:
        next(iter(file["CHA"][S].values()))["STR.SP_SHELLQU4/PROFIL__2"].attrs["NGA"] = 13
    with pytest.raises(ff.FrameError, match="12 points, and a field 13"):
        ff.read(laminate)


def test_structure_elements_that_are_not_the_cells_are_named(laminate):
    with h5py.File(laminate, "r+") as file:
        next(iter(file["ENS_MAA/M"].values()))["STR/SP_SHELLQU4/NOD"][0] = 2
    with pytest.warns(ff.FrameWarning, match=f"structure elements SP_SHELLQU4; the field '{S}'"):
        assert S not in ff.read(laminate).array_names
