"""Frames on lines, whose x runs from the first node to the second."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import IDENTITY, PARALLEL, Array, Index, angles_off, as_ids, complete, cos_sin, cross, length, normalise
from .._faults import FrameError, Json, as_direction, as_number
from .._mesh import Samples, carry, end_nodes, is_line, rounding_of, tangents_of
from .base import Traits, changed
from .bases import is_reflection, moved_basis
from .cartesian import Y_VECTOR
from .element import CellAxes, ElementFrame
from .forms import Setting, offer
from .transform import Transform


class LineFrame(ElementFrame):
    """Never portable: the Clip of VTK 9.2 reverses some of the lines that it cuts."""

    _needs = "lines of two to four nodes (a polyline must be split into segments)"
    _traits = Traits(along_beam=True, from_elements=True, per_cell=True)

    def _fits(self, samples: Samples, index: Index) -> Array:
        return is_line(samples.mesh.cells, index)


class Beam(LineFrame):
    """x along the line; y horizontal (along Y for a vertical line), then turned by ``twist`` about x.

    With ``y``, that vector is projected instead.

    >>> Beam(twist=90).axes([(0, 0, 0), (2, 0, 0)], core.Cells.of_type(3, [(0, 1)]))[0, 1].tolist()
    [0.0, 0.0, 1.0]
    """

    def __init__(self, twist: float = 0, y: ArrayLike | None = None) -> None:
        self._twist = as_number(twist, "twist angle")
        self._y = None if y is None else as_direction(y, "y vector")
        if self._y is not None and self._twist:
            raise FrameError("The beam has both a twist and a y vector. Give only one of them.")
        self._basis: Array = IDENTITY  # the axes that say what is horizontal; they move with the mesh

    def _on_cells(self, cells: Samples) -> CellAxes:
        def axes(index: Index) -> Array:
            matrices = np.empty((3, 3, length(index)))
            matrices[0], lengths = tangents_of(cells.mesh, index)
            # How far off a direction may be for having come from rounded coordinates.
            noise = np.minimum(8 * rounding_of(cells.mesh) / lengths, 1e-3)
            if self._y is None:
                return self._twisted(matrices, np.maximum(noise, 1e-12))
            parallel = complete(matrices, 0, self._y, np.maximum(noise, PARALLEL))
            text = "The y vector is along {which}, so it gives no y axis there. Choose another, or use ByRegion."
            cells.report(text, as_ids(index)[parallel], fatal=True)
            return matrices

        return axes

    def _twisted(self, matrices: Array, noise: Array) -> Array:
        level = cross(self._basis[2], matrices[0])
        level[:, normalise(level, noise)] = self._basis[1][:, None]
        complete(matrices, 0, level)
        if self._twist:
            cos, sin = cos_sin(self._twist)
            matrices[1], matrices[2] = (cos * matrices[1] + sin * matrices[2], cos * matrices[2] - sin * matrices[1])
        return matrices

    def _leeway(self, cells: Samples, ids: Array) -> Array | float:
        return np.nan if self._y is None else angles_off(self._y, tangents_of(cells.mesh, ids)[0])

    def _state(self) -> Json:
        return super()._state() if self._y is None else {"y": self._y.tolist()}

    def _moved(self, move: Transform, rotation: Array) -> Beam:
        sign = -1 if is_reflection(rotation) else 1
        return changed(
            self,
            _twist=sign * self._twist + 0.0,
            _y=None if self._y is None else sign * rotation @ self._y,
            _basis=moved_basis(self._basis, rotation),
        )

    def __repr__(self) -> str:
        moved = self._y is None and not np.allclose(self._basis, IDENTITY)
        return super().__repr__() + (".moved(...)" if moved else "")


class Pipe(LineFrame):
    """x along the line, z opposite to the ``generator`` projected normal to x, and y = z × x.

    The generator holds at the start of each line, and turns with the tangent through the bends.

    >>> Pipe((0, 0, -1)).axes([(0, 0, 0), (2, 0, 0)], core.Cells.of_type(3, [(0, 1)]))[0, 2].round().tolist()
    [0.0, 0.0, 1.0]
    """

    def __init__(self, generator: ArrayLike) -> None:
        self._generator = as_direction(generator, "generator")

    def _on_cells(self, cells: Samples) -> CellAxes:
        mesh = cells.mesh
        mesh.context.need_whole_mesh("A Pipe frame", "Use one process, or Beam with a y vector.")
        ids = np.flatnonzero(is_line(mesh.cells, slice(0, len(cells))) & cells.in_scope(slice(None)))
        matrices = np.empty((3, 3, len(ids)))
        if len(ids):
            matrices[0], _ = tangents_of(mesh, ids)
            generators, parallel = carry(self._generator, matrices[0], end_nodes(mesh.cells, ids))
            text = "The generator is along {which}, at the start of a line. Choose one that points off the pipe there."
            cells.report(text, ids[parallel], fatal=True)
            matrices[2] = -generators
            cross(matrices[2], matrices[0], out=matrices[1])
        return lambda index: matrices.take(np.searchsorted(ids, as_ids(index)), axis=2)

    def _moved(self, move: Transform, rotation: Array) -> Pipe:
        return Pipe(rotation @ self._generator)


_TWIST = Setting("twist", "Twist", 0.0, "In degrees, about the beam's x axis (ANGL_VRIL). At 0, y is horizontal.")
_GENERATOR = Setting(
    "generator",
    "Generator",
    (0.0, 0.0, 1.0),
    "In global components (GENE_TUYAU). z is opposite to it at the start of each line, and follows the bends.",
)
offer("beam", Beam, _TWIST, Y_VECTOR)
offer("", Beam, _TWIST, title="Beam", place=9)
offer("", Beam, Y_VECTOR, title="Beam from y vector", place=10)
offer("pipe", Pipe, _GENERATOR, title="Pipe", place=11)
