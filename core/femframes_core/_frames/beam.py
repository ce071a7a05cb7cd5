"""Frames on lines, whose x runs from the first node to the second."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _axes, _checks
from .._blocks import Array, Index, as_ids, length
from .._errors import FrameError
from .._faces import rounding_of
from .._lines import carry, end_nodes, is_line, tangents_of
from .._samples import Samples
from .._transform import Transform, is_reflection
from .base import moved_basis
from .element import CellAxes, ElementFrame


class LineFrame(ElementFrame):
    """Never portable: the Clip of VTK 9.2 reverses some of the lines that it cuts."""

    _needs = "lines of two to four nodes (a polyline must be split into segments)"

    @property
    def _along_beam(self) -> bool:
        return True

    def _fits(self, samples: Samples, index: Index) -> Array:
        return is_line(samples.mesh.cells, index)


class Beam(LineFrame):
    """x along the line; y horizontal (along Y for a vertical line), then turned by ``twist`` about x.

    With ``y``, that vector is projected instead.
    """

    def __init__(self, twist: float = 0, y: ArrayLike | None = None) -> None:
        self._twist = _checks.number(twist, "twist angle")
        self._y = None if y is None else _checks.direction(y, "y vector")
        if self._y is not None and self._twist:
            raise FrameError("The beam has both a twist and a y vector. Give only one of them.")
        self._basis: Array = _axes.IDENTITY  # the axes that say what is horizontal; they move with the mesh

    def _on_cells(self, cells: Samples) -> CellAxes:
        def axes(index: Index) -> Array:
            matrices = np.empty((3, 3, length(index)))
            matrices[0], lengths = tangents_of(cells.mesh, index)
            # How far off a direction may be for having come from rounded coordinates.
            noise = np.minimum(8 * rounding_of(cells.mesh) / lengths, 1e-3)
            if self._y is None:
                return self._twisted(matrices, np.maximum(noise, 1e-12))
            parallel = _axes.complete(matrices, 0, self._y, np.maximum(noise, _checks.PARALLEL))
            text = "The y vector is along {which}, so it gives no y axis there. Choose another, or use ByRegion."
            cells.report(text, as_ids(index)[parallel], fatal=True)
            return matrices

        return axes

    def _twisted(self, matrices: Array, noise: Array) -> Array:
        level = _axes.cross(self._basis[2], matrices[0])
        level[:, _axes.normalise(level, noise)] = self._basis[1][:, None]
        _axes.complete(matrices, 0, level)
        if self._twist:
            cos, sin = _axes.cos_sin(self._twist)
            matrices[1], matrices[2] = (cos * matrices[1] + sin * matrices[2], cos * matrices[2] - sin * matrices[1])
        return matrices

    def _leeway(self, cells: Samples, ids: Array) -> Array:
        angles, lines = super()._leeway(cells, ids), self._fits(cells, ids)
        if self._y is not None:
            angles[lines] = _axes.angles_off(self._y, tangents_of(cells.mesh, ids[lines])[0])
        return angles

    def _state(self) -> dict[str, Any]:
        if self._y is not None:
            return {"y": self._y.tolist()}
        return {"twist": self._twist, "basis": self._basis.tolist()}

    def _moved(self, move: Transform, rotation: Array) -> Beam:
        sign = -1 if is_reflection(rotation) else 1
        return self._with(
            _twist=sign * self._twist + 0.0,
            _y=None if self._y is None else sign * rotation @ self._y,
            _basis=moved_basis(self._basis, rotation),
        )

    def __repr__(self) -> str:
        moved = self._y is None and not np.allclose(self._basis, _axes.IDENTITY)
        return super().__repr__() + (".moved(...)" if moved else "")


class Pipe(LineFrame):
    """x along the line, z opposite to the ``generator`` projected normal to x, and y = z × x.

    The generator holds at the start of each line, and turns with the tangent through the bends.
    """

    def __init__(self, generator: ArrayLike) -> None:
        self._generator = _checks.direction(generator, "generator")

    def _on_cells(self, cells: Samples) -> CellAxes:
        mesh = cells.mesh
        mesh.context.need_whole_mesh("A Pipe frame", "Use one process, or Beam with a y vector.")
        chosen = is_line(mesh.cells, slice(0, len(cells))) & (True if cells.scope is None else cells.scope)
        ids = np.flatnonzero(chosen)
        matrices = np.empty((3, 3, len(ids)))
        if len(ids):
            matrices[0], _ = tangents_of(mesh, ids)
            generators, parallel = carry(self._generator, matrices[0], end_nodes(mesh.cells, ids))
            text = "The generator is along {which}, at the start of a line. Choose one that points off the pipe there."
            cells.report(text, ids[parallel], fatal=True)
            matrices[2] = -generators
            _axes.cross(matrices[2], matrices[0], out=matrices[1])
        return lambda index: matrices.take(np.searchsorted(ids, as_ids(index)), axis=2)

    def _state(self) -> dict[str, Any]:
        return {"generator": self._generator.tolist()}

    def _moved(self, move: Transform, rotation: Array) -> Pipe:
        return Pipe(rotation @ self._generator)
