"""Turning one vector or tensor of a field, for one block of samples.

Whatever is the same for all samples (column order, missing columns, the factor on shear, constant
rotations) is folded into one small matrix before the per-sample step and one after it.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import IDENTITY, Array, product
from .._fields import Part
from .._frames import Turn

# Real coordinates in which a turn by θ about z multiplies consecutive pairs, taken as complex numbers,
# by exp(-ikθ). For a symmetric tensor: ((xx - yy)/2, xy) with k = 2, (xz, yz) with k = 1, the rest with k = 0.
_VECTOR_MODES = np.array([[1.0, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]])
_TENSOR_MODES = 0.5 * np.array(
    [
        [0, 0, 1, 0, 0, 0, 1, 0, 0],
        [0, 0, 0, 0, 0, 1, 0, 1, 0],
        [1, 0, 0, 0, -1, 0, 0, 0, 0],
        [0, 1, 0, 1, 0, 0, 0, 0, 0],
        [1, 0, 0, 0, 1, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, 0, 0, 2],
    ]
)
# Each form: from whole components to its own coordinates, and back.
_FORMS = {
    "whole 1": (np.eye(3), np.eye(3)),
    "whole 2": (np.eye(9), np.eye(9)),
    "modes 1": (_VECTOR_MODES, _VECTOR_MODES.T),
    "modes 2": (_TENSOR_MODES, _TENSOR_MODES.T / (_TENSOR_MODES**2).sum(axis=1)),
}

# 0 × NaN is NaN, so the products make a vector with one NaN all NaN; but some BLAS libraries skip the zeros.
_PRODUCTS_SPREAD_NAN = all(
    np.isnan(left @ right).all() for left, right in permutations((np.zeros((16, 16)), np.full((16, 16), np.nan)))
)


class PartKernel:
    """Turns the columns of ``old`` into those of ``new``. ``sign`` multiplies the result.

    ``shears`` gives what the shear columns of each hold, in multiples of the tensor's components.
    """

    def __init__(self, old: Part, new: Part, shears: tuple[float, float], sign: float = 1.0) -> None:
        self._old, self._new = old, new
        self._rank = len(old.slots[0])
        self._spread = _spreading(old, shears[0])
        # Reading back averages the two halves of a symmetric tensor, which undoes the spreading.
        spread = _spreading(new, shears[1])
        self._collect = sign * spread.T / (spread**2).sum(axis=0)[:, None]
        self._read, self._write = _as_index(old.columns), _as_index(new.columns)
        self._folded = lru_cache(maxsize=8)(self._fold)

    def _fold(self, form: str, before: bytes, after: bytes) -> tuple[Array, Array]:
        """The two constant matrices, made to multiply rows from the right."""
        into, back = _FORMS[f"{form} {self._rank}"]
        first: Array = np.frombuffer(before).reshape(3, 3)
        last: Array = np.frombuffer(after).reshape(3, 3)
        if self._rank == 2:
            first, last = np.kron(first, first), np.kron(last, last)
        return (into @ first @ self._spread).T.copy(), (self._collect @ last @ back).T.copy()

    def apply(self, turn: Turn, values: Array, out: Array) -> None:
        """Write the turned part into ``out``. Both are real, with one row per sample."""
        columns = values[:, self._read].astype(float, copy=False)
        middle = turn.middle
        if middle is not None and middle.ndim == 1 and self._old.kind == "matrix":
            turn = Turn(middle=turn.matrices(len(values)))
            middle = turn.middle
        form = "modes" if middle is not None and middle.ndim == 1 else "whole"
        first, last = self._folded(form, turn.before.tobytes(), turn.after.tobytes())
        if middle is None:
            work, last = columns, first @ last
        elif form == "modes":
            work = _turn_modes(product(columns, first), middle, self._rank)
        else:
            work = _turn_whole(first.T @ columns.T, middle, self._rank).T
        if isinstance(self._write, slice) and out.dtype == np.float64:
            product(work, last, out[:, self._write])
        else:
            out[:, self._write] = product(work, last)
        if not _PRODUCTS_SPREAD_NAN:
            blank(out, np.isnan(columns).any(axis=1) | np.isnan(work).any(axis=1), self._new)

    def apply_by_side(self, rows: Array, columns: Array, values: Array, out: Array) -> None:
        """As `apply`, for a two-point tensor T. It becomes A T Bᵀ, with A in ``rows`` and B in ``columns``.

        Each has the shape (3, 3, n).
        """
        whole = (self._spread @ values[:, self._read].T).reshape(3, 3, -1)
        turned = np.einsum("ikn,lkn->iln", np.einsum("ijn,jkn->ikn", rows, whole), columns).reshape(9, -1)
        out[:, self._write] = (self._collect @ turned).T
        blank(out, np.isnan(values[:, self._read]).any(axis=1) | np.isnan(turned).any(axis=0), self._new)


def blank(values: Array, samples: ArrayLike, part: Part) -> None:
    """Make a part all NaN at the samples in a mask."""
    nan = complex(np.nan, np.nan) if values.dtype.kind == "c" else np.nan
    values[np.flatnonzero(samples)[:, None], part.columns] = nan


def _turn_modes(work: Array, angle: Array, rank: int) -> Array:
    modes = work.view(complex)
    factor = angle.conj()
    modes[:, 0] *= factor
    if rank == 2:
        factor *= factor
        modes[:, 1] *= factor
    return work


def _turn_whole(work: Array, matrices: Array, rank: int) -> Array:
    if rank == 1:
        return np.einsum("ijn,jn->in", matrices, work)
    half = np.einsum("ijn,jkn->ikn", matrices, work.reshape(3, 3, -1))
    return np.einsum("ikn,lkn->iln", half, matrices).reshape(9, -1)


def _spreading(part: Part, shear: float) -> Array:
    """The matrix from a part's columns to all 3 or 9 components."""
    symmetric = part.kind.endswith("tensor")
    images = []
    for slot in part.slots:
        image = IDENTITY[slot[0]] if len(slot) == 1 else np.outer(IDENTITY[slot[0]], IDENTITY[slot[1]])
        if symmetric and slot[0] != slot[1]:
            image = (image + image.T) / shear
        images.append(image.ravel())
    return np.array(images).T


def _as_index(columns: tuple[int, ...]) -> slice | list[int]:
    run = range(columns[0], columns[0] + len(columns))
    return slice(run.start, run.stop) if columns == tuple(run) else list(columns)
