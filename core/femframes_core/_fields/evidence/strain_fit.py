"""How well each reading of some columns fits the strain that the displacement implies.

Only deviators are compared, since by Hooke's law an isotropic stress has the same deviator as its strain, up to the
shear modulus.

A *misfit* is the distance between the deviator as it is read and the displacement's, over the size of the latter.
Where both have the same size, that is about their angle in radians: 0 for a perfect fit, and about 1.4 for unrelated
values. A reading's misfit is the median over the sampled rows, so that a few rows at a notch or a clamp do not count.

The limits were set on solved models, and tests/benchmarks/readings.py shows what a change of one does.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, unit
from ..sample import RowSample
from .readings import ENGINEERING, TENSORIAL, Reading
from .strains import as_deviators, distances, shuffled

# A fit this close is no accident, even where the state is the same in every row. In a plane, a deviator's direction is
# a single angle, which unrelated values hit far more often; its size is a second number to hit.
_CLOSE_IN_SPACE = 0.1
_CLOSE_IN_PLANE_BY_SIZE = 0.04
_CLOSE_IN_PLANE_BY_DIRECTION = 0.003

# A looser fit counts too, as of nodal means on a coarse mesh, if the state varies from row to row: then the misfit must
# also be under this share of what the values of other rows would give.
_LOOSE = 0.27
_LOOSE_SHARE_OF_CHANCE = 0.5
# Up to this share of what chance gives, a fit is faint: enough for a warning, and too little to change a reading.
_FAINT_SHARE_OF_CHANCE = 0.6
# Loose and faint limits are for five dimensions. A plane has two, so chance comes closer there.
_PLANE_SHARE = 2 / 5

# Misfits that differ by less than this are alike: a solver's gradient differs from ours by as much.
_NOISE = 0.02
# Two readings are compared only in the rows where they differ by this much, and only if such rows are this common.
_DISTINCT = 0.05
_LEAST_DISTINCT_ROWS = 0.1
# There, a reading is refuted by one whose misfit is so many times smaller.
_REFUTING_RATIO = 2.0
# It is put in doubt by one that is a little better, but in nearly all rows.
_SUSPECT_RATIO = 1.3
_SUSPECT_WINS = 0.85
# In a uniform state no fit can beat chance. One that nearly is close still raises a doubt, if it is far the better.
_NEARLY_CLOSE = 2.5
_FAR_BETTER_RATIO = 3.0

_UNRELATED = 0.9  # from this misfit on, a field has nothing to do with the displacement


class StrainVerdict(NamedTuple):
    """``standing`` has the readings that fit as well as any, in the order given; none unless the best one fits.

    ``suspected`` fits steadily better than the first reading given, though perhaps too loosely to refute it.
    """

    standing: Sequence[Reading] = ()
    suspected: Reading | None = None


def by_size(sample: RowSample, readings: Sequence[Reading]) -> StrainVerdict:
    """For a total strain, whose deviator is that of the displacement."""
    read, strains = as_deviators(sample, readings)
    if not read.size:
        return StrainVerdict()
    sizes = np.linalg.norm(strains, axis=2, keepdims=True)
    close = _CLOSE_IN_PLANE_BY_SIZE if sample.is_plane else _CLOSE_IN_SPACE
    return _Contest(readings, read / sizes[:, None], strains / sizes, close, sizes_count=True).verdict()


def by_direction(sample: RowSample, readings: Sequence[Reading]) -> StrainVerdict:
    """For an isotropic stress, or a part of a strain, whose deviator has only the direction of the displacement's."""
    read, strains = map(unit, as_deviators(sample, readings))
    if not read.size:
        return StrainVerdict()
    for_each_measure = np.broadcast_to(read, (len(strains), *read.shape))
    close = _CLOSE_IN_PLANE_BY_DIRECTION if sample.is_plane else _CLOSE_IN_SPACE
    return _Contest(readings, for_each_measure, strains, close, sizes_count=False).verdict()


def is_rough(sample: RowSample, readings: Sequence[Reading]) -> bool:
    """Whether some reading follows the displacement at all, but the first one not closely."""
    read, strains = map(unit, as_deviators(sample, readings))
    if not read.size:
        return False
    misfits = np.median(distances(read, strains), axis=2)
    return bool(misfits.min() < _UNRELATED and misfits[:, 0].min() > _DISTINCT)


