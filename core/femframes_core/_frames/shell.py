"""Frames on faces, whose z is the normal."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import PARALLEL, Array, Index, angles_off, as_ids, blocks, complete, length
from .._faults import FrameError, Json, as_choice, as_direction
from .._mesh import Samples, faces_of, is_face
from .base import Frame, Traits, changed, check_frame
from .bases import nautical
from .cartesian import carried
from .curvilinear import AXIS, ORIGIN, Cylindrical
from .element import CellAxes, ElementFrame
from .forms import Setting, by_angles, offer
from .transform import Transform

_ALONG_NORMAL = (
    "The shell direction is along the normal of {which}, so it gives no x axis there. "
    "Choose another direction, give a `fallback` direction, or use ByRegion."
)


_ON_FACES = Traits(along_normal=True, from_elements=True, per_cell=True, can_mirror=False)


class FaceFrame(ElementFrame):
    _needs = "faces (triangles, quadrangles or polygons)"

    def _fits(self, samples: Samples, index: Index) -> Array:
        return is_face(samples.mesh.cells, index)


class Intrinsic(FaceFrame):
    """The axes that a face's corner nodes s1, s2, … define; z is the normal, by the right-hand rule.

    x runs along s1s2, or in a quadrangle from the middle of s4s1 to the middle of s2s3.

    >>> Intrinsic().axes([(0, 0, 0), (0, 2, 0), (-1, 0, 0)], core.Cells.of_type(5, [(0, 1, 2)]))[0, 0].tolist()
    [0.0, 1.0, 0.0]
    """

    _traits = _ON_FACES

    def _on_cells(self, cells: Samples) -> CellAxes:
        def axes(index: Index) -> Array:
            faces = faces_of(cells.mesh, index)
            matrices = np.empty((3, 3, length(index)))
            matrices[2] = faces.normals
            text = "The first side of {which} has no length. Remove the repeated node of these degenerate cells."
            cells.report(text, as_ids(index)[complete(matrices, 2, faces.x_directions(), 0)], fatal=True)
            return matrices

        return axes


class Shell(FaceFrame):
    """z is the face's normal, x is ``direction`` projected on the face, and y = z × x.

    Where the direction is along the normal, ``fallback`` is projected instead; without one, that is an error.

    >>> ff.local_frames(plate, Shell((0, 1, 5)))["frame_x"][0].round().tolist()
    [0.0, 1.0, 0.0]
    """

    def __init__(self, direction: ArrayLike = (1, 0, 0), fallback: ArrayLike | None = None) -> None:
        self._direction = as_direction(direction, "shell direction")
        self._fallback = None if fallback is None else as_direction(fallback, "fallback direction")
        self._guide: tuple[Frame, int] | None = None

    @classmethod
    def from_angles(cls, alpha: float, beta: float = 0, fallback: ArrayLike | None = None) -> Shell:
        """With the direction (cos α cos β, sin α cos β, −sin β)."""
        return cls(nautical(alpha, beta)[0], fallback)

    @classmethod
    def along(cls, frame: Frame, axis: int, fallback: ArrayLike | None = None) -> Shell:
        """With the direction of axis 0, 1 or 2 of another frame at each face.

        ``Shell.along(Cylindrical(), 1)`` puts x along the hoop.
        """
        if isinstance(axis, bool) or axis not in (0, 1, 2):
            raise FrameError(f"The axis to follow is {axis!r}. Give 0, 1 or 2.")
        return changed(cls(fallback=fallback), _guide=(check_frame(frame), int(axis)))

    @property
    def _traits(self) -> Traits:
        return _ON_FACES._replace(portable=self._guide is None, can_mirror=self._guide is None)

    @property
    def _cacheable(self) -> bool:
        return self._guide is None or self._guide[0]._traits.portable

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
            parallel = complete(matrices, 2, directions(index), least)
            if len(parallel) and self._fallback is not None:
                again = matrices[:, :, parallel]
                still = complete(again, 2, self._fallback, least)
                matrices[:, :, parallel] = again
                parallel = parallel[still]
            if len(parallel):
                cells.report(_ALONG_NORMAL, as_ids(index)[parallel], fatal=True)
            return matrices

        return axes

    def _leeway(self, cells: Samples, ids: Array) -> Array:
        angles, directions = np.empty(len(ids)), self._directions(cells)
        for block in blocks(len(ids)):
            normals = faces_of(cells.mesh, ids[block]).normals
            angles[block] = angles_off(directions(ids[block]), normals)
            if self._fallback is not None:
                replaced = angles[block] <= np.degrees(_least_sine(cells))
                angles[block][replaced] = angles_off(self._fallback, normals[:, replaced])
        return angles

    def _state(self) -> Json:
        state = super()._state()
        guide = state.pop("guide", None)
        return state if guide is None else {"frame": guide[0], "axis": guide[1], "fallback": state.get("fallback")}

    def _moved(self, move: Transform, rotation: Array) -> Shell:
        return changed(
            self,
            _direction=rotation @ self._direction,
            _fallback=None if self._fallback is None else rotation @ self._fallback,
            _guide=self._guide and (carried(self._guide[0], move, rotation), self._guide[1]),
        )

    def __repr__(self) -> str:
        return super().__repr__().replace("Shell(frame=", "Shell.along(frame=", 1)


def _least_sine(cells: Samples) -> float:
    """Closer to the normal than this, a direction is along it. Normals from float32 points are rough."""
    return PARALLEL if cells.mesh.precision < 1e-10 else 1e-4


def _along_cylinder(
    along: str, origin: ArrayLike = (0, 0, 0), axis: ArrayLike = (0, 0, 1), fallback: ArrayLike | None = None
) -> Shell:
    axes = {"radial": 0, "r": 0, "hoop": 1, "t": 1, "theta": 1, "axial": 2, "z": 2}
    return Shell.along(Cylindrical(origin, axis), as_choice(along, axes, "axis to follow"), fallback)


_DIRECTION = Setting(
    "direction",
    "Direction",
    (1.0, 0.0, 0.0),
    "In global components, of any length. It is projected on each face to give x; z is the normal.",
)
_ANGLES = Setting(
    "angles",
    "ShellAngles",
    (0.0, 0.0),
    "Alpha and beta in degrees (ANGL_REP). The direction (cos a cos b, sin a cos b, -sin b) is projected "
    "on each face to give x.",
)
_ALONG = Setting(
    "along",
    "Along",
    "Hoop",
    "The cylinder's direction that is projected on each face to give x: radial, hoop or axial.",
    ("Radial", "Hoop", "Axial"),
)
_FALLBACK = Setting(
    "fallback",
    "Fallback",
    (0.0, 0.0, 0.0),
    "In global components: projected instead where the direction is along a face's normal. "
    "Without one, such faces are an error.",
    optional=True,
)
offer("shell", Shell, _DIRECTION, _FALLBACK, title="Shell", place=5)
offer("shell", by_angles(Shell.from_angles, 2), _ANGLES, _FALLBACK, title="Shell from angles", place=6)
offer("shell", _along_cylinder, _ALONG, ORIGIN, AXIS, _FALLBACK, title="Shell along cylinder", place=7)
offer("intrinsic", Intrinsic, title="Intrinsic", place=8)
