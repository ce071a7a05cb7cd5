"""The test of the parts on the whole model: is anything left over that is more than a feature?"""

from __future__ import annotations

import numpy as np

from ..._arrays import Array, across, inner
from .axis import principal_axes
from .revolution import sweep_of
from .roles import NO_PART, FaceRoles
from .triangles import mean, quantile

_PROBES = 24  # on each patch
_PARALLEL = np.cos(np.radians(25))  # of the two sides of a wall, and of a passage
_SECTOR = np.radians(135)  # at most a third of a wheel, with the overhang of its blades
_BALANCED = 0.05  # how far repeated features may be off balance, as a share of their distance from the axis
_OUTSIDE = 0.95  # of a body's faces lie within its outer radius; the rest may be its own by chance
_STANDING_OUT = 1.1  # times that radius: further than the side of a hole reaches
_LEAST_BRANCH = 0.1  # of that radius squared: the skin of a short nozzle of a tenth of the body's radius

_MOSTLY_DUCT = 0.5  # of the probes that face another feature must find a thin wall
_LEAST_DUCT_PROBES = _PROBES / 6  # fewer may meet a thin wall by chance
_OPEN_BEHIND = 2  # times the width of a passage: the next fin or hole of a row is nearer


def unconfirmed_faces(roles: FaceRoles) -> Array:
    """A mask of the faces that may need an axis of their own, which was not found."""
    found = _passages(roles) | _lost_branches(roles) | outweighing_faces(roles)
    return found | _flat_sides(roles, found) if found.any() else found


def _flat_sides(roles: FaceRoles, chosen: Array) -> Array:
    """The flat faces that border more on the chosen ones than on round ones, as the top of a square duct does."""
    surface, lengths = roles.surface, []
    for others in (chosen, roles.is_round):
        edges, inside, _ = surface.border(roles.is_flat, others)
        lengths.append(np.bincount(roles.smooth_faces[inside], surface.edge_lengths[edges], len(surface)))
    return roles.is_flat & (lengths[0] > lengths[1])[roles.smooth_faces]


def outweighing_faces(roles: FaceRoles) -> Array:
    """A mask of the features that stand out from the parts, if they are larger than the parts themselves.

    Blades are, but they repeat round the axis; so they count as features in a whole wheel and in a sector of one.
    """
    surface, is_outside = roles.surface, np.zeros(len(roles.surface), dtype=bool)
    features = np.flatnonzero(roles.is_feature)
    if not len(features):
        return is_outside
    is_side = (roles.owners != NO_PART) & ~roles.is_flat
    is_beyond = np.zeros(len(surface), dtype=bool)
    for number in range(len(roles.parts)):
        own, near = is_side & (roles.owners == number), roles.nearest_parts == number
        heights = roles.heights[own]
        low, high = heights.min(initial=np.inf), heights.max(initial=-np.inf)
        is_beyond[near] = (
            (roles.radii[near].mean(axis=1) > roles.radii[own].max(initial=0))
            | (roles.heights[near].min(axis=1) > high)
            | (roles.heights[near].max(axis=1) < low)
        )
    is_outside[features] = is_beyond[features]
    body_area = surface.areas @ ((roles.owners != NO_PART) & ~is_beyond)
    return is_outside & (surface.areas @ is_outside > body_area and not _repeat_round_the_axis(roles, is_outside))


def _repeat_round_the_axis(roles: FaceRoles, chosen: Array) -> bool:
    main, triangles = roles.parts[0], roles.surface.triangles
    if not main.curve.is_straight or not len(main.faces):
        return False
    origin, axis = main.curve.points[0], main.curve.direction
    if sweep_of(triangles, origin, axis).angle < _SECTOR:
        return True
    offsets, areas = across(triangles.centres[chosen] - origin, axis), triangles.areas[chosen]
    resultant = mean(offsets, areas)
    return bool(resultant @ resultant < _BALANCED**2 * principal_axes(offsets, areas)[0].sum())


def _joints_of_features(roles: FaceRoles) -> tuple[Array, Array]:
    """Masks of the features' faces that adjoin a part, and of those that do so at the rim of an opening."""
    surface = roles.surface
    edges, inside, outside = surface.border(roles.is_feature, roles.owners != NO_PART)
    # A shell's edge is the rim of an opening unless the wall runs on beneath it.
    is_solid = surface.triangles.solid[inside]
    is_opening = np.where(is_solid, _faces_inwards(roles, outside), surface.edges.is_manifold[edges])
    return surface.mask(inside), surface.mask(inside[is_opening])


