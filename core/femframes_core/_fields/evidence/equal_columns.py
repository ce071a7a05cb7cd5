"""What equal columns and columns of zeros show of an order, with no help from the mesh."""

from __future__ import annotations

import numpy as np

from ..._arrays import Array
from .. import names
from .readings import Order, layout_of, transposed_pairs

# Columns that differ by less than this share of their peak are equal, but for the rounding of single precision.
_EQUAL = 1e-6
# A stress or a strain may be this far from symmetric, as a share of its peak: the first Piola-Kirchhoff stress is
# after a moderate rotation. Beyond that, the columns are in another order.
_MOST_ASYMMETRY = 0.2


def is_possible(order: Order, name: str, values: Array) -> bool:
    """Whether the padding is zero, the repeated columns are equal, and a stress or a strain is nearly symmetric."""
    is_stress_or_strain = names.mentions_a_tensor(name) or names.names_a_stress(name)
    if order.count("-") == 3:
        # Row by row, a tensor with a last row of zeros has a last column of zeros too.
        return is_stress_or_strain and not values[:, 6:].any() and bool(values[:, [2, 5]].any())
    if order[-1] == "-":
        return _is_padded_plane_tensor(values, is_stress_or_strain)
    if copies := layout_of(order).copies:
        return _largest_difference(copies, values) == 0
    if not is_stress_or_strain:
        return True
    return _largest_difference(transposed_pairs(order), values) <= _MOST_ASYMMETRY * _peak(values)


def is_symmetric(order: Order, values: Array, zeros_count: bool) -> bool:
    """Whether this is an order of a full tensor, in which XY equals YX and so on.

    Shear columns of zeros are equal in many orders, so they show nothing unless ``zeros_count``.
    """
    pairs = transposed_pairs(order)
    if not pairs:
        return False
    shear_peak = _peak(values[:, np.ravel(pairs)])
    if shear_peak == 0:
        return zeros_count
    return _largest_difference(pairs, values) < _EQUAL * shear_peak


def may_be_strained_along_x(values: Array) -> bool:
    """For four columns with equal middle ones, which XX YY ZZ XY has too under a pressure or a strain along X alone."""
    return values.shape[1] == 4 and bool(values[:, 0].any()) and not values[:, 3].any()


def is_pressure(values: Array) -> bool:
    """For such columns: whether the first equals the middle ones too."""
    return bool(np.allclose(values[:, 0], values[:, 1], rtol=_EQUAL, atol=0))


def _is_padded_plane_tensor(values: Array, is_stress_or_strain: bool) -> bool:
    """XX XY YX YY and then zeros. Row by row, the third column would be XZ and the fourth YX."""
    if values[:, 4:].any():
        return False
    # A gradient in simple shear may have a YX alone. A symmetric tensor cannot, so its fourth column is YY.
    telling = [2, 3] if is_stress_or_strain else [2]
    return bool(values[:, telling].any())


def _largest_difference(pairs: list[tuple[int, int]], values: Array) -> float:
    return max((_peak(values[:, first] - values[:, second]) for first, second in pairs), default=0.0)


def _peak(values: Array) -> float:
    return float(np.abs(values).max(initial=0))
