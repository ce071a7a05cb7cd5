"""Gauss-point fields as a cloud of points, which can be seen."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkDataSetAttributes

from femframes_core import Cells, CellType, Global
from femframes_core._arrays import Array, ranges
from femframes_core._fields import Names
from femframes_core._mesh import Quadrature

from ..._data import CELLS, POINTS, Block, make_grid, rows_of, to_numpy, to_vtk, with_values
from ..._fields import Output, StoredField, fields_of
from .element_values import filled, put_on_points, quadrature_of, shown, with_field_data


def gauss_points(mesh: vtkDataObject, arrays: Names | None = None) -> vtkDataObject:
    """One vertex for each Gauss point, with the Gauss-point fields as point data.

    ``gauss_point`` numbers the points of a cell, and ``gauss_level`` the levels through a shell that share
    one. Point fields in global axes are interpolated, so that the cloud can be warped.

    >>> gauss_points(ff.read(sample), "SIEF_ELGA")["gauss_point"][:4].tolist()
    [0, 1, 2, 3]
    """
    return shown(mesh, arrays, "Gauss-point", _cloud)


def _by_gauss_points(fields: list[StoredField]) -> list[list[StoredField]]:
    groups: list[list[StoredField]] = []
    for field in fields:
        alike = next((group for group in groups if group[0].samples().matches(field.samples())), None)
        if alike is None:
            groups.append(alike := [])
        alike.append(field)
    return groups


def _cloud(block: Block, fields: list[StoredField]) -> vtkDataSet:
    """Fields with the same Gauss points share their vertices, and the others are NaN there."""
    groups = _by_gauss_points(fields)
    places = [quadrature_of(group[0]) for group in groups]
    chosen = [np.flatnonzero(filled(group) & (rows.counts > 0)) for group, rows in zip(groups, places)]
    used = [ranges(rows.starts[ids], rows.counts[ids]) for rows, ids in zip(places, chosen)]
    owners = np.concatenate([rows.cell_of_row[some] for rows, some in zip(places, used)])

    def interpolated(values: Array) -> Array:
        return np.concatenate([rows.interpolate(values, some) for rows, some in zip(places, used)])

    grid = make_grid(interpolated(block.points), Cells.of_type(CellType.VERTEX, np.arange(len(owners))[:, None]))
    output = with_field_data(grid, block)
    _pass_arrays(block, output, owners, interpolated)
    numbers = np.concatenate([_point_and_level(rows, some) for rows, some in zip(places, used)])
    for name, column in zip(("gauss_point", "gauss_level"), numbers.T):
        POINTS.add(grid, to_vtk(column, name))

    starts = np.cumsum([0, *map(len, used)])
    for group, some, start in zip(groups, used, starts):
        for field in group:
            put_on_points(output, field, partial(_placed, some, start, len(owners)))
    return output.finished()


def _pass_arrays(block: Block, output: Output, owners: Array, interpolated: Callable[[Array], Array]) -> None:
    """Give the cloud the labels of its cells, and the point fields that do not depend on a local frame."""
    grid = output.dataset
    for field in fields_of(block):
        if field.support == POINTS and field.is_float and field.meaning.frame in (None, Global()):
            for array in map(field.vtk_array, field.arrays):
                values = to_numpy(array)
                output.add(POINTS, with_values(array, interpolated(values).astype(values.dtype)), field.record)
    CELLS.add(grid, to_vtk(owners, "vtkOriginalCellIds"))
    for array in block.labels(CELLS):
        CELLS.add(grid, rows_of(array, owners))
    if block.ghost_cells is not None:  # a ghost cell's Gauss points are another process's too
        POINTS.add(grid, to_vtk(block.ghost_cells[owners].astype(np.uint8), vtkDataSetAttributes.GhostArrayName()))


def _placed(rows: Array, start: int, count: int, values: Array) -> Array:
    """Some rows of a field, at the vertices from ``start`` on, of ``count``."""
    if len(rows) == count:
        return values[rows]
    result = np.full((count, values.shape[1]), np.nan, dtype=np.result_type(values, np.float32))
    result[start : start + len(rows)] = values[rows]
    return result


def _point_and_level(rows: Quadrature, some: Array) -> Array:
    owners = rows.cell_of_row[some]
    numbers = np.zeros((len(some), 2), dtype=np.int32)
    for cell_type, rule in (rows.rules or {}).items():
        same = rule.coincident
        table = np.column_stack([np.unique(same.argmax(axis=1), return_inverse=True)[1], np.tril(same, -1).sum(axis=1)])
        chosen = rows.cells.types[owners] == cell_type
        numbers[chosen] = table[(some - rows.starts[owners])[chosen]]
    return numbers
