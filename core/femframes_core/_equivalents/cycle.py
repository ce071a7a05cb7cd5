"""The largest value that a function of a complex field takes over a cycle, Re(F exp(iφ))."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .._arrays import Array

# Every 5°. The functions searched have a few peaks in a cycle, tens of degrees apart.
_PHASES = np.radians(np.arange(0, 360, 5.0))
# Of two peaks of nearly one height, the samples may favour the lower one.
_PEAKS_REFINED = 2
# These narrow 10° to 1e-7 radians. Where principal values cross, a peak is sharp, and its error is of that order.
_REFINEMENTS = 30
_GOLDEN_RATIO = (5**0.5 - 1) / 2

Function = Callable[[Array], Array]


def peak_of_square(of_real: Array, of_imaginary: Array, mixed: Array) -> Array:
    """The largest value of a quadratic form Q over a cycle, from Q(Re F), Q(Im F) and the bilinear Q(Re F, Im F)."""
    return (of_real + of_imaginary) / 2 + np.hypot((of_real - of_imaginary) / 2, mixed)


def peak_over_cycle(function: Function, values: Array) -> Array:
    """For each row of ``values``, of the shape (n, columns). ``function`` gives one number for each real row."""

    def at(phases: Array) -> Array:
        cos, sin = np.cos(phases)[..., None], np.sin(phases)[..., None]
        return function(values.real * cos - values.imag * sin)

    sampled = at(_PHASES[:, None])
    is_peak = (sampled >= np.roll(sampled, 1, axis=0)) & (sampled >= np.roll(sampled, -1, axis=0))
    highest = np.argsort(np.where(is_peak, -sampled, np.inf), axis=0)[:_PEAKS_REFINED]
    refined = _golden_section(at, _PHASES[highest] - _PHASES[1], _PHASES[highest] + _PHASES[1])
    return np.maximum(sampled.max(axis=0), refined.max(axis=0))


def _golden_section(function: Function, near: Array, far: Array) -> Array:
    """The largest value between each pair of ends, by golden-section search (Kiefer, 1953)."""
    best = far + _GOLDEN_RATIO * (near - far)
    largest = function(best)
    for _ in range(_REFINEMENTS):
        # The trial mirrors the best place so far. The worse of the two becomes an end.
        trial = near + _GOLDEN_RATIO * (far - near)
        value = function(trial)
        is_better = value > largest
        near, far = np.where(is_better, best, trial), np.where(is_better, far, near)
        best, largest = np.where(is_better, trial, best), np.where(is_better, value, largest)
    return largest
