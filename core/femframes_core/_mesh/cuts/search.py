"""The axis of a sector: of all the lines that are proposed, the one about which its cut faces are confirmed."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..._arrays import Array
from .axis import Axis
from .bodies import Bodies
from .facets import Boundary, Facets
from .matching import NEARLY_ALL, Match, Outcome, match_about
from .registration import registered
from .turns import proposed_axes

_ON_CONE = 0.005  # of a facet's area: what is left of it in the meridian plane if its nodes lie on a cone
_LEVEL = 0.98  # the cosine between the axis and the normal of a facet that is all but square to it
_PART_OF_FACE = 0.3  # a face with less on a cone is only tangent to it. A rim may run on into its blade
_SOME_CURVE = 0.01  # of the cut faces' area: a thin sector of a solid disc has about this in its rim
_FAR_LARGER = 3  # the sides of a rib may fit each other too, but over far less area than the cuts


class Cuts(NamedTuple):
    """The ``matches`` about one axis, for each number of sectors; and how much skin curves round that axis."""

    axis: Axis
    matches: list[Match]
    curved_area: float = 0

    @property
    def area(self) -> float:
        return sum(match.area for match in self.matches)

    @property
    def is_sector(self) -> bool:
        return any(match.outcome is Outcome.SECTOR for match in self.matches)

    @property
    def is_round(self) -> bool:
        return self.curved_area > _SOME_CURVE * self.area


def confirmed_cuts(boundary: Boundary, proposals: Iterable[list[Axis]], bodies: Callable[[], Bodies]) -> list[Cuts]:
    """The best, and those that are about as good. Each list of ``proposals`` is asked for only while there is doubt.

    The outer edges of a quarter plate fit each other as well as its cuts do, and only its hole tells them apart. So an
    axis with far more round skin wins; then one that makes a sector; and then one with far larger cut faces.
    """
    found: list[Cuts] = []
    middle, most_curved = boundary.facets.anchors.mean(axis=0), 0.0
    for axes in proposals:
        for axis in axes:
            is_known = any(axis.is_like(cuts.axis, middle) for cuts in found)
            is_beaten = _FAR_LARGER * _curved_area(boundary, axis) < most_curved
            if not (is_known or is_beaten) and (cuts := _confirmed(boundary, axis, bodies)):
                found.append(cuts)
                most_curved = max(most_curved, cuts.curved_area * cuts.is_round)
        if any(cuts.is_round and (cuts.is_sector or not _is_right_angle(cuts.matches[0])) for cuts in found):
            break

    found = [cuts for cuts in found if _FAR_LARGER * cuts.curved_area >= most_curved]
    found = [cuts for cuts in found if cuts.is_sector] or found
    rivals: list[Cuts] = []
    for cuts in sorted(found, key=lambda cuts: -cuts.area):
        is_new = not any(cuts.axis.is_like(other.axis, middle) for other in rivals)
        if not rivals or (is_new and _FAR_LARGER * cuts.area > rivals[0].area):
            rivals.append(cuts)
    return rivals


def axis_of_sector(boundary: Boundary, bodies: Callable[[], Bodies]) -> Axis | None:
    """For one with too little round skin to show it, as of a gear. Only plain cut faces are tried, which is quick."""
    rivals = confirmed_cuts(boundary, islice(proposed_axes(boundary), 1), bodies) if len(boundary.facets) else []
    if len(rivals) != 1 or not (rivals[0].is_round or rivals[0].is_sector) or _is_right_angle(rivals[0].matches[0]):
        return None
    origin, direction = rivals[0].axis.foot(boundary.facets.centroid), rivals[0].axis.direction
    return Axis(origin, direction * np.sign(direction[np.abs(direction).argmax()]) + 0.0)


def _confirmed(boundary: Boundary, rough: Axis, bodies: Callable[[], Bodies]) -> Cuts | None:
    matches = match_about(boundary, rough, bodies)
    if not matches:
        return None
    largest = max(matches, key=lambda match: match.area)
    axis = registered(boundary, rough, largest.sectors, largest.faces)
    cuts = Cuts(axis, exact_matches(boundary, axis, bodies), _curved_area(boundary, axis))
    matches = [match for match in cuts.matches if not _may_be_chance(match, cuts.is_round)]
    return cuts._replace(matches=matches) if matches else None


def _is_right_angle(match: Match) -> bool:
    """Or a straight one. Most parts have many faces that meet so, and are no sectors."""
    return match.sectors in (2, 4)


def _may_be_chance(match: Match, is_round: bool) -> bool:
    """Some turn lays any two flat faces against each other, in part; and all over if they are congruent.

    The two ends of an angle iron are, which would make a square tube of it.
    """
    if match.outcome is Outcome.WEDGE:
        return _is_right_angle(match) and not is_round
    if match.share < NEARLY_ALL:
        return _is_right_angle(match) or not is_round or not match.node_share
    return _is_right_angle(match) and not (is_round or match.is_radial)


def _curved_area(boundary: Boundary, axis: Axis) -> float:
    """Of the faces that lie on cylinders or cones about the axis. Those square to it fit any parallel line too."""
    area = 0.0
    for facets in filter(len, (boundary.facets, boundary.shells)):
        curved = np.bincount(facets.faces, facets.areas * _is_on_cone(facets, axis))
        area += curved[curved > _PART_OF_FACE * np.bincount(facets.faces, facets.areas)].sum()
    return area


def _is_on_cone(facets: Facets, axis: Axis) -> Array:
    """Seen in the meridian plane, the nodes of such a triangle lie in a line; those of such an edge, at one point."""
    places = axis.meridian(facets.nodes).reshape(-1, 3, 2)
    first, second = (places[:, 1] - places[:, 0]).T, (places[:, 2] - places[:, 0]).T
    in_line = np.abs(first[0] * second[1] - first[1] * second[0]) / 2 < _ON_CONE * facets.areas
    at_one_point = np.hypot(*first) < _ON_CONE * facets.sizes
    return np.where(facets.is_edge, at_one_point, in_line) & (np.abs(facets.normals @ axis.direction) < _LEVEL)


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
