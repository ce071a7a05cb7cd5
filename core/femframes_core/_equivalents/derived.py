"""Knowing how a stored scalar follows from a vector or tensor beside it, so that it can be worked out again.

The values decide: each `Measure` of each field is tried on some rows. The name only chooses among the measures that
fit, since under a load along one axis von Mises, Tresca and the largest principal value are all the same.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import Array, blocks
from .._fields import (
    PRINCIPAL_VALUES,
    SIGNED_MISES_VALUES,
    Layout,
    Measure,
    measures_named_by,
    names_an_amplitude,
    surely_names,
)
from .invariants import Invariants, has_a_peak_over_a_cycle, invariants_of

# Of the largest value. Text formats keep five or six digits, and a scalar may have been worked out before rounding.
_EXACT = 1e-4
# Where rounding can flip a sign, as that of a trace near zero, this share of the rows may disagree in sign alone.
_FLIPPED_SIGNS = 0.25
# A solver may average von Mises stress at the nodes apart from the tensor. The two then differ by a few per cent, as
# the root of the mean square. More than this is another quantity.
_AVERAGED_APART = 0.12

# That of a multiple which is no change of unit, such as a stress over its limit. It is not known to all its digits.
_ODD_SCALE = 0.0

_ROWS_AT_ONCE = 8192  # which stay in the processor's cache

# code_aster's SIEQ and EPEQ, whose principal values rise. The values must bear out the first group.
_ASTER_CHECKED = {
    "VMIS": Measure.MISES,
    "INVA_2": Measure.STRAIN_MISES,
    "TRESCA": Measure.TRESCA,
    "PRIN_1": Measure.SMALLEST,
    "PRIN_2": Measure.MIDDLE,
    "PRIN_3": Measure.LARGEST,
}
_ASTER_TRUSTED = {
    "VMIS_SG": Measure.SIGNED_MISES,
    "INVA_2SG": Measure.SIGNED_STRAIN_MISES,
    "TRSIG": Measure.TRACE,
    "TRIAX": Measure.TRIAXIALITY,
}
_ASTER_DIRECTION = re.compile(r"VECT_([123])_([XYZ])")


class Direction(NamedTuple):
    """One component of a principal direction. The ``rank`` of the largest principal value is 0."""

    rank: int
    axis: int


class Source(NamedTuple):
    """A field by its name, and one of its vectors or tensors by its place among the layout's parts.

    Of a complex field, a converter may have looked at one ``half`` alone: "real" or "imag". Else the cycle counts.
    The ``scale`` is that of another unit, as where von Mises stress is in MPa beside a tensor in Pa.
    """

    name: str
    part: int
    half: str = ""
    scale: float = 1.0


class MeasureMatch(NamedTuple):
    source: Source
    measure: Measure
    is_exact: bool


@dataclass(frozen=True)
class Fits:
    """What each column of a field equals. An exact fit is there as a near one too.

    ``are_telling``: the values vary, and are no multiple of a component, so that a fit is no accident.
    """

    columns: tuple[frozenset[MeasureMatch], ...] = ()
    are_telling: bool = False

    def __and__(self, other: Fits) -> Fits:
        """Those that hold in two blocks, or for two load cases."""
        if len(self.columns) != len(other.columns):
            return Fits()
        columns = tuple(mine & theirs for mine, theirs in zip(self.columns, other.columns))
        return Fits(columns, self.are_telling or other.are_telling)

    def renamed(self, names: Mapping[str, str]) -> Fits:
        """With other names for the sources, and without those that have none."""

        def renamed(fit: MeasureMatch) -> MeasureMatch:
            return fit._replace(source=fit.source._replace(name=names[fit.source.name]))

        columns = (frozenset(renamed(fit) for fit in fits if fit.source.name in names) for fits in self.columns)
        return Fits(tuple(columns), self.are_telling)

    @property
    def show_it_does_not_add(self) -> bool:
        return self.are_telling and all(
            any(fit.is_exact and fit.measure is not Measure.TRACE for fit in fits) for fits in self.columns
        )


class Derivation(NamedTuple):
    """How each column of a field follows from its source. Unless it ``is_exact``, the solver averaged the two apart."""

    source: Source
    columns: tuple[Measure | Direction, ...]
    is_exact: bool = True

    @property
    def suits_complex(self) -> bool:
        have_peaks = all(isinstance(one, Measure) and has_a_peak_over_a_cycle(one) for one in self.columns)
        return have_peaks or bool(self.source.half)

    def of(self, parts: Sequence[Invariants]) -> Array:
        """From those of the source. The columns are the last axis."""
        whole = parts[self.source.part]
        own = whole.halves[self.source.half] if self.source.half else whole
        columns = [
            own[one] if isinstance(one, Measure) else own.directions[..., one.rank, one.axis] for one in self.columns
        ]
        return np.stack(columns, axis=-1) * self.source.scale


def derived_tables(derivations: Sequence[Derivation], source: Array, layout: Layout) -> list[Array]:
    """From the values of their one source, of the shape (n, columns), and in its precision."""
    dtype = np.promote_types(source.real.dtype, np.float32)
    tables = [np.empty((len(source), len(one.columns)), dtype=dtype) for one in derivations]
    for rows in blocks(len(source), _ROWS_AT_ONCE) if tables else ():
        parts = invariants_of(source[rows], layout)
        for table, derivation in zip(tables, derivations):
            table[rows] = derivation.of(parts)
    return tables


class Trial:
    """Every measure of one field, at some of its rows. ``may_be_averaged``: it is a whole stress at the nodes."""

    def __init__(self, name: str, rows: Array, layout: Layout, may_be_averaged: bool) -> None:
        readings = {"": rows, "real": rows.real, "imag": rows.imag} if rows.dtype.kind == "c" else {"": rows}
        tried = [
            (Source(name, number, half), measure, part[measure])
            for half, reading in readings.items()
            for number, part in enumerate(invariants_of(reading, layout))
            for measure in part.measures
        ]
        self._what = [(source, measure) for source, measure, _ in tried]
        self._values = _finite(np.array([values for _, _, values in tried]))
        measures = [measure for _, measure in self._what]
        self._is_signed = np.array([measure in (*SIGNED_MISES_VALUES, Measure.WORST) for measure in measures])
        self._is_principal = np.array([measure in PRINCIPAL_VALUES for measure in measures])
        traces = self._values[[measure is Measure.TRACE for measure in measures]]
        self._linear = np.concatenate([_finite(rows.real.T), traces])
        mises = self._values[measures.index(Measure.MISES)] if Measure.MISES in measures else np.zeros(1)
        # Even with no averaging, a principal value that is all rounding error is only near its like.
        self._near = np.linalg.norm(mises) * np.where(self._is_principal, _EXACT, 0)
        if may_be_averaged:
            self._near[:] = np.linalg.norm(mises) * _AVERAGED_APART

    def fits(self, column: Array) -> set[MeasureMatch]:
        slack = _EXACT * np.abs(column).max()
        is_off = np.abs(self._values - column) > slack
        in_size_alone = (np.abs(np.abs(self._values) - np.abs(column)) <= slack).all(axis=1)
        is_exact = ~is_off.any(axis=1) | (self._is_signed & in_size_alone & (is_off.mean(axis=1) < _FLIPPED_SIGNS))
        is_near = np.linalg.norm(self._values - column, axis=1) < self._near
        exact = {MeasureMatch(*self._what[k], True) for k in np.flatnonzero(is_exact)}
        near = {MeasureMatch(*self._what[k], False) for k in np.flatnonzero(is_exact | is_near)}
        return (exact or self._multiples(column)) | near

    def _multiples(self, column: Array) -> set[MeasureMatch]:
        found = set()
        for (source, measure), ratio in zip(self._what, _ratios(column, self._values)):
            if ratio:
                power_of_ten = 10.0 ** round(np.log10(abs(ratio)))
                scale = power_of_ten if abs(ratio / power_of_ten - 1) < _EXACT else _ODD_SCALE
                found.add(MeasureMatch(source._replace(scale=scale), measure, True))
        return found

    def is_linear(self, column: Array) -> bool:
        """Whether it is a multiple of a component, or of the trace."""
        return bool(_ratios(column, self._linear).any())


def _ratios(column: Array, candidates: Array) -> Array:
    """For each row of ``candidates``, the factor that makes the column of it, by least squares; 0 if none does."""
    with np.errstate(all="ignore"):
        ratios = candidates @ column / (candidates**2).sum(axis=1)
        misfits = np.abs(ratios[:, None] * candidates - column).max(axis=1)
    return np.where(misfits <= _EXACT * np.abs(column).max(), ratios, 0)


def fits_of(rows: Array, trials: Sequence[Trial]) -> Fits:
    """``rows`` are those of a real field, at which the trials were made."""
    columns = _finite(rows.T)
    found = tuple(frozenset(fit for trial in trials for fit in trial.fits(column)) for column in columns)

    def is_telling(column: Array) -> bool:
        varies = np.ptp(column) > 100 * _EXACT * np.abs(column).max()
        return bool(varies) and not any(trial.is_linear(column) for trial in trials)

    return Fits(found, len(rows) > 3 and any(map(is_telling, columns)))


def _finite(values: Array) -> Array:
    return np.nan_to_num(values.astype(float), posinf=0, neginf=0)


def derivation_of(name: str, components: Sequence[str] | None, fits: Fits) -> Derivation | None:
    """None if nothing fits, or if the name does not choose among the measures that do."""
    labels = list(components or [""] * len(fits.columns))
    sources = {fit.source for column in fits.columns for fit in column if fit.source.scale != _ODD_SCALE}

    def unlikeliness(source: Source) -> tuple[object, ...]:
        """Of a stress in global and in local axes, either serves. A namesake is the likelier."""
        named_half = "" if names_an_amplitude(name) else "real"
        return source.scale != 1, not name.startswith(source.name), -len(source.name), source.half != named_half, source

    in_order = sorted(sources, key=unlikeliness)
    for is_exact in (True, False):
        for source in in_order:
            own = [
                {fit.measure for fit in found if fit.source == source and fit.is_exact == is_exact}
                for found in fits.columns
            ]
            columns = _by_catalogue(labels, own) or _by_names(name, labels, own, is_exact)
            if columns:
                return Derivation(source, columns, is_exact)
    return None


def _by_catalogue(labels: Sequence[str], fitting: Sequence[set[Measure]]) -> tuple[Measure | Direction, ...]:
    columns: list[Measure | Direction] = []
    for label, measures in zip(labels, fitting):
        if _ASTER_CHECKED.get(label) in measures:
            columns.append(_ASTER_CHECKED[label])
        elif label in _ASTER_TRUSTED:
            columns.append(_ASTER_TRUSTED[label])
        elif direction := _ASTER_DIRECTION.fullmatch(label):
            columns.append(Direction(3 - int(direction[1]), "XYZ".index(direction[2])))
        else:
            return ()
    return tuple(columns) if _ASTER_CHECKED.keys() & labels else ()


def _by_names(name: str, labels: Sequence[str], fitting: Sequence[set[Measure]], is_exact: bool) -> tuple[Measure, ...]:
    columns = []
    for position, (label, measures) in enumerate(zip(labels, fitting)):
        named = measures_named_by(label) or measures_named_by(name, position if len(labels) > 1 else None)
        if not is_exact:  # which only a plain name can vouch for
            named = [measure for measure in named if surely_names(f"{name} {label}", measure)]
        chosen = [measure for measure in named if measure in measures]
        if not chosen and not (is_exact and len(measures) == 1):
            return ()
        columns.append((chosen or list(measures))[0])
    return tuple(columns)
