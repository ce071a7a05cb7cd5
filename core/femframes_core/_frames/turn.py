"""Orthogonal matrices for a block of samples, kept in the cheapest form that describes them."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from .._arrays import IDENTITY, Array, Index


class Turn(NamedTuple):
    """The matrices ``after @ middle @ before``, whose rows are the new axes in the old ones.

    ``before`` and ``after`` are the same for all samples. ``middle`` is None, or one complex number
    exp(iθ) per sample for axes turned by θ about z, or whole matrices of shape (3, 3, n).
    """

    before: Array = IDENTITY
    middle: Array | None = None
    after: Array = IDENTITY

    def inverse(self) -> Turn:
        middle = self.middle
        if middle is not None:
            middle = middle.conj() if middle.ndim == 1 else middle.transpose(1, 0, 2)
        return Turn(_transposed(self.after), middle, _transposed(self.before))

    def then(self, second: Turn) -> Turn:
        """This turn followed by another."""
        if self.middle is None:
            return Turn(_product(second.before, self.after, self.before), second.middle, second.after)
        if second.middle is None:
            return Turn(self.before, self.middle, _product(second.after, second.before, self.after))
        count = self.middle.shape[-1]
        return Turn(middle=np.einsum("ijn,jkn->ikn", second.matrices(count), self.matrices(count)))

    def matrices(self, count: int) -> Array:
        """The whole matrices, of shape (3, 3, count). Not to be written to."""
        if self.middle is None:
            return np.broadcast_to((self.after @ self.before)[:, :, None], (3, 3, count))
        middle = self.middle
        if middle.ndim == 1:
            cos, sin, zero = middle.real, middle.imag, middle.real * 0  # NaN where the angle is
            middle = np.array([[cos, sin, zero], [-sin, cos, zero], [zero, zero, zero + 1]])
        if self.before is IDENTITY and self.after is IDENTITY:
            return middle
        both = np.einsum("ik,lj->ijkl", self.after, self.before).reshape(9, 9)  # numpy's kron is ten times slower
        return (both @ middle.reshape(9, count)).reshape(3, 3, count)


# These two hand IDENTITY itself on, so that it is known at a glance and costs nothing.
def _transposed(matrix: Array) -> Array:
    return matrix if matrix is IDENTITY else matrix.T


def _product(*matrices: Array) -> Array:
    return reduce(np.matmul, [matrix for matrix in matrices if matrix is not IDENTITY] or [IDENTITY])


# From the numbers of some samples to their axes.
Axes = Callable[[Index], Turn]
