import numpy as np
import pytest
import pyvista as pv
from scipy.spatial.transform import Rotation

import femframes as ff
from meshes import box, centres, grid, plate, quads, volumes
from pieces import at_points, same_places, sector, wave, with_gauss_points
from references import VTK_ORDER, as_columns, as_matrices, close, turned
from shapes import path, placed, vessel
from support import names_of, put, solved

Z = ((0, 0, 0), (0, 0, 1))
TILT = ff.Transform().rotate(50, direction=(1, -2, 0.5)).translate((7, -3, 11))
ORIGIN = TILT.apply((0, 0, 0))
AXIS = TILT.apply((0, 0, 1)) - ORIGIN


def calculix_sector():
    return pv.read(solved("cyclic-sector.vtu"))


@pytest.mark.parametrize("order", [0, 1, 2])
def test_calculix_modes(order):
    wheel, names = pv.read(solved("cyclic-wheel.vtu")), [f"U_nd{order}", f"S_nd{order}"]
    out = ff.expand_cyclic(calculix_sector(), 12, *Z, nodal_diameter=order, arrays=names, merge=False)
    close(out.points, wheel.points, 2e-6)
    for name in names:
        close(out[name], wheel[name], 2e-5)


def test_calculix_modes_with_everything_found():
    wheel, out = pv.read(solved("cyclic-wheel.vtu")), ff.expand_cyclic(calculix_sector(), nodal_diameter=None)
    assert (out.n_points, out.field_data["wheel_sectors"], out.field_data["S_nd2_nodal_diameter"]) == (312, 12, 2)
    places = same_places(wheel.points, out.points, 1e-3)
    for name in ("U_nd0", "U_nd1", "U_nd2", "S_nd1", "S_nd2"):
        means = np.transpose([np.bincount(places, one) / np.bincount(places) for one in wheel[name].T])
        close(out[name], means, 2e-5)


@pytest.mark.parametrize("found", [False, True])
def test_a_tilted_wheel_solved_whole_in_calculix(found):
    piece, wheel = (pv.read(solved(f"tilted-{name}.vtu")) for name in ("sector", "wheel"))
    out = ff.expand_cyclic(piece, *(() if found else (7, piece.field_data["origin"], piece.field_data["axis"])))
    assert (out.n_points, out.n_cells, volumes(out).min() > 0) == (wheel.n_points, wheel.n_cells, True)
    for name in ("U", "S"):
        close(at_points(out, name, wheel.points), wheel[name], 2e-5)


def test_a_wrong_nodal_diameter_shows_at_the_cut():
    for arrays in (["U_nd1"], ["S_nd1"]):
        with pytest.warns(ff.FrameWarning, match="'U_nd1' does not meet.* 2: .*nodal_diameter=1"):
            ff.expand_cyclic(calculix_sector(), 12, *Z, nodal_diameter=2, arrays=arrays)
    with pytest.warns(ff.FrameWarning, match="nodal_diameter=1"):
        ff.expand_cyclic(calculix_sector(), 12, *Z, nodal_diameter=-1, arrays=["U_nd1"])
    noisy = sector()
    noisy["U"] = np.random.default_rng(0).normal(size=(noisy.n_points, 3))
    with pytest.warns(ff.FrameWarning, match="does not meet.*tied the cut faces"):
        ff.expand_cyclic(noisy)


def test_the_sign_is_found():
    piece, expected = calculix_sector(), pv.read(solved("cyclic-wheel.vtu"))
    for name in ("U_nd2_imag", "S_nd2_imag"):
        piece[name] *= -1
    out = ff.expand_cyclic(piece, 12, *Z, nodal_diameter=2, arrays=["S_nd2"], merge=False)
    close(out["S_nd2"], expected["S_nd2"], 2e-5)


def with_wave(mesh, order, dtype=float):
    vectors, tensors, scalars = wave(mesh.points, order)
    for name, values in (("U", vectors), ("S", tensors), ("T", scalars)):
        mesh.point_data[f"{name}_real"], mesh.point_data[f"{name}_imag"] = values.real, values.imag
    for name in ("S_real", "S_imag"):
        put(mesh.point_data, name, mesh[name], VTK_ORDER)
    mesh = ff.transform(mesh, TILT)
    mesh.points = mesh.points.astype(dtype)
    mesh.point_data.update({name: values.astype(dtype) for name, values in mesh.point_data.items()})
    return mesh