def _lost_branches(roles: FaceRoles) -> Array:
    """What stands out from an opening in a body that is not round. Noise that hides its axis hides a nozzle's too."""
    surface, main = roles.surface, roles.parts[0]
    found = np.zeros(len(surface), dtype=bool)
    if main.is_round or not len(main.faces):
        return found
    radii = roles.radii.mean(axis=1)
    outer_radius = quantile(radii[main.faces], surface.areas[main.faces], _OUTSIDE)
    stands_out = roles.is_feature & (roles.nearest_parts == 0) & (radii > _STANDING_OUT * outer_radius)
    _, lines_an_opening = _joints_of_features(roles)
    for patch in surface.patches(roles.is_feature):
        is_large = surface.areas[patch] @ stands_out[patch] > _LEAST_BRANCH * outer_radius**2
        found[patch] = is_large and lines_an_opening[patch].any()
    return found


def _passages(roles: FaceRoles) -> Array:
    """The thin walls round a space that opens into a part, or stands by itself: a duct, or a square branch."""
    surface, triangles = roles.surface, roles.surface.triangles
    found, is_feature = np.zeros(len(surface), dtype=bool), roles.is_feature
    is_attached, lines_an_opening = _joints_of_features(roles)
    patches = [one for one in surface.patches(is_feature) if lines_an_opening[one].any() or not is_attached[one].any()]
    if not patches:
        return found

    ids = np.concatenate([roles.spread_over(patch, _PROBES) for patch in patches])
    starts, normals, is_solid = triangles.centres[ids], triangles.normals[ids], triangles.solid[ids]
    ahead, opposite = _to_a_parallel_feature(roles, starts, normals)
    behind, other_side = _to_a_parallel_feature(roles, starts, -normals)
    is_enclosed = np.isfinite(ahead) | (np.isfinite(behind) & ~is_solid)
    is_thin = is_solid & is_enclosed & (behind < ahead)
    # Behind the wall of a hole there may be another hole, and behind a fin another fin. Behind a duct's it is open.
    exits = starts[is_thin] - behind[is_thin, None] * normals[is_thin]
    is_thin[is_thin] = _to_a_parallel_feature(roles, exits, -normals[is_thin])[0] > _OPEN_BEHIND * ahead[is_thin]
    is_duct = (is_enclosed & (is_thin | ~is_solid)).reshape(-1, _PROBES)
    enclosed_counts = is_enclosed.reshape(-1, _PROBES).sum(axis=1)
    is_passage = is_duct.sum(axis=1) > np.maximum(_MOSTLY_DUCT * enclosed_counts, _LEAST_DUCT_PROBES)

    counted = (is_duct & is_passage[:, None]).ravel()
    met = np.concatenate([ids[counted], opposite[counted], other_side[counted]])
    labels = surface.labels(surface.within(is_feature))
    return surface.mask(labels[met[met >= 0]])[labels]


def _faces_inwards(roles: FaceRoles, ids: Array) -> Array:
    """A bore does, and so does the side of a head that looks towards the middle of its part."""
    inwards = roles.radial[ids] < 0
    for number in np.unique(roles.owners[ids[roles.is_flat[ids]]]):
        heights = roles.heights[roles.owners == number]
        own = roles.is_flat[ids] & (roles.owners[ids] == number)
        inwards[own] = roles.axial[ids[own]] * (roles.heights[ids[own], 0] - (heights.min() + heights.max()) / 2) < 0
    return inwards


def _to_a_parallel_feature(roles: FaceRoles, starts: Array, directions: Array) -> tuple[Array, Array]:
    """The distance and the triangle, where a ray meets a feature squarely before any other face; else ∞ and −1."""
    distances, met = roles.rays.first_hits(starts, directions)
    is_square = np.abs(inner(roles.surface.triangles.normals[met], directions)) > _PARALLEL
    counts = (met >= 0) & roles.is_feature[met] & is_square
    return np.where(counts, distances, np.inf), np.where(counts, met, -1)
