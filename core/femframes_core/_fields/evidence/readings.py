"""The ways in which some columns may hold a tensor."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from ..._arrays import Array
from ..components import parse_components
from ..layout import Layout
from ..spelling import letters

# The component in each column, such as "XY". A column is "-" if it is unused, and "copy1" if it repeats the column 1.
Order = tuple[str, ...]

TENSORIAL, ENGINEERING, MANDEL = 1.0, 2.0, 2**0.5  # what the shear columns hold, in multiples of the components
SHEARS = {TENSORIAL: "tensorial", ENGINEERING: "engineering", MANDEL: "mandel"}

# For each width the usual order comes first, since it wins where several fit alike.
_OF_SOLVERS = (
    "XX YY XY",
    "XX YY ZZ XY",
    "XX XY YX YY",
    "XX YY XY YX",
    "XX YY XY ZZ",
    "XX YY ZZ XY YZ XZ",
    "XX YY ZZ XY XZ YZ",
    "XX YY ZZ YZ XZ XY",
    "XX XY XZ YY YZ ZZ",
    "XX XY YY XZ YZ ZZ",
    "XX XY XZ YX YY YZ ZX ZY ZZ",
    "XX YY ZZ XY YZ ZX YX ZY XZ",
    "XX XY YX YY - - - - -",  # padded at its end
    "XX XY YY XZ YZ ZZ - - -",
    "XX YY ZZ copy1 XY YZ copy2 copy5 XZ",  # six that a reader has spread to nine as if they were XDMF's triangle
    "XX YY ZZ copy1 XY XZ copy2 copy5 YZ",
    "XX YY ZZ copy1 YZ XZ copy2 copy5 XY",
)
# No solver is known to write these, but a script may.
_RARE = (
    "XX XY YY",
    "XX YY ZZ XZ YZ XY",
    "XX YY ZZ YZ XY XZ",
    "XX YY ZZ XZ XY YZ",
    # Six columns that a converter has spread to nine, having taken their shear in the wrong order.
    "XX XY YZ YX YY XZ ZY ZX ZZ",
    "XX XZ XY ZX YY YZ YX ZY ZZ",
    "XX XZ YZ ZX YY XY ZY YX ZZ",
    "XX YZ XY ZY YY XZ YX ZX ZZ",
    "XX YZ XZ ZY YY XY ZX YX ZZ",
)


class Reading(NamedTuple):
    """One way to read the columns: their order, and the factor on those of the shear."""

    order: Order
    factor: float = TENSORIAL

    @property
    def is_rare(self) -> bool:
        return " ".join(self.order) in _RARE


@cache
def known_orders(width: int) -> tuple[Order, ...]:
    orders = (tuple(text.split()) for text in (*_OF_SOLVERS, *_RARE))
    return tuple(order for order in orders if len(order) == width)


def layout_of(order: Order) -> Layout:
    return parse_components([f"unused{column}" if one == "-" else one for column, one in enumerate(order)])


def reading_of(layout: Layout, columns: tuple[int, ...]) -> Reading:
    """How these columns are read now, in a layout whose first part is a tensor."""
    copies = {column: layout.columns[column].prefix for column, _ in layout.copies}
    order = tuple(letters(layout.columns[column].slot) or copies.get(column, "-") for column in columns)
    return Reading(order, layout.shear_factor(layout.parts[0]))


def transposed_pairs(order: Order) -> list[tuple[int, int]]:
    """The columns, such as XY and YX, that are equal if the tensor is symmetric. Only a full tensor has any."""
    return [
        (column, order.index(component[::-1]))
        for column, component in enumerate(order)
        if component < component[::-1] and component[::-1] in order
    ]


def symmetric_tensors(values: Array, reading: Reading) -> Array:
    """The symmetric part of the tensor in each row, as a 3×3 matrix. Missing components are zero."""
    return (values @ _to_matrix(reading)).reshape(-1, 3, 3)


@cache
def _to_matrix(reading: Reading) -> Array:
    """What each column adds to the nine entries."""
    matrices = np.zeros((len(reading.order), 3, 3))
    for matrix, component in zip(matrices, reading.order):
        if not component.isupper():
            continue
        i, j = ("XYZ".index(letter) for letter in component)
        if i == j:
            matrix[i, i] = 1
        elif component[::-1] in reading.order:
            matrix[i, j] = matrix[j, i] = 0.5 / reading.factor
        else:
            matrix[i, j] = matrix[j, i] = 1 / reading.factor
    return matrices.reshape(-1, 9)
