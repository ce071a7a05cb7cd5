"""The conventions of solvers and readers: recognised, or stated in one word."""

import numpy as np
import pytest
import pyvista as pv
from scipy.spatial.transform import Rotation

import femframes as ff
from exodus import exodus_tetrahedron
from femframes._fields import SOLVERS
from femframes.filters import ChangeFrame
from hooke import SFEPY, row_of, told
from meshes import box, chain, cylinder, plate
from references import VTK_ORDER, as_columns, as_matrices, close, turned
from support import ROOT, put, shared, solved

pytestmark = pytest.mark.filterwarnings("error::femframes.FrameWarning")
TWINS = ROOT / "tests" / "data" / "solved" / "twins"
TURN = ff.Cartesian.from_angles(30)
R = Rotation.from_euler("z", -30, degrees=True).as_matrix()
FILES = sorted(path.name.replace("-turned", "") for path in TWINS.glob("*-turned.*") if path.suffix != ".h5")


def last_block(mesh):
    return mesh[-1] if isinstance(mesh, pv.MultiBlock) else mesh


@pytest.mark.parametrize("stated", [False, True])
@pytest.mark.parametrize("file", FILES)
def test_a_move_gives_what_the_solver_gave_for_the_turned_model(file, stated):
    solver, path, move = file.split("-")[0], TWINS / file, np.eye(4)
    mesh = ff.read(path, solver=solver if stated and solver not in ("nutils", "skfem") else None)
    axis = np.array([0, 0, 1] if "plane" in file else [1, 2, 3])
    move[:3, :3] = Rotation.from_rotvec(np.radians(35) * axis / np.linalg.norm(axis)).as_matrix()
    out, texts = told(lambda: last_block(ff.transform(mesh, move)))
    twin = last_block(ff.read(path.with_stem(path.stem + "-turned")))
    garbled = {"strain", "Green strain", "principal strain"} if solver == "akantu" else set()
    assert ["'Green strain', 'strain'" in text for text in texts] == [True] * bool(garbled)
    for name in set(twin.array_names) - garbled:
        if twin[name].dtype.kind == "f":
            close(out[name], twin[name], 1e-4)


def test_abaqus_strain_is_engineering_by_the_names_of_its_exporter():
    mesh = ff.read(shared("solvers/abaqus-plane.vtu"))
    del mesh.point_data["U"]
    expected = as_columns(turned(R, as_matrices(mesh["E_Centroid"] / [1, 1, 1, 2], "XX YY ZZ XY")))[:, :4]
    close(ff.change_frame(mesh, TURN)["E_Centroid_user"], expected * [1, 1, 1, 2], 1e-6)
    assert row_of(mesh, "E_Centroid").known_by == "named: its components; shear: the conventions of Abaqus"


def test_abaqus_results_beside_a_material_orientation_are_local():
    mesh = ff.read(shared("solvers/abaqus-plane.vtu"))
    mesh.cell_data["Material_Orientation"] = np.tile([0.6, 0.8, 0], (mesh.n_cells, 1))
    with pytest.raises(ff.FrameError, match="material orientation"):
        ff.change_frame(mesh, TURN, "S_Centroid")


def test_numbered_strains_of_an_unknown_solver_are_in_doubt():
    mesh = box()
    put(mesh.point_data, "E", np.ones((64, 6)), "E11 E22 E33 E12 E13 E23")
    with pytest.warns(ff.FrameWarning, match="Abaqus, which numbers"):
        ff.change_frame(mesh, TURN, ff.Field("E", components=SFEPY))
    ff.change_frame(mesh, TURN, ff.Field("E", shear="tensorial"))
    ff.change_frame(ff.from_solver(mesh, "calculix"), TURN)


def test_six_degrees_of_freedom_of_ansys():
    mesh, name = ff.read(shared("solvers/ansys-shell.vtu")), "Nodal Solution 0"
    close(ff.change_frame(mesh, TURN)[f"{name}_user"], (mesh[name].reshape(-1, 2, 3) @ R.T).reshape(-1, 6))


