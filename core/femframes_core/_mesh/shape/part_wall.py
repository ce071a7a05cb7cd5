"""The wall of one part: its nearest face to any point, and its normal there.

Faces that are the same at every angle are searched by their profile, in the half plane of radius and height. That is
far smaller, and a narrow strip of them then stands for all. The others are searched in space.
"""

from __future__ import annotations

import numpy as np

from ..._arrays import Array, basis_around, blocks, norm, position_keys, sorted_keys
from .body import ModelPart
from .curve import Curve
from .nearest import nearest
from .normals import WallNormals
from .roles import FaceRoles
from .surface import SMOOTH, Surface
from .triangles import Triangles, mean

_SITES = 40_000  # points on a coarse wall, so that the nearest of them tells the nearest face
_SITES_ON_EACH = 8  # of the faces that stand for a profile
_RESOLUTION = 0.1  # of the search in a profile, in short sides of its faces
_MANY_FACES = 20_000  # with fewer, choosing a strip saves no time
_RINGS = 3  # of neighbours, from which the normal at a node and the curvature of its faces come
_SECTORS = 32  # round the axis: enough to tell a pad from a ring
_LIKE_SLOPE = np.radians(10)  # faces of one ring differ by less, even in an irregular mesh
_ALL_BUT_SPECKS = 0.995  # of the area
_SHORT_SIDE = 10  # the percentile of the faces' shortest sides that counts as short, so that slivers do not
_TIE_BREAK = 0.1  # of the axial part of a normal, which gives flat faces a sense too


class PartWall:
    """The triangles ``chosen``, of a part."""

    def __init__(self, roles: FaceRoles, chosen: Array, part: ModelPart) -> None:
        surface, curve = roles.surface, part.curve
        self._curve = curve
        in_profile = _alike_all_round(roles, chosen, curve) if part.is_round else np.zeros(len(chosen), dtype=bool)
        in_space, needed, known = chosen & ~in_profile, chosen, chosen
        if np.count_nonzero(in_profile) > _MANY_FACES:
            in_profile = _strip(roles, in_profile)
            known = needed = in_profile | in_space | _at_creases(surface, chosen)
            for _ in range(_RINGS):
                known = chosen & surface.widened(known)
        self._normals = WallNormals(surface, known, curve, roles.is_round | roles.is_flat if part.is_round else None)
        triangles, is_arc = self._normals.triangles, self._normals.is_round
        in_profile, in_space = in_profile[known] & is_arc, in_space[known] | (in_profile[known] & ~is_arc)
        self._profile = _Profile(triangles, in_profile, curve) if in_profile.any() else None
        self._sites, self._faces = sites_on(triangles, in_space)

        # A node of the skin has the mean of the faces round it.
        is_usable = np.isin(self._normals.vertices, surface.nodes[needed]) & self._normals.at_vertices.any(axis=1)
        self._node_keys = surface.keys[self._normals.vertices[is_usable]]
        self._node_normals = self._normals.at_vertices[is_usable]

    def coarse_faces(self) -> Triangles:
        """Those that are too large for their normals to be known. Beside a traced line, its own kinks would count."""
        return self._normals.triangles[self._normals.too_coarse() & self._curve.is_straight]

    def faces_near(self, points: Array) -> Array:
        if self._profile is None:
            return self._faces[nearest(self._sites, points)]
        faces, distances = self._profile.faces_near(points)
        if len(self._sites):
            margin = np.fmax.reduce(distances, initial=0)
            low, high = self._sites.min(axis=0) - margin, self._sites.max(axis=0) + margin
            close = np.flatnonzero(((points >= low) & (points <= high)).all(axis=1))
            sites = nearest(self._sites, points[close])
            is_nearer = norm(points[close] - self._sites[sites]) < distances[close]
            faces[close[is_nearer]] = self._faces[sites[is_nearer]]
        return faces

    def normals_at(self, points: Array, faces: Array, outward: Array, along: Array, are_nodes: bool) -> Array:
        found = self._normals.at(points, faces, norm(self._curve.feet(points).offsets), outward, along)
        if are_nodes and len(self._node_keys):
            keys = position_keys(points)
            places = np.minimum(np.searchsorted(self._node_keys, keys), len(self._node_keys) - 1)
            met = np.flatnonzero(self._node_keys[places] == keys)
            found[met] = self._node_normals[places[met]]
        return found


