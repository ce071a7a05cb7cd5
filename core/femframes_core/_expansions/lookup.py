"""Finding the points that coincide."""

from __future__ import annotations

import numpy as np

from .._arrays import Array, ranges

# Two directions that no mesh is likely to be ruled along.
_ACROSS = np.array([[0.4836, 0.7291, 0.4842], [0.7652, -0.0836, -0.6383]]).T


def tolerance_in(bounds: Array) -> float:
    """Within this, two nodes are one. Solvers print coordinates with as few as six digits."""
    size = float(np.linalg.norm(bounds[1] - bounds[0]))
    return min(2e-5 * max(size, float(np.abs(bounds).max())), 1e-3 * size) or 1e-300


class Lookup:
    """Sites in strips along one direction, each sorted along another."""

    def __init__(self, sites: Array, tolerance: float) -> None:
        self._sites, self._tolerance = sites, tolerance
        self._start = sites[0].astype(float) if len(sites) else np.zeros(3)
        strips, along = self._places(sites)
        self._stride = 2 * np.abs(along).max(initial=0) + 4
        keys = np.floor(strips) * self._stride + along
        self._order = np.argsort(keys)
        self._keys = keys[self._order]

    def _places(self, points: Array) -> Array:
        return ((points - self._start) @ _ACROSS).T / (2 * self._tolerance)

    def pairs(self, points: Array) -> tuple[Array, Array, Array]:
        """Each point and site within the tolerance of each other, and their distance."""
        strips, along = self._places(points)
        keys = np.floor(strips - 0.5) * self._stride + along
        order, found = np.argsort(keys), []
        for probe in (keys[order], keys[order] + self._stride):
            starts = np.searchsorted(self._keys, probe - 0.5)
            counts = np.searchsorted(self._keys, probe + 0.5, side="right") - starts
            found.append((np.repeat(order, counts), self._order[ranges(starts, counts)]))
        own, sites = map(np.concatenate, zip(*found))
        distances = np.linalg.norm(points[own] - self._sites[sites], axis=1)
        near = distances <= self._tolerance
        return own[near], sites[near], distances[near]
