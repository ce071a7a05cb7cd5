"""The axes of lines through a wall."""

from __future__ import annotations

import numpy as np

from .._arrays import IDENTITY, Array, complete
from .._frames import Axes, Frame, Turn
from .._mesh import Samples

# A hoop direction within about 6° of the line leaves none across it.
_LEAST_SINE = 0.1


class LineAxes(Frame):
    """R along each line, T as near to ``hoops`` as it can be, and Z = R × T. Both have the shape (3, n).

    Where no hoop direction serves, T leans to the first global axis that is well off the line.
    """

    def __init__(self, directions: Array, hoops: Array) -> None:
        self._matrices = np.empty((3, 3, directions.shape[1]))
        self._matrices[0] = np.where(np.linalg.norm(directions, axis=0) > 0.5, directions, IDENTITY[:, :1])
        complete(self._matrices, 0, hoops, _LEAST_SINE)
        lacking = np.flatnonzero(np.isnan(self._matrices[1, 0]))
        others = self._matrices[:, :, lacking]
        complete(others, 0, IDENTITY[:, (np.abs(others[0]) < 0.8).argmax(axis=0)])
        self._matrices[:, :, lacking] = others

    @property
    def labels(self) -> str:
        return "RTZ"

    @property
    def matrices(self) -> Array:
        """Of shape (3, 3, n), with the axes as rows."""
        return self._matrices

    def _bind(self, samples: Samples) -> Axes:
        return lambda index: Turn(middle=self._matrices[:, :, index])

    def __repr__(self) -> str:
        return "the axes of the line through the wall"
