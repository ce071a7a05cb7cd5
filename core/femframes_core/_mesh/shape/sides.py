"""The sides of cells: the faces of solids, and the edges of faces."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._arrays import Array, ranges
from ..cells import LINES, QUADS, TRIANGLES, Cells, CellType
from ..faces import corner_counts

_T = CellType
_TETRA, _WEDGE, _BRICK = "012 013 123 023", "012 345 0143 1254 0253", "0154 1265 2376 3047 0123 4567"
_PYRAMID = "0123 014 124 234 034"
_WEDGE_EDGES = "01 12 02 34 45 35 03 14 25"

# The types, the corners of their faces in order, and the edges on which their further nodes lie.
_SOLIDS: list[tuple[tuple[int, ...], str, str]] = [
    ((_T.TETRA, 71, 78), _TETRA, ""),  # the numbers are Lagrange and Bézier cells, taken by their corners
    ((_T.TETRA10,), _TETRA, "01 12 02 03 13 23"),
    ((_T.VOXEL,), "0132 4576 0154 2376 0264 1375", ""),
    ((_T.HEXAHEDRON, 72, 79), _BRICK, ""),
    ((_T.HEXAHEDRON20, _T.HEXAHEDRON24, _T.HEXAHEDRON27), _BRICK, "01 12 23 03 45 56 67 47 04 15 26 37"),
    ((_T.WEDGE, 73, 80), _WEDGE, ""),
    ((_T.WEDGE12,), _WEDGE, _WEDGE_EDGES[:17]),
    ((_T.WEDGE15, _T.WEDGE18), _WEDGE, _WEDGE_EDGES),
    ((_T.PYRAMID,), _PYRAMID, ""),
    ((_T.PYRAMID13, _T.PYRAMID19), _PYRAMID, "01 12 23 03 04 14 24 34"),
]
_FACES: list[tuple[tuple[int, ...], str, str]] = [
    ((_T.TRIANGLE6, _T.TRIANGLE7), "012", "01 12 02"),
    ((_T.QUAD8, _T.QUAD9), "0123", "01 12 23 03"),
    ((_T.QUAD6,), "0123", "01 23"),
    ((_T.PIXEL,), "0132", ""),
    (tuple(set(TRIANGLES) - {_T.TRIANGLE6, _T.TRIANGLE7}), "012", ""),
    (tuple(set(QUADS) - {_T.QUAD6, _T.QUAD8, _T.QUAD9}), "0123", ""),
]
_EDGES = [(tuple(set(LINES) - {_T.LINE3}), "01", ""), ((_T.LINE3,), "01", "01")]
SOLIDS_WITH_FACES = [cell_type for types, _, _ in _SOLIDS for cell_type in types]


def _places(faces: str, edges: str) -> Array:
    """One row per face: four corners, the last repeated if need be, then the node amid each side, or −1."""
    first, middles = int(max(faces.replace(" ", ""))) + 1, edges.split()
    rows = []
    for face in faces.split():
        corners = face.ljust(4, face[-1])
        pairs = ["".join(sorted(pair)) for pair in zip(corners, corners[1:] + corners[0])]
        rows.append([*map(int, corners), *(first + middles.index(pair) if pair in middles else -1 for pair in pairs)])
    return np.array(rows)


def pieces(cells: Cells, ids: Array, dimension: int) -> Iterator[tuple[Array, Array, Array]]:
    """For each kind among some cells of one dimension: those cells, their nodes, and `_places` in these.

    A solid has a row of places for each face, and a face or a line one for itself. Polygons, strips and polylines
    come as triangles and segments.
    """
    types = cells.types[ids]
    present = set(np.flatnonzero(np.bincount(types)).tolist())
    for kinds, faces, edges in (_EDGES, _FACES, _SOLIDS)[dimension - 1]:
        if present & set(kinds):
            chosen, places = ids[np.isin(types, kinds)], _places(faces, edges)
            yield chosen, cells.table(chosen, places.max() + 1), places
    for kind in sorted(present & {_T.POLY_LINE, _T.TRIANGLE_STRIP, _T.POLYGON, _T.QUADRATIC_POLYGON}):
        chosen, is_fan = ids[types == kind], kind in (_T.POLYGON, _T.QUADRATIC_POLYGON)
        counts = np.maximum((corner_counts(cells, chosen) if is_fan else cells.sizes[chosen]) - dimension, 0)
        owners = np.repeat(chosen, counts)
        places = ranges(cells.offsets[chosen], counts)[:, None] + np.arange(dimension + 1)
        if is_fan:
            places[:, 0] = cells.offsets[owners]
        yield owners, cells.connectivity[places], _places("012"[: dimension + 1], "")


def edges_of(places: Array) -> Array:
    """The places of a face's edges, in the form that a line has."""
    [face] = places
    pairs = [(face[k], face[(k + 1) % 4], face[k + 4]) for k in range(4)]
    return np.array([[a, b, b, b, middle, -1, -1, middle] for a, b, middle in pairs if a != b])
