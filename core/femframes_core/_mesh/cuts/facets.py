"""The boundary of a model, at which it may have been cut: the faces of its solids, and the free edges of its shells."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, across, inner, norm, position_keys, unit
from ..neighbours import connected
from ..shape import Skin, spread_evenly

CREASE = 35.0  # in degrees: facets that meet at a sharper angle belong to different faces of the part
_COARSEST_ARC = 65.0  # in degrees: a circle has at least six chords
_EDGE_WIDTH = 0.1  # of a typical edge's length. It weighs a shell's edges against a solid's faces


@dataclass(frozen=True, eq=False)
class Facets:
    """Triangles with outward ``normals``. Each stands for the boundary around its anchor, a point of the model.

    A shell's free edge is given a third corner, off the shell, so that it is a triangle like the others. Its anchor is
    its middle, and its third key repeats the second.
    """

    corners: Array
    normals: Array
    areas: Array
    anchors: Array
    keys: Array  # of the nodes' positions

    def __len__(self) -> int:
        return len(self.corners)

    def only(self, chosen: Array) -> Facets:
        return Facets(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @cached_property
    def is_edge(self) -> Array:
        return self.keys[:, 1] == self.keys[:, 2]

    @cached_property
    def nodes(self) -> Array:
        """The corners that are points of the model, of the shape (n, 3, 3), as in ``keys``."""
        nodes = self.corners.copy()
        nodes[self.is_edge, 2] = nodes[self.is_edge, 1]
        return nodes

    def distinct_nodes(self) -> tuple[Array, Array]:
        """Their keys, and their positions."""
        keys, places = np.unique(self.keys, return_index=True)
        return keys, self.nodes.reshape(-1, 3)[places]

    @property
    def centroid(self) -> Array:
        return self.areas @ self.anchors / self.areas.sum()

    @cached_property
    def sizes(self) -> Array:
        """The longest side of each."""
        return norm(self.corners - self.corners[:, [1, 2, 0]]).max(axis=1, initial=0)

    @cached_property
    def _neighbours(self) -> tuple[Array, Array, Array]:
        """Triangles that share a side, or edges that share an end; and the angle between them, in radians."""
        joints = np.where(self.is_edge[:, None], self.keys, self.keys + self.keys[:, [1, 2, 0]])
        is_joint = np.ones(joints.shape, dtype=bool)
        is_joint[self.is_edge, 2] = False
        joints, owners = joints[is_joint], np.nonzero(is_joint)[0]
        order = np.argsort(joints)
        shared = np.flatnonzero(np.diff(joints[order]) == 0)
        first, second = owners[order[shared]], owners[order[shared + 1]]
        angles = _angles(self.normals[first], self.normals[second])
        # An edge may also bend within its cut, which leaves its normal as it is.
        both = np.flatnonzero(self.is_edge[first])
        mine, theirs = (unit(self.corners[ids[both], 1] - self.corners[ids[both], 0]) for ids in (first, second))
        angles[both] = np.maximum(angles[both], np.minimum(_angles(mine, theirs), _angles(mine, -theirs)))
        return first, second, angles

    def patches(self, crease: float) -> Array:
        """The number of each facet's smooth patch, by region growing up to creases of so many degrees."""
        first, second, angles = self._neighbours
        smooth = angles < np.radians(crease)
        return np.unique(connected(len(self), first[smooth], second[smooth]), return_inverse=True)[1]

    @cached_property
    def faces(self) -> Array:
        """The patches that are parted by plain creases, as the faces of a part are."""
        return self.patches(CREASE)

    @cached_property
    def corner_keys(self) -> Array:
        """Of the nodes at which three patches meet, or two of a shell's edge."""
        keys, patches = self.keys.ravel(), np.repeat(self.faces, 3)
        order = np.lexsort([patches, keys])
        is_new = np.append(True, (np.diff(keys[order]) != 0) | (np.diff(patches[order]) != 0))
        distinct = order[is_new]  # each node once for each of its patches
        found, places, counts = np.unique(keys[distinct], return_index=True, return_counts=True)
        return found[counts >= np.where(self.is_edge[distinct[places] // 3], 2, 3)]

    @cached_property
    def sags(self) -> Array:
        """How far each may lie from the true surface."""
        return self._sags(CREASE)

    def _sags(self, crease: float) -> Array:
        """Twice the sagitta of an arc that turns as each facet does to the next, short of a crease."""
        first, second, angles = self._neighbours
        angles = np.where(angles < np.radians(crease), angles, 0)
        bends, order = np.zeros(len(self)), np.argsort(angles)
        bends[np.column_stack([first, second])[order].ravel()] = np.repeat(angles[order], 2)  # the largest comes last
        return self.sizes * bends / 4

    def area_error(self) -> float:
        """By how much the area of a flat face may be off, since its curved outline is made of chords."""
        if self.is_edge.any():
            return float(self.areas @ (self.sags / self.sizes))
        outline = _free_edges(self, self.only(np.empty(0, dtype=int)))
        return float(outline._sags(_COARSEST_ARC) @ outline.sizes)  # noqa: SLF001

    def sample(self, weights: Array, count: int) -> tuple[Array, Array]:
        """At most ``count`` facets, and the weight that each stands for."""
        if len(self) <= count:
            return np.arange(len(self)), weights
        chosen, times = np.unique(spread_evenly(weights, count), return_counts=True)
        return chosen, times * weights.sum() / count


def _angles(first: Array, second: Array) -> Array:
    return 2 * np.arcsin(np.minimum(norm(first - second) / 2, 1))


class Boundary(NamedTuple):
    """``facets`` may be cuts. ``shells`` are the face cells themselves, whose normals have no certain sign."""

    facets: Facets
    shells: Facets
    tolerance: float

    @classmethod
    def of(cls, skin: Skin, tolerance: float) -> Boundary:
        surface = skin.faces()
        faces = _triangles(surface.corners)
        if surface.solid.all():
            return cls(faces, faces.only(np.empty(0, dtype=int)), tolerance)
        solids, shells = faces.only(surface.solid), faces.only(~surface.solid)
        return cls(joined(solids, _free_edges(shells, solids)), shells, tolerance)

    @property
    def is_flat(self) -> bool:
        """Whether it is a model in two dimensions."""
        normals = self.shells.normals
        return bool(len(normals) and self.facets.is_edge.all() and np.abs(normals @ normals[0]).min() > 1 - 1e-6)


def joined(first: Facets, second: Facets) -> Facets:
    return Facets(*(np.concatenate([getattr(one, field.name) for one in (first, second)]) for field in fields(first)))


def _triangles(corners: Array) -> Facets:
    products = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    keys = position_keys(corners.reshape(-1, 3)).reshape(-1, 3)
    return Facets(
        corners, unit(products), norm(products) / 2, (corners[:, 0] + corners[:, 1] + corners[:, 2]) / 3, keys
    )


def _free_edges(shells: Facets, solids: Facets) -> Facets:
    """The sides of a shell's triangles that no other triangle has."""
    sides = np.concatenate([one.keys + one.keys[:, [1, 2, 0]] for one in (shells, solids)]).ravel()
    _, places, counts = np.unique(sides, return_index=True, return_counts=True)
    owners, side = np.divmod(places[(counts == 1) & (places < shells.keys.size)], 3)
    start, end, inside = (shells.corners[owners, (side + step) % 3] for step in range(3))
    middles, lengths = (start + end) / 2, norm(end - start)
    outward = unit(across(middles - inside, unit(end - start)))
    apexes = middles + shells.normals[owners] * lengths[:, None] / 2
    keys = np.column_stack([shells.keys[owners, (side + step) % 3] for step in (0, 1, 1)])
    width = _EDGE_WIDTH * np.median(lengths) if len(lengths) else 0
    return Facets(np.stack([start, end, apexes], axis=1), outward, width * lengths, middles, keys)


class PlaneFit(NamedTuple):
    """The least-squares plane of some points. ``flatness`` and ``width`` are their spreads off it and across it."""

    point: Array
    normal: Array
    flatness: float
    width: float

    @classmethod
    def through(cls, points: Array) -> PlaneFit:
        middle = points.mean(axis=0)
        offsets = points - middle
        directions = np.linalg.eigh(offsets.T @ offsets)[1].T
        flatness, width, _ = np.abs(offsets @ directions.T).max(axis=0)
        return cls(middle, directions[0], float(flatness), float(width))


class Patch(NamedTuple):
    """A smooth part of the boundary. Its ``normal`` is the mean one, which does not depend on how it is meshed."""

    ids: Array
    area: float
    centroid: Array
    normal: Array
    fit: PlaneFit


def largest_patches(facets: Facets, crease: float, count: int) -> list[Patch]:
    labels = facets.patches(crease)
    areas, patches = np.bincount(labels, facets.areas), []
    order = np.argsort(labels, kind="stable")
    starts = np.searchsorted(labels[order], np.arange(len(areas) + 1))
    for label in np.argsort(-areas, kind="stable")[:count]:
        ids = order[starts[label] : starts[label + 1]]
        weights = facets.areas[ids] / areas[label]
        normal, fit = unit(weights @ facets.normals[ids]), PlaneFit.through(facets.nodes[ids].reshape(-1, 3))
        fit = fit._replace(normal=fit.normal * (1 if inner(fit.normal, normal) > 0 else -1))
        patches.append(Patch(ids, float(areas[label]), weights @ facets.anchors[ids], normal, fit))
    return patches
