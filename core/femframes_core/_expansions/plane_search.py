"""Which of a model's held sides are its planes of symmetry.

To a solver, rollers are a plane of symmetry, and a hinge or a diaphragm is one of antisymmetry. So the displacements
cannot tell them apart, and the rest of the evidence must. A side that stays in doubt is named in a warning.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._faults import FrameError, Remedy
from .mirror_pattern import wedges_of
from .outline import Outline
from .planes import ANTISYMMETRIC, SYMMETRIC, Footprint, Plane, as_typed
from .sides import HeldSide, held_sides
from .solved import SolvedModel

_MOST_PLANES = 3
_STILL = 0.01  # of the peak displacement: a root that is held along its normal alone still contracts a little
_THROUGH_AXIS = 0.01  # of the model's size, or in radians: how well an axis is known that is fitted to a coarse mesh
_GIVE_PLANE = Remedy("Give `point` and `normal`.", panel="Choose a Plane.", shell="Give the plane, as in --mirror x=0.")


class _Suspicion(NamedTuple):
    """Why a side may be a support. The ``reason`` follows "it"."""

    reason: str
    is_sure: bool


def find_planes(model: SolvedModel) -> list[Plane]:
    outline, findings = Outline(model.whole), model.findings
    sides = sorted(held_sides(model, outline), key=lambda side: (SYMMETRIC not in side.orders, _distance(side.plane)))
    suspicions = [_suspicion(side, sides, outline) for side in sides]
    clear = [side.plane for side, suspicion in zip(sides, suspicions) if suspicion is None]
    suspects = [(side.plane, suspicion) for side, suspicion in zip(sides, suspicions) if suspicion is not None]
    # The model is said to be part of a whole, so with no clear plane the doubtful ones get the benefit.
    planes = _fitting_together(model, clear or [plane for plane, suspicion in suspects if not suspicion.is_sure])

    if not planes and suspects:
        plane, suspicion = suspects[0]
        cause = f"The model has no plane of symmetry. The side {plane} is taken for a support: it {suspicion.reason}."
        raise FrameError(cause, Remedy.naming("If it is a plane, use {}.", as_typed([plane])))
    if not planes:
        raise FrameError("No flat side of the model moves like a plane of symmetry or of antisymmetry.", _GIVE_PLANE)

    for plane, (reason, is_sure) in suspects:
        if any(plane is own for own in planes):
            cause = f"The side {plane} is taken for a plane of symmetry, but it {reason}, and may be a support."
            findings.warn(cause, Remedy.naming("To confirm the planes, or to change them, use {}.", as_typed(planes)))
        elif is_sure or len(_fitting_together(model, [*planes, plane])) == len(planes):
            findings.note(f"The side {plane} is taken for a support, and not mirrored: it {reason}.")
        else:
            cause = f"The side {plane} is not mirrored: it moves like a plane of symmetry, but {reason}."
            findings.warn(cause, Remedy.naming("If it is no support, use {}.", as_typed([*planes, plane])))
    return sorted(planes, key=lambda plane: np.abs(plane.normal).argmax())


def _distance(plane: Plane) -> float:
    """From the global origin. Of two parallel sides, the modeller is likelier to have put the plane there."""
    return abs(float(plane.point @ plane.normal))


def _suspicion(side: HeldSide, sides: Sequence[HeldSide], outline: Outline) -> _Suspicion | None:
    if len(side.orders) > 1:  # no support changes from one load case to the next
        return None
    if ANTISYMMETRIC in side.orders:
        return _suspicion_of_hinge(side, sides)
    suspicion = _suspicion_of_rollers(side)
    return None if suspicion is None or _holds_axis(side.plane, outline) else suspicion


def _suspicion_of_hinge(side: HeldSide, sides: Sequence[HeldSide]) -> _Suspicion | None:
    if any(other is not side and other.plane.is_parallel_to(side.plane) for other in sides):
        return _Suspicion("is held like a hinge, and the opposite side is held too", True)
    if side.motion.is_pinned:
        return _Suspicion("only turns, as a hinge does", any(SYMMETRIC in other.orders for other in sides))
    if side.motion.is_rigid:
        return _Suspicion("is driven along its normal, as by a platen", True)
    return _Suspicion("is shaped like a floor", False) if side.is_floor_shaped else None


def _suspicion_of_rollers(side: HeldSide) -> _Suspicion | None:
    bearing = side.bearing
    if side.is_floor_shaped and bearing.is_pressed:
        return _Suspicion("is shaped like a floor, and pressed like one", True)
    if side.is_floor_shaped and not bearing.is_slight:
        return _Suspicion("is shaped like a floor", False)
    if bearing.is_pressed and not bearing.is_slight:
        return _Suspicion("bears the load, as rollers would", False)
    return _Suspicion("hardly moves, as if it were clamped", False) if side.motion.size < _STILL else None


def _holds_axis(plane: Plane, outline: Outline) -> bool:
    """No body of revolution stands on a plane through its axis."""
    axis, size = outline.axis, outline.whole.context.size
    if axis is None:
        return False
    nearest = axis.foot(outline.whole.context.bounds.mean(axis=0))
    return bool(max(abs(plane.normal @ axis.direction), abs(plane.heights(nearest)) / size) < _THROUGH_AXIS)


def _fitting_together(model: SolvedModel, planes: Sequence[Plane]) -> list[Plane]:
    """Those that make one whole with the ones before: all square to each other, but for one pair at 180°/n."""
    kept: list[Plane] = []
    for plane in planes:
        tried = [*kept, plane]
        if len(tried) <= _MOST_PLANES and not any(plane.is_parallel_to(other) for other in kept):
            wedges = wedges_of(tried, [Footprint.of(model.whole, one) for one in tried])
            if len(wedges) <= 1 and all(wedge.pitches for wedge in wedges):
                kept = tried
    return kept
