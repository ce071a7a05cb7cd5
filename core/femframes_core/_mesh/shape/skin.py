"""The skin of a whole model, the same however the model is split into blocks or among processes.

A side of a cell is known by the positions of its corners, and is skin if no other cell has it. Of a large model, only
the sides at a share of the points need be found; those points too are chosen by their positions.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, blocks, inner, norm, position_keys, sorted_keys
from ..._faults import FrameError
from ..context import Exchange, bounds_of
from ..mesh import Mesh
from .sides import SOLIDS_WITH_FACES, edges_of, pieces
from .triangles import BAND_HEIGHT, Triangles, mean

# For a mesh: a mask of the cells in a region, and one of its points if it was given by points.
Select = Callable[[Mesh], "tuple[Array, Array | None]"]

_TURNED_OVER = [0, 3, 2, 1, 7, 6, 5, 4]
_CORNER_COUNTS = {10: 4, 20: 8, 12: 6, 15: 6, 13: 5}  # of quadratic solids, by their number of nodes
_CELLS_AT_ONCE = 8192  # so that the keys of their corners stay in the processor's cache
_FILTER_BITS = 23  # a table of 8 MB lets few keys through by chance

_LEAST_BULGE = 2e-4  # of a chord: more than rounding moves a middle node off it
_NEEDLE = 1e-7  # of its longest side squared: an area that single precision cannot tell from none
_SPECK = 1e-5  # of the usual side: the corners of a smaller triangle differ by rounding alone


class _Sides(NamedTuple):
    keys: Array
    nodes: Array  # of shape (n, 8, 3): four corners, and the middle of the edge that follows each; or (n, 4, 3)
    inside: Array  # of the region

    @classmethod
    def joined(cls, parts: Sequence[_Sides]) -> _Sides:
        parts = [part for part in parts if len(part.keys)]
        if len(parts) == 1:
            return parts[0]
        width = max((part.nodes.shape[1] for part in parts), default=4)
        if width == 8:
            parts = [part._replace(nodes=_with_middles(part.nodes)) for part in parts]
        nothing = (np.empty(0, dtype=np.uint64), np.empty((0, width, 3)), np.empty(0, dtype=bool))
        return cls(*map(np.concatenate, zip(nothing, *parts)))

    def at(self, places: Array) -> _Sides:
        return _Sides(*(array.take(places, axis=0) for array in self))

    def only(self, chosen: Array) -> _Sides:
        return self if chosen.all() else self.at(np.flatnonzero(chosen))


def _middles_of_chords(nodes: Array) -> Array:
    return (nodes[:, :4] + np.roll(nodes[:, :4], -1, axis=1)) / 2


def _with_middles(nodes: Array) -> Array:
    return nodes if nodes.shape[1] == 8 else np.concatenate([nodes, _middles_of_chords(nodes)], axis=1)


def _is_unlike_its_neighbours(rising: Array) -> Array:
    differs = np.concatenate([[True], rising[1:] != rising[:-1], [True]])
    return (differs[1:] & differs[:-1])[: len(rising)]


def _single(keys: Array) -> Array:
    """The places of the keys that come once, in the order of the keys."""
    rising, order = sorted_keys(keys)
    return order[_is_unlike_its_neighbours(rising)]


def _few_single(keys: Array) -> Array:
    """As `_single`, but faster where most keys come twice.

    Sorting the keys is several times faster than sorting their places. A Bloom filter then finds the places again.
    """
    rising, shift = np.sort(keys), np.uint64(64 - _FILTER_BITS)
    may_be_single = np.zeros(1 << _FILTER_BITS, dtype=bool)
    may_be_single[(rising[_is_unlike_its_neighbours(rising)] >> shift).view(np.int64)] = True
    passed = [
        block.start + np.flatnonzero(may_be_single.take((keys[block] >> shift).view(np.int64)))
        for block in blocks(len(keys), 1 << 16)
    ]
    places = np.concatenate([np.arange(0), *passed])
    return places[_single(keys[places])]


def _side_keys(corner_keys: Array, sides: Array) -> Array:
    """From a row for each corner of some cells, a row for each side."""
    keys = np.zeros((len(sides), corner_keys.shape[1]), dtype=np.uint64)
    for key, side in zip(keys, sides):
        for corner, previous in zip(side[:4], side[[3, 0, 1, 2]]):
            # A corner that is repeated counts once, so that a collapsed brick matches a wedge.
            is_new = corner_keys[corner] != corner_keys[previous]
            key += corner_keys[corner] if is_new.all() else corner_keys[corner] * is_new
    return keys


class _Part:
    """One block on this process."""

    def __init__(self, mesh: Mesh, select: Select | None) -> None:
        self.mesh, self.keys = mesh, position_keys(mesh.points)
        self.own = np.ones(mesh.cell_count, dtype=bool) if mesh.ghost_cells is None else ~mesh.ghost_cells
        self.cells, self.points = (self.own, None) if select is None else select(mesh)
        self.bounds = mesh.context.bounds
        self.touching = self.cells & self.own
        if select is not None:
            used = mesh.points_of_cells(self.touching) if self.points is None else self.points
            self.bounds = bounds_of(mesh.points[used]) if used.any() else np.empty((0, 3))
            if self.points is not None:
                self.touching = self.own & self._cells_at(used)

    def _cells_at(self, points: Array) -> Array:
        cells, found = self.mesh.cells, np.zeros(self.mesh.cell_count, dtype=bool)
        for block in blocks(len(cells.connectivity), 1 << 16):
            places = np.flatnonzero(points.take(cells.connectivity[block])) + block.start
            found[np.searchsorted(cells.offsets, places.astype(cells.offsets.dtype), side="right") - 1] = True
        return found

    def counts(self) -> Array:
        """Of the region's vertices, lines, faces and solids."""
        dimensions = self.mesh.cells.dimensions
        return np.array([np.count_nonzero(self.touching & (dimensions == k)) for k in range(4)])

    def choose(self, share: float, box: Array | None) -> None:
        self.chosen = self.keys <= np.uint64(min(int(share * 2**64), 2**64 - 1))
        if box is not None:
            ids = np.flatnonzero(self.chosen)
            self.chosen[ids] = ((self.mesh.points[ids] >= box[0]) & (self.mesh.points[ids] <= box[1])).all(axis=1)
        self.near = self.own if self.chosen.all() else self.own & self._cells_at(self.chosen)

    def sides(self, dimension: int, bounding: bool, alone: bool, others: Array) -> tuple[_Sides, Array]:
        """The cells of a dimension, or the sides ``bounding`` them; also, which of the keys ``others`` are sides.

        With ``alone``, the cells around the region are left out.
        """
        cells = self.mesh.cells
        ids = np.flatnonzero(self.near & (cells.dimensions == dimension) & (self.cells if alone else True))
        if dimension == 3 and not np.isin(cells.types[ids], SOLIDS_WITH_FACES).all():
            raise FrameError("The skin of polyhedra is not known. Split them into tetrahedra, or extract the surface.")
        kinds = [
            (owners, nodes, edges_of(places) if bounding and dimension == 2 else places)
            for owners, nodes, places in pieces(cells, ids, dimension)
        ]
        tables = [self._keys_of(nodes, sides) for _, nodes, sides in kinds]
        keys = tables[0].ravel() if len(tables) == 1 else np.concatenate([others[:0], *map(np.ravel, tables)])
        kept = np.sort(_few_single(keys)) if bounding else np.arange(len(keys))
        found, start = [], 0
        for owners, nodes, sides in kinds:
            for side in sides:
                own = kept[slice(*np.searchsorted(kept, (start, start + len(owners))))]
                if not self.chosen.all():
                    own = own[self.chosen[nodes[own - start][:, side[:4]]].any(axis=1)]
                rows = own - start
                found.append(self._placed(keys[own], owners[rows], nodes.take(rows, axis=0), side, dimension == 3))
                start += len(owners)
        return _Sides.joined(found), np.isin(others, keys) if len(others) else np.zeros(0, dtype=bool)

    def _keys_of(self, nodes: Array, sides: Array) -> Array:
        keys, corner_count = np.empty((len(sides), len(nodes)), dtype=np.uint64), sides[:, :4].max() + 1
        for block in blocks(len(nodes), _CELLS_AT_ONCE):
            keys[:, block] = _side_keys(self.keys.take(nodes[block, :corner_count].T), sides)
        return keys

    def _placed(self, keys: Array, owners: Array, nodes: Array, places: Array, outwards: bool) -> _Sides:
        places = places[:4] if (places[4:] < 0).all() else places
        at = self.mesh.points.take(nodes[:, places], axis=0).astype(float, copy=False)
        for k in np.flatnonzero(places < 0):
            at[:, k] = (at[:, k - 4] + at[:, (k - 3) % 4]) / 2
        if outwards:
            # Measured between nodes of the same kinds, or a thin curved cell would have its centre outside.
            corners = at[:, :4] if places[2] != places[3] else at[:, :3]
            count = _CORNER_COUNTS.get(nodes.shape[1], nodes.shape[1])
            cell_centres = self.mesh.points.take(nodes[:, :count].T, axis=0).mean(axis=0, dtype=float)
            away = np.einsum("nci->ni", corners) / corners.shape[1] - cell_centres
            inward = inner(np.cross(at[:, 2] - at[:, 0], at[:, 3] - at[:, 1]), away) < 0
            at[inward] = at[inward][:, _TURNED_OVER[: len(places)]]
        inside = self.cells[owners] if self.points is None else self.points[nodes[:, places[:4]]].all(axis=1)
        return _Sides(keys, at, np.asarray(inside))


