"""The integrals of a field along rays, gathered cell by cell."""

from __future__ import annotations

import numpy as np

from .._arrays import Array
from .._probing import Body, CellValues, Crossing
from .soundness import LEAST_LAYERS

# Gauss's rule of three points on 0 to 1. In each cell it is exact for the moment of a quartic.
_FRACTIONS = 0.5 + 0.15**0.5 * np.array([-1, 0, 1])
_WEIGHTS = np.array([5, 8, 5]) / 18
# A cell is the first on its ray while no more than this many layers lie before it.
_AT_THE_START = 1e-2


class Integrals:
    """With x from each ray's origin: ``force`` is ∫ f dx, ``moment`` is ∫ f x dx, and ``first`` is f at x = 0.

    ``layers`` counts the cells that lie along each ray, a part of a cell as a fraction.
    """

    def __init__(self, body: Body, field: CellValues, count: int) -> None:
        self._body, self._field = body, field
        self._sums = np.zeros((count, 2, field.width))
        self.first = np.full((count, field.width), np.nan)
        self.layers = np.zeros(count)
        self._linear_layers = np.zeros(count)

    @property
    def force(self) -> Array:
        return self._sums[:, 0]

    @property
    def moment(self) -> Array:
        return self._sums[:, 1]

    @property
    def is_coarse(self) -> Array:
        """Too coarse for bending. A cell with nodes along its edges holds a linear stress by itself."""
        return (self._linear_layers > self.layers / 2) & (self.layers < LEAST_LAYERS - 0.5)

    @property
    def has_entered(self) -> Array:
        """A ray that starts where a cell is folded leaves it at once."""
        return self.layers > _AT_THE_START

    def add(self, crossing: Crossing) -> None:
        reference, rays, lengths = crossing.reference, crossing.rays, crossing.far - crossing.near
        values = self._field.at_nodes(self._body, reference, crossing.cells)
        weights = np.zeros((2, reference.size, len(rays)))
        for fraction, weight in zip(_FRACTIONS, _WEIGHTS):
            shares = reference.shape_functions(crossing.coordinates(fraction)) * (weight * lengths)
            weights[0] += shares
            weights[1] += shares * (crossing.near + fraction * lengths)
        self._sums[rays] += np.ascontiguousarray(weights.transpose(2, 0, 1)) @ values

        is_first = self.layers[rays] < _AT_THE_START
        if is_first.any():
            shares = reference.shape_functions(crossing.way_in[:, is_first])
            self.first[rays[is_first]] = (shares.T[:, None] @ values[is_first])[:, 0]
        crossed = np.abs(reference.side_planes[0] @ (crossing.way_out - crossing.way_in)).max(axis=0)
        self.layers[rays] += crossed
        if reference.is_linear or self._field.is_constant:
            self._linear_layers[rays] += crossed
