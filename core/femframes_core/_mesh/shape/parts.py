"""A model as a main body and branches, each round its own axis or centreline. All else is a feature.

Parts are taken from the skin one after another (sequential RANSAC): a patch that no part has yet proposes an axis or a
centreline, `CylindricalView` finds all the faces that go round it, and these must make a body or a tube. So holes,
keyways, lugs, fins and blades never become parts, though some of their faces are round.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, across, basis_around, inner, norm, unit
from .axis import is_bend_about, principal_axes, propose_axis, rough_axis, sphere_of
from .consensus import Proposal
from .curve import Curve
from .revolution import CylindricalView, sweep_of
from .surface import BLUNT, SHARP, Surface
from .tracing import first_ring, track_from
from .triangles import Triangles, mean, quantile
from .tube import fit_tube

# The search gives up after so many patches that came to nothing. A part that it misses is warned of.
_MOST_MAIN_PROPOSALS, _MOST_FAILED_BRANCHES, _MOST_FAILED_TUBES = 8, 30, 6

_LEAST_PATCH = 6  # triangles: fewer cannot show a quarter of a tube
_LEAST_TURNING = 0.04  # the second moment of a patch's normals across their mean, which an arc of 40° has
_LEAST_SWEEP = 0.5  # of the angle that the whole model takes up about the axis, for the main body's outside
_MOSTLY = 0.55  # of the area that tells: a clear majority
_NEARLY_ALL = 0.95
_ROUGHLY_ROUND = np.sin(np.radians(40))  # the most that the normal of an ellipse of 2 to 1 points round its axis
_EXACT = 0.002  # the misfit of a face that is round to the rounding of its coordinates
_MORE_THAN_CHANCE = 0.15  # of the sides, that are exactly round: four strips of any oval are
_NEARLY_ROUND = np.sin(np.radians(3))  # a wall whose normals all point round its axis by less is taken as round
_TRACED, _OVAL = np.sin(np.radians([6, 25]))  # by which the normals of a round tube, and an oval one, miss a trace
_END_SHARE = 0.2  # of a patch
_WIDEST_FILLET = 0.3  # of the radius of the narrowest part beside it. A bend of 12° is wider.
_LEAST_BEND = 0.3  # of the squared radius: the area that a bend adds to its legs, as one of 4° on half a shell does
_FAR_WIDER = 1.5  # times the widest part so far: a disc that is wider still is the plate that those stand on
_PARALLEL = np.cos(np.radians(30))  # a part that is this near to its neighbour's direction carries it on


class ModelPart(NamedTuple):
    """``faces`` are the triangles that go round ``curve`` and are not flat."""

    curve: Curve
    faces: Array
    radius: float  # their mean distance from it
    is_rod: bool  # solid, with no bore
    is_round: bool = True  # else its faces only roughly go round it, as an oval's do


def find_parts(surface: Surface, given: Curve | None = None, scope: Array | None = None) -> list[ModelPart]:
    """The main body first: that round the ``given`` curve, or else the largest. Empty if nothing is round.

    Branches are looked for within the mask ``scope``.
    """
    scope = np.ones(len(surface), dtype=bool) if scope is None else scope
    search = _PartSearch(surface, scope, keeps_main=given is not None)
    main = main_body(surface) if given is None else _body_about(surface, given, scope)
    if main is not None:
        search.add(main)
    search.find_straight_branches()
    if search.find_bent_tubes():
        search.find_straight_branches()  # those that a bend had hidden, being one patch with them
    if given is None:
        search.parts = search.parts or _roughly_round_body(surface)
        search.parts.sort(key=lambda part: -part.radius * surface.areas[part.faces].sum())
    return _oriented(surface, search.parts, keeps_main=given is not None)


def main_body(surface: Surface, direction: Array | None = None) -> ModelPart | None:
    """The body of revolution that accounts for most of the skin. Of a flat model, the ``direction`` is known."""
    best, best_area = None, 0.0
    for proposal in _main_proposals(surface, direction):
        if not proposal.is_unique:
            continue
        view = CylindricalView(surface, Curve.straight(proposal.origin, proposal.axis, proposal.radius))
        part = _part_about(view)
        round_area = surface.areas[part.faces].sum()
        plane_area = surface.areas @ (view.is_flat | view.is_cut)
        share = round_area / max(surface.areas.sum() - plane_area, 1e-300)
        if round_area + plane_area > best_area and _is_body(view, part, share):
            best, best_area = part, round_area + plane_area
            if share > _MOSTLY:
                break
    return best


def _main_proposals(surface: Surface, direction: Array | None) -> Iterator[Proposal]:
    """That of the whole skin, and then those of its largest curved patches, where holes or blades outweigh the body."""
    yield propose_axis(surface.triangles, direction)
    areas: list[float] = []
    for patch in surface.patches(np.ones(len(surface), dtype=bool), BLUNT):
        area = surface.areas[patch].sum()
        is_copy = any(abs(area - other) < 0.02 * area for other in areas)  # one blade stands for all
        if len(patch) >= _LEAST_PATCH and not is_copy and _turning(surface, patch) > 1e-4:
            areas.append(area)
            yield propose_axis(surface.triangles[patch], direction)
            if len(areas) == _MOST_MAIN_PROPOSALS:
                return


def _is_body(view: CylindricalView, part: ModelPart, share: float) -> bool:
    """A body of revolution is mostly round, or else round on its outside, as a block with a hole is not."""
    triangles, origin, axis = view.triangles, view.curve.points[0], view.curve.direction
    faces = part.faces if share > _MOSTLY else part.faces[view.is_outside[part.faces]]
    if not len(faces) or is_bend_about(triangles.sample(part.faces), origin, axis):
        return False
    own, whole = (sweep_of(some, origin, axis).angle for some in (triangles.sample(faces), triangles))
    return own > _LEAST_SWEEP * whole


def _body_about(surface: Surface, curve: Curve, scope: Array) -> ModelPart:
    """A given or traced curve need not be exact, nor its wall round. The patches that face it are then its own."""
    view = CylindricalView(surface, curve)
    faces, is_side = view.round_faces() & scope, scope & ~view.is_flat & ~view.is_cut
    if mean(faces & (view.misfits < _EXACT), view.areas * is_side) > _MORE_THAN_CHANCE:
        return _part_about(view, faces)
    is_facing, is_roughly_round = np.zeros(len(surface), dtype=bool), view.hoop < _ROUGHLY_ROUND
    for patch in surface.patches(is_side, BLUNT):
        is_facing[patch] = mean(is_roughly_round[patch], view.areas[patch]) > _MOSTLY
    if not is_facing.any() or mean(view.misfits < _NEARLY_ROUND, view.areas * is_facing) > _NEARLY_ALL:
        return _part_about(view, faces)
    return _part_about(view, is_facing)._replace(is_round=False)


def _roughly_round_body(surface: Surface) -> list[ModelPart]:
    """A hollow body that is nowhere round and no tube, as a bowl, about the axis that its normals pass most nearly."""
    [largest, *_] = surface.patches(np.ones(len(surface), dtype=bool), BLUNT)
    curve = _rough_line(surface.triangles[largest])
    view = CylindricalView(surface, curve)
    sides = view.areas * ((np.abs(view.axial) < 0.9) & ~view.is_cut)
    is_hollow = not view.triangles.solid.any() or mean(~view.is_outside, sides) > 0.2
    if not is_hollow or mean(view.hoop < _ROUGHLY_ROUND, sides) < _NEARLY_ALL or sphere_of(surface.triangles):
        return []
    return [_body_about(surface, curve, np.ones(len(surface), dtype=bool))._replace(is_round=False)]


def _rough_line(triangles: Triangles) -> Curve:
    origin, axis = rough_axis(triangles)
    heights = (triangles.corners - origin) @ axis
    return Curve(origin + np.outer((heights.min(), heights.max() + 1e-9 * triangles.sides.max()), axis))


def _part_about(view: CylindricalView, faces: Array | None = None) -> ModelPart:
    """``faces`` is a mask over the surface; by default, all that go round the curve."""
    own = (view.round_faces() if faces is None else faces)[view.ids]
    areas = view.areas * own
    is_rod = bool(view.triangles.solid[own].all() and mean(~view.is_outside, areas) < 0.1)
    return ModelPart(view.curve, view.ids[own], float(mean(view.radii.mean(axis=1), areas)), is_rod)


def _turning(surface: Surface, patch: Array) -> float:
    """0 for a plane, and 1/2 for a whole cylinder."""
    return float(principal_axes(surface.triangles.normals[patch], surface.areas[patch])[0][1])


class _PartSearch:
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
        patches = [patch for patch in surface.patches(chosen, SHARP) if len(patch) >= _LEAST_PATCH]
        patches = [patch for patch in patches if _turning(surface, patch) > _LEAST_TURNING]
        if not patches:
            return []
        links = np.flatnonzero(surface.within(chosen) & surface.turns_less_than(SHARP))
        owners, turns = surface.edges.first[links], surface.bends(links) * surface.edge_lengths[links]
        convex, concave = (np.bincount(owners, np.maximum(sign * turns, 0), len(surface)) for sign in (1, -1))
        # A hole is concave all over, but for the odd edge of an irregular mesh.
        is_hole = [
            surface.triangles.solid[one].all() and convex[one].sum() < 0.3 * concave[one].sum() for one in patches
        ]
        return [patch for patch, hole in zip(patches, is_hole) if not hole]

    def _follows_a_part(self, patch: Array) -> bool:
        """Whether it is only a rougher piece of the main body, or of a bent tube."""
        for part in self.parts[:1] + [part for part in self.parts[1:] if not part.curve.is_straight]:
            view = CylindricalView(self._surface, part.curve, patch)
            if view.share((view.misfits < view.widest_tolerance) | view.is_cut) > _NEARLY_ALL:
                return True
        return False

    def find_straight_branches(self) -> None:
        surface, failures = self._surface, 0
        pending = self._candidates(self._is_free)
        while pending and failures < _MOST_FAILED_BRANCHES:
            patch = pending.pop(0)
            patch = patch[self._is_free[patch]]
            if len(patch) < _LEAST_PATCH or self._follows_a_part(patch) or self._is_reducer(patch):
                continue
            part = self._straight_part(patch)
            if part is not None and self._is_branch(part):
                self.add(part)
            else:
                failures += 1
            # Fillets may have joined several branches into one patch.
            if part is not None and np.isin(patch, part.faces).mean() > 0.1:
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
        near = np.flatnonzero(self._is_free & (distances < 5 * proposal.radius))  # no flange is wider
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
        return _part_about(view, surface.mask(near[is_round][own]))._replace(curve=curve)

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
        is_slender = main.is_rod and self._surface.areas[main.faces].sum() > 8 * np.pi * main.radius**2
        return bool(length > outer and outer > (0.2 if is_slender else 0.5) * main.radius)

    def _bounds_the_model(self, point: Array, normal: Array) -> bool:
        """Whether all of it lies on one side of a plane, as of a plane of symmetry."""
        offsets = self._surface.vertices - point
        heights, margins = offsets @ normal, 0.01 * norm(offsets)
        return bool((heights <= margins).all() or (heights >= -margins).all())

    def find_bent_tubes(self) -> bool:
        """Returns whether there were any."""
        outcomes: list[bool] = []
        for patch in self._candidates(self._is_free):
            is_taken = mean(self._is_free[patch], self._surface.areas[patch]) < _MOSTLY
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
        if not radii or mean(self._is_free[beyond], lengths) > 1 - _MOSTLY:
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
        return bool(abs(first.direction @ second.direction) > 0.9999 and offset < max(pipe.radius for pipe in pipes))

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
            if part.curve.is_straight and 0.3 < part.radius / start.radius < 3 and (number or not self._keeps_main)
        ]
        for number in legs:
            is_open[self.parts[number].faces] = True
        triangles = surface.triangles[is_open]
        track = track_from(start, triangles)
        tube = fit_tube(triangles, track)
        curve, reach = Curve(tube.points), track.radii.max()
        if not tube.goes_round or _share_along(surface, curve, patch, reach, _OVAL) < _MOSTLY:
            return False

        legs = [k for k in legs if _share_along(surface, curve, self.parts[k].faces, reach, _TRACED) > _NEARLY_ALL]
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
            part = _part_about(view, is_own)
        else:
            part = _body_about(surface, curve, scope)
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
        found = propose_axis(end) if len(end) >= 4 * _LEAST_PATCH else whole
        if found.is_unique and found.share > _NEARLY_ALL and np.radians(found.angle) < _EXACT:
            return found
    return None


def _simplest(surface: Surface, patch: Array, curve: Curve) -> Curve:
    """An axis in place of a traced curve, if the patch goes round it about as well. An oval tube's trace wavers."""
    axis = _rough_line(surface.triangles[patch])
    straight, bent = (mean(CylindricalView(surface, one, patch).misfits, surface.areas[patch]) for one in (axis, curve))
    return axis if straight < 1.2 * bent else curve


