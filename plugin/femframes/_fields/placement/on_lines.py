"""The axes of stress and strain on lines, which are never global, and which the cells often give."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from femframes_core import Beam, ByRegion, Frame, Global, Region
from femframes_core._arrays import Array, Index, ranges
from femframes_core._fields import Cause, Loss
from femframes_core._frames import Axes, Turn
from femframes_core._mesh import Samples, wall_axes

from ..._data import SECTION_NUMBERS, Block, CrossSections, spanning, stacks_in
from ..stored import StoredField


class PipeWall(Frame):
    """At the sub-points of pipes: x along the pipe, z out through its wall."""

    def _bind(self, samples: Samples) -> Axes:
        block, rows, matrices = samples.mesh, samples.quadrature, np.full((len(samples), 3, 3), np.nan)
        assert isinstance(block, Block) and rows is not None
        if sections := spanning(block.dataset, block):
            for stacks in stacks_in(block.dataset, rows):
                if stacks.section.kind == "pipe":
                    matrices[stacks.rows] = wall_axes(stacks, rows, block.points, sections.spans)

        def axes(index: Index) -> Turn:
            return Turn(middle=np.ascontiguousarray(matrices[index].transpose(1, 2, 0)))

        return axes


def source_on_lines(field: StoredField, source: Frame | None) -> Frame | None:
    """The ``source`` that the user gave, with what the lines tell of themselves. None if one is still needed."""
    if field.meaning.lost != Loss(Cause.ON_LINES) or field.support.kind == "point":
        return source
    block, sections = field.block, CrossSections.of(field.block.dataset)
    is_pipe = np.zeros(block.cell_count, dtype=bool)
    if sections is not None and field.support.title == "Gauss-point":
        is_pipe = sections.are("pipe")
    others = (block.cells.dimensions == 1) & ~is_pipe
    if source is None:
        across = [k for k, column in enumerate(field.layout.columns) if column.kind and column.slot != (0, 0)]
        if field.layout.needs_source or field.meaning.is_shell_stress or loaded_cells(field, across, others).any():
            return None
        # Bars and fibres are stressed along their length alone, so their twist does not matter.
        source = ByRegion([(Region(dimension=1), Beam())]) if others.any() else Global()
    if sections is None or not is_pipe.any():
        return source
    pipes = Region(array=SECTION_NUMBERS, values=np.unique(sections.numbers[is_pipe]))
    return ByRegion([(Region(), source), (pipes, PipeWall())])


def loaded_cells(field: StoredField, columns: Sequence[int], among: Array) -> Array:
    """A mask of the cells ``among`` some on which these columns are not all zero or NaN.

    A point counts only if no other line, face or solid has it too.
    """
    block, ids, loaded = field.block, np.flatnonzero(among), np.zeros(len(among), dtype=bool)
    if not len(ids):
        return loaded
    quadrature, rows, sizes = field.samples().quadrature, ids, np.ones(len(ids), dtype=int)
    if quadrature is not None:
        rows, sizes = ranges(quadrature.starts[ids], quadrature.counts[ids]), quadrature.counts[ids]
    elif field.support.kind == "point":
        rows, sizes = block.cells.nodes(ids)
    found = np.zeros(len(rows), dtype=bool)
    for half in field.halves():
        for column in columns:
            found |= np.abs(half[rows, column]) > 0
    if field.support.kind == "point":
        found &= ~block.points_of_cells(~among & (block.cells.dimensions > 0))[rows]
    loaded[np.repeat(ids, sizes)[found]] = True
    return loaded
