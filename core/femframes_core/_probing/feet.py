"""The places on a boundary that are nearest to a point."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import numpy as np

from .._arrays import Array, norm, unit
from .body import Places
from .boundary import BodyBoundary, CellSides

# A face is searched on a lattice of 5 × 5 places that halves round the best so far, down to 1e-8 of the face.
_LATTICE, _HALVINGS = np.linspace(-1, 1, 5), 27
# Faces count as equally near within this share of their size, as for a point on the edge between them.
_EQUALLY_NEAR = 1e-3
_BULGE = 1.25  # a curved face may reach this much farther from its middle than its nodes do


class Foot(NamedTuple):
    """A place on the boundary, with its position and its outward normal."""

    place: Places
    position: Array
    normal: Array
    distance: float
    face_size: float


def nearest_on_boundary(boundary: BodyBoundary, point: Array) -> list[Foot]:
    """The nearest place, and any on other faces that are as near."""
    spheres = [_bounding_spheres(boundary, facets, point) for facets in boundary.facets]
    within = min(nearest_node.min() for nearest_node, _, _ in spheres)
    feet = [
        foot
        for facets, (_, to_middle, radii) in zip(boundary.facets, spheres)
        if (may_be_nearest := to_middle - _BULGE * radii <= within).any()
        for foot in _feet_on(boundary, facets.only(may_be_nearest), point, 2 * radii[may_be_nearest])
    ]
    feet.sort(key=lambda foot: foot.distance)
    slack = _EQUALLY_NEAR * feet[0].face_size
    return [foot for foot in feet if norm(foot.position - feet[0].position) <= slack]


def _bounding_spheres(boundary: BodyBoundary, facets: CellSides, point: Array) -> tuple[Array, Array, Array]:
    """How far the point is from each face's nearest node and from its middle, and the radius of each."""
    nodes = boundary.body.points[boundary.body.nodes(facets.cells, facets.own_nodes)] - point
    middles = nodes.mean(axis=0)
    return norm(nodes).min(axis=0), norm(middles), norm(nodes - middles).max(axis=0)


def _feet_on(boundary: BodyBoundary, facets: CellSides, point: Array, sizes: Array) -> list[Foot]:
    body, reference, count = boundary.body, facets.reference, len(facets.cells)
    ids = body.nodes(facets.cells, facets.own_nodes)
    nodes, dimension = body.points[ids] - point, reference.dimension
    lattice = np.array(list(product(_LATTICE, repeat=dimension))).T
    best = np.repeat(reference.centre[:dimension, None], count, axis=1)
    for halving in range(_HALVINGS):
        tried = reference.clamped((best[:, :, None] + lattice[:, None] / 2**halving).reshape(dimension, -1))
        weights = reference.shape_functions(tried).reshape(reference.size, count, -1)
        nearest = norm(np.einsum("knt,kni->nti", weights, nodes)).argmin(axis=1)
        best = tried.reshape(dimension, count, -1)[:, np.arange(count), nearest]

    weights = reference.shape_functions(best)
    offsets = np.einsum("kn,kni->ni", weights, nodes)
    places = Places(facets.cells, facets.parent.nodes[facets.own_nodes, : body.dimension].T @ weights)
    # The normals of the nodes are blended, so that a faceted wall counts as round. On an edge the face's own serves.
    numbers, own = boundary.nodes.number_of_point[ids], boundary.outward(places, np.full(count, facets.side))[0].T
    at_nodes = np.where(boundary.nodes.on_edge[numbers][..., None], own, boundary.nodes.normals[numbers])
    normals = unit(np.einsum("kn,kni->ni", weights, at_nodes))
    return [
        Foot(places.only(np.array([k])), point + offsets[k], normals[k], float(norm(offsets[k])), float(sizes[k]))
        for k in range(count)
    ]
