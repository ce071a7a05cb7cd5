"""The search for straight branches and bent tubes, among the faces that no part has yet.

Parts are taken from the skin one after another (sequential RANSAC): a patch proposes an axis or a centreline,
`CylindricalView` finds all the faces that go round it, and these must make a body or a tube. So holes, keyways, lugs,
fins and blades never become parts, though some of their faces are round.
"""

from __future__ import annotations

import numpy as np

from ..._arrays import Array, across, basis_around, norm
from .axis import is_bend_about, principal_axes, propose_axis, sphere_of
from .body import EXACT, LEAST_PATCH, MOSTLY, NEARLY_ALL, ModelPart, body_about, part_about, rough_line, turning
from .consensus import Proposal
from .curve import Curve
from .revolution import CylindricalView, sweep_of
from .surface import SHARP, Surface
from .tracing import first_ring, track_from
from .triangles import Triangles, mean, quantile
from .tube import fit_tube

_LEAST_TURNING = 0.04  # the second moment of a patch's normals across their mean, which an arc of 40° has
_END_SHARE = 0.2  # of a patch: little enough to lie on one straight leg
_WIDEST_FILLET = 0.3  # of the radius of the narrowest part beside it. A bend of 12° is wider.
_LEAST_BEND = 0.3  # of the squared radius: the area that a bend adds to its legs, as one of 4° on half a shell does
_FAR_WIDER = 1.5  # times the widest part so far: a disc that is wider still is the plate that those stand on
_MOST_CONVEX = 0.3  # of a hole's concave turning: what the odd edges of an irregular mesh add up to
_LEAST_TAKEN = 0.1  # of a patch: if a part took less, the rest would only propose it again
_WIDEST_FLANGE = 5  # times the radius of its branch: nothing further out is looked at
_SLENDER = 8  # times π r²: the outside of a shaft that is twice as long as it is thick
_LEAST_ROD_ON_SHAFT = 0.2  # of a shaft's radius: a thinner rod on it is a pin
_LEAST_ROD = 0.5  # of any other body's radius: a thinner rod is a spoke, a boss or a bolt
_BEYOND_PLANE = 0.01  # radians, by which nodes may seem to cross a plane of symmetry through a fitted axis
_SAME_DIRECTION = 0.9999  # the cosine of 0.8°, by which the fitted axes of parallel pipes may differ
_NARROWEST_LEG = 0.3  # of a bend's radius: a narrower pipe is a branch on it
_WIDEST_LEG = 3  # times that radius: a wider part is the vessel that it leaves
_ABOUT_AS_WELL = 1.2  # times the misfit of a traced curve, which has more freedom than an axis
_TUBE_FLANGE = 2.5  # times a traced tube's radius, which its flanges stay within
_ON_LEG = 0.2  # of a leg's radius: more than a traced curve strays from its axis
# The search gives up after so many patches that came to nothing. A part that it misses is warned of.
_MOST_FAILED_BRANCHES, _MOST_FAILED_TUBES = 30, 6
_TRACED, _OVAL = np.sin(np.radians([6, 25]))  # by which the normals of a round tube, and an oval one, miss a trace


