"""What the values show of a tensor's order and shear."""

import tracemalloc

import numpy as np
import pytest
import pyvista as pv
from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter

import femframes as ff
from femframes.filters import ChangeFrame
from hooke import SFEPY, TRIANGLE, VOIGT, pasted, row_of, strained, strained_plate, told, written
from meshes import box, plate
from references import VTK_ORDER, as_columns, close, turned
from support import put, shared, solved

pytestmark = pytest.mark.filterwarnings("error::femframes.FrameWarning")
TILT, TURN = ff.Cartesian.from_angles(30, 20, 10), ff.Cartesian.from_angles(30)
MESHES = {
    "hexahedra": lambda: box((4, 4, 4)),
    "tetrahedra": lambda: box((5, 5, 5)).triangulate(),
    "image": lambda: pv.ImageData(dimensions=(6, 6, 6), spacing=(1e-3, 2e-3, 1e-3)),
    "many": lambda: box((30, 30, 30)),
}


def axes(frame):
    return frame.axes(np.zeros((1, 3)))[0]


def check(mesh, name, matrices, order, shear=1, frame=TILT):
    expected = written(turned(axes(frame), matrices), order, shear)
    close(ff.change_frame(mesh, frame)[f"{name}_user"], expected, 1e-6)


@pytest.mark.parametrize("cells", [False, True])
@pytest.mark.parametrize("kind", MESHES)
def test_the_gradient_shows_order_and_shear(kind, cells):
    mesh, strain, stress = strained(MESHES[kind](), cells)
    for order, shear in ((VTK_ORDER, 2), (SFEPY, 1), (VOIGT, 2), (TRIANGLE, 1)):
        mesh["stress"], mesh["strain"] = written(stress, order), written(strain, order, shear).astype(np.float32)
        check(mesh, "stress", stress, order)
        check(mesh, "strain", strain, order, shear)
    assert row_of(mesh, "stress").known_by == "evidence: the displacement gradient"


@pytest.mark.parametrize("order", ["XX YY XY", "XX YY ZZ XY", "XX XY YX YY", "XX YY XY YX", "XX YY XY ZZ", VOIGT])
def test_plane_orders(order):
    mesh, _, stress = strained_plate(cells=True)
    mesh["sigma"] = written(stress, order)
    check(mesh, "sigma", stress, order, frame=TURN)


def test_mandels_factor_shows_where_the_fit_is_exact():
    mesh, _, stress = strained(cells=True)
    mesh["stress"] = written(stress, VOIGT, 2**0.5)
    check(mesh, "stress", stress, VOIGT, 2**0.5)
    mesh["stress"] = written(stress, VTK_ORDER, 1.25)  # as in a cubic crystal
    assert row_of(mesh, "stress").understood_as == "symmetric tensor"


def test_the_shear_of_split_scalars_is_weighed_and_then_remembered():
    mesh, strain, _ = strained()
    names = [f"strain_{label.lower()}" for label in VTK_ORDER.split()]
    mesh.point_data.update(dict(zip(names, written(strain, VTK_ORDER, 2).T)))
    moved = ff.transform(mesh, ff.Transform().rotate(-30))
    del moved.point_data["U"]
    close(np.column_stack([moved[name] for name in names]), written(turned(axes(TURN), strain), VTK_ORDER, 2))
    check(moved, "strain", turned(axes(TURN), strain), VTK_ORDER, 2)


def test_nodal_means_of_a_coarse_beam_in_bending_do_not_look_like_doubled_shear():
    mesh = box((12, 2, 2), (0, -1, -1))
    x, _, z = mesh.points.T
    mesh["U"] = 1e-6 * np.column_stack([-z * (24 * x - x**2), 0 * x, 12 * x**2 - x**3 / 3 + 8 * x])
    gradient = mesh.compute_derivative("U", preference="point")
    slopes = pv.wrap(gradient).point_data_to_cell_data()["gradient"].reshape(-1, 3, 3)
    mesh.cell_data["strain"] = as_columns(slopes + slopes.transpose(0, 2, 1)) / 2
    assert row_of(mesh.cell_data_to_point_data(), "strain").understood_as == "symmetric tensor"


