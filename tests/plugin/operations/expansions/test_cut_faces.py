"""The axis and the number of sectors, as they are found from the two cut faces and checked against them."""

import re

import numpy as np
import pytest
import pyvista as pv
from scipy.spatial.transform import Rotation

import femframes as ff
from meshes import volumes
from pieces import notes_of, ring, same_places, sector
from references import close
from support import shared, solved

Z = ((0, 0, 0), (0, 0, 1))


def posed(mesh, seed):
    """Anywhere, in any units and in single precision; and where Z has gone."""
    random, out = np.random.default_rng(seed), mesh.copy()
    turn = Rotation.random(random_state=seed).as_matrix()
    out.points = (random.choice([1, 1e-3]) * (mesh.points @ turn.T + random.uniform(-9, 9, 3))).astype(np.float32)
    return out, turn[:, 2]


def unmatched(count, twist=0.0):
    """The nodes inside one cut face lie elsewhere than those of the other."""
    u, step, v = np.meshgrid(np.linspace(0, 1, 7), np.linspace(0, 1, 4), np.linspace(0, 1, 5), indexing="ij")
    radius, z = 1 + 2 * u ** (1 + 0.37 * step), v ** (1 + 0.29 * step)
    angle = 2 * np.pi * step / count + twist * (z + 0.3 * radius**2)
    return pv.StructuredGrid(radius * np.cos(angle), radius * np.sin(angle), z).cast_to_unstructured_grid()


def half_pitch(bolts=8):
    """Half a slot opens on one of its cut faces."""
    mesh = ring(np.arange(4.0, 10), np.linspace(0, 180 / bolts, 4), [0, 1, 2.0])
    across, around, _ = np.unravel_index(np.arange(mesh.n_cells), (5, 3, 2), order="F")
    mesh = mesh.extract_cells((across != 3) | (around != 2))
    mesh.clear_data()
    return mesh


@pytest.mark.parametrize("twist", [0, 0.08])
@pytest.mark.parametrize(("seed", "count"), enumerate([3, 7, 24, 61]))
def test_cut_faces_whose_nodes_do_not_match(seed, count, twist):
    mesh, axis = posed(unmatched(count, twist), seed)
    wheel = ff.expand_cyclic(mesh)
    assert wheel["wheel_sectors"] == count
    close(abs(wheel["wheel_axis"][0] @ axis), 1, 1e-8)
    assert "Of their nodes, 11.4% meet" in notes_of(wheel)  # the 4 corners of 35


@pytest.mark.parametrize(("path", "count"), [("solved/blisk-unmatched.vtu", 24), ("parts/bladed-sector.vtu", None)])
def test_bladed_sectors_from_cad(path, count):
    mesh = pv.read(shared(path))
    count = count or mesh["sectors"][0]
    mesh.clear_data()
    assert ff.expand_cyclic(mesh)["wheel_sectors"] == count


def test_cuts_that_follow_the_cells_in_steps():
    mesh = ring(np.linspace(1, 2, 5), np.arange(0, 42, 3), np.linspace(0, 0.6, 4))
    across, around, along = np.unravel_index(np.arange(mesh.n_cells), (4, 13, 3), order="F")
    first = np.random.default_rng(0).integers(0, 3, (4, 3))[across, along]
    assert ff.expand_cyclic(mesh.extract_cells((around >= first) & (around < first + 10)))["wheel_sectors"] == 12


def test_fit_cylinder_takes_the_axis_of_a_sector_that_has_no_round_skin():
    side = ring([10, 11], [0, 360 / 7], [0, 20]).triangulate().subdivide_tetra()  # of a mast with seven flat sides
    mesh, axis = posed(side, 0)
    close(abs(np.dot(ff.fit_cylinder(mesh).axis, axis)), 1, 1e-8)
    close(ff.fit_cylinder(pv.read(solved("cyclic-sector.vtu"))).axis, (0, 0, 1))


def test_rough_faces_that_all_but_fit_give_no_wheel():
    mesh = sector(12)
    mesh.points += np.random.default_rng(0).normal(scale=3e-3, size=mesh.points.shape)
    with pytest.raises(ff.FrameError, match="no pair of cut faces"):
        ff.expand_cyclic(mesh)


def test_an_angle_that_is_no_whole_fraction_of_a_turn():
    with pytest.raises(ff.FrameError, match="no pair of cut faces"):
        ff.expand_cyclic(ring([1, 2, 3], [0, 10, 20, 30.3], [0, 1]))


def test_the_hole_of_a_quarter_plate_tells_its_cuts_from_its_outer_edges():
    angle, share, z = np.meshgrid(np.linspace(0, np.pi / 2, 9), np.linspace(0, 1, 4), [0, 0.2], indexing="ij")
    radius = 1 + share * (3 / np.maximum(np.cos(angle), np.sin(angle)) - 1)
    wheel = ff.expand_cyclic(pv.StructuredGrid(radius * np.cos(angle), radius * np.sin(angle), z))
    close(wheel.bounds, (-3, 3, -3, 3, 0, 0.2))


def test_a_quarter_of_an_oblong_tube_makes_no_square_one():
    mesh = pv.ImageData(dimensions=(7, 5, 3)).cast_to_unstructured_grid()
    x, y, _ = mesh.cell_centers().points.T
    with pytest.raises(ff.FrameError, match="no pair of cut faces"):
        ff.expand_cyclic(mesh.extract_cells((x > 5) | (y > 3)))


