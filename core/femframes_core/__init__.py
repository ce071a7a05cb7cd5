"""Frames, field layouts, harmonics and mesh moves on plain numpy arrays. Angles are degrees."""

from ._cache import FrameCache
from ._cells import Cells, CellType
from ._combination import Term, amplitude, at_phase, combine, phase, polar
from ._errors import FrameError, FrameWarning
from ._field import Field
from ._frames.base import Frame
from ._frames.beam import Beam, Pipe
from ._frames.by_region import ByRegion
from ._frames.cartesian import Cartesian, Global
from ._frames.curvilinear import Cylindrical, Spherical
from ._frames.shell import Intrinsic, Shell
from ._frames.stored import FromArrays
from ._harmonics import Envelope, Harmonic, envelope, recombine
from ._plain import change_frame, transform_field
from ._region import Region
from ._revolution import Revolved, revolve
from ._transform import Transform
from ._version import __version__

__all__ = [
    "Beam",
    "ByRegion",
    "Cartesian",
    "CellType",
    "Cells",
    "Cylindrical",
    "Envelope",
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
    "Revolved",
    "Shell",
    "Spherical",
    "Term",
    "Transform",
    "__version__",
    "amplitude",
    "at_phase",
    "change_frame",
    "combine",
    "envelope",
    "phase",
    "polar",
    "recombine",
    "revolve",
    "transform_field",
]
