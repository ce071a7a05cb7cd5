"""An axisymmetric section in the XY plane, cut into the linear pieces that are swept about Y."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._faults import FrameError, which_of
from .._mesh import CellType, Mesh

_T = CellType
# Quadratic cells are split at their middle nodes, so that every node keeps its exact value.
_PIECES: dict[int, list[tuple[int, ...]]] = {
    _T.LINE: [(0, 1)],
    _T.LINE3: [(0, 2), (2, 1)],
    _T.LINE4: [(0, 2), (2, 3), (3, 1)],
    _T.TRIANGLE: [(0, 1, 2)],
    _T.QUAD: [(0, 1, 2, 3)],
    _T.PIXEL: [(0, 1, 3, 2)],
    _T.TRIANGLE6: [(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)],
    _T.TRIANGLE7: [(0, 3, 6), (3, 1, 6), (1, 4, 6), (4, 2, 6), (2, 5, 6), (5, 0, 6)],
    _T.QUAD6: [(0, 4, 5, 3), (4, 1, 2, 5)],
    _T.QUAD8: [(0, 4, 7), (4, 1, 5), (5, 2, 6), (6, 3, 7), (4, 5, 6, 7)],
    _T.QUAD9: [(0, 4, 8, 7), (4, 1, 5, 8), (8, 5, 2, 6), (7, 8, 6, 3)],
}


class Pieces(NamedTuple):
    """Segments, triangles or quadrangles, one row of nodes each, and the cells they come from."""

    nodes: Array
    parents: Array

    def where(self, chosen: Array) -> Pieces:
        return Pieces(self.nodes[chosen], self.parents[chosen])

    def rolled(self, first: Array) -> Pieces:
        """With each row turned to start at its column ``first``."""
        size = self.nodes.shape[1]
        return Pieces(np.take_along_axis(self.nodes, (first[:, None] + np.arange(size)) % size, 1), self.parents)


def check_section(bounds: Array, precision: float) -> float:
    """Refuse a model that is no section. Returns the distance within which a point is on the axis."""
    tolerance = max(1e-8, 2 * precision) * float(np.linalg.norm(bounds[1] - bounds[0]))
    if np.abs(bounds[:, 2]).max() > tolerance:
        raise FrameError(
            f"The section is not in the XY plane: its z runs from {bounds[0, 2]:g} to {bounds[1, 2]:g}. "
            "Move it there, with X as the radius and Y as the axis."
        )
    if bounds[0, 0] < -tolerance:
        raise FrameError(
            f"The section crosses the axis: its x, which is the radius, goes down to {bounds[0, 0]:g}. "
            "Keep the side x ≥ 0, with Y as the axis."
        )
    return tolerance


def linear_pieces(mesh: Mesh) -> Iterator[Pieces]:
    """Faces come counter-clockwise. Vertices are left out, and so are lines that only edge the faces."""
    cells = mesh.cells
    wanted = cells.dimensions > 0
    if (cells.dimensions == 1).any():
        mesh.context.need_neighbours("Revolving lines")
        on_faces = mesh.points_of_cells(cells.dimensions == 2)
        lines = np.flatnonzero(cells.dimensions == 1)
        wanted[lines] = mesh.cell_means(on_faces[:, None], lines)[:, 0] < 1
    codes = cells.sizes.astype(np.int64) * 256 + cells.types
    for code in np.unique(codes[wanted]).tolist():
        size, cell_type = divmod(code, 256)
        ids = np.flatnonzero(wanted & (codes == code))
        table = cells.table(ids, size)
        patterns = _patterns(cell_type, size)
        if patterns is None:
            raise FrameError(
                f"The section has {which_of('cell', ids, mesh.name)} of VTK type {cell_type}, which cannot be "
                "revolved. Use linear or quadratic lines, triangles and quadrangles."
            )
        areas = [_areas(mesh.points, table[:, pattern]) for pattern in patterns]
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
            yield Pieces(nodes, ids).where((area != 0) | (len(pattern) == 2))


def _patterns(cell_type: int, size: int) -> list[tuple[int, ...]] | None:
    if cell_type == _T.POLY_LINE:
        return [(k, k + 1) for k in range(size - 1)] or None
    if cell_type == _T.POLYGON:
        return [(0, 1, 2, 3)] if size == 4 else [(0, k, k + 1) for k in range(1, size - 1)] or None
    return _PIECES.get(cell_type)


def _areas(points: Array, nodes: Array) -> Array:
    """Twice the signed areas in the XY plane; zero for segments."""
    if nodes.shape[1] == 2:
        return np.zeros(len(nodes))
    corners = points[nodes, :2].astype(float)
    first, second = corners[:, 2] - corners[:, 0], corners[:, 3 % nodes.shape[1]] - corners[:, 1]
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