def two_stages():
    return ring([1, 1.5, 2], [0, 10, 20, 30], [0, 0.5]), ring([1, 1.5, 2], [0, 10, 20], [0.5, 1.1])


@pytest.mark.parametrize("as_blocks", [False, True])
def test_each_stage_has_its_own_count_and_takes_its_loose_blade_along(as_blocks):
    wide, narrow = two_stages()
    narrow.points += (0, 0, 0.1)
    blade = ring([2, 3.0], [8, 11], [0.8, 1.0])
    parts = [wide, narrow, blade]
    for part in parts:
        x, y, _ = part.points.T
        part["p_real"], part["p_imag"] = x * x - y * y, 2 * x * y
        part["U_real"], part["U_imag"] = (np.outer(part[name], (0, 0, 1)) for name in ("p_real", "p_imag"))
    out = ff.expand_cyclic(pv.MultiBlock(parts) if as_blocks else pv.merge(parts, merge_points=False))
    assert "12 and 18 sectors" in notes_of(out)
    out = out.combine() if as_blocks else out
    close(volumes(out).sum(), np.dot([12, 18, 18], [volumes(part).sum() for part in parts]))
    close(out["U"][:, 2], out.points[:, 0] ** 2 - out.points[:, 1] ** 2, 1e-9)


def test_a_body_between_two_stages_is_told_of():
    wide, narrow = two_stages()
    mesh = pv.merge([wide, narrow.translate((0, 0, 2)), ring([1, 2.0], [8, 14.5], [1.4, 1.7])], merge_points=False)
    with pytest.warns(ff.FrameWarning, match="between two stages"):
        ff.expand_cyclic(mesh)


def test_one_count_for_two_stages_is_told_of():
    with pytest.warns(ff.FrameWarning, match="those of 12 and 18 sectors, not 12.*leave out `sectors`"):
        ff.expand_cyclic(pv.merge(two_stages(), merge_points=False), 12)


@pytest.mark.parametrize("middle", [15, 13])
def test_a_sector_of_two_bodies_side_by_side(middle):
    halves = ring([1, 1.5, 2], [0, 7, middle], [0, 0.5]), ring([1, 1.3, 1.7, 2], [middle, 22, 30], [0, 0.2, 0.5])
    assert ff.expand_cyclic(pv.merge(halves, merge_points=False))["wheel_sectors"] == 12


def test_a_whole_casing_beside_the_sector_is_not_copied_onto_itself():
    casing = ring([3, 3.2], np.arange(0, 361, 10), [0, 1]).clean(tolerance=1e-9, produce_merge_map=False)
    with pytest.raises(ff.FrameError, match="wider than one of the 12 sectors"):
        ff.expand_cyclic(pv.merge([two_stages()[0], casing], merge_points=False))


@pytest.mark.parametrize(("seed", "bolts"), enumerate([3, 8, 36]))
def test_half_a_pitch_is_refused_with_a_remedy_that_builds_the_ring(seed, bolts):
    mesh, _ = posed(half_pitch(bolts), seed)
    with pytest.raises(ff.FrameError, match="no cyclic sector") as refusal:
        ff.expand_cyclic(mesh)
    call = re.search(r"expand_mirror\(.*\)", str(refusal.value))[0]
    whole = eval(call, {"expand_mirror": ff.expand_mirror, "mesh": mesh})
    assert (whole.n_cells, volumes(whole).min() > 0) == (2 * bolts * mesh.n_cells, True)
    assert len(np.unique(same_places(whole.points, whole.points, 1))) == whole.n_points == bolts * (6 * 6 * 3)


def test_a_hole_far_smaller_than_the_cells_of_the_other_face():
    mesh = ring([4, 6, 6.02, 9], [0, 10, 20, 30], [0, 2.0])
    mesh = mesh.extract_cells(np.arange(mesh.n_cells) != 7)
    with pytest.raises(ff.FrameError, match="no cyclic sector"):
        ff.expand_cyclic(mesh)


def test_half_a_pitch_that_is_said_to_be_a_sector():
    with pytest.raises(ff.FrameError, match="no cyclic sector"):
        ff.expand_cyclic(half_pitch(), 16)
    with pytest.warns(ff.FrameWarning, match="no cyclic sector.*expand_mirror"):
        ff.expand_cyclic(half_pitch(), 16, *Z)


def test_a_whole_wheel_is_told_so():
    with pytest.raises(ff.FrameError, match="all the way round"):
        ff.expand_cyclic(ff.expand_cyclic(sector(12, "flat")))


def test_the_solvers_axis_is_checked_before_it_is_used():
    mesh = sector(12)
    mesh.field_data["cyclic_origin"], mesh.field_data["cyclic_axis"] = [(0.0, 0, 0)], [(0.0, 0, -1)]
    close(ff.expand_cyclic(mesh)["wheel_axis"], [0, 0, -1])
    close(ff.expand_cyclic(mesh.translate((5, 0, 0)))["wheel_origin"], [5, 0, 0])


@pytest.mark.parametrize(("jump", "is_told"), [(0.005, False), (0.02, True)])
def test_a_jump_of_over_one_per_cent_is_told_of(jump, is_told, recwarn):
    mesh = ring([1, 2], [0, 45, 90], [0, 1])
    mesh["U"] = np.outer(1 - jump * (mesh.points[:, 1] == 0), (0, 0, 1))
    assert f"'U' jumps by {100 * jump:g}% of its peak" in notes_of(ff.expand_cyclic(mesh))
    assert any("does not meet" in str(one.message) for one in recwarn) == is_told
