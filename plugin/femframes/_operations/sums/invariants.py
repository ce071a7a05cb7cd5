"""Knowing a magnitude, an equivalent stress or a principal value by its values, where its name does not say."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from femframes_core._arrays import Array
from femframes_core._fields import Layout

from ..._fields import StoredField

_ROWS = 64


def is_invariant(scalar: StoredField, fields: Sequence[StoredField]) -> bool:
    """Whether it is worked out from one of the ``fields`` in a way that does not add."""
    count = scalar.vtk_array().GetNumberOfTuples()
    if scalar.width > 1 or count < 4:
        return False
    ids = np.linspace(0, count - 1, min(count, _ROWS)).astype(int)
    own = np.nan_to_num(scalar.rows(ids).real[:, 0].astype(float), posinf=0, neginf=0)
    slack = 1e-4 * np.abs(own).max()

    def equals(values: Array) -> bool:
        return bool(np.abs(values - own).max() <= slack)

    for field in fields if np.ptp(own) > 100 * slack else ():
        if field.is_directional and field.support == scalar.support and field.vtk_array().GetNumberOfTuples() == count:
            values = np.nan_to_num(field.rows(ids).real.astype(float), posinf=0, neginf=0)
            # Under a load along one axis, a plain component equals these too.
            if any(map(equals, _invariants(values, field.layout))) and not any(map(equals, [*values.T, *-values.T])):
                return True
    return False


def _invariants(values: Array, layout: Layout) -> Iterator[Array]:
    for part in layout.parts:
        columns = values[:, part.columns]
        if len(part.slots[0]) == 1:
            yield np.linalg.norm(columns, axis=1)
            continue
        tensors = np.zeros((len(values), 3, 3))
        for (i, j), column in zip(part.slots, columns.T):
            tensors[:, i, j] = tensors[:, j, i] = column / (1 if i == j else layout.shear_factor(part))
        low, middle, high = np.linalg.eigvalsh(tensors).T
        j2 = ((high - low) ** 2 + (high - middle) ** 2 + (middle - low) ** 2) / 6
        yield from (low, middle, high, high - low, (high - low) / 2, j2, np.sqrt(3 * j2), np.sqrt(4 * j2 / 3))
