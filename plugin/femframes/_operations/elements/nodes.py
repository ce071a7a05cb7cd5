"""Element-node fields as point data, which can be seen."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core import CellType, FrameError
from femframes_core._arrays import Array, nodal_means, ranges
from femframes_core._arrays import rows as rows_at
from femframes_core._faults import Message, Name, Remedy
from femframes_core._fields import Names
from femframes_core._frames import BLENDED, WHOLE_WIDTH, KeptAxes, all_axes
from femframes_core._mesh import Samples, end_nodes, is_line, tangents_of
from femframes_core._turning import NodalAxes

from ..._data import CELLS, POINTS, Block, grid_of, rows_of, to_vtk
from ..._fields import Output, StoredField, frame_of_field, read_records
from .showing import filled, put_on_points, quadrature_of, shown, with_field_data

_DIFFER = (
    "The cells around {which} have different frames, so the means there are in the axes of the first of them. "
    "To see each cell's own components, do not average."
)
_FOLDS = (
    "{field} lives in the plane of each face, and the faces around {which} meet at a fold, so the mean there is NaN. "
    "To see each cell's own components, do not average."
)
_CORNERS = Message(
    "The lines around {which} point different ways, so the means of {field} there mix their axes.",
    Remedy.naming(
        "Record its frame first, with {}, or do not average.",
        Name(
            "change_frame(..., source=Beam())",
            "Change Frame, with Source Frame at Beam",
            "`femframes change-frame --source beam`",
        ),
    ),
)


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
    is_whole = len(ids) == block.cell_count
    nodes, sizes = block.cells.nodes(slice(0, len(ids)) if is_whole else ids)
    if (block.cells.types[ids] == CellType.POLYHEDRON).any():
        raise FrameError(
            "Element-node fields on polyhedra cannot be split up.",
            Remedy("Average them (average=True).", panel="Tick Average.", shell="Average them."),
        )
    output = with_field_data(grid_of(block, ids, nodes, np.arange(len(nodes))), block)
    for support, origins, label in ((POINTS, nodes, "vtkOriginalPointIds"), (CELLS, ids, "vtkOriginalCellIds")):
        output.add(support, to_vtk(origins.astype(np.int64, copy=False), label))
        for _, _, array in block.arrays(support):
            output.add(support, rows_of(array, origins))
    output.records = {key: record for key, record in read_records(block.dataset).items() if key[0] != "quadrature"}
    for field in fields:
        own = quadrature_of(field)
        put_on_points(
            output, field, partial(rows_at, index=own.in_order if is_whole else ranges(own.starts[ids], sizes))
        )
    return output.finished()


def _averaged(block: Block, fields: list[StoredField]) -> vtkDataSet:
    block.context.need_neighbours("Averaging at the nodes")
    output = Output.copy_of(block)
    for field in fields:
        _put_means(output, field)
        output.remove(field.support, field.arrays)
    return output.finished()


def _put_means(output: Output, field: StoredField) -> None:
    """Components in the cells' own axes are first turned to axes that the node's cells share."""
    block, rows, frame = field.block, quadrature_of(field).in_order, field.meaning.frame
    nodes, points = block.cells.connectivity, Samples(block, "point")
    table = frame.table(field.samples()) if isinstance(frame, KeptAxes) else None
    if (
        not isinstance(frame, KeptAxes)
        or not field.is_directional
        or (table is not None and table.shape[1] < WHOLE_WIDTH)
    ):
        if field.is_directional and field.meaning.known_frame is None:
            points.report(_CORNERS.filled(field=repr(field.name)), _corners(field))
        put_on_points(output, field, lambda values: nodal_means(nodes, values[rows], block.point_count))
        return
    axes = all_axes(frame_of_field(field), field.samples())[rows]
    axes[np.isnan(field.halves()[0][rows]).all(axis=1)] = np.nan
    shared = NodalAxes(nodes, axes, np.repeat(block.cells.dimensions == 2, block.cells.sizes), block.point_count)

    def means(values: Array) -> Array:
        found, folds = shared.means(values[rows], field.layout)
        points.report(_FOLDS.replace("{field}", repr(field.name)), folds)
        points.report(_DIFFER, np.setdiff1d(np.flatnonzero(shared.differ), folds))
        return found

    put_on_points(output, field, means, output.keep(points, POINTS, replace(frame, original=None), shared.axes))


def _corners(field: StoredField) -> Array:
    """The nodes at which lines that have values meet at an angle."""
    block = field.block
    lines = np.flatnonzero(is_line(block.cells, slice(0, block.cell_count)) & filled([field]))
    if not len(lines):
        return lines
    tangents = np.repeat(tangents_of(block, lines)[0].T, 2, axis=0)
    means = nodal_means(end_nodes(block.cells, lines).ravel(), tangents, block.point_count)
    return np.flatnonzero((means**2).sum(axis=1) < 1 - BLENDED)
