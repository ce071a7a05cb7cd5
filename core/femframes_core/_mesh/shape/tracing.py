"""Proposes a rough line along a tube, by marching from one cross-section to the next.

The normals of a cross-section meet at its centre, and are all at right angles to the tube.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, across, inner, norm, unit
from .triangles import Triangles, mean, spread_evenly

_CLOUD_SIZES = (4000, 32_000, 256_000)  # a slender tube needs more points, for enough in each ring
_GOOD_SUPPORT = 40  # points in a ring, with which its centre is steady
_LEAST_SUPPORT = 8  # with fewer, any few faces would pass for a ring
_SEEDS = 12  # places at which a start is looked for

# In units of the tube's radius.
_STRIDE = 0.5
_RING_WIDTH = 0.35  # of the Gaussian window along the tube: narrow enough for a tight bend
_REACHES = (1.4, 2.5)  # of the points that count: first the wall alone, and then a flange too

_STEEPEST = 0.75  # the sine of the slope of a wall, beyond which a face is an end or a shoulder
_LEAST_TURN_COSINE = 0.7  # no tube turns by 45° in one stride
_LEAST_SHARE_OF_SUPPORT = 0.2  # of the first ring's: with less, the tube has ended

_WELL_COVERED = 0.6  # of the best cover: half a ring has less
_TURNED = 0.85  # the cosine of 32°, so that two normals cross clearly
_UNEQUAL_RISE = 0.3  # of a chord: what facets make of its two equal angles with a circle
_LEAST_RISE = 0.15  # of a chord: with less, it runs along the tube
_GUESS_MARGIN = 0.1  # of the radius, since that from two points is rough
_MISSES = (0.6, 0.4, 0.3)  # the sines of the angles by which a normal may miss the centre, closing in step by step
_LEAST_SPREAD = 0.02  # the second moment of a ring's normals, which an arc of 28° has: with less they meet nowhere
_LEAST_OUTSIDE = 1.5  # points, by weight: a radius needs more than one
_LEAST_ADVANCE = 0.2  # of a stride: a ring that falls back further is held by the end of the tube
_LEAN_TAKEN_OUT = 0.8  # of the normals' mean: enough for a cone, and not too much for half a tube
_TIE_BREAK = 0.02  # in favour of the former direction: far below the spread of a ring, which is 1/2


class Ring(NamedTuple):
    """A cross-section of a tube."""

    centre: Array
    tangent: Array
    radius: float  # of the outside
    support: float  # how many points tell of it

    def reversed(self) -> Ring:
        return self._replace(tangent=-self.tangent)


class Track(NamedTuple):
    """The rings of a tube in order, and whether they come round to the first again."""

    rings: list[Ring]
    closed: bool

    @property
    def centres(self) -> Array:
        return np.array([ring.centre for ring in self.rings])

    @property
    def radii(self) -> Array:
        return np.array([ring.radius for ring in self.rings])


def first_ring(surface: Triangles, quick: bool = False) -> Ring | None:
    """A cross-section to start from, if the surface has one."""
    for count in _CLOUD_SIZES[: 2 if quick else 3]:
        ring = _Cloud(surface, count).best_ring()
        if ring and ring.support > _GOOD_SUPPORT:
            break
    return ring


def track_from(start: Ring, surface: Triangles, quick: bool = False) -> Track:
    """Follows a tube both ways from one of its rings."""
    ring_area = 2 * np.pi * start.radius * np.sqrt(np.pi) * _RING_WIDTH * start.radius
    count = np.clip(
        2 * _GOOD_SUPPORT * surface.areas.sum() / ring_area, _CLOUD_SIZES[0], _CLOUD_SIZES[1 if quick else 2]
    )
    cloud = _Cloud(surface, int(count))
    start = cloud.ring_near(start, _REACHES[0]) or start
    ahead = cloud.march(start)
    behind = [] if ahead.closed else cloud.march(start.reversed()).rings
    return Track([*(ring.reversed() for ring in behind[::-1]), start, *ahead.rings], ahead.closed)


class _Cloud:
    """Points spread evenly over a surface, with their normals."""

    def __init__(self, surface: Triangles, count: int) -> None:
        counts = np.bincount(spread_evenly(surface.areas, count), minlength=len(surface))
        self.points, owners = surface.scattered(counts)
        self.normals, self.solid = surface.normals[owners], surface.solid[owners]
        self._near, self._middle, self._reach = np.arange(0), np.zeros(3), -np.inf

    def _around(self, centre: Array, reach: float) -> Array:
        """The points in a ball. Those of a wider ball are kept, since the next one lies close by."""
        if norm(centre - self._middle) + reach > self._reach:
            self._middle, self._reach = centre, 3 * reach
            self._near = np.flatnonzero(norm(self.points - centre) < self._reach)
        return self._near[norm(self.points[self._near] - centre) < reach]

    def best_ring(self) -> Ring | None:
        """The widest of the rings that are well covered with points, and so go all the way round."""
        seeds = np.linspace(0, len(self.points) - 1, _SEEDS + 2).astype(int)[1:-1]
        rings = [ring for ring in map(self._ring_through, seeds) if ring]
        cover = np.array([ring.support / ring.radius**2 for ring in rings])
        well_covered = [ring for ring, own in zip(rings, cover) if own > _WELL_COVERED * cover.max()]
        return max(well_covered, key=lambda ring: ring.support, default=None)

    def _ring_through(self, seed: int) -> Ring | None:
        """From a point and a mate near it. On one circle, the chord makes equal angles with both their normals."""
        chords, normal = self.points - self.points[seed], self.normals[seed]
        lengths, cosines = norm(chords), self.normals @ normal
        rise_here = chords @ normal
        rise_there = inner(chords, self.normals) * np.sign(cosines)
        is_turned = np.abs(cosines) < _TURNED
        is_on_circle = np.abs(rise_here + rise_there) < _UNEQUAL_RISE * lengths
        is_on_circle &= np.abs(rise_here) > _LEAST_RISE * lengths
        mates = np.flatnonzero(is_turned & is_on_circle)
        for mate in mates[np.argsort(lengths[mates])[:12:4]][::-1]:
            tangent = unit(np.cross(normal, self.normals[mate]))
            sideways = np.cross(tangent, self.normals[mate])
            reach = chords[mate] @ sideways / (normal @ sideways)
            guess = Ring(self.points[seed] + reach * normal, tangent, abs(reach), 0)
            ring = self.ring_near(guess, _REACHES[0] + _GUESS_MARGIN)
            if ring and ring.support >= _LEAST_SUPPORT:
                return ring
        return None

    def ring_near(self, guess: Ring, reach: float) -> Ring | None:
        """By iteratively reweighted least squares, on the points within ``reach`` times the guessed radius."""
        centre, tangent, radius, support = guess
        ids = self._around(centre, (reach + _RING_WIDTH) * radius)
        points, normals, solid = self.points[ids], self.normals[ids], self.solid[ids]
        for tolerance in _MISSES:
            heights, offsets = (points - centre) @ tangent, across(points - centre, tangent)
            radii, lines = norm(offsets), unit(across(normals, tangent))
            facing = inner(lines, unit(offsets))
            weights = np.exp(-((heights / (_RING_WIDTH * guess.radius)) ** 2) - (1 - facing**2) / tolerance**2)
            weights *= (radii < reach * guess.radius) & (np.abs(normals @ tangent) < _STEEPEST)
            outside = weights * ((facing > 0) | ~solid)

            matrix = weights.sum() * np.eye(3) - (lines.T * weights) @ lines
            are_parallel = np.linalg.eigvalsh(matrix)[0] < _LEAST_SPREAD * weights.sum()
            if outside.sum() < _LEAST_OUTSIDE or are_parallel:
                return None
            centre = centre + np.linalg.solve(matrix, weights @ across(points - centre, lines))
            tangent = _across_normals(normals * np.sign(facing)[:, None], weights, tangent)
            radius, support = float(mean(radii, outside)), float(outside.sum())
        return Ring(centre, tangent, radius, support)

    def march(self, start: Ring) -> Track:
        """The rings ahead of one."""
        rings = [start]
        for _ in range(len(self.points) // 4):
            new = self._next_ring(rings[-1], start)
            if new is None:
                break
            earlier = np.array([ring.centre for ring in rings[:-3]]).reshape(-1, 3)
            is_visited = norm(earlier - new.centre) < _STRIDE * rings[-1].radius
            rings.append(new)
            if is_visited.any():
                return Track(rings[1:], bool(is_visited[0]))
        return Track(rings[1:], False)

    def _next_ring(self, last: Ring, start: Ring) -> Ring | None:
        stride = _STRIDE * last.radius
        guess = last._replace(centre=last.centre + stride * last.tangent)
        least_support = _LEAST_SHARE_OF_SUPPORT * start.support * (last.radius / start.radius) ** 2
        for reach in _REACHES:
            ring = self.ring_near(guess, reach)
            if ring and ring.support > least_support:
                has_advanced = (ring.centre - last.centre) @ last.tangent > _LEAST_ADVANCE * stride
                return ring if has_advanced and ring.tangent @ last.tangent > _LEAST_TURN_COSINE else None
        return None


def _across_normals(outward: Array, weights: Array, former: Array) -> Array:
    """The direction in which the outward normals vary least. On a cone they all lean one way, so their mean is taken
    out; but not wholly, since on half a tube it tells the direction too. The ``former`` direction breaks a tie."""
    lean = mean(outward, weights)
    spread = (outward.T * weights) @ outward / weights.sum() - _LEAN_TAKEN_OUT * np.outer(lean, lean)
    tangent = np.linalg.eigh(spread - _TIE_BREAK * np.outer(former, former))[1][:, 0]
    return tangent * np.sign(tangent @ former)
