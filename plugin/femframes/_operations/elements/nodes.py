"""Element-node fields as point data, which can be seen."""

from __future__ import annotations

from functools import partial

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core import CellType, FrameError
from femframes_core._arrays import Array, ranges
from femframes_core._fields import Names

from ..._data import CELLS, POINTS, Block, grid_of, rows_of, to_vtk
from ..._fields import Output, StoredField, read_records
from .element_values import filled, put_on_points, quadrature_of, shown, with_field_data


def element_nodes(mesh: vtkDataObject, arrays: Names | None = None, *, average: bool = False) -> vtkDataObject:
    """A grid in which each cell has its own points, with the element-node fields as point data.

    Cells that have none of the fields are left out. ``average`` keeps the mesh whole instead, and gives each
    point the mean of its cells' values.

    >>> element_nodes(ff.read(sample), "SIEF_ELNO").n_points  # four cells of four nodes
    16
    """
    return shown(mesh, arrays, "element-node", _averaged if average else _exploded, in_place=average)


def _exploded(block: Block, fields: list[StoredField]) -> vtkDataSet:
    ids = np.flatnonzero(filled(fields))
    nodes, sizes = block.cells.nodes(ids)
    if (block.cells.types[ids] == CellType.POLYHEDRON).any():
        raise FrameError("Element-node fields on polyhedra cannot be split up. Average them (average=True).")
    output = with_field_data(grid_of(block, ids, nodes, np.arange(len(nodes))), block)
    for support, origins, label in ((POINTS, nodes, "vtkOriginalPointIds"), (CELLS, ids, "vtkOriginalCellIds")):
        output.add(support, to_vtk(origins.astype(np.int64), label))
        for _, _, array in block.arrays(support):
            output.add(support, rows_of(array, origins))
    output.records = {key: record for key, record in read_records(block.dataset).items() if key[0] != "quadrature"}
    for field in fields:
        put_on_points(output, field, partial(np.take, indices=ranges(quadrature_of(field).starts[ids], sizes), axis=0))
    return output.finished()


def _averaged(block: Block, fields: list[StoredField]) -> vtkDataSet:
    block.context.need_neighbours("Averaging at the nodes")
    output = Output.copy_of(block)
    for field in fields:
        put_on_points(output, field, partial(_nodal_means, block, quadrature_of(field).used_rows))
        output.remove(field.support, field.arrays)
    return output.finished()


def _nodal_means(block: Block, rows: Array, values: Array) -> Array:
    """``rows`` has the row of each entry of the connectivity. Cells that have no value do not count."""
    means = np.empty((block.point_count, values.shape[1]), dtype=np.result_type(values, np.float32))
    for column, numbers in enumerate(values[rows].T):
        known = ~np.isnan(numbers)
        nodes = block.cells.connectivity[known]
        counts = np.bincount(nodes, minlength=block.point_count)
        means[:, column] = np.bincount(nodes, numbers[known], block.point_count) / np.where(counts, counts, np.nan)
    return means
