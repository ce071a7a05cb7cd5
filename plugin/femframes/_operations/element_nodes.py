"""Element-node fields as point data, which can be seen."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Cells, CellType, FrameError
from femframes_core._blocks import Array, ranges

from .._data.arrays import rows_of, to_vtk
from .._data.block import CELLS, POINTS, Block
from .._data.fields import StoredField
from .._data.geometry import make_grid
from .._data.records import read_records, write_records
from .._data.rewriting import remove_field
from .._data.tree import shallow_copy
from .element_values import Names, filled, pass_field_data, plain_arrays, put_on_points, quadrature_of, shown


def element_nodes(mesh: Any, arrays: Names = None, *, average: bool = False) -> Any:
    """A grid in which each cell has its own points, with the element-node fields as point data.

    Cells that have none of the fields are left out. ``average`` keeps the mesh whole instead, and gives each
    point the mean of its cells' values.
    """
    return shown(mesh, arrays, "element-node", _averaged if average else _exploded, in_place=average)


def _exploded(block: Block, fields: list[StoredField]) -> vtkDataSet:
    ids = np.flatnonzero(filled(fields))
    nodes, sizes = block.cells.nodes(ids)
    if (block.cells.types[ids] == CellType.POLYHEDRON).any():
        raise FrameError("Element-node fields on polyhedra cannot be split up. Average them (average=True).")
    grid = make_grid(
        block.points[nodes], Cells(block.cells.types[ids], np.append(0, np.cumsum(sizes)), np.arange(len(nodes)))
    )
    pass_field_data(block, grid)
    for support, origins, label in ((POINTS, nodes, "vtkOriginalPointIds"), (CELLS, ids, "vtkOriginalCellIds")):
        support.add(grid, to_vtk(origins.astype(np.int64), label))
        for _, array in plain_arrays(block, support):
            support.add(grid, rows_of(array, origins))
    records = read_records(block.dataset)
    for field in fields:
        rows = ranges(quadrature_of(field).starts[ids], sizes)
        put_on_points(grid, records, field, partial(np.take, indices=rows, axis=0))
    write_records(grid, {key: record for key, record in records.items() if key[0] != "quadrature"})
    return grid


def _averaged(block: Block, fields: list[StoredField]) -> vtkDataSet:
    block.context.need_neighbours("Averaging at the nodes")
    dataset, records = shallow_copy(block.dataset), read_records(block.dataset)
    for field in fields:
        put_on_points(dataset, records, field, partial(_nodal_means, block, quadrature_of(field).used_rows))
        remove_field(field, dataset)
    write_records(dataset, records)
    return dataset


def _nodal_means(block: Block, rows: Array, values: Array) -> Array:
    """``rows`` has the row of each entry of the connectivity. Cells that have no value do not count."""
    means = np.empty((block.point_count, values.shape[1]), dtype=np.result_type(values, np.float32))
    for column, numbers in enumerate(values[rows].T):
        known = ~np.isnan(numbers)
        nodes = block.cells.connectivity[known]
        counts = np.bincount(nodes, minlength=block.point_count)
        means[:, column] = np.bincount(nodes, numbers[known], block.point_count) / np.where(counts, counts, np.nan)
    return means
