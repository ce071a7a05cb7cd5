"""The gradient of a point field, from the cells' own shape functions."""

from __future__ import annotations

import numpy as np

from .._arrays import Array, Index, as_ids, blocks, nodal_means
from .mesh import Mesh, Samples
from .reference import ReferenceCell

# The mapping of a pyramid or a collapsed brick is singular at some nodes, so a node is approached from within.
_INSET = 1e-7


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
    return nodal_means(targets[sound], found[sound], len(wanted)).reshape(len(wanted), values.shape[1], 3)[back]


def _in_cells(
    mesh: Mesh, values: Array, owners: Array, ranks: Array | None, rules: dict[int, Array] | None = None
) -> Array:
    """At the middle of each cell, else at its node or, with ``rules``, its Gauss point of that rank."""
    cells = mesh.cells
    result = np.full((len(owners), values.shape[1], 3), np.nan)
    for cell, chosen in cells.kinds(owners):
        first = owners[chosen[0]]
        size, cell_type = int(cells.offsets[first + 1] - cells.offsets[first]), int(cells.types[first])
        dimension = int(cells.dimensions[first])
        if not 0 < dimension < size:
            continue
        weights = np.full((1, size), 1 / size) if ranks is None else np.eye(size) if rules is None else rules[cell_type]
        derivatives = _shape_derivatives(cell, weights) if cell is not None and cell.terms else None
        for block in blocks(len(chosen), 4096):
            here = chosen[block]
            nodes = cells.table(owners[here], size)
            points, field = (array.take(nodes, axis=0).astype(float) for array in (mesh.points, values))
            points, field = points - points[:, :1], field - field[:, :1]
            if derivatives is None:
                along = _spread(points, dimension)
            else:
                along = derivatives[0 if ranks is None else ranks[here]]
            result[here] = (along @ field).transpose(0, 2, 1) @ _dual(along @ points)
    return result


def _shape_derivatives(cell: ReferenceCell, weights: Array) -> Array:
    """Of shape (places, dimension, nodes), at places given as weights of the nodes."""
    places = weights @ cell.nodes[: weights.shape[1]]
    places += _INSET * (cell.centre - places)
    return cell.shape_functions_and_slopes(places.T[: cell.dimension])[1:].transpose(2, 0, 1)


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
