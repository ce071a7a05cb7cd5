"""A wheel from its sector: the copies, and the nodal diameter of each field."""

from __future__ import annotations

from typing import Literal, Optional, Union

import numpy as np

from .._faults import Fate, FrameError, Name, Remedy, as_number, as_whole_number
from .._fields import Law, names_an_error_estimate
from .copies import waves
from .expansion import Expansion, Factors
from .jumps import Verdict
from .load_cases import deciding_field
from .names import SECTORS
from .pattern import Copy, Link, Pattern
from .seams import Contact
from .solved import FieldKind, SolvedModel
from .wheel import GivenWheel, Wheel
from .wheel_search import wheel_of

NodalDiameter = Optional[Union[int, Literal["auto"]]]

_GIVE_NODAL_DIAMETER = Remedy(
    "Give `nodal_diameter`.", panel="Untick Find Nodal Diameter, and give it.", shell="Give --nodal-diameter."
)
_TAKEN_AS_ZERO = Fate.warning(
    "The values on the cut faces do not show the nodal diameter of {names}, which is taken as 0.", _GIVE_NODAL_DIAMETER
)
_SIGN_UNKNOWN = Fate.warning(
    "No nodes meet across the cut, so the sign of the nodal diameter of {names} is not checked. It is taken as "
    "CalculiX's: if the waves break at the cuts, give the negative one."
)
_NOT_OF_THE_MODE = Fate.warning(
    "Left out: {names}, since they do not follow a mode from sector to sector. Work them out on the wheel."
)
_ESTIMATE_LEFT_OUT = Fate.note("Left out: {names}, since an error estimate does not follow a mode round the wheel.")
_MAKE_A_PAIR = Name(
    "combine(mesh, [('U1', 1), ('U2', 1j)], 'U')",
    "Combine Fields, with the Formula U1 + 1j U2",
    "`femframes combine --terms 'U1 + 1j U2' --name U`",
)


