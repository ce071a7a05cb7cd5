"""A skin as triangles that know their neighbours."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, inner, position_keys, sorted_keys, unit
from ..neighbours import connected
from .triangles import BAND_HEIGHT, Triangles

# The angles, in degrees, by which a surface may turn at an edge.
_LEVEL = 0.05  # a plane, whose coordinates are rounded
SMOOTH = 25  # one face of a CAD model, unless it is meshed very coarsely
BLUNT = 50  # a circle of eight facets, or the kink between a cone and a cylinder
SHARP = 65  # a circle of six facets. What turns further is a true corner.


class Edges(NamedTuple):
    """Each pair of triangles that share an edge. Side k of triangle t is number 3 t + k, and starts at corner k."""

    first: Array
    second: Array
    first_side: Array
    second_side: Array
    cosines: Array  # of the angle by which the surface turns there
    clash: Array  # the two face opposite ways
    is_manifold: Array  # no third triangle has the edge, as a stiffener on a shell would


class Surface:
    """Triangles, joined where their corners coincide. ``nodes`` has the three ``vertices`` of each."""

    def __init__(self, triangles: Triangles) -> None:
        self.triangles = triangles
        corners = triangles.corners.reshape(-1, 3)
        keys, order = sorted_keys(position_keys(corners))
        is_new = np.append(True, keys[1:] != keys[:-1])
        nodes = np.empty(len(keys), dtype=np.int64)
        nodes[order] = np.cumsum(is_new) - 1
        self.keys = keys[is_new]  # rising
        self.vertices = corners.take(order[is_new], axis=0)
        self.nodes = nodes.reshape(-1, 3)

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def areas(self) -> Array:
        return self.triangles.areas

    @cached_property
    def edges(self) -> Edges:
        tails, heads = self.nodes.ravel(), self.nodes[:, [1, 2, 0]].ravel()
        keys, order = sorted_keys(self.keys[tails] + self.keys[heads])
        uses = np.zeros(len(keys), dtype=np.int8)
        firsts, seconds = [order[:0]], [order[:0]]
        gap, places = 1, np.flatnonzero(keys[1:] == keys[:-1])
        while len(places):  # more than one round only where three triangles or more meet
            firsts.append(order[places])
            seconds.append(order[places + gap])
            uses[firsts[-1]] += 1
            uses[seconds[-1]] += 1
            gap += 1
            places = places[places + gap < len(keys)]
            places = places[keys[places + gap] == keys[places]]
        first_side, second_side = np.concatenate(firsts), np.concatenate(seconds)
        first, second = first_side // 3, second_side // 3
        clash = tails[first_side] == tails[second_side]
        cosines = np.zeros(len(first))
        for component in self.triangles.normals.T:
            cosines += component.take(first) * component.take(second)
        cosines[clash] *= -1
        return Edges(first, second, first_side, second_side, cosines, clash, uses[first_side] == 1)

    @cached_property
    def edge_lengths(self) -> Array:
        return self.triangles.sides[self.edges.first, self.edges.first_side - 3 * self.edges.first]

    def ends_of(self, sides: Array) -> Array:
        """The two vertices of each of some sides."""
        nodes = self.nodes.ravel()
        return np.column_stack([nodes[sides], nodes[_following(sides)]])

    def vertices_of(self, chosen: Array) -> tuple[Array, Array]:
        """The vertices that some triangles use, and the corners of those as places among them."""
        nodes, is_used = self.nodes[chosen], np.zeros(len(self.vertices), dtype=bool)
        is_used[nodes] = True
        return np.flatnonzero(is_used), (np.cumsum(is_used) - 1)[nodes]

    def free_sides(self) -> Array:
        """Those that belong to one triangle only."""
        is_free = np.ones(self.nodes.size, dtype=bool)
        is_free[self.edges.first_side] = is_free[self.edges.second_side] = False
        return np.flatnonzero(is_free)

    def turns_less_than(self, degrees: float) -> Array:
        """A mask of the edges."""
        return self.edges.cosines > np.cos(np.radians(degrees))

    def within(self, chosen: Array) -> Array:
        """A mask of the edges between two chosen triangles."""
        if chosen.all() or not chosen.any():
            return np.full(len(self.edges.first), chosen.all())
        return chosen.take(self.edges.first) & chosen.take(self.edges.second)

    def border(self, inside: Array, outside: Array) -> tuple[Array, Array, Array]:
        """The edges between two masks of triangles, and for each its triangle ``inside`` and that ``outside``."""
        first, second = self.edges.first, self.edges.second
        if not (inside.any() and outside.any()):
            return first[:0], first[:0], first[:0]
        forth = np.flatnonzero(inside.take(first) & outside.take(second))
        back = np.flatnonzero(inside.take(second) & outside.take(first))
        return np.append(forth, back), np.append(first[forth], second[back]), np.append(second[forth], first[back])

    def labels(self, links: Array) -> Array:
        """For each triangle, the lowest one that a mask of edges connects it to."""
        return connected(len(self), self.edges.first[links], self.edges.second[links])

    @cached_property
    def planes(self) -> Array:
        """For each triangle, a number that it shares with those of its plane face."""
        return self.labels(self.turns_less_than(_LEVEL))

    def widened(self, chosen: Array) -> Array:
        """A mask with the triangles that share a corner with the chosen ones."""
        is_used = np.zeros(len(self.vertices), dtype=bool)
        is_used[self.nodes[chosen]] = True
        return np.asarray(is_used.take(self.nodes.T).any(axis=0))

    def patches(self, chosen: Array, degrees: float = 180) -> list[Array]:
        """The chosen triangles, parted where the surface turns by more than an angle; the largest patch first."""
        ids = np.flatnonzero(chosen)
        if not len(ids):
            return []
        labels = self.labels(self.within(chosen) & self.turns_less_than(degrees))[ids]
        order = np.argsort(labels, kind="stable")
        patches = np.split(ids[order], np.flatnonzero(np.diff(labels[order])) + 1)
        return sorted(patches, key=lambda patch: -self.areas[patch].sum())

    def mask(self, ids: Array) -> Array:
        chosen = np.zeros(len(self), dtype=bool)
        chosen[ids] = True
        return chosen

    def opened(self, chosen: Array) -> Array:
        """A mask of triangles, less its specks and threads within smooth faces: a morphological opening."""
        edges, _, _ = self.border(chosen, ~chosen)
        edges = edges[self.edges.cosines[edges] > np.cos(np.radians(SHARP))]
        if not len(edges):
            return chosen
        is_frayed = np.zeros(len(self.vertices), dtype=bool)
        is_frayed[self.ends_of(self.edges.first_side[edges])] = True
        kept = chosen & ~is_frayed[self.nodes].any(axis=1)
        links = self.within(chosen) & self.turns_less_than(SHARP)
        first, second = self.edges.first[links], self.edges.second[links]
        for _ in range(4):  # enough to go half way round a vertex, and so to restore the rim that was worn away
            reached = kept[first] | kept[second]
            kept[first[reached]] = kept[second[reached]] = True
        return kept

    def fans(self, chosen: Array) -> Array:
        """For each corner of the chosen triangles, a number shared by those that meet there with no crease."""
        edges, links = self.edges, self.within(chosen) & self.turns_less_than(BLUNT)
        mine, theirs, clash = edges.first_side[links], edges.second_side[links], edges.clash[links]
        at_my_start = np.where(clash, theirs, _following(theirs))
        at_my_end = np.where(clash, _following(theirs), theirs)
        labels = connected(self.nodes.size, np.append(mine, _following(mine)), np.append(at_my_start, at_my_end))
        labels = labels.reshape(-1, 3)[chosen]
        is_used = np.zeros(self.nodes.size, dtype=bool)
        is_used[labels] = True
        return (np.cumsum(is_used) - 1)[labels]

    def bends(self, edges: Array) -> Array:
        """At some edges of a solid's skin, the angles by which it turns: positive where it is convex."""
        first, second, triangles = self.edges.first[edges], self.edges.second[edges], self.triangles
        rises = inner(triangles.centres[second] - triangles.centres[first], triangles.normals[first])
        return -np.sign(rises) * np.arccos(np.clip(self.edges.cosines[edges], -1, 1))

    @property
    def is_closed(self) -> bool:
        return 2 * np.count_nonzero(self.edges.is_manifold) == self.nodes.size

    def as_solid(self) -> Surface:
        """A closed surface as the skin of the solid inside it, with every triangle facing out."""
        edges, count = self.edges, len(self)
        # Each triangle is two items, its front and its back. Those on one side of the surface get one label.
        fronts, backs = edges.second + count * edges.clash, edges.second + count * ~edges.clash
        labels = connected(2 * count, np.append(edges.first, edges.first + count), np.append(fronts, backs))
        sheets = np.minimum(labels[:count], labels[count:])
        signs = np.where(labels[:count] == sheets, 1, -1)
        triangles = self.triangles
        levers = triangles.centres - triangles.centres[0]
        volumes = np.bincount(sheets, signs * triangles.areas * inner(levers, triangles.normals))
        is_inside_out = signs * volumes[sheets] < 0
        corners = np.where(is_inside_out[:, None, None], triangles.corners[:, ::-1], triangles.corners)
        return Surface(Triangles(corners, np.ones(count, dtype=bool)))

    def outline(self) -> Surface:
        """Of a flat model: a narrow upright band along its free edges, as if it were the skin of a slice."""
        sides = self.free_sides()
        tails, heads = self.vertices[self.ends_of(sides)].transpose(1, 0, 2)
        normals = self.triangles.normals
        is_turned_over = (normals[sides // 3] @ normals[0] < 0)[:, None]
        tails, heads = np.where(is_turned_over, heads, tails), np.where(is_turned_over, tails, heads)
        rise = BAND_HEIGHT * np.median(self.triangles.sides.ravel()[sides]) * self.plane_normal
        band = np.stack([tails - rise, heads - rise, heads + rise, tails + rise], axis=1)
        corners = band[:, [(0, 1, 2), (0, 2, 3)]].reshape(-1, 3, 3)
        return Surface(Triangles(corners, np.ones(len(corners), dtype=bool)))

    @property
    def plane_normal(self) -> Array:
        """Of a flat model."""
        normals = self.triangles.normals
        return unit((self.areas * np.sign(normals @ normals[0])) @ normals)


def _following(sides: Array) -> Array:
    """The next side of the same triangle, which starts at the corner where this one ends."""
    return sides + np.array([1, 1, -2])[sides % 3]
