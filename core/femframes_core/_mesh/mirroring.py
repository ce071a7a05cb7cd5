"""Renumbering cells for a mirror image, so that volumes stay positive and normals outward."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._faults import FrameError
from .cells import Cells, CellType

_T = CellType
_BRICK = (0, 3, 2, 1, 4, 7, 6, 5, 11, 10, 9, 8, 15, 14, 13, 12, 16, 19, 18, 17, 22, 23, 20, 21, 24, 25, 26)
_PYRAMID = (0, 3, 2, 1, 4, 8, 7, 6, 5, 9, 12, 11, 10, 13, 17, 16, 15, 14, 18)
# Cells of one shape, the numbers of nodes that they may have, and the order of the one with most. Some Ansys readers
# give quadratic cells the type of linear ones, so the number of nodes decides.
_FAMILIES: list[tuple[tuple[int, ...], tuple[int, ...], tuple[int, ...]]] = [
    ((_T.TRIANGLE, _T.TRIANGLE6, _T.TRIANGLE7), (3, 6, 7), (0, 2, 1, 5, 4, 3, 6)),
    ((_T.QUAD, _T.QUAD8, _T.QUAD9), (4, 8, 9), (0, 3, 2, 1, 7, 6, 5, 4, 8)),
    ((_T.QUAD6,), (6,), (1, 0, 3, 2, 4, 5)),
    ((_T.PIXEL, _T.VOXEL), (4, 8), (0, 2, 1, 3, 4, 6, 5, 7)),
    ((_T.TETRA, _T.TETRA10), (4, 10), (0, 2, 1, 3, 6, 5, 4, 7, 9, 8)),
    ((_T.HEXAHEDRON, _T.HEXAHEDRON20, _T.HEXAHEDRON24, _T.HEXAHEDRON27), (8, 20, 24, 27), _BRICK),
    (
        (_T.WEDGE, _T.WEDGE12, _T.WEDGE15, _T.WEDGE18),
        (6, 12, 15, 18),
        (0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13, 17, 16, 15),
    ),
    ((_T.PYRAMID, _T.PYRAMID13, _T.PYRAMID19), (5, 13, 19), _PYRAMID),
    ((_T.PENTAGONAL_PRISM,), (10,), (3, 2, 1, 0, 4, 8, 7, 6, 5, 9)),
    ((_T.HEXAGONAL_PRISM,), (12,), (0, 5, 4, 3, 2, 1, 6, 11, 10, 9, 8, 7)),
]
_CONVEX_POINT_SET = 41


class Renumbered(NamedTuple):
    """Place k of the connectivity was place ``origins[k]``. ``orders`` has the order of the nodes, by cell type."""

    cells: Cells
    origins: Array
    orders: dict[int, Array]


def mirror_order(cell_type: int, size: int) -> Array | None:
    """Which old node each node of a mirrored cell is; None for Lagrange and Bézier cells, and for malformed ones."""
    numbers = np.arange(size)
    if cell_type in (_T.POLYHEDRON, _CONVEX_POINT_SET):
        return numbers
    if cell_type == _T.POLYGON:
        return -numbers % size
    if cell_type == _T.QUADRATIC_POLYGON:
        return np.append(-numbers[: size // 2] % (size // 2), numbers[: size // 2 - 1 : -1])
    if cell_type == _T.TRIANGLE_STRIP:
        return numbers[::-1] if size % 2 else None
    orders = (np.array(order[:size]) for types, sizes, order in _FAMILIES if cell_type in types and size in sizes)
    return next(orders, None)


def renumbered(
    cells: Cells, order_of: Callable[[int, int, int], Array | None], variants: Array | int = 0
) -> Renumbered:
    """``order_of`` takes the type, size and number of one face or solid for all of its type, size and variant."""
    origins, orders = np.arange(len(cells.connectivity)), {}
    codes = np.where(cells.dimensions > 1, ((np.int64(1) << 32) * variants + cells.sizes) * 256 + cells.types, -1)
    for code, first in zip(*np.unique(codes, return_index=True)):
        if code < 0:
            continue
        cell_type, size = int(cells.types[first]), int(cells.sizes[first])
        if (order := order_of(cell_type, size, int(first))) is None:
            raise FrameError(
                f"Cell {first}, of VTK type {cell_type} with {size} nodes, cannot be mirrored. Triangulate the mesh."
            )
        starts, orders[cell_type] = cells.offsets[:-1][codes == code, None], order
        origins[starts + np.arange(size)] = starts + order
    return Renumbered(Cells(cells.types, cells.offsets, cells.connectivity[origins]), origins, orders)
