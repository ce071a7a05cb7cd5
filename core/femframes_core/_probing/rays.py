"""Following straight rays from cell to cell, many at a time.

In each cell a ray is followed in reference coordinates, by Newton's method, to the side at which it leaves. So it
keeps to curved cells, and ends on the true boundary.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._mesh import ReferenceCell
from .adjacency import FREE
from .body import Places
from .boundary import BodyBoundary
from .mapping import coordinates_of, damped, in_reference, largest, linearised_map, positions_at

# All lengths here are in reference coordinates.
# A ray leaves a cell only once it is this far outside. So one that runs along a side or an edge, as most do in a
# regular mesh, is not sent to and fro by rounding.
_SLACK = 1e-3
# A ray that crosses the side within this distance is set back on to it. One that grazes it is not.
_SET_BACK = 0.05
# Newton's method ends after a step this short, which leaves an error of about its square.
_LAST_STEP = 3e-3
# No step is needed from this near the ray.
_ON_THE_RAY = 1e-5
# After these steps each move is limited to half the last limit, which ends any swinging about a curved side.
_FREE_STEPS, _MOST_STEPS, _FIRST_LIMIT = 3, 16, 2.5
# A ray through a node passes some of the cells around it without advancing, but never so many.
_MOST_HALTS = 60


class Stop(IntEnum):
    """Why a ray ended."""

    BOUNDARY = 0
    LIMIT = 1
    LOST = 2  # in a cell whose map is singular or folded


class Rays(NamedTuple):
    """Origins and unit directions of shape (3, n), and the place of each origin."""

    origins: Array
    directions: Array
    places: Places

    def only(self, chosen: Array) -> Rays:
        return Rays(self.origins[:, chosen], self.directions[:, chosen], self.places.only(chosen))

    def at(self, distances: Array | float) -> Array:
        return self.origins + self.directions * distances


class Ends(NamedTuple):
    """How far each ray came, its last place, the side of that cell if it ended on one, and why it ended."""

    distances: Array
    places: Places
    sides: Array
    stops: Array


class Crossing(NamedTuple):
    """Some rays, each on its way through one cell: from the distance ``near`` to ``far``."""

    rays: Array
    reference: ReferenceCell
    cells: Array
    near: Array
    far: Array
    way_in: Array  # reference coordinates, as are the next two
    halfway: Array
    way_out: Array

    def coordinates(self, fraction: float) -> Array:
        """At a fraction of the way, on the parabola through the three that are known."""
        bulge = self.halfway - (self.way_in + self.way_out) / 2
        return self.way_in + fraction * (self.way_out - self.way_in) + 4 * fraction * (1 - fraction) * bulge


class Tracer:
    """Follows rays through the body of a boundary."""

    def __init__(self, boundary: BodyBoundary) -> None:
        self.boundary, self.body = boundary, boundary.body

    def follow(self, rays: Rays, limits: Array | float, visit: Callable[[Crossing], None] | None = None) -> Ends:
        """Each ray goes on to the boundary, or as far as its limit. ``visit`` hears of every cell that is crossed."""
        count = len(rays.places.cells)
        limits = np.broadcast_to(np.asarray(limits, dtype=float), count)
        places = Places(rays.places.cells.copy(), rays.places.coordinates.copy())
        ends = Ends(np.zeros(count), places, np.full(count, -1), np.full(count, Stop.LOST))
        halts, going = np.zeros(count, dtype=int), np.arange(count)
        while len(going):
            before = ends.distances[going]
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                for reference, batch in self.body.batches(places.cells[going]):
                    self._cross(reference, rays, going[batch], limits, ends, visit)
            halts[going] = np.where(ends.distances[going] > before * (1 + 1e-9), 0, halts[going] + 1)
            going = self._pass_on(rays, going[halts[going] < _MOST_HALTS], limits, ends)
        return ends

    def _cross(
        self,
        reference: ReferenceCell,
        rays: Rays,
        ids: Array,
        limits: Array,
        ends: Ends,
        visit: Callable[[Crossing], None] | None,
    ) -> None:
        """Move some rays to the far side of their cells."""
        cells, near = ends.places.cells[ids], ends.distances[ids]
        nodes = self.body.node_positions(reference, cells)
        nodes -= rays.origins.take(ids, axis=1)
        directions = rays.directions.take(ids, axis=1)
        passage = _Passage(reference, nodes, directions, ends.places.coordinates.take(ids, axis=1), near, limits[ids])
        ends.distances[ids], ends.sides[ids] = passage.far, passage.sides
        ends.places.coordinates[:, ids] = passage.way_out
        if visit is not None:
            visit(
                Crossing(ids, reference, cells, near, passage.far, passage.way_in, passage.halfway(), passage.way_out)
            )

    def _pass_on(self, rays: Rays, ids: Array, limits: Array, ends: Ends) -> Array:
        """Put some rays in their next cells, or end them. Returns those that go on."""
        ids = ids[np.isfinite(ends.distances[ids])]
        is_there = ends.distances[ids] >= limits[ids]
        ends.stops[ids[is_there]] = Stop.LIMIT
        ids = ids[~is_there]
        staying, ids = ids[ends.sides[ids] < 0], ids[ends.sides[ids] >= 0]

        beyond = self.boundary.adjacency.neighbours[ends.sides[ids], ends.places.cells[ids]]
        entering, leaving = ids[beyond >= 0], ids[beyond == FREE]
        self._enter(entering, beyond[beyond >= 0], ends)
        bridging = leaving[:0]
        if self.boundary.has_unmatched_contact and len(leaving):
            positions = rays.only(leaving).at(ends.distances[leaving])
            other = self.boundary.behind(positions, ends.places.only(leaving), ends.sides[leaving])
            touches = other.cells >= 0
            bridging, leaving = leaving[touches], leaving[~touches]
            ends.places.cells[bridging], ends.places.coordinates[:, bridging] = other.only(touches)
        ends.stops[leaving] = Stop.BOUNDARY
        return np.concatenate([entering, staying, bridging])

    def _enter(self, ids: Array, next_cells: Array, ends: Ends) -> None:
        """A place on a side is the same blend of the side's corners in both its cells."""
        body, adjacency = self.body, self.boundary.adjacency
        for old, batch in body.batches(ends.places.cells[ids]):
            for new, part in body.batches(next_cells[batch]):
                rays, cells = ids[batch[part]], next_cells[batch[part]]
                old_corners = body.nodes(ends.places.cells[rays], np.arange(old.corner_count))
                new_corners = body.nodes(cells, np.arange(new.corner_count))
                if adjacency.has_twins:
                    old_corners, new_corners = adjacency.merged[old_corners], adjacency.merged[new_corners]
                old_weights = old.of_corners.shape_functions(ends.places.coordinates.take(rays, axis=1))
                weights = np.einsum("jkn,kn->jn", new_corners[:, None] == old_corners, old_weights)
                weights /= weights.sum(axis=0)
                ends.places.coordinates[:, rays] = new.nodes[: new.corner_count, : new.dimension].T @ weights
        ends.places.cells[ids] = next_cells


