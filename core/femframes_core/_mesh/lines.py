"""Line cells: their tangents, how they chain up, and carrying a direction along them.

Chains are followed by pointer doubling, in as many array steps as the logarithm of their length.
"""

from __future__ import annotations

import numpy as np

from .._arrays import IDENTITY, PARALLEL, Array, Index, as_ids, cross, dot, normalise
from .._faults import Finding, Message, by_region
from .cells import Cells, CellType
from .mesh import Mesh
from .reference import LINE, types_of

_IS_LINE = np.zeros(256, dtype=bool)
_IS_LINE[types_of(LINE)] = True

_DEGENERATE = Finding(
    Message(
        "The mesh has {which} with no length, and so no direction.",
        by_region("Remove these degenerate cells, or give them a Cartesian frame with"),
    ),
    fatal=True,
)


def is_line(cells: Cells, index: Index) -> Array:
    types = cells.types[index]
    sizes = cells.offsets[1:][index] - cells.offsets[:-1][index]
    return _IS_LINE.take(types) | ((types == CellType.POLY_LINE) & (sizes == 2))


def end_nodes(cells: Cells, index: Index) -> Array:
    """The first and the second node of some lines, one row per line."""
    return cells.table(as_ids(index), 2)


def tangents_of(mesh: Mesh, index: Index) -> tuple[Array, Array]:
    """Unit chords, of shape (3, n), and their lengths. Reports degenerate lines, which get NaN."""
    first, second = mesh.points.take(end_nodes(mesh.cells, index).T, axis=0)
    tangents = np.subtract(second.T, first.T, dtype=float, order="C")
    lengths = np.sqrt(dot(tangents, tangents))
    degenerate = normalise(tangents, mesh.rounding)
    lengths[degenerate] = np.nan
    mesh.report(_DEGENERATE, as_ids(index)[degenerate])
    return tangents, lengths


def _doublings(count: int) -> range:
    return range(count.bit_length())


def _lowest_reached(following: Array, labels: Array) -> tuple[Array, Array]:
    """The lowest label met from each item on, and an item far along: the last one, or one on a loop."""
    for _ in _doublings(len(following)):
        labels = np.minimum(labels, labels[following])
        following = following[following]
    return labels, following


def against_their_chain(ends: Array) -> Array:
    """A mask of the lines that run against most of their chain, which goes on wherever just two lines meet."""
    # State 2i runs along line i and state 2i + 1 against it; each leaves from nodes[state].
    nodes = ends.ravel()
    states = np.arange(len(nodes))
    order = np.argsort(nodes, kind="stable")
    pairs = order[np.bincount(nodes)[nodes[order]] == 2].reshape(-1, 2)
    following = states.copy()
    following[pairs[:, 0] ^ 1], following[pairs[:, 1] ^ 1] = pairs[:, 1], pairs[:, 0]
    ahead, _ = _lowest_reached(following, states)
    # The lowest state of the whole chain, in the direction of travel: it names the chain and that direction.
    lowest = np.minimum(ahead[0::2], ahead[1::2] ^ 1)
    chains, opposed = lowest >> 1, (lowest & 1).astype(bool)
    return opposed ^ (np.bincount(chains, 2.0 * opposed - 1) > 0)[chains]


def _predecessors(ends: Array, tangents: Array) -> Array:
    """The best-aligned line that arrives where each line starts; the line itself at the start of a run."""
    lines = np.arange(len(ends))
    arrivals = np.argsort(ends[:, 1], kind="stable")
    first, last = (np.searchsorted(ends[arrivals, 1], ends[:, 0], side=side) for side in ("left", "right"))
    parents, best = lines.copy(), np.full(len(ends), -np.inf)
    for rank in range(int((last - first).max())):
        open_ones = np.flatnonzero(first + rank < last)
        candidates = arrivals[first[open_ones] + rank]
        alignment = dot(tangents[:, open_ones], tangents[:, candidates])
        better = alignment > best[open_ones] + 1e-9
        parents[open_ones[better]], best[open_ones[better]] = candidates[better], alignment[better]
    lowest, far = _lowest_reached(parents, lines)
    starts = lowest[far]  # a closed loop starts at its lowest line
    parents[starts] = starts
    return parents


def carry(direction: Array, tangents: Array, ends: Array) -> tuple[Array, Array]:
    """A direction made normal to the first line of each run, then turned with the tangent from line to line.

    Also returns the first lines that the direction lies along.
    """
    against = against_their_chain(ends)
    tangents = np.where(against, -tangents, tangents)
    parents = _predecessors(np.where(against[:, None], ends[:, ::-1], ends), tangents)
    # Any two normals u, v per line will do: the carried direction is then one angle per line, and angles add.
    u = cross(tangents, IDENTITY[:, np.abs(np.nan_to_num(tangents)).argmin(axis=0)])
    normalise(u, 0)
    v = cross(tangents, u)
    before, bisector = u[:, parents], tangents + tangents[:, parents]
    cosine_plus_one = np.maximum(dot(bisector, bisector) / 2, 1e-24)
    turned = before - dot(before, tangents) / cosine_plus_one * bisector
    angles = np.arctan2(dot(turned, v), dot(turned, u))

    is_start = parents == np.arange(len(parents))
    angles[is_start] = 0
    for _ in _doublings(len(parents)):
        angles, parents = angles + angles[parents], parents[parents]
    along_u, along_v = dot(direction, u), dot(direction, v)
    angles += np.arctan2(along_v, along_u)[parents]
    return np.cos(angles) * u + np.sin(angles) * v, np.flatnonzero(is_start & (np.hypot(along_u, along_v) < PARALLEL))
