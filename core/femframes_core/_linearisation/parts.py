"""The membrane and the bending part of a stress, from its integrals along a line of length t.

Membrane: σm = (1/t) ∫ σ dx. Bending at the start: σb = (6/t²) ∫ σ (t/2 − x) dx. Each component is taken by itself.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._fields import Layout
from .._frames import Turn
from .._turning import FieldTurner, turn_fields

TENSOR = Layout.of("tensor")
# Which of RR TT ZZ RT TZ RZ have a bending part. R is along the line.
BENDING_RULES = {"all": np.ones(6), "in plane": np.array([0.0, 1, 1, 0, 1, 0])}


class Linearised(NamedTuple):
    """Symmetric tensors, with a row for each place. Twelve columns are the real and then the imaginary ones."""

    total: Array
    membrane: Array
    bending: Array

    @property
    def linear(self) -> Array:
        return self.membrane + self.bending

    @property
    def peak(self) -> Array:
        return self.total - self.linear

    def in_line_axes(self, matrices: Array, bending_rule: Array) -> Linearised:
        """From global axes to ``matrices``, of shape (3, 3, n). Twelve columns become six complex ones."""
        parts = [part if part.shape[1] == 6 else part[:, :6] + 1j * part[:, 6:] for part in self]
        turners = [FieldTurner(part, TENSOR, TENSOR) for part in parts]
        turn_fields(turners, lambda index: Turn(middle=matrices[:, :, index]), len(self.total))
        total, membrane, bending = (turner.result for turner in turners)
        return Linearised(total, membrane, bending * bending_rule)


def linearised(first: Array, force: Array, moment: Array, lengths: Array) -> Linearised:
    """At the start of each line, from σ there, ∫ σ dx and ∫ σ x dx."""
    lengths = lengths[:, None]
    return Linearised(first, force / lengths, 3 * force / lengths - 6 * moment / lengths**2)