@pytest.mark.parametrize("seed", range(12))
def test_the_values_of_another_load_change_nothing(seed):
    mesh, _, _ = strained(cells=seed % 2)
    _, strain, stress = strained(cells=seed % 2, seed=seed + 1)
    mesh["stress"], mesh["strain"] = written(stress, VTK_ORDER), written(strain, VTK_ORDER)
    check(mesh, "strain", strain, VTK_ORDER)
    check(mesh, "stress", stress, VTK_ORDER)


def test_a_numbered_case_is_compared_with_its_own_displacement_alone():
    mesh = box()
    mesh["U_1"], mesh["S_2"] = mesh.points[:, [2]] * [1e-4, 0, 0], np.tile([0.0, 0, 0, 0, 1, 0], (64, 1))
    assert row_of(mesh, "S_2").components == VTK_ORDER


def test_with_no_shear_the_usual_order_stays_an_assumption():
    mesh = box()
    mesh["U"], mesh["stress"] = mesh.points * [3e-4, -1e-4, 0], np.tile([3.0, -1, 0, 0, 0, 0], (64, 1))
    assert row_of(mesh, "stress")[3::2] == (VTK_ORDER, "symmetric tensor")
    assert row_of(mesh, "stress").known_by == "assumed: its name and width"


def test_half_of_a_shear_strain_doubled_is_not_taken_for_the_whole():
    mesh = box()
    mesh["U"] = mesh.points[:, [1]] * [2e-4, 0, 0]
    put(mesh.point_data, "PE", np.tile([0, 0, 0, 1e-4, 0, 0], (64, 1)), "PE11 PE22 PE33 PE12 PE13 PE23")
    assert "engineering" in row_of(mesh, "PE").understood_as


def test_other_tensors_are_read_like_those_that_the_gradient_has_shown(rng):
    mesh, strain, _ = strained()
    mesh["strain"], mesh["plastic_strain"] = written(strain, VOIGT, 2), rng.normal(size=(mesh.n_points, 6))
    assert row_of(mesh, "plastic_strain")[3::2] == (VOIGT, "symmetric tensor, engineering shear")


@pytest.mark.parametrize("way", ["names", "Field", "solver"])
def test_against_names_or_the_users_word_it_only_warns(way):
    mesh, _, stress = strained()
    put(mesh.point_data, "stress", written(stress, VOIGT), SFEPY * (way == "names"))
    request = ff.Field("stress", components=SFEPY if way == "Field" else None)
    out, texts = told(
        lambda: ff.change_frame(ff.from_solver(mesh, "sfepy") if way == "solver" else mesh, TILT, request)
    )
    assert row_of(out, "stress_user").components == SFEPY
    assert "displacement gradient fits" in texts[-1]
    close(ff.change_frame(mesh, TILT, pasted(texts[-1]))["stress_user"], written(turned(axes(TILT), stress), VOIGT))


def test_a_stated_shear_is_kept_with_a_warning():
    mesh, strain, _ = strained()
    mesh["strain"] = written(strain, VTK_ORDER)
    with pytest.warns(ff.FrameWarning, match="shear='tensorial'"):
        out = ff.change_frame(mesh, TILT, ff.Field("strain", shear="engineering"))
    assert "engineering" in row_of(out, "strain_user").understood_as


def test_faint_evidence_warns_and_changes_nothing(rng):
    mesh, _, stress = strained(box((7, 7, 7)), cells=True, seed=3)
    deviator = stress - np.einsum("nii,jk->njk", stress, np.eye(3)) / 3
    noise = 0.1 * np.linalg.norm(deviator, axis=(1, 2))[:, None] * rng.normal(size=(mesh.n_cells, 6))
    mesh["stress"] = written(stress, VOIGT) + noise
    out, [text] = told(lambda: ff.change_frame(mesh, TILT, "stress"))
    assert (row_of(out, "stress_user").components, pasted(text).components) == (VTK_ORDER, tuple(VOIGT.split()))


