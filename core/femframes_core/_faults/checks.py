"""Turning what users pass as numbers, points and directions into clean values, or a clear error."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from .._arrays import Array
from .errors import FrameError, listing

T = TypeVar("T")
Json = dict[str, Any]  # an object as it is stored, which its reader checks


def _floats(value: object) -> Array:
    """The value as floats, or a NaN if it is not made of real numbers."""
    try:
        array = np.asarray(value)
        return array.astype(float) if array.dtype.kind in "fiuO" else np.array(np.nan)
    except (TypeError, ValueError):
        return np.array(np.nan)


def as_number(value: object, what: str) -> float:
    array = _floats(value)
    if array.size != 1 or not np.isfinite(array).all():
        raise FrameError(f"The {what} is {value!r}. Give one finite number.")
    return float(array.ravel()[0])


def as_whole_number(value: object, what: str, least: int = 0) -> int:
    array = _floats(value).ravel()
    if array.size != 1 or not np.isfinite(array[0]) or array[0] % 1 or array[0] < least:
        raise FrameError(f"The {what} is {value!r}. Give a whole number, {least} or more.")
    return int(array[0])


def as_point(value: object, what: str) -> Array:
    """Three coordinates; z is 0 if only two are given."""
    array = np.squeeze(_floats(value))
    if array.shape not in ((2,), (3,)) or not np.isfinite(array).all():
        raise FrameError(f"The {what} is {value!r}. Give two or three finite numbers.")
    return np.append(array, 0.0)[:3]


def as_direction(value: object, what: str) -> Array:
    """A unit vector."""
    vector = as_point(value, what)
    largest = np.abs(vector).max()
    if largest == 0:
        raise FrameError(f"The {what} is zero, so it has no direction. Give a non-zero vector, such as (0, 0, 1).")
    if largest <= 1 and abs(vector @ vector - 1) < 1e-15:
        return vector  # normalising again would change the last digit at each save and load
    vector /= largest
    return vector / np.linalg.norm(vector)


def as_table(value: object, what: str) -> Array:
    """A copy, as an array of any type."""
    try:
        return np.array(value)
    except ValueError:
        raise FrameError(f"The rows of the {what} differ in length. Give a flat list, or rows of one length.") from None


def as_points(value: object) -> Array:
    """An array of shape (..., 3), from one of shape (..., 2) or (..., 3)."""
    array = np.asarray(value)
    if array.dtype.kind not in "fiu" or array.ndim == 0 or array.shape[-1] not in (2, 3):
        raise FrameError(
            f"The points have the shape {array.shape} and the type {array.dtype}. "
            "Give real numbers, two or three per point."
        )
    if array.shape[-1] == 2:
        return np.concatenate([array, np.zeros_like(array[..., :1])], axis=-1)
    return array


def as_choice(value: object, options: Mapping[str, T], what: str) -> T:
    """The option that a word names, in any letter case and padding."""
    key = " ".join(value.replace("_", " ").replace("-", " ").lower().split()) if isinstance(value, str) else ""
    if key not in options:
        raise FrameError(f"The {what} {value!r} is unknown. Use one of {listing(options, 20)}.")
    return options[key]


def as_word(value: object, words: tuple[str, ...], what: str) -> str:
    return as_choice(value, dict(zip(words, words)), what)


def as_numbers(values: object) -> Array:
    array = np.asarray(values)
    if array.dtype.kind not in "fciu":
        raise FrameError(f"The values are of the type {array.dtype}. Give real or complex numbers.")
    return array
