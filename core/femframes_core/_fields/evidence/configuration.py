"""Which shape of the body a tensor belongs to, where its name does not say: CalculiX calls Green's strain just E.

Once the material has turned, the principal axes of strain on the undeformed shape are not those on the deformed one.
A strain, and an isotropic stress, has the axes of its own shape. A misfit is as in `strain_fit`.
"""

from __future__ import annotations

import numpy as np

from ..._arrays import IDENTITY, Array, unit
from .. import vocabulary
from ..meaning import Configuration, Meaning
from ..sample import RowSample
from .readings import reading_of, symmetric_tensors
from .strains import Deformation, deviators_of, shuffled

# Nodal means on a coarse mesh fit the displacement about this well.
_LOOSE = 0.27
# The other shape must fit so many times worse, and by more than a solver's gradient differs from ours.
_RATIO, _NOISE = 2.0, 0.02
# A stress might have the axes of the other shape by chance. So it must fit this much better than those of other rows.
_SHARE_OF_CHANCE = 0.5
# A strain or a gradient that is this close in size too is no accident, even if it is the same in every row.
_CLOSE = 0.1
_ROUNDING = 1e-6  # of single precision


def shown_configuration(meaning: Meaning, name: str) -> Configuration:
    """That which the name or the record gives, or else that which the displacement shows."""
    kinds = {part.kind for part in meaning.layout.parts}
    if not kinds or not kinds <= {"tensor", "matrix"}:
        return Configuration.CURRENT
    if meaning.configuration is not Configuration.CURRENT or vocabulary.OF_CURRENT_SHAPE.are_in(name):
        return meaning.configuration
    sample = meaning.sample
    if sample is None or sample.gradients is None or len(meaning.layout.parts) > 1:
        return Configuration.CURRENT
    if kinds == {"matrix"} and _is_two_point(meaning, sample):
        return Configuration.TWO_POINT
    return Configuration.REFERENCE if _has_undeformed_axes(meaning, sample) else Configuration.CURRENT


def _deformation_gradients(sample: RowSample) -> list[Array]:
    """For each way to take the gradient, if the points are undeformed, and if a reader has displaced them."""
    assert sample.gradients is not None
    return [
        own for gradients in sample.gradients for own in (IDENTITY + gradients, np.linalg.pinv(IDENTITY - gradients))
    ]


def _is_two_point(meaning: Meaning, sample: RowSample) -> bool:
    """Whether A Fᵀ is symmetric though the tensor A is not, as with F itself and the first Piola-Kirchhoff stress."""
    [part] = meaning.layout.parts
    rows, columns = np.transpose(part.slots)
    read = np.zeros((len(sample.values), 3, 3))
    read[:, rows, columns] = sample.values[:, list(part.columns)]
    least = min(_asymmetry(read @ gradients.transpose(0, 2, 1)) for gradients in _deformation_gradients(sample))
    return least + _ROUNDING < _CLOSE * _asymmetry(read)


def _asymmetry(tensors: Array) -> float:
    directions = unit(tensors.reshape(-1, 9)).reshape(-1, 3, 3)
    return float(np.median(np.linalg.norm(directions - directions.transpose(0, 2, 1), axis=(1, 2))))


def _has_undeformed_axes(meaning: Meaning, sample: RowSample) -> bool:
    columns = meaning.layout.parts[0].columns
    tensors = symmetric_tensors(sample.columns(columns).values, reading_of(meaning.layout, columns))
    assert sample.gradients is not None
    on_reference, on_current = list[Array](), list[Array]()
    for gradients in sample.gradients:
        for one in Deformation.both_ways(gradients):
            on_reference += map(one.on_reference_shape, (one.green, one.hencky))
            on_current += map(one.on_current_shape, (one.green, one.hencky, one.almansi))
    read = deviators_of(tensors, sample.is_plane)
    undeformed, deformed = (deviators_of(np.array(strains), sample.is_plane) for strains in (on_reference, on_current))

    best = min(undeformed, key=lambda strains: _misfit(read, strains))
    misfit, rival = _misfit(read, best), min(_misfit(read, strains) for strains in deformed)
    if not (misfit < _LOOSE and rival > _RATIO * misfit + _NOISE):
        return False
    chance = _misfit(read, shuffled(best))
    size, strain = (np.median(np.linalg.norm(one, axis=1)) for one in (read, best))
    # The right Cauchy-Green tensor has twice the deviator of Green's strain.
    has_size = any(abs(size - factor * strain) < _CLOSE * strain for factor in (1, 2))
    return bool(misfit < _SHARE_OF_CHANCE * chance - _NOISE or has_size)


def _misfit(read: Array, strains: Array) -> float:
    return float(np.median(np.linalg.norm(unit(read) - unit(strains), axis=1)))
