"""Frames about a curve, and on a wall."""

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from meshes import axes_of, box, chain, quads
from references import S, close
from shapes import axes_at_points, errors, helix, in_space, path, pipe, placed, surface_of, vessel
from support import put, solved

ELBOW = in_space(100, (60, 90), 100)
DISHED = path(150, (20, 63.6), (200, 25), start=(100, 0))


def share_within_two_percent(mesh, frame):
    known = np.isfinite(mesh["expected"]).all(axis=1)
    gaps = ff.change_frame(mesh, frame, "S", suffix="_new")["S_new"][:, :3] - mesh["expected"]
    return (np.abs(gaps[known]).max(axis=1) < 0.02 * np.median(mesh["expected"][known, 1])).mean()


def test_the_solved_vessel():
    mesh = ff.read(solved("vessel.vtu"))
    about = ff.Cylindrical(mesh.field_data["origin"], mesh.field_data["axis"])
    assert share_within_two_percent(mesh, ff.Wall(about)) == share_within_two_percent(mesh, ff.Wall()) == 1
    assert share_within_two_percent(mesh, about) < 0.9


def test_the_solved_elbow():
    mesh = ff.read(solved("elbow.vtu"))
    for frame in (ff.Centreline(mesh.field_data["centreline"]), ff.fit_centreline(mesh), ff.Wall()):
        assert share_within_two_percent(mesh, frame) == 1


def test_a_centreline_is_exact_on_runs_and_arcs_and_beyond_its_ends():
    assert errors(pipe(*ELBOW), ff.Centreline(ELBOW[0][3:-3])).max() < 0.01
    ring = in_space((80, 360))
    assert errors(pipe(*ring), ff.Centreline(ring[0][::3])).max() < 0.05


@pytest.mark.parametrize("count", [31, 45, 60])
def test_a_bend_may_begin_between_two_points(count):
    along = np.linspace(-100, 100 + 30 * np.pi, count)
    angles = np.clip(along / 60, 0, np.pi / 2)
    points = -60 + 100j + np.exp(1j * angles) * (60 + 1j * (along - 60 * angles))
    assert errors(pipe(*ELBOW), ff.Centreline(np.column_stack([points.real, points.imag]))).max() < 0.05