def _is_beside(view: CylindricalView, radius: float) -> Array:
    """Those that may belong to a tube or its flanges, and not to what lies beyond its ends."""
    heights = view.heights.mean(axis=1)
    is_within = view.curve.closed | ((heights > -radius) & (heights < view.curve.length + radius))
    return is_within & (view.radii.min(axis=1) < 2.5 * radius)


def _share_along(surface: Surface, curve: Curve, faces: Array, radius: float, tolerance: float) -> float:
    """How much of some faces lies round a traced curve."""
    view = CylindricalView(surface, curve, faces)
    return view.share((view.misfits < tolerance) & _is_beside(view, radius))


def _straightened(curve: Curve, leg: CylindricalView) -> Curve:
    """With its points set on the axis of a straight leg, which is more exact, as far as that goes all round."""
    origin, axis = leg.curve.points[0], leg.curve.direction
    if curve.closed or np.median(leg.misfits) > _EXACT:
        return curve
    x, y, _ = basis_around(axis) @ leg.outward.T
    octants = np.floor(np.arctan2(y, x) / (np.pi / 4))
    is_exact = leg.misfits < _EXACT  # as the start of the bend is not, though it passes for round
    heights_by_octant = (leg.heights[is_exact & (octants == k)] for k in np.unique(octants[is_exact]))
    reaches = np.array([(own.min(), own.max()) for own in heights_by_octant])
    low, high = reaches[:, 0].max(), reaches[:, 1].min()
    heights, offsets = (curve.points - origin) @ axis, across(curve.points - origin, axis)
    # The curve's ends may overshoot the leg's by a little.
    distances = np.maximum(low - heights, heights - high)
    is_end = np.isin(np.arange(len(heights)), (0, len(heights) - 1))
    is_on_leg = (distances < 0.2 * leg.radius * is_end) & (norm(offsets) < 0.2 * leg.radius)
    return Curve(curve.points - offsets * is_on_leg[:, None])


