"""Finding the blocks of a file from their headers, without parsing their records."""

from __future__ import annotations

import codecs
import os
import re
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple

from .faults import CHUNK_BYTES, CutShort, Damage, quoted
from .records import VALUES_PER_LINE, ByteRange, Encoding, binary_elements
from .text import with_usual_exponents

_LONGEST_LINE = 4096
_END_OF_FILE, _END_OF_BLOCK = b"9999", b" -3"
_NOT_A_RECORD = re.compile(rb"\n(?! -[12])")
_NUMBER = re.compile(rb"[-+]?\d\.\d+E[-+]\d\d(?:\d(?!\.))?")  # they may touch, and have exponents of three digits
_LEAST_RECORD_BYTES = 8  # a node's number and one value, in binary
_NODAL = 1  # of the kinds of result block, the only one that CalculiX writes


class Instant(NamedTuple):
    """What the headers say of the increment or the mode that a result belongs to.

    ``value`` is a time, a frequency or a buckling factor. ``number`` counts the solver's outputs. ``step`` and
    ``increment`` are those of the input deck. ``axis`` is two points, end to end.
    """

    value: float
    analysis: int
    number: int
    step: int | None
    increment: int | None
    mode: int | None
    nodal_diameter: int | None
    axis: tuple[float, ...] | None


class ResultBlock(NamedTuple):
    name: str
    components: tuple[str, ...]
    instant: Instant
    extent: ByteRange
    is_nodal: bool


@dataclass
class FileIndex:
    """``cut_instant`` is that of a result block in which the file ends."""

    materials: dict[int, str] = field(default_factory=dict)
    nodes: list[ByteRange] = field(default_factory=list)
    elements: list[ByteRange] = field(default_factory=list)
    results: list[ResultBlock] = field(default_factory=list)
    is_finished: bool = False
    cut_instant: Instant | None = None


class _Header(NamedTuple):
    """One line, in fixed columns."""

    text: bytes
    offset: int

    def word(self, start: int, stop: int | None = None) -> str:
        text = self.text[start:stop].strip(b" \0")
        try:
            return text.decode()
        except UnicodeDecodeError:
            return text.decode("latin-1")

    def integer(self, start: int, stop: int | None = None) -> int | None:
        """None where the columns are blank."""
        text = self.text[start:stop].strip()
        if text and not re.fullmatch(rb"-?\d+", text):
            raise Damage(f"{quoted(text)} is no whole number", self.offset)
        return int(text) if text else None

    def number(self, start: int, stop: int) -> float:
        try:
            return float(self.text[start:stop])
        except ValueError:
            raise Damage(f"{quoted(self.text[start:stop])} is no number", self.offset) from None


def contents_of(file: BinaryIO) -> FileIndex:
    return _Scanner(file).scan()


