"""Frames on lines, whose x runs from the first node to the second."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import IDENTITY, PARALLEL, Array, Index, angles_off, as_ids, complete, cross, length, normalise
from .._faults import FrameError, Json, Message, by_region
from .._mesh import Samples, carry, end_nodes, is_line, tangents_of
from .base import Traits, changed
from .bases import is_reflection, moved_basis
from .cartesian import Y_VECTOR
from .cell_arrays import Direction, as_angle, as_direction_or_name, directions, names_an_array, turned, twisting
from .element import CellAxes, ElementFrame
from .forms import Setting, declare_form, or_array
from .transform import Transform


class LineFrame(ElementFrame):
    """Never portable: the Clip of VTK 9.2 reverses some of the lines that it cuts."""

    _needs = "lines of two to four nodes (a polyline must be split into segments)"

    @property
    def _cacheable(self) -> bool:
        return not names_an_array(*vars(self).values())

    @property
    def _traits(self) -> Traits:
        return Traits(along_beam=True, from_elements=True, per_cell=True, can_mirror=self._cacheable)

    def _fits(self, samples: Samples, index: Index) -> Array:
        return is_line(samples.mesh.cells, index)


class Beam(LineFrame):
    """x along the line; y horizontal (along Y for a vertical line), then turned by ``twist`` about x.

    With ``y`` or ``z``, that axis is the given vector made normal to x. Each may be the name of a cell array.

    >>> Beam(twist=90).axes([(0, 0, 0), (2, 0, 0)], core.Cells.of_type(3, [(0, 1)]))[0, 1].tolist()
    [0.0, 0.0, 1.0]
    """

    def __init__(
        self, twist: float | str = 0, y: ArrayLike | str | None = None, z: ArrayLike | str | None = None
    ) -> None:
        self._twist = as_angle(twist, "twist angle")
        self._y = None if y is None else as_direction_or_name(y, "y vector")
        self._z = None if z is None else as_direction_or_name(z, "z vector")
        if bool(self._twist) + (y is not None) + (z is not None) > 1:
            raise FrameError("The beam has more than one of a twist, a y vector and a z vector. Give only one of them.")
        self._basis: Array = IDENTITY  # the axes that say what is horizontal; they move with the mesh

    @property
    def _vector(self) -> Direction | None:
        return self._z if self._y is None else self._y

    def _on_cells(self, cells: Samples) -> CellAxes:
        twisted, letter = twisting(self._twist, cells, 0), "z" if self._y is None else "y"
        given = None if self._vector is None else directions(self._vector, cells)

        def axes(index: Index) -> Array:
            matrices = np.empty((3, 3, length(index)))
            matrices[0], lengths = tangents_of(cells.mesh, index)
            # How far off a direction may be for having come from rounded coordinates.
            noise = np.minimum(8 * cells.mesh.rounding / lengths, 1e-3)
            if given is None:
                level = cross(self._basis[2], matrices[0])
                level[:, normalise(level, np.maximum(noise, 1e-12))] = self._basis[1][:, None]
                complete(matrices, 0, level)
                return twisted(matrices, index)
            towards = given(index) if letter == "y" else cross(given(index), matrices[0])
            parallel = complete(matrices, 0, towards, np.maximum(noise, PARALLEL))
            cause = f"The {letter} vector is along {{which}}, or zero, so it gives no {letter} axis there."
            cells.report(Message(cause, by_region("Choose another, or use")), as_ids(index)[parallel], fatal=True)
            return matrices

        return axes

    def _leeway(self, cells: Samples, ids: Array) -> Array | float:
        if self._vector is None:
            return np.nan
        return angles_off(directions(self._vector, cells)(ids), tangents_of(cells.mesh, ids)[0])

    def _state(self) -> Json:
        return {key: one for key, one in super()._state().items() if self._vector is None or key in "yz"}

    def _moved(self, move: Transform, rotation: Array) -> Beam:
        sign = -1 if is_reflection(rotation) else 1
        return changed(
            self,
            _twist=self._twist if isinstance(self._twist, str) else sign * self._twist + 0.0,
            _y=turned(self._y, sign * rotation),
            _z=turned(self._z, rotation),
            _basis=moved_basis(self._basis, rotation),
        )

    def __repr__(self) -> str:
        moved = self._vector is None and not np.allclose(self._basis, IDENTITY)
        return super().__repr__() + (".moved(...)" if moved else "")


class Pipe(LineFrame):
    """x along the line, z opposite to the ``generator`` projected normal to x, and y = z × x.

    The generator holds at the start of each line, and turns with the tangent through the bends. It may be the
    name of a cell array.

    >>> Pipe((0, 0, -1)).axes([(0, 0, 0), (2, 0, 0)], core.Cells.of_type(3, [(0, 1)]))[0, 2].round().tolist()
    [0.0, 0.0, 1.0]
    """

    def __init__(self, generator: ArrayLike | str) -> None:
        self._generator = as_direction_or_name(generator, "generator")

    def _on_cells(self, cells: Samples) -> CellAxes:
        mesh = cells.mesh
        mesh.context.need_whole_mesh("A Pipe frame", "Use one process, or Beam with a y vector.")
        ids = np.flatnonzero(is_line(mesh.cells, slice(0, len(cells))) & cells.in_scope(slice(None)))
        matrices = np.empty((3, 3, len(ids)))
        if len(ids):
            matrices[0], _ = tangents_of(mesh, ids)
            generators, parallel = carry(
                directions(self._generator, cells)(ids), matrices[0], end_nodes(mesh.cells, ids)
            )
            text = "The generator is along {which}, at the start of a line. Choose one that points off the pipe there."
            cells.report(text, ids[parallel], fatal=True)
            matrices[2] = -generators
            cross(matrices[2], matrices[0], out=matrices[1])
        return lambda index: matrices.take(np.searchsorted(ids, as_ids(index)), axis=2)

    def _moved(self, move: Transform, rotation: Array) -> Pipe:
        return changed(self, _generator=turned(self._generator, rotation))


_TWIST = Setting("twist", "Twist", 0.0, "In degrees, about the beam's x axis (ANGL_VRIL). At 0, y is horizontal.")
_GENERATOR = Setting(
    "generator",
    "Generator",
    (0.0, 0.0, 1.0),
    "In global components (GENE_TUYAU). z is opposite to it at the start of each line, and follows the bends.",
)
_Z_VECTOR = Setting(
    "z", "ZVector", (0.0, 0.0, 1.0), "In global components (vecxz in OpenSees). z is this vector made normal to x."
)
declare_form("beam", Beam, *or_array(_TWIST), *or_array(Y_VECTOR), *or_array(_Z_VECTOR))
declare_form("", Beam, *or_array(_TWIST), title="Beam", place=9)
declare_form("", Beam, *or_array(Y_VECTOR), title="Beam from y vector", place=10)
declare_form("", Beam, *or_array(_Z_VECTOR), title="Beam from z vector", place=15)
declare_form("pipe", Pipe, *or_array(_GENERATOR, rare=True), title="Pipe", place=11)