def assert_wave(out, order, phase=0, tolerance=1e-9, suffix=""):
    rotation = TILT.matrix[:3, :3]
    vectors, tensors, scalars = (
        (one * np.exp(1j * np.radians(phase))).real for one in wave(TILT.inverse().apply(out.points), order)
    )
    close(out[f"U{suffix}"], vectors @ rotation.T, tolerance)
    close(out[f"S{suffix}"], as_columns(turned(rotation, as_matrices(tensors))), tolerance)
    close(out["T"], scalars, tolerance)


@pytest.mark.parametrize(("count", "order"), [(3, 1), (4, 2), (5, -2), (11, 4), (36, 0), (97, 31)])
@pytest.mark.parametrize("shape", ["twisted", "flat", "tetrahedra", "bladed", "hub"])
def test_a_travelling_wave_with_everything_found(count, order, shape):
    piece = with_wave(sector(count, shape), order)
    out = ff.expand_cyclic(piece, nodal_diameter=None, phase=40)
    assert out.n_cells == count * piece.n_cells
    assert len(np.unique(same_places(out.points, out.points, 1e-6))) == out.n_points
    close(volumes(out), np.tile(volumes(piece), count), 1e-6)
    assert_wave(out, order, 40)


@pytest.mark.parametrize(
    "given", [{}, {"sectors": 9}, {"axis": -AXIS}, {"origin": ORIGIN}, {"origin": ORIGIN, "axis": AXIS}]
)
def test_single_precision(given):
    out = ff.expand_cyclic(with_wave(sector(9), 2, np.float32), nodal_diameter=2, **given)
    assert (out.points.dtype, out["S"].dtype, out.n_points) == (np.float32, np.float32, 9 * 36)
    assert_wave(out, 2, tolerance=1e-4)


def test_a_half_wheel_shells_and_plane_models():
    assert_wave(ff.expand_cyclic(with_wave(sector(2), 1), 2, ORIGIN, AXIS, nodal_diameter=1), 1)
    angle, height = np.meshgrid(np.linspace(0, np.pi / 3, 5), np.linspace(1, 2, 4), indexing="ij")
    for radius, z in ((1 + 0 * height, height), (height, 2 * height), (height, height**2), (height, 0 * height)):
        piece = quads(np.stack([radius * np.cos(angle), radius * np.sin(angle), z], axis=-1))
        out = ff.expand_cyclic(with_wave(piece, 2), nodal_diameter=None)
        assert out.n_points == 6 * 16
        assert_wave(out, 2, tolerance=1e-6)
    piece["U"] = piece.points[:, :2]
    out = ff.expand_cyclic(piece, arrays="U")
    close(out["U"], out.points[:, :2])


def test_a_half_whose_round_faces_fit_each_other_in_many_ways():
    half, _ = placed(vessel(path(30, (30, 40), start=(50, 0), step=15), 10, 8, 180), 4)
    half.clear_data()
    assert ff.expand_cyclic(half).n_points == half.n_points // 9 * 16


def test_a_real_mode_whose_sectors_alternate():
    piece = sector(6)
    piece["U"], piece["S"], piece["T"] = (one.real for one in wave(piece.points, 3))
    piece.cell_data["thickness"], piece["mises"] = np.ones(piece.n_cells), np.ones(piece.n_points)
    for order in (3, None):
        out = ff.expand_cyclic(piece, nodal_diameter=order)
        for name, values in zip("UST", wave(out.points, 3)):
            close(out[name], values.real)
        close(np.append(out["thickness"], out["mises"]), 1)
    with pytest.raises(ff.FrameError, match="complex pair"):
        ff.expand_cyclic(piece, nodal_diameter=2)


