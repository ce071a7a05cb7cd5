"""``mesh.frames``: femframes' functions as methods of every pyvista dataset."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import wraps
from typing import TYPE_CHECKING, TypeVar

import pyvista as pv

from femframes_core import Frame

from .._files import FileName
from .._operations.conversion import change_frame, from_solver
from .._operations.elements import element_nodes, gauss_points
from .._operations.expansions import expand_cyclic, expand_mirror
from .._operations.harmonics import envelope, find_harmonics, recombine, revolve
from .._operations.inspection import (
    beam_diagram,
    check_orientation,
    describe,
    fit_centreline,
    fit_cylinder,
    fit_sphere,
    frame_glyphs,
    frame_of,
    groups,
    local_frames,
    orientation_counts,
)
from .._operations.moves import transform
from .._operations.sums import amplitude, at_phase, combine, equivalents, extremes, phase
from .._operations.walls import around_axis, linearise, through_wall
from .plotting import plot_frames
from .writing import write

if TYPE_CHECKING:
    from typing import Concatenate, ParamSpec

    P = ParamSpec("P")
R = TypeVar("R")


def _method(function: Callable[Concatenate[pv.DataObject, P], R]) -> Callable[Concatenate[Frames, P], R]:
    return wraps(function)(lambda self, *args, **kwargs: function(self._mesh, *args, **kwargs))


@pv.register_dataset_accessor("frames", pv.DataObject)
class Frames:
    """``mesh.frames.change_frame(frame)`` is ``femframes.change_frame(mesh, frame)``, and so on."""

    def __init__(self, mesh: pv.DataObject) -> None:
        self._mesh = mesh

    amplitude = _method(amplitude)
    around_axis = _method(around_axis)
    at_phase = _method(at_phase)
    beam_diagram = _method(beam_diagram)
    change_frame = _method(change_frame)
    check_orientation = _method(check_orientation)
    combine = _method(combine)
    describe = _method(describe)
    element_nodes = _method(element_nodes)
    envelope = _method(envelope)
    equivalents = _method(equivalents)
    expand_cyclic = _method(expand_cyclic)
    expand_mirror = _method(expand_mirror)
    extremes = _method(extremes)
    find_harmonics = _method(find_harmonics)
    fit_centreline = _method(fit_centreline)
    fit_cylinder = _method(fit_cylinder)
    fit_sphere = _method(fit_sphere)
    frame_glyphs = _method(frame_glyphs)
    frame_of = _method(frame_of)
    from_solver = _method(from_solver)
    gauss_points = _method(gauss_points)
    groups = _method(groups)
    linearise = linearize = _method(linearise)
    local_frames = _method(local_frames)
    orientation_counts = _method(orientation_counts)
    phase = _method(phase)
    plot_frames = _method(plot_frames)
    recombine = _method(recombine)
    revolve = _method(revolve)
    through_wall = _method(through_wall)
    transform = _method(transform)

    def write(self, path: FileName, *, times: Sequence[float] | None = None, frame: Frame | None = None) -> None:
        """See `femframes.write`."""
        write(path, self._mesh, times=times, frame=frame)
