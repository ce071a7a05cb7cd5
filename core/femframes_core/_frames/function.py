"""The user's own frame."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Index, as_ids, skewness
from .._faults import FrameError, as_table
from .._mesh import Samples
from .base import Frame
from .bases import moved_basis
from .transform import Transform
from .turn import Axes, Turn

_ORTHONORMAL = 1e-5  # room for axes worked out in single precision


class FromFunction(Frame):
    """``f`` takes positions of shape (n, 3), and returns their orthonormal axes as rows, of shape (n, 3, 3).

    It is called for some of the samples at a time. Where it gives NaN, so does the result.

    >>> def twisted(positions):  # about Z, by a quarter turn per unit of height
    ...     cos, sin = np.cos(positions[:, 2] * np.pi / 2), np.sin(positions[:, 2] * np.pi / 2)
    ...     zero = 0 * cos
    ...     return np.moveaxis([[cos, sin, zero], [-sin, cos, zero], [zero, zero, zero + 1]], 2, 0)
    >>> FromFunction(twisted).axes((0, 0, 1))[0].round().tolist()
    [0.0, 1.0, 0.0]
    """

    def __init__(self, f: Callable[[Array], ArrayLike]) -> None:
        if not callable(f):
            raise FrameError(f"FromFunction has {f!r}. Give a function from (n, 3) positions to (n, 3, 3) axes.")
        self._f = f

    def _bind(self, samples: Samples) -> Axes:
        def axes(index: Index) -> Turn:
            ids = as_ids(index)
            given = as_table(self._f(np.array(samples.positions(index), dtype=float)), f"axes of {self!r}")
            if given.shape != (len(ids), 3, 3) or given.dtype.kind not in "fiu":
                raise FrameError(
                    f"{self!r} gave {given.dtype} of the shape {given.shape} for {len(ids)} positions. "
                    f"Return real axes, as rows, of the shape ({len(ids)}, 3, 3)."
                )
            matrices = np.array(given.transpose(1, 2, 0), dtype=float, order="C")
            undefined = ~np.isfinite(matrices).all(axis=(0, 1))
            matrices[:, :, undefined] = np.nan
            samples.report(f"{self!r} gives no axes at {{which}}, which get NaN.", ids[undefined])
            text = f"The axes of {self!r} are not orthonormal at {{which}}. Return unit rows at right angles."
            samples.report(text, ids[np.abs(skewness(matrices)).max(axis=(0, 1)) > _ORTHONORMAL], fatal=True)
            return Turn(middle=matrices)

        return axes

    def _moved(self, move: Transform, rotation: Array) -> FromFunction:
        back = move.inverse()
        return FromFunction(lambda positions: moved_basis(np.asarray(self._f(back.apply(positions))), rotation))

    def __repr__(self) -> str:
        return f"FromFunction({getattr(self._f, '__name__', '...')})"
