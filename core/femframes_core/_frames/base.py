"""What every frame is."""

from __future__ import annotations

import copy
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._blocks import Array, blocks
from .._cells import Cells
from .._errors import FrameError
from .._findings import conclude, warn
from .._mesh import ArrayMesh
from .._rotation import Axes
from .._samples import Samples
from .._transform import Transform, is_reflection, rigid_part

F = TypeVar("F", bound="Frame")


class Frame:
    """Orthonormal axes at each sample: the rows of a matrix R, so that v' = R v and T' = R T Rᵀ.

    Frames are immutable and compare by value.
    """

    suffix: ClassVar[str] = "_local"
    _per_cell: ClassVar[bool] = False  # one set of axes for a whole cell, taken from the cell

    @property
    def labels(self) -> str:
        """The letters of the three axes in component names."""
        return "XYZ"

    @property
    def _plane_normal(self) -> int:
        """The axis along which a 2D model's normal lies, for its fields to stay 2D."""
        return 2

    @property
    def _along_beam(self) -> bool:
        """Whether x runs along the beam, so that beam forces keep the names N VY VZ."""
        return False

    @property
    def _along_normal(self) -> bool:
        """Whether z is the normal of faces by construction."""
        return False

    @property
    def _from_elements(self) -> bool:
        """Whether it is, or has somewhere, a shell or beam frame."""
        return self._along_normal or self._along_beam

    @property
    def _can_mirror(self) -> bool:
        """Whether ``_moved`` gives the axes that a mirrored result is in."""
        return True

    @property
    def _portable(self) -> bool:
        """Whether ``_state`` gives the same axes again once cells are removed, cut or renumbered."""
        return False

    def _bind(self, samples: Samples) -> Axes:
        """A function that gives the axes of some of the samples."""
        raise NotImplementedError

    def _leeway(self, cells: Samples, ids: Array) -> Array:
        """How far, in degrees, a direction that is projected on these cells is from having no projection."""
        return np.full(len(ids), np.nan)

    def _state(self) -> dict[str, Any]:
        """All that defines the frame, as JSON values if it is portable."""
        return {}

    @classmethod
    def _from_state(cls: type[F], state: dict[str, Any]) -> F:
        return cls(**state)

    def _moved(self: F, move: Transform, rotation: Array) -> F:
        """The frame that goes with the moved mesh. A mirror reverses the axis ``flipped_axis(labels)``."""
        return self

    def _with(self: F, **attributes: Any) -> F:
        changed = copy.copy(self)
        vars(changed).update(attributes)
        return changed

    def moved(self: F, move: Any) -> F:
        """The frame that goes with a mesh after ``move``, a `Transform` or a 4×4 matrix.

        It keeps its handedness: under a mirror, the hoop direction is reversed, or else y.
        """
        move = Transform(move)
        rotation, _ = rigid_part(move)
        if is_reflection(rotation) and not self._can_mirror:
            raise FrameError(f"{self!r} has no mirror image of its own kind. Use frame_of on the mirrored result.")
        return self._moved(move, rotation)

    def axes(self, points: ArrayLike = (0, 0, 0), cells: Cells | None = None) -> Array:
        """The matrices R at ``points``, of shape (..., 3, 3); with ``cells``, one for each cell."""
        positions = _checks.points(points)
        mesh = ArrayMesh(positions.reshape(-1, 3), cells)
        samples = Samples(mesh, "point" if cells is None else "cell")
        matrices = all_axes(self._bind(samples), len(samples))
        for text in conclude([mesh.context.findings.summary()]):
            warn(text)
        matrices = np.ascontiguousarray(matrices.transpose(2, 0, 1))
        return matrices.reshape(*positions.shape[:-1], 3, 3) if cells is None else matrices

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and isinstance(other, Frame) and other._state() == self._state()

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        shown = {key: value for key, value in self._state().items() if value is not None and key != "basis"}
        return f"{type(self).__name__}({', '.join(f'{key}={show(value)}' for key, value in shown.items())})"


def show(value: Any) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:.7g}"
    return f"({', '.join(map(show, value))})" if isinstance(value, list) else repr(value)


def check_frame(value: Any, role: str = "frame") -> Frame:
    if not isinstance(value, Frame):
        raise FrameError(f"The {role} is {value!r}, which is not a frame. Give one such as Cylindrical().")
    return value


def all_axes(axes: Axes, count: int) -> Array:
    """The matrices of all samples, of shape (3, 3, count)."""
    matrices = np.empty((3, 3, count))
    for block in blocks(count):
        matrices[:, :, block] = axes(block).matrices(block.stop - block.start)
    return matrices


def flipped_axis(labels: str) -> int:
    """The axis that a mirrored frame reverses to keep its handedness: the hoop direction, or else y."""
    return next((labels.index(letter) for letter in "PT" if letter in labels), 1)


def mirror_signs(labels: str) -> Array:
    """The matrix from a frame's mirror image to the frame of the mirrored mesh."""
    return np.diag([-1.0 if axis == flipped_axis(labels) else 1.0 for axis in range(3)])


def moved_basis(basis: Array, rotation: Array) -> Array:
    """Right-handed axes, as rows, carried by a rotation or a mirror."""
    return (mirror_signs("XYZ") if is_reflection(rotation) else np.eye(3)) @ basis @ rotation.T


def check_basis(stored: ArrayLike) -> Array:
    basis = np.array(stored, dtype=float)
    if basis.shape != (3, 3) or not np.allclose(basis @ basis.T, np.eye(3), atol=1e-9) or is_reflection(basis):
        raise FrameError("The axes are not a right-handed orthonormal 3×3 matrix. Use from_vectors or from_angles.")
    return basis
