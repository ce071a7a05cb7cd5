"""How well each reading of some columns fits the strain that the displacement implies.

Only deviators are compared, since by Hooke's law an isotropic stress has the same deviator as its strain, up to the
shear modulus. Each deviator is a vector of five numbers, or of two in a plane model.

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
from .readings import ENGINEERING, MANDEL, TENSORIAL, Reading, symmetric_tensors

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

# A tensor in other axes has the right principal values and the wrong components. Mere noise spoils the principal
# values by over half as much as the components, so the components must be this many times worse, and by a margin.
_TURNED_RATIO = 4.0
_TURNED_MARGIN = 0.15  # what a turn of about four degrees gives
_LEAST_TURNED_ROWS = 0.1  # as where only some plies or parts have material axes
# Principal values that agree this well are the same ones. Others must beat chance, as a loose fit does.
_SAME_PRINCIPAL_VALUES = 0.01

_UNRELATED = 0.9  # from this misfit on, a field has nothing to do with the displacement
_HARDLY_STRAINED = 0.05  # such rows are left out; a share of the strain that nine rows in ten stay under
_LARGE_GRADIENT = 0.02  # from here on, the measures of strain differ by more than the noise
_LEAST_STRETCH = 1e-9  # keeps the logarithm of a collapsed cell finite

_DEVIATORS = np.array(  # an orthonormal basis, whose first two lie in the XY plane
    [
        [[1, 0, 0], [0, -1, 0], [0, 0, 0]],
        [[0, 1, 0], [1, 0, 0], [0, 0, 0]],
        [[0, 0, 0], [0, 0, 1], [0, 1, 0]],
        [[0, 0, 1], [0, 0, 0], [1, 0, 0]],
        np.diag([1, 1, -2]) / np.sqrt(3),
    ]
) / np.sqrt(2)


class Verdict(NamedTuple):
    """``standing`` has the readings that fit as well as any, in the order given; none unless the best one fits.

    ``suspected`` fits steadily better than the first reading given, though perhaps too loosely to refute it.
    """

    standing: Sequence[Reading] = ()
    suspected: Reading | None = None


def by_size(sample: RowSample, readings: Sequence[Reading]) -> Verdict:
    """For a total strain, whose deviator is that of the displacement."""
    read, strains = _deviators(sample, readings)
    if not read.size:
        return Verdict()
    sizes = np.linalg.norm(strains, axis=2, keepdims=True)
    close = _CLOSE_IN_PLANE_BY_SIZE if sample.is_plane else _CLOSE_IN_SPACE
    return _Contest(readings, read / sizes[:, None], strains / sizes, close, sizes_count=True).verdict()


def by_direction(sample: RowSample, readings: Sequence[Reading]) -> Verdict:
    """For an isotropic stress, or a part of a strain, whose deviator has only the direction of the displacement's."""
    read, strains = map(unit, _deviators(sample, readings))
    if not read.size:
        return Verdict()
    for_each_measure = np.broadcast_to(read, (len(strains), *read.shape))
    close = _CLOSE_IN_PLANE_BY_DIRECTION if sample.is_plane else _CLOSE_IN_SPACE
    return _Contest(readings, for_each_measure, strains, close, sizes_count=False).verdict()


def is_rough(sample: RowSample, readings: Sequence[Reading]) -> bool:
    """Whether some reading follows the displacement at all, but the first one not closely."""
    read, strains = map(unit, _deviators(sample, readings))
    if not read.size:
        return False
    misfits = np.median(_distances(read, strains), axis=2)
    return bool(misfits.min() < _UNRELATED and misfits[:, 0].min() > _DISTINCT)


def fits_closely(sample: RowSample, reading: Reading) -> bool:
    """Whether the deviators have the same direction in nearly all rows."""
    read, strains = map(unit, _deviators(sample, [reading]))
    if not read.size:
        return False
    return bool(np.mean(_closest(_distances(read, strains)) > _TURNED_MARGIN) < _LEAST_TURNED_ROWS)


def closer_shear(sample: RowSample, reading: Reading, is_total_strain: bool) -> Reading | None:
    """That reading with Mandel's factor, if this fits steadily better, though too loosely to be concluded."""
    read, strains = _deviators(sample, [reading, reading._replace(factor=MANDEL)])
    if not read.size:
        return None
    if not is_total_strain:
        read, strains = unit(read), unit(strains)
    misfits = _distances(read, strains) / np.linalg.norm(strains, axis=2)[:, None]
    measure = np.median(misfits, axis=2).min(axis=1).argmin()
    differ = np.linalg.norm(read[0] - read[1], axis=1) > _DISTINCT * np.linalg.norm(strains[measure], axis=1)
    if differ.mean() < _LEAST_DISTINCT_ROWS:
        return None
    as_read, as_mandel = misfits[measure][:, differ]
    duel = _Duel(np.median(as_mandel), np.median(as_read), wins=np.mean(as_mandel < as_read))
    return reading._replace(factor=MANDEL) if duel.best_misfit < _CLOSE_IN_SPACE and duel.is_won_steadily else None


