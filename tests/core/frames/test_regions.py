import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from femframes import ByRegion, Region
from meshes import axes_of, box, grid, plate
from references import close
from support import names_of, put

QUARTER, HALF = ff.Cartesian.from_angles(90), ff.Cartesian.from_angles(180)


@pytest.fixture
def strip():
    mesh = plate(4, 1)
    mesh.cell_data["V"] = np.tile([1.0, 2, 3], (4, 1))
    mesh.point_data["U"] = np.tile([1.0, 2, 3], (10, 1))
    mesh.cell_data["MaterialIDs"] = [7, 7, 8, 9]
    mesh.point_data["side"] = np.float32([0.1] * 4 + [0.2] * 6)
    return mesh


@pytest.mark.parametrize(
    ("region", "cells", "points"),
    [
        (Region(ids=[0, 3]), [0, 3], [0, 1, 2, 3, 6, 7, 8, 9]),
        (Region(point_ids=[0, 1, 2, 3, 4]), [0], [0, 1, 2, 3, 4]),
        (Region(array="MaterialIDs", values=[8, 9]), [2, 3], range(4, 10)),
        (Region(array="side", values=0.1), [0], range(4)),
        (Region(array="MaterialIDs", values=7, ids=[1, 2]), [1], range(2, 6)),
    ],
)
def test_what_is_in_no_region_keeps_its_values(strip, region, cells, points):
    out = ff.change_frame(strip, ByRegion([(region, QUARTER)]))
    for name, inside in (("V", cells), ("U", points)):
        expected = np.array(strip[name])
        expected[list(inside)] = (2, -1, 3)
        assert out[f"{name}_local"].tolist() == expected.tolist()
        assert names_of(out, f"{name}_local") == ["1", "2", "3"]
        close(ff.change_frame(out, ff.Global(), f"{name}_local", suffix="")[f"{name}_local"], strip[name])


def test_later_entries_win_and_regions_serve_as_source(strip):
    frame = ByRegion([(Region(dimension=2), QUARTER), (Region(ids=[1]), HALF)])
    expected = [[2, -1, 3], [-1, -2, 3], [2, -1, 3], [2, -1, 3]]
    assert ff.change_frame(strip, frame, "V")["V_local"].tolist() == expected
    strip.cell_data["V"] = np.array(expected, dtype=float)
    close(ff.change_frame(strip, ff.Global(), "V", source=frame)["V_global"], [1, 2, 3])


def test_what_is_in_no_region_keeps_its_frame(strip):
    first = ff.change_frame(strip, ff.Cylindrical((-1, -1, 0)), "V", suffix="")
    second = ff.change_frame(first, ByRegion([(Region(ids=[0]), QUARTER)]), "V", suffix="")
    assert second["V"][1:].tolist() == first["V"][1:].tolist()
    close(ff.change_frame(second, ff.Global(), "V")["V_global"], [1, 2, 3])


def test_regions_that_agree_keep_their_letters(strip):
    frame = ByRegion(
        [(Region(ids=[0, 1]), ff.Cylindrical((-1, 0, 0))), (Region(ids=[2, 3]), ff.Cylindrical((5, 0, 0)))]
    )
    assert names_of(ff.change_frame(strip, frame, "V"), "V_local") == ["R", "T", "Z"]


def test_shells_and_beams_in_one_field():
    mesh = grid(box((1, 1, 1)).get_cell(0).points, (9, range(4)), (3, [0, 1]))
    values = np.array([[0.0] * 6 + [1, 2, 3, 4, 5, 6, 7, 8], [1, 2, 3, 4, 5, 6] + [0] * 8])
    put(mesh.cell_data, "F", values, "N VY VZ MT MFY MFZ NXX NYY NXY MXX MYY MXY QX QY")
    source, target = (
        ByRegion([(Region(dimension=2), ff.Shell.from_angles(angle)), (Region(dimension=1), ff.Beam(angle))])
        for angle in (0, 90)
    )
    expected = [[0] * 6 + [2, 1, -3, 5, 4, -6, 8, -7], [1, 3, -2, 4, 6, -5] + [0] * 8]
    close(ff.change_frame(mesh, target, source=source)["F_local"], expected)


