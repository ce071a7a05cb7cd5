"""Where the rows of an element-node or Gauss-point field lie."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Array, Index, as_ids, ranges
from .cells import Cells


@dataclass(frozen=True, eq=False)
class Rule:
    """The Gauss points of one cell type.

    ``shape[g, n]`` is the shape function of node ``n`` at point ``g``; ``weights[g]`` is its weight.
    """

    shape: Array
    weights: Array

    @property
    def is_nodal(self) -> bool:
        return np.array_equal(self.shape, np.eye(self.shape.shape[1])) and len(self.shape) > 1


@dataclass(frozen=True, eq=False)
class Quadrature:
    """Cell ``i`` owns ``counts[i]`` rows of a field, from ``starts[i]`` on.

    ``rules`` gives the Gauss points of each cell type; a type without one owns no rows. With no
    ``rules`` at all, the rows are the cell's nodes. Rows may be left over once cells have been removed.
    """

    cells: Cells
    starts: Array
    row_count: int
    rules: Mapping[int, Rule] | None = None

    @classmethod
    def packed(cls, cells: Cells, rules: Mapping[int, Rule] | None = None) -> Quadrature:
        """Rows in the order of the cells, with no gaps."""
        counts = cls(cells, np.empty(0), 0, rules).counts
        return cls(cells, np.cumsum(counts) - counts, int(counts.sum()), rules)

    @cached_property
    def counts(self) -> Array:
        if self.rules is None:
            return self.cells.sizes
        per_type = np.zeros(256, dtype=np.int64)
        per_type[list(self.rules)] = [len(rule.shape) for rule in self.rules.values()]
        return per_type[self.cells.types]

    @cached_property
    def used_rows(self) -> Array:
        """The rows that belong to a cell, in the order of the cells."""
        return ranges(self.starts, self.counts)

    @cached_property
    def cell_of_row(self) -> Array:
        """The cell that owns each row, or -1."""
        owners = np.full(self.row_count, -1)
        owners[self.used_rows] = np.repeat(np.arange(len(self.cells)), self.counts)
        return owners

    def is_consistent(self) -> bool:
        """Whether every cell's rows exist and are its alone."""
        owning = self.counts > 0
        starts, counts = self.starts[owning], self.counts[owning]
        if (starts[1:] < starts[:-1]).any():
            order = np.argsort(starts)
            starts, counts = starts[order], counts[order]
        return bool((starts >= 0).all() and (starts + counts <= np.append(starts[1:], self.row_count)).all())

    def interpolate(self, point_values: Array, index: Index) -> Array:
        """A point field, such as the coordinates, at some rows; NaN at rows without a cell."""
        owners = self.cell_of_row[index]
        rank = as_ids(index) - self.starts[owners]
        result = np.full((len(owners), point_values.shape[1]), np.nan)
        if self.rules is None:
            used = owners >= 0
            result[used] = point_values[self.cells.connectivity[self.cells.offsets[owners[used]] + rank[used]]]
            return result
        types = np.where(owners >= 0, self.cells.types[owners], 0)
        for cell_type, rule in self.rules.items():
            chosen = np.flatnonzero(types == cell_type)
            at_nodes = point_values.take(self.cells.table(owners[chosen], rule.shape.shape[1]), axis=0)
            # Measured from the first node, so that a model far from the origin keeps its digits.
            first = at_nodes[:, :1].astype(float)
            result[chosen] = (first + rule.shape[rank[chosen], None, :] @ (at_nodes - first))[:, 0]
        return result
