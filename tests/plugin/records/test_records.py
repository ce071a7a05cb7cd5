"""A result remembers its frame: through files, through other filters, and through a second conversion."""

import json

import numpy as np
import pytest
import pyvista as pv

import femframes as ff
from meshes import box, centres, chain, cylinder, shuffled
from references import close
from support import put

STRESS = np.array([1.0, 2, 3, 4, 5, 6])
HALF = ff.Region(ids=range(18))
FRAMES = [
    ff.Cartesian.from_angles(10, 20, 30),
    ff.Cylindrical((0.1, 0, 0), (0, 1, 3), "aster"),
    ff.Spherical(),
    ff.Shell((0, 1, 4)),
    ff.Shell.along(ff.Cylindrical(), 1),
    ff.Intrinsic(),
    ff.ByRegion([(HALF, ff.Intrinsic())]),
]


def stressed(mesh):
    mesh.cell_data["S"] = np.tile(STRESS, (mesh.n_cells, 1))
    return mesh


def back(mesh, name="S"):
    return ff.change_frame(mesh, ff.Global(), [name], suffix="")[name]


@pytest.mark.parametrize("frame", FRAMES, ids=repr)
@pytest.mark.parametrize("suffix", [".vtu", ".vtk", ".med"])
def test_through_files(tmp_path, frame, suffix):
    out = ff.change_frame(stressed(shuffled(cylinder())), frame, suffix="")
    assert np.abs(out["S"] - STRESS).max() > 1
    ff.write(tmp_path / f"a{suffix}", out)
    close(back(ff.read(tmp_path / f"a{suffix}", fields=["S"])), STRESS)


@pytest.mark.parametrize("frame", FRAMES, ids=repr)
def test_converting_twice_does_not_turn_twice(frame):
    once = ff.change_frame(stressed(shuffled(cylinder())), frame, suffix="")
    twice = ff.change_frame(once, frame, suffix="")
    close(twice["S"], once["S"])
    assert twice.n_arrays == once.n_arrays
    close(back(twice), STRESS)


@pytest.mark.parametrize("frame", FRAMES, ids=repr)
def test_after_cells_are_removed(frame):
    out = ff.change_frame(stressed(shuffled(cylinder())), frame, suffix="")
    out.cell_data["keep"] = np.arange(out.n_cells) % 3
    close(back(out.threshold(1.5, scalars="keep")), STRESS)


@pytest.mark.parametrize("frame", [FRAMES[0], *FRAMES[3:]], ids=repr)
@pytest.mark.parametrize("surface", [False, True])
def test_after_cells_are_cut(frame, surface):
    mesh = shuffled(cylinder())
    mesh = pv.PolyData(mesh.points, mesh.cells) if surface else mesh
    close(back(ff.change_frame(stressed(mesh), frame, suffix="").clip((1, 2, 3), origin=(0.1, 0.2, 1.3))), STRESS, 1e-6)


@pytest.mark.parametrize("frame", [ff.Beam(20), ff.Pipe((0, 0, 1))], ids=repr)
@pytest.mark.parametrize("invert", [False, True])
def test_lines_after_a_clip(frame, invert):
    turns = np.linspace(0, 5, 20)
    out = ff.change_frame(stressed(chain(np.column_stack([np.cos(turns), np.sin(turns), turns]))), frame, suffix="")
    close(back(out.clip("x", origin=(0.1, 0, 0), invert=invert)), STRESS, 1e-6)


@pytest.mark.parametrize("frame", [ff.Cylindrical(), ff.Spherical()], ids=repr)
def test_points_on_the_axis_keep_the_direction_that_they_were_given(frame):
    mesh = box((2, 1, 2), (-1, 0, 0))
    mesh.point_data["S"] = np.tile(STRESS, (mesh.n_points, 1))
    close(back(ff.change_frame(mesh, frame, suffix="").extract_cells([0, 2])), STRESS)