def test_rows_that_the_exodus_reader_glued_for_nimblesm():
    def gradient(blocks):
        return np.array([blocks[0][0][f"deformation_gradient_{row}"][0] for row in "xyz"])

    mesh = ff.read(shared("solvers/nimble-cube.e"))
    close(gradient(ff.transform(mesh, ff.Transform().rotate(-30))), turned(R, gradient(mesh)))


def test_shell_forces_of_kratos_are_local_unless_they_are_called_global():
    mesh = ff.read(solved("kratos-shell.vtu"))
    out = ff.transform(mesh, ff.Transform().rotate(-30))
    close(out["SHELL_FORCE"], mesh["SHELL_FORCE"])
    close(out["SHELL_FORCE_GLOBAL"], turned(R, mesh["SHELL_FORCE_GLOBAL"].reshape(-1, 3, 3)).reshape(-1, 9), 1e-6)


def test_shell_resultants_of_ls_dyna_turn_in_the_shells_plane():
    mesh = plate(1, 1)
    mesh.cell_data.update({"NormalResultant": np.array([[100.0, -20, 30]]), "ElementMisc": np.array([[1.0, 2]])})
    out = ff.transform(mesh, ff.Transform().rotate(30))
    assert (out["NormalResultant"].tolist(), out["ElementMisc"].tolist()) == ([[100, -20, 30]], [[1, 2]])
    out = ff.change_frame(mesh, ff.Shell((0, 1, 0)), source=ff.Intrinsic())
    close(out["NormalResultant_local"], [[-20, 100, -30]])


def test_a_flat_opensees_frame_that_leaves_its_plane_has_no_rotation_in_its_third_column():
    mesh = chain([[0, 0, 0], [1, 0, 0]])
    mesh["NodeTag"], mesh.cell_data["ElementTag"], mesh["Reaction"] = [1, 2], [1], np.ones((2, 3))
    for lift, components in ((0.0, "DX DY DRZ"), (1.0, "X Y Z")):
        mesh["Displacement"] = np.tile([1, 1, lift], (2, 1))
        assert row_of(mesh, "Reaction").components == components


@pytest.mark.parametrize(
    ("solver", "order", "doubled"),
    [
        ("Abaqus", SFEPY, True),
        ("ansys", VTK_ORDER, True),
        ("code_aster", SFEPY, False),
        ("fedoo", SFEPY, True),
        ("kratos", VTK_ORDER, True),
        ("LS-DYNA", VTK_ORDER, False),
        ("nastran", VTK_ORDER, True),
        ("ogs", VTK_ORDER, False),
        ("SfePy", SFEPY, True),
    ],
)
def test_one_word_states_order_and_shear(solver, order, doubled, rng):
    mesh, shear = box(), [1, 1, 1, *[1 + doubled] * 3]
    mesh["stress"], mesh["strain"] = rng.normal(size=(2, 64, 6))
    before, out = mesh.copy(), ff.change_frame(ff.from_solver(mesh, solver), TURN)
    close(out["stress_user"], as_columns(turned(R, as_matrices(mesh["stress"], order)), order))
    close(out["strain_user"], as_columns(turned(R, as_matrices(mesh["strain"] / shear, order)), order) * shear)
    assert mesh == before


@pytest.mark.parametrize("solver", ["abaqus", "nastran"])
def test_plane_stress_on_a_curved_shell_is_local(solver):
    mesh = cylinder()
    mesh.cell_data["stress"] = np.ones((mesh.n_cells, 3))
    assert row_of(ff.from_solver(mesh, solver), "stress").frame == "needs a source"


def test_a_doubt_outlives_the_call_that_states_the_solver():
    mesh = box()
    mesh["S"] = np.ones((64, 6))
    stated, _ = told(lambda: ff.from_solver(mesh, "calculix"))
    with pytest.warns(ff.FrameWarning, match=r"\.dat file"):
        ff.change_frame(stated, TURN)
    ff.change_frame(stated, TURN, ff.Field("S", components=SFEPY))


