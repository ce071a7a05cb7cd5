"""Reference cells: all that is true of a type of cell, wherever it lies.

A cell states its corners and sides, the places of its nodes in VTK's order, and the terms that its shape functions
span. The rest is worked out from those, so nothing can disagree.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

import numpy as np

from .._arrays import Array
from . import lagrange
from .cell_types import CellType
from .polynomials import Polynomials

_T = CellType
_SAME_PLACE = 1e-9  # in reference coordinates, which are of the order of one

# A cell is its own image in one of these mirrors: the plane x = y, else x = 0, else y = 0.
_MIRRORS = (np.array([[0, 1, 0], [1, 0, 0], [0, 0, 1]]), np.diag([-1, 1, 1]), np.diag([1, -1, 1]))


@dataclass(frozen=True, eq=False)
class CellOutline:
    """What the cells of one shape share. The corners of each side go round its outward normal."""

    dimension: int
    corners: Sequence[tuple[float, float, float]]
    sides: Sequence[tuple[int, ...]]


@dataclass(frozen=True, eq=False)
class ReferenceCell:
    """``nodes`` has a row x, y, z for each node, the corners first. ``terms`` are as `Polynomials` takes them.

    With no terms, the shape functions are not known. With fewer terms than nodes, the last nodes have no weight.
    ``linear_parts`` split a line or a face at its nodes into segments, triangles and quadrangles.
    """

    outline: CellOutline
    nodes: Array
    terms: Sequence[str] = ()
    linear_parts: Sequence[tuple[int, ...]] = ()

    @property
    def dimension(self) -> int:
        return self.outline.dimension

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def corner_count(self) -> int:
        return len(self.outline.corners)

    @property
    def sides(self) -> Sequence[tuple[int, ...]]:
        """The corners of a solid's faces, of a face's edges, or of a line's ends."""
        return self.outline.sides

    @property
    def centre(self) -> Array:
        return np.mean(self.outline.corners, axis=0)

    @property
    def of_corners(self) -> ReferenceCell:
        """The linear cell that has its corners."""
        return _BY_SIZE[self.outline, self.corner_count]

    @property
    def rim(self) -> tuple[int, ...]:
        """The corners of a face in the order in which one goes round it, or the two ends of a line."""
        return tuple(side[0] for side in self.sides)

    def node_amid(self, *corners: int) -> int:
        """The node in the middle of some corners, or −1."""
        return int(self._nodes_at(self.nodes[list(corners)].mean(axis=0, keepdims=True))[0])

    @cached_property
    def side_planes(self) -> tuple[Array, Array]:
        """Normals and offsets: ``normals @ place + offsets`` is 0 on each side, and 1 at the corner farthest in."""
        corners, normals, offsets = self.nodes[: self.corner_count, : self.dimension], [], []
        for side in self.sides:
            spokes = corners - corners[side[0]]
            normal = np.linalg.svd(spokes[list(side)])[2][-1]
            heights = spokes @ normal
            normals.append(normal / heights[np.abs(heights).argmax()])
            offsets.append(-normals[-1] @ corners[side[0]])
        return np.round(normals, 14), np.round(offsets, 14)

    @cached_property
    def side_nodes(self) -> list[Array]:
        """All the nodes on each side."""
        heights = self.heights(self.nodes.T[: self.dimension])
        return [np.flatnonzero(np.abs(row) < _SAME_PLACE) for row in heights]

    @cached_property
    def side_cells(self) -> list[tuple[int, Array]]:
        """Each side as a cell of its own, with as many of its nodes as a type has room for: the type, and the nodes."""
        return [self._side_cell(corners, len(nodes)) for corners, nodes in zip(self.sides, self.side_nodes)]

    @cached_property
    def edges(self) -> list[tuple[int, int]]:
        """The two corners of each edge of a face or a solid."""
        pairs = [pair for side in self.sides for pair in zip(side, [*side[1:], side[0]])]
        return sorted({(min(pair), max(pair)) for pair in pairs})

    @cached_property
    def is_linear(self) -> bool:
        """Whether some edge has no node between its ends."""
        return self.size < self.corner_count + len(self.edges)

    def heights(self, places: Array) -> Array:
        """How far in some places lie from each side, from 0 on it to 1. Of shape (sides, n)."""
        normals, offsets = self.side_planes
        return normals @ places + offsets[:, None]

    def clamped(self, places: Array) -> Array:
        """Places of shape (dimension, n), with those outside moved on to the sides."""
        for normal, offset in zip(*self.side_planes):
            places = places - np.outer(normal / (normal @ normal), np.minimum(normal @ places + offset, 0))
        # A slanted side may have pushed a place past another. That is undone towards the centre.
        centre = self.centre[: self.dimension, None]
        shortfall = np.maximum(1 - self.heights(places) / self.heights(centre), 1).max(axis=0)
        return centre + (places - centre) / shortfall

    @cached_property
    def mirrored_order(self) -> Array:
        """Which old node each node of a mirror image is, so that its volume stays positive or its normal outward."""
        orders = (self._nodes_at(self.nodes @ mirror) for mirror in _MIRRORS)
        return next(order for order in orders if order.min() >= 0)

    def order_as(self, other: ReferenceCell) -> Array:
        """Which of its nodes each node of another cell is."""
        return self._nodes_at(other.nodes)

    def shape_functions(self, places: Array) -> Array:
        """Of shape (nodes, n), for places of shape (dimension, n)."""
        return self._polynomials.values(places)

    def shape_functions_and_slopes(self, places: Array) -> Array:
        """Of shape (1 + dimension, nodes, n): the functions, then their derivatives along x, y and z."""
        return self._polynomials.values_and_slopes(places)

    @cached_property
    def _polynomials(self) -> Polynomials:
        return Polynomials(self.terms, self.nodes[:, : self.dimension])

    def _side_cell(self, corners: tuple[int, ...], size: int) -> tuple[int, Array]:
        outline = {2: LINE, 3: TRIANGLE, 4: QUADRANGLE}[len(corners)]
        linear = _BY_SIZE[outline, len(corners)]
        fixed = [(kind, cell) for kind, cell in _CELLS.items() if cell.outline is outline]
        any_degree = [(kind, reference_cell(kind, size)) for kind in _LAGRANGE if _CELLS[_LAGRANGE[kind]] is linear]
        candidates = [(kind, cell) for kind, cell in fixed + any_degree if cell is not None]
        for kind, cell in sorted(candidates, key=lambda candidate: -candidate[1].size):
            weights = linear.shape_functions(cell.nodes.T[: cell.dimension]).T
            for first in range(len(corners)):  # a six-node quadrangle fits only one way round
                nodes = self._nodes_at(weights @ self.nodes[np.roll(corners, -first)])
                if nodes.min() >= 0:
                    return kind, nodes
        raise AssertionError("the corners always fit")

    def _nodes_at(self, places: Array) -> Array:
        gaps = np.abs(places[:, None] - self.nodes).max(axis=2)
        return np.where(gaps.min(axis=1) < _SAME_PLACE, gaps.argmin(axis=1), -1)


