"""The corners and normals of face cells."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Array, Index, as_ids, cross, dot, normalise, ranges
from .._faults import Finding, Message, by_region
from .cells import POLYGONS, Cells, CellType
from .mesh import Mesh
from .reference import PIXEL, QUADRANGLE, TRIANGLE, types_of

_CORNERS = np.zeros(256, dtype=np.int64)  # -1 where it varies
_CORNERS[types_of(TRIANGLE)] = 3
_CORNERS[types_of(QUADRANGLE, PIXEL)] = 4
_CORNERS[list(POLYGONS)] = -1
_IS_FACE = _CORNERS != 0

_DEGENERATE = Finding(
    Message(
        "The mesh has {which} with no area, and so no normal.",
        by_region("Remove or mend these degenerate cells, or leave them out with"),
    ),
    fatal=True,
)


def is_face(cells: Cells, index: Index) -> Array:
    return _IS_FACE.take(cells.types[index])


def corner_counts(cells: Cells, index: Index) -> Array:
    types = cells.types[index]
    counts = _CORNERS.take(types)
    varying = np.flatnonzero(counts < 0)
    if len(varying):
        sizes = (cells.offsets[1:][index] - cells.offsets[:-1][index])[varying]
        counts[varying] = np.where(types[varying] == CellType.POLYGON, sizes, sizes // 2)
    return counts


def four_corners(cells: Cells, index: Index, counts: Array) -> list[Array]:
    """The first four corner nodes, in order around each face. A triangle's fourth is its first."""
    first = cells.offsets[:-1][index]
    third, fourth = first + 2, first + 3 * (counts > 3)
    pixels = np.flatnonzero(cells.types[index] == CellType.PIXEL)
    third[pixels] += 1
    fourth[pixels] -= 1
    return [cells.connectivity.take(place, mode="clip") for place in (first, first + 1, third, fourth)]


class FaceDirections(NamedTuple):
    """Unit normals of some faces, and what their own x axes are made from. Vectors have the shape (3, n)."""

    normals: Array
    diagonals: Array  # s1s3 and s2s4
    counts: Array

    def x_directions(self, bisecting: bool = False) -> Array:
        """s1s2 for a triangle; for a quadrangle m4m2, or the line that bisects s1s3 and s4s2. Of any length."""
        first, second = self.diagonals
        if bisecting:
            first = first * np.sqrt(dot(second, second) / np.maximum(dot(first, first), 1e-300))
        return first * (self.counts == 4) - second


def first_sides(mesh: Mesh, index: Index) -> Array:
    """s1s2."""
    first, second = mesh.points.take(mesh.cells.table(as_ids(index), 2).T, axis=0)
    return np.subtract(second.T, first.T, dtype=float)


def curved_normals(mesh: Mesh, ids: Array, in_triangles: Sequence[float], normals: Array) -> None:
    """Put in the normals of quadratic faces at a place given as weights of the nodes, or at a quadrangle's middle."""
    for cell, chosen in mesh.cells.kinds(ids):
        if cell is None or not cell.terms or cell.size == cell.corner_count:
            continue
        is_triangle = cell.outline is TRIANGLE
        place = np.asarray(in_triangles) @ cell.nodes[: len(in_triangles)] if is_triangle else cell.centre
        slopes = cell.shape_functions_and_slopes(place[:2, None])[1:, :, 0]
        nodes = mesh.points.take(mesh.cells.table(ids[chosen], cell.size), axis=0).astype(float)
        found = cross(*np.einsum("dk,nki->din", slopes, nodes - nodes[:, :1]))
        normalise(found, 0)
        normals[:, chosen] = found


def faces_of(mesh: Mesh, index: Index) -> FaceDirections:
    """Reports degenerate faces, whose normals are NaN."""
    return mesh.shared("faces", index, lambda: _faces(mesh, index))


def _faces(mesh: Mesh, index: Index) -> FaceDirections:
    counts = corner_counts(mesh.cells, index)
    s1, s2, s3, s4 = (mesh.points.take(nodes, axis=0) for nodes in four_corners(mesh.cells, index, counts))
    diagonals = np.empty((2, 3, len(counts)))
    np.subtract(s3.T, s1.T, out=diagonals[0], dtype=float)
    np.subtract(s4.T, s2.T, out=diagonals[1], dtype=float)
    # m4m2 × m1m3 is half the product of the diagonals, and with s4 = s1 that is a triangle's s1s2 × s1s3.
    normals = cross(diagonals[0], diagonals[1])
    extents = np.einsum("dkn,dkn->n", diagonals, diagonals)
    if counts.max() > 4:
        many = np.flatnonzero(counts > 4)
        normals[:, many], extents[many] = _polygon_normals(mesh, as_ids(index)[many], counts[many])
        diagonals[1][:, many] = np.subtract(s1[many], s2[many], dtype=float).T
    least = 1e-12 * extents + mesh.rounding * np.sqrt(extents)
    if counts.min() < 3:
        least[counts < 3] = np.inf
    degenerate = normalise(normals, least)
    if len(degenerate):
        mesh.report(_DEGENERATE, as_ids(index)[degenerate])
    return FaceDirections(normals, diagonals, counts)


def _polygon_normals(mesh: Mesh, ids: Array, counts: Array) -> tuple[Array, Array]:
    """Twice the vector area, which is right for concave polygons too, and the squared extent."""
    starts = np.cumsum(counts) - counts
    corners = mesh.points[mesh.cells.connectivity[ranges(mesh.cells.offsets[ids], counts)]].astype(float)
    spokes = (corners - np.repeat(corners[starts], counts, axis=0)).T
    # Each polygon's first spoke is zero, so the pair that spans two polygons adds nothing.
    fan = cross(spokes, np.roll(spokes, -1, axis=1))
    return np.add.reduceat(fan, starts, axis=1), np.maximum.reduceat(dot(spokes, spokes), starts)
