"""The walls of a model's parts: which part a point belongs to, and the normal of the wall there."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, groups_of, inner, norm, position_keys, sampled_ids
from ..._faults import FrameError, in_brackets
from ..context import Context
from ..section_plane import section_of
from .axis import propose_axis
from .body import ModelPart, main_body
from .curve import Curve
from .finding import WHOLE_DOME, dome_axis, level_with_the_middle, refuse_axis
from .nearest import nearest
from .part_wall import PartWall, sites_on
from .parts import find_parts
from .rays import RayCaster
from .revolution import CylindricalView, Fit, sweep_of
from .roles import NO_PART, FaceRoles
from .skin import Skin
from .surface import SHARP, SMOOTH, Surface
from .triangles import Triangles, mean, spread_evenly
from .unconfirmed import unconfirmed_faces

_CLIPPED_SLOPE = np.sin(np.radians(4))  # in the middle of a clipped face; at its far end, R is off by twice that
_SPARSE_SITES, _NEAR = 10_000, 0.04  # that share of the model's size is about four times their spacing
_MOST_NAMED = 6  # branches in one note

_SECTOR_ARCS = 0.95  # of a flat sector's outline, less its cuts, is arcs round its axis
_DEPTH_RAYS = 15  # enough for a steady median
_DEEPEST_WALL = 0.9  # of the distance to the axis: what is deeper is the inside of a closed shell
_JAGGED_SHARE = 0.3  # of the skin: the true corners of a part take up less
_LARGEST_STEP = 8  # triangles: the faces of four voxels
_MOST_STEPS = 100  # small faces: a coarsely meshed part has fewer, and voxels far more
_LEAST_NAMED_SHARE = 0.005  # of the skin: less would be printed as 0%
_MOST_PLACES = 3  # in one warning

_BEFORE_CUTTING = "Use Wall on the whole model before cutting it, or use its Cylindrical or Centreline frame by itself."
_JAGGED = f"The skin is too jagged to tell a wall, as that of voxels or of picked cells is. {_BEFORE_CUTTING}"
_TORN = f"Quadratic solids adjoin linear pieces, as after a clip, so inner faces look like wall. {_BEFORE_CUTTING}"


def walls_of(skin: Skin, context: Context, given: Curve | None = None, region: Skin | None = None) -> Walls:
    """About the ``given`` axis or centreline, or else that of the main body. Branches lie within the ``region``."""
    faces = skin.faces()
    if not len(faces):
        raise FrameError("Wall needs solids or faces, and the mesh has none. Use Cylindrical or Centreline instead.")
    if skin.is_torn():
        raise FrameError(_TORN)
    surface, is_section = Surface(faces), False
    if faces.is_flat_sheet:
        given = given or _axis_of_flat_model(surface, context)
        is_section = bool(CylindricalView(surface, given).is_cut.all())
        surface = surface.outline() if is_section else surface
    elif not faces.solid.any() and surface.is_closed:
        surface = _solid_or_shell(surface, given)
    if not is_section and _is_jagged(surface):
        raise FrameError(_JAGGED)

    parts = find_parts(surface, given, None if region is None else _touching(surface, region))
    if not parts:
        dome = dome_axis(skin, propose_axis(faces))
        if not (dome.is_unique and dome.share > WHOLE_DOME):
            refuse_axis(faces, is_flat=False)
        parts = find_parts(surface, Curve.straight(dome.origin, dome.axis, dome.radius))
    return Walls(FaceRoles(surface, parts), is_section)


def _touching(surface: Surface, region: Skin) -> Array:
    """A mask of the triangles with a corner on the skin of a region."""
    is_in_region = np.isin(surface.keys, position_keys(region.faces().corners.reshape(-1, 3)))
    return np.asarray(is_in_region[surface.nodes].any(axis=1))


def _axis_of_flat_model(surface: Surface, context: Context) -> Curve:
    """A disc, a ring or a sector of one lies across its axis. Else it is an axisymmetric section."""
    outline = surface.outline()
    body = main_body(outline, surface.plane_normal)
    if body is not None:
        view = CylindricalView(outline, body.curve)
        is_sector = outline.areas[body.faces].sum() > _SECTOR_ARCS * (outline.areas @ ~view.is_cut)
        if is_sector or sweep_of(outline.triangles[body.faces], body.curve.points[0], body.curve.direction).is_whole:
            return body.curve
    try:
        section = section_of(context.bounds, float(np.finfo(np.float32).eps))
    except FrameError:
        if body is None:
            refuse_axis(surface.triangles, is_flat=True)
        return body.curve
    return Curve.straight(np.zeros(3), np.eye(3)[section.axial], context.size)


def _solid_or_shell(closed: Surface, given: Curve | None) -> Surface:
    """Closed faces may be the surface of a solid wall. The inside of a closed shell reaches across the axis."""
    solid = closed.as_solid()
    if given is None:
        found = propose_axis(closed.triangles)
        given = Curve.straight(found.origin, found.axis, float(norm(np.ptp(closed.vertices, axis=0))))
    some = solid.triangles[spread_evenly(solid.areas, _DEPTH_RAYS)]
    depths, _ = RayCaster(solid.triangles).first_hits(some.centres, -some.normals)
    return solid if np.median(depths / (norm(given.feet(some.centres).offsets) + 1e-300)) < _DEEPEST_WALL else closed


def _is_jagged(surface: Surface) -> bool:
    """Whether much of the skin is in hundreds of patches of a few facets each, with sharp edges."""
    sharp = ~surface.turns_less_than(SHARP) & surface.within(surface.triangles.solid)
    rims = surface.mask(np.append(surface.edges.first[sharp], surface.edges.second[sharp]))
    if mean(rims, surface.areas) < _JAGGED_SHARE:
        return False
    labels = surface.labels(surface.turns_less_than(SMOOTH))
    is_step = rims & (np.bincount(labels)[labels] <= _LARGEST_STEP)
    return len(np.unique(labels[is_step])) > _MOST_STEPS and bool(mean(is_step, surface.areas) > _JAGGED_SHARE)


class Located(NamedTuple):
    """For each of some points."""

    parts: Array  # the number of the part whose axes it takes
    faces: Array  # the nearest among those of that part's wall
    is_unconfirmed: Array


class Walls:
    """``parts[0]`` is the main body."""

    def __init__(self, roles: FaceRoles, is_section: bool) -> None:
        self.parts, surface = roles.parts, roles.surface
        is_unconfirmed = unconfirmed_faces(roles)
        unconfirmed = [surface.triangles[patch] for patch in surface.patches(is_unconfirmed)[:_MOST_PLACES]]
        size = float(norm(np.ptp(surface.vertices, axis=0)))
        self.unconfirmed_places = _places_in_words(unconfirmed, size)

        telling = surface.areas * ~(roles.is_flat | roles.is_cut)
        self.fits = [_fit(roles, part, telling.sum()) for part in self.parts]
        self.main_axis = level_with_the_middle(surface, self.parts[0], self.fits[0])[:2]
        self.goes_all_round = not is_section and sweep_of(surface.triangles, *self.main_axis).is_whole
        self.summary = _summary(self, is_section, float(mean(roles.is_feature & ~is_unconfirmed, telling)))

        chosen = (roles.is_wall & (roles.owners == number) for number in range(len(self.parts)))
        self._walls = [PartWall(roles, own, part) if own.any() else None for own, part in zip(chosen, self.parts)]

        self._sites: Array | None = None
        if len(self.parts) > 1 or is_unconfirmed.any():
            tells_its_part = (roles.owners != NO_PART) & ~roles.rims_of_pads()
            sites, faces = sites_on(surface.triangles, tells_its_part | is_unconfirmed)
            kept = _telling_sites(sites, (roles.nearest_parts + len(self.parts) * is_unconfirmed)[faces], size)
            self._sites, faces = sites[kept], faces[kept]
            self._parts_of_sites, self._is_site_unconfirmed = roles.nearest_parts[faces], is_unconfirmed[faces]

        self.clipped_place = self._worst_of_the_clipped(roles, size)
        coarse = [faces for faces in (wall.coarse_faces() for wall in self._walls if wall is not None) if len(faces)]
        self.coarse_places = _places_in_words(coarse, size)

    def _worst_of_the_clipped(self, roles: FaceRoles, size: float) -> str:
        """Where the wall slopes otherwise than its whole faces tell, if anywhere."""
        ids = np.flatnonzero(roles.is_clipped)
        if not len(ids):
            return ""
        centres, outward = roles.surface.triangles.centres[ids], roles.outward[ids]
        located, sines = self.locate(centres), np.zeros(len(ids))
        for part, own in groups_of(located.parts):
            along = self.parts[part].curve.feet(centres[own]).tangents
            normals = self.normals(part, centres[own], located.faces[own], outward[own], along, are_nodes=False)
            turns = np.cross(normals, roles.surface.triangles.normals[ids[own]])
            sines[own] = np.abs(inner(turns, np.cross(along, outward[own])))
        return _point_in_words(centres[sines.argmax()], size) if sines.max() > _CLIPPED_SLOPE else ""

    @property
    def is_one_part(self) -> bool:
        return self._sites is None

    def parts_at(self, points: Array) -> tuple[Array, Array]:
        """The number of each point's part, which is that of the nearest face; and whether that face is unconfirmed."""
        if self._sites is None:
            return np.zeros(len(points), dtype=int), np.zeros(len(points), dtype=bool)
        sites = nearest(self._sites, points, labels=2 * self._parts_of_sites + self._is_site_unconfirmed)
        return self._parts_of_sites[sites], self._is_site_unconfirmed[sites]

    def locate(self, points: Array) -> Located:
        parts, is_unconfirmed = self.parts_at(points)
        faces = np.zeros(len(points), dtype=int)
        for number, wall in enumerate(self._walls):
            if wall is not None:
                own = slice(None) if len(self.parts) == 1 else parts == number
                faces[own] = wall.faces_near(points[own])
        return Located(parts, faces, is_unconfirmed)

    def normals(self, part: int, points: Array, faces: Array, outward: Array, along: Array, are_nodes: bool) -> Array:
        """At points of one part, with their cylindrical directions. A part with ends alone has radial ones."""
        wall = self._walls[part]
        return outward if wall is None else wall.normals_at(points, faces, outward, along, are_nodes)


