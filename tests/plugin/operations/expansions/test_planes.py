"""Planes of symmetry as they are found, and told from floors and supports; and the ring of two planes."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from meshes import box, plate
from pieces import at_points, notes_of, ring, wave
from references import VTK_ORDER, close
from support import put, shared, solved

O, X, Y, Z = (0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)  # noqa: E741
TILT = ff.Transform().rotate(50, direction=(1, -2, 0.5)).translate((7, -3, 11))


@pytest.mark.parametrize("move", [ff.Transform(), TILT], ids=["upright", "aslant"])
@pytest.mark.parametrize("piece", ["half", "quarter"])
def test_each_load_case_finds_its_own_kind_at_each_plane(piece, move):
    mesh, whole = (ff.transform(pv.read(solved(f"bracket-{name}.vtu")), move) for name in (piece, "whole"))
    out = ff.expand_mirror(mesh)
    assert (out.n_points, len(out["mirror_normals"])) == (whole.n_points, 1 + (piece == "quarter"))
    for name in ("U_sym", "S_sym", "RF_sym", "U_anti", "S_anti", "RF_anti"):
        close(at_points(out, name, whole.points), whole[name], 2e-5)
    assert "Antisymmetric: 'U_anti'" in notes_of(out)


def test_the_floor_of_a_tank_of_shells():
    half = ff.read(shared("solved/half-tank.vtu"))
    out = ff.expand_mirror(half)
    close(out.bounds[2:4], half.bounds[2:4])
    assert "Mirrored in the plane z = 0." in notes_of(out)


def on_rollers(mesh, stress=None):
    """It is symmetric about x = 0, slides on z = 0, and moves freely elsewhere."""
    x, y, z = mesh.points.T
    mesh["U"] = np.column_stack([x, 1 + y, -z])
    if stress is not None:
        put(mesh.point_data, "S", np.tile([*stress, 0.0, 0, 0], (mesh.n_points, 1)), VTK_ORDER)
    return mesh


def tray():
    """A broad thin floor, and a wall along its far edge."""
    mesh = pv.ImageData(dimensions=(9, 3, 9)).cast_to_unstructured_grid()
    x, _, z = mesh.cell_centers().points.T
    mesh = mesh.extract_cells((z < 1) | (x > 7))
    mesh.clear_data()
    return mesh


def test_a_floor_on_rollers_is_no_plane():
    out = ff.expand_mirror(on_rollers(tray(), (5, 0, -1)))
    assert out["mirror_normals"].tolist() == [list(X)]
    assert "z = 0 is taken for a support" in notes_of(out)


def test_a_whole_model_on_its_floor_is_refused():
    mesh = on_rollers(tray(), (5, 0, -1))
    mesh["U"][:, 0] += 1
    with pytest.raises(
        ff.FrameError, match=r"z = 0 is taken for a support.*expand_mirror\(mesh, \(0, 0, 0\), \(0, 0, 1"
    ):
        ff.expand_mirror(mesh)


def test_a_web_that_bears_nothing_across_it_is_no_floor():
    assert len(ff.expand_mirror(on_rollers(tray(), (5, 0, 0)))["mirror_normals"]) == 2


@pytest.mark.parametrize(
    ("mesh", "reason"), [(on_rollers(tray()), "shaped like a floor"), (on_rollers(box(origin=O), (1, 0, -5)), "bears")]
)
def test_a_side_in_doubt_is_named(mesh, reason):
    with pytest.warns(ff.FrameWarning, match=f"z = 0 is not mirrored.*{reason}.*expand_mirror"):
        assert ff.expand_mirror(mesh).n_cells == 2 * mesh.n_cells
    mesh["U"][:, 0] += 1
    with pytest.warns(ff.FrameWarning, match=f"z = 0 is taken for a plane.*{reason}"):
        assert ff.expand_mirror(mesh).n_cells == 2 * mesh.n_cells


def test_the_cuts_of_a_tube_under_outer_pressure_are_no_supports():
    mesh = ring([4, 4.5, 5], np.linspace(0, 90, 10), [0, 3, 6.0])
    mesh["U"] = (0, 0, 1) - mesh.points / 100
    put(mesh.point_data, "S", np.tile([-5.0, -5, 0, 0, 0, 0], (mesh.n_points, 1)), VTK_ORDER)
    assert ff.expand_mirror(mesh).n_cells == 4 * mesh.n_cells


@pytest.mark.parametrize("across", ["hinged", "one hinged"])
def test_the_hinges_of_a_plate_are_no_planes_of_antisymmetry(across):
    mesh = plate(4, 4)
    x, y, _ = mesh.points.T
    a, b = np.pi / (2 * x.max()), np.pi / y.max() * (1 if across == "hinged" else 0.3)
    w, w_x, w_y = np.cos(a * x) * np.sin(b * y), -a * np.sin(a * x) * np.sin(b * y), b * np.cos(a * x) * np.cos(b * y)
    put(mesh.point_data, "U", np.column_stack([0 * w, 0 * w, w, w_y, -w_x, 0 * w]), "DX DY DZ DRX DRY DRZ")
    close(ff.expand_mirror(mesh).bounds[:4], (-x.max(), x.max(), 0, y.max()))


def test_the_free_sides_of_a_slender_beam_are_no_planes():
    """By Saint-Venant's solution for pure bending. They leave their planes by under 1% of the deflection."""
    mesh = pv.RectilinearGrid(np.linspace(0, 200, 9), [-1.0, 0, 1], [-1.0, 0, 1]).cast_to_unstructured_grid()
    x, y, z = mesh.points.T
    mesh["U"] = np.column_stack([-x * z, 0.3 * y * z, (x * x + 0.3 * (z * z - y * y)) / 2 - 2e4])
    assert ff.expand_mirror(mesh)["mirror_normals"].tolist() == [list(X)]


