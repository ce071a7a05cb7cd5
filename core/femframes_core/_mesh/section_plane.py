"""The plane of the global axes in which the section of an axisymmetric model lies."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import IDENTITY, Array, cos_sin
from .._faults import TRANSFORM, FrameError, Name, Remedy, as_direction, as_word

_AXIS = Name("`axis`", "Section Axis", "--axis")


class SectionPlane(NamedTuple):
    """Which global axis r, z and θ each run along at θ = 0. A point within ``tolerance`` of the axis is on it."""

    radial: int = 0
    axial: int = 1
    normal: int = 2
    tolerance: float = 0.0

    @property
    def labels(self) -> str:
        """The letters of X, Y and Z."""
        return "".join("RZT"[self[:3].index(axis)] for axis in range(3))

    @property
    def is_left_handed(self) -> bool:
        """Whether θ is a left-handed turn about the axis."""
        return (self.axial - self.radial) % 3 == 1

    def turns(self, angles: Array) -> list[Array]:
        """For each angle, in degrees, the matrix that takes the section and its vectors there."""
        matrices, plane = [], [self.radial, self.normal]
        for cos, sin in zip(*cos_sin(angles)):
            matrix = IDENTITY.copy()
            matrix[np.ix_(plane, plane)] = [[cos, -sin], [sin, cos]]
            matrices.append(matrix)
        return matrices


def section_of(bounds: Array, precision: float, axis: str | ArrayLike | None = None) -> SectionPlane:
    """Refuses a model that is no section. By default, one in the XY plane lies about Y, and any other about Z."""
    tolerance = max(1e-8, 2 * precision) * float(np.linalg.norm(bounds[1] - bounds[0]))
    axial = None if axis is None else _as_axis(axis)
    normals = [normal for normal in (2, 1, 0) if normal != axial]
    normal = min(normals, key=lambda normal: max(np.abs(bounds[:, normal]).max(), tolerance))
    if np.abs(bounds[:, normal]).max() > tolerance:
        raise FrameError(
            f"The section is not in the {'XYZ'.replace('XYZ'[normal], '')} plane: its {'xyz'[normal]} runs from "
            f"{bounds[0, normal]:g} to {bounds[1, normal]:g}. Move it to a plane that holds the axis and one more "
            "global axis."
        )
    axial = (1 if normal == 2 else 2) if axial is None else axial
    radial = 3 - axial - normal
    if bounds[0, radial] < -tolerance:
        letter = "xyz"[radial]
        side = "crosses the axis" if bounds[1, radial] > tolerance else "lies on the wrong side of the axis"
        raise FrameError(
            f"The section {side}: its {letter}, which is the radius, goes down to {bounds[0, radial]:g}.",
            Remedy.naming(
                f"Keep the side {letter} >= 0, with {'XYZ'[axial]} as the axis, or give another {{}}.", _AXIS
            ),
        )
    return SectionPlane(radial, axial, normal, tolerance)


def _as_axis(axis: str | ArrayLike) -> int:
    if isinstance(axis, str):
        return "xyz".index(as_word(axis, ("x", "y", "z"), "axis"))
    direction = as_direction(axis, "axis")
    if direction.max() < 1:
        raise FrameError(
            f"The axis of the section is {axis!r}.",
            Remedy.naming("Give 'x', 'y' or 'z'; {} can move it there.", TRANSFORM),
        )
    return int(direction.argmax())
