"""The flat sides of a model, and what its shape and its results say of each: a plane of symmetry, or a support?"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._arrays import IDENTITY, Array, norm, position_keys, unit
from .._fields import Part
from .._mesh import Mesh, PlaneFit, Side, bounding_planes, cut_area, end_nodes, floor_share, is_line
from .jumps import Jump
from .outline import Outline
from .planes import ANTISYMMETRIC, SYMMETRIC, Footprint, Plane
from .seam_values import SeamValues
from .seams import PointIds, Seam
from .solved import FieldKind, SolvedModel

_PARALLEL = 2e-3  # in radians: two fits of one side have normals as near as this
_ROUNDING = 1e-9  # of a component of a normal
_SAMPLE = 5000  # of the points of the whole model
_HELD = 0.02  # of its size elsewhere: a component that is smaller on the side is held there
_PRINTED = 1e-4  # of the field's peak: what six printed digits leave of a zero, in a model that lies aslant
_EXACT = 5e-4  # the same for a jump, which is twice that, and takes in the error of the plane's normal
_CROSSING = 0.5  # the sine at which a beam is cut by a plane, and does not run along it
_ONE_SIGNED = 0.5  # of the summed sizes: the corner nodes of quadratic cells pull against the others
_SLIGHT = 0.1  # of the stress in a side: less across it may be the error of extrapolating to the nodes
_BROAD = 0.5  # of a side


class Motion(NamedTuple):
    """The ``size`` of a side's translation, as a share of the model's. It ``is_rigid`` if all its nodes move as one."""

    size: float
    is_rigid: bool

    @property
    def is_pinned(self) -> bool:
        return self.size < _PRINTED


class Bearing(NamedTuple):
    """``pressure`` is 1 if a side is pushed all over, −1 if it is pulled, and 0 if no result shows either."""

    pressure: float
    is_slight: bool  # the stress across the side is known to be small beside that in it

    @property
    def is_pressed(self) -> bool:
        return self.pressure > _ONE_SIGNED


class HeldSide(NamedTuple):
    """A side on which every load case is symmetric or antisymmetric. ``orders`` has the kinds that occur."""

    plane: Plane
    orders: frozenset[int]
    is_floor_shaped: bool  # it is the broad face of a plate, from which the rest of the model rises
    motion: Motion
    bearing: Bearing


def held_sides(model: SolvedModel, outline: Outline) -> list[HeldSide]:
    whole, found = model.whole, []
    elsewhere = _sample_of(model)
    for side in _sides(outline):
        plane = _plane_of(side, outline.tolerance)
        footprint = Footprint.of(whole, plane)
        if not footprint.point_count:
            continue
        seam = Seam.of_mirrors(whole, [(plane.mirror, footprint.points), (plane.mirror, elsewhere)])
        values = model.seam_values(seam)
        orders = _orders(model, seam, values)
        if orders and _is_cut(outline, side, seam, footprint):
            on_side = {kind: np.nan_to_num(own.values[seam.contacts[0].low]) for kind, own in values.items()}
            is_floor_shaped = outline.boundary is not None and floor_share(outline.boundary, side) > _BROAD
            found.append(HeldSide(plane, orders, is_floor_shaped, _motion(on_side, model), _bearing(on_side, side)))
    return found


def _sample_of(model: SolvedModel) -> PointIds:
    """Chosen by their positions, so that it does not matter how the model is split."""
    meshes = model.whole.meshes
    count = sum(model.whole.exchange(lambda: sum(mesh.point_count for mesh in meshes)))
    limit = np.uint64(min(_SAMPLE * 2**64 // max(count, 1), 2**64 - 1))
    return {mesh: np.flatnonzero(position_keys(mesh.points) <= limit) for mesh in meshes}


def _sides(outline: Outline) -> list[Side]:
    """Those of the model's box, which are exact; and then the others."""
    bounds, boundary = outline.whole.context.bounds, outline.boundary
    sides = [
        Side(IDENTITY[axis] * bounds[end, axis], IDENTITY[axis] * (2 * end - 1))
        for axis in np.flatnonzero(bounds[1] - bounds[0] > outline.tolerance)
        for end in (0, 1)
    ]
    for side in [] if boundary is None else bounding_planes(boundary, lambda: outline.axis):
        parallel = (other for other in sides if norm(side.outward - other.outward) < _PARALLEL)
        if not any(abs(other.heights(side.point)) < outline.tolerance / 2 for other in parallel):
            sides.append(side)
    return sides


