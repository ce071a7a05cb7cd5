"""The meshes of an operation that adds fields up, and the sums to make of them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any

from femframes_core import Field, FrameError
from femframes_core._faults import Remedy
from femframes_core._fields import Names, as_requests, gathered_by, names_of

from ..._data import Block, Model, same_geometry
from ..._fields import DerivedField, StoredField, all_fields, array_alone, described, fields_of, find_fields, matching
from ..._text import Combinations
from .contents import Contents, Key
from .lookup import LocatedSums, TermLookup, name_of
from .operands import Operands, UnlikeUnits, operands_of
from .planning import ResultName, Sum, derived_in_all, plan_every_field
from .sources import Origin, Sources

Catalogs = dict[Block, list[StoredField]]

_CHOOSE_NONE = Remedy("Leave out `arrays`.", panel="Untick the Arrays.", shell="Leave out --arrays.")


class Inputs:
    """One mesh, or several with the same geometry. Results go on the first.

    ``arrays`` narrows what stands for every field. It and ``hints`` may describe fields, as may the items.
    """

    def __init__(self, sources: Sources, items: Sequence[Any], arrays: Names | None = None, hints: Names = ()) -> None:
        """``items`` are those of all the sums to come: they choose the steps, and may gather scalars."""
        self._sources, self._origins = sources, sources.origins_of(items)
        self._models = [Model(sources.read(origin)) for origin in self._origins]
        self.model = self._models[0]
        self._positions = {block: position for position, block in enumerate(self.model.blocks)}
        self.sums: list[Sum] = []
        self.fixed: list[Key] = []
        self.outdated: list[Key] = []

        gathers = [item.array for item in items if isinstance(item.array, Field) and gathered_by(item.array)]
        statements = statements_in(arrays, hints) + list(dict.fromkeys(gathers))
        self._catalogs = [catalogs_of(model, statements, len(self._models) > 1) for model in self._models]
        for number, model in enumerate(self._models[1:], 1):
            check_same_mesh(
                self.model, model, sources.title_of(self._origins[0]), sources.title_of(self._origins[number])
            )
        self.chosen = fields_named(self.model, self._catalogs[0], names_of(arrays))

    @cached_property
    def contents(self) -> list[Contents]:
        return [Contents(*pair) for pair in zip(self._models, self._catalogs)]

    def add(self, items: Sequence[Any], name: ResultName, text: Combinations | None = None) -> None:
        """Plan one sum of single arrays, or one for each field."""
        sums, name_arrays = self.locate([items], text)
        for located in sums:
            self.plan(located, name_arrays, name.text if name_arrays else name.joined)

    def locate(self, sums: Sequence[Sequence[Any]], text: Combinations | None = None) -> LocatedSums:
        """``text`` is that which the items were read from. An empty model has no sums."""
        numbered = [[replace(item, input=self._number_of(item), step=None) for item in items] for items in sums]
        if self.model.is_empty:
            return LocatedSums([], name_arrays=False)
        text = text or Combinations()
        names = {name: None for items in sums for item in items if (name := name_of(item))}
        held = [_held(*pair, [*names, *text.refusals]) for pair in zip(self._models, self._catalogs)]
        lookup = TermLookup(held, lambda: self.contents, () if self._are_steps else self._sources.names)
        lookup.check_other_readings(text)
        return lookup.locate(numbered, text)

    @property
    def _are_steps(self) -> bool:
        return any(origin.step is not None for origin in self._origins)

    def _number_of(self, item: Any) -> int | None:
        """Among the meshes that were read. None if the item's name must tell."""
        origin = self._sources.origin_of(item)
        if origin is None and len(self._models) > 1 and not self._are_steps:
            return None
        return self._origins.index(origin or Origin(0))

    def plan(self, items: Sequence[Any], name_arrays: bool, name: str) -> None:
        """The items are located. For every field, ``name`` is joined to each one's own."""
        if name_arrays:
            if self.chosen:
                raise FrameError("The terms name their arrays, so there are no fields to choose from.", _CHOOSE_NONE)
            self.sums.append(Sum(name, list(items), derived=self._derived_from(name, items)))
            return
        plan = plan_every_field([replace(one, array=name_of(one)) for one in items], self.contents, name, self.chosen)
        if not plan.sums:
            reasons = " ".join(fate.told_of(fields).cause for fate, fields in plan.fates.items())
            raise FrameError(f"The terms have no field in common that adds. {reasons or 'Give meshes with results.'}")
        for fate, fields in plan.fates.items():
            self.model.findings.account.enter(fate, *fields)
        self.sums += plan.sums
        self.fixed, self.outdated = [key for key in plan.fixed if key in self.contents[0].entries], plan.outdated

    def _derived_from(self, name: str, items: Sequence[Any]) -> tuple[DerivedField, ...]:
        """The fields that would go stale, if a result replaces that of this name."""
        if not _held(self.model, self._catalogs[0], [name]):
            return ()
        entries = self.contents[0].entries
        forms = {(key[1], entry.width) for key, entry in entries.items() if key[0] == name}
        term = self.contents[items[0].input].entries.items()
        if not forms & {(key[1], entry.width) for key, entry in term if key[0] == name_of(items[0])}:
            return ()  # it becomes another kind of field
        suspects = {key[0]: entry for key, entry in entries.items() if not entry.adds}
        found = [derived_in_all(own, [entry], [{name: name}]) for own, entry in suspects.items()]
        return tuple(filter(None, found))

    def own_fields(self, block: Block) -> list[StoredField]:
        """Those of the mesh that the results go on."""
        return self._catalogs[0][block]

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
                    f"Block {block.name!r} lacks {name_of(item)!r} but has the other fields. "
                    "Extract the blocks that have them all."
                )
        return operands_of(found)

    @contextmanager
    def attempt(self, wanted: Sum) -> Iterator[None]:
        try:
            yield
        except FrameError as error:
            if not wanted.optional or isinstance(error, UnlikeUnits):
                raise
            for name in (wanted.name, *(derived.name for derived in wanted.derived)):
                self.model.findings.account.enter_failure(name, error)


