"""The piece that was solved: which of its fields can be expanded, and how their values meet across a seam."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple, cast

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Field, Frame, FrameError, Global, Transform
from femframes_core._arrays import Array
from femframes_core._expansions import Carriage, Jump, Seam, SeamRows, check_expansion_size
from femframes_core._faults import Unsuitable, listing
from femframes_core._fields import Grounds, Law, Layout, Names, Nature, as_requests
from femframes_core._frames import Whole, all_axes
from femframes_core._mesh import Mesh

from ..._data import GENERAL_CELLS, Block, Model, Support
from ..._fields import StoredField, find_fields, frame_of_field, loose_fields, matching, nature
from ..moves import moved_dataset

_NOT_UNDERSTOOD = "they may be directional, but are not understood. Say what they are with Field, in `hints`"


class Kind(NamedTuple):
    """What a field is, in whichever block. ``labels`` are those of its local frame, if it has one."""

    name: str
    support: str
    layout: Layout
    nature: Nature
    is_complex: bool
    labels: str
    is_unplaced: bool  # its frame is local, but not recorded
    reverses: bool

    def carriage(self, moves: Sequence[Transform]) -> Carriage:
        return Carriage(self.layout, moves, self.labels, self.reverses)

    @property
    def meets(self) -> bool:
        """Whether the values of two copies at one point can be compared, and have a mean."""
        is_known = self.layout.is_curvilinear or not self.is_unplaced
        is_direction = self.nature.law is Law.FIXED or (self.nature.law is Law.OTHER and bool(self.layout.parts))
        return self.support == "point" and is_known and not is_direction


def kind_of(field: StoredField) -> Kind:
    meaning = field.meaning
    is_unplaced = meaning.is_directional and meaning.is_unplaced
    frame = meaning.frame if meaning.is_directional and meaning.frame != Global() else None
    labels = "XYZ" if is_unplaced else frame.labels if frame else ""
    is_complex = len(field.affixes) == 2 or field.packed_complex
    return Kind(
        field.name, field.support.title, field.layout, nature(field), is_complex, labels, is_unplaced, meaning.axis == 1
    )


class Piece:
    """``kinds`` are all its fields of floats, and ``wanted`` those to expand: the ``arrays``, or else all."""

    def __init__(self, mesh: vtkDataObject, arrays: Names | None, hints: Sequence[Field]) -> None:
        self.model = model = Model(mesh)
        model.refuse_foreign_blocks("expanded")
        if (general := model.each(_with_general_cells)) or model.context.partitioned:
            self.model = model = Model(model.output(general))
        self.whole = Whole(model.blocks, model.context, model.exchange)
        requests = as_requests(arrays)
        self.catalogs = find_fields(model, hints=[*requests, *as_requests(hints)])
        self.fields = {
            block: {
                field: kind_of(field) for field in found if field.is_float and field.meaning.role in ("field", "axes")
            }
            for block, found in self.catalogs.items()
        }
        self.kinds = model.union(lambda: [kind for found in self.fields.values() for kind in found.values()])
        self._named = None if arrays is None else self.named([request.name for request in requests])
        self.wanted = [
            one for one in self.kinds if self._named is None or one in self._named or one.nature.law is Law.FIXED
        ]
        self.is_narrowed = arrays is not None
        self._left_out: dict[str, list[str]] = {}
        self._axes: dict[tuple[Block, Support, Frame], Array] = {}
        for reason, kind in model.union(self._unfit):
            self.leave_out(kind, reason)
        if arrays is None and (
            loose := model.union(lambda: [name for one in model.blocks for name in loose_fields(one)])
        ):
            self._left_out["nothing says where their rows lie"] = loose

    def named(self, names: Sequence[str]) -> list[Kind]:
        def own() -> list[Kind]:
            found = [
                (block, one) for block, fields in self.catalogs.items() for k in names for one in matching(fields, k)
            ]
            return [self.fields[block][field] for block, field in found if field in self.fields[block]]

        return self.model.union(own)

    def _unfit(self) -> list[tuple[str, Kind]]:
        found = []
        for field, kind in (one for fields in self.fields.values() for one in fields.items()):
            is_stated = field.meaning.grounds is Grounds.STATED and not field.meaning.doubtful
            if not field.is_directional and field.meaning.may_be_directional and not is_stated:
                found.append((_NOT_UNDERSTOOD, kind))
            try:
                field.samples()
            except Unsuitable:
                found.append(("their rows no longer match their cells. Expand before cutting the mesh", kind))
        return found

    def leave_out(self, kind: Kind, reason: str) -> None:
        if kind in (self._named or ()):
            raise FrameError(f"These fields cannot be expanded: {kind.name!r}, since {reason}.")
        if kind in self.wanted:
            self.wanted.remove(kind)
            self._left_out.setdefault(reason, []).append(kind.name)

    def say_left_out(self) -> None:
        for reason, names in self._left_out.items():
            self.model.findings.warn(f"Left out: {listing(dict.fromkeys(names))}, since {reason}.")

    def check_size(self, count: int) -> None:
        def own() -> int:
            fields = [field for found in self.fields.values() for field, kind in found.items() if kind in self.wanted]
            values = sum(
                one.vtk_array().GetNumberOfTuples() * (one.width + 40 * bool(kind_of(one).labels)) for one in fields
            )
            return 8 * (
                values
                + sum(
                    5 * one.point_count + len(one.cells.connectivity) + 3 * one.cell_count for one in self.model.blocks
                )
            )

        self.model.exchange(lambda: check_expansion_size(count * own()))

    def axes_of(self, field: StoredField) -> Array:
        """Of a field in a recorded local frame, with the shape (n, 3, 3)."""
        key = (field.block, field.support, frame_of_field(field))
        if key not in self._axes:
            self._axes[key] = all_axes(key[2], field.samples())
        return self._axes[key]

    def seam_rows(self, seam: Seam) -> dict[Kind, SeamRows]:
        def own(mesh: Mesh, ids: Array) -> dict[Hashable, Array]:
            rows: dict[Hashable, Array] = {}
            for field, kind in self.fields[cast(Block, mesh)].items():
                if kind.meets:
                    rows[kind, "values"] = field.values()[ids]
                    if kind.labels and not kind.is_unplaced:
                        rows[kind, "axes"] = self.axes_of(field)[ids]
            return rows

        rows = seam.gathered(own)
        return {
            one: SeamRows(rows[one, "values"], rows.get((one, "axes"))) for one in self.kinds if (one, "values") in rows
        }

    def jumps(self, seam: Seam, rows: dict[Kind, SeamRows], moves: Sequence[Transform]) -> dict[Kind, Jump]:
        """For the fields that follow the load, if some points meet."""
        kinds = [kind for kind in rows if kind.nature.law is Law.LINEAR and len(seam.facing[0])]

        def own() -> list[tuple[Kind, float]]:
            fields = [one for found in self.fields.values() for one in found.items() if one[1] in kinds]
            return [
                (kind, float(np.fmax.reduce(np.abs(half), None, initial=0)))
                for one, kind in fields
                for half in one.halves()
            ]

        peaks = self.model.union(own)
        return {
            kind: Jump(
                seam, rows[kind], kind.carriage(moves[:2]), len(moves), max(peak for one, peak in peaks if one == kind)
            )
            for kind in kinds
        }


def _with_general_cells(block: Block) -> vtkDataObject | None:
    is_needed = block.dataset.IsA("vtkUnstructuredGrid") and np.isin(block.cells.types, list(GENERAL_CELLS)).any()
    return moved_dataset(block, block.points, True, False) if is_needed else None
