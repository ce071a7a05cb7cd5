"""One mesh, repeated. The first copy keeps its numbers; the others follow, less the points that are merged."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Optional

import numpy as np
from numpy.typing import DTypeLike

from .._arrays import Array, cos_sin, ranges
from .._frames import is_reflection, move_points
from .._mesh import Cells, GaussRule, Mesh, stacked
from .._turning import FieldImages
from .pattern import Pattern

Rows = Sequence[Optional[Array]]  # for each copy, the rows of the mesh's array that it has; None for all


def spread(
    values: Array, rows: Rows, width: int, fill: Callable[[int, Array, Array], object], dtype: DTypeLike | None = None
) -> Array:
    """The copies of some values, end to end. ``fill(copy, rows of values, out)`` makes each."""
    counts = [len(values if index is None else index) for index in rows]
    out = np.empty((sum(counts), width), dtype=values.dtype if dtype is None else dtype)
    for copy, (chosen, end) in enumerate(zip(_taken(values, rows), np.cumsum(counts).tolist())):
        fill(copy, chosen, out[end - len(chosen) : end])
    return out


def _taken(values: Array, rows: Rows) -> Iterator[Array]:
    """Most copies have the very rows of the one before, which are then taken once."""
    last, chosen = None, values
    for index in rows:
        if index is not last:
            last, chosen = index, values if index is None else values.take(index, axis=0)
        yield chosen


def repeated(values: Array, rows: Rows) -> Array:
    return spread(values, rows, values.shape[1], lambda _, own, out: np.copyto(out, own))


def waves(order: int, count: int, phase: float = 0.0) -> Array:
    """exp(i (2π k order / count + phase)) for each copy k, with the phase in degrees."""
    cos, sin = cos_sin(np.arange(count) * (order % count) % count * 360 / count + phase)
    return cos + 1j * sin


def carried(values: Array, rows: Rows, images: FieldImages, factors: Array) -> Array:
    """A field in all the copies. Copy k has the real part of ``factors[k]`` times the values, turned with it."""

    def fill(copy: int, own: Array, out: Array) -> None:
        images.image(copy, _real_part(complex(factors[copy]), own), out)

    return spread(values, rows, images.new.width, fill, values.real.dtype)


def _real_part(factor: complex, values: Array) -> Array:
    if values.dtype.kind == "c":
        return factor.real * values.real - factor.imag * values.imag
    return values if factor == 1 else factor.real * values


class Junctions(NamedTuple):
    """The points of the repeated mesh at which copies meet.

    Junction j is the point ``points[j]``, which comes from the seam's place ``places[j]`` in the copy ``copies[j]``.
    ``parts[k]`` has the places at which copy k takes part, and the junction of each.
    """

    points: Array
    copies: Array
    places: Array
    parts: list[tuple[Array, Array]]


class Copies:
    """``numbers[k]`` are those of the mesh's points in copy k, or −1 for those of another stage."""

    def __init__(self, mesh: Mesh, pattern: Pattern) -> None:
        self.mesh, self.pattern, self.moves = mesh, pattern, pattern.moves
        self.mirrored = [is_reflection(move.matrix) for move in self.moves]
        self.cell_rows: Rows = self._cells_of_stages()
        seam_points, places = pattern.seam.own[mesh]
        labels = pattern.junctions[:, places]
        # Of the points that are merged, that of the earliest copy stays.
        first_of_label = np.full(pattern.junctions.size, -1)
        first_of_label[labels.ravel()[::-1]] = np.arange(labels.size)[::-1]
        first_copies, first_columns = np.divmod(first_of_label[labels], max(len(places), 1))
        is_merged = first_copies != np.arange(len(labels))[:, None]

        self.point_rows: Rows = self._kept_points(seam_points, is_merged)
        self.numbers = np.full((len(labels), mesh.point_count), -1, dtype=np.int64)
        self.numbers[0] = np.arange(mesh.point_count)
        end = mesh.point_count
        for copy, kept in enumerate(self.point_rows[1:], 1):
            assert kept is not None
            self.numbers[copy, kept] = np.arange(end, end + len(kept))
            end += len(kept)
        self.numbers[:, seam_points] = self.numbers[first_copies, seam_points[first_columns]]
        self.junctions = self._junctions(is_merged)

    def _cells_of_stages(self) -> Rows:
        stages, cells = self.pattern.stages_of_points, self.mesh.cells
        if stages is None:
            return [None] * len(self.moves)
        of_cells = np.zeros(len(cells), dtype=int)
        has_nodes = cells.sizes > 0
        of_cells[has_nodes] = stages[self.mesh][cells.connectivity[cells.offsets[:-1][has_nodes]]]
        rows = {stage: np.flatnonzero(of_cells == stage) for stage in {copy.stage for copy in self.pattern.copies}}
        return [None if copy.stage is None else rows[copy.stage] for copy in self.pattern.copies]

    def _kept_points(self, seam_points: Array, is_merged: Array) -> Rows:
        stages = self.pattern.stages_of_points
        known: dict[tuple[int | None, bytes], Array] = {}
        rows: list[Array | None] = [None]
        for copy, merged in zip(self.pattern.copies[1:], is_merged[1:]):
            key = (copy.stage, merged.tobytes())
            if key not in known:
                kept = np.ones(self.mesh.point_count, dtype=bool) if stages is None else stages[self.mesh] == copy.stage
                kept[seam_points[merged]] = False
                known[key] = np.flatnonzero(kept)
            rows.append(known[key])
        return rows

    def _junctions(self, is_merged: Array) -> Junctions:
        labels = self.pattern.junctions
        seam_points, places = self.pattern.seam.own[self.mesh]
        is_shared = np.bincount(labels.ravel(), minlength=labels.size)[labels[:, places]] > 1
        copies, columns = np.nonzero(is_shared & ~is_merged)
        junction_of_label = np.full(labels.size, -1)
        junction_of_label[labels[copies, places[columns]]] = np.arange(len(copies))
        parts = []
        for junctions in junction_of_label[labels]:
            # A point that several processes hold has several places, and takes part once.
            found, own_places = np.unique(junctions, return_index=True)
            parts.append((own_places[found >= 0], found[found >= 0]))
        return Junctions(self.numbers[copies, seam_points[columns]], copies, places[columns], parts)

    def points(self) -> Array:
        dtype = np.float32 if self.mesh.points.dtype == np.float32 else float

        def fill(copy: int, own: Array, out: Array) -> None:
            np.copyto(out, move_points(self.moves[copy], own, dtype))

        return spread(self.mesh.points, self.point_rows, 3, fill, dtype)

    def rows_in_cells(self, counts: Array) -> Rows:
        """For a table in which the cells follow one another, each with so many rows."""
        starts = np.cumsum(counts) - counts
        distinct = {id(cells): cells for cells in self.cell_rows if cells is not None}
        rows = {key: ranges(starts[cells], counts[cells]) for key, cells in distinct.items()}
        return [rows.get(id(cells)) for cells in self.cell_rows]

    def nodes(self, nodes: Array, mirrored: Array, counts: Array) -> Array:
        """A list of nodes, ``counts`` for each cell, in the whole's numbers. Mirror images have the second list."""

        def fill(copy: int, own: Array, out: Array) -> None:
            # A model that is mirrored has one stage, so its images have all the rows.
            self.numbers[copy].take(mirrored if self.mirrored[copy] else own, out=out[:, 0], mode="clip")

        return spread(nodes, self.rows_in_cells(counts), 1, fill, np.int64)[:, 0]

    def cells(self, cells: Cells, mirrored: Cells | None) -> Cells:
        types = repeated(cells.types[:, None], self.cell_rows)[:, 0]
        offsets = np.zeros(len(types) + 1, dtype=np.int64)
        np.cumsum(repeated(cells.sizes[:, None], self.cell_rows)[:, 0], out=offsets[1:])
        return Cells(types, offsets, self.nodes(cells.connectivity, (mirrored or cells).connectivity, cells.sizes))

    def merged_pairs(self) -> tuple[Array, Array]:
        """Each two different points of the mesh that become one point of the whole, and that point."""
        seam, pairs, points = self.pattern.seam, [np.empty((0, 2), dtype=int)], [np.empty(0, dtype=int)]
        for link in self.pattern.links if self.pattern.merge else ():
            contact = seam.contacts[link.contact]
            low, high = seam.points_at(self.mesh, contact.low), seam.points_at(self.mesh, contact.high)
            here = contact.joined & (low >= 0) & (high >= 0) & (low != high)
            pairs.append(np.column_stack([low[here], high[here]]))
            points.append(self.numbers[link.after, low[here]])
        return np.concatenate(pairs), np.concatenate(points)

    def copy_numbers(self) -> Array:
        """For each cell of the whole, which copy of its stage it is in."""
        counts = [self.mesh.cell_count if rows is None else len(rows) for rows in self.cell_rows]
        return np.repeat(np.array([copy.number for copy in self.pattern.copies], dtype=np.int32), counts)


def mirrored_gauss_points(rule: GaussRule, order: Array) -> Array | None:
    """Which Gauss point of a cell each of its renumbered image's is; None if the rule is not symmetric."""
    table = stacked(rule)
    shapes = rule.shape[table[:, 0]]
    gaps = np.abs(shapes[:, None] - shapes[:, order]).max(axis=2)
    if gaps.min(axis=1).max() > 1e-6:
        return None
    found = np.empty(table.size, dtype=np.int64)
    found[table] = table[gaps.argmin(axis=1)]
    return found
