"""Local frames, harmonics and mesh moves for finite-element results. Angles are degrees.

Functions take a pyvista or VTK dataset, leave it unchanged, and return a new one of the same family.
"""

import importlib as _importlib
import typing as _typing

from femframes_core import (
    Beam,
    ByRegion,
    Cartesian,
    Cylindrical,
    Field,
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
    __version__,
    polar,
)
from femframes_core._harmonics import as_harmonics as _as_harmonics
from femframes_core._harmonics import as_terms as _as_terms

from ._files import Step
from ._operations.conversion import change_frame
from ._operations.elements import element_nodes, gauss_points
from ._operations.inspection import (
    check_orientation,
    describe,
    frame_glyphs,
    frame_of,
    groups,
    local_frames,
    orientation_counts,
)
from ._operations.moves import transform
from ._operations.sums import amplitude, at_phase, phase
from ._operations.sums import combine as _combine
from ._operations.sums import envelope as _envelope
from ._operations.sums import recombine as _recombine
from ._operations.sums import revolve as _revolve
from ._series import from_files as _from_files

if _typing.TYPE_CHECKING:
    from ._pyvista import list_steps, plot_frames, read, write

combine = _from_files(_combine, _as_terms)
recombine = _from_files(_recombine, _as_harmonics)
envelope = _from_files(_envelope, _as_harmonics)
revolve = _from_files(_revolve, _as_harmonics)

__all__ = [
    "Beam",
    "ByRegion",
    "Cartesian",
    "Cylindrical",
    "Field",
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
    "__version__",
    "amplitude",
    "at_phase",
    "change_frame",
    "check_orientation",
    "combine",
    "describe",
    "element_nodes",
    "envelope",
    "frame_glyphs",
    "frame_of",
    "gauss_points",
    "groups",
    "list_steps",
    "local_frames",
    "orientation_counts",
    "phase",
    "plot_frames",
    "polar",
    "read",
    "recombine",
    "revolve",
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
