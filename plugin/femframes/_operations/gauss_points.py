"""Gauss-point fields as a cloud of points, which can be seen."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkDataSetAttributes

from femframes_core import Cells, CellType, Global
from femframes_core._blocks import Array, ranges
from femframes_core._quadrature import Quadrature

from .._data.arrays import OWN_PREFIX, component_names, rows_of, to_numpy, to_vtk
from .._data.block import CELLS, POINTS, Block
from .._data.fields import StoredField
from .._data.geometry import make_grid
from .._data.records import Records, read_records, write_records
from .element_values import Names, filled, pass_field_data, plain_arrays, put_on_points, quadrature_of, shown


def gauss_points(mesh: Any, arrays: Names = None) -> Any:
    """One vertex for each Gauss point, with the Gauss-point fields as point data.

    ``gauss_point`` numbers the points of a cell, and ``gauss_level`` the levels through a shell that share
    one. Point fields in global axes are interpolated, so that the cloud can be warped.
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
    pass_field_data(block, grid)
    records = _pass_arrays(block, grid, owners, interpolated)
    numbers = np.concatenate([_point_and_level(rows, some) for rows, some in zip(places, used)])
    for name, column in zip(("gauss_point", "gauss_level"), numbers.T):
        POINTS.add(grid, to_vtk(column, name))

    starts = np.cumsum([0, *map(len, used)])
    for group, some, start in zip(groups, used, starts):
        for field in group:
            put_on_points(grid, records, field, partial(_placed, some, start, len(owners)), cells_go=True)
    write_records(grid, records)
    return grid


def _pass_arrays(block: Block, grid: vtkDataSet, owners: Array, interpolated: Callable[[Array], Array]) -> Records:
    """Give the cloud the labels of its cells, and the point fields that do not depend on a local frame."""
    old_records, records = read_records(block.dataset), {}
    for name, array in plain_arrays(block, POINTS):
        record, values = old_records.get(("point", name)), to_numpy(array)
        is_local = name.startswith(OWN_PREFIX) or (record is not None and record.frame not in (None, Global()))
        if values.dtype.kind == "f" and not is_local:
            POINTS.add(grid, to_vtk(interpolated(values).astype(values.dtype), name, component_names(array)))
            records.update({("point", name): record} if record else {})
    CELLS.add(grid, to_vtk(owners, "vtkOriginalCellIds"))
    for _, array in plain_arrays(block, CELLS):
        if to_numpy(array).dtype.kind != "f" and array is not block.dataset.GetCellData().GetGlobalIds():
            CELLS.add(grid, rows_of(array, owners))
    if block.ghost_cells is not None:  # a ghost cell's Gauss points are another process's too
        POINTS.add(grid, to_vtk(block.ghost_cells[owners].astype(np.uint8), vtkDataSetAttributes.GhostArrayName()))
    return records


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
        same = (np.abs(rule.shape[:, None] - rule.shape).max(axis=2) < 1e-12).astype(int)
        table = np.column_stack([np.unique(same.argmax(axis=1), return_inverse=True)[1], np.tril(same, -1).sum(axis=1)])
        chosen = rows.cells.types[owners] == cell_type
        numbers[chosen] = table[(some - rows.starts[owners])[chosen]]
    return numbers
