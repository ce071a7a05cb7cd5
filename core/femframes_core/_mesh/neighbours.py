"""Which cells are neighbours: lines that share a node, faces an edge, solids a face."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arrays import Array, blocks, ranges
from .cells import Cells, CellType
from .faces import corner_counts, is_face
from .lines import end_nodes, is_line
from .reference import cell_of_type

COLLAPSED = -1  # the key of a side that has shrunk to a line or a point
_NETWORKS = {2: [(0, 1)], 3: [(0, 1), (0, 2), (1, 2)], 4: [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)]}


class Pairs(NamedTuple):
    """Neighbours ``first[k]`` and ``second[k]``.

    ``clash``: they run through what they share the same way, so one is turned over. ``alone``: no third
    cell shares it.
    """

    first: Array
    second: Array
    clash: Array
    alone: Array


def _pairs(owners: Array, keys: Array, senses: Array | None = None) -> Pairs:
    """Pair up the sides whose keys are equal. Without ``senses``, none clash."""
    order = np.argsort(keys, kind="stable")
    same_as_next = np.zeros(len(keys) + 1, dtype=bool)
    for block in blocks(len(keys) - 1):
        same_as_next[block] = keys[order[block]] == keys[order[block.start + 1 : block.stop + 1]]
    firsts = [np.flatnonzero(same_as_next)]
    while len(firsts[-1]):  # those whose equals lie two places on, then three
        firsts.append(firsts[-1][same_as_next[firsts[-1] + len(firsts)]])
    alone = np.zeros(sum(map(len, firsts)), dtype=bool)
    alone[: len(firsts[0])] = ~(same_as_next[firsts[0] - 1] | same_as_next[firsts[0] + 1])
    first, second = (np.concatenate([order[step * gap :][one] for gap, one in enumerate(firsts, 1)]) for step in (0, 1))
    clash = np.zeros_like(alone) if senses is None else senses[first] == senses[second]
    return Pairs(owners[first], owners[second], clash, alone)


def line_pairs(cells: Cells) -> Pairs:
    ids = np.flatnonzero(is_line(cells, slice(0, len(cells))))
    return _pairs(np.repeat(ids, 2), end_nodes(cells, ids).ravel(), np.tile([False, True], len(ids)))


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
    return _pairs(np.repeat(ids, counts)[proper], keys[proper], (tails < heads)[proper])


def solid_pairs(cells: Cells) -> Pairs:
    kinds = []
    for cell_type in np.flatnonzero(np.bincount(cells.types)).tolist():
        if (cell := cell_of_type(cell_type)) is not None and cell.dimension == 3:
            kinds.append((np.flatnonzero(cells.types == cell_type), cell.sides))
    keys = np.empty(sum(len(ids) * len(faces) for ids, faces in kinds), dtype=np.int64)
    owners, start = np.empty(len(keys), dtype=np.min_scalar_type(-len(cells))), 0
    point_count = int(cells.connectivity.max(initial=0)) + 1
    for ids, faces in kinds:
        for block in blocks(len(ids)):
            nodes = cells.table(ids[block], max(map(max, faces)) + 1).T.astype(np.int64, order="C")
            for face in faces:
                place = slice(start, start := start + nodes.shape[1])
                keys[place], owners[place] = side_keys([nodes[corner] for corner in face], point_count), ids[block]
    proper = keys != COLLAPSED
    return _pairs(owners, keys) if proper.all() else _pairs(owners[proper], keys[proper])


def side_keys(corners: list[Array], point_count: int) -> Array:
    """A number that tells each side by its corners, in any order, or `COLLAPSED`. The corners are 64-bit columns.

    Three corners tell a face. Beyond 2.6 million points their number wraps around, and serves as a hash. A corner that
    is repeated counts once, so that a collapsed brick matches a wedge.
    """
    rising, base = _sorted(corners), point_count | 1
    if len(rising) == 2:
        return np.where(rising[0] == rising[1], COLLAPSED, rising[0] * base + rising[1])
    low, middle, high = rising[:3]
    if len(rising) > 3 and (repeats := (low == middle) | (middle == high)).any():
        middle, high = np.where(low == middle, high, middle), np.where(repeats, rising[3], high)
    return np.where((low == middle) | (middle == high), COLLAPSED, (low * base + middle) * base + high)


def _sorted(columns: list[Array]) -> list[Array]:
    """By a sorting network, which is faster than sorting such short rows."""
    if len(columns) not in _NETWORKS:
        return list(np.sort(columns, axis=0))
    for i, j in _NETWORKS[len(columns)]:
        columns[i], columns[j] = np.minimum(columns[i], columns[j]), np.maximum(columns[i], columns[j])
    return columns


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
