"""The cells of all blocks on all processes as one body, with fields in global axes, since a line may cross them all."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from femframes_core import Cells, FrameError, Global
from femframes_core._arrays import Array
from femframes_core._fields import Layout
from femframes_core._probing import Body, CellValues, joined_cells, uncollapsed
from femframes_core._turning import Change, FieldTurner

from ..._data import Block, Model
from ..._fields import StoredField, frame_of_field

# Of the fields of one name, the first of these is taken. Gauss points say nothing of what lies between them.
SUPPORTS = ("point", "element-node", "cell")


class _BlockCells(NamedTuple):
    points: Array
    cells: Cells
    is_own: Array  # a mask of the cells that are no ghosts
    rounding: float


class WholeBody:
    """Of some blocks: their solids, or if they have none, their faces. Every process must make it, and gets it all."""

    def __init__(self, model: Model, blocks: list[Block]) -> None:
        self._model, self._blocks = model, blocks
        by_process = model.exchange(lambda: list(map(_cells_of, blocks)))
        shares = [share for shares in by_process for share in shares]
        self.dimension = max((int(share.cells.dimensions.max(initial=0)) for share in shares), default=0)
        if self.dimension < 2:
            raise FrameError("The mesh has no solids or faces to take values from. Give the model with its cells.")
        cells = joined_cells([share.cells for share in shares], [len(share.points) for share in shares])
        cells, self._uses = uncollapsed(cells)
        points = shares[0].points if len(shares) == 1 else np.concatenate([share.points for share in shares])
        ids = np.flatnonzero(np.concatenate([share.is_own for share in shares]) & (cells.dimensions == self.dimension))
        self.body = Body(points, cells, ids, max(share.rounding for share in shares))

        earlier = shares[: sum(map(len, by_process[: model.surroundings.rank]))]
        first_point, first_cell = sum(len(one.points) for one in earlier), sum(len(one.cells) for one in earlier)
        self.firsts: dict[Block, tuple[int, int]] = {}  # the numbers of each block's first point and first cell
        for block in blocks:
            self.firsts[block] = (first_point, first_cell)
            first_point, first_cell = first_point + block.point_count, first_cell + block.cell_count

    def values(self, fields: Mapping[Block, StoredField], values_of: Callable[[StoredField], Array]) -> CellValues:
        """One field of each block. A block that has none is NaN. Every process must ask."""

        def own() -> list[CellValues | int]:
            return [
                CellValues.of(fields[block].samples(), values_of(fields[block]))
                if block in fields
                else len(block.cells.connectivity)
                for block in self._blocks
            ]

        parts = [part for parts in self._model.exchange(own) for part in parts]
        widths = {part.width for part in parts if isinstance(part, CellValues)}
        if len(widths) > 1:
            raise FrameError("The field is complex in some blocks and real in others. Extract one kind of them.")
        missing = np.full((1, widths.pop()), np.nan)
        joined = CellValues.joined(
            [part if isinstance(part, CellValues) else CellValues(missing, np.zeros(part, dtype=int)) for part in parts]
        )
        return joined._replace(rows=joined.rows[self._uses])


def _cells_of(block: Block) -> _BlockCells:
    is_own = np.ones(block.cell_count, dtype=bool) if block.ghost_cells is None else ~block.ghost_cells
    return _BlockCells(block.points, block.cells, is_own, block.rounding)


def in_global_axes(field: StoredField) -> tuple[list[Array], Layout]:
    """The values, or the real and the imaginary ones. Local components are turned where they are given."""
    frame = frame_of_field(field)
    if frame == Global():
        return field.halves(), field.layout
    change = Change(field.samples(), frame, Global())
    layout = change.layout_of(field.name, field.meaning, field.values)
    new = change.new_layout(field.name, layout, change.widens(layout), vtk_order=False)
    turners = [FieldTurner(half, layout, new) for half in field.halves()]
    change.run(turners)
    return [turner.result for turner in turners], new


def best_supported(fields: list[StoredField]) -> StoredField | None:
    """Of some fields of one name, the one whose values between the nodes are best known."""
    usable = [field for field in fields if field.support.title in SUPPORTS]
    return min(usable, key=lambda field: SUPPORTS.index(field.support.title), default=None)
