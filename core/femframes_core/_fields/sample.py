"""A few hundred rows of a field, with what the model shows at each of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .._arrays import Array


class FaceSample(NamedTuple):
    """The mean values on some faces of a surface in space, and their unit normals."""

    values: Array
    normals: Array
    may_be_cut: bool  # the surface may be a slice or the skin of a solid, and no shell


class RowSample(NamedTuple):
    """``gradients`` has the shape (ways, rows, 3, 3): the displacement's, for each way that a solver may take it."""

    values: Array
    gradients: Array | None = None
    is_plane: bool = False  # the model lies in the XY plane
    faces: FaceSample | None = None

    def columns(self, chosen: Sequence[int]) -> RowSample:
        faces = self.faces and self.faces._replace(values=self.faces.values[:, list(chosen)])
        return self._replace(values=self.values[:, list(chosen)], faces=faces)
