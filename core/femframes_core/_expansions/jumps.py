"""How well a field's values meet across a cut, which shows how it goes from one copy to the next.

With the *order* n, each of ``count`` copies is exp(2πi n / count) times the one before. So n is a wheel's nodal
diameter; of a mirror's two copies, 0 is symmetric and 1 antisymmetric.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._frames import Transform
from .seam_values import SeamValues
from .seams import Contact
from .solved import FieldKind

_GREATEST_JUMP = 0.01  # of the peak on the cut: solvers print six digits, and tie faces less exactly still
_ROUNDING = 1e-3  # of the peak in the model: smaller values on the cut say nothing
_FAR_BETTER = 5  # stress jumps from element to element, so one order must fit it this many times better than another


class Verdict(NamedTuple):
    """``order`` is None if it was to be found and was not. ``jump`` is 0 unless the values show a fault.

    ``better`` is an order with which they meet far better, if there is one.
    """

    order: int | None
    jump: float = 0.0
    better: int | None = None
    is_shown: bool = False  # they meet, and would not with every order


class Jump:
    """One field at one contact. ``peak`` is its largest value in the model."""

    def __init__(self, kind: FieldKind, values: SeamValues, contact: Contact, count: int, peak: float) -> None:
        images = kind.images([Transform(), contact.move])
        low, high = contact.facing()
        next_side = values.seen(images, 1, low, values.axes_in(images, 0, high))
        sides = np.array([next_side, images.image(0, values.values[high])])
        self._next, self._own = np.where(np.isfinite(sides).all(axis=0), sides, 0)
        self._count, self._is_continuous = count, kind.nature.is_continuous
        # Of many sectors, the orders next to the right one must not meet too.
        self._limit = min(_GREATEST_JUMP, np.pi / (2 * count))
        self.peak_on_cut = float(np.abs([self._next, self._own]).max(initial=0))
        self._scale = max(self.peak_on_cut, _ROUNDING * peak) or 1.0
        # By least squares, the best factor has the phase of the two sides' inner product.
        best = round(float(np.angle(np.vdot(self._next, self._own))) * count / (2 * np.pi))
        self._best = abs(best) if 2 * abs(best) == count else best

    def gaps(self, order: int) -> Array:
        """The largest difference between the two sides, in each column."""
        factor = np.exp(2j * np.pi * (order % self._count) / self._count)
        return np.abs(factor * self._next - self._own).max(axis=0, initial=0)

    def size(self, order: int) -> float:
        """The largest of all, as a share of the peak on the cut."""
        return float(self.gaps(order).max()) / self._scale

    def meets(self, order: int) -> bool:
        return self.size(order) <= self._limit

    def verdict(self, asked: int | None) -> Verdict:
        """On the order that is ``asked``, with either sign unless it is negative. With None, the order is found."""
        tells_orders_apart = not self.meets(self._best + 1)
        if asked is None:
            return self._found() if tells_orders_apart else Verdict(None)
        orders = [asked, -asked] if asked > 0 else [asked]
        for order in orders:
            if self.meets(order):
                return Verdict(order, is_shown=tells_orders_apart)
        order = orders[-1] if self.size(orders[-1]) < self.size(asked) / 2 else asked
        is_beaten = self.size(self._best) <= max(self._limit, self.size(order) / _FAR_BETTER)
        jump = self.size(order) if self._is_continuous or is_beaten else 0
        return Verdict(order, jump, self._best if is_beaten else None)

    def _found(self) -> Verdict:
        size = self.size(self._best)
        if size <= self._limit:
            return Verdict(self._best, is_shown=True)
        if self._is_continuous:
            return Verdict(None, size)
        runner_up = min(self.size(self._best - 1), self.size(self._best + 1))
        return Verdict(None, better=self._best if size <= runner_up / _FAR_BETTER else None)
