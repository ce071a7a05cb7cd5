"""A part of a model, as the faces that go round one axis or centreline; and the main body, which has most of them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._arrays import Array
from .axis import is_bend_about, principal_axes, propose_axis, rough_axis, sphere_of
from .consensus import Proposal
from .curve import Curve
from .revolution import CylindricalView, sweep_of
from .surface import BLUNT, Surface
from .triangles import Triangles, mean

LEAST_PATCH = 6  # triangles: fewer cannot show a quarter of a tube
_LEAST_SWEEP = 0.5  # of the angle that the whole model takes up about the axis, for the main body's outside
MOSTLY = 0.55  # of the area that tells: a clear majority
NEARLY_ALL = 0.95  # of an area: the rest may be slivers, or faces at a joint
_ROUGHLY_ROUND = np.sin(np.radians(40))  # the most that the normal of an ellipse of 2 to 1 points round its axis
EXACT = 0.002  # the misfit of a face that is round to the rounding of its coordinates
_MORE_THAN_CHANCE = 0.15  # of the sides, that are exactly round: four strips of any oval are
_NEARLY_ROUND = np.sin(np.radians(3))  # a wall whose normals all point round its axis by less is taken as round
_SAME_AREA = 0.02  # the share by which the meshes of two like blades differ
_NOT_PLANE = 1e-4  # the second moment of a patch's normals, which an arc of 2° has
_SIDE = 0.9  # the axial part of a normal: a face with more is an end or a crown
_LEAST_INSIDE = 0.2  # of the sides of a hollow body face its axis, even if its wall is thick
_MOST_BORE_OF_ROD = 0.1  # of its round faces may face the axis, as those of an oil hole do
_MOST_MAIN_PROPOSALS = 8  # patches. A body that none of them shows is refused.


class ModelPart(NamedTuple):
    """``faces`` are the triangles that go round ``curve`` and are not flat."""

    curve: Curve
    faces: Array
    radius: float  # their mean distance from it
    is_rod: bool  # solid, with no bore
    is_round: bool = True  # else its faces only roughly go round it, as an oval's do


def main_body(surface: Surface, direction: Array | None = None) -> ModelPart | None:
    """The body of revolution that accounts for most of the skin. Of a flat model, the ``direction`` is known."""
    best, best_area = None, 0.0
    for proposal in _main_proposals(surface, direction):
        if not proposal.is_unique:
            continue
        view = CylindricalView(surface, Curve.straight(proposal.origin, proposal.axis, proposal.radius))
        part = part_about(view)
        round_area = surface.areas[part.faces].sum()
        plane_area = surface.areas @ (view.is_flat | view.is_cut)
        share = round_area / max(surface.areas.sum() - plane_area, 1e-300)
        if round_area + plane_area > best_area and _is_body(view, part, share):
            best, best_area = part, round_area + plane_area
            if share > MOSTLY:
                break
    return best


def _main_proposals(surface: Surface, direction: Array | None) -> Iterator[Proposal]:
    """That of the whole skin, and then those of its largest curved patches, where holes or blades outweigh the body."""
    yield propose_axis(surface.triangles, direction)
    areas: list[float] = []
    for patch in surface.patches(np.ones(len(surface), dtype=bool), BLUNT):
        area = surface.areas[patch].sum()
        is_copy = any(abs(area - other) < _SAME_AREA * area for other in areas)  # one blade stands for all
        if len(patch) >= LEAST_PATCH and not is_copy and turning(surface, patch) > _NOT_PLANE:
            areas.append(area)
            yield propose_axis(surface.triangles[patch], direction)
            if len(areas) == _MOST_MAIN_PROPOSALS:
                return


def _is_body(view: CylindricalView, part: ModelPart, share: float) -> bool:
    """A body of revolution is mostly round, or else round on its outside, as a block with a hole is not."""
    triangles, origin, axis = view.triangles, view.curve.points[0], view.curve.direction
    faces = part.faces if share > MOSTLY else part.faces[view.is_outside[part.faces]]
    if not len(faces) or is_bend_about(triangles.sample(part.faces), origin, axis):
        return False
    own, whole = (sweep_of(some, origin, axis).angle for some in (triangles.sample(faces), triangles))
    return own > _LEAST_SWEEP * whole


def body_about(surface: Surface, curve: Curve, scope: Array) -> ModelPart:
    """A given or traced curve need not be exact, nor its wall round. The patches that face it are then its own."""
    view = CylindricalView(surface, curve)
    faces, is_side = view.round_faces() & scope, scope & ~view.is_flat & ~view.is_cut
    if mean(faces & (view.misfits < EXACT), view.areas * is_side) > _MORE_THAN_CHANCE:
        return part_about(view, faces)
    is_facing, is_roughly_round = np.zeros(len(surface), dtype=bool), view.hoop < _ROUGHLY_ROUND
    for patch in surface.patches(is_side, BLUNT):
        is_facing[patch] = mean(is_roughly_round[patch], view.areas[patch]) > MOSTLY
    if not is_facing.any() or mean(view.misfits < _NEARLY_ROUND, view.areas * is_facing) > NEARLY_ALL:
        return part_about(view, faces)
    return part_about(view, is_facing)._replace(is_round=False)


def roughly_round_body(surface: Surface) -> list[ModelPart]:
    """A hollow body that is nowhere round and no tube, as a bowl, about the axis that its normals pass most nearly."""
    [largest, *_] = surface.patches(np.ones(len(surface), dtype=bool), BLUNT)
    curve = rough_line(surface.triangles[largest])
    view = CylindricalView(surface, curve)
    sides = view.areas * ((np.abs(view.axial) < _SIDE) & ~view.is_cut)
    is_hollow = not view.triangles.solid.any() or mean(~view.is_outside, sides) > _LEAST_INSIDE
    if not is_hollow or mean(view.hoop < _ROUGHLY_ROUND, sides) < NEARLY_ALL or sphere_of(surface.triangles):
        return []
    return [body_about(surface, curve, np.ones(len(surface), dtype=bool))._replace(is_round=False)]


def rough_line(triangles: Triangles) -> Curve:
    origin, axis = rough_axis(triangles)
    heights = (triangles.corners - origin) @ axis
    return Curve(origin + np.outer((heights.min(), heights.max() + 1e-9 * triangles.sides.max()), axis))


def part_about(view: CylindricalView, faces: Array | None = None) -> ModelPart:
    """``faces`` is a mask over the surface; by default, all that go round the curve."""
    own = (view.round_faces() if faces is None else faces)[view.ids]
    areas = view.areas * own
    is_rod = bool(view.triangles.solid[own].all() and mean(~view.is_outside, areas) < _MOST_BORE_OF_ROD)
    return ModelPart(view.curve, view.ids[own], float(mean(view.radii.mean(axis=1), areas)), is_rod)


def turning(surface: Surface, patch: Array) -> float:
    """0 for a plane, and 1/2 for a whole cylinder."""
    return float(principal_axes(surface.triangles.normals[patch], surface.areas[patch])[0][1])
