"""What the expansions of wheels and of halves have in common."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from .._arrays import Array
from .copies import Copies, Rows, carried
from .jumps import Jump
from .pattern import Pattern
from .seams import Contact
from .solved import FieldKind, SolvedModel

# Copy k has the real part of the first array's item k times a field. A second array gives an imaginary part likewise.
Factors = Sequence[Array]


class Expansion:
    """A solved model, the pattern in which it repeats, and its fields on the seam. Subclasses give the factors."""

    def __init__(self, model: SolvedModel, pattern: Pattern) -> None:
        self.model, self.pattern = model, pattern
        self.seam_values = model.seam_values(pattern.seam)

    def jumps(self, contact: Contact, count: int) -> dict[FieldKind, Jump]:
        """For the fields that follow the load, if some points meet.

        Nodal forces are left out: those on a cut hold what the missing neighbour does to it, and so cancel.
        """
        peaks = self.model.peaks
        return {
            kind: Jump(kind, values, contact, count, peaks[kind])
            for kind, values in self.seam_values.items()
            if kind.follows_load and not kind.nature.is_shared_out and len(contact.low)
        }

    @staticmethod
    def how_well(jumps: Mapping[FieldKind, Jump], orders: Mapping[FieldKind, int]) -> str:
        """A sentence on the solver's unknown that meets least well; empty if there is none."""
        sizes = {
            kind: jump.size(orders[kind])
            for kind, jump in jumps.items()
            if kind.nature.is_continuous and kind in orders
        }
        if not sizes:
            return ""
        worst = max(sizes, key=sizes.__getitem__)
        return f"Across the cut, {worst.name!r} jumps by {100 * round(sizes[worst], 6):.3g}% of its peak" + (
            ", and the others by no more." if len(sizes) > 1 else "."
        )

    def expanded(self, kind: FieldKind, values: Array, copies: Copies, rows: Rows, factors: Array) -> Array:
        """The ``values`` of one mesh, in all its copies."""
        images = kind.images(copies.moves)
        out = carried(values, rows, images, factors)
        if kind.meets:
            self.seam_values[kind].join(copies.junctions, images, factors, kind.nature.is_shared_out, out)
        return out
