"""The whole model, from a half, a quarter or an eighth."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Field
from femframes_core._expansions import Plane, Seam, as_planes, find_planes, jump_in_mirror, waves
from femframes_core._faults import listing
from femframes_core._fields import Law, Names, as_requests, names_of

from ..._fields import RECORD_FIRST
from .assembly import Assembly, Result
from .piece import Piece


def expand_mirror(
    mesh: vtkDataObject,
    point: ArrayLike | None = None,
    normal: ArrayLike | None = None,
    *,
    antisymmetric: bool | Sequence[bool] = False,
    merge: bool = True,
    keep_sign: Names = (),
    hints: Sequence[Field] = (),
) -> vtkDataObject:
    """The model with its mirror image in the plane through ``point`` that has this ``normal``.

    Under an ``antisymmetric`` load the image's results change sign, except von Mises stress and the like, properties
    such as a thickness, and the fields in ``keep_sign``. For a quarter or an eighth, give a list of normals, and one
    point and one kind of load for all or for each. With neither ``point`` nor ``normal``, the planes and the kinds are
    found from the displacements on the sides of the model's box.

    Points on the plane are merged, and get the mean of both sides. ``hints`` describe fields, as in `change_frame`.

    >>> whole = expand_mirror(plate, (0, 0, 0), (1, 0, 0), antisymmetric=True)
    >>> whole.n_points, whole["U"][-1].tolist(), whole["S"][-1, 0].item()
    (15, [1.0, 0.0, 0.0], -100.0)
    """
    planes = None if point is None and normal is None else as_planes(point, normal, antisymmetric)
    return mirrored_with_planes(mesh, planes, merge, keep_sign, hints)[0]


def mirrored_with_planes(
    mesh: vtkDataObject, planes: Sequence[Plane] | None, merge: bool, keep_sign: Names, hints: Sequence[Field]
) -> tuple[vtkDataObject, str]:
    """Also, the planes in words. With None, they are found."""
    piece = Piece(mesh, None, [*as_requests(hints), *as_requests(keep_sign)])
    planes = find_planes(piece.whole, partial(_kind_of_load, piece)) if planes is None else planes
    piece.check_size(2 ** len(planes))
    names = names_of(keep_sign)
    for number, plane in enumerate(planes):
        if number:
            present = {kind.name for kind in piece.wanted}
            piece = Piece(mesh, None, [hint for hint in as_requests(hints) if hint.name in present])
        mesh = _doubled(piece, plane, bool(merge), names)
    return mesh, "; ".join(map(str, planes)).capitalize() + "."


def _kind_of_load(piece: Piece, plane: Plane, seam: Seam) -> int | None:
    jumps = piece.jumps(seam, piece.seam_rows(seam), plane.moves)
    verdicts = [
        jump.verdict(None, True) for kind, jump in jumps.items() if kind.nature.is_continuous and kind.layout.parts
    ]
    orders = {verdict.order for verdict in verdicts if verdict.is_shown or verdict.jump}
    return orders.pop() if len(orders) == 1 else None


def _doubled(piece: Piece, plane: Plane, merge: bool, keep_sign: Sequence[str]) -> vtkDataObject:
    seam, kept, warn = plane.seam(piece.whole), piece.named(keep_sign), piece.model.findings.warn
    rows = piece.seam_rows(seam)
    for kind in list(piece.wanted):
        if kind.is_unplaced:
            piece.leave_out(kind, f"their frame is not recorded. {RECORD_FIRST}")
        elif kind.layout.has_signed_beam_scalars:
            piece.leave_out(kind, "their signs go with the beam's axes. Work them out from the mirrored beam forces")
        elif plane.antisymmetric and kind.nature.law is Law.OTHER and kind not in kept:
            piece.leave_out(kind, "they do not just change sign with the load. Work them out on the whole model")
    orders = {
        kind: int(plane.antisymmetric and kind.nature.law is Law.LINEAR and kind not in kept) for kind in piece.wanted
    }
    jumps = piece.jumps(seam, rows, plane.moves)
    verdicts = {kind: jumps[kind].verdict(order, True) for kind, order in orders.items() if kind in jumps}
    for kind, verdict in verdicts.items():
        if verdict.jump and kind.nature.is_continuous:
            is_even = orders[kind] and verdict.better == 0 and not kind.layout.parts
            warn(jump_in_mirror(kind.name, verdict) + " If it alone is symmetric, name it in `keep_sign`." * is_even)
    meeting = {kind for kind, verdict in verdicts.items() if not verdict.jump}  # as a scalar that is zero on the plane
    if assumed := [kind.name for kind in orders if orders[kind] and kind.nature.is_assumed and kind not in meeting]:
        warn(
            f"Taken to change sign with the load: {listing(assumed)}. Name those that do not in `keep_sign`, and "
            "describe those that do in `hints`, as Field(name, kind='scalar')."
        )
    signs = {kind: waves(order, 2) for kind, order in orders.items()}
    results = {kind: Result(kind.name, [own, -1j * own][: 1 + kind.is_complex]) for kind, own in signs.items()}
    return Assembly(piece, plane.moves, seam, rows, merge).made(results)
