"""Axes that turn with the material."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Index, as_ids, cross, dot
from .._faults import FrameError, Message, as_table, as_word, by_region, listing
from .._mesh import Displaced, Mesh, Samples, gradient
from .base import Frame, Traits, changed, check_frame
from .by_region import ByRegion
from .cartesian import Global, carried
from .forms import Setting, declare_form
from .transform import Transform
from .turn import Axes, Turn
from .whole import Whole

# A cell is crushed to a line if its second stretch is less than this share of its first.
_CRUSHED = 1e-6
# It is inside out if its third stretch is negative by more than this share. A face's is zero, give or take rounding.
_INSIDE_OUT = 1e-2
# The step that begins with this gap ends within about as much of the rotation. Few cells need more than five steps.
_LAST_GAP = 1e-12
_MOST_STEPS = 40

_NO_ROTATION = Message(
    "Following finds no rotation at {which}, which get NaN: it needs faces or solids, with a displacement that does "
    "not crush them or turn them inside out.",
    by_region("Give them another frame with"),
)


class Following(Frame):
    """The axes of ``frame`` on the undeformed mesh, carried along by the material's rotation at each sample.

    ``displacement`` is the name of a point array in global axes, or an array with one vector per point. Give
    ``deformed=True`` if it has been added to the points, as Warp By Vector and the Exodus readers do.

    Tensors of the undeformed shape, such as Green strain and the second Piola-Kirchhoff stress, are given in the axes
    of ``frame`` on that shape. A two-point tensor, such as the deformation gradient, turns on its left side only.

    >>> plate["U"] = plate.rotate_z(90).points - plate.points
    >>> ff.local_frames(plate, Following(ff.Global(), "U"))["frame_x"][0].round().clip(0).tolist()
    [0.0, 1.0, 0.0]
    """

    def __init__(self, frame: Frame, displacement: str | ArrayLike, deformed: bool = False) -> None:
        self._frame = check_frame(frame, "frame to follow with")
        self._displacement = displacement if isinstance(displacement, str) else as_table(displacement, "displacement")
        self._deformed = bool(deformed) or None

    @property
    def labels(self) -> str:
        return self._frame.labels

    @property
    def _traits(self) -> Traits:
        own = self._frame._traits
        return Traits(own.plane_normal, own.along_beam, own.along_normal, own.from_elements, can_mirror=own.can_mirror)

    def _fitted_to(self, whole: Whole) -> Frame:
        if isinstance(self._frame, ByRegion):  # so that what is in no region stays as it is
            entries = [(region, changed(self, _frame=frame)) for region, frame in self._frame._entries]
            return ByRegion(entries)._fitted_to(whole)
        if self._deformed:
            whole = whole._replace(meshes=[self._undeformed(mesh) for mesh in whole.meshes])
        return super()._fitted_to(whole)

    def _displacements(self, mesh: Mesh) -> Array:
        """NaN in a block that lacks them. Of six degrees of freedom, the first three."""
        given = self._displacement
        if isinstance(given, str):
            found = mesh.array(given, "point")
            complaint = f"The mesh has no displacement {given!r}. Give the name of a point array."
            if found is None and mesh.context.block_count == 1:
                raise FrameError(f"{complaint} Its arrays are {listing(mesh.array_names())}.")
            mesh.context.findings.demand(complaint, found is not None)
            if found is None:
                return np.full((mesh.point_count, 3), np.nan)
            given = found[0] if found[1].support == "point" else np.empty(0)
        if given.ndim != 2 or len(given) != mesh.point_count or given.shape[1] < 2 or given.dtype.kind not in "fiu":
            raise FrameError(f"The displacement of {self!r} is not one real vector per point. Give one that is.")
        translations = given[:, :3].astype(float, copy=False)
        return np.pad(translations, ((0, 0), (0, 1))) if given.shape[1] == 2 else translations

    def _undeformed(self, mesh: Mesh) -> Mesh:
        return Displaced(mesh, mesh.points - np.nan_to_num(self._displacements(mesh)))

    def _bind(self, samples: Samples) -> Axes:
        displacements = self._displacements(samples.mesh)
        if self._deformed:
            samples = replace(samples, mesh=self._undeformed(samples.mesh))
        places, undeformed_axes = samples.mesh.points + displacements, self._frame._bind(samples)
        at_points = None
        if samples.support == "point":
            samples.mesh.context.need_neighbours("The rotation of the material at points")
            at_points = gradient(samples, places, slice(0, len(samples)))

        def axes(index: Index) -> Turn:
            stretch = gradient(samples, places, index) if at_points is None else at_points[index]
            rotations = _rotations(stretch.transpose(2, 1, 0))
            samples.report(_NO_ROTATION, as_ids(index)[np.isnan(rotations[0, 0])])
            return Turn(middle=rotations).then(undeformed_axes(index))

        return axes

    def _moved(self, move: Transform, rotation: Array) -> Following:
        given = self._displacement
        if not isinstance(given, str):
            given = given[:, :3] @ move.matrix[:3, : min(given.shape[1], 3)].T
        return changed(self, _frame=carried(self._frame, move, rotation), _displacement=given)

    def __repr__(self) -> str:
        shown = repr(self._displacement) if isinstance(self._displacement, str) else "..."
        return f"Following({self._frame!r}, {shown}{', deformed=True' * bool(self._deformed)})"


class _BeforeDisplacement(Following):
    """The axes of a frame on the undeformed shape, at the samples of a mesh whose points have been displaced."""

    def _bind(self, samples: Samples) -> Axes:
        return self._frame._bind(replace(samples, mesh=self._undeformed(samples.mesh)))

    def __repr__(self) -> str:
        return f"{self._frame!r} on the undeformed shape"


def at_rest(frame: Frame) -> Frame:
    """The axes that ``frame`` had before the material turned: the very same object, unless it follows the material."""
    if isinstance(frame, ByRegion):
        new = frame._with_frames(lambda _, inner: at_rest(inner))
        is_same = all(one is old for (_, one), (_, old) in zip(new._entries, frame._entries))
        return frame if is_same else new
    if not isinstance(frame, Following):
        return frame
    inner = at_rest(frame._frame)
    return _BeforeDisplacement(inner, frame._displacement, deformed=True) if frame._deformed else inner


def _rotations(matrices: Array) -> Array:
    """The rotation in the polar decomposition of each of (3, 3, n) matrices; NaN where there is none.

    This is Newton's iteration with scaling by the Frobenius norm (Higham, 1986), with the cofactors in place of the
    inverse. Adding them changes a matrix's stretches but not its rotation, and supplies the one that a face lacks.
    """
    matrices, cofactors = np.array(matrices, order="C"), np.empty(matrices.shape)
    for step in range(_MOST_STEPS):
        for k in range(3):
            cross(matrices[(k + 1) % 3], matrices[(k + 2) % 3], out=cofactors[k])
        size, cofactor_size = _sizes(matrices), _sizes(cofactors)
        determinant = dot(matrices[0], cofactors[0])
        if step == 0:
            is_crushed = ~(cofactor_size > _CRUSHED * size**2)
            is_inside_out = determinant < -_INSIDE_OUT * size * cofactor_size
            size[is_crushed | is_inside_out] = cofactor_size[is_crushed | is_inside_out] = np.nan
        matrices *= 0.5 / size
        cofactors *= 0.5 / cofactor_size
        matrices += cofactors
        # This is half the square of the two terms' difference, and a step squares that difference.
        gaps = 1 - determinant / (size * cofactor_size)
        if not (gaps > _LAST_GAP).any():
            break
    return matrices


def _sizes(matrices: Array) -> Array:
    """Their Frobenius norms, scaled to be 1 for a rotation."""
    return np.sqrt(np.einsum("ijn,ijn->n", matrices, matrices) / 3)


FOLLOWING = Setting(
    "following",
    "Following",
    "",
    "The displacement, for axes that turn with the material under large deformation. It goes with any frame.",
    optional=True,
    names="any",
    rare=True,
)
POINTS_ARE = Setting(
    "points_are",
    "PointsAre",
    "undeformed",
    "For axes that follow the material: deformed if the displacement has been added to the points, as Warp By Vector "
    "and the Exodus readers do; else undeformed.",
    ("undeformed", "deformed"),
    rare=True,
)


def following_frame(following: str, points_are: str = "undeformed", frame: Frame | None = None) -> Following:
    deformed = as_word(points_are, POINTS_ARE.choices, "state of the points") == "deformed"
    return Following(frame or Global(), following, deformed)


declare_form("following", following_frame, FOLLOWING, POINTS_ARE)
