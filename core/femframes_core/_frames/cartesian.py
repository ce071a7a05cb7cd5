"""Frames that are the same everywhere."""

from __future__ import annotations

from numpy.typing import ArrayLike

from .._arrays import IDENTITY, Array
from .._mesh import Samples
from .base import Frame, Traits, show
from .bases import basis_from, check_basis, moved_basis, nautical
from .forms import Setting, by_angles, declare_form
from .transform import Transform
from .turn import Axes, Turn

_FIXED = Traits(needs_mesh=False, portable=True)
Y_VECTOR = Setting(
    "y", "YVector", (0.0, 1.0, 0.0), "In global components, of any length. The y axis is this vector made normal to x."
)
_X_VECTOR = Setting("x", "XVector", (1.0, 0.0, 0.0), "The x axis, in global components, of any length.")
_ANGLES = Setting(
    "angles",
    "Angles",
    (0.0, 0.0, 0.0),
    "Nautical angles in degrees: alpha about Z, then beta about the new Y, then gamma about the new X.",
)


class Global(Frame):
    """The axes X, Y, Z of the model.

    >>> Global().axes()[0].tolist()
    [1.0, 0.0, 0.0]
    """

    suffix = "_global"
    _traits = _FIXED

    def _bind(self, samples: Samples) -> Axes:
        return lambda _: Turn()


class Cartesian(Frame):
    """Fixed axes, given as the rows of a rotation matrix; see `from_angles` and `from_vectors`.

    >>> Cartesian([(0, 1, 0), (-1, 0, 0), (0, 0, 1)])
    Cartesian.from_vectors((0, 1, 0), (-1, 0, 0))
    """

    suffix = "_user"
    _traits = _FIXED

    def __init__(self, matrix: ArrayLike) -> None:
        self._matrix = check_basis(matrix)

    @classmethod
    def from_angles(cls, alpha: float, beta: float = 0, gamma: float = 0) -> Cartesian:
        """Turn by ``alpha`` about Z, by ``beta`` about the new Y, then by ``gamma`` about the new X.

        >>> Cartesian.from_angles(90).axes().tolist()
        [[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]
        """
        return cls(nautical(alpha, beta, gamma))

    @classmethod
    def from_vectors(cls, x: ArrayLike, y: ArrayLike | None = None) -> Cartesian:
        """x along the first vector; y towards the second, or x turned by 90° if x is in the XY plane."""
        return cls(basis_from(x, y))

    def _bind(self, samples: Samples) -> Axes:
        return lambda _: Turn(self._matrix)

    def _moved(self, move: Transform, rotation: Array) -> Cartesian:
        return Cartesian(moved_basis(self._matrix, rotation))

    def __repr__(self) -> str:
        x, y, _ = self._matrix.round(15).tolist()
        return f"Cartesian.from_vectors({show(x)}, {show(y)})"


declare_form("global", Global, title="Global", place=0)
declare_form("cartesian", by_angles(Cartesian.from_angles, 3), _ANGLES, title="Cartesian", place=3)
declare_form("cartesian", Cartesian.from_vectors, _X_VECTOR, Y_VECTOR, title="Cartesian from vectors", place=4)


def carried(frame: Frame, move: Transform, rotation: Array) -> Frame:
    """A frame inside another one, moved with it. There, even the global axes turn."""
    return (Cartesian(IDENTITY) if isinstance(frame, Global) else frame)._moved(move, rotation)


def is_local(frame: Frame | None) -> bool:
    """Whether a frame is known, and is not the global one."""
    return frame not in (None, Global())
