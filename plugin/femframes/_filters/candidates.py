"""The names in a panel's lists, from the filter's input. They are found on one process, and before the first Apply."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from .._data import CELL_FAMILIES, CELLS, OWN_PREFIX, Block, to_numpy
from .._fields import StoredField, fields_of
from .._text import quoted

Candidates = Callable[[Block], list[str]]
_MOST_VALUES = 40  # an integer array with more is no list of parts


def fields_that(test: Callable[[StoredField], object]) -> Candidates:
    return lambda block: [one.name for one in fields_of(block) if one.is_float and _is_field(one) and test(one)]


def _is_field(field: StoredField) -> bool:
    return field.meaning.role == "field"


# Those that are not understood are listed too, since a row of Descriptions can say what they are.
DIRECTIONAL = fields_that(lambda field: field.is_directional or field.meaning.doubtful or field.width > 1)
ANY_FIELD = fields_that(lambda _: True)
INSIDE_CELLS = fields_that(lambda field: field.support.kind == "quadrature")
WITH_SHEAR = fields_that(lambda field: field.layout.has_shear or (field.meaning.doubtful and field.width > 2))


def regions(block: Block) -> list[str]:
    """As `parse_region` reads them."""
    return list(_regions(block))


def _regions(block: Block) -> Iterator[str]:
    yield from (f"group={quoted(name)}" for name in block.group_names() if block.group(name)[0] is not None)
    yield from (f"block={quoted(name)}" for name in block.path)
    for array in block.labels(CELLS):
        name = array.GetName()
        if array.GetNumberOfComponents() == 1 and not name.startswith((OWN_PREFIX, CELL_FAMILIES, "vtk")):
            values = np.unique(to_numpy(array))
            if len(values) <= _MOST_VALUES and 1 < len(values) < block.cell_count:
                yield from (f"array={quoted(name)} values={value}" for value in values.tolist())