def test_coincident_points_on_the_axis_each_keep_theirs():
    mesh = box((2, 1, 2), (-1, 0, 0)).separate_cells()
    mesh.point_data["S"] = np.tile(STRESS, (mesh.n_points, 1))
    out = ff.change_frame(mesh, ff.Cylindrical(), suffix="")
    close(back(out), STRESS)
    close(back(out.extract_cells([0, 3])), STRESS)


def test_the_record_follows_an_array_to_another_support():
    mesh = box()
    mesh.point_data["U"] = np.tile([1.0, 0, 0], (mesh.n_points, 1))
    moved = ff.change_frame(mesh, FRAMES[0], suffix="").point_data_to_cell_data()
    close(back(moved, "U"), [1, 0, 0])


def test_at_the_centres_of_the_cells():
    out = ff.change_frame(stressed(box()), ff.Cylindrical(), suffix="")
    cloud = pv.PolyData(centres(out))
    cloud.GetPointData().ShallowCopy(out.GetCellData())
    cloud.GetFieldData().ShallowCopy(out.GetFieldData())
    close(back(cloud), STRESS)


def test_the_frame_of_a_shifted_mesh_may_be_stated_as_it_was_or_as_it_is():
    out = ff.change_frame(stressed(box()), ff.Cylindrical()).translate((0.5, 0, 0))
    for source in (None, ff.Cylindrical(), ff.Cylindrical((0.5, 0, 0))):
        close(ff.change_frame(out, ff.Global(), "S_cyl", source=source, suffix="")["S_cyl"], STRESS)


def test_after_a_turn_by_another_tool_the_remedy_works():
    out = ff.change_frame(stressed(box()), ff.Cylindrical()).rotate_y(90)
    with pytest.raises(ff.FrameError, match="turned or mirrored.*`source`"):
        back(out, "S_cyl")
    turned = ff.change_frame(out, ff.Global(), "S_cyl", source=ff.Cylindrical(axis=(1, 0, 0)), suffix="")["S_cyl"]
    close(turned, [3, 2, 1, 5, -4, -6])


@pytest.mark.parametrize(("frame", "name"), [(ff.Cylindrical(), "S_cyl"), (FRAMES[0], "S_user")])
def test_a_result_that_lost_its_record_is_not_taken_for_global(frame, name):
    out = box()
    out.cell_data[name] = np.array(ff.change_frame(stressed(box()), frame)[name])
    with pytest.raises(ff.FrameError, match="`source`"):
        back(out, name)
    close(ff.change_frame(out, ff.Global(), name, source=frame, suffix="")[name], STRESS)


@pytest.mark.parametrize("frame", FRAMES, ids=repr)
def test_a_result_that_is_renamed_and_has_no_field_data_keeps_its_record(frame):
    out = ff.change_frame(stressed(shuffled(cylinder())), frame, suffix="").copy()
    out.field_data.clear()
    out.rename_array("S", "other")
    close(back(out, "other"), STRESS)


@pytest.mark.parametrize("frame", FRAMES, ids=repr)
def test_a_result_without_its_table_of_axes(frame):
    out = ff.change_frame(stressed(shuffled(cylinder())), frame, suffix="")
    [table] = [name for name in out.cell_data if name.startswith("femframes_")]
    del out.cell_data[table]
    with pytest.warns(ff.FrameWarning, match="is gone") if frame in FRAMES[:4] else pytest.raises(ff.FrameError):
        close(back(out), STRESS)
    close(ff.change_frame(out, ff.Global(), "S", source=frame)["S_global"], STRESS)


def test_fields_in_one_frame_share_one_table_which_goes_with_the_last_of_them():
    mesh = stressed(box())
    mesh.cell_data["E"] = mesh["S"] * 2
    out = ff.change_frame(ff.change_frame(mesh, ff.Cylindrical(), "S", suffix=""), ff.Cylindrical(), "E", suffix="")
    assert out.cell_data.keys() == ["S", "E", "femframes_axes_cell_cyl"]
    assert ff.change_frame(out, ff.Global(), suffix="").cell_data.keys() == ["S", "E"]


