"""The records of a block, as arrays: of nodes and results, which are tables, and of elements."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import BinaryIO, NamedTuple

import numpy as np

from femframes_core._arrays import Array, ranges

from .element_types import NODE_COUNTS
from .faults import CHUNK_BYTES, CutShort, Damage
from .text import FLOAT_WIDTH, KEY_WIDTH, RecordLines, chunks_of_lines

VALUES_PER_LINE = 6
_CODE_WIDTH = 5  # of an element's type, group and material
_ELEMENT_HEAD = 4  # integers before a binary element's nodes: its number, type, group and material


class Encoding(IntEnum):
    """The last number of a block's header."""

    SHORT_TEXT = 0
    TEXT = 1
    SINGLE = 2
    DOUBLE = 3

    @property
    def is_binary(self) -> bool:
        return self >= Encoding.SINGLE

    @property
    def number_width(self) -> int:
        """The columns that the number of a node or an element takes in text."""
        return 5 if self is Encoding.SHORT_TEXT else 10

    def binary_row(self, width: int) -> np.dtype:
        return np.dtype([("node", "<i4"), ("values", "<f4" if self is Encoding.SINGLE else "<f8", (width,))])


@dataclass(frozen=True)
class ByteRange:
    """Where a block's header and its records are, in bytes. ``count`` is what the header says, if it does."""

    header: int
    start: int
    stop: int
    encoding: Encoding
    count: int | None


class Elements(NamedTuple):
    """``codes`` are the file's types, and ``nodes`` the numbers of all their nodes, end to end."""

    numbers: Array
    codes: Array
    materials: Array
    nodes: Array


def table_rows(file: BinaryIO, extent: ByteRange, width: int) -> Iterator[tuple[Array, Array]]:
    """The numbers of nodes and their ``width`` values, some thousands at a time."""
    if extent.encoding.is_binary:
        yield from _binary_rows(file, extent, width)
        return
    count = 0
    for lines in chunks_of_lines(file, extent.start, extent.stop):
        numbers, values = _text_rows(lines, extent.encoding.number_width, width)
        count += len(numbers)
        yield numbers, values
    # A model of fluid alone has blocks of stress and the like that count its nodes, and are empty.
    if count and extent.count not in (None, count):
        raise Damage(f"the header counts {extent.count} nodes, and the block has {count}", extent.header)


