"""The nearest of many points, for many points."""

from __future__ import annotations

import numpy as np

from ..._arrays import Array, inner

_MOST_PAIRS = 60_000


def nearest(sites: Array, points: Array, labels: Array | None = None) -> Array:
    """The number of the site nearest to each point; 0 for a point that is not finite.

    Where the sites have ``labels``, any site with the label of the nearest one will do, which is far faster.

    The points are halved again and again, and each half keeps only the sites that can be nearest to some of it.
    """
    found = np.zeros(len(points), dtype=np.int64)
    ids = np.flatnonzero(np.isfinite(points).all(axis=1))
    pending = [(ids, np.ascontiguousarray(points[ids].T, dtype=float), np.arange(len(sites)))] if len(ids) else []
    while pending:
        ids, columns, candidates = pending.pop()
        low, high = columns.min(axis=1), columns.max(axis=1)
        middle, half = (low + high) / 2, (high - low) / 2
        offsets = sites.take(candidates, axis=0) - middle
        squares = inner(offsets, offsets)
        best = squares.argmin()
        # A site is out if the one nearest to the middle beats it at every corner of the box.
        kept = np.flatnonzero(squares - squares[best] <= 2 * np.abs(offsets - offsets[best]) @ half)
        candidates, longest = candidates[kept], half.argmax()
        lower = columns[longest] <= middle[longest]
        if labels is not None and np.ptp(labels[candidates]) == 0:
            found[ids] = candidates[0]
        elif len(ids) * len(kept) <= _MOST_PAIRS or len(kept) == 1 or lower.all():
            gaps = (columns.T - middle) @ (-2 * offsets[kept].T)
            gaps += squares[kept]
            found[ids] = candidates[gaps.argmin(axis=1)]
        else:
            pending += [(ids[side], columns.compress(side, axis=1), candidates) for side in (lower, ~lower)]
    return found
