"""Putting the result of a sum of fields on the mesh."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import count, filterfalse
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import FrameError
from femframes_core._blocks import Array
from femframes_core._frames.kept import KeptAxes
from femframes_core._layout import Layout

from .._data import quadrature
from .._data.block import Block, Support
from .._data.fields import COMPLEX, REAL, StoredField, array_names, as_halves, put_field
from .._data.records import Record, keep_axes, read_records, write_records
from .._data.tree import shallow_copy
from .operands import Inputs, Operands

Results = Mapping[str, tuple[Array, Record]]  # by name


def check_name(name: Any) -> str:
    if not isinstance(name, str) or not name.strip():
        raise FrameError(f"The name of the result is {name!r}. Give some text.")
    return name


def _clear_name(dataset: vtkDataSet, support: Support, name: str) -> None:
    """Remove an earlier result of that name, real or complex, so that the name means one field."""
    for array in array_names(name, REAL + COMPLEX):
        support.holder(dataset).RemoveArray(array)


def with_results(
    inputs: Inputs, items: Sequence[Any], compute: Callable[[Block, Operands], Results]
) -> dict[Block, vtkDataSet]:
    """Each block that has the items' fields, with what ``compute`` makes of them."""

    def of_block(block: Block) -> vtkDataSet | None:
        operands = inputs.on(block, items)
        return None if operands is None else _added(block, operands, compute(block, operands))

    return inputs.model.each(of_block)


def _added(block: Block, operands: Operands, results: Results) -> vtkDataSet:
    """The block's dataset with some more fields, on the operands' samples."""
    dataset, records = shallow_copy(block.dataset), read_records(block.dataset)
    lead, frame = operands.lead, operands.record.frame
    support, kept = lead.support, None
    if lead.block is not block:  # from another input, whose helper arrays may have namesakes here
        support = _adopted_support(lead, dataset)
        if isinstance(frame, KeptAxes):
            kept = keep_axes(dataset, support, frame, frame._matrices(lead.samples()), next(iter(results)))
    for name, (values, record) in results.items():
        if kept is not None and record.frame == frame:
            record = replace(record, frame=kept)
        _clear_name(dataset, support, name)
        put_field(dataset, records, support, name, as_halves(values), record)
        if values.shape[1] == 1 and not record.components:  # a scalar needs no record
            records = {key: kept for key, kept in records.items() if kept is not record}
    write_records(dataset, records)
    return dataset


def _adopted_support(field: StoredField, dataset: vtkDataSet) -> Support:
    """Give ``dataset`` the offsets of a field of another mesh, under a name that is free."""
    rows = field.samples().quadrature
    if rows is None:
        return field.support
    stem = quadrature.ELEMENT_NODES if rows.rules is None else quadrature.GAUSS_POINTS
    name = next(filterfalse(dataset.GetCellData().HasArray, (f"{stem}{number}" for number in count())))
    quadrature.add_offsets(dataset, name, rows)
    return Support("quadrature", name)


def componentwise(record: Record) -> Record:
    """For values such as amplitudes or extremes, whose columns no longer turn as a vector or tensor."""
    return Record(Layout.of_scalars(record.layout.width, record.components), record.components)
