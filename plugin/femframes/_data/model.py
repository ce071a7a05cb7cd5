"""A whole input, with all its blocks on all processes, during one operation."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core import FrameCache, FrameError
from femframes_core._arrays import Array
from femframes_core._faults import conclude, listing, notes_in, thread_limit
from femframes_core._mesh import Context

from .block import Block, Extent
from .notes import write_notes
from .processes import surroundings
from .tree import Place, foreign_blocks, leaves, like, map_leaves, shallow_copy

T = TypeVar("T")
_TO_GRID = "Make unstructured grids of them first, or extract the other blocks."


class _BlockShare(NamedTuple):
    """One process's part of one block."""

    block: tuple[int, ...]
    bounds: Array
    points: int
    cells: int  # less ghosts
    has_ghosts: bool


class Model:
    def __init__(self, data: vtkDataObject, average: bool = False, cache: FrameCache | None = None) -> None:
        if cache is not None and not isinstance(cache, FrameCache):
            raise FrameError(f"The cache is {cache!r}. Give a FrameCache().")
        self.data, self.surroundings = data, surroundings()
        self.exchange, self.union = self.surroundings.exchange, self.surroundings.union
        self.context = context = Context(np.zeros((2, 3)), average=bool(average), cache=cache)
        self.findings, context.threads = context.findings, thread_limit(self.surroundings.controller is not None)
        self._notes: list[str] = []
        self.blocks = [Block(dataset, place, context) for dataset, place in leaves(data) if dataset.GetNumberOfPoints()]
        shares = self.measure(self.blocks)
        pieces = [piece for share in shares for piece in share]
        self.is_empty, context.bounds = not pieces, _enclosing(pieces)
        self.cell_count = context.cell_count = sum(piece.cells for piece in pieces)
        context.block_count = len({piece.block for piece in pieces})
        context.partitioned = sum(any(piece.cells for piece in share) for share in shares) > 1
        context.has_ghosts = self.surroundings.has_ghosts or any(piece.has_ghosts for piece in pieces)

    def measure(self, own: Collection[Block]) -> list[list[_BlockShare]]:
        """Give some blocks their extents. Returns the pieces of each process."""
        shares = self.exchange(lambda: list(map(_share_of, own)))
        by_block: dict[tuple[int, ...], list[_BlockShare]] = {}
        for piece in chain(*shares):
            by_block.setdefault(piece.block, []).append(piece)
        whole = _enclosing(chain(*shares))
        for block in own:
            pieces = by_block[block.place.block]
            counts = (sum(one.points for one in pieces), sum(one.cells for one in pieces))
            block.extent = Extent(whole, _enclosing(pieces), counts)
        return shares

    def progress(self, done: int, total: int) -> Callable[[float], None]:
        """A reporter for one of ``total`` equal tasks, of which ``done`` are over."""
        report = self.surroundings.progress  # the context keeps the reporter, which must not keep the model in a cycle
        return lambda fraction: report((done + fraction) / total)

    def refuse_foreign_blocks(self, done: str) -> None:
        """For an operation after which they would no longer lie with the rest. ``done`` is such as "moved"."""
        if kinds := self.union(lambda: foreign_blocks(self.data)):
            raise FrameError(f"Blocks of the kind {listing(kinds)} cannot be {done} with the rest. {_TO_GRID}")

    def conclude(self) -> list[str]:
        """Raise the first fault found on any process, or give each warning and note once. Returns the notes."""
        if kinds := dict.fromkeys(foreign_blocks(self.data)):
            self.findings.warn(f"Blocks of the kind {listing(kinds)} are passed over. {_TO_GRID}")
        summaries = self.exchange(self.findings.summary)
        for message in conclude(summaries):
            self.surroundings.warn(message)
        self._notes = notes_in(summaries)
        for text in self._notes:
            self.surroundings.note(text)
        return self._notes

    def output(
        self, results: Mapping[Block, vtkDataSet], empty: Callable[[vtkDataSet], vtkDataSet] = shallow_copy
    ) -> vtkDataObject:
        """Conclude, and put the results in a tree like the input. ``empty`` makes the blocks that have none."""
        self.conclude()
        return self.tree(results, empty)

    def tree(
        self, results: Mapping[Block, vtkDataSet], empty: Callable[[vtkDataSet], vtkDataSet] = shallow_copy
    ) -> vtkDataObject:
        by_place = {block.place: result for block, result in results.items()}

        def result(dataset: vtkDataSet, place: Place) -> vtkDataSet:
            made = like(dataset, by_place[place] if place in by_place else empty(dataset))
            write_notes(made, self._notes)
            return made

        tree = map_leaves(self.data, result)
        return tree if isinstance(self.data, vtkDataSet) else like(self.data, tree)

    def each(self, function: Callable[[Block], T | None]) -> dict[Block, T]:
        """``function`` of each block, less those it gives None for. For work that needs no other process."""
        results: dict[Block, T] = {}

        def work() -> None:
            for number, block in enumerate(self.blocks):
                self.context.progress = self.progress(number, len(self.blocks))
                if (result := function(block)) is not None:
                    results[block] = result

        self.exchange(work)
        return results


def _share_of(block: Block) -> _BlockShare:
    source = block.dataset.GetPoints() if block.dataset.IsA("vtkPointSet") else block.dataset
    bounds = np.reshape(source.GetBounds(), (3, 2)).T
    if not np.isfinite(bounds).all() or (bounds[0] > bounds[1]).any():
        where = f" in block {block.name!r}" if block.path else ""
        raise FrameError(f"Some points{where} have coordinates that are not finite. Remove or mend them.")
    ghosts = 0 if block.ghost_cells is None else int(block.ghost_cells.sum())
    return _BlockShare(block.place.block, bounds, block.point_count, block.cell_count - ghosts, ghosts > 0)


def _enclosing(pieces: Iterable[_BlockShare]) -> Array:
    corners = np.concatenate([piece.bounds for piece in pieces] or [np.zeros((1, 3))])
    return np.array([corners.min(axis=0), corners.max(axis=0)])
