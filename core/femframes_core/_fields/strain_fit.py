"""How well a reading of some columns fits the strain that a displacement implies."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from .._arrays import Array, unit

# A misfit is the distance between two deviators of unit size, which is about their angle in radians.
_SURE = {2: 0.003, 5: 0.1}  # by the number of dimensions: so close that chance is ruled out, even in a uniform state
_LOOSE = 0.27  # serves where the state varies, and the values of other cells fit far worse
_FAINT = 0.6  # the same, for a warning
_EXACT = 0.02
_UNRELATED = 0.9  # chance gives about 1.4
_APART = 0.05  # readings that differ by less at a cell say nothing there
_LARGE = 0.02  # a gradient from which the measures of strain begin to differ
# A script may write these. Each would fit wherever it differs from a usual order in columns of zeros alone.
RARE_ORDERS = ("XX XY YY", "XX YY ZZ XZ YZ XY", "XX YY ZZ YZ XY XZ", "XX YY ZZ XZ XY YZ")
_DEVIATORS = np.array(  # an orthonormal basis, whose first two lie in the XY plane
    [
        [[1, 0, 0], [0, -1, 0], [0, 0, 0]],
        [[0, 1, 0], [1, 0, 0], [0, 0, 0]],
        [[0, 0, 0], [0, 0, 1], [0, 1, 0]],
        [[0, 0, 1], [0, 0, 0], [1, 0, 0]],
        np.diag([1, 1, -2]) / np.sqrt(3),
    ]
) / np.sqrt(2)


class Reading(NamedTuple):
    """The component in each column, in capitals, and the factor on the shear columns."""

    order: tuple[str, ...]
    factor: float = 1.0


class Witness(NamedTuple):
    """Some rows of a field. ``gradients`` has the displacement's at each, for each way that a solver may take it."""

    values: Array
    gradients: Array | None = None
    plane: bool = False

    def columns(self, chosen: Sequence[int]) -> Witness:
        return self._replace(values=self.values[:, list(chosen)])


class Verdict(NamedTuple):
    """The readings that fit as well as any; none unless the best one fits.

    ``suspected`` fits steadily better than the first of all the readings, though too loosely to refute it.
    """

    standing: Sequence[Reading] = ()
    suspected: Reading | None = None


def by_size(witness: Witness, readings: Sequence[Reading]) -> Verdict:
    """For a total strain, whose deviator is that of the gradient."""
    read, strains = _deviators(witness, readings)
    sizes = np.linalg.norm(strains, axis=2, keepdims=True)
    return _verdict(readings, read / sizes[:, None], strains / sizes, 0.04 if witness.plane else 0.1, is_total=True)


def by_direction(witness: Witness, readings: Sequence[Reading]) -> Verdict:
    """For an isotropic stress, or a part of a strain, whose deviator has the direction of the gradient's."""
    read, strains = map(unit, _deviators(witness, readings))
    return _verdict(readings, np.broadcast_to(read, (len(strains), *read.shape)), strains, _SURE[read.shape[2]])


def is_rough(witness: Witness, readings: Sequence[Reading]) -> bool:
    """Whether some reading follows the gradient at all, but the first not closely."""
    read, strains = map(unit, _deviators(witness, readings))
    if not read.size:
        return False
    misfits = np.median(np.linalg.norm(read - strains[:, None], axis=3), axis=2)
    return bool(misfits.min() < _UNRELATED and misfits[:, 0].min() > _APART)


def _deviators(witness: Witness, readings: Sequence[Reading]) -> tuple[Array, Array]:
    """By reading and row, and by measure of strain and row; less the rows that are hardly strained."""
    assert witness.gradients is not None
    basis = _DEVIATORS[: 2 if witness.plane else 5]
    strains = np.einsum("mnij,kij->mnk", np.concatenate([_strains(one) for one in witness.gradients]), basis)
    sizes = np.linalg.norm(strains, axis=2)
    telling = (sizes > 0.05 * np.quantile(sizes, 0.9, axis=1, keepdims=True)).all(axis=0)
    values = witness.values[telling]
    return np.array([values @ _to_deviator(one, len(basis)) for one in readings]), strains[:, telling]


