"""What showing element-node fields and showing Gauss-point fields have in common."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkUnstructuredGrid

from femframes_core import Frame
from femframes_core._arrays import Array, blocks
from femframes_core._faults import DESCRIBE, SEE_DESCRIPTION, Message, Remedy
from femframes_core._fields import Names, names_of
from femframes_core._frames import KeptAxes
from femframes_core._mesh import Quadrature

from ..._data import POINTS, Block, Model, shallow_copy
from ..._fields import Output, StoredField, find_fields, matching, read_records, record_to_keep
from ..carrying import Carrier, Rearrange

_CHOOSE_SUCH = Remedy.naming("Use one that {} lists as such.", DESCRIBE)


def shown(
    mesh: vtkDataObject,
    arrays: Names | None,
    title: str,
    show: Callable[[Block, list[StoredField]], vtkDataSet],
    in_place: bool = False,
) -> vtkDataObject:
    """``show`` of each block's fields of one kind. ``in_place``: it keeps the mesh, instead of making a new grid."""
    model = Model(mesh)
    names = names_of(arrays)
    catalogs = find_fields(model, names)

    def of_block(block: Block) -> vtkDataSet | None:
        fields = [field for field in catalogs[block] if field.support.title == title]
        for name in names:
            complaint = Message(f"{name!r} is no {title} field.", _CHOOSE_SUCH)
            model.findings.demand(complaint, bool(matching(fields, name)))
        if arrays is not None:
            fields = list(dict.fromkeys(field for name in names for field in matching(fields, name)))
        model.findings.demand(Message(f"The mesh has no {title} fields.", SEE_DESCRIPTION), bool(fields))
        return _with_what_is_known(show(block, fields), catalogs[block]) if fields else None

    return model.output(model.each(of_block), shallow_copy if in_place else lambda _: vtkUnstructuredGrid())


def _with_what_is_known(dataset: vtkDataSet, catalog: list[StoredField]) -> vtkDataSet:
    """For the point fields that have come along, since the cells that showed how to read them may not have."""
    known = {
        ("point", name): record
        for field in catalog
        if field.support == POINTS and field.record is None and (record := record_to_keep(field))
        for name in field.arrays
    }
    return Output(dataset, known | read_records(dataset)).finished() if known else dataset


def put_on_points(output: Output, field: StoredField, rearranged: Rearrange, frame: Frame | None = None) -> None:
    """Add a field as point data, with its record. Its table of axes is rearranged too, unless ``frame`` is given."""
    frame_now = field.meaning.frame
    if frame is None and isinstance(frame_now, KeptAxes) and (table := frame_now.table(field.samples())) is not None:
        frame = output.hold(POINTS, frame_now, rearranged(table))
    Carrier(field.block, output).repeat(field, rearranged, frame or frame_now, POINTS)


def quadrature_of(field: StoredField) -> Quadrature:
    rows = field.samples().quadrature
    assert rows is not None
    return rows


def filled(fields: Sequence[StoredField]) -> Array:
    """A mask of the cells on which some of the fields have values."""
    mask = np.zeros(fields[0].block.cell_count, dtype=bool)
    for field in fields:
        rows, has_values = quadrature_of(field), rows_with_values([field])
        if has_values.all():
            mask |= rows.counts > 0
        else:
            owners = rows.cell_of_row[has_values]
            mask[owners[owners >= 0]] = True
    return mask


def rows_with_values(fields: Sequence[StoredField]) -> Array:
    """A mask of the rows at which some of these fields, which share their samples, are not all NaN."""
    columns = [column for field in fields for column in field.halves()[0].T]
    mask = np.zeros(len(columns[0]), dtype=bool)
    for block in blocks(len(mask)):
        for column in columns:
            mask[block] |= ~np.isnan(column[block])
            if mask[block].all():
                break
    return mask


def with_field_data(grid: vtkDataSet, block: Block) -> Output:
    """A new grid, with the block's loose field data."""
    output = Output(grid)
    grid.GetFieldData().ShallowCopy(block.dataset.GetFieldData())
    for support, name, _ in block.arrays():
        if support.kind == "quadrature":
            output.remove(support, [name])
    return output
