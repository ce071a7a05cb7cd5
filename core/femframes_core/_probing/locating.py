"""Finding the cell that holds a point: boxes in a hierarchy of uniform grids, then the inverse of each cell's map."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import numpy as np

from .._arrays import Array, blocks, dot, groups_of, ranges
from .body import Body, Places
from .mapping import coordinates_of, positions_at

# A box is wider than the cell's nodes by this share of its longest side, since a curved cell bulges between them.
_MARGIN = 0.15
_POINTS_AT_ONCE = 2048
_BIN_FACTORS = np.array([1, 1 << 21, 1 << 42])  # bins that wrap around share a key, which only adds candidates
_LOWER_BINS = np.array(list(product((0, 1), repeat=3))) @ _BIN_FACTORS


class Locator:
    """For some cells of a body."""

    def __init__(self, body: Body, cells: Array) -> None:
        self._body, self._cells = body, cells
        self._low, self._high = np.empty((2, len(cells), 3))
        self._sizes = np.empty(len(cells))
        for reference, batch in body.batches(cells):
            nodes = body.node_positions(reference, cells[batch])
            low, high = nodes.min(axis=0), nodes.max(axis=0)
            self._sizes[batch] = sizes = (high - low).max(axis=0)
            self._low[batch], self._high[batch] = (low - _MARGIN * sizes).T, (high + _MARGIN * sizes).T
        # A cell is filed by its lowest corner, in the finest grid whose bins are wider than its box.
        self._grids = []
        for exponent, members in groups_of(np.frexp((1 + 2 * _MARGIN) * self._sizes)[1]):
            keys = _keys(self._low[members], exponent)
            order = np.argsort(keys)
            self._grids.append((exponent, keys[order], members[order]))

    def locate(self, points: Array, reach: float) -> tuple[Places, Array]:
        """The nearest place in a cell to each of some points, of shape (n, 3), and how far off it is.

        A point that is farther from every cell than ``reach`` times that cell's size gets the cell −1.
        """
        found = Places(np.full(len(points), -1), np.zeros((self._body.dimension, len(points))))
        gaps = np.full(len(points), np.inf)
        for block in blocks(len(points), _POINTS_AT_ONCE):
            for which, members in self._candidates(points[block]):
                which = which + block.start
                coordinates, distances = self._nearest_in(self._cells[members], points[which])
                near = np.flatnonzero((distances <= reach * self._sizes[members]) & (distances < gaps[which]))
                near = near[np.lexsort((distances[near], which[near]))]
                best = near[np.unique(which[near], return_index=True)[1]]
                found.cells[which[best]], gaps[which[best]] = self._cells[members[best]], distances[best]
                found.coordinates[:, which[best]] = coordinates[:, best]
        return found, gaps

    def _candidates(self, points: Array) -> Iterator[tuple[Array, Array]]:
        """Pairs of a point and a cell whose box holds it."""
        for exponent, keys, members in self._grids:
            wanted = (_keys(points, exponent)[:, None] - _LOWER_BINS).ravel()
            starts = np.searchsorted(keys, wanted)
            counts = np.searchsorted(keys, wanted, side="right") - starts
            which, cells = (
                np.repeat(np.arange(len(wanted)) // len(_LOWER_BINS), counts),
                members[ranges(starts, counts)],
            )
            for axis in range(3):
                position = points[which, axis]
                inside = (position >= self._low[cells, axis]) & (position <= self._high[cells, axis])
                which, cells = which[inside], cells[inside]
            if len(which):
                yield which, cells

    def _nearest_in(self, cells: Array, points: Array) -> tuple[Array, Array]:
        coordinates, distances = np.empty((self._body.dimension, len(cells))), np.empty(len(cells))
        for reference, batch in self._body.batches(cells):
            nodes, targets = self._body.node_positions(reference, cells[batch]), points[batch].T
            coordinates[:, batch] = inside = reference.clamped(coordinates_of(reference, nodes, targets))
            misses = positions_at(reference, nodes - targets, inside)
            distances[batch] = np.sqrt(dot(misses, misses))
        return coordinates, distances


def _keys(points: Array, exponent: int) -> Array:
    return np.floor(np.ldexp(points, -exponent)).astype(np.int64) @ _BIN_FACTORS
