"""Through the wall, round it and along it."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Index, as_ids, basis_around, blocks, complete, cross, dot, groups_of, length
from .._faults import FrameError, Json, Message, by_region
from .._mesh import Curve, Mesh, Samples, Walls, walls_of
from .base import Frame, Traits, changed
from .centreline import POINTS, Centreline, centreline_through
from .curvilinear import AXIS, CONVENTION, CONVENTIONS, ON_AXIS, ORIGIN, AxisFrame, Cylindrical
from .fitting import REGION, Fitted
from .forms import declare_form
from .transform import Transform
from .turn import Axes, Turn
from .whole import Whole

_PART_ARRAY = "wall_part"
_MAIN_BODY = Fitted("axis or centreline")
_OWN_FRAME = by_region("If it has one, give it its own frame, such as a wall about that axis, with")


class Wall(Frame):
    """R through the wall, T round it, and Z along it.

    The model is taken as a main body and its branches, such as nozzles, each round its own axis or centreline. Holes,
    lugs, fins, stiffeners and blades take the axes of the part that they are on. R is the normal of the part's nearest
    wall, and points away from its axis. Cut ends and planes of symmetry are no wall.

    ``frame``: a `Cylindrical`, `Spherical` or `Centreline`, for the main body; by default, that is found too.

    A result gets the cell array ``wall_part``: 0 in the main body, from 1 in the branches, and −1 where no axis was
    confirmed.

    >>> cone = pv.Cone(direction=(0, 0, 1), height=1, radius=1, resolution=40, capping=False)
    >>> ff.local_frames(cone, Wall(ff.Cylindrical()))["frame_x"][:, 2].round(3).max().item()
    0.707
    """

    def __init__(self, frame: Frame | None = None) -> None:
        if not isinstance(frame, (AxisFrame, Centreline, Fitted, type(None))):
            raise FrameError(f"Wall has {frame!r}, which has no axis. Give a Cylindrical, Spherical or Centreline.")
        self._frame = frame or _MAIN_BODY
        self._walls: Walls | None = None

    @property
    def _convention(self) -> tuple[str, Array]:
        return CONVENTIONS[self._frame.convention if isinstance(self._frame, Cylindrical) else "standard"]

    @property
    def labels(self) -> str:
        return self._convention[0]

    @property
    def _about(self) -> Frame:
        """The frame that gives e_r, e_θ and e_z."""
        frame = self._frame
        return Cylindrical(frame.origin, frame.axis, on_axis=frame.on_axis) if isinstance(frame, AxisFrame) else frame

    @property
    def _traits(self) -> Traits:
        return Traits(self.labels.index("RTZ"[self._about._traits.plane_normal]))

    def _fitted_to(self, whole: Whole) -> Wall:
        return self if self._walls is not None else whole.once(self, lambda: self._found_in(whole))

    def _found_in(self, whole: Whole) -> Wall:
        skin = whole._replace(region=None).skin()
        if self._frame == _MAIN_BODY and not whole.has_region:
            walls = walls_of(skin, whole.context)
            curve = walls.parts[0].curve
            # At the pole of a whole head, no way round is better than another, so choosing one needs no warning.
            on_axis = basis_around(walls.main_axis[1])[0] if walls.goes_all_round else "fallback"
            main = Cylindrical(*walls.main_axis, on_axis=on_axis) if curve.is_straight else Centreline(curve.points)
            return changed(self, _frame=changed(main, fit=walls.fits[0]), _walls=walls)
        frame = self._frame._fitted_to(whole)
        if isinstance(frame, AxisFrame):
            curve = Curve.straight(frame._origin, np.array(frame.axis), max(whole.context.size, 1e-300))
        else:
            assert isinstance(frame, Centreline)
            curve = frame._curve
        walls = walls_of(skin, whole.context, curve, whole.skin() if whole.has_region else None)
        return changed(self, _frame=frame, _walls=walls)

    def _bind(self, samples: Samples) -> Axes:
        walls = self._walls
        if walls is None:
            return self._fitted_to(Whole.of(samples.mesh))._bind(samples)
        samples.mesh.context.findings.note(walls.summary)
        if walls.clipped_place:
            samples.mesh.context.findings.warn(
                f"Near {walls.clipped_place}, a cut has left too little of the wall to tell its slope, so R and Z may "
                "be several degrees off there. Change the frame before cutting."
            )
        if walls.coarse_places:
            samples.mesh.context.findings.note(  # no warning, since a kink between coarse cells looks the same
                f"Near {walls.coarse_places}, the slope of the wall changes too unevenly from cell to cell for its "
                "normal to be known within 5 degrees. Unless that is a kink, refine the mesh along the profile."
            )
        frames = [self._about, *(_frame_about(part.curve) for part in walls.parts[1:])]
        cylindrical_axes = [frame._bind(samples) for frame in frames]
        located = walls.locate(_probes(samples))
        doubt = Message(
            f"The shape near {walls.unconfirmed_places} is round no axis that was found, and is no mere hole, lug or "
            "fin. At {which}, T goes round the nearest part, and may be wrong.",
            _OWN_FRAME,
        )

        def axes_in_part(part: int, index: Index) -> Array:
            outward, hoop, along = cylindrical_axes[part](index).matrices(length(index))
            positions, are_nodes = samples.positions(index).astype(float), samples.support == "point"
            matrices = np.empty((3, 3, length(index)))
            matrices[0] = walls.normals(part, positions, located.faces[index], outward.T, along.T, are_nodes).T
            # On a side that holds the axis, the hoop direction is the normal, and leaves none in the wall.
            is_sideways = np.abs(dot(matrices[0], hoop)) > 1 - 1e-6
            complete(matrices, 0, np.where(is_sideways, cross(along, matrices[0]), hoop))
            return matrices

        def axes(index: Index) -> Turn:
            if walls.unconfirmed_places:
                samples.report(doubt, as_ids(index)[located.is_unconfirmed[index]])
            if len(frames) == 1:
                return Turn(middle=axes_in_part(0, index), after=self._convention[1])
            matrices = np.empty((3, 3, length(index)))
            for part, places in groups_of(located.parts[index]):
                matrices[:, :, places] = axes_in_part(part, as_ids(index)[places])
            return Turn(middle=matrices, after=self._convention[1])

        return axes

    def _state(self) -> Json:
        return {"frame": self._frame}

    def _moved(self, move: Transform, rotation: Array) -> Wall:
        return Wall(self._frame._moved(move, rotation))

    def __repr__(self) -> str:
        return f"Wall({self._frame!r})"


def _frame_about(curve: Curve) -> Frame:
    if not curve.is_straight:
        return Centreline(curve.points)
    return Cylindrical(curve.points[0], curve.direction, on_axis=basis_around(curve.direction)[0])


def _probes(samples: Samples) -> Array:
    """Where to look for each sample's wall. On a crease, a cell's own values keep to its side."""
    everything = slice(0, len(samples))
    positions = samples.positions(everything).astype(float, copy=False)
    if samples.quadrature is None:
        return positions
    return 0.7 * positions + 0.3 * _centres(samples.mesh)[samples.owners(everything)]


def arrays_of_parts(frame: Frame, mesh: Mesh) -> dict[str, Array]:
    """The cell array that shows the parts, by its name, if the frame is a `Wall` that has been fitted to the model."""
    if not isinstance(frame, Wall) or frame._walls is None:
        return {}
    numbers = np.zeros(mesh.cell_count, dtype=np.int32)
    if not frame._walls.is_one_part:
        parts, is_unconfirmed = frame._walls.parts_at(_centres(mesh))
        numbers[:] = np.where(is_unconfirmed, -1, parts)
    return {_PART_ARRAY: numbers}


def _centres(mesh: Mesh) -> Array:
    return np.concatenate([np.empty((0, 3)), *(mesh.centres(block) for block in blocks(mesh.cell_count))])


def _wall_about(origin: ArrayLike = (0, 0, 0), axis: ArrayLike = (0, 0, 1), **others: Any) -> Wall:
    return Wall(Cylindrical(origin, axis, **others))


declare_form("wall", lambda fit=None: Wall(Fitted("axis or centreline", fit)), REGION, title="Wall", place=17)
declare_form("wall", _wall_about, ORIGIN, AXIS, CONVENTION, *ON_AXIS, title="Wall about axis", place=19)
declare_form("wall", lambda points: Wall(centreline_through(points)), POINTS, title="Wall about points", place=20)
