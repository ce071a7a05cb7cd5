"""A result in every kind of frame, on every support, through the everyday filters and files.

The stress is uniform, so whatever a filter does, converting back must give it. Where it cannot, the user is told.
"""

import warnings

import numpy as np
import pytest
import pyvista as pv
from vtkmodules.vtkFiltersGeneral import vtkReflectionFilter

import femframes as ff
from meshes import box, chain, cylinder, plate, quads, shuffled
from references import as_columns, as_matrices, close, turned
from support import ROOT, put

STRESS = np.array([100.0, 20, -30, 40, 15, -25])
FORCE = np.array([3.0, -4, 5])
TURN = ff.Cartesian.from_angles(30, 20, 10)
SAMPLE = ROOT / "tests" / "data" / "sample.med"


def tube():
    grid = pv.CylinderStructured(
        radius=[2, 2.5, 3], height=3, center=(0, 0, 1.5), direction=(0, 0, 1), theta_resolution=73, z_resolution=4
    )
    mesh = grid.cast_to_unstructured_grid().clean(tolerance=1e-6)
    mesh.points = mesh.points.astype(float)
    mesh.clear_data()
    return mesh


def helix():
    turns = np.linspace(0, 6, 80)
    return chain(np.column_stack([2 * np.cos(turns), 2 * np.sin(turns), turns / 2]))


def twisting(positions):
    cos, sin, zero = np.cos(positions[:, 2] / 9), np.sin(positions[:, 2] / 9), 0 * positions[:, 2]
    return np.moveaxis([[cos, sin, zero], [-sin, cos, zero], [zero, zero, zero + 1]], 2, 0)


MODELS = {
    "cartesian": (tube, TURN),
    "cylindrical": (tube, ff.Cylindrical()),
    "spherical": (tube, ff.Spherical((0, 0, -9))),
    "function": (tube, ff.FromFunction(twisting)),
    "shell": (lambda: cylinder(72, 4), ff.Shell((0, 0, 1))),
    "shell along": (lambda: shuffled(cylinder(72, 4)), ff.Shell.along(ff.Cylindrical(), 1)),
    "beam": (helix, ff.Beam(20)),
    "centreline": (tube, ff.Centreline([(0, 0, -1), (0.1, 0, 1.5), (0, 0, 4)])),
    "wall": (tube, ff.Wall(ff.Cylindrical())),
    "following": (tube, ff.Following(ff.Cylindrical(), tube().rotate_z(40).points - tube().points)),
}


def loaded(mesh, support):
    data, count = (mesh.point_data, mesh.n_points) if support == "point" else (mesh.cell_data, mesh.n_cells)
    data["S"], data["F"] = np.tile(STRESS, (count, 1)), np.tile(FORCE, (count, 1))
    x, y, z = mesh.points.T
    mesh.point_data["warp"] = 0.2 * z[:, None] * np.column_stack([z - y, x, 0 * z])
    mesh.cell_data["third"] = np.arange(mesh.n_cells) % 3
    return mesh


def converted(model, support, shift=(0, 0, 0), frame=None):
    make, own = MODELS[model]
    mesh = loaded(make().translate(shift), support)
    return ff.change_frame(mesh, frame or own, ["S", "F"], suffix="", average=True)


def through(suffix):
    def round_trip(mesh, folder):
        ff.write(folder / f"a{suffix}", mesh)
        again = ff.read(folder / f"a{suffix}")
        return again[0] if isinstance(again, pv.MultiBlock) else again

    return round_trip


def surface(mesh):
    return mesh.extract_surface(**{"algorithm": None} if pv.version_info >= (0, 47) else {})


def probed(mesh, _):
    inside = pv.PolyData(mesh.cell_centers().points[::7])
    return inside.sample(mesh, tolerance=0.05)


def reflected(mesh, _):
    mirror = vtkReflectionFilter()
    mirror.SetInputData(mesh)
    mirror.SetFlipAllInputArrays(True)
    mirror.Update()
    return pv.wrap(mirror.GetOutput())


