"""One block of a model, and the places in it at which a field has its values."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from threading import get_ident
from typing import Any, TypeVar

import numpy as np

from .._arrays import Array, Index, as_ids, blocks, rows
from .._faults import Finding, Message, which_of
from .cells import Cells
from .context import Context
from .quadrature import Quadrature

T = TypeVar("T")


class Mesh:
    """One block of a model. Subclasses supply ``points`` and ``cells``, and the arrays and groups they hold."""

    points: Array
    cells: Cells
    path: tuple[str, ...] = ()  # the names of the blocks that lead here
    position: tuple[int, ...] = ()  # their numbers, since names need not differ
    ghost_cells: Array | None = None  # a mask of the cells that belong to another process

    def __init__(self, context: Context) -> None:
        self.context = context
        self._recent: dict[Hashable, tuple[object, object, Any]] = {}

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
    def rounding(self) -> float:
        """The length below which a distance between stored points may be rounding alone."""
        return 0.5 * self.precision * float(np.abs(self.context.bounds).max())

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

    def positions_inside(self, quadrature: Quadrature, index: Index) -> Array:
        """Those of some rows of a quadrature."""
        return quadrature.interpolate(self.points, index)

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
        cells, places = self.cells.uses_of(chosen)
        cells, points = np.unique(np.column_stack([cells, self.cells.connectivity[places]]), axis=0).T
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

    def shared(self, key: Hashable, index: object, compute: Callable[[], T], also: object = None) -> T:
        """What a source and a target frame both need for the very same ``index`` and ``also``, computed once."""
        key = (key, get_ident())  # each thread works on a block of its own
        last = self._recent.get(key)
        if last is None or last[0] is not index or last[1] is not also:
            last = self._recent[key] = (index, also, compute())
        return last[2]


@dataclass(frozen=True, eq=False)
class Samples:
    """The points of a mesh, its cells, or the rows of a quadrature.

    ``chosen`` has the rising numbers of the cells that a frame is meant for, where that is not all of them. Numbers
    and not a mask, so that many regions take no more room than one.
    """

    mesh: Mesh
    support: str  # "point", "cell" or "quadrature"
    quadrature: Quadrature | None = None
    chosen: Array | None = None

    def __len__(self) -> int:
        if self.quadrature is not None:
            return self.quadrature.row_count
        return self.mesh.point_count if self.support == "point" else self.mesh.cell_count

    @property
    def title(self) -> str:
        if self.quadrature is None:
            return self.support
        return "element-node" if self.quadrature.rules is None else "Gauss-point"

    @property
    def noun(self) -> str:
        """What messages name when they name one of these samples."""
        return "point" if self.support == "point" else "cell"

    def positions(self, index: Index) -> Array:
        """Not to be written to."""
        mesh, quadrature = self.mesh, self.quadrature
        if quadrature is not None:
            return mesh.shared(quadrature, index, lambda: mesh.positions_inside(quadrature, index))
        return (
            mesh.positions(index)
            if self.support == "point"
            else mesh.shared("centres", index, lambda: mesh.centres(index))
        )

    def owners(self, index: Index) -> Array:
        """The number of each sample's point or cell; -1 for a row whose cell is gone."""
        return as_ids(index) if self.quadrature is None else self.quadrature.cell_of_row[index]

    @property
    def scope(self) -> Array | None:
        """A mask of the chosen cells."""
        if self.chosen is None:
            return None
        mask = np.zeros(self.mesh.cell_count, dtype=bool)
        mask[self.chosen] = True
        return mask

    def in_scope(self, cells: Index) -> Array | bool:
        scope = self.scope
        return True if scope is None else scope[cells]

    def chosen_blocks(self) -> Iterator[tuple[slice, Index]]:
        """The chosen cells, a block at a time: their places among the chosen, and their numbers."""
        for block in blocks(self.mesh.cell_count if self.chosen is None else len(self.chosen)):
            yield block, block if self.chosen is None else self.chosen[block]

    def of_cells(self) -> Samples:
        return replace(self, support="cell", quadrature=None)

    def within(self, cells: Array | None) -> Samples:
        """``cells`` is a mask, or rising numbers."""
        if cells is None:
            return self
        ids = np.flatnonzero(cells) if cells.dtype == bool else cells
        if len(ids) == self.mesh.cell_count:
            return self
        return replace(self, chosen=ids if self.chosen is None else np.intersect1d(ids, self.chosen, True))

    def report(self, text: str | Message, ids: Array, fatal: bool = False) -> None:
        """Report a finding about some samples, by their points or cells."""
        if len(ids):
            owners = self.owners(ids)
            self.mesh.report(Finding(text, self.noun, fatal), owners[owners >= 0])

    def named(self, ids: Array) -> str:
        """Some samples in words, by their points or cells; empty if they are all another process's."""
        owners = np.unique(self.owners(ids))
        owners = self.mesh.owned(self.noun, owners[owners >= 0])
        return which_of(self.noun, owners, self.mesh.name) if len(owners) else ""

    def matches(self, other: Samples) -> bool:
        """Whether rows of the two lie at the same places of their meshes."""
        mine, theirs = self.quadrature, other.quadrature
        if mine is None or theirs is None or mine is theirs:
            return self.support == other.support and len(self) == len(other)
        my_rules, their_rules = mine.rules or {}, theirs.rules or {}
        return (
            np.array_equal(mine.cell_of_row, theirs.cell_of_row)
            and my_rules.keys() == their_rules.keys()
            and all(np.allclose(rule.shape, their_rules[key].shape) for key, rule in my_rules.items())
        )