class PartSearch:
    def __init__(self, surface: Surface, scope: Array, keeps_main: bool) -> None:
        self._surface, self._keeps_main = surface, keeps_main
        self.parts: list[ModelPart] = []
        self._is_free = scope.copy()

    def add(self, part: ModelPart) -> None:
        self.parts.append(part)
        self._is_free[part.faces] = False

    def _candidates(self, chosen: Array) -> list[Array]:
        """The patches among some triangles that may be the outside of a tube, the largest first."""
        surface = self._surface
        patches = [patch for patch in surface.patches(chosen, SHARP) if len(patch) >= LEAST_PATCH]
        patches = [patch for patch in patches if turning(surface, patch) > _LEAST_TURNING]
        if not patches:
            return []
        links = np.flatnonzero(surface.within(chosen) & surface.turns_less_than(SHARP))
        owners, turns = surface.edges.first[links], surface.bends(links) * surface.edge_lengths[links]
        convex, concave = (np.bincount(owners, np.maximum(sign * turns, 0), len(surface)) for sign in (1, -1))
        # A hole is concave all over, but for the odd edge of an irregular mesh.
        is_hole = [
            surface.triangles.solid[one].all() and convex[one].sum() < _MOST_CONVEX * concave[one].sum()
            for one in patches
        ]
        return [patch for patch, hole in zip(patches, is_hole) if not hole]

    def _follows_a_part(self, patch: Array) -> bool:
        """Whether it is only a rougher piece of the main body, or of a bent tube."""
        for part in self.parts[:1] + [part for part in self.parts[1:] if not part.curve.is_straight]:
            view = CylindricalView(self._surface, part.curve, patch)
            if view.share((view.misfits < view.widest_tolerance) | view.is_cut) > NEARLY_ALL:
                return True
        return False

    def find_straight_branches(self) -> None:
        surface, failures = self._surface, 0
        pending = self._candidates(self._is_free)
        while pending and failures < _MOST_FAILED_BRANCHES:
            patch = pending.pop(0)
            patch = patch[self._is_free[patch]]
            if len(patch) < LEAST_PATCH or self._follows_a_part(patch) or self._is_reducer(patch):
                continue
            part = self._straight_part(patch)
            if part is not None and self._is_branch(part):
                self.add(part)
            else:
                failures += 1
            # Fillets may have joined several branches into one patch.
            if part is not None and np.isin(patch, part.faces).mean() > _LEAST_TAKEN:
                pending += self._candidates(surface.mask(patch) & ~surface.mask(part.faces))
                pending.sort(key=lambda one: -surface.areas[one].sum())

    def _straight_part(self, patch: Array) -> ModelPart | None:
        """What goes round the axis that a patch proposes, and adjoins it. A nozzle opposite is another part."""
        surface = self._surface
        proposal = _axis_of_a_stretch(surface.triangles.sample(patch))
        if proposal is None:
            return None
        origin, axis = proposal.origin, proposal.axis
        distances = norm(across(surface.triangles.centres - origin, axis))
        near = np.flatnonzero(self._is_free & (distances < _WIDEST_FLANGE * proposal.radius))
        if not len(near):
            return None
        view = CylindricalView(surface, Curve.straight(origin, axis, proposal.radius), near)
        is_round = view.round_faces()[near]
        is_seed = is_round & surface.mask(patch)[near]
        if not is_seed.any():
            return None
        stretches = _stretches(view.heights[is_round], gap=proposal.radius)
        own = stretches == np.bincount(stretches, (view.areas * is_seed)[is_round]).argmax()
        heights = view.heights[is_round][own]
        curve = Curve(origin + np.outer((heights.min(), heights.max()), axis))
        return part_about(view, surface.mask(near[is_round][own]))._replace(curve=curve)

    def _is_branch(self, part: ModelPart) -> bool:
        surface, origin, axis = self._surface, part.curve.points[0], part.curve.direction
        view = CylindricalView(surface, part.curve, part.faces)
        if not view.is_outside.any() or is_bend_about(view.triangles, origin, axis):
            return False
        sweep = sweep_of(view.triangles[view.is_outside], origin, axis)
        if not (sweep.is_whole or all(self._bounds_the_model(origin, np.cross(axis, end)) for end in sweep.ends)):
            return False
        return self._stands_out(part, view, sweep.angle)

    def _stands_out(self, part: ModelPart, view: CylindricalView, sweep: float) -> bool:
        """Whether it is longer than its wall is thick, as a boss is not; and if solid, no mere pin, spoke or bolt."""
        if not view.triangles.solid.any():
            return True
        radii = view.radii.mean(axis=1)
        outer = mean(radii, view.areas * view.is_outside)
        inner_radius = 0 if part.is_rod else mean(radii, view.areas * ~view.is_outside)
        length = view.areas @ view.is_outside / (sweep * outer)
        is_in_a_hole = radii[~view.is_outside].min(initial=np.inf) >= radii[view.is_outside].min()
        if self.parts and not self._keeps_main and outer > _FAR_WIDER * max(other.radius for other in self.parts):
            return True
        if not (part.is_rod or is_in_a_hole):
            return bool(length > outer - inner_radius)
        if not self.parts:
            return True
        main = self.parts[0]
        is_slender = main.is_rod and self._surface.areas[main.faces].sum() > _SLENDER * np.pi * main.radius**2
        return bool(length > outer and outer > (_LEAST_ROD_ON_SHAFT if is_slender else _LEAST_ROD) * main.radius)

    def _bounds_the_model(self, point: Array, normal: Array) -> bool:
        """Whether all of it lies on one side of a plane, as of a plane of symmetry."""
        offsets = self._surface.vertices - point
        heights, margins = offsets @ normal, _BEYOND_PLANE * norm(offsets)
        return bool((heights <= margins).all() or (heights >= -margins).all())

    def find_bent_tubes(self) -> bool:
        """Returns whether there were any."""
        outcomes: list[bool] = []
        for patch in self._candidates(self._is_free):
            is_taken = mean(self._is_free[patch], self._surface.areas[patch]) < MOSTLY
            if is_taken or self._is_fillet(patch) or self._follows_a_part(patch) or self._is_reducer(patch):
                continue
            outcomes.append(self._add_tube(patch))
            if outcomes.count(False) == _MOST_FAILED_TUBES:
                break
        return any(outcomes)

    def _is_fillet(self, patch: Array) -> bool:
        """Whether it is a narrow strip between parts. Its normals meet in a line, as those of a bend do."""
        surface, inside = self._surface, self._surface.mask(patch)
        edges, _, beyond = surface.border(inside, ~inside)
        lengths, radii = surface.edge_lengths[edges], [part.radius for part in self._parts_with(beyond)]
        if not radii or mean(self._is_free[beyond], lengths) > 1 - MOSTLY:
            return False
        return bool(2 * surface.areas[patch].sum() / lengths.sum() < _WIDEST_FILLET * min(radii))

    def _parts_with(self, faces: Array) -> list[ModelPart]:
        is_wanted = self._surface.mask(faces)
        return [part for part in self.parts if is_wanted[part.faces].any()]

    def _is_reducer(self, patch: Array) -> bool:
        """Whether it joins two parallel pipes that overlap when seen end on. Its cross-sections are parallel too."""
        _, _, beyond = self._surface.border(self._surface.mask(patch), ~self._is_free)
        pipes = [part for part in self._parts_with(beyond) if part.curve.is_straight]
        if len(pipes) != 2:
            return False
        first, second = (pipe.curve for pipe in pipes)
        offset = norm(across(second.points[0] - first.points[0], first.direction))
        return bool(
            abs(first.direction @ second.direction) > _SAME_DIRECTION and offset < max(pipe.radius for pipe in pipes)
        )

    def _add_tube(self, patch: Array) -> bool:
        """Follows a tube from a patch. Its straight legs, which are parts already, become one part with it."""
        surface = self._surface
        start = None if sphere_of(surface.triangles[patch]) else first_ring(surface.triangles[patch])
        if start is None:
            return False
        is_open = self._is_free.copy()
        legs = [
            number
            for number, part in enumerate(self.parts)
            if part.curve.is_straight
            and _NARROWEST_LEG < part.radius / start.radius < _WIDEST_LEG
            and (number or not self._keeps_main)
        ]
        for number in legs:
            is_open[self.parts[number].faces] = True
        triangles = surface.triangles[is_open]
        track = track_from(start, triangles)
        tube = fit_tube(triangles, track)
        curve, reach = Curve(tube.points), track.radii.max()
        if not tube.goes_round or _share_along(surface, curve, patch, reach, _OVAL) < MOSTLY:
            return False

        legs = [k for k in legs if _share_along(surface, curve, self.parts[k].faces, reach, _TRACED) > NEARLY_ALL]
        for number in legs:
            curve = _straightened(curve, CylindricalView(surface, self.parts[number].curve, self.parts[number].faces))
        curve = curve if legs else _simplest(surface, patch, curve)
        view = CylindricalView(surface, curve, np.flatnonzero(is_open))
        scope = surface.mask(view.ids[_is_beside(view, reach)]) & self._is_free
        if legs:
            is_own = view.round_faces() & scope
            if surface.areas @ is_own < _LEAST_BEND * start.radius**2:
                return False
            is_own[np.concatenate([self.parts[number].faces for number in legs])] = True
            part = part_about(view, is_own)
        else:
            part = body_about(surface, curve, scope)
        if not len(part.faces):
            return False
        if not legs and not self._stands_out(part, CylindricalView(surface, curve, part.faces), 2 * np.pi):
            return False
        self.parts = [other for number, other in enumerate(self.parts) if number not in legs]
        self.add(part)
        return True


