"""The axis of a sector: of all the lines that are proposed, the one about which its cut faces are confirmed."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from .axis import Axis
from .bodies import Bodies
from .facets import Boundary
from .matching import Match, Outcome, curved_area, match_about
from .registration import registered

_SOME_CURVE = 0.02  # of the cut faces' area: less than this lies round any line, by chance
_NEARLY_ALL = 0.9  # of a face: the rest may be lost in the roughness of its outline
_FAR_LARGER = 3  # the sides of a rib may fit each other too, but over far less area than the cuts


class Cuts(NamedTuple):
    """The ``matches`` about one axis, for each number of sectors. ``is_round`` if some skin curves round that axis."""

    axis: Axis
    matches: list[Match]
    is_round: bool

    @property
    def area(self) -> float:
        return sum(match.area for match in self.matches)

    @property
    def is_sector(self) -> bool:
        return any(match.outcome is Outcome.SECTOR for match in self.matches)

    @property
    def rank(self) -> tuple[bool, bool]:
        """The outer edges of a quarter plate fit each other as well as its cuts do. Only its hole tells them apart."""
        return self.is_round, self.is_sector


def confirmed_cuts(boundary: Boundary, proposals: Iterable[list[Axis]], bodies: Callable[[], Bodies]) -> list[Cuts]:
    """The best, and those that are about as good. Each list of ``proposals`` is asked for only while there is doubt."""
    found: list[Cuts] = []
    middle = boundary.facets.anchors.mean(axis=0)
    for axes in proposals:
        for axis in axes:
            if any(cuts.is_sector and axis.is_like(cuts.axis, middle) for cuts in found):
                continue
            if cuts := _confirmed(boundary, axis, bodies):
                found.append(cuts)
        if any(cuts.is_round and cuts.is_sector for cuts in found):
            break

    best = [cuts for cuts in found if cuts.rank == max(other.rank for other in found)]
    rivals: list[Cuts] = []
    for cuts in sorted(best, key=lambda cuts: -cuts.area):
        is_new = not any(cuts.axis.is_like(other.axis, middle) for other in rivals)
        if not rivals or (is_new and _FAR_LARGER * cuts.area > rivals[0].area):
            rivals.append(cuts)
    return rivals


def _confirmed(boundary: Boundary, rough: Axis, bodies: Callable[[], Bodies]) -> Cuts | None:
    matches = match_about(boundary, rough, bodies)
    if not matches:
        return None
    largest = max(matches, key=lambda match: match.area)
    axis = registered(boundary, rough, largest.sectors, largest.faces)
    matches = exact_matches(boundary, axis, bodies)
    is_round = curved_area(boundary, axis) > _SOME_CURVE * sum(match.area for match in matches)
    matches = [match for match in matches if not _may_be_chance(match, is_round)]
    return Cuts(axis, matches, is_round) if matches else None


def _may_be_chance(match: Match, is_round: bool) -> bool:
    """Any two faces at a right angle fit in part, as those of a quarter do. So a part is not enough for those."""
    is_right_angle = match.sectors in (2, 4)
    if match.outcome is Outcome.WEDGE:
        return is_right_angle and not is_round
    return match.share < _NEARLY_ALL and (is_right_angle or not is_round)


def exact_matches(boundary: Boundary, axis: Axis, bodies: Callable[[], Bodies]) -> list[Match]:
    """Those that hold about this very axis, less those of blades."""
    matches = [match for match in match_about(boundary, axis, bodies) if match.is_exact]
    return [one for one in matches if not any(_is_blade_on(one, other, axis, boundary.tolerance) for other in matches)]


def _is_blade_on(narrow: Match, wide: Match, axis: Axis, tolerance: float) -> bool:
    """A blade that is meshed apart may have radial sides. Unlike a stage of its own, it stands on a far wider body."""
    if narrow.sectors <= 2 * wide.sectors:
        return False
    (low, high), (other_low, other_high) = (axis.meridian_box(match.faces[0].nodes) for match in (narrow, wide))
    radial, axial = np.minimum(high, other_high) - np.maximum(low, other_low)  # how far they overlap
    return bool(radial > -tolerance and axial > -tolerance and (axial > tolerance or high[1] - low[1] < tolerance))