def _binary_rows(file: BinaryIO, extent: ByteRange, width: int) -> Iterator[tuple[Array, Array]]:
    row = extent.encoding.binary_row(width)
    size = row.itemsize * (CHUNK_BYTES // row.itemsize + 1)
    for start in range(extent.start, extent.stop, size):
        file.seek(start)
        data = file.read(min(size, extent.stop - start))
        if len(data) < min(size, extent.stop - start):
            raise Damage("it has become shorter since it was opened", start)
        rows = np.frombuffer(data, dtype=row)
        with np.errstate(invalid="ignore"):  # a signalling NaN
            values = rows["values"].astype(float)
        yield rows["node"].astype(np.int64), values


def _text_rows(lines: RecordLines, number_width: int, width: int) -> tuple[Array, Array]:
    counts = [min(VALUES_PER_LINE, width - first) for first in range(0, width, VALUES_PER_LINE)]
    line_in_record = np.arange(len(lines.starts)) % len(counts)
    in_step = lines.starts_record == (line_in_record == 0)
    in_step[-1:] &= line_in_record[-1:] == len(counts) - 1
    lines.demand(in_step, lines.starts, f"a node does not have its {width} values")

    lengths = KEY_WIDTH + number_width + FLOAT_WIDTH * np.array(counts)[line_in_record]
    if not np.array_equal(lines.ends - lines.starts, lengths):
        lines = lines.respelled()
        # That may take one of the blanks which a later line has in place of the node's number.
        lacking = lengths - (lines.ends - lines.starts)
        fits = (lacking == 0) | ((lacking == 1) & ~lines.starts_record)
        lines.demand(fits, lines.starts, "the line is not as long as its numbers make it")

    numbers = lines.integers(lines.starts[:: len(counts)] + KEY_WIDTH, number_width)
    ends = lines.ends.reshape(-1, len(counts))
    values = [lines.floats(ends[:, line] - FLOAT_WIDTH * count, count) for line, count in enumerate(counts)]
    return numbers, values[0] if len(values) == 1 else np.hstack(values)


def element_rows(file: BinaryIO, extent: ByteRange, materials: dict[int, str]) -> Iterator[Elements]:
    """Some thousands at a time. A material that an element gives by its name is added to the ``materials``."""
    if extent.encoding.is_binary:
        for integers, starts in binary_elements(file, extent.start):
            codes = integers[starts + 1]
            nodes = integers[ranges(starts + _ELEMENT_HEAD, NODE_COUNTS[codes])]
            yield Elements(integers[starts], codes, integers[starts + 3], nodes)
    else:
        for lines in chunks_of_lines(file, extent.start, extent.stop):
            yield _text_elements(lines, extent.encoding.number_width, materials)


def _text_elements(lines: RecordLines, number_width: int, materials: dict[int, str]) -> Elements:
    is_head, lengths = lines.starts_record, lines.ends - lines.starts - KEY_WIDTH
    material_at = number_width + 2 * _CODE_WIDTH
    fits = np.where(
        is_head, (lengths >= material_at) & (lengths <= material_at + _CODE_WIDTH), lengths % number_width == 0
    )
    lines.demand(fits, lines.starts, "the line is not as long as its numbers make it")

    heads = lines.starts[is_head] + KEY_WIDTH
    codes = lines.integers(heads + number_width, _CODE_WIDTH)
    sizes = NODE_COUNTS.take(codes, mode="clip")
    lines.demand(sizes > 0, heads, "the element's type is not one of CalculiX's")

    per_line = np.where(is_head, 0, lengths // number_width)
    listed = np.add.reduceat(per_line, np.flatnonzero(is_head)) if len(heads) else sizes
    lines.demand(listed == sizes, heads, "the element does not have as many nodes as its type")
    place_in_line = ranges(np.zeros_like(per_line), per_line)
    positions = np.repeat(lines.starts + KEY_WIDTH, per_line) + number_width * place_in_line

    labels, label_of = np.unique(
        lines.words(heads + material_at, lines.ends[is_head], _CODE_WIDTH), return_inverse=True
    )
    material_of = np.array([_material_number(label, materials) for label in labels], dtype=np.int64)[label_of]
    return Elements(lines.integers(heads, number_width), codes, material_of, lines.integers(positions, number_width))


def _material_number(label: bytes, materials: dict[int, str]) -> int:
    """Older versions, and the writers for fluids, give the first five letters of the name instead of the number."""
    name = label.strip().decode("latin-1")
    if re.fullmatch("-?[0-9]+|", name):
        return int(name or 0)
    for number, known in materials.items():
        if known[:_CODE_WIDTH] == name:
            return number
    number = max(materials, default=0) + 1
    materials[number] = name
    return number


def binary_elements(file: BinaryIO, offset: int) -> Iterator[tuple[Array, Array]]:
    """Chunks of the block as integers, and where each element starts in them. The file is left after the last.

    The header's count cannot tell the end, since it takes all the layers of a composite shell for one element.
    """
    while True:
        file.seek(offset)
        data = file.read(CHUNK_BYTES)
        integers = np.frombuffer(data, dtype="<i4", count=len(data) // 4)
        starts, end = _whole_elements(integers)
        offset += 4 * end
        if end:
            yield integers[:end], starts
        elif not data or data.startswith((b"    1", b"    2C", b"    3C", b"  100C", b" 9999")):
            file.seek(offset)
            return
        elif len(integers) < _ELEMENT_HEAD + NODE_COUNTS.max():
            raise CutShort
        else:
            raise Damage("the element's type is not one of CalculiX's", offset)


def _whole_elements(integers: Array) -> tuple[Array, int]:
    """Where the elements start, and where the last ends. Each start follows from the one before: a linked list."""
    count = len(integers)
    sizes = np.append(NODE_COUNTS.take(integers[1:], mode="clip"), 0)[:count]
    following = np.arange(count) + _ELEMENT_HEAD + sizes
    is_element = np.append((sizes > 0) & (following <= count), False)

    # Pointer jumping: each round doubles both the known starts and the length of a jump.
    jump = np.where(is_element, np.append(following, count), count)
    starts = np.zeros(1, dtype=np.intp)
    while is_element[starts[-1]]:
        starts = np.concatenate([starts, jump[starts]])
        jump = jump[jump]
    whole = int(np.argmin(is_element[starts]))
    return starts[:whole], int(starts[whole])