def statements_in(arrays: Names | None, hints: Names) -> list[Field]:
    """Those that say more than a name."""
    return [one for one in as_requests(arrays) + as_requests(hints) if one != Field(one.name)]


def catalogs_of(model: Model, statements: Sequence[Field], is_one_of_several: bool) -> Catalogs:
    """One of several inputs need not have every array that is described."""
    if statements and is_one_of_several:
        own = _held(model, {block: fields_of(block) for block in model.blocks}, map(_first_array, statements))
        statements = [one for one in statements if _first_array(one) in own]
    return find_fields(model, hints=statements)


def fields_named(model: Model, catalogs: Catalogs, names: Sequence[str]) -> list[str]:
    """One of its arrays may stand for a field."""
    fields = all_fields(catalogs)
    aliases = dict(model.union(lambda: [(name, one.name) for name in names for one in matching(fields, name)]))
    return [aliases.get(name, name) for name in names]


def check_same_mesh(first: Model, other: Model, first_title: str, other_title: str) -> None:
    def check() -> None:
        if len(other.blocks) != len(first.blocks) or not all(map(same_geometry, first.blocks, other.blocks)):
            raise FrameError(
                f"{other_title[:1].upper()}{other_title[1:]} is not the same mesh as {first_title}: their blocks, "
                "points or cells differ. Resample it onto that mesh first."
            )

    other.exchange(check)


def _held(model: Model, catalogs: Catalogs, names: Iterable[str]) -> list[str]:
    fields = all_fields(catalogs)
    return model.union(lambda: [name for name in names if matching(fields, name)])


def _first_array(hint: Field) -> str:
    return next(iter(gathered_by(hint).values()), hint.name)
