"""Cells as three flat arrays, with VTK's type numbers and node order."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Index, blocks, ranges
from .._faults import FrameError


class CellType(IntEnum):
    """VTK's numbers for the cell types."""

    EMPTY = 0
    VERTEX = 1
    POLY_VERTEX = 2
    LINE = 3
    POLY_LINE = 4
    TRIANGLE = 5
    TRIANGLE_STRIP = 6
    POLYGON = 7
    PIXEL = 8
    QUAD = 9
    TETRA = 10
    VOXEL = 11
    HEXAHEDRON = 12
    WEDGE = 13
    PYRAMID = 14
    PENTAGONAL_PRISM = 15
    HEXAGONAL_PRISM = 16
    LINE3 = 21
    TRIANGLE6 = 22
    QUAD8 = 23
    TETRA10 = 24
    HEXAHEDRON20 = 25
    WEDGE15 = 26
    PYRAMID13 = 27
    QUAD9 = 28
    HEXAHEDRON27 = 29
    QUAD6 = 30
    WEDGE12 = 31
    WEDGE18 = 32
    HEXAHEDRON24 = 33
    TRIANGLE7 = 34
    LINE4 = 35
    QUADRATIC_POLYGON = 36
    PYRAMID19 = 37
    POLYHEDRON = 42
    LAGRANGE_LINE = 68
    LAGRANGE_TRIANGLE = 69
    LAGRANGE_QUAD = 70
    BEZIER_LINE = 75
    BEZIER_TRIANGLE = 76
    BEZIER_QUAD = 77


_T = CellType
LINES = (_T.LINE, _T.LINE3, _T.LINE4, _T.LAGRANGE_LINE, _T.BEZIER_LINE)
TRIANGLES = (_T.TRIANGLE, _T.TRIANGLE6, _T.TRIANGLE7, _T.LAGRANGE_TRIANGLE, _T.BEZIER_TRIANGLE)
QUADS = (_T.QUAD, _T.QUAD6, _T.QUAD8, _T.QUAD9, _T.LAGRANGE_QUAD, _T.BEZIER_QUAD)
POLYGONS = (_T.POLYGON, _T.QUADRATIC_POLYGON)
DEGREES = "HigherOrderDegrees"  # the cell array in which VTK keeps those of Lagrange and Bézier cells

DIMENSION = np.full(256, 3, dtype=np.int8)
DIMENSION[_T.EMPTY] = -1
DIMENSION[[_T.VERTEX, _T.POLY_VERTEX]] = 0
DIMENSION[[*LINES, _T.POLY_LINE]] = 1
DIMENSION[[*TRIANGLES, *QUADS, *POLYGONS, _T.PIXEL, _T.TRIANGLE_STRIP]] = 2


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
        return cls(np.full(count, cell_type, dtype=np.uint8), np.arange(count + 1) * size, table.ravel())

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
        return DIMENSION[self.types]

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
        return self.connectivity[self.offsets[ids][:, None] + np.arange(size)]
