"""The fields that terms or harmonics name, checked to be alike and with their columns matched."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Field, Frame, FrameError, Global
from femframes_core._blocks import Array
from femframes_core._errors import listing
from femframes_core._frames.kept import KeptAxes
from femframes_core._layout import Column, Layout
from femframes_core._recognition import Reading

from .._data.block import Block, Support, same_geometry
from .._data.catalog import as_requests, catalog, described, find_fields, matching
from .._data.fields import COMPLEX, REAL, StoredField, array_names, as_halves, put_field
from .._data.model import Model
from .._data.records import Record, read_records, write_records
from .._data.sources import recorded_frame, why_unknown
from .._data.tree import shallow_copy


class Operands(NamedTuple):
    """``arrays`` have the columns of ``lead``, the field that the result takes after."""

    lead: StoredField
    arrays: list[Array]
    record: Record

    def support_in(self, dataset: vtkDataSet) -> Support:
        """Give ``dataset`` what a result like the lead needs beside it, should that be from another input."""
        lead, frame = self.lead, self.record.frame
        if lead.support.offsets:
            offsets = lead.block.dataset.GetCellData().GetArray(lead.support.offsets)
            dataset.GetCellData().AddArray(offsets)
        if isinstance(frame, KeptAxes) and not lead.support.holder(dataset).HasArray(frame.array):
            lead.support.holder(dataset).AddArray(lead.vtk_array(frame.array))
        return lead.support


class Inputs:
    """One mesh, or a list of meshes with the same geometry. Results go on the first."""

    def __init__(self, mesh: Any, items: Sequence[Any]) -> None:
        meshes = list(mesh) if isinstance(mesh, (list, tuple)) else [mesh]
        if not meshes:
            raise FrameError("The list of meshes is empty. Give at least one.")
        self._models = [Model(data) for data in meshes]
        self.model = self._models[0]
        requests = [as_requests([item.array])[0] for item in items]
        numbers = self._input_numbers(items, requests)
        self._wanted = dict(zip(items, zip(requests, numbers)))
        self._catalogs = [
            find_fields(model, [request.name for request, number in zip(requests, numbers) if number == position])
            for position, model in enumerate(self._models)
        ]
        self.model.exchange(self._check_same_mesh)

    def _input_numbers(self, items: Sequence[Any], requests: list[Field]) -> list[int]:
        count = len(self._models)
        numbers = []
        for position, item in enumerate(items):
            noun = f"{type(item).__name__} {position + 1}"
            if item.step is not None and (count == 1 or item.input is not None):
                raise FrameError(
                    f"{noun} has a step, but no series is given. Give a file name, or a list of its steps."
                )
            number = item.input if item.step is None else item.step
            if number is not None and not -count <= number < count:
                raise FrameError(f"{noun} asks for input {number}, but there are {count}. Count them from 0.")
            numbers.append(0 if count == 1 else None if number is None else number % count)
        if None not in numbers:
            return [number or 0 for number in numbers]
        holders = [self._holders(request.name) for request in requests]
        if len(items) == count and set(numbers) == {None} and all(k in found for k, found in enumerate(holders)):
            return list(range(count))
        for number, request, found in zip(numbers, requests, holders):
            if number is None and len(found) > 1:
                raise FrameError(f"{request.name!r} is in the inputs {listing(found)}. Say which one, with `input`.")
        return [(found or [0])[0] if number is None else number for number, found in zip(numbers, holders)]

    def _holders(self, name: str) -> list[int]:
        def own() -> list[int]:
            return [k for k, model in enumerate(self._models) if any(matching(catalog(b), name) for b in model.blocks)]

        return sorted(set().union(*self.model.exchange(own)))

    def _check_same_mesh(self) -> None:
        for number, model in enumerate(self._models[1:], 1):
            same = len(model.blocks) == len(self.model.blocks)
            if not (same and all(map(same_geometry, self.model.blocks, model.blocks))):
                raise FrameError(
                    f"Input {number} is not the same mesh as input 0: their blocks, points or cells differ. "
                    "Resample it onto that mesh first."
                )

    def on(self, block: Block, items: Sequence[Any]) -> Operands | None:
        """None if the block has none of the fields."""
        position = self.model.blocks.index(block)
        found = []
        for item in items:
            request, number = self._wanted[item]
            fields = matching(self._catalogs[number][self._models[number].blocks[position]], request.name)
            found.append([described(_as_named(field, request.name), request) for field in fields])
        if not any(found):
            return None
        for item, fields in zip(items, found):
            if not fields:
                raise FrameError(
                    f"Block {block.name!r} lacks {self._wanted[item][0].name!r} but has the other fields. "
                    "Extract the blocks that have them all."
                )
        fields = _on_one_support(found)
        lead = next((field for field in fields if field.components), fields[0])
        models = [self._models[self._wanted[item][1]] for item in items]
        arrays = [_aligned(field, lead) for field in fields]
        return Operands(lead, arrays, _common_record(fields, models, lead))


def _as_named(field: StoredField, name: str) -> StoredField:
    """A name that is one array of a complex pair or of a split field means that array alone."""
    if name == field.name or name not in field.arrays:
        return field
    if not field.members:
        return replace(field, name=name, affixes=REAL)
    width = field.vtk_array(name).GetNumberOfComponents()
    return replace(field, name=name, affixes=REAL, members=(), width=width, components=None, reading=Reading(None))


def _on_one_support(found: list[list[StoredField]]) -> list[StoredField]:
    common = set.intersection(*({field.support.title for field in fields} for fields in found))
    if len(common) > 1:
        raise FrameError(f"{found[0][0].title} is both {' and '.join(sorted(common))} data. Remove or rename one.")
    fields = [next((field for field in fields if field.support.title in common), fields[0]) for fields in found]
    samples = fields[0].samples()
    for field in fields[1:]:
        if not field.samples().matches(samples):
            raise FrameError(
                f"{field.title} ({field.support.title} data) and {fields[0].name!r} ({fields[0].support.title} data) "
                "are not on the same samples. Bring them to the same support first."
            )
    return fields


def _aligned(field: StoredField, lead: StoredField) -> Array:
    """The values, with the columns in the lead's order."""
    values = field.values()
    mine, theirs = _column_keys(field, lead), _column_keys(lead, field)
    if field.layout.engineering != lead.layout.engineering:
        raise FrameError(f"Only one of {field.title} and {lead.name!r} has engineering shear. State `shear` for both.")
    if mine == theirs:
        return values
    unnamed = (field.components is None and field.record is None) or lead.components is None
    if unnamed or len(set(mine)) < len(mine) or sorted(mine) != sorted(theirs):
        raise FrameError(
            f"{field.title} ({_summary(field)}) and {lead.name!r} ({_summary(lead)}) differ in kind or components. "
            "Use fields that are alike, or say what they are with Field."
        )
    return values[:, [mine.index(key) for key in theirs]]


