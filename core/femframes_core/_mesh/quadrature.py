"""Where the rows of an element-node or Gauss-point field lie."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import DTypeLike

from .._arrays import Array, Index, blocks, length, ranges
from .cells import Cells

_ROWS_AT_ONCE = 1 << 14


@dataclass(frozen=True, eq=False)
class GaussRule:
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
    rules: Mapping[int, GaussRule] | None = None

    @classmethod
    def packed(cls, cells: Cells, rules: Mapping[int, GaussRule] | None = None) -> Quadrature:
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
    def is_packed(self) -> bool:
        """Whether the rows come in the order of the cells, with none left over."""
        ends = np.cumsum(self.counts)
        return int(ends[-1:].sum()) == self.row_count and np.array_equal(ends - self.counts, self.starts)

    @property
    def in_order(self) -> Index:
        """`used_rows`, as a slice where that will do."""
        return slice(0, self.row_count) if self.is_packed else self.used_rows

    @cached_property
    def used_rows(self) -> Array:
        """The rows that belong to a cell, in the order of the cells."""
        return ranges(self.starts, self.counts)

    @cached_property
    def cell_of_row(self) -> Array:
        """The cell that owns each row, or -1."""
        in_order = np.repeat(np.arange(len(self.cells)), self.counts)
        if self.is_packed:
            return in_order
        owners = np.full(self.row_count, -1)
        owners[self.used_rows] = in_order
        return owners

    def is_consistent(self) -> bool:
        """Whether every cell's rows exist and are its alone."""
        owning = self.counts > 0
        starts, counts = self.starts[owning], self.counts[owning]
        if (starts[1:] < starts[:-1]).any():
            order = np.argsort(starts)
            starts, counts = starts[order], counts[order]
        return bool((starts >= 0).all() and (starts + counts <= np.append(starts[1:], self.row_count)).all())

    def interpolate(self, point_values: Array, index: Index, dtype: DTypeLike = float) -> Array:
        """A point field, such as the coordinates, at some rows; NaN at rows without a cell."""
        result = np.empty((length(index), point_values.shape[1]), dtype)
        for block in blocks(len(result), _ROWS_AT_ONCE):
            ids = index.start + np.arange(block.start, block.stop) if isinstance(index, slice) else index[block]
            self._interpolate(point_values, ids, result[block])
        return result

    def _interpolate(self, point_values: Array, ids: Array, out: Array) -> None:
        owners = self.cell_of_row.take(ids)
        rank, types = ids - self.starts.take(owners), np.where(owners >= 0, self.cells.types.take(owners), 0)
        out[np.flatnonzero(types == 0)] = np.nan
        if self.rules is None:
            used = types > 0
            out[used] = point_values[self.cells.connectivity[self.cells.offsets[owners[used]] + rank[used]]]
        for cell_type, rule in (self.rules or {}).items():
            if (is_chosen := types == cell_type).any():
                chosen = slice(None) if is_chosen.all() else np.flatnonzero(is_chosen)
                out[chosen] = self._at_gauss_points(point_values, rule, owners[chosen], rank[chosen])

    def _at_gauss_points(self, point_values: Array, rule: GaussRule, owners: Array, rank: Array) -> Array:
        """Rows of one cell mostly follow one another, so its nodes are fetched once for each such run."""
        is_first = np.append(True, owners[1:] != owners[:-1])
        cells, run = owners[is_first], np.cumsum(is_first) - 1
        at_nodes = point_values.take(self.cells.table(cells, rule.shape.shape[1]), axis=0)
        # Measured from the first node, so that a model far from the origin keeps its digits.
        first = at_nodes[:, :1].astype(float)
        if len(rule.shape) * len(cells) > 4 * len(owners):  # few of each cell's points are asked for
            return np.asarray(first[run] + rule.shape[rank, None, :] @ (at_nodes - first)[run])[:, 0]
        at_points = first + rule.shape @ (at_nodes - first)
        return np.asarray(at_points.reshape(-1, at_points.shape[2]).take(run * len(rule.shape) + rank, axis=0))
