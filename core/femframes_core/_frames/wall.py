"""Through the wall, round it and along it."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Index, complete, cross, dot, length
from .._faults import FrameError, Json
from .._mesh import Curve, Samples, Walls, walls_of
from .base import Frame, Traits, changed
from .centreline import POINTS, Centreline, centreline_through
from .curvilinear import AXIS, CONVENTION, CONVENTIONS, ON_AXIS, ORIGIN, AxisFrame, Cylindrical
from .fitting import REGION, Fitted
from .forms import declare_form
from .transform import Transform
from .turn import Axes, Turn
from .whole import Whole


class Wall(Frame):
    """R through the wall, T round the axis or the curve of ``frame``, and Z along the wall.

    R is the normal of the nearest wall of the model's solids and shells, and points away from the axis. Cut ends and
    planes of symmetry are no wall. With no ``frame``, an axis or else a centreline is fitted.

    >>> cone = pv.Cone(direction=(0, 0, 1), height=1, radius=1, resolution=40, capping=False)
    >>> ff.local_frames(cone, Wall(ff.Cylindrical()))["frame_x"][:, 2].round(3).max().item()
    0.707
    """

    def __init__(self, frame: Frame | None = None) -> None:
        if not isinstance(frame, (AxisFrame, Centreline, Fitted, type(None))):
            raise FrameError(f"Wall has {frame!r}, which has no axis. Give a Cylindrical, Spherical or Centreline.")
        self._frame = frame or Fitted("axis or centreline")
        self._found: list[Walls | None] = []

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
        if self._found:
            return self
        wall = changed(self, _frame=self._frame._fitted_to(whole))
        whole, about, size = whole._replace(region=None), wall._about, max(whole.context.size, 1e-300)
        if isinstance(about, AxisFrame):
            curve = Curve(about._origin + np.outer((0, size), about.axis))
        else:
            assert isinstance(about, Centreline)
            curve = about._curve
        return changed(wall, _found=[whole.once(wall, lambda: walls_of(whole.skin(), curve))])

    def _bind(self, samples: Samples) -> Axes:
        if not self._found:
            return self._fitted_to(Whole.of(samples.mesh))._bind(samples)
        [walls], about, order = self._found, self._about._bind(samples), self._convention[1]
        if walls is None:
            return lambda index: about(index).then(Turn(after=order))
        positions = probes = samples.positions(slice(0, len(samples))).astype(float)
        if samples.quadrature is not None:  # on a crease, a cell's own values keep to its side
            probes = (
                0.7 * positions
                + 0.3 * samples.mesh.centres(slice(0, samples.mesh.cell_count))[samples.owners(slice(0, len(samples)))]
            )
        nearest = walls.triangles_near(probes)

        def axes(index: Index) -> Turn:
            outward, hoop, along = about(index).matrices(length(index))
            matrices = np.empty((3, 3, length(index)))
            matrices[0] = walls.normals(
                positions[index], nearest[index], outward.T, along.T, samples.support == "point"
            ).T
            # On the side of a nozzle the hoop direction is the normal, and leaves none in the wall.
            complete(matrices, 0, np.where(np.abs(dot(matrices[0], hoop)) > 1 - 1e-6, cross(along, matrices[0]), hoop))
            return Turn(middle=matrices, after=order)

        return axes

    def _state(self) -> Json:
        return {"frame": self._frame}

    def _moved(self, move: Transform, rotation: Array) -> Wall:
        return Wall(self._frame._moved(move, rotation))

    def __repr__(self) -> str:
        return f"Wall({self._frame!r})"


def _wall_about(origin: ArrayLike = (0, 0, 0), axis: ArrayLike = (0, 0, 1), **others: Any) -> Wall:
    return Wall(Cylindrical(origin, axis, **others))


declare_form("wall", lambda fit=None: Wall(Fitted("axis or centreline", fit)), REGION, title="Wall", place=17)
declare_form("wall", _wall_about, ORIGIN, AXIS, CONVENTION, *ON_AXIS, title="Wall about axis", place=19)
declare_form("wall", lambda points: Wall(centreline_through(points)), POINTS, title="Wall about points", place=20)
