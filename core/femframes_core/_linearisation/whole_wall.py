"""A line through the wall from every node of the skin."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._arrays import Array, blocks, norm
from .._probing import CellValues, Rays, Stop, Tracer
from .integrals import Integrals
from .parts import Linearised, linearised
from .soundness import LEAST_WIDTH, Flaw, flaws_beside, is_slanted

_RAYS_AT_ONCE = 1 << 15
# A line from a cut end would run through the whole model. So lines are first followed only this many times as far
# as the usual one, of a sample, which shows that they run along a wall. The rest go twice as far, and so on.
_FIRST_REACH, _SAMPLE = 1.25 / LEAST_WIDTH, 64
# Of more lines than this, only those near a much shorter one have the width of the solid measured.
_ALL_MEASURED = 2000
_MUCH_SHORTER = 1.3 * LEAST_WIDTH
_MOST_BINS = 96  # along each axis, of the grid in which shorter lines are looked for


class WallLines(NamedTuple):
    """For each node of a boundary. Where a line has a flaw, its length and its stress are NaN."""

    lengths: Array
    stress: Linearised  # in global axes
    is_coarse: Array
    flaws: Array


def lines_from_every_node(tracer: Tracer, field: CellValues, progress: Callable[[float], None]) -> WallLines:
    """Each runs against the normal of the skin."""
    nodes = tracer.boundary.nodes
    rays = Rays(tracer.body.points[nodes.points].T.astype(float), -nodes.normals.T, nodes.places)
    count = len(nodes.points)
    stress = Linearised(*np.full((3, count, field.width), np.nan))
    lines = WallLines(
        np.full(count, np.nan), stress, np.zeros(count, dtype=bool), np.where(nodes.on_edge, Flaw.ON_EDGE, Flaw.NONE)
    )

    unfinished = np.flatnonzero(~nodes.on_edge)
    reach, done = _FIRST_REACH * _usual_length(tracer, rays.only(unfinished)), count - len(unfinished)
    while len(unfinished):
        too_long = []
        for block in blocks(len(unfinished), _RAYS_AT_ONCE):
            too_long.append(_follow(tracer, field, rays, unfinished[block], reach, lines))
            done += block.stop - block.start - len(too_long[-1])
            progress(done / count)
        unfinished, reach = np.concatenate(too_long), 2 * reach

    ended = np.flatnonzero(np.isfinite(lines.lengths))
    doubtful = ended[_near_a_shorter_line(rays.only(ended), lines.lengths[ended])]
    for block in blocks(len(doubtful), _RAYS_AT_ONCE):
        ids = doubtful[block]
        beside = flaws_beside(tracer, rays.only(ids), lines.lengths[ids])
        lines.flaws[ids] = np.where(beside == Flaw.NONE, lines.flaws[ids], beside)
    lines.flaws[(lines.flaws == Flaw.NONE) & ~np.isfinite(stress.membrane).all(axis=1)] = Flaw.NO_VALUES
    for values in (lines.lengths, *stress):
        values[lines.flaws != Flaw.NONE] = np.nan
    return lines


def worst_places(points: Array, values: Array, spacings: Array, count: int) -> Array:
    """The points with the largest values, the worst first. None is within the spacing of a worse one."""
    left = np.flatnonzero(np.isfinite(values))
    found: list[int] = []
    while len(left) and len(found) < count:
        found.append(worst := left[values[left].argmax()])
        left = left[norm(points[left] - points[worst]) > spacings[worst]]
    return np.array(found, dtype=int)


def _usual_length(tracer: Tracer, rays: Rays) -> float:
    count = len(rays.places.cells)
    sample = np.random.default_rng(0).choice(count, min(count, _SAMPLE), replace=False)
    lengths = tracer.follow(rays.only(sample), np.inf).distances
    lengths = lengths[lengths > 0]
    return float(np.median(lengths)) if len(lengths) else np.inf


def _follow(tracer: Tracer, field: CellValues, rays: Rays, ids: Array, reach: float, lines: WallLines) -> Array:
    """Fill in some lines. Returns those that are longer than ``reach``, and may still be sound."""
    own, integrals = rays.only(ids), Integrals(tracer.body, field, len(ids))
    ends = tracer.follow(own, reach, integrals.add)
    has_ended, is_longer = (ends.stops == Stop.BOUNDARY) & integrals.has_entered, ends.stops == Stop.LIMIT
    lines.flaws[ids[~has_ended & ~is_longer]] = Flaw.LOST

    ended, lengths = ids[has_ended], ends.distances[has_ended]
    lines.lengths[ended], lines.is_coarse[ended] = lengths, integrals.is_coarse[has_ended]
    found = linearised(integrals.first[has_ended], integrals.force[has_ended], integrals.moment[has_ended], lengths)
    for values, part in zip(lines.stress, found):
        values[ended] = part
    far_normals, _ = tracer.boundary.outward(ends.places.only(has_ended), ends.sides[has_ended])
    lines.flaws[ended[is_slanted(own.directions[:, has_ended], far_normals)]] = Flaw.SLANTED

    longer = ids[is_longer]
    lines.flaws[longer] = flaws_beside(tracer, own.only(is_longer), ends.distances[is_longer])
    return longer[lines.flaws[longer] == Flaw.NONE]


def _near_a_shorter_line(rays: Rays, lengths: Array) -> Array:
    """Where the solid is narrow beside a line, the lines that cross it there are short. Elsewhere it cannot be."""
    if len(lengths) <= _ALL_MEASURED:
        return np.ones(len(lengths), dtype=bool)
    along = np.array([rays.at(fraction * lengths) for fraction in np.linspace(0, 1, 5)])
    low, size = along.min(axis=(0, 2)), float(np.ptp(along, axis=(0, 2)).max())
    # A bin is wider than a wall is thick, and than the lines are apart.
    width = max(2 * float(np.median(lengths)), 4 * size / len(lengths) ** 0.5, size / _MOST_BINS)
    bins = tuple(((along - low[:, None]) // width).astype(int).transpose(1, 0, 2) + 1)
    shortest = np.full([column.max() + 2 for column in bins], np.inf)
    longest_first = np.argsort(-lengths)
    shortest[tuple(column[2, longest_first] for column in bins)] = lengths[longest_first]
    for axis in range(3):
        shortest = np.minimum(shortest, np.minimum(np.roll(shortest, 1, axis), np.roll(shortest, -1, axis)))
    return shortest[bins].min(axis=0) < _MUCH_SHORTER * lengths
