"""Fitting an axis or a centre to a surface of which only a part goes round it.

Many guesses are made from a few triangles each (random sample consensus, RANSAC). The best are refined by iteratively
reweighted least squares, with Geman–McClure weights whose scale closes in on the triangles that agree, so that the
others end with no pull at all.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, across, basis_around, norm, unit
from .triangles import Triangles, mean, quantile, spread_evenly

# Misfits are the sines of the angles by which normals are off.
TOLERANCE = 0.05  # a face agrees within 3°
GUESS_SCALE = 0.15  # of the weights by which guesses are ranked: one from a few facets is several degrees off
_WIDEST_SCALE = 0.2
_SCALE_OVER_QUARTILE = 16  # the scale follows the lower quartile of the misfits, and stays well above their noise

GUESSES = 60  # of each kind
_MOST_REFINED = 5
_SAMPLE, _ROUGH_SAMPLE = 3000, 400  # triangles: for the last refinement, and for the rest

_GOOD_ENOUGH = 0.98  # a score that no other guess could beat by much
_SAME_PLACE = 0.1  # of the model's size: parallel guesses this close refine to the same axis
_SETTLED_STEP = 1e-3  # of the scale: a shorter step changes no weight
_SETTLED_SCALE = 0.7  # of the former scale: one that falls by less has reached the noise
_EXACT_PLANE = 0.1  # of the tolerance: only ends and cuts that fit this well help to hold an axis
_HELD_OVER_NOISE = 4  # times the misfit: a move must cost clearly more than the noise does
_LEAST_STIFFNESS = 1e-8  # above rounding, for a mesh that has no noise
_BARE_MAJORITY = 0.55  # of the area that tells
_NEARLY_ALL = 0.95  # of that area: so much never agrees by chance
_CLOSELY = (0.08, 0.25)  # of the tolerance, at those two shares: what counts as agreeing closely
_LEAST_CLOSE = 0.6  # of the agreeing faces: chance puts a quarter at most so close
_FAR_PENALTY = 0.03  # of its score is lost by an axis far away: enough to break a tie, and no more
_FAR = 5  # times the model's size, where half of that is lost


class Proposal(NamedTuple):
    """An axis, or a centre with any axis. ``share`` of the area that tells agrees with it, to ``angle`` degrees."""

    origin: Array
    axis: Array
    share: float
    angle: float
    radius: float
    is_unique: bool  # no other answer would do as well
    score: float  # roughly the share of all the area that agrees, ends and cuts included


class Residuals(NamedTuple):
    """What each triangle says of a guess. Its misfit is the length of its row of ``errors``."""

    errors: Array  # (n, 2)
    slopes: Array  # (n, 2, unknowns)
    radii: Array
    tolerances: Array  # zero for a triangle that cannot agree
    telling: Array  # the faces that are neither ends nor cuts

    @property
    def misfits(self) -> Array:
        return norm(self.errors)

    def score(self, shares: Array) -> float:
        return float(shares @ (geman_mcclure(self.misfits**2, 2 * TOLERANCE) * (self.tolerances > 0)))

    def normal_equations(self, weights: Array) -> tuple[Array, Array]:
        slopes = self.slopes.reshape(-1, self.slopes.shape[2])
        weighted = slopes.T * np.repeat(weights, 2)
        return weighted @ slopes, weighted @ self.errors.ravel()


def geman_mcclure(squared_misfits: Array, scale: float) -> Array:
    return 1 / (1 + squared_misfits / scale**2) ** 2


class Search:
    """It works on a sample of the surface, in units of its size and about its middle. Subclasses give `residuals`."""

    def __init__(self, surface: Triangles) -> None:
        some, self.shares = surface.thinned(_SAMPLE)
        self.middle = mean(some.centres, self.shares)
        self.size = float(np.sqrt(mean(norm(some.corners[:, 0] - self.middle) ** 2, self.shares)))
        self.surface = Triangles((some.corners - self.middle) / self.size, some.solid)
        chosen, times = np.unique(spread_evenly(self.shares, _ROUGH_SAMPLE), return_counts=True)
        self.few, self.few_shares = self.surface[chosen], times / _ROUGH_SAMPLE

    def residuals(self, surface: Triangles, origin: Array, axis: Array) -> Residuals:
        raise NotImplementedError

    def scaled(self, origin: Array, axis: Array) -> Array:
        """The point of an axis that is level with the middle, in the units of the search."""
        return across((origin - self.middle) / self.size, axis)

    def draws(self, count: int) -> Array:
        """Sets of triangles. In every other set they lie near each other, and so are likelier to be of one part."""
        random = np.random.RandomState(0)  # its numbers are the same in every version of numpy
        drawn = spread_evenly(self.shares, 4096)[random.randint(4096, size=(GUESSES, 6 * count))]
        distances = norm(self.surface.centres[drawn] - self.surface.centres[drawn[:, :1]])
        drawn[::2] = np.take_along_axis(drawn, np.argsort(distances, kind="stable"), axis=1)[::2]
        return drawn[:, :count]

    def meeting_points(self, drawn: Array, directions: Array, axes: Array) -> Array:
        """For each set, the point nearest to lines through its triangles, as seen along an axis, which may be zero."""
        lines = unit(across(directions, axes[:, None]))
        matrices = (drawn.shape[1] + 1e-12) * np.eye(3) - lines.transpose(0, 2, 1) @ lines
        pulls = across(self.surface.circumcentres[drawn], lines).sum(axis=1)
        return np.linalg.solve(matrices, pulls[..., None])[..., 0]

    def best_of(self, origins: Array, axes: Array, scores: Array) -> Proposal:
        """Refines the few best guesses that differ roughly, and the best of those in full."""
        scores = scores * _nearness(origins)
        best_score, best = -1.0, (origins[0], axes[0])
        for _ in range(_MOST_REFINED):
            k = int(scores.argmax())
            if scores[k] < 0 or best_score > _GOOD_ENOUGH:
                break
            origin, axis = self._refined(origins[k], axes[k], rough=True)
            score = self.residuals(self.few, origin, axis).score(self.few_shares) * float(_nearness(origin))
            if score > best_score:
                best_score, best = score, (origin, axis)
            for tried_origin, tried_axis in ((origins[k], axes[k]), (origin, axis)):
                is_parallel = norm(np.cross(axes, tried_axis)) < GUESS_SCALE
                scores[is_parallel & (norm(across(origins - tried_origin, tried_axis)) < _SAME_PLACE)] = -1
        return self.judged(*self._refined(*best, rough=False))

    def _refined(self, origin: Array, axis: Array, rough: bool) -> tuple[Array, Array]:
        surface, shares = (self.few, self.few_shares) if rough else (self.surface, self.shares)
        scale, fastest_fall, steps = (_WIDEST_SCALE, 0.7, 6) if rough else (2 * TOLERANCE, 0.1, 25)
        for _ in range(steps):
            residuals = self.residuals(surface, origin, axis)
            misfits = residuals.misfits
            matrix, pull = residuals.normal_equations(shares * geman_mcclure(misfits**2, scale))
            step = -np.linalg.solve(matrix + (1e-10 * matrix.trace() + 1e-300) * np.eye(len(pull)), pull)
            step /= max(1.0, norm(step) / (0.5 + 0.5 * norm(origin)))  # a trust region
            origin, axis = _stepped(origin, axis, step)

            agreeing = shares * (residuals.telling & (misfits < residuals.tolerances + scale))
            wanted = _SCALE_OVER_QUARTILE * quantile(misfits, agreeing, 0.25) if agreeing.any() else scale
            former, scale = scale, float(np.clip(wanted, fastest_fall * scale, _WIDEST_SCALE)) + 1e-9
            if norm(step) < _SETTLED_STEP * scale and scale > _SETTLED_SCALE * former:
                break
        return origin, axis

    def judged(self, origin: Array, axis: Array) -> Proposal:
        residuals = self.residuals(self.surface, origin, axis)
        misfits = residuals.misfits
        agreeing = self.shares * (misfits < residuals.tolerances)
        counted = agreeing * residuals.telling
        share = float(counted.sum() / max(self.shares @ residuals.telling, 1e-300))
        error, radius = float(np.sqrt(mean(misfits**2, counted))), float(mean(residuals.radii, counted))

        # The least mean square misfit that a move as large as the radius, or a turn of a radian, would cause.
        matrix, _ = residuals.normal_equations(agreeing * (residuals.telling | (misfits < _EXACT_PLANE * TOLERANCE)))
        units = np.array([radius, radius, 1, 1] if len(matrix) == 4 else [radius] * 3)
        stiffness = np.linalg.eigvalsh(matrix * units * units[:, None])[0] / max(counted.sum(), 1e-300)
        is_held = stiffness > (_HELD_OVER_NOISE * error) ** 2 + _LEAST_STIFFNESS

        # Faces that agree by chance fill the tolerance evenly. The fewer, or the further off, the closer they must.
        closely = np.interp(share, (_BARE_MAJORITY, _NEARLY_ALL), _CLOSELY) * residuals.tolerances / max(radius, 1) ** 2
        is_chance = share < _NEARLY_ALL and mean(misfits < closely, counted) < _LEAST_CLOSE
        return Proposal(
            self.middle + self.size * origin,
            axis,
            share,
            angle=float(np.degrees(error)),
            radius=self.size * radius,
            is_unique=bool(is_held and not is_chance),
            score=residuals.score(self.shares),
        )


def _stepped(origin: Array, axis: Array, step: Array) -> tuple[Array, Array]:
    """A step of three numbers moves a centre. One of four shifts an axis sideways, and tilts it."""
    if len(step) == 3:
        return origin + step, axis
    shift, tilt = step.reshape(2, 2) @ basis_around(axis)[:2]
    axis = unit(axis + tilt)
    return across(origin + shift, axis), axis


def _nearness(origins: Array) -> Array:
    """Breaks a tie: any prism, a cylinder too, also goes round an axis that is infinitely far away."""
    return 1 - _FAR_PENALTY * norm(origins) / (norm(origins) + _FAR)
