"""Telling from samples' old and new positions what another tool has done to a mesh.

A result in a local frame keeps the positions that its samples had. If the mesh has since been turned or mirrored as
one body, its axes no longer hold. Shifting, scaling and warping leave them good. So the best rigid move is fitted to
the positions, and the mesh counts as turned if that fit both turns the samples and explains where they went.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arrays import Array, rigid_fit

# Positions may have been stored in single precision. This is a few of its rounding errors, relative to their size.
_ROUNDING = 4e-7
# A turn counts only if it moves the samples this many times as far as rounding could.
_ABOVE_ROUNDING = 10

# The least turn that matters, in radians: it changes a component by about 0.1% of the field's size.
_LEAST_TURN = 1e-3
# Part of a warped mesh turns a little by itself, so a part must have turned further than the whole.
_LEAST_TURN_OF_PART = 1e-2

# How far a fit may miss, as a share of how far it moves the samples. The loose limit lets a turned mesh be slightly
# warped too. The tight one is for where something else could pass for a turn.
_LOOSE_MISS = 0.05
_TIGHT_MISS = 1e-5
# With fewer samples than this, a warp may fit loosely by chance.
_ENOUGH_SAMPLES = 24
# An oblique slice through one layer of cells looks much like that layer turned by up to this many radians.
_TURN_OF_A_SLICE = 0.3

# A copy that was turned and appended is a run of samples. It fills one of the halves, or some of the eighths.
_RUN_COUNTS = (2, 8)
# Any three points can be laid on their warped selves nearly, so it takes four to show a body.
_POINTS_OF_A_BODY = 4
# Samples are flat in a direction if they spread less than this along it, relative to their largest spread.
_FLAT = 1e-4


class _Motion(NamedTuple):
    """What the best fit does. The first three are root mean squares over the samples, in the old units."""

    size: float  # the distance from their centroid
    travel: float  # how far the turn alone moves them
    miss: float  # how far from their new positions it leaves them
    scale: float

    @classmethod
    def between(cls, then: Array, now: Array) -> _Motion:
        fit = rigid_fit(then, now, may_mirror=True)
        old, new = then - fit.start, now - fit.end
        turned = old @ fit.matrix.T
        return cls(_spread(old), _spread(turned - old), _spread(new / (fit.scale or 1) - turned), fit.scale)

    def is_turn(self, least_turn: float, allowed_miss: float, noise: float) -> bool:
        is_far = self.travel > least_turn * self.size + _ABOVE_ROUNDING * noise
        return is_far and self.miss < allowed_miss * self.travel + noise


def was_turned(then: Array, now: Array, exact: bool = True) -> bool:
    """Whether the samples, or a run of them such as a copy that was appended, were turned or mirrored as one body.

    Samples that are not ``exact``, such as the centres of cells, may have moved because their cells were cut.
    """
    if len(then) < (2 if exact else _POINTS_OF_A_BODY):
        return False
    now_in_old_units = np.abs(now).max() * _spread(then) / (_spread(now) or 1)
    noise = _ROUNDING * max(np.abs(then).max(), now_in_old_units)
    return _whole_was_turned(then, now, exact, noise) or _part_was_turned(then, now, noise)


def _whole_was_turned(then: Array, now: Array, exact: bool, noise: float) -> bool:
    motion = _Motion.between(then, now)
    may_be_slice = not exact and _dimension(then) < 3 and motion.travel < _TURN_OF_A_SLICE * motion.size
    may_be_chance = len(then) < _ENOUGH_SAMPLES
    return motion.is_turn(_LEAST_TURN, _TIGHT_MISS if may_be_slice or may_be_chance else _LOOSE_MISS, noise)


def _part_was_turned(then: Array, now: Array, noise: float) -> bool:
    dimension = _dimension(then)
    runs = [run for count in _RUN_COUNTS for run in np.array_split(np.arange(len(then)), count)]
    for run in runs:
        # One row or layer of a bent or twisted mesh does turn rigidly, so a run must be as solid as the whole.
        if len(run) < _POINTS_OF_A_BODY or _dimension(then[run]) != dimension:
            continue
        motion = _Motion.between(then[run], now[run])
        has_kept_size = abs(motion.scale - 1) < _TIGHT_MISS + noise / (motion.size or 1)
        if has_kept_size and motion.is_turn(_LEAST_TURN_OF_PART, _TIGHT_MISS, noise):
            return True
    return False


def was_shifted(then: Array, now: Array) -> bool:
    """Whether all the samples were moved, by one and the same vector."""
    if len(then) < 2:
        return False
    shifts = np.subtract(now, then, dtype=float)
    noise = _ROUNDING * max(np.abs(then).max(), np.abs(now).max())
    return bool(np.abs(shifts[0]).max() > noise and _spread(shifts) <= noise)


def _centred(positions: Array) -> Array:
    return positions - positions.mean(axis=0, dtype=float)


def _spread(positions: Array) -> float:
    """The root mean square of the distances from the centroid."""
    return float(np.sqrt((_centred(positions) ** 2).sum() / len(positions)))


def _dimension(positions: Array) -> int:
    """1 for positions on a line, 2 for those in a plane, and else 3."""
    spreads = np.linalg.svd(_centred(positions), compute_uv=False)
    return int((spreads > _FLAT * spreads[0]).sum())
