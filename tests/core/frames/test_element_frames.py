import numpy as np
import pytest
import pyvista as pv
from scipy.spatial.transform import Rotation

import femframes as ff
from meshes import (
    axes_of,
    box,
    centres,
    chain,
    corners_of,
    cylinder,
    grid,
    plate,
    reference_frames,
    shuffled,
    turned_over,
)
from references import as_columns, as_matrices, close, cylindrical_axes, shell_axes, turned, turned_vectors, unit
from support import names_of, put

RESULTANTS = "NXX NYY NXY MXX MYY MXY QX QY"
BEAM = "N VY VZ MT MFY MFZ"
REFERENCES = {name: case for name, *case in reference_frames()}


def axes(mesh, frame):
    return axes_of(ff.local_frames(mesh, frame))


@pytest.mark.parametrize("name", REFERENCES)
def test_reference_table(name):
    mesh, frame, expected = REFERENCES[name]
    close(axes(mesh, frame)[0], expected, 1e-8)


def intrinsic(corners):
    if len(corners) == 3:
        x, normal = corners[1] - corners[0], np.cross(corners[1] - corners[0], corners[2] - corners[0])
    else:
        m1, m2, m3, m4 = (corners + np.roll(corners, -1, axis=0)) / 2
        x, normal = m2 - m4, np.cross(m2 - m4, m3 - m1)
    return shell_axes(normal, x)


def test_intrinsic_on_warped_quads_and_triangles(rng):
    points = rng.normal(size=(7, 3))
    expected = [intrinsic(points[:3]), intrinsic(points[3:])]
    close(axes(grid(points, (5, range(3)), (9, range(3, 7))), ff.Intrinsic()), expected)
    close(axes(grid(points, (7, range(3)), (7, range(3, 7))), ff.Intrinsic()), expected)
    close(axes(pv.PolyData(points, [3, 0, 1, 2, 4, 3, 4, 5, 6]), ff.Intrinsic()), expected)


def test_pixels_structured_grids_and_a_concave_polygon():
    image = pv.ImageData(dimensions=(3, 1, 3))
    for mesh in (image, image.cast_to_unstructured_grid(), image.cast_to_structured_grid()):
        close(axes(mesh, ff.Intrinsic()), [(1, 0, 0), (0, 0, 1), (0, -1, 0)])
    ell = [(2, 1, 0), (1, 1, 0), (1, 2, 0), (0, 2, 0), (0, 0, 0), (2, 0, 0)]  # its first corner turns the wrong way
    close(axes(grid(ell, (7, range(6))), ff.Intrinsic())[0], np.diag([-1, -1, 1]))


def test_beam_is_the_nautical_frame_of_its_direction(rng):
    mesh = chain(rng.normal(size=(30, 3)))
    x, y, z = np.diff(mesh.points, axis=0).T
    angles = np.column_stack([np.arctan2(y, x), -np.arctan2(z, np.hypot(x, y)), np.full(29, np.radians(25))])
    close(axes(mesh, ff.Beam(25)), Rotation.from_euler("ZYX", angles).as_matrix().transpose(0, 2, 1))
    upright = chain([(0, 0, 0), (0, 0, 1), (0, 0, -1)])
    close(axes(upright, ff.Beam()), [[(0, 0, 1), (0, 1, 0), (-1, 0, 0)], [(0, 0, -1), (0, 1, 0), (1, 0, 0)]])
    close(axes(upright, ff.Beam(y=(1, 0, 5)))[0], [(0, 0, 1), (1, 0, 0), (0, 1, 0)])


def elbow():
    """Along X, then a quarter turn up to Z, which is the generator, then straight on."""
    turn = np.linspace(0, np.pi / 2, 9)
    return np.vstack(
        [[(-1, 0, 0)], np.column_stack([np.sin(turn), 0 * turn, 1 - np.cos(turn)]), [(1, 0, 2), (1, 0, 3)]]
    )


