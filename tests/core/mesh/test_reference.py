"""The reference cells, against VTK's own."""

import numpy as np
import pytest
import pyvista as pv
from vtkmodules.vtkCommonCore import vtkVersion
from vtkmodules.vtkCommonDataModel import vtkGenericCell

import femframes as ff
import femframes_core as core
from femframes_core import Cells, CellType
from femframes_core._mesh import cell_of_type, moved_cells, reference_cell
from femframes_core._mesh.shape.sides import SOLIDS_WITH_FACES, pieces

T = CellType
IS_VTK_92 = vtkVersion.GetVTKVersion().startswith("9.2.")
FIXED = [kind for kind in T if kind < T.LAGRANGE_LINE and cell_of_type(kind)]
LAGRANGE = {
    T.LAGRANGE_LINE: (2, 3, 5),
    T.LAGRANGE_TRIANGLE: (3, 6, 7, 10, 28),
    T.LAGRANGE_QUAD: (4, 9, 25),
    T.LAGRANGE_TETRA: (4, 10, 15, 20, 35, 56),
    T.LAGRANGE_HEXAHEDRON: (8, 27, 64),
    T.LAGRANGE_WEDGE: (6, 18, 21, 40, 75),
}
EVERY = [(kind, cell_of_type(kind).size) for kind in FIXED]
EVERY += [(kind, size) for kind, sizes in LAGRANGE.items() for size in sizes]
PYRAMIDS = (T.PYRAMID, T.PYRAMID13, T.PYRAMID19)  # VTK collapses a cube, and so has other coordinates


def grid_of(kind, points):
    return pv.UnstructuredGrid([len(points), *range(len(points))], [kind], np.array(points, dtype=float))


def vtk_cell(kind, size):
    """VTK's cell on our nodes, and the grid that keeps it alive."""
    grid, cell = grid_of(kind, reference_cell(kind, size).nodes), vtkGenericCell()
    grid.GetCell(0, cell)
    return cell.GetRepresentativeCell(), (grid, cell)


def ids_of(cell):
    return [cell.GetPointId(k) for k in range(cell.GetNumberOfPoints())]


def to_vtk_coordinates(ours, theirs):
    lifted = np.c_[ours.nodes, np.ones(ours.size)]
    places = np.reshape(theirs.GetParametricCoords(), (-1, 3))
    matrix = np.linalg.lstsq(lifted, places, rcond=None)[0]
    assert np.allclose(lifted @ matrix, places, atol=1e-5)
    return matrix


@pytest.mark.parametrize(("kind", "size"), [one for one in EVERY if one[0] not in PYRAMIDS])
def test_nodes_and_shape_functions_are_vtks(kind, size):
    ours, (theirs, _alive) = reference_cell(kind, size), vtk_cell(kind, size)
    matrix = to_vtk_coordinates(ours, theirs)
    if len(ours.terms) < size:
        return
    if IS_VTK_92 and kind in (T.WEDGE12, T.WEDGE18):
        pytest.skip("VTK 9.2 gives Python only 15 shape functions of these wedges")
    places = np.random.default_rng(1).dirichlet(np.ones(ours.corner_count), 5) @ ours.nodes[: ours.corner_count]
    expected = np.empty((5, size))
    for row, place in zip(expected, np.c_[places, np.ones(5)] @ matrix):
        theirs.InterpolateFunctions(place.tolist(), row)
    assert np.allclose(ours.shape_functions(places.T[: ours.dimension]).T, expected, atol=1e-9)


@pytest.mark.parametrize(("kind", "size"), [one for one in EVERY if reference_cell(*one).dimension > 1])
def test_sides_are_vtks_and_go_round_outwards(kind, size):
    ours, (theirs, _alive) = reference_cell(kind, size), vtk_cell(kind, size)
    if (kind, size) == (T.LAGRANGE_TRIANGLE, 7):  # VTK's own edges of this one are amiss
        theirs, _alive = vtk_cell(T.TRIANGLE7, size)
    side = theirs.GetFace if ours.dimension == 3 else theirs.GetEdge
    count = theirs.GetNumberOfFaces() if ours.dimension == 3 else theirs.GetNumberOfEdges()
    assert sorted(sorted(ids_of(side(k))) for k in range(count)) == sorted(one.tolist() for one in ours.side_nodes)
    for corners in ours.sides:
        a, b, c = ours.nodes[list(corners[:3])] if ours.dimension == 3 else (*ours.nodes[list(corners)], None)
        normal = np.cross(b - a, (0, 0, 1) if c is None else c - b)
        assert normal @ (a - ours.centre) > 0


