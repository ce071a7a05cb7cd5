"""The whole wheel, from one sector."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Field
from femframes_core._expansions import CyclicExpansion, GivenWheel, NodalDiameter
from femframes_core._faults import Fate
from femframes_core._fields import Names

from ..carrying import RECORD_IT_FIRST
from .assembly import Assembly
from .grid import STATED_BY_SOLVER
from .solved import SolvedMesh

_AXES_UNKNOWN = Fate.warning(
    "In each sector, {names} keep their values, in axes that turn with it. Their frame is not recorded, and one that "
    "you give later may hold for the first sector alone.",
    RECORD_IT_FIRST,
)


def expand_cyclic(
    mesh: vtkDataObject,
    sectors: int | None = None,
    origin: ArrayLike | None = None,
    axis: ArrayLike | None = None,
    *,
    nodal_diameter: NodalDiameter = "auto",
    phase: float = 0,
    arrays: Names | None = None,
    merge: bool = True,
    hints: Sequence[Field] = (),
) -> vtkDataObject:
    """The whole wheel, from one sector. What is not given is found from the two cut faces, and checked.

    A real field is static. A pair such as ``U_real`` and ``U_imag`` is a mode, and gives the field ``U``: sector k
    has Re[U · exp(i (2π k n / sectors + phase))], turned with it, where n is the nodal diameter.

    - ``sectors``: how many make the wheel. Left out, each body has its own number.
    - ``origin``, ``axis``: a point of the axis, and its direction. The sectors follow by the right-hand rule.
    - ``nodal_diameter``: n, whose sign is found unless it is negative. With None, it is found for each mode, or the
      call is refused. With "auto" it is the one in the solver's file, or else found, or else 0 with a warning.
    - ``phase``: in degrees.
    - ``arrays``, ``hints``: the fields to expand, by default all, and descriptions of some, as in `change_frame`.
    - ``merge``: points on the cuts are merged, and get the mean of both sides. With False, each sector has all its own.

    >>> plate["U"] = 0.1 * plate.points
    >>> wheel = expand_cyclic(plate, 4, (0, 0, 0), (0, 0, 1))
    >>> wheel.n_points, wheel["S"][4].tolist()
    (25, [0.0, 100.0, 0.0, 0.0, 0.0, 0.0])
    """
    given = GivenWheel.checked(sectors, origin, axis)
    return WholeWheel(mesh, given, nodal_diameter, arrays, merge, hints).at(phase)


class WholeWheel:
    """All that stays the same while the phase runs."""

    def __init__(
        self,
        mesh: vtkDataObject,
        given: GivenWheel,
        nodal_diameter: NodalDiameter,
        arrays: Names | None,
        merge: bool,
        hints: Sequence[Field],
    ) -> None:
        self._solved = solved = SolvedMesh(mesh, arrays, hints)
        order, origin, axis = map(solved.stated, STATED_BY_SOLVER)
        stated = int(order[0]) if order is not None and order.size == 1 and np.isfinite(order[0]) else None
        self._expansion = CyclicExpansion(solved, given.with_stated(origin, axis), nodal_diameter, bool(merge), stated)
        unplaced = [kind.name for kind in solved.wanted if kind.is_unplaced and not kind.layout.is_curvilinear]
        solved.findings.account.enter(_AXES_UNKNOWN, *unplaced)
        self._assembly = Assembly(solved, self._expansion, "sector")
        self.wheel = self._expansion.wheel

    def at(self, phase: float) -> vtkDataObject:
        wanted = self._solved.wanted
        field_data = {
            "wheel_sectors": np.array(self.wheel.sectors),
            "wheel_origin": self.wheel.origin[None],
            "wheel_axis": self.wheel.axis[None],
        }
        taken = {(kind.name, kind.support) for kind in wanted if not kind.is_complex}
        clashing = [kind for kind in wanted if kind.is_complex and (kind.name, kind.support) in taken]
        names = {kind: f"{kind.name}_at_phase" for kind in clashing}
        for kind in filter(self._expansion.is_mode, wanted):
            field_data[f"{names.get(kind, kind.name)}_nodal_diameter"] = np.array(self._expansion.orders.get(kind, [0]))
        return self._assembly.made(self._expansion.factors(phase), names, field_data)
