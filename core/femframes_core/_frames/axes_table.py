"""Making the table that keeps a result's frame with its samples; `kept` says what it holds."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._arrays import Array, blocks
from .._mesh import Samples
from .base import Frame
from .cartesian import Cartesian
from .curvilinear import AxisFrame
from .kept import AXIS_WIDTH, FIXED_WIDTH, MARK, MATRIX, RADIUS, WHOLE_WIDTH, KeptAxes
from .recording import recordable
from .turn import Turn

# Nearer the axis than this share of the model's size, plus some roundings of a coordinate, a radius has no direction.
_ON_AXIS = 1e-6
_ROUNDINGS = 16
# Points that are coarser than this are float32, and a table of their positions need be no finer.
_DOUBLE_PRECISION = 1e-10


class AxesTable:
    """A table that is filled while the axes are worked out: its ``values``, and the ``frame`` that reads them.

    With ``whole`` it has the matrices, whatever the frame.
    """

    def __init__(self, frame: Frame, samples: Samples, whole: bool = False) -> None:
        self._given, self._samples = frame, samples
        own, mesh = frame._traits, samples.mesh
        is_mean = own.per_cell and samples.support == "point" and mesh.context.average
        kept = KeptAxes("", repr(frame), frame.labels, own.along_beam, own.along_normal, own.plane_normal)
        original = frame.original if isinstance(frame, KeptAxes) else None
        if own.portable and not is_mean:  # the frame is kept too, so that its id stays its own
            original, _ = mesh.context.once(("recordable", id(frame)), lambda: (recordable(frame), frame))
        width, is_single = WHOLE_WIDTH, False
        if isinstance(frame, Cartesian) and original and not whole:
            width, is_single = FIXED_WIDTH, True  # the positions only have to show a turn of the mesh
        elif isinstance(frame, AxisFrame) and original and not whole:
            width, is_single = AXIS_WIDTH, samples.support == "point" and mesh.precision > _DOUBLE_PRECISION
        self.frame = replace(kept, original=original, at_centres=samples.support == "cell").marked(width)
        self.values: Array = np.empty((len(samples), width), np.float32 if is_single else float)
        self._least_radii: list[float] = []  # of each block, since threads fill theirs at the same time

    def fill(self, index: slice, turn: Turn | None = None) -> None:
        samples = self._samples
        part, positions = self.values[index], samples.positions(index)
        for axis in range(3):  # several times faster than all three at once
            part[:, axis] = positions[:, axis]
        part[:, MARK] = self.frame.mark
        if part.shape[1] == WHOLE_WIDTH and turn is not None:
            part[:, MATRIX] = turn.matrices(len(part)).reshape(9, -1).T
        elif part.shape[1] == AXIS_WIDTH and isinstance(frame := self._given, AxisFrame):
            radii = samples.mesh.shared(("radii", samples.support), index, lambda: frame._radii(positions), frame)
            part[:, RADIUS] = radii
            self._least_radii.append(np.fmin.reduce(radii, initial=np.inf))

    @property
    def meets_the_axis(self) -> bool:
        """Whether some samples lie where position gives no direction, so that the matrices must be kept."""
        mesh = self._samples.mesh
        return min(self._least_radii, default=np.inf) <= _ON_AXIS * mesh.context.size + _ROUNDINGS * mesh.rounding


def full_table(frame: Frame, samples: Samples, axes: Array | None = None) -> AxesTable:
    """A full table of a frame's matrices, or of given ``axes`` of the shape (n, 3, 3)."""
    table = AxesTable(frame, samples, whole=axes is not None or not isinstance(frame, Cartesian))
    bound = frame._bind(samples) if axes is None else lambda index: Turn(middle=axes[index].transpose(1, 2, 0))
    for block in blocks(len(samples)):
        table.fill(block, bound(block))
    return table
