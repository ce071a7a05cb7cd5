"""A few hundred rows of a field, with what the model shows at each of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .._arrays import Array


class RowSample(NamedTuple):
    """``gradients`` has the shape (ways, rows, 3, 3): the displacement's, for each way that a solver may take it."""

    values: Array
    gradients: Array | None = None
    is_plane: bool = False  # the model lies in the XY plane

    def columns(self, chosen: Sequence[int]) -> RowSample:
        return self._replace(values=self.values[:, list(chosen)])
