"""The gradient of a point field, from the cells' own shape functions."""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np

from .._arrays import Array, Index, as_ids, blocks
from .cells import CellType
from .mesh import Mesh, Samples

_T = CellType
_SQUARE = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)]
_TRIANGLE = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
_CUBE = [(x, y, z) for z in (-1, 1) for x, y, _ in _SQUARE]
_WEDGE = [(x, y, z) for z in (-1, 1) for x, y, _ in _TRIANGLE]
_CUBE_EDGES = "01 12 23 30 45 56 67 74 04 15 26 37"
_WEDGE_EDGES = "01 12 20 34 45 53 03 14 25"
_QUAD8 = "1 x y xy xx yy xxy xyy"
_WEDGE12 = "1 x y xy xx yy z xz yz xyz xxz yyz"
_CUBE8 = "1 x y z xy xz yz xyz"


def _terms(*degrees: int) -> str:
    return " ".join("1" + "x" * i + "y" * j + "z" * k for i, j, k in product(*(range(d + 1) for d in degrees)))


# For each type: its corners, the corners amid which each further node lies, and the terms of its shape functions.
# A pyramid's have the factor w = 1 / (1 - z).
_ELEMENTS: dict[int, tuple[list[tuple[int, int, int]], str, str]] = {
    _T.LINE3: ([(-1, 0, 0), (1, 0, 0)], "01", "1 x xx"),
    _T.TRIANGLE6: (_TRIANGLE, "01 12 20", "1 x y xy xx yy"),
    _T.TRIANGLE7: (_TRIANGLE, "01 12 20", "1 x y xy xx yy"),
    _T.QUAD: (_SQUARE, "", "1 x y xy"),
    _T.PIXEL: ([_SQUARE[k] for k in (0, 1, 3, 2)], "", "1 x y xy"),
    _T.QUAD6: (_SQUARE, "01 23", _terms(2, 1, 0)),
    _T.QUAD8: (_SQUARE, "01 12 23 30", _QUAD8),
    _T.QUAD9: (_SQUARE, "01 12 23 30 0123", _terms(2, 2, 0)),
    _T.TETRA10: ([*_TRIANGLE, (0, 0, 1)], "01 12 20 03 13 23", "1 x y z xy xz yz xx yy zz"),
    _T.HEXAHEDRON: (_CUBE, "", _CUBE8),
    _T.VOXEL: ([_CUBE[k] for k in (0, 1, 3, 2, 4, 5, 7, 6)], "", _CUBE8),
    _T.HEXAHEDRON20: (_CUBE, _CUBE_EDGES, _CUBE8 + " xx yy zz xxy xxz xyy yyz xzz yzz xxyz xyyz xyzz"),
    _T.HEXAHEDRON24: (_CUBE, _CUBE_EDGES, _CUBE8 + " xx yy zz xxy xxz xyy yyz xzz yzz xxyz xyyz xyzz"),
    _T.HEXAHEDRON27: (_CUBE, _CUBE_EDGES + " 0347 1256 0145 2367 0123 4567 06", _terms(2, 2, 2)),
    _T.WEDGE: (_WEDGE, "", "1 x y z xz yz"),
    _T.WEDGE12: (_WEDGE, _WEDGE_EDGES[:17], _WEDGE12),
    _T.WEDGE15: (_WEDGE, _WEDGE_EDGES, _WEDGE12 + " zz xzz yzz"),
    _T.WEDGE18: (_WEDGE, _WEDGE_EDGES + " 0134 1245 0235", _WEDGE12 + " zz xzz yzz xyzz xxzz yyzz"),
    _T.PYRAMID: ([*_SQUARE, (0, 0, 1)], "", "1 x y z xyw"),
    _T.PYRAMID13: ([*_SQUARE, (0, 0, 1)], "01 12 23 30 04 14 24 34", "1 x y z xy xz yz xx yy zz xyw xxyw xyyw"),
}
_ELEMENTS[_T.PYRAMID19] = _ELEMENTS[_T.PYRAMID13]
_LAGRANGE = {  # those with the nodes of an older type
    (_T.LAGRANGE_TRIANGLE, 6): _T.TRIANGLE6,
    (_T.LAGRANGE_QUAD, 4): _T.QUAD,
    (_T.LAGRANGE_QUAD, 9): _T.QUAD9,
    (71, 10): _T.TETRA10,
    (72, 8): _T.HEXAHEDRON,
}
# The mapping of a pyramid or a collapsed brick is singular at some nodes, so a node is approached from within.
_INSET = 1e-7


