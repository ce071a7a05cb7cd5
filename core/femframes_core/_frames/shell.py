"""Frames on faces, whose z is the normal."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _axes, _checks
from .._blocks import Array, Index, as_ids, blocks, length
from .._errors import FrameError
from .._faces import faces_of, is_face
from .._samples import Samples
from .._transform import Transform
from .base import Frame, check_frame
from .cartesian import carried
from .element import CellAxes, ElementFrame

_ALONG_NORMAL = (
    "The shell direction is along the normal of {which}, so it gives no x axis there. "
    "Choose another direction, give a `fallback` direction, or use ByRegion."
)


class FaceFrame(ElementFrame):
    _needs = "faces (triangles, quadrangles or polygons)"

    @property
    def _along_normal(self) -> bool:
        return True

    def _fits(self, samples: Samples, index: Index) -> Array:
        return is_face(samples.mesh.cells, index)


class Intrinsic(FaceFrame):
    """The axes that a face's corner nodes s1, s2, … define; z is the normal, by the right-hand rule.

    x runs along s1s2, or in a quadrangle from the middle of s4s1 to the middle of s2s3.
    """

    @property
    def _can_mirror(self) -> bool:
        return False

    def _on_cells(self, cells: Samples) -> CellAxes:
        def axes(index: Index) -> Array:
            faces = faces_of(cells.mesh, index)
            matrices = np.empty((3, 3, length(index)))
            matrices[2] = faces.normals
            text = "The first side of {which} has no length. Remove the repeated node of these degenerate cells."
            cells.report(text, as_ids(index)[_axes.complete(matrices, 2, faces.x_directions(), 0)], fatal=True)
            return matrices

        return axes


class Shell(FaceFrame):
    """z is the face's normal, x is ``direction`` projected on the face, and y = z × x.

    Where the direction is along the normal, ``fallback`` is projected instead; without one, that is an error.
    """

    def __init__(self, direction: ArrayLike = (1, 0, 0), fallback: ArrayLike | None = None) -> None:
        self._direction = _checks.direction(direction, "shell direction")
        self._fallback = None if fallback is None else _checks.direction(fallback, "fallback direction")
        self._guide: tuple[Frame, int] | None = None

    @classmethod
    def from_angles(cls, alpha: float, beta: float = 0, fallback: ArrayLike | None = None) -> Shell:
        """With the direction (cos α cos β, sin α cos β, −sin β)."""
        return cls(_axes.nautical(alpha, beta)[0], fallback)

    @classmethod
    def along(cls, frame: Frame, axis: int, fallback: ArrayLike | None = None) -> Shell:
        """With the direction of axis 0, 1 or 2 of another frame at each face.

        ``Shell.along(Cylindrical(), 1)`` puts x along the hoop.
        """
        if isinstance(axis, bool) or axis not in (0, 1, 2):
            raise FrameError(f"The axis to follow is {axis!r}. Give 0, 1 or 2.")
        return cls(fallback=fallback)._with(_guide=(check_frame(frame), int(axis)))

    @property
    def _portable(self) -> bool:
        return self._guide is None

    @property
    def _can_mirror(self) -> bool:
        return self._guide is None

    @property
    def _cacheable(self) -> bool:
        return self._guide is None or self._guide[0]._portable

    def _directions(self, cells: Samples) -> Callable[[Index], Array]:
        """The direction at some faces, before it is projected: of shape (3,) or (3, n)."""
        if self._guide is None:
            return lambda _: self._direction
        guide, axis = self._guide[0]._bind(cells), self._guide[1]
        return lambda index: guide(index).matrices(length(index))[axis]

    def _on_cells(self, cells: Samples) -> CellAxes:
        directions, least = self._directions(cells), _least_sine(cells)

        def axes(index: Index) -> Array:
            matrices = np.empty((3, 3, length(index)))
            matrices[2] = faces_of(cells.mesh, index).normals
            parallel = _axes.complete(matrices, 2, directions(index), least)
            if len(parallel) and self._fallback is not None:
                again = matrices[:, :, parallel]
                still = _axes.complete(again, 2, self._fallback, least)
                matrices[:, :, parallel] = again
                parallel = parallel[still]
            if len(parallel):
                cells.report(_ALONG_NORMAL, as_ids(index)[parallel], fatal=True)
            return matrices

        return axes

    def _leeway(self, cells: Samples, ids: Array) -> Array:
        angles, directions = super()._leeway(cells, ids), self._directions(cells)
        for block in blocks(len(ids)):
            places = np.flatnonzero(self._fits(cells, ids[block])) + block.start
            if len(places):
                normals = faces_of(cells.mesh, ids[places]).normals
                angles[places] = _axes.angles_off(directions(ids[places]), normals)
                if self._fallback is not None:
                    replaced = angles[places] <= np.degrees(_least_sine(cells))
                    angles[places[replaced]] = _axes.angles_off(self._fallback, normals[:, replaced])
        return angles

    def _state(self) -> dict[str, Any]:
        fallback = None if self._fallback is None else self._fallback.tolist()
        if self._guide is None:
            return {"direction": self._direction.tolist(), "fallback": fallback}
        return {"frame": self._guide[0], "axis": self._guide[1], "fallback": fallback}

    def _moved(self, move: Transform, rotation: Array) -> Shell:
        return self._with(
            _direction=rotation @ self._direction,
            _fallback=None if self._fallback is None else rotation @ self._fallback,
            _guide=self._guide and (carried(self._guide[0], move, rotation), self._guide[1]),
        )

    def __repr__(self) -> str:
        return super().__repr__().replace("Shell(frame=", "Shell.along(frame=", 1)


def _least_sine(cells: Samples) -> float:
    """Closer to the normal than this, a direction is along it. Normals from float32 points are rough."""
    return _checks.PARALLEL if cells.mesh.precision < 1e-10 else 1e-4