def test_a_field_with_a_source_is_not_compared_with_the_gradient():
    mesh, _, stress = strained()
    mesh["stress"] = written(stress, VOIGT)
    assert row_of(ff.change_frame(mesh, TILT, "stress", source=TURN), "stress_user").components == VTK_ORDER


@pytest.mark.parametrize(
    ("row", "order"),
    [
        ([1, 4, 4, 2], "XX XY YX YY"),
        ([1, 2, 4, 4], "XX YY XY YX"),
        ([1, 2, 3, 4], "XX YY ZZ XY"),
        ([5, 5, 5, 0], "XX YY ZZ XY"),
        ([1, 2, 3, 4, 5, 6, 4, 5, 6], "XX YY ZZ XY YZ ZX YX ZY XZ"),
        ([1, 2, 3, 0, 0, 0, 0, 0, 0], "XX YY ZZ XY YZ ZX YX ZY XZ"),
        ([1, 0, 0, 2, 0, 0, 0, 0, 0], "XX XY YX YY"),
        ([1, 4, 0, 4, 2, 0, 0, 0, 0], "XX XY XZ YX"),
    ],
)
def test_equal_columns(row, order):
    mesh = pv.PolyData([[1.0, 0, 0]])
    mesh["stress"] = np.array([row], dtype=float)
    assert row_of(mesh, "stress").components.startswith(order)
    assert "stress_user" in ff.change_frame(mesh, TURN).array_names


def test_equal_middle_columns_under_a_strain_along_x_are_in_doubt():
    mesh = pv.PolyData([[1.0, 0, 0]])
    mesh["stress"] = [[7.0, 3, 3, 0]]
    with pytest.warns(ff.FrameWarning, match="equal middle columns"):
        assert ff.change_frame(mesh, TURN)["stress_user"][0, 2] == pytest.approx(3)


def test_a_block_without_a_displacement_is_read_like_the_others():
    mesh, _, stress = strained()
    other = box()
    mesh["stress"], other["stress"] = written(stress, SFEPY), written(stress[:64], SFEPY)
    out = ff.change_frame(pv.MultiBlock([other, mesh]), TILT)
    close(out[0]["stress_user"], written(turned(axes(TILT), stress[:64]), SFEPY))


def test_a_large_block_and_a_small_one_are_weighed_together():
    blocks = pv.MultiBlock()
    for mesh, _, stress in (strained(box((28, 28, 28))), strained()):
        mesh["stress"] = written(stress, VTK_ORDER)
        blocks.append(mesh)
    assert row_of(blocks, "stress").known_by == "evidence: the displacement gradient"


def unloaded_then_loaded():
    """The first step has a stress but no displacement yet."""
    mesh, _, stress = strained()
    mesh["stress"] = written(stress, SFEPY)
    first = mesh.copy()
    first["U"] *= 0
    return [first, mesh], stress


def test_every_step_is_read_the_same_way(tmp_path):
    steps, stress = unloaded_then_loaded()
    ff.write(tmp_path / "a.pvd", steps)
    check(ff.read(tmp_path / "a.pvd", 0)[0], "stress", stress, SFEPY)
    check(ff.read(tmp_path / "a.pvd", 1, fields="stress")[0], "stress", stress, SFEPY)
    assert row_of(ff.read(tmp_path / "a.pvd", 0), "stress").known_by == "recorded: the displacement gradient"


def test_a_sum_of_steps_keeps_what_one_of_them_has_shown():
    steps, stress = unloaded_then_loaded()
    total = ff.combine(steps, [("stress", 1), ("stress", 2)])
    check(total, "combination", 3 * stress, SFEPY)


