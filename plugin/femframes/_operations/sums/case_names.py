"""Load cases in the names of arrays: G_______DEPL, U_G or G_U."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from enum import Enum

from ..._fields import split_case


class Style(Enum):
    """Where a name has its case. Each value is the pattern of such a name, with a gap for the case."""

    CODE_ASTER = ""
    LAST = r"(?P<rest>.*[^_])_+(?P<case>{})"
    FIRST = r"(?P<case>{})_+(?P<rest>[^_].*)"


def fields_of_case(names: Sequence[str], case: str, style: Style | None = None) -> dict[str, str]:
    """What is left of each name of that case without it. With no ``style``, any will do.

    The letter case matters only where two cases differ in nothing else.
    """
    if style is None:
        either = {**fields_of_case(names, case, Style.FIRST), **fields_of_case(names, case, Style.LAST)}
        return fields_of_case(names, case, Style.CODE_ASTER) or either
    by_spelling: dict[str, dict[str, str]] = {}
    for name in names:
        if split := _split(name, case, style):
            by_spelling.setdefault(split[0], {})[name] = split[1]
    found = by_spelling.get(case) or (next(iter(by_spelling.values())) if len(by_spelling) == 1 else {})
    if style is Style.LAST:  # with what was made of them since, as S_G_mises or S_G_cyl
        made = {
            name: rest + name[len(own) :] for own, rest in found.items() for name in names if name.startswith(f"{own}_")
        }
        return {**found, **{name: rest for name, rest in made.items() if name not in found}}
    return found


def _split(name: str, case: str, style: Style) -> tuple[str, str] | None:
    """The case as the name spells it, and the rest."""
    if style is Style.CODE_ASTER:
        split = split_case(name)
        return split if split and split[0].upper() == case.rstrip("_ ").upper() else None
    match = re.fullmatch(style.value.format(re.escape(case)), name, re.IGNORECASE)
    return (match["case"], match["rest"]) if match else None


def cases_in(forms: Mapping[str, object]) -> list[str]:
    """The words in which the names of like arrays differ. ``forms`` has what like arrays share, by their names."""
    for style in (Style.LAST, Style.FIRST):
        groups: dict[tuple[str, object], list[str]] = {}
        for name, form in forms.items():
            if match := re.fullmatch(style.value.format("[^_]+"), name):
                groups.setdefault((match["rest"], form), []).append(match["case"])
        if cases := [case for group in groups.values() if len(group) > 1 for case in group]:
            return list(dict.fromkeys(cases))
    return []
