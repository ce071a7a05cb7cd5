"""Local frames, harmonics and mesh moves for finite-element results. Angles are degrees.

Functions take a pyvista or VTK dataset, leave it unchanged, and return a new one of the same family.

The examples in the docstrings take as given: ``np``, ``pv``, ``ff`` and ``core`` (`femframes_core`); ``plate``, a
unit square of four quadrangles, with the displacement ``U`` = (1, 0, 0) and the stress ``S``, whose XX is 100;
and ``sample``, a MED file of that plate.
"""

import importlib as _importlib
import typing as _typing

from femframes_core import (
    Beam,
    ByRegion,
    Cartesian,
    Centreline,
    Cylindrical,
    Field,
    Following,
    Frame,
    FrameCache,
    FrameError,
    FrameWarning,
    FromArrays,
    FromFunction,
    Global,
    Harmonic,
    Intrinsic,
    Pipe,
    Region,
    Shell,
    Spherical,
    Term,
    Transform,
    Wall,
    __version__,
    polar,
)

from ._files import Step
from ._from_files import combine, envelope, extremes, recombine, revolve
from ._operations.conversion import change_frame, from_solver
from ._operations.elements import element_nodes, gauss_points
from ._operations.expansions import expand_cyclic, expand_mirror
from ._operations.harmonics import find_harmonics
from ._operations.inspection import (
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
from ._operations.moves import transform
from ._operations.sums import amplitude, at_phase, equivalents, phase
from ._operations.walls import around_axis, linearise, through_wall

linearize = linearise

if _typing.TYPE_CHECKING:
    from ._pyvista import list_steps, plot_frames, read, write

__all__ = [
    "Beam",
    "ByRegion",
    "Cartesian",
    "Centreline",
    "Cylindrical",
    "Field",
    "Following",
    "Frame",
    "FrameCache",
    "FrameError",
    "FrameWarning",
    "FromArrays",
    "FromFunction",
    "Global",
    "Harmonic",
    "Intrinsic",
    "Pipe",
    "Region",
    "Shell",
    "Spherical",
    "Step",
    "Term",
    "Transform",
    "Wall",
    "__version__",
    "amplitude",
    "around_axis",
    "at_phase",
    "beam_diagram",
    "change_frame",
    "check_orientation",
    "combine",
    "describe",
    "element_nodes",
    "envelope",
    "equivalents",
    "expand_cyclic",
    "expand_mirror",
    "extremes",
    "find_harmonics",
    "fit_centreline",
    "fit_cylinder",
    "fit_sphere",
    "frame_glyphs",
    "frame_of",
    "from_solver",
    "gauss_points",
    "groups",
    "linearise",
    "linearize",
    "list_steps",
    "local_frames",
    "orientation_counts",
    "phase",
    "plot_frames",
    "polar",
    "read",
    "recombine",
    "revolve",
    "through_wall",
    "transform",
    "write",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'femframes' has no attribute {name!r}")
    # ParaView has no pyvista, so what needs it is imported at first use.
    return getattr(_importlib.import_module("._pyvista", __name__), name)


def __dir__() -> list[str]:
    return __all__
