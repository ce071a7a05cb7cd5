"""The centreline of a tube, to the accuracy of its nodes.

The line is a cubic spline, and so are the radii of the outside and of the bore. They are fitted to the nodes of the
wall. A penalty on the size of each change, rather than on its square, keeps runs straight and bends circular.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, across, inner, norm, position_keys, unit
from .curve import Curve
from .tracing import Section
from .triangles import Triangles, mean, quantile, spread_evenly

_SPLINE = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
_JERK = np.array([-1.0, 3, -3, 1])
_UNKNOWNS = 5  # of each control point: three coordinates, then the two radii


class Tube(NamedTuple):
    """Of the area that is neither an end nor a cut: the share that is round the line, and that which stands off it."""

    points: Array
    share: float
    branches: float
    branch_at: Array
    angle: float
    radius: float
    lean: float  # 0 if the faces go all round the line, 0.64 for a half model, 1 for a narrow strip


class _Beside(NamedTuple):
    """The triangles of a surface, as they lie beside a curve."""

    places: Array
    radii: Array
    facing: Array  # the part of the normal that points away from the curve
    slopes: Array  # the part along it
    tilts: Array  # the part round it
    solid: Array
    outward: Array

    @property
    def is_end(self) -> Array:
        return np.abs(self.slopes) > 0.9

    @property
    def is_cut(self) -> Array:
        return (np.abs(self.tilts) > 0.99) & self.solid


def _beside(surface: Triangles, curve: Curve) -> _Beside:
    feet = curve.feet(surface.centres)
    outward = unit(feet.offsets)
    directions = outward, feet.tangents, np.cross(feet.tangents, outward)
    facing, slopes, tilts = (inner(surface.normals, direction) for direction in directions)
    return _Beside(feet.places, norm(feet.offsets), facing, slopes, tilts, surface.solid, outward)


def _solve_banded(blocks: Array, pulls: Array) -> Array:
    """Each span adds a block to the matrix, and a pull, over its four control points."""
    count, size = len(blocks), _UNKNOWNS
    matrix, pull, eliminated = np.zeros((3 * size, 3 * size)), np.zeros(3 * size), []
    for first in range(0, count, 16):
        spans = range(first, min(first + 16, count))
        done = len(spans) * size
        matrix, pull = np.pad(matrix, (0, done)), np.pad(pull, (0, done))
        for k in spans:
            part = slice((k - first) * size, (k - first + 4) * size)
            matrix[part, part] += blocks[k]
            pull[part] += pulls[k]
        solved = np.linalg.solve(matrix[:done, :done], np.column_stack([matrix[:done, done:], pull[:done]]))
        eliminated.append(solved)
        rest = matrix[done:, :done] @ solved
        matrix, pull = matrix[done:, done:] - rest[:, :-1], pull[done:] - rest[:, -1]
    steps = np.linalg.solve(matrix, pull)
    for solved in eliminated[::-1]:
        steps = np.append(solved[:, -1] - solved[:, :-1] @ steps[: 3 * size], steps)
    return steps.reshape(-1, size)


class _Spline:
    def __init__(self, controls: Array) -> None:
        self.controls, self.count = controls, len(controls) - 3

    def basis(self, places: Array) -> tuple[Array, Array, Array]:
        """The span of each place, and the weights of its control points, for the value and for its derivative."""
        spans = np.clip(places, 0, self.count - 1).astype(int)
        u = places - spans
        powers = np.column_stack([np.ones(len(u)), u, u * u, u * u * u])
        return spans, powers @ _SPLINE, (powers[:, :3] * (1, 2, 3)) @ _SPLINE[1:]

    def at(self, places: Array) -> tuple[Array, Array]:
        spans, weights, rates = self.basis(places)
        values = np.stack([weights, rates], axis=1) @ self._windows.take(spans, axis=0)
        return values[:, 0], values[:, 1, :3]

    @property
    def _windows(self) -> Array:
        """The four control points of each span."""
        return self.controls[np.arange(self.count)[:, None] + np.arange(4)]

    def improve(self, nodes: Array, places: Array, bore: Array, weights: Array, noise: float) -> tuple[Array, Array]:
        """One step of Gauss and Newton, in units of the radius. Returns the nodes' new places, and their misfits."""
        values, speeds = self.at(places)
        places = places + np.clip(inner(nodes - values[:, :3], speeds) / inner(speeds, speeds), -1, 1) * 0.8
        places = np.clip(places, -1, self.count + 1)
        values, speeds = self.at(places)
        offsets = across(nodes - values[:, :3], unit(speeds))
        misfits = norm(offsets) - np.where(bore, values[:, 4], values[:, 3])
        scales = np.sqrt(weights) / (noise * (1 + (misfits / (4 * noise)) ** 2))
        spans, shares, _ = self.basis(places)
        rows = shares[:, :, None] * np.column_stack([unit(offsets), ~bore, bore])[:, None]
        rows = np.column_stack([rows.reshape(len(nodes), -1), misfits]) * scales[:, None]
        order = np.argsort(spans, kind="stable")
        groups = np.split(rows[order], np.searchsorted(spans[order], np.arange(1, self.count)))
        sums = np.array([group.T @ group for group in groups])
        blocks, pulls = self._penalty(noise)
        self.controls = self.controls + _solve_banded(blocks + sums[:, :-1, :-1], pulls + sums[:, :-1, -1])
        return places, misfits

    def _penalty(self, noise: float) -> tuple[Array, Array]:
        near = self._windows
        chords = near[:, 2, :3] - near[:, 1, :3]
        along, steps = np.zeros((self.count, _UNKNOWNS, _UNKNOWNS)), norm(chords)
        along[:, :3, :3] = unit(chords)[:, :, None] * unit(chords)[:, None]
        jerks = norm(across(_JERK @ near[..., :3], unit(chords))) / steps**2
        sideways = (np.diag([1.0, 1, 1, 0, 0]) - along) * (40 / steps**4 / (jerks + noise))[:, None, None]
        blocks = np.einsum("k,l,nij->nkilj", _JERK, _JERK, sideways)
        for first in range(3):
            difference = np.eye(4)[first + 1] - np.eye(4)[first]
            stiffness = 30 / (np.abs(difference @ near) + 0.3 * noise) * (0, 0, 0, 1, 1)
            blocks += np.einsum("k,l,ni,ij->nkilj", difference, difference, stiffness, np.eye(_UNKNOWNS))
        pulls = -np.einsum("nkilj,nlj->nki", blocks, near - near[:, :1])
        # Nothing else keeps the control points from sliding along the line.
        blocks += np.einsum("kl,nij->nkilj", np.eye(4), along / noise**2 + 1e-3 * np.eye(_UNKNOWNS))
        return blocks.reshape(self.count, 4 * _UNKNOWNS, -1), pulls.reshape(self.count, -1)


