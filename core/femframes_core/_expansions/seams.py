"""Where copies of a piece meet, and the one value that a field has there."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple
from uuid import uuid4

import numpy as np

from .._arrays import IDENTITY, Array
from .._fields import Layout
from .._frames import Transform, Turn, Whole, is_reflection, mirror_signs
from .._mesh import Mesh
from .._turning import FieldTurner, moved_layout, turn_fields
from .lookup import Lookup, tolerance_in

_NONE = np.empty(0, dtype=np.int64)


class Seam:
    """The points of all blocks, on all processes, at which copies meet. Each has a place in one list of them.

    The place ``low[m]`` of each copy lies on the place ``high[m]`` of the copy before. All copies have the places
    ``shared`` in common. ``own`` has, for each mesh here, some of its points and their places.
    """

    def __init__(self, whole: Whole, own: dict[Mesh, tuple[Array, Array]], size: int) -> None:
        self._whole, self.own, self._size = whole, own, size
        self.low = self.high = self.shared = _NONE
        self.joined = np.empty(0, dtype=bool)  # the pairs that lie in one block, and leave no doubt
        self.overlaps = False

    @classmethod
    def of_shared(cls, whole: Whole, points: Mapping[Mesh, Array]) -> Seam:
        starts, size = _starts(whole, {mesh: len(ids) for mesh, ids in points.items()})
        seam = cls(whole, {mesh: (ids, starts[mesh] + np.arange(len(ids))) for mesh, ids in points.items()}, size)
        seam.shared = np.arange(size)
        return seam

    @classmethod
    def of_turn(cls, whole: Whole, move: Transform) -> Seam:
        starts, _ = _starts(whole, {mesh: mesh.point_count for mesh in whole.meshes})
        shares = whole.exchange(lambda: [(mesh.position[:-1], mesh.points) for mesh in whole.meshes])
        pieces = [piece for share in shares for piece in share]
        points = np.concatenate([np.empty((0, 3)), *(points for _, points in pieces)])
        piece_of = np.repeat(np.arange(len(pieces)), [len(points) for _, points in pieces])
        numbers = {block: number for number, (block, _) in enumerate(pieces)}
        block_of = np.array([numbers[block] for block, _ in pieces], dtype=int)[piece_of]
        low, high = _nearest_pairs(points, move, tolerance_in(whole.context.bounds))
        shared = low[low == high]
        apart = ~np.isin(low, shared) & ~np.isin(high, shared)
        # Half a turn lays each cut face on the other, and one way round is enough.
        apart &= (low < high) | ~np.isin(low * len(points) + high, high * len(points) + low)
        low, high = low[apart], high[apart]
        ids = np.unique(np.concatenate([low, high, shared]))
        own = {}
        for mesh, start in starts.items():
            places = np.arange(*np.searchsorted(ids, [start, start + mesh.point_count]))
            own[mesh] = (ids[places] - start, places)
        seam = cls(whole, own, len(ids))
        seam.low, seam.high, seam.shared = (np.searchsorted(ids, one) for one in (low, high, shared))
        chained = np.isin(low, high) | np.isin(high, low)
        # Nodes that coincide within a piece, as across a crack, cannot be told apart.
        single = _is_single(low * len(pieces) + piece_of[high]) & _is_single(high * len(pieces) + piece_of[low])
        seam.joined, seam.overlaps = single & ~chained & (block_of[low] == block_of[high]), bool(chained.any())
        return seam

    def points_at(self, mesh: Mesh, places: Array) -> Array:
        """The mesh's point at each place, or −1."""
        ids, own = self.own[mesh]
        found = np.full(self._size, -1)
        found[own] = ids
        return found[places]

    def gathered(self, rows: Callable[[Mesh, Array], Mapping[Hashable, Array]]) -> dict[Hashable, Array]:
        """What ``rows`` gives for some points of each mesh, as one row for each place; NaN where it gives none."""
        shares = self._whole.exchange(lambda: [(places, rows(mesh, ids)) for mesh, (ids, places) in self.own.items()])
        found: dict[Hashable, Array] = {}
        for places, tables in (one for share in shares for one in share):
            for key, values in tables.items():
                if key not in found:
                    found[key] = np.full((self._size, *values.shape[1:]), np.nan, np.promote_types(values.dtype, float))
                found[key][places] = values
        return found

    def positions(self) -> Array:
        return self.gathered(lambda mesh, ids: {"": mesh.points[ids]})[""]

    @property
    def facing(self) -> tuple[Array, Array]:
        """The places at which values should meet."""
        chosen = self.joined if self.joined.any() else slice(None)
        return np.append(self.low[chosen], self.shared), np.append(self.high[chosen], self.shared)


