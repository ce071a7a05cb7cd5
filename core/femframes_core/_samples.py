"""The places at which a field has its values."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ._blocks import Array, Index, as_ids
from ._findings import Finding
from ._mesh import Mesh
from ._quadrature import Quadrature


@dataclass(frozen=True, eq=False)
class Samples:
    """The points of a mesh, its cells, or the rows of a quadrature.

    ``scope`` is a mask of the cells that a frame is meant for, where that is not all of them.
    ``notes`` is where frames leave what a record of the result must keep.
    """

    mesh: Mesh
    support: str  # "point", "cell" or "quadrature"
    quadrature: Quadrature | None = None
    scope: Array | None = None
    notes: dict[Any, Any] = field(default_factory=dict)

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
        if self.quadrature is not None:
            return self.quadrature.interpolate(self.mesh.points, index)
        return self.mesh.positions(index) if self.support == "point" else self.mesh.centres(index)

    def owners(self, index: Index) -> Array:
        """The number of each sample's point or cell; -1 for a row whose cell is gone."""
        return as_ids(index) if self.quadrature is None else self.quadrature.cell_of_row[index]

    def of_cells(self) -> Samples:
        return replace(self, support="cell", quadrature=None)

    def within(self, cells: Array | None) -> Samples:
        if cells is None:
            return self
        return replace(self, scope=cells if self.scope is None else cells & self.scope)

    def report(self, text: str, ids: Array, fatal: bool = False) -> None:
        """Report a finding about some samples, by their points or cells."""
        if len(ids):
            owners = self.owners(ids)
            self.mesh.report(Finding(text, self.noun, fatal), owners[owners >= 0])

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