def test_what_does_not_follow_a_mode_is_left_out():
    piece = with_wave(sector(), 1)
    piece["von Mises"], piece["preload"] = np.ones((2, piece.n_points))
    with pytest.warns(ff.FrameWarning, match="Left out: 'von Mises'"):
        out = ff.expand_cyclic(piece, nodal_diameter=1, phase=90)
    assert set(out.point_data) == {"U", "S", "T", "preload"}
    close(out["preload"], 1)
    with pytest.warns(ff.FrameWarning, match="Left out: 'U_amplitude'"):
        ff.expand_cyclic(
            ff.amplitude(ff.change_frame(with_wave(sector(), 1), ff.Global(), "U", suffix=""), "U"), nodal_diameter=1
        )


FRAMES = {
    "about the axis": ff.Cylindrical(ORIGIN, AXIS, "aster"),
    "about a hole": ff.Cylindrical((20, 0, 0), (1, 1, 0)),
    "cartesian": ff.Cartesian.from_angles(10, 20, 30),
    "spherical": ff.Spherical(ORIGIN - AXIS, AXIS),
}


@pytest.mark.parametrize("name", FRAMES)
@pytest.mark.parametrize("merge", [True, False])
@pytest.mark.parametrize("shape", ["twisted", "hub"])
def test_local_results_stay_right(name, merge, shape):
    piece = with_wave(sector(5, shape), 2)
    piece["S_real"] += np.random.default_rng(0).normal(size=(piece.n_points, 6))  # so that it jumps at the cut
    expected = ff.expand_cyclic(piece, nodal_diameter=2, merge=merge)
    out = ff.expand_cyclic(ff.change_frame(piece, FRAMES[name], suffix=""), nodal_diameter=2, merge=merge)
    back = ff.change_frame(out, ff.Global())
    for field in ("U", "S"):
        close(back[f"{field}_global"], expected[field], 1e-9)
    assert (ff.frame_of(out, "S") == FRAMES[name]) == (name in ("about the axis", "spherical"))


def test_shell_resultants_go_round_with_their_axes():
    piece = plate(2, 2)
    put(piece.cell_data, "N", np.tile([1.0, 0, 0, 0, 0, 0], (4, 1)), "NXX NYY NXY MXX MYY MXY")
    with pytest.warns(ff.FrameWarning, match="'N' keep their values.*Record it first"):
        ff.expand_cyclic(piece, 4, *Z)
    out = ff.expand_cyclic(ff.change_frame(piece, ff.Shell(), source=ff.Shell(), suffix=""), 4, *Z)
    assert ff.change_frame(out, ff.Shell())["N_local"][::4, :2].round(9).tolist() == [[1, 0], [0, 1]] * 2


@pytest.mark.parametrize("frame", [ff.Global(), FRAMES["about the axis"], FRAMES["cartesian"]], ids=repr)
def test_fields_inside_cells_and_groups(frame, tmp_path):
    piece = with_gauss_points(sector(5), lambda points: points)
    ff.write(tmp_path / "a.med", ff.change_frame(ff.transform(piece, TILT), frame, suffix=""))
    ff.write(tmp_path / "b.med", ff.expand_cyclic(ff.read(tmp_path / "a.med")))
    out = ff.change_frame(ff.read(tmp_path / "b.med"), ff.Global(), suffix="")
    for cloud, name in ((ff.gauss_points(out), "V_ELGA"), (ff.element_nodes(out), "V_ELNO")):
        close(cloud[name], cloud.points - ORIGIN, 1e-9)
    assert np.bincount(out["sector"]).tolist() == [piece.n_cells] * 5


def test_a_merged_point_is_in_the_groups_of_both_sides():
    from femframes._data import read_groups, write_groups

    piece = sector(5, "flat")
    angles = np.degrees(np.arctan2(piece.points[:, 1], piece.points[:, 0])).round()
    piece["FamilyIdNode"], piece["FamilyIdCell"] = (
        (angles == 0) + 2 * (angles == 72),
        -(np.arange(piece.n_cells) < 2).astype(int),
    )
    write_groups(piece, {"TWO": [-1]}, {"LOW": [1], "HIGH": [2]})
    out = ff.expand_cyclic(piece)
    of_cells, of_points = read_groups(out)
    assert np.isin(out["FamilyIdCell"], of_cells["TWO"]).sum() == 10
    assert [np.isin(out["FamilyIdNode"], of_points[name]).sum() for name in ("LOW", "HIGH")] == [5 * 12] * 2


