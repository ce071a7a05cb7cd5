"""Whether a line crosses a wall, so that its membrane and bending stress mean something."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from .._arrays import IDENTITY, Array, cross, dot, normalise
from .._probing import Rays, Stop, Tracer

# In degrees, between a line and the normal of a face that it ends on. A hub's taper of 1 in 3 is 18.
MOST_SLANT = 25.0
# A line crosses a wall only if the solid is at least this wide, in lengths of the line, in every direction across it.
LEAST_WIDTH = 0.5
# Bending needs this many linear cells through the wall. With two, that of a thick tube is 39% off, and with four 12%.
LEAST_LAYERS = 4

# The width is measured at these fractions of the line, so that one that ends in a rib or starts on one is caught.
_STATIONS = (1 / 6, 1 / 2, 5 / 6)
# A line lies in a face if that is within this share of its length.
_IN_THE_FACE = 1e-3


class Flaw(IntEnum):
    """What is wrong with a line."""

    NONE = 0
    ON_EDGE = 1  # it would start where the skin has no one normal
    IN_FACE = 2
    ALONG_WALL = 3  # as one from a cut end does, or one that enters a branch, a rib or a lug
    SLANTED = 4
    LOST = 5
    NO_VALUES = 6


def is_slanted(directions: Array, normals: Array) -> Array:
    return ~(np.abs(dot(directions, normals)) >= np.cos(np.radians(MOST_SLANT)))


def flaws_beside(tracer: Tracer, rays: Rays, lengths: Array) -> Array:
    """`Flaw.IN_FACE`, `Flaw.ALONG_WALL` or none, for each line, from short rays that are sent out across it."""
    flaws = np.full(len(lengths), Flaw.NONE)
    for fraction in _STATIONS:
        ids = np.flatnonzero(flaws != Flaw.ALONG_WALL)
        lines, distances = rays.only(ids), fraction * lengths[ids]
        stations = Rays(lines.at(distances), lines.directions, tracer.follow(lines, distances).places)
        flaws[ids] = np.maximum(flaws[ids], _flaws_at(tracer, stations, lengths[ids]))
    return flaws


def _flaws_at(tracer: Tracer, stations: Rays, lengths: Array) -> Array:
    # Where the solid is too narrow, one of its faces is within half the least width. One of three rays is then
    # within 60° of that face's normal, and meets it within the whole of that width.
    across = _directions_across(tracer, stations)
    lines = np.tile(np.arange(len(lengths)), len(across))
    feelers = stations.only(lines)._replace(directions=np.concatenate(across, axis=1))
    ends = tracer.follow(feelers, LEAST_WIDTH * lengths[lines])
    met = np.flatnonzero(ends.stops == Stop.BOUNDARY)
    lines, flaws = lines[met], np.full(len(lengths), Flaw.NONE)
    flaws[lines[ends.distances[met] < _IN_THE_FACE * lengths[lines]]] = Flaw.IN_FACE

    # The width is that along the normal of the face that was met, as far as that lies across the line.
    normals, along = tracer.boundary.outward(ends.places.only(met), ends.sides[met])[0], stations.directions[:, lines]
    normals -= dot(normals, along) * along
    normalise(normals, 0)
    least = LEAST_WIDTH * lengths[lines]
    halves = [tracer.follow(stations.only(lines)._replace(directions=way), least) for way in (normals, -normals)]
    is_bounded = (halves[0].stops == Stop.BOUNDARY) & (halves[1].stops == Stop.BOUNDARY)
    flaws[lines[is_bounded & (halves[0].distances + halves[1].distances < (1 - _IN_THE_FACE) * least)]] = (
        Flaw.ALONG_WALL
    )
    return flaws


def _directions_across(tracer: Tracer, rays: Rays) -> list[Array]:
    """Three in a solid, 120° apart, and two in a flat section."""
    along = rays.directions
    if tracer.body.dimension == 2:
        sideways = cross(along, tracer.body.normal)
        return [sideways, -sideways]
    first = cross(along, IDENTITY[:, np.abs(along).argmin(axis=0)])
    normalise(first, 0)
    second = cross(along, first)
    return [np.cos(angle) * first + np.sin(angle) * second for angle in np.radians([10, 130, 250])]