def _telling_sites(sites: Array, labels: Array, size: float) -> Array:
    """A mask that thins out those of the label 0 where no other is near. A few tell as much there as all."""
    is_kept = np.zeros(len(sites), dtype=bool)
    is_kept[sampled_ids(len(sites), _SPARSE_SITES)] = True
    for label, own in groups_of(labels):
        if label:
            low, high = sites[own].min(axis=0) - _NEAR * size, sites[own].max(axis=0) + _NEAR * size
            is_kept |= ((sites >= low) & (sites <= high)).all(axis=1)
    return is_kept


def _places_in_words(patches: list[Triangles], size: float) -> str:
    return " and ".join(_point_in_words(_place_of(patch), size) for patch in patches[:_MOST_PLACES])


def _place_of(patch: Triangles) -> Array:
    """The point of a patch that is nearest to its middle."""
    return patch.centres[norm(patch.centres - mean(patch.centres, patch.areas)).argmin()]


def _fit(roles: FaceRoles, part: ModelPart, telling_area: float) -> Fit:
    faces = part.faces if len(part.faces) else np.flatnonzero(roles.is_flat)
    areas = roles.surface.areas[faces]
    angle = np.degrees(np.sqrt(mean(roles.misfits[faces] ** 2, areas)))
    share = min(areas.sum() / max(telling_area, 1e-300), 1.0)
    return Fit(float(share), float(angle), float(mean(roles.radii[faces].mean(axis=1), areas)))


