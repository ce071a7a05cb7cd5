"""Tolerances and guards, each tried just inside and just outside its limit."""

import numpy as np
import pytest

import femframes as ff
from meshes import box, plate
from references import close
from support import ROOT

STRESS = np.array([1.0, 2, 3, 4, 5, 6])
SAMPLE = ROOT / "tests" / "data" / "sample.med"


def stressed(mesh):
    mesh.cell_data["S"] = np.tile(STRESS, (mesh.n_cells, 1))
    return mesh


def back(mesh, name="S"):
    return ff.change_frame(mesh, ff.Global(), [name], suffix="")[name]


def test_a_small_move_since_a_record_of_version_1_is_noticed():
    old = ff.read(ROOT / "tests" / "plugin" / "released" / "record-1.vtu")
    old.points += (1e-4 * old.length, 0, 0)
    with pytest.raises(ff.FrameError, match="moved"):
        back(old, "S_cyl")


def test_a_small_turn_by_another_tool_is_noticed():
    with pytest.raises(ff.FrameError, match="turned or mirrored"):
        back(ff.change_frame(stressed(box()), ff.Cylindrical(), suffix="").rotate_x(0.2))


def test_kept_axes_that_differ_slightly_are_not_added():
    mesh = stressed(plate())
    for angle in (0, 0.01):
        mesh = ff.change_frame(mesh, ff.ByRegion([(ff.Region(), ff.Shell.from_angles(angle))]), "S", suffix=f"{angle}")
    with pytest.raises(ff.FrameError, match="same frame"):
        ff.combine(mesh, ["S0", "S0.01"])


def test_the_cache_notices_points_that_were_moved_in_place():
    mesh, cache = plate(), ff.FrameCache()
    ff.local_frames(mesh, ff.Shell(), cache=cache)
    mesh.points[:] = mesh.points[:, [0, 2, 1]]
    close(ff.local_frames(mesh, ff.Shell(), cache=cache)["frame_z"], [0, -1, 0])


def test_the_cache_tells_regions_apart():
    mesh, cache = plate(), ff.FrameCache()
    for ids in ([0, 1], [2, 3]):
        out = ff.local_frames(mesh, ff.ByRegion([(ff.Region(ids=ids), ff.Shell((0, 1, 0)))]), cache=cache)
        close(out["frame_x"][ids], [0, 1, 0])


def test_blended_axes_give_nan():
    plies = ff.ByRegion([(ff.Region(), ff.Shell()), (ff.Region(ids=[1]), ff.Shell((0, 1, 0)))])
    out = ff.change_frame(stressed(plate(2, 1)), plies, suffix="").cell_data_to_point_data()
    with pytest.warns(ff.FrameWarning, match="blend"):
        values = back(out)
    seam = out.points[:, 0] == 0.5
    assert np.isnan(values[seam]).all()
    close(values[~seam], STRESS)


def test_cells_without_values_do_not_count_in_nodal_means():
    mesh = ff.read(SAMPLE)
    mesh.field_data["SIEF_ELNO"][:] = np.repeat([np.nan, 1, 1, 1], 4)[:, None]
    means = ff.element_nodes(mesh, average=True)["SIEF_ELNO"]
    assert np.isnan(means[:, 0]).sum() == 1
    close(means[~np.isnan(means[:, 0])], 1)


def test_the_tolerance_on_times_is_relative(tmp_path):
    ff.write(tmp_path / "a.med", [stressed(plate())] * 2, times=[1e-9, 1e6])
    assert ff.read(tmp_path / "a.med", time=1e6 + 0.5)["TimeValue"][0] == 1e6
    for options in ({"time": 2e-9}, {"time": 1e6 + 0.5, "absolute": True}):
        with pytest.raises(ff.FrameError, match="No step has"):
            ff.read(tmp_path / "a.med", **options)


def about_z(positions):
    x, y, _ = (positions / np.hypot(*positions.T[:2])[:, None]).T
    return np.moveaxis([[x, y, 0 * x], [-y, x, 0 * x], [0 * x, 0 * x, 1 + 0 * x]], 2, 0)


def test_a_frame_from_a_function_equals_the_built_in_one_also_when_moved():
    mesh, move = stressed(box()), ff.Transform().rotate(40, direction=(1, 2, 3)).mirror((1, 0, 0), (1, 1, 0))
    own = ff.change_frame(mesh, ff.FromFunction(about_z))
    close(own["S_local"], ff.change_frame(mesh, ff.Cylindrical())["S_cyl"])
    close(back(own, "S_local"), STRESS)
    close(ff.FromFunction(about_z).moved(move).axes(mesh.points), ff.Cylindrical().moved(move).axes(mesh.points))


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda positions: np.eye(3), r"shape \(3, 3\)"),
        (lambda positions: 1.001 * about_z(positions), "not orthonormal at 27 cells"),
        (lambda positions: 1j * about_z(positions), "real axes"),
        (None, "Give a function"),
    ],
)
def test_a_faulty_function_is_refused(function, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.change_frame(stressed(box()), ff.FromFunction(function))


def test_a_function_cannot_change_the_mesh_and_may_give_nan():
    def careless(positions):
        axes = about_z(positions)
        positions[:], axes[0, 0, 0] = 0, np.nan
        return axes

    mesh = box()
    mesh["U"] = np.ones((64, 3))
    with pytest.warns(ff.FrameWarning, match="no axes at 1 point"):
        assert np.isnan(ff.change_frame(mesh, ff.FromFunction(careless))["U_local"][0]).all()
    close(mesh.points, box().points)
