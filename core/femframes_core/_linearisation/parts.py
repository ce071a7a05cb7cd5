"""The membrane and the bending part of a stress, from its integrals along a line of length t.

Membrane: σm = (1/t) ∫ σ dx. Bending at the start: σb = (6/t²) ∫ σ (t/2 − x) dx. Each component is taken by itself.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arrays import Array

# Which of RR TT ZZ RT TZ RZ have a bending part. R is along the line.
BENDING_RULES = {"all": np.ones(6), "in-plane": np.array([0.0, 1, 1, 0, 1, 0])}


class Linearised(NamedTuple):
    """Symmetric tensors, with a row for each place."""

    total: Array
    membrane: Array
    bending: Array

    @property
    def linear(self) -> Array:
        return self.membrane + self.bending

    @property
    def peak(self) -> Array:
        return self.total - self.linear


def linearised(first: Array, force: Array, moment: Array, lengths: Array) -> Linearised:
    """At the start of each line, from σ there, ∫ σ dx and ∫ σ x dx."""
    lengths = lengths[:, None]
    return Linearised(first, force / lengths, 3 * force / lengths - 6 * moment / lengths**2)
