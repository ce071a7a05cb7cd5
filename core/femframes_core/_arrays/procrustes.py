"""The rigid move that best lays one set of points on another."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .indexing import Array


class RigidFit(NamedTuple):
    """A point p goes to ``end + scale * matrix @ (p - start)``. ``start`` and ``end`` are the two centroids."""

    matrix: Array
    scale: float
    start: Array
    end: Array


def rigid_fit(before: Array, after: Array, may_mirror: bool = False) -> RigidFit:
    """The least-squares fit of matching points, each of the shape (n, 3): the orthogonal Procrustes problem.

    It is solved by Kabsch's method, from the singular value decomposition of the two sets' covariance.
    """
    start, end = before.mean(axis=0, dtype=float), after.mean(axis=0, dtype=float)
    old, new = before - start, after - end
    left, spreads, right = np.linalg.svd(new.T @ old)
    if not may_mirror and np.linalg.det(left @ right) < 0:
        # Reversing the direction of least spread makes the mirror a rotation, at the least cost to the fit.
        left[:, 2] *= -1
        spreads[2] *= -1
    scale = spreads.sum() / ((old**2).sum() or 1)
    return RigidFit(left @ right, float(scale), start, end)
