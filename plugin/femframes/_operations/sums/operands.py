"""The fields that terms or harmonics name, from one mesh or several."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Union, cast

from femframes_core import Field, FrameError
from femframes_core._arrays import Array
from femframes_core._faults import listing
from femframes_core._fields import as_requests
from femframes_core._harmonics import Summand

from ..._data import Block, Data, Model, same_geometry
from ..._fields import Record, StoredField, array_alone, described, fields_of, find_fields, matching, read_alike
from ..._files import FileName
from .alignment import aligned, common_record, on_one_support

# One mesh, a list of meshes with the same geometry, or a file whose steps are those meshes.
Meshes = Union[Data, Sequence[Data], FileName]


class Operands(NamedTuple):
    """``arrays`` have the columns of ``lead``, the field that the result takes after."""

    lead: StoredField
    arrays: list[Array]
    record: Record


class Inputs:
    """One mesh, or a list of meshes with the same geometry. Results go on the first."""

    def __init__(self, mesh: Meshes[Data], items: Sequence[Summand]) -> None:
        meshes = list(mesh) if isinstance(mesh, (list, tuple)) else [mesh]
        if not meshes:
            raise FrameError("The list of meshes is empty. Give at least one.")
        self._models = [Model(data) for data in meshes]
        self.model = self._models[0]
        requests = [as_requests([cast(str, item.array)])[0] for item in items]
        numbers = self._input_numbers(items, requests)
        self._wanted = dict(zip(items, zip(requests, numbers)))
        self._catalogs = [
            find_fields(model, [request for request, number in zip(requests, numbers) if number == position])
            for position, model in enumerate(self._models)
        ]
        self.model.exchange(self._check_same_mesh)

    def _input_numbers(self, items: Sequence[Summand], requests: list[Field]) -> list[int]:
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
        holders = self._holders([request.name for request in requests])
        if len(items) == count and set(numbers) == {None} and all(k in found for k, found in enumerate(holders)):
            return list(range(count))
        for number, request, found in zip(numbers, requests, holders):
            if number is None and len(found) > 1:
                raise FrameError(f"{request.name!r} is in the inputs {listing(found)}. Say which one, with `input`.")
        return [(found or [0])[0] if number is None else number for number, found in zip(numbers, holders)]

    def _holders(self, names: list[str]) -> list[list[int]]:
        """For each name, the inputs that have it."""

        def own() -> list[tuple[str, int]]:
            fields = [[field for block in model.blocks for field in fields_of(block)] for model in self._models]
            return [(name, k) for name in names for k, found in enumerate(fields) if matching(found, name)]

        held = self.model.union(own)
        return [sorted(k for other, k in held if other == name) for name in names]

    def _check_same_mesh(self) -> None:
        for number, model in enumerate(self._models[1:], 1):
            same = len(model.blocks) == len(self.model.blocks)
            if not (same and all(map(same_geometry, self.model.blocks, model.blocks))):
                raise FrameError(
                    f"Input {number} is not the same mesh as input 0: their blocks, points or cells differ. "
                    "Resample it onto that mesh first."
                )

    def on(self, block: Block, items: Sequence[Summand]) -> Operands | None:
        """None if the block has none of the fields."""
        position = self.model.blocks.index(block)
        found = []
        for item in items:
            request, number = self._wanted[item]
            fields = matching(self._catalogs[number][self._models[number].blocks[position]], request.name)
            found.append([described(array_alone(field, request.name), request) for field in fields])
        if not any(found):
            return None
        for item, fields in zip(items, found):
            if not fields:
                raise FrameError(
                    f"Block {block.name!r} lacks {self._wanted[item][0].name!r} but has the other fields. "
                    "Extract the blocks that have them all."
                )
        fields = read_alike(on_one_support(found))
        lead = next((field for field in fields if field.components), fields[0])
        return Operands(lead, [aligned(field, lead) for field in fields], common_record(fields, lead))
