"""What the filters that add up terms share: a line of text, or a table with a row for each term."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, ClassVar

from femframes_core import FrameError, Harmonic, Term

from .._data import Surroundings, surrounded_by
from .._operations.sums import Origin, ResultName
from .._text import number, parse_rows
from .descriptions import array_hints
from .properties import Arrays, Either, Not, Property, Untouched
from .several_steps import SeveralStepsFilter, whole_fields

TICKED = Arrays(
    "Arrays",
    (),
    "With a line of text, only the ticked fields are worked on; with none ticked, all are. With a table, they fill the "
    "rows whose Array is blank: one array serves them all, several go in the order listed.",
)
PLACE_HELP = (
    "Array: * is every field, and the name of a load case is every field of that case. "
    "Input: with several inputs, which one, from 0. Step: the index of a time step, from 0; blank for the current one."
)


def place(source: str, step: str) -> dict[str, Any]:
    return {"input": number(source, "input") if source else None, "step": number(step, "step") if step else None}


def array_of(cell: str) -> str | None:
    return None if cell == "*" else cell


def naming_properties(default: str, help: str) -> list[Property]:
    """Fields keep their own names while Result Name is at its default. So the panel shows it only once it counts."""
    tick = Property(
        "NameTheResult",
        False,
        "Give the results a name, so that they stand beside the input's fields and do not replace them.",
        {"ResultName": [default]},
    )
    when = Either([{"NameTheResult": [True]}, {"ResultName": Not([default])}])
    return [tick, Property("ResultName", default, f"It is joined to each field's own name, as in S_ULS. {help}", when)]


class TermsFilter(SeveralStepsFilter):
    """The items are the text ``line``, or else the rows of ``table``, which scripts may give as objects."""

    table: ClassVar[str]
    line: ClassVar[str]

    def _typed_items(self) -> list[Any] | None:
        """None if they are not given as text."""
        raise NotImplementedError

    def _parse_row(self, *cells: str) -> Term | Harmonic:
        raise NotImplementedError

    def _rows_for(self, ticked: Sequence[str]) -> list[Sequence[str]]:
        """What ticked arrays mean while the table is empty."""
        raise NotImplementedError

    def _result_name(self) -> ResultName:
        name = self._values["ResultName"].strip()
        default = next(one.default for one in self.properties() if one.name == "ResultName")
        return ResultName(name, is_default=name == default and not self._values["NameTheResult"])

    def _choice(self) -> dict[str, Any]:
        """The arguments ``arrays`` and ``hints`` of the operation."""
        ticked = self._values["Arrays"]
        arrays = None if self._typed_items() is None else whole_fields(ticked)
        return {"arrays": arrays, "hints": array_hints(self._values, ticked)}

    def _items(self) -> list[Any]:
        given, ticked = self._values[self.table], self._values["Arrays"]
        if (typed := self._typed_items()) is not None:
            if any(not isinstance(row, (tuple, list)) or any(row) for row in given):
                raise FrameError(f"Both {self.line} and the table {self.table} are filled in. Clear one of them.")
            return typed
        if objects := [row for row in given if not isinstance(row, (tuple, list))]:
            return objects
        if ticked and any(given) and any(isinstance(row, Untouched) for row in given):
            raise FrameError(f"Nothing is typed in a row of {self.table}. Type its Coefficient, even 1, or remove it.")
        rows = [["" if cell is None else str(cell) for cell in row] for row in given]
        # With arrays ticked, a row that is left blank is a term with every default. A row of headings is ().
        blank = [row for row in rows if row and not row[0].strip() and (ticked or "".join(row).strip())]
        for row, name in zip(blank, _in_listed_order(ticked, len(blank))):
            row[0] = name
        items = parse_rows(rows, self.table, self._parse_row)
        return items or [self._parse_row(*row) for row in self._rows_for(whole_fields(ticked))]

    def _needed(self) -> list[Origin]:
        try:
            with surrounded_by(Surroundings(warn=lambda _: None)):
                return self._sources().origins_of(self._items())
        except FrameError:
            return []  # reported when the filter runs


def _in_listed_order(ticked: Sequence[str], blanks: int) -> Sequence[str]:
    if len(ticked) == 1 or not blanks:
        return list(ticked) * blanks
    if len(ticked) != blanks:
        raise FrameError(f"{blanks} rows have no array, and {len(ticked)} are ticked. Tick one for each, or name them.")
    if not sorted(ticked) == sorted(ticked, key=str.lower) == sorted(ticked, key=_by_numbers_within):
        raise FrameError("The order of the ticked arrays is ambiguous, as with U2 and U10. Name them in their rows.")
    return sorted(ticked)


def _by_numbers_within(name: str) -> list[int | str]:
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]
