"""Which cells are neighbours: lines that share a node, faces an edge, solids a face."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arrays import Array, ranges
from .cells import Cells, CellType
from .faces import corner_counts, is_face
from .lines import end_nodes, is_line

_T = CellType
_SOLID_FACES: dict[tuple[int, ...], list[tuple[int, ...]]] = {
    (_T.TETRA, _T.TETRA10): [(0, 1, 2), (0, 1, 3), (1, 2, 3), (0, 2, 3)],
    (_T.VOXEL,): [(0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 4, 5), (2, 3, 6, 7), (0, 2, 4, 6), (1, 3, 5, 7)],
    (_T.HEXAHEDRON, _T.HEXAHEDRON20, _T.HEXAHEDRON24, _T.HEXAHEDRON27): [
        *((k, (k + 1) % 4, k + 4, (k + 1) % 4 + 4) for k in range(4)),
        *((0, 1, 2, 3), (4, 5, 6, 7)),
    ],
    (_T.WEDGE, _T.WEDGE12, _T.WEDGE15, _T.WEDGE18): [(0, 1, 2), (3, 4, 5), (0, 1, 3, 4), (1, 2, 4, 5), (0, 2, 3, 5)],
    (_T.PYRAMID, _T.PYRAMID13, _T.PYRAMID19): [(0, 1, 2, 3), (0, 1, 4), (1, 2, 4), (2, 3, 4), (0, 3, 4)],
}


class Pairs(NamedTuple):
    """Neighbours ``first[k]`` and ``second[k]``.

    ``clash``: they run through what they share the same way, so one is turned over. ``alone``: no third
    cell shares it.
    """

    first: Array
    second: Array
    clash: Array
    alone: Array


def _pairs(owners: Array, keys: list[Array], senses: Array) -> Pairs:
    """Pair up the sides whose keys are all equal."""
    order = np.argsort(keys[0], kind="stable") if len(keys) == 1 else np.lexsort(keys)
    owners, senses = owners[order], senses[order]
    same_as_next = np.logical_and.reduce([np.diff(key[order]) == 0 for key in keys])
    sides = np.append(0, np.cumsum(~same_as_next))[: len(owners)]
    firsts, gaps = [np.flatnonzero(same_as_next)], [1]
    while len(firsts[-1]):
        open_ones = firsts[-1][firsts[-1] + gaps[-1] < len(same_as_next)]
        firsts.append(open_ones[same_as_next[open_ones + gaps[-1]]])
        gaps.append(gaps[-1] + 1)
    first = np.concatenate(firsts)
    second = first + np.repeat(gaps, [len(found) for found in firsts])
    return Pairs(owners[first], owners[second], senses[first] == senses[second], np.bincount(sides)[sides[first]] == 2)


def line_pairs(cells: Cells) -> Pairs:
    ids = np.flatnonzero(is_line(cells, slice(0, len(cells))))
    return _pairs(np.repeat(ids, 2), [end_nodes(cells, ids).ravel()], np.tile([False, True], len(ids)))


def face_pairs(cells: Cells) -> Pairs:
    ids = np.flatnonzero(is_face(cells, slice(0, len(cells))))
    counts = corner_counts(cells, ids)
    ids, counts = ids[counts > 2], counts[counts > 2]
    places, starts = ranges(cells.offsets[ids], counts), np.cumsum(counts) - counts
    pixels = starts[cells.types[ids] == CellType.PIXEL]
    places[pixels + 2] += 1
    places[pixels + 3] -= 1
    tails = cells.connectivity[places].astype(np.int64)
    heads = np.roll(tails, -1)
    heads[starts + counts - 1] = tails[starts]
    keys = np.minimum(tails, heads) * (tails.max(initial=0) + 1) + np.maximum(tails, heads)
    proper = tails != heads
    return _pairs(np.repeat(ids, counts)[proper], [keys[proper]], (tails < heads)[proper])


def solid_pairs(cells: Cells) -> Pairs:
    owners, corners = [np.empty(0, dtype=int)], [np.empty((0, 3), dtype=np.int64)]
    for types, faces in _SOLID_FACES.items():
        ids = np.flatnonzero(np.isin(cells.types, types))
        table = cells.table(ids, max(map(max, faces)) + 1)
        for face in faces:
            owners.append(ids)
            corners.append(np.sort(table[:, face], axis=1)[:, :3])  # three corners tell a face
    lowest = np.concatenate(corners)
    keys = [lowest[:, 0] * (lowest.max(initial=0) + 1) + lowest[:, 1], lowest[:, 2]]
    return _pairs(np.concatenate(owners), keys, np.arange(len(lowest)))


def connected(count: int, first: Array, second: Array) -> Array:
    """For each of ``count`` items, the lowest item that the links join it to."""
    labels = np.arange(count)
    while len(first):
        labels[np.maximum(first, second)] = np.minimum(first, second)
        while not np.array_equal(roots := labels[labels], labels):
            labels = roots
        first, second = labels[first], labels[second]
        apart = first != second
        first, second = first[apart], second[apart]
    return labels
