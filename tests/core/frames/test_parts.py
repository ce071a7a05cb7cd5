"""The main body, the branches and the features of a wall."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes._operations.inspection import triads
from femframes_core._arrays import sorted_keys
from femframes_core._mesh.shape.nearest import nearest
from meshes import axes_of, quads
from references import close
from shapes import axes_at_points, errors, in_space, off_axis, path, pipe, placed, vessel
from support import ROOT, shared

TUBE, DISHED = path(150, start=(100, 0)), path(150, (20, 63.6), (200, 25), start=(100, 0))
PART_COUNTS = {
    "cover_with_nozzles": 3,
    "elbow_with_branch": 2,
    "filleted_nozzle": 2,
    "gear": 1,
    "lateral": 2,
    "return_bend_with_lug": 1,
    "rounded_tee": 3,
    "silo_of_shells": 2,
    "swept_outlet": 2,
}
SHARED_PART_COUNTS = {
    "bladed-sector": 1,
    "blind-flange": 1,
    "eccentric-reducer": 2,
    "flange": 1,
    "flange-half-pitch": 1,
    "flywheel": 1,
    "pipe-with-lug": 1,
    "stiffened-barrel": 1,
    "tee": 2,
    "vessel-with-nozzles": 3,
}


def drawn(name):
    [file] = (ROOT / "tests/data/parts").glob(f"{name}-*.vtu")
    return pv.read(file)


def check_part(mesh, part_count):
    """R and T are within 5° of the drawing's, at all but a few nodes of the joints."""
    columns = {name: column for column, name in enumerate(("through", "hoop")) if name in mesh.point_data}
    for name in columns:
        mesh[name] = np.nan_to_num(mesh[name].astype(float))
    out = ff.change_frame(mesh, ff.Wall(), [ff.Field(name, kind="vector") for name in columns], suffix="_wall")
    for name, column in columns.items():
        known = out[f"{name}_wall"][mesh[name].any(axis=1)]
        assert np.mean(np.abs(known[:, column]) > np.cos(np.radians(5)) * np.linalg.norm(known, axis=1)) > 0.995
    assert np.unique(out["wall_part"]).tolist() == list(range(part_count))


@pytest.mark.parametrize("name", PART_COUNTS)
def test_parts_from_drawings(name):
    check_part(drawn(name), PART_COUNTS[name])


@pytest.mark.parametrize("name", SHARED_PART_COUNTS)
def test_parts_from_other_drawings(name):
    check_part(pv.read(shared(f"parts/{name}.vtu")), SHARED_PART_COUNTS[name])


@pytest.mark.parametrize("name", ["bladed-sector", "blind-flange", "flywheel"])
def test_blades_and_holes_leave_the_axis(name):
    mesh = pv.read(shared(f"parts/{name}.vtu"))
    angle, gap = off_axis(ff.fit_cylinder(mesh), ff.Cylindrical(mesh["origin"][0], mesh["axis"][0]), mesh)
    assert angle < 0.01 and gap < 1e-3


def test_a_real_bladed_sector_has_an_axis():
    close(ff.fit_cylinder(ff.read(shared("solvers/ansys-bladed-sector.vtu"))).axis, (0, 0, 1), 1e-4)


def test_teeth_and_holes_leave_the_axis():
    gear = drawn("gear")
    hoops = axes_at_points(gear, ff.fit_cylinder(gear))[:, 1]
    close(np.abs((hoops * gear["hoop"]).sum(axis=1)) / 127, 1, 0.01)


def with_branch(branch, **fineness):
    """A tube with a hole, and a branch about Z that is stood in it, along X."""
    body = vessel(path(150, start=(100, 0), step=fineness.pop("step", 10)), **fineness)
    x, y, z = body.cell_centers().points.T
    body = body.extract_cells((np.hypot(y, z - 70) > 28) | (x < 0))
    return body.merge(branch.rotate_y(90).translate((95, 0, 70)), merge_points=False)


def test_the_result_says_what_was_found_and_shows_the_parts():
    mesh = with_branch(vessel(path(90, start=(30, 0)), 5, 16))
    out = ff.local_frames(mesh, ff.Wall())
    centres = mesh.cell_centers().points
    assert set(out["wall_part"][centres[:, 0] > 125]) == {1} and set(out["wall_part"][centres[:, 0] < 80]) == {0}
    close(axes_of(out)[centres[:, 0] > 125, 2], (1, 0, 0), 1e-6)
    said = " ".join(str(ff.describe(out)).split())
    assert "main body goes round the axis" in said and "along (1, 0, 0)" in said and "of the skin fits" in said
    assert "wall_part" not in ff.local_frames(mesh, ff.Cylindrical()).cell_data


def test_spread_triads_on_quadratic_solids_are_those_of_their_part():
    lines = pv.wrap(triads(ff.read(ROOT / "examples/vessel.frd"), ff.Wall(), 1, "z", None, spread=True))
    starts, ends = lines.points.reshape(-1, 2, 3).transpose(1, 0, 2)
    on_manway = (starts[:, 2] > 520) & (starts[:, 0] < 0)
    assert on_manway.any()
    close((ends - starts)[on_manway, :2], 0, 1e-3)


