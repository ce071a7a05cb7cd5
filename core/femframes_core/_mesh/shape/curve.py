"""A smooth curve through points, which is exact on straight runs and on arcs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, across, inner, norm, position_keys, ranges, unit
from ..._faults import FrameError, by_region, in_brackets
from ..cells import Cells
from ..lines import against_their_chain
from .nearest import nearest
from .sides import pieces

_SEED_COUNTS = (300, 2400, 19_200, 153_600)  # the last tells legs apart that are 1/20,000 of the length apart

_ROUNDING = 1e-6  # relative to a chord: what single precision leaves of a straight or a closed line
_STEADY = 0.03  # of a jump in curvature: on a run or an arc beside it, the curvature changes less
_OFF_THE_ENDS = 0.47  # of a segment, from its middle: a joint that is further out is at a point already
_LEAST_JUMP = 1e-3  # radians in one segment: a smaller jump in curvature needs no joint
_NEWTON_STEPS = 12  # at most; a point near the curve needs three or four
_LEAST_SLOPE = 0.2  # of that on a straight line: it bounds Newton's step near the centre of a bend
_SETTLED = 1e-9  # of a segment: a shorter step changes no axis


class Feet(NamedTuple):
    """Where points stand beside a curve. ``places`` count its segments, and run on beyond its ends."""

    places: Array
    tangents: Array
    offsets: Array  # from the curve to each point


def _tangents(chords: Array, closed: bool) -> tuple[Array, Array]:
    """At the start and the end of each segment. A point's is that of the smoothest circles through it and two more."""
    padded = np.concatenate([chords[-1:], chords, chords[:1]]) if closed else chords
    lengths, units = norm(padded)[:, None], unit(padded)
    before, after = units[:-1], units[1:]
    if not len(after):
        return units, units
    middle = unit(before * lengths[1:] + after * lengths[:-1])
    first, last = (2 * inner(middle, chord)[:, None] * chord - middle for chord in (before, after))
    bends = np.cross(before, after) / norm(padded[:-1] + padded[1:])[:, None]
    changes = norm(np.diff(bends, axis=0))
    ends = (changes[-1:], changes[:1]) if closed else (changes[:1], changes[-1:])
    roughness = np.minimum(np.append(ends[0], changes), np.append(changes, ends[1])) if len(changes) else np.ones(1)
    weights = (1 / (roughness / (norm(bends).max() + 1e-300) + 1e-6) ** 2)[:, None]
    sums = np.zeros((len(padded) + 1, 3))
    sums[:-2] += weights * first
    sums[1:-1] += 4 * weights * middle
    sums[2:] += weights * last
    if closed:
        sums[[2, -3]] = sums[[2, -3]] + np.array([sums[-1], sums[0]])
        sums[[1, -2]] = sums[1] + sums[-2] - 4 * weights[0] * middle[0]
        sums = sums[1:-1]
    starts, ends_ = unit(sums[:-1]), unit(sums[1:])
    # An end has no neighbours to tell its curvature, so its segment is an arc, or straight.
    if not closed:
        for free, held, k in ((starts, ends_, 0), (ends_, starts, -1)):
            free[k] = 2 * (held[k] @ units[k]) * units[k] - held[k]
    in_line = norm(np.cross(before, after)) < _ROUNDING
    straight = (np.append(False, in_line) | np.append(in_line, False))[slice(1, -1) if closed else slice(None)]
    starts[straight] = ends_[straight] = unit(chords[straight])
    return starts, ends_


