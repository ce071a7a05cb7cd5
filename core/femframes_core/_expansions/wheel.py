"""A wheel: its axis and the number of sectors of each stage."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, unit
from .._faults import FrameError, as_direction, as_point, as_whole_number, in_brackets
from .._frames import Transform, Whole
from .._mesh import Axis, Mesh
from .seams import Seam

_MOST_SECTORS = 10_000


class GivenWheel(NamedTuple):
    """What the user says of the wheel. What is None is to be found."""

    sectors: int | None
    origin: Array | None
    axis: Array | None
    stated: Axis | None = None  # by the solver. It is only a proposal, since the mesh may have been moved

    @classmethod
    def checked(cls, sectors: object, origin: ArrayLike | None, axis: ArrayLike | None) -> GivenWheel:
        return cls(
            None if sectors is None else as_whole_number(sectors, "number of sectors", 2),
            None if origin is None else as_point(origin, "origin"),
            None if axis is None else as_direction(axis, "axis"),
        )

    def with_stated(self, origin: Array | None, axis: Array | None) -> GivenWheel:
        if origin is None or axis is None or origin.shape != (3,) or axis.shape != (3,):
            return self
        is_sound = np.isfinite([origin, axis]).all() and axis.any()
        return self._replace(stated=Axis(origin.astype(float), unit(axis.astype(float)))) if is_sound else self


class Wheel(NamedTuple):
    """``sectors`` has the number of each stage. If there are several, each point has that of its stage."""

    sectors: tuple[int, ...]
    origin: Array
    axis: Array
    stages_of_points: Mapping[Mesh, Array] | None = None

    def turn(self, sector: int, count: int) -> Transform:
        if count > _MOST_SECTORS:
            raise FrameError(f"The number of sectors is {count}. Give at most {_MOST_SECTORS}.")
        return Transform().rotate(360 * sector / count, self.origin, self.axis)

    def seam(self, whole: Whole) -> Seam:
        """It has a contact for each stage."""
        stages, turns = self.stages_of_points, []
        for stage, count in enumerate(self.sectors):
            points = None if stages is None else {mesh: np.flatnonzero(own == stage) for mesh, own in stages.items()}
            turns.append((self.turn(1, count), points))
        return Seam.of_turns(whole, turns)

    def __str__(self) -> str:
        axis, origin = in_brackets(self.axis, 9), in_brackets(self.origin, 9)
        return f"{' and '.join(map(str, self.sectors))} sectors about the axis {axis} through {origin}"
