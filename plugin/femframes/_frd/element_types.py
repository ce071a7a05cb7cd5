"""The element types of the format, and their nodes in VTK's order."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from femframes_core import CellType
from femframes_core._arrays import Array

from .._data import wedge_base_faces_top


class ElementType(NamedTuple):
    """``nodes`` has the file's node for each place of the VTK cell."""

    cell_type: CellType
    nodes: tuple[int, ...]

    def vtk_order(self) -> Array:
        nodes = np.array(self.nodes)
        if self.cell_type in (CellType.WEDGE, CellType.WEDGE15) and not wedge_base_faces_top():
            return nodes[_OTHER_WEDGE[: len(nodes)]]
        return nodes


def _in_order(cell_type: CellType, size: int) -> ElementType:
    return ElementType(cell_type, tuple(range(size)))


_OTHER_WEDGE = [0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13]

# The file lists the middles of the upright edges before those of the top face, and VTK after them.
ELEMENT_TYPES = {
    1: _in_order(CellType.HEXAHEDRON, 8),
    2: _in_order(CellType.WEDGE, 6),
    3: _in_order(CellType.TETRA, 4),
    4: ElementType(CellType.HEXAHEDRON20, (*range(12), 16, 17, 18, 19, 12, 13, 14, 15)),
    5: ElementType(CellType.WEDGE15, (*range(9), 12, 13, 14, 9, 10, 11)),
    6: _in_order(CellType.TETRA10, 10),
    7: _in_order(CellType.TRIANGLE, 3),
    8: _in_order(CellType.TRIANGLE6, 6),
    9: _in_order(CellType.QUAD, 4),
    10: _in_order(CellType.QUAD8, 8),
    11: _in_order(CellType.LINE, 2),
    12: _in_order(CellType.LINE3, 3),
    15: _in_order(CellType.PYRAMID, 5),
    16: _in_order(CellType.PYRAMID13, 13),
}

# By the file's code. A code that is not known, or is clipped to the last entry, has no nodes.
NODE_COUNTS = np.zeros(max(ELEMENT_TYPES) + 2, dtype=np.int64)
NODE_COUNTS[list(ELEMENT_TYPES)] = [len(one.nodes) for one in ELEMENT_TYPES.values()]