def is_in_other_axes(sample: RowSample, readings: Sequence[Reading], is_stress: bool) -> bool:
    """Whether some reading has the principal values of the displacement's strain, though none has its components.

    That is what a solver's output in material axes looks like. A stress does only if the material is isotropic.
    """
    read, strains = _deviators(sample, readings)
    if not read.size or (is_stress and sample.is_plane):  # in a plane, any deviator has the same principal values
        return False
    sizes = np.linalg.norm(strains, axis=2)[:, None]
    if is_stress:  # divided by twice the shear modulus
        moduli = np.median(np.linalg.norm(read, axis=2) / sizes, axis=2)
        read = read / np.maximum(moduli, np.finfo(float).tiny)[..., None, None]

    of_components = _closest(_distances(read, strains) / sizes)
    misfitting = of_components > _TURNED_MARGIN
    if misfitting.mean() < _LEAST_TURNED_ROWS:
        return False

    read_values, strain_values = _principal_values(read[..., misfitting, :]), _principal_values(strains[:, misfitting])
    sizes = sizes[..., misfitting]
    misfit = np.median(_closest(_distances(read_values, strain_values) / sizes))
    shuffled = np.random.default_rng(0).permutation(read_values, axis=-2)
    chance = np.median(_closest(_distances(shuffled, strain_values) / sizes))
    is_exact, beats_chance = misfit < _SAME_PRINCIPAL_VALUES, misfit < _LOOSE_SHARE_OF_CHANCE * chance
    # A stress needs both: an anisotropic one comes near, and a uniform one has but a single number to hit.
    is_same = (is_exact and beats_chance) if is_stress else (is_exact or beats_chance)
    return bool(is_same and np.median(of_components[misfitting]) > _TURNED_RATIO * misfit + _TURNED_MARGIN)


def _closest(misfits: Array) -> Array:
    """The misfit by row, for the measure of strain and the reading that have the least mean."""
    by_candidate = misfits.reshape(-1, misfits.shape[-1])
    return np.asarray(by_candidate[by_candidate.mean(axis=1).argmin()])


def _principal_values(deviators: Array) -> Array:
    return np.linalg.eigvalsh(np.einsum("...k,kij->...ij", deviators, _DEVIATORS[: deviators.shape[-1]]))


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
        row_misfits = _distances(read, strains)
        misfits = np.median(row_misfits, axis=2)

        # A permutation test: how well would the values of other rows fit? The seed makes every run agree.
        shuffled = np.random.default_rng(0).permutation(strains, axis=1)
        chances = np.median(_distances(read, shuffled), axis=2)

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

    def verdict(self) -> Verdict:
        suspected = self._readings[self._best] if self._puts_first_in_doubt() else None
        if not self._best_fits():
            return Verdict((), suspected)
        standing = [
            reading
            for rival, reading in enumerate(self._readings)
            if self._misfits[rival] < np.inf and not self._duel(rival).refutes_rival
        ]
        return Verdict(standing, suspected)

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


def _distances(read: Array, strains: Array) -> Array:
    """The misfit by measure of strain, reading and row."""
    return np.asarray(np.linalg.norm(read - strains[:, None], axis=3))


def _deviators(sample: RowSample, readings: Sequence[Reading]) -> tuple[Array, Array]:
    """As read, by reading and row, and the displacement's, by measure and row, in the rows that are strained."""
    assert sample.gradients is not None
    basis = _DEVIATORS[:2] if sample.is_plane else _DEVIATORS
    measures = np.concatenate([_measures_of_strain(gradients) for gradients in sample.gradients])
    strains = np.einsum("mnij,kij->mnk", measures, basis)

    sizes = np.linalg.norm(strains, axis=2)
    is_strained = (sizes > _HARDLY_STRAINED * np.quantile(sizes, 0.9, axis=1, keepdims=True)).all(axis=0)

    tensors = np.array([symmetric_tensors(sample.values[is_strained], reading) for reading in readings])
    return np.einsum("rnij,kij->rnk", tensors, basis), strains[:, is_strained]


def _measures_of_strain(gradients: Array) -> Array:
    """The small strain, and where it is not small, the finite ones that the solver may have used instead."""
    measures = [(gradients + gradients.transpose(0, 2, 1)) / 2]
    if np.abs(gradients).max() <= _LARGE_GRADIENT:
        return np.array(measures)

    # The singular values of the deformation gradient F = I + grad u are the principal stretches.
    current, stretches, reference = np.linalg.svd(np.eye(3) + gradients)
    measures += _finite_strains(np.maximum(stretches, _LEAST_STRETCH), reference.transpose(0, 2, 1), current)

    # Some readers add the displacement to the points. Then I - grad u is the inverse of F.
    reference, inverses, current = np.linalg.svd(np.eye(3) - gradients)
    measures += _finite_strains(1 / np.maximum(inverses, _LEAST_STRETCH), reference, current.transpose(0, 2, 1))
    return np.array(measures)


def _finite_strains(stretches: Array, reference_axes: Array, current_axes: Array) -> list[Array]:
    """Green's strain, and Hencky's logarithmic one in both configurations. The principal axes are columns."""

    def along(axes: Array, principal: Array) -> Array:
        return np.asarray((axes * principal[:, None]) @ axes.transpose(0, 2, 1))

    green, hencky = (stretches**2 - 1) / 2, np.log(stretches)
    return [along(reference_axes, green), along(reference_axes, hencky), along(current_axes, hencky)]