class CyclicExpansion(Expansion):
    """All that stays the same while the phase runs. ``orders`` has each field's nodal diameter, for each stage.

    A ``nodal_diameter`` of None is found, or refused. With "auto" it is the one ``stated`` by the solver, or else it
    is found, or else it is 0.
    """

    def __init__(
        self,
        model: SolvedModel,
        given: GivenWheel,
        nodal_diameter: NodalDiameter,
        merge: bool,
        stated: int | None = None,
    ) -> None:
        self._may_assume = isinstance(nodal_diameter, str) and nodal_diameter == "auto"
        self._has_modes = any(kind.is_complex for kind in model.wanted)
        if self._may_assume:
            nodal_diameter = stated if self._has_modes else None
        self._asked = None if nodal_diameter is None else as_whole_number(nodal_diameter, "nodal diameter", -(1 << 31))

        model.check_size(given.sectors or 1)
        self.wheel, seam = wheel_of(model.whole, given, merge)
        model.check_size(max(self.wheel.sectors))
        copies, links = _copies_of(self.wheel)
        super().__init__(model, Pattern(copies, seam, links, merge, self.wheel.stages_of_points))

        self._refuse_a_real_mode()
        stages = [self._orders_at(contact, count) for contact, count in zip(seam.contacts, self.wheel.sectors)]
        self.orders = {kind: [stage[kind] for stage in stages] for kind in stages[0]}
        self._leave_out_what_does_not_follow()
        self._tell()

    def is_mode(self, kind: FieldKind) -> bool:
        """Whether it differs from sector to sector, or with the phase."""
        orders = self.orders.get(kind, ())
        return kind.is_complex or any(order % count for order, count in zip(orders, self.wheel.sectors))

    def factors(self, phase: float) -> dict[FieldKind, Factors]:
        """Of the wanted fields, at a phase in degrees."""
        phase, found = as_number(phase, "phase"), dict[FieldKind, Factors]()
        for kind in self.model.wanted:
            orders = self.orders.get(kind, [0] * len(self.wheel.sectors))
            own_phase = phase if self.is_mode(kind) else 0
            stages = [waves(order, count, own_phase) for order, count in zip(orders, self.wheel.sectors)]
            found[kind] = [np.array([stages[copy.stage or 0][copy.number] for copy in self.pattern.copies])]
        return found

    def _refuse_a_real_mode(self) -> None:
        """Real values can be the same in each sector, or alternate; no more."""
        needs_pair = any(2 * (self._asked or 0) % count for count in self.wheel.sectors)
        if needs_pair and self.model.wanted and not self._has_modes:
            raise FrameError(
                f"A mode of the nodal diameter {self._asked} is a complex pair, such as U_real and U_imag, and there "
                "is none.",
                Remedy.naming("Make one of the solver's two arrays, as in {}.", _MAKE_A_PAIR),
            )

    def _asked_of(self, kind: FieldKind) -> int | None:
        """Beside modes, real fields are static."""
        return self._asked if kind.is_complex or not self._has_modes else 0

    def _orders_at(self, contact: Contact, count: int) -> dict[FieldKind, int]:
        jumps = self.jumps(contact, count)
        verdicts = {kind: jump.verdict(self._asked_of(kind)) for kind, jump in jumps.items()}
        orders = {}
        for kind in self.model.wanted:
            if kind.follows_load:
                deciding = deciding_field(kind, verdicts)
                verdict = verdicts.get(deciding, Verdict(self._asked_of(kind)))
                orders[kind] = self._order(kind, verdict)
                if verdict.jump:
                    self._warn_of_jump(deciding.name, verdict)
                if not contact.pair_count and 2 * orders[kind] % count and orders[kind] > 0:
                    self.model.findings.account.enter(_SIGN_UNKNOWN, kind.name)
        if sentence := self.how_well(jumps, orders):
            self.model.findings.note(sentence)
        return orders

    def _order(self, kind: FieldKind, verdict: Verdict) -> int:
        if verdict.order is not None or not kind.is_complex:
            return verdict.order or 0
        if verdict.better is not None:
            return verdict.better
        if not self._may_assume:
            cause = f"The values on the cut faces do not show the nodal diameter of {kind.name!r}."
            raise FrameError(cause, _GIVE_NODAL_DIAMETER)
        self.model.findings.account.enter(_TAKEN_AS_ZERO, kind.name)
        return 0

    def _warn_of_jump(self, name: str, verdict: Verdict) -> None:
        mode = "at any nodal diameter" if verdict.order is None else f"with the nodal diameter {verdict.order}"
        remedy = Remedy.naming("Check {}, the axis, and that the solver tied the cut faces.", SECTORS)
        if (better := verdict.better) is not None:
            setting = Name(f"nodal_diameter={better}", f"Nodal Diameter {better}", f"--nodal-diameter {better}")
            remedy = Remedy.naming("It meets with {}.", setting)
        cause = f"{name!r} does not meet across the cut {mode}: it jumps by {verdict.jump:.0%} of its peak there."
        self.model.findings.warn(cause, remedy)

    def _leave_out_what_does_not_follow(self) -> None:
        """Von Mises stress is the same in sectors that alternate, and principal values are not. Neither travels."""
        travels = any(kind.is_complex for kind in self.orders)
        alternates = any(self.is_mode(kind) for kind in self.orders)
        for kind in list(self.model.wanted):
            law = kind.nature.law
            if law in (Law.EVEN, Law.OTHER) and (kind.is_complex or travels or (alternates and law is Law.OTHER)):
                is_estimate = names_an_error_estimate(kind.name)  # CalculiX writes one unasked
                self.model.leave_out(kind, _ESTIMATE_LEFT_OUT if is_estimate else _NOT_OF_THE_MODE)

    def _tell(self) -> None:
        modes = [
            f"{kind.name}: {' and '.join(map(str, dict.fromkeys(orders)))}"
            for kind, orders in self.orders.items()
            if self.is_mode(kind)
        ]
        if modes:
            self.model.findings.note(f"Nodal diameters: {', '.join(modes)}.")


def _copies_of(wheel: Wheel) -> tuple[list[Copy], list[Link]]:
    """The model itself, and then the other sectors of each stage."""
    copies, links = [Copy(wheel.turn(0, 1), 0)], list[Link]()
    for stage, count in enumerate(wheel.sectors):
        ring = [0, *range(len(copies), len(copies) + count - 1), 0]
        links += [Link(stage, before, after) for before, after in zip(ring, ring[1:])]
        own = stage if len(wheel.sectors) > 1 else None
        copies += [Copy(wheel.turn(number, count), number, own) for number in range(1, count)]
    return copies, links