@cache
def _element(cell_type: int) -> tuple[Array, Array, Array]:
    """The nodes' places in the reference cell, the powers of x y z w in each term, and the terms' coefficients."""
    corners, further, terms = _ELEMENTS[cell_type]
    amid = [np.mean([corners[int(k)] for k in word], axis=0) for word in further.split()]
    places = np.array([*corners, *amid], dtype=float)
    powers = np.array([[term.count(letter) for letter in "xyzw"] for term in terms.split()])
    return places, powers, np.linalg.inv(_monomials(places, powers))


def _monomials(places: Array, powers: Array) -> Array:
    below_apex = np.where(places[:, 2:] == 1, 1, 1 - places[:, 2:])
    return (np.hstack([places, 1 / below_apex])[:, None] ** powers).prod(axis=2)


def shape_derivatives(cell_type: int, weights: Array) -> Array | None:
    """Of shape (places, 3, nodes), at places given as weights of the nodes. None for a type that is not listed."""
    cell_type = _LAGRANGE.get((cell_type, weights.shape[1]), cell_type)
    if cell_type not in _ELEMENTS:
        return None
    nodes, powers, coefficients = _element(cell_type)
    if weights.shape[1] < len(nodes):
        return None
    # The nodes beyond those listed lie in the middle of the cell or of a face.
    places = weights[:, : len(nodes)] @ nodes + weights[:, len(nodes) :] @ _unlisted(cell_type, nodes, weights)
    places += _INSET * (nodes.mean(axis=0) - places)
    step = 1e-30j  # a complex step gives the derivative with no rounding
    return np.stack([_monomials(places + step * axis, powers).imag / step.imag for axis in np.eye(3)], 1) @ coefficients


def _unlisted(cell_type: int, nodes: Array, weights: Array) -> Array:
    sides: dict[int, str] = {_T.HEXAHEDRON24: "0347 1256 0145 2367", _T.PYRAMID19: "0123 014 124 234 034 01234"}
    amid = [nodes[[int(k) for k in word]].mean(axis=0) for word in sides.get(cell_type, "012").split()]
    return np.resize(amid, (weights.shape[1] - len(nodes), 3))


def gradient(samples: Samples, values: Array, index: Index) -> Array:
    """``result[s, i, j]`` is the derivative of column i of a point field along the global axis j, at sample s.

    On a face or a line there is none across the cell. A point takes the mean over its cells of the highest
    dimension. The result is NaN where there is no cell, or only one with no extent. For points, each call reads
    the nodes of all cells once, so ask for all points at a time.
    """
    mesh, ids, quadrature = samples.mesh, as_ids(index), samples.quadrature
    if samples.support == "point":
        return _at_points(mesh, values, ids, samples.scope)
    if quadrature is None:
        return _in_cells(mesh, values, ids, None)
    owners = quadrature.cell_of_row[ids]
    rules = None if quadrature.rules is None else {key: rule.shape for key, rule in quadrature.rules.items()}
    result = np.full((len(ids), values.shape[1], 3), np.nan)
    used = owners >= 0
    result[used] = _in_cells(mesh, values, owners[used], ids[used] - quadrature.starts[owners[used]], rules)
    return result


