"""A whole input, with all its blocks on all processes, during one operation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core._blocks import Array
from femframes_core._cache import FrameCache
from femframes_core._errors import FrameError
from femframes_core._findings import conclude
from femframes_core._mesh import Context

from .block import Block, bounds_of
from .records import Extent
from .run import current_run
from .tree import Place, leaves, like, map_leaves, shallow_copy


class _Piece(NamedTuple):
    """One process's part of one block."""

    block: tuple[int, ...]
    bounds: Array
    points: int
    cells: int  # less ghosts
    has_ghosts: bool


class Model:
    def __init__(self, data: Any, average: bool = False, cache: FrameCache | None = None) -> None:
        if cache is not None and not isinstance(cache, FrameCache):
            raise FrameError(f"The cache is {cache!r}. Give a FrameCache().")
        self.data, self.run = data, current_run()
        self.exchange = self.run.exchange
        self.context = context = Context(np.zeros((2, 3)), average=bool(average), cache=cache)
        self.findings = context.findings
        self.blocks = [Block(dataset, place, context) for dataset, place in leaves(data) if dataset.GetNumberOfPoints()]
        shares = self.exchange(lambda: [_piece(block) for block in self.blocks])
        pieces = [piece for share in shares for piece in share]
        self.is_empty, self._extents = not pieces, _extents(pieces)
        context.bounds = _enclosing(pieces)
        self.cell_count = context.cell_count = sum(piece.cells for piece in pieces)
        context.block_count = len(self._extents)
        context.partitioned = sum(any(piece.cells for piece in share) for share in shares) > 1
        context.has_ghosts = self.run.has_ghosts or any(piece.has_ghosts for piece in pieces)

    def extent(self, block: Block) -> Extent:
        """That of all the block's pieces, on all processes."""
        return self._extents[block.place.block]

    def progress(self, done: int, total: int) -> Callable[[float], None]:
        """A reporter for one of ``total`` equal tasks, of which ``done`` are over."""
        return lambda fraction: self.run.progress((done + fraction) / total)

    def conclude(self) -> None:
        """Raise the first fault found on any process, or give each warning once."""
        for text in conclude(self.exchange(self.findings.summary)):
            self.run.warn(text)

    def extents_of(self, blocks: Iterable[Block]) -> dict[tuple[int, ...], Extent]:
        """The extents of other blocks, such as these after a move, by their place."""
        return _extents([piece for share in self.exchange(lambda: list(map(_piece, blocks))) for piece in share])

    def output(self, results: Mapping[Block, vtkDataSet], empty: Callable[[vtkDataSet], Any] = shallow_copy) -> Any:
        """Conclude, and put the results in a tree like the input. ``empty`` makes the blocks that have none."""
        self.conclude()
        by_place = {block.place: result for block, result in results.items()}

        def result(dataset: vtkDataSet, place: Place) -> Any:
            return like(dataset, by_place[place] if place in by_place else empty(dataset))

        tree = map_leaves(self.data, result)
        return tree if isinstance(self.data, vtkDataSet) else like(self.data, tree)

    def each(self, function: Callable[[Block], Any]) -> dict[Block, Any]:
        """``function`` of each block, less those it gives None for. For work that needs no other process."""
        results: dict[Block, Any] = {}

        def work() -> None:
            for number, block in enumerate(self.blocks):
                self.context.progress = self.progress(number, len(self.blocks))
                if (result := function(block)) is not None:
                    results[block] = result

        self.exchange(work)
        return results


def _piece(block: Block) -> _Piece:
    bounds = bounds_of(block.dataset)
    if not np.isfinite(bounds).all() or (bounds[0] > bounds[1]).any():
        where = f" in block {block.name!r}" if block.path else ""
        raise FrameError(f"Some points{where} have coordinates that are not finite. Remove or mend them.")
    ghosts = 0 if block.ghost_cells is None else int(block.ghost_cells.sum())
    return _Piece(block.place.block, bounds, block.point_count, block.cell_count - ghosts, ghosts > 0)


def _enclosing(pieces: list[_Piece]) -> Array:
    corners = np.concatenate([piece.bounds for piece in pieces] or [np.zeros((1, 3))])
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def _extents(pieces: list[_Piece]) -> dict[tuple[int, ...], Extent]:
    by_block: dict[tuple[int, ...], list[_Piece]] = {}
    for piece in pieces:
        by_block.setdefault(piece.block, []).append(piece)
    whole = _enclosing(pieces)
    return {
        block: Extent(whole, _enclosing(own), (sum(one.points for one in own), sum(one.cells for one in own)))
        for block, own in by_block.items()
    }
