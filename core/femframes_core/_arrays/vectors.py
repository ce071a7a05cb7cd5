"""Vector algebra. Vectors in bulk have the shape (3, n), axes in bulk (3, 3, n)."""

from __future__ import annotations

import numpy as np

from .indexing import Array

IDENTITY = np.eye(3)
IDENTITY.flags.writeable = False
# Below this sine of their angle, two directions do not define a plane.
PARALLEL = 1e-6
_HAS_FAST_ABS = np.lib.NumpyVersion(np.__version__) >= "1.25.0"


def cos_sin(degrees: Array | float) -> tuple[Array, Array]:
    """Cosine and sine, exact at multiples of 90°."""
    quarters = np.round(np.asarray(degrees, dtype=float) / 90)
    rest = np.radians(degrees - 90 * quarters)
    cos, sin = np.cos(rest), np.sin(rest)
    quadrant = np.mod(quarters, 4).astype(int)
    return np.choose(quadrant, [cos, -sin, -cos, sin]) + 0.0, np.choose(quadrant, [sin, cos, -sin, -cos]) + 0.0


def dot(a: Array, b: Array) -> Array:
    return a @ b if a.ndim == 1 else np.einsum("in,in->n", a, b)


def moduli(numbers: Array) -> Array:
    """Of complex numbers. numpy's own is twice as fast from version 1.25 on, and several times slower before."""
    return np.abs(numbers) if _HAS_FAST_ABS else np.sqrt(numbers.real**2 + numbers.imag**2)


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


def complete(axes: Array, main: int, towards: Array, least: Array | float = PARALLEL) -> Array:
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


def skewness(axes: Array) -> Array:
    """R Rᵀ − I, which is zero where the axes are orthonormal."""
    return np.einsum("ikn,jkn->ijn", axes, axes) - IDENTITY[:, :, None]


def basis_around(axis: Array) -> Array:
    """Axes, as rows, whose z is ``axis``, and whose x comes from the first global axis well off it."""
    seed = IDENTITY[0] if abs(axis[0]) < 0.9 else IDENTITY[1]
    x = seed - (seed @ axis) * axis
    x /= np.linalg.norm(x)
    return np.array([x, np.cross(axis, x), axis])
