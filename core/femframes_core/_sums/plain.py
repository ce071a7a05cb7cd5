"""Equivalent values and extremes of plain arrays."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._equivalents import Derivation, Source, derived_tables, is_symmetric
from .._faults import FrameError, as_numbers
from .._fields import PRINCIPAL_VALUES, Field, Layout, Measure, plain_meaning
from .combination import same_shape
from .search import FieldExtremes


def equivalents(
    values: ArrayLike,
    *,
    strain: bool = False,
    kind: str | None = None,
    components: str | Sequence[str] | None = None,
    shear: str | None = None,
) -> dict[str, Array]:
    """``"mises"``, ``"tresca"`` and ``"principal"`` of symmetric tensors, whose columns are the last axis.

    The principal values have the largest first. Von Mises' value of a ``strain`` is √(2/3 e′:e′). For complex tensors,
    each is the largest value over a cycle. See `Field` for ``kind``, ``components`` and ``shear``.

    >>> equivalents([100.0, 100, 0, 0, 0, 0])["mises"].tolist()
    100.0
    """
    array = as_numbers(values)
    layout = plain_meaning(array, Field("values", kind, components, shear)).layout
    table = array.reshape(-1, layout.width)
    if not _is_one_tensor(layout, [table]):
        raise FrameError(f"The values are a {layout.title}. Give one symmetric tensor in each row.")
    columns = [(_mises_of(layout, strain),), (Measure.TRESCA,), PRINCIPAL_VALUES]
    mises, tresca, principal = derived_tables([Derivation(Source("", 0), own) for own in columns], table, layout)
    shape = array.shape[:-1]
    return {"mises": mises.reshape(shape), "tresca": tresca.reshape(shape), "principal": principal.reshape(*shape, 3)}


def extremes(
    cases: Sequence[ArrayLike],
    factors: ArrayLike | None = None,
    *,
    strain: bool = False,
    kind: str | None = None,
    components: str | Sequence[str] | None = None,
    shear: str | None = None,
) -> dict[str, Array]:
    """The extremes over some combinations of the ``cases``, which have the shape (n,) or (n, columns).

    ``factors`` has a row for each combination, and a column for each case; None takes the cases themselves. The keys
    are ``"max"`` and ``"min"``, for a tensor also ``"mises_max"`` and ``"tresca_max"``, and for a vector
    ``"size_max"``. Each has the row that governs it, as in ``"max_case"``. See `equivalents` for the rest.

    >>> found = extremes([[1.0, -1.0], [2.0, 2.0]], [[1, 0], [1, -1.5]])
    >>> found["min"].tolist(), found["min_case"].tolist()
    ([-2.0, -4.0], [1, 1])
    """
    arrays = [as_numbers(case) for case in cases]
    if not arrays:
        raise FrameError("The list of cases is empty. Give at least one.")
    shape = same_shape(arrays)
    tables = [array.reshape(-1, shape[-1] if len(shape) > 1 else 1) for array in arrays]
    is_scalar = tables[0].shape[1] == 1 and kind is None and components is None
    layout = plain_meaning(tables[0], Field("values", "scalar" if is_scalar else kind, components, shear)).layout

    peaks = {}
    if _is_one_tensor(layout, tables):
        peaks = {"mises_max": (0, _mises_of(layout, strain)), "tresca_max": (0, Measure.TRESCA)}
    elif [len(part.slots[0]) for part in layout.parts] == [1]:
        peaks = {"size_max": (0, Measure.SIZE)}
    search = FieldExtremes(len(tables[0]), layout, list(peaks.values()))
    search.add(tables, _as_factors(factors, len(tables)), layout)

    found = {}
    for name, bound in (("max", search.most), ("min", search.least)):
        found[name], found[f"{name}_case"] = bound.values.reshape(shape), bound.cases.reshape(shape)
    for name, peak in peaks.items():
        bound = search.peaks[peak]
        found[name], found[f"{name}_case"] = bound.values.reshape(shape[:-1]), bound.cases.reshape(shape[:-1])
    return found


def _is_one_tensor(layout: Layout, tables: Sequence[Array]) -> bool:
    ranks = [len(part.slots[0]) for part in layout.parts]
    return ranks == [2] and all(is_symmetric(table, layout.parts[0]) for table in tables)


def _mises_of(layout: Layout, strain: bool) -> Measure:
    """Only a strain has engineering shear."""
    return Measure.STRAIN_MISES if strain or layout.engineering else Measure.MISES


def _as_factors(given: ArrayLike | None, case_count: int) -> Array:
    factors = np.eye(case_count) if given is None else as_numbers(given)
    if factors.ndim != 2 or factors.shape[1] != case_count or not len(factors) or not np.isfinite(factors).all():
        raise FrameError(
            f"The factors have the shape {factors.shape}, or are not all finite. "
            f"Give a row for each combination, with a number for each of the {case_count} cases."
        )
    return factors