RIGHT = {
    "warp": lambda mesh, _: mesh.warp_by_vector("warp"),
    "translate": lambda mesh, _: mesh.translate((50, 0, 0)),
    "translate all vectors": lambda mesh, _: mesh.translate((50, 0, 0), transform_all_input_vectors=True),
    "millimetres to metres": lambda mesh, _: mesh.scale(1e-3),
    "stretch": lambda mesh, _: mesh.scale((1, 2, 3)),
    "clip": lambda mesh, _: mesh.clip((1, 2, 3), origin=(0.1, 0.2, 1.3)),
    "slice": lambda mesh, _: mesh.slice((1, 2, 30), origin=(0.1, 0.2, 1.3)),
    "threshold": lambda mesh, _: mesh.threshold(1.5, scalars="third"),
    "surface": lambda mesh, _: surface(mesh),
    "triangles": lambda mesh, _: mesh.triangulate(),
    "cell to point": lambda mesh, _: mesh.cell_data_to_point_data(),
    "point to cell": lambda mesh, _: mesh.point_data_to_cell_data(),
    "probe": probed,
    "probe, then a file": lambda mesh, folder: through(".med")(probed(mesh, folder), folder),
    "a file, then probe": lambda mesh, folder: probed(through(".med")(mesh, folder), folder),
    "merge with a shifted copy": lambda mesh, _: mesh.merge(mesh.translate((9, 0, 0))),
    **{suffix: through(suffix) for suffix in (".vtu", ".vtk", ".vtm", ".pvd", ".vtkhdf", ".med")},
}
TOLD = {
    "rotate": lambda mesh, _: mesh.rotate_vector((1, 2, 3), 25),
    "rotate all vectors": lambda mesh, _: mesh.rotate_z(5, transform_all_input_vectors=True),
    "rotate and scale": lambda mesh, _: mesh.rotate_x(90).scale(1e3),
    "rotate and clip": lambda mesh, _: mesh.rotate_x(90).clip((1, 0, 0), origin=(0.1, 0, 0)),
    "mirror": lambda mesh, _: mesh.reflect((1, 0, 0)),
    "mirror and keep": reflected,
    "merge with a turned copy": lambda mesh, _: mesh.merge(mesh.rotate_x(90).translate((9, 0, 0))),
}
INTERPOLATING = ("clip", "slice", "cell to point", "point to cell", "probe")


def back(mesh, name):
    return ff.change_frame(mesh, ff.Global(), [name], suffix="")[name]


@pytest.fixture(scope="module", params=[(model, support) for model in MODELS for support in ("point", "cell")], ids=str)
def result(request):
    return converted(*request.param)


@pytest.mark.parametrize("name", RIGHT)
def test_right(result, name, tmp_path):
    if name == ".vtkhdf" and ".vtkhdf" not in pv.UnstructuredGrid._WRITERS:
        pytest.skip("this VTK writes no VTKHDF")
    out = RIGHT[name](result, tmp_path)
    # Interpolating between axes that are 5° apart loses up to 1 - cos 5° of a tensor.
    tolerance = 4e-3 if any(word in name for word in INTERPOLATING) else 1e-6
    assert np.abs(out["S"] - STRESS).max() > 10
    close(back(out, "S") / 100, STRESS / 100, tolerance)
    close(back(out, "F") / 5, FORCE / 5, tolerance)


@pytest.mark.parametrize("name", TOLD)
def test_told(result, name, tmp_path):
    out = TOLD[name](result, tmp_path)
    for array in "SF":
        with pytest.raises(ff.FrameError, match="turned or mirrored"):
            back(out, array)


def test_vectors_that_another_tool_has_scaled_are_told(result):
    out = result.scale(1e-3, transform_all_input_vectors=True)
    with pytest.warns(ff.FrameWarning, match="scaled with the mesh"):
        back(out, "F")


