"""Building orthonormal axes. Vectors in bulk have the shape (3, n), axes in bulk (3, 3, n)."""

from __future__ import annotations

from typing import Any

import numpy as np

from . import _checks
from ._blocks import Array
from ._errors import FrameError

IDENTITY = np.eye(3)
IDENTITY.flags.writeable = False


def cos_sin(degrees: Any) -> tuple[Array, Array]:
    """Cosine and sine, exact at multiples of 90°."""
    quarters = np.round(np.asarray(degrees, dtype=float) / 90)
    rest = np.radians(degrees - 90 * quarters)
    cos, sin = np.cos(rest), np.sin(rest)
    quadrant = np.mod(quarters, 4).astype(int)
    return np.choose(quadrant, [cos, -sin, -cos, sin]) + 0.0, np.choose(quadrant, [sin, cos, -sin, -cos]) + 0.0


def nautical(alpha: Any, beta: Any = 0, gamma: Any = 0) -> Array:
    """The axes, as rows, after turning by alpha about Z, beta about the new Y and gamma about the new X."""
    ca, sa = cos_sin(_checks.number(alpha, "angle alpha"))
    cb, sb = cos_sin(_checks.number(beta, "angle beta"))
    cg, sg = cos_sin(_checks.number(gamma, "angle gamma"))
    about_z = np.array([[ca, sa, 0], [-sa, ca, 0], [0, 0, 1]])
    about_y = np.array([[cb, 0, -sb], [0, 1, 0], [sb, 0, cb]])
    about_x = np.array([[1, 0, 0], [0, cg, sg], [0, -sg, cg]])
    return about_x @ about_y @ about_z


def from_vectors(x: Any, y: Any = None) -> Array:
    """The axes, as rows, with x along the first vector and y towards the second."""
    first = _checks.direction(x, "x vector")
    if y is None:
        if abs(first[2]) > 1e-12:
            raise FrameError(f"The x vector {x!r} is not in the XY plane, so it does not fix y. Give a y vector too.")
        y = (-first[1], first[0], 0)
    normal = np.cross(first, _checks.direction(y, "y vector"))
    if np.linalg.norm(normal) < _checks.PARALLEL:
        raise FrameError(f"The vectors x = {x!r} and y = {y!r} are parallel. Give a y vector that points off x.")
    second = np.cross(normal, first)
    second /= np.linalg.norm(second)
    return np.array([first, second, np.cross(first, second)])


def around(axis: Array) -> Array:
    """Axes, as rows, whose z is ``axis``, and whose x comes from the first global axis well off it."""
    seed = IDENTITY[0] if abs(axis[0]) < 0.9 else IDENTITY[1]
    x = seed - (seed @ axis) * axis
    x /= np.linalg.norm(x)
    return np.array([x, np.cross(axis, x), axis])


def dot(a: Array, b: Array) -> Array:
    return a @ b if a.ndim == 1 else np.einsum("in,in->n", a, b)


def cross(a: Array, b: Array, out: Array | None = None) -> Array:
    """Either factor may be one vector of shape (3,)."""
    if out is None:
        out = np.empty(a.shape if a.ndim == 2 else b.shape)
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        np.multiply(a[j], b[k], out=out[i])
        out[i] -= a[k] * b[j]
    return out


def normalise(vectors: Array, least: Array | float) -> Array:
    """Scale to unit length in place. Those no longer than ``least`` become NaN; their indices are returned."""
    lengths = np.sqrt(dot(vectors, vectors))
    short = np.flatnonzero(lengths <= least)
    lengths[short] = np.nan
    vectors *= 1 / lengths
    return short


def complete(axes: Array, main: int, towards: Array, least: Array | float = _checks.PARALLEL) -> Array:
    """Fill in place the axes after ``axes[main]``: the next one leans to the unit vectors ``towards``.

    Returns where those lie along the main axis; the two other axes are NaN there.
    """
    following, last = (main + 1) % 3, (main + 2) % 3
    parallel = normalise(cross(axes[main], towards, out=axes[last]), least)
    cross(axes[last], axes[main], out=axes[following])
    return parallel


def angles_between(a: Array, b: Array) -> Array:
    """In degrees, and accurate near 0 and 180. ``a`` may be one vector."""
    normal = cross(a, b)
    return np.degrees(np.arctan2(np.sqrt(dot(normal, normal)), dot(a, b)))


def angles_off(a: Array, b: Array) -> Array:
    """The angle, up to 90°, between the lines along two vectors."""
    return 90 - np.abs(90 - angles_between(a, b))
