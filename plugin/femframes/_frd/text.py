"""Numbers in fixed columns of text, parsed many lines at a time."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from femframes_core._arrays import Array

from .faults import CHUNK_BYTES, Damage, quoted

KEY_WIDTH = 3  # " -1" starts a record, and " -2" continues it
FLOAT_WIDTH = 12

_BLANK, _PLUS, _MINUS, _POINT, _ZERO, _E, _NEWLINE = b" +-.0E\n"
# The columns of a number as CalculiX prints it: -1.23456E+07.
_SIGN_AT, _POINT_AT, _E_AT, _EXPONENT_SIGN_AT = 0, 2, 8, 9
_MANTISSA_AT, _EXPONENT_AT = [1, 3, 4, 5, 6, 7], [10, 11]
# By exponent, from -99. A power of ten is exact and its inverse is not, so small numbers are divided.
_POWERS = np.arange(-99, 100) - (len(_MANTISSA_AT) - 1)
_FACTORS, _DIVISORS = 10.0 ** np.maximum(_POWERS, 0), 10.0 ** np.maximum(-_POWERS, 0)

_WINDOWS_NOT_FINITE = re.compile(rb" ?(-?)1\.#(INF|IND|QNAN|SNAN)0?E\+000")
_TOO_WIDE = re.compile(rb"(-\d\.\d{4})\d(E[-+][1-9]\d\d)")
_FORTRAN_EXPONENT = re.compile(rb"(?<=\d)D?(?=[-+]\d+$)")  # 1.5D+07, and 1.5-100


class RecordLines:
    """Whole records from the byte ``offset`` of a file. Blank lines and trailing blanks are passed over."""

    def __init__(self, text: bytes, offset: int) -> None:
        self.text, self._offset = text, offset
        self._bytes = np.frombuffer(text, dtype=np.uint8)
        ends = np.flatnonzero(self._bytes == _NEWLINE)
        starts = np.concatenate([[0], ends[:-1] + 1])
        padded = np.arange(len(ends))
        while len(padded := padded[(self._bytes[ends[padded] - 1] <= _BLANK) & (ends[padded] > starts[padded])]):
            ends[padded] -= 1
        self.starts, self.ends = starts[ends > starts], ends[ends > starts]

        self.demand(self.ends - self.starts > KEY_WIDTH, self.starts, "the line is cut short")
        keys = self._columns(self.starts, KEY_WIDTH).view(f"S{KEY_WIDTH}")[:, 0]
        self.starts_record = keys == b" -1"
        self.demand(self.starts_record | (keys == b" -2"), self.starts, "a line of data starts with neither -1 nor -2")
        self.demand(self.starts_record[:1], self.starts, "the line continues no record")

    def respelled(self) -> RecordLines:
        return RecordLines(with_usual_exponents(self.text), self._offset)

    def demand(self, holds: Array, positions: Array, otherwise: str) -> None:
        if not holds.all():
            raise self._damage(otherwise, positions[np.argmin(holds)])

    def _damage(self, what: str, position: int) -> Damage:
        return Damage(what, self._offset, self.text.count(b"\n", 0, position))

    def _columns(self, positions: Array, width: int) -> Array:
        if not len(positions):
            return np.empty((0, width), dtype=np.uint8)
        return sliding_window_view(self._bytes, width)[positions]

    def words(self, starts: Array, ends: Array, width: int) -> Array:
        """The texts between these positions, which are ``width`` letters at most."""
        positions = starts[:, None] + np.arange(width)
        letters = self._bytes.take(positions, mode="clip") * (positions < ends[:, None])
        return letters.view(f"S{width}")[:, 0]

    def integers(self, positions: Array, width: int) -> Array:
        """The right-aligned whole numbers that start at these positions."""
        columns = np.ascontiguousarray(self._columns(positions, width).T)
        digits = columns - np.uint8(_ZERO)
        is_digit = digits <= 9
        is_sound = (is_digit | (columns == _BLANK)).all(axis=0) & (is_digit[1:] >= is_digit[:-1]).all(axis=0)
        is_sound &= is_digit[-1]
        if not is_sound.all():
            position = positions[np.argmin(is_sound)]
            raise self._damage(f"{quoted(self.text[position : position + width])} is no whole number", position)
        digits *= is_digit
        return _from_digits(digits[is_digit.any(axis=1)], np.int64)

    def floats(self, positions: Array, count: int) -> Array:
        """The ``count`` numbers that follow each of these positions, one row for each."""
        fields = self._columns(positions, count * FLOAT_WIDTH).reshape(-1, FLOAT_WIDTH)
        values, is_usual = _usual_floats(fields)
        if not is_usual.all():
            others = np.flatnonzero(~is_usual)
            texts = fields[others].view(f"S{FLOAT_WIDTH}")[:, 0]
            self.demand(fields[others].min(axis=1) >= _BLANK, positions[others // count], "a number is overwritten")
            try:
                values[others] = texts.astype(float)
            except ValueError:
                values[others] = [self._any_float(*one) for one in zip(texts, positions[others // count])]
        return values.reshape(-1, count)

    def _any_float(self, text: bytes, position: int) -> float:
        try:
            return float(_FORTRAN_EXPONENT.sub(b"E", text.strip().lower().replace(b"(ind)", b"").upper()))
        except ValueError:
            raise self._damage(f"{quoted(text)} is no number", position) from None


def _from_digits(digits: Array, number_type: type) -> Array:
    """Horner's scheme, with one row for each decimal place."""
    numbers: Array = np.zeros(digits.shape[1], dtype=number_type)
    for place in digits:
        numbers *= 10
        numbers += place
    return numbers


