"""A field as each cell has it at its nodes, whether it is given at points, at element nodes or on cells."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._mesh import ReferenceCell, Samples
from .body import Body, Places


class CellValues(NamedTuple):
    """The node at place k of the connectivity has, in that cell, the row ``values[rows[k]]``.

    ``is_constant``: each cell has one value.
    """

    values: Array
    rows: Array
    is_constant: bool = False

    @classmethod
    def of(cls, samples: Samples, values: Array) -> CellValues:
        """For point, cell or element-node samples."""
        cells = samples.mesh.cells
        if samples.quadrature is not None:
            return cls(values, samples.quadrature.used_rows)
        if samples.support == "point":
            return cls(values, cells.connectivity)
        return cls(values, np.repeat(np.arange(len(cells)), cells.sizes), is_constant=True)

    @classmethod
    def joined(cls, parts: Sequence[CellValues]) -> CellValues:
        """Of several blocks, as `joined_cells` has them."""
        if len(parts) == 1:
            return parts[0]
        first_rows = np.cumsum([0, *(len(part.values) for part in parts)], dtype=np.int64)
        rows = np.concatenate([part.rows.astype(np.int64) + first for part, first in zip(parts, first_rows)])
        return cls(np.concatenate([part.values for part in parts]), rows, any(part.is_constant for part in parts))

    @property
    def width(self) -> int:
        return self.values.shape[1]

    def at_nodes(self, body: Body, reference: ReferenceCell, cells: Array) -> Array:
        """Of some cells of one kind, with the shape (n, nodes, columns)."""
        return self.values.take(self.rows.take(body.uses(cells, np.arange(reference.size)).T), axis=0)

    def at(self, body: Body, places: Places) -> Array:
        """A row for each place; NaN for one in no cell."""
        result = np.full((len(places.cells), self.width), np.nan)
        inside = np.flatnonzero(places.cells >= 0)
        for reference, batch in body.batches(places.cells[inside]):
            cells, coordinates = places.only(inside[batch])
            weights = reference.shape_functions(coordinates)
            result[inside[batch]] = np.einsum("kn,nkc->nc", weights, self.at_nodes(body, reference, cells))
        return result
