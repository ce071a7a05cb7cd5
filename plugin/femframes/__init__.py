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
from femframes_core._combination import as_terms as _as_terms
from femframes_core._harmonics import as_harmonics as _as_harmonics

from ._data.steps import Step
from ._operations import combine as _combine
from ._operations import harmonics as _harmonics
from ._operations import revolve as _revolve
from ._operations.change_frame import change_frame
from ._operations.combine import amplitude, at_phase, phase
from ._operations.describe import describe, frame_of, groups
from ._operations.element_nodes import element_nodes
from ._operations.gauss_points import gauss_points
from ._operations.glyphs import frame_glyphs
from ._operations.local_frames import check_orientation, local_frames, orientation_counts
from ._operations.transform import transform
from ._series import from_files as _from_files

if _typing.TYPE_CHECKING:
    from ._pyvista.plotting import plot_frames
    from ._pyvista.reading import list_steps, read
    from ._pyvista.writing import write

combine = _from_files(_combine.combine, _as_terms)
recombine = _from_files(_harmonics.recombine, _as_harmonics)
envelope = _from_files(_harmonics.envelope, _as_harmonics)
revolve = _from_files(_revolve.revolve, _as_harmonics)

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

# ParaView has no pyvista, so what needs it is imported at first use.
_WITH_PYVISTA = {"plot_frames": "plotting", "read": "reading", "list_steps": "reading", "write": "writing"}


def __getattr__(name: str) -> _typing.Any:
    if name not in _WITH_PYVISTA:
        raise AttributeError(f"module 'femframes' has no attribute {name!r}")
    return getattr(_importlib.import_module(f"._pyvista.{_WITH_PYVISTA[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
