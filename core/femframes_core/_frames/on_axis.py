"""The rule for samples on the axis of a cylindrical or spherical frame, where position gives no direction.

Such a sample takes its axes from a substitute offset: that of the mean of its cells' centres, or
failing that a fixed one. Offsets here are in the frame's own x, y, z, with z along the axis.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, blocks, nodal_means
from .._faults import Json, Message, Name, Remedy, as_direction, as_word
from .._mesh import Samples
from .base import F, changed

_SAME_DIRECTION = 1e-9
_RADIAL = Name("`on_axis`", "Radial On Axis (under the gear)", "--on-axis")
_FALLBACK = Name("on_axis='fallback'", "On Axis = fallback", "--on-axis fallback")
_NAN = Name("on_axis='nan'", "On Axis = nan", "--on-axis nan")
GIVE_RADIAL = Remedy.naming("Give one that points off it, as {}.", _RADIAL)
_NO_DIRECTION = "No radial direction exists at {which}, on the axis, and their cells give none"
_MESSAGES = {
    "fallback": Message(
        f"{_NO_DIRECTION}: a fixed perpendicular is used.",
        Remedy.naming("Give a direction as {} to choose it, or {} to blank them.", _RADIAL, _NAN),
    ),
    "nan": Message(f"{_NO_DIRECTION}: they get NaN."),
    "error": Message(
        f"{_NO_DIRECTION}.", Remedy.naming("Use {} to take a fixed perpendicular there, or {}.", _FALLBACK, _NAN)
    ),
}
_NEW_ON_AXIS = (
    "The mesh has changed since its frame was recorded, and the radial direction at {which} on the axis is no "
    "longer known: they get NaN. Change the frame after cutting the mesh instead."
)


class Pins(NamedTuple):
    """Offsets for points on the axis, by height, as version 1 of the record holds them.

    Where coincident points had different ones, the table is empty, and ``intact`` has the numbers of points and
    cells for which the rule itself still holds.
    """

    tolerance: float
    heights: Array
    offsets: Array
    intact: tuple[int, ...] = ()

    def look_up(self, heights: Array, tolerance: float) -> Array:
        """The offset at each height, or between two equal ones; zero where there is none."""
        found = np.zeros((len(heights), 3))
        if len(self.heights):
            below = np.searchsorted(self.heights, heights + tolerance, side="right") - 1
            above = np.searchsorted(self.heights, heights - tolerance)
            lower, upper = (
                self.offsets.take(below, axis=0, mode="clip"),
                self.offsets.take(above, axis=0, mode="clip"),
            )
            known = (below >= 0) & (above < len(self.heights)) & (np.abs(lower - upper).max(axis=1) <= _SAME_DIRECTION)
            found[known] = lower[known]
        return found

    @classmethod
    def from_json(cls, stored: Json) -> Pins:
        heights = np.array(stored["heights"], dtype=float)
        offsets = np.array(stored["offsets"], dtype=float).reshape(len(heights), 3)
        return cls(float(stored["tolerance"]), heights, offsets, tuple(stored["intact"]))


def as_on_axis(value: str | ArrayLike) -> str | Array:
    if isinstance(value, str) or np.ndim(value) == 0:
        return as_word(value, tuple(_MESSAGES), "on_axis rule")
    return as_direction(value, "radial direction on_axis")


class OnAxisRule:
    """Gives substitute offsets. ``local`` maps positions to the frame's own x, y, z; ``policy`` may be an offset."""

    def __init__(
        self, samples: Samples, local: Callable[[Array], Array], axis: Array, policy: str | Array, pins: Pins | None
    ) -> None:
        self._samples, self._local, self._policy = samples, local, policy
        mesh = samples.mesh
        is_intact = pins is not None and pins.intact == (mesh.point_count, mesh.context.cell_count)
        self._pins = pins if samples.support == "point" and not is_intact else None
        # Rounding the stored coordinates moves a point off the axis by about this much.
        rounding = mesh.precision * np.abs(mesh.context.bounds).max(axis=0) @ np.sqrt(np.abs(1 - axis**2))
        self.tolerance = max(1e-8 * mesh.context.size + 2 * rounding, pins.tolerance if pins else 0.0)

    def offsets(self, ids: Array, heights: Array, spherical: bool) -> Array:
        """Unit offsets for samples on the axis. Only a sphere's centre gets one that is not horizontal."""
        if not isinstance(self._policy, str):
            return np.tile(self._policy * (1, 1, 0) / np.hypot(*self._policy[:2]), (len(ids), 1))
        if self._pins is None:
            return self._from_cells(ids, heights, spherical, self._policy)
        offsets = self._pins.look_up(heights, self.tolerance)
        unknown = ~offsets.any(axis=1)
        if self._policy != "nan":
            self._samples.report(_NEW_ON_AXIS, ids[unknown])
        offsets[unknown] = np.nan
        return offsets

    def _from_cells(self, ids: Array, heights: Array, spherical: bool, policy: str) -> Array:
        samples = self._samples
        if samples.support == "point":
            points, means = self._mean_centres
            offsets = means[np.searchsorted(points, ids)]
        else:
            offsets = self._local(samples.mesh.centres(samples.owners(ids)))
        at_centre = spherical & (np.abs(heights) <= self.tolerance)
        offsets[~at_centre | (np.abs(offsets[:, 2]) <= self.tolerance), 2] = 0
        undecided = ~(np.hypot(offsets[:, 0], offsets[:, 1]) > self.tolerance)
        samples.report(_MESSAGES[policy], ids[undecided], fatal=policy == "error")
        offsets[undecided] = np.nan_to_num(offsets[undecided]) * (0, 0, 1)
        offsets[undecided & (offsets[:, 2] == 0), 0] = 1
        offsets /= np.linalg.norm(offsets, axis=1, keepdims=True)
        if policy != "fallback":
            offsets[undecided] = np.nan
        return offsets

    @cached_property
    def _mean_centres(self) -> tuple[Array, Array]:
        """The points on or next to the axis, and the mean of the centres of each one's cells."""
        mesh = self._samples.mesh
        near = np.empty(mesh.point_count, dtype=bool)
        for block in blocks(mesh.point_count):
            x, y, _ = self._local(mesh.positions(block)).T
            near[block] = x * x + y * y <= 4 * self.tolerance**2
        points = np.flatnonzero(near)
        mesh.context.need_neighbours("The radial direction at points on the axis")
        cells, nodes = mesh.cells_at(near)
        if self._samples.scope is not None:
            inside = self._samples.scope[cells]
            cells, nodes = cells[inside], nodes[inside]
        means = nodal_means(np.searchsorted(points, nodes), self._local(mesh.centres(cells)), len(points))
        return points, np.nan_to_num(means)


def pinned(frame: F, pins: Pins) -> F:
    return changed(frame, _pins=pins)
