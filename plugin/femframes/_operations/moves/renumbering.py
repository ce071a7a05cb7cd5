"""The dataset of a moved mesh: new points, and cells renumbered where the move requires it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkStructuredGrid, vtkUnstructuredGrid

from femframes_core import Cells, CellType, FrameError
from femframes_core._arrays import Array, ranges
from femframes_core._faults import Unsuitable
from femframes_core._mesh import Rule

from ..._data import (
    GENERAL_CELLS,
    Block,
    add_offsets,
    grid_with_faces,
    is_lattice,
    make_points,
    pack,
    read_faces,
    shallow_copy,
    to_numpy,
    unpack,
    with_values,
)

_T = CellType
_MIRRORED: dict[int, list[int]] = {_T.QUAD: [0, 3, 2, 1], _T.HEXAHEDRON: [0, 3, 2, 1, 4, 7, 6, 5]}


def moved_type(dataset: vtkDataSet, mirrored: bool) -> vtkDataSet:
    """An empty dataset of the type that can hold this one once it is moved."""
    structured = is_lattice(dataset) or dataset.IsA("vtkStructuredGrid")
    if mirrored and (structured or dataset.IsA("vtkExplicitStructuredGrid")):
        return vtkUnstructuredGrid()  # the order of a structured cell's nodes is fixed
    return vtkStructuredGrid() if structured else dataset.NewInstance()


def moved_dataset(block: Block, points: Array, turned: bool, mirrored: bool) -> vtkDataSet:
    """The block on new points, with its arrays. Under a mirror, volumes stay positive and normals outward."""
    source, dataset = block.dataset, moved_type(block.dataset, mirrored)
    if dataset.IsA("vtkUnstructuredGrid") and (
        mirrored or (turned and np.isin(block.cells.types, [*GENERAL_CELLS]).any())
    ):
        return _renumbered(block, points, mirrored)
    if is_lattice(source):
        dataset.SetExtent(source.GetExtent())
        _pass_arrays(source, dataset)
    else:
        dataset = shallow_copy(source)
    dataset.SetPoints(make_points(points))
    if mirrored and dataset.IsA("vtkPolyData"):
        _reverse_polygons(dataset)
    return dataset


def _pass_arrays(source: vtkDataSet, dataset: vtkDataSet) -> None:
    dataset.GetPointData().ShallowCopy(source.GetPointData())
    dataset.GetCellData().ShallowCopy(source.GetCellData())
    dataset.GetFieldData().ShallowCopy(source.GetFieldData())


def _reverse_polygons(dataset: vtkDataSet) -> None:
    dataset.DeleteCells()
    if dataset.GetNumberOfPolys():
        offsets, nodes = unpack(dataset.GetPolys())
        starts, sizes = (np.repeat(offsets[:-1], np.diff(offsets)), np.repeat(np.diff(offsets), np.diff(offsets)))
        dataset.SetPolys(pack(offsets, nodes[starts + (starts - np.arange(len(nodes))) % sizes]))
    if dataset.GetNumberOfStrips():  # repeating the first node turns every triangle of a strip over
        offsets, nodes = unpack(dataset.GetStrips())
        dataset.SetStrips(pack(offsets + np.arange(len(offsets)), np.insert(nodes, offsets[:-1], nodes[offsets[:-1]])))


def _renumbered(block: Block, points: Array, mirrored: bool) -> vtkDataSet:
    cells = block.cells
    types, origins = cells.types.copy(), np.arange(len(cells.connectivity))
    orders: dict[int, Array] = {}
    codes = cells.sizes.astype(np.int64) * 256 + cells.types
    for code in np.unique(codes[cells.dimensions > 1]).tolist():
        size, cell_type = divmod(code, 256)
        ids = np.flatnonzero(codes == code)
        new_type, general = GENERAL_CELLS.get(cell_type, (cell_type, range(size)))
        order = np.array(general)[_mirror_order(block, new_type, size, int(ids[0])) if mirrored else slice(None)]
        types[ids], orders[cell_type] = new_type, order
        origins[cells.offsets[ids][:, None] + np.arange(size)] = cells.offsets[ids][:, None] + order
    new_cells = Cells(types, cells.offsets, cells.connectivity[origins])
    faces = read_faces(block.dataset, cells)
    dataset = grid_with_faces(points, new_cells, faces and (faces.reversed() if mirrored else faces))
    _pass_arrays(block.dataset, dataset)
    _follow_nodes(block, dataset, new_cells, origins, orders)
    return dataset


def _mirror_order(block: Block, cell_type: int, size: int, example: int) -> Array:
    """Which old node each node of a mirrored cell is."""
    numbers = np.arange(size)
    if cell_type in _MIRRORED or cell_type == _T.POLYHEDRON:
        return np.array(_MIRRORED.get(cell_type, range(size)))
    if cell_type == _T.POLYGON:
        return -numbers % size
    if cell_type == _T.QUADRATIC_POLYGON:
        return np.append(-numbers[: size // 2] % (size // 2), numbers[: size // 2 - 1 : -1])
    if cell_type == _T.TRIANGLE_STRIP and size % 2:
        return numbers[::-1]
    if cell_type != _T.TRIANGLE_STRIP and not block.dataset.GetCellData().HasArray("HigherOrderDegrees"):
        # The reference cell is its own mirror image in one of these planes.
        places = np.reshape(block.dataset.GetCell(example).GetParametricCoords(), (-1, 3))
        r, s, t = places.T
        for image in ((s, r, t), (1 - r, s, t), (r, 1 - s, t)):
            gaps = np.abs(np.transpose(image)[:, None] - places).max(axis=2)
            if gaps.min(axis=1).max() < 1e-5:
                return gaps.argmin(axis=1)
    raise FrameError(f"Cell {example}, of VTK type {cell_type}, cannot be mirrored. Triangulate the mesh first.")


def _follow_nodes(block: Block, dataset: vtkDataSet, cells: Cells, origins: Array, orders: dict[int, Array]) -> None:
    """Keep element-node values at their nodes, and Gauss-point values at their points."""
    for support, _, array in block.arrays():
        try:
            old = block.samples(support, array).quadrature
        except Unsuitable:
            continue  # it was already adrift from its cells, and will be refused when used
        if old is None:
            continue
        values = to_numpy(array)
        if old.rules is None:
            moved = values.copy()
            moved[old.used_rows] = values[ranges(old.starts, old.counts) + origins - np.arange(len(origins))]
            values = moved
        else:
            rules = {
                GENERAL_CELLS.get(kind, (kind,))[0]: Rule(rule.shape[:, orders.get(kind, slice(None))], rule.weights)
                for kind, rule in old.rules.items()
            }
            add_offsets(dataset, support.offsets, replace(old, cells=cells, rules=rules))
        support.add(dataset, with_values(array, values))
