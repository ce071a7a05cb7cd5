"""Gauss-point fields as a cloud of points, which can be seen."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkDataSetAttributes

from femframes_core import Cells, CellType
from femframes_core._arrays import Array, Index, length
from femframes_core._fields import Cause, Loss, Names
from femframes_core._frames import is_local
from femframes_core._mesh import Level, Quadrature, stacked

from ..._data import (
    CELLS,
    POINTS,
    Block,
    make_grid,
    rows_of,
    stacks_in,
    to_numpy,
    to_vtk,
    with_values,
)
from ..._fields import Output, StoredField, add_peaks, fields_of, seems_shell_stress
from .levels import at_level
from .showing import put_on_points, quadrature_of, rows_with_values, shown, with_field_data

_LABELS = ("gauss_point", "gauss_level", "gauss_layer", "gauss_sector")


def gauss_points(
    mesh: vtkDataObject,
    arrays: Names | None = None,
    *,
    level: str | int | None = None,
    layer: int | None = None,
    by: str | None = None,
    peak: bool = False,
) -> vtkDataObject:
    """One vertex for each sample of the Gauss-point fields, which become point data.

    ``gauss_point`` numbers the points of a cell. In shells, pipes and multifibre beams, ``gauss_level``,
    ``gauss_layer`` and ``gauss_sector`` number the samples that share one. Point fields in global axes are
    interpolated, so that the cloud can be warped.

    ``level`` keeps one of those: ``"top"``, ``"middle"``, ``"bottom"``, a number from 0, or ``"worst"``. ``layer``,
    from 1, narrows that to one layer. The worst has the largest size of the component ``by``; by default, of the von
    Mises value or else of the first component.
    ``peak`` keeps the mesh instead, and adds the cell array ``name_peak``: each component's largest value in the cell.

    >>> gauss_points(ff.read(sample), "SIEF_ELGA")["gauss_point"][:4].tolist()
    [0, 1, 2, 3]
    """
    mesh = at_level(mesh, Level.of(level, layer, by), arrays)
    return shown(mesh, arrays, "Gauss-point", _peaks if peak else _cloud, in_place=peak)


def _by_gauss_points(fields: list[StoredField]) -> list[list[StoredField]]:
    groups: list[list[StoredField]] = []
    for field in fields:
        alike = next((group for group in groups if group[0].samples().matches(field.samples())), None)
        if alike is None:
            groups.append(alike := [])
        alike.append(field)
    return groups


def _shown_rows(fields: list[StoredField]) -> Index:
    """A slice where all are shown, so that the cloud shares the values."""
    rows, has_values = quadrature_of(fields[0]), rows_with_values(fields)
    if not rows.is_packed:
        return rows.used_rows[has_values[rows.used_rows]]
    return rows.in_order if has_values.all() else np.flatnonzero(has_values)


def _cloud(block: Block, fields: list[StoredField]) -> vtkDataSet:
    """Fields with the same Gauss points share their vertices, and the others are NaN there."""
    groups = _by_gauss_points(fields)
    places = [(quadrature_of(group[0]), _shown_rows(group)) for group in groups]

    def gathered(at_rows: Callable[[Quadrature, Index], Array]) -> Array:
        parts = [at_rows(rows, some) for rows, some in places]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    # Decided by what all processes share, so that they make the same arrays.
    deep = {key for rows, _ in places for key, rule in (rows.rules or {}).items() if stacked(rule).shape[1] > 1}
    names = _LABELS[: 4 if deep & {CellType.LINE3, CellType.LINE4} else 2 + bool(deep)]
    labels = [gathered(partial(_labels, block, column)) for column in range(len(names))]
    owners, numbers = gathered(lambda rows, some: rows.cell_of_row[some]), np.arange(len(labels[0]) + 1)
    vertices = Cells(np.full(len(owners), CellType.VERTEX, dtype=np.uint8), numbers, numbers[:-1].copy())
    output = with_field_data(make_grid(gathered(block.positions_inside), vertices), block)
    _pass_arrays(
        block, output, owners, lambda values: gathered(lambda rows, some: rows.interpolate(values, some, values.dtype))
    )
    for name, column in zip(names, labels):
        POINTS.add(output.dataset, to_vtk(column, name))

    starts = np.cumsum([0, *(length(some) for _, some in places)])
    for group, (_, some), start in zip(groups, places, starts):
        for field in group:
            # Vertices no longer give away that it is in the axes of lines or shells.
            if field.meaning.lost == Loss(Cause.ON_LINES) or seems_shell_stress(field):
                field = replace(field, meaning=field.meaning.with_loss(Loss(Cause.LEFT_ITS_CELLS)))
            put_on_points(output, field, partial(_placed, some, start, len(owners)))
    return output.finished()


def _pass_arrays(block: Block, output: Output, owners: Array, interpolated: Callable[[Array], Array]) -> None:
    """Give the cloud the labels of its cells, and the point fields that do not depend on a local frame."""
    grid = output.dataset
    for field in fields_of(block):
        if field.support == POINTS and field.is_float and not is_local(field.meaning.frame):
            for array in map(field.vtk_array, field.arrays):
                output.add(POINTS, with_values(array, interpolated(to_numpy(array))), field.record)
    CELLS.add(grid, to_vtk(owners, "vtkOriginalCellIds"))
    for array in block.labels(CELLS):
        CELLS.add(grid, rows_of(array, owners))
    if block.ghost_cells is not None:  # a ghost cell's Gauss points are another process's too
        POINTS.add(grid, to_vtk(block.ghost_cells[owners].astype(np.uint8), vtkDataSetAttributes.GhostArrayName()))


def _placed(rows: Index, start: int, count: int, values: Array) -> Array:
    """Some rows of a field, at the vertices from ``start`` on, of ``count``."""
    if length(rows) == count:
        return values[rows]
    result = np.full((count, values.shape[1]), np.nan, dtype=np.result_type(values, np.float32))
    result[start : start + length(rows)] = values[rows]
    return result


def _labels(block: Block, column: int, rows: Quadrature, some: Index) -> Array:
    """For some rows, the number of their Gauss point, level, layer or sector."""
    numbers = np.zeros(rows.row_count, dtype=np.int32)
    if column and all(stacked(rule).shape[1] == 1 for rule in (rows.rules or {}).values()):
        return numbers[some]
    for stacks in stacks_in(block.dataset, rows):
        points = np.arange(stacks.rows.shape[1])[:, None]
        numbers[stacks.rows] = stacks.section.labels()[:, column - 1] if column else points
    return numbers[some]


def _peaks(block: Block, fields: list[StoredField]) -> vtkDataSet:
    output = Output.copy_of(block)
    add_peaks(block, output.dataset, output.records, (name for field in fields for name in field.arrays))
    return output.finished()
