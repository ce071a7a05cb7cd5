"""A wheel: its axis and its number of sectors, as given or as found."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, unit
from .._faults import FrameError, Remedy, as_direction, as_point, as_whole_number, in_brackets
from .._frames import Transform, Whole
from .._mesh import Mesh, axis_of
from .cut_faces import Facets, axes_of_cuts, sectors_about
from .lookup import tolerance_in
from .names import NO_MERGE, SECTORS
from .seams import Seam

_MOST_SECTORS = 10_000


class GivenWheel(NamedTuple):
    """What the user says of the wheel. What is None is to be found."""

    sectors: int | None
    origin: Array | None
    axis: Array | None
    hint: tuple[Array, Array] | None = None  # an origin and an axis that may be right, as from a solver's file

    @classmethod
    def checked(cls, sectors: object, origin: ArrayLike | None, axis: ArrayLike | None) -> GivenWheel:
        return cls(
            None if sectors is None else as_whole_number(sectors, "number of sectors", 2),
            None if origin is None else as_point(origin, "origin"),
            None if axis is None else as_direction(axis, "axis"),
        )

    def with_hint(self, origin: Array | None, axis: Array | None) -> GivenWheel:
        if origin is None or axis is None or origin.shape != (3,) or axis.shape != (3,):
            return self
        is_sound = np.isfinite([origin, axis]).all() and axis.any()
        return self._replace(hint=(origin.astype(float), unit(axis.astype(float)))) if is_sound else self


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

    def __str__(self) -> str:
        axis, origin = in_brackets(self.axis, 9), in_brackets(self.origin, 9)
        return f"{' and '.join(map(str, self.sectors))} sectors about the axis {axis} through {origin}"


def wheel_of(whole: Whole, given: GivenWheel, merge: bool) -> tuple[Wheel, Seam]:
    """What is None is found from the cut faces, and what is given is checked against them."""
    sectors, place, direction, _ = given
    try:
        facets = Facets(whole.skin())
    except FrameError:  # polyhedra
        facets = None
    if sectors is None or place is None or direction is None:
        if (wheel := _found(whole, facets, sectors, place, direction) if facets else None) is None:
            missing = [name for name, value in zip(given._fields, given[:3]) if value is None]
            raise FrameError(
                "The model has no one pair of cut faces that a whole fraction of a turn lays against each other.",
                Remedy(
                    f"Give {', '.join(f'`{name}`' for name in missing)}.",
                    panel="Untick Find Axis, and give Sectors, Origin and Axis.",
                    shell=f"Give {', '.join(f'--{name}' for name in missing)}.",
                ),
            )
    else:
        wheel = Wheel((sectors,), place, direction)
    seam, warn = Seam.of_turns(whole, [(wheel.turn(1, wheel.sectors[0]), None)]), whole.context.findings.warn
    count = facets and sectors_about(facets, wheel.origin, wheel.axis, tolerance_in(whole.context.bounds))
    if count and count != wheel.sectors[0]:
        warn(f"The cut faces are those of {count} sectors, not {sectors}.", Remedy.naming("Check {}.", SECTORS))
    elif seam.contacts[0].is_chained:
        warn(f"With {wheel}, the sectors overlap.", Remedy.naming("Give one sector alone, or check {}.", SECTORS))
    elif not seam.contacts[0].pair_count:
        other = facets and _found(whole, facets, None, None, None)
        if other or merge:
            remedy = Remedy.naming("If its cut faces are not meshed alike, {}.", NO_MERGE)
            cause = f"With {wheel}, no nodes meet across the cut, so nothing is merged or checked there."
            warn(cause, Remedy(f"They do with {other}.") if other else remedy)
    whole.context.findings.note(f"The wheel has {wheel}.")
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
    return Wheel((sectors or count,), place, lines[0][1]) if count else None


def _distance(point: Array, origin: Array, axis: Array) -> float:
    return float(np.linalg.norm(np.cross(point - origin, axis)))
