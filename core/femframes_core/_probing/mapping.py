"""The isoparametric map from a reference cell to space, and its inverse by Newton's method.

``nodes`` always has the shape (nodes, 3, n), and reference coordinates the shape (dimension, n).
"""

from __future__ import annotations

import numpy as np

from .._arrays import Array, cross, dot
from .._mesh import ReferenceCell

# The map of a pyramid or a collapsed brick is singular at some nodes, so its slopes are taken a little way inside.
INSET = 1e-6
# In reference coordinates. A longer step of Newton's method can leave a curved cell's map for another branch.
_LONGEST_STEP = 0.7
_CONVERGED = 1e-7
_MOST_STEPS = 16


def positions_at(cell: ReferenceCell, nodes: Array, coordinates: Array) -> Array:
    return np.einsum("kn,kin->in", cell.shape_functions(coordinates), nodes)


def linearised_map(cell: ReferenceCell, nodes: Array, coordinates: Array) -> tuple[Array, Array, Array]:
    """Reference coordinates next to the given ones, their positions, and the inverse of the Jacobian there.

    That has the shape (dimension, 3, n): its rows are the gradients of the reference coordinates.
    """
    coordinates = coordinates + INSET * (cell.centre[: cell.dimension, None] - coordinates)
    mapped = np.einsum("akn,kin->ain", cell.shape_functions_and_slopes(coordinates), nodes)
    return coordinates, mapped[0], _dual_basis(mapped[1:])


def in_reference(inverse: Array, vectors: Array) -> Array:
    """Vectors in space as changes of the reference coordinates."""
    return np.einsum("ain,in->an", inverse, vectors)


def largest(changes: Array) -> Array:
    return np.abs(changes).max(axis=0)


def damped(steps: Array) -> Array:
    return steps * (_LONGEST_STEP / np.maximum(largest(steps), _LONGEST_STEP))


def coordinates_of(cell: ReferenceCell, nodes: Array, targets: Array, first_guess: Array | None = None) -> Array:
    """The reference coordinates of positions of shape (3, n), as near as they are found; they may lie outside."""
    centres = np.repeat(cell.centre[: cell.dimension, None], targets.shape[1], axis=1)
    coordinates = centres if first_guess is None else first_guess.copy()
    nodes, unfinished = nodes - targets, np.arange(targets.shape[1])
    for _ in range(_MOST_STEPS):
        near, positions, inverse = linearised_map(cell, nodes, coordinates[:, unfinished])
        steps = damped(np.nan_to_num(in_reference(inverse, -positions)))
        coordinates[:, unfinished] = near + steps
        goes_on = largest(steps) ** 2 > _CONVERGED  # the error that is left is about the square of the step
        if not goes_on.any():
            break
        nodes, unfinished = nodes[:, :, goes_on], unfinished[goes_on]
    return coordinates


def _dual_basis(tangents: Array) -> Array:
    """The vectors in the span of two or three tangents whose products with them make the unit matrix."""
    dual = np.empty(tangents.shape)
    first, second = tangents[:2]
    third = tangents[2] if len(tangents) == 3 else cross(first, second)
    for row, (left, right) in zip(dual, ((second, third), (third, first), (first, second))):
        cross(left, right, out=row)
    volumes = dot(dual[0], first)
    dual /= np.where(volumes == 0, np.nan, volumes)
    return dual