def test_a_pipe_frame_is_carried_through_a_bend_whatever_the_numbering(rng):
    mesh = chain(elbow())
    found = axes(mesh, ff.Pipe((0, 0, 1)))
    close(found[:, 1], (0, -1, 0))
    close(found[[0, -1], 2], [(0, 0, -1), (1, 0, 0)])
    order = rng.permutation(mesh.n_cells)
    mixed = pv.UnstructuredGrid({3: corners_of(mesh)[order]}, mesh.points)
    close(axes(mixed, ff.Pipe((0, 0, 1))), found[order])
    close(axes(turned_over(mesh, [4, 9]), ff.Pipe((0, 0, 1)))[:, 2], found[:, 2])


def test_a_pipe_in_space_turns_by_the_smallest_rotations(rng):
    points = np.cumsum(rng.normal(size=(300, 3)), axis=0)
    tangents = unit(np.diff(points, axis=0))
    generator = [unit(np.cross(np.cross(tangents[0], (0, 0, 1)), tangents[0]))]
    for before, after in zip(tangents, tangents[1:]):
        generator.append(
            Rotation.from_rotvec(unit(np.cross(before, after)) * np.arccos(before @ after)).apply(generator[-1])
        )
    close(axes(chain(points), ff.Pipe((0, 0, 1)))[:, 2], -np.array(generator), 1e-9)


def test_pipes_with_a_branch_and_a_loop():
    tee = grid([(0, 0, 0), (1, 0, 0), (2, 0, 0), (1, 0, 1)], (3, [0, 1]), (3, [1, 2]), (3, [1, 3]))
    close(axes(tee, ff.Pipe((0, 0, 1)))[:, 2], [(0, 0, -1), (0, 0, -1), (1, 0, 0)])
    ring = grid([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], *((3, [k, (k + 1) % 4]) for k in range(4)))
    close(axes(ring, ff.Pipe((0, 0, 1)))[:, 2], (0, 0, -1))


def test_one_stress_state_on_differently_numbered_shells(rng):
    mesh = shuffled(plate())
    mesh.points = mesh.points @ Rotation.from_rotvec([0.3, 0.9, -0.4]).as_matrix().T
    stress = as_matrices(rng.normal(size=(1, 6)))
    own = np.array([intrinsic(np.array(mesh.points)[corners]) for corners in corners_of(mesh)])
    mesh.cell_data["S"] = as_columns(turned(own, stress))
    close(ff.change_frame(mesh, ff.Global(), source=ff.Intrinsic())["S_global"], as_columns(stress)[0])


def test_hoop_force_of_a_faceted_cylinder():
    mesh, hoop, axial = shuffled(cylinder()), 20.0, 10.0
    own = np.array([intrinsic(np.array(mesh.points)[corners]) for corners in corners_of(mesh)])
    membrane = turned(own @ cylindrical_axes(centres(mesh)).transpose(0, 2, 1), np.diag([0, hoop, axial]))
    put(mesh.cell_data, "N", np.pad(as_columns(membrane, "XX YY XY"), ((0, 0), (0, 5))), RESULTANTS)
    assert np.ptp(mesh["N"][:, 0]) == pytest.approx(10)
    out = ff.change_frame(mesh, ff.Shell.along(ff.Cylindrical(), 1), source=ff.Intrinsic())
    close(out["N_local"], [hoop, axial, 0, 0, 0, 0, 0, 0])
    assert names_of(out, "N_local") == RESULTANTS.split()


@pytest.mark.parametrize("names", [RESULTANTS, "EXX EYY EXY KXX KYY KXY GAX GAY"])
def test_resultants_follow_mohrs_circle(rng, names):
    """COQUE, then COQUE_UTIL_INTR and COQUE_INTR_UTIL."""
    mesh, (c, s) = plate(), (np.cos(np.pi / 6), np.sin(np.pi / 6))
    put(mesh.cell_data, "F", rng.normal(size=(mesh.n_cells, 8)), names)
    mohr = np.array([[c * c, s * s, 2 * c * s], [s * s, c * c, -2 * c * s], [-c * s, c * s, c * c - s * s]])
    old = np.array(mesh["F"])
    expected = np.hstack([old[:, :3] @ mohr.T, old[:, 3:6] @ mohr.T, old[:, 6:] @ [[c, -s], [s, c]]])
    out = ff.change_frame(mesh, ff.Shell.from_angles(40, 25), source=ff.Shell.from_angles(10), suffix="")
    close(out["F"], expected)
    close(
        ff.change_frame(ff.change_frame(out, ff.Intrinsic(), suffix=""), ff.Shell.from_angles(10), suffix="")["F"], old
    )


