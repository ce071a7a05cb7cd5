"""Which cell lies beyond each side of a cell. Points at one position count as one, so blocks are joined."""

from __future__ import annotations

import numpy as np

from .._arrays import Array
from .._mesh import COLLAPSED, Lookup, bounds_of, connected, side_keys
from .body import Body

FREE, NO_SIDE = -1, -2  # in place of a neighbour: the side is on the boundary; it is collapsed, or the cell has fewer

# Points nearer than this share of the model's size, or than a few times their rounding, are one.
_SAME_POINT, _ROUNDINGS = 1e-6, 4


class Adjacency:
    """``neighbours[side, cell]`` is a cell, `FREE` or `NO_SIDE`. ``merged[point]`` is the first point there."""

    def __init__(self, body: Body) -> None:
        self._body = body
        side_count = max(len(reference.sides) for reference in body.references)
        self.neighbours = np.full((side_count, len(body.cells)), NO_SIDE, dtype=np.int32)
        self.merged = np.arange(len(body.points))
        self._pair_up(body.ids)
        # Only the points of cells on the boundary can have a twin, and those are few.
        outer = np.flatnonzero((self.neighbours == FREE).any(axis=0))
        self.has_twins = self._merge_points(outer)
        if self.has_twins:
            self._pair_up(outer, only_free=True)

    def _pair_up(self, cells: Array, only_free: bool = False) -> None:
        body, side_count = self._body, len(self.neighbours)
        keys = np.full((side_count, len(cells)), COLLAPSED, dtype=np.int64)
        for reference, batch in body.batches(cells):
            corners = body.nodes(cells[batch], np.arange(reference.corner_count)).astype(np.int64, copy=False)
            corners = self.merged[corners] if only_free else corners
            for row, side in zip(keys, reference.sides):
                row[batch] = side_keys([corners[corner] for corner in side], len(body.points))
        known = self.neighbours[:, cells]
        if only_free:
            keys[known != FREE] = COLLAPSED
        beyond = np.where(keys == COLLAPSED, np.int32(NO_SIDE), np.int32(FREE)).ravel()
        order = np.argsort(keys, axis=None, kind="stable")  # which is quick on the long runs that meshes have
        rising = keys.take(order)
        shared = np.flatnonzero((rising[1:] == rising[:-1]) & (rising[1:] != COLLAPSED))
        first, second = order[shared], order[shared + 1]
        beyond[first], beyond[second] = cells[second % len(cells)], cells[first % len(cells)]
        beyond = beyond.reshape(keys.shape)
        self.neighbours[:, cells] = np.where(known == FREE, beyond, known) if only_free else beyond

    def _merge_points(self, cells: Array) -> bool:
        """Whether any points of these cells coincide."""
        body = self._body
        is_used = np.zeros(len(body.points), dtype=bool)
        is_used[body.cells.nodes(cells)[0]] = True
        ids = np.flatnonzero(is_used)
        points = body.points[ids].astype(float)
        size = float(np.linalg.norm(np.ptp(bounds_of(points), axis=0)))
        first, second, _ = Lookup(points, _SAME_POINT * size + _ROUNDINGS * body.rounding).pairs(points)
        self.merged[ids] = ids[connected(len(ids), first, second)]
        return len(first) > len(points)  # each is paired with itself too
