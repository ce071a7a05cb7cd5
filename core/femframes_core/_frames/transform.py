"""Moves of a mesh, composed into one matrix."""

from __future__ import annotations

from typing import Protocol, Union

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import IDENTITY, Array, blocks, cos_sin
from .._faults import FrameError, Remedy, as_direction, as_number, as_point, as_points
from .bases import basis_from

# Matrices typed with seven digits, or kept as float32, are still meant as rotations.
_ORTHOGONAL = 1e-6


class _VtkTransform(Protocol):
    def GetMatrix(self) -> object: ...


# What serves as a move: a `Transform`, a VTK or pyvista one, or a 4×4 matrix.
Move = Union["Transform", _VtkTransform, ArrayLike]


class Transform:
    """An immutable move. Each method adds a step after the earlier ones. Angles are degrees.

    ``Transform(matrix)`` takes a 4×4 matrix for column vectors, or a VTK or pyvista transform.

    >>> Transform().translate((1, 0, 0)).rotate(90).apply((0, 0, 0)).tolist()
    [0.0, 1.0, 0.0]
    """

    def __init__(self, matrix: Move | None = None) -> None:
        self._matrix = np.eye(4) if matrix is None else _as_matrix(matrix)

    def _then(self, linear: Array, fixed: Array | None = None, shift: Array | float = 0.0) -> Transform:
        """Add a linear step about the point ``fixed``, and a shift."""
        step = np.eye(4)
        step[:3, :3] = linear
        step[:3, 3] = shift if fixed is None else fixed - linear @ fixed
        return Transform(step @ self._matrix)

    def translate(self, v: ArrayLike) -> Transform:
        """Shift by the vector ``v``."""
        return self._then(IDENTITY, shift=as_point(v, "translation"))

    def rotate(
        self,
        angle: float,
        point: ArrayLike = (0, 0, 0),
        direction: ArrayLike | None = None,
        through: ArrayLike | None = None,
    ) -> Transform:
        """Turn by the right-hand rule about the axis from ``point`` along ``direction`` (Z by default).

        Or give a second point of the axis as ``through``.
        """
        cos, sin = cos_sin(as_number(angle, "rotation angle"))
        start = as_point(point, "point of the rotation axis")
        if through is not None:
            if direction is not None:
                raise FrameError("The rotation has both `direction` and `through`. Give only one of them.")
            direction = as_point(through, "second point of the rotation axis") - start
            if np.abs(direction).max() <= 4 * np.finfo(float).eps * np.abs(start).max():
                raise FrameError(f"The two points of the rotation axis coincide at {point!r}. Give distinct points.")
        axis = as_direction((0, 0, 1) if direction is None else direction, "rotation axis")
        along = np.outer(axis, axis)
        return self._then(along + cos * (IDENTITY - along) + sin * np.cross(IDENTITY, axis), start)

    def change_basis(self, x: ArrayLike, y: ArrayLike | None = None) -> Transform:
        """Give coordinates along ``x``, ``y`` and x × y. In 2D, ``y`` defaults to ``x`` turned by 90°."""
        if y is not None:
            cosine = as_direction(x, "x vector") @ as_direction(y, "y vector")
            if abs(cosine) > _ORTHOGONAL:
                raise FrameError(
                    f"The basis vectors {x!r} and {y!r} are not orthogonal: they make "
                    f"{np.degrees(np.arccos(np.clip(cosine, -1, 1))):.7g}°. Give vectors at 90°, to seven digits."
                )
        return self._then(basis_from(x, y))

    def scale(self, factor: float) -> Transform:
        """Scale about the origin."""
        value = as_number(factor, "scale factor")
        if value <= 0:
            raise FrameError(f"The scale factor is {factor!r}. Give a positive one; to reflect, use a mirror.")
        return self._then(value * IDENTITY)

    def mirror(self, point: ArrayLike, normal: ArrayLike) -> Transform:
        """Reflect in the plane through ``point`` that has this ``normal``."""
        unit = as_direction(normal, "normal of the mirror")
        return self._then(IDENTITY - 2 * np.outer(unit, unit), as_point(point, "point of the mirror"))

    @property
    def matrix(self) -> Array:
        """A copy of the 4×4 matrix, for column vectors."""
        return self._matrix.copy()

    def inverse(self) -> Transform:
        """The move that undoes this one."""
        return Transform()._then(IDENTITY, shift=-self._matrix[:3, 3])._then(np.linalg.inv(self._matrix[:3, :3]))

    def apply(self, points: ArrayLike) -> Array:
        """The moved points, as float64. Points with two coordinates keep two if they stay in the XY plane."""
        given = np.asarray(points)
        moved = move_points(self, as_points(given).reshape(-1, 3), float).reshape(*given.shape[:-1], 3)
        stays_plane = given.shape[-1] == 2 and not self._matrix[2, [0, 1, 3]].any()
        return moved[..., :2] if stays_plane else moved

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Transform) and np.array_equal(self._matrix, other._matrix)

    def __hash__(self) -> int:
        return hash(tuple(self._matrix.ravel().tolist()))

    def __repr__(self) -> str:
        return f"Transform({self._matrix.tolist()})"