class Skin:
    """The skin of some meshes, or the part of it in a region.

    With ``most``, a model with more cells than that gives a sample of its skin.
    """

    def __init__(
        self,
        meshes: Sequence[Mesh],
        exchange: Exchange,
        select: Select | None = None,
        most: float = np.inf,
    ) -> None:
        self._exchange, self._has_region = exchange, select is not None
        self._parts: list[_Part] = []

        def survey() -> list[tuple[Array, Array]]:
            self._parts = [_Part(mesh, select) for mesh in meshes]
            return [(part.counts(), part.bounds) for part in self._parts]

        found = [entry for entries in exchange(survey) for entry in entries]
        self.counts = sum((counts for counts, _ in found), np.zeros(4, dtype=int))
        # Every face is skin, and only a few in a hundred solids have any.
        self.share = min(1.0, most / max(self.counts[3] + 8 * self.counts[2], 1))
        box = bounds_of(np.concatenate([np.empty((0, 3)), *(bounds for _, bounds in found)]))
        for part in self._parts:
            part.choose(self.share, box if self._has_region else None)

    def faces(self) -> Triangles:
        """The faces that bound solids, and the face cells that are no side of a solid."""
        return _triangles(*self._faces)

    def is_torn(self) -> bool:
        """Whether linear solids have corners amid the edges of curved ones, as after a clip: the faces between them
        do not match, and so pass for skin."""
        if self._faces[0].shape[1] == 4:
            return False
        nodes = self._faces[0][self._faces[1]]
        is_curved = (nodes[:, 4:] != _middles_of_chords(nodes)).any(axis=2)
        middles = position_keys(nodes[:, 4:][is_curved])
        return bool(np.isin(middles, position_keys(nodes[~is_curved.any(axis=1), :4].reshape(-1, 3))).any())

    @cached_property
    def _faces(self) -> tuple[Array, Array]:
        return self._sides(3)

    def edges(self) -> Array:
        """The free edges of face cells, or else the line cells, as segments of shape (n, 2, 3)."""
        nodes, _ = self._sides(2)
        if not _is_curved(nodes):
            return nodes[:, :2]
        return np.concatenate([nodes[:, [0, 4]], nodes[:, [4, 1]]])

    def _gathered(self, dimension: int, bounding: bool, alone: bool, others: Array) -> tuple[_Sides, Array]:
        shares = self._exchange(lambda: [part.sides(dimension, bounding, alone, others) for part in self._parts])
        found = [entry for share in shares for entry in share]
        return _Sides.joined([sides for sides, _ in found]), np.any([met for _, met in found], axis=0)

    def _sides(self, dimension: int) -> tuple[Array, Array]:
        loose = bounding = _Sides.joined([])
        if self.counts[dimension - 1]:
            loose, _ = self._gathered(dimension - 1, False, False, loose.keys)
            loose = loose.only(loose.inside)
            loose = loose.at(np.unique(loose.keys, return_index=True)[1])
        # A region that does not reach the skin, such as a fibre, has its own boundary instead.
        for alone in (False, True)[: bool(self.counts[dimension]) * (1 + self._has_region)]:
            bounding, met = self._gathered(dimension, True, alone, loose.keys)
            bounding = bounding.at(_single(bounding.keys))
            bounding, loose = bounding.only(bounding.inside), loose.only(~met)
            if len(bounding.keys):
                break
        nodes = _Sides.joined([bounding, loose]).nodes
        return nodes, np.arange(len(nodes)) < len(bounding.keys)


