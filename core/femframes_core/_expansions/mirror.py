"""The whole of a half, a quarter, an eighth or a wedge: whether each field is symmetric about each plane."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from .._arrays import Array
from .._faults import Fate, Name, Remedy, listing
from .._fields import Law
from .._frames import Transform
from .expansion import Expansion, Factors
from .jumps import Jump, Verdict
from .load_cases import deciding_field, unknowns_for
from .mirror_pattern import mirror_pattern
from .names import KEEP_SIGN, PLANE
from .plane_search import find_planes
from .planes import ANTISYMMETRIC, SYMMETRIC, Plane
from .solved import FieldKind, SolvedModel

# A scalar that is extrapolated to the nodes is not quite zero on a plane of antisymmetry. Above this share of its
# peak, it is not meant to be.
_CLEARLY_NOT_ZERO = 0.25
_SLIGHT = 1e-4  # of the peak: what six printed digits may leave of a zero

_KIND_OF_LOAD = (
    Name("antisymmetric=False", "Antisymmetric not ticked", "'symmetric' after the plane"),
    Name("antisymmetric=True", "Antisymmetric ticked", "'antisymmetric' after the plane"),
)
_NOT_LINEAR = Fate.warning(
    "Left out: {names}, since they do not just change sign with the load. Work them out on the whole model."
)
_CASE_UNKNOWN = Fate.warning(
    "Left out: {names}, since some load cases are symmetric and others antisymmetric, and the names do not say "
    "which they belong to.",
    Remedy.naming("Name them like their displacement, as S_wind is like U_wind, or in {} if symmetric.", KEEP_SIGN),
)
_TAKEN_AS_SYMMETRIC = Fate.warning(
    "Taken to be symmetric: {names}. They are zero on a plane, which an antisymmetric load would give too.",
    Remedy.naming("If it is one, say so with {}.", _KIND_OF_LOAD[ANTISYMMETRIC]),
)
_TAKEN_AS_LINEAR = Fate.warning(
    "Taken to change sign with the load: {names}.",
    Remedy.naming(
        "Name those that do not in {}, and describe those that do {}.",
        KEEP_SIGN,
        Name(
            "in `hints`, as Field(name, kind='scalar')",
            "in a row of Descriptions, with the Kind 'scalar'",
            "with --describe and --kind scalar",
        ),
    ),
)
_LIKE_A_PROPERTY = Fate.note("Their sign is kept, since they seem to be properties: {names}.")
_RING_IS_ODD = Fate.warning(
    "Left out: {names}, since they are symmetric about one plane of the wedge and antisymmetric about the other. That "
    "needs an even number of pitches in the ring."
)


class MirrorExpansion(Expansion):
    """With no ``planes``, they are found. The fields in ``keep_sign`` are the same under the opposite load."""

    def __init__(
        self, model: SolvedModel, planes: Sequence[Plane] | None, merge: bool, keep_sign: Collection[FieldKind] = ()
    ) -> None:
        self._mirrors = mirror_pattern(model, find_planes(model) if planes is None else planes, merge)
        super().__init__(model, self._mirrors.pattern)
        self._keep_sign, self._properties = keep_sign, model.likely_properties
        self.planes = self._mirrors.planes
        jumps = [self.jumps(self.pattern.seam.contacts[contact], 2) for contact in self._mirrors.contacts]
        self._orders = [self._orders_at(*entry) for entry in zip(self.planes, jumps)]
        self._close_ring()
        for entry in zip(self.planes, jumps, self._orders):
            self._tell(*entry)

    def factors(self) -> dict[FieldKind, Factors]:
        """Of the wanted fields. A complex one stays complex."""
        found: dict[FieldKind, Factors] = {}
        for kind in self.model.wanted:
            signs = 1.0 - 2 * (self._mirrors.flips @ [orders.get(kind, SYMMETRIC) for orders in self._orders] % 2)
            found[kind] = [signs, -1j * signs] if kind.is_complex else [signs]
        return found

    def _orders_at(self, plane: Plane, jumps: Mapping[FieldKind, Jump]) -> dict[FieldKind, int]:
        """Of the fields that follow the load."""
        asked = None if plane.antisymmetric is None else int(plane.antisymmetric)
        verdicts = {kind: jump.verdict(asked) for kind, jump in jumps.items() if self._is_telling(kind, jump)}
        orders = {}
        for kind in list(self.model.wanted):
            if kind in self._keep_sign or kind.nature.law not in (Law.LINEAR, Law.OTHER):
                continue
            order = asked if asked is not None else self._found_order(kind, verdicts, plane)
            deciding = deciding_field(kind, verdicts)
            if deciding in verdicts and verdicts[deciding].jump:
                self._warn_of_jump(deciding, verdicts[deciding])
            if kind in self._properties:
                if order != SYMMETRIC:
                    self.model.findings.account.enter(_LIKE_A_PROPERTY, kind.name)
            elif order is None:
                self.model.leave_out(kind, _CASE_UNKNOWN)
            elif kind.follows_load:
                orders[kind] = order
                is_zero_on_plane = kind in jumps and jumps[kind].verdict(ANTISYMMETRIC).better is None
                if order == ANTISYMMETRIC and kind.nature.is_assumed and not is_zero_on_plane:
                    self.model.findings.account.enter(_TAKEN_AS_LINEAR, kind.name)
            elif order == ANTISYMMETRIC:
                self.model.leave_out(kind, _NOT_LINEAR)
        return orders

    def _is_telling(self, kind: FieldKind, jump: Jump) -> bool:
        if kind in self._keep_sign or kind in self._properties or kind.nature.is_assumed:
            return False
        is_exact = kind.nature.is_continuous or bool(kind.layout.parts)
        return is_exact or jump.peak_on_cut > _CLEARLY_NOT_ZERO * self.model.peaks[kind]

    def _found_order(self, kind: FieldKind, verdicts: Mapping[FieldKind, Verdict], plane: Plane) -> int | None:
        """None if it may belong to a load case of either kind."""
        verdict = verdicts.get(deciding_field(kind, verdicts), Verdict(None))
        for order in (verdict.order, verdict.better):
            if order is not None:
                return order
        if kind.nature.is_continuous and kind in verdicts:
            if kind.layout.parts and not verdict.jump and self._moves_along(kind, plane):
                self.model.findings.account.enter(_TAKEN_AS_SYMMETRIC, kind.name)
            return SYMMETRIC
        unknowns = unknowns_for(kind, verdicts) or list(verdicts)
        orders = {verdicts[one].better if verdicts[one].order is None else verdicts[one].order for one in unknowns}
        orders.discard(None)
        return None if len(orders) > 1 else next(iter(orders), SYMMETRIC)

    def _moves_along(self, kind: FieldKind, plane: Plane) -> bool:
        """Whether a field has a part along a plane anywhere. One with none, as in a pulled bar, is symmetric."""
        whole, images = self.model.whole, kind.images([Transform(), plane.mirror])

        def moves(values: Array | None) -> bool:
            if values is None:
                return False
            along = (images.image(0, values) + images.image(1, values)) / 2
            return bool((np.abs(along) > _SLIGHT * self.model.peaks[kind]).any())

        return any(whole.exchange(lambda: any(moves(self.model.values(mesh, kind)) for mesh in whole.meshes)))

    def _warn_of_jump(self, kind: FieldKind, verdict: Verdict) -> None:
        remedy = Remedy.naming("Check {}, and the supports there.", PLANE)
        if verdict.better == SYMMETRIC and not kind.layout.parts:
            advice = "It meets with {}. If it alone is symmetric, name it in {}."
            remedy = Remedy.naming(advice, _KIND_OF_LOAD[SYMMETRIC], KEEP_SIGN)
        elif verdict.better is not None:
            remedy = Remedy.naming("It meets with {}.", _KIND_OF_LOAD[verdict.better])
        cause = (
            f"{kind.name!r} does not meet its mirror image: it jumps by {verdict.jump:.0%} of its peak on the plane."
        )
        self.model.findings.warn(cause, remedy)

    def _close_ring(self) -> None:
        """Once round the ring, a field must have its own sign again."""
        ring = self._mirrors.ring
        if ring is None or ring.pitches is None:
            return
        self.model.findings.note(
            f"Two planes meet at 180°/{ring.pitches}, and make a ring of {2 * ring.pitches} copies."
        )
        first, second = self._orders[ring.first], self._orders[ring.second]
        for kind in list(self.model.wanted):
            if ring.pitches % 2 and first.get(kind) != second.get(kind):
                self.model.leave_out(kind, _RING_IS_ODD)

    def _tell(self, plane: Plane, jumps: Mapping[FieldKind, Jump], orders: Mapping[FieldKind, int]) -> None:
        names = [
            dict.fromkeys(kind.name for kind in self.model.wanted if orders.get(kind) == order)
            for order in (SYMMETRIC, ANTISYMMETRIC)
        ]
        kinds = [f" {title}: {listing(own)}." for title, own in zip(("Symmetric", "Antisymmetric"), names) if own]
        self.model.findings.note(
            f"Mirrored in the plane {plane}.{''.join(kinds)} {self.how_well(jumps, orders)}".strip()
        )
