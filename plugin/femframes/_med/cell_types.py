"""MED's cell types, and the order of their nodes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from femframes_core import CellType
from femframes_core._arrays import Array

from .._data import wedge_base_faces_top

_T = CellType


class MedType(NamedTuple):
    """``mirror`` is the node order of the same solid turned inside out; ``base`` counts its base's corners.

    Lines and faces have VTK's order. Solids have it too, but inside out: their base faces away from their top.
    """

    name: str
    code: int
    vtk: int
    corners: int
    base: int = 0
    mirror: tuple[int, ...] = ()

    @property
    def size(self) -> int:
        """The number of nodes; 0 where it varies."""
        return self.code % 100 if self.code < 400 else 0

    @property
    def dimension(self) -> int:
        return self.code // 100 if self.code < 400 else self.code // 100 - 2

    def order(self, regular: bool = True) -> Array:
        """The MED node at each place of the VTK cell. A cell that is not ``regular`` is inside out in the file."""
        same_sense = self.base == 3 and self.corners == 6 and not wedge_base_faces_top()
        order = np.array(self.mirror) if self.mirror and regular != same_sense else np.arange(self.size)
        if self.vtk == _T.HEXAHEDRON27:  # the one type whose face nodes come in another order
            order[20:26] = order[[24, 22, 21, 23, 20, 25]]
        return order


_HEXAHEDRON = (0, 3, 2, 1, 4, 7, 6, 5, 11, 10, 9, 8, 15, 14, 13, 12, 16, 19, 18, 17)
_WEDGE = (0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13, 17, 16, 15)
_PYRAMID = (0, 3, 2, 1, 4, 8, 7, 6, 5, 9, 12, 11, 10)
_TETRA = (0, 2, 1, 3, 6, 5, 4, 7, 9, 8)

TYPES = (
    MedType("PO1", 1, _T.VERTEX, 1),
    MedType("SE2", 102, _T.LINE, 2),
    MedType("SE3", 103, _T.LINE3, 2),
    MedType("SE4", 104, _T.LINE4, 2),
    MedType("TR3", 203, _T.TRIANGLE, 3),
    MedType("QU4", 204, _T.QUAD, 4),
    MedType("TR6", 206, _T.TRIANGLE6, 3),
    MedType("TR7", 207, _T.TRIANGLE7, 3),
    MedType("QU8", 208, _T.QUAD8, 4),
    MedType("QU9", 209, _T.QUAD9, 4),
    MedType("TE4", 304, _T.TETRA, 4, 3, _TETRA[:4]),
    MedType("PY5", 305, _T.PYRAMID, 5, 4, _PYRAMID[:5]),
    MedType("PE6", 306, _T.WEDGE, 6, 3, _WEDGE[:6]),
    MedType("HE8", 308, _T.HEXAHEDRON, 8, 4, _HEXAHEDRON[:8]),
    MedType("T10", 310, _T.TETRA10, 4, 3, _TETRA),
    MedType("O12", 312, _T.HEXAGONAL_PRISM, 12, 6, (0, 5, 4, 3, 2, 1, 6, 11, 10, 9, 8, 7)),
    MedType("P13", 313, _T.PYRAMID13, 5, 4, _PYRAMID),
    MedType("P15", 315, _T.WEDGE15, 6, 3, _WEDGE[:15]),
    MedType("P18", 318, _T.WEDGE18, 6, 3, _WEDGE),
    MedType("H20", 320, _T.HEXAHEDRON20, 8, 4, _HEXAHEDRON),
    MedType("H27", 327, _T.HEXAHEDRON27, 8, 4, (*_HEXAHEDRON, 20, 24, 23, 22, 21, 25, 26)),
    MedType("POG", 400, _T.POLYGON, 0),
    MedType("PO2", 420, _T.QUADRATIC_POLYGON, 0),
    MedType("POE", 500, _T.POLYHEDRON, 0),
)
BY_NAME = {kind.name: kind for kind in TYPES}
BY_VTK = {kind.vtk: kind for kind in TYPES}