@pytest.mark.parametrize("support", ["point", "cell"])
@pytest.mark.parametrize(
    ("model", "other"),
    [
        ("cartesian", ff.Cartesian.from_angles(31, 20, 10)),
        ("cylindrical", ff.Cylindrical((9, 0, 0))),
        ("spherical", ff.Spherical((9, 0, -9))),
    ],
)
def test_results_about_different_axes_are_told_once_merged(model, other, support):
    merged = converted(model, support).merge(converted(model, support, (9, 0, 0), other))
    with pytest.raises(ff.FrameError, match="merged with a result in another frame"):
        back(merged, "S")


def test_a_part_and_the_copy_that_we_moved_are_told_once_merged():
    part = converted("cylindrical", "point")
    with pytest.raises(ff.FrameError, match="merged"):
        back(part.merge(ff.transform(part, ff.Transform().translate((9, 0, 0)))), "S")


def test_results_in_different_element_frames_are_right_once_merged():
    close(back(converted("shell", "cell").merge(converted("shell", "cell", (9, 0, 0), ff.Intrinsic())), "S"), STRESS)


def test_faces_that_are_turned_over_keep_their_axes():
    close(back(surface(converted("shell", "cell")).flip_faces(), "S"), STRESS)


@pytest.mark.parametrize("origin", [(0, 0, 0), (0.1, 0.1, 0)], ids=["nodes on the axis", "none on it"])
def test_values_that_are_interpolated_across_the_axis_are_not_trusted(origin):
    mesh = loaded(box((8, 8, 1), (-4, -4, 0)), "point")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "No radial direction")
        line = ff.change_frame(mesh, ff.Cylindrical(origin), "S", suffix="")
    with pytest.warns(ff.FrameWarning, match="blend"):
        values = back(line.sample_over_line((-3.5, 0.4, 0.5), (3.5, 0.4, 0.5), resolution=14), "S")
    assert np.isnan(values[7]).all()
    close(values[[0, -1]] / 100, STRESS / 100, 0.05)


