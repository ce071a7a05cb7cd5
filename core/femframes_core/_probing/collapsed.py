"""Bricks and quadrangles with repeated nodes, as the wedges, pyramids, tetrahedra and triangles that they are.

Ansys, Abaqus and LS-DYNA write such cells. Their own map is singular at the repeated nodes, where rays would be lost.
"""

from __future__ import annotations

from functools import cache
from itertools import permutations

import numpy as np

from .._arrays import Array, groups_of, ranges
from .._mesh import Cells, CellType, ReferenceCell, cell_of_type

_T = CellType
_LINEAR = (_T.TRIANGLE, _T.TETRA, _T.PYRAMID, _T.WEDGE)
_QUADRATIC = (_T.TRIANGLE6, _T.TETRA10, _T.PYRAMID13, _T.WEDGE15)


def uncollapsed(cells: Cells) -> tuple[Cells, Array | slice]:
    """With the place in the old connectivity of each node in the new one."""
    types, sizes, changes = cells.types.copy(), cells.sizes.copy(), []
    faces_and_solids = np.flatnonzero(cells.dimensions >= 2)
    for reference, of_kind in cells.kinds(faces_and_solids):
        if reference is None or not reference.terms:
            continue
        ids = faces_and_solids[of_kind]
        corners = np.ascontiguousarray(cells.table(ids, reference.corner_count).T)
        collapsed_edges = np.zeros(len(ids), dtype=np.int64)  # a bit for each
        for bit, (first, second) in enumerate(reference.edges):
            collapsed_edges[corners[first] == corners[second]] |= 1 << bit
        collapsed = np.flatnonzero(collapsed_edges)
        for _, places in groups_of(collapsed_edges[collapsed]):
            example, alike = corners[:, collapsed[places[0]]].tolist(), ids[collapsed[places]]
            if plain := _plain_cell(reference, tuple(map(example.index, example))):
                types[alike], sizes[alike] = plain[0], len(plain[1])
                changes.append((alike, np.array(plain[1])))
    if not changes:
        return cells, slice(None)

    offsets, uses = np.append(0, np.cumsum(sizes)), ranges(cells.offsets[:-1], sizes)
    for alike, nodes in changes:
        uses[offsets[alike, None] + np.arange(len(nodes))] = cells.offsets[alike, None] + nodes
    return Cells(types, offsets, cells.connectivity[uses]), uses


@cache
def _plain_cell(cell: ReferenceCell, firsts: tuple[int, ...]) -> tuple[int, list[int]] | None:
    """Its type and its nodes, if there is one. ``firsts`` has, for each corner, the first corner at its place."""
    sides = {frozenset(firsts[corner] for corner in side) for side in cell.sides}
    sides = {side for side in sides if len(side) >= cell.dimension}
    amid = {frozenset((firsts[a], firsts[b])): cell.node_amid(a, b) for a, b in cell.edges}
    for cell_type in _LINEAR if cell.is_linear else _QUADRATIC:
        plain = cell_of_type(cell_type)
        assert plain is not None
        if (plain.dimension, plain.corner_count) != (cell.dimension, len(set(firsts))):
            continue
        for corners in permutations(sorted(set(firsts))):
            if {frozenset(corners[corner] for corner in side) for side in plain.sides} == sides:
                middles = {plain.node_amid(a, b): amid[frozenset((corners[a], corners[b]))] for a, b in plain.edges}
                return cell_type, [*corners, *(middles[node] for node in range(plain.corner_count, plain.size))]
    return None