def test_a_filter_after_a_cut_looks_at_the_whole_mesh():
    mesh, _, stress = strained()
    mesh["stress"] = written(stress, SFEPY)
    surface, change = vtkGeometryFilter(), ChangeFrame(Frame="Cartesian", Angles=(30, 20, 10))
    surface.SetInputData(mesh)
    change.SetInputConnection(surface.GetOutputPort())
    change.Update()
    assert row_of(change.GetOutputDataObject(0), "stress_user").components == SFEPY


@pytest.mark.parametrize(("show", "name"), [(ff.element_nodes, "SIEF_ELNO"), (ff.gauss_points, "SIEF_ELGA")])
def test_what_is_learned_at_the_samples_of_cells_goes_with_them(show, name):
    mesh, name = ff.read(shared("med/solid-bar.rmed")), f"RESU____{name}"
    for column in range(6):
        mesh.GetFieldData().GetArray(name).SetComponentName(column, str(column))
    mesh["stress"] = np.array(mesh["RESU____SIGM_NOEU"])
    out = show(mesh, name)
    del out.point_data["RESU____DEPL"]
    assert row_of(out, "stress").components == SFEPY
    assert row_of(out, name).known_by.startswith("recorded")


def test_a_doubt_goes_with_a_sum():
    mesh = pv.PolyData([[1.0, 0, 0]])
    mesh["stress"] = [[7.0, 3, 3, 0]]
    with pytest.warns(ff.FrameWarning, match="equal middle columns"):
        ff.change_frame(ff.combine(mesh, [("stress", 2)]), TURN, "combination")


def test_a_plane_model_vouches_for_no_reading_that_leaves_its_plane(rng):
    mesh, _, stress = strained_plate(cells=True)
    stress[:, :2, 2] = 50 * rng.normal(size=(mesh.n_cells, 2))
    mesh["stress"] = written(stress, TRIANGLE)
    assert row_of(mesh, "stress").components == VTK_ORDER


@pytest.mark.parametrize("kind", ["image", "grid"])
def test_looking_for_evidence_copies_no_mesh(kind):
    mesh = pv.ImageData(dimensions=(70, 70, 70))
    mesh, _, stress = strained(mesh if kind == "image" else mesh.cast_to_unstructured_grid())
    mesh["stress"] = written(stress, SFEPY)
    tracemalloc.start()
    order, (_, peak) = row_of(mesh, "stress").components, tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert order == SFEPY
    assert peak < mesh["stress"].nbytes / 4


@pytest.mark.parametrize("file", ["elbow", "vessel", "cone-body", "twisted-bar"])
def test_calculix_results_in_other_orders(file):
    mesh = pv.read(solved(f"{file}.vtu"))
    names = [name[-2:].replace("ZX", "XZ") for name in row_of(mesh, "S").components.split()]
    values, bare = np.array(mesh["S"]), mesh.copy()
    bare.clear_data()
    bare["U"] = mesh["U"]
    for order in (VTK_ORDER, SFEPY, VOIGT, TRIANGLE):
        bare["S"] = values[:, [names.index(name) for name in order.split()]]
        assert row_of(bare, "S").components == order


def test_a_uniform_plane_state_must_fit_very_closely():
    mesh = plate()
    mesh["U"] = mesh.points @ [[3e-4, 1e-4, 0], [1e-4, -1e-4, 0], [0, 0, 0]]
    for shear, order in ((1.0, "XX YY XY ZZ"), (1.03, "XX YY ZZ XY")):
        mesh["stress"] = np.tile([3, -1, shear, 9], (mesh.n_points, 1))
        assert row_of(mesh, "stress").components == order


@pytest.mark.parametrize("factor", [1.5, 2])
def test_an_anisotropic_stress_has_neither_mandels_factor_nor_doubled_shear(factor):
    mesh, _, stress = strained(cells=True)
    mesh["stress"] = written(stress, VTK_ORDER, factor)
    assert row_of(mesh, "stress").understood_as == "symmetric tensor"


