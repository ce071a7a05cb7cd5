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

# Nodal means on a coarse mesh fit the displacement about this well.
_LOOSE = 0.27
# The other shape must fit so many times worse, and by more than a solver's gradient differs from ours.
_RATIO, _NOISE = 2.0, 0.02
# A stress might have the axes of the other shape by chance. So it must fit this much better than those of other rows.
_SHARE_OF_CHANCE = 0.5
# A strain or a gradient that is this close in size too is no accident, even if it is the same in every row.
_CLOSE = 0.1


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
    if kinds == {"matrix"} and _is_deformation_gradient(meaning, sample):
        return Configuration.TWO_POINT
    return Configuration.REFERENCE if _has_undeformed_axes(meaning, sample) else Configuration.CURRENT


def _deformation_gradients(sample: RowSample) -> list[Array]:
    """For each way to take the gradient, if the points are undeformed, and if a reader has displaced them."""
    assert sample.gradients is not None
    return [
        own for gradients in sample.gradients for own in (IDENTITY + gradients, np.linalg.pinv(IDENTITY - gradients))
    ]


def _is_deformation_gradient(meaning: Meaning, sample: RowSample) -> bool:
    [part] = meaning.layout.parts
    rows, columns = np.transpose(part.slots)
    read = sample.values[:, list(part.columns)]
    for gradients in _deformation_gradients(sample):
        misses = np.linalg.norm(read - gradients[:, rows, columns], axis=1)
        if np.median(misses) < _CLOSE * np.median(np.linalg.norm(gradients - IDENTITY, axis=(1, 2))):
            return True
    return False


def _has_undeformed_axes(meaning: Meaning, sample: RowSample) -> bool:
    columns = meaning.layout.parts[0].columns
    tensors = symmetric_tensors(sample.columns(columns).values, reading_of(meaning.layout, columns))
    read, undeformed, deformed = _deviators(tensors, sample.is_plane), [], []
    for gradients in _deformation_gradients(sample):
        current_axes, stretches, reference_axes = np.linalg.svd(gradients)
        stretches = np.maximum(stretches, np.finfo(np.float32).eps)  # a collapsed cell has no logarithm
        green, hencky, almansi = (stretches**2 - 1) / 2, np.log(stretches), (1 - stretches**-2) / 2
        for principal in (green, hencky):
            undeformed.append(_deviators(_along(reference_axes.transpose(0, 2, 1), principal), sample.is_plane))
        for principal in (green, hencky, almansi):
            deformed.append(_deviators(_along(current_axes, principal), sample.is_plane))

    best = min(undeformed, key=lambda strains: _misfit(read, strains))
    misfit, rival = _misfit(read, best), min(_misfit(read, strains) for strains in deformed)
    if not (misfit < _LOOSE and rival > _RATIO * misfit + _NOISE):
        return False
    chance = _misfit(read, np.random.default_rng(0).permutation(best))
    sizes = [np.median(np.linalg.norm(one, axis=1)) for one in (read, best)]
    return bool(misfit < _SHARE_OF_CHANCE * chance - _NOISE or abs(sizes[0] - sizes[1]) < _CLOSE * sizes[1])


def _along(axes: Array, principal: Array) -> Array:
    """The tensors that have these principal values along the columns of ``axes``."""
    return np.asarray((axes * principal[:, None]) @ axes.transpose(0, 2, 1))


def _deviators(tensors: Array, is_plane: bool) -> Array:
    """As rows. A plane model's displacement says nothing of the component across it."""
    size = 2 if is_plane else 3
    tensors = tensors[:, :size, :size]
    means = np.trace(tensors, axis1=1, axis2=2) / size
    return (tensors - means[:, None, None] * np.eye(size)).reshape(len(tensors), -1)


def _misfit(read: Array, strains: Array) -> float:
    return float(np.median(np.linalg.norm(unit(read) - unit(strains), axis=1)))
