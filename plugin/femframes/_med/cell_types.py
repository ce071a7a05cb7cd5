"""MED's cell types, and the order of their nodes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from femframes_core import CellType
from femframes_core._arrays import Array
from femframes_core._mesh import ReferenceCell, cell_of_type

from .._data import wedge_base_faces_top

_T = CellType


# MED has VTK's order of nodes, but for those amid the faces of the 27-node hexahedron.
_HEXAHEDRON27 = (*range(20), 24, 22, 21, 23, 20, 25, 26)


class MedType(NamedTuple):
    """Lines and faces have VTK's order. Solids have it too, but inside out: their base faces away from their top."""

    name: str
    code: int
    vtk: int

    @property
    def size(self) -> int:
        """The number of nodes; 0 where it varies."""
        return self.code % 100 if self.code < 400 else 0

    @property
    def dimension(self) -> int:
        return self.code // 100 if self.code < 400 else self.code // 100 - 2

    @property
    def cell(self) -> ReferenceCell:
        """Only for lines, faces and solids of a fixed size."""
        cell = cell_of_type(self.vtk)
        assert cell is not None
        return cell

    @property
    def corners(self) -> int:
        """How many; 0 where it varies."""
        return self.cell.corner_count if self.size > 1 else self.size

    @property
    def base(self) -> int:
        """How many corners the base of a solid has; 0 for other cells and for polyhedra."""
        return len(self.cell.sides[0]) if self.dimension == 3 and self.size else 0

    def order(self, regular: bool = True) -> Array:
        """The MED node at each place of the VTK cell. A cell that is not ``regular`` is inside out in the file."""
        order = np.array(_HEXAHEDRON27) if self.vtk == _T.HEXAHEDRON27 else np.arange(self.size)
        same_sense = self.base == 3 and self.corners == 6 and not wedge_base_faces_top()
        return order[self.cell.mirrored_order] if self.base and regular != same_sense else order


TYPES = (
    MedType("PO1", 1, _T.VERTEX),
    MedType("SE2", 102, _T.LINE),
    MedType("SE3", 103, _T.LINE3),
    MedType("SE4", 104, _T.LINE4),
    MedType("TR3", 203, _T.TRIANGLE),
    MedType("QU4", 204, _T.QUAD),
    MedType("TR6", 206, _T.TRIANGLE6),
    MedType("TR7", 207, _T.TRIANGLE7),
    MedType("QU8", 208, _T.QUAD8),
    MedType("QU9", 209, _T.QUAD9),
    MedType("TE4", 304, _T.TETRA),
    MedType("PY5", 305, _T.PYRAMID),
    MedType("PE6", 306, _T.WEDGE),
    MedType("HE8", 308, _T.HEXAHEDRON),
    MedType("T10", 310, _T.TETRA10),
    MedType("O12", 312, _T.HEXAGONAL_PRISM),
    MedType("P13", 313, _T.PYRAMID13),
    MedType("P15", 315, _T.WEDGE15),
    MedType("P18", 318, _T.WEDGE18),
    MedType("H20", 320, _T.HEXAHEDRON20),
    MedType("H27", 327, _T.HEXAHEDRON27),
    MedType("POG", 400, _T.POLYGON),
    MedType("PO2", 420, _T.QUADRATIC_POLYGON),
    MedType("POE", 500, _T.POLYHEDRON),
)
BY_NAME = {kind.name: kind for kind in TYPES}
BY_VTK = {kind.vtk: kind for kind in TYPES}
