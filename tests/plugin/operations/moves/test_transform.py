import numpy as np
import pytest
import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkGenericCell

import femframes as ff
from femframes import Transform
from meshes import axes_of, box, chain, cylinder, grid, plate, shuffled, volumes
from references import as_columns, as_matrices, close, turned
from support import names_of, put, shared

TURN = Transform().translate((1, -2, 3)).rotate(50, (0, 1, 0), (1, 2, 3)).scale(2.5)
MIRROR = TURN.mirror((1, 1, 1), (2, -1, 0.5))
MOVES = pytest.mark.parametrize("move", [TURN, MIRROR], ids=["turn", "mirror"])
DOFS = "DX DY DZ DRX DRY DRZ"


def rotation(move):
    return move.matrix[:3, :3] / 2.5


def loaded(mesh, rng):
    put(mesh.cell_data, "U", rng.normal(size=(mesh.n_cells, 6)), DOFS)
    put(mesh.cell_data, "S", rng.normal(size=(mesh.n_cells, 6)), "XX YY ZZ XY YZ XZ")
    return mesh


def helix():
    turns = np.linspace(0, 5, 12)
    return chain(np.vstack([(1, 0, -1), np.column_stack([np.cos(turns), np.sin(turns), turns])]))


@MOVES
def test_global_fields_turn_and_keep_their_names(rng, move):
    mesh, r = loaded(box(), rng), rotation(move)
    mesh["V_real"], mesh["V_imag"], mesh["principal stress"] = rng.normal(size=(3, mesh.n_points, 3))
    before, out = mesh.copy(), ff.transform(mesh, move)
    close(out.points, mesh.points @ move.matrix[:3, :3].T + move.matrix[:3, 3])
    close(out["U"], np.hstack([mesh["U"][:, :3] @ r.T, np.linalg.det(r) * mesh["U"][:, 3:] @ r.T]))
    close(out["S"], as_columns(turned(r, as_matrices(mesh["S"]))))
    close(out["V_imag"], mesh["V_imag"] @ r.T)
    assert np.shares_memory(out["principal stress"], mesh["principal stress"])
    assert (names_of(out, "U"), out.array_names, mesh) == (DOFS.split(), mesh.array_names, before)
    again = ff.transform(out, move.inverse())
    for name in mesh.array_names:
        close(again[name], mesh[name])
    close(again.points, mesh.points)
    assert np.array_equal(again.cells, mesh.cells)


CASES = [
    (cylinder, ff.Cartesian.from_angles(10, 20, 30)),
    *((cylinder, ff.Cylindrical((0.1, 0, 0), (0, 1, 3), name)) for name in ("standard", "aster", "material")),
    (cylinder, ff.Spherical((0, 0, 1), (1, 1, 0))),
    (cylinder, ff.Shell((0, 1, 4))),
    (cylinder, ff.Shell.along(ff.Cylindrical(), 1)),
    (lambda: shuffled(cylinder()), ff.Intrinsic()),
    (cylinder, ff.ByRegion([(ff.Region(), ff.Global()), (ff.Region(ids=range(9)), ff.Shell((0, 0, 1)))])),
    (helix, ff.Beam(20)),
    (helix, ff.Beam(y=(1, 1, 0))),
    (helix, ff.Pipe((1, 0, 0))),
]


@pytest.mark.parametrize(("make", "frame"), CASES, ids=lambda case: repr(case) if isinstance(case, ff.Frame) else "")
def test_moving_and_changing_frame_commute(rng, make, frame):
    mesh = loaded(make(), rng)
    local = ff.change_frame(mesh, frame, suffix="")
    first_changed, first_moved = (
        ff.transform(local, TURN),
        ff.change_frame(ff.transform(mesh, TURN), frame.moved(TURN), suffix=""),
    )
    for name in ("U", "S"):
        assert np.shares_memory(first_changed[name], local[name])
        close(first_moved[name], local[name])
    for move in (TURN, MIRROR):
        back, expected = ff.change_frame(ff.transform(local, move), ff.Global(), suffix=""), ff.transform(mesh, move)
        close(back["U"], expected["U"])
        close(back["S"], expected["S"])
    if frame in (ff.Intrinsic(), ff.Shell.along(ff.Cylindrical(), 1)):
        with pytest.raises(ff.FrameError, match="no mirror image"):
            frame.moved(MIRROR)
    else:
        close(ff.change_frame(expected, frame.moved(MIRROR), suffix="")["U"], ff.transform(local, MIRROR)["U"])


