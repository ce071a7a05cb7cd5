"""Triads, and the orientation check."""

import numpy as np
import pytest
import pyvista as pv
from scipy.spatial import cKDTree

import femframes as ff
from meshes import axes_of, box, centres, chain, cylinder, grid, plate, quads, shuffled, turned_over
from references import close


def segments(glyphs):
    return np.array(glyphs.points)[glyphs.lines.reshape(-1, 3)[:, 1:]]


def flagged(mesh, flag, frame=None):
    return np.flatnonzero(ff.check_orientation(mesh, frame)[flag]).tolist()


def test_triads_are_the_axes_that_fields_use():
    mesh, frame = shuffled(cylinder()), ff.Intrinsic()
    mesh.cell_data["V"] = np.tile([1.0, 2, 3], (mesh.n_cells, 1))
    glyphs = ff.frame_glyphs(mesh, frame)
    start, end = segments(glyphs).reshape(mesh.n_cells, 3, 2, 3).transpose(2, 0, 1, 3)
    directions = (end - start) / np.linalg.norm(end - start, axis=2, keepdims=True)
    close(start[:, 0], centres(mesh))
    close(directions, axes_of(ff.local_frames(mesh, frame)))
    close(directions @ [1, 2, 3], ff.change_frame(mesh, frame)["V_local"])
    assert glyphs["color"].argmax(axis=1).tolist() == glyphs["frame_axis"].tolist() == [0, 1, 2] * mesh.n_cells


def test_arrows_end_where_the_lines_do():
    lines, arrows = (ff.frame_glyphs(cylinder(), ff.Cylindrical(), arrows=solid) for solid in (False, True))
    close(np.reshape(arrows.points, (lines.n_cells, -1, 3))[:, -1], segments(lines)[:, 1])
    assert np.array_equal(np.reshape(arrows["frame_axis"], (lines.n_cells, -1))[:, -1], lines["frame_axis"])


def test_triads_are_sized_by_their_own_cell():
    blocks = pv.MultiBlock([chain([(0, 0, 0), (5, 0, 0)]), plate(1, 1, 2, 2), box((1, 1, 1))])
    glyphs = ff.frame_glyphs(blocks, ff.Global(), scale=2, axes="zx")
    close(np.diff(segments(glyphs), axis=1)[:, 0], 0.8 * np.kron([[5], [2], [1]], [(1, 0, 0), (0, 0, 1)]))


@pytest.mark.parametrize(
    "mesh",
    [plate(150, 150), box((30, 30, 30)), chain(np.outer(np.arange(9000), (1, 1, 0)))],
    ids=["faces", "solids", "lines"],
)
def test_thinning_is_even(mesh):
    origins = segments(ff.frame_glyphs(mesh, ff.Global(), axes="x", max_triads=300))[:, 0]
    assert 150 <= len(origins) <= 300
    gaps = cKDTree(origins).query(origins, 2)[0][:, 1]
    assert gaps.max() < 2 * gaps.min()
    assert cKDTree(origins).query(mesh.points)[0].max() < 1.2 * gaps.max()


