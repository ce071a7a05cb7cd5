"""A mesh given as plain arrays."""

from __future__ import annotations

from numpy.typing import ArrayLike

from .._arrays import Array
from .._faults import FrameError, as_points
from .cells import Cells
from .context import Context, bounds_of
from .mesh import Mesh


class ArrayMesh(Mesh):
    def __init__(self, points: ArrayLike, cells: Cells | None) -> None:
        self.points, self.cells = as_points(points).reshape(-1, 3), Cells.none() if cells is None else cells
        super().__init__(Context(bounds_of(self.points)))
        nodes = self.cells.connectivity
        if len(nodes) and not (nodes.min() >= 0 and nodes.max() < self.point_count):
            raise FrameError(f"The cells use nodes outside 0 to {self.point_count - 1}. Number the nodes from 0.")


class Displaced(Mesh):
    """A mesh with its points elsewhere."""

    def __init__(self, mesh: Mesh, points: Array) -> None:
        super().__init__(mesh.context)
        self.points, self.cells, self.ghost_cells = points, mesh.cells, mesh.ghost_cells
        self.path, self.position = mesh.path, (*mesh.position, -1)
        vars(self).update({name: getattr(mesh, name) for name in ("array", "array_names", "group", "group_names")})