def _face(*corners: tuple[float, float], rim: Sequence[int] = ()) -> CellOutline:
    rim = rim or range(len(corners))
    return CellOutline(2, [(x, y, 0) for x, y in corners], list(zip(rim, [*rim[1:], rim[0]])))


def _prism(base: CellOutline) -> CellOutline:
    count, rim = len(base.corners), [first for first, _ in base.sides]
    ends = [(rim[0], *rim[:0:-1]), tuple(corner + count for corner in rim)]
    flanks = [(first, second, second + count, first + count) for first, second in base.sides]
    return CellOutline(3, [(x, y, z) for z in (-1, 1) for x, y, _ in base.corners], ends + flanks)


def _cone(base: CellOutline) -> CellOutline:
    apex = len(base.corners)
    flanks = [(first, second, apex) for first, second in base.sides]
    return CellOutline(3, [*base.corners, (0, 0, 1)], [(0, *range(apex - 1, 0, -1)), *flanks])


def _regular_polygon(count: int, first_degrees: float) -> CellOutline:
    angles = np.radians(first_degrees + np.arange(count) * 360 / count)
    return _face(*zip(np.cos(angles), np.sin(angles)))


LINE = CellOutline(1, [(-1, 0, 0), (1, 0, 0)], [(0,), (1,)])
TRIANGLE = _face((0, 0), (1, 0), (0, 1))
QUADRANGLE = _face((-1, -1), (1, -1), (1, 1), (-1, 1))
PIXEL = _face((-1, -1), (1, -1), (-1, 1), (1, 1), rim=(0, 1, 3, 2))
TETRAHEDRON, PYRAMID = _cone(TRIANGLE), _cone(QUADRANGLE)
WEDGE, HEXAHEDRON, VOXEL = _prism(TRIANGLE), _prism(QUADRANGLE), _prism(PIXEL)


def _cell(outline: CellOutline, amid: str = "", terms: Sequence[str] = (), parts: str = "") -> ReferenceCell:
    """Each word of ``amid`` lists the corners amid which one more node lies, and each of ``parts`` a part's nodes."""
    corners = np.array(outline.corners, dtype=float)
    further = [corners[list(word)].mean(axis=0) for word in _numbers(amid)]
    return ReferenceCell(outline, np.array([*corners, *further]), terms, _numbers(parts))


