"""Frames that are the same everywhere."""

from __future__ import annotations

from typing import Any

from numpy.typing import ArrayLike

from .. import _axes
from .._blocks import Array
from .._rotation import Axes
from .._samples import Samples
from .._transform import Transform
from .._turn import Turn
from .base import Frame, check_basis, moved_basis, show


class Global(Frame):
    """The axes X, Y, Z of the model."""

    suffix = "_global"

    @property
    def _portable(self) -> bool:
        return True

    def _bind(self, samples: Samples) -> Axes:
        turn = Turn()
        return lambda _: turn


class Cartesian(Frame):
    """Fixed axes, given as the rows of a rotation matrix; see `from_angles` and `from_vectors`."""

    suffix = "_user"

    def __init__(self, matrix: ArrayLike) -> None:
        self._matrix = check_basis(matrix)

    @classmethod
    def from_angles(cls, alpha: float, beta: float = 0, gamma: float = 0) -> Cartesian:
        """Turn by ``alpha`` about Z, by ``beta`` about the new Y, then by ``gamma`` about the new X.

        >>> Cartesian.from_angles(90).axes().tolist()
        [[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]
        """
        return cls(_axes.nautical(alpha, beta, gamma))

    @classmethod
    def from_vectors(cls, x: ArrayLike, y: ArrayLike | None = None) -> Cartesian:
        """x along the first vector; y towards the second, or x turned by 90° if x is in the XY plane."""
        return cls(_axes.from_vectors(x, y))

    @property
    def _portable(self) -> bool:
        return True

    def _bind(self, samples: Samples) -> Axes:
        turn = Turn(self._matrix)
        return lambda _: turn

    def _state(self) -> dict[str, Any]:
        return {"matrix": self._matrix.tolist()}

    def _moved(self, move: Transform, rotation: Array) -> Cartesian:
        return Cartesian(moved_basis(self._matrix, rotation))

    def __repr__(self) -> str:
        x, y, _ = self._matrix.round(15).tolist()
        return f"Cartesian.from_vectors({show(x)}, {show(y)})"


def carried(frame: Frame, move: Transform, rotation: Array) -> Frame:
    """A frame inside another one, moved with it. There, even the global axes turn."""
    return (Cartesian(_axes.IDENTITY) if isinstance(frame, Global) else frame)._moved(move, rotation)
