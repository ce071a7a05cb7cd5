"""What formulas, tables of factors and Fourier series have in common: how a term names its case, step or input."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple, TypeVar

from femframes_core import FrameError, Harmonic, Term
from femframes_core._faults import Message

S = TypeVar("S", Term, Harmonic)

_A_PLACE = r"(?i:step|input)\s*-?\d+(?!\w)"
PLACE = r"(?P<by>(?i:step|input))\s*(?P<number>-?\d+)(?!\w)"
NAME = rf"""(?!{_A_PLACE})(?:"(?P<quoted>[^"]+)"|'(?P<single>[^']+)'|(?P<name>[^\W\d][\w.@&]*))"""

# Each ± doubles the combinations. Three earthquake directions and an eccentricity for each need six.
_MOST_OPEN_SIGNS = 12


class Succession(NamedTuple):
    """What terms that name nothing go through in order: ``size`` of ``by``, which is "step" or "input"."""

    by: str
    size: int


class Combination(NamedTuple):
    """One sum of load cases. Its ``label`` is the name that the user gave it, if any."""

    label: str
    formula: str
    terms: list[Term]

    @classmethod
    def of(cls, terms: list[Term], label: str = "") -> Combination:
        """For terms that were not given as a formula."""
        return cls(label, " ".join(map(_as_text, terms)).removeprefix("+ "), terms)

    @property
    def name(self) -> str:
        return self.label or self.formula


@dataclass
class Combinations:
    """With what only the mesh can decide.

    ``refusals``: the text has another reading if the mesh has a case of one of these names.
    ``cells``: where a table names each case, for the message if the mesh lacks it.
    """

    members: list[Combination] = field(default_factory=list)
    refusals: dict[str, Message] = field(default_factory=dict)
    cells: dict[str, str] = field(default_factory=dict)

    @property
    def terms(self) -> list[Term]:
        return [term for member in self.members for term in member.terms]

    def extend(self, other: Combinations) -> None:
        self.members += other.members
        self.refusals |= other.refusals
        self.cells |= other.cells


def _as_text(term: Term) -> str:
    factor = term.coefficient
    words = [f"{'-' if factor < 0 else '+'} {abs(factor):g}" if isinstance(factor, float) else f"+ ({factor:g})"]
    if term.array is not None:
        name = getattr(term.array, "name", term.array)
        words.append(f"{term.part}({name})" if term.part else str(name))
    words += [f"{by} {number}" for by, number in (("input", term.input), ("step", term.step)) if number is not None]
    return " ".join(words)


def sign_choices(count: int, label: str) -> list[tuple[tuple[int, ...], str]]:
    """Each way to take ``count`` signs ±, with the label that says which it is, such as "ULS (+-)"."""
    if count > _MOST_OPEN_SIGNS:
        raise FrameError(f"A combination has {count} signs ±, and each doubles it. Give at most {_MOST_OPEN_SIGNS}.")
    choices = []
    for signs in product((1, -1), repeat=count):
        written = "".join("+" if sign > 0 else "-" for sign in signs)
        choices.append((signs, f"{label} ({written})" if label and signs else label))
    return choices


def name_in(match: re.Match[str]) -> str | None:
    return match["name"] or match["quoted"] or match["single"]


def placed(item: S, match: re.Match[str]) -> S:
    """With the step or the input that a match of `PLACE` gives, if any."""
    return _at(item, match["by"].lower(), int(match["number"])) if match["by"] else item


def in_order(items: list[S | None], succession: Succession, skip: str) -> list[S]:
    """One item for each step or input. None, which the user writes as ``skip``, passes over one."""
    by, count = succession.by, max(succession.size, 1)
    if len(items) != count or not any(items):
        raise FrameError(
            f"The text has {len(items)} items, for {count} {by}{'s' * (count > 1)}. Give one for each, with {skip!r} "
            "for one to pass over, or name the cases or arrays."
        )
    return [_at(item, by, number) if count > 1 else item for number, item in enumerate(items) if item]


def not_understood(line: str, position: int, example: str) -> FrameError:
    where = repr(line[position:].strip()) if line[position:].strip() else "its end"
    return FrameError(
        f"The text {line!r} is not understood at {where}. Write it like {example}. "
        "Quote a name that has spaces or signs, or that starts with a digit."
    )


def _at(item: S, by: str, number: int) -> S:
    return replace(item, step=number) if by == "step" else replace(item, input=number)
