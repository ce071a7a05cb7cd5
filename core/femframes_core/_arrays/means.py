"""Means of the rows that belong together."""

from __future__ import annotations

import numpy as np

from .indexing import Array, blocks


def nodal_means(nodes: Array, values: Array, count: int) -> Array:
    """The mean at each of ``count`` nodes, or other groups, of ``values``, which has a row for each of the ``nodes``.

    Values that are NaN do not count. A node that has no other gets NaN.
    """
    means = np.empty((count, values.shape[1]), dtype=np.result_type(values, np.float32))
    if means.dtype.kind == "c":
        means.real, means.imag = nodal_means(nodes, values.real, count), nodal_means(nodes, values.imag, count)
        return means
    runs, all_counts = list(blocks(len(nodes), max(count, 1 << 16))), np.bincount(nodes, minlength=count)
    for column, numbers in enumerate(values.T):
        sums, counts = np.zeros(count), all_counts.astype(float)
        for run in runs:  # as long as the result, which bounds both the extra room and the time
            own = np.array(numbers[run], dtype=float)
            if (unknown := np.isnan(own)).any():
                counts -= np.bincount(nodes[run][unknown], minlength=count)
                own[unknown] = 0
            sums += np.bincount(nodes[run], own, count)
        counts[counts == 0] = np.nan
        np.divide(sums, counts, out=means[:, column], casting="unsafe")
    return means
