"""Whether a tensor is in other axes than the displacement, as a solver's output in material axes is.

Such a tensor has the principal values of the displacement's strain, but in no reading its components. A misfit is as in
`strain_fit`.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._arrays import Array, sampled_ids, unit
from ..sample import RowSample
from .readings import TENSORIAL, Reading
from .strains import as_deviators, distances, principal_values, shuffled

# A row misfits from here on. A turn of two degrees gives about this much.
_MISFITTING = 0.07
# So many rows must misfit. It is few, since only some plies or parts may have axes of their own.
_LEAST_MISFITTING_ROWS = 0.1
# So many of those rows give a steady median. Principal values cost far more than components.
_ENOUGH_ROWS = 40
# Mere noise spoils the principal values by over half as much as the components, so those must be far worse.
_TURNED_RATIO = 4.0
# Principal values that agree this well are the same ones.
_SAME = 0.01
# Looser ones count if their misfit is under this share of what those of other rows give.
_SHARE_OF_CHANCE = 0.5
# Solvers print five or six digits, so misfits that differ by less than this are alike.
_ROUNDING = 1e-4


def is_in_other_axes(sample: RowSample, readings: Sequence[Reading], is_stress: bool) -> bool:
    """A stress can show it only if the material is isotropic."""
    if is_stress and sample.is_plane:  # in a plane, any two deviators have the same principal values but for a factor
        return False
    if is_stress:  # which is never doubled
        readings = [reading for reading in readings if reading.factor in (TENSORIAL, readings[0].factor)]
    read, strains = as_deviators(sample, readings)
    if not read.size:
        return False
    sizes = np.linalg.norm(strains, axis=2)[:, None]
    if is_stress:
        twice_shear_moduli = np.median(np.linalg.norm(read, axis=2) / sizes, axis=2)
        read = read / np.maximum(twice_shear_moduli, np.finfo(float).tiny)[..., None, None]

    of_components = _of_closest(distances(read, strains) / sizes)
    misfitting = np.flatnonzero(of_components > _MISFITTING)
    if len(misfitting) < _LEAST_MISFITTING_ROWS * len(of_components):
        return False

    misfitting = misfitting[sampled_ids(len(misfitting), _ENOUGH_ROWS)]
    read_values, strain_values = principal_values(read[..., misfitting, :]), principal_values(strains[:, misfitting])
    sizes = sizes[..., misfitting]
    misfit = np.median(_of_closest(distances(read_values, strain_values) / sizes))
    if is_stress:  # its modulus has been fitted, so only the proportions of its principal values can beat chance
        chance = _by_chance(unit(read_values), unit(strain_values), 1.0)
    else:
        chance = _by_chance(read_values, strain_values, sizes)

    is_exact, beats_chance = misfit < _SAME, misfit + _ROUNDING < _SHARE_OF_CHANCE * chance
    # A stress needs both: an anisotropic one comes near, and a uniform one has but a single number to hit.
    is_same = (is_exact and beats_chance) if is_stress else (is_exact or beats_chance)
    return bool(is_same and np.median(of_components[misfitting]) > _TURNED_RATIO * misfit + _MISFITTING)


def is_in_same_axes(sample: RowSample, reading: Reading) -> bool:
    """Whether its deviator has the direction of the displacement's in nearly all rows."""
    read, strains = as_deviators(sample, [reading])
    if not read.size:
        return False
    misfits = _of_closest(distances(unit(read), unit(strains)))
    return bool(np.mean(misfits > _MISFITTING) < _LEAST_MISFITTING_ROWS)


def _by_chance(read_values: Array, strain_values: Array, sizes: Array | float) -> float:
    """The misfit of the principal values of other rows. Either sign will do, since bending has one state with both."""
    others = shuffled(read_values, axis=-2)
    misfits = np.minimum(distances(others, strain_values), distances(-others[..., ::-1], strain_values))
    return float(np.median(_of_closest(misfits / sizes)))


def _of_closest(misfits: Array) -> Array:
    """The misfit by row, for the measure of strain and the reading that have the least mean."""
    by_candidate = misfits.reshape(-1, misfits.shape[-1])
    return np.asarray(by_candidate[by_candidate.mean(axis=1).argmin()])
