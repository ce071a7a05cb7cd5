"""Renumbering cells for a move, so that volumes stay positive and normals outward."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arrays import Array, is_among
from .._faults import FrameError
from .cells import Cells, CellType
from .reference import GENERAL_TYPES, ReferenceCell, reference_cell

_T = CellType


class Renumbered(NamedTuple):
    """Place k of the connectivity was place ``origins[k]``. ``orders`` has the order of the nodes, by old cell type."""

    cells: Cells
    origins: Array
    orders: dict[int, Array]


def has_upright_cells(cells: Cells) -> bool:
    """Whether there are pixels or voxels, which must lie along the global axes."""
    return bool(is_among(cells.types, list(GENERAL_TYPES)).any())


def moved_cells(cells: Cells, mirrored: bool, degrees: Array | None = None) -> Renumbered:
    """The cells, or those of their mirror image, with pixels and voxels as cells that may lie any way.

    ``degrees`` is the cell array in which VTK keeps those of Lagrange and Bézier cells.
    """
    origins, orders, types = np.arange(len(cells.connectivity)), {}, cells.types.copy()
    ids = np.flatnonzero(cells.dimensions > 1)
    for cell, places in cells.kinds(ids, degrees):
        chosen = ids[places]
        cell_type, size = int(cells.types[chosen[0]]), int(cells.sizes[chosen[0]])
        order = _new_order(cell, cell_type, size, mirrored)
        if order is None:
            raise FrameError(
                f"Cell {chosen[0]}, of VTK type {cell_type} with {size} nodes, cannot be mirrored. "
                "Triangulate the mesh."
            )
        starts, orders[cell_type] = cells.offsets[chosen, None], order
        origins[starts + np.arange(size)] = starts + order
        types[chosen] = GENERAL_TYPES.get(cell_type, cell_type)
    return Renumbered(Cells(types, cells.offsets, cells.connectivity[origins]), origins, orders)


def general_order(cell_type: int, size: int) -> Array:
    """Which node of a pixel or a voxel each node of its general cell is. Other cells keep their order."""
    if cell_type not in GENERAL_TYPES:
        return np.arange(size)
    upright, general = reference_cell(cell_type, size), reference_cell(GENERAL_TYPES[cell_type], size)
    return np.arange(size) if upright is None or general is None else upright.order_as(general)


def _new_order(cell: ReferenceCell | None, cell_type: int, size: int, mirrored: bool) -> Array | None:
    order = general_order(cell_type, size)
    if not mirrored:
        return order
    if cell is not None:
        return cell.mirrored_order[order]
    if cell_type in (_T.POLYHEDRON, _T.CONVEX_POINT_SET):  # the order of their nodes means nothing
        return order
    if cell_type == _T.POLYGON:
        return -order % size
    if cell_type == _T.QUADRATIC_POLYGON:
        corners = size // 2
        return np.append(-order[:corners] % corners, order[: corners - 1 : -1])
    if cell_type == _T.TRIANGLE_STRIP and size % 2:
        return order[::-1]
    return None
