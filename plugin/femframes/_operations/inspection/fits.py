"""Finding a frame from the shape of a model."""

from __future__ import annotations

from typing import cast

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Centreline, Cylindrical, Frame, FrameCache, FrameError, Region, Spherical
from femframes_core._arrays import Array
from femframes_core._frames import Fitted, line_points
from femframes_core._mesh import chained, segments_of

from ..._data import Model
from ..._fields import fitted_frame


@line_points.register(vtkDataObject)
def _points_along(line: vtkDataObject) -> Array:
    """A dataset of bare points has them in order."""
    blocks = Model(line).blocks
    if len(blocks) == 1 and blocks[0].cells.dimensions.max(initial=0) == 0:
        return blocks[0].points
    return chained(np.concatenate([np.empty((0, 2, 3)), *(segments_of(one.points, one.cells) for one in blocks)]))


def fitted_on(mesh: vtkDataObject, frame: Frame, cache: FrameCache | None = None) -> Frame:
    """The frame with all that it takes from the model's shape, so that no later operation has to find it again."""
    model = Model(mesh, cache=cache)
    frame = fitted_frame(model, frame)
    model.conclude()
    return frame


def _fitted(by: str, mesh: vtkDataObject, region: Region | None) -> Frame:
    frame = fitted_on(mesh, Fitted(by, region))
    if isinstance(frame, Fitted):
        raise FrameError("The mesh is empty, so there is nothing to fit. Give one with cells.")
    return frame


def fit_cylinder(mesh: vtkDataObject, region: Region | None = None) -> Cylindrical:
    """The frame about the axis of a body of revolution, or of a ``region`` such as one bore or nozzle.

    The mesh may be a solid, a shell or a 2D model, whole or a sector. Holes and nozzles do not pull the fit, and a
    shape with no such axis is refused. The frame's ``fit`` says how much of the skin is round it, and how closely.

    >>> frame = fit_cylinder(pv.Cylinder(direction=(0, 1, 0)))
    >>> frame.axis, round(frame.fit.share, 3)
    ((0.0, 1.0, 0.0), 1.0)
    """
    return cast(Cylindrical, _fitted("axis", mesh, region))


def fit_sphere(mesh: vtkDataObject, region: Region | None = None) -> Spherical:
    """The frame about the centre of a sphere, or of a ``region`` such as a vessel's head; see `fit_cylinder`.

    The pole is the model's axis if it has one, and else Z.

    >>> np.round(fit_sphere(pv.Sphere(center=(1, 2, 3))).origin, 5).tolist()
    [1.0, 2.0, 3.0]
    """
    return cast(Spherical, _fitted("centre", mesh, region))


def fit_centreline(mesh: vtkDataObject, region: Region | None = None) -> Centreline:
    """The frame about the middle of a tube or a rod, or of a ``region`` of one. A branched tube is refused.

    >>> bend = pv.CircularArc(pointa=(3, 0, 0), pointb=(0, 3, 0), center=(0, 0, 0)).tube(radius=1, capping=False)
    >>> np.linalg.norm(fit_centreline(bend).points, axis=1).round(2).max().item()
    3.0
    """
    return cast(Centreline, _fitted("centreline", mesh, region))
