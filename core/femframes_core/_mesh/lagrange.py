"""The order of the nodes of VTK's Lagrange and Bézier cells, which lie on a lattice of whole numbers.

VTK numbers the corners first, then the nodes of each edge, then those of each face, then those inside. Each shape
here takes its degrees along x, y and z, and uses those that it needs.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count

import numpy as np

Lattice = list[tuple[int, int, int]]  # the place of each node


def with_size(shape: Callable[[int, int, int], Lattice], size: int, degrees: Sequence[int]) -> Lattice | None:
    """The lattice of the given degrees, else of equal ones. None if neither has ``size`` nodes."""
    if len(degrees) == 3 and 0 < degrees[0] < size and max(degrees) < size:
        given = shape(*(max(degree, 1) for degree in degrees))
        if len(given) == size:
            return given
    lattices = (shape(degree, degree, degree) for degree in count(1))
    lattice = next(lattice for lattice in lattices if len(lattice) >= size)
    return lattice if len(lattice) == size else None


def line(p: int, _q: int, _r: int) -> Lattice:
    return [(i, 0, 0) for i in (0, p, *range(1, p))]


def triangle(p: int, _q: int = 0, _r: int = 0) -> Lattice:
    if p <= 0:
        return [(0, 0, 0)] if p == 0 else []
    inside = [(i + 1, j + 1, 0) for i, j, _ in triangle(p - 3)]
    return [(0, 0, 0), (p, 0, 0), (0, p, 0), *_triangle_edges(p, 0), *inside]


def _triangle_edges(p: int, k: int) -> Lattice:
    steps = range(1, p)
    return [(i, 0, k) for i in steps] + [(p - i, i, k) for i in steps] + [(0, p - i, k) for i in steps]


def quadrangle(p: int, q: int, _r: int) -> Lattice:
    corners = [(0, 0, 0), (p, 0, 0), (p, q, 0), (0, q, 0)]
    return corners + _quadrangle_edges(p, q, 0) + [(i, j, 0) for j in range(1, q) for i in range(1, p)]


def _quadrangle_edges(p: int, q: int, k: int) -> Lattice:
    across, up = range(1, p), range(1, q)
    return [(i, 0, k) for i in across] + [(p, j, k) for j in up] + [(i, q, k) for i in across] + [(0, j, k) for j in up]


def tetrahedron(p: int, _q: int = 0, _r: int = 0) -> Lattice:
    if p <= 0:
        return [(0, 0, 0)] if p == 0 else []
    unit = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)])
    places = list(p * unit)
    for a, b in ((0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)):
        places += [(p - i) * unit[a] + i * unit[b] for i in range(1, p)]
    for a, b, c in ((0, 1, 3), (2, 3, 1), (0, 3, 2), (0, 2, 1)):
        places += [(p - i - j - 2) * unit[a] + (i + 1) * unit[b] + (j + 1) * unit[c] for i, j, _ in triangle(p - 3)]
    inside = [(i + 1, j + 1, k + 1) for i, j, k in tetrahedron(p - 4)]
    return [(int(i), int(j), int(k)) for i, j, k in places] + inside


def hexahedron(p: int, q: int, r: int) -> Lattice:
    across, up, high = range(1, p), range(1, q), range(1, r)
    base = [(0, 0), (p, 0), (p, q), (0, q)]
    places = [(i, j, k) for k in (0, r) for i, j in base]
    places += _quadrangle_edges(p, q, 0) + _quadrangle_edges(p, q, r) + [(i, j, k) for i, j in base for k in high]
    places += [(i, j, k) for i in (0, p) for k in high for j in up]
    places += [(i, j, k) for j in (0, q) for k in high for i in across]
    return places + [(i, j, k) for k in (0, r, *high) for j in up for i in across]


def wedge(p: int, _q: int, r: int) -> Lattice:
    across, high = range(1, p), range(1, r)
    base, inside = [(0, 0), (p, 0), (0, p)], [(i, j) for j in across for i in range(1, p - j)]
    places = [(i, j, k) for k in (0, r) for i, j in base]
    places += _triangle_edges(p, 0) + _triangle_edges(p, r) + [(i, j, k) for i, j in base for k in high]
    places += [(i, j, k) for k in (0, r) for i, j in inside]
    places += [(i, 0, k) for k in high for i in across]
    places += [(p - i, i, k) for k in high for i in across]
    places += [(0, p - i, k) for k in high for i in across]
    return places + [(i, j, k) for k in high for i, j in inside]


def linear_parts(lattice: Lattice, corner_count: int) -> list[tuple[int, ...]]:
    """The nodes of the segments, triangles or quadrangles between neighbouring nodes of a line or a face."""
    patterns = {
        2: [[(0, 0), (1, 0)]],
        3: [[(0, 0), (1, 0), (0, 1)], [(0, 0), (0, 1), (-1, 1)]],
        4: [[(0, 0), (1, 0), (1, 1), (0, 1)]],
    }[corner_count]
    node_at = {(i, j): number for number, (i, j, _) in enumerate(lattice)}
    parts = [[(i + di, j + dj) for di, dj in pattern] for i, j in sorted(node_at) for pattern in patterns]
    return [tuple(node_at[place] for place in part) for part in parts if all(place in node_at for place in part)]
