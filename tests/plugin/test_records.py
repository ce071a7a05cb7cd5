"""A result remembers its frame: through files, through other filters, and through a second conversion."""

import json
from pathlib import Path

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


def test_coincident_points_on_the_axis_each_keep_theirs_while_the_mesh_is_whole():
    mesh = box((2, 1, 2), (-1, 0, 0)).separate_cells()
    mesh.point_data["S"] = np.tile(STRESS, (mesh.n_points, 1))
    out = ff.change_frame(mesh, ff.Cylindrical(), suffix="")
    close(back(out), STRESS)
    with pytest.warns(ff.FrameWarning, match="4 points.*no longer known"):
        values = back(out.extract_cells([0, 3]))
    close(values[~np.isnan(values[:, 0])], STRESS)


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


def test_a_mesh_that_something_else_scaled_down_is_refused():
    out = ff.change_frame(stressed(box(origin=(-1, -1, -1))), ff.Cylindrical((5, 0, 0)), suffix="").copy()
    out.points *= 0.001
    with pytest.raises(ff.FrameError, match="before the mesh was moved"):
        back(out)


def test_a_mesh_that_something_else_moved_is_refused():
    out = ff.change_frame(stressed(box()), ff.Cylindrical())
    out = out.copy()
    out.points += (0.5, 0, 0)
    with pytest.raises(ff.FrameError, match="before the mesh was moved.*`source`"):
        back(out, "S_cyl")
    close(ff.change_frame(out, ff.Global(), "S_cyl", source=ff.Cylindrical((0.5, 0, 0)), suffix="")["S_cyl"], STRESS)


@pytest.mark.parametrize(("frame", "name"), [(ff.Cylindrical(), "S_cyl"), (FRAMES[0], "S_user")])
def test_a_result_that_lost_its_record_is_not_taken_for_global(frame, name):
    out = ff.change_frame(stressed(box()), frame)
    out.field_data.clear()
    with pytest.raises(ff.FrameError, match="`source`"):
        back(out, name)
    close(ff.change_frame(out, ff.Global(), name, source=frame, suffix="")[name], STRESS)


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
    [(json.dumps({"version": 2}), "Upgrade"), ("{", "damaged"), ('{"version": 1, "fields": [{}]}', "damaged")],
)
def test_records_that_cannot_be_read(text, message):
    mesh = stressed(box())
    mesh.field_data["femframes_record"] = [text]
    with pytest.raises(ff.FrameError, match=message):
        back(mesh)


@pytest.mark.filterwarnings("ignore:.*gives NaN on")
@pytest.mark.parametrize("name", ["record-1.vtu", "record-1.med"])
def test_version_1_files_still_open(name):
    """One stress state in every kind of frame that a record can hold. These files are never written again."""
    mesh = ff.read(Path(__file__).parent / "released" / name)
    names = [row.name for row in ff.describe(mesh).rows if row.name.startswith("S_")]
    assert len(names) == 8
    for name in names:
        values = back(mesh, name)
        close(values[~np.isnan(values[:, 0])], STRESS)


def test_what_was_stated_about_an_input_is_not_forgotten():
    strain = ff.Field("S", shear="engineering")
    for options in ({"arrays": [strain]}, {"source": FRAMES[0]}):
        first = ff.change_frame(stressed(box()), ff.Cylindrical(), **options)
        close(ff.change_frame(first, ff.Cylindrical())["S_cyl"], first["S_cyl"])
    turn = ff.Transform().rotate(45)
    close(ff.transform(ff.transform(stressed(box()), turn, hints=[strain]), turn.inverse())["S"], STRESS)
    with pytest.raises(ff.FrameError, match="was said to be in Intrinsic"):
        back(ff.change_frame(stressed(cylinder()), ff.Global(), source=ff.Intrinsic()))


def test_moves_that_stay_within_the_model_are_noticed():
    frame = ff.Cylindrical((1.4, 1.6, 0))
    out = ff.change_frame(pv.MultiBlock([stressed(box(origin=(x, 0, 0))) for x in (0, 9)]), frame, suffix="").copy()
    close(back(out[1]), STRESS)
    out[1].points -= (3, 0, 0)
    out[0].points *= 0.001
    for block in out:
        with pytest.raises(ff.FrameError, match="before the mesh was moved"):
            back(block)


def test_a_slice_through_one_layer_is_no_move():
    mesh = box((3, 3, 1))
    mesh["U"] = np.tile([0.0, 0, 1], (mesh.n_points, 1))
    close(back(ff.change_frame(mesh, ff.Cylindrical(), suffix="").slice("z"), "U"), [0, 0, 1])


def test_cells_with_new_centres_are_pointed_out():
    with pytest.warns(ff.FrameWarning, match="cut or rebuilt"):
        back(ff.change_frame(stressed(box()), ff.Cylindrical(), suffix="").triangulate())