def _numbers(words: str) -> list[tuple[int, ...]]:
    return [tuple(map(int, word)) for word in words.split()]


def _powers(letter: str, degree: int) -> list[str]:
    return ["1" + letter * power for power in range(degree + 1)]


def _times(*factors: Sequence[str]) -> list[str]:
    """The terms of a tensor product."""
    return ["".join(terms) for terms in product(*factors)]


def _complete(letters: str, degree: int) -> list[str]:
    """All the terms up to a total degree."""
    every = _times(*(_powers(letter, degree) for letter in letters))
    return [term for term in every if len(term.replace("1", "")) <= degree]


_X1, _Y1, _Z1 = (_powers(letter, 1) for letter in "xyz")
_X2, _Y2, _Z2 = (_powers(letter, 2) for letter in "xyz")
_TRIANGLE3, _TRIANGLE6 = _complete("xy", 1), _complete("xy", 2)
_QUAD8 = [*_TRIANGLE6, "xxy", "xyy"]
_HEXAHEDRON20 = _times(_QUAD8, _Z1) + _times(_X1, _Y1, ["zz"])
_WEDGE15 = _times(_TRIANGLE6, _Z1) + _times(_TRIANGLE3, ["zz"])
# Solvers use the rational functions of a true pyramid, where VTK collapses a cube.
_PYRAMID13 = [*_complete("xyz", 2), "xyw", "xxyw", "xyyw"]

_TETRA_EDGES = "01 12 20 03 13 23"
_PYRAMID_EDGES = "01 12 23 30 04 14 24 34"
_WEDGE_EDGES = "01 12 20 34 45 53 03 14 25"
_BRICK_EDGES = "01 12 23 30 45 56 67 74 04 15 26 37"
_BRICK_FLANKS = "0347 1256 0145 2367"

_CELLS: dict[int, ReferenceCell] = {
    _T.LINE: _cell(LINE, "", _X1, "01"),
    _T.LINE3: _cell(LINE, "01", _X2, "02 21"),
    _T.LINE4: _cell(LINE, "001 011", _powers("x", 3), "02 23 31"),
    _T.TRIANGLE: _cell(TRIANGLE, "", _TRIANGLE3, "012"),
    _T.TRIANGLE6: _cell(TRIANGLE, "01 12 20", _TRIANGLE6, "035 314 542 345"),
    _T.TRIANGLE7: _cell(TRIANGLE, "01 12 20 012", [*_TRIANGLE6, "xxy+xyy"], "036 316 146 426 256 506"),
    _T.PIXEL: _cell(PIXEL, "", _times(_X1, _Y1), "0132"),
    _T.QUAD: _cell(QUADRANGLE, "", _times(_X1, _Y1), "0123"),
    _T.QUAD6: _cell(QUADRANGLE, "01 23", _times(_X2, _Y1), "0453 4125"),
    _T.QUAD8: _cell(QUADRANGLE, "01 12 23 30", _QUAD8, "047 415 526 637 4567"),
    _T.QUAD9: _cell(QUADRANGLE, "01 12 23 30 0123", _times(_X2, _Y2), "0487 4158 8526 7863"),
    _T.TETRA: _cell(TETRAHEDRON, "", _complete("xyz", 1)),
    _T.TETRA10: _cell(TETRAHEDRON, _TETRA_EDGES, _complete("xyz", 2)),
    _T.PYRAMID: _cell(PYRAMID, "", [*_complete("xyz", 1), "xyw"]),
    _T.PYRAMID13: _cell(PYRAMID, _PYRAMID_EDGES, _PYRAMID13),
    _T.PYRAMID19: _cell(PYRAMID, f"{_PYRAMID_EDGES} 0123 014 124 234 304 01234", _PYRAMID13),
    _T.WEDGE: _cell(WEDGE, "", _times(_TRIANGLE3, _Z1)),
    _T.WEDGE12: _cell(WEDGE, "01 12 20 34 45 53", _times(_TRIANGLE6, _Z1)),
    _T.WEDGE15: _cell(WEDGE, _WEDGE_EDGES, _WEDGE15),
    _T.WEDGE18: _cell(WEDGE, f"{_WEDGE_EDGES} 0134 1245 0235", _times(_TRIANGLE6, _Z2)),
    _T.VOXEL: _cell(VOXEL, "", _times(_X1, _Y1, _Z1)),
    _T.HEXAHEDRON: _cell(HEXAHEDRON, "", _times(_X1, _Y1, _Z1)),
    _T.HEXAHEDRON20: _cell(HEXAHEDRON, _BRICK_EDGES, _HEXAHEDRON20),
    _T.HEXAHEDRON24: _cell(HEXAHEDRON, f"{_BRICK_EDGES} {_BRICK_FLANKS}", _times(_QUAD8, _Z2)),
    _T.HEXAHEDRON27: _cell(HEXAHEDRON, f"{_BRICK_EDGES} {_BRICK_FLANKS} 0123 4567 06", _times(_X2, _Y2, _Z2)),
    _T.PENTAGONAL_PRISM: _cell(_prism(_regular_polygon(5, 72))),
    _T.HEXAGONAL_PRISM: _cell(_prism(_regular_polygon(6, -90))),
}
_BY_SIZE = {(cell.outline, cell.size): cell for cell in _CELLS.values()}