def test_a_given_axis_is_the_main_bodys_and_branches_keep_their_own():
    mesh = with_branch(vessel(path(90, start=(30, 0)), 5, 16))
    close(axes_at_points(mesh, ff.Wall(ff.Cylindrical()))[mesh.points[:, 0] > 125, 2], (1, 0, 0), 1e-6)


def test_a_square_duct_is_warned_of_with_its_place():
    corners = np.array([1, 1j, -1, -1j, 1]) * (1 + 1j)
    outline = np.interp(np.arange(25) / 6, np.arange(5), corners)
    places, heights = np.multiply.outer([28, 33], outline)[..., None], np.linspace(0, 90, 10)
    duct = pv.StructuredGrid(*np.broadcast_arrays(places.real, places.imag, heights)).cast_to_unstructured_grid()
    mesh = with_branch(duct)
    with pytest.warns(ff.FrameWarning, match=r"near \(1[2-8]\d.*round no axis.*ByRegion"):
        out = ff.local_frames(mesh, ff.Wall())
    centres = mesh.cell_centers().points
    assert set(out["wall_part"][centres[:, 0] > 125]) == {-1} and set(out["wall_part"][centres[:, 0] < 80]) == {0}


def test_an_arm_that_outweighs_its_ring_is_warned_of():
    ring = vessel(path(20, start=(10, 0), step=5), 5, 24)
    arm = pv.ImageData(dimensions=(21, 3, 5), spacing=(10, 5, 5), origin=(14, -5, 0)).cast_to_unstructured_grid()
    with pytest.warns(ff.FrameWarning, match="round no axis that was found"):
        out = ff.local_frames(pv.MultiBlock([ring, arm]), ff.Wall())
    assert np.median(out[0]["wall_part"]) == 0 and np.median(out[1]["wall_part"]) == -1


@pytest.mark.parametrize("frame", [ff.Wall(), ff.Wall(ff.Cylindrical())], ids=["found", "given"])
def test_the_flat_of_a_d_shaped_tube_has_its_own_normal(frame):
    mesh = vessel(path(60, start=(20, 0)), 4, 90)
    radii = np.hypot(*mesh.points[:, :2].T)
    mesh.points[:, :2] *= np.minimum(1, (radii - 4) / np.maximum(mesh.points[:, 0], 1e-9))[:, None]
    x, y, _ = mesh.points.T
    through = axes_at_points(mesh, frame)[:, 0]
    close(through[(x > 0) & (np.abs(y) < 8)], (1, 0, 0), 1e-3)
    close(through[x < 5], mesh["axes"][x < 5, :3], 1e-3)


@pytest.mark.parametrize("profile", [TUBE, path(40, (100, 88), start=(100, 0))], ids=["oval tube", "ventricle"])
@pytest.mark.parametrize("frame", [ff.Wall(), ff.Wall(ff.Cylindrical())], ids=["found", "given"])
def test_walls_that_are_nowhere_round(profile, frame):
    shape, squeeze = vessel(profile, 12, 48), np.array([1, 0.7, 1])
    normals = shape["axes"][:, :3] / squeeze
    cosines = (axes_at_points(shape.scale(squeeze), frame)[:, 0] * normals).sum(axis=1)
    assert np.mean(cosines > np.cos(np.radians(5)) * np.linalg.norm(normals, axis=1)) > 0.995


@pytest.mark.parametrize("columns", [(0, 1), (0, 2), (1, 2)], ids=["XY", "XZ", "YZ"])
def test_the_section_of_an_axisymmetric_model_needs_no_axis(columns):
    points, tangents = DISHED
    places, normals = points + np.array([[0], [-8j]]) * tangents, np.tile(-1j * tangents, 2)
    in_plane = np.eye(3)[list(columns)]
    section = quads(np.stack([places.real, places.imag], axis=-1) @ in_plane)
    axes = axes_at_points(section, ff.Wall())
    close(axes[:, 0], np.column_stack([normals.real, normals.imag]) @ in_plane, 1e-3)
    close(axes[:, 1] @ in_plane.T, 0, 1e-9)


def test_the_pole_of_a_whole_head_needs_no_warning():
    head = vessel(path(50, (100, 90), start=(100, 0)))
    close(axes_at_points(head, ff.Wall())[:, 0], head["axes"][:, :3], 1e-3)


@pytest.mark.parametrize("branched", [False, True])
def test_a_fine_wall_is_as_exact_as_a_coarse_one(branched):
    """Only a strip of its faces is looked into."""
    if branched:
        mesh = with_branch(vessel(path(90, start=(30, 0)), 5, 16), around=160, step=3)
        is_plain = mesh.points[:, 0] < 80
    else:
        mesh = vessel(path(150, (20, 63.6), (200, 25), start=(100, 0), step=4), around=120)
        is_plain = np.ones(mesh.n_points, dtype=bool)
    assert errors(placed(mesh, 2)[0], ff.Wall())[is_plain].max() < 0.1