def test_shell_stress_to_asters_cylindrical_axes():
    """COQUE_UTIL_CYL: with x along the axis, y is minus the hoop direction and z is radial."""
    mesh = cylinder()
    put(mesh.cell_data, "S", np.tile([1.0, 2, 3, 4, 5, 6], (mesh.n_cells, 1)), "XX YY ZZ XY XZ YZ")
    out = ff.change_frame(mesh, ff.Cylindrical(convention="aster"), source=ff.Shell((0, 0, 1)))
    close(out["S_cyl"], [3, 1, 2, 5, -6, -4])


def test_beam_forces_and_their_names(rng):
    mesh = chain([(0, 0, 0), (0, 2, 0)])
    put(mesh.cell_data, "F", np.array([[1.0, 2, 3, 4, 5, 6]]), BEAM)
    twisted = ff.change_frame(mesh, ff.Beam(90), source=ff.Beam(), suffix="")
    assert (twisted["F"].tolist(), names_of(twisted, "F")) == ([[1, 3, -2, 4, 6, -5]], BEAM.split())
    fixed = ff.change_frame(twisted, ff.Global(), suffix="")
    assert (fixed["F"].tolist(), names_of(fixed, "F")) == ([[-2, 1, 3, -5, 4, 6]], ["FX", "FY", "FZ", "MX", "MY", "MZ"])
    assert names_of(ff.change_frame(fixed, ff.Beam(), suffix=""), "F") == BEAM.split()


@pytest.mark.parametrize(
    ("frame", "source", "message"),
    [
        (ff.Intrinsic(), None, "no record says which.*`source`"),
        (ff.Global(), ff.Intrinsic(), "not that normal at 36 cells"),
        (ff.Cylindrical(), ff.Intrinsic(), "Shell.along"),
        (ff.Cartesian.from_angles(30), ff.Global(), "not that normal"),
        (ff.Intrinsic(), ff.ByRegion([(ff.Region(ids=range(30)), ff.Intrinsic())]), "6 cells.*no region of the source"),
    ],
)
def test_resultants_are_refused_out_of_their_plane(frame, source, message):
    mesh = cylinder()
    put(mesh.cell_data, "F", np.ones((mesh.n_cells, 8)), RESULTANTS)
    with pytest.raises(ff.FrameError, match=message):
        ff.change_frame(mesh, frame, ["F"], source=source)


def test_points_need_cells_that_agree_or_a_request_to_average():
    flat, curved = shuffled(plate()), cylinder()
    for mesh in (flat, curved):
        mesh.point_data["U"] = np.tile([1.0, 2, 3], (mesh.n_points, 1))
    close(ff.change_frame(flat, ff.Shell((0, 1, 0)))["U_local"], [2, -1, 3])
    for arrays in (["U"], None):
        with pytest.raises(ff.FrameError, match="48 points.*average=True"):
            ff.change_frame(curved, ff.Shell((0, 0, 1)), arrays)
    out = ff.change_frame(curved, ff.Shell((0, 0, 1)), average=True)
    close(out["U_local"], turned_vectors(cylindrical_axes(curved.points), [1, 2, 3])[:, ::-1] * (1, -1, 1))
    close(ff.change_frame(out, ff.Global(), "U_local")["U_local_global"], [1, 2, 3])
    opposed = turned_over(flat, [4])
    opposed["U"] = flat["U"]
    with pytest.raises(ff.FrameError, match="opposite ways"):
        ff.change_frame(opposed, ff.Shell((0, 1, 0)), average=True)


def mixed():
    return grid(box((1, 1, 1)).get_cell(0).points, (12, range(8)), (9, range(4)), (3, [0, 1]), (1, [7]))


