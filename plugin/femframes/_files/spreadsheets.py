"""The cells of a spreadsheet as text: of an .xlsx or .ods workbook, or of text in any usual encoding."""

from __future__ import annotations

import codecs
import csv
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from femframes_core import FrameError

Cells = dict[tuple[int, int], str]  # those that are not empty, by row and column from 0

# Far more than any table of factors has. A result file that is given by mistake is not read.
_MOST_BYTES = 1 << 26
_MOST_CELLS = 1 << 20
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
# Those of UTF-32 come first, since one of them starts with one of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_EXCEL_DATE_FORMATS = {*range(14, 23), 45, 46, 47}
_SAVE_AGAIN = "Save it as .csv, .xlsx or .ods."


def cell_name(row: int, column: int) -> str:
    """As a spreadsheet shows it.

    >>> cell_name(0, 0), cell_name(4, 27)
    ('A1', 'AB5')
    """
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def read_spreadsheet(path: Path) -> str | list[Cells]:
    """The text of a text file, or the sheets of a workbook, whose numbers are written with a decimal point."""
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise FrameError(f"The table {str(path)!r} cannot be read: {error.strerror}. Check its path.") from None
    if len(content) > _MOST_BYTES or content.startswith(_OLD_EXCEL):
        raise FrameError(f"{path.name!r} is too large for a table, or in Excel's old format. {_SAVE_AGAIN}")
    if not content.startswith(b"PK\x03\x04"):
        return _decoded(content)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            return list(_ods_sheets(book) if "content.xml" in book.namelist() else _xlsx_sheets(book))
    except (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, LookupError, ValueError, RuntimeError):
        raise FrameError(f"{path.name!r} is damaged, or is no workbook. {_SAVE_AGAIN}") from None


def split_text(text: str, separator: str) -> Cells:
    """Empty if the text cannot be split so."""
    rows = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator != " ")
    try:
        return {(i, j): cell for i, row in enumerate(rows) for j, cell in enumerate(row) if cell.strip()}
    except csv.Error:
        return {}


def _decoded(content: bytes) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content.rstrip(b"\0"):  # UTF-16 with no mark: most of its high bytes are zero
        encoding = "utf-16-be" if content[::2].count(0) > content[1::2].count(0) else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode(encoding or "cp1252", errors="replace")  # what Excel writes in the West
    return text.rstrip("\0\x1a")


def _part(book: zipfile.ZipFile, name: str) -> Element:
    if book.getinfo(name).file_size > _MOST_BYTES:
        raise ValueError(name)
    return ElementTree.fromstring(book.read(name))


def _fill(cells: Cells, rows: range, columns: range, text: str) -> None:
    if len(cells) + len(rows) * len(columns) > _MOST_CELLS:
        raise ValueError(text)
    cells.update({(row, column): text for row in rows for column in columns})


def _xlsx_sheets(book: zipfile.ZipFile) -> Iterator[Cells]:
    """After ECMA-376, SpreadsheetML."""
    names = book.namelist()
    shared = _part(book, "xl/sharedStrings.xml") if "xl/sharedStrings.xml" in names else ()
    texts = [_xlsx_text(entry) for entry in shared]
    dates = _xlsx_date_styles(_part(book, "xl/styles.xml")) if "xl/styles.xml" in names else set()
    book.getinfo("xl/workbook.xml")  # or it is some other archive
    for name in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, names):
        sheet, cells = _part(book, name), Cells()
        for cell in sheet.iterfind(".//{*}c"):
            if text := _xlsx_value(cell, texts, dates).strip():
                cells[_position(cell.attrib["r"])] = text
        for merged in sheet.iterfind(".//{*}mergeCell"):
            (top, left), (bottom, right) = map(_position, merged.attrib["ref"].split(":"))
            if re.fullmatch(r"[-+±\d.,eE]+", cells.get((top, left), "")):  # a factor holds for all that it spans
                _fill(cells, range(top, bottom + 1), range(left, right + 1), cells[top, left])
        yield cells


def _xlsx_value(cell: Element, texts: list[str], date_styles: set[int]) -> str:
    kind, value, formula = cell.get("t", "n"), cell.findtext("{*}v"), cell.findtext("{*}f")
    if kind == "inlineStr":
        return "".join(map(_xlsx_text, cell.iterfind("{*}is")))
    if not value:
        return f"={formula}" if formula and kind != "str" else ""  # which no program has calculated yet
    if kind == "s":
        return texts[int(value)]
    if kind == "b":
        return "TRUE" if value == "1" else "FALSE"
    # A German Excel turns a typed 1.5 into the first of May, and stores that as some 45000 days.
    return f"the date {value}" if kind == "n" and int(cell.get("s", 0)) in date_styles else value


def _xlsx_text(entry: Element) -> str:
    return "".join(piece.text or "" for piece in [*entry.iterfind("{*}t"), *entry.iterfind("{*}r/{*}t")])


def _xlsx_date_styles(styles: Element) -> set[int]:
    formats = set(_EXCEL_DATE_FORMATS)
    for own in styles.iterfind("{*}numFmts/{*}numFmt"):
        code = re.sub(r'"[^"]*"|\[[^\]]*\]|\\.', "", own.attrib["formatCode"])  # less literal text and colours
        if re.search("[dmyDMY]", code):
            formats.add(int(own.attrib["numFmtId"]))
    used = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")]
    return {number for number, code in enumerate(used) if code in formats}


def _position(name: str) -> tuple[int, int]:
    letters, column = name.rstrip("0123456789"), 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(name[len(letters) :]) - 1, column - 1


def _ods_sheets(book: zipfile.ZipFile) -> Iterator[Cells]:
    """After OASIS OpenDocument, in which like neighbours are written once, with a count."""
    for sheet in _part(book, "content.xml").iterfind(".//{*}table"):
        cells, top = Cells(), 0
        for row in sheet.iterfind(".//{*}table-row"):
            height, left = int(_attributes(row).get("number-rows-repeated", 1)), 0
            for cell in row:
                said = _attributes(cell)
                width = int(said.get("number-columns-repeated", 1))
                bottom, right = top + height, left + width
                if text := said.get("value", ""):  # a factor holds for all that it spans
                    bottom += int(said.get("number-rows-spanned", 1)) - 1
                    right += int(said.get("number-columns-spanned", 1)) - 1
                elif "date-value" in said:
                    text = f"the date {said['date-value']}"
                else:
                    text = " ".join("".join(line.itertext()) for line in cell.iterfind("{*}p")).strip()
                if text:
                    _fill(cells, range(top, bottom), range(left, right), text)
                left += width
            top += height
        yield cells


def _attributes(element: Element) -> dict[str, str]:
    """Without their namespaces."""
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