def _with_joints(points: Array, starts: Array, ends: Array) -> tuple[Array, Array, Array]:
    """With a point wherever one run or arc gives way to the next between two points."""
    lengths = norm(np.diff(points, axis=0))
    bends = np.cross(starts, ends) / lengths[:, None]
    ids = np.arange(2, len(lengths) - 2)
    jumps = bends[ids - 1] - bends[ids + 1]
    shares = inner(bends[ids] - bends[ids + 1], jumps) / (inner(jumps, jumps) + 1e-300)
    drifts = norm(bends[ids - 1] - bends[ids - 2]) + norm(bends[ids + 1] - bends[ids + 2])
    chosen = (
        (drifts < _STEADY * norm(jumps))
        & (np.abs(shares - 0.5) < _OFF_THE_ENDS)
        & (norm(jumps) * lengths[ids] > _LEAST_JUMP)
    )
    ids, reaches = ids[chosen], (shares * lengths[ids])[chosen, None]
    turns = reaches * np.cross(bends[ids - 1], starts[ids])
    joints = points[ids] + reaches * unit(starts[ids] + turns / 2)
    tangents = unit(starts[ids] * (1 - inner(turns, turns) / 2)[:, None] + turns)
    return (
        np.insert(points, ids + 1, joints, 0),
        np.insert(starts, ids + 1, tangents, 0),
        np.insert(ends, ids, tangents, 0),
    )


class Curve:
    """Closed if its last point is its first; otherwise it runs straight on beyond its ends."""

    def __init__(self, points: Array) -> None:
        self.points = points
        chords = np.diff(points, axis=0)
        self.closed = len(points) > 3 and norm(points[-1] - points[0]) <= _ROUNDING * norm(chords).mean()
        points, starts, ends = _with_joints(points, *_tangents(chords, self.closed))
        chords = np.diff(points, axis=0)
        self.lengths = norm(chords)
        speeds = (2 * self.lengths / (1 + np.sqrt(np.abs(1 + inner(starts, ends)) / 2)))[:, None]  # those of an arc
        starts, ends = speeds * starts, speeds * ends
        self._cubics = np.array([points[:-1], starts, 3 * chords - 2 * starts - ends, starts + ends - 2 * chords])
        self._marks = np.append(0, np.cumsum(self.lengths))
        self._seeds: dict[int, tuple[Array, Array]] = {}

    @classmethod
    def straight(cls, origin: Array, axis: Array, length: float) -> Curve:
        """An axis. It runs on for ever; ``length`` is of the model's size, so that no digits are lost."""
        return cls(origin + np.outer((0, length), axis))

    @property
    def is_straight(self) -> bool:
        return len(self.lengths) == 1

    @property
    def direction(self) -> Array:
        """From the first point to the last."""
        return unit(self.points[-1] - self.points[0])

    def reversed(self) -> Curve:
        return Curve(self.points[::-1])

    @property
    def length(self) -> float:
        return float(self._marks[-1])

    def arc_lengths(self, places: Array) -> Array:
        """How far along the curve some places are."""
        if self.is_straight:
            return places * self.lengths[0]
        segments = np.clip(np.nan_to_num(places), 0, len(self.lengths) - 1).astype(int)
        return self._marks[segments] + (places - segments) * self.lengths[segments]

    def places_at(self, arc_lengths: Array) -> Array:
        segments = np.clip(np.searchsorted(self._marks, arc_lengths) - 1, 0, len(self.lengths) - 1)
        return segments + (arc_lengths - self._marks[segments]) / self.lengths[segments]

    def at(self, places: Array) -> tuple[Array, Array, Array]:
        """The points at some places, and their first and second derivatives."""
        count = len(self.lengths)
        within = places % count if self.closed else np.clip(places, 0, count)
        segments = np.minimum(np.nan_to_num(within).astype(int), count - 1)
        u, beyond = (within - segments)[:, None], (0 * places if self.closed else places - within)[:, None]
        a, b, c, d = self._cubics.take(segments, axis=1)
        speeds = b + u * (2 * c + 3 * u * d)
        return a + u * (b + u * (c + u * d)) + beyond * speeds, speeds, (2 * c + 6 * u * d) * (beyond == 0)

    def feet(self, points: Array) -> Feet:
        if self.is_straight:
            tangent = unit(self._cubics[1, 0])
            offsets = np.subtract(points.T, self._cubics[0, 0, :, None], order="C")  # by component, which is faster
            heights = tangent @ offsets
            offsets -= np.outer(tangent, heights)
            return Feet(heights / self.lengths[0], np.broadcast_to(tangent, points.shape), offsets.T)
        places = self._places_near(points)
        tangents, offsets, ids = np.empty(points.shape), np.empty(points.shape), np.arange(len(points))
        for _ in range(_NEWTON_STEPS):  # Newton's method
            at, speeds, turns = self.at(places[ids])
            gaps, squares = points[ids] - at, inner(speeds, speeds)
            tangents[ids], offsets[ids] = speeds, gaps
            steps = inner(gaps, speeds) / np.maximum(squares - inner(gaps, turns), _LEAST_SLOPE * squares)
            going = np.abs(steps) > _SETTLED
            ids = ids[going]
            places[ids] = self._stepped(places[ids], steps[going])
        tangents = unit(tangents)
        return Feet(places, tangents, across(offsets, tangents))

    def _places_near(self, points: Array) -> Array:
        """Those of the nearest of some seeds along the curve.

        Seeds that are further apart than a point is from them may lie on the wrong leg, so it then gets finer ones.
        """
        places, ids = np.zeros(len(points)), np.arange(len(points))
        for count in _SEED_COUNTS:
            seed_places, seeds = self._seeds_along(count)
            found = nearest(seeds, points[ids])
            places[ids] = seed_places[found]
            ids = ids[norm(points[ids] - seeds[found]) < 2 * self.length / count]
            if not len(ids):
                break
        return places

    def _seeds_along(self, count: int) -> tuple[Array, Array]:
        """The places and the positions of about so many points, and of at least one on each segment."""
        if count not in self._seeds:
            counts = np.ceil(self.lengths / self.length * count).astype(int)
            segments = np.repeat(np.arange(len(counts)), counts)
            places = segments + (ranges(0 * counts, counts) + 0.5) / counts[segments]
            self._seeds[count] = (places, self.at(places)[0])
        return self._seeds[count]

    def _stepped(self, places: Array, steps: Array) -> Array:
        """The step is taken as a length, since the next segment may be far longer."""
        segments = np.clip(places, 0, len(self.lengths) - 1).astype(int)
        reached = self.arc_lengths(places) + steps * self.lengths[segments]
        return self.places_at(reached % self.length if self.closed else reached)


