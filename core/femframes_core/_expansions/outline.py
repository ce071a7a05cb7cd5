"""What the expansions ask of a model's shape. Each answer is worked out once, and only if it is needed."""

from __future__ import annotations

from functools import cached_property

from .._faults import FrameError
from .._frames import Whole
from .._mesh import Axis, Bodies, Boundary, axis_of, tolerance_in


class Outline:
    def __init__(self, whole: Whole) -> None:
        self.whole, self.tolerance = whole, tolerance_in(whole.context.bounds)

    @cached_property
    def boundary(self) -> Boundary | None:
        """None for polyhedra, and for a model that has no faces at which it could be cut."""
        try:
            boundary = Boundary.of(self.whole.skin(), self.tolerance)
        except FrameError:
            return None
        return boundary if len(boundary.facets) or len(boundary.shells) else None

    @cached_property
    def bodies(self) -> Bodies:
        return Bodies(self.whole.meshes, self.whole.exchange)

    @cached_property
    def axis(self) -> Axis | None:
        """That of `fit_cylinder`, if there is one."""
        try:
            return Axis(*axis_of(self.whole.skin)[:2])
        except FrameError:
            return None