def test_a_slanted_clip_is_no_wall_and_no_bend():
    clipped = vessel(TUBE).clip((1, 0, 2), origin=(0, 0, 75))
    close(axes_at_points(clipped, ff.Wall())[:, 0], axes_at_points(clipped, ff.Cylindrical())[:, 0], 1e-3)


def test_a_clip_through_a_knuckle_is_warned_of():
    with pytest.warns(ff.FrameWarning, match=r"Near \(-\d+.*too little of the wall"):
        ff.local_frames(vessel(DISHED).clip((1, 0, 1), origin=(0, 0, 60)), ff.Wall())


def ellipsoidal_head(cells, depth=50):
    angles = np.linspace(0, np.pi / 2, cells + 1)
    cos, sin = np.cos(angles), np.sin(angles)
    points, tangents = 100 * cos + 1j * depth * sin, -100 * sin + 1j * depth * cos
    return vessel((np.append([100 - 40j, 100 - 20j], points), np.append([1j, 1j], tangents / np.abs(tangents))), 6, 24)


def test_the_normal_of_an_ellipsoidal_head():
    assert errors(ellipsoidal_head(10), ff.Wall()).max() < 4


@pytest.mark.parametrize("cells", [2, 3, 4])
def test_a_coarse_head_is_noted_and_keeps_its_side_at_the_pole(cells):
    head = ellipsoidal_head(cells)
    cosines, description = through_the_wall(head)
    assert cosines.min() > np.cos(np.radians(20))
    assert "Near (" in description and "known within 5 degrees" in description


@pytest.mark.parametrize("cells", [2, 3, 4])
def test_a_coarse_hemisphere_needs_no_note(cells):
    cosines, description = through_the_wall(ellipsoidal_head(cells, depth=100))
    assert cosines.min() > np.cos(np.radians(2))
    assert "known within" not in description


def through_the_wall(mesh):
    """The R component of the true normals, and what the result says."""
    mesh["normal"] = mesh["axes"][:, :3]
    out = ff.change_frame(mesh, ff.Wall(), [ff.Field("normal", kind="vector")])
    return out["normal_local"][:, 0], " ".join(str(ff.describe(out)).split())


def jittered(mesh, deviation, seed=0):
    mesh = mesh.copy()
    mesh.points = mesh.points + np.random.default_rng(seed).normal(scale=deviation, size=mesh.points.shape)
    return mesh


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "crown", [path(150, (20, 80), (480, 9), start=(100, 0)), path(150, (20, 90), 70, start=(100, 0))]
)
def test_noise_does_not_reverse_r_on_a_shallow_head(crown, seed):
    mesh = jittered(vessel(crown), 0.1, seed)
    assert (axes_at_points(mesh, ff.Wall())[:, 0] * mesh["axes"][:, :3]).sum(axis=1).min() > 0.9


def test_a_pole_that_noise_has_torn_open_leaves_the_rest_of_the_wall():
    mesh = jittered(vessel(path(150, (20, 80), (83.47 / np.sin(np.radians(10)), 10), start=(100, 0))), 0.03)
    assert errors(mesh, ff.Wall())[np.hypot(*mesh.points[:, :2].T) > 15].max() < 5


def test_noise_does_not_reverse_a_nozzle():
    mesh = jittered(ff.read(ROOT / "examples/vessel.frd"), 0.2)
    x, _, z = mesh.points.T
    is_on_manway = (x < 0) & (z > 480) & (z < 650)
    assert axes_at_points(mesh, ff.Wall())[is_on_manway, 2, 2].min() > 0.9


def test_nozzles_that_noise_hides_are_warned_of():
    with pytest.warns(ff.FrameWarning, match="is round no axis that was found"):
        ff.local_frames(jittered(ff.read(ROOT / "examples/vessel.frd"), 0.8), ff.Wall())


def test_a_run_of_bends():
    mesh = pipe(*in_space(100, (40, 180), 100, (40, -180), 100), around=12)
    assert np.percentile(errors(mesh, ff.Wall()), 99.5) < 5


def test_a_centreline_of_many_close_legs_takes_the_nearest():
    line, _ = in_space(*[5000, (25, 180), 5000, (25, -180)] * 12, 5000, step=2000)
    beside_the_first = np.column_stack([np.zeros(400), np.linspace(300, 4700, 400), np.full(400, 8)])
    close(ff.Centreline(line).axes(beside_the_first)[:, 0], (0, 0, 1), 1e-6)


def test_the_nearest_label_is_that_of_the_nearest_site(rng):
    sites, points = rng.normal(size=(500, 3)), rng.normal(size=(4000, 3))
    labels, truth = (sites[:, 0] > 1).astype(int), np.linalg.norm(points[:, None] - sites, axis=2).argmin(axis=1)
    assert (nearest(sites, points) == truth).all() and (labels[nearest(sites, points, labels)] == labels[truth]).all()


def test_keys_that_differ_in_their_last_bits_are_sorted(rng):
    keys = rng.integers(3000, size=1000).astype(np.uint64)
    rising, order = sorted_keys(keys)
    assert (rising == np.sort(keys)).all() and (keys[order] == rising).all()
