"""A line through the wall from every node of the skin."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._arrays import Array, blocks, dot, norm
from .._probing import CellValues, Places, Rays, Stop, Tracer
from .integrals import Integrals
from .parts import Linearised, linearised
from .soundness import LEAST_WIDTH, CutPlanes, Flaw, flaws_beside, is_slanted

_RAYS_AT_ONCE = 1 << 14
# A line from a cut end would run through the whole model. So lines are first followed only this many times as far
# as the usual one, of a sample, which shows that they run along a wall. The rest go twice as far, and so on.
_FIRST_REACH, _SAMPLE = 1.1 / LEAST_WIDTH, 64
_FIRST_TRIAL = 0.05  # of the model's size: how far that sample is first followed
# Of more lines than this, only those near a much shorter one have the width of the solid measured.
_ALL_MEASURED = 2000
_MUCH_SHORTER = 1.3 * LEAST_WIDTH
_MOST_BINS = 96  # along each axis, of the grid in which shorter lines are looked for
_SAME_LINE = 1e-3  # a share of its length, and an angle in radians
_ASKEW = np.array([0.48, 0.6, 0.64])  # few walls are parallel to it


class WallLines(NamedTuple):
    """For each node of a boundary. Where a line has a flaw, its length and its stress are NaN."""

    directions: Array  # of shape (3, n)
    lengths: Array
    stress: Linearised  # in global axes
    is_coarse: Array
    flaws: Array


def lines_from_every_node(
    tracer: Tracer, field: CellValues, cuts: CutPlanes, progress: Callable[[float], None]
) -> WallLines:
    """Each runs against the normal of the skin."""
    survey = _Survey(tracer, field, cuts)
    survey.follow_all(progress)
    survey.measure_widths()
    lines = survey.lines
    lines.flaws[(lines.flaws == Flaw.NONE) & ~np.isfinite(lines.stress.membrane).all(axis=1)] = Flaw.NO_VALUES
    for values in (lines.lengths, *lines.stress):
        values[lines.flaws != Flaw.NONE] = np.nan
    return lines


def worst_places(points: Array, values: Array, spacings: Array, count: int) -> Array:
    """The points with the largest values, the worst first. None is within the spacing of a worse one."""
    left = np.flatnonzero(np.isfinite(values))
    found: list[int] = []
    while len(left) and len(found) < count:
        found.append(worst := left[values[left].argmax()])
        left = left[norm(points[left] - points[worst]) > spacings[worst]]
    return np.array(found, dtype=int)


class _Survey:
    """It fills in ``lines``. A line is pending until it has a length or a flaw."""

    def __init__(self, tracer: Tracer, field: CellValues, cuts: CutPlanes) -> None:
        self._tracer, self._field, self._cuts = tracer, field, cuts
        nodes = tracer.boundary.nodes
        origins = tracer.body.points[nodes.points].T.astype(float)
        self._rays = cuts.kept_between(Rays(origins, -nodes.normals.T, nodes.places))
        count = len(nodes.points)
        flaws = np.where(nodes.on_edge, Flaw.ON_EDGE, Flaw.NONE)
        stress = Linearised(*np.full((3, count, field.width), np.nan))
        self.lines = WallLines(
            self._rays.directions, np.full(count, np.nan), stress, np.zeros(count, dtype=bool), flaws
        )

    def follow_all(self, progress: Callable[[float], None]) -> None:
        """Of two opposite lines, one is in each half. So the first half can fill in its reverses in the second."""
        in_first_half = dot(_ASKEW, self._rays.directions) > 0
        reach = _FIRST_REACH * self._usual_length()
        while self._pending().any():
            for half in (in_first_half, ~in_first_half):
                ids = np.flatnonzero(self._pending() & half)
                for block in blocks(len(ids), _RAYS_AT_ONCE):
                    self._follow(ids[block], reach)
                    progress(1 - float(self._pending().mean()))
            reach *= 2

    def measure_widths(self) -> None:
        """Flag the lines that have ended, but beside which the solid is narrow."""
        rays, lines = self._rays, self.lines
        ended = np.flatnonzero(np.isfinite(lines.lengths))
        doubtful = ended[_near_a_shorter_line(rays.only(ended), lines.lengths[ended])]
        for block in blocks(len(doubtful), _RAYS_AT_ONCE):
            ids = doubtful[block]
            beside = flaws_beside(self._tracer, self._cuts, rays.only(ids), lines.lengths[ids])
            lines.flaws[ids] = np.where(beside == Flaw.NONE, lines.flaws[ids], beside)

    def _pending(self) -> Array:
        return (self.lines.flaws == Flaw.NONE) & np.isnan(self.lines.lengths)

    def _usual_length(self) -> float:
        """The median of a sample. That is known once half of it has ended, so the long ones are not followed far."""
        ids = np.flatnonzero(self._pending())
        if not len(ids):
            return np.inf
        rays = self._rays.only(np.random.default_rng(0).choice(ids, min(len(ids), _SAMPLE), replace=False))
        limit = _FIRST_TRIAL * float(np.ptp(self._rays.origins, axis=1).max())
        while ((ends := self._tracer.follow(rays, limit)).stops == Stop.LIMIT).mean() >= 0.5:
            limit *= 2
        lengths = ends.distances[ends.distances > 0]
        return float(np.median(lengths)) if len(lengths) else np.inf

    def _follow(self, ids: Array, reach: float) -> None:
        """Those that are longer than ``reach``, and may still be sound, stay pending."""
        tracer, lines = self._tracer, self.lines
        rays, integrals = self._rays.only(ids), Integrals(tracer.body, self._field, len(ids))
        ends = tracer.follow(rays, reach, integrals.add)
        has_ended, is_longer = (ends.stops == Stop.BOUNDARY) & integrals.has_entered, ends.stops == Stop.LIMIT
        lines.flaws[ids[~has_ended & ~is_longer]] = Flaw.LOST
        lines.flaws[ids[is_longer]] = flaws_beside(tracer, self._cuts, rays.only(is_longer), ends.distances[is_longer])

        ended, lengths, far_places = ids[has_ended], ends.distances[has_ended], ends.places.only(has_ended)
        lines.lengths[ended], lines.is_coarse[ended] = lengths, integrals.is_coarse[has_ended]
        found = linearised(integrals.first[has_ended], integrals.force[has_ended], integrals.moment[has_ended], lengths)
        for values, part in zip(lines.stress, found):
            values[ended] = part
        far_normals, _ = tracer.boundary.outward(far_places, ends.sides[has_ended])
        lines.flaws[ended[is_slanted(rays.directions[:, has_ended], far_normals)]] = Flaw.SLANTED
        self._fill_in_reverses(ended, far_places)

    def _fill_in_reverses(self, ids: Array, far_places: Places) -> None:
        """In a swept mesh, a line ends at a node whose own line is the same one backwards. That halves the work."""
        rays, lines, body = self._rays, self.lines, self._tracer.body
        others = self._tracer.boundary.nodes.number_of_point[body.nearest_nodes(far_places)]
        lengths = lines.lengths[ids]
        gaps = norm((rays.only(ids).at(lengths) - rays.origins[:, others]).T) / lengths
        turns = norm((rays.directions[:, ids] + rays.directions[:, others]).T)
        is_reverse = (others >= 0) & (np.maximum(gaps, turns) < _SAME_LINE)
        is_reverse &= self._pending()[others] & (lines.flaws[ids] == Flaw.NONE)

        ids, reverses = ids[is_reverse], others[is_reverse]
        lines.lengths[reverses], lines.is_coarse[reverses] = lines.lengths[ids], lines.is_coarse[ids]
        lines.stress.total[reverses] = self._field.at(body, far_places.only(is_reverse))
        lines.stress.membrane[reverses] = lines.stress.membrane[ids]
        lines.stress.bending[reverses] = -lines.stress.bending[ids]


def _near_a_shorter_line(rays: Rays, lengths: Array) -> Array:
    """Where the solid is narrow beside a line, the lines that cross it there are short. Elsewhere it cannot be."""
    if len(lengths) <= _ALL_MEASURED:
        return np.ones(len(lengths), dtype=bool)
    along = np.array([rays.at(fraction * lengths) for fraction in np.linspace(0, 1, 5)])
    low, size = along.min(axis=(0, 2)), float(np.ptp(along, axis=(0, 2)).max())
    # A bin is wider than a wall is thick, and than the lines are apart.
    width = max(2 * float(np.median(lengths)), 4 * size / len(lengths) ** 0.5, size / _MOST_BINS)
    bins = tuple(((along - low[:, None]) // width).astype(int).transpose(1, 0, 2) + 1)
    shortest = np.full([column.max() + 2 for column in bins], np.inf)
    longest_first = np.argsort(-lengths)
    shortest[tuple(column[2, longest_first] for column in bins)] = lengths[longest_first]
    for axis in range(3):
        shortest = np.minimum(shortest, np.minimum(np.roll(shortest, 1, axis), np.roll(shortest, -1, axis)))
    return shortest[bins].min(axis=0) < _MUCH_SHORTER * lengths
