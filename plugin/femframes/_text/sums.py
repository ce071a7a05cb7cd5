"""Load combinations and Fourier series, each in one line of text."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple, TypeVar

from femframes_core import FrameError, Harmonic, Term
from femframes_core._harmonics import kind_of_letter

from .values import NUMBER, coefficient, tidy

S = TypeVar("S", Term, Harmonic)

_UNSIGNED = NUMBER.removeprefix("[-+]?")
_FACTOR = rf"(?P<factor>\([^()]*\)|{_UNSIGNED}(?:\s*@\s*{NUMBER}|(?-i:[ij])(?![\w.]))?)"
_PLACE = r"(?P<by>step|input)\s*(?P<number>-?\d+)(?!\w)"
_NAME = r"""(?!(?:step|input)\s*-?\d+(?!\w))(?:"(?P<quoted>[^"]+)"|'(?P<single>[^']+)'|(?P<name>[^\W\d][\w.@&]*))"""
_TERM = re.compile(
    rf"\s*(?:,\s|;)?\s*(?P<sign>[-+])?\s*{_FACTOR}?\s*[*×]?\s*(?:{_NAME})?\s*(?:{_PLACE})?", re.IGNORECASE
)
_HARMONIC = re.compile(
    rf"\s*(?:(?P<skip>-)|(?:(?:{_PLACE}|{_NAME})\s*[:=]\s*)?(?P<order>\d+)"
    rf"(?P<kind>sym(?:e|metric)?|anti(?:symmetric)?|both|tous|[sabt])(?:\*(?P<factor>[^\s,;]+))?)(?:[\s,;]+|$)",
    re.IGNORECASE,
)


class Succession(NamedTuple):
    """What terms that name nothing go through in order: ``size`` of ``by``, which is "step" or "input"."""

    by: str
    size: int


def parse_terms(text: str, succession: Succession) -> list[Term]:
    """Such as ``1.35 G + 1.5 Q``, ``U2 - U1``, ``2 step 0 - step 3``, or just ``1.35 1.5``.

    >>> [(term.array, term.coefficient, term.step) for term in parse_terms("1.35 G - U step 2", Succession("step", 3))]
    [('G', 1.35, None), ('U', -1.0, 2)]
    """
    example = "'1.35 G + 1.5 Q' for cases or arrays, '1.35 step 0 + 1.5 step 1', or '1.35 1.5' for the steps in order"
    matches, terms = _all_matches(_TERM, text, example), []
    in_order = not any(_name(match) or match["by"] for match in matches)
    for position, match in enumerate(matches):
        is_parted = not position or match["sign"] or (in_order and match.string[match.start("factor") - 1].isspace())
        if not (is_parted and (match["factor"] if in_order else _name(match) or match["by"])):
            raise _not_understood(match.string, match.start(), example)
        factor = coefficient(match["factor"] or "1") * (-1 if match["sign"] == "-" else 1)
        terms.append(_placed(Term(_name(match), factor), match))
    return _in_order([term if term.coefficient else None for term in terms], succession, "0") if in_order else terms


def parse_harmonics(text: str, succession: Succession) -> list[Harmonic]:
    """Such as ``0S 1S 1A 2S`` for the steps in order, or ``U0:0B step3:1A*0.5``.

    >>> [(one.order, one.kind, one.step) for one in parse_harmonics("0S - 1A", Succession("step", 3))]
    [(0, 'symmetric', 0), (1, 'antisymmetric', 2)]
    """
    example = "'0S 1S 1A 2S': an order and S, A or B (both) for each step in turn; or name each, as in 'U0:0S U1:1A'"
    matches = _all_matches(_HARMONIC, text, example)
    harmonics = [None if match["skip"] else _harmonic(match) for match in matches]
    named = [bool(_name(match) or match["by"]) for match in matches]
    if any(named) and not all(named):
        raise _not_understood(matches[0].string, matches[named.index(False)].start(), example)
    return list(filter(None, harmonics)) if all(named) else _in_order(harmonics, succession, "-")


def _harmonic(match: re.Match[str]) -> Harmonic:
    kind, factor = kind_of_letter(match["kind"][0]), coefficient(match["factor"] or "1")
    return _placed(Harmonic(_name(match), int(match["order"]), kind, factor), match)


def _all_matches(pattern: re.Pattern[str], text: str, example: str) -> list[re.Match[str]]:
    line, matches, position = tidy(text), list[re.Match[str]](), 0
    while position < len(line) or not matches:
        match = pattern.match(line, position)
        if match is None or match.end() == position:
            raise _not_understood(line, position, example)
        matches.append(match)
        position = match.end()
    return matches


def _not_understood(line: str, position: int, example: str) -> FrameError:
    return FrameError(
        f"The text {line!r} is not understood at {line[position:].strip()!r}. Write it like {example}. "
        "Write decimals with a point, and quote a name that has spaces or signs."
    )


def _name(match: re.Match[str]) -> str | None:
    return match["name"] or match["quoted"] or match["single"]


def _placed(item: S, match: re.Match[str]) -> S:
    return _at(item, match["by"].lower(), int(match["number"])) if match["by"] else item


def _at(item: S, by: str, number: int) -> S:
    return replace(item, step=number) if by == "step" else replace(item, input=number)


def _in_order(items: list[S | None], succession: Succession, skip: str) -> list[S]:
    by, count = succession.by, max(succession.size, 1)
    if len(items) != count or not any(items):
        raise FrameError(
            f"The text has {len(items)} items, for {count} {by}{'s' * (count > 1)}. Give one for each, with {skip!r} "
            "for one to pass over, or name the cases or arrays."
        )
    return [_at(item, by, number) if count > 1 else item for number, item in enumerate(items) if item]
