"""An axis, and the turn of one sector about it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arrays import IDENTITY, Array, across, norm, unit
from ..._faults import in_brackets

_A_DEGREE = 0.02  # in radians


class Axis(NamedTuple):
    origin: Array
    direction: Array

    @classmethod
    def of_chord(cls, start: Array, end: Array, direction: Array, sectors: int) -> Axis:
        """The one about which a sector's turn takes ``start`` to ``end``."""
        return cls((start + end) / 2 + np.cross(direction, end - start) / (2 * np.tan(np.pi / sectors)), direction)

    def rotation(self, angle: float) -> Array:
        """By Rodrigues' formula, in radians."""
        along = np.outer(self.direction, self.direction)
        return along + np.cos(angle) * (IDENTITY - along) + np.sin(angle) * np.cross(IDENTITY, self.direction)

    def turned(self, points: Array, sectors: int) -> Array:
        return (points - self.origin) @ self.rotation(2 * np.pi / sectors).T + self.origin

    def radial(self, point: Array) -> Array:
        return unit(across(point - self.origin, self.direction))

    def distance(self, point: Array) -> float:
        return float(norm(across(point - self.origin, self.direction)))

    def foot(self, point: Array) -> Array:
        """Its nearest point."""
        return point - across(point - self.origin, self.direction)

    def meridian(self, points: Array) -> Array:
        """The radius and the height of each, in two columns."""
        offsets = points.reshape(-1, 3) - self.origin
        return np.column_stack([norm(across(offsets, self.direction)), offsets @ self.direction])

    def meridian_box(self, points: Array) -> tuple[Array, Array]:
        places = self.meridian(points)
        return places.min(axis=0), places.max(axis=0)

    def is_like(self, other: Axis, point: Array) -> bool:
        """To about a degree, as seen from a point of the model."""
        is_parallel = norm(np.cross(self.direction, other.direction)) < _A_DEGREE
        return bool(is_parallel and other.distance(self.foot(point)) < _A_DEGREE * self.distance(point))

    def __str__(self) -> str:
        return f"the axis {in_brackets(self.direction)} through {in_brackets(self.origin)}"