def test_a_frame_is_not_held_to_cells_outside_its_region():
    corner = grid([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)], (5, [0, 1, 2]), (5, [0, 2, 3]))
    frame = ByRegion([(Region(), ff.Shell((1, 0, 0))), (Region(ids=[1]), ff.Shell((0, 0, 1)))])
    for cache in (None, ff.FrameCache()):
        close(axes_of(ff.local_frames(corner, frame, cache=cache))[:, 0], [(1, 0, 0), (0, 0, 1)])
    corner.point_data["U"] = np.ones((4, 3))
    with pytest.raises(ff.FrameError, match=r"2 points \(0, 2\)"):
        ff.change_frame(corner, frame)


def test_blocks_by_name_or_path(strip):
    tree = pv.MultiBlock({"a": strip, "outer": pv.MultiBlock({"a": strip.copy(), "b": strip.copy()})})
    out = ff.change_frame(
        tree, ByRegion([(Region(block="outer"), QUARTER), (Region(block="outer/a", ids=[0]), HALF)]), "V"
    )
    assert [block["V_local"][0, 0] for block in (out["a"], *out["outer"])] == [1, -1, 2]
    with pytest.raises(ff.FrameError, match="`block` beside `ids`"):
        ff.change_frame(tree, ByRegion([(Region(ids=[0]), HALF)]))


@pytest.mark.parametrize(
    ("region", "message"),
    [
        (Region(ids=[4]), "cell 4, but there are 4"),
        (Region(array="Material", values=1), "'Material' is not on the mesh"),
        (Region(array="V", values=1), "one number per cell"),
        (Region(group="WEB"), "no group 'WEB'"),
        (Region(block="web"), "named 'web'"),
    ],
)
def test_bad_regions(strip, region, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.change_frame(strip, ByRegion([(region, QUARTER)]))


def test_an_empty_region_is_pointed_out(strip):
    with pytest.warns(ff.FrameWarning, match="holds nothing"):
        ff.change_frame(strip, ByRegion([(Region(array="MaterialIDs", values=[1]), QUARTER)]))


def test_hundreds_of_scattered_regions_are_all_cached():
    mesh, cache, count = plate(30, 20), ff.FrameCache(), 300
    mesh.cell_data["ply"] = ply = np.random.default_rng(3).permutation(600) % count
    layup = ff.ByRegion([(ff.Region(array="ply", values=k), ff.Shell.from_angles(k)) for k in range(count)])
    for _ in range(2):
        x = ff.local_frames(mesh, layup, cache=cache)["frame_x"]
        close(x, np.column_stack([np.cos(np.radians(ply)), np.sin(np.radians(ply)), 0 * ply]))
    assert (cache.misses, cache.hits) == (count, count)


def test_the_cache_forgets_the_oldest_of_many_frames():
    mesh, cache = plate(), ff.FrameCache()
    for angle in (0, 1, 2, 3, 0, 4, 0, 1):
        ff.local_frames(mesh, ff.Shell.from_angles(angle), cache=cache)
    assert (cache.misses, cache.hits) == (6, 2)


def test_a_region_for_each_of_many_blocks_keeps_each_record_short():
    one = plate()
    one.cell_data["U"] = np.tile([1.0, 0, 0], (12, 1))
    tree = pv.MultiBlock({f"part {k}": one.translate((k, 0, 0)) for k in range(100)})
    entries = [(ff.Region(block=f"part {k}"), ff.Shell.from_angles(k)) for k in range(100)]
    out = ff.change_frame(tree, ff.ByRegion(entries))
    close([block["U_local"][0, 0] for block in out], np.cos(np.radians(np.arange(100))))
    assert len(repr(ff.frame_of(out[7], "U_local"))) < 2000
    assert repr(ff.ByRegion(entries)) != repr(ff.ByRegion([*entries[:-1], entries[0]]))
    with pytest.raises(ff.FrameError, match="No block with data is named 'part 100'"):
        ff.change_frame(tree, ff.ByRegion([*entries, (ff.Region(block="part 100"), ff.Shell())]))
