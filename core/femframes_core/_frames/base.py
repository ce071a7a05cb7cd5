"""What every frame is, and what other folders may ask of one."""

from __future__ import annotations

import copy
from typing import ClassVar, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, blocks, length
from .._faults import FrameError, Json
from .._mesh import ArrayMesh, Cells, Samples
from .bases import is_reflection
from .transform import Move, Transform, rigid_part
from .turn import Axes
from .whole import Whole

F = TypeVar("F", bound="Frame")


class Traits(NamedTuple):
    """All that operations need to know of a frame, besides its axes."""

    plane_normal: int = 2  # the axis along which a 2D model's normal lies, for its fields to stay 2D
    along_beam: bool = False  # x runs along the beam, so that beam forces keep the names N VY VZ
    along_normal: bool = False  # z is the normal of faces by construction
    from_elements: bool = False  # it is, or has somewhere, a shell or beam frame
    per_cell: bool = False  # a whole cell has one set of axes, taken from the cell
    needs_mesh: bool = True  # the axes depend on where the samples are
    can_mirror: bool = True  # `_moved` gives the axes that a mirrored result is in
    portable: bool = False  # its state gives the same axes again once cells are removed, cut or renumbered


class Frame:
    """Orthonormal axes at each sample: the rows of a matrix R, so that v' = R v and T' = R T Rᵀ.

    Frames are immutable and compare by value. `FromFunction` makes one of your own.
    """

    suffix: ClassVar[str] = "_local"

    @property
    def labels(self) -> str:
        """The letters of the three axes in component names."""
        return "XYZ"

    @property
    def _traits(self) -> Traits:
        return Traits()

    def _bind(self, samples: Samples) -> Axes:
        """A function that gives the axes of some of the samples."""
        raise NotImplementedError

    def _fitted_to(self, whole: Whole) -> Frame:
        """The frame with all that it takes from the whole model. Every process must ask, and at the same time."""
        inner = {name: one._fitted_to(whole) for name, one in vars(self).items() if isinstance(one, Frame)}
        return changed(self, **inner) if inner else self

    def _moved(self: F, move: Transform, rotation: Array) -> F:
        """The frame that goes with the moved mesh. A mirror reverses the axis ``flipped_axis(labels)``."""
        return self

    def _state(self) -> Json:
        """All that defines the frame, for comparing, showing and recording it: the attributes that are set."""
        given = {name.lstrip("_"): one for name, one in vars(self).items() if one is not None and name != "fit"}
        return {name: value.tolist() if isinstance(value, np.ndarray) else value for name, value in given.items()}

    def moved(self: F, move: Move) -> F:
        """The frame that goes with a mesh after ``move``, a `Transform` or a 4×4 matrix.

        It keeps its handedness: under a mirror, the hoop direction is reversed, or else y.

        >>> ff.Cylindrical().moved(ff.Transform().translate((1, 0, 0))).origin
        (1.0, 0.0, 0.0)
        """
        move = Transform(move)
        rotation, _ = rigid_part(move)
        if is_reflection(rotation) and not self._traits.can_mirror:
            raise FrameError(f"{self!r} has no mirror image of its own kind. Use frame_of on the mirrored result.")
        return self._moved(move, rotation)

    def axes(self, points: ArrayLike = (0, 0, 0), cells: Cells | None = None) -> Array:
        """The matrices R at ``points``, of shape (..., 3, 3); with ``cells``, one for each cell.

        >>> ff.Spherical().axes([(2, 0, 0), (0, 2, 0)])[:, 0].tolist()
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]
        """
        mesh = ArrayMesh(points, cells)
        matrices = all_axes(self, Samples(mesh, "point" if cells is None else "cell"))
        mesh.context.findings.report()
        return matrices.reshape(*np.shape(points)[:-1], 3, 3) if cells is None else matrices

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and isinstance(other, Frame) and other._state() == self._state()

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        shown = {key: value for key, value in self._state().items() if value is not None and key != "basis"}
        return f"{type(self).__name__}({', '.join(f'{key}={show(value)}' for key, value in shown.items())})"


def show(value: object) -> str:
    if isinstance(value, float):
        return f"{value + 0.0:.7g}"
    return f"({', '.join(map(show, value))})" if isinstance(value, list) else repr(value)


def changed(frame: F, /, **attributes: object) -> F:
    other = copy.copy(frame)
    vars(other).update(attributes)
    return other


def check_frame(value: object, role: str = "frame") -> Frame:
    if not isinstance(value, Frame):
        raise FrameError(f"The {role} is {value!r}, which is not a frame. Give one such as Cylindrical().")
    return value


def traits(frame: Frame) -> Traits:
    return frame._traits


def fitted_to(frame: Frame, whole: Whole) -> Frame:
    return frame._fitted_to(whole)


def bind(frame: Frame, samples: Samples) -> Axes:
    return frame._bind(samples)


def all_axes(frame: Frame, samples: Samples) -> Array:
    """The matrices of all samples, of shape (count, 3, 3). Each axis is contiguous, ready to be an array of its own."""
    axes, matrices = frame._bind(samples), np.empty((3, len(samples), 3)).transpose(1, 0, 2)
    for block in blocks(len(samples)):
        matrices[block] = axes(block).matrices(length(block)).transpose(2, 0, 1)
        samples.mesh.context.progress(block.stop / len(samples))
    return matrices
