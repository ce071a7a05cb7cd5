"""The part of a model that was solved, as an expansion sees it: a VTK object, or plain arrays."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .._faults import Fate, Findings, FrameError, Message, check_size
from .._fields import Law, Layout, Nature, looks_given, seems_a_property
from .._frames import Transform, Whole
from .._mesh import Mesh
from .._turning import FieldImages
from .seam_values import SeamValues
from .seams import Seam


class FieldKind(NamedTuple):
    """What a field is, in whichever block. ``labels`` are those of its local frame, if it has one."""

    name: str
    support: str
    layout: Layout
    nature: Nature
    is_complex: bool
    labels: str = ""
    is_unplaced: bool = False  # its frame is local, but not recorded
    reverses: bool = False  # it is the y of stored axes

    def images(self, moves: Sequence[Transform]) -> FieldImages:
        return FieldImages(self.layout, [move.matrix[:3, :3] for move in moves], self.labels, self.reverses)

    @property
    def follows_load(self) -> bool:
        return self.nature.law is Law.LINEAR

    @property
    def has_axes(self) -> bool:
        """Whether it is in a local frame that is recorded."""
        return bool(self.labels) and not self.is_unplaced

    @property
    def meets(self) -> bool:
        """Whether the values of two copies at one point can be compared, and have a mean."""
        is_known = self.layout.is_curvilinear or not self.is_unplaced
        is_direction = self.nature.law is Law.FIXED or (self.nature.law is Law.OTHER and bool(self.layout.parts))
        return self.support == "point" and is_known and not is_direction


class SolvedModel(ABC):
    """``kinds`` are all its fields of floats, and ``wanted`` those that are to be expanded."""

    whole: Whole
    kinds: list[FieldKind]
    wanted: list[FieldKind]

    @abstractmethod
    def values(self, mesh: Mesh, kind: FieldKind) -> Array | None:
        """Of the shape (n, columns); None if this mesh does not have the field."""

    @abstractmethod
    def axes(self, mesh: Mesh, kind: FieldKind) -> Array | None:
        """Those that a field's values are in, of the shape (n, 3, 3); None for global ones."""

    @abstractmethod
    def leave_out(self, kind: FieldKind, fate: Fate) -> None:
        """Take a field out of ``wanted``, and say why; or refuse, if it was asked for by name."""

    @abstractmethod
    def bytes_per_copy(self) -> int:
        """Roughly, on this process."""

    @property
    def findings(self) -> Findings:
        return self.whole.context.findings

    def check_size(self, copy_count: int) -> None:
        advice = "Check the number of sectors, expand fewer arrays"
        self.whole.exchange(lambda: check_size(copy_count * self.bytes_per_copy(), "The whole model", advice))

    def seam_values(self, seam: Seam) -> dict[FieldKind, SeamValues]:
        """Of all the fields that can meet on a seam."""

        def own(mesh: Mesh, ids: Array) -> dict[Hashable, Array]:
            rows: dict[Hashable, Array] = {}
            for kind in self.kinds:
                if kind.meets and (values := self.values(mesh, kind)) is not None:
                    rows[kind, "values"] = values[ids]
                    if (axes := self.axes(mesh, kind)) is not None:
                        rows[kind, "axes"] = axes[ids]
            return rows

        rows = seam.gathered(own)
        return {
            kind: SeamValues(rows[kind, "values"], rows.get((kind, "axes")))
            for kind in self.kinds
            if (kind, "values") in rows
        }

    @cached_property
    def likely_properties(self) -> list[FieldKind]:
        """The scalars that would follow the load by their names, but whose values are like those of a property."""

        def is_like_an_input(kind: FieldKind) -> bool:
            tables = (self.values(mesh, kind) for mesh in self.whole.meshes)
            return all(looks_given(kind.name, table) for table in tables if table is not None)

        kinds = [kind for kind in self.kinds if kind.follows_load]
        shares = self.whole.exchange(lambda: list(map(is_like_an_input, kinds)))
        given = [kind for kind, *verdicts in zip(kinds, *shares) if all(verdicts)]
        scalars = [kind for kind in given if not kind.layout.parts]
        return [kind for kind in scalars if seems_a_property(kind.name, kind.nature, len(given) < len(kinds))]

    @cached_property
    def peaks(self) -> dict[FieldKind, float]:
        """The largest component anywhere, of each field that follows the load and can meet on a seam."""
        kinds = [kind for kind in self.kinds if kind.meets and kind.follows_load]

        def own_peak(kind: FieldKind) -> float:
            tables = (self.values(mesh, kind) for mesh in self.whole.meshes)
            return max(
                (float(np.fmax.reduce(np.abs(one), None, initial=0)) for one in tables if one is not None), default=0
            )

        shares = self.whole.exchange(lambda: [own_peak(kind) for kind in kinds])
        return dict(zip(kinds, np.max(shares, axis=0).tolist()))


def refusal_instead_of(fate: Fate, kind: FieldKind) -> FrameError:
    """For a field that would be left out, but was asked for by name."""
    cause, remedy = fate.told_of([kind.name]).cause, fate.message.remedy
    return FrameError(Message(cause.replace("Left out:", "These fields cannot be expanded:", 1), remedy))
