"""code_aster's named results, such as load cases, whose names begin those of their fields."""

from __future__ import annotations

import re
from collections.abc import Iterable

from femframes_core import FrameError
from femframes_core._faults import listing

# The result's name fills eight characters, padded with underscores. The solver's own name for the field follows.
_FIELD_OF_RESULT = re.compile(
    r"([^\W_].{7})"
    r"((?:[A-Z][A-Z0-9]{3}_(?:ELGA|ELNO|ELEM|NOEU|NODA)|DEPL|VITE|ACCE|TEMP|PRES|THETA|GEOMETRIE|COMPORTEMENT"
    r"|COMPORTHER|FORC_(?:EXTE|AMOR|LIAI)|MODE_(?:FLAMB|STAB)|IRRA|NEUT|PTOT|DIVU)(?![A-Za-z0-9]).*)"
)


def split_case(name: str) -> tuple[str, str] | None:
    """The result that a field belongs to, and the rest of its name.

    >>> split_case("WIND____DEPL"), split_case("thickness")
    (('WIND', 'DEPL'), None)
    """
    match = _FIELD_OF_RESULT.fullmatch(name)
    return (match[1].rstrip("_"), match[2]) if match else None


def name_in_case(name: str) -> str:
    """DEPL for WIND____DEPL. A field of no case keeps its name."""
    return (split_case(name) or ("", name))[1]


def cases_among(names: Iterable[str]) -> list[str]:
    return sorted({split[0] for split in map(split_case, names) if split})


def fields_of_case(names: Iterable[str], case: str) -> list[str]:
    """Those of the names that belong to one result. Its letter case matters only if two differ in nothing else."""
    names = list(names)
    cases, wanted = cases_among(names), case.rstrip("_ ") if isinstance(case, str) else None
    found = [wanted] if wanted in cases else [one for one in cases if wanted and one.upper() == wanted.upper()]
    if len(found) != 1:
        remedy = f"Choose one of {listing(cases, 30)}" if cases else "No field is named like WIND____DEPL: leave it out"
        raise FrameError(f"There is no case {case!r}. {remedy}.")
    return [name for name in names if (split := split_case(name)) and split[0] == found[0]]
