"""Frames on faces, whose z is the normal; and the one that a face's own corners give."""

from __future__ import annotations

import numpy as np

from .._arrays import Array, Index, as_ids, complete, length
from .._faults import as_word
from .._mesh import Samples, faces_of, first_sides, is_face
from .base import Traits
from .cell_arrays import as_angle, names_an_array, twisting
from .element import CellAxes, ElementFrame
from .forms import Setting, declare_form, or_array

ON_FACES = Traits(along_normal=True, from_elements=True, per_cell=True, can_mirror=False)
_RULES = ("aster", "side", "bisector")


class FaceFrame(ElementFrame):
    _needs = "faces (triangles, quadrangles or polygons)"

    def _fits(self, samples: Samples, index: Index) -> Array:
        return is_face(samples.mesh.cells, index)


class Intrinsic(FaceFrame):
    """The axes that a face's corner nodes s1, s2, … define; z is the normal, by the right-hand rule.

    x runs along s1s2. In a quadrangle, that is the ``rule`` ``"side"``; with ``"aster"`` it runs from the middle of
    s4s1 to the middle of s2s3, and with ``"bisector"`` halfway between the diagonals s1s3 and s4s2. It is then turned
    about z by ``twist``, an angle or the name of a cell array.

    >>> Intrinsic().axes([(0, 0, 0), (0, 2, 0), (-1, 0, 0)], core.Cells.of_type(5, [(0, 1, 2)]))[0, 0].tolist()
    [0.0, 1.0, 0.0]
    """

    _traits = ON_FACES

    def __init__(self, rule: str = "aster", twist: float | str = 0) -> None:
        rule = as_word(rule, _RULES, "rule")
        self._rule, self._twist = None if rule == "aster" else rule, as_angle(twist, "twist angle") or None

    @property
    def _cacheable(self) -> bool:
        return not names_an_array(self._twist)

    def _on_cells(self, cells: Samples) -> CellAxes:
        twisted = twisting(self._twist, cells, 2)

        def axes(index: Index) -> Array:
            faces = faces_of(cells.mesh, index)
            matrices = np.empty((3, 3, length(index)))
            matrices[2] = faces.normals
            if self._rule == "side":
                x = first_sides(cells.mesh, index)
            else:
                x = faces.x_directions(bisecting=self._rule == "bisector")
            text = "The first side of {which} has no length. Remove the repeated node of these degenerate cells."
            cells.report(text, as_ids(index)[complete(matrices, 2, x, 0)], fatal=True)
            return twisted(matrices, index)

        return axes


TWIST = or_array(
    Setting("twist", "ShellTwist", 0.0, "In degrees: turns a shell's x towards y, about the normal, as a ply's angle.")
)
_RULE = Setting(
    "rule",
    "Rule",
    "aster",
    "Where x runs in a quadrangle. aster: between the middles of sides 4-1 and 2-3. side: along side 1-2. "
    "bisector: halfway between the diagonals, as in Nastran.",
    _RULES,
)
declare_form("intrinsic", Intrinsic, _RULE, *TWIST, title="Intrinsic", place=8)
