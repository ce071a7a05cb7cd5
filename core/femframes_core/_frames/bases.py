"""Single sets of axes, as the rows of a 3×3 matrix: making them, and mirroring them."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import PARALLEL, Array, cos_sin
from .._faults import FrameError, as_direction, as_number

_ROUNDING = 1e-12  # a component of a unit vector that is smaller than this was meant to be zero
_ORTHONORMAL = 1e-9  # axes computed in double precision are this square to each other; rounded ones are not


def nautical(alpha: ArrayLike, beta: ArrayLike = 0, gamma: ArrayLike = 0) -> Array:
    """The axes, as rows, after turning by alpha about Z, beta about the new Y and gamma about the new X.

    These are the nautical, or Tait-Bryan, angles yaw, pitch and roll, in degrees.
    """
    cos, sin = cos_sin(as_number(alpha, "angle alpha"))
    about_z = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    cos, sin = cos_sin(as_number(beta, "angle beta"))
    about_y = np.array([[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]])
    cos, sin = cos_sin(as_number(gamma, "angle gamma"))
    about_x = np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
    return about_x @ about_y @ about_z


def basis_from(x: ArrayLike, y: ArrayLike | None = None) -> Array:
    """The axes, as rows, with x along the first vector and y towards the second."""
    first = as_direction(x, "x vector")
    if y is None:
        if abs(first[2]) > _ROUNDING:
            raise FrameError(f"The x vector {x!r} is not in the XY plane, so it does not fix y. Give a y vector too.")
        y = (-first[1], first[0], 0)
    normal = np.cross(first, as_direction(y, "y vector"))
    if np.linalg.norm(normal) < PARALLEL:
        raise FrameError(f"The vectors x = {x!r} and y = {y!r} are parallel. Give a y vector that points off x.")
    second = np.cross(normal, first)
    second /= np.linalg.norm(second)
    return np.array([first, second, np.cross(first, second)])


def is_reflection(matrix: Array) -> bool:
    return bool(np.linalg.slogdet(matrix[:3, :3])[0] < 0)


def flipped_axis(labels: str) -> int:
    """The axis that a mirrored frame reverses to keep its handedness: the hoop direction, or else y.

    The hoop direction is P (phi) among the spherical letters RTP, and T (theta) among the cylindrical RTZ.
    """
    return next((labels.index(letter) for letter in "PT" if letter in labels), 1)


def mirror_signs(labels: str) -> Array:
    """The matrix from a frame's mirror image to the frame of the mirrored mesh."""
    return np.diag([-1.0 if axis == flipped_axis(labels) else 1.0 for axis in range(3)])


def moved_basis(basis: Array, rotation: Array) -> Array:
    """Right-handed axes, as rows, carried by a rotation or a mirror."""
    signs = mirror_signs("XYZ") if is_reflection(rotation) else np.eye(3)
    return signs @ basis @ rotation.T


def check_basis(stored: ArrayLike) -> Array:
    basis = np.array(stored, dtype=float)
    is_orthonormal = basis.shape == (3, 3) and np.allclose(basis @ basis.T, np.eye(3), atol=_ORTHONORMAL)
    if not is_orthonormal or is_reflection(basis):
        raise FrameError("The axes are not a right-handed orthonormal 3×3 matrix. Use from_vectors or from_angles.")
    return basis
