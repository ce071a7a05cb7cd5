"""How a model repeats: the move of each copy, and which copies meet. Wheels, halves and rings differ only in this."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._frames import Transform
from .._mesh import Mesh, connected
from .seams import Seam


class Copy(NamedTuple):
    """``number`` counts the copies of one ``stage``. A copy with no stage is of the entire model, as the first is."""

    move: Transform
    number: int
    stage: int | None = None


class Link(NamedTuple):
    """In one of the seam's contacts, the low places of the copy ``after`` lie on the high ones of ``before``."""

    contact: int
    before: int
    after: int


@dataclass(frozen=True, eq=False)
class Pattern:
    """Without ``merge``, the copies keep all their points. A wheel with several stages has ``stages_of_points``."""

    copies: Sequence[Copy]
    seam: Seam
    links: Sequence[Link]
    merge: bool
    stages_of_points: Mapping[Mesh, Array] | None = None

    @property
    def moves(self) -> list[Transform]:
        return [copy.move for copy in self.copies]

    @cached_property
    def junctions(self) -> Array:
        """For each copy and each place of the seam, a number that those which are merged have in common."""
        size, count = self.seam.size, len(self.copies)
        sides = [(contact.high[contact.joined], contact.low[contact.joined]) for contact in self.seam.contacts]
        links = self.links if self.merge else ()
        none = np.empty(0, dtype=np.int64)
        before = np.concatenate([none, *(link.before * size + sides[link.contact][0] for link in links)])
        after = np.concatenate([none, *(link.after * size + sides[link.contact][1] for link in links)])
        return connected(count * size, before, after).reshape(count, size)

    @cached_property
    def fixed_places(self) -> Array:
        """Those of the seam that lie on the axis, or in a mirror's plane."""
        return np.concatenate([contact.low[contact.low == contact.high] for contact in self.seam.contacts])
