"""One mesh, repeated. The first copy keeps its numbers; the others follow, less the points that are merged."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Optional

import numpy as np
from numpy.typing import DTypeLike

from .._arrays import Array, cos_sin
from .._faults import check_size
from .._frames import Transform, is_reflection, move_points
from .._mesh import Cells, Mesh, Rule, stacked
from .seams import Carriage, Seam

Rows = Sequence[Optional[Array]]  # for each copy, the rows of the piece that it has; None for all


def check_expansion_size(byte_count: float) -> None:
    check_size(byte_count, "The whole model", "Check the number of sectors, expand fewer arrays")


def spread(
    values: Array, rows: Rows, width: int, fill: Callable[[int, Array, Array], object], dtype: DTypeLike | None = None
) -> Array:
    """The copies of some values, end to end. ``fill(copy, rows of values, out)`` makes each."""
    counts = [len(values if index is None else index) for index in rows]
    out = np.empty((sum(counts), width), dtype=values.dtype if dtype is None else dtype)
    for copy, (chosen, end) in enumerate(zip(_taken(values, rows), np.cumsum(counts).tolist())):
        fill(copy, chosen, out[end - len(chosen) : end])
    return out


def waves(order: int, count: int, phase: float = 0.0) -> Array:
    """exp(i (2π k order / count + phase)) for each copy k, with the phase in degrees."""
    cos, sin = cos_sin(np.arange(count) * (order % count) % count * 360 / count + phase)
    return cos + 1j * sin


def _real_part(factor: complex, values: Array) -> Array:
    if values.dtype.kind == "c":
        return factor.real * values.real - factor.imag * values.imag
    return values if factor == 1 else factor.real * values


def carried(values: Array, rows: Rows, carriage: Carriage, factors: Array) -> Array:
    """A field in all the copies. Copy k has the real part of ``factors[k]`` times the values, turned with it."""

    def fill(copy: int, own: Array, out: Array) -> None:
        carriage.image(copy, _real_part(complex(factors[copy]), own), out)

    return spread(values, rows, carriage.new.width, fill, values.real.dtype)


def repeated(values: Array, rows: Rows) -> Array:
    return spread(values, rows, values.shape[1], lambda _, own, out: np.copyto(out, own))


def _taken(values: Array, rows: Rows) -> Iterator[Array]:
    last, chosen = None, values
    for index in rows:
        if index is not last:
            last, chosen = index, values if index is None else values.take(index, axis=0)
        yield chosen


class Copies:
    """``numbers[k]`` are those of the mesh's points in copy k. Without a ``seam``, none are merged."""

    def __init__(self, mesh: Mesh, moves: Sequence[Transform], seam: Seam | None) -> None:
        self.mesh, self.moves = mesh, moves
        self.mirrored = [is_reflection(move.matrix) for move in moves]
        count, size = len(moves), mesh.point_count
        low = high = shared = np.empty(0, dtype=int)
        if seam is not None:
            low, high, shared = (seam.points_at(mesh, one) for one in (seam.low, seam.high, seam.shared))
            here = seam.joined & (low >= 0) & (high >= 0)
            low, high, shared = low[here], high[here], shared[shared >= 0]
        self.low, self.high, self.shared = low, high, shared
        middle = np.delete(np.arange(size), np.append(low, shared))
        self.point_rows: Rows = [None, *[middle] * (count - 2), np.setdiff1d(middle, high, assume_unique=True)]
        self.numbers, end = np.empty((count, size), dtype=np.int64), size
        self.numbers[0] = np.arange(size)
        for copy, kept in enumerate(self.point_rows[1:], 1):
            assert kept is not None
            own = self.numbers[copy]
            own[kept], own[low], own[shared] = np.arange(end, end + len(kept)), self.numbers[copy - 1, high], shared
            end += len(kept)
        self.numbers[-1, high] = low

    def points(self) -> Array:
        given = self.mesh.points
        dtype = np.float32 if given.dtype == np.float32 else float
        return spread(
            given, self.point_rows, 3, lambda k, own, out: np.copyto(out, move_points(self.moves[k], own, dtype)), dtype
        )

    def nodes(self, nodes: Array, mirrored: Array | None = None) -> Array:
        """A list of the mesh's points for each copy, in the whole's numbers; another list for mirror images."""
        out = np.empty((len(self.moves), len(nodes)), dtype=np.int64)
        for numbers, is_mirrored, row in zip(self.numbers, self.mirrored, out):
            numbers.take(mirrored if is_mirrored and mirrored is not None else nodes, out=row, mode="clip")
        return out.ravel()

    def cells(self, cells: Cells, mirrored: Cells | None) -> Cells:
        count, size = len(self.moves), len(cells.connectivity)
        offsets = np.zeros(count * len(cells) + 1, dtype=np.int64)
        np.add(np.arange(count)[:, None] * size, cells.offsets[1:], out=offsets[1:].reshape(count, len(cells)))
        return Cells(
            np.tile(cells.types, count), offsets, self.nodes(cells.connectivity, (mirrored or cells).connectivity)
        )

    @staticmethod
    def mirrored_points(rule: Rule, order: Array) -> Array | None:
        """Which Gauss point of a cell each of its renumbered image's is; None if the rule is not symmetric."""
        table = stacked(rule)
        shapes = rule.shape[table[:, 0]]
        gaps = np.abs(shapes[:, None] - shapes[:, order]).max(axis=2)
        if gaps.min(axis=1).max() > 1e-6:
            return None
        found = np.empty(table.size, dtype=np.int64)
        found[table] = table[gaps.argmin(axis=1)]
        return found
