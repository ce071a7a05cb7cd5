"""Whether a line crosses a wall, so that its membrane and bending stress mean something."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from .._arrays import IDENTITY, Array, cross, dot, normalise
from .._probing import Ends, Rays, Stop, Tracer

# In degrees, between a line and the normal of a face that it ends on. A hub's taper of 1 in 3 is 18.
MOST_SLANT = 25.0
# A line crosses a wall only if the solid is at least this wide, in lengths of the line, in every direction across it.
LEAST_WIDTH = 0.5
# Bending needs this many linear cells through the wall. With two, that of a thick tube is 39% off, and with four 12%.
LEAST_LAYERS = 4
# Two directions are at about a right angle, as a wall and its cut end are, if the cosine between them is less.
SQUARE = 0.5

# The width is measured at these fractions of the line, so that one that ends in a rib or starts on one is caught.
_STATIONS = (1 / 6, 1 / 2, 5 / 6)
# A line lies in a face if that is within this share of its length.
_IN_THE_FACE = 1e-3


class Flaw(IntEnum):
    """What is wrong with a line."""

    NONE = 0
    ON_EDGE = 1  # it would start where the skin has no one normal
    IN_FACE = 2
    LOST = 3  # in a folded or collapsed cell, or the width beside it could not be measured for one
    ALONG_WALL = 4  # as one from a cut end does, or one that enters a branch, a rib or a lug
    SLANTED = 5
    NO_VALUES = 6
    ACROSS_CUTS = 7


class CutPlane(NamedTuple):
    normal: Array
    offset: float
    tolerance: float

    def holds(self, positions: Array) -> Array:
        return np.abs(self.normal @ positions - self.offset) <= self.tolerance


class CutPlanes(tuple[CutPlane, ...]):
    """The two cut faces of a narrow model, or none."""

    def hold(self, positions: Array) -> Array:
        """Which of some positions, of shape (3, n), lie on one."""
        on_a_cut = np.zeros(positions.shape[1], dtype=bool)
        for plane in self:
            on_a_cut |= plane.holds(positions)
        return on_a_cut

    def are_faced_by(self, directions: Array) -> Array:
        """Which directions lead from one cut to the other."""
        return np.abs(self[0].normal @ directions) >= SQUARE if self else np.zeros(directions.shape[1], dtype=bool)

    def kept_between(self, rays: Rays) -> Rays:
        """Rays that are about parallel to the cuts are made to run between them, in the plane of their origin.

        In a wedge that plane holds the axis. So a ray does not end on a cut, as it would not in the whole body.
        """
        if not self:
            return rays
        first, second = self
        from_first, from_second = (plane.offset - plane.normal @ rays.origins for plane in self)
        normals = np.outer(first.normal, from_second) - np.outer(second.normal, from_first)
        on_axis = normalise(normals, first.tolerance)
        normals[:, on_axis] = first.normal[:, None]
        leans = dot(normals, rays.directions)
        directions = rays.directions - normals * np.where(self.are_faced_by(rays.directions), 0, leans)
        normalise(directions, 0)
        return rays._replace(directions=directions)


def is_slanted(directions: Array, normals: Array) -> Array:
    return ~(np.abs(dot(directions, normals)) >= np.cos(np.radians(MOST_SLANT)))


def flaws_beside(tracer: Tracer, cuts: CutPlanes, rays: Rays, lengths: Array) -> Array:
    """The worst flaw of each line, up to `Flaw.ALONG_WALL`, from short rays that are sent out across it."""
    flaws = np.full(len(lengths), Flaw.NONE)
    for fraction in _STATIONS:
        ids = np.flatnonzero(flaws < Flaw.ALONG_WALL)
        lines, distances = rays.only(ids), fraction * lengths[ids]
        stations = Rays(lines.at(distances), lines.directions, tracer.follow(lines, distances).places)
        for across in _directions_across(tracer, cuts, stations):
            undecided = np.flatnonzero(flaws[ids] < Flaw.ALONG_WALL)
            found = _flaws_towards(
                tracer, cuts, stations.only(undecided), across[:, undecided], lengths[ids[undecided]]
            )
            flaws[ids[undecided]] = np.maximum(flaws[ids[undecided]], found)
    return flaws


def _flaws_towards(tracer: Tracer, cuts: CutPlanes, stations: Rays, across: Array, lengths: Array) -> Array:
    # Where the solid is too narrow, one of its faces is within half the least width. One of three rays is then
    # within 60° of that face's normal, and meets it within the whole of that width.
    flaws = np.full(len(lengths), Flaw.NONE)
    ends, distances = _to_a_face(tracer, cuts, stations._replace(directions=across), LEAST_WIDTH * lengths)
    flaws[ends.stops == Stop.LOST] = Flaw.LOST
    flaws[distances < _IN_THE_FACE * lengths] = Flaw.IN_FACE

    # The width is that along the normal of the face that was met, as far as that lies across the line.
    met = np.flatnonzero(np.isfinite(distances))
    stations, least = stations.only(met), LEAST_WIDTH * lengths[met]
    normals, _ = tracer.boundary.outward(ends.places.only(met), ends.sides[met])
    normals -= dot(normals, stations.directions) * stations.directions
    normalise(normals, 0)
    is_narrow, to_the_face = _is_narrow(tracer, cuts, stations._replace(directions=normals), least)
    flaws[met[is_narrow]] = Flaw.ALONG_WALL
    if tracer.body.dimension == 2:
        return flaws

    # Where two walls meet, the solid is deep along one of them, and thin across that. This shows a little way in.
    deep = np.flatnonzero(~is_narrow)
    inwards = stations.only(deep)._replace(directions=-normals[:, deep])
    moves = np.maximum(least[deep] / 2 - to_the_face[deep], 0)
    sideways = cross(stations.directions[:, deep], normals[:, deep])
    inside = Rays(inwards.at(moves), sideways, tracer.follow(inwards, moves).places)
    flaws[met[deep[_is_narrow(tracer, cuts, inside, least[deep])[0]]]] = Flaw.ALONG_WALL
    return flaws


def _is_narrow(tracer: Tracer, cuts: CutPlanes, rays: Rays, least_widths: Array) -> tuple[Array, Array]:
    """Along each ray, ahead and back. With the distance ahead."""
    _, ahead = _to_a_face(tracer, cuts, rays, least_widths)
    _, back = _to_a_face(tracer, cuts, rays._replace(directions=-rays.directions), least_widths)
    return ahead + back < (1 - _IN_THE_FACE) * least_widths, ahead


def _to_a_face(tracer: Tracer, cuts: CutPlanes, rays: Rays, limits: Array) -> tuple[Ends, Array]:
    """With the distance to the face that each ray meets, or infinity. The body goes on beyond a cut."""
    rays = cuts.kept_between(rays)
    ends = tracer.follow(rays, limits)
    meets_a_cut = cuts.are_faced_by(rays.directions) & cuts.hold(rays.at(ends.distances))
    meets_a_face = (ends.stops == Stop.BOUNDARY) & ~meets_a_cut
    return ends, np.where(meets_a_face, ends.distances, np.inf)


def _directions_across(tracer: Tracer, cuts: CutPlanes, rays: Rays) -> list[Array]:
    """Three in a solid, 120° apart; two in a flat section, and between cuts."""
    along = rays.directions
    if cuts:
        sideways = cross(along, cuts[0].normal - cuts[1].normal)
        normalise(sideways, 0)
        return [sideways, -sideways]
    if tracer.body.dimension == 2:
        sideways = cross(along, tracer.body.normal)
        return [sideways, -sideways]
    first = cross(along, IDENTITY[:, np.abs(along).argmin(axis=0)])
    normalise(first, 0)
    second = cross(along, first)
    return [np.cos(angle) * first + np.sin(angle) * second for angle in np.radians([10, 130, 250])]
