"""The whole wheel, from one sector."""

from __future__ import annotations

from collections.abc import Sequence
from difflib import SequenceMatcher

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Field
from femframes_core._expansions import (
    Verdict,
    as_nodal_diameter,
    as_sectors,
    check_real_mode,
    jump_in_wheel,
    no_nodal_diameter,
    waves,
    wheel_of,
)
from femframes_core._faults import as_number, listing
from femframes_core._fields import Law, Names

from ..._fields import RECORD_FIRST
from .assembly import Assembly, Result
from .piece import Kind, Piece


def expand_cyclic(
    mesh: vtkDataObject,
    sectors: int | None = None,
    origin: ArrayLike | None = None,
    axis: ArrayLike | None = None,
    *,
    nodal_diameter: int | None = 0,
    phase: float = 0,
    arrays: Names | None = None,
    merge: bool = True,
    hints: Sequence[Field] = (),
) -> vtkDataObject:
    """The whole wheel, from one of its ``sectors``. Those follow each other by the right-hand rule about ``axis``.

    A real field is static. A pair such as ``U_real`` and ``U_imag`` is a mode, and gives the field ``U``: sector k
    has Re[U · exp(i (2π k n / sectors + phase))], turned with it, where n is the ``nodal_diameter`` and ``phase`` is
    in degrees. What is None is found from the two cut faces; so is the sign of n, unless it is given as negative.

    ``arrays`` names the fields, by default all, and ``hints`` describe some, as in `change_frame`. Points on the
    cuts are merged, and get the mean of both sides. With ``merge=False``, the sectors' points follow one another.

    >>> plate["U"] = 0.1 * plate.points
    >>> wheel = expand_cyclic(plate, 4, (0, 0, 0), (0, 0, 1))
    >>> wheel.n_points, wheel["S"][4].tolist()
    (25, [0.0, 100.0, 0.0, 0.0, 0.0, 0.0])
    """
    return CyclicExpansion(mesh, sectors, origin, axis, nodal_diameter, arrays, merge, hints).at(phase)


class CyclicExpansion:
    """All that stays the same while the phase runs. ``found`` says in words what the wheel is."""

    def __init__(
        self,
        mesh: vtkDataObject,
        sectors: int | None,
        origin: ArrayLike | None,
        axis: ArrayLike | None,
        nodal_diameter: int | None,
        arrays: Names | None,
        merge: bool,
        hints: Sequence[Field],
    ) -> None:
        sectors, self._asked = as_sectors(sectors), as_nodal_diameter(nodal_diameter)
        self._piece = piece = Piece(mesh, arrays, hints)
        piece.check_size(sectors or 1)
        self._wheel, seam = wheel_of(piece.whole, sectors, origin, axis, bool(merge))
        piece.check_size(self._wheel.sectors)
        moves, rows = self._wheel.moves, piece.seam_rows(seam)
        self._has_modes = any(kind.is_complex for kind in piece.wanted)
        check_real_mode(self._has_modes or not piece.wanted, self._asked, len(moves))
        self._verdicts = {
            kind: jump.verdict(self._asked_of(kind), kind.nature.is_continuous)
            for kind, jump in piece.jumps(seam, rows, moves).items()
        }
        self._orders = {kind: self._order(kind) for kind in piece.wanted if kind.nature.law is Law.LINEAR}
        self._leave_out_what_does_not_follow()
        if unplaced := [kind.name for kind in piece.wanted if kind.is_unplaced and not kind.layout.is_curvilinear]:
            piece.model.findings.warn(
                f"In each sector, {listing(unplaced)} keep their values, in axes that turn with it. Their frame is not "
                f"recorded, and a `source` that you give later may hold for the first sector alone. {RECORD_FIRST}."
            )
        self._assembly = Assembly(piece, moves, seam, rows, bool(merge), "sector")
        modes = [f"{kind.name}: {order}" for kind, order in self._orders.items() if kind.is_complex or order]
        self.found = f"{self._wheel}." + f" Nodal diameters: {', '.join(modes)}." * bool(modes)

    def _asked_of(self, kind: Kind) -> int | None:
        """Beside modes, real fields are static."""
        return self._asked if kind.is_complex or not self._has_modes else 0

    def _order(self, kind: Kind) -> int:
        """Stress and the like jump from element to element, so they go by the displacement that they belong to."""
        asked, judge = self._asked_of(kind), kind
        verdict = self._verdicts.get(kind, Verdict(asked))
        if not verdict.is_shown and not (kind.nature.is_continuous and kind in self._verdicts):
            judge = self._witness(kind) or kind
            verdict = self._verdicts.get(judge, verdict)
        if verdict.order is None and kind.is_complex:
            raise no_nodal_diameter(kind.name)
        if verdict.jump:
            self._piece.model.findings.warn(jump_in_wheel(judge.name, verdict))
        return verdict.order or 0

    def _witness(self, kind: Kind) -> Kind | None:
        """The continuous field whose name is most like this one's, as U_mode2 is for S_mode2."""
        others = [one for one in self._verdicts if one.nature.is_continuous and one.is_complex == kind.is_complex]
        others = [one for one in others if self._verdicts[one].is_shown or self._verdicts[one].jump]
        likeness = [SequenceMatcher(None, one.name, kind.name).ratio() for one in others]
        best = [one for one, score in zip(others, likeness) if score == max(likeness)]
        return best[0] if len({(self._verdicts[one].order, self._verdicts[one].better) for one in best}) == 1 else None

    def _leave_out_what_does_not_follow(self) -> None:
        count, orders = self._wheel.sectors, self._orders
        alternates = any(order % count for order in orders.values())
        travels = any(kind.is_complex for kind in orders)
        for kind in list(self._piece.wanted):
            law = kind.nature.law
            if law in (Law.EVEN, Law.OTHER) and (kind.is_complex or travels or (alternates and law is Law.OTHER)):
                self._piece.leave_out(
                    kind, "they do not follow a mode from sector to sector. Work them out on the wheel"
                )

    def at(self, phase: float) -> vtkDataObject:
        wheel, phase, results = self._wheel, as_number(phase, "phase"), {}
        notes = {
            "wheel_sectors": np.array([wheel.sectors]),
            "wheel_origin": wheel.origin[None],
            "wheel_axis": wheel.axis[None],
        }
        real = {(kind.name, kind.support) for kind in self._piece.wanted if not kind.is_complex}
        for kind in self._piece.wanted:
            order = self._orders.get(kind, 0)
            is_mode = kind.is_complex or order % wheel.sectors > 0
            name = kind.name + "_at_phase" * (kind.is_complex and (kind.name, kind.support) in real)
            results[kind] = Result(name, [waves(order, wheel.sectors, phase * is_mode)])
            notes |= {f"{name}_nodal_diameter": np.array([order])} if is_mode else {}
        return self._assembly.made(results, notes)
