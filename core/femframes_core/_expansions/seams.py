"""Where the copies of a model meet."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple
from uuid import uuid4

import numpy as np

from .._arrays import Array
from .._frames import Transform, Whole
from .._mesh import Lookup, Mesh, tolerance_in

PointIds = Mapping[Mesh, Array]  # some points of each mesh on this process


class Contact(NamedTuple):
    """One move, a turn or a mirror, lays the place ``low[m]`` of a seam on its place ``high[m]``.

    A point of the axis or of the mirror's plane lies on itself. The ``joined`` pairs are to become one point: they lie
    in one block, and leave no doubt.
    """

    move: Transform
    low: Array
    high: Array
    joined: Array

    @property
    def pair_count(self) -> int:
        """Of the pairs of two different points."""
        return int(np.count_nonzero(self.low != self.high))

    @property
    def is_chained(self) -> bool:
        """Whether a point is the image of one and lies on another, so that the copies overlap."""
        apart = self.low != self.high
        return bool(np.isin(self.low[apart], self.high[apart]).any())

    def facing(self) -> tuple[Array, Array]:
        """The places at which values should meet."""
        apart = self.low != self.high
        chosen = self.joined if (self.joined & apart).any() else slice(None)
        return self.low[chosen], self.high[chosen]


class Seam:
    """The points of all blocks, on all processes, at which copies meet. Each has a place in one list of them.

    ``own`` has, for each mesh here, its points on the seam and their places.
    """

    def __init__(self, whole: Whole, starts: Mapping[Mesh, int], contacts: Sequence[Contact]) -> None:
        """``contacts`` number the points of all meshes in one run, in which each mesh has one of the ``starts``."""
        ids = np.unique(np.concatenate([side for contact in contacts for side in (contact.low, contact.high)]))
        self._whole, self.size = whole, len(ids)
        self.contacts = [
            contact._replace(low=np.searchsorted(ids, contact.low), high=np.searchsorted(ids, contact.high))
            for contact in contacts
        ]
        self.own: dict[Mesh, tuple[Array, Array]] = {}
        for mesh, start in starts.items():
            places = np.arange(*np.searchsorted(ids, [start, start + mesh.point_count]))
            self.own[mesh] = (ids[places] - start, places)

    @classmethod
    def of_mirrors(cls, whole: Whole, mirrors: Sequence[tuple[Transform, PointIds]]) -> Seam:
        """From each mirror, and the points that lie in its plane."""
        starts, contacts = _starts(whole), []
        for move, points in mirrors:
            ids = _in_one_run(whole, starts, points)
            contacts.append(Contact(move, ids, ids, np.ones(len(ids), dtype=bool)))
        return cls(whole, starts, contacts)

    @classmethod
    def of_turns(cls, whole: Whole, turns: Sequence[tuple[Transform, PointIds | None]]) -> Seam:
        """From each turn, and the points that go with it; None stands for all."""
        starts, everything = _starts(whole), _AllPoints.of(whole)
        tolerance = tolerance_in(whole.context.bounds)
        contacts = []
        for move, points in turns:
            ids = np.arange(len(everything.points)) if points is None else _in_one_run(whole, starts, points)
            contacts.append(_contact_of_turn(everything, ids, move, tolerance))
        return cls(whole, starts, contacts)

    def points_at(self, mesh: Mesh, places: Array) -> Array:
        """The mesh's point at each place, or −1."""
        ids, own = self.own[mesh]
        found = np.full(self.size, -1)
        found[own] = ids
        return found[places]

    def gathered(self, rows: Callable[[Mesh, Array], Mapping[Hashable, Array]]) -> dict[Hashable, Array]:
        """What ``rows`` gives for some points of each mesh, as one row for each place; NaN where it gives none."""
        shares = self._whole.exchange(lambda: [(places, rows(mesh, ids)) for mesh, (ids, places) in self.own.items()])
        found: dict[Hashable, Array] = {}
        for places, tables in (one for share in shares for one in share):
            for key, values in tables.items():
                if key not in found:
                    found[key] = np.full((self.size, *values.shape[1:]), np.nan, np.promote_types(values.dtype, float))
                found[key][places] = values
        return found

    def positions(self) -> Array:
        return self.gathered(lambda mesh, ids: {"positions": mesh.points[ids]}).get("positions", np.empty((0, 3)))


def _starts(whole: Whole) -> dict[Mesh, int]:
    """Where the points of each mesh here start in the run of those of all processes."""
    this_process = uuid4()
    counts = [mesh.point_count for mesh in whole.meshes]
    processes, totals = zip(*whole.exchange(lambda: (this_process, sum(counts))))
    first = sum(totals[: processes.index(this_process)])
    return dict(zip(whole.meshes, np.cumsum([first, *counts]).tolist()))


def _in_one_run(whole: Whole, starts: Mapping[Mesh, int], points: PointIds) -> Array:
    shares = whole.exchange(lambda: [starts[mesh] + ids for mesh, ids in points.items()])
    return np.concatenate([np.empty(0, dtype=np.int64), *(ids for share in shares for ids in share)])


class _AllPoints(NamedTuple):
    """Those of all processes, each with the number of its mesh and of its block. A block may have several meshes."""

    points: Array
    meshes: Array
    blocks: Array

    @classmethod
    def of(cls, whole: Whole) -> _AllPoints:
        shares = whole.exchange(lambda: [(mesh.position[:-1], mesh.points) for mesh in whole.meshes])
        entries = [entry for share in shares for entry in share]
        points = np.concatenate([np.empty((0, 3)), *(points for _, points in entries)])
        meshes = np.repeat(np.arange(len(entries)), [len(points) for _, points in entries])
        numbers = {block: number for number, (block, _) in enumerate(entries)}
        return cls(points, meshes, np.array([numbers[block] for block, _ in entries], dtype=int)[meshes])


def _contact_of_turn(everything: _AllPoints, ids: Array, move: Transform, tolerance: float) -> Contact:
    low, high = (ids[side].astype(np.int64) for side in _nearest_pairs(everything.points[ids], move, tolerance))
    on_axis = low[low == high]
    kept = ~np.isin(low, on_axis) & ~np.isin(high, on_axis)
    # Half a turn lays each cut face on the other, and one way round is enough.
    size = len(everything.points)
    kept &= (low < high) | ~np.isin(low * size + high, high * size + low)
    low, high = low[kept], high[kept]

    joined = everything.blocks[low] == everything.blocks[high]
    joined &= ~np.isin(low, high) & ~np.isin(high, low)
    # Nodes that coincide within a mesh, as across a crack, cannot be told apart.
    joined &= _is_single(low * size + everything.meshes[high]) & _is_single(high * size + everything.meshes[low])
    joined = np.append(joined, np.ones(len(on_axis), dtype=bool))
    return Contact(move, np.append(low, on_axis), np.append(high, on_axis), joined)


def _nearest_pairs(points: Array, move: Transform, tolerance: float) -> tuple[Array, Array]:
    """Each point, and that on which its image lies, if neither has a nearer one."""
    low, high, distances = Lookup(points, tolerance).pairs(move.apply(points))
    nearest = np.ones(len(low), dtype=bool)
    for ids in (low, high):
        least = np.full(len(points), np.inf)
        np.minimum.at(least, ids, distances)
        nearest &= distances <= least[ids] + 1e-7 * tolerance
    return low[nearest], high[nearest]


def _is_single(keys: Array) -> Array:
    _, places, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return counts[places] == 1
