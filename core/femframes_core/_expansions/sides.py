"""The flat sides of a model, and what its shape and its results say of each: a plane of symmetry, or a support?"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._arrays import IDENTITY, Array, across, norm, position_keys, unit
from .._fields import Part
from .._mesh import Mesh, PlaneFit, Side, bounding_planes, cut_area, end_nodes, floor_share, is_line
from .jumps import Jump
from .outline import Outline
from .planes import ANTISYMMETRIC, SYMMETRIC, Footprint, Plane
from .seam_values import SeamValues
from .seams import PointIds, Seam
from .solved import FieldKind, SolvedModel

_SAMPLE = 5000  # of the points of the whole model
_HELD = 0.02  # of its size elsewhere: a component that is smaller on the side is held there
_PRINTED = 1e-4  # of the field's peak: what six printed digits leave of a zero, in a model that lies aslant
_CROSSING = 0.5  # the sine at which a beam is cut by a plane, and does not run along it
_ONE_SIGNED = 0.5  # of the summed sizes: the corner nodes of quadratic cells pull against the others
_SLIGHT = 0.1  # of the stress in a side: less across it may be the error of extrapolating to the nodes
_BROAD = 0.5  # of a side


class HeldSide(NamedTuple):
    """A side on which every load case is symmetric or antisymmetric. ``orders`` has the kinds that occur.

    ``pressure`` is from 1, if the side is pushed all over, to −1, if it is pulled. None if no result shows it.
    """

    plane: Plane
    orders: frozenset[int]
    is_pinned: bool  # it only turns
    is_floor_shaped: bool  # it is the broad face of a plate, from which the rest of the model rises
    pressure: float | None
    bears_little: bool  # the stress across it is slight beside that in it

    @property
    def is_pressed(self) -> bool:
        return self.pressure is not None and self.pressure > _ONE_SIGNED


def held_sides(model: SolvedModel, outline: Outline) -> list[HeldSide]:
    whole, found = model.whole, []
    elsewhere = _sample_of(model)
    for side in _sides(outline):
        plane = _plane_of(side)
        footprint = Footprint.of(whole, plane)
        if not footprint.point_count:
            continue
        seam = Seam.of_mirrors(whole, [(plane.mirror, footprint.points), (plane.mirror, elsewhere)])
        values = model.seam_values(seam)
        orders = _orders(model, seam, values)
        if orders and _is_cut(outline, side, seam, footprint):
            on_side = {kind: own.values[seam.contacts[0].low] for kind, own in values.items() if not kind.labels}
            is_floor_shaped = outline.boundary is not None and floor_share(outline.boundary, side) > _BROAD
            pressure, bears_little = _bearing(on_side, side)
            found.append(
                HeldSide(plane, orders, _is_pinned(model, seam, values), is_floor_shaped, pressure, bears_little)
            )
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
        if not any(
            side.outward @ other.outward > 0 and _plane_of(side).is_parallel_to(_plane_of(other)) for other in sides
        ):
            sides.append(side)
    return sides


def _plane_of(side: Side) -> Plane:
    """By its point nearest to the global origin, and a normal whose largest component is positive."""
    normal = unit(np.where(np.abs(side.outward) < 1e-9, 0, side.outward))
    normal = normal * np.sign(normal[np.abs(normal).argmax()]) + 0.0
    return Plane(side.point - across(side.point, normal), normal)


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
    return (
        outline.boundary is None and PlaneFit.through(seam.positions()[seam.contacts[0].low]).width > outline.tolerance
    )


def _motions(values: dict[FieldKind, SeamValues]) -> Iterator[tuple[FieldKind, SeamValues]]:
    return (
        (kind, own)
        for kind, own in values.items()
        if kind.follows_load and kind.nature.is_continuous and kind.layout.parts
    )


def _orders(model: SolvedModel, seam: Seam, values: dict[FieldKind, SeamValues]) -> frozenset[int]:
    """The kinds of symmetry that the load cases show. None at all, if one of them moves freely there.

    A solver holds some components at zero on a plane. They are measured against their own size elsewhere in the model,
    since the free side of a slender beam also moves all but in its plane.
    """
    orders = set()
    for kind, own in _motions(values):
        here, elsewhere = (Jump(kind, own, contact, 2, model.peaks[kind]) for contact in seam.contacts)
        is_held, is_shown = {}, {}
        for order in (SYMMETRIC, ANTISYMMETRIC):
            gaps, limits = here.gaps(order), _HELD * elsewhere.gaps(order)
            is_held[order] = (gaps <= np.maximum(limits, _PRINTED * model.peaks[kind])).all()
            is_shown[order] = (gaps < limits).any()
        if not any(is_held.values()):
            return frozenset()
        if not all(is_held.values()):  # or it is clamped, which shows nothing
            orders |= {order for order in is_held if is_held[order] and is_shown[order]}
    return frozenset(orders)


def _is_pinned(model: SolvedModel, seam: Seam, values: dict[FieldKind, SeamValues]) -> bool:
    for kind, own in _motions(values):
        translations = [column for part in kind.layout.parts if part.kind == "vector" for column in part.columns]
        on_side = np.abs(own.values[seam.contacts[0].low][:, translations])
        if np.fmax.reduce(on_side, axis=None, initial=0) > _PRINTED * model.peaks[kind]:
            return False
    return True


def _bearing(fields: dict[FieldKind, Array], side: Side) -> tuple[float | None, bool]:
    """The pressure on a side in the load case that pushes least, and whether the stress across it is slight.

    Nodal stress shows both. Reactions show the first.
    """
    pushes, are_slight = [], []
    for kind, values in fields.items():
        part = next(iter(kind.layout.parts), None)
        if part is None or kind.is_complex:
            continue
        values = np.nan_to_num(values[:, list(part.columns)])
        if kind.nature.quantity == "stress" and part.kind in ("tensor", "matrix"):
            pushes.append(-values @ _weights(part, side.outward))
            are_slight.append(norm(pushes[-1]) <= _SLIGHT * np.linalg.norm(values))
        elif kind.nature.is_shared_out and part.kind == "vector":
            pushes.append(-values @ _weights(part, side.outward))
    pressures = [float(push.sum() / np.abs(push).sum()) for push in pushes if push.any()]
    return min(pressures, default=None), bool(are_slight) and all(are_slight)


def _weights(part: Part, normal: Array) -> Array:
    """Of a vector's or a tensor's columns, in its component along a normal."""
    is_halved = [part.kind == "tensor" and slot[0] != slot[1] for slot in part.slots]
    return np.array([np.prod(normal[list(slot)]) for slot in part.slots]) * np.where(is_halved, 2, 1)
