"""Harmonics that are written in the names of their arrays."""

from __future__ import annotations

import re
from collections.abc import Iterable

from .harmonics import Harmonic

_KIND = r"(?P<kind>(?i:sym(?:e|m|metric)?|anti(?:sym|symmetric)?|asym|both|tous))"
_ORDER = r"(?:[_ .-]+(?i:n|h|harm|harmonic|mode)?)?(?P<order>\d+)"
_PATTERNS = [
    re.compile(rf"(?P<field>.+?){_ORDER}[_ .-]*{_KIND}"),
    re.compile(rf"(?P<field>.+?)[_ .-]+{_KIND}{_ORDER}"),
    re.compile(rf"(?P<field>.+?){_ORDER}(?P<kind>[SA])"),
]
_BY_INITIAL = {"s": "symmetric", "a": "antisymmetric", "b": "both", "t": "both"}


def harmonics_in_names(names: Iterable[str]) -> dict[str, list[Harmonic]]:
    """Those of each field, in rising order. One name alone that ends like ``1A`` is taken for a label.

    >>> [(one.array, one.order, one.kind) for one in harmonics_in_names(["U_3_sym", "bolt_1A"])["U"]]
    [('U_3_sym', 3, 'symmetric')]
    """
    found: dict[str, list[re.Match[str]]] = {}
    for name in dict.fromkeys(names):
        if match := next(filter(None, (pattern.fullmatch(name) for pattern in _PATTERNS)), None):
            found.setdefault(match["field"], []).append(match)
    return {
        field: sorted(
            (Harmonic(one.string, int(one["order"]), kind_of_letter(one["kind"][0])) for one in matches),
            key=lambda harmonic: harmonic.order,
        )
        for field, matches in found.items()
        if len(matches) > 1 or len(matches[0]["kind"]) > 1
    }


def kind_of_letter(letter: str) -> str:
    return _BY_INITIAL[letter.lower()]
