"""How well each reading of some columns fits a shell, which is in plane stress.

A shell carries next to no stress on the planes parallel to its surface, so the traction S·n along its normal is about
zero. Its strain has a component through the thickness, but no shear across it. A reading's *pull* is what it has of
these, as a share of the tensor's size: 0 in plane stress, and about 0.5 for unrelated values.

A slice of a solid looks like a shell too, and may pull as it likes. So a pull counts against a reading only where
another explanation has none.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, across, norm, unit
from ..sample import FaceSample
from .readings import Reading, symmetric_tensors
from .strains import shuffled

# Real shells pull up to this much: by their transverse shear, and by nodal means over faces that are not coplanar.
_FREE = 0.15
# Two readings are compared only on the faces where their pulls differ by this much, and only if those are this common.
_DISTINCT = 0.05
_LEAST_DISTINCT_FACES = 0.05
# There, a reading is refuted by one that is free, and whose pull is so many times smaller.
_REFUTING_RATIO = 2.0
# On a flat surface, a wrong order is free wherever it puts the right columns to zero, as it often does on a slice.
# On a curved one, the normals of other faces must give so many times the pull.
_CURVED_RATIO = 2.0
# In its element's axes a shell's ZZ is zero by the theory, so only rounding is allowed for.
_NOTHING = 1e-3
# Read rightly, solved shells have slopes of 0.6 to 1. A steeper one counts if the two pulls correlate this well.
_STEEP = 1.2
_CORRELATED = 0.5
_Z = np.array([0.0, 0.0, 1.0])


class ShellVerdict(NamedTuple):
    """``standing`` has the readings that no other refutes, in the order given; none unless the best one is free."""

    standing: Sequence[Reading]
    is_conclusive: bool  # the surface is curved enough to rule out an accident


def by_pull(faces: FaceSample, readings: Sequence[Reading], is_strain: bool) -> ShellVerdict:
    """For a tensor in global axes."""
    tensors = np.array([symmetric_tensors(faces.values, reading) for reading in readings])
    pulls = _pulls(tensors, faces.normals, is_strain)
    # The mean, since on the many faces that lie along the axes several readings are alike.
    best = int(pulls.mean(axis=1).argmin())
    if np.median(pulls[best]) > _FREE:
        return ShellVerdict((), is_conclusive=False)
    standing = [reading for reading, own in zip(readings, pulls) if not _refutes(pulls[best], own)]

    by_chance = _pulls(tensors[best], shuffled(faces.normals), is_strain).mean()
    return ShellVerdict(standing, is_conclusive=bool(by_chance > _CURVED_RATIO * pulls[best].mean() + _DISTINCT))


def is_in_element_axes(faces: FaceSample, readings: Sequence[Reading], is_strain: bool) -> bool:
    """Whether the first reading pulls, while some reading would be free if every normal were the Z axis."""
    as_global = _pulls(symmetric_tensors(faces.values, readings[0]), faces.normals, is_strain)
    for reading in readings:
        tensors = symmetric_tensors(faces.values, reading)
        as_local = _pulls(tensors, _Z, is_strain)
        must_vanish = as_local if is_strain else np.abs(tensors[:, 2, 2]) / _sizes(tensors)
        if np.quantile(must_vanish, 0.9) < _NOTHING and _refutes(as_local, as_global):
            return True
    return False


def has_too_much_shear(faces: FaceSample, reading: Reading, is_strain: bool) -> bool:
    """On an oblique face, the pull of the shear columns cancels that of the normal ones, unless they have a factor.

    That factor is the slope of one pull against the other. Transverse shear scatters them, and leaves the slope.
    """
    tensors = symmetric_tensors(faces.values, reading)
    tensors = tensors / _sizes(tensors)[:, None, None]
    of_normals = _tractions(tensors * np.eye(3), faces.normals, is_strain)
    of_shear = _tractions(tensors, faces.normals, is_strain) - of_normals
    if norm(of_normals).mean() < _DISTINCT:  # the faces lie along the axes
        return False
    correlation = -unit(of_normals.ravel()) @ unit(of_shear.ravel())
    slope = -np.sum(of_normals * of_shear) / np.sum(of_normals**2)
    return bool(correlation > _CORRELATED and slope > _STEEP)


def _refutes(pulls: Array, others: Array) -> bool:
    differ = np.abs(pulls - others) > _DISTINCT
    if differ.mean() < _LEAST_DISTINCT_FACES:
        return False
    own, other = np.median(pulls[differ]), np.median(others[differ])
    return bool(own < _FREE and other > _REFUTING_RATIO * own + _DISTINCT)


def _pulls(tensors: Array, normals: Array, is_strain: bool) -> Array:
    return np.asarray(norm(_tractions(tensors, normals, is_strain)) / _sizes(tensors))


def _tractions(tensors: Array, normals: Array, is_strain: bool) -> Array:
    tractions = (tensors @ normals[..., None])[..., 0]
    return across(tractions, normals) if is_strain else np.asarray(tractions)


def _sizes(tensors: Array) -> Array:
    return np.asarray(np.maximum(np.linalg.norm(tensors, axis=(-2, -1)), np.finfo(float).tiny))