class _Duel(NamedTuple):
    """The best reading against a rival, in the rows where the two differ."""

    best_misfit: float
    rival_misfit: float
    wins: float  # the share of those rows in which the best is the closer

    @property
    def refutes_rival(self) -> bool:
        return self.best_misfit < _LOOSE and _is_better(self.best_misfit, self.rival_misfit, _REFUTING_RATIO)

    @property
    def is_won_steadily(self) -> bool:
        return self.wins >= _SUSPECT_WINS and _is_better(self.best_misfit, self.rival_misfit, _SUSPECT_RATIO)


class _Contest:
    """All readings against all measures of strain. The first reading is the one that holds until it is beaten.

    ``read`` has the shape (measures, readings, rows, deviator), and ``strains`` (measures, rows, deviator).
    """

    def __init__(self, readings: Sequence[Reading], read: Array, strains: Array, close: float, sizes_count: bool):
        self._readings, self._close = readings, close
        self._room = _PLANE_SHARE if strains.shape[2] == 2 else 1.0
        row_misfits = distances(read, strains)
        misfits = np.median(row_misfits, axis=2)
        chances = np.median(distances(read, shuffled(strains, axis=1)), axis=2)

        self._bar_mandels_factor(misfits, chances, sizes_count)
        self._bar_rare_orders(misfits)

        # The measure of strain that the best reading fits is taken to be the solver's.
        measure, self._best = divmod(int(misfits.argmin()), len(readings))
        self._read, self._row_misfits, self._misfits = read[measure], row_misfits[measure], misfits[measure]
        self._misfit, self._chance = misfits[measure, self._best], chances[measure, self._best]

    def _bar_mandels_factor(self, misfits: Array, chances: Array, sizes_count: bool) -> None:
        """It lies between the other two factors, where noise or anisotropy often lands, so it must fit exactly."""
        usual = (TENSORIAL, ENGINEERING, self._readings[0].factor)
        is_unusual = np.array([reading.factor not in usual for reading in self._readings])
        is_unproved = misfits > _NOISE
        if not sizes_count:  # in a uniform state, some anisotropic material gives just this direction
            is_unproved |= chances < _LOOSE
        misfits[is_unusual & is_unproved] = np.inf

    def _bar_rare_orders(self, misfits: Array) -> None:
        """Each fits wherever it differs from a usual order in columns of zeros alone, so it must beat them all."""
        first = self._readings[0]
        is_rare = np.array([reading.is_rare and reading.order != first.order for reading in self._readings])
        best_usual = misfits[:, ~is_rare].min()
        misfits[is_rare & (_REFUTING_RATIO * misfits + _NOISE > best_usual)] = np.inf

    def verdict(self) -> StrainVerdict:
        suspected = self._readings[self._best] if self._puts_first_in_doubt() else None
        if not self._best_fits():
            return StrainVerdict((), suspected)
        standing = [
            reading
            for rival, reading in enumerate(self._readings)
            if self._misfits[rival] < np.inf and not self._duel(rival).refutes_rival
        ]
        return StrainVerdict(standing, suspected)

    def _best_fits(self) -> bool:
        loose = min(_LOOSE, _LOOSE_SHARE_OF_CHANCE * self._chance) * self._room
        return bool(self._misfit <= self._close or self._misfit <= loose)

    def _puts_first_in_doubt(self) -> bool:
        duel = self._duel(0)
        fits_faintly = self._misfit < _FAINT_SHARE_OF_CHANCE * min(1, self._chance) * self._room
        is_nearly_close = self._misfit < _NEARLY_CLOSE * self._close
        is_far_better = duel.rival_misfit > _FAR_BETTER_RATIO * duel.best_misfit
        return bool(duel.is_won_steadily and (fits_faintly or (is_nearly_close and is_far_better)))

    def _duel(self, rival: int) -> _Duel:
        differ = np.linalg.norm(self._read[rival] - self._read[self._best], axis=1) > _DISTINCT
        if differ.mean() < _LEAST_DISTINCT_ROWS:
            return _Duel(self._misfit, self._misfit, wins=0)
        of_best, of_rival = self._row_misfits[self._best, differ], self._row_misfits[rival, differ]
        return _Duel(np.median(of_best), np.median(of_rival), wins=np.mean(of_best < of_rival))


def _is_better(misfit: float, other: float, ratio: float) -> bool:
    return other > ratio * misfit + _NOISE
