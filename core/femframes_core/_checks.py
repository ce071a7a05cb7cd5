"""Turning what users pass as numbers, points and directions into clean values, or a clear error."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np

from ._blocks import Array
from ._errors import FrameError, listing

T = TypeVar("T")

# Below this sine of their angle, two directions do not define a plane.
PARALLEL = 1e-6


def _floats(value: Any) -> Array:
    """The value as floats, or a NaN if it is not made of real numbers."""
    try:
        array = np.asarray(value)
        return array.astype(float) if array.dtype.kind in "fiuO" else np.array(np.nan)
    except (TypeError, ValueError):
        return np.array(np.nan)


def number(value: Any, what: str) -> float:
    array = _floats(value)
    if array.size != 1 or not np.isfinite(array).all():
        raise FrameError(f"The {what} is {value!r}. Give one finite number.")
    return float(array.ravel()[0])


def whole_number(value: Any, what: str, least: int = 0) -> int:
    array = _floats(value).ravel()
    if array.size != 1 or not np.isfinite(array[0]) or array[0] % 1 or array[0] < least:
        raise FrameError(f"The {what} is {value!r}. Give a whole number, {least} or more.")
    return int(array[0])


def point(value: Any, what: str) -> Array:
    """Three coordinates; z is 0 if only two are given."""
    array = np.squeeze(_floats(value))
    if array.shape not in ((2,), (3,)) or not np.isfinite(array).all():
        raise FrameError(f"The {what} is {value!r}. Give two or three finite numbers.")
    return np.append(array, 0.0)[:3]


def direction(value: Any, what: str) -> Array:
    """A unit vector."""
    vector = point(value, what)
    largest = np.abs(vector).max()
    if largest == 0:
        raise FrameError(f"The {what} is zero, so it has no direction. Give a non-zero vector, such as (0, 0, 1).")
    if largest <= 1 and abs(vector @ vector - 1) < 1e-15:
        return vector  # normalising again would change the last digit at each save and load
    vector /= largest
    return vector / np.linalg.norm(vector)


def table(value: Any, what: str) -> Array:
    """A copy, as an array of any type."""
    try:
        return np.array(value)
    except ValueError:
        raise FrameError(f"The rows of the {what} differ in length. Give a flat list, or rows of one length.") from None


def points(value: Any) -> Array:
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


def choice(value: Any, options: Mapping[str, T], what: str) -> T:
    """The option that a word names, in any letter case and padding."""
    key = " ".join(value.replace("_", " ").replace("-", " ").lower().split()) if isinstance(value, str) else ""
    if key not in options:
        raise FrameError(f"The {what} {value!r} is unknown. Use one of {listing(options, 20)}.")
    return options[key]


def word(value: Any, words: tuple[str, ...], what: str) -> str:
    return choice(value, dict(zip(words, words)), what)