def _usual_floats(fields: Array) -> tuple[Array, Array]:
    """The values of the fields, and which of them have the usual form. The values of the others mean nothing."""
    columns = np.ascontiguousarray(fields.T)
    mantissa_digits = columns[_MANTISSA_AT] - np.uint8(_ZERO)
    exponent_digits = columns[_EXPONENT_AT] - np.uint8(_ZERO)
    is_negative, is_small = columns[_SIGN_AT] == _MINUS, columns[_EXPONENT_SIGN_AT] == _MINUS

    is_usual = (mantissa_digits.max(axis=0) <= 9) & (exponent_digits.max(axis=0) <= 9)
    is_usual &= (columns[_POINT_AT] == _POINT) & (columns[_E_AT] == _E)
    is_usual &= is_negative | (columns[_SIGN_AT] == _BLANK)
    is_usual &= is_small | (columns[_EXPONENT_SIGN_AT] == _PLUS)

    mantissas = _from_digits(mantissa_digits, np.int32) * _signs(is_negative)
    places = _from_digits(exponent_digits, np.intp) * _signs(is_small) + 99
    return mantissas * _FACTORS.take(places, mode="clip") / _DIVISORS.take(places, mode="clip"), is_usual


def _signs(is_negative: Array) -> Array:
    return 1 - 2 * is_negative.view(np.int8)


def with_usual_exponents(text: bytes) -> bytes:
    """Some Windows builds print E+007, so that a negative number overflows its column. This gives E+07 instead."""
    if b"#" in text:
        text = _WINDOWS_NOT_FINITE.sub(_not_finite, text)
    text = _TOO_WIDE.sub(rb"\1\2", text) if re.search(rb"E[-+][1-9]\d\d", text) else text
    margin = b" " * FLOAT_WIDTH
    letters = np.frombuffer(margin + text + margin, dtype=np.uint8)
    at = np.flatnonzero(letters == _E)
    has_three_digits = (letters[at + 2] == _ZERO) & (letters[at + 4] - np.uint8(_ZERO) <= 9)
    at = at[has_three_digits & (letters[at - _E_AT + _POINT_AT] == _POINT)]

    # Without its third digit, a positive number has room again for the blank before it.
    signs = letters[at - _E_AT]
    lacks_blank = (signs != _BLANK) & (signs != _MINUS)
    new_starts = at - _E_AT + 1 - np.arange(len(at))
    letters = np.insert(np.delete(letters, at + 2), new_starts[lacks_blank], _BLANK)
    return letters[len(margin) : -len(margin)].tobytes()


def _not_finite(match: re.Match[bytes]) -> bytes:
    return (match[1] + (b"INF" if match[2] == b"INF" else b"NAN")).rjust(FLOAT_WIDTH)


def chunks_of_lines(file: BinaryIO, start: int, stop: int) -> Iterator[RecordLines]:
    """The records between two bytes of the file, some thousands at a time."""
    size = CHUNK_BYTES
    while start < stop:
        file.seek(start)
        text = file.read(min(size, stop - start))
        if len(text) < min(size, stop - start):
            raise Damage("it has become shorter since it was opened", start)
        if start + len(text) < stop:
            text = text[: text.rfind(b"\n -1") + 1]
        if text:
            yield RecordLines(text, start)
        else:
            size *= 2
        start += len(text)
