"""Which factor the shear columns have, by their size against the displacement's shear.

`strain_fit` judges whole tensors row by row, so noise in the normal components can hide the factor from it. Here the
shear is taken by itself, and over all rows at once. Its *scale* is the ratio of the two root mean squares. That means
something only if the two rise and fall together, so their *correlation*, the cosine of their angle, must be near 1.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, unit
from ..sample import RowSample
from .readings import ENGINEERING, MANDEL, SHEARS, TENSORIAL, Order, Reading
from .strains import IS_SHEAR, as_deviators, shuffled

# With this correlation, solved strains have had scales of 0.88 to 1.02 times their factor. Nodal means lose a little.
_CORRELATED = 0.95
_SCALES_OF_SHEAR = (0.82, 1.1)
# A mesh that is one cell thick may correlate only this well. That is enough for a doubt, if the shear is far too large.
_FAINTLY_CORRELATED = 0.85
_SCALES_OF_DOUBLED = (1.5, 2.2)
# The normal components are noisier. They need only show that the strain has the displacement's units and step.
_SCALES_OF_NORMALS = (0.6, 1.15)
# The shear of other rows must correlate less than this. In a uniform state, it correlates whatever the columns hold.
_CHANCE = 0.8
# A stress is measured against its own normal components, so both must follow the displacement, and more closely.
_CORRELATED_STRESS = 0.97
_SCALES_OF_STRESS = (0.92, 1.08)


class _Match(NamedTuple):
    correlation: float
    scale: float

    @classmethod
    def of(cls, read: Array, strains: Array) -> _Match:
        read, strains = read.ravel(), strains.ravel()
        scale = np.linalg.norm(read) / (np.linalg.norm(strains) or np.inf)
        return cls(float(unit(read) @ unit(strains)), float(scale))


def factor_of_strain(sample: RowSample, order: Order) -> tuple[float, bool]:
    """The likeliest factor of a total strain, and whether that is sure."""
    matches = _shear_and_normals(sample, order)
    if matches is None:
        return TENSORIAL, False
    shear, normals = matches
    if not _is_within(normals.scale, _SCALES_OF_NORMALS):
        return TENSORIAL, False
    for factor in SHEARS:
        if shear.correlation > _CORRELATED and _is_within(shear.scale / factor, _SCALES_OF_SHEAR):
            return factor, True
    seems_doubled = shear.correlation > _FAINTLY_CORRELATED and _is_within(shear.scale, _SCALES_OF_DOUBLED)
    return ENGINEERING if seems_doubled else TENSORIAL, False


def stress_may_be_mandels(sample: RowSample, order: Order) -> bool:
    """It is never sure, since a cubic crystal whose axes are the global ones can look the same."""
    matches = _shear_and_normals(sample, order)
    if matches is None or min(match.correlation for match in matches) < _CORRELATED_STRESS:
        return False
    shear, normals = matches
    return _is_within(shear.scale / normals.scale / MANDEL, _SCALES_OF_STRESS)


def _shear_and_normals(sample: RowSample, order: Order) -> tuple[_Match, _Match] | None:
    """For the measure of strain that correlates best. None if chance does nearly as well."""
    [read], measures = as_deviators(sample, [Reading(order)])
    is_shear = IS_SHEAR[: read.shape[1]]

    def matches(strains: Array) -> tuple[_Match, _Match]:
        return _Match.of(read[:, is_shear], strains[:, is_shear]), _Match.of(read[:, ~is_shear], strains[:, ~is_shear])

    best = max(measures, key=lambda strains: sum(match.correlation for match in matches(strains)))
    by_chance, _ = matches(shuffled(best))
    return matches(best) if by_chance.correlation < _CHANCE else None


def _is_within(value: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= value <= limits[1]
