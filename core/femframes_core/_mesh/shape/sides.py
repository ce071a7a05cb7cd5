"""The sides of cells: the faces of solids, and the edges of faces."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._arrays import Array, ranges
from ..cells import Cells, CellType
from ..faces import corner_counts
from ..reference import HEXAHEDRON, PYRAMID, TETRAHEDRON, VOXEL, WEDGE, ReferenceCell, cell_of_type, types_of

_T = CellType
SOLIDS_WITH_FACES = types_of(TETRAHEDRON, PYRAMID, WEDGE, HEXAHEDRON, VOXEL)


def _places(cell: ReferenceCell) -> Array:
    """One row per face: four corners, the last repeated if need be, then the node amid each side, or −1."""
    rows = []
    for face in cell.sides if cell.dimension == 3 else [cell.rim]:
        corners = [*face, face[-1], face[-1]][:4]
        edges = zip(corners, corners[1:] + corners[:1])
        rows.append(corners + [-1 if first == second else cell.node_amid(first, second) for first, second in edges])
    return np.array(rows)


def pieces(cells: Cells, ids: Array, dimension: int) -> Iterator[tuple[Array, Array, Array]]:
    """For each kind among some cells of one dimension: those cells, their nodes, and `_places` in these.

    A solid has a row of places for each face, and a face or a line one for itself. Polygons, strips and polylines
    come as triangles and segments.
    """
    types = cells.types[ids]
    present = set(np.flatnonzero(np.bincount(types)).tolist())
    for kind in sorted(present):
        if (cell := cell_of_type(kind)) is not None and (dimension < 3 or kind in SOLIDS_WITH_FACES):
            chosen, places = ids[types == kind], _places(cell)
            yield chosen, cells.table(chosen, places.max() + 1), places
    for kind in sorted(present & {_T.POLY_LINE, _T.TRIANGLE_STRIP, _T.POLYGON, _T.QUADRATIC_POLYGON}):
        chosen, is_fan = ids[types == kind], kind in (_T.POLYGON, _T.QUADRATIC_POLYGON)
        counts = np.maximum((corner_counts(cells, chosen) if is_fan else cells.sizes[chosen]) - dimension, 0)
        owners = np.repeat(chosen, counts)
        places = ranges(cells.offsets[chosen], counts)[:, None] + np.arange(dimension + 1)
        if is_fan:
            places[:, 0] = cells.offsets[owners]
        simplex = cell_of_type(_T.LINE if dimension == 1 else _T.TRIANGLE)
        assert simplex is not None
        yield owners, cells.connectivity[places], _places(simplex)


def edges_of(places: Array) -> Array:
    """The places of a face's edges, in the form that a line has."""
    [face] = places
    pairs = [(face[k], face[(k + 1) % 4], face[k + 4]) for k in range(4)]
    return np.array([[a, b, b, b, middle, -1, -1, middle] for a, b, middle in pairs if a != b])