# VTK's Lagrange and Bézier cells have any degree. Each is listed with the linear cell of its corners.
_LAGRANGE: dict[int, int] = {
    _T.LAGRANGE_LINE: _T.LINE,
    _T.LAGRANGE_TRIANGLE: _T.TRIANGLE,
    _T.LAGRANGE_QUAD: _T.QUAD,
    _T.LAGRANGE_TETRA: _T.TETRA,
    _T.LAGRANGE_HEXAHEDRON: _T.HEXAHEDRON,
    _T.LAGRANGE_WEDGE: _T.WEDGE,
}
_BEZIER = {kind + _T.BEZIER_LINE - _T.LAGRANGE_LINE: linear for kind, linear in _LAGRANGE.items()}
_ANY_DEGREE = {**_LAGRANGE, **_BEZIER}
# These three fit no degree: they are quadratic, with more nodes amid their faces and in their middle.
_ENRICHED = {
    (TRIANGLE, 7): _CELLS[_T.TRIANGLE7],
    (TETRAHEDRON, 15): _cell(TETRAHEDRON, f"{_TETRA_EDGES} 012 013 123 023 0123", _complete("xyz", 2)),
    (WEDGE, 21): _cell(WEDGE, f"{_WEDGE_EDGES} 012 345 0134 1245 0235 012345", _WEDGE15),
}

# Pixels and voxels must lie along the global axes. These are the cells that they become, to lie any way.
GENERAL_TYPES: dict[int, int] = {_T.PIXEL: _T.QUAD, _T.VOXEL: _T.HEXAHEDRON}


def cell_of_type(cell_type: int) -> ReferenceCell | None:
    """The reference cell as far as the type alone tells it, which for a Lagrange or Bézier cell is its corners.

    None for vertices, and for types with any number of corners, such as polygons.
    """
    return _CELLS.get(_ANY_DEGREE.get(cell_type, cell_type))


def types_of(*outlines: CellOutline) -> list[int]:
    """The cell types that have one of these shapes."""
    every = {**_CELLS, **{kind: _CELLS[linear] for kind, linear in _ANY_DEGREE.items()}}
    return [kind for kind, cell in every.items() if cell.outline in outlines]


@cache
def reference_cell(cell_type: int, size: int, degrees: tuple[int, ...] = ()) -> ReferenceCell | None:
    """That of a cell with ``size`` nodes, or None. A Lagrange cell needs ``degrees`` if they differ."""
    plain = cell_of_type(cell_type)
    if plain is None:
        return None
    if cell_type not in _ANY_DEGREE or size == plain.size:
        # Some Ansys readers give quadratic cells the type of linear ones, so the number of nodes decides.
        return _BY_SIZE.get((plain.outline, size))
    cell = _ENRICHED.get((plain.outline, size)) or _lagrange_cell(plain.outline, size, degrees)
    if cell is not None and cell_type in _BEZIER:  # its nodes are control points, which do not lie in the cell
        return ReferenceCell(cell.outline, cell.nodes)
    return cell


def _lagrange_cell(outline: CellOutline, size: int, degrees: tuple[int, ...]) -> ReferenceCell | None:
    lattices = {
        LINE: lagrange.line,
        TRIANGLE: lagrange.triangle,
        QUADRANGLE: lagrange.quadrangle,
        TETRAHEDRON: lagrange.tetrahedron,
        HEXAHEDRON: lagrange.hexahedron,
        WEDGE: lagrange.wedge,
    }
    lattice = lagrange.with_size(lattices[outline], size, degrees)
    if lattice is None:
        return None
    steps, low, high = np.array(lattice), np.min(outline.corners, axis=0), np.max(outline.corners, axis=0)
    nodes = low + (high - low) * steps / np.maximum(steps.max(axis=0), 1)
    # The lattice is also that of the powers: the node (i, j, k) brings the term x^i y^j z^k.
    terms = ["1" + "x" * i + "y" * j + "z" * k for i, j, k in lattice]
    parts = lagrange.linear_parts(lattice, len(outline.corners)) if outline.dimension < 3 else []
    return ReferenceCell(outline, nodes, terms, parts)
