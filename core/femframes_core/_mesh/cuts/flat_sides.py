"""The flat sides of a model, any of which may be a plane of symmetry; and what their shape says of that."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, across, unit
from .axis import Axis
from .facets import CREASE, Boundary, Patch, PlaneFit, largest_patches
from .lookup import located

_MOST_PATCHES = 40
_MOST_STRAIGHT_EDGES = 12  # that are tried in pairs
_CROSSING = 0.5  # a shell that reaches a plane at a sine less than this touches it, and is not cut by it
_THIN = 0.25  # of the model's height above it: the most that a floor is thick
_PARALLEL = 0.95  # the cosine between the two faces of a plate


class Side(NamedTuple):
    """A plane that has the whole model behind it."""

    point: Array
    outward: Array

    def heights(self, points: Array) -> Array:
        return (points - self.point) @ self.outward


def bounding_planes(boundary: Boundary, axis: Callable[[], Axis | None]) -> list[Side]:
    """Those that hold a face of a solid, or an edge of a shell. The model's ``axis`` is asked for only if needed."""
    nodes = np.concatenate([boundary.facets.nodes, boundary.shells.nodes]).reshape(-1, 3)
    sides = []
    for point, normal in _planes(boundary, axis):
        heights = (nodes - point) @ normal
        if normal.any() and min(heights.max(), -heights.min()) <= boundary.tolerance < np.ptp(heights):
            sides.append(Side(point, normal if heights.max() <= boundary.tolerance else -normal))
    return sides


def _planes(boundary: Boundary, axis: Callable[[], Axis | None]) -> Iterator[tuple[Array, Array]]:
    tolerance, straight = boundary.tolerance, list[Patch]()
    for patch in largest_patches(boundary.facets, CREASE, _MOST_PATCHES):
        if patch.fit.width <= tolerance:
            straight.append(patch)
        elif patch.fit.flatness <= tolerance:
            yield patch.fit.point, patch.fit.normal

    # A straight edge lies in many planes: that of another edge, that of the axis, or the one square to its shell.
    ends = [boundary.facets.nodes[patch.ids].reshape(-1, 3) for patch in straight]
    for first, second in combinations(ends[:_MOST_STRAIGHT_EDGES], 2):
        fit = PlaneFit.through(np.concatenate([first, second]))
        if fit.flatness <= tolerance < fit.width:
            yield fit.point, fit.normal
    if straight and not boundary.is_flat and (own := axis()) is not None:
        for patch in straight:
            yield patch.centroid, np.cross(own.direction, unit(across(patch.centroid - own.origin, own.direction)))
    for patch in straight:
        yield patch.centroid, patch.normal


def _is_cut_by(boundary: Boundary, side: Side) -> Array:
    """A mask of the facets in a plane. A shell that lies flat in it, as a tank's floor does, has none."""
    facets = boundary.facets
    in_plane = np.abs(side.heights(facets.nodes)).max(axis=1, initial=0) <= boundary.tolerance
    return in_plane & (facets.normals @ side.outward > _CROSSING)


def cut_area(boundary: Boundary, side: Side) -> float:
    return float(boundary.facets.areas[_is_cut_by(boundary, side)].sum())


def floor_share(boundary: Boundary, side: Side) -> float:
    """How much of a side is the broad face of a plate, from which the rest of the model rises."""
    facets = boundary.facets
    cut = facets.only(_is_cut_by(boundary, side))
    if not len(cut):
        return 0.0
    if cut.is_edge.all() and not boundary.is_flat:
        shells = boundary.shells
        lies_flat = np.abs(side.heights(shells.nodes)).max(axis=1) <= boundary.tolerance
        return float(lies_flat.any())
    ids, weights = cut.sample(cut.areas, 500)
    # Seen along the normal, the facets that look the other way are where the material ends.
    tops = facets.only(facets.normals @ side.outward < -_PARALLEL)
    flattened = tops.corners - side.heights(tops.corners)[..., None] * side.outward
    hits = located(cut.anchors[ids], flattened, 1e-6)
    depths = -side.heights(hits.interpolated(tops.corners))
    is_thin = depths < _THIN * -side.heights(facets.nodes).min()
    return float(weights[np.unique(hits.points[is_thin])].sum() / weights.sum())
