"""Equivalent values of symmetric tensors, given as arrays of the shape (..., 6).

The columns are XX YY ZZ XY YZ XZ, with tensorial shear; `tensors_of` makes them of any layout. For complex tensors,
each function gives the largest value over a cycle. A tensor with a NaN gives NaN.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from .._arrays import Array, blocks
from .._fields import Layout, Part
from .cycle import peak_of_square, peak_over_cycle

_SLOTS = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2))
_AS_MATRIX = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]

# The equivalent strain is √(2/3 e′:e′), and the equivalent stress √(3/2 s′:s′).
STRAIN_FACTOR = 2 / 3
# The closed form loses half its digits where two principal values meet, that is, where |cos 3θ| is 1.
# Up to this it keeps 13.
_NEARLY_DOUBLE = 1 - 1e-6
_SKEW_BY_ROUNDING = 1e-5
# So many tensors, with their temporary arrays, stay in the processor's cache. A complex one is tried at 72 phases.
_REAL_ROWS, _COMPLEX_ROWS = 8192, 512


def tensors_of(values: Array, layout: Layout, part: Part) -> Array:
    """One tensor of a field whose columns are the last axis. Missing components are zero.

    Of a full tensor, this is the symmetric part.
    """
    if part.slots == _SLOTS and layout.width == 6 and layout.shear_factor(part) == 1:
        return values
    columns = np.zeros((6, *values.shape[:-1]), dtype=np.promote_types(values.dtype, float))
    shear_factor = 2.0 if part.kind == "matrix" else layout.shear_factor(part)
    for column, (i, j) in zip(part.columns, part.slots):
        place = _SLOTS.index((min(i, j), max(i, j)))
        columns[place] += values[..., column]
    columns[3:] /= shear_factor
    return np.moveaxis(columns, 0, -1)


def is_symmetric(values: Array, part: Part) -> bool:
    """Whether a full tensor is, as a Cauchy stress that is stored in nine columns is, to the digits of a text file."""
    if part.kind != "matrix":
        return True
    column_of = dict(zip(part.slots, part.columns))
    skew = [values[:, column_of[i, j]] - values[:, column_of[j, i]] for i, j in part.slots if i < j]
    largest = np.fmax.reduce(np.abs(values[:, part.columns]), axis=None, initial=0)
    return not (np.abs(skew) > _SKEW_BY_ROUNDING * largest).any()


def von_mises(tensors: Array, strain: bool = False) -> Array:
    """√(3/2 s′:s′) of the deviator s′; for a ``strain``, √(2/3 e′:e′).

    >>> von_mises(np.array([100.0, 100, 0, 0, 0, 0])).tolist()
    100.0
    """
    with np.errstate(invalid="ignore"):
        real = _mises_form(tensors.real)
        if tensors.dtype.kind == "c":
            imaginary, mixed = _mises_form(tensors.imag), _mises_form(tensors.real, tensors.imag)
            real = peak_of_square(real, imaginary, mixed)
    return np.sqrt(real) * STRAIN_FACTOR if strain else np.sqrt(real)


def vector_size(components: Sequence[Array]) -> Array:
    """The length of vectors, given column by column. A complex one runs round an ellipse: its longer half-axis."""

    def inner(first: Sequence[Array], second: Sequence[Array]) -> Array:
        return reduce(np.add, (np.multiply(a, b, dtype=float) for a, b in zip(first, second)))

    real = [column.real for column in components]
    if components[0].dtype.kind != "c":
        return np.sqrt(inner(real, real))
    imaginary = [column.imag for column in components]
    return np.sqrt(peak_of_square(inner(real, real), inner(imaginary, imaginary), inner(real, imaginary)))


def tresca(tensors: Array) -> Array:
    """The largest principal value less the smallest.

    >>> tresca(np.array([0.0, 0, 0, 50, 0, 0])).round(9).tolist()
    100.0
    """
    return _in_blocks(_real_tresca, tensors)


def principal_values(tensors: Array) -> Array:
    """Of the shape (..., 3), the largest first. For complex tensors, each has its own largest value over a cycle.

    >>> principal_values(np.array([1.0, 5, 1, 0, 0, 0])).tolist()
    [5.0, 1.0, 1.0]
    """
    if tensors.dtype.kind != "c":
        return _in_blocks(_real_principal_values, tensors, (3,))
    each = [_in_blocks(_one_principal_value(rank), tensors) for rank in range(3)]
    return np.stack(each, axis=-1)


def principal_axes(tensors: Array) -> Array:
    """Of real tensors, of the shape (..., 3, 3): a unit vector for each principal value. Its sign means nothing."""
    is_finite = np.isfinite(tensors).all(axis=-1)
    axes = np.full((*tensors.shape[:-1], 3, 3), np.nan)
    axes[is_finite] = np.linalg.eigh(tensors[is_finite][:, _AS_MATRIX])[1].transpose(0, 2, 1)[:, ::-1]
    return axes


def _mises_form(first: Array, second: Array | None = None) -> Array:
    """3/2 a′:b′, or 3/2 a′:a′, from differences of the normal components, so that a large pressure costs no digits."""

    def terms(tensors: Array) -> list[Array]:
        xx, yy, zz, *shears = np.moveaxis(tensors.astype(float, copy=False), -1, 0)
        return [xx - yy, yy - zz, zz - xx, *shears]

    a = terms(first)
    b = a if second is None else terms(second)
    return 0.5 * (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]) + 3 * (a[3] * b[3] + a[4] * b[4] + a[5] * b[5])


def _in_blocks(function: Callable[[Array], Array], tensors: Array, shape: tuple[int, ...] = ()) -> Array:
    """``function`` takes real tensors, and gives values of this ``shape`` for each."""
    table, is_complex = tensors.reshape(-1, 6), tensors.dtype.kind == "c"
    result = np.empty((len(table), *shape))
    with np.errstate(invalid="ignore", divide="ignore"):
        for block in blocks(len(table), _COMPLEX_ROWS if is_complex else _REAL_ROWS):
            result[block] = peak_over_cycle(function, table[block]) if is_complex else function(table[block])
    return result.reshape(tensors.shape[:-1] + shape)


def _one_principal_value(rank: int) -> Callable[[Array], Array]:
    return lambda tensors: _real_principal_values(tensors)[..., rank]


def _real_tresca(tensors: Array) -> Array:
    principal = _real_principal_values(tensors)
    return principal[..., 0] - principal[..., 2]


def _real_principal_values(tensors: Array) -> Array:
    """By the trigonometric solution of the characteristic cubic (Smith, 1961), with the Lode angle θ."""
    xx, yy, zz, xy, yz, xz = np.moveaxis(tensors.astype(float, copy=False), -1, 0)
    mean = (xx + yy + zz) / 3
    xx, yy, zz = xx - mean, yy - mean, zz - mean
    j2 = (xx * xx + yy * yy + zz * zz) / 2 + xy * xy + yz * yz + xz * xz
    j3 = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz)
    radius = np.sqrt(j2 / 3)
    cos_3_theta = np.where(radius == 0, 0.0, j3 / (2 * radius * radius * radius))

    theta = np.arccos(np.clip(cos_3_theta, -1, 1)) / 3
    along, across = radius * np.cos(theta), radius * 3**0.5 * np.sin(theta)
    principal = np.stack([mean + 2 * along, mean - along + across, mean - along - across], axis=-1)

    is_delicate = (np.abs(cos_3_theta) > _NEARLY_DOUBLE) & np.isfinite(j2)
    if is_delicate.any():
        matrices = tensors[is_delicate][:, _AS_MATRIX].astype(float, copy=False)
        principal[is_delicate] = np.linalg.eigvalsh(matrices)[:, ::-1]
    return principal
