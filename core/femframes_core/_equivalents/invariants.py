"""The numbers that solvers and converters derive from a vector or a tensor, and store beside it."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from .._arrays import Array
from .._fields import Layout, Measure, Part
from .tensors import STRAIN_FACTOR, principal_axes, principal_values, tensors_of, tresca, vector_size, von_mises


class Invariants:
    """Those of one vector or tensor of a field, whose columns are the last axis. Each is worked out once."""

    def __init__(self, values: Array, layout: Layout, part: Part) -> None:
        self._values, self._layout, self._part = values, layout, part

    @property
    def measures(self) -> list[Measure]:
        """Those that it has."""
        if len(self._part.slots[0]) == 1:
            return [Measure.SIZE]
        known = _OF_ANY_FIELD if self._values.dtype.kind == "c" else {**_OF_ANY_FIELD, **_OF_REAL_TENSORS}
        return [measure for measure in known if measure is not Measure.SIZE]

    def __getitem__(self, measure: Measure) -> Array:
        with np.errstate(invalid="ignore", divide="ignore"):
            return (_OF_ANY_FIELD.get(measure) or _OF_REAL_TENSORS[measure])(self)

    @cached_property
    def halves(self) -> dict[str, Invariants]:
        """Those of the real part alone, and of the imaginary part."""
        return {half: Invariants(getattr(self._values, half), self._layout, self._part) for half in ("real", "imag")}

    @cached_property
    def size(self) -> Array:
        return vector_size([self._values[..., column] for column in self._part.columns])

    @cached_property
    def tensors(self) -> Array:
        return tensors_of(self._values, self._layout, self._part)

    @cached_property
    def mises(self) -> Array:
        return von_mises(self.tensors)

    @cached_property
    def principal(self) -> Array:
        return principal_values(self.tensors)

    @cached_property
    def directions(self) -> Array:
        return principal_axes(self.tensors)

    @cached_property
    def tresca(self) -> Array:
        if self._values.dtype.kind == "c":  # the principal values each peak at a phase of their own
            return tresca(self.tensors)
        return self.principal[..., 0] - self.principal[..., 2]

    @cached_property
    def trace(self) -> Array:
        return self.tensors[..., :3].sum(axis=-1)

    @cached_property
    def worst(self) -> Array:
        largest, smallest = self.principal[..., 0], self.principal[..., 2]
        return np.where(-smallest > largest, smallest, largest)

    def in_plane(self, sign: int) -> Array:
        """One end of Mohr's circle."""
        xx, yy, xy = (self.tensors[..., column] for column in (0, 1, 3))
        return (xx + yy) / 2 + sign * np.hypot((xx - yy) / 2, xy)


def _with_sign(values: Array, signed: Array) -> Array:
    return np.where(signed < 0, -values, values)


_OF_ANY_FIELD: dict[Measure, Callable[[Invariants], Array]] = {
    Measure.SIZE: lambda of: of.size,
    Measure.MISES: lambda of: of.mises,
    Measure.STRAIN_MISES: lambda of: of.mises * STRAIN_FACTOR,
    Measure.OCTAHEDRAL_SHEAR: lambda of: of.mises * 2**0.5 / 3,
    Measure.J2: lambda of: of.mises**2 / 3,
    Measure.ROOT_J2: lambda of: of.mises / 3**0.5,
    Measure.TRESCA: lambda of: of.tresca,
    Measure.LARGEST_SHEAR: lambda of: of.tresca / 2,
    Measure.LARGEST: lambda of: of.principal[..., 0],
    Measure.MIDDLE: lambda of: of.principal[..., 1],
    Measure.SMALLEST: lambda of: of.principal[..., 2],
}
_OF_REAL_TENSORS: dict[Measure, Callable[[Invariants], Array]] = {
    Measure.NORM: lambda of: np.sqrt(2 / 3 * of.mises**2 + of.trace**2 / 3),
    Measure.WORST: lambda of: of.worst,
    Measure.LARGEST_IN_PLANE: lambda of: of.in_plane(+1),
    Measure.SMALLEST_IN_PLANE: lambda of: of.in_plane(-1),
    Measure.SIGNED_MISES: lambda of: _with_sign(of.mises, of.trace),
    Measure.SIGNED_STRAIN_MISES: lambda of: _with_sign(of.mises * STRAIN_FACTOR, of.trace),
    Measure.MISES_SIGNED_BY_WORST: lambda of: _with_sign(of.mises, of.worst),
    Measure.TRIAXIALITY: lambda of: np.where(of.mises == 0, 0.0, of.trace / (3 * of.mises)),
    Measure.TRACE: lambda of: of.trace,
}


def has_a_peak_over_a_cycle(measure: Measure) -> bool:
    """Whether it can be given for a complex field."""
    return measure in _OF_ANY_FIELD


def invariants_of(values: Array, layout: Layout) -> list[Invariants]:
    """For each part of the layout."""
    return [Invariants(values, layout, part) for part in layout.parts]
