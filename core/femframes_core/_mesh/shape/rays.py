"""Where rays first meet a surface."""

from __future__ import annotations

import numpy as np

from ..._arrays import Array, blocks, inner, norm, ranges
from .triangles import Triangles

_PAIRS_AT_ONCE = 1 << 20  # of a ray and a cluster, to bound the memory
_ON_EDGE = 1e-9  # in barycentric coordinates: a ray through an edge meets the triangles on both sides of it
_OWN_START = 1e-4  # a hit nearer than this share of the triangle's size is the place that the ray starts from
_GRAZING = 1e-6  # about the angle in radians below which a ray runs in a triangle's plane


class RayCaster:
    """A bounding volume hierarchy of two levels: spheres round clusters of triangles along a Morton curve."""

    def __init__(self, triangles: Triangles) -> None:
        self._triangles = triangles
        self._middle = triangles.centres.mean(axis=0)
        self._order = np.argsort(_morton_codes(triangles.centres))
        self._centres = np.ascontiguousarray(triangles.centres[self._order] - self._middle)
        self._radii = (2 / 3 * triangles.longest_sides)[self._order]  # no corner is further from the centroid
        size = int(np.clip(np.sqrt(len(triangles)) / 4, 8, 128))
        self._starts = np.arange(0, len(triangles), size)
        self._counts = np.diff(self._starts, append=len(triangles))
        self._cluster_centres = np.add.reduceat(self._centres, self._starts) / self._counts[:, None]
        reaches = norm(self._centres - np.repeat(self._cluster_centres, self._counts, axis=0)) + self._radii
        self._cluster_radii = np.maximum.reduceat(reaches, self._starts)

    def first_hits(self, origins: Array, directions: Array, among: Array | None = None) -> tuple[Array, Array]:
        """How far each ray goes along its unit direction, and the triangle that it meets; else infinity and −1.

        With the mask ``among``, it passes through all other triangles.
        """
        distances, met = np.full(len(origins), np.inf), np.full(len(origins), -1)
        for block in blocks(len(origins), max(_PAIRS_AT_ONCE // (8 * len(self._starts)), 1)):
            rays, triangles = self._candidates(origins[block] - self._middle, directions[block])
            if among is not None:
                rays, triangles = rays[among[triangles]], triangles[among[triangles]]
            rays += block.start
            reaches = self._reaches(origins[rays], directions[rays], triangles)
            np.minimum.at(distances, rays, reaches)
            is_first = np.isfinite(reaches) & (reaches == distances[rays])
            met[rays[is_first]] = triangles[is_first]
        return distances, met

    def _candidates(self, origins: Array, directions: Array) -> tuple[Array, Array]:
        """The pairs of a ray and a triangle whose bounding sphere it meets."""
        centres = self._cluster_centres
        ahead = directions @ centres.T - inner(directions, origins)[:, None]
        squares = inner(centres, centres) - 2 * origins @ centres.T + inner(origins, origins)[:, None]
        rays, clusters = np.nonzero(_meet_spheres(ahead, squares, self._cluster_radii))
        places = ranges(self._starts[clusters], self._counts[clusters])
        rays = np.repeat(rays, self._counts[clusters])
        offsets = self._centres.take(places, axis=0) - origins.take(rays, axis=0)
        ahead = inner(offsets, directions.take(rays, axis=0))
        is_near = _meet_spheres(ahead, inner(offsets, offsets), self._radii[places])
        return rays[is_near], self._order[places[is_near]]

    def _reaches(self, origins: Array, directions: Array, triangles: Array) -> Array:
        """The Möller–Trumbore intersection of each ray with one triangle; infinity where it misses."""
        corners = self._triangles.corners[triangles]
        first, second, offsets = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0], origins - corners[:, 0]
        across_second, across_first = np.cross(directions, second), np.cross(offsets, first)
        determinants = inner(first, across_second)
        is_grazing = np.abs(determinants) < _GRAZING * self._triangles.areas[triangles]
        determinants[is_grazing] = np.inf
        u = inner(offsets, across_second) / determinants
        v = inner(directions, across_first) / determinants
        reaches = inner(second, across_first) / determinants
        is_inside = (u > -_ON_EDGE) & (v > -_ON_EDGE) & (u + v < 1 + _ON_EDGE)
        return np.where(is_inside & (reaches > _OWN_START * norm(first)), reaches, np.inf)


def _meet_spheres(ahead: Array, squared_distances: Array, radii: Array) -> Array:
    """From how far the spheres' centres lie along the rays, and from the rays' origins."""
    return squared_distances - np.maximum(ahead, 0) ** 2 <= radii**2


def _morton_codes(points: Array) -> Array:
    """Numbers that are close for points that are: the bits of three coordinates, ten of each, interleaved."""
    low = points.min(axis=0)
    steps = ((points - low) * (1023 / max((points.max(axis=0) - low).max(), 1e-300))).astype(np.int32)
    spread = sum(((np.arange(1024) >> bit) & 1) << (3 * bit) for bit in range(10))
    return np.take(spread, steps) @ np.array([1, 2, 4])