def _at_points(mesh: Mesh, values: Array, ids: Array, scope: Array | None) -> Array:
    cells = mesh.cells
    wanted, back = np.unique(ids, return_inverse=True)
    slots = np.full(mesh.point_count, -1)
    slots[wanted] = np.arange(len(wanted))
    owners, places = cells.uses_of(slots >= 0)
    targets, dimensions = slots[cells.connectivity[places]], cells.dimensions[owners]
    if scope is not None:
        dimensions = np.where(scope[owners], dimensions, -1)
    highest = np.ones(len(wanted), dtype=np.int8)
    for dimension in (2, 3):
        highest[targets[dimensions == dimension]] = dimension
    kept = np.flatnonzero(dimensions == highest[targets])
    owners, targets = owners[kept], targets[kept]
    found = _in_cells(mesh, values, owners, places[kept] - cells.offsets[owners]).reshape(-1, 3 * values.shape[1])
    sound = np.isfinite(found).all(axis=1)
    targets = targets[sound]
    sums = np.column_stack([np.bincount(targets, column[sound], len(wanted)) for column in found.T])
    counts = np.bincount(targets, minlength=len(wanted))
    return (sums / np.where(counts, counts, np.nan)[:, None]).reshape(len(wanted), values.shape[1], 3)[back]


def _in_cells(
    mesh: Mesh, values: Array, owners: Array, ranks: Array | None, rules: dict[int, Array] | None = None
) -> Array:
    """At the middle of each cell, else at its node or, with ``rules``, its Gauss point of that rank."""
    cells = mesh.cells
    result = np.full((len(owners), values.shape[1], 3), np.nan)
    kinds = (cells.offsets[owners + 1] - cells.offsets[owners]).astype(np.int64) * 256 + cells.types[owners]
    for kind in np.unique(kinds):
        size, cell_type = divmod(int(kind), 256)
        chosen = np.flatnonzero(kinds == kind)
        dimension = int(cells.dimensions[owners[chosen[0]]])
        if not 0 < dimension < size:
            continue
        weights = np.full((1, size), 1 / size) if ranks is None else np.eye(size) if rules is None else rules[cell_type]
        derivatives = shape_derivatives(cell_type, weights)
        for block in blocks(len(chosen), 4096):
            here = chosen[block]
            nodes = cells.table(owners[here], size if derivatives is None else derivatives.shape[2])
            points, field = (array.take(nodes, axis=0).astype(float) for array in (mesh.points, values))
            points, field = points - points[:, :1], field - field[:, :1]
            if derivatives is None:
                along = _spread(points, dimension)
            else:
                along = derivatives[0 if ranks is None else ranks[here], :dimension]
            result[here] = (along @ field).transpose(0, 2, 1) @ _dual(along @ points)
    return result


def _spread(points: Array, dimension: int) -> Array:
    """Stands in for shape derivatives, and gives the linear function that fits the nodes best."""
    if points.shape[1] == dimension + 1:
        return np.eye(dimension + 1)[1:]
    spokes = np.nan_to_num(points - points.mean(axis=1, keepdims=True))
    return np.linalg.eigh(spokes.transpose(0, 2, 1) @ spokes)[1][:, :, -dimension:].transpose(
        0, 2, 1
    ) @ spokes.transpose(0, 2, 1)


def _dual(tangents: Array) -> Array:
    """The vectors in the span of one, two or three tangents whose products with them make the unit matrix."""
    count = tangents.shape[1]
    if count == 1:
        dual = tangents
    else:
        a, b = tangents[:, 0], tangents[:, 1]
        c = tangents[:, 2] if count == 3 else np.cross(a, b)
        dual = np.stack([np.cross(b, c), np.cross(c, a), np.cross(a, b)][:count], axis=1)
    volumes = np.einsum("ni,ni->n", dual[:, 0], tangents[:, 0])
    return dual / np.where(volumes == 0, np.nan, volumes)[:, None, None]
