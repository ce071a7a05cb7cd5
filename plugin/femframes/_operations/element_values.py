"""Element-node and Gauss-point fields as point data, which can be seen."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkUnstructuredGrid

from femframes_core import Cells, CellType, FrameError, Global
from femframes_core._blocks import Array, ranges
from femframes_core._frames.base import all_axes
from femframes_core._frames.curvilinear import AxisFrame
from femframes_core._frames.kept import KeptAxes
from femframes_core._frames.on_axis import Pins
from femframes_core._quadrature import Quadrature

from .._data import quadrature
from .._data.arrays import OWN_PREFIX, component_names, rows_of, to_numpy, to_vtk
from .._data.block import CELLS, POINTS, Block, Support, supported_arrays
from .._data.catalog import as_requests, find_fields, matching
from .._data.fields import StoredField
from .._data.geometry import make_grid
from .._data.model import Model
from .._data.records import RECORD, Record, Records, keep_axes, read_records, write_records
from .._data.sources import recorded_frame
from .._data.tree import shallow_copy

Names = Any  # a name, a list of names, or None for all


def element_nodes(mesh: Any, arrays: Names = None, *, average: bool = False) -> Any:
    """A grid in which each cell has its own points, with the element-node fields as point data.

    Cells that have none of the fields are left out. ``average`` keeps the mesh whole instead, and gives each
    point the mean of its cells' values.
    """
    return _shown(mesh, arrays, "element-node", _averaged if average else _exploded)


def gauss_points(mesh: Any, arrays: Names = None) -> Any:
    """One vertex for each Gauss point, with the Gauss-point fields as point data.

    ``gauss_point`` numbers the points of a cell, and ``gauss_level`` the levels through a shell that share
    one. Point fields in global axes are interpolated, so that the cloud can be warped.
    """
    return _shown(mesh, arrays, "Gauss-point", _cloud)


def _shown(mesh: Any, arrays: Names, title: str, show: Callable[[Block, list[StoredField]], vtkDataSet]) -> Any:
    model = Model(mesh)
    names = None if arrays is None else [request.name for request in as_requests(arrays)]
    catalogs = find_fields(model, names or [])

    def shown(block: Block) -> vtkDataSet | None:
        fields = [field for field in catalogs[block] if field.support.title == title]
        for name in names or []:
            complaint = f"{name!r} is no {title} field. Use one that describe lists as such."
            model.findings.demand(complaint, bool(matching(fields, name)))
        if names is not None:
            fields = list(dict.fromkeys(field for name in names for field in matching(fields, name)))
        model.findings.demand(f"The mesh has no {title} fields. See describe(mesh) for what it has.", bool(fields))
        return show(block, fields) if fields else None

    return model.output(model.each(shown), shallow_copy if show is _averaged else lambda _: vtkUnstructuredGrid())


def _put_on_points(
    dataset: vtkDataSet,
    records: Records,
    field: StoredField,
    rearranged: Callable[[Array], Array],
    cells_go: bool = False,
) -> None:
    """Add a field as point data, with its record. With ``cells_go``, element frames must be kept as axes."""
    record, frame = field.record, recorded_frame(field)
    if record and frame and (isinstance(frame, KeptAxes) or frame._per_cell or isinstance(frame, AxisFrame)):
        record = _with_axes_at_points(dataset, field, record, rearranged, cells_go)
    for name in field.arrays:
        array = field.vtk_array(name)
        # A point field of the same name, which MED allows, keeps it.
        result = name + "_element" * bool(field.block.dataset.GetPointData().HasArray(name))
        POINTS.add(dataset, to_vtk(rearranged(to_numpy(array)), result, component_names(array)))
        records.pop(("quadrature", name), None)
        if record is not None:
            records["point", result] = record


def _with_axes_at_points(
    dataset: vtkDataSet,
    field: StoredField,
    record: Record,
    rearranged: Callable[[Array], Array],
    cells_go: bool,
) -> Record:
    frame, samples = record.frame, field.samples()
    assert frame is not None
    if frame._per_cell and not cells_go:
        return record
    matrices = all_axes(frame._bind(samples), len(samples))
    if isinstance(frame, AxisFrame) and (pins := Pins.merged(frame._pins_given(samples))) is not None:
        return replace(record, frame=frame._with(_pins=pins))
    return replace(record, frame=keep_axes(dataset, POINTS, frame, rearranged(matrices.reshape(9, -1).T), field.name))


def _quadrature_of(field: StoredField) -> Quadrature:
    rows = field.samples().quadrature
    assert rows is not None
    return rows


def _filled(fields: Sequence[StoredField]) -> Array:
    """A mask of the cells on which some of the fields have values."""
    filled = np.zeros(fields[0].block.cell_count, dtype=bool)
    for field in fields:
        rows = _quadrature_of(field)
        owners = rows.cell_of_row[~np.isnan(field.halves()[0]).all(axis=1)]
        filled[owners[owners >= 0]] = True
    return filled


def _plain_arrays(block: Block, support: Support) -> list[tuple[str, vtkDataArray]]:
    """The arrays of a support, less those that only tie rows to cells."""
    ties = {own.offsets for own, _, _ in supported_arrays(block.dataset)} | {
        quadrature.POINT_TAGS,
        quadrature.CELL_TAGS,
    }
    return [
        (name, array) for own, name, array in supported_arrays(block.dataset) if own == support and name not in ties
    ]


def _pass_field_data(block: Block, dataset: vtkDataSet) -> None:
    dataset.GetFieldData().ShallowCopy(block.dataset.GetFieldData())
    dataset.GetFieldData().RemoveArray(RECORD)
    for support, name, _ in supported_arrays(block.dataset):
        if support.kind == "quadrature":
            dataset.GetFieldData().RemoveArray(name)


def _exploded(block: Block, fields: list[StoredField]) -> vtkDataSet:
    ids = np.flatnonzero(_filled(fields))
    nodes, sizes = block.cells.nodes(ids)
    if (block.cells.types[ids] == CellType.POLYHEDRON).any():
        raise FrameError("Element-node fields on polyhedra cannot be split up. Average them (average=True).")
    grid = make_grid(
        block.points[nodes],
        Cells(block.cells.types[ids], np.append(0, np.cumsum(sizes)), np.arange(len(nodes))),
    )
    _pass_field_data(block, grid)
    for support, origins, label in (
        (POINTS, nodes, "vtkOriginalPointIds"),
        (CELLS, ids, "vtkOriginalCellIds"),
    ):
        support.add(grid, to_vtk(origins.astype(np.int64), label))
        for _, array in _plain_arrays(block, support):
            support.add(grid, rows_of(array, origins))
    records = read_records(block.dataset)
    for field in fields:
        rows = ranges(_quadrature_of(field).starts[ids], sizes)
        _put_on_points(grid, records, field, lambda values, rows=rows: values[rows])  # type: ignore[misc]
    write_records(grid, {key: record for key, record in records.items() if key[0] != "quadrature"})
    return grid


def _averaged(block: Block, fields: list[StoredField]) -> vtkDataSet:
    block.context.need_neighbours("Averaging at the nodes")
    dataset, records = shallow_copy(block.dataset), read_records(block.dataset)
    for field in fields:
        used = _quadrature_of(field).used_rows

        def means(values: Array, used: Array = used) -> Array:
            result = np.empty((block.point_count, values.shape[1]), dtype=np.result_type(values, np.float32))
            for column, numbers in enumerate(values[used].T):
                known = ~np.isnan(numbers)
                nodes = block.cells.connectivity[known]
                counts = np.bincount(nodes, minlength=block.point_count)
                result[:, column] = np.bincount(nodes, numbers[known], block.point_count) / np.where(
                    counts, counts, np.nan
                )
            return result

        _put_on_points(dataset, records, field, means)
        for name in field.arrays:
            dataset.GetFieldData().RemoveArray(name)
    write_records(dataset, records)
    return dataset


def _cloud(block: Block, fields: list[StoredField]) -> vtkDataSet:
    # Fields with the same Gauss points share their vertices; the others are NaN there.
    groups: list[list[StoredField]] = []
    for field in fields:
        alike = next((group for group in groups if group[0].samples().matches(field.samples())), None)
        groups.append([field]) if alike is None else alike.append(field)
    places = [_quadrature_of(group[0]) for group in groups]
    chosen = [np.flatnonzero(_filled(group) & (rows.counts > 0)) for group, rows in zip(groups, places)]
    used = [ranges(rows.starts[ids], rows.counts[ids]) for rows, ids in zip(places, chosen)]
    owners = np.concatenate([rows.cell_of_row[some] for rows, some in zip(places, used)])

    def interpolated(values: Array) -> Array:
        return np.concatenate([rows.interpolate(values, some) for rows, some in zip(places, used)])

    grid = make_grid(interpolated(block.points), Cells.of_type(CellType.VERTEX, np.arange(len(owners))[:, None]))
    _pass_field_data(block, grid)
    old_records, records = read_records(block.dataset), {}
    for name, array in _plain_arrays(block, POINTS):
        record = old_records.get(("point", name))
        if (
            to_numpy(array).dtype.kind == "f"
            and not name.startswith(OWN_PREFIX)
            and (not record or record.frame in (None, Global()))
        ):
            values = interpolated(to_numpy(array)).astype(to_numpy(array).dtype)
            POINTS.add(grid, to_vtk(values, name, component_names(array)))
            records.update({("point", name): record} if record else {})
    CELLS.add(grid, to_vtk(owners, "vtkOriginalCellIds"))
    for _, array in _plain_arrays(block, CELLS):
        if to_numpy(array).dtype.kind != "f" and array is not block.dataset.GetCellData().GetGlobalIds():
            CELLS.add(grid, rows_of(array, owners))
    numbers = np.concatenate([_point_and_level(rows, some) for rows, some in zip(places, used)])
    for name, column in zip(("gauss_point", "gauss_level"), numbers.T):
        POINTS.add(grid, to_vtk(column, name))

    starts = np.cumsum([0, *map(len, used)])
    for group, some, start in zip(groups, used, starts):

        def placed(values: Array, some: Array = some, start: int = start) -> Array:
            if len(some) == len(owners):
                return values[some]
            result = np.full((len(owners), values.shape[1]), np.nan, dtype=np.result_type(values, np.float32))
            result[start : start + len(some)] = values[some]
            return result

        for field in group:
            _put_on_points(grid, records, field, placed, cells_go=True)
    write_records(grid, records)
    return grid


def _point_and_level(rows: Quadrature, some: Array) -> Array:
    owners = rows.cell_of_row[some]
    numbers = np.zeros((len(some), 2), dtype=np.int32)
    for cell_type, rule in (rows.rules or {}).items():
        same = (np.abs(rule.shape[:, None] - rule.shape).max(axis=2) < 1e-12).astype(int)
        table = np.column_stack([np.unique(same.argmax(axis=1), return_inverse=True)[1], np.tril(same, -1).sum(axis=1)])
        chosen = rows.cells.types[owners] == cell_type
        numbers[chosen] = table[(some - rows.starts[owners])[chosen]]
    return numbers
