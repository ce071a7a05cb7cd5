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


class _Share(NamedTuple):
    """What one process holds."""

    corners: list[Array]
    blocks: set[tuple[int, ...]]
    cell_count: int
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
        shares = self.exchange(self._share)
        self.is_empty = not any(share.corners for share in shares)
        context.bounds = _enclosing([corners for share in shares for corners in share.corners])
        self.cell_count = context.cell_count = sum(share.cell_count for share in shares)
        context.block_count = len(set().union(*(share.blocks for share in shares)))
        context.partitioned = sum(share.cell_count > 0 for share in shares) > 1
        context.has_ghosts = self.run.has_ghosts or any(share.has_ghosts for share in shares)

    def _share(self) -> _Share:
        corners = [bounds_of(block.dataset) for block in self.blocks]
        for block, bounds in zip(self.blocks, corners):
            if not np.isfinite(bounds).all() or (bounds[0] > bounds[1]).any():
                where = f" in block {block.name!r}" if block.path else ""
                raise FrameError(f"Some points{where} have coordinates that are not finite. Remove or mend them.")
        ghosts = [block.ghost_cells for block in self.blocks if block.ghost_cells is not None]
        cell_count = sum(block.cell_count for block in self.blocks) - sum(int(mask.sum()) for mask in ghosts)
        return _Share(corners, {block.place.block for block in self.blocks}, cell_count, bool(ghosts))

    def progress(self, done: int, total: int) -> Callable[[float], None]:
        """A reporter for one of ``total`` equal tasks, of which ``done`` are over."""
        return lambda fraction: self.run.progress((done + fraction) / total)

    def conclude(self) -> None:
        """Raise the first fault found on any process, or give each warning once."""
        for text in conclude(self.exchange(self.findings.summary)):
            self.run.warn(text)

    def extent_of(self, datasets: Iterable[vtkDataSet]) -> Extent:
        """For records on these datasets, which are the blocks after a move."""
        shares = self.exchange(lambda: [bounds_of(dataset) for dataset in datasets])
        return Extent(_enclosing([corners for share in shares for corners in share]), self.cell_count)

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


def _enclosing(boxes: list[Array]) -> Array:
    corners = np.reshape(boxes, (-1, 3)) if boxes else np.zeros((1, 3))
    return np.array([corners.min(axis=0), corners.max(axis=0)])
