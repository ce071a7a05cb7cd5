"""The normal of the wall that is nearest to each of some points.

Where the wall goes round the axis or the curve, a triangle stands for an arc of its profile, in the half plane of
radius and height. That is exact on cylinders, cones, spheres and fillets. Elsewhere, normals are interpolated.
Points of the half plane are complex numbers.
"""

from __future__ import annotations

import numpy as np

from ..._arrays import Array, inner, norm, position_keys, unit
from ..._faults import FrameError
from .curve import Curve, Feet
from .nearest import nearest
from .sheets import Joints, depths_behind
from .skin import Skin, ribbons
from .triangles import Triangles, spread_evenly

_ROUND = 0.02  # how far, over the length of its sides, a triangle may be off the profile
_BEFORE_CUTTING = "Use Wall on the whole model before cutting it, or use its Cylindrical or Centreline frame by itself."
_JAGGED = f"The skin is too jagged to tell a wall, as that of voxels or of picked cells is. {_BEFORE_CUTTING}"
_TORN = f"Quadratic solids adjoin linear pieces, as after a clip, so inner faces look like wall. {_BEFORE_CUTTING}"


def _sums(labels: Array, values: Array) -> Array:
    columns = values.reshape(labels.size, -1).T
    return np.column_stack([np.bincount(labels.ravel(), column) for column in columns])


def walls_of(skin: Skin, curve: Curve) -> Walls | None:
    """None for a body that has ends and cuts alone, or is a slice of a tube: its wall is radial."""
    surface = skin.faces()
    if not len(surface):
        raise FrameError("Wall needs solids or faces, and the mesh has none. Use Cylindrical or Centreline instead.")
    if skin.is_torn():
        raise FrameError(_TORN)
    if not surface.solid.any() and _are_cuts(surface, curve).all():  # the section of an axisymmetric model
        outline, _ = ribbons(skin.edges())
        surface = Triangles(outline.corners, ~outline.solid)
    joints = Joints(surface)
    if not surface.solid.any() and joints.is_closed and _is_hollow(surface, curve):
        surface = joints.surface = Triangles(surface.corners, ~surface.solid)
    cuts = _are_cuts(surface, curve) & surface.solid
    ends, sheet_count = joints.cut_ends(cuts)
    chosen = ~(ends | cuts)
    if sheet_count > 100 and surface.areas @ chosen < 0.3 * surface.areas @ ~cuts:
        raise FrameError(_JAGGED)
    feet = curve.feet(joints.vertices)
    nodes, radii = joints.nodes[chosen], norm(feet.offsets)
    is_flat = bool((np.abs(inner(surface.normals[chosen], feet.tangents[nodes[:, 0]])) > 0.999).all())
    if not chosen.any() or (is_flat and radii.min() > 0.2 * radii.max()):
        return None
    return Walls(curve, feet, joints, chosen, is_flat)


def _is_hollow(closed: Triangles, curve: Curve) -> bool:
    """Whether faces are the extracted surface of a solid wall: a closed shell would reach across the axis."""
    some = closed[spread_evenly(closed.areas, 15)]
    return bool(
        np.median(depths_behind(closed, some, np.zeros(3)) / (norm(curve.feet(some.centres).offsets) + 1e-300)) < 0.9
    )


def _are_cuts(surface: Triangles, curve: Curve) -> Array:
    """Planes of symmetry and the sides of a sector hold the axis."""
    feet = curve.feet(surface.centres)
    return np.hypot(inner(surface.normals, feet.tangents), inner(surface.normals, unit(feet.offsets))) < 0.015


def _curvatures(bends: Array, tells: Array, fans: Array, lengths: Array) -> Array:
    """Of each triangle, from those at its corners. It takes the least, so that a kink does not spread.

    Where a head meets a cylinder the curvature jumps. So corners that a neighbour along the profile agrees with come
    before the others.
    """
    following, longest = np.roll(bends, -1, axis=1), lengths.max(axis=1, keepdims=True)
    agree = np.abs(bends - following) * longest < 0.02 * np.abs(bends) * longest + 1e-4
    agree &= tells & np.roll(tells, -1, axis=1) & (lengths > 0.3 * longest)
    is_sure = np.zeros(fans.max() + 1, dtype=bool)
    is_sure[fans[agree | np.roll(agree, 1, axis=1)]] = True
    used = np.where(is_sure[fans].any(axis=1, keepdims=True), is_sure[fans], tells)
    bends = np.where(used, bends, np.take_along_axis(bends * used, used.argmax(axis=1)[:, None], axis=1))
    return np.maximum(bends.min(axis=1), 0) + np.minimum(bends.max(axis=1), 0)


