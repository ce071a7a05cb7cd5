"""Means at the nodes, of values that each cell gives in axes of its own."""

from __future__ import annotations

import numpy as np

from .._arrays import Array, nodal_means
from .._fields import Layout
from .._frames import Turn, orthonormalise
from .rotation import FieldTurner, turn_fields

# Beyond this cosine between their normals, two faces have no plane in common.
_FOLDED = 0.7


class NodalAxes:
    """One set of axes per node: the mean of its cells', or where those ``differ`` too much, that of its first cell.

    ``axes``, of the shape (n, 3, 3), and ``on_faces`` have a row for each of the ``nodes``.
    """

    def __init__(self, nodes: Array, axes: Array, on_faces: Array, count: int) -> None:
        self._nodes, self._on_faces = nodes, on_faces
        means = nodal_means(nodes, axes.reshape(-1, 9), count).T.reshape(3, 3, count).copy()
        self.differ = orthonormalise(means)
        self.axes = means.transpose(2, 0, 1)
        firsts = np.flatnonzero(self.differ[nodes] & ~np.isnan(axes[:, 0, 0]))
        points, places = np.unique(nodes[firsts], return_index=True)
        self.axes[points] = axes[firsts[places]]
        self._turns = np.einsum("nik,njk->ijn", self.axes[nodes], axes)

    def means(self, values: Array, layout: Layout) -> tuple[Array, Array]:
        """The means in the nodes' axes, and the nodes at folds, where a field that lives in a plane has none."""
        turns, folds = self._turns, np.empty(0, dtype=int)
        if layout.in_shell or any(part.normal == 2 for part in layout.plane_parts):
            angles = (turns[0, 0] + turns[1, 1]) + 1j * (turns[0, 1] - turns[1, 0])
            folds = np.unique(self._nodes[self._on_faces & (turns[2, 2] < _FOLDED)])
            about_normal = Turn(middle=np.exp(1j * np.angle(angles))).matrices(len(values))
            turns = np.where(self._on_faces, about_normal, turns)
        turner = FieldTurner(values, layout, layout)
        turn_fields([turner], lambda index: Turn(middle=turns[:, :, index]), len(values))
        means = nodal_means(self._nodes, turner.result, len(self.axes))
        for part in layout.parts:
            means[folds[:, None], part.columns] = np.nan
        return means, folds