@MOVES
@pytest.mark.parametrize("frame", [ff.Cylindrical(), ff.Spherical()], ids=repr)
def test_points_on_the_axis_move_with_their_directions(rng, move, frame):
    mesh = box((2, 1, 2), (-1, 0, 0))
    mesh["V"] = rng.normal(size=(mesh.n_points, 3))
    moved = ff.transform(ff.change_frame(mesh, frame, suffix=""), move)
    close(ff.change_frame(moved, ff.Global(), suffix="")["V"], mesh["V"] @ rotation(move).T)


def test_mirrored_shell_resultants(rng):
    mesh = plate()
    put(mesh.cell_data, "N", np.tile(np.arange(1.0, 9), (12, 1)), "NXX NYY NXY MXX MYY MXY QX QY")
    mirror, frame = Transform().mirror((0, 0), (1, 0)), ff.Shell((1, 0, 0))
    with pytest.warns(ff.FrameWarning, match="Left out.*'N'"):
        assert "N" not in ff.transform(mesh, mirror).array_names
    moved = ff.transform(ff.change_frame(mesh, frame, source=frame, suffix=""), mirror)
    close(ff.change_frame(moved, frame)["N_local"], [1, 2, -3, 4, 5, -6, -7, 8])
    assert np.shares_memory(ff.transform(mesh, TURN)["N"], mesh["N"])


@MOVES
def test_normals_and_stored_axes(move):
    surface = pv.PolyData(cylinder().points, cylinder().cells).compute_normals(consistent_normals=False)
    frame = ff.Shell((0, 1, 4))
    out = ff.transform(ff.local_frames(surface, frame), move)
    close(axes_of(out), axes_of(ff.local_frames(out, frame.moved(move))))
    close(out.cell_data["Normals"], out["frame_z"], 1e-6)
    assert out.GetPointData().GetNormals().GetName() == "Normals"


@pytest.mark.parametrize("kind", [10, 11, 12, 13, 14, 15, 16, 24, 25, 26, 27, 29, 31, 32, 33, 37])
def test_mirrored_solids_keep_their_volume(kind):
    cell = vtkGenericCell()
    cell.SetCellType(kind)
    points = np.reshape(cell.GetRepresentativeCell().GetParametricCoords(), (-1, 3))
    mesh = grid(points, (kind, range(len(points))))
    close(volumes(ff.transform(mesh, MIRROR)), 2.5**3 * volumes(mesh), 1e-5)


def reference_cell(kind, size, degrees=None):
    mesh = grid(np.zeros((size, 3)), (kind, range(size)))
    if degrees:
        mesh.cell_data["HigherOrderDegrees"] = np.array([degrees], dtype=float)
        mesh.GetCellData().SetHigherOrderDegrees(mesh.GetCellData().GetArray("HigherOrderDegrees"))
    mesh.points = np.reshape(mesh.GetCell(0).GetParametricCoords(), (-1, 3))
    return mesh


@pytest.mark.parametrize(
    "cell",
    [(71, 20), (71, 15), (72, 64), (72, 24, (1, 2, 3)), (73, 18), (73, 21), (78, 10), (79, 27), (80, 18)],
    ids=str,
)
def test_mirrored_lagrange_and_bezier_cells_are_still_regular(cell):
    mesh = reference_cell(*cell)
    out = ff.transform(mesh, Transform().mirror((0, 0, 0), (1, 2, 3)))
    places = np.column_stack([mesh.points, np.ones(mesh.n_points)])
    matrix = np.linalg.lstsq(places, out.points[out.cell_connectivity], rcond=None)[0]
    close(places @ matrix, out.points[out.cell_connectivity], 1e-6)
    close(np.linalg.det(matrix[:3]), 1, 1e-6)


@pytest.mark.parametrize(("kind", "true_kind", "size"), [(12, 25, 20), (10, 24, 10), (13, 26, 15), (14, 27, 13)])
def test_quadratic_cells_under_the_type_of_linear_ones(kind, true_kind, size):
    true = reference_cell(true_kind, size)
    out = ff.transform(grid(true.points, (kind, range(size))), MIRROR)
    assert out.cell_connectivity.tolist() == ff.transform(true, MIRROR).cell_connectivity.tolist()
    with pytest.raises(ff.FrameError, match=f"type {kind} with {size - 1} nodes, cannot be mirrored"):
        ff.transform(grid(true.points, (kind, range(size - 1))), MIRROR)


