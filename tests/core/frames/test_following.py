"""Axes that turn with the material."""

import numpy as np
import pytest
import pyvista as pv
from scipy.linalg import polar
from scipy.spatial.transform import Rotation

import femframes as ff
from femframes._data import Model, add_offsets, to_vtk
from femframes._data.quadrature import add_field
from femframes_core._mesh import GaussRule, Quadrature
from meshes import axes_of, box, chain, cylinder, plate
from references import as_columns, as_matrices, close, turned
from support import solved

FOLLOWING = ff.Following(ff.Global(), "U")
TURN = Rotation.from_rotvec([0.9, -1.7, 1.1]).as_matrix()
STRETCH = np.array([[1.6, 0.3, 0], [0.3, 0.7, 0.1], [0, 0.1, 1.2]])
STRESS = np.array([100.0, 20, -30, 40, 15, -25])


def deformed(mesh, gradient=TURN):
    mesh.point_data["U"] = mesh.points @ gradient.T + (5, 6, 7) - mesh.points
    return mesh


def test_the_twisted_bar_at_its_gauss_points():
    mesh = ff.read(solved("twisted-bar.vtu"))
    corners = np.array([(x, y, z) for z in (-1, 1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
    places = np.array([(x, y, z) for z in (-1, 1) for y in (-1, 1) for x in (-1, 1)]) / np.sqrt(3)
    rule = GaussRule((1 + places[:, None] * corners).prod(axis=2) / 8, np.ones(8))
    add_offsets(mesh, "ELGA@0", Quadrature.packed(Model(mesh).blocks[0].cells, {12: rule}))
    stress, expected = (
        np.stack([mesh[f"{name}_gp{k}"] for k in range(1, 9)], axis=1).reshape(-1, 6) for name in ("S", "S_corotated")
    )
    names = [mesh.GetCellData().GetArray("S").GetComponentName(k) for k in range(6)]
    add_field(mesh, to_vtk(stress, "stress", names), "ELGA@0")
    close(ff.change_frame(mesh, FOLLOWING, "stress")["stress_local"] / 85, expected / 85, 5e-6)


@pytest.mark.parametrize("support", ["point", "cell"])
@pytest.mark.parametrize("make", [box, lambda: box().triangulate()], ids=["hexahedra", "tetrahedra"])
def test_the_rotation_is_that_of_the_polar_decomposition(make, support):
    mesh = deformed(make(), TURN @ STRETCH)
    data = getattr(mesh, f"{support}_data")
    data["S"] = np.tile(STRESS, (mesh.n_points if support == "point" else mesh.n_cells, 1))
    expected = as_columns(turned(polar(TURN @ STRETCH)[0].T, as_matrices(STRESS[None])))[0]
    close(ff.change_frame(mesh, FOLLOWING, "S")["S_local"], expected, 1e-6)


def test_each_sample_has_its_own_rotation():
    bar = box((2, 2, 40), (-1, -1, 0))
    angles = bar.points[:, 2] / 20
    bar.points = bar.points * (1e-4, 1e-4, 1)  # so thin that it turns without shear
    rotations = Rotation.from_rotvec(np.outer(angles, (0, 0, 1)))
    bar["U"], bar["F"] = rotations.apply(np.array(bar.points)) - bar.points, rotations.apply((1, 0, 0))
    close(ff.change_frame(bar, FOLLOWING, "F")["F_local"], (1, 0, 0), 1e-5)


@pytest.mark.parametrize(
    ("make", "frame"),
    [
        (box, ff.Cylindrical()),
        (cylinder, ff.Shell((0, 0, 1), twist=30)),
        (cylinder, ff.Wall()),
        (plate, ff.ByRegion([(ff.Region(), ff.Shell()), (ff.Region(ids=[1]), ff.Intrinsic(twist=20))])),
    ],
)
def test_any_frame_is_carried_from_the_undeformed_mesh(make, frame):
    mesh = deformed(make())
    expected = axes_of(ff.local_frames(mesh, frame)) @ TURN.T
    close(axes_of(ff.local_frames(mesh, ff.Following(frame, "U"))), expected, 1e-8)
    close(axes_of(ff.local_frames(mesh, ff.Following(frame, mesh["U"]))), expected, 1e-8)
    close(axes_of(ff.local_frames(mesh.warp_by_vector("U"), ff.Following(frame, "U", deformed=True))), expected, 1e-8)


def test_a_plane_model_stays_plane():
    mesh = deformed(plate(), Rotation.from_euler("z", 90, degrees=True).as_matrix())
    mesh["U"], mesh.cell_data["S"] = mesh["U"][:, :2], np.tile([100.0, 0, 5, 0], (12, 1))
    close(ff.change_frame(mesh, FOLLOWING, "S")["S_local"], [0, 100, 5, 0], 1e-9)


def test_a_cache_does_not_keep_the_rotation_of_an_earlier_step():
    mesh, cache, frame = plate(), ff.FrameCache(), ff.Following(ff.Shell(), "U")
    for turn in (TURN, TURN.T):
        close(axes_of(ff.local_frames(deformed(mesh, turn), frame, cache=cache)), turn.T, 1e-8)


@pytest.mark.parametrize("mirrored", [False, True])
def test_it_moves_with_the_mesh(mirrored, rng):
    mesh, move = deformed(box(), TURN @ STRETCH), ff.Transform().rotate(50, (0, 0, 0), (1, 2, 3))
    move = move.mirror((0, 0, 0), (1, 1, 0)) if mirrored else move
    mesh.cell_data["S"] = rng.normal(size=(27, 6))
    moved = ff.transform(ff.change_frame(mesh, FOLLOWING, "S"), move)
    for frame in (FOLLOWING, ff.Following(ff.Global(), mesh["U"])):
        close(ff.change_frame(moved, frame.moved(move), "S", suffix="_new")["S_new"], moved["S_local"], 1e-8)


def test_faults():
    with pytest.raises(ff.FrameError, match="no displacement 'D'.*'U'"):
        ff.local_frames(deformed(box()), ff.Following(ff.Global(), "D"))
    with pytest.raises(ff.FrameError, match="one real vector per point"):
        ff.local_frames(box(), ff.Following(ff.Global(), np.zeros((5, 3))))
    for mesh in (deformed(box(), np.diag([1, 1, -1])), deformed(chain([(0, 0, 0), (1, 0, 0)]))):
        with pytest.warns(ff.FrameWarning, match="finds no rotation"):
            assert np.isnan(ff.local_frames(mesh, FOLLOWING)["frame_x"]).all()
    with pytest.warns(ff.FrameWarning, match="in block 'rigid'"):
        ff.local_frames(pv.MultiBlock({"soft": deformed(box()), "rigid": box()}), FOLLOWING)


def test_a_displacement_in_a_local_frame_is_refused():
    mesh = ff.change_frame(deformed(box()), ff.Cylindrical(), "U", suffix="")
    with pytest.raises(ff.FrameError, match="'U', which is in Cylindrical"):
        ff.local_frames(mesh, ff.ByRegion([(ff.Region(), FOLLOWING)]))


GREEN = as_columns(((STRETCH @ STRETCH - np.eye(3)) / 2)[None])[0]
TILTED = ff.Cartesian.from_angles(20, 30, 40)


def with_cell_tensor(name, row, warped=False):
    mesh = deformed(box(), TURN @ STRETCH)
    mesh.cell_data[name] = np.tile(np.ravel(row), (mesh.n_cells, 1))
    return mesh.warp_by_vector("U") if warped else mesh


@pytest.mark.parametrize("warped", [False, True])
@pytest.mark.parametrize("frame", [TILTED, ff.Cylindrical(), ff.ByRegion([(ff.Region(), ff.Cylindrical())])], ids=repr)
@pytest.mark.parametrize("name", ["GREEN_LAGRANGE_STRAIN", "PK2_stress", "Second Piola-Kirchhoff stress", "E"])
def test_a_tensor_of_the_undeformed_shape_stays_in_the_axes_of_that_shape(name, frame, warped):
    """Only its values tell that E is Green's strain."""
    expected = ff.change_frame(with_cell_tensor(name, GREEN), frame, name, suffix="_new")[name + "_new"]
    out = ff.change_frame(with_cell_tensor(name, GREEN, warped), ff.Following(frame, "U", warped), name, suffix="_new")
    close(out[name + "_new"], expected, 1e-9)
    assert "undeformed shape" in ff.describe(out).notes[0]
    close(ff.change_frame(out, ff.Global(), name + "_new", suffix="")[name + "_new"], GREEN, 1e-6)


def test_calculix_calls_greens_strain_e_and_its_stress_is_cauchys():
    mesh = ff.read(solved("twisted-bar.vtu"))
    out = ff.change_frame(mesh, FOLLOWING, ["E_nodal", "S_nodal", "S"])
    close(out["E_nodal_local"], mesh["E_nodal"], 1e-12)
    assert "'E_nodal'." in ff.describe(out).notes[0] and "'S" not in ff.describe(out).notes[0]


def test_a_uniform_stress_that_has_the_undeformed_axes_by_chance_still_follows():
    out = ff.change_frame(with_cell_tensor("S", 100 * GREEN), FOLLOWING, "S")
    close(out["S_local"], as_columns(turned(TURN.T, as_matrices(100 * GREEN[None])))[0], 1e-6)


@pytest.mark.parametrize("name", ["deformation_gradient", "F", "gradient"])
def test_the_deformation_gradient_becomes_the_stretch(name):
    frame, axes = ff.Following(TILTED, "U"), TILTED.axes(np.zeros((1, 3)))[0]
    out = ff.change_frame(with_cell_tensor(name, TURN @ STRETCH), frame, name)
    close(out[name + "_local"], (axes @ STRETCH @ axes.T).ravel(), 1e-9)
    with pytest.raises(ff.FrameError, match="rows in Following.*`source`"):
        ff.change_frame(out, ff.Global(), name + "_local")
    back = ff.change_frame(out, ff.Global(), name + "_local", source=frame, suffix="")
    close(back[name + "_local"], (TURN @ STRETCH).ravel(), 1e-9)


def test_the_three_stresses_stay_one_state():
    """With F = Q W and the second Piola-Kirchhoff stress S, the first is F S, and Cauchy's is F S Fᵀ / det F."""
    gradient, second = TURN @ STRETCH, as_matrices(STRESS[None])[0]
    mesh = with_cell_tensor("PK1_stress", gradient @ second)
    mesh.cell_data["PK2_stress"] = np.tile(STRESS, (27, 1))
    mesh.cell_data["Cauchy stress"] = np.tile(as_columns((gradient @ second @ gradient.T)[None]), (27, 1))
    names = ["PK1_stress", "PK2_stress", "Cauchy stress"]
    out = ff.change_frame(mesh, FOLLOWING, names)
    close(out["PK2_stress_local"], STRESS, 1e-9)
    close(out["PK1_stress_local"], (STRETCH @ second).ravel(), 1e-7)
    close(out["Cauchy stress_local"], as_columns((STRETCH @ second @ STRETCH)[None])[0], 1e-7)


@pytest.mark.parametrize("name", ["P", "piola_stress", "PKI"])
def test_the_balance_of_moments_shows_a_first_piola_kirchhoff_stress(name):
    second = as_matrices(STRESS[None])[0]
    out = ff.change_frame(with_cell_tensor(name, TURN @ STRETCH @ second), FOLLOWING, name)
    close(out[name + "_local"], (STRETCH @ second).ravel(), 1e-7)


def test_another_unsymmetric_tensor_turns_on_both_sides():
    tensor = np.arange(9.0).reshape(3, 3) ** 2
    out = ff.change_frame(with_cell_tensor("couple_stress", tensor), FOLLOWING, "couple_stress")
    close(out["couple_stress_local"], (TURN.T @ tensor @ TURN).ravel(), 1e-7)


@pytest.mark.parametrize(("name", "row"), [("C", 2 * GREEN + [1, 1, 1, 0, 0, 0]), ("PK_II_stress", STRESS)])
def test_other_tensors_of_the_undeformed_shape(name, row):
    close(ff.change_frame(with_cell_tensor(name, row), FOLLOWING, name)[name + "_local"], row, 1e-9)


def test_the_points_of_a_mesh_large_enough_for_threads_follow_too():
    mesh = deformed(box((60, 60, 60)), TURN @ STRETCH)
    mesh.point_data["S"] = np.tile(STRESS, (mesh.n_points, 1))
    expected = as_columns(turned(TURN.T, as_matrices(STRESS[None])))[0]
    close(ff.change_frame(mesh, FOLLOWING, "S")["S_local"], expected, 1e-6)