class _Profile:
    """Some triangles as they lie in the half plane."""

    def __init__(self, triangles: Triangles, chosen: Array, curve: Curve) -> None:
        self._curve = curve
        self._spacing = _RESOLUTION * np.percentile(triangles.sides[chosen].min(axis=1), _SHORT_SIDE)
        sites, faces = sites_on(triangles, chosen, least=_SITES_ON_EACH)
        sites = self._in_half_plane(sites)
        kept, _ = _distinct(np.floor(sites / self._spacing))
        self._sites, self._faces = sites[kept], faces[kept]

    def _in_half_plane(self, points: Array) -> Array:
        found = np.empty((2, len(points)))
        for block in blocks(len(points), 1 << 15):
            feet = self._curve.feet(points[block])
            found[:, block] = norm(feet.offsets), self._curve.arc_lengths(feet.places)
        return found.T

    def faces_near(self, points: Array) -> tuple[Array, Array]:
        """The nearest to each point, and its distance. The points of one ring share their answer."""
        steps = np.round(self._in_half_plane(points) / self._spacing)
        firsts, numbers = _distinct(steps)
        places = steps[firsts] * self._spacing
        sites = nearest(self._sites, places)
        return self._faces[sites][numbers], norm(places - self._sites[sites])[numbers]


def sites_on(triangles: Triangles, chosen: Array, least: int = 1) -> tuple[Array, Array]:
    """Points spread over the chosen triangles, at ``least`` so many on each, and the triangle of each point."""
    squares = triangles.longest_sides**2
    return triangles.scattered(chosen * np.maximum(np.ceil(squares / squares.sum() * _SITES).astype(int), least))


def _distinct(rows: Array) -> tuple[Array, Array]:
    """The place of the first of each set of equal rows, and for each row the number of its set."""
    keys, order = sorted_keys(position_keys(rows))
    is_first = np.ones(len(keys), dtype=bool)
    is_first[1:] = keys[1:] != keys[:-1]
    numbers = np.empty(len(keys), dtype=np.int64)
    numbers[order] = np.cumsum(is_first) - 1
    return order[is_first], numbers


def _alike_all_round(roles: FaceRoles, chosen: Array, curve: Curve) -> Array:
    """A mask of the faces that have their like at most angles, as those of a pad or a lug have not."""
    is_round = chosen & (roles.is_round | roles.is_flat)
    # A wall that is not round takes the place of a round one, which the profile would bring back.
    if curve.closed or mean(is_round, roles.surface.areas * chosen) < _ALL_BUT_SPECKS:
        return np.zeros(len(chosen), dtype=bool)
    if len(roles.parts) == 1 and not roles.is_feature.any():
        return is_round
    if not curve.is_straight:
        return np.zeros(len(chosen), dtype=bool)

    # Faces are alike if they lie at one place of the profile, and slope alike.
    ids = np.flatnonzero(is_round)
    size = 2 * np.median(roles.surface.triangles.longest_sides[ids])
    places = [np.floor(values.mean(axis=1)[ids] / size) for values in (roles.radii, roles.heights)]
    senses = np.where(roles.radial + _TIE_BREAK * roles.axial < 0, -1, 1)  # the faces of a shell need not point one way
    slopes = np.round(np.arctan2(senses * roles.axial, senses * roles.radial)[ids] / _LIKE_SLOPE)
    firsts, numbers = _distinct(np.array([*places, slopes]).T)

    x, y = basis_around(curve.direction)[:2] @ roles.outward.T
    sectors = np.floor(np.arctan2(y, x)[ids] * (_SECTORS / (2 * np.pi))).astype(int) % _SECTORS
    is_reached = np.zeros((len(firsts), _SECTORS), dtype=bool)
    is_reached[numbers, sectors] = True
    counts = is_reached.sum(axis=1)
    return roles.surface.mask(ids[counts[numbers] > counts.max() / 2])


def _strip(roles: FaceRoles, chosen: Array) -> Array:
    """A mask with one of the triangles that lie at each place of the profile, all on one side where they can be."""
    ids = np.flatnonzero(chosen)
    radii, heights = roles.radii.T.take(ids, axis=1), roles.heights.T.take(ids, axis=1)
    _, scales = np.frexp(np.maximum(np.ptp(radii, axis=0), np.ptp(heights, axis=0)))
    places = [np.floor(np.ldexp(values.mean(axis=0), 2 - scales)) for values in (radii, heights)]
    firsts, numbers = _distinct(np.array([*places, scales]).T)
    sides = (roles.outward @ roles.outward[ids[0]])[ids]
    furthest = np.full(len(firsts), -np.inf)
    np.maximum.at(furthest, numbers, sides)
    return roles.surface.mask(ids[sides == furthest[numbers]])


def _at_creases(surface: Surface, chosen: Array) -> Array:
    edges = np.flatnonzero(~surface.turns_less_than(SMOOTH) | ~surface.edges.is_manifold)
    first, second = surface.edges.first[edges], surface.edges.second[edges]
    return surface.mask(first[chosen[first] & chosen[second]])
