"""Which frame a field's components are in, or why that is not known."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

from .._frames import Frame


class Cause(Enum):
    """Why a frame is unknown, as words that follow a field's name. Records store the names, so never rename one."""

    SOLVERS_AXES = "is given by {}"  # such as "Abaqus in each shell's own axes"
    ON_LINES = "is given in each line's own axes (on a pipe: along, round and through its wall)"
    LEFT_ITS_CELLS = (
        "is in the axes of the cells that it came from (so change its frame before showing its Gauss points)"
    )
    NAMED_LOCAL = "is in a local frame, as the name {} says"
    RECORD_DROPPED = "stands beside the axes {}, whose record another tool has dropped, so it is local"
    COPIED = "may be a copy of the {}, in its frame"
    MESH_MOVED = "was in {} before the mesh was moved without it"
    AXES_GONE = "was in {}, whose axes are gone"
    BY_COMPONENT = "was taken component by component in {}"  # as extremes and amplitudes are
    TWO_FRAMES = "is a two-point tensor, with its rows in {} and its columns in the axes of the undeformed shape"
    OTHER = "{}"


class Loss(NamedTuple):
    """Why a field's frame is unknown. Two fields with equal losses are in the same unknown axes."""

    cause: Cause
    subject: str = ""  # the frame, array or solver that the cause speaks of

    def __str__(self) -> str:
        return self.cause.value.format(self.subject)


class Placement(NamedTuple):
    """``frame`` is None where nothing says which it is. ``lost`` says why it, or else the global one, does not hold."""

    frame: Frame | None = None
    lost: Loss | None = None
    among_resultants: bool = False  # the block has shell resultants too, so its stresses are probably a shell's