def test_a_centreline_from_a_line_dataset(rng):
    expected, cells = ff.Centreline(ELBOW[0]), chain(ELBOW[0])
    halves = pv.MultiBlock([cells.extract_cells(range(9, cells.n_cells)), cells.extract_cells(range(9))])
    shuffled = pv.UnstructuredGrid({3: rng.permutation(cells.cells_dict[3])}, ELBOW[0])
    for line in (pv.MultipleLines(ELBOW[0]), pv.PolyData(ELBOW[0]), halves, shuffled):
        close(ff.Centreline(line).points, expected.points, 1e-4)
    model = pv.MultiBlock({"pipe": pipe(*ELBOW), "line": cells})
    assert ff.fit_centreline(model, ff.Region(block="line")) == expected


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ([(1, 2, 3)] * 2, "no length"),
        ([(0, 0, 0), (2, 0, 0), (1, 0, 0)], "doubles back at"),
        ([(0, 0, 0), (np.nan, 0, 0)], "finite"),
        (pv.Line() + pv.Line((0.5, 0, 0), (1, 0, 0)) + pv.Line((0.5, 0, 0), (1, 1, 0)), "branches at"),
        (pv.Line() + pv.Line((5, 0, 0), (6, 0, 0)), "several pieces"),
        (box(), "no line cells"),
    ],
)
def test_faulty_centrelines(line, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.Centreline(line)


def test_samples_on_a_centreline():
    with pytest.warns(ff.FrameWarning, match="No radial direction"):
        close(ff.Centreline(ELBOW[0]).axes(ELBOW[0])[:, 2], ELBOW[1], 1e-4)
    close(ff.Centreline(ELBOW[0], on_axis=(0, 0, 1)).axes(ELBOW[0])[:, 0], (0, 0, 1), 1e-9)
    with pytest.raises(ff.FrameError, match="along the centreline"):
        ff.Centreline(ELBOW[0], on_axis=(0, 1, 0)).axes(ELBOW[0][1])


def flanged():
    radii = np.tile([16.0, 18, 20], (len(ELBOW[0]), 1))
    radii[:2] = radii[-2:] = (16, 26, 36)
    return pipe(*ELBOW, radii)


def artery():
    along = np.linspace(0, 1, 80)
    centres = np.column_stack([400 * along, 40 * np.sin(7 * along), 30 * np.cos(4 * along)])
    speeds = np.column_stack([400 + 0 * along, 280 * np.cos(7 * along), -120 * np.sin(4 * along)])
    radii = 20 - 8 * along - 5 * np.exp(-(((along - 0.5) / 0.06) ** 2))
    return pipe(centres, speeds / np.linalg.norm(speeds, axis=1, keepdims=True), radii[:, None])


TUBES = {
    "elbow": lambda: pipe(*ELBOW),
    "coarse tetrahedra": lambda: pipe(*in_space(100, (60, 45), 100, step=25), around=10).triangulate(),
    "its surface": lambda: surface_of(pipe(*ELBOW)),
    "return bend": lambda: pipe(*in_space(100, (30, 180), 100)),
    "S bend": lambda: pipe(*in_space(80, (50, 70), 30, (70, -110), 80)),
    "bend alone": lambda: pipe(*in_space((60, 30), step=5)),
    "ring": lambda: pipe(*in_space((80, 360))),
    "coil": lambda: pipe(*helix(2, 60, 42), around=12),
    "flanges": flanged,
    "artery": artery,
}


@pytest.mark.parametrize("name", TUBES)
def test_fitted_centrelines(name):
    mesh, _ = placed(TUBES[name](), len(name))
    assert np.percentile(errors(mesh, ff.fit_centreline(mesh)), 95) < 1.5


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ff.read(solved("vessel.vtu")), "branched"),
        (lambda: pipe(*ELBOW) + pipe(*in_space(80, start=(20, 50), heading=0)), "branched"),
        (lambda: box((6, 4, 2)), "no tube or rod"),
        (pv.Plane, "no tube or rod"),
        *((lambda seed=seed: placed(box((6, 6, 6)), seed)[0], "no tube or rod") for seed in range(3)),
        (lambda: vessel(path(100, start=(100, 0)), 0, 8, 60), "no tube or rod"),
    ],
)
def test_shapes_with_no_centreline(make, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.fit_centreline(make())


WALLS = {
    "dished head": lambda: vessel(DISHED),
    "shell": lambda: vessel(DISHED, 0),
    "tetrahedra": lambda: vessel(DISHED, around=16).triangulate(),
    "extracted surface": lambda: surface_of(vessel(DISHED)),
    "sector": lambda: vessel(DISHED, around=3, sector=30),
    "two flat heads": lambda: vessel(path(80, (20, 90), 100, (20, 90), 80, heading=0)),
    "reducer": lambda: vessel(path(80, (30, 30), 60, (30, -30), 80, start=(100, 0))),
    "thick octagon": lambda: vessel(path(100, start=(20, 0)), 60, 8, layers=4),
    "slice of a thick tube": lambda: vessel(path(5, start=(100, 0)), 100, 12, 90, 8),
    "axisymmetric section": lambda: vessel(DISHED).slice("y", origin=(0, 1e-9, 0)),
    "cross-section": lambda: vessel(DISHED).slice("z", origin=(0, 0, 33)),
}


@pytest.mark.parametrize("name", WALLS)
def test_walls_are_exact_up_to_their_cut_ends(name):
    shape = WALLS[name]()
    mesh, about = placed(shape, len(name))
    off_pole = np.hypot(*shape.points[:, :2].T) > 1e-6
    assert errors(mesh, ff.Wall(ff.Cylindrical(about.origin, about.axis, on_axis=(1, 2, 3))))[off_pole].max() < 0.1


@pytest.mark.parametrize(("slope", "height"), [(0.6, 100), (0.6, 22), (2, 30)])
def test_an_oblique_cut_is_no_wall(slope, height):
    cone = vessel(path(height, start=(100, 0)))
    cone.points[:, :2] *= 1 - slope * cone.points[:, [2]] / np.hypot(*cone.points[:, :2].T)[:, None]
    close(axes_at_points(cone, ff.Wall(ff.Cylindrical()))[:, 0, 2], slope / np.hypot(1, slope), 1e-6)


def test_an_axisymmetric_section_keeps_its_four_columns():
    points, tangents = DISHED
    places, normals = points + np.array([[0], [-8j]]) * tangents, np.tile(-1j * tangents, 2)
    section = quads(np.stack([places.real, places.imag, 0 * places.real], axis=-1))
    x, y = normals.real, normals.imag
    put(section.point_data, "S", np.column_stack([x * x, y * y, 0 * x + 5, x * y]), "XX YY ZZ XY")
    close(ff.change_frame(section, ff.Wall(ff.Cylindrical(axis=(0, 1, 0))), "S")["S_local"][:, :3], (1, 5, 0), 1e-4)


def test_the_flat_heads_of_a_closed_shell_are_wall():
    can = pv.Cylinder(direction=(0, 0, 1), height=3, resolution=24).triangulate().clean()
    normals = ff.local_frames(can, ff.Wall(ff.Cylindrical(on_axis=(1, 0, 0))))["frame_x"]
    close(normals[:, 2], np.trunc(can.cell_centers().points[:, 2] / 1.49), 1e-5)


def test_the_normal_points_away_from_the_axis_whichever_way_the_faces_do():
    angle, z = np.meshgrid(np.linspace(0, 2, 9), np.linspace(0, 1, 4), indexing="ij")
    points = np.stack([(2 - z) * np.cos(angle), (2 - z) * np.sin(angle), z], axis=-1)
    for cone in (quads(points), quads(points[::-1])):
        close(axes_of(ff.local_frames(cone, ff.Wall(ff.Cylindrical())))[:, 0, 2], S, 1e-6)


def test_a_wall_keeps_the_convention_of_its_cylinder():
    mesh = vessel(DISHED)
    standard, aster = (ff.Wall(ff.Cylindrical(convention=name)) for name in ("standard", "aster"))
    assert (standard.labels, aster.labels) == ("RTZ", "RZT")
    close(axes_at_points(mesh, aster), axes_at_points(mesh, standard)[:, [0, 2, 1]])


def test_the_faces_between_blocks_are_no_wall(rng):
    mesh, frame = vessel(DISHED), ff.Wall(ff.Cylindrical())
    owners = rng.integers(2, size=mesh.n_cells)
    blocks = ff.local_frames(pv.MultiBlock([mesh.extract_cells(owners == k) for k in (0, 1)]), frame)
    close(axes_of(blocks[1]), axes_of(ff.local_frames(mesh, frame))[owners == 1])


def test_a_wall_at_element_nodes():
    mesh = vessel(DISHED)
    mesh.cell_data["ELNO@U"] = 8 * np.arange(mesh.n_cells)
    put(mesh.field_data, "U", mesh["axes"][mesh.cell_connectivity, :3], "X Y Z")
    close(ff.change_frame(mesh, ff.Wall(), "U")["U_local"], (1, 0, 0), 1e-3)


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("frame", [ff.Centreline(ELBOW[0]), ff.Wall(ff.Centreline(ELBOW[0]))], ids=repr)
def test_they_move_with_the_mesh(frame, mirrored, rng):
    mesh, move = flanged(), ff.Transform().rotate(50, (0, 0, 0), (1, 2, 3)).scale(3)
    move = move.mirror((0, 0, 0), (1, 1, 0)) if mirrored else move
    mesh.clear_data()
    put(mesh.cell_data, "U", rng.normal(size=(mesh.n_cells, 3)), "X Y Z")
    moved = ff.transform(ff.change_frame(mesh, frame, "U", suffix="_old"), move)
    gaps = ff.change_frame(moved, frame.moved(move), "U", suffix="_new")["U_new"] - moved["U_old"]
    assert np.percentile(np.abs(gaps), 90) < 1e-3


def test_a_result_remembers_its_centreline(tmp_path, rng):
    mesh = pipe(*ELBOW)
    mesh.clear_data()
    mesh["U"] = rng.normal(size=mesh.points.shape)
    move = ff.Transform().mirror((1, 2, 3), (1, 1, 1))
    for frame in (ff.Centreline(ELBOW[0], on_axis=(0, 0, 1)), ff.fit_centreline(mesh)):
        ff.write(tmp_path / "bend.vtu", ff.change_frame(mesh, frame, "U", suffix="_new"))
        result = ff.read(tmp_path / "bend.vtu")
        assert ff.frame_of(result, "U_new") == frame
        moved = ff.transform(result, move)
        close(ff.change_frame(moved, ff.frame_of(moved, "U_new"), "U", suffix="_again")["U_again"], moved["U_new"])


def test_the_specks_that_a_clip_leaves_are_no_wall():
    elbow = pv.read(solved("elbow.vtu"))
    line, linear = elbow.field_data["centreline"], pv.UnstructuredGrid({10: elbow.cells_dict[24][:, :4]}, elbow.points)
    half = linear.clip(np.linalg.svd(line - line[0])[2][2], origin=line[0])
    through, radial = (axes_at_points(half, one)[:, 0] for one in (ff.Wall(ff.Centreline(line)), ff.Centreline(line)))
    assert np.percentile((through * radial).sum(axis=1), 1) > np.cos(np.radians(15))


def torn():
    """Some quadratic cells are split into linear ones, as newer versions of VTK do to those that a clip meets."""
    mesh = pv.read(solved("vessel.vtu"))
    cells = mesh.cells_dict[24]
    split = [list(map(int, one)) for one in ("0467", "4158", "6529", "7893", "6458", "6598", "6978", "6748")]
    return pv.UnstructuredGrid({24: cells[20:], 10: cells[:20, split].reshape(-1, 4)}, mesh.points)


def jagged():
    voxels = pv.ImageData(dimensions=(41, 41, 41), origin=(-20, -20, -20))
    return voxels.extract_cells(np.abs(np.linalg.norm(voxels.cell_centers().points, axis=1) - 16) < 3)


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: ff.Wall(ff.Shell()), "has no axis"),
        (lambda: ff.local_frames(chain(ELBOW[0]), ff.Wall(ff.Cylindrical())), "needs solids or faces"),
        (lambda: ff.local_frames(jagged(), ff.Wall(ff.Cylindrical())), "jagged"),
        (lambda: ff.local_frames(torn(), ff.Wall()), "as after a clip"),
        (lambda: ff.local_frames(box(), ff.Wall()), "no axis"),
    ],
)
def test_faults_of_a_wall(work, message):
    with pytest.raises(ff.FrameError, match=message):
        work()
