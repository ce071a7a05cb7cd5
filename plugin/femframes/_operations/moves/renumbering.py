"""The dataset of a moved mesh: new points, and cells renumbered where the move requires it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkStructuredGrid, vtkUnstructuredGrid

from femframes_core import Cells
from femframes_core._arrays import Array, ranges
from femframes_core._faults import Unsuitable
from femframes_core._mesh import DEGREES, GENERAL_TYPES, GaussRule, Renumbered, has_upright_cells, moved_cells

from ..._data import (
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
    if dataset.IsA("vtkUnstructuredGrid") and (mirrored or (turned and has_upright_cells(block.cells))):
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
    return moved_cells(block.cells, mirrored, None if degrees is None else to_numpy(degrees))


def _renumbered(block: Block, points: Array, mirrored: bool) -> vtkDataSet:
    found, faces = general_cells(block, mirrored), read_faces(block.dataset, block.cells)
    dataset = grid_with_faces(points, found.cells, faces and (faces.reversed() if mirrored else faces))
    _pass_arrays(block.dataset, dataset)
    _follow_nodes(block, dataset, *found)
    return dataset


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
                GENERAL_TYPES.get(kind, kind): GaussRule(rule.shape[:, orders.get(kind, slice(None))], rule.weights)
                for kind, rule in old.rules.items()
            }
            add_offsets(dataset, support.offsets, replace(old, cells=cells, rules=rules))
        support.add(dataset, with_values(array, values))
