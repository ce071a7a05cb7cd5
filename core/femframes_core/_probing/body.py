"""The solids of a model, or its faces, sorted by their reference cells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arrays import Array, blocks
from .._faults import FrameError
from .._mesh import Cells, ReferenceCell

# So many cells, with their temporary arrays, stay in the processor's cache, and BLAS starts no threads for them.
_NODES_AT_ONCE = 3 << 13


class Places(NamedTuple):
    """Places inside cells: the cell of each, or −1, and its reference coordinates, of shape (dimension, n)."""

    cells: Array
    coordinates: Array

    @classmethod
    def joined(cls, parts: Sequence[Places]) -> Places:
        return cls(np.concatenate([part.cells for part in parts]), np.hstack([part.coordinates for part in parts]))

    def only(self, chosen: Array) -> Places:
        return Places(self.cells[chosen], self.coordinates[:, chosen])


def joined_cells(parts: Sequence[Cells], point_counts: Sequence[int]) -> Cells:
    """The cells of several blocks, whose points are put end to end."""
    if len(parts) == 1:
        return parts[0]
    first_points = np.cumsum([0, *point_counts], dtype=np.int64)
    return Cells(
        np.concatenate([part.types for part in parts]),
        np.concatenate([[0], *(part.sizes for part in parts)]).cumsum(),
        np.concatenate([part.connectivity.astype(np.int64) + first for part, first in zip(parts, first_points)]),
    )


class Body:
    """The cells ``ids`` of a mesh, which all have one dimension. They keep their numbers.

    ``rounding`` is the length below which a distance between the points may be rounding alone.
    """

    def __init__(self, points: Array, cells: Cells, ids: Array, rounding: float = 0.0) -> None:
        self.points, self.cells, self.ids, self.rounding = points, cells, ids, rounding
        self.dimension = int(cells.dimensions[ids[0]])
        self.references: list[ReferenceCell] = []
        self.kind_of = np.full(len(cells), -1, dtype=np.int16)  # a cell's place in `references`
        for reference, places in cells.kinds(ids):
            if reference is None or not reference.terms:
                first = ids[places[0]]
                raise FrameError(
                    f"Some cells, of VTK type {cells.types[first]} with {cells.sizes[first]} nodes, have no known "
                    "shape functions. Split them into tetrahedra or triangles first."
                )
            self.kind_of[ids[places]] = len(self.references)
            self.references.append(reference)

    @cached_property
    def normal(self) -> Array:
        """That of the plane which fits the nodes best."""
        nodes = self.points[self.cells.nodes(self.ids)[0]].astype(float)
        nodes -= nodes.mean(axis=0)
        normal = np.linalg.eigh(nodes.T @ nodes)[1][:, 0]
        return normal * np.sign(normal[np.abs(normal).argmax()])

    def batches(self, cells: Array) -> Iterator[tuple[ReferenceCell, Array]]:
        """Some cells, a few thousand of one kind at a time: their reference cell, and their places in ``cells``."""
        kinds = self.kind_of[cells]
        for kind, reference in enumerate(self.references):
            places = np.flatnonzero(kinds == kind)
            for block in blocks(len(places), max(_NODES_AT_ONCE // reference.size, 1)):
                yield reference, places[block]

    def uses(self, cells: Array, nodes: Array) -> Array:
        """Where some nodes of each of some cells stand in the connectivity. Of shape (nodes, n)."""
        return self.cells.offsets.take(cells) + nodes[:, None]

    def nodes(self, cells: Array, nodes: Array) -> Array:
        """The points that are some nodes of each of some cells. Of shape (nodes, n)."""
        return self.cells.connectivity.take(self.uses(cells, nodes))

    def positions(self, nodes: Array) -> Array:
        """Of shape (nodes, 3, n), for points of shape (nodes, n)."""
        return np.array(self.points.take(nodes, axis=0).transpose(0, 2, 1), dtype=float, order="C")

    def nearest_nodes(self, places: Places) -> Array:
        """The point that is nearest to each place, of those of its cell."""
        points = np.empty(len(places.cells), dtype=np.int64)
        for reference, batch in self.batches(places.cells):
            cells, coordinates = places.only(batch)
            nodes = reference.shape_functions(coordinates).argmax(axis=0)
            points[batch] = self.cells.connectivity[self.cells.offsets[cells] + nodes]
        return points

    def node_positions(self, reference: ReferenceCell, cells: Array) -> Array:
        """Of all the nodes of some cells of one kind. Of shape (nodes, 3, n)."""
        return self.positions(self.nodes(cells, np.arange(reference.size)))