class _Passage:
    """The way of some rays through their cells, whose ``nodes`` are measured from the rays' origins.

    ``sides`` is −1 for a ray that is still inside, and ``far`` is NaN for one that is lost.
    """

    def __init__(
        self, cell: ReferenceCell, nodes: Array, directions: Array, start: Array, near: Array, limits: Array
    ) -> None:
        self._cell, self._nodes, self._directions, self._near, self._limits = cell, nodes, directions, near, limits
        self.way_in, self.way_out, self.far = start.copy(), start, near.copy()
        self.sides = np.full(len(near), -1)
        self._is_straight = np.zeros(len(near), dtype=bool)
        unfinished: Array | slice = slice(None)
        for step in range(_MOST_STEPS):
            goes_on = self._step(unfinished, step)
            if not goes_on.any():
                return
            unfinished = unfinished if goes_on.all() else np.arange(len(near))[unfinished][goes_on]
        self.far[unfinished] = np.nan

    def halfway(self) -> Array:
        middle = (self.way_in + self.way_out) / 2
        bent = np.flatnonzero(~self._is_straight & (self.far > self._near))
        if len(bent):
            targets = self._directions[:, bent] * (self._near + self.far)[bent] / 2
            middle[:, bent] = coordinates_of(self._cell, self._nodes[:, :, bent], targets, middle[:, bent])
        return middle

    def _step(self, rays: Array | slice, step: int) -> Array:
        """Return to the ray, and move along its tangent to the first side. Returns which rays need another step."""
        cell, directions, distances = self._cell, self._directions[:, rays], self.far[rays]
        coordinates, positions, inverse = linearised_map(cell, self._nodes[:, :, rays], self.way_out[:, rays])
        corrections = damped(in_reference(inverse, directions * distances - positions))
        coordinates += corrections
        if step == 0:
            self.way_in = coordinates.copy()

        velocities = in_reference(inverse, directions)
        speeds, descents = largest(velocities), -(cell.side_planes[0] @ velocities)
        to_sides = np.where(descents > 0, (cell.heights(coordinates) + _SLACK) / descents, np.inf)
        sides = to_sides.argmin(axis=0)
        to_side, descent = (np.take_along_axis(table, sides[None], axis=0)[0] for table in (to_sides, descents))
        set_back = np.where(_SLACK * speeds < _SET_BACK * descent, _SLACK / descent, 0)

        farthest = _FIRST_LIMIT / 2 ** max(step - _FREE_STEPS, 0) / speeds
        moves = np.clip(to_side - set_back, -farthest, farthest)
        reached = np.clip(distances + moves, self._near[rays], self._limits[rays])
        moves = reached - distances
        self.way_out[:, rays], self.far[rays] = coordinates + velocities * moves, reached
        self.sides[rays] = np.where((to_side - set_back - moves) * descent < _SLACK, sides, -1)

        change = largest(corrections) + np.abs(moves) * speeds
        if step == 0:  # most cells are straight along the ray, which the position alone shows
            misses = directions * reached - positions_at(cell, self._nodes, self.way_out)
            is_on_the_ray = largest(in_reference(inverse, misses)) < _ON_THE_RAY
            change[is_on_the_ray & (np.abs(moves) < farthest)] = 0
        if step <= 1:
            self._is_straight[rays] = change < _SLACK
        return change > _LAST_STEP