def _is_curved(nodes: Array) -> bool:
    """Whether the middle nodes tell more than the corners. Some meshers leave them on the chords."""
    if nodes.shape[1] == 4:
        return False
    following = np.roll(nodes[:, :4], -1, axis=1)
    chords = following - nodes[:, :4]
    bulges = norm(np.cross(nodes[:, 4:] - following, chords))
    return bool(bulges.sum() > _LEAST_BULGE * inner(chords, chords).sum())


def _triangles(nodes: Array, solid: Array) -> Triangles:
    cuts = [(np.arange(len(nodes)), [(0, 1, 2), (0, 2, 3)])]
    if _is_curved(nodes):
        nodes = np.concatenate([nodes, (nodes[:, 4:] / 2 - nodes[:, :4] / 4).sum(axis=1, keepdims=True)], axis=1)
        repeats = (nodes[:, :4] == np.roll(nodes[:, :4], -1, axis=1)).all(axis=2)
        quarters = [(k, k + 4, 8) for k in range(4)] + [(k + 4, (k + 1) % 4, 8) for k in range(4)]
        cuts = [(np.flatnonzero(~repeats.any(axis=1)), quarters)]
        for k in range(4):  # a triangle, whose edge k has no length
            a, b, c = ((k + step) % 4 for step in (1, 2, 3))
            pattern = [(a, a + 4, c + 4), (b, b + 4, a + 4), (c, c + 4, b + 4), (a + 4, b + 4, c + 4)]
            cuts.append((np.flatnonzero(repeats[:, k]), pattern))
    places = [(rows[:, None, None] * nodes.shape[1] + np.array(pattern)).reshape(-1, 3) for rows, pattern in cuts]
    found = Triangles(
        nodes.reshape(-1, 3).take(np.concatenate(places), axis=0),
        np.concatenate([np.repeat(solid[rows], len(pattern)) for rows, pattern in cuts]),
    )
    # A clip that grazes nodes leaves needles and specks, whose normals are noise.
    sizes = found.longest_sides
    is_sound = (found.areas > _NEEDLE * sizes**2) & (sizes > _SPECK * mean(sizes, found.areas))
    return found if is_sound.all() else found[is_sound]


def ribbons(segments: Array) -> tuple[Triangles, Array]:
    """An outline as a skin: a narrow upright band along segments in parallel planes; and the normal of those."""
    chords = segments[:, 1] - segments[:, 0]
    lengths = norm(chords)
    segments, chords = segments[lengths > 0], chords[lengths > 0]
    normal = np.linalg.eigh(chords.T @ chords)[1][:, 0]
    rise = normal * (BAND_HEIGHT * np.median(lengths) if len(lengths) else 0)
    band = np.concatenate([segments - rise, segments[:, ::-1] + rise], axis=1)
    return Triangles(band[:, [(0, 1, 2), (0, 2, 3)]].reshape(-1, 3, 3), np.zeros(2 * len(band), dtype=bool)), normal