def test_cells_that_a_frame_does_not_fit():
    with pytest.warns(ff.FrameWarning, match=r"NaN on 3 cells \(0, 2, 3\)") as caught:
        found = axes(mixed(), ff.Intrinsic())
    assert [one.category for one in caught].count(ff.FrameWarning) == 1
    assert np.isnan(found).all(axis=(1, 2)).tolist() == [True, False, True, True]
    with pytest.warns(ff.FrameWarning, match="in block 'solid'"):
        ff.local_frames(pv.MultiBlock({"solid": box(), "shell": plate()}), ff.Intrinsic())
    with pytest.raises(ff.FrameError, match="Beam fits none"):
        ff.local_frames(plate(), ff.Beam())


@pytest.mark.parametrize(
    ("mesh", "frame", "message"),
    [
        (
            grid([(0, 0, 0), (1, 0, 0), (2, 0, 0), (0, 1, 0)], (5, [0, 1, 3]), (5, [0, 1, 2])),
            ff.Shell(),
            r"1 cell \(1\) with no area",
        ),
        (chain([(0, 0, 0), (1, 0, 0), (1, 0, 0)]), ff.Beam(), r"1 cell \(1\) with no length"),
        (chain([(0, 0, 0), (1, 0, 0), (1, 0, 0)]), ff.Pipe((0, 0, 1)), r"1 cell \(1\) with no length"),
        (plate(), ff.Shell((0, 0, -1)), r"normal of 12 cells \(0, 1, 2.*fallback"),
        (plate(), ff.Shell((0, 0, 1), fallback=(0, 0, 2)), "normal of 12 cells"),
        (chain([(0, 0, 0), (1, 0, 0), (1, 1, 0)]), ff.Beam(y=(0, 1, 0)), r"along 1 cell \(1\)"),
        (chain([(0, 0, 0), (0, 0, 1), (1, 0, 1)]), ff.Pipe((0, 0, 1)), r"along 1 cell \(0\), at the start"),
    ],
)
def test_errors_name_the_cells(mesh, frame, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.local_frames(mesh, frame)


def test_the_fallback_serves_only_where_it_is_needed():
    corner = grid([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)], (5, [0, 1, 2]), (5, [0, 2, 3]))
    close(axes(corner, ff.Shell((1, 0, 0), fallback=(0, 1, 1)))[:, 0], [(1, 0, 0), unit(np.array([0, 1, 1]))])


def test_a_cache_computes_frames_once_per_mesh(rng):
    cache, frame = ff.FrameCache(), ff.Shell((0, 1, 4))
    for radius, misses in ((2, 2), (2, 2), (2, 2), (3, 4)):
        mesh = cylinder(radius=radius)
        mesh.points[:, 0] *= radius
        mesh.cell_data["S"] = rng.normal(size=(mesh.n_cells, 6))
        out = ff.change_frame(mesh, frame, source=ff.Intrinsic(), cache=cache)
        assert cache.misses == misses
        close(out["S_local"], ff.change_frame(mesh, frame, source=ff.Intrinsic())["S_local"])
    for _ in range(2):
        with pytest.raises(ff.FrameError, match="normal of 12 cells"):
            ff.local_frames(plate(), ff.Shell((0, 0, 1)), cache=cache)


def test_a_shell_source_is_not_taken_to_hold_for_nodal_vectors():
    mesh = plate()
    mesh.point_data["U"], mesh.cell_data["S"] = np.ones((20, 3)), np.ones((12, 6))
    with pytest.warns(ff.FrameWarning, match="'U' holds nodal vectors"):
        assert "U_local" not in ff.change_frame(mesh, ff.Shell(), source=ff.Shell.from_angles(30)).array_names


def test_a_flat_plate_with_rounded_coordinates_has_one_frame():
    mesh, axes = plate(30, 30), Rotation.from_rotvec([0.3, 0.9, -0.4]).as_matrix()
    mesh.points = (10 + mesh.points @ axes).round(6)
    mesh["U"] = np.tile(axes[0], (mesh.n_points, 1))
    close(ff.change_frame(mesh, ff.Shell(axes[0]))["U_local"], [1, 0, 0], 1e-4)
