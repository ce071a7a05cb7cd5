"""A field on a seam, and the one value that it gets where copies are merged."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._frames import Turn
from .._turning import FieldImages, FieldTurner, turn_fields
from .copies import Junctions

_SAME_DIRECTION = 1 - 1e-8  # a cosine


class SeamValues(NamedTuple):
    """A field at each place of a seam, with its axes if they are local."""

    values: Array
    axes: Array | None = None

    def axes_in(self, images: FieldImages, copy: int, places: Array) -> Array | None:
        return None if self.axes is None else images.axes(copy, self.axes[places])

    def seen(self, images: FieldImages, copy: int, places: Array, along: Array | None) -> Array:
        """The values at some places of one copy, ``along`` the axes of another. NaN if they have none in those."""
        values = images.image(copy, self.values[places])
        own_axes = self.axes_in(images, copy, places)
        if own_axes is None or along is None:
            return values
        turns, layout = np.einsum("nik,njk->ijn", along, own_axes), images.new
        turner = FieldTurner(values, layout, layout)
        turn_fields([turner], lambda index: Turn(middle=turns[:, :, index]), len(values))
        # What is known in a plane alone, as a shell's resultants are, cannot be turned across a fold.
        for part in layout.parts:
            if part.in_shell or not part.is_whole:
                normal = 2 if part.in_shell else part.normal or 0
                turner.result[turns[normal, normal] < _SAME_DIRECTION] = np.nan
        return turner.result

    def join(self, junctions: Junctions, images: FieldImages, factors: Array, adds: bool, out: Array) -> None:
        """Give each junction in ``out`` the mean of its copies' values; their sum, if it ``adds`` as nodal forces do.

        Copy k has the real part of ``factors[k]`` times the values.
        """
        totals = np.zeros((len(junctions.points), out.shape[1]))
        counts = np.zeros(totals.shape, dtype=np.int32)
        axes = self._axes_of_junctions(junctions, images)
        for copy, (places, own) in enumerate(junctions.parts):
            if len(places):
                values = (factors[copy] * self.seen(images, copy, places, None if axes is None else axes[own])).real
                known = ~np.isnan(values)
                totals[own] += np.where(known, values, 0)
                counts[own] += known
        out[junctions.points] = totals / np.where(counts, 1 if adds else counts, np.nan)

    def _axes_of_junctions(self, junctions: Junctions, images: FieldImages) -> Array | None:
        if self.axes is None:
            return None
        axes = self.axes[junctions.places]
        for copy in np.unique(junctions.copies).tolist():
            own = junctions.copies == copy
            axes[own] = images.axes(copy, axes[own])
        return axes
