"""The gradient of a point field, from the cells' own shape functions.

Inside this module the samples run along the last axis, so that numpy works on long rows: ``gradients[j, i]`` holds the
derivative of column i along the global axis j.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from .._arrays import Array, Index, as_ids, blocks, cross, length, results_in_order
from .mesh import Mesh, Samples
from .reference import ReferenceCell

# The mapping of a pyramid or a collapsed brick is singular at some nodes, so a node is approached from within.
_INSET = 1e-7
# So many places in cells are worked on at a time, which keeps the work in the processor's cache.
_PLACES_AT_A_TIME = 8192
# Each round of adding up at the points may pass over all of them, so there are only so many, however large the mesh.
_MOST_ROUNDS = 64


def gradient(samples: Samples, values: Array, index: Index) -> Array:
    """``result[s, i, j]`` is the derivative of column i of a point field along the global axis j, at sample s.

    On a face or a line there is none across the cell. A point takes the mean over its cells of the highest
    dimension. The result is NaN where there is no cell, or only one with no extent. For points, each call reads
    the nodes of all cells once, so ask for all points at a time.
    """
    if samples.support == "point":
        gradients = _at_points(samples.mesh, values, index, samples.scope)
    elif samples.quadrature is None:
        gradients = _at_centres(samples.mesh, values, as_ids(index))
    else:
        gradients = _inside_cells(samples, values, as_ids(index))
    return gradients.transpose(2, 1, 0)


class _CellsOfAKind:
    """Some cells of one type and size. ``places`` says where they stand among those that were asked for."""

    def __init__(self, mesh: Mesh, reference: ReferenceCell | None, ids: Array, places: Array) -> None:
        cells, first = mesh.cells, ids[0]
        self._mesh, self._reference, self.ids, self.places = mesh, reference, ids, places
        self.type, self.dimension = int(cells.types[first]), int(cells.dimensions[first])
        self.size = int(cells.offsets[first + 1] - cells.offsets[first])

    @classmethod
    def among(cls, mesh: Mesh, ids: Array) -> Iterator[_CellsOfAKind]:
        """Less vertices, and cells with too few nodes to have an extent."""
        for reference, places in mesh.cells.kinds(ids):
            kind = cls(mesh, reference, ids[places], places)
            if 0 < kind.dimension < kind.size:
                yield kind

    def nodes(self, chosen: slice) -> Array:
        """Of the shape (nodes, cells)."""
        cells = self._mesh.cells
        return cells.connectivity.take(cells.offsets[self.ids[chosen]] + np.arange(self.size)[:, None])

    def slopes_at(self, weights: Array) -> Array | None:
        """Those of the shape functions, of the shape (dimension, places, nodes), at places given as weights of nodes.

        None for cells that have no shape functions, such as polygons.
        """
        cell = self._reference
        if cell is None or not cell.terms:
            return None
        places = weights @ cell.nodes[: weights.shape[1]]
        places += _INSET * (cell.centre - places)
        return np.ascontiguousarray(cell.shape_functions_and_slopes(places.T[: cell.dimension])[1:].transpose(0, 2, 1))

    def gradients(self, values: Array, nodes: Array, slopes: Array | None, place_count: int) -> Array:
        """In the cells that have these ``nodes``, with the shape (3, columns, places, cells)."""
        result = np.empty((3, values.shape[1], place_count, nodes.shape[1]))
        for block in blocks(nodes.shape[1], max(_PLACES_AT_A_TIME // place_count, 1)):
            points, field = (_from_first_node(array, nodes[:, block]) for array in (self._mesh.points, values))
            if slopes is None:
                fitted = _least_squares_slopes(points, self.dimension)
                tangents, rates = (np.einsum("dkn,ckn->cdn", fitted, one)[:, :, None] for one in (points, field))
            else:
                flat, shape = slopes.reshape(-1, self.size)[:, 1:], (self.dimension, place_count, -1)
                tangents, rates = ((flat @ one[:, 1:]).reshape(len(one), *shape) for one in (points, field))
            # The chain rule: the rates along the cell's own coordinates, times the gradients of those coordinates.
            np.einsum("idpn,jdpn->jipn", rates, _dual_basis(tangents), out=result[..., block])
        return result

    def at_nodes(self, values: Array, slopes: Array | None, chosen: slice) -> tuple[Array, Array]:
        """The gradients at each node of some cells, with the shape (3 × columns, uses), and the point of each use."""
        nodes = self.nodes(chosen)
        return self.gradients(values, nodes, slopes, self.size).reshape(-1, nodes.size), nodes.ravel()


def _at_centres(mesh: Mesh, values: Array, ids: Array) -> Array:
    result = np.full((3, values.shape[1], len(ids)), np.nan)
    for kind in _CellsOfAKind.among(mesh, ids):
        slopes = kind.slopes_at(np.full((1, kind.size), 1 / kind.size))
        found = kind.gradients(values, kind.nodes(slice(None)), slopes, 1)[:, :, 0]
        if len(kind.ids) == len(ids):
            return found
        result[:, :, kind.places] = found
    return result


def _inside_cells(samples: Samples, values: Array, rows: Array) -> Array:
    """At some rows of an element-node or a Gauss-point field."""
    quadrature, result = samples.quadrature, np.full((3, values.shape[1], len(rows)), np.nan)
    assert quadrature is not None
    used = np.flatnonzero(quadrature.cell_of_row[rows] >= 0)
    owners = quadrature.cell_of_row[rows[used]]
    ranks = rows[used] - quadrature.starts[owners]
    for kind in _CellsOfAKind.among(samples.mesh, owners):
        weights = np.eye(kind.size) if quadrature.rules is None else quadrature.rules[kind.type].shape
        # A cell is read once, for all its rows.
        kind.ids, cell_of_row = np.unique(kind.ids, return_inverse=True)
        found = kind.gradients(values, kind.nodes(slice(None)), kind.slopes_at(weights), len(weights))
        result[:, :, used[kind.places]] = found[:, :, ranks[kind.places], cell_of_row]
    return result


def _at_points(mesh: Mesh, values: Array, index: Index, scope: Array | None) -> Array:
    cells = mesh.cells
    is_open = np.zeros(mesh.point_count, dtype=bool)  # the points that are wanted, and have met no cell yet
    is_open[index] = True
    result = np.full((3, values.shape[1], length(index)), np.nan)
    for dimension in (3, 2, 1):
        chosen = cells.dimensions == dimension
        if scope is not None:
            chosen &= scope
        if chosen.any() and not is_open.all():
            is_beside = np.zeros(len(cells), dtype=bool)
            is_beside[cells.uses_of(is_open)[0]] = True
            chosen &= is_beside
        if chosen.any():
            means, is_met = _means_at_points(mesh, values, np.flatnonzero(chosen))
            np.copyto(result, means[:, :, index], where=is_open[index])
            is_open &= ~is_met
    return result


def _means_at_points(mesh: Mesh, values: Array, ids: Array) -> tuple[Array, Array]:
    """The mean of the gradients that some cells have at each point, and a mask of the points of those cells."""
    sums, counts = np.zeros((3 * values.shape[1], mesh.point_count)), np.zeros(mesh.point_count)
    is_met = np.zeros(mesh.point_count, dtype=bool)
    for kind in _CellsOfAKind.among(mesh, ids):
        slopes = kind.slopes_at(np.eye(kind.size))
        rounds = list(blocks(len(kind.ids), max(len(kind.ids) // _MOST_ROUNDS, _PLACES_AT_A_TIME)))
        for found, nodes in results_in_order(partial(kind.at_nodes, values, slopes), rounds, mesh.context.threads):
            is_met[nodes] = True
            if not np.isfinite(found.sum()):  # a cell with no extent, or no values, has no say
                is_sound = np.isfinite(found).all(axis=0)
                found, nodes = found[:, is_sound], nodes[is_sound]
            if len(nodes):
                span = slice(nodes.min(), nodes.max() + 1)
                nodes = nodes - span.start
                counts[span] += np.bincount(nodes)
                for total, component in zip(sums, found):
                    total[span] += np.bincount(nodes, component)
    sums /= np.where(counts > 0, counts, np.nan)
    return sums.reshape(3, -1, mesh.point_count), is_met


def _from_first_node(array: Array, nodes: Array) -> Array:
    """A point array at some cells' nodes, less its value at the first: of the shape (columns, nodes, cells).

    Differences lose no digits to a mesh that is far from the origin, and are exactly zero across a flat cell.
    """
    at_nodes = np.ascontiguousarray(array.take(nodes, axis=0).transpose(2, 0, 1), dtype=float)
    at_nodes -= at_nodes[:, :1].copy()
    return at_nodes


def _least_squares_slopes(points: Array, dimension: int) -> Array:
    """They stand in for those of shape functions, and give the linear function that fits a cell's nodes best.

    They run along the cell's principal directions, and have the shape (dimension, nodes, cells).
    """
    spokes = np.nan_to_num(points - points.mean(axis=1, keepdims=True))
    directions = np.linalg.eigh(np.einsum("ikn,jkn->nij", spokes, spokes))[1][:, :, -dimension:]
    return np.einsum("nid,ikn->dkn", directions, spokes)


def _dual_basis(tangents: Array) -> Array:
    """The vectors in the span of one, two or three tangents whose products with them make the unit matrix.

    Both have the shape (3, tangents, ...).
    """
    count = tangents.shape[1]
    if count == 1:
        dual = tangents.copy()
    else:
        sides = [
            tangents[:, 0],
            tangents[:, 1],
            tangents[:, 2] if count == 3 else cross(tangents[:, 0], tangents[:, 1]),
        ]
        dual = np.empty(tangents.shape)
        for k in range(count):
            cross(sides[(k + 1) % 3], sides[(k + 2) % 3], out=dual[:, k])
    volumes = np.einsum("i...,i...->...", dual[:, 0], tangents[:, 0])
    volumes[volumes == 0] = np.nan
    dual *= 1 / volumes
    return dual