def _column_keys(field: StoredField, other: StoredField) -> list[Column]:
    """What each column is. Names and prefixes count only where both fields have them."""
    named = {bool(column.kind) for column in other.layout.columns if column.prefix}
    named &= {bool(column.kind) for column in field.layout.columns if column.prefix}
    layout = field.layout
    if layout.is_curvilinear and other.layout.is_curvilinear and layout.letters <= set(other.layout.labels):
        layout = layout.relabelled(min(layout.labels, other.layout.labels))
    return [column._replace(prefix=column.prefix.upper() * (bool(column.kind) in named)) for column in layout.columns]


def _summary(field: StoredField) -> str:
    return f"{field.layout.title}: {' '.join(field.components or [f'{field.width} unnamed columns'])}"


def _common_record(fields: list[StoredField], models: list[Model], lead: StoredField) -> Record:
    frames = {
        field: None if why_unknown(field, model) else recorded_frame(field) or Global()
        for field, model in zip(fields, models)
    }
    for field in fields if lead.is_directional else ():
        if not _same_frame(field, frames[field], lead, frames[lead]):
            mine, theirs = (repr(frames[one]) if frames[one] else "an unstated frame" for one in (field, lead))
            raise FrameError(
                f"{field.title} is in {mine}, and {lead.name!r} in {theirs}. "
                "Bring them to the same frame with change_frame."
            )
    lost = "" if frames[lead] or lead.layout.needs_source else "comes from fields in an unstated frame"
    record = lead.record or Record(lead.layout, None)
    return replace(record, layout=lead.layout, components=lead.components, lost=lost)


def _same_frame(first: StoredField, mine: Frame | None, second: StoredField, theirs: Frame | None) -> bool:
    if mine is None or theirs is None:
        return mine is theirs and recorded_frame(first) == recorded_frame(second)
    if isinstance(mine, KeptAxes) and isinstance(theirs, KeptAxes):
        kept = mine._matrices(first.samples()), theirs._matrices(second.samples())
        return np.allclose(*kept, rtol=0, atol=1e-9, equal_nan=True)
    if type(mine) is not type(theirs) or mine._state().keys() != theirs._state().keys():
        return False
    return all(
        one == other or (isinstance(one, list) and isinstance(other, list) and np.allclose(one, other, 1e-12, 1e-12))
        for one, other in zip(mine._state().values(), theirs._state().values())
    )


def check_name(name: Any) -> str:
    if not isinstance(name, str) or not name.strip():
        raise FrameError(f"The name of the result is {name!r}. Give some text.")
    return name


def clear_name(dataset: vtkDataSet, support: Support, name: str) -> None:
    """Remove an earlier result of that name, real or complex, so that the name means one field."""
    for array in array_names(name, REAL + COMPLEX):
        support.holder(dataset).RemoveArray(array)


def with_results(block: Block, operands: Operands, results: Mapping[str, tuple[Array, Record]]) -> vtkDataSet:
    """The block's dataset with some more fields, on the operands' samples."""
    dataset, records = shallow_copy(block.dataset), read_records(block.dataset)
    support = operands.support_in(dataset)
    for name, (values, record) in results.items():
        clear_name(dataset, support, name)
        put_field(dataset, records, support, name, as_halves(values), record)
        if values.shape[1] == 1 and not record.components:  # a scalar needs no record
            records = {key: kept for key, kept in records.items() if kept is not record}
    write_records(dataset, records)
    return dataset


def componentwise(record: Record) -> Record:
    """For values such as amplitudes or extremes, whose columns no longer turn as a vector or tensor."""
    return Record(Layout.of_scalars(record.layout.width, record.components), record.components)
