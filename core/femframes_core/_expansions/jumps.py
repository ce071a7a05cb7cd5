"""How well a field's values meet across a cut, which shows its nodal diameter."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._faults import FrameError, as_whole_number
from .seams import Carriage, Seam, SeamRows


class Verdict(NamedTuple):
    """``order`` is None if it was to be found and was not. ``jump`` is 0 unless the values show a fault.

    They would meet with ``better``, if with any.
    """

    order: int | None
    jump: float = 0.0
    better: int | None = None
    is_shown: bool = False  # they meet, and would not with every order


class Jump:
    """With the order n, each of ``count`` copies is exp(2πi n / count) times the one before.

    So n is a wheel's nodal diameter; for a mirror image, 0 is symmetric and 1 antisymmetric.
    """

    def __init__(self, seam: Seam, rows: SeamRows, carriage: Carriage, count: int, peak: float) -> None:
        low, high = seam.facing
        sides = np.array([rows.seen(carriage, 1, low, 0, high), carriage.image(0, rows.values[high])])
        self._next, self._own = sides[:, np.isfinite(sides).all(axis=0)]
        self._count, self._limit = count, min(0.01, np.pi / (2 * count))
        # Values that are small against the peak are mostly rounding.
        self._scale = max(float(np.abs([self._next, self._own]).max(initial=0)), 1e-3 * peak) or 1.0
        self._best = round(float(np.angle(np.vdot(self._next, self._own))) * count / (2 * np.pi))
        self._best = abs(self._best) if 2 * abs(self._best) == count else self._best

    def _at(self, order: int) -> float:
        gaps = self._next * np.exp(2j * np.pi * (order % self._count) / self._count) - self._own
        return float(np.abs(gaps).max(initial=0)) / self._scale

    def verdict(self, asked: int | None, is_continuous: bool) -> Verdict:
        """Values that need not be continuous, such as stress, show a fault only if another order fits much better."""
        best = self._best
        orders = [best] if asked is None else [asked, -asked][: 1 + (asked > 0)]
        tells = self._at(best + 1) > self._limit
        for order in orders:
            if self._at(order) <= self._limit:
                return Verdict(order if tells or asked is not None else None, is_shown=tells)
        if asked is None:
            return Verdict(None, self._at(best) * is_continuous)
        order = orders[-1] if self._at(orders[-1]) < self._at(asked) / 2 else asked
        better = best if self._at(best) <= max(self._limit, self._at(order) / 5) else None
        return Verdict(order, self._at(order) * (is_continuous or better is not None), better)


def jump_in_wheel(name: str, verdict: Verdict) -> str:
    """The warning for values that do not meet."""
    mode = "at any nodal diameter" if verdict.order is None else f"with the nodal diameter {verdict.order}"
    remedy = "Check `sectors`, the axis, and that the solver tied the cut faces."
    remedy = remedy if verdict.better is None else f"It meets with nodal_diameter={verdict.better}."
    return f"{name!r} does not meet across the cut {mode}: it jumps by {verdict.jump:.0%} of its peak there. {remedy}"


def jump_in_mirror(name: str, verdict: Verdict) -> str:
    remedy = "Check the plane, and the supports on it."
    remedy = remedy if verdict.better is None else f"It meets with antisymmetric={bool(verdict.better)}."
    return f"{name!r} does not meet its mirror image: it jumps by {verdict.jump:.0%} of its peak on the plane. {remedy}"


def as_nodal_diameter(given: object) -> int | None:
    return None if given is None else as_whole_number(given, "nodal diameter", -(1 << 31))


def check_real_mode(is_complex: bool, order: int | None, sectors: int) -> None:
    if not is_complex and 2 * (order or 0) % sectors:
        raise FrameError(
            f"A mode of the nodal diameter {order} is a complex pair, such as U_real and U_imag, and there is none. "
            "Make one of the solver's two arrays, as in combine(mesh, [('U1', 1), ('U2', 1j)], 'U')."
        )


def no_nodal_diameter(name: str) -> FrameError:
    return FrameError(f"The values on the cut faces do not show the nodal diameter of {name!r}. Give `nodal_diameter`.")