def _as_matrix(given: object) -> Array:
    if isinstance(given, Transform):
        return given.matrix
    if hasattr(given, "GetMatrix"):
        given = given.GetMatrix()
    if hasattr(given, "GetElement"):
        given = [[given.GetElement(i, j) for j in range(4)] for i in range(4)]
    try:
        matrix = np.array(given, dtype=float)
    except (TypeError, ValueError):
        matrix = np.empty(0)
    if matrix.shape != (4, 4) or not np.isfinite(matrix).all():
        raise FrameError("The move is not a 4×4 matrix of finite numbers. Give one, or a Transform.")
    if not np.allclose(matrix[3], (0, 0, 0, 1), rtol=0, atol=1e-12):
        raise FrameError(
            "The last row of the matrix is not (0, 0, 0, 1). Put the translation in the last column: transpose it."
        )
    if np.linalg.matrix_rank(matrix[:3, :3]) < 3:
        raise FrameError("The matrix is singular, so it would flatten the mesh. Give one that can be inverted.")
    return matrix


def move_points(move: Transform, points: Array, dtype: type) -> Array:
    """Points of shape (n, 3), moved in double precision and stored as ``dtype``."""
    matrix = move.matrix
    linear = matrix[:3, :3].T.copy()
    moved: Array = np.empty((len(points), 3), dtype=dtype)
    shift = np.empty(0)
    for block in blocks(len(points)):
        if len(shift) != block.stop - block.start:
            shift = np.tile(matrix[:3, 3], (block.stop - block.start, 1))  # broadcasting rows of 3 is slow
        np.add(points[block] @ linear, shift, out=moved[block], casting="same_kind")
    return moved


def similarity(move: Transform) -> tuple[Array, float] | None:
    """The orthogonal matrix and the scale that make up the move; None if it shears or scales unevenly."""
    linear = move.matrix[:3, :3]
    left, stretches, right = np.linalg.svd(linear)
    if stretches[0] - stretches[2] > 4 * _ORTHOGONAL * stretches[0]:
        return None
    scale = float(np.linalg.norm(linear, axis=0).mean())
    # Dividing keeps exact zeros exact; the decomposition is for matrices given with few digits.
    exact = stretches[0] - stretches[2] < 1e-14 * stretches[0]
    return (linear / scale if exact else left @ right), scale


def rigid_part(move: Transform) -> tuple[Array, float]:
    """As `similarity`, for when fields or frames have to follow the move."""
    parts = similarity(move)
    if parts is None:
        raise FrameError(
            "The matrix shears or scales unevenly, so fields and frames cannot follow it.",
            Remedy(
                "Use rotations, mirrors and one scale factor, or move the geometry alone (fields=False).",
                panel="Use rotations, mirrors and one scale factor, or untick Turn Fields to move the geometry alone.",
                shell="Use rotations, mirrors and one scale factor, or move the geometry alone with --geometry-only.",
            ),
        )
    return parts