@pytest.mark.parametrize("kind", [kind for kind in FIXED if kind in SOLIDS_WITH_FACES])
def test_the_skin_takes_the_middle_nodes_that_vtks_edges_have(kind):
    size = cell_of_type(kind).size
    theirs, _alive = vtk_cell(kind, size)
    edges = [ids_of(theirs.GetEdge(k)) for k in range(theirs.GetNumberOfEdges())]
    [(_, _, places)] = pieces(Cells.of_type(kind, [range(size)]), np.array([0]), 3)
    found = {(frozenset((row[k], row[(k + 1) % 4])), row[k + 4]) for row in places.tolist() for k in range(4)}
    assert {one for one in found if len(one[0]) == 2} == {(frozenset(edge[:2]), [*edge, -1][2]) for edge in edges}


@pytest.mark.parametrize(("kind", "size"), [one for one in EVERY if reference_cell(*one).terms])
def test_slopes_are_those_of_the_shape_functions(kind, size):
    cell = reference_cell(kind, size)
    place = (0.7 * cell.centre + 0.3 * cell.nodes[1])[: cell.dimension, None]
    values, *slopes = cell.shape_functions_and_slopes(place)
    assert np.allclose(values.T @ cell.nodes[:, : cell.dimension], place.T) and np.isclose(values.sum(), 1)
    for slope, step in zip(slopes, 1e-6 * np.eye(cell.dimension)[:, :, None]):
        assert np.allclose(
            slope, (cell.shape_functions(place + step) - cell.shape_functions(place - step)) / 2e-6, atol=1e-6
        )


@pytest.mark.parametrize("kind", [kind for kind in FIXED if cell_of_type(kind).dimension == 3])
def test_a_mirror_image_has_its_volume(kind):
    if IS_VTK_92 and kind in (T.HEXAHEDRON24, T.HEXAHEDRON27):
        pytest.skip("VTK 9.2 cannot measure these hexahedra")
    cell = cell_of_type(kind)
    cells = moved_cells(Cells.of_type(kind, [range(cell.size)]), mirrored=True).cells
    image = grid_of(cells.types[0], (cell.nodes * (1, 1, -1))[cells.connectivity])
    volume = grid_of(kind, cell.nodes).compute_cell_sizes()["Volume"]
    assert np.allclose(image.compute_cell_sizes()["Volume"], volume) and abs(volume) > 0.1


def test_degrees_that_differ_by_direction():
    assert reference_cell(T.LAGRANGE_HEXAHEDRON, 24) is None
    cell = reference_cell(T.LAGRANGE_HEXAHEDRON, 24, (1, 2, 3))
    assert [len(np.unique(column.round(9))) for column in cell.nodes.T] == [2, 3, 4]


def test_lagrange_hexahedra_have_neighbours():
    linear = pv.CylinderStructured(radius=[1, 2], theta_resolution=9, z_resolution=2, direction=(0, 0, 1))
    linear = linear.cast_to_unstructured_grid()
    lagrange = pv.UnstructuredGrid(linear.cells, np.full(linear.n_cells, T.LAGRANGE_HEXAHEDRON), linear.points)
    expected = ff.check_orientation(linear, ff.Cylindrical())["x_angle"]
    assert expected.min() > 30 and np.allclose(ff.check_orientation(lagrange, ff.Cylindrical())["x_angle"], expected)


@pytest.mark.parametrize("expand", ["mirror", "cyclic"])
def test_the_core_copies_a_voxel_as_a_hexahedron(expand):
    points = cell_of_type(T.VOXEL).nodes / 2 + (3, 0, 0)
    given = (points, Cells.of_type(T.VOXEL, [range(8)]), np.zeros(8))
    if expand == "mirror":
        whole = core.expand_mirror(*given, (0, 0, 0), (2, 1, 0))
    else:
        whole = core.expand_cyclic(*given, 5, (0, 0, 0), (0, 0, 1), merge=False)
    nodes = np.insert(whole.cells.connectivity, whole.cells.offsets[:-1], 8)
    assert np.allclose(pv.UnstructuredGrid(nodes, whole.cells.types, whole.points).compute_cell_sizes()["Volume"], 1)
