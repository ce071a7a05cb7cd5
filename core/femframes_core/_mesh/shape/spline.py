"""Fits the line of a tube to the nodes of its wall: a penalised B-spline (P-spline), by Gauss–Newton steps.

The line is a uniform cubic B-spline, and so are the radii of the outside and of the bore. The penalty is on the total
variation of curvature and of radius, rather than on their squares, which keeps runs straight and bends circular.
Lengths are in units of the tube's radius.
"""

from __future__ import annotations

import numpy as np

from ..._arrays import Array, across, inner, norm, unit
from .curve import Curve
from .triangles import quantile

_BASIS = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6  # by rising power
_THIRD_DIFFERENCE = np.array([-1.0, 3, -3, 1])
_UNKNOWNS = 5  # of each control point: three coordinates, then the radii of the outside and of the bore
_OUTSIDE, _BORE = 3, 4

_SPAN = 0.25  # short enough to turn within the start of a tight bend
_STEPS = 16  # for the noise to fall from the first to the least
_FIRST_NOISE, _LEAST_NOISE = 0.05, 1e-4  # the misfit of nodes to the rough line; and to coordinates of single precision
_OUTLIER = 4  # times the noise: the scale of the Geman–McClure weights, beyond which a node loses its pull
# A change of curvature or of radius costs as much as this many nodes that are off by the noise.
_PRICE_OF_BENDING, _PRICE_OF_WIDENING = 40, 30

_INLIERS = 0.6  # of the nodes at least are on the wall; twice their misfit is taken as the noise
_FASTEST_FALL = 0.6  # of the noise is left after each step, at least
_DAMPING = 0.8  # of a step towards a node's foot
_STEADY_RADIUS = 0.3  # of the noise: smaller changes of radius are priced by their squares
_RIDGE = 1e-3  # keeps the matrix regular where a span has no nodes, or a rod no bore


def fit_spline(rough: Curve, nodes: Array, is_bore: Array, weights: Array, radius: float) -> Array:
    """Points along the line, from one end of the nodes to the other."""
    feet, middle = rough.feet(nodes), rough.points[0]
    lengths = rough.arc_lengths(feet.places)
    start, extent = lengths.min(), np.ptp(lengths) + 1e-9 * radius
    count = int(np.ceil(extent / (_SPAN * radius)))
    places = (lengths - start) / extent * count

    knots = np.arange(-1, count + 2)
    controls = np.ones((len(knots), _UNKNOWNS))
    controls[:, :3] = (rough.at(rough.places_at(start + knots * extent / count))[0] - middle) / radius
    for column, side in ((_OUTSIDE, ~is_bore), (_BORE, is_bore)):
        if side.any():
            controls[:, column] = _running_mean(places[side], norm(feet.offsets[side]) / radius, knots)

    spline, noise, nodes = _Spline(controls), _FIRST_NOISE, (nodes - middle) / radius
    for _ in range(_STEPS):
        places = spline.places_nearer(nodes, places)
        misfits = spline.improve(nodes, places, is_bore, weights, noise)
        # It falls by a part at a time, so that the weights do not close in on a chance few (graduated non-convexity).
        noise = max(2 * quantile(np.abs(misfits), weights, _INLIERS), _FASTEST_FALL * noise, _LEAST_NOISE)
    values, _ = spline.at(np.linspace(places.min(), places.max(), count + 1))
    points = middle + radius * values[:, :3]
    return np.vstack([points[:-1], points[:1]]) if rough.closed else points


