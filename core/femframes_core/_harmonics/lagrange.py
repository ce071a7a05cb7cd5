"""Lagrange lines, triangles and quadrangles of any degree, split at their nodes into linear pieces.

VTK numbers the corners first, then the nodes of each edge, then those inside.
"""

from __future__ import annotations

from math import isqrt

from .._mesh import CellType

Lattice = list[tuple[int, int]]  # the place of each node
ABOUT_THE_CENTRE: list[tuple[int, ...]] = [(0, 3, 6), (3, 1, 6), (1, 4, 6), (4, 2, 6), (2, 5, 6), (5, 0, 6)]


def lagrange_pieces(cell_type: int, size: int, first_degree: int = 0) -> list[tuple[int, ...]] | None:
    """None for another type, or a number of nodes that fits no degree. A quadrangle's two degrees may differ."""
    shapes: list[Lattice]
    if cell_type == CellType.LAGRANGE_LINE:
        places, shapes = [(i, 0) for i in (0, size - 1, *range(1, size - 1))], [[(0, 0), (1, 0)]]
    elif cell_type == CellType.LAGRANGE_TRIANGLE:
        if size == 7:
            return ABOUT_THE_CENTRE
        places, shapes = (
            _triangle((isqrt(8 * size + 1) - 3) // 2),
            [[(0, 0), (1, 0), (0, 1)], [(0, 0), (0, 1), (-1, 1)]],
        )
    elif cell_type == CellType.LAGRANGE_QUAD:
        p = first_degree or isqrt(size) - 1
        q = size // (p + 1) - 1 if first_degree else p
        places, shapes = _quadrangle(p, q), [[(0, 0), (1, 0), (1, 1), (0, 1)]]
    else:
        return None
    node = {place: number for number, place in enumerate(places)}
    pieces = [[(i + di, j + dj) for di, dj in shape] for i, j in sorted(node) for shape in shapes]
    whole = [tuple(node[place] for place in piece) for piece in pieces if all(place in node for place in piece)]
    return whole if whole and len(node) == size else None


def _triangle(degree: int) -> Lattice:
    if degree <= 0:
        return [(0, 0)] * (degree == 0)
    steps = range(1, degree)
    edges = [(k, 0) for k in steps] + [(degree - k, k) for k in steps] + [(0, degree - k) for k in steps]
    return [(0, 0), (degree, 0), (0, degree), *edges, *((i + 1, j + 1) for i, j in _triangle(degree - 3))]


def _quadrangle(p: int, q: int) -> Lattice:
    across, up = range(1, p), range(1, q)
    edges = [(i, 0) for i in across] + [(p, j) for j in up] + [(i, q) for i in across] + [(0, j) for j in up]
    return [(0, 0), (p, 0), (p, q), (0, q), *edges, *((i, j) for j in up for i in across)]
