"""The axes of a local result, once they have gone with each copy of a piece, or round the axis with a section."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from femframes_core import Frame, FrameError
from femframes_core._arrays import IDENTITY, Array
from femframes_core._fields import Layout
from femframes_core._frames import KeptAxes, all_axes, as_given
from femframes_core._mesh import Samples

from ..._data import Block, Model, Support

_CARRIED = " in each copy"
# Two sets of axes are the same if they differ by less than this many radians. Points in single precision allow that.
_SAME_AXES = 1e-3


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
        differ: Array = (np.abs(np.abs(cosines) - IDENTITY) > _SAME_AXES).sum(axis=(1, 2)) > 0
        is_reversed = (cosines.diagonal(0, 1, 2) < 0) & ~differ[:, None]
        differ[exempt] = False
        # Resultants and beam forces are those on the side that z, or x, points to. So that axis may not be reversed.
        reverses_shells = any(layout.in_shell for layout in layouts) and is_reversed[:, 2].any()
        reverses_beams = any(layout.beam for layout in layouts) and is_reversed[:, 0].any()
        if differ.any() or reverses_shells or reverses_beams:
            return cls(axes, None)
        return cls(axes, np.where(is_reversed, -1, 1).astype(np.int8))

    def table(self) -> Array:
        return self.axes if self.signs is None else self.axes * self.signs[:, :, None]

    def apply_signs(self, values: Array, layout: Layout) -> None:
        """Turn values along ``axes`` to the axes of the `table`, in place."""
        if self.signs is not None and (self.signs < 0).any():
            for position, column in enumerate(layout.columns):
                values[:, position] *= self.signs[:, column.slot].prod(axis=1)

    def frame(self, frame: Frame) -> Frame:
        """The frame to record: ``frame`` itself where it holds for the whole model."""
        if self.signs is not None or not isinstance(frame, KeptAxes):
            return frame
        return replace(frame, original=None, title=frame.title.removesuffix(_CARRIED) + _CARRIED)


AxesByFrame = dict[tuple[Support, Frame], LocalAxes]


def agreed_axes(model: Model, by_block: dict[Block, AxesByFrame]) -> dict[Block, AxesByFrame]:
    """A frame is the same in every block, so it holds for all of them or for none. All processes call this."""

    def title(key: tuple[Support, Frame]) -> tuple[str, str]:
        return key[0].title, repr(key[1])

    misfits = model.union(
        lambda: [title(key) for own in by_block.values() for key, axes in own.items() if axes.signs is None]
    )
    return {
        block: {key: axes._replace(signs=None) if title(key) in misfits else axes for key, axes in own.items()}
        for block, own in by_block.items()
    }