def _axis_of_a_stretch(patch: Triangles) -> Proposal | None:
    """That of the whole patch, or else of one of its ends: a pipe may run on smoothly into a bend or a reducer."""
    whole = propose_axis(patch)
    if whole.is_unique:
        return whole
    heights = patch.centres @ principal_axes(patch.centres - mean(patch.centres, patch.areas), patch.areas)[1][2]
    for along in (heights, -heights):
        end = patch[along <= quantile(along, patch.areas, _END_SHARE)]
        found = propose_axis(end) if len(end) >= 4 * LEAST_PATCH else whole
        if found.is_unique and found.share > NEARLY_ALL and np.radians(found.angle) < EXACT:
            return found
    return None


def _simplest(surface: Surface, patch: Array, curve: Curve) -> Curve:
    """An axis in place of a traced curve, if the patch goes round it about as well. An oval tube's trace wavers."""
    axis = rough_line(surface.triangles[patch])
    straight, bent = (mean(CylindricalView(surface, one, patch).misfits, surface.areas[patch]) for one in (axis, curve))
    return axis if straight < _ABOUT_AS_WELL * bent else curve


def _is_beside(view: CylindricalView, radius: float) -> Array:
    """Those that may belong to a tube or its flanges, and not to what lies beyond its ends."""
    heights = view.heights.mean(axis=1)
    is_within = view.curve.closed | ((heights > -radius) & (heights < view.curve.length + radius))
    return is_within & (view.radii.min(axis=1) < _TUBE_FLANGE * radius)


