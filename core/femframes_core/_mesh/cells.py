"""Cells as three flat arrays, with VTK's type numbers and node order."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from .._arrays import Array, Index, blocks, groups_of, ranges
from .._faults import FrameError
from .cell_types import CellType
from .reference import LINE, PIXEL, QUADRANGLE, TRIANGLE, ReferenceCell, reference_cell, types_of

_T = CellType
POLYGONS = (_T.POLYGON, _T.QUADRATIC_POLYGON)
DEGREES = "HigherOrderDegrees"  # the cell array in which VTK keeps those of Lagrange and Bézier cells

_DIMENSION = np.full(256, 3, dtype=np.int8)
_DIMENSION[_T.EMPTY] = -1
_DIMENSION[[_T.VERTEX, _T.POLY_VERTEX]] = 0
_DIMENSION[[*types_of(LINE), _T.POLY_LINE]] = 1
_DIMENSION[[*types_of(TRIANGLE, QUADRANGLE, PIXEL), *POLYGONS, _T.TRIANGLE_STRIP]] = 2


@dataclass(frozen=True, eq=False)
class Cells:
    """Cell ``i`` has the type ``types[i]`` and the nodes ``connectivity[offsets[i]:offsets[i + 1]]``."""

    types: Array
    offsets: Array
    connectivity: Array

    @classmethod
    def of_type(cls, cell_type: int, nodes: ArrayLike) -> Cells:
        """Cells of one type, from an array with one row of node numbers per cell."""
        table = np.asarray(nodes)
        if table.ndim != 2 or table.dtype.kind not in "iu":
            raise FrameError("The nodes are not a table of integers. Give one row of node numbers per cell.")
        count, size = table.shape
        offsets = np.arange(count + 1, dtype=np.int64) * size
        return cls(np.full(count, cell_type, dtype=np.uint8), offsets, table.ravel())

    @classmethod
    def none(cls) -> Cells:
        """No cells at all, as in a cloud of points."""
        return cls.of_type(CellType.VERTEX, np.empty((0, 1), dtype=np.int64))

    def __len__(self) -> int:
        return len(self.types)

    @cached_property
    def sizes(self) -> Array:
        """The number of nodes of each cell."""
        return np.diff(self.offsets)

    @cached_property
    def dimensions(self) -> Array:
        """0 for a vertex, 1 for a line, 2 for a face, 3 for a solid."""
        return _DIMENSION[self.types]

    def nodes(self, index: Index) -> tuple[Array, Array]:
        """The nodes of some cells, end to end, and how many each cell has."""
        starts = self.offsets[:-1][index]
        sizes = self.offsets[1:][index] - starts
        if isinstance(index, slice):
            return self.connectivity[self.offsets[index.start] : self.offsets[index.stop]], sizes
        return self.connectivity[ranges(starts, sizes)], sizes

    def uses_of(self, points: Array) -> tuple[Array, Array]:
        """Each use of a point in a mask: the cell, and the place in the connectivity."""
        nodes = self.connectivity
        hits = [np.flatnonzero(points.take(nodes[block])) + block.start for block in blocks(len(nodes), 1 << 16)]
        places = np.concatenate([np.empty(0, dtype=int), *hits])
        return np.searchsorted(self.offsets, places.astype(self.offsets.dtype), side="right") - 1, places

    def table(self, ids: Array, size: int) -> Array:
        """The first ``size`` nodes of some cells, one row per cell."""
        if not len(ids):
            return np.empty((0, size), dtype=self.connectivity.dtype)
        return sliding_window_view(self.connectivity, size)[self.offsets[ids]]

    def kinds(self, ids: Array, degrees: Array | None = None) -> Iterator[tuple[ReferenceCell | None, Array]]:
        """Some cells, grouped by type, size and degree: each group's reference cell, and its places in ``ids``.

        ``degrees`` is the cell array in which VTK keeps those of Lagrange and Bézier cells.
        """
        types, sizes = self.types[ids], self.offsets[ids + 1] - self.offsets[ids]
        codes = sizes.astype(np.int64) * 256 + types
        if degrees is not None:
            codes += degrees[ids, :2].astype(np.int64) @ (1 << 40, 1 << 48)
        is_uniform = len(ids) > 0 and codes.min() == codes.max()
        for _, places in [(0, np.arange(len(ids)))] if is_uniform else groups_of(codes):
            first = places[0]
            own_degrees = () if degrees is None else tuple(int(degree) for degree in degrees[ids[first]])
            yield reference_cell(int(types[first]), int(sizes[first]), own_degrees), places
