"""Numbers, coefficients and rows of tables."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import femframes_core as core
from femframes_core import FrameError

from .._data import surroundings

T = TypeVar("T")

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?"
_ONE_MAY_DO = ("angles", "time", "frequency")  # lists of reals that may also be a single number
_POINTS = "Write decimals with a point, and part numbers with commas or spaces"


def tidy(text: object) -> str:
    """Without the invisible marks, special spaces and typographic signs that pasting brings along."""
    plain = str(text).translate({0x2212: "-", 0x2013: "-", 0x201C: '"', 0x201D: '"', 0x2018: "'", 0x2019: "'"})
    return "".join(c for c in plain.replace("\xa0", " ") if unicodedata.category(c) != "Cf").strip()


def numbers(text: str, what: str) -> list[float]:
    """ "1, 2.5, 0", "(1 2.5 0)", or with decimal commas "1; 2,5; 0"."""
    body = tidy(text).lower().replace("°", "").strip("()[] ,")
    if ";" in body:
        items = [item.strip().replace(",", ".") for item in body.split(";")]
    elif "," in body:
        items = [item.strip() for item in body.split(",")]
        # "1,5, 2, 0" and "1,5 2 0" may hold a decimal comma.
        if (re.search(r"\d,\d", body) and re.search(r",\s", body)) or any(re.search(r"\s", item) for item in items):
            raise FrameError(f"The {what} {text!r} is ambiguous. {_POINTS}, not both.")
    else:
        items = body.split()
    if not items or not all(re.fullmatch(NUMBER, item) for item in items):
        raise FrameError(f"The {what} {text!r} is not made of numbers. {_POINTS}.")
    values = [float(item.replace("d", "e")) for item in items]
    could_be_one = what in _ONE_MAY_DO and re.fullmatch(r"[-+]?\d+,\d*[1-9]\d*|.*\d,\d{3}\.\d*", body)
    if ";" not in body and (could_be_one or re.search(r"\d,0\d", body)):
        say_how_read(text, what, [f"{value:.12g}" for value in values])
    return values


def say_how_read(text: str, what: str, items: Sequence[str]) -> None:
    """For text whose commas may have been meant as decimal marks, or to set off thousands."""
    surroundings().warn(
        f"The {what} {text!r} is read as {len(items)} items: {' and '.join(items)}. For a decimal, write a point; "
        f"for thousands, no comma. If the reading is right, write {', '.join(items)!r}, with spaces."
    )


def number(text: str, what: str) -> float:
    found = [] if re.search(r"\d,\d", text) and ";" not in text else numbers(text, what)
    if len(found) != 1:
        raise FrameError(f"The {what} {text!r} is not one number. Write decimals with a point.")
    return found[0]


def coefficient(text: str) -> complex:
    """ "2", "-1.5j", "1+2i", "(1, 2)" for real and imaginary parts, or "2@30" for modulus and phase."""
    body = tidy(text).lower()
    if re.search("[@∠]", body):
        return core.polar(*(number(part, "coefficient") for part in re.split("[@∠]", body, maxsplit=1)))
    packed = re.sub(r"\s*([-+*])\s*", r"\1", body.strip("() ")).replace("*", "")
    if match := re.fullmatch(rf"(?:({NUMBER})(?=[-+]))?({NUMBER}|[-+]?) ?[ij]", packed):
        imaginary = match[2] + "1" * (match[2] in ("", "+", "-"))
        return complex(number(match[1] or "0", "coefficient"), number(imaginary, "coefficient"))
    if body.startswith("(") and not re.search(r"\d,\d", body) and len(parts := numbers(body, "coefficient")) == 2:
        return complex(*parts)
    try:
        return number(body, "coefficient")
    except FrameError:
        raise FrameError(
            f"The coefficient {text!r} is not understood. Write it like 1.5, 1+2j, (1, 2) or 2@30."
        ) from None


def parse_rows(rows: Sequence[Sequence[str]], table: str, parse: Callable[..., T]) -> list[T]:
    """``parse`` of the cells of each row that is not blank. A faulty row is named."""
    parsed = []
    for position, row in enumerate(rows, 1):
        cells = [tidy(cell) for cell in row]
        try:
            parsed += [parse(*cells)] if any(cells) else []
        except FrameError as error:
            raise FrameError(error.message.prefixed(f"{table}, row {position}: ")) from None
    return parsed


def quoted(name: str) -> str:
    """As the value of a setting."""
    return name if name.replace("_", "").isalnum() else f"'{name}'" if '"' in name else f'"{name}"'


def all_numbers(texts: Iterable[str], what: str) -> list[float]:
    return [value for text in texts for value in numbers(text, what)]
