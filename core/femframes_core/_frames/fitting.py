"""Frames that are found from the model's shape."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

from numpy.typing import ArrayLike

from .._faults import FrameError
from .._mesh import (
    ArrayMesh,
    Axis,
    BentTube,
    Bodies,
    Boundary,
    Cells,
    Samples,
    axis_of,
    axis_of_sector,
    centre_of,
    centreline_of,
    tolerance_in,
)
from .base import Frame, changed
from .centreline import POINTS, Centreline, centreline_through
from .curvilinear import CONVENTION, ON_AXIS, Cylindrical, Spherical
from .forms import Setting, declare_form
from .region import Region
from .shell import ALONG, SHELL_OPTIONS, along_axis
from .turn import Axes
from .whole import Whole


class Fitted(Frame):
    """Stands for the frame that will be fitted to a model: by its "axis", "centre" or "centreline".

    In a `ByRegion`, one with no region of its own is fitted to the region that it is for.
    """

    def __init__(self, by: str, region: Region | None = None, **options: Any) -> None:
        if not isinstance(region, (Region, type(None))):
            raise FrameError(f"The region is {region!r}. Give one such as Region(array='part', values=[1]).")
        self._by, self._region, self._options = by, None if region == Region() else region, options or None

    def _fitted_to(self, whole: Whole) -> Frame:
        whole = whole._replace(region=self._region or whole.region)
        return whole.once(self, lambda: self._found(whole))

    def _found(self, whole: Whole) -> Frame:
        options = self._options or {}
        if self._by == "centre":
            origin, axis, fit = centre_of(whole.skin, whole._replace(region=None).skin)
            return changed(Spherical(origin, axis, **options), fit=fit)
        if self._by == "centreline":
            points, found = centreline_of(whole.skin)
            return changed(Centreline(points, **options), fit=found)
        try:
            origin, axis, fit = axis_of(whole.skin)
        except FrameError as no_axis:
            if self._by == "axis":
                return Cylindrical(*_axis_of_cut_faces(whole, no_axis), **options)
            try:
                return changed(self, _by="centreline")._found(whole)
            except FrameError as no_centreline:
                raise no_centreline if isinstance(no_axis, BentTube) else no_axis from None
        return changed(Cylindrical(origin, axis, **options), fit=fit)

    def _bind(self, samples: Samples) -> Axes:
        return self._fitted_to(Whole.of(samples.mesh))._bind(samples)

    def __repr__(self) -> str:
        return f"the fitted {self._by}" + (f" of {self._region!r}" if self._region else "")


def _axis_of_cut_faces(whole: Whole, no_axis: FrameError) -> Axis:
    """That of a sector, as `expand_cyclic` finds it. An elbow has one too, but it is not the axis of the pipe."""
    if isinstance(no_axis, BentTube):
        raise no_axis
    boundary = Boundary.of(whole.skin(), tolerance_in(whole.context.bounds))
    if (axis := axis_of_sector(boundary, lambda: Bodies(whole.meshes, whole.exchange))) is None:
        raise no_axis
    return axis


def _fitted(by: str, points: ArrayLike, cells: Cells, region: Region | None) -> Frame:
    if not isinstance(cells, Cells):
        raise FrameError(f"The cells are {cells!r}. Give Cells, such as Cells.of_type(CellType.TETRA, nodes).")
    mesh = ArrayMesh(points, cells)
    frame = Fitted(by, region)._fitted_to(Whole.of(mesh))
    mesh.context.findings.report()
    return frame


def fit_cylinder(points: ArrayLike, cells: Cells, region: Region | None = None) -> Cylindrical:
    """The frame about the axis of a body of revolution, or of a ``region`` of a model. Its ``fit`` says how well.

    >>> tube = pv.Cylinder(direction=(0, 1, 0), capping=False)
    >>> fit_cylinder(tube.points, core.Cells.of_type(9, tube.regular_faces)).axis
    (0.0, 1.0, 0.0)
    """
    return cast(Cylindrical, _fitted("axis", points, cells, region))


def fit_sphere(points: ArrayLike, cells: Cells, region: Region | None = None) -> Spherical:
    """The frame about the centre of a sphere, or of a spherical ``region`` of a model.

    >>> ball = pv.Sphere(center=(1, 2, 3))
    >>> np.round(fit_sphere(ball.points, core.Cells.of_type(5, ball.regular_faces)).origin, 5).tolist()
    [1.0, 2.0, 3.0]
    """
    return cast(Spherical, _fitted("centre", points, cells, region))


def fit_centreline(points: ArrayLike, cells: Cells, region: Region | None = None) -> Centreline:
    """The frame about the middle of a tube or a rod that has no branches.

    >>> tube = pv.Cylinder(height=5, capping=False)
    >>> fit_centreline(tube.points, core.Cells.of_type(9, tube.regular_faces)).points[[0, -1], 0].round(3).tolist()
    [-2.5, 2.5]
    """
    return cast(Centreline, _fitted("centreline", points, cells, region))


def _maker(by: str) -> Callable[..., Frame]:
    return lambda fit=None, **options: Fitted(by, fit, **options)


def _shell_along(along: str, fit: Region | None = None, **others: Any) -> Frame:
    return along_axis(along, Fitted("axis or centreline", fit), **others)


REGION = Setting(
    "fit",
    "FitRegion",
    "all",
    "Find the frame from the shape of the model: of all of it, or of a region such as group=BORE, "
    "array=part values=1 or block=name.",
    names="region",
)
declare_form("cylindrical", _maker("axis"), REGION, CONVENTION, *ON_AXIS, title="Cylindrical")
declare_form("spherical", _maker("centre"), REGION, *ON_AXIS, title="Spherical")
declare_form("shell", _shell_along, ALONG, REGION, *SHELL_OPTIONS, title="Shell along cylinder")
declare_form("centreline", centreline_through, POINTS, *ON_AXIS, title="Centreline through points", place=18)
declare_form("centreline", _maker("centreline"), REGION, *ON_AXIS, title="Centreline", place=16)
