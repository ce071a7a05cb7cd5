"""Knowing a point by its position, whatever its number."""

from __future__ import annotations

import numpy as np

from .indexing import Array, blocks

_MIXERS = np.array([0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], dtype=np.uint64)


def position_keys(points: Array) -> Array:
    """A number for each point that looks random, and is the same for points at the same position."""
    keys = np.zeros(len(points), dtype=np.uint64)
    for block in blocks(len(points), 1 << 14):
        key = keys[block]
        for column, mixer in zip(points[block].T, _MIXERS):
            key ^= np.add(column, 0.0, dtype=float).view(np.uint64)  # adding zero turns −0 into 0
            key ^= key >> np.uint64(32)
            key *= mixer
            key ^= key >> np.uint64(29)
    return keys


def sorted_keys(keys: Array) -> tuple[Array, Array]:
    """Such keys in rising order, and the place of each.

    Sorting numbers is several times faster than sorting their places. So each place rides in its key's last bits, and
    the few keys that this misplaces are set right afterwards.
    """
    last_bits = np.uint64((1 << len(keys).bit_length()) - 1)
    packed = keys & ~last_bits
    packed |= np.arange(len(keys), dtype=np.uint64)
    packed.sort()
    order = (packed & last_bits).view(np.int64)
    rising = keys.take(order)
    if (rising[1:] < rising[:-1]).any():
        mended = np.argsort(rising, kind="stable")  # quick, on what is nearly in order
        return rising[mended], order[mended]
    return rising, order
