"""The boundary of a body: the faces of solids, or the edges of a flat section, with their outward normals."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arrays import Array, blocks, cross, dot, nodal_means, norm, normalise, unit
from .._mesh import ReferenceCell, reference_cell
from .adjacency import FREE, Adjacency
from .body import Body, Places
from .locating import Locator
from .mapping import INSET, linearised_map

# A node lies on an edge if the normal of a face around it is this many degrees off their mean. A right angle gives 45,
# and a circle of eight straight sides 22.5.
EDGE_ANGLE = 25.0
# Parts touch if the gap between them is below this share of the depth of the cell at the gap.
CONTACT_GAP = 0.02
# So many faces are tried for contact, evenly spread. If one of them has any, all are.
_TRIED_FOR_CONTACT = 4000
_INSIDE = 1e-6  # of a cell's size: a point that is no farther from a cell lies in it
_FACES_AT_ONCE = 4096


class CellSides(NamedTuple):
    """The same side of some cells of one kind."""

    parent: ReferenceCell
    side: int
    cells: Array

    @property
    def cell_type(self) -> int:
        return self.parent.side_cells[self.side][0]

    @property
    def own_nodes(self) -> Array:
        """Which nodes of the cell are those of the facet."""
        return self.parent.side_cells[self.side][1]

    @property
    def reference(self) -> ReferenceCell:
        reference = reference_cell(self.cell_type, len(self.own_nodes))
        assert reference is not None
        return reference

    def only(self, chosen: Array | slice) -> CellSides:
        return self._replace(cells=self.cells[chosen])


class NodeNormals(NamedTuple):
    """For each node of a boundary: its point, a place there, its outward normal, and whether it lies on an edge."""

    points: Array
    places: Places
    normals: Array  # of shape (n, 3)
    on_edge: Array
    number_of_point: Array  # each point's place in these arrays, or −1. Points at one position share theirs.


class BodyBoundary:
    """``facets`` leave out the sides at which parts touch, whether their meshes match there or not."""

    def __init__(self, body: Body) -> None:
        self.body, self.adjacency = body, Adjacency(body)
        is_free = self.adjacency.neighbours == FREE
        self.locator = Locator(body, np.flatnonzero(is_free.any(axis=0)))
        self.facets = [
            CellSides(reference, side, cells)
            for kind, reference in enumerate(body.references)
            for side in range(len(reference.sides))
            if len(cells := np.flatnonzero(is_free[side] & (body.kind_of == kind)))
        ]
        tried = self._thinned(_TRIED_FOR_CONTACT)
        self.has_unmatched_contact = any(self._in_contact(facets).any() for facets in tried)
        if self.has_unmatched_contact:
            self.leave_out(self._in_contact)

    def leave_out(self, is_left_out: Callable[[CellSides], Array]) -> None:
        """Some facets, which are then no part of the skin. Rays still end on them."""
        kept = [facets.only(~is_left_out(facets)) for facets in self.facets]
        self.facets = [facets for facets in kept if len(facets.cells)]
        vars(self).pop("nodes", None)

    def outward(self, places: Places, sides: Array) -> tuple[Array, Array]:
        """At places on some sides of their cells: the unit normals, of shape (3, n), and how deep each cell is."""
        normals = np.empty((3, len(sides)))
        for reference, batch in self.body.batches(places.cells):
            cells, coordinates = places.only(batch)
            inverse = linearised_map(reference, self.body.node_positions(reference, cells), coordinates)[2]
            normals[:, batch] = -np.einsum("na,ain->in", reference.side_planes[0][sides[batch]], inverse)
        depths = 1 / np.sqrt(dot(normals, normals))
        return normals * depths, depths

    def sample(self, most: int) -> tuple[Places, Array, Array]:
        """The middles of at most about so many facets: their places, positions and outward normals."""
        thinned = self._thinned(most)
        places, positions = zip(*map(self.middles, thinned))
        joined = Places.joined(places)
        sides = np.concatenate([np.full(len(facets.cells), facets.side) for facets in thinned])
        return joined, np.hstack(positions), self.outward(joined, sides)[0]

    def middles(self, facets: CellSides) -> tuple[Places, Array]:
        """Their places, and their positions, of shape (3, n)."""
        parent = facets.parent
        middle = parent.nodes[list(parent.sides[facets.side])].mean(axis=0)[: parent.dimension, None]
        weights = parent.shape_functions(middle)[:, 0]
        positions = np.tensordot(weights, self.body.node_positions(parent, facets.cells), 1)
        return Places(facets.cells, np.repeat(middle, len(facets.cells), axis=1)), positions

    def behind(self, positions: Array, places: Places, sides: Array) -> Places:
        """The cells of other parts that touch some places on the boundary, whose positions have the shape (3, n)."""
        normals, depths = self.outward(places, sides)
        beyond = positions + np.nan_to_num(CONTACT_GAP * depths * normals)
        found, _ = self.locator.locate(beyond.T, _INSIDE)
        found.cells[(found.cells == places.cells) | np.isnan(depths)] = -1
        return found

    def is_inside_out(self, facets: CellSides) -> Array:
        """Which of the solids have a negative volume, so that their sides go round inwards."""
        if self.body.dimension < 3:
            return np.zeros(len(facets.cells), dtype=bool)
        first, second, third = self._tangents_at_centres(facets)
        return dot(cross(first, second), third) < 0

    @cached_property
    def nodes(self) -> NodeNormals:
        """A node's normal is the mean of those that the faces around it have there."""
        body, merged = self.body, self.adjacency.merged
        batches = list(self._batches())
        used = np.concatenate([merged[body.nodes(one.cells, one.own_nodes)].ravel() for one in batches])
        normals = np.concatenate([self._normals_at_nodes(one) for one in batches], axis=1).T
        is_node = np.zeros(len(merged), dtype=bool)
        is_node[used] = True
        points, numbers = np.flatnonzero(is_node), np.where(is_node, np.cumsum(is_node) - 1, -1)[merged]
        used = numbers[used]

        means = unit(nodal_means(used, normals, len(points)))
        on_edge = ~(norm(means) > 0)
        on_edge[used[dot(means[used].T, normals.T) < np.cos(np.radians(EDGE_ANGLE))]] = True

        places = Places(np.empty(len(points), dtype=np.int64), np.empty((body.dimension, len(points))))
        for one in batches:
            for own, at in zip(one.own_nodes, numbers[body.nodes(one.cells, one.own_nodes)]):
                places.cells[at], places.coordinates[:, at] = one.cells, one.parent.nodes[own, : body.dimension, None]
        return NodeNormals(points, places, means, on_edge, numbers)

    def _thinned(self, most: int) -> list[CellSides]:
        stride = sum(len(facets.cells) for facets in self.facets) // most + 1
        return [facets.only(slice(None, None, stride)) for facets in self.facets]

    def _batches(self) -> Iterator[CellSides]:
        for facets in self.facets:
            for block in blocks(len(facets.cells), _FACES_AT_ONCE):
                yield facets.only(block)

    def _tangents_at_centres(self, facets: CellSides) -> Array:
        parent = facets.parent
        slopes = parent.shape_functions_and_slopes(parent.centre[: parent.dimension, None])[1:, :, 0]
        return np.tensordot(slopes, self.body.node_positions(parent, facets.cells), 1)

    def _normals_at_nodes(self, facets: CellSides) -> Array:
        """Of shape (3, nodes × facets)."""
        reference, nodes = facets.reference, self.body.positions(self.body.nodes(facets.cells, facets.own_nodes))
        at_nodes = (reference.nodes + INSET * (reference.centre - reference.nodes)).T[: reference.dimension]
        slopes = reference.shape_functions_and_slopes(at_nodes)[1:].transpose(0, 2, 1)
        tangents = np.tensordot(slopes, nodes - nodes[:1], 1).transpose(0, 2, 1, 3).reshape(reference.dimension, 3, -1)
        if self.body.dimension == 3:
            normals = cross(*tangents) * np.tile(np.where(self.is_inside_out(facets), -1, 1), reference.size)
        else:
            normals = cross(tangents[0], np.tile(cross(*self._tangents_at_centres(facets)), reference.size))
        normalise(normals, 0)
        return normals

    def _in_contact(self, facets: CellSides) -> Array:
        """Whether another part lies against the middle of each."""
        places, positions = self.middles(facets)
        return self.behind(positions, places, np.full(len(facets.cells), facets.side)).cells >= 0
