"""A wheel: its axis and its number of sectors, as given or as found."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._faults import FrameError, as_direction, as_point, as_whole_number, in_brackets
from .._frames import Transform, Whole
from .._mesh import axis_of
from .cut_faces import Facets, axes_of_cuts, sectors_about
from .lookup import tolerance_in
from .seams import Seam

_MOST_SECTORS = 10_000


class Wheel(NamedTuple):
    sectors: int
    origin: Array
    axis: Array

    def move(self, sector: int) -> Transform:
        return Transform().rotate(360 * sector / self.sectors, self.origin, self.axis)

    @property
    def moves(self) -> list[Transform]:
        if self.sectors > _MOST_SECTORS:
            raise FrameError(f"The number of sectors is {self.sectors}. Give at most {_MOST_SECTORS}.")
        return [self.move(sector) for sector in range(self.sectors)]

    def __str__(self) -> str:
        axis, origin = in_brackets(self.axis, 9), in_brackets(self.origin, 9)
        return f"{self.sectors} sectors about the axis {axis} through {origin}"


def as_sectors(sectors: object) -> int | None:
    return None if sectors is None else as_whole_number(sectors, "number of sectors", 2)


def wheel_of(
    whole: Whole, sectors: int | None, origin: ArrayLike | None, axis: ArrayLike | None, merge: bool
) -> tuple[Wheel, Seam]:
    """What is None is found from the cut faces, and what is given is checked against them."""
    place = None if origin is None else as_point(origin, "origin")
    direction = None if axis is None else as_direction(axis, "axis")
    try:
        facets = Facets(whole.skin())
    except FrameError:  # polyhedra
        facets = None
    if sectors is None or place is None or direction is None:
        if (wheel := _found(whole, facets, sectors, place, direction) if facets else None) is None:
            missing = [
                name for name, one in (("sectors", sectors), ("origin", place), ("axis", direction)) if one is None
            ]
            raise FrameError(
                "The model has no one pair of cut faces that a whole fraction of a turn lays against each other, node "
                f"for node. Give {', '.join(f'`{name}`' for name in missing)}."
            )
    else:
        wheel = Wheel(sectors, place, direction)
    seam, warn = Seam.of_turn(whole, wheel.move(1)), whole.context.findings.warn
    count = facets and sectors_about(facets, wheel.origin, wheel.axis, tolerance_in(whole.context.bounds))
    if count and count != wheel.sectors:
        warn(f"The cut faces are those of {count} sectors, not {wheel.sectors}. Check `sectors`, or leave it out.")
    elif seam.overlaps:
        warn(f"With {wheel}, the sectors overlap. Give one sector alone, or check `sectors`.")
    elif not len(seam.low):
        other = facets and _found(whole, facets, None, None, None)
        if other or merge:
            remedy = f"They do with {other}." if other else "If its cut faces are not meshed alike, give merge=False."
            warn(f"With {wheel}, no nodes meet across the cut, so nothing is merged or checked there. {remedy}")
    return wheel, seam


def _found(whole: Whole, facets: Facets, sectors: int | None, origin: Array | None, axis: Array | None) -> Wheel | None:
    tolerance = tolerance_in(whole.context.bounds)
    if origin is not None and axis is not None:
        return _wheel_on([(origin, axis)], facets, tolerance, sectors, origin, axis)
    wheel = _wheel_on(axes_of_cuts(facets, tolerance, sectors, axis), facets, tolerance, sectors, origin, axis)
    if wheel is None:  # the straight cut of a shell, or that of a half, does not show the axis; its shape may
        with suppress(FrameError):
            wheel = _wheel_on([axis_of(whole.skin)[:2]], facets, tolerance, sectors, origin, axis)
    return wheel


def _wheel_on(
    lines: list[tuple[Array, Array]],
    facets: Facets,
    tolerance: float,
    sectors: int | None,
    origin: Array | None,
    axis: Array | None,
) -> Wheel | None:
    """If the lines that suit the given ``origin`` and ``axis`` are all one, and cut faces meet about it."""
    if origin is not None:
        lines = [line for line in lines if _distance(origin, *line) < 50 * tolerance]
    if axis is not None:
        lines = [(place, axis) for place, direction in lines if abs(direction @ axis) > 1 - 1e-6]
    if not lines or any(
        _distance(one, *lines[0]) > 50 * tolerance or abs(way @ lines[0][1]) < 0.9999 for one, way in lines
    ):
        return None
    place = lines[0][0] if origin is None else origin
    count = sectors_about(facets, place, lines[0][1], tolerance)
    return Wheel(sectors or count, place, lines[0][1]) if count else None


def _distance(point: Array, origin: Array, axis: Array) -> float:
    return float(np.linalg.norm(np.cross(point - origin, axis)))
