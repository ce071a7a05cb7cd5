"""Axes that a sector may have, from pairs of its faces. None of them is confirmed."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, across, norm, unit
from .axis import Axis
from .facets import CREASE, Boundary, Patch, largest_patches
from .registration import registered

# A cut that meets the skin at a flat angle is a patch of its own only at a finer crease.
_CREASES = (CREASE, 10.0, 2.0)
_MOST_PATCHES = 60
_MOST_AXES = 10  # of each kind, for each crease
_MOST_SECTORS = 10_000
_LIKE_AREA = 0.9  # two meshes of one face have areas within this ratio
_LIKE_ANGLE = np.radians(1)  # and mean normals within this angle
_BENT = 100  # times the tolerance of nodes: an edge that bows less shows no plane


class _Proposal(NamedTuple):
    """One sector's turn about the axis lays the patch ``back`` about on ``front``."""

    axis: Axis
    sectors: int
    back: Patch
    front: Patch

    @property
    def area(self) -> float:
        return min(self.back.area, self.front.area)


def proposed_axes(boundary: Boundary) -> Iterator[list[Axis]]:
    """Lists of axes, of which each is needed only if the one before has no right one."""
    for crease in _CREASES:
        patches = [_with_cut_normal(boundary, one) for one in largest_patches(boundary.facets, crease, _MOST_PATCHES)]
        pairs = list(combinations(filter(None, patches), 2))
        flat = [pair for pair in pairs if all(one.fit.flatness < boundary.tolerance for one in pair)]
        alike = [(first, second) for first, second in pairs if second.area > _LIKE_AREA * first.area]
        # Where two planes meet is exact however they are meshed, so those come first.
        axes = [one.axis for one in _most_supported([_where_planes_meet(*pair) for pair in flat])]
        for axis, sectors, back, front in _most_supported([_laying_together(*pair) for pair in alike]):
            faces = boundary.facets.only(back.ids), boundary.facets.only(front.ids)
            axes.append(registered(boundary, axis, sectors, faces))
        yield axes


def _with_cut_normal(boundary: Boundary, patch: Patch) -> Patch | None:
    """A curved shell's last row of facets leans away from the cut. Its edge shows the cut's plane only if it bends."""
    if boundary.is_flat:
        return patch._replace(fit=patch.fit._replace(flatness=patch.fit.width))
    if not boundary.facets.is_edge[patch.ids[0]]:
        return patch
    return patch._replace(normal=patch.fit.normal) if patch.fit.width > _BENT * boundary.tolerance else None


def _sectors_between(first: Array, second: Array) -> int | None:
    """The number of sectors, if a turn by a whole fraction of a circle takes the one direction to the other."""
    angle = float(np.arctan2(norm(np.cross(first, second)), first @ second))
    count = round(2 * np.pi / max(angle, np.pi / _MOST_SECTORS))
    # Any two equal faces in one plane would make a wheel of two.
    return count if 2 < count <= _MOST_SECTORS and abs(angle - 2 * np.pi / count) < _LIKE_ANGLE else None


def _where_planes_meet(first: Patch, second: Patch) -> _Proposal | None:
    sectors = _sectors_between(first.normal, -second.normal)
    is_convex = first.normal @ (second.centroid - first.centroid) < 0
    if not sectors or not is_convex:
        return None
    direction = unit(np.cross(first.normal, -second.normal))
    levels = [first.normal @ first.centroid, second.normal @ second.centroid, direction @ first.centroid]
    origin = np.linalg.solve([first.normal, second.normal, direction], levels)
    return _Proposal(Axis(origin, direction), sectors, first, second)


def _laying_together(first: Patch, second: Patch) -> _Proposal | None:
    """The turn that lays one patch against the other.

    A turn moves every point and every direction square to its axis. So that is square both to the chord between the
    centroids, and to the change of the normal.
    """
    direction = unit(np.cross(second.centroid - first.centroid, first.normal + second.normal))
    before, after = across(first.normal, direction), across(-second.normal, direction)
    if not direction.any() or not (sectors := _sectors_between(before, after)):
        return None
    direction *= np.sign(np.cross(before, after) @ direction)
    return _Proposal(Axis.of_chord(first.centroid, second.centroid, direction, sectors), sectors, first, second)


def _most_supported(proposals: list[_Proposal | None]) -> list[_Proposal]:
    """A cut in steps has many pairs of patches, which vote with their areas for one axis."""
    leaders: list[_Proposal] = []
    votes: list[float] = []
    for one in sorted(filter(None, proposals), key=lambda one: -one.area):
        alike = (place for place, other in enumerate(leaders) if one.axis.is_like(other.axis, one.back.centroid))
        if (place := next(alike, None)) is not None:
            votes[place] += one.area
        elif len(leaders) < 4 * _MOST_AXES:
            leaders.append(one)
            votes.append(one.area)
    return [leaders[place] for place in np.argsort(votes, kind="stable")[::-1][:_MOST_AXES]]
