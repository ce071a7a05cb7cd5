"""From terms or harmonics that stand for every field, one sum for each field that adds."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import and_
from typing import Any, NamedTuple

from femframes_core import FrameError
from femframes_core._faults import Fate, Remedy, listing
from femframes_core._fields import Law, names_an_error_estimate, says_little, seems_a_property

from ..._fields import DerivedField, cases_among, split_case
from .case_names import Style
from .contents import Contents, Entry, Key

DO_NOT_ADD = Fate.warning(
    "Left out, since they do not add: {names}. They follow from no vector or tensor that is added, so they cannot "
    "be worked out again."
)
_TO_ADD = Remedy(
    "To add them up, name them in `arrays`.",
    panel="To add them up, tick them in Arrays.",
    shell="To add them up, name them in --arrays.",
)
_ERROR_ESTIMATES = Fate.note("Left out, since an estimate of the error holds for one load only: {names}.")
_NOT_IN_ALL = Fate.warning("Left out, since not every term has them: {names}.")
_NOT_AT_STEP = Fate.warning("Left out, since they have no values of their own at some of the steps: {names}.")
_VARYING = Fate.warning(
    "Left out, since they seem to belong to the model, but differ between the terms: {names}.", _TO_ADD
)
_PROPERTY = Fate.note("Kept as they are, since they are the same in every term: {names}.")
_MAY_BE_A_RESULT = Fate.warning("Kept as they are, since they are the same in every term: {names}.", _TO_ADD)
_MAY_BE_A_PROPERTY = Fate.warning("Kept as they are, since they seem to be properties: {names}.", _TO_ADD)


class ResultName(NamedTuple):
    """That of a sum of single arrays. In a sum of every field it is joined to each one's own, unless ``is_default``."""

    text: str
    is_default: bool = False

    @classmethod
    def given(cls, name: str, default: str) -> ResultName:
        return cls(name, is_default=name == default)

    @property
    def joined(self) -> str:
        """Empty if fields keep their own names."""
        return "" if self.is_default else self.text


class Sum(NamedTuple):
    """Each item names one array, and has the number of its input. An ``optional`` sum is left out if it fails."""

    name: str
    items: list[Any]
    support: str = ""  # its title, where the names alone may not tell
    optional: bool = False
    derived: tuple[DerivedField, ...] = ()  # to be worked out from it


@dataclass
class Plan:
    """``fixed`` are the fields that belong to the model. ``outdated`` are those that would pass for results."""

    sums: list[Sum] = field(default_factory=list)
    fixed: list[Key] = field(default_factory=list)
    outdated: list[Key] = field(default_factory=list)
    fates: dict[Fate, list[str]] = field(default_factory=dict)  # of the fields that are not added


class _Field(NamedTuple):
    """One field across the terms that have it: its own key and its entry in each, by the number of the term."""

    key: Key
    own_keys: dict[int, Key]
    entries: dict[tuple[int, Key], Entry]  # each once, by input and own key
    is_chosen: bool

    @property
    def first(self) -> Entry:
        return next(iter(self.entries.values()))

    @property
    def adds(self) -> bool:
        return all(entry.adds for entry in self.entries.values())

    @property
    def varies(self) -> bool:
        """From term to term."""
        return len({entry.digests for entry in self.entries.values() if entry.is_float}) > 1

    @property
    def lags(self) -> bool:
        """Whether a reader has filled some step with the values of an earlier one."""
        entries = self.entries.values()
        return len({entry.own_step for entry in entries}) < len({entry.step for entry in entries})


def plan_every_field(items: Sequence[Any], contents: Sequence[Contents], name: str, chosen: Sequence[str]) -> Plan:
    """``items`` have None or a load case for their array. ``name``, if any, is added to each field's own."""
    by_term = _fields_by_term(items, contents)
    known = {key[0] for own_keys in by_term for pair in own_keys.items() for key in pair}
    if unknown := [one for one in chosen if one not in known]:
        raise FrameError(f"The terms have no field {listing(unknown)}. Choose from {listing(sorted(known), 30)}.")
    fields = []
    for key in dict.fromkeys(key for own_keys in by_term for key in own_keys):
        own = {number: own_keys[key] for number, own_keys in enumerate(by_term) if key in own_keys}
        entries = {(items[k].input, one): contents[items[k].input].entries[one] for k, one in own.items()}
        fields.append(_Field(key, own, entries, bool({key[0], *dict(own.values())} & set(chosen))))
    return _Planner(items, by_term, fields, name).plan(narrowed=bool(chosen))


def _fields_by_term(items: Sequence[Any], contents: Sequence[Contents]) -> list[dict[Key, Key]]:
    """For each term, the keys of its fields by those that they have in common with the other terms."""
    sources = [contents[item.input] for item in items]
    without_case = len({tuple(cases_among(source.names)) for source in sources}) > 1
    # Where all terms name their cases in one style, it holds: beside S_D and S_L, the case S is no prefix.
    cases = [(source, item.array) for source, item in zip(sources, items) if item.array is not None]
    styles = [style for style in Style if all(source.of_case(case, style) for source, case in cases)]
    style = styles[0] if styles and (len(styles) == 1 or _overlap(cases)) else None
    return [
        source.of_all(without_case) if item.array is None else source.of_case(item.array, style)
        for item, source in zip(items, sources)
    ]