def _share_along(surface: Surface, curve: Curve, faces: Array, radius: float, tolerance: float) -> float:
    """How much of some faces lies round a traced curve."""
    view = CylindricalView(surface, curve, faces)
    return view.share((view.misfits < tolerance) & _is_beside(view, radius))


def _straightened(curve: Curve, leg: CylindricalView) -> Curve:
    """With its points set on the axis of a straight leg, which is more exact, as far as that goes all round."""
    origin, axis = leg.curve.points[0], leg.curve.direction
    if curve.closed or np.median(leg.misfits) > EXACT:
        return curve
    x, y, _ = basis_around(axis) @ leg.outward.T
    octants = np.floor(np.arctan2(y, x) / (np.pi / 4))
    is_exact = leg.misfits < EXACT  # as the start of the bend is not, though it passes for round
    heights_by_octant = (leg.heights[is_exact & (octants == k)] for k in np.unique(octants[is_exact]))
    reaches = np.array([(own.min(), own.max()) for own in heights_by_octant])
    low, high = reaches[:, 0].max(), reaches[:, 1].min()
    heights, offsets = (curve.points - origin) @ axis, across(curve.points - origin, axis)
    # The curve's ends may overshoot the leg's by a little.
    distances = np.maximum(low - heights, heights - high)
    is_end = np.isin(np.arange(len(heights)), (0, len(heights) - 1))
    is_on_leg = (distances < _ON_LEG * leg.radius * is_end) & (norm(offsets) < _ON_LEG * leg.radius)
    return Curve(curve.points - offsets * is_on_leg[:, None])


def _stretches(heights: Array, gap: float) -> Array:
    """For the corners' heights of triangles: a number for each run of them that has no wider gap."""
    order = np.argsort(heights.min(axis=1))
    lows, highs = heights.min(axis=1)[order], np.maximum.accumulate(heights.max(axis=1)[order])
    numbers = np.empty(len(order), dtype=int)
    numbers[order] = np.cumsum(np.append(False, lows[1:] > highs[:-1] + gap))
    return numbers
