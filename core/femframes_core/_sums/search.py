"""The worst of many combinations at each sample, and which one that is.

The combinations are made for a few rows at a time and never kept, so memory does not grow with their number.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from .._arrays import Array, blocks
from .._equivalents import Derivation, Invariants, invariants_of, tresca
from .._fields import Layout, Measure
from .._turning import spread_nan

NO_CASE = -1  # where the values are NaN
# So many values of one component, with the temporary arrays of a von Mises stress, stay in the processor's cache.
_VALUES_AT_ONCE = 1 << 14
_COMBINATIONS_AT_ONCE = 256
# Tresca's value is at least von Mises', and at most 2/√3 times that. The last digits allow for rounding.
_TRESCA_OVER_MISES = 2 / 3**0.5 * (1 + 1e-12)


class Bound:
    """The largest value so far, or with ``sign`` −1 the smallest, and its case. Both have the shape (n, columns).

    Of equal values the first governs. A NaN governs all, since the worst is then unknown.
    """

    def __init__(self, count: int, width: int, sign: int = 1, with_companions: bool = False) -> None:
        self._sign = sign
        self.values = np.full((count, width), -sign * np.inf)
        self._cases = np.zeros((count, width), dtype=np.int32)
        # For each column, all the columns in the case that governs it.
        self.companions = np.full((width, count, width), np.nan) if with_companions else None

    @property
    def cases(self) -> Array:
        return np.where(np.isnan(self.values), np.int32(NO_CASE), self._cases)

    def update(self, rows: slice, states: Array, first_case: int) -> None:
        """``states`` has the shape (rows, cases, columns). A complex one reaches ± its amplitude over a cycle."""
        each_row = np.arange(len(states))
        for column in range(states.shape[2]):
            own = states[:, :, column]
            reached = self._sign * np.abs(own) if own.dtype.kind == "c" else own
            if reached.shape[1] == 1:
                cases, worst = np.zeros_like(each_row), reached[:, 0]
            else:
                cases = reached.argmax(axis=1) if self._sign > 0 else reached.argmin(axis=1)
                worst = reached[each_row, cases]
            before = self.values[rows, column]
            is_worse = (worst > before if self._sign > 0 else worst < before) | np.isnan(worst)
            np.copyto(before, worst, where=is_worse)
            np.copyto(self._cases[rows, column], cases + first_case, where=is_worse, casting="unsafe")
            if self.companions is not None:
                together = self._at_that_moment(states[each_row, cases], column)
                np.copyto(self.companions[column, rows], together, where=is_worse[:, None])

    def _at_that_moment(self, governing: Array, column: int) -> Array:
        if governing.dtype.kind != "c":
            return governing
        return self._sign * (governing * np.exp(-1j * np.angle(governing[:, [column]]))).real


class FieldExtremes:
    """Of one field: ``least`` and ``most`` of each column, the ``peaks`` of some measures, and ``derived`` fields.

    A peak is known by the number of its part in the layout, and its measure.
    """

    def __init__(
        self,
        count: int,
        layout: Layout,
        peaks: Sequence[tuple[int, Measure]] = (),
        derivations: Mapping[str, Derivation] | None = None,
    ) -> None:
        # A section is checked for the forces that act together.
        with_companions = layout.beam or layout.in_shell
        self.least = Bound(count, layout.width, -1, with_companions)
        self.most = Bound(count, layout.width, +1, with_companions)
        self.peaks = {peak: Bound(count, 1) for peak in peaks}
        self._derivations = derivations or {}
        self.derived = {
            name: (Bound(count, len(derivation.columns), -1), Bound(count, len(derivation.columns), +1))
            for name, derivation in self._derivations.items()
        }

    def add(
        self,
        cases: Sequence[Array],
        factors: Array,
        layout: Layout,
        first_case: int = 0,
        progress: Callable[[float], None] | None = None,
    ) -> None:
        """Each row of ``factors`` combines the ``cases``, which have the shape (n, columns)."""
        count, at_once = len(cases[0]), min(len(factors), _COMBINATIONS_AT_ONCE)
        dtype = np.result_type(float, factors.dtype, *{case.dtype for case in cases})
        with np.errstate(invalid="ignore", over="ignore"):
            for rows in blocks(count, _VALUES_AT_ONCE // at_once):
                stack = np.empty((layout.width, len(cases), rows.stop - rows.start), dtype=dtype)
                for number, case in enumerate(cases):
                    stack[:, number] = case[rows].T
                if np.isnan(stack.sum()):
                    for number in range(len(cases)):
                        spread_nan(layout, stack[:, number].T)
                for batch in blocks(len(factors), at_once):
                    self.update(rows, _combined(stack, factors[batch]), layout, first_case + batch.start)
                if progress:
                    progress(rows.stop / count)

    def update(self, rows: slice, states: Array, layout: Layout, first_case: int = 0) -> None:
        """With more cases of some rows, of the shape (rows, cases, columns)."""
        self.least.update(rows, states, first_case)
        self.most.update(rows, states, first_case)
        parts = invariants_of(states, layout)
        for (part, measure), bound in self.peaks.items():
            if measure is Measure.TRESCA:
                values = _tresca_where_it_may_govern(parts[part], bound.values[rows])
            else:
                values = parts[part][measure]
            bound.update(rows, values[:, :, None], first_case)
        for name, bounds in self.derived.items():
            values = self._derivations[name].of(parts)
            for bound in bounds:
                bound.update(rows, values, first_case)


def _combined(stack: Array, factors: Array) -> Array:
    """Of the shape (rows, combinations, columns). Each column lies by itself in memory, which is what is searched."""
    by_row = stack.transpose(0, 2, 1)
    states = by_row * factors.T if stack.shape[1] == 1 else by_row @ factors.T
    return states.transpose(1, 2, 0)


def _tresca_where_it_may_govern(of: Invariants, so_far: Array) -> Array:
    """Elsewhere −∞. Principal values are dear, and von Mises' value rules out most combinations."""
    at_least = np.maximum(of.mises.max(axis=1, keepdims=True), so_far)
    may_govern = ~(of.mises * _TRESCA_OVER_MISES < at_least)  # so that a NaN stays
    values = np.full(of.mises.shape, -np.inf)
    values[may_govern] = tresca(of.tensors[may_govern])
    return values