def test_thinning_does_not_hide_a_faulty_cell():
    mesh = plate(100, 100)
    mesh.points[[0, 1, 101, 102]] = 0
    with pytest.raises(ff.FrameError, match="no area"):
        ff.frame_glyphs(mesh, ff.Intrinsic(), max_triads=10)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"scale": 0}, "positive"), ({"axes": "rt"}, "x, y and z"), ({"max_triads": 0}, "1 or more")],
)
def test_bad_glyph_options(options, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.frame_glyphs(plate(), ff.Global(), **options)


def test_too_many_triads_are_refused_at_once():
    with pytest.raises(ff.FrameError, match=r"would need 750\.000 GB, and the limit is 8 GB"):
        ff.frame_glyphs(pv.ImageData(dimensions=(1001, 1001, 1001)), ff.Global(), max_triads=None)


def test_one_flipped_cell_among_100_000():
    checked = ff.check_orientation(turned_over(plate(400, 250), [61_234]), ff.Shell((1, 0, 0)))
    assert np.flatnonzero(checked["flipped_normal"]).tolist() == [61_234]
    assert ff.orientation_counts(checked) == {
        "flipped_normal": 1,
        "reversed_beam": 0,
        "warped": 0,
        "near_normal": 0,
        "degenerate": 0,
    }


def test_a_flipped_patch_is_flagged_whole_and_a_tie_along_its_divide():
    patch = [7, 8, 9, 13, 14, 15, 19, 20, 21]
    assert flagged(turned_over(plate(6, 6), patch), "flipped_normal") == patch
    assert flagged(turned_over(plate(4, 1), [2, 3]), "flipped_normal") == [1, 2]
    assert flagged(shuffled(cylinder()), "flipped_normal") == []


def test_a_moebius_strip_is_flagged_where_it_closes():
    turn, across = np.meshgrid(np.linspace(0, 2 * np.pi, 13), [-0.2, 0.2], indexing="ij")
    radius = 1 + across * np.cos(turn / 2)
    band = quads(np.stack([radius * np.cos(turn), radius * np.sin(turn), across * np.sin(turn / 2)], axis=-1))
    corners = np.array(band.cell_connectivity).reshape(-1, 4)
    closed = pv.UnstructuredGrid({9: np.where(corners > 23, 25 - corners, corners)}, band.points[:24])
    assert flagged(closed, "flipped_normal") == [0, 11]


def test_at_a_junction_only_cells_that_continue_each_other_are_compared():
    points = [(x, y, 0) for x in (-2, -1, 0, 1) for y in (0, 1)] + [(0, 0, 1), (0, 1, 1)]
    cells = [[0, 2, 3, 1], [2, 4, 5, 3], [4, 6, 7, 5], [4, 8, 9, 5]]
    tee = grid(points, *((9, cell) for cell in cells))
    assert flagged(tee, "flipped_normal") == flagged(turned_over(tee, [3]), "flipped_normal") == []
    assert flagged(turned_over(tee, [2]), "flipped_normal") == [2]


def test_cells_with_no_neighbours_are_not_passed_in_silence():
    with pytest.warns(ff.FrameWarning, match="Merge coincident points"):
        ff.check_orientation(plate().separate_cells())


def test_reversed_beams():
    beam = turned_over(chain(np.outer(np.arange(9), (1, 2, 0))), [0, 5])
    assert flagged(beam, "reversed_beam", ff.Beam()) == [0, 5]
    close(ff.check_orientation(beam, ff.Beam())["x_angle"], [180, 180, 0, 0, 180, 180, 180, 0])


def test_the_angle_to_the_neighbours():
    close(ff.check_orientation(cylinder(12), ff.Shell.along(ff.Cylindrical(), 1))["x_angle"], 30)
    solid = box((3, 1, 1))
    frame = ff.ByRegion([(ff.Region(ids=[0]), ff.Cartesian.from_angles(25))])
    close(ff.check_orientation(solid, frame)["x_angle"], [25, 25, 0])


def test_warped_quads():
    saddle = grid([(1, 0, 0), (0, 1, 0.1), (-1, 0, 0), (0, -1, 0.1)], (9, range(4)))
    checked = ff.check_orientation(saddle)
    close(checked["warp_angle"], [2 * np.degrees(np.arctan(0.1))])
    assert (checked["warped"][0], ff.check_orientation(saddle, warp_limit=12)["warped"][0]) == (1, 0)


def test_directions_near_the_normal_are_flagged_instead_of_refused():
    close(ff.check_orientation(plate(), ff.Shell.from_angles(0, -83))["normal_angle"], 7)
    assert len(flagged(plate(), "near_normal", ff.Shell.from_angles(0, -83))) == 12
    assert flagged(plate(), "near_normal", ff.Shell((0, 0, 1), fallback=(1, 0, 0))) == []
    with pytest.warns(ff.FrameWarning, match="along the normal of 12 cells"):
        assert len(flagged(plate(), "near_normal", ff.Shell((0, 0, 1)))) == 12
    with pytest.warns(ff.FrameWarning, match="no length"):
        assert flagged(chain([(0, 0, 0), (1, 0, 0), (1, 0, 0)]), "degenerate") == [1]