def _summary(walls: Walls, is_section: bool, feature_share: float) -> str:
    """What was found, and how well it held."""
    main, branches = walls.parts[0], walls.parts[1:]
    about = _axis_in_words(*walls.main_axis, main.radius) if main.curve.is_straight else _curve_in_words(main)
    if is_section:
        return f"The wall is that of an axisymmetric section, round {about}."
    sentences = [f"The main body goes round {about}: {walls.fits[0]}."]
    for number, (part, fit) in enumerate(zip(branches[:_MOST_NAMED], walls.fits[1:]), 1):
        sentences.append(f"Branch {number} goes round {_curve_in_words(part)}: {fit}.")
    if len(branches) > _MOST_NAMED:
        worst = max(fit.angle for fit in walls.fits[_MOST_NAMED + 1 :])
        sentences.append(f"There are {len(branches)} branches in all; the others fit to {worst:.2f} degrees.")
    if feature_share >= _LEAST_NAMED_SHARE:
        sentences.append(
            f"Features, such as holes, lugs and fillets, are {feature_share:.0%} of the skin, and steer no axes."
        )
    return " ".join(sentences)


def _axis_in_words(origin: Array, axis: Array, radius: float) -> str:
    return f"the axis through {_point_in_words(origin, radius)} along {in_brackets(axis.round(5), 5)}"


def _curve_in_words(part: ModelPart) -> str:
    first, last = part.curve.points[[0, -1]]
    if part.curve.is_straight:
        return _axis_in_words(first, part.curve.direction, part.radius)
    return f"a centreline from {_point_in_words(first, part.radius)} to {_point_in_words(last, part.radius)}"


def _point_in_words(point: Array, size: float) -> str:
    """Without the digits that are noise beside the ``size`` of its part."""
    return in_brackets(point.round(4 - int(np.floor(np.log10(size)))) if size > 0 else point)