def _plane_of(side: Side, tolerance: float) -> Plane:
    """By its point nearest to the global origin, and a normal whose largest component is positive.

    What is rounding alone is made zero.
    """
    normal = unit(np.where(np.abs(side.outward) < _ROUNDING, 0, side.outward))
    normal = normal * np.sign(normal[np.abs(normal).argmax()]) + 0.0
    level = side.point @ normal
    return Plane(level * normal if abs(level) > tolerance / 10 else np.zeros(3), normal)


def _is_cut(outline: Outline, side: Side, seam: Seam, footprint: Footprint) -> bool:
    """Whether material ends at the side. A curved shell may just touch it, and a floor may lie flat in it."""
    if outline.boundary is not None and cut_area(outline.boundary, side) > 0:
        return True

    def cuts_a_beam(mesh: Mesh) -> bool:
        ends = end_nodes(mesh.cells, np.flatnonzero(is_line(mesh.cells, slice(None))))
        ends = ends[np.isin(ends, footprint.points[mesh]).any(axis=1)]
        chords = mesh.points[ends[:, 1]] - mesh.points[ends[:, 0]]
        return bool((np.abs(chords @ side.outward) > _CROSSING * norm(chords)).any())

    whole = outline.whole
    if any(whole.exchange(lambda: any(map(cuts_a_beam, whole.meshes)))):
        return True
    # Polyhedra have no known faces, so it must do that the nodes in the side are not in a row.
    on_side = seam.positions()[seam.contacts[0].low]
    return outline.boundary is None and PlaneFit.through(on_side).width > outline.tolerance


def _is_motion(kind: FieldKind) -> bool:
    return kind.follows_load and kind.nature.is_continuous and bool(kind.layout.parts)


def _orders(model: SolvedModel, seam: Seam, values: dict[FieldKind, SeamValues]) -> frozenset[int]:
    """The kinds of symmetry that the load cases show. None at all, if one of them moves freely there.

    A solver holds some components at zero on a plane, so no more than rounding may be left of them. That shows a plane
    only if they are far larger elsewhere, since the free side of a slender beam also moves all but in its plane.
    """
    orders = set()
    for kind in filter(_is_motion, values):
        here, elsewhere = (Jump(kind, values[kind], contact, 2, model.peaks[kind]) for contact in seam.contacts)
        is_held, is_shown = {}, {}
        for order in (SYMMETRIC, ANTISYMMETRIC):
            is_held[order] = here.size(order) <= _EXACT
            is_shown[order] = (here.gaps(order) < _HELD * elsewhere.gaps(order)).any()
        if not any(is_held.values()):
            return frozenset()
        if not all(is_held.values()):  # or it is clamped, which shows nothing
            orders |= {order for order in is_held if is_held[order] and is_shown[order]}
    return frozenset(orders)


def _motion(fields: Mapping[FieldKind, Array], model: SolvedModel) -> Motion:
    """In the load case that moves it most."""
    sizes, are_rigid = [], []
    for kind in filter(_is_motion, fields):
        columns = [column for part in kind.layout.parts if part.kind == "vector" for column in part.columns]
        if columns and (peak := model.peaks[kind]):
            translations = fields[kind][:, columns] / peak
            sizes.append(float(np.abs(translations).max()))
            are_rigid.append(len(translations) > 2 and np.abs(translations - translations[0]).max() < _PRINTED)
    return Motion(max(sizes, default=0), all(are_rigid))


def _bearing(fields: Mapping[FieldKind, Array], side: Side) -> Bearing:
    """From nodal stress or reactions in global axes, in the load case that pushes least."""
    pushes, are_slight = [], []
    for kind, values in fields.items():
        if kind.labels or kind.is_complex or not kind.layout.parts:
            continue
        part = kind.layout.parts[0]
        is_stress = kind.nature.quantity == "stress" and part.kind in ("tensor", "matrix")
        if is_stress or (kind.nature.is_shared_out and part.kind == "vector"):
            values = values[:, list(part.columns)]
            pushes.append(-values @ _weights(part, side.outward))
            if is_stress:
                are_slight.append(np.linalg.norm(pushes[-1]) <= _SLIGHT * np.linalg.norm(values))
    pressures = [float(push.sum() / np.abs(push).sum()) for push in pushes if push.any()]
    return Bearing(min(pressures, default=0), bool(are_slight) and all(are_slight))


def _weights(part: Part, normal: Array) -> Array:
    """Of a vector's or a tensor's columns, in its component along a normal."""
    is_halved = [part.kind == "tensor" and slot[0] != slot[1] for slot in part.slots]
    return np.array([np.prod(normal[list(slot)]) for slot in part.slots]) * np.where(is_halved, 2, 1)
