"""The axes of local results in the whole model."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from femframes_core import Frame, FrameError
from femframes_core._arrays import IDENTITY, Array
from femframes_core._fields import Layout
from femframes_core._frames import KeptAxes, all_axes, as_given
from femframes_core._mesh import Samples

_CARRIED = " in each copy"


class LocalAxes(NamedTuple):
    """``axes`` went with the copies. With these ``signs``, they are those of the frame itself, if it has any."""

    axes: Array
    signs: Array | None

    @classmethod
    def compared(cls, axes: Array, frame: Frame, samples: Samples, exempt: Array, layouts: list[Layout]) -> LocalAxes:
        """A frame about the wheel's axis, or one that a mirror maps onto itself, holds for the whole model too.

        That need not be so at the ``exempt`` samples, on an axis.
        """
        if isinstance(as_given(frame), KeptAxes):
            return cls(axes, None)
        try:
            cosines = all_axes(as_given(frame), samples) @ axes.transpose(0, 2, 1)
        except FrameError:
            return cls(axes, None)
        differ: Array = (np.abs(np.abs(cosines) - IDENTITY) > 1e-3).sum(axis=(1, 2)) > 0
        signs = np.where(differ[:, None] | ~(cosines.diagonal(0, 1, 2) < 0), 1, -1).astype(np.int8)
        differ[exempt] = False
        # Resultants and beam forces are those on the side that z, or x, points to.
        held = [2] * any(one.in_shell for one in layouts) + [0] * any(one.beam for one in layouts)
        return cls(axes, None if differ.any() or (signs[:, held] < 0).any() else signs)

    def table(self) -> Array:
        return self.axes if self.signs is None else self.axes * self.signs[:, :, None]

    def settle(self, values: Array, layout: Layout) -> None:
        """Turn values along ``axes`` to the axes of the `table`, in place."""
        if self.signs is not None and (self.signs < 0).any():
            for position, column in enumerate(layout.columns):
                values[:, position] *= self.signs[:, column.slot].prod(axis=1)

    def frame(self, frame: Frame) -> Frame:
        if self.signs is not None or not isinstance(frame, KeptAxes):
            return frame
        return replace(frame, original=None, title=frame.title.removesuffix(_CARRIED) + _CARRIED)