def test_what_is_stated_is_not_stamped_on_the_input():
    mesh = stressed(box())
    ff.change_frame(mesh, ff.Cylindrical(), [ff.Field("S", shear="engineering")], source=FRAMES[0])
    [row] = ff.describe(mesh).rows
    assert (row.frame, row.understood_as) == ("Global()", "symmetric tensor")


def test_named_components_are_read_in_their_own_order_whatever_the_convention():
    mesh = box()
    put(mesh.point_data, "U", np.tile([1.0, 2, 3], (mesh.n_points, 1)), "R T Z")
    standard, aster = (
        ff.change_frame(mesh, ff.Global(), source=ff.Cylindrical(convention=c)) for c in ("standard", "aster")
    )
    close(aster["U_global"][:, [0, 2, 1]], standard["U_global"])


def test_doubts_about_a_record_are_spoken():
    out = ff.change_frame(stressed(box()), FRAMES[0], suffix="")
    with pytest.warns(ff.FrameWarning, match="recorded as being in Cartesian"):
        close(ff.change_frame(out, ff.Global(), "S", source=ff.Global())["S_global"], out["S"])
    out.cell_data["S"] = 2 * np.array(out["S"])
    with pytest.warns(ff.FrameWarning, match="lost its component names"):
        close(back(out), 2 * STRESS)


def test_running_again_replaces_the_earlier_results():
    first = ff.change_frame(stressed(box()), ff.Cylindrical())
    second = ff.change_frame(first, FRAMES[1])
    assert second.array_names == first.array_names
    assert ff.frame_of(second, "S_cyl") == FRAMES[1]
    assert ff.frame_of(second, "S") == ff.Global()


@pytest.mark.parametrize(
    ("text", "message"),
    [(json.dumps({"version": 4}), "Upgrade"), ("{", "damaged"), ('{"version": 1, "fields": [{}]}', "damaged")],
)
def test_records_that_cannot_be_read(text, message):
    mesh = stressed(box())
    mesh.field_data["femframes_record"] = [text]
    with pytest.raises(ff.FrameError, match=message):
        back(mesh)


def test_what_was_stated_about_an_input_is_not_forgotten():
    strain = ff.Field("S", shear="engineering")
    for options in ({"arrays": [strain]}, {"source": FRAMES[0]}):
        first = ff.change_frame(stressed(box()), ff.Cylindrical(), **options)
        close(ff.change_frame(first, ff.Cylindrical())["S_cyl"], first["S_cyl"])
    turn = ff.Transform().rotate(45)
    close(ff.transform(ff.transform(stressed(box()), turn, hints=[strain]), turn.inverse())["S"], STRESS)
    first = ff.change_frame(stressed(cylinder()), ff.Global(), source=ff.Intrinsic())
    close(back(first), first["S_global"])


def test_blocks_that_another_tool_has_shifted_and_scaled():
    frame = ff.Cylindrical((1.4, 1.6, 0))
    out = ff.change_frame(pv.MultiBlock([stressed(box(origin=(x, 0, 0))) for x in (0, 9)]), frame, suffix="").copy()
    close(back(out[1]), STRESS)
    out[1].points -= (3, 0, 0)
    out[0].points *= 0.001
    for block in out:
        close(back(block), STRESS)


def test_a_slice_through_one_layer_is_no_move():
    mesh = box((3, 3, 1))
    mesh["U"] = np.tile([0.0, 0, 1], (mesh.n_points, 1))
    close(back(ff.change_frame(mesh, ff.Cylindrical(), suffix="").slice("z"), "U"), [0, 0, 1])


def test_cells_with_new_centres_keep_the_axes_of_the_old_ones():
    close(back(ff.change_frame(stressed(box()), ff.Cylindrical(), suffix="").triangulate()), STRESS)
