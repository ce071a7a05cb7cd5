"""Finding the cells that point another way than their neighbours."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Array, angles_between, blocks, cross, rows
from .._mesh import (
    Mesh,
    Pairs,
    connected,
    corner_counts,
    face_pairs,
    faces_of,
    four_corners,
    is_face,
    is_line,
    line_pairs,
    solid_pairs,
    tangents_of,
)

# Where three or more cells meet, only those that continue each other within this angle are compared.
_STRAIGHT_ON = 15.0


class Border(NamedTuple):
    """What one process tells the others of the cells that it shares with them."""

    centres: Array
    labels: Array  # for each cell: its patch as it is, and turned over
    sizes: Array  # for each label, the number of own cells that agree with it


class Orientation:
    """Compares each cell with its neighbours.

    Cells that are linked form a patch, in which each cell points one of two ways. The fewer are turned over.
    """

    def __init__(self, mesh: Mesh) -> None:
        mesh.context.need_neighbours("The orientation check")
        self._mesh = mesh
        self._own = np.ones(mesh.cell_count, dtype=bool) if mesh.ghost_cells is None else ~mesh.ghost_cells
        kinds = (line_pairs(mesh.cells), face_pairs(mesh.cells))
        self._neighbours = [*kinds, solid_pairs(mesh.cells)]
        complaint = (
            "No two cells share a side, so none can be compared with a neighbour. Merge coincident points first."
        )
        joined = mesh.context.cell_count < 2 or any(len(pairs.first) for pairs in self._neighbours)
        mesh.context.findings.demand(complaint, joined, fatal=False)
        self.directions = _directions(mesh)
        first, second, clash, alone = map(np.concatenate, zip(*kinds))
        linked = alone.copy()
        crowded = np.flatnonzero(~alone)
        angles = angles_between(self.directions[:, first[crowded]], self.directions[:, second[crowded]])
        linked[crowded] = np.where(clash[crowded], 180 - angles, angles) < _STRAIGHT_ON
        linked &= self._own[first] | self._own[second]
        self._links = Pairs(first[linked], second[linked], clash[linked], alone[linked])
        # Item 2i is cell i as it is and item 2i + 1 is that cell turned over; linked items agree.
        left, right = 2 * self._links.first, 2 * self._links.second + self._links.clash
        self._labels = connected(2 * mesh.cell_count, np.append(left, left + 1), np.append(right, right ^ 1))
        self._sizes = np.bincount(self._labels[0::2][self._own], minlength=len(self._labels))

    def border(self) -> Border:
        first, second = self._links.first, self._links.second
        crossing = self._own[first] != self._own[second]
        cells = np.unique(np.append(first[crossing], second[crossing]))
        labels = self._labels.reshape(-1, 2)[cells]
        return Border(self._mesh.centres(cells), labels, self._sizes[labels])

    def turned_over(self, borders: Sequence[Border], own_border: int) -> Array:
        """A mask of the cells in the minority of their patch; in a tie, of those along the divide."""
        sizes = self._sizes.copy()
        sizes[borders[own_border].labels] = _merged_sizes(borders)[own_border]
        agreeing, opposed = sizes[self._labels].reshape(-1, 2).T
        on_divide = np.zeros(len(agreeing), dtype=bool)
        on_divide[self._links.first[self._links.clash]] = on_divide[self._links.second[self._links.clash]] = True
        return (agreeing < opposed) | ((agreeing == opposed) & on_divide)

    def largest_angles(self, vectors: Array) -> Array:
        """The widest angle between each cell's vector and a neighbour's. ``vectors`` has the shape (n, 3)."""
        largest = np.where(np.isnan(vectors[:, 0]), np.nan, 0.0)
        for first, second, _, _ in self._neighbours:
            for block in blocks(len(first)):
                angles = angles_between(rows(vectors, first[block]).T, rows(vectors, second[block]).T)
                wide = np.flatnonzero(angles > 0)
                np.maximum.at(largest, first[block][wide], angles[wide])
                np.maximum.at(largest, second[block][wide], angles[wide])
        return largest


def _merged_sizes(borders: Sequence[Border]) -> list[Array]:
    """The sizes of each border's labels once the patches of all processes are joined at their shared cells."""
    counts = [len(border.centres) for border in borders]
    keys = np.concatenate([border.labels.astype(np.int64) * len(borders) + rank for rank, border in enumerate(borders)])
    _, first_seen, items = np.unique(keys.ravel(), return_index=True, return_inverse=True)
    items = items.reshape(-1, 2)
    centres = np.concatenate([border.centres for border in borders])
    order = np.lexsort(centres.T)
    twins = np.flatnonzero((centres[order[1:]] == centres[order[:-1]]).all(axis=1))
    labels = connected(len(first_seen), items[order[twins]].ravel(), items[order[twins + 1]].ravel())
    sizes = np.concatenate([border.sizes for border in borders]).ravel()[first_seen]
    return np.split(np.bincount(labels, sizes)[labels[items]].astype(int), np.cumsum(counts)[:-1])


def _directions(mesh: Mesh) -> Array:
    """The normal of each face and the tangent of each line; NaN if degenerate, zero for other cells."""
    directions = np.zeros((3, mesh.cell_count))
    for block in blocks(mesh.cell_count):
        faces, lines = (np.flatnonzero(test(mesh.cells, block)) + block.start for test in (is_face, is_line))
        if len(faces):
            directions[:, faces] = faces_of(mesh, faces).normals
        if len(lines):
            directions[:, lines] = tangents_of(mesh, lines)[0]
    return directions


def warp_angles(mesh: Mesh) -> Array:
    """How far a quadrangle is folded along the worse of its diagonals; 0 for other cells."""
    angles = np.zeros(mesh.cell_count)
    for block in blocks(mesh.cell_count):
        quads = np.flatnonzero(corner_counts(mesh.cells, block) == 4) + block.start
        if not len(quads):
            continue
        nodes = four_corners(mesh.cells, quads, np.full(len(quads), 4))
        corners = [np.array(mesh.points.take(column, axis=0).T, dtype=float, order="C") for column in nodes]
        sides = [corners[(k + 1) % 4] - corners[k] for k in range(4)]
        normals = [cross(sides[k - 1], sides[k]) for k in range(4)]
        angles[quads] = np.maximum(angles_between(normals[0], normals[2]), angles_between(normals[1], normals[3]))
    return angles
