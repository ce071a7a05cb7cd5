"""What showing element-node fields and showing Gauss-point fields have in common."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkUnstructuredGrid

from femframes_core._blocks import Array
from femframes_core._frames.base import all_axes
from femframes_core._frames.curvilinear import AxisFrame
from femframes_core._frames.kept import KeptAxes
from femframes_core._frames.on_axis import Pins
from femframes_core._quadrature import Quadrature

from .._data import quadrature
from .._data.arrays import component_names, to_numpy, to_vtk
from .._data.block import POINTS, Block, Support, supported_arrays
from .._data.catalog import as_requests, find_fields, matching
from .._data.fields import StoredField
from .._data.model import Model
from .._data.records import RECORD, Record, Records, keep_axes
from .._data.sources import recorded_frame
from .._data.tree import shallow_copy

Names = Any  # a name, a list of names, or None for all


def shown(
    mesh: Any, arrays: Names, title: str, show: Callable[[Block, list[StoredField]], vtkDataSet], in_place: bool = False
) -> Any:
    """``show`` of each block's fields of one kind. ``in_place``: it keeps the mesh, instead of making a new grid."""
    model = Model(mesh)
    names = None if arrays is None else [request.name for request in as_requests(arrays)]
    catalogs = find_fields(model, names or [])

    def of_block(block: Block) -> vtkDataSet | None:
        fields = [field for field in catalogs[block] if field.support.title == title]
        for name in names or []:
            complaint = f"{name!r} is no {title} field. Use one that describe lists as such."
            model.findings.demand(complaint, bool(matching(fields, name)))
        if names is not None:
            fields = list(dict.fromkeys(field for name in names for field in matching(fields, name)))
        model.findings.demand(f"The mesh has no {title} fields. See describe(mesh) for what it has.", bool(fields))
        return show(block, fields) if fields else None

    return model.output(model.each(of_block), shallow_copy if in_place else lambda _: vtkUnstructuredGrid())


def put_on_points(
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
    dataset: vtkDataSet, field: StoredField, record: Record, rearranged: Callable[[Array], Array], cells_go: bool
) -> Record:
    frame, samples = record.frame, field.samples()
    assert frame is not None
    if frame._per_cell and not cells_go:
        return record
    matrices = all_axes(frame._bind(samples), len(samples))
    if isinstance(frame, AxisFrame) and (pins := Pins.merged(frame._pins_given(samples))) is not None:
        return replace(record, frame=frame._with(_pins=pins))
    return replace(record, frame=keep_axes(dataset, POINTS, frame, rearranged(matrices.reshape(9, -1).T), field.name))


def quadrature_of(field: StoredField) -> Quadrature:
    rows = field.samples().quadrature
    assert rows is not None
    return rows


def filled(fields: Sequence[StoredField]) -> Array:
    """A mask of the cells on which some of the fields have values."""
    mask = np.zeros(fields[0].block.cell_count, dtype=bool)
    for field in fields:
        rows = quadrature_of(field)
        owners = rows.cell_of_row[~np.isnan(field.halves()[0]).all(axis=1)]
        mask[owners[owners >= 0]] = True
    return mask


def plain_arrays(block: Block, support: Support) -> list[tuple[str, vtkDataArray]]:
    """The arrays of a support, less those that only tie rows to cells."""
    arrays = list(supported_arrays(block.dataset))
    ties = {quadrature.POINT_TAGS, quadrature.CELL_TAGS, *(own.offsets for own, _, _ in arrays)}
    return [(name, array) for own, name, array in arrays if own == support and name not in ties]


def pass_field_data(block: Block, dataset: vtkDataSet) -> None:
    dataset.GetFieldData().ShallowCopy(block.dataset.GetFieldData())
    dataset.GetFieldData().RemoveArray(RECORD)
    for support, name, _ in supported_arrays(block.dataset):
        if support.kind == "quadrature":
            dataset.GetFieldData().RemoveArray(name)
