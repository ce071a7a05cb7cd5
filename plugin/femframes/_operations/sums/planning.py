"""From terms or harmonics that stand for every field, one sum for each field."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from femframes_core import FrameError
from femframes_core._faults import Fate, Remedy, listing
from femframes_core._fields import Law

from ..._fields import cases_among, split_case
from .contents import DO_NOT_ADD, Contents, Entry, Key

_TO_ADD = Remedy(
    "To add them up, name them in `arrays`.",
    panel="To add them up, tick them in Arrays.",
    shell="To add them up, name them in --arrays.",
)
_NOT_IN_ALL = Fate.warning("Left out, since not every term has them: {names}.")
_NOT_AT_STEP = Fate.warning("Left out, since they have no values of their own at some of the steps: {names}.")
_VARYING = Fate.warning(
    "Left out, since they seem to belong to the model, but differ between the terms: {names}.", _TO_ADD
)
_CONSTANT = Fate.warning("Kept as they are, since they are the same in every term: {names}.", _TO_ADD)


class Sum(NamedTuple):
    """Each item names one array, and has the number of its input. An ``optional`` sum is left out if it fails."""

    name: str
    items: list[Any]
    support: str = ""  # its title, where the names alone may not tell
    optional: bool = False


class Plan(NamedTuple):
    """``fixed`` are the fields that belong to the model. ``outdated`` are those that would pass for results."""

    sums: list[Sum]
    fixed: list[Key]
    outdated: list[Key]
    fates: dict[Fate, list[str]]  # of the fields that are not added


def plan_every_field(items: Sequence[Any], contents: Sequence[Contents], name: str, chosen: Sequence[str]) -> Plan:
    """``items`` have None or a load case for their array. ``name``, if any, is added to each field's own."""
    sources = [contents[item.input] for item in items]
    without_case = len({tuple(cases_among(source.names)) for source in sources}) > 1
    offers = [
        source.of_all(without_case) if item.array is None else source.of_case(item.array)
        for item, source in zip(items, sources)
    ]
    own_names = {key[0] for offer in offers for pair in offer.items() for key in pair}
    if unknown := [one for one in chosen if one not in own_names]:
        raise FrameError(f"The terms have no field {listing(unknown)}. Choose from {listing(sorted(own_names), 30)}.")
    plan, constants = Plan([], [], [], {}), dict[Key, bool]()
    for key in dict.fromkeys(key for offer in offers for key in offer):
        keys = [offer[key] for offer in offers if key in offer]
        entries = {
            (item.input, one[key]): of.entries[one[key]] for item, of, one in zip(items, sources, offers) if key in one
        }
        nature, is_chosen = next(iter(entries.values())).nature, bool({key[0], *dict(keys)} & set(chosen))
        digests = {entry.digests for entry in entries.values() if entry.is_float}
        is_property = nature.law is Law.FIXED and not is_chosen
        if is_property and len(digests) < 2:
            plan.fixed.extend(own for own in keys[:1] if own in contents[0].entries)
            continue
        fault = _VARYING if is_property else _fault(list(entries.values()), len(keys) == len(items))
        if fault or (chosen and not is_chosen):
            if fault and (is_chosen or not chosen):
                plan.fates.setdefault(fault, []).append(key[0])
            plan.outdated.extend([key] * (not name and key in keys))
            continue
        if len(entries) > 1 and any(map(any, digests)):
            constants[key] = len(digests) == 1
        own_items = [replace(item, array=own[0]) for item, own in zip(items, keys)]
        plan.sums.append(Sum(_named(key[0], name, key not in keys), own_items, key[1], not is_chosen))
    return plan if chosen or all(constants.values()) else _with_constants_fixed(plan, sources[0], constants)


def _fault(entries: list[Entry], is_in_all: bool) -> Fate | None:
    if any(one.nature.law in (Law.EVEN, Law.OTHER) for one in entries):
        return DO_NOT_ADD
    if not is_in_all:
        return _NOT_IN_ALL
    return _NOT_AT_STEP if len({one.shown for one in entries}) < len({one.step for one in entries}) else None


def _with_constants_fixed(plan: Plan, first: Contents, constants: dict[Key, bool]) -> Plan:
    """An unknown scalar that stays the same while the results change is a property of the model."""
    for one in list(plan.sums):
        key = (one.items[0].array, one.support)
        if constants.get(key) and first.entries[key].nature.is_assumed:
            plan.sums.remove(one)
            plan.fixed.append(key)
            plan.fates.setdefault(_CONSTANT, []).append(key[0])
    return plan


def _named(field: str, name: str, of_case: bool) -> str:
    """A sum of code_aster's results is named as one of them."""
    like_aster = f"{name:_<8}{field}"
    if of_case and split_case(like_aster) == (name, field):
        return like_aster
    return f"{field}_{name}" if name else field
