"""Single sets of axes, as the rows of a 3×3 matrix: making them, and mirroring them."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import PARALLEL, Array, cos_sin
from .._faults import FrameError, as_direction, as_number


def nautical(alpha: ArrayLike, beta: ArrayLike = 0, gamma: ArrayLike = 0) -> Array:
    """The axes, as rows, after turning by alpha about Z, beta about the new Y and gamma about the new X."""
    ca, sa = cos_sin(as_number(alpha, "angle alpha"))
    cb, sb = cos_sin(as_number(beta, "angle beta"))
    cg, sg = cos_sin(as_number(gamma, "angle gamma"))
    about_z = np.array([[ca, sa, 0], [-sa, ca, 0], [0, 0, 1]])
    about_y = np.array([[cb, 0, -sb], [0, 1, 0], [sb, 0, cb]])
    about_x = np.array([[1, 0, 0], [0, cg, sg], [0, -sg, cg]])
    return about_x @ about_y @ about_z


def basis_from(x: ArrayLike, y: ArrayLike | None = None) -> Array:
    """The axes, as rows, with x along the first vector and y towards the second."""
    first = as_direction(x, "x vector")
    if y is None:
        if abs(first[2]) > 1e-12:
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
    """The axis that a mirrored frame reverses to keep its handedness: the hoop direction, or else y."""
    return next((labels.index(letter) for letter in "PT" if letter in labels), 1)


def mirror_signs(labels: str) -> Array:
    """The matrix from a frame's mirror image to the frame of the mirrored mesh."""
    return np.diag([-1.0 if axis == flipped_axis(labels) else 1.0 for axis in range(3)])


def moved_basis(basis: Array, rotation: Array) -> Array:
    """Right-handed axes, as rows, carried by a rotation or a mirror."""
    return (mirror_signs("XYZ") if is_reflection(rotation) else np.eye(3)) @ basis @ rotation.T


def check_basis(stored: ArrayLike) -> Array:
    basis = np.array(stored, dtype=float)
    if basis.shape != (3, 3) or not np.allclose(basis @ basis.T, np.eye(3), atol=1e-9) or is_reflection(basis):
        raise FrameError("The axes are not a right-handed orthonormal 3×3 matrix. Use from_vectors or from_angles.")
    return basis
