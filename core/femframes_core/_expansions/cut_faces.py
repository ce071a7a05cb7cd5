"""The axis and the number of sectors, from the two cut faces: parts of the skin that a turn lays against each other."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arrays import Array, basis_around, inner, unit
from .._mesh import Skin
from .lookup import Lookup

_MOST_PAIRS = 100_000
_MOST_PROBES = 300_000


class Facets:
    """The faces of the skin, with outward normals. Free edges stand in where there are no solids.

    Those of a flat model are given a height. Those of a curved shell are ``edges``, with directions for normals.
    """

    def __init__(self, skin: Skin) -> None:
        corners, self.are_edges = skin.corners() if skin.counts[3] else np.empty((0, 4, 3)), False
        if not len(corners) and len(ends := skin.edges()):
            chords, offsets = ends[:, 1] - ends[:, 0], ends[:, 0] - ends[:, 0].mean(axis=0)
            spreads, directions = np.linalg.eigh(offsets.T @ offsets)
            self.are_edges = spreads[0] > 1e-9 * spreads[2]
            rise = directions[:, 0] * np.median(np.linalg.norm(chords, axis=1)) * (not self.are_edges)
            corners = np.concatenate([ends - rise, ends[:, ::-1] + rise], axis=1)
        distinct = (corners != np.roll(corners, 1, axis=1)).any(axis=2)[:, :, None]
        self.corners, self.centres = corners, (corners * distinct).sum(axis=1) / np.maximum(distinct.sum(axis=1), 1)
        areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
        self.normals = unit(corners[:, 1] - corners[:, 0] if self.are_edges else areas)
        self.reaches = np.linalg.norm(corners - self.centres[:, None], axis=2)
        self.shapes = np.column_stack([self.reaches.max(1), self.reaches.min(1), np.linalg.norm(areas, axis=1) ** 0.5])


def sectors_about(facets: Facets, origin: Array, axis: Array, tolerance: float) -> int | None:
    """Of the turns that lay facets against each other, the widest: the two sides of a blade may fit each other too."""
    x, y, z = ((facets.centres - origin) @ basis_around(axis).T).T
    a, b, c = (facets.normals @ basis_around(axis).T).T
    radii, angles = np.hypot(x, y), np.arctan2(y, x)
    across = (a + 1j * b) * np.exp(-1j * angles)
    normals = np.column_stack([across.real, across.imag, c])
    # Facets that slide along themselves are left out.
    hoop = normals[:, 1]
    low, high = (np.abs(hoop) < 0.99,) * 2 if facets.are_edges else (hoop < -0.02, hoop > 0.02)
    low, high, circles = np.flatnonzero(low), np.flatnonzero(high), np.column_stack([radii, z, facets.shapes[:, 0]])
    first, second, _ = Lookup(circles[high], 2 * tolerance).pairs(circles[low])
    first, second = low[first], high[second]
    turns = np.abs(np.angle(np.exp(1j * (angles[second] - angles[first]))))
    counts = np.rint(2 * np.pi / np.maximum(turns, 1e-9))
    fit = np.abs(turns - 2 * np.pi / counts) * radii[first] < 2 * tolerance
    fit &= (inner(normals[first], normals[second]) < -0.99) & (turns * radii[first] > 4 * tolerance)
    return int(counts[fit].min()) if fit.any() else None


class _Turns(NamedTuple):
    """Each takes x to ``matrices @ x + shifts``, and is about a whole fraction of a circle."""

    matrices: Array
    shifts: Array
    axes: Array
    sectors: Array

    def only(self, chosen: Array) -> _Turns:
        return _Turns(*(array[chosen] for array in self))


def axes_of_cuts(
    facets: Facets, tolerance: float, sectors: int | None, axis: Array | None
) -> list[tuple[Array, Array]]:
    """The origin and the direction of the axes that lay the most facets against each other."""
    if facets.are_edges or not len(facets.centres):
        return []
    slack = 0.2 * float(np.median(facets.shapes[:, 0]))
    turns = _candidates(facets, min(2 * tolerance, 0.1 * slack), slack)
    turns = turns.only((turns.sectors == sectors) if sectors else turns.sectors > 2)
    turns = turns if axis is None else turns.only(np.abs(turns.axes @ axis) > 0.99)
    images = turns.matrices @ facets.centres.mean(axis=0) + turns.shifts
    keys = np.column_stack([turns.sectors, np.rint(turns.axes * 50), np.rint(images / slack)])
    if not len(keys):
        return []
    turns, lookup = turns.only(np.unique(keys, axis=0, return_index=True)[1]), Lookup(facets.centres, slack)
    order = np.random.RandomState(0).permutation(len(facets.centres))
    while True:  # ever fewer turns are tried on ever more facets
        count = len(turns.axes)
        tried = order if count <= 8 else order[: max(_MOST_PROBES // count, 16)]
        which, first, second = _laid_together(facets, lookup, turns, tried, tolerance)
        scores = np.bincount(which, minlength=count)
        if len(tried) == len(order):
            break
        turns = turns.only(np.argsort(-scores, kind="stable")[: max(count // 4, 8)])
    best = np.flatnonzero(scores == scores.max())[:16].tolist()
    return [_refined(facets, turns.only(k), first[which == k], second[which == k]) for k in best if scores[k]]


def _candidates(facets: Facets, tolerance: float, slack: float) -> _Turns:
    """The turns that lay some facets against others of their shape."""
    lookup, found, start = Lookup(facets.shapes, tolerance), list[tuple[Array, Array]](), 0
    seeds = np.random.RandomState(0).permutation(len(facets.shapes))
    while start < len(seeds) and sum(len(first) for first, _ in found) < _MOST_PAIRS:
        some = seeds[start : start + 16 + start // 2]
        own, others, _ = lookup.pairs(facets.shapes[some])
        apart = np.abs(inner(facets.normals[some[own]], facets.normals[others])) < 1 - 1e-9
        found.append((some[own][apart], others[apart]))
        start += len(some)
    first, second = map(np.concatenate, zip(*found))
    pair, corner = np.nonzero(facets.reaches[second] >= facets.shapes[second, :1] - 2 * tolerance)
    first, second = first[pair], second[pair]
    before, after = _bases(facets, first, facets.reaches[first].argmax(axis=1), 1), _bases(facets, second, corner, -1)
    matrices = after.transpose(0, 2, 1) @ before
    sines = (matrices - matrices.transpose(0, 2, 1))[:, [2, 0, 1], [1, 2, 0]] / 2
    angles = np.arctan2(np.linalg.norm(sines, axis=1), (np.trace(matrices, axis1=1, axis2=2) - 1) / 2)
    sectors, axes = np.rint(2 * np.pi / np.maximum(angles, 1e-9)), unit(sines)
    fit = np.abs(angles - 2 * np.pi / sectors) * facets.shapes[first, 0] < 2 * tolerance
    fit &= (np.abs(inner(facets.centres[second] - facets.centres[first], axes)) < slack) & (angles > 1e-3)
    shifts = facets.centres[second] - (matrices @ facets.centres[first, :, None])[:, :, 0]
    return _Turns(matrices, shifts, axes, sectors).only(fit & (sectors > 2))


def _bases(facets: Facets, ids: Array, corners: Array, sign: int) -> Array:
    normals = sign * facets.normals[ids]
    sideways = unit(np.cross(normals, facets.corners[ids, corners] - facets.centres[ids]))
    return np.stack([np.cross(sideways, normals), sideways, normals], axis=1)


def _laid_together(facets: Facets, lookup: Lookup, turns: _Turns, tried: Array, tolerance: float) -> tuple[Array, ...]:
    """Each turn, and the two facets that it lays against each other."""
    images = facets.centres[tried] @ turns.matrices.transpose(0, 2, 1) + turns.shifts[:, None]
    probes, second, distances = lookup.pairs(images.reshape(-1, 3))
    which, first = probes // len(tried), tried[probes % len(tried)]
    normals, sizes = (turns.matrices[which] @ facets.normals[first, :, None])[:, :, 0], facets.shapes[first, 0]
    fit = np.linalg.norm(normals + facets.normals[second], axis=1) * sizes < np.minimum(4 * tolerance, sizes / 10)
    fit &= (distances < sizes / 5) & (np.abs(facets.shapes[first] - facets.shapes[second]).max(axis=1) < sizes / 100)
    return which[fit], first[fit], second[fit]


def _refined(facets: Facets, turn: _Turns, first: Array, second: Array) -> tuple[Array, Array]:
    """The axis of the turn that fits all the corners best."""
    before, others = facets.corners[first], facets.corners[second]
    gaps = np.linalg.norm((before @ turn.matrices.T + turn.shifts)[:, :, None] - others[:, None], axis=3)
    before, after = before.reshape(-1, 3), np.take_along_axis(others, gaps.argmin(axis=2)[:, :, None], 1).reshape(-1, 3)
    start, end = before.mean(axis=0), after.mean(axis=0)
    left, _, right = np.linalg.svd((after - end).T @ (before - start))
    matrix = left @ np.diag([1, 1, np.linalg.det(left @ right)]) @ right
    sines = (matrix - matrix.T)[[2, 0, 1], [1, 2, 0]] / 2
    sectors = np.rint(2 * np.pi / np.arctan2(np.linalg.norm(sines), (np.trace(matrix) - 1) / 2))
    axis = unit(np.where(np.abs(unit(sines)) < 1e-6, 0, sines))
    origin = (start + end) / 2 + np.cross(axis, end - start) / (2 * np.tan(np.pi / sectors))
    origin -= (origin @ axis) * axis
    origin[np.abs(origin) < 1e-6 * np.abs(after).max()] = 0
    return origin, axis * np.sign(axis[np.abs(axis).argmax()])