def _verdict(readings: Sequence[Reading], read: Array, strains: Array, sure: float, is_total: bool = False) -> Verdict:
    """``read`` is by measure of strain, reading and row; ``strains`` is by measure and row."""
    if not read.size:
        return Verdict()
    misfits = np.linalg.norm(read - strains[:, None], axis=3)
    medians = np.median(misfits, axis=2)
    shuffled = np.random.default_rng(0).permutation(strains, axis=1)
    chances = np.median(np.linalg.norm(read - shuffled[:, None], axis=3), axis=2)
    # Mandel's factor lies between the other two, where noise or anisotropy would often land.
    is_rare = np.array([one.factor not in (1, 2, readings[0].factor) for one in readings])
    medians[is_rare & ((medians > _EXACT) | ((chances < _LOOSE) & (not is_total)))] = np.inf
    is_odd = np.array([" ".join(one.order) in RARE_ORDERS and one.order != readings[0].order for one in readings])
    medians[is_odd & (2 * medians + 0.02 > medians[:, ~is_odd].min())] = np.inf
    measure, best = divmod(int(medians.argmin()), len(readings))
    misfit, chance = medians[measure, best], chances[measure, best]

    def against(rival: int) -> tuple[float, float, float]:
        """Where the two differ: the misfit of the best, that of the rival, and how often the best is closer."""
        apart = np.linalg.norm(read[measure, rival] - read[measure, best], axis=1) > _APART
        if apart.mean() < 0.1:
            return misfit, misfit, 0
        mine, theirs = misfits[measure, [best, rival]][:, apart]
        return np.median(mine), np.median(theirs), np.mean(mine < theirs)

    room = read.shape[3] / 5  # a plane has one direction to miss in, so chance comes closer
    duels = [against(k) for k in range(len(readings))]
    is_fit = misfit <= sure or misfit <= min(_LOOSE, chance / 2) * room
    standing = [
        one
        for one, (mine, theirs, _), median in zip(readings, duels, medians[measure])
        if is_fit and median < np.inf and not (mine < _LOOSE and theirs > 2 * mine + 0.02)
    ]
    mine, theirs, wins = duels[0]
    is_near = misfit < _FAINT * min(1, chance) * room or (misfit < 2.5 * sure and theirs > 3 * mine)
    is_suspect = is_near and wins >= 0.85 and theirs > 1.3 * mine + 0.02
    return Verdict(standing, readings[best] if is_suspect else None)


@cache
def _to_deviator(reading: Reading, size: int) -> Array:
    """The matrix from the columns to the coordinates of their deviator."""
    matrices = np.zeros((len(reading.order), 3, 3))
    for matrix, letters in zip(matrices, reading.order):
        if letters.isupper():
            i, j = map("XYZ".index, letters)
            matrix[i, j] = 1 if i == j else (1 if letters[::-1] in reading.order else 2) / reading.factor
    return np.einsum("cij,kij->ck", matrices, _DEVIATORS[:size])


def _strains(gradients: Array) -> Array:
    """The small strain. If it is not small, also Green's and both logarithmic ones, for points before or after it."""
    unit, found = np.eye(3), [(gradients + gradients.transpose(0, 2, 1)) / 2]
    if np.abs(gradients).max() > _LARGE:
        for sign in (1, -1):  # some readers add the displacement to the points
            left, stretches, right = np.linalg.svd(unit + sign * gradients)
            stretches = np.maximum(stretches, 1e-9) ** sign
            spatial, material = (left, right.transpose(0, 2, 1))[::sign]
            measures = (material, (stretches**2 - 1) / 2), (material, np.log(stretches)), (spatial, np.log(stretches))
            found += [axes * values[:, None] @ axes.transpose(0, 2, 1) for axes, values in measures]
    return np.array(found)