def segments_of(points: Array, cells: Cells) -> Array:
    """The line cells, cut at their middle nodes, of shape (n, 2, 3)."""
    found = [np.empty((0, 2), dtype=int)]
    for _, nodes, _ in pieces(cells, np.flatnonzero(cells.dimensions == 1), 1):
        found += [nodes] if nodes.shape[1] == 2 else [nodes[:, [0, 2]], nodes[:, [2, 1]]]
    return points[np.concatenate(found)].astype(float)


def chained(segments: Array) -> Array:
    """The points of segments that make one line, in the direction that most of them have."""
    keys, places, nodes = np.unique(position_keys(segments.reshape(-1, 3)), return_index=True, return_inverse=True)
    points, ends = segments.reshape(-1, 3)[places], nodes.reshape(-1, 2)
    ends = ends[ends[:, 0] != ends[:, 1]]
    ends = ends[np.unique(np.sort(ends, axis=1), axis=0, return_index=True)[1]] if len(ends) else ends
    if not len(ends):
        raise FrameError("The centreline has no line cells of any length. Give lines, or its points in order.")
    uses = np.bincount(ends.ravel(), minlength=len(keys))
    if uses.max() > 2:
        where = in_brackets(points[uses.argmax()])
        raise FrameError(f"The centreline branches at {where}.", by_region("Give each branch its own, with"))
    ends = np.where(against_their_chain(ends)[:, None], ends[:, ::-1], ends)
    following = np.arange(len(keys))
    following[ends[:, 0]] = ends[:, 1]
    order = np.append(np.setdiff1d(ends[:, 0], ends[:, 1]), ends[0, 0])[:1]
    while len(order) <= len(ends):
        order, following = np.append(order, following[order]), following[following]
    order = order[: len(ends) + 1]
    if len(np.unique(order)) < np.count_nonzero(uses):
        raise FrameError(
            "The centreline is in several pieces.", by_region("Join them, or give each its own frame with")
        )
    return points[order]