def _rough_curve(sections: list[Section], closed: bool) -> Curve:
    centres = np.array([section.centre for section in sections])
    if len(centres) < 3:
        reach = sections[0].radius * sections[0].tangent
        return Curve(centres.mean(axis=0) + np.array([-reach, reach]))
    for _ in range(2):
        centres[1:-1] = (centres[:-2] + 2 * centres[1:-1] + centres[2:]) / 4
    centres = centres[np.linspace(0, len(centres) - 1, len(centres) // 2 + 1).round().astype(int)]
    return Curve(np.vstack([centres[:-1], centres[:1]]) if closed else centres)


def round_share(surface: Triangles, sections: list[Section], closed: bool) -> float:
    """Roughly how much of the surface, less ends and cuts, goes round the line through some sections."""
    some, shares = surface.thinned(2000)
    lie = _beside(some, _rough_curve(sections, closed))
    return float(mean(np.abs(lie.tilts) < 0.25, shares * ~(lie.is_end | lie.is_cut)))


def fit_tube(surface: Triangles, sections: list[Section], closed: bool) -> Tube:
    middle, size = sections[0].centre, float(np.median([section.radius for section in sections]))
    some, shares = surface.thinned(max(6000, 100 * len(sections)))
    rough = _rough_curve(sections, closed)
    marks = rough.feet(np.array([one.centre for one in sections])).places
    widths, marks = np.array([one.radius for one in sections])[np.argsort(marks)], np.sort(marks)

    def on_tube(lie: _Beside, places: Array) -> Array:
        beyond = np.maximum(-places, places - len(rough.lengths)) * rough.lengths.mean()
        return (lie.radii < 1.35 * np.interp(places, marks, widths)) & (beyond < size)

    lie = _beside(some, rough)
    wall = on_tube(lie, lie.places) & (np.abs(lie.facing) > 0.65)
    corners = some.corners[wall].reshape(-1, 3)
    _, first, back = np.unique(position_keys(corners), return_index=True, return_inverse=True)
    first = first[: max(2000, 60 * len(sections))]  # the keys have put them in a random order
    nodes, weights = corners[first], np.bincount(back, np.repeat(shares[wall], 3))[: len(first)]
    bore = np.repeat(lie.facing[wall] < 0, 3)[first]
    points = _fitted(rough, nodes, bore, weights / weights.mean(), middle, size)

    curve = Curve(points)
    lie = _beside(some, curve)
    inside = on_tube(lie, rough.feet(some.centres).places)
    beyond = (lie.places < -1) | (lie.places > len(curve.lengths) + 1)
    # The rim of a flange stands off the line too, but goes round it.
    astray = shares * (~inside & ((np.abs(lie.tilts) > 0.5) & ~lie.is_cut | beyond & ~lie.is_end))
    telling = shares * ~(lie.is_end | lie.is_cut)
    agreeing = telling * (np.abs(lie.facing) > 0.9)
    total, worst = telling.sum() + 1e-300, spread_evenly(astray + 1e-300, 1)[0]
    angle, radius = float(np.degrees(np.sqrt(mean(lie.tilts**2, agreeing)))), float(mean(lie.radii, agreeing))
    stretches, outward = np.clip(lie.places // 4, 0, None).astype(int), lie.outward * agreeing[:, None]
    lean = norm(np.column_stack([np.bincount(stretches, column) for column in outward.T])).sum() / total
    return Tube(points, agreeing.sum() / total, astray.sum() / total, some.centres[worst], angle, radius, lean)


def _fitted(rough: Curve, nodes: Array, bore: Array, weights: Array, middle: Array, size: float) -> Array:
    feet, marks = rough.feet(nodes), np.append(0, np.cumsum(rough.lengths))
    # Lengths along the rough curve, which runs on for a while beyond its ends.
    counted = np.concatenate([[-1e3], np.arange(len(marks)), [len(marks) + 999]])
    marks = np.concatenate([[-1e3 * rough.lengths[0]], marks, [marks[-1] + 1e3 * rough.lengths[-1]]])
    lengths = np.interp(feet.places, counted, marks)
    low, span = lengths.min(), np.ptp(lengths) + 1e-9 * size
    count = int(np.ceil(span / (0.25 * size)))
    places, radii = (lengths - low) / span * count, norm(feet.offsets) / size
    controls = np.ones((count + 3, _UNKNOWNS))
    knots = np.arange(-1, count + 2)
    controls[:, :3] = (rough.at(np.interp(low + knots * span / count, marks, counted))[0] - middle) / size
    for column, side in ((3, ~bore), (4, bore)):
        spans = (places[side] // 2).astype(int)
        used = np.unique(spans)
        if len(used):
            means = np.bincount(spans, radii[side])[used] / np.bincount(spans)[used]
            controls[:, column] = np.interp(knots, 2 * used + 1, means)
    spline, noise, nodes = _Spline(controls), 0.05, (nodes - middle) / size
    for _ in range(16):
        places, misfits = spline.improve(nodes, places, bore, weights, noise)
        noise = max(2 * quantile(np.abs(misfits), weights, 0.6), 0.6 * noise, 1e-4)
    points = middle + size * spline.at(np.linspace(places.min(), places.max(), count + 1))[0][:, :3]
    return np.vstack([points[:-1], points[:1]]) if rough.closed else points
