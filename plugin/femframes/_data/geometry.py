"""The points and cells of any VTK dataset as numpy arrays, and grids made from such arrays."""

from __future__ import annotations

from functools import cache

import numpy as np
from vtkmodules.vtkCommonCore import vtkPoints, vtkVersion
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkDataSet, vtkUnstructuredGrid
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

from femframes_core import Cells, CellType, FrameError
from femframes_core._arrays import Array, Index, as_ids

from .arrays import to_numpy, to_vtk, to_vtk_ids


def is_lattice(dataset: vtkDataSet) -> bool:
    """Whether the dataset computes its points instead of storing them."""
    return bool(dataset.IsA("vtkImageData") or dataset.IsA("vtkRectilinearGrid"))


def points_of(dataset: vtkDataSet) -> Array:
    if not dataset.GetNumberOfPoints():
        return np.empty((0, 3))
    if is_lattice(dataset):
        return lattice_points(dataset, slice(0, dataset.GetNumberOfPoints()))
    return to_numpy(dataset.GetPoints().GetData())


def lattice_points(dataset: vtkDataSet, index: Index, centres: bool = False) -> Array:
    """Some points, or cell centres, of an image or a rectilinear grid."""
    if dataset.IsA("vtkImageData"):
        extent, spacing = dataset.GetExtent(), dataset.GetSpacing()
        ticks = [np.arange(extent[2 * k], extent[2 * k + 1] + 1) * spacing[k] for k in range(3)]
    else:
        stored = (dataset.GetXCoordinates(), dataset.GetYCoordinates(), dataset.GetZCoordinates())
        ticks = [to_numpy(array)[:, 0].astype(float) for array in stored]
    if centres:
        ticks = [(tick[1:] + tick[:-1]) / 2 if len(tick) > 1 else tick for tick in ticks]
    steps = np.unravel_index(as_ids(index), [len(tick) for tick in ticks], order="F")
    points = np.column_stack([tick[step] for tick, step in zip(ticks, steps)])
    if dataset.IsA("vtkImageData"):
        return points @ np.reshape(dataset.GetDirectionMatrix().GetData(), (3, 3)).T + dataset.GetOrigin()
    return points


def cells_of(dataset: vtkDataSet) -> Cells:
    if not dataset.GetNumberOfCells():
        return Cells.none()
    if dataset.IsA("vtkUnstructuredGrid"):
        return Cells(_types_of(dataset), *unpack(dataset.GetCells()))
    if dataset.IsA("vtkPolyData"):
        return _poly_cells(dataset)
    if dataset.IsA("vtkExplicitStructuredGrid"):
        types = np.full(dataset.GetNumberOfCells(), CellType.HEXAHEDRON, dtype=np.uint8)
        return Cells(types, *unpack(dataset.GetCells()))
    if is_lattice(dataset) or dataset.IsA("vtkStructuredGrid"):
        extent = dataset.GetExtent()
        return lattice_cells([extent[2 * k + 1] - extent[2 * k] + 1 for k in range(3)])
    raise FrameError(f"The cells of a {dataset.GetClassName()} are not supported. Make it an unstructured grid.")


def _types_of(grid: vtkUnstructuredGrid) -> Array:
    # Each spelling is deprecated where the other is meant, and warns.
    is_new = (vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion()) >= (9, 6)
    types = grid.GetCellTypes() if is_new else grid.GetCellTypesArray()
    return to_numpy(types)[:, 0]


def unpack(cells: vtkCellArray) -> tuple[Array, Array]:
    """The offsets and the connectivity."""
    return to_numpy(cells.GetOffsetsArray())[:, 0], to_numpy(cells.GetConnectivityArray())[:, 0]


def pack(offsets: Array, connectivity: Array) -> vtkCellArray:
    cells = vtkCellArray()
    cells.SetData(to_vtk_ids(offsets), to_vtk_ids(connectivity))
    return cells


def _poly_cells(dataset: vtkDataSet) -> Cells:
    families: tuple[tuple[vtkCellArray, int, dict[int, int]], ...] = (
        (dataset.GetVerts(), CellType.POLY_VERTEX, {1: CellType.VERTEX}),
        (dataset.GetLines(), CellType.POLY_LINE, {2: CellType.LINE}),
        (dataset.GetPolys(), CellType.POLYGON, {3: CellType.TRIANGLE, 4: CellType.QUAD}),
        (dataset.GetStrips(), CellType.TRIANGLE_STRIP, {}),
    )
    pieces = []
    for array, general, by_size in families:
        if array.GetNumberOfCells():
            offsets, connectivity = unpack(array)
            type_of_size = np.array([by_size.get(size, general) for size in range(6)], dtype=np.uint8)
            pieces.append(Cells(type_of_size.take(np.diff(offsets), mode="clip"), offsets, connectivity))
    if len(pieces) == 1:
        return pieces[0]
    return Cells(
        np.concatenate([piece.types for piece in pieces]),
        np.concatenate([[0], *(piece.sizes for piece in pieces)]).cumsum(),
        np.concatenate([piece.connectivity for piece in pieces]),
    )


def lattice_cells(shape: list[int]) -> Cells:
    """The cells of a structured grid with these numbers of points."""
    strides = [stride for stride, size in zip((1, shape[0], shape[0] * shape[1]), shape) if size > 1]
    numbers = np.arange(np.prod(shape)).reshape(shape[::-1])
    first = numbers[tuple(slice(0, max(size - 1, 1)) for size in shape[::-1])].reshape(-1, 1)
    i, j, k = [*strides, 0, 0, 0][:3]
    corners = np.array([0, i, i + j, j, k, k + i, k + i + j, k + j])[: 2 ** len(strides)]
    cell_type = (CellType.VERTEX, CellType.LINE, CellType.QUAD, CellType.HEXAHEDRON)[len(strides)]
    return Cells.of_type(cell_type, first + corners)


def make_points(points: Array) -> vtkPoints:
    made = vtkPoints()
    made.SetData(to_vtk(points, "Points"))
    return made


def make_grid(points: Array, cells: Cells) -> vtkUnstructuredGrid:
    """A grid that shares the arrays it is given. Polyhedra need their faces set afterwards."""
    grid = vtkUnstructuredGrid()
    grid.SetPoints(make_points(points))
    grid.SetCells(to_vtk(cells.types.astype(np.uint8, copy=False)), pack(cells.offsets, cells.connectivity))
    return grid


@cache
def wedge_base_faces_top() -> bool:
    """Whether a wedge has a positive volume when the normal of its nodes 0, 1, 2 points to 3, 4, 5.

    VTK 9.7 says so and VTK 9.2 says the opposite, so the running VTK is asked.
    """
    corners = np.array([[0.0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1]])
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(make_grid(corners, Cells.of_type(CellType.WEDGE, [range(6)])))
    sizes.Update()
    return bool(sizes.GetOutput().GetCellData().GetArray("Volume").GetValue(0) > 0)
