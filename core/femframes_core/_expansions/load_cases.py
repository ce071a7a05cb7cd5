"""Which field shows how another goes across a cut.

A solver ties or holds the displacements on a cut, so they show their order exactly. Stress jumps from element to
element, and a field on cells has no values on the cut: those go by the displacement of their own load case, which is
known by its name, as U_wind is for S_wind.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

from .jumps import Verdict
from .solved import FieldKind

_TOKEN = re.compile(r"[^\W\d_]+|\d+")


def deciding_field(kind: FieldKind, verdicts: Mapping[FieldKind, Verdict]) -> FieldKind:
    """The field whose verdict holds for this one. That may be itself, even if it has none."""
    own = verdicts.get(kind, Verdict(None))
    if kind.nature.is_continuous and _speaks(own):
        return kind
    leaders = _most_alike(kind, unknowns_for(kind, verdicts))
    outcomes = {(verdicts[one].order, verdicts[one].better, _speaks(verdicts[one])) for one in leaders}
    if len(outcomes) != 1 or not _speaks(verdicts[leaders[0]]):
        return kind
    # The file may lack the displacement of this load case, and have that of another.
    is_other_case = len(_tokens(kind.name) ^ _tokens(leaders[0].name)) > 2
    return kind if own.is_shown and is_other_case else leaders[0]


def unknowns_for(kind: FieldKind, verdicts: Mapping[FieldKind, Verdict]) -> list[FieldKind]:
    """The solver's unknowns that a field may derive from."""
    others = [one for one in verdicts if one.nature.is_continuous and one.is_complex == kind.is_complex]
    # Two displacements of the same form are two load cases.
    others = [one for one in others if (one.layout, one.nature) != (kind.layout, kind.nature)]
    source = "temperature" if kind.nature.quantity == "flux" else "displacement"
    sources = [one for one in others if one.nature.quantity == source]
    return sources or [one for one in others if one.layout.parts] or others


def _speaks(verdict: Verdict) -> bool:
    return verdict.is_shown or verdict.jump > 0


def _most_alike(kind: FieldKind, others: list[FieldKind]) -> list[FieldKind]:
    scores = [_likeness(kind.name, other.name) for other in others]
    return [other for other, score in zip(others, scores) if score == max(scores)]


def _likeness(first: str, second: str) -> tuple[int, int, int]:
    """By the words and numbers that two names share; then by those they do not; then by their common start and end."""
    mine, theirs = _tokens(first), _tokens(second)
    ends = [_common_start(first, second), _common_start(first[::-1], second[::-1])]
    return len(mine & theirs), -len(mine ^ theirs), sum(length for length in ends if length > 1)


def _common_start(first: str, second: str) -> int:
    differences = (place for place, (mine, theirs) in enumerate(zip(first, second)) if mine != theirs)
    return next(differences, min(len(first), len(second)))


def _tokens(name: str) -> set[str]:
    return set(_TOKEN.findall(name.lower()))
