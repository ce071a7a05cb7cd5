"""A table of factors: a row for each combination, and a column for each case.

Nothing that may be a factor is passed over in silence. What has two readings is refused, with the name of its cell.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from femframes_core import FrameError, Term
from femframes_core._faults import Message

from .._files import Cells, cell_name, read_spreadsheet, split_text
from .formulas import parse_combinations
from .terms import PLACE, Combination, Combinations, Succession, placed, sign_choices
from .values import tidy

Row = dict[int, str]  # the cells that are not empty, by their column

# Where two split a file equally well, the earlier wins: a comma may also be a decimal one.
_SEPARATORS = "\t;|,"
_RARE_SEPARATORS = ": "  # these also stand in titles and names, so they are tried last
_NO_FACTOR = re.compile(r"[-—]+")
_NUMBER = r"(?:\d[\d.,]*(?:[ '\u202f]\d{3}[\d.,]*)*|[.,]\d+)(?:[eE][-+]?\d+)?\s*%?"
_FACTOR = re.compile(rf"'?(?P<sign>[-+±]|\+/-)?\s*(?P<product>{_NUMBER}(?:\s*[*×x·]\s*{_NUMBER})*)")
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_HEADS_THE_NAMES = re.compile(
    r"(?i)(load ?)?([ck]omb[^\W\d]*|case|name|nom|number|no|nr|n°|id|lc|#)[\s.:]*(no|nr|id)?\.?"
)
_LAYOUT = "Give a row that names the cases, and under it a row of factors for each combination."


def read_factor_table(path: Path, succession: Succession) -> Combinations:
    """From a text file with any usual separator, or a workbook with one sheet of numbers. Or from named formulas."""
    content = read_spreadsheet(path)
    if isinstance(content, str) and _are_named_formulas(content):
        return parse_combinations(content, succession)
    if isinstance(content, str):
        separator, cells = _split(content)
        return _Table(path.name, cells, separator).combinations()
    sheets = [cells for cells in content if _count_of_factors(cells)]
    if len(sheets) > 1:
        raise FrameError(f"{path.name!r} has {len(sheets)} sheets with numbers. Save the one with the factors alone.")
    return _Table(path.name, sheets[0] if sheets else {}, "").combinations()


def _are_named_formulas(text: str) -> bool:
    """Such as "ULS = 1.35 G + 1.5 Q" in each line. A table has a line of headings, which has no such sign."""
    lines = [line for line in tidy(text).splitlines() if line.strip() and not line.lstrip().startswith("#")]
    return bool(lines) and all("=" in line for line in lines)


def _split(text: str) -> tuple[str, Cells]:
    """By the separator that sets the most numbers apart."""
    if stated := re.match(r'"?sep=(.)"?(?=\s)', text):  # Excel's own hint
        return stated[1], split_text(text[stated.end() :], stated[1])
    for separators in (_SEPARATORS, _RARE_SEPARATORS):
        separator = max(separators, key=lambda one: _count_of_factors(split_text(text, one)))
        if _count_of_factors(cells := split_text(text, separator)):
            break
    return separator, cells


def _case_in(heading: str) -> str:
    """G of "G (dead load)"."""
    return re.sub(r"(?<=\S)\s*[(\[].*[)\]]$", "", heading)


def _is_factor(text: str) -> bool:
    return bool(_FACTOR.fullmatch(tidy(text)))


def _count_of_factors(cells: Cells) -> int:
    return sum(map(_is_factor, cells.values()))


class _Table:
    def __init__(self, file: str, cells: Cells, separator: str) -> None:
        self._file, self._separator = file, separator
        rows: dict[int, Row] = {}
        for (row, column), text in sorted(cells.items()):
            text = " ".join(tidy(text).split())
            if text and not _NO_FACTOR.fullmatch(text):
                rows.setdefault(row, {})[column] = text
        rows = {number: row for number, row in rows.items() if not re.match(r"#\s*\w+ \w", row[min(row)])}  # comments
        self._top = self._heading_row(rows)
        self._headings = rows[self._top]
        # A long table may repeat its headings on each page.
        self._body = {number: row for number, row in rows.items() if number > self._top and row != self._headings}
        self._check_nothing_is_above(rows)
        numbers = [text for row in self._body.values() for text in row.values() if _is_factor(text)]
        plain = [text for text in numbers if not _MAY_BE_THOUSANDS.search(text) or re.search(r"[.,]\d{4}", text)]
        self._decimal_marks = {mark for mark in ".," if any(mark in text for text in plain)}

    def combinations(self) -> Combinations:
        self._drop_captions()
        found, name_columns, cases = Combinations(), list[int](), dict[int, Term]()
        for column in sorted({column for row in self._body.values() for column in row}):
            heading = self._headings.get(column, "")
            if self._holds_names(column, is_first=not (name_columns or cases)):
                name_columns.append(column)
                found.refusals[_case_in(heading)] = self._if_it_is_a_case(column).message
            else:
                cases[column] = self._case_of(column, found)
        # Names in words come before running numbers.
        name_columns.sort(key=lambda column: all(map(_is_factor, self._column(column).values())))
        names = {number: row.get(name_columns[0], "") if name_columns else "" for number, row in self._body.items()}
        repeats = Counter(names.values())
        for number, name in names.items():
            label = f"{name} (row {number + 1})" if name and repeats[name] > 1 else name
            found.members += self._combinations_of(number, label, cases)
        if not found.members:
            raise FrameError(f"{self._file!r} has no factors. {_LAYOUT}")
        return found

    def _heading_row(self, rows: dict[int, Row]) -> int:
        """The widest row of words that has numbers next under it. What is above it is a title."""
        widths: dict[int, int] = {}
        above: int | None = None
        for number, row in rows.items():
            has_numbers = any(map(_is_factor, row.values()))
            if not widths and len(row) > 2 and _HEADS_THE_NAMES.fullmatch(row[min(row)]):
                has_numbers = False  # the cases may be called 1, 2, 3
            if has_numbers and above is not None:
                widths[above] = len(rows[above])
                above = None
            elif not has_numbers and (len(row) > 1 or above is None or len(rows[above]) == 1):
                above = number
        if not widths:
            raise FrameError(f"{self._file!r} is no table of factors. {_LAYOUT}")
        return max(widths, key=widths.__getitem__)

    def _check_nothing_is_above(self, rows: dict[int, Row]) -> None:
        for number, row in rows.items():
            columns = [column for column, text in row.items() if _is_factor(text)]
            if number < self._top and any(column + 1 in columns for column in columns):
                cause = f"is above the names of the cases, in row {self._top + 1}"
                raise self._refusal(number, columns[0], f"{row[columns[0]]!r} {cause}. Give one table in a file.")

    def _drop_captions(self) -> None:
        """A row with no number is a caption or a footnote, unless its words stand where factors should."""
        with_numbers = {number: row for number, row in self._body.items() if any(map(_is_factor, row.values()))}
        numeric = {column for row in with_numbers.values() for column, text in row.items() if _is_factor(text)}
        for number, row in self._body.items():
            misplaced = [column for column in sorted(row)[1:] if column in numeric]
            if number not in with_numbers and misplaced:
                raise self._no_factor(number, misplaced[0])
        self._body = with_numbers
        if self._separator == " ":  # columns that are lined up by eye cannot be told from empty cells
            for number, row in self._body.items():
                if row.keys() != self._headings.keys():
                    raise self._refusal(number, min(row.keys() ^ self._headings.keys()), "Part the cells with commas.")

    def _column(self, column: int) -> dict[int, str]:
        return {number: row[column] for number, row in self._body.items() if column in row}

    def _holds_names(self, column: int, is_first: bool) -> bool:
        """Or remarks, or running numbers."""
        texts, heading = list(self._column(column).values()), self._headings.get(column, "")
        if not any(map(_is_factor, texts)):
            return not re.fullmatch(PLACE, _case_in(heading))
        is_counting = len(texts) > 2 and all(map(str.isdecimal, texts)) and _counts_up(list(map(int, texts)))
        if not heading:
            return is_first and all(text.isdecimal() or not _is_factor(text) for text in texts)
        return bool(_HEADS_THE_NAMES.fullmatch(heading)) or (is_first and is_counting)

    def _if_it_is_a_case(self, column: int) -> FrameError:
        """For a column that is taken to hold names."""
        for row, text in self._column(column).items():
            if not _is_factor(text):
                return self._no_factor(row, column)
        text = "This is a case, but its column may be the numbers of the combinations. Put their names before it."
        return self._refusal(self._top, column, text)

    def _case_of(self, column: int, found: Combinations) -> Term:
        if column not in self._headings:
            row, text = next((row, text) for row, text in self._column(column).items() if _is_factor(text))
            raise self._refusal(
                row,
                column,
                f"{text!r} has no case above it, in row {self._top + 1}. Name its case. If commas part the cells, "
                "write decimals with a point.",
            )
        name = _case_in(self._headings[column])
        if name in found.cells:
            raise self._refusal(self._top, column, f"The case {name!r} has a column already. Keep one of them.")
        found.cells[name] = self._where(self._top, column)
        place = re.fullmatch(PLACE, name)
        return placed(Term(None), place) if place else Term(name)

    def _combinations_of(self, number: int, label: str, cases: dict[int, Term]) -> list[Combination]:
        factors = {column: self._factor(number, column) for column in cases if column in self._body[number]}
        if not factors:
            return []
        self._check_is_no_total(number, label, factors)
        either = [column for column in factors if re.match(r"'?(±|\+/-)", self._body[number][column])]
        members = []
        for signs, own_label in sign_choices(len(either), label):
            taken = dict(zip(either, signs))
            own = {column: factor * taken.get(column, 1) for column, factor in factors.items()}
            own = {column: factor for column, factor in own.items() if factor} or own
            terms = [replace(cases[column], coefficient=factor) for column, factor in own.items()]
            members.append(Combination.of(terms, own_label))
        return members

    def _check_is_no_total(self, number: int, label: str, factors: dict[int, float]) -> None:
        if not re.fullmatch(r"(?i)(grand )?(totals?|sum|summe|somme|gesamt):?", label):
            return
        rows = [row for row in self._body if row < number]
        totals = [sum(self._factor(row, column) for row in rows if column in self._body[row]) for column in factors]
        if len(rows) > 1 and all(map(math.isclose, totals, factors.values())):
            text = f"The row {label!r} is the sum of those above it. Remove it; if it is a combination, rename it."
            raise self._refusal(number, min(self._body[number]), text)

    def _factor(self, row: int, column: int) -> float:
        match = _FACTOR.fullmatch(self._body[row][column])
        if match is None:
            raise self._no_factor(row, column)
        value = math.prod(self._number(text.strip(), row, column) for text in re.split("[*×x·]", match["product"]))
        return -value if match["sign"] == "-" else value

    def _number(self, text: str, row: int, column: int) -> float:
        digits = re.sub(r"[\s'%]", "", text)
        if _MAY_BE_THOUSANDS.fullmatch(digits) and not self._is_decimal_mark(digits[-4]):
            either = f"{digits[:-4]}{digits[-3:]}, or {digits}0 for a decimal"
            raise self._refusal(row, column, f"The {digits[-4]!r} of {text!r} may set off thousands. Write {either}.")
        if grouped := re.fullmatch(r"(\d{1,3}([.,])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d+)", digits):  # as in 1,234.5
            digits = grouped[1].replace(grouped[2], "") + grouped[3]
        try:
            value = float(digits.replace(",", "."))
        except ValueError:
            raise self._no_factor(row, column) from None
        if not math.isfinite(value):
            raise self._no_factor(row, column)
        return value / 100 if text.endswith("%") else value

    def _is_decimal_mark(self, mark: str) -> bool:
        """By the table's other numbers. Failing those, a comma is the decimal mark where semicolons part the cells."""
        if self._decimal_marks:
            return mark in self._decimal_marks
        return mark == "." or self._separator == ";"

    def _where(self, row: int, column: int) -> str:
        return f"In {self._file!r}, cell {cell_name(row, column)}: "

    def _refusal(self, row: int, column: int, text: str) -> FrameError:
        return FrameError(Message(text).prefixed(self._where(row, column)))

    def _no_factor(self, row: int, column: int) -> FrameError:
        remedy = "Write one like 1.35, -1,5 or ±1.5, or leave it empty."
        return self._refusal(row, column, f"{self._body[row][column]!r} is no factor. {remedy}")


def _counts_up(numbers: list[int]) -> bool:
    return numbers[0] > 0 and all(later > earlier for earlier, later in zip(numbers, numbers[1:]))
