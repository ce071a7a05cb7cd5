"""A Fourier series in one line of text."""

from __future__ import annotations

import re

from femframes_core import Harmonic
from femframes_core._harmonics import kind_of_letter

from .terms import NAME, PLACE, Succession, in_order, name_in, not_understood, placed
from .values import coefficient, tidy

_HARMONIC = re.compile(
    rf"\s*(?:(?P<skip>-)|(?:(?:{PLACE}|{NAME})\s*[:=]\s*)?(?P<order>\d+)"
    rf"(?P<kind>sym(?:e|metric)?|anti(?:symmetric)?|both|tous|[sabt])(?:\*(?P<factor>[^\s,;]+))?)(?:[\s,;]+|$)",
    re.IGNORECASE,
)
_EXAMPLE = "'0S 1S 1A 2S': an order and S, A or B (both) for each step in turn; or name each, as in 'U0:0S U1:1A'"


def parse_harmonics(text: str, succession: Succession) -> list[Harmonic]:
    """Such as ``0S 1S 1A 2S`` for the steps in order, or ``U0:0B step3:1A*0.5``.

    >>> [(one.order, one.kind, one.step) for one in parse_harmonics("0S - 1A", Succession("step", 3))]
    [(0, 'symmetric', 0), (1, 'antisymmetric', 2)]
    """
    line = tidy(text)
    matches = _all_matches(line)
    harmonics = [None if match["skip"] else _harmonic(match) for match in matches]
    named = [bool(name_in(match) or match["by"]) for match in matches]
    if any(named) and not all(named):
        raise not_understood(line, matches[named.index(False)].start(), _EXAMPLE)
    return list(filter(None, harmonics)) if all(named) else in_order(harmonics, succession, "-")


def _harmonic(match: re.Match[str]) -> Harmonic:
    kind, factor = kind_of_letter(match["kind"][0]), coefficient(match["factor"] or "1")
    return placed(Harmonic(name_in(match), int(match["order"]), kind, factor), match)


def _all_matches(line: str) -> list[re.Match[str]]:
    matches, position = list[re.Match[str]](), 0
    while position < len(line) or not matches:
        match = _HARMONIC.match(line, position)
        if match is None:
            raise not_understood(line, position, _EXAMPLE)
        matches.append(match)
        position = match.end()
    return matches
