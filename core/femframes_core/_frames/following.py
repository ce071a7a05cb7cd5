"""Axes that turn with the material."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Index, as_ids, cross, dot, length
from .._faults import FrameError, Message, as_table, as_word, by_region, listing
from .._mesh import Displaced, Mesh, Samples, gradient
from .base import Frame, Traits, changed, check_frame
from .by_region import ByRegion
from .cartesian import Global, carried
from .forms import Setting, offer
from .transform import Transform
from .turn import Axes, Turn
from .whole import Whole

_NO_ROTATION = Message(
    "Following finds no rotation at {which}, which get NaN: it needs faces or solids, with a displacement that does "
    "not crush them or turn them inside out.",
    by_region("Give them another frame with"),
)


class Following(Frame):
    """The axes of ``frame`` on the undeformed mesh, carried along by the material's rotation at each sample.

    ``displacement`` is the name of a point array in global axes, or an array with one vector per point. Give
    ``deformed=True`` if it has been added to the points, as Warp By Vector and the Exodus readers do.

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
        return np.pad(given[:, :3].astype(float), ((0, 0), (0, int(given.shape[1] == 2))))

    def _undeformed(self, mesh: Mesh) -> Mesh:
        return Displaced(mesh, mesh.points - np.nan_to_num(self._displacements(mesh)))

    def _bind(self, samples: Samples) -> Axes:
        displacements = self._displacements(samples.mesh)
        if self._deformed:
            samples = replace(samples, mesh=self._undeformed(samples.mesh))
        places, at_rest = samples.mesh.points + displacements, self._frame._bind(samples)
        at_points = None
        if samples.support == "point":
            samples.mesh.context.need_neighbours("The rotation of the material at points")
            at_points = gradient(samples, places, slice(0, len(samples)))

        def axes(index: Index) -> Turn:
            stretch = gradient(samples, places, index) if at_points is None else at_points[index]
            rotations = _rotations(np.ascontiguousarray(stretch.transpose(2, 1, 0)))
            samples.report(_NO_ROTATION, as_ids(index)[np.isnan(rotations[0, 0])])
            return Turn(middle=np.einsum("ijn,jkn->ikn", at_rest(index).matrices(length(index)), rotations))

        return axes

    def _moved(self, move: Transform, rotation: Array) -> Following:
        given = self._displacement
        if not isinstance(given, str):
            given = given[:, :3] @ move.matrix[:3, : min(given.shape[1], 3)].T
        return changed(self, _frame=carried(self._frame, move, rotation), _displacement=given)

    def __repr__(self) -> str:
        shown = repr(self._displacement) if isinstance(self._displacement, str) else "..."
        return f"Following({self._frame!r}, {shown}{', deformed=True' * bool(self._deformed)})"


def _rotations(matrices: Array) -> Array:
    """The rotation in the polar decomposition of each of (3, 3, n) matrices; NaN where there is none.

    Adding a matrix's cofactors changes its stretches but not its rotation, and supplies the one that a face lacks.
    """
    for step in range(40):
        cofactors = np.array([cross(matrices[(k + 1) % 3], matrices[(k + 2) % 3]) for k in range(3)])
        own, others = (np.sqrt(np.einsum("ijn,ijn->n", one, one) / 3) for one in (matrices, cofactors))
        if step == 0:
            is_sound = (others > 1e-6 * own**2) & (dot(matrices[0], cofactors[0]) > -1e-2 * own * others)
            own, others = np.where(is_sound, own, np.nan), np.where(is_sound, others, np.nan)
        before, matrices = matrices, (matrices / own + cofactors / others) / 2
        if not (np.abs(matrices - before) > 1e-9).any():
            break
    return matrices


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


offer("following", following_frame, FOLLOWING, POINTS_ARE)