def test_a_vector_in_the_plane_is_no_tensor_without_shear():
    mesh = plate()
    mesh["U"], mesh["abc"] = mesh.points * [3e-4, -1e-4, 0], np.tile([3.0, -1, 0], (mesh.n_points, 1))
    assert row_of(mesh, "abc").understood_as == "vector"


def test_two_unusual_orders_that_fit_alike_are_both_told():
    mesh = box()
    mesh["U"], mesh["stress"] = mesh.points[:, [2]] * [1e-4, 0, 0], np.tile([0.0, 0, 0, 0, 1, 0], (64, 1))
    with pytest.warns(ff.FrameWarning, match=f"{SFEPY}.*So does {VOIGT}"):
        ff.change_frame(mesh, TILT)


def test_a_coarse_bar_of_code_aster_shows_its_order_at_its_nodes():
    mesh = ff.read(shared("med/solid-bar.rmed"))
    moved, stress = np.array(mesh["RESU____DEPL"]), np.array(mesh["RESU____SIGM_NOEU"])
    mesh.clear_data()
    mesh["U"], mesh["stress"] = moved, stress
    assert row_of(mesh, "stress").components == SFEPY


def test_larger_blocks_at_rest_do_not_crowd_out_one_that_is_loaded():
    mesh, _, stress = strained()
    rest = box((5, 5, 5))
    mesh["stress"], rest["stress"] = written(stress, SFEPY), np.zeros((216, 6))
    assert row_of(pv.MultiBlock([*(rest.copy() for _ in range(8)), mesh]), "stress").components == SFEPY


def test_a_spoilt_step_does_not_hide_what_another_shows(tmp_path):
    (first, loaded), _ = unloaded_then_loaded()
    ff.write(tmp_path / "a.pvd", [first, first, loaded, first, first])
    max(tmp_path.rglob("*.vtu")).write_text("spoilt")
    assert row_of(ff.read(tmp_path / "a.pvd", 0), "stress").components == SFEPY


@pytest.mark.parametrize("order", ["XX YY ZZ XZ YZ XY", "XX YY ZZ YZ XY XZ", "XX YY ZZ XZ XY YZ", "XX XY YY"])
def test_orders_that_only_a_script_would_write(order):
    is_plane = "Z" not in order
    mesh, strain, stress = strained_plate(cells=True) if is_plane else strained(cells=True)
    mesh["stress"], mesh["strain"] = written(stress, order), written(strain, order, 2)
    check(mesh, "stress", stress, order, frame=TURN if is_plane else TILT)
    check(mesh, "strain", strain, order, 2, frame=TURN if is_plane else TILT)


def test_mandels_factor_shows_in_a_uniform_total_strain():
    mesh, strain = box(), 1e-4 * np.array([[1.0, 2, -1], [2, -1, 1.5], [-1, 1.5, 0.5]])
    mesh["U"], mesh["strain"] = mesh.points @ strain, written(np.tile(strain, (64, 1, 1)), VOIGT, 2**0.5)
    check(mesh, "strain", np.tile(strain, (64, 1, 1)), VOIGT, 2**0.5)


def test_a_near_fit_of_a_uniform_plane_strain_warns():
    mesh = plate(6, 5)
    mesh["U"] = 1e-4 * mesh.points @ [[1, 2, 0], [2, -1, 0], [0, 0, 0]]
    mesh["strain"] = np.tile(1e-4 * np.array([1.15, -1.15, 0, 4]), (mesh.n_points, 1))
    _, said = told(lambda: ff.change_frame(mesh, TURN, ["strain"]))
    assert pasted(said[0]).shear == "engineering"


def test_a_vector_whose_name_says_nothing_may_be_the_displacement():
    mesh, _, stress = strained(cells=True)
    mesh["f_17"], mesh["f_23"] = np.array(mesh["U"]), written(stress, VOIGT)
    del mesh.point_data["U"]
    assert row_of(mesh, "f_23").components == VOIGT