def _running_mean(places: Array, values: Array, knots: Array) -> Array:
    pairs_of_spans = (places // 2).astype(int)
    used = np.unique(pairs_of_spans)
    means = np.bincount(pairs_of_spans, values)[used] / np.bincount(pairs_of_spans)[used]
    return np.interp(knots, 2 * used + 1, means)


class _Spline:
    """A place counts the spans from the start."""

    def __init__(self, controls: Array) -> None:
        self._controls, self._count = controls, len(controls) - 3

    def _basis(self, places: Array) -> tuple[Array, Array, Array]:
        """The span of each place, and the weights of its control points, for the value and for its derivative."""
        spans = np.clip(places, 0, self._count - 1).astype(int)
        u = places - spans
        powers = np.column_stack([np.ones(len(u)), u, u * u, u * u * u])
        return spans, powers @ _BASIS, (powers[:, :3] * (1, 2, 3)) @ _BASIS[1:]

    @property
    def _windows(self) -> Array:
        """The four control points of each span."""
        return self._controls[np.arange(self._count)[:, None] + np.arange(4)]

    def at(self, places: Array) -> tuple[Array, Array]:
        """The points with their two radii, and the derivatives of the points."""
        spans, weights, rates = self._basis(places)
        values = np.stack([weights, rates], axis=1) @ self._windows.take(spans, axis=0)
        return values[:, 0], values[:, 1, :3]

    def places_nearer(self, nodes: Array, places: Array) -> Array:
        """One step towards each node's foot on the line. It is damped, or it would overshoot outside a tight bend."""
        values, speeds = self.at(places)
        steps = inner(nodes - values[:, :3], speeds) / inner(speeds, speeds)
        return np.clip(places + _DAMPING * np.clip(steps, -1, 1), -1, self._count + 1)

    def improve(self, nodes: Array, places: Array, is_bore: Array, weights: Array, noise: float) -> Array:
        """One Gauss–Newton step. Returns how far off the wall the nodes were."""
        values, speeds = self.at(places)
        offsets = across(nodes - values[:, :3], unit(speeds))
        misfits = norm(offsets) - np.where(is_bore, values[:, _BORE], values[:, _OUTSIDE])

        spans, shares, _ = self._basis(places)
        slopes = shares[:, :, None] * np.column_stack([unit(offsets), ~is_bore, is_bore])[:, None]
        scales = np.sqrt(weights) / (noise * (1 + (misfits / (_OUTLIER * noise)) ** 2))
        rows = np.column_stack([slopes.reshape(len(nodes), -1), misfits]) * scales[:, None]

        order = np.argsort(spans, kind="stable")
        by_span = np.split(rows[order], np.searchsorted(spans[order], np.arange(1, self._count)))
        products = np.array([own.T @ own for own in by_span])
        matrices, pulls = self._penalty(noise)
        self._controls = self._controls + _solve_banded(matrices + products[:, :-1, :-1], pulls + products[:, :-1, -1])
        return misfits

    def _penalty(self, noise: float) -> tuple[Array, Array]:
        """The matrix and the pull of each span. Dividing a square by the present size makes it a total variation."""
        windows = self._windows
        chords = windows[:, 2, :3] - windows[:, 1, :3]
        tangents, lengths = unit(chords), norm(chords)
        along = np.zeros((self._count, _UNKNOWNS, _UNKNOWNS))
        along[:, :3, :3] = tangents[:, :, None] * tangents[:, None]
        sideways = np.diag([1.0, 1, 1, 0, 0]) - along

        curvature_changes = norm(across(_THIRD_DIFFERENCE @ windows[..., :3], tangents)) / lengths**2
        stiffness = _PRICE_OF_BENDING / lengths**4 / (curvature_changes + noise)
        matrices = np.einsum("k,l,n,nij->nkilj", _THIRD_DIFFERENCE, _THIRD_DIFFERENCE, stiffness, sideways)
        for difference in np.diff(np.eye(4), axis=0):
            stiffness = _PRICE_OF_WIDENING / (np.abs(difference @ windows) + _STEADY_RADIUS * noise) * (0, 0, 0, 1, 1)
            matrices += np.einsum("k,l,ni,ij->nkilj", difference, difference, stiffness, np.eye(_UNKNOWNS))
        pulls = -np.einsum("nkilj,nlj->nki", matrices, windows - windows[:, :1])

        # Nothing else keeps the control points from sliding along the line.
        matrices += np.einsum("kl,nij->nkilj", np.eye(4), along / noise**2 + _RIDGE * np.eye(_UNKNOWNS))
        return matrices.reshape(self._count, 4 * _UNKNOWNS, -1), pulls.reshape(self._count, -1)


def _solve_banded(matrices: Array, pulls: Array, at_once: int = 16) -> Array:
    """The frontal method. Each span adds a matrix and a pull over its four control points."""
    count, size = len(matrices), _UNKNOWNS
    front, pull = np.zeros((3 * size, 3 * size)), np.zeros(3 * size)
    eliminated = []
    for first in range(0, count, at_once):
        spans = range(first, min(first + at_once, count))
        done = len(spans) * size
        front, pull = np.pad(front, (0, done)), np.pad(pull, (0, done))
        for span in spans:
            own = slice((span - first) * size, (span - first + 4) * size)
            front[own, own] += matrices[span]
            pull[own] += pulls[span]
        solved = np.linalg.solve(front[:done, :done], np.column_stack([front[:done, done:], pull[:done]]))
        eliminated.append(solved)
        coupling = front[done:, :done] @ solved
        front, pull = front[done:, done:] - coupling[:, :-1], pull[done:] - coupling[:, -1]
    steps = np.linalg.solve(front, pull)
    for solved in eliminated[::-1]:
        steps = np.append(solved[:, -1] - solved[:, :-1] @ steps[: 3 * size], steps)
    return steps.reshape(-1, size)