def _stretches(heights: Array, gap: float) -> Array:
    """For the corners' heights of triangles: a number for each run of them that has no wider gap."""
    order = np.argsort(heights.min(axis=1))
    lows, highs = heights.min(axis=1)[order], np.maximum.accumulate(heights.max(axis=1)[order])
    numbers = np.empty(len(order), dtype=int)
    numbers[order] = np.cumsum(np.append(False, lows[1:] > highs[:-1] + gap))
    return numbers


def positive(direction: Array) -> Array:
    """The one of its two senses whose largest component is positive; of nearly equal ones, the first."""
    sizes = np.abs(direction)
    return direction * np.sign(direction[np.argmax(sizes > sizes.max() - 1e-3)])


def _oriented(surface: Surface, parts: list[ModelPart], keeps_main: bool) -> list[ModelPart]:
    """A branch runs away from the larger part that it is nearest to; or the same way, if it carries that on."""
    done: list[ModelPart] = []
    centres: list[Array] = []
    for part in parts:
        curve = part.curve
        if not done:
            is_reversed = not keeps_main and positive(curve.direction) @ curve.direction < 0
        else:
            ends, speeds, _ = curve.at(np.array([0.0, len(curve.lengths)]))
            gaps = np.array([norm(own[:, None] - ends).min(axis=0, initial=np.inf) for own in centres])
            parent, root = np.unravel_index(gaps.argmin(), gaps.shape)
            cosine = inner(done[parent].curve.feet(ends[[root]]).tangents[0], unit(speeds[root]))
            is_reversed = cosine < 0 if abs(cosine) > _PARALLEL else root == 1
        done.append(part._replace(curve=curve.reversed()) if is_reversed else part)
        centres.append(surface.triangles.centres[part.faces[:: 1 + len(part.faces) // 2000]])
    return done
