"""The fields that terms or harmonics name, from one mesh or several."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from femframes_core import Field, FrameError
from femframes_core._arrays import Array
from femframes_core._faults import Remedy, listing
from femframes_core._fields import Names, as_requests, gathered_by, names_of

from ..._data import Block, Model, same_geometry, units_of
from ..._fields import (
    Record,
    StoredField,
    all_fields,
    array_alone,
    cases_among,
    described,
    fields_of,
    find_fields,
    matching,
    read_alike,
)
from .alignment import aligned, common_record, on_one_support
from .contents import Contents, Key
from .planning import Sum, plan_every_field
from .sources import Origin, Sources

_SAY_WHICH_INPUT = Remedy(
    "Say which one, with `input`.",
    panel="Say which one, as in 'U input 1', or in the table's column Input.",
    shell="Say which one, as in 'U input 1'.",
)
_CHOOSE_NONE = Remedy("Leave out `arrays`.", panel="Untick the Arrays.", shell="Leave out --arrays.")


class Operands(NamedTuple):
    """``arrays`` have the columns of ``lead``, the field that the result takes after."""

    lead: StoredField
    fields: list[StoredField]
    arrays: list[Array]
    record: Record

    @property
    def units(self) -> tuple[str, ...]:
        return () if self.lead.members else tuple(units_of(self.lead.vtk_array()))


class Inputs:
    """One mesh, or a list of meshes with the same geometry, and the sums to make of them. Results go on the first.

    ``arrays`` narrows what stands for every field. It and ``hints`` may describe fields, as may the items.
    """

    def __init__(self, sources: Sources, items: Sequence[Any], arrays: Names | None = None, hints: Names = ()) -> None:
        """``items`` are those of all the sums to come: they choose the steps, and may gather scalars."""
        self._sources, self._origins = sources, sources.origins_of(items)
        self._models = [Model(sources.read(origin)) for origin in self._origins]
        self.model = self._models[0]
        self._positions = {block: position for position, block in enumerate(self.model.blocks)}
        self.chosen = names_of(arrays)
        self._hints = [one for one in as_requests(arrays) + as_requests(hints) if one != Field(one.name)]
        self.sums: list[Sum] = []
        self.fixed: list[Key] = []
        self.outdated: list[Key] = []
        self._catalogs: list[dict[Block, list[StoredField]]] = []
        self._find_fields(items)

    def _find_fields(self, items: Sequence[Any]) -> None:
        gathers = [item.array for item in items if isinstance(item.array, Field) and gathered_by(item.array)]
        for model in self._models:
            hints = self._hints + gathers
            if hints and len(self._models) > 1:  # each input need have only its own
                own = self._held(model, {block: fields_of(block) for block in model.blocks}, map(_first_array, hints))
                hints = [hint for hint in hints if _first_array(hint) in own]
            self._catalogs.append(find_fields(model, hints=hints))
        self.model.exchange(self._check_same_mesh)
        own_fields = all_fields(self._catalogs[0])
        aliases = dict(
            self.model.union(lambda: [(k, one.name) for k in self.chosen for one in matching(own_fields, k)])
        )
        self.chosen = [aliases.get(name, name) for name in self.chosen]  # one of its arrays stands for a field

    def _check_same_mesh(self) -> None:
        for number, model in enumerate(self._models[1:], 1):
            same = len(model.blocks) == len(self.model.blocks)
            if not (same and all(map(same_geometry, self.model.blocks, model.blocks))):
                raise FrameError(
                    f"Input {number} is not the same mesh as input 0: their blocks, points or cells differ. "
                    "Resample it onto that mesh first."
                )

    def _held(self, model: Model, catalogs: dict[Block, list[StoredField]], names: Iterator[str]) -> list[str]:
        fields = all_fields(catalogs)
        return model.union(lambda: [name for name in names if matching(fields, name)])

    @cached_property
    def contents(self) -> list[Contents]:
        return [Contents(*pair, len(self._models) > 1) for pair in zip(self._models, self._catalogs)]

    def add(self, items: Sequence[Any], name: str, default: str) -> None:
        """Plan the sum ``name``; or one sum per field, under its own name if ``name`` is the ``default``."""
        names = [None if item.array is None else as_requests([item.array])[0].name for item in items]
        held = [self._held(*pair, filter(None, names)) for pair in zip(self._models, self._catalogs)]
        are_arrays = [any(one in found for found in held) for one in names]
        holders = [
            [k for k, found in enumerate(held) if (one in found if is_array else self._has_case(k, one))]
            for one, is_array in zip(names, are_arrays)
        ]
        numbers = self._input_numbers(items, names, holders)
        if self.model.is_empty:
            return
        for one, number, found in zip(names, numbers, holders):
            if number not in found:
                raise self._missing(one, number)
        items = [replace(item, input=number, step=None) for item, number in zip(items, numbers)]
        if all(are_arrays):
            if self.chosen:
                raise FrameError("The terms name their arrays, so there are no fields to choose from.", _CHOOSE_NONE)
            self.sums.append(Sum(name, items))
            return
        if any(are_arrays):
            raise FrameError(
                f"{names[are_arrays.index(True)]!r} is one array, but other terms stand for every field. "
                "Name arrays in all terms, or in none."
            )
        items = [replace(item, array=one) for item, one in zip(items, names)]
        plan = plan_every_field(items, self.contents, "" if name == default else name, self.chosen)
        if not plan.sums:
            reasons = " ".join(fate.told_of(fields).cause for fate, fields in plan.fates.items() if fields)
            raise FrameError(f"The terms have no field in common that adds. {reasons or 'Give meshes with results.'}")
        for fate, fields in plan.fates.items():
            self.model.findings.account.enter(fate, *fields)
        self.sums, self.fixed, self.outdated = self.sums + plan.sums, plan.fixed, plan.outdated

    def _has_case(self, number: int, case: str | None) -> bool:
        return case is None or bool(self.contents[number].of_case(case))

    def _missing(self, name: str | None, number: int) -> FrameError:
        entries, where = self.contents[number].entries, f" of input {number}" * (len(self._models) > 1)
        names = dict.fromkeys(name for name, _ in sorted(entries, key=lambda key: not entries[key].is_float))
        cases = f", or of the cases {listing(found, 20)}" if (found := cases_among(names)) else ""
        return FrameError(
            f"There is no numeric array {name!r} on the points, cells or Gauss points{where}. "
            f"Use one of {listing(names, 20)}{cases}."
        )

    def _input_numbers(self, items: Sequence[Any], names: list[str | None], holders: list[list[int]]) -> list[int]:
        count = len(self._models)
        origins = [self._sources.origin_of(item) for item in items]
        if count == 1 or any(origin.step is not None for origin in self._origins):
            origins = [origin or Origin(0) for origin in origins]
        numbers = [None if origin is None else self._origins.index(origin) for origin in origins]
        if len(items) == count and set(numbers) == {None} and all(k in found for k, found in enumerate(holders)):
            return list(range(count))
        for number, name, found in zip(numbers, names, holders):
            if number is None and len(found) > 1:
                what = repr(name) if name else "A term for every field"
                raise FrameError(f"{what} is in the inputs {listing(found)}.", _SAY_WHICH_INPUT)
        return [(found or [0])[0] if number is None else number for number, found in zip(numbers, holders)]

    def own_fields(self, block: Block, keys: Sequence[Key]) -> list[StoredField]:
        return [field for field in self._catalogs[0][block] if (field.name, field.support.title) in keys]

    def on(self, block: Block, wanted: Sum) -> Operands | None:
        """None if the block has none of the fields."""
        found = []
        for item in wanted.items:
            [request] = as_requests([item.array])
            catalog = self._catalogs[item.input][self._models[item.input].blocks[self._positions[block]]]
            fields = [one for one in matching(catalog, request.name) if wanted.support in ("", one.support.title)]
            found.append([described(array_alone(field, request.name), request) for field in fields])
        if not any(found):
            return None
        for item, fields in zip(wanted.items, found):
            if not fields:
                raise FrameError(
                    f"Block {block.name!r} lacks {as_requests([item.array])[0].name!r} but has the other fields. "
                    "Extract the blocks that have them all."
                )
        fields = read_alike(on_one_support(found))
        lead = next((field for field in fields if field.components), fields[0])
        return Operands(lead, fields, [aligned(field, lead) for field in fields], common_record(fields, lead))

    @contextmanager
    def attempt(self, wanted: Sum) -> Iterator[None]:
        try:
            yield
        except FrameError as error:
            if not wanted.optional:
                raise
            self.model.findings.account.enter_failure(wanted.name, error)


def _first_array(hint: Field) -> str:
    return next(iter(gathered_by(hint).values()), hint.name)
