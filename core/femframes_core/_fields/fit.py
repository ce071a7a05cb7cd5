"""How well a reading of some columns fits the strain that a displacement implies."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from .._arrays import Array

# A misfit is the distance between two deviators of unit size, which is about their angle in radians.
_SURE = {2: 0.02, 5: 0.1}  # by the number of dimensions: so close that chance is ruled out, even in a uniform state
_LOOSE = 0.27  # serves where the state varies, and the values of other cells fit far worse
_APART = 0.05  # readings that differ by less at a cell say nothing there
_LARGE = 0.02  # a gradient from which the measures of strain begin to differ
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
    """The component in each column ("-" for none), and the factor on the shear columns."""

    order: tuple[str, ...]
    factor: float = 1.0


class Witness(NamedTuple):
    """Some rows of a field. With ``gradients``, they are means over cells, each with its displacement gradient."""

    values: Array
    gradients: Array | None = None
    plane: bool = False

    def columns(self, chosen: Sequence[int]) -> Witness:
        return self._replace(values=self.values[:, list(chosen)])


def fitting(witness: Witness, readings: Sequence[Reading], may_be_strain: bool, is_strain: bool) -> list[Reading]:
    """The readings that fit as well as any, where the best one fits; else none.

    An isotropic stress has the direction of the strain's deviator, and a total strain its size too. Anisotropy can
    look like a factor on the shear, so only a strain is asked for that.
    """
    if witness.gradients is None:
        return []
    basis = _DEVIATORS[: 2 if witness.plane else 5]
    strains = np.einsum("mnij,kij->mnk", _strains(witness.gradients), basis)
    sizes = np.linalg.norm(strains, axis=2)
    telling = (sizes > 0.05 * np.quantile(sizes, 0.9, axis=1, keepdims=True)).all(axis=0)
    if not telling.any():
        return []
    strains, sizes = strains[:, telling], sizes[:, telling, None]
    read = witness.values[telling] @ np.array([_to_deviator(one, len(basis)) for one in readings])
    if may_be_strain:
        scaled = read / sizes[:, None]
        found = _standing(scaled, strains / sizes, min(0.1, 2 * _SURE[len(basis)]))
        if found:
            return [readings[k] for k in found]
    kept = [k for k, one in enumerate(readings) if is_strain or one.factor == readings[0].factor]
    lengths = np.linalg.norm(read[kept], axis=2, keepdims=True)
    directions = np.divide(read[kept], lengths, out=np.zeros_like(read[kept]), where=lengths > 0)
    found = _standing(
        np.broadcast_to(directions, (len(strains), *directions.shape)), strains / sizes, _SURE[len(basis)]
    )
    return [readings[kept[k]] for k in found]


def _standing(read: Array, strains: Array, sure: float) -> list[int]:
    """``read`` is by measure of strain, reading and cell; ``strains`` is by measure and cell."""
    misfits = np.linalg.norm(read - strains[:, None], axis=3)
    medians = np.median(misfits, axis=2)
    measure, best = np.unravel_index(medians.argmin(), medians.shape)
    read, misfits, misfit = read[measure], misfits[measure], medians[measure, best]
    if misfit > sure:
        others = np.random.default_rng(0).permutation(strains[measure])
        if misfit > min(_LOOSE, np.median(np.linalg.norm(read[best] - others, axis=1)) / 2):
            return []

    def is_refuted(rival: int) -> bool:
        apart = np.linalg.norm(read[rival] - read[best], axis=1) > _APART
        if apart.mean() < 0.1:
            return False
        mine, theirs = np.median(misfits[[best, rival]][:, apart], axis=1)
        return bool(mine < _LOOSE and theirs > 2 * mine + 0.02)

    return [k for k in range(len(read)) if not is_refuted(k)]


@cache
def _to_deviator(reading: Reading, size: int) -> Array:
    """The matrix from the columns to the coordinates of their deviator."""
    matrices = np.zeros((len(reading.order), 3, 3))
    for matrix, letters in zip(matrices, reading.order):
        if letters != "-":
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
