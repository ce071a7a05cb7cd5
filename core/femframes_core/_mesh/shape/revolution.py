"""The test of a proposed axis or centreline: which triangles of a skin go round it, and how far round.

A triangle of a surface of revolution has its corners on one line of the half plane of radius and height, however
coarse the mesh is. The area that they span there, over its own, is the part of its normal that points round the axis.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, basis_around, inner, norm, unit
from .curve import Curve
from .surface import SHARP, Surface
from .triangles import Triangles, mean, quantile

FLAT = np.cos(np.radians(1.5))  # a face whose normal is this near to the axis goes round every parallel axis too
_CUT = 0.015  # the sine of the angle by which a cut, such as a plane of symmetry, may miss the axis

# How far a normal may point round the axis, as a sine. The tolerance follows the noise of the mesh between the two.
_LEAST_TOLERANCE = 0.002  # above the rounding of single precision, and of coordinates printed with six digits
_MOST_TOLERANCE = 0.05  # beyond which whole strips of holes and lugs would agree by chance
_MOST_TOLERANCE_OF_CURVES = 0.15  # a fitted centreline is itself a few degrees off at the start of a bend
_NOISE_TO_TOLERANCE = 16  # times the lower quartile of the misfits, which is five standard deviations
_SAGITTA = 0.4  # the misfit of a facet on a curved profile, per radian by which that turns from one facet to the next
_WIDEST_GAP = np.radians(45)  # that holes, blades and the spacing of nodes may leave in what counts as a whole ring
_NOISE_SAMPLE = 20_000  # triangles are enough to tell the noise of a mesh
_ON_AXIS = 1e-3  # of the greatest radius: nearer to a fitted axis, an angle is noise


class Fit(NamedTuple):
    """``share`` of the skin, less ends and cuts, is round the frame: its normals to ``angle`` degrees (root mean
    square), and at a mean distance of ``radius``."""

    share: float
    angle: float
    radius: float

    def __str__(self) -> str:
        return f"{self.share:.0%} of the skin fits, to {self.angle:.2f} degrees, at a mean radius of {self.radius:.5g}"


class CylindricalView:
    """The triangles ``ids`` of a surface, in cylindrical coordinates about a curve.

    ``radii`` and ``heights`` are those of the corners. ``radial`` and ``axial`` are parts of the normals.
    """

    def __init__(self, surface: Surface, curve: Curve, ids: Array | None = None) -> None:
        self.surface, self.curve = surface, curve
        self.ids = np.arange(len(surface)) if ids is None else ids
        self.triangles, points, nodes = surface.triangles, surface.vertices, surface.nodes
        if ids is not None:
            vertices, nodes = surface.vertices_of(ids)
            self.triangles, points = surface.triangles[ids], points[vertices]
        feet = curve.feet(points)
        # Each corner's values lie together in memory, which makes sums over the corners many times faster.
        self.radii = norm(feet.offsets).take(nodes.T).T
        self.heights = curve.arc_lengths(feet.places).take(nodes.T).T
        if curve.closed:
            self.heights -= curve.length * np.round((self.heights - self.heights[:, :1]) / curve.length)
        feet = curve.feet(self.triangles.centres)
        self.outward = unit(feet.offsets)
        self.radial = inner(self.triangles.normals, self.outward)
        self.axial = inner(self.triangles.normals, feet.tangents)

    @property
    def areas(self) -> Array:
        return self.triangles.areas

    @cached_property
    def misfits(self) -> Array:
        """The part of each normal that points round the curve."""
        misfits = np.abs(self.triangles.hoop_tilts(self.radii, self.heights))
        return np.where(self.triangles.too_wide(self.radii, self.heights) & ~self.is_flat, 1, misfits)

    @property
    def hoop(self) -> Array:
        """As `misfits`, but of the facets themselves, which a wall that is not round has too."""
        return np.sqrt(np.maximum(1 - self.radial**2 - self.axial**2, 0))

    @cached_property
    def is_flat(self) -> Array:
        return np.abs(self.axial) > FLAT

    @cached_property
    def is_cut(self) -> Array:
        """Planes of symmetry and the sides of a sector hold the axis."""
        return np.hypot(self.radial, self.axial) < _CUT

    @property
    def widest_tolerance(self) -> float:
        return _MOST_TOLERANCE if self.curve.is_straight else _MOST_TOLERANCE_OF_CURVES

    @property
    def is_outside(self) -> Array:
        """Those that face away from the curve, as a bore does not. A shell has both its sides in one."""
        return (self.radial > 0) | ~self.triangles.solid

    @property
    def radius(self) -> float:
        return float(mean(self.radii.mean(axis=1), self.areas))

    def share(self, chosen: Array) -> float:
        """Of the area, in a mask."""
        return float(mean(chosen, self.areas))

    def round_faces(self) -> Array:
        """A mask, over the whole surface, of the triangles that go round the curve and are not flat."""
        is_close = (self.misfits < self.widest_tolerance) & ~self.is_flat
        if not is_close.any():
            return np.zeros(len(self.surface), dtype=bool)
        some = np.flatnonzero(is_close)[:: 1 + np.count_nonzero(is_close) // _NOISE_SAMPLE]
        noise = quantile(self.misfits[some], self.areas[some], 0.25)
        tolerance = np.clip(_NOISE_TO_TOLERANCE * noise, _LEAST_TOLERANCE, self.widest_tolerance)
        agrees = self.misfits < tolerance
        if not (agrees | self.is_cut).all():
            agrees = self.misfits < tolerance + _SAGITTA * self._profile_turns()
            # A plane that is mostly not round, such as a slanted cut, is nowhere so.
            planes = self.surface.planes[self.ids]
            agrees &= (np.bincount(planes, self.areas * agrees) > np.bincount(planes, self.areas) / 2)[planes]
        # Any curved face has lines along which it agrees by chance.
        chosen = self.surface.opened(self.surface.mask(self.ids[agrees]))
        chosen[self.ids[self.is_flat]] = False
        return chosen

    def _profile_turns(self) -> Array:
        """For each triangle, the most that the profile turns on the way to a neighbour."""
        surface = self.surface
        links = np.flatnonzero(surface.within(surface.mask(self.ids)) & surface.turns_less_than(SHARP))
        first, second = surface.edges.first[links], surface.edges.second[links]
        profiles = np.zeros(len(surface), dtype=complex)
        profiles[self.ids] = self.radial + 1j * self.axial
        sines = np.abs((profiles[first] * profiles[second].conj()).imag)
        at_sides = np.zeros(surface.nodes.size)
        at_sides[surface.edges.first_side[links]] = at_sides[surface.edges.second_side[links]] = sines
        turns = at_sides.reshape(-1, 3).max(axis=1)
        # Along a ring of facets the profile does not turn, though it does beside it.
        at_sides[surface.edges.first_side[links]], at_sides[surface.edges.second_side[links]] = (
            turns[second],
            turns[first],
        )
        return np.maximum(turns, at_sides.reshape(-1, 3).max(axis=1))[self.ids]

    def fit(self, telling_area: float) -> Fit:
        """How well these triangles go round the curve, as a part of the area that is neither flat nor a cut."""
        angle = np.degrees(np.sqrt(mean(self.misfits**2, self.areas)))
        share = min(self.areas.sum() / max(telling_area, 1e-300), 1)
        return Fit(float(share), float(angle), self.radius)


class AngularSpan(NamedTuple):
    """How far round an axis some triangles reach, in radians; and the directions at the ends of their widest gap."""

    angle: float
    ends: Array

    @property
    def is_whole(self) -> bool:
        return self.angle > 2 * np.pi - _WIDEST_GAP


def sweep_of(triangles: Triangles, origin: Array, axis: Array) -> AngularSpan:
    across, triangles = basis_around(axis)[:2], triangles.sample()
    points = np.concatenate([triangles.corners.reshape(-1, 3), triangles.centres])
    x, y = across @ (points - origin).T
    radii = np.hypot(x, y)
    angles = np.sort(np.arctan2(y, x)[radii > _ON_AXIS * radii.max()])  # a point on the axis has no angle
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    ends = angles[gaps.argmax()] + np.array([0, gaps.max()])
    directions = np.column_stack([np.cos(ends), np.sin(ends)]) @ across
    return AngularSpan(float(2 * np.pi - gaps[gaps > _WIDEST_GAP].sum()), directions)