def _overlap(cases: Sequence[tuple[Contents, str]]) -> bool:
    """Whether some array would belong to two of the cases."""
    owners = [(id(source), key) for source, case in dict.fromkeys(cases) for key in source.of_case(case).values()]
    return len(set(owners)) < len(owners)


class _Planner:
    def __init__(self, items: Sequence[Any], by_term: list[dict[Key, Key]], fields: list[_Field], name: str) -> None:
        self._items, self._by_term, self._fields, self._name = items, by_term, fields, name
        results = [one for one in fields if one.first.nature.law is not Law.FIXED]
        self._loads_differ = any(one.varies for one in results)
        self._results_vary = any(not one.first.is_like_an_input for one in results)
        self._plan = Plan()

    def plan(self, narrowed: bool) -> Plan:
        """``narrowed``: the user has chosen some of the fields."""
        derived = {one.key: found for one in self._fields if not one.adds and (found := self._derived(one))}
        needed = {
            _source_key(one.key, derived[one.key]) for one in self._fields if one.is_chosen and one.key in derived
        }
        sums: dict[Key, Sum] = {}
        for one in self._fields:
            is_wanted = one.is_chosen or one.key in needed or not narrowed
            if one.key in derived or self._is_kept(one, is_wanted):
                continue
            fault = self._fault(one)
            if fault or not is_wanted:
                self._leave_out(one, fault if is_wanted else None)
                continue
            items = [replace(item, array=one.own_keys[number][0]) for number, item in enumerate(self._items)]
            sums[one.key] = Sum(self._result_name(one), items, one.key[1], optional=not one.is_chosen)
        for one in (one for one in self._fields if one.key in derived):
            source = _source_key(one.key, derived[one.key])
            if source in sums:
                own = derived[one.key]._replace(name=self._result_name(one))
                sums[source] = sums[source]._replace(derived=(*sums[source].derived, own))
            self._leave_out(one, DO_NOT_ADD if source not in sums and (one.is_chosen or not narrowed) else None)
        self._plan.sums = list(sums.values())
        return self._plan

    def _derived(self, one: _Field) -> DerivedField | None:
        terms = {(self._items[number].input, own): number for number, own in one.own_keys.items()}
        names = [{own[0]: key[0] for key, own in self._by_term[number].items()} for number in terms.values()]
        return derived_in_all(one.key[0], [one.entries[term] for term in terms], names)

    def _is_kept(self, one: _Field, is_wanted: bool) -> bool:
        """A property is never factored, unless the user names it."""
        if one.is_chosen or one.varies or not one.adds:
            return False
        if one.first.nature.law is not Law.FIXED:
            fate = self._as_property(one)
            if fate is None:
                return False
            if is_wanted:
                self._plan.fates.setdefault(fate, []).append(one.key[0])
        self._plan.fixed.append(next(iter(one.own_keys.values())))
        return True

    def _as_property(self, one: _Field) -> Fate | None:
        """For a field that is the same in every term, though its name does not say that it belongs to the model."""
        entry, nature = one.first, one.first.nature
        is_result = entry.is_directional and (bool(nature.quantity) or one.lags)
        if is_result or len(one.own_keys) < len(self._items) or not any(entry.digests):
            return None
        if self._loads_differ and len(one.entries) > 1:
            is_plain = not entry.is_directional and (entry.is_like_an_input or says_little(one.key[0], nature))
            return _PROPERTY if is_plain else _MAY_BE_A_RESULT
        # With one load, or the same one twice, the terms show nothing.
        is_candidate = entry.is_like_an_input and not entry.is_directional
        return _MAY_BE_A_PROPERTY if is_candidate and seems_a_property(one.key[0], nature, self._results_vary) else None

    def _fault(self, one: _Field) -> Fate | None:
        if one.first.nature.law is Law.FIXED and not one.is_chosen:
            return _VARYING
        if not one.adds:
            return _ERROR_ESTIMATES if names_an_error_estimate(one.key[0]) and not one.is_chosen else DO_NOT_ADD
        if len(one.own_keys) < len(self._items):
            return _NOT_IN_ALL
        return _NOT_AT_STEP if one.lags else None

    def _leave_out(self, one: _Field, fate: Fate | None) -> None:
        if fate:
            self._plan.fates.setdefault(fate, []).append(one.key[0])
        if not self._name and one.key in one.own_keys.values():
            self._plan.outdated.append(one.key)

    def _result_name(self, one: _Field) -> str:
        """A sum of code_aster's results is named as one of them."""
        own, name = one.key[0], self._name
        like_aster = f"{name:_<8}{own}"
        if one.key not in one.own_keys.values() and split_case(like_aster) == (name, own):
            return like_aster
        return f"{own}_{name}" if name else own


def _source_key(key: Key, derived: DerivedField) -> Key:
    return derived.derivation.source.name, key[1]


def derived_in_all(name: str, entries: Sequence[Entry], names: Sequence[Mapping[str, str]]) -> DerivedField | None:
    """The field ``name``, if it follows from another in one way in all its terms, whose ``entries`` are given.

    ``names`` has for each term the names that its fields go by in the sum.
    """
    lookalikes = [entry.lookalike for entry in entries if entry.lookalike]
    if len(lookalikes) < len(entries):
        return None
    fits = reduce(and_, (one.fits.renamed(own) for one, own in zip(lookalikes, names)))
    return lookalikes[0]._replace(fits=fits).derived_as(name)