def test_the_root_of_a_cantilever_that_is_free_to_contract():
    mesh = pv.RectilinearGrid(np.linspace(0, 40, 9), [0.0, 1], [-1.0, 0, 1]).cast_to_unstructured_grid()
    x, y, z = mesh.points.T
    mesh["U"] = np.column_stack([-x * z, 0.3 * y * z, (x * x + 0.3 * (z * z - y * y)) / 2])
    with pytest.warns(ff.FrameWarning, match="x = 0 is not mirrored.*hardly moves"):
        assert ff.expand_mirror(mesh)["mirror_normals"].tolist() == [list(Y)]


def test_a_platen_is_no_plane_of_antisymmetry():
    mesh = box(origin=O)
    x, y, z = mesh.points.T
    mesh["U"] = np.column_stack([x * z * (3 - z), (1 + y) * z * (3 - z), -z])
    assert ff.expand_mirror(mesh)["mirror_normals"].tolist() == [list(X)]


def test_a_plane_that_is_all_but_upright():
    mesh = box(origin=O)
    mesh["U"] = np.add(mesh.points, (0, 1, 1))
    assert ff.expand_mirror(ff.transform(mesh, ff.Transform().rotate(0.05))).n_points == 7 * 16


def test_a_given_plane_on_which_nothing_moves():
    mesh = box(origin=O)
    mesh["U"] = mesh.points * X
    close((out := ff.expand_mirror(mesh, O, X))["U"], out.points * X)
    mesh["U"] = np.outer(mesh.points[:, 0], Z)
    with pytest.warns(ff.FrameWarning, match="Taken to be symmetric: 'U'"):
        ff.expand_mirror(mesh, O, X)


def test_a_free_end_that_is_all_but_unstrained():
    mesh = box(origin=O)
    x, y, z = mesh.points.T
    strain = 1 - 0.9999 * x / 3
    mesh["U"] = np.column_stack([9.1 - 3 * x + y / 100, strain * y, strain * (1 + z)])
    assert ff.expand_mirror(mesh)["mirror_normals"].tolist() == [list(Y)]


def test_a_frame_of_beams():
    mesh = pv.lines_from_points([(0.0, 0, 3), (2, 0, 3), (2, 0, 0)])
    mesh["U"] = [(0, 0, -1.0), (0.1, 0, -0.1), (0, 0, 0)]
    assert ff.expand_mirror(mesh).bounds == (-2, 2, 0, 0, 0, 3)


@pytest.mark.parametrize("found", [False, True])
@pytest.mark.parametrize(("pitches", "order"), [(3, 3), (8, 8), (6, 3), (10, 5)])
def test_two_planes_make_a_ring(pitches, order, found):
    """With half as many waves as pitches, the field is antisymmetric about the second plane."""

    def state(points):
        waves = wave(points * (1, 1, 0), order)[2][:, None]
        return waves.real * (points + Z) + waves.imag * np.cross(Z, points)

    mesh, angle = ring([2, 3, 4], np.linspace(0, 180 / pitches, 4), [0, 1, 2]), np.pi / pitches
    mesh["U"] = state(mesh.points)
    planes = () if found else (TILT.apply(O), TILT.apply([Y, (-np.sin(angle), np.cos(angle), 0)]) - TILT.apply(O))
    out = ff.transform(ff.expand_mirror(ff.transform(mesh, TILT), *planes), TILT.inverse())
    assert out.n_points == 9 * 6 * pitches
    close(out["U"], state(out.points), 1e-9)


def test_planes_that_do_not_close_to_a_ring():
    mesh, angle = ring([2, 3], [0, 25], [0, 1]), np.radians(25)
    with pytest.warns(ff.FrameWarning, match="meet at 25°"):
        ff.expand_mirror(mesh, O, [Y, (-np.sin(angle), np.cos(angle), 0)])


def test_an_odd_ring_cannot_change_sign_at_one_plane_alone():
    mesh = ring([2, 3], [0, 60], [0, 1])
    mesh.cell_data["pressure"] = [1.0]
    with pytest.warns(ff.FrameWarning, match="Left out: 'pressure'.*even number"):
        ff.expand_mirror(mesh, O, [Y, (-0.866, 0.5, 0)], antisymmetric=[True, False])