def test_mirrored_polyhedra_and_polygons_face_the_same_way():
    faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]
    corners = np.vstack([np.zeros(3), np.eye(3)])
    out = ff.transform(grid(corners, (42, [4, *(k for face in faces for k in (3, *face))])), MIRROR)
    for face in out.get_cell(0).faces:
        a, b, c = face.points
        assert np.cross(b - a, c - a) @ (a - out.points.mean(axis=0)) > 0
    ring = np.array([(np.cos(t), np.sin(t), 0) for t in np.linspace(0, 5, 6)])
    for mesh in (
        grid(ring, (7, range(6))),
        grid(ring[[0, 2, 4, 1, 3, 5]], (36, range(6))),
        pv.PolyData(ring, [6, *range(6)]),
    ):
        close(ff.local_frames(ff.transform(mesh, MIRROR), ff.Intrinsic())["frame_z"][0], rotation(MIRROR)[:, 2])
    strip = ff.transform(pv.PolyData(ring, strips=[4, 0, 1, 5, 2]), MIRROR).triangulate()
    a, b, c = strip.get_cell(strip.n_cells - 1).points
    assert np.cross(b - a, c - a) @ rotation(MIRROR)[:, 2] > 0


@pytest.mark.parametrize(
    "mesh", [pv.ImageData(dimensions=(3, 2, 4)), pv.RectilinearGrid([0.0, 1, 3], [0.0, 2], [0.0, 1])]
)
def test_lattices_come_out_in_a_type_that_can_turn(rng, mesh):
    mesh = loaded(mesh.copy(), rng)
    for move, kind in ((TURN, pv.StructuredGrid), (MIRROR, pv.UnstructuredGrid)):
        out = ff.transform(pv.MultiBlock({"a": mesh}), move)["a"]
        assert type(out) is kind
        close(out.points, move.apply(mesh.points))
        close(volumes(out), 2.5**3 * volumes(mesh))
        close(out["U"][:, :3], mesh["U"][:, :3] @ rotation(move).T)


def test_only_lengths_scale(rng):
    mesh = loaded(box(), rng)
    mesh.cell_data["thickness"] = np.ones(27)
    out = ff.transform(mesh, Transform().scale(1000), lengths=["U", "thickness"])
    close(out["U"], mesh["U"] * [1000, 1000, 1000, 1, 1, 1])
    close(out["thickness"], 1000)
    assert np.shares_memory(out["S"], mesh["S"])


def test_plane_and_split_fields_gain_what_they_need():
    mesh, ones = plate(), np.ones(20)
    mesh["disp_x"], mesh["disp_y"], mesh["flux"] = ones, 2 * ones, np.outer(ones, (1, 2))
    assert ff.transform(mesh, Transform().rotate(90))["flux"][0].tolist() == [-2, 1]
    out = ff.transform(mesh, Transform().rotate(90, direction=(1, 0, 0)))
    assert out["flux"][0].tolist() == [out[f"disp_{axis}"][0] for axis in "xyz"] == [1, 0, 2]


def test_salomes_copies_follow_their_originals():
    out = ff.transform(ff.read(shared("vtk/salome-complex.vtu")), TURN)
    assert np.array_equal(out["IMAG____DEPL_Vector"], out["IMAG____DEPL"][:, :3])


def test_moose_keeps_its_glued_columns():
    blocks = ff.read(shared("vtk/moose-strip.e"))[0]
    with pytest.warns(ff.FrameWarning, match="Not turned.*total_strain"):
        out = ff.transform(blocks, Transform().rotate(90))
    close(out[0]["stress_x"][:, :2], np.column_stack([blocks[0]["stress_yy"], -blocks[0]["stress_x"][:, 1]]))


def test_matrices_and_the_geometry_alone(rng):
    mesh = ff.change_frame(loaded(box(), rng), ff.Cylindrical(), ["S"])
    for move in (TURN.matrix, TURN.matrix.round(7), pv.Transform(TURN.matrix)):
        close(ff.transform(mesh, move)["S"], ff.transform(mesh, TURN)["S"], 1e-6)
    shear = np.eye(4) + np.eye(4, k=1) * [0, 0.3, 0, 0]
    with pytest.raises(ff.FrameError, match="shears.*fields=False"):
        ff.transform(mesh, shear)
    out = ff.transform(mesh, shear, fields=False)
    assert np.shares_memory(out["S"], mesh["S"])
    with pytest.raises(ff.FrameError, match="moved without it"):
        ff.change_frame(out, ff.Global(), ["S_cyl"])


def test_single_precision_is_kept_unless_the_move_would_ruin_it():
    mesh = plate()
    mesh.points = mesh.points.astype(np.float32)
    assert ff.transform(mesh, TURN).points.dtype == np.float32
    close(ff.transform(mesh, Transform().translate((1e7, 0, 0))).points - (1e7, 0, 0), mesh.points, 1e-8)
