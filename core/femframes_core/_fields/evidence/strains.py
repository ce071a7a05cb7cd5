"""The strains that a displacement implies, beside the tensors that some columns hold.

A *deviator* is a vector of five numbers here, or of two in a plane model: its coordinates in an orthonormal basis.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import IDENTITY, Array, norm
from ..sample import RowSample
from .readings import Reading, symmetric_tensors

# Rows that are strained less than this are left out. It is a share of the strain that nine rows in ten stay under.
_HARDLY_STRAINED = 0.05
# From this displacement gradient on, the measures of strain differ by more than a solver's gradient does from ours.
_LARGE_GRADIENT = 0.02
# This keeps the logarithm of a collapsed cell finite.
_LEAST_STRETCH = 1e-9

_BASIS = np.array(  # the first two lie in the XY plane
    [
        [[1, 0, 0], [0, -1, 0], [0, 0, 0]],
        [[0, 1, 0], [1, 0, 0], [0, 0, 0]],
        [[0, 0, 0], [0, 0, 1], [0, 1, 0]],
        [[0, 0, 1], [0, 0, 0], [1, 0, 0]],
        np.diag([1, 1, -2]) / np.sqrt(3),
    ]
) / np.sqrt(2)
IS_SHEAR = np.array([False, True, True, True, False])  # for each coordinate of a deviator


class Comparison(NamedTuple):
    """The strained rows of a sample: as each reading has them, and as each measure of strain has them.

    A solver does not say which measure it has used, nor how it has taken the gradient, so all are tried.
    """

    read: Array  # by reading and row
    strains: Array  # by measure and row


def as_matrices(sample: RowSample, readings: Sequence[Reading]) -> Comparison:
    assert sample.gradients is not None
    strains = np.concatenate([_measures_of_strain(gradients) for gradients in sample.gradients])
    sizes = np.linalg.norm(deviators_of(strains, sample.is_plane), axis=2)
    is_strained = (sizes > _HARDLY_STRAINED * np.quantile(sizes, 0.9, axis=1, keepdims=True)).all(axis=0)
    read = np.array([symmetric_tensors(sample.values[is_strained], reading) for reading in readings])
    return Comparison(read, strains[:, is_strained])


def as_deviators(sample: RowSample, readings: Sequence[Reading]) -> Comparison:
    return Comparison(*(deviators_of(tensors, sample.is_plane) for tensors in as_matrices(sample, readings)))


def deviators_of(tensors: Array, is_plane: bool) -> Array:
    """A plane model's displacement says nothing of the component across it, so that is left out."""
    return np.asarray(np.tensordot(tensors, _BASIS[:2] if is_plane else _BASIS, axes=([-2, -1], [1, 2])))


def principal_values(deviators: Array) -> Array:
    return np.linalg.eigvalsh(np.tensordot(deviators, _BASIS[: deviators.shape[-1]], axes=1))


def distances(read: Array, strains: Array) -> Array:
    """By measure of strain, reading and row."""
    return norm(read - strains[:, None])


def shuffled(values: Array, axis: int = 0) -> Array:
    """For a permutation test, which asks how well the values of other rows would do. The seed makes all runs agree."""
    return np.asarray(np.random.default_rng(0).permutation(values, axis=axis))


class Deformation(NamedTuple):
    """The polar decomposition of each row's deformation gradient F. The principal axes are columns."""

    current_axes: Array
    stretches: Array
    reference_axes: Array

    @classmethod
    def both_ways(cls, gradients: Array) -> list[Deformation]:
        """If the points are the undeformed ones, and if a reader has added the displacement to them."""
        current, stretches, reference = np.linalg.svd(IDENTITY + gradients)
        undeformed = cls(current, np.maximum(stretches, _LEAST_STRETCH), reference.transpose(0, 2, 1))
        reference, inverses, current = np.linalg.svd(IDENTITY - gradients)  # which then is the inverse of F
        displaced = cls(current.transpose(0, 2, 1), 1 / np.maximum(inverses, _LEAST_STRETCH), reference)
        return [undeformed, displaced]

    @property
    def green(self) -> Array:
        return (self.stretches**2 - 1) / 2

    @property
    def hencky(self) -> Array:
        return np.asarray(np.log(self.stretches))

    @property
    def almansi(self) -> Array:
        return (1 - self.stretches**-2) / 2

    def on_reference_shape(self, principal: Array) -> Array:
        return _along(self.reference_axes, principal)

    def on_current_shape(self, principal: Array) -> Array:
        return _along(self.current_axes, principal)


def _along(axes: Array, principal: Array) -> Array:
    return np.asarray((axes * principal[:, None]) @ axes.transpose(0, 2, 1))


def _measures_of_strain(gradients: Array) -> Array:
    """The small strain, and where it is not small, the finite ones that the solver may have used instead."""
    measures = [(gradients + gradients.transpose(0, 2, 1)) / 2]
    if np.abs(gradients).max() > _LARGE_GRADIENT:
        for one in Deformation.both_ways(gradients):
            measures += [one.on_reference_shape(one.green), one.on_reference_shape(one.hencky)]
            measures.append(one.on_current_shape(one.hencky))
    return np.array(measures)