class _Scanner:
    def __init__(self, file: BinaryIO) -> None:
        self._file, self._contents = file, FileIndex()
        self._parameters: dict[str, _Header] = {}  # the 1P lines before the next result
        self._size = file.seek(0, os.SEEK_END)  # a running job adds to the file while it is read
        file.seek(max(self._size - _LONGEST_LINE, 0))
        self._contents.is_finished = file.read(self._size - file.tell()).rstrip().endswith(b" " + _END_OF_FILE)
        file.seek(0)
        file.seek(len(codecs.BOM_UTF8) if file.read(3) == codecs.BOM_UTF8 else 0)

    def scan(self) -> FileIndex:
        while self._file.tell() < self._size:
            offset = self._file.tell()
            try:
                self._take(self._next_line())
            except CutShort:
                if self._contents.is_finished:
                    raise Damage("the block that starts here has no end", offset) from None
                break
        return self._contents

    def _next_line(self) -> _Header:
        offset = self._file.tell()
        text = self._file.readline(min(_LONGEST_LINE, self._size - offset))
        if not text.endswith(b"\n") and text.strip() != _END_OF_FILE:
            if len(text) < _LONGEST_LINE:
                raise CutShort
            raise Damage("the line has no end", offset)
        return _Header(text.rstrip(), offset)

    def _take(self, line: _Header) -> None:
        key = line.text[:6].strip()
        if key == b"1U" and line.text[6:9] == b"MAT":
            number = line.word(9, 14)
            if number.isdecimal():
                self._contents.materials[int(number)] = line.word(14)
        elif key == b"1P":
            self._parameters[line.word(6, 12)] = line
        elif key == b"2C":
            self._contents.nodes.append(self._table(line, 3))
        elif key == b"3C":
            self._contents.elements.append(self._elements(line))
        elif key == b"100C":
            self._contents.results.append(self._result(line))
        elif key not in (b"1C", b"1U", _END_OF_FILE) and line.text:
            raise Damage(f"{quoted(line.text)} starts no block", line.offset)

    def _encoding_and_count(self, header: _Header) -> tuple[Encoding, int | None]:
        code, count = header.integer(73, 75) or 0, header.integer(24, 36)
        if code not in list(Encoding):
            raise Damage(f"the block's format is {code}, and not 0, 1, 2 or 3", header.offset)
        is_too_many = self._contents.is_finished and (count or 0) * _LEAST_RECORD_BYTES > self._size
        if is_too_many or (count or 0) < 0:
            raise Damage(f"the header counts {count} records, which the file cannot hold", header.offset)
        return Encoding(code), count

    def _table(self, header: _Header, width: int) -> ByteRange:
        encoding, count = self._encoding_and_count(header)
        start = self._file.tell()
        if encoding.is_binary:
            stop = start + (count or 0) * encoding.binary_row(width).itemsize
            if stop > self._size and self._contents.is_finished:
                raise Damage(f"the header counts {count} records, which the file cannot hold", header.offset)
            if stop > self._size:
                raise CutShort
            self._file.seek(stop)
        else:
            stop = self._end_if_regular(start, count, width) or self._end_of_text(start)
        return ByteRange(header.offset, start, stop, encoding, count)

    def _end_if_regular(self, start: int, count: int | None, width: int) -> int | None:
        """Records are nearly always of one length, so that a block can be passed without reading it."""
        record = b"".join(self._file.readline(_LONGEST_LINE) for _ in range(0, width, VALUES_PER_LINE))
        stop = start + (count or 0) * len(record)
        if not record.startswith(b" -1") or stop >= self._size:
            return None
        self._file.seek(stop - 1)
        return stop if self._file.read(1) == b"\n" and self._next_line().text == _END_OF_BLOCK else None

    def _end_of_text(self, start: int) -> int:
        """Where the line -3 starts. The file is left after it."""
        offset = start
        while True:
            self._file.seek(offset - 1)  # at the end of the line before
            chunk = self._file.read(min(CHUNK_BYTES, self._size - offset + 1))
            match = _NOT_A_RECORD.search(chunk)
            # With no match the chunk ends inside a record. A match at its very end may prove to be one, too.
            self._file.seek(offset + (match.start() if match else chunk.rfind(b"\n")))
            line = self._next_line()
            if line.text == _END_OF_BLOCK:
                return line.offset
            if line.text and not line.text.startswith((b" -1", b" -2")):
                raise Damage(f"{quoted(line.text)} stands where a record or the block's end should", line.offset)
            offset = self._file.tell()

    def _elements(self, header: _Header) -> ByteRange:
        encoding, count = self._encoding_and_count(header)
        start = self._file.tell()
        if not encoding.is_binary:
            return ByteRange(header.offset, start, self._end_of_text(start), encoding, count)
        found = sum(len(starts) for _, starts in binary_elements(self._file, start))
        if self._file.tell() >= self._size and found < (count or 0):
            raise CutShort
        return ByteRange(header.offset, start, self._file.tell(), encoding, count)

    def _result(self, header: _Header) -> ResultBlock:
        if b"E" in header.text[12:24]:
            header = header._replace(text=with_usual_exponents(header.text))
        instant = self._contents.cut_instant = self._instant(header)
        title = self._line_with_key(b" -4")
        listed = [self._line_with_key(b" -5") for _ in range(title.integer(13, 18) or 0)]
        # A component such as ALL is only a hint to work out the length of a vector, and has no values.
        components = tuple(line.word(5, 13) for line in listed if line.integer(33, 38) != 1)
        if not components or not title.word(5, 13):
            raise Damage("the result has no name, or no components", title.offset)
        extent = self._table(header, len(components))
        self._parameters, self._contents.cut_instant = {}, None
        return ResultBlock(title.word(5, 13), components, instant, extent, title.integer(18, 23) in (None, _NODAL))

    def _line_with_key(self, key: bytes) -> _Header:
        line = self._next_line()
        while not line.text:
            line = self._next_line()
        if not line.text.startswith(key):
            raise Damage(f"the line should start with {quoted(key)}", line.offset)
        return line

    def _instant(self, header: _Header) -> Instant:
        def parameter(name: str, start: int = 24) -> int | None:
            return self._parameters[name].integer(start, start + 12) if name in self._parameters else None

        nodal_diameter = parameter("HID")
        axis = tuple(map(float, _NUMBER.findall(self._parameters["AX"].text))) if "AX" in self._parameters else ()
        return Instant(
            value=header.number(12, 24),
            analysis=header.integer(56, 58) or 0,
            number=header.integer(58, 63) or 0,
            step=parameter("STEP", 48),
            increment=parameter("STEP", 36),
            mode=parameter("MODE"),
            nodal_diameter=None if nodal_diameter is None or nodal_diameter < 0 else nodal_diameter,
            axis=axis if len(axis) == 6 else None,
        )