@pytest.mark.parametrize("model", MODELS)
def test_a_probe_that_leaves_the_mesh_keeps_its_zeros(model):
    cloud = pv.PolyData([[50.0, 0, 0], MODELS[model][0]().points[5]]).sample(converted(model, "point"))
    close(back(cloud, "S"), [0 * STRESS, STRESS], 1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_no_smooth_warp_is_taken_for_a_turn(seed):
    rng = np.random.default_rng(seed)
    mesh = ff.change_frame(loaded(box(rng.integers(1, 9, 3)), "point"), TURN, "S", suffix="")
    places = (mesh.points - mesh.center) / mesh.length
    mesh.point_data["warp"] = np.hstack([places, places**2, places * np.roll(places, 1, 1)]) @ rng.normal(size=(9, 3))
    close(back(mesh.warp_by_vector("warp", factor=10.0 ** rng.integers(-3, 2)), "S"), STRESS)


def test_an_oblique_probe_through_a_layer_of_cells_is_no_turn():
    mesh = ff.change_frame(loaded(box((60, 60, 1), (0, 0, 0)), "cell"), TURN, "S", suffix="")
    plane = pv.Plane(center=(30, 30, 0.5), direction=(0.01, 0.005, 1), i_size=50, j_size=50)
    close(back(plane.sample(mesh), "S"), STRESS)


def test_a_bent_cantilever_is_no_turn():
    mesh = ff.change_frame(loaded(box((40, 2, 2), (0, -1, -1)), "point"), TURN, "S", suffix="")
    x, _, z = mesh.points.T / 40
    mesh.point_data["warp"] = np.column_stack([-z * (6 * x - 3 * x**2), 0 * x, 3 * x**2 - x**3])
    close(back(mesh.warp_by_vector("warp", factor=2), "S"), STRESS)


def test_local_components_are_not_the_active_vectors_or_tensors():
    mesh = loaded(tube(), "point")
    mesh.point_data["T"] = np.tile(as_matrices(STRESS[None]).ravel(), (mesh.n_points, 1))
    mesh.set_active_vectors("F")
    mesh.set_active_tensors("T")
    for suffix, active in (("", (None, None)), ("_cyl", ("F", "T"))):
        out = ff.change_frame(mesh, ff.Cylindrical(), ["F", "T"], suffix=suffix)
        assert (out.point_data.active_vectors_name, out.active_tensors_name) == active
    assert mesh.active_vectors_name == "F"


def test_what_is_sampled_keeps_its_shear_its_frame_and_its_kind(tmp_path):
    mesh, twice = loaded(tube(), "point"), np.array([1, 1, 1, 2, 2, 2])
    mesh.point_data["E"] = mesh["S"] * twice
    out = ff.change_frame(mesh, TURN, ["S", ff.Field("E", shear="engineering")])
    out = ff.amplitude(ff.combine(out, [("S_user", 2)], "ULS"), "ULS", "peak")
    line = probed(out, tmp_path)
    close(back(line, "E_user"), STRESS * twice)
    close(back(line, "ULS"), 2 * STRESS)
    with pytest.raises(ff.FrameError, match="not recognised"):
        back(line, "peak")


def test_an_unknown_frame_equals_no_other():
    mesh = box()
    mesh["S_user"] = mesh["S_local"] = np.ones((64, 6))
    with pytest.raises(ff.FrameError, match="same frame"):
        ff.combine(mesh, ["S_user", "S_local"])
    with pytest.raises(ff.FrameError, match="`source`"):
        back(ff.combine(mesh, [("S_user", 2)], "twice"), "twice")


def test_results_from_before_and_after_a_warp_are_not_added():
    first = ff.change_frame(loaded(tube(), "point"), ff.Cylindrical(), "S", suffix="_a").warp_by_vector("warp")
    with pytest.raises(ff.FrameError, match="same frame"):
        ff.combine(ff.change_frame(first, ff.Cylindrical(), "S", suffix="_b"), ["S_a", "S_b"])


def with_element_nodes(mesh, values, components):
    """As a reader gives them: one row per node of each cell."""
    mesh.cell_data["ELNO@S"] = np.array(pv.convert_array(mesh.GetCells().GetOffsetsArray())[:-1])
    put(mesh.field_data, "S", np.tile(values, (len(mesh.cell_connectivity), 1)), components)
    return mesh


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("average", [False, True])
def test_element_nodes_after_a_shift(model, average):
    make, frame = MODELS[model]
    mesh = ff.change_frame(with_element_nodes(make(), STRESS, "XX YY ZZ XY YZ XZ"), frame, suffix="")
    shifted = mesh.copy()
    shifted.points += 7
    close(back(ff.element_nodes(shifted, average=average), "S"), STRESS, 1e-6)


def test_gauss_points_after_a_warp():
    mesh = ff.change_frame(ff.read(SAMPLE, fields="SIEF_ELGA"), ff.Cylindrical((-1, 0, 0)), suffix="").copy()
    mesh.points[:, 1] += mesh.points[:, 0] ** 2
    close(back(mesh, "SIEF_ELGA"), [200, 0, 0, 0])
    close(back(ff.gauss_points(mesh), "SIEF_ELGA"), [200, 0, 0, 0])


def test_nodal_means_across_plies_are_turned_first():
    plies = ff.ByRegion([(ff.Region(), ff.Shell()), (ff.Region(ids=range(6)), ff.Shell((0, 1, 0)))])
    mesh = ff.change_frame(with_element_nodes(plate(), STRESS, "XX YY ZZ XY YZ XZ"), plies, suffix="")
    with pytest.warns(ff.FrameWarning, match="4 points.*axes of the first"):
        means = ff.element_nodes(mesh, average=True)
    close(back(means, "S"), STRESS)
    across = as_columns(turned(ff.Cartesian.from_angles(90).axes(), as_matrices(STRESS[None])))
    close(means["S"][means.points[:, 0] < 0.6], across[0])


def test_nodal_means_of_resultants_turn_in_their_plane_and_stop_at_folds():
    mesh = with_element_nodes(shuffled(cylinder(36)), [5.0, 0, 0], "NXX NYY NXY")
    own = ff.change_frame(mesh, ff.Intrinsic(), source=ff.Shell((0, 0, 1)), suffix="")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*axes of the first")
        means = ff.element_nodes(own, average=True)
    close(
        np.column_stack([means["S"][:, :2].sum(axis=1), means["S"][:, 0] * means["S"][:, 1] - means["S"][:, 2] ** 2]),
        [5, 0],
        1e-9,
    )
    angle = quads(np.array([[[0.0, y, 1] for y in (0, 1)], [[0, y, 0] for y in (0, 1)], [[1, y, 0] for y in (0, 1)]]))
    along = ff.Shell((0, 1, 0))
    angle = ff.change_frame(with_element_nodes(angle, [5.0, 0, 0], "NXX NYY NXY"), along, source=along, suffix="")
    with pytest.warns(ff.FrameWarning, match="2 points.*fold"):
        assert np.isnan(ff.element_nodes(angle, average=True)["S"][:, 0]).tolist() == [0, 0, 1, 1, 0, 0]


def test_nodal_means_of_beam_forces_at_a_corner():
    frame = with_element_nodes(chain([(0, 0, 0), (1, 0, 0), (1, 1, 0)]), [7.0, 0, 0, 0, 0, 0], "N VY VZ MT MFY MFZ")
    with pytest.warns(ff.FrameWarning, match=r"1 point \(1\).*mix their axes"):
        ff.element_nodes(frame, average=True)
    with pytest.warns(ff.FrameWarning, match="axes of the first"):
        means = ff.element_nodes(ff.change_frame(frame, ff.Beam(), source=ff.Beam(), suffix=""), average=True)
    close(back(means, "S")[:, :2], [[7, 0], [3.5, 3.5], [0, 7]])


@pytest.mark.parametrize("suffix", ["_ply 1", ""])
def test_axes_that_outlive_their_record_give_a_result_away(suffix):
    mesh = box()
    mesh["S"] = np.tile(STRESS, (mesh.n_points, 1))
    result, bare, name = ff.change_frame(mesh, TURN, suffix=suffix), box(), "S" + suffix
    bare.point_data.update({key: np.array(values) for key, values in result.point_data.items()})  # as meshio does
    with pytest.raises(ff.FrameError, match="dropped") if suffix else pytest.warns(ff.FrameWarning, match="dropped"):
        ff.change_frame(bare, ff.Global(), [name])
    with warnings.catch_warnings():
        warnings.simplefilter("error", ff.FrameWarning)
        close(ff.change_frame(bare, ff.Global(), [name], source=TURN)[name + "_global"][0], STRESS)
        if suffix:
            ff.change_frame(bare, ff.Cylindrical((-1, -1, 0)), ["S"])


@pytest.mark.parametrize("suffix", ["_cyl", ""])
def test_a_result_in_other_units_is_not_taken_for_global_in_silence(suffix):
    mesh = tube()
    mesh["S"], mesh["U"] = np.tile(STRESS, (mesh.n_points, 1)), mesh.points * [0, 0, 1]
    mesh = ff.change_frame(mesh, ff.Cylindrical(), suffix=suffix)
    mesh["stress in MPa"], mesh["velocity"] = np.float32(1e-6 * np.array(mesh["S" + suffix])), mesh.points * [0, 0, 3]
    with pytest.warns(ff.FrameWarning, match=f"multiple of 'S{suffix}'"):
        ff.change_frame(mesh, TURN, ["stress in MPa"])
    with warnings.catch_warnings():
        warnings.simplefilter("error", ff.FrameWarning)
        ff.change_frame(mesh, TURN, ["velocity"])
        mesh = ff.change_frame(mesh, ff.Global(), ["stress in MPa"], source=ff.Cylindrical())
        close(1e6 * mesh["stress in MPa_global"][0], STRESS, 1e-6)
        ff.change_frame(mesh, TURN, ["stress in MPa_global", "stress in MPa"])
