"""What frames need to know of a mesh."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ._blocks import Array, Index, blocks, rows
from ._cells import Cells
from ._errors import FrameError, NeighboursMissing
from ._findings import Finding, Findings

if TYPE_CHECKING:
    from ._cache import FrameCache
    from ._samples import Samples


@dataclass
class Context:
    """What all the blocks of one model share during one operation."""

    bounds: Array  # the lowest and the highest corner of the whole model
    findings: Findings = field(default_factory=Findings)
    average: bool = False
    cache: FrameCache | None = None
    block_count: int = 1
    cell_count: int = 0  # of all blocks on all processes, less ghosts
    partitioned: bool = False  # other processes hold cells too
    has_ghosts: bool = False
    progress: Callable[[float], None] = field(default=lambda _: None)  # of the work on the current block

    @property
    def size(self) -> float:
        return float(np.linalg.norm(self.bounds[1] - self.bounds[0]))

    def need_neighbours(self, purpose: str) -> None:
        if self.partitioned and not self.has_ghosts:
            raise NeighboursMissing(
                f"{purpose} needs the cells that other processes hold. Add ghost cells, or use one process."
            )

    def need_whole_mesh(self, purpose: str, remedy: str) -> None:
        if self.partitioned:
            raise FrameError(f"{purpose} would depend on how the mesh is split among processes. {remedy}")


def bounds_of(points: Array) -> Array:
    """The lowest and the highest corner; NaN coordinates are passed over."""
    bounds = np.array([[np.inf] * 3, [-np.inf] * 3])
    for block in blocks(len(points)):
        columns = np.ascontiguousarray(points[block].T)
        bounds = np.array(
            [np.fmin(bounds[0], np.fmin.reduce(columns, axis=1)), np.fmax(bounds[1], np.fmax.reduce(columns, axis=1))]
        )
    return bounds if np.isfinite(bounds).all() else np.zeros((2, 3))


class Mesh:
    """One block of a model. Subclasses supply ``points`` and ``cells``, and the arrays and groups they hold."""

    path: tuple[str, ...] = ()  # the names of the blocks that lead here
    position: tuple[int, ...] = ()  # their numbers, since names need not differ
    ghost_cells: Array | None = None  # a mask of the cells that belong to another process

    def __init__(self, context: Context) -> None:
        self.context = context
        self._recent: dict[Hashable, tuple[Index, Any]] = {}

    @property
    def points(self) -> Array:
        raise NotImplementedError

    @property
    def cells(self) -> Cells:
        raise NotImplementedError

    @property
    def point_count(self) -> int:
        return len(self.points)

    @property
    def cell_count(self) -> int:
        return len(self.cells)

    @property
    def precision(self) -> float:
        """The relative rounding error of the stored coordinates."""
        return float(np.finfo(np.float32 if self.points.dtype == np.float32 else float).eps)

    @property
    def name(self) -> str:
        return "/".join(self.path)

    def array_names(self) -> list[str]:
        return []

    def array(self, name: str, prefer: str = "cell") -> tuple[Array, Samples] | None:
        """The values of a named array, one row per sample, and where they lie."""
        return None

    def group_names(self) -> list[str]:
        return []

    def group(self, name: str) -> tuple[Array | None, Array | None]:
        """Masks of the cells and of the points in a named group."""
        return None, None

    def positions(self, index: Index) -> Array:
        return rows(self.points, index)

    def centres(self, index: Index) -> Array:
        """The mean of the points of some cells."""
        return self.cell_means(self.points, index)

    def cell_means(self, point_values: Array, index: Index) -> Array:
        nodes, sizes = self.cells.nodes(index)
        if len(sizes) and sizes.min() == sizes.max() > 0:
            at_nodes = point_values.take(nodes.reshape(len(sizes), -1).T, axis=0)
            return at_nodes.sum(axis=0, dtype=float) / sizes[0]
        means = np.full((len(sizes), point_values.shape[1]), np.nan)
        filled = sizes > 0
        if filled.any():
            starts = (np.cumsum(sizes) - sizes)[filled]
            sums = np.add.reduceat(point_values.take(nodes, axis=0), starts, dtype=float)
            means[filled] = sums / sizes[filled, None]
        return means

    def points_of_cells(self, chosen: Array) -> Array:
        """A mask of the points that the cells in a mask use."""
        used = np.zeros(self.point_count, dtype=bool)
        used[self.cells.connectivity[np.repeat(chosen, self.cells.sizes)]] = True
        return used

    def cells_at(self, chosen: Array) -> tuple[Array, Array]:
        """Each cell that uses a point in a mask, and that point; a pair comes once."""
        nodes = self.cells.connectivity
        hits = [np.flatnonzero(chosen.take(nodes[block])) + block.start for block in blocks(len(nodes), 1 << 16)]
        places = np.concatenate([np.empty(0, dtype=int), *hits])
        pairs = np.column_stack([np.searchsorted(self.cells.offsets, places, side="right") - 1, nodes[places]])
        cells, points = np.unique(pairs, axis=0).T
        return cells, points

    @cached_property
    def ghost_points(self) -> Array | None:
        """A mask of the points that only ghost cells use. Some of their cells are missing here."""
        if self.ghost_cells is None:
            return None
        return self.points_of_cells(self.ghost_cells) & ~self.points_of_cells(~self.ghost_cells)

    def owned(self, noun: str, ids: Array) -> Array:
        """The cells or points among ``ids`` that are not ghosts."""
        ghosts = self.ghost_cells if noun == "cell" else self.ghost_points
        return ids if ghosts is None else ids[~ghosts[ids]]

    def report(self, finding: Finding, ids: Array) -> None:
        if len(ids):
            ids = self.owned(finding.noun, ids)
            if len(ids):
                self.context.findings.add(finding, self.name, ids)

    def shared(self, key: Hashable, index: Index, compute: Callable[[], Any]) -> Any:
        """What a source and a target frame both need for the same block, computed once."""
        last = self._recent.get(key)
        if last is None or last[0] is not index:
            last = self._recent[key] = (index, compute())
        return last[1]


class ArrayMesh(Mesh):
    """A mesh given as plain arrays."""

    def __init__(self, points: Array, cells: Cells | None, average: bool = False) -> None:
        super().__init__(Context(bounds_of(points), average=average))
        self._points, self._cells = points, Cells.none() if cells is None else cells
        nodes = self._cells.connectivity
        if len(nodes) and not (nodes.min() >= 0 and nodes.max() < len(points)):
            raise FrameError(f"The cells use nodes outside 0 to {len(points) - 1}. Number the nodes from 0.")

    @property
    def points(self) -> Array:
        return self._points

    @property
    def cells(self) -> Cells:
        return self._cells