def _starts(whole: Whole, counts: Mapping[Mesh, int]) -> tuple[dict[Mesh, int], int]:
    """Where each mesh's items start in a list of those of all processes, and its length."""
    own = uuid4()
    processes, totals = zip(*whole.exchange(lambda: (own, sum(counts.values()))))
    return dict(zip(counts, np.cumsum([sum(totals[: processes.index(own)]), *counts.values()]).tolist())), sum(totals)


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


class Carriage:
    """How the columns of a field go with each copy. ``labels`` are those of a local frame, which goes along too."""

    def __init__(self, layout: Layout, moves: Sequence[Transform], labels: str = "", reverses: bool = False) -> None:
        """``reverses``: it is the y of stored axes, which stay right-handed."""
        self.old, self.new = layout, layout
        self.rotations = [move.matrix[:3, :3] for move in moves]
        self._mirrored = [is_reflection(rotation) for rotation in self.rotations]
        self._signs = [mirror_signs(labels) if mirrored else IDENTITY for mirrored in self._mirrored]
        self._matrices = self._signs if labels else self.rotations
        if reverses:
            self._matrices = [-one if mirrored else one for one, mirrored in zip(self._matrices, self._mirrored)]
        if not labels and len(moves) > 1:
            self.new = moved_layout(layout, self.rotations[1])

    def image(self, copy: int, values: Array, out: Array | None = None) -> Array:
        turner = FieldTurner(values, self.old, self.new, self._mirrored[copy])
        turner.result = turner.result if out is None else out
        with np.errstate(invalid="ignore"):
            turner.fill(slice(0, len(values)), Turn(self._matrices[copy]))
        return turner.result

    def axes(self, copy: int, axes: Array) -> Array:
        """Those of the local frame, of shape (n, 3, 3), in a copy."""
        return (axes.reshape(-1, 9) @ np.kron(self._signs[copy], self.rotations[copy]).T).reshape(-1, 3, 3)

    def fill_axes(self, copy: int, axes: Array, out: Array) -> None:
        out[:] = self.axes(copy, axes).reshape(-1, 9)


class SeamRows(NamedTuple):
    """A field at each place of a seam, with its axes if they are local."""

    values: Array
    axes: Array | None = None

    def seen(self, carriage: Carriage, copy: int, places: Array, from_copy: int, from_places: Array) -> Array:
        """The values at ``places`` in one copy, along the axes at ``from_places`` in another. NaN if they have none."""
        values = carriage.image(copy, self.values[places])
        if self.axes is None:
            return values
        to, start = carriage.axes(from_copy, self.axes[from_places]), carriage.axes(copy, self.axes[places])
        turns, layout = np.einsum("nik,njk->ijn", to, start), carriage.new
        turner = FieldTurner(values, layout, layout)
        turn_fields([turner], lambda index: Turn(middle=turns[:, :, index]), len(values))
        for normal in {
            2 if part.in_shell else part.normal for part in layout.parts if part.in_shell or not part.is_whole
        }:
            turner.result[turns[normal or 0, normal or 0] < 1 - 1e-8] = np.nan
        return turner.result


def close_seam(
    seam: Seam, mesh: Mesh, numbers: Array, rows: SeamRows, carriage: Carriage, factors: Array, adds: bool, out: Array
) -> None:
    """Give the points on the seam the mean of their copies' values; the sum, for what ``adds``, as nodal forces do.

    ``numbers[k]`` are the rows of ``out`` for the mesh's points in copy k, which has the real part of ``factors[k]``
    times the values.
    """
    count = len(numbers)

    def close(copy: int, places: Array, others: Sequence[tuple[int, Array]]) -> None:
        points = seam.points_at(mesh, places)
        here = points >= 0
        if here.any():
            sides = [(copy, places), *others]
            values = np.array(
                [(factors[k] * rows.seen(carriage, k, one[here], copy, places[here])).real for k, one in sides]
            )
            known = ~np.isnan(values)
            counts = known.sum(axis=0)
            totals = np.where(known, values, 0).sum(axis=0) / np.where(counts, 1 if adds else counts, np.nan)
            out[numbers[copy, points[here]]] = totals

    close(0, seam.shared, [(copy, seam.shared) for copy in range(1, count)])
    low, high = seam.low[seam.joined], seam.high[seam.joined]
    # A pair in one mesh is one point, which the earlier copy gives. Those in two meshes stay two.
    apart = (seam.points_at(mesh, low) < 0) | (seam.points_at(mesh, high) < 0)
    for copy in range(count if len(low) else 0):
        for places, others, step, gives in ((high, low, 1, copy < count - 1), (low, high, -1, copy == 0)):
            close(copy, places[apart | gives], [((copy + step) % count, others[apart | gives])])
