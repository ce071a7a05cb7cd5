"""Finding the points that coincide, and the triangles that points lie over."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, groups_of, inner, norm, ranges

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


class Hits(NamedTuple):
    """Point ``points[m]`` lies over the triangle ``triangles[m]``, at the barycentric coordinates ``weights[m]``."""

    points: Array
    triangles: Array
    weights: Array

    def only(self, chosen: Array) -> Hits:
        return Hits(*(array[chosen] for array in self))

    def interpolated(self, corners: Array) -> Array:
        """From values at the corners of all the triangles, of the shape (n, 3, 3)."""
        return np.einsum("mc,mci->mi", self.weights, corners[self.triangles])


def located(points: Array, corners: Array, margin: float = 0.0) -> Hits:
    """The triangles over which each point lies, if it is near them. None of them may be degenerate.

    A point may be outside a triangle by ``margin``, in barycentric coordinates.
    """
    centres = corners.sum(axis=1) / 3
    reaches = (1 + 3 * margin) * norm(corners - centres[:, None]).max(axis=1, initial=0)
    found = [(np.empty(0, dtype=int), np.empty(0, dtype=int))]
    # Triangles of like size are looked up together, or the largest would bring each point a crowd of small ones.
    for _, ids in groups_of(np.ceil(np.log2(reaches)).astype(int)):
        own, sites, distances = Lookup(centres[ids], reaches[ids].max()).pairs(points)
        near = distances <= reaches[ids[sites]]
        found.append((own[near], ids[sites[near]]))
    own, triangles = map(np.concatenate, zip(*found))

    first, second, third = corners[triangles].transpose(1, 0, 2)
    along, across, offsets = second - first, third - first, points[own] - first
    normals = np.cross(along, across)
    normals /= inner(normals, normals)[:, None]
    u, v = inner(np.cross(offsets, across), normals), inner(np.cross(along, offsets), normals)
    hits = Hits(own, triangles, np.column_stack([1 - u - v, u, v]))
    return hits.only(np.minimum(np.minimum(u, v), 1 - u - v) >= -margin)
