"""What each face of the skin is to the parts of a model: a wall, an end, a cut or a feature."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..._arrays import Array, across, unit
from .body import ModelPart
from .nearest import nearest
from .rays import RayCaster
from .revolution import FLAT, CylindricalView
from .surface import BLUNT, SHARP, SMOOTH, Surface
from .triangles import mean, spread_evenly

NO_PART = -1

_RAYS = 7  # from each patch. Their median is taken, since some meet a hole or a corner.
_SMALL_HOLE = 0.2  # of its diameter: a flat ring with a wider hole is a slice of a tube, and no plate
_NEARLY_ROUND = 0.35  # the sine of the angle by which a dent or a coarse knuckle may turn the normal round the axis
_SPOILT_BY_A_CLIP = 0.05  # of the faces beside a cut; a mesher leaves none
_BOTH_SIDES = 0.3  # the least ratio of the borders that a cut has with the two sides of a wall
_FACING = 0.4  # the mean radial part of the normals of a wall that is not round; a long side of a 5 by 1 duct has it

_NEARLY_ALL = 0.95  # of a patch: the rest may be slivers at its rim
_ROUND_BY_CHANCE = 0.2  # of the facing walls: the strips of an oval that happen to be round are less
_AT_RIM = 0.1  # of a ring's width: a wall that joins it further in leaves a free rim
_AT_END = 0.5  # of a ring's width: one that is this near to the end of its part is a cover


class FaceRoles:
    """Arrays over the triangles of a skin.

    ``owners``: the number of the part whose round, flat or other wall or end it is; `NO_PART` on cuts and features.
    ``nearest_parts``: the same, but with that of the nearest round face in place of `NO_PART`.
    ``radial``, ``axial``, ``misfits``, ``radii`` and ``heights`` are those of `CylindricalView` about that part.
    ``is_clipped``: the pieces that a clip has left of the faces of a wall.
    """

    def __init__(self, surface: Surface, parts: list[ModelPart]) -> None:
        self.surface, self.parts = surface, parts
        self.owners = np.full(len(surface), NO_PART)
        for number, part in enumerate(parts):
            self.owners[part.faces] = number
        self.is_round = self.owners != NO_PART
        self.nearest_parts = self._nearest_parts()

        self.radial, self.axial, self.misfits = np.zeros((3, len(surface)))
        self.radii, self.heights, self.outward = np.zeros((3, 3, len(surface))).transpose(0, 2, 1)
        self.is_cut = np.zeros(len(surface), dtype=bool)
        self._measure(np.arange(len(surface)))
        self.is_cut &= surface.triangles.solid & ~self.is_round
        self.is_flat = np.zeros(len(surface), dtype=bool)
        self._take_flat_faces()
        self._is_cut_aslant = self._slanted_cuts()
        self.is_clipped = self._clipped_faces()
        self._take_other_walls()

    @cached_property
    def rays(self) -> RayCaster:
        return RayCaster(self.surface.triangles)

    @property
    def is_feature(self) -> Array:
        return (self.owners == NO_PART) & ~self.is_cut

    def _nearest_parts(self) -> Array:
        found = np.maximum(self.owners, 0)
        if len(self.parts) > 1:
            centres, rest = self.surface.triangles.centres, ~self.is_round
            owners = self.owners[self.is_round]
            found[rest] = owners[nearest(centres[self.is_round], centres[rest], labels=owners)]
        return found

    def _measure(self, ids: Array) -> None:
        for number in np.flatnonzero(np.bincount(self.nearest_parts[ids])):
            own = ids[self.nearest_parts[ids] == number]
            is_all = len(own) == len(self.surface)
            view = CylindricalView(self.surface, self.parts[number].curve, None if is_all else own)
            own = slice(None) if is_all else own
            self.radial[own], self.axial[own], self.misfits[own] = view.radial, view.axial, view.misfits
            self.radii[own], self.heights[own], self.outward[own] = view.radii, view.heights, view.outward
            self.is_cut[own] = view.is_cut

    def _take_flat_faces(self) -> None:
        """A flat face goes round every axis normal to it. It belongs to the part with the longest border to it."""
        surface, main = self.surface, self.parts[0].curve
        is_flat = np.abs(self.axial) > FLAT
        if main.is_straight:
            is_flat |= np.abs(surface.triangles.normals @ main.direction) > FLAT
        is_flat &= self.is_feature
        edges, inside, outside = surface.border(is_flat, self.is_round)
        for patch in surface.patches(is_flat, SMOOTH):
            is_own = np.isin(inside, patch)
            borders = np.bincount(self.owners[outside[is_own]], surface.edge_lengths[edges[is_own]])
            bordering = np.argsort(-borders)[: np.count_nonzero(borders)]
            centre, normal = surface.triangles.centres[patch[:1]], surface.triangles.normals[patch[0]]
            for number in (*bordering, self.nearest_parts[patch[0]], 0):
                if abs(self.parts[number].curve.feet(centre).tangents[0] @ normal) > FLAT:
                    self.owners[patch] = self.nearest_parts[patch] = number
                    self.is_flat[patch] = True
                    break
        self._measure(np.flatnonzero(self.is_flat))

    def _take_other_walls(self) -> None:
        """Walls that are not round, such as the flat of a D-shaped tube, or the cone of an eccentric reducer.

        Such a wall faces the axis, and takes the place of a round one: no round wall stands before or behind it, as one
        does behind a lug or a keyway, and it carries a round wall on, as the blades on a disc do not.
        """
        surface, is_free = self.surface, self.is_feature & ~self._is_cut_aslant & ~self.is_clipped
        edges, inside, _ = surface.border(is_free, self.is_round)
        touches_round = surface.mask(inside)
        runs_on = surface.mask(inside[surface.turns_less_than(BLUNT)[edges]])
        is_wall, facing = np.zeros(len(surface), dtype=bool), []
        for patch in surface.patches(is_free, BLUNT):
            areas, radial = surface.areas[patch], self.radial[patch]
            is_nearly_round = mean(self.misfits[patch] < _NEARLY_ROUND, areas) > _NEARLY_ALL
            is_facing = abs(mean(np.where(surface.triangles.solid[patch], radial, np.abs(radial)), areas)) > _FACING
            if is_nearly_round and runs_on[patch].any():
                is_wall[patch] = True
            elif is_nearly_round or is_facing:
                facing.append(patch)

        is_facing = surface.mask(np.concatenate([np.arange(0), *facing]))
        if surface.areas @ (self.is_round | is_wall) < _ROUND_BY_CHANCE * surface.areas @ is_facing:
            is_wall |= is_facing
        elif facing:
            for patch, is_hidden in zip(facing, self._are_in_line_with_round_walls(facing)):
                is_facing[patch] = not is_hidden
            for chain in surface.patches(is_facing | is_wall):
                is_wall[chain] |= touches_round[chain].any()
        self.owners[is_wall] = self.nearest_parts[is_wall]

    def _slanted_cuts(self) -> Array:
        """The planes that cross a wall, and so meet both its sides at an angle."""
        surface = self.surface
        if not self.is_feature.any():
            return self.is_feature
        edges, inside, outside = surface.border(self.is_feature, surface.widened(self.is_round))
        is_across = ~surface.turns_less_than(SMOOTH)[edges]
        lengths, is_bore = surface.edge_lengths[edges] * is_across, self.radial[outside] < 0
        borders = [np.bincount(surface.planes[inside], lengths * side, len(surface)) for side in (is_bore, ~is_bore)]
        crosses = np.minimum(*borders) > _BOTH_SIDES * np.maximum(*borders)
        return self.is_feature & surface.triangles.solid & crosses[surface.planes]

    def _clipped_faces(self) -> Array:
        """A clip puts new corners on the chords of a wall, so that many faces beside it are no longer round."""
        surface, is_cut = self.surface, self._is_cut_aslant
        is_beside = surface.widened(is_cut) & ~(is_cut | self.is_cut | self.is_flat)
        edges, inside, _ = surface.border(is_beside & self.is_feature, self.is_round)
        spoilt = np.unique(inside[surface.turns_less_than(SMOOTH)[edges]])
        return is_beside & (len(spoilt) > _SPOILT_BY_A_CLIP * np.count_nonzero(is_beside))

    def _are_in_line_with_round_walls(self, patches: list[Array]) -> Array:
        ids = np.concatenate([self.spread_over(patch) for patch in patches])
        starts, outward = self.surface.triangles.centres[ids], self.outward[ids]
        outside, _ = self.rays.first_hits(starts, outward, self.is_round)
        inside, _ = self.rays.first_hits(starts, -outward, self.is_round)
        is_met = np.isfinite(outside) | (inside < self.radii[ids].mean(axis=1))
        return is_met.reshape(-1, _RAYS).mean(axis=1) > 0.5

    def spread_over(self, patch: Array, count: int = _RAYS) -> Array:
        return patch[spread_evenly(self.surface.areas[patch], count)]

    @cached_property
    def smooth_faces(self) -> Array:
        """For each triangle of a part, a number that it shares with the others of its smooth face."""
        return self.surface.labels(self.surface.within(self.owners != NO_PART) & self.surface.turns_less_than(SMOOTH))

    @cached_property
    def is_wall(self) -> Array:
        """The faces whose normals give R."""
        is_wall = (self.owners != NO_PART) & ~self._ends() & ~self.is_clipped
        return is_wall & ~self._flanges(is_wall)

    def rims_of_pads(self) -> Array:
        """A branch's faces that are no wall, and stand on a larger part. What lies under them is that part's."""
        surface, first, second = self.surface, self.surface.edges.first, self.surface.edges.second
        joints = np.flatnonzero(surface.within(self.owners != NO_PART) & (self.owners[first] != self.owners[second]))
        first, second = first[joints], second[joints]
        of_branches = np.where(self.owners[first] > self.owners[second], first, second)
        return surface.mask(self.smooth_faces[of_branches])[self.smooth_faces] & ~self.is_wall

    def _ends(self) -> Array:
        """The smooth faces that are narrower than the solid behind them is deep. Features are thought away."""
        surface, triangles = self.surface, self.surface.triangles
        is_body = (self.owners != NO_PART) & triangles.solid
        between = surface.within(is_body)
        rims = np.flatnonzero(between & ~surface.turns_less_than(SHARP))
        if not len(rims):
            return np.zeros(len(surface), dtype=bool)
        labels = self.smooth_faces
        own = np.append(surface.edges.first[rims], surface.edges.second[rims])
        beyond = np.append(surface.edges.second[rims], surface.edges.first[rims])
        lengths = np.tile(surface.edge_lengths[rims], 2)
        rimmed = np.unique(labels[own])
        widths = 2 * np.bincount(labels, surface.areas)[rimmed] / np.bincount(labels[own], lengths)[rimmed]

        # Rays go straight in; and from the rim along the face beyond it, since a cut may be oblique.
        within = _spread_over_each(labels, surface.areas, rimmed)
        at_rim = _spread_over_each(labels[own], lengths, rimmed)
        straight = self._depths(within, -triangles.normals[within], is_body)
        directions = unit(across(-triangles.normals[own[at_rim]], triangles.normals[beyond[at_rim]]))
        oblique = self._depths(own[at_rim], directions, is_body)
        depths = np.maximum(*(np.median(one.reshape(-1, _RAYS), axis=1) for one in (straight, oblique)))
        return surface.mask(rimmed[depths > widths])[labels]

    def _depths(self, ids: Array, directions: Array, is_body: Array) -> Array:
        starts = self.surface.triangles.centres[ids]
        depths, _ = self.rays.first_hits(starts, directions, is_body)
        missed = np.isinf(depths)
        depths[missed], _ = self.rays.first_hits(starts[missed], directions[missed])
        return depths

    def _flanges(self, is_wall: Array) -> Array:
        """The flat rings that stand out from a wall with a free rim: flanges, fins and ring stiffeners.

        A plate with at most a small hole is a wall; so is a ring between two walls, and a cover at the end of one.
        """
        surface = self.surface
        is_flange = np.zeros(len(surface), dtype=bool)
        is_side = is_wall & ~self.is_flat
        edges, inside, outside = surface.border(is_wall & self.is_flat, is_side)
        for patch in surface.patches(is_wall & self.is_flat, SMOOTH):
            inner_radius, outer_radius = self.radii[patch].min(), self.radii[patch].max()
            is_own = np.isin(inside, patch) & (self.owners[outside] == self.owners[patch[0]])
            is_filleted = surface.turns_less_than(SMOOTH)[edges[is_own]].any()
            if inner_radius < _SMALL_HOLE * outer_radius or is_filleted:
                continue
            joints = self.radii[inside[is_own], self._corners_at(edges[is_own], inside[is_own])]
            width = outer_radius - inner_radius
            has_outer_wall = (joints > outer_radius - _AT_RIM * width).any()
            has_inner_wall = (joints < inner_radius + _AT_RIM * width).any()
            is_flange[patch] = not (has_outer_wall and (has_inner_wall or self._is_cover(patch, width)))
        return is_flange

    def _corners_at(self, edges: Array, triangles: Array) -> Array:
        """Which corner of each triangle its edge starts at."""
        first, second = self.surface.edges.first_side[edges], self.surface.edges.second_side[edges]
        return np.where(first // 3 == triangles, first, second) % 3

    def _is_cover(self, patch: Array, width: float) -> bool:
        heights = self.heights[self.owners == self.owners[patch[0]]]
        own = self.heights[patch[0], 0]
        return bool(min(own - heights.min(), heights.max() - own) < _AT_END * width)


def _spread_over_each(labels: Array, weights: Array, wanted: Array) -> Array:
    """For each wanted label, `_RAYS` of the items that have it, each as often as its weight asks."""
    order = np.argsort(labels, kind="stable")
    sums = np.append(0, np.cumsum(weights[order]))
    starts, stops = (np.searchsorted(labels[order], wanted, side)[:, None] for side in ("left", "right"))
    targets = sums[starts] + (sums[stops] - sums[starts]) * (np.arange(_RAYS) + 0.5) / _RAYS
    return order[np.clip(np.searchsorted(sums, targets) - 1, starts, stops - 1)].ravel()
