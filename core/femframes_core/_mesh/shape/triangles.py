"""A surface as loose triangles."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._arrays import Array, blocks, cross, dot, inner, ranges

_PLASTIC = 1.324717957244746  # its powers spread points evenly over a square
_AT_ONCE = 4096
_SAMPLE = 10_000

_COPLANAR = 1e-6  # one less the cosine of 0.08°, by which rounding tilts the faces of a flat model
_WIDEST_FACET = 0.7  # twice the cosine of 70°: a circle has more than five facets
_LIKE_RADII = 2  # the greatest ratio of two corners' radii: beyond it, one is at a pole, where any angle may occur
BAND_HEIGHT = 0.1  # of the usual edge: the band that stands for an outline is too low to steer a fit


def quantile(values: Array, weights: Array, share: float) -> float:
    order = np.argsort(values)
    sums = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(sums, share * sums[-1])]])


def mean(values: Array, weights: Array) -> Array:
    return weights @ values / max(weights.sum(), 1e-300)


def spread_evenly(weights: Array, count: int) -> Array:
    """The numbers of ``count`` items, each as often as its weight asks."""
    sums = np.cumsum(weights)
    return np.searchsorted(sums, (np.arange(count) + 0.5) * (sums[-1] / count))


@dataclass(frozen=True, eq=False)
class Triangles:
    """``corners`` has the shape (n, 3, 3). Those that are ``solid`` bound a solid, and face out of it."""

    corners: Array
    solid: Array

    def __len__(self) -> int:
        return len(self.corners)

    def __getitem__(self, chosen: Array) -> Triangles:
        ids = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
        return Triangles(self.corners.take(ids, axis=0), self.solid[ids])

    @cached_property
    def _measures(self) -> Array:
        """Rows of: the area, the normal, and the sides. They are worked out in blocks that stay in the cache."""
        measures = np.empty((7, len(self)))
        for block in blocks(len(self), _AT_ONCE):
            first, second, third = np.ascontiguousarray(self.corners[block].transpose(1, 2, 0))
            chords = (second - first, third - second, first - third)
            products = cross(chords[2], chords[0])
            lengths = np.sqrt(dot(products, products))
            measures[0, block], measures[1:4, block] = lengths / 2, products / np.maximum(lengths, 1e-300)
            measures[4:, block] = np.sqrt([dot(chord, chord) for chord in chords])
        return measures

    @property
    def areas(self) -> Array:
        return self._measures[0]

    @property
    def normals(self) -> Array:
        return self._measures[1:4].T

    @property
    def sides(self) -> Array:
        """The length from each corner to the next."""
        return self._measures[4:].T

    @cached_property
    def longest_sides(self) -> Array:
        return self._measures[4:].max(axis=0)

    @property
    def is_flat_sheet(self) -> bool:
        """Whether they are the cells of a 2D model, in any plane."""
        return not self.solid.any() and bool(np.abs(self.normals @ self.normals[0]).min() > 1 - _COPLANAR)

    @cached_property
    def centres(self) -> Array:
        return np.array([self.corners[:, :, k] @ np.full(3, 1 / 3) for k in range(3)]).T

    @cached_property
    def circumcentres(self) -> Array:
        """If the corners lie on a sphere, the normal through this point meets its centre."""
        a, b = self.corners[:, 1] - self.corners[:, 0], self.corners[:, 2] - self.corners[:, 0]
        lever = inner(a, a)[:, None] * b - inner(b, b)[:, None] * a
        return self.corners[:, 0] + np.cross(lever, self.normals) / (4 * self.areas[:, None])

    def thinned(self, count: int) -> tuple[Triangles, Array]:
        """At most ``count`` of them, and the share of the area that each stands for."""
        if len(self) <= count:
            return self, self.areas / self.areas.sum()
        chosen, times = np.unique(spread_evenly(self.areas, count), return_counts=True)
        return self[chosen], times / count

    def sample(self, ids: Array | None = None) -> Triangles:
        """Enough of those with these numbers to show their shape; of many, the larger ones are likelier to be taken."""
        ids = np.arange(len(self)) if ids is None else ids
        return self[ids if len(ids) <= _SAMPLE else ids[np.unique(spread_evenly(self.areas[ids], _SAMPLE))]]

    def scattered(self, counts: Array) -> tuple[Array, Array]:
        """So many points spread over each triangle, and the triangle of each point."""
        owners = np.repeat(np.arange(len(self)), counts)
        steps = ranges(np.arange(len(self)) * 7, counts) + 1
        u, v = steps / _PLASTIC % 1, steps / _PLASTIC**2 % 1
        u, v = np.where(u + v > 1, (1 - u, 1 - v), (u, v))
        return np.einsum("cn,nci->ni", np.array([1 - u - v, u, v]), self.corners[owners]), owners

    def hoop_tilts(self, radii: Array, heights: Array) -> Array:
        """The part of each normal that points round an axis, from where the corners lie in the half plane.

        It is zero on a cylinder, a cone or a flat end however coarse the mesh, which that of a facet is not.
        """
        out, up = radii[..., 1:] - radii[..., :1], heights[..., 1:] - heights[..., :1]
        return (out[..., 0] * up[..., 1] - out[..., 1] * up[..., 0]) / (2 * self.areas)

    def too_wide(self, radii: Array, heights: Array) -> Array:
        """A mask of those with a side that goes over 70° round an axis, as on a box: it is no facet of a cylinder."""
        found = np.zeros(radii.shape[:-1], dtype=bool)
        for k, following in enumerate((1, 2, 0)):
            own, other, rise = radii[..., k], radii[..., following], heights[..., following] - heights[..., k]
            # The law of cosines.
            is_wide = own**2 + other**2 - (self.sides[:, k] ** 2 - rise**2) < _WIDEST_FACET * own * other
            found |= is_wide & (own > other / _LIKE_RADII) & (own < _LIKE_RADII * other)
        return found
