"""Telling from samples' old and new positions what another tool has done to a mesh."""

from __future__ import annotations

import numpy as np

from .._arrays import Array

_ENOUGH = 24  # with fewer samples, a turn may fit by chance
_RUNS = (2, 8)


def was_turned(then: Array, now: Array, exact: bool = True) -> bool:
    """Whether the samples, or a run of them such as a copy that was appended, were turned or mirrored as one body.

    Shifting, scaling and warping do not count. Samples that are not ``exact`` may have moved with a cut.
    """
    if len(then) < (2 if exact else 4):
        return False
    noise = 4e-7 * max(np.abs(then).max(), np.abs(now).max() * _spread(then) / (_spread(now) or 1))
    turn, rest, scale = _fit(then, now)
    # An oblique slice through one layer of cells looks much like that layer turned a little.
    may_be_cut = not exact and _dimension(then) < 3 and turn < 0.3 * _spread(then)
    slack = 1e-5 if len(then) < _ENOUGH or may_be_cut else 0.05
    if turn > 1e-3 * _spread(then) + 10 * noise and rest < noise + slack * turn:
        return True
    runs = [run for count in _RUNS for run in np.array_split(np.arange(len(then)), count) if len(run) >= 4]
    for run in runs:
        turn, rest, scale = _fit(then[run], now[run])
        is_body = _dimension(then[run]) == _dimension(then) and abs(scale - 1) < 1e-5 + noise / (
            _spread(then[run]) or 1
        )
        if is_body and turn > 1e-2 * _spread(then[run]) + 10 * noise and rest < noise + 1e-5 * turn:
            return True
    return False


def was_shifted(then: Array, now: Array) -> bool:
    """Whether all the samples were moved, by one and the same vector."""
    shifts = np.subtract(now, then, dtype=float)
    noise = 4e-7 * max(np.abs(then).max(initial=0), np.abs(now).max(initial=0))
    return len(shifts) > 1 and np.abs(shifts[0]).max() > noise >= _spread(shifts)


def _centred(positions: Array) -> Array:
    return positions - positions.mean(axis=0, dtype=float)


def _spread(positions: Array) -> float:
    return float(np.sqrt((_centred(positions) ** 2).sum() / len(positions)))


def _dimension(positions: Array) -> int:
    stretches = np.linalg.svd(_centred(positions), compute_uv=False)
    return int((stretches > 1e-4 * stretches[0]).sum())


def _fit(then: Array, now: Array) -> tuple[float, float, float]:
    """How far the best turn moves the samples and how far it misses, both in the old units; and its scale."""
    old, new = _centred(then), _centred(now)
    left, stretches, right = np.linalg.svd(old.T @ new)
    scale = stretches.sum() / ((old**2).sum() or 1)
    turned = old @ left @ right
    return _spread(turned - old), _spread(new / (scale or 1) - turned), scale
