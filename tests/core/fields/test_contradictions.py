"""Tensors that contradict their model: by the work that they do, by their axes, or by pulling out of their shell."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from hooke import SFEPY, TRIANGLE, VOIGT, pasted, row_of, strained, strained_plate, told, written
from meshes import box, centres, cylinder
from references import VTK_ORDER, close, turned
from shapes import surface_of
from support import shared, solved

pytestmark = pytest.mark.filterwarnings("error::femframes.FrameWarning")
TILT = ff.Cartesian.from_angles(30, 20, 10)
TILTED = TILT.axes(np.zeros((1, 3)))[0]
OTHER_ORDERS = [SFEPY, VOIGT, TRIANGLE, "XX XY YY XZ YZ ZZ"]


def matrices(columns):
    """Of columns in VTK's order."""
    return np.array(columns, dtype=float)[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def alone(file, name):
    """A solved mesh with nothing but its displacement, and one of its tensors as matrices."""
    mesh = pv.read(file)
    bare = pv.UnstructuredGrid(mesh.cells, mesh.celltypes, mesh.points)
    bare["U"] = np.array(mesh["U"])
    return bare, matrices(mesh[name])


def doubted(mesh):
    return [row.name for row in ff.describe(mesh).rows if "doubt" in row.known_by]


def carbon_strain(stress, angle):
    """That of a ply whose fibres lie at this angle to X."""
    axes = ff.Cartesian.from_angles(angle).axes(np.zeros((1, 3)))[0]
    compliance = np.diag([1 / 140, 1 / 9, 1 / 9, 1 / 10, 1 / 6.2, 1 / 10])
    compliance[0, 1:3] = compliance[1:3, 0] = -0.3 / 140
    compliance[1, 2] = compliance[2, 1] = -0.45 / 9
    return turned(axes.T, matrices(written(turned(axes, stress), VTK_ORDER) @ compliance * 1e-3))


# Work


@pytest.mark.parametrize("order", [VTK_ORDER, *OTHER_ORDERS])
@pytest.mark.parametrize("file", ["laminate.vtu", "wood-bar.vtu"])
def test_an_anisotropic_stress_shows_its_order_by_its_work(file, order):
    mesh, stress = alone(solved(file), "S")
    mesh["S"] = written(stress, order)
    close(ff.change_frame(mesh, TILT, "S")["S_user"], written(turned(TILTED, stress), order), 1e-6)
    assert row_of(mesh, "S").known_by == "evidence: the work that it does on the displacement"


def test_work_tells_apart_two_shears_that_are_small_in_most_rows():
    mesh, stress = alone(shared("solved/lame-tube.vtu"), "S")
    mesh["S"] = written(stress, SFEPY)
    assert (row_of(mesh, "S").components, doubted(mesh)) == (SFEPY, [])


def test_more_work_alone_only_warns():
    """Under a large tension no order does negative work, so none is impossible."""
    mesh, strain, _ = strained(cells=True)
    mesh["U"][:, 0] += 3e-4 * mesh.points[:, 0]
    strain[:, 0, 0] += 3e-4
    stress = 1e3 * strain * [[140, 10, 10], [10, 9, 6], [10, 6, 9]]
    mesh["S"] = written(stress, SFEPY)
    out, [text] = told(lambda: ff.change_frame(mesh, TILT, "S"))
    assert (row_of(out, "S_user").components, pasted(text).components) == (VTK_ORDER, tuple(SFEPY.split()))


@pytest.mark.parametrize("bent", [False, True])
@pytest.mark.parametrize("angle", [5, 10, 20, 45])
@pytest.mark.parametrize("component", range(6))
def test_a_single_state_in_a_ply_raises_no_doubt(component, angle, bent):
    """Its stress may well do more work in a wrong order, or have the principal values of its strain."""
    stress = matrices(np.eye(6)[[component]])
    blocks = pv.MultiBlock()
    for factor in (1, -0.6, 2, -1.5) if bent else (1,):
        mesh = box()
        mesh["U"] = mesh.points @ carbon_strain(factor * stress, angle)[0]
        mesh.cell_data["S"] = np.tile(written(factor * stress, VTK_ORDER), (mesh.n_cells, 1))
        blocks.append(mesh)
    assert row_of(blocks, "S").components == VTK_ORDER
    assert "material axes" not in " ".join(told(lambda: ff.change_frame(blocks, TILT, "S"))[1])
    assert "work" not in " ".join(told(lambda: ff.change_frame(blocks, TILT, "S"))[1])


# The size of the shear


@pytest.mark.parametrize("factor", [1, 2**0.5, 2])
@pytest.mark.parametrize("order", [VTK_ORDER, SFEPY])
@pytest.mark.parametrize("file", ["thin-bar.vtu", "wood-bar.vtu", "laminate.vtu"])
def test_a_strain_on_a_thin_mesh_shows_its_shear(file, order, factor):
    mesh, strain = alone(solved(file), "E")
    mesh["E"] = written(strain, order, factor)
    close(ff.change_frame(mesh, TILT, "E")["E_user"], written(turned(TILTED, strain), order, factor), 1e-6)


@pytest.mark.parametrize("scale", [1.4, 2, 100])
def test_a_strain_of_another_step_or_in_percent_has_no_doubled_shear(scale):
    mesh, strain = alone(solved("laminate.vtu"), "E")
    mesh["E"] = scale * written(strain, VTK_ORDER)
    assert row_of(mesh, "E").understood_as == "symmetric tensor"


def test_a_stress_that_loosely_fits_mandels_factor_is_in_doubt():
    mesh, stress = alone(solved("tilted-wheel.vtu"), "S")
    mesh["S"] = written(stress, VTK_ORDER, 2**0.5)
    _, [text] = told(lambda: ff.change_frame(mesh, TILT, "S"))
    assert pasted(text).shear == "mandel"


# Material axes


def test_a_laminate_in_the_axes_of_its_plies_is_told_from_one_in_global_axes():
    assert doubted(pv.read(solved("laminate.vtu"))) == []
    local = pv.read(solved("laminate-local.vtu"))
    for operation in (lambda: ff.change_frame(local, TILT), lambda: ff.transform(local, ff.Transform().rotate(30))):
        text = " ".join(told(operation)[1])
        assert "'E' is taken as global, but is probably in material axes" in text
        assert "'S' is taken as global, but is probably in material axes: the strain 'E' beside it" in text


@pytest.mark.parametrize("angle", [5, 45, 90])
@pytest.mark.parametrize(("make", "order"), [(strained, VTK_ORDER), (strained, VOIGT), (strained_plate, "XX YY ZZ XY")])
def test_a_turned_strain_is_in_doubt_until_its_source_is_given(make, order, angle):
    mesh, strain, _ = make(cells=True)
    frame = ff.Cartesian.from_angles(angle)
    mesh["strain"] = written(turned(frame.axes(np.zeros((1, 3)))[0], strain), order)
    assert doubted(mesh) == ["strain"]
    out = ff.change_frame(mesh, ff.Global(), ff.Field("strain", components=order), source=frame)
    close(out["strain_global"], written(strain, order))


def test_an_isotropic_stress_shows_its_axes_by_itself():
    mesh, _, stress = strained(cells=True)
    mesh["stress"] = written(turned(TILTED, stress), VTK_ORDER)
    assert doubted(mesh) == ["stress"]


def test_one_part_in_five_with_axes_of_its_own_is_enough():
    mesh, strain, _ = strained(box((5, 4, 4)), cells=True)
    is_ply = centres(mesh)[:, 0] < 2
    strain[is_ply] = turned(TILTED, strain[is_ply])
    mesh["strain"] = written(strain, VTK_ORDER)
    assert doubted(mesh) == ["strain"]


def test_a_stress_that_fits_is_not_doubted_with_the_strain_beside_it():
    mesh, strain, stress = strained(cells=True)
    mesh["strain"], mesh["stress"] = written(turned(TILTED, strain), VTK_ORDER), written(stress, VTK_ORDER)
    assert doubted(mesh) == ["strain"]


def test_only_the_stress_of_the_same_case_is_doubted(rng):
    mesh, strain, _ = strained(cells=True)
    mesh["E_1"], mesh["E_2"] = written(turned(TILTED, strain), VTK_ORDER), written(strain, VTK_ORDER)
    mesh["S_1"], mesh["S_2"] = rng.normal(size=(2, mesh.n_cells, 6))
    assert sorted(doubted(mesh)) == ["E_1", "S_1"]


def test_stating_that_it_is_global_ends_the_doubt():
    out = ff.change_frame(pv.read(solved("laminate-local.vtu")), TILT, source=ff.Global())
    ff.transform(out, ff.Transform().rotate(30))


# Shells


def membrane():
    """A tube with hoop, axial and shear stress: in global axes, and in those of its faces."""
    mesh = cylinder()
    axes = ff.Cylindrical().axes(centres(mesh))
    in_wall = np.array([[0, 0, 0], [0, 100, 30], [0, 30, 50.0]])
    in_faces = np.tile(np.roll(in_wall, -1, axis=(0, 1)), (mesh.n_cells, 1, 1))
    return mesh, axes.transpose(0, 2, 1) @ in_wall @ axes, in_faces


@pytest.mark.parametrize("order", [VTK_ORDER, *OTHER_ORDERS])
def test_only_the_true_order_leaves_a_curved_shell_in_plane_stress(order):
    mesh, stress, _ = membrane()
    mesh.cell_data["stress"] = written(stress, order)
    close(ff.change_frame(mesh, TILT)["stress_user"], written(turned(TILTED, stress), order))


def test_a_curved_shell_shows_a_doubled_shear_strain():
    mesh, strain, _ = membrane()
    mesh.cell_data["strain"] = written(strain, SFEPY, 2)
    close(ff.change_frame(mesh, TILT)["strain_user"], written(turned(TILTED, strain), SFEPY, 2))


@pytest.mark.parametrize(("name", "factor", "shear"), [("E_ply1", 2, "engineering"), ("S_ply1", 2**0.5, "mandel")])
def test_a_ply_with_transverse_shear_only_hints_at_its_factor(name, factor, shear):
    solution = pv.read(solved("plies-s8r.vtu"))
    mesh = pv.UnstructuredGrid(solution.cells, solution.celltypes, solution.points)
    mesh.cell_data[name] = as_solved = np.array(solution[name])[:, [0, 1, 2, 3, 5, 4]]
    assert doubted(mesh) == []
    mesh.cell_data[name] = written(matrices(as_solved), VTK_ORDER, factor)
    _, [text] = told(lambda: ff.change_frame(mesh, TILT))
    assert pasted(text).shear == shear


def test_a_shell_stress_that_pulls_along_the_normal_is_in_the_elements_axes():
    mesh, _, in_faces = membrane()
    mesh.cell_data["stress"] = written(in_faces, VTK_ORDER)
    with pytest.warns(ff.FrameWarning, match="shell's own axes"):
        ff.change_frame(mesh, TILT)


@pytest.mark.parametrize("seed", range(4))
def test_a_slice_or_the_skin_of_a_solid_may_pull_as_it_likes(seed):
    mesh, _, stress = strained(seed=seed)
    if seed % 2:
        stress[:, 2] = stress[:, :, 2] = 0
    mesh["stress"] = written(stress, VTK_ORDER)
    for surface in (mesh.slice((1, 2, 3)), surface_of(mesh)):
        assert (row_of(surface, "stress").components, doubted(surface)) == (VTK_ORDER, [])