def test_blocks_that_each_have_one_cut_face():
    piece = with_wave(sector(7), 3)
    second = TILT.inverse().apply(centres(piece))[:, 1] > np.median(TILT.inverse().apply(centres(piece))[:, 1])
    blocks = pv.MultiBlock(
        {"a": piece.extract_cells(~second), "inner": pv.MultiBlock({"b": piece.extract_cells(second)})}
    )
    out = ff.expand_cyclic(blocks, nodal_diameter=None)
    assert (out.keys(), out["inner"].keys()) == (["a", "inner"], ["b"])
    for block in (out["a"], out["inner"]["b"]):
        assert_wave(block, 3)


def test_split_scalars_engineering_shear_and_other_grids():
    piece = pv.ImageData(dimensions=(3, 3, 2))
    piece["disp_x"], piece["disp_y"], piece["disp_z"] = piece.points.T.astype(float)
    put(piece.cell_data, "E", np.tile([1.0, 0, 0, 2, 0, 0], (4, 1)), "XX YY ZZ XY YZ XZ")
    for mesh in (piece, piece.cast_to_unstructured_grid()):
        out = ff.expand_cyclic(mesh, 4, *Z, hints=[ff.Field("E", shear="engineering")])
        close(np.column_stack([out[f"disp_{axis}"] for axis in "xyz"]), out.points)
        close(ff.change_frame(out, ff.Cartesian.from_angles(45), "E")["E_user"][4, :2], [-0.5, 1.5])
        assert (out.n_points, volumes(out).min(), names_of(out, "E")[3]) == (50, pytest.approx(1), "XY")


def test_nodes_that_coincide_within_the_sector_stay_apart():
    out = ff.expand_cyclic(sector(5).explode(0), 5, *Z)
    assert out.n_points > 4.5 * 8 * sector(5).n_cells


def test_a_wheel_that_does_not_fit_its_sector():
    for arguments, message in (
        ((18, *Z), "those of 12 sectors, not 18"),
        ((6, *Z), "those of 12 sectors, not 6"),
        (
            (12, (0.01, 0, 0), (0, 0, 1)),
            r"no nodes meet.*They do with 12 sectors about the axis \(0, 0, 1\) through \(0, 0, 0\)",
        ),
    ):
        with pytest.warns(ff.FrameWarning, match=message):
            ff.expand_cyclic(sector(12), *arguments)
    with pytest.warns(ff.FrameWarning, match="overlap"):
        ff.expand_cyclic(ff.expand_cyclic(sector(12)), 12, *Z)
    blade = grid(Rotation.random(4, random_state=1).apply([1, 0, 0]) + 5, (10, range(4)))
    assert ff.expand_cyclic(blade, 12, *Z, merge=False).n_cells == 12
    with pytest.warns(ff.FrameWarning, match="give merge=False"):
        ff.expand_cyclic(blade, 12, *Z)
    for mesh in (blade, box()):
        with pytest.raises(ff.FrameError, match="Give `sectors`, `origin`, `axis`"):
            ff.expand_cyclic(mesh)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sectors": 10**9}, "would need .* GB"),
        ({"sectors": 20_000, "origin": (0, 0), "axis": (0, 0, 1), "arrays": "T"}, "at most 10000"),
        ({"sectors": 1}, "2 or more"),
        ({"sectors": 2.5}, "whole number"),
        ({"axis": (0, 0, 0)}, "axis is zero"),
        ({"nodal_diameter": 0.5}, "whole number"),
        ({"phase": np.nan, "nodal_diameter": 1}, "finite"),
        ({"arrays": "V"}, "no numeric array 'V'"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(ff.FrameError, match=message):
        ff.expand_cyclic(with_wave(sector(), 1), **options)


def test_a_nodal_diameter_that_nothing_shows():
    piece = sector()
    piece.cell_data["S_real"] = piece.cell_data["S_imag"] = np.ones((piece.n_cells, 6))
    with pytest.raises(ff.FrameError, match="nodal diameter of 'S'. Give `nodal_diameter`"):
        ff.expand_cyclic(piece, nodal_diameter=None)
