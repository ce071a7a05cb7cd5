"""An axisymmetric section in a plane of the global axes, cut into the linear pieces that are swept."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._faults import FrameError, which_of
from .._mesh import DEGREES, CellType, Mesh, SectionPlane


class LinearCells(NamedTuple):
    """Segments, triangles or quadrangles, one row of nodes each, and the cells they come from."""

    nodes: Array
    parents: Array

    def where(self, chosen: Array) -> LinearCells:
        return LinearCells(self.nodes[chosen], self.parents[chosen])

    def rolled(self, first: Array) -> LinearCells:
        """With each row turned to start at its column ``first``."""
        size = self.nodes.shape[1]
        return LinearCells(np.take_along_axis(self.nodes, (first[:, None] + np.arange(size)) % size, 1), self.parents)


def linear_pieces(mesh: Mesh, section: SectionPlane) -> Iterator[LinearCells]:
    """Faces come with their normals along θ. Vertices are left out, and so are lines that only edge the faces."""
    cells = mesh.cells
    wanted = cells.dimensions > 0
    if (cells.dimensions == 1).any():
        mesh.context.need_neighbours("Revolving lines")
        on_faces = mesh.points_of_cells(cells.dimensions == 2)
        lines = np.flatnonzero(cells.dimensions == 1)
        wanted[lines] = mesh.cell_means(on_faces[:, None], lines)[:, 0] < 1
    degrees = mesh.array(DEGREES)
    wanted_ids = np.flatnonzero(wanted)
    plane = mesh.points[:, [(section.normal + 1) % 3, (section.normal + 2) % 3]]
    for cell, places in cells.kinds(wanted_ids, degrees[0] if degrees else None):
        ids = wanted_ids[places]
        cell_type, size = int(cells.types[ids[0]]), int(cells.sizes[ids[0]])
        table = cells.table(ids, size)
        # Curved cells are split at their nodes, so that every node keeps its exact value.
        patterns = _fan_or_chain(cell_type, size) if cell is None else cell.linear_parts
        if not patterns:
            raise FrameError(
                f"The section has {which_of('cell', ids, mesh.name)} of VTK type {cell_type}, which cannot be "
                "revolved. Use linear, quadratic or Lagrange lines, triangles and quadrangles."
            )
        areas = [_areas(plane, table[:, pattern]) for pattern in patterns]
        if len(patterns[0]) > 2:
            signs = np.sign(sum(areas))
            folded = (signs == 0) | (np.min(areas * signs, axis=0) < -1e-9 * np.abs(sum(areas)))
            if folded.any():
                raise FrameError(
                    f"The section has {which_of('cell', ids[folded], mesh.name)} flat, folded or concave, which would "
                    "give no positive volume. Mend or triangulate them."
                )
        for pattern, area in zip(patterns, areas):
            nodes = np.where((area < 0)[:, None], table[:, pattern[::-1]], table[:, pattern])
            yield LinearCells(nodes, ids).where((area != 0) | (len(pattern) == 2))


def _fan_or_chain(cell_type: int, size: int) -> list[tuple[int, ...]]:
    """The linear parts of a polygon or a polyline, which have no reference cell."""
    if cell_type == CellType.POLY_LINE:
        return [(k, k + 1) for k in range(size - 1)]
    if cell_type == CellType.POLYGON:
        return [(0, 1, 2, 3)] if size == 4 else [(0, k, k + 1) for k in range(1, size - 1)]
    return []


def _areas(points: Array, nodes: Array) -> Array:
    """Twice the signed areas, from two coordinates; zero for segments."""
    if nodes.shape[1] == 2:
        return np.zeros(len(nodes))
    corners = points[nodes].astype(float)
    first, second = corners[:, 2] - corners[:, 0], corners[:, 3 % nodes.shape[1]] - corners[:, 1]
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
