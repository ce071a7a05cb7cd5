"""The exact axis of a sector from a rough one, by registering the nodes that its two cut faces have in common."""

from __future__ import annotations

import numpy as np

from ..._arrays import IDENTITY, Array, across, norm, rigid_fit, unit
from .axis import Axis
from .facets import Boundary, Facets, PlaneFit
from .lookup import Lookup

_REACH = 0.25  # of a typical facet: a node that a rough turn brings this near to another may be its partner
_TRIMMED = 0.7  # each round drops the pairs whose gap is over this share of the widest
_WIDE = 100  # times the tolerance of nodes: points in a narrower strip do not show a direction
_UPRIGHT = 1e-3  # a component of a direction below this may be rounding alone
_CENTRED = 50  # times the tolerance of nodes: the same for a coordinate of the origin


def registered(boundary: Boundary, rough: Axis, sectors: int, faces: tuple[Facets, Facets]) -> Axis:
    """By trimmed iterative closest points. The number of ``sectors`` may be rough too.

    Faces that are meshed differently still have their corners in common, so those are matched first.
    """
    tolerance, axis = boundary.tolerance, rough
    reach = max(_REACH * float(np.median(faces[0].sizes)), tolerance)
    nodes = [face.distinct_nodes() for face in faces]
    back, front = (points[np.isin(keys, boundary.facets.corner_keys)] for keys, points in nodes)
    before, after = partners(back, front, axis, sectors, reach)
    while len(before) >= 3:
        fitted, count = _fitted(before, after, axis, sectors, tolerance)
        gaps = norm(fitted.turned(before, count) - after)
        if gaps.max() < tolerance:
            axis, sectors = fitted, count
            break
        kept = gaps < max(_TRIMMED * gaps.max(), tolerance)
        before, after = before[kept], after[kept]

    back, front = (points for _, points in nodes)
    before, after = partners(back, front, axis, sectors, tolerance)
    if len(before) >= 2:
        axis, sectors = _fitted(before, after, axis, sectors, tolerance)
    return _tidied(axis, back, sectors, tolerance)


def partners(back: Array, front: Array, axis: Axis, sectors: int, reach: float) -> tuple[Array, Array]:
    """Each point of ``back`` that a turn brings within reach of ``front``, and the nearest point there."""
    own, sites, distances = Lookup(front, reach).pairs(axis.turned(back, sectors))
    order = np.argsort(distances, kind="stable")
    nearest = order[np.unique(own[order], return_index=True)[1]]
    return back[own[nearest]], front[sites[nearest]]


def _fitted(before: Array, after: Array, rough: Axis, sectors: int, tolerance: float) -> tuple[Axis, int]:
    """Points in a row show neither the direction nor the angle, which then stay as they are."""
    direction = rough.direction
    if PlaneFit.through(before).width > _WIDE * tolerance:
        matrix = rigid_fit(before, after).matrix
        direction = np.linalg.svd(matrix - IDENTITY)[2][2]  # the one that the rotation keeps
        direction = direction * (1 if direction @ rough.direction > 0 else -1)
        angle = np.arccos(np.clip((np.trace(matrix) - 1) / 2, -1, 1))
        # A fit with next to no turn is of the wrong partners.
        sectors = round(2 * np.pi / angle) if angle * sectors > 1 else sectors
    return Axis.of_chord(before.mean(axis=0), after.mean(axis=0), direction, sectors), sectors


def _tidied(axis: Axis, nodes: Array, sectors: int, tolerance: float) -> Axis:
    """With its point nearest to the global origin, and zero for what is rounding alone.

    A number is rounding if the cut face, turned without it, lands within a tenth of the tolerance of where it did.
    """
    images = axis.turned(nodes, sectors)

    def is_as_good(other: Axis) -> bool:
        return bool(norm(other.turned(nodes, sectors) - images).max() < tolerance / 10)

    direction = unit(np.where(np.abs(axis.direction) < _UPRIGHT, 0, axis.direction))
    upright = Axis.of_chord(nodes.mean(axis=0), images.mean(axis=0), direction, sectors)
    origin, direction = upright if is_as_good(upright) else axis
    origin = across(origin, direction)
    centred = Axis(np.where(np.abs(origin) < _CENTRED * tolerance, 0, origin), direction)
    return centred if is_as_good(centred) else Axis(origin, direction)