class Walls:
    def __init__(self, curve: Curve, feet: Feet, joints: Joints, chosen: Array, is_flat: bool) -> None:
        self._curve, self._keys = curve, joints.keys
        self._surface = surface = joints.surface[chosen]
        nodes, fans = joints.nodes[chosen], joints.fans(chosen)
        outward, along, radii = unit(feet.offsets)[nodes], feet.tangents[nodes], norm(feet.offsets)[nodes]
        # A flat head faces away from the middle of the model.
        self._ends = np.where(
            is_flat | (feet.places[nodes].mean(axis=1) >= (feet.places.min() + feet.places.max()) / 2), 1, -1
        )
        self._along = unit(along.sum(axis=1))

        # These weights give the exact normal where the neighbours lie on a sphere.
        spokes = [np.roll(surface.corners, step, axis=1) - surface.corners for step in (-1, 1)]
        leading = np.unique(fans, return_index=True)[1]
        signs = np.where(inner(surface.normals[leading // 3][fans], surface.normals[:, None]) < 0, -1, 1)[..., None]
        weighted = (
            np.cross(spokes[0], spokes[1]) / (inner(spokes[0], spokes[0]) * inner(spokes[1], spokes[1]))[..., None]
        )
        self._at_corners = signs * unit(_sums(fans, signs * weighted))[fans]
        self._fit_profiles(fans, spokes, radii, outward, along, signs)

        own = np.repeat(np.arange(len(surface)), 3)
        flat = (values.reshape(-1, 3) for values in (surface.corners, outward, along))
        found = self._of_triangles(own, radii.ravel(), *flat).reshape(-1, 3, 3)
        found *= np.where(inner(found, self._at_corners) < 0, -1, 1)[..., None] * signs
        angles = np.arctan2(2 * surface.areas[:, None], inner(*spokes))
        of_fans = _sums(fans, found * angles[..., None])
        of_fans = self._oriented(of_fans, leading // 3, outward.reshape(-1, 3)[leading], along.reshape(-1, 3)[leading])
        self._at_vertices = np.zeros((len(joints.keys), 3))
        np.add.at(self._at_vertices, nodes.ravel()[leading], of_fans)

        longest = surface.sides.max(axis=1)
        counts = np.ceil(longest**2 / (longest**2).sum() * 40_000).astype(int)
        self._sites, self._owners = surface.scattered(counts)

    def _fit_profiles(
        self, fans: Array, spokes: list[Array], radii: Array, outward: Array, along: Array, signs: Array
    ) -> None:
        surface = self._surface
        # A circle through each vertex and its neighbours: rise = slope × run + bend × distance².
        guess = np.exp(
            1j * np.angle(inner(signs * self._at_corners, outward) + 1j * inner(signs * self._at_corners, along))
        )
        moments = np.zeros((fans.max() + 1, 9))
        for step, spoke in zip((-1, 1), spokes):
            gaps = (np.roll(radii, step, axis=1) - radii + 1j * inner(spoke, along)) / guess
            terms = np.stack([gaps.imag, np.abs(gaps) ** 2, gaps.real], axis=2) / norm(spoke)[..., None]
            moments += _sums(fans, terms[..., None] * terms[..., None, :])
        ss, sq, sh, _, qq, qh, _, _, hh = (moments / (2 * np.bincount(fans.ravel()))[:, None]).T
        spread = np.where(ss * qq - sq**2 > 1e-3 * ss * qq, ss * qq - sq**2, np.inf)
        slope, bend = (sh * qq - qh * sq) / spread, (qh * ss - sh * sq) / spread
        tells = (np.isfinite(spread) & (hh - slope * sh - bend * qh < _ROUND**2))[fans]

        points = radii + 1j * inner(surface.corners - surface.centres[:, None], self._along[:, None])
        chords = np.roll(points, -1, axis=1) - points
        longest = np.abs(chords).argmax(axis=1)[:, None]
        chord, start = (np.take_along_axis(values, longest, axis=1)[:, 0] for values in (chords, points))
        normal, self._middles = 1j * np.exp(1j * np.angle(chord)), start + chord / 2
        bends = (2 * bend / np.hypot(1, slope))[fans] * np.sign((guess / normal[:, None]).real)
        self._bends = _curvatures(bends, tells, fans, np.abs(chords))
        self._normals = normal * np.sqrt(np.maximum(1 - (self._bends * np.abs(chord) / 2) ** 2, 0.1))
        off = np.abs(surface.hoop_tilts(radii, points.imag))
        self._is_round = (off < _ROUND) | (tells.any(axis=1) & (off < 0.3))

    def _of_triangles(self, own: Array, radii: Array, points: Array, outward: Array, along: Array) -> Array:
        surface = self._surface
        places = radii + 1j * inner(points - surface.centres[own], self._along[own])
        profile = self._normals[own] - self._bends[own] * (places - self._middles[own])
        normals = profile.real[:, None] * outward + profile.imag[:, None] * along
        others = np.flatnonzero(~self._is_round[own])
        spokes = surface.corners[own[others]] - points[others, None]
        shares = inner(
            np.cross(np.roll(spokes, -1, axis=1), np.roll(spokes, 1, axis=1)), surface.normals[own[others], None]
        )
        shares = np.maximum(shares / shares.sum(axis=1, keepdims=True), -0.5)
        normals[others] = np.einsum("nc,nci->ni", shares, self._at_corners[own[others]])
        return unit(normals)

    def _oriented(self, normals: Array, own: Array, outward: Array, along: Array) -> Array:
        return normals * np.where(inner(normals, outward + 0.02 * self._ends[own, None] * along) < 0, -1, 1)[:, None]

    def triangles_near(self, points: Array) -> Array:
        return self._owners[nearest(self._sites, points)]

    def normals(self, points: Array, own: Array, outward: Array, along: Array, are_nodes: bool) -> Array:
        """From the triangles ``own``, and pointing ``outward``. A node of the skin has the mean of those around it."""
        found = self._of_triangles(own, norm(self._curve.feet(points).offsets), points, outward, along)
        found = self._oriented(found, own, outward, along)
        if are_nodes:
            keys = position_keys(points)
            places = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
            means = self._at_vertices[places]
            met = (self._keys[places] == keys) & (norm(means) > 1e-3)
            found[met] = unit(means[met])
        return found
