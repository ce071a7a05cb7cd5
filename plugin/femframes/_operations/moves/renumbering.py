"""The dataset of a moved mesh: new points, and cells renumbered where the move requires it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkStructuredGrid, vtkUnstructuredGrid

from femframes_core import Cells, CellType
from femframes_core._arrays import Array, ranges
from femframes_core._faults import Unsuitable
from femframes_core._mesh import DEGREES, Renumbered, Rule, mirror_order, renumbered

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


def general_cells(block: Block, mirrored: bool) -> Renumbered:
    """The block's cells, or those of its mirror image, with pixels and voxels as cells that may lie any way."""
    degrees = block.dataset.GetCellData().GetArray(DEGREES)
    variants = 0 if degrees is None else to_numpy(degrees)[:, :2].astype(np.int64) @ (1, 256)
    found = renumbered(block.cells, partial(_order, block, mirrored), variants)
    types = np.arange(256, dtype=np.uint8)
    types[list(GENERAL_CELLS)] = [general for general, _ in GENERAL_CELLS.values()]
    return found._replace(cells=replace(found.cells, types=types[block.cells.types]))


def _renumbered(block: Block, points: Array, mirrored: bool) -> vtkDataSet:
    found, faces = general_cells(block, mirrored), read_faces(block.dataset, block.cells)
    dataset = grid_with_faces(points, found.cells, faces and (faces.reversed() if mirrored else faces))
    _pass_arrays(block.dataset, dataset)
    _follow_nodes(block, dataset, *found)
    return dataset


def _order(block: Block, mirrored: bool, cell_type: int, size: int, example: int) -> Array | None:
    new_type, general = GENERAL_CELLS.get(cell_type, (cell_type, range(size)))
    if not mirrored:
        return np.array(general)
    order = _by_reference_cell(block, example) if new_type >= CellType.LAGRANGE_LINE else mirror_order(new_type, size)
    return None if order is None else np.array(general)[order]


def _by_reference_cell(block: Block, example: int) -> Array | None:
    """It is its own mirror image in one of three planes."""
    places = np.reshape(block.dataset.GetCell(example).GetParametricCoords(), (-1, 3))
    r, s, t = places.T
    for image in ((s, r, t), (1 - r, s, t), (r, 1 - s, t)):
        gaps = np.abs(np.transpose(image)[:, None] - places).max(axis=2)
        if gaps.min(axis=1).max() < 1e-5:
            return gaps.argmin(axis=1)
    return None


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
