"""Walking through large arrays in blocks that stay in the processor's cache."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Index = Union[slice, Array]

_GOLDEN_RATIO = (5**0.5 - 1) / 2


def block_size(count: int) -> int:
    """Larger blocks spread Python's overhead; a small share of the whole keeps the extra memory small."""
    return 2048 * min(max(count // (40 * 2048), 1), 8)


def blocks(count: int, size: int | None = None) -> Iterator[slice]:
    """Consecutive slices that cover ``range(count)``."""
    size = size or block_size(count)
    for start in range(0, count, size):
        yield slice(start, min(start + size, count))


def as_ids(index: Index) -> Array:
    return np.arange(index.start, index.stop) if isinstance(index, slice) else index


def length(index: Index) -> int:
    return index.stop - index.start if isinstance(index, slice) else len(index)


def rows(values: Array, index: Index) -> Array:
    """``values[index]``; ``take`` is several times faster than fancy indexing on rows."""
    return values[index] if isinstance(index, slice) else values.take(index, axis=0)


def sampled_ids(count: int, most: int) -> Array:
    """At most so many of ``range(count)``, in order, spread evenly, and the same at every call.

    They are the multiples of the golden ratio, since a constant stride may keep to one layer of a structured mesh.
    """
    if count <= most:
        return np.arange(count)
    return np.unique((np.arange(most) * _GOLDEN_RATIO % 1 * count).astype(np.int64))


def is_among(values: Array, wanted: ArrayLike) -> Array:
    """`numpy.isin`, which is several times slower for the usual few numbers."""
    wanted = np.asarray(wanted)
    return reduce(np.logical_or, (values == one for one in wanted)) if 0 < len(wanted) < 8 else np.isin(values, wanted)


def groups_of(labels: Array) -> Iterator[tuple[int, Array]]:
    """Each whole number that occurs, with the places that have it."""
    order = np.argsort(labels, kind="stable")
    for places in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(labels) else ():
        yield int(labels[places[0]]), places


def ranges(starts: Array, counts: Array) -> Array:
    """The concatenation of ``arange(start, start + count)`` for each pair."""
    ends = np.cumsum(counts)
    total = int(ends[-1]) if len(ends) else 0
    return np.arange(total) + np.repeat(starts - (ends - counts), counts)