def test_a_second_solver_does_not_silently_change_a_recorded_order():
    mesh = box()
    mesh["S"] = np.ones((64, 6))
    with pytest.warns(ff.FrameWarning, match="keeps its recorded order"):
        ff.from_solver(ff.from_solver(mesh, "sfepy"), "kratos")


@pytest.mark.parametrize("word", ["marc", None, ""])
def test_an_unknown_solver_is_refused(word):
    with pytest.raises(ff.FrameError, match=r"is not known\. Use one of 'abaqus'"):
        ff.from_solver(box(), word)


def test_the_filter_takes_a_solver(rng):
    mesh = box()
    mesh["stress"] = rng.normal(size=(64, 6))
    change = ChangeFrame(Frame="Cartesian", Angles=(30, 0, 0), Solver="SfePy")
    change.SetInputDataObject(mesh)
    change.Update()
    expected = as_columns(turned(R, as_matrices(mesh["stress"], SFEPY)), SFEPY)
    close(pv.wrap(change.GetOutputDataObject(0))["stress_user"], expected)


def test_a_complex_scalar_of_ensight_is_no_vector_even_on_a_plane_mesh(tmp_path):
    nodes = "".join(f"{value:12.5e}\n" for value in (0, 1, 0, 0, 0, 1, 0, 0, 0))
    head, part = "a\nb\nnode id off\nelement id off\n", f"part\n{1:10}\n"
    (tmp_path / "a.geo").write_text(f"{head}{part}c\ncoordinates\n{3:10}\n{nodes}tria3\n{1:10}\n{1:10}{2:10}{3:10}\n")
    for half, value in (("re", 3), ("im", 4)):
        (tmp_path / f"a.{half}").write_text(f"p\n{part}coordinates\n" + f"{value:12.5e}\n" * 3)
    case = "FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: a.geo\nVARIABLE\ncomplex scalar per node: p a.re a.im 50\n"
    (tmp_path / "a.case").write_text(case)
    assert ff.transform(ff.read(tmp_path / "a.case"), ff.Transform().rotate(90))[0]["p"][0].tolist() == [3, 4]


def test_six_glued_columns_are_known_through_their_reader_and_in_doubt_without_it(tmp_path):
    exodus_tetrahedron(tmp_path / "a.e", {f"S{name}": 1.0 for name in SFEPY.split()})
    assert row_of(ff.change_frame(ff.read(tmp_path / "a.e"), TURN), "S_user").components == SFEPY
    with pytest.warns(ff.FrameWarning, match="Exodus reader made it"):
        ff.change_frame(pv.read(tmp_path / "a.e"), TURN)


def test_the_manual_has_a_row_for_each_solver():
    manual = (ROOT / "docs" / "solvers.md").read_text(encoding="utf-8")
    assert [solver.key for solver in SOLVERS if f"| `{solver.key}` |" not in manual or not solver.source] == []


def test_the_strain_of_ansys_shells_is_local_and_their_stress_is_not():
    mesh = cylinder()
    for name, width in (("Nodal Solution 0", 6), ("Nodal stresses 0", 6), ("Elastic strains 0", 7)):
        mesh.point_data[name] = np.ones((mesh.n_points, width))
    assert [row.frame for row in ff.describe(mesh).rows] == ["Global()", "Global()", "needs a source"]


def test_eight_forces_of_nastran_are_shell_resultants():
    mesh = plate()
    mesh.cell_data["force"] = np.ones((mesh.n_cells, 8))
    assert row_of(ff.from_solver(mesh, "nastran"), "force").understood_as == "shell resultants"


def test_the_resultants_of_ls_dyna_beams_stay_in_a_move():
    mesh = chain([[0, 0, 0], [1, 0, 0]])
    mesh.cell_data["ShearResultant"] = mesh.cell_data["BendingResultant"] = np.array([[1.0, 2]])
    assert not any(row.frame for row in ff.describe(mesh).rows)
    assert ff.transform(mesh, ff.Transform().rotate(30))["BendingResultant"].tolist() == [[1, 2]]
