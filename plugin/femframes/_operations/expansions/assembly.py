"""Putting the fields of the solved part on its copies."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkUnstructuredGrid

from femframes_core import Frame, Global
from femframes_core._arrays import Array
from femframes_core._expansions import Expansion, Factors, FieldKind, repeated, spread
from femframes_core._faults import Fate, Unsuitable
from femframes_core._fields import Layout
from femframes_core._mesh import Context, bounds_of

from ..._data import CELLS, Block, Support, shallow_copy, to_vtk
from ..._fields import Output, StoredField, worked_out
from ..carrying import (
    AxesByFrame,
    Carrier,
    LocalAxes,
    Rearrange,
    agreed_axes,
    warn_of_readings,
    why_not_copied,
    why_not_turned,
)
from .grid import LOPSIDED, Grid, join_families
from .solved import SolvedMesh

_OF_IMAGINARY_PART = Fate.note("Left out, since the wheel at one phase has no imaginary part: {names}.")


class Assembly:
    """The whole model, whose fields can be made again with other factors. ``label`` names an array of copy numbers."""

    def __init__(self, solved: SolvedMesh, expansion: Expansion, label: str = "") -> None:
        self._solved, self._expansion, self._label = solved, expansion, label
        model = solved.model
        self._grids = model.each(lambda block: Grid(block, expansion.pattern))
        solved.leave_out_by(self._without_rows)
        self._account_for_unturned()
        corners = model.union(lambda: [tuple(one) for grid in self._grids.values() for one in _box(grid.dataset)])
        self._context = Context(bounds_of(np.reshape(corners, (-1, 3))))  # by itself, so that its findings are not told
        self._frames = agreed_axes(model, model.each(self._local_axes))
        turned = [field for block in model.blocks for kind, field in solved.wanted_in(block).items() if not kind.labels]
        warn_of_readings(model, turned, solved.is_narrowed)

    def _account_for_unturned(self) -> None:
        """Leave out what is probably directional but not understood, and name what is merely not known."""
        solved, rotations = self._solved, [move.matrix[:3, :3] for move in self._expansion.pattern.moves]
        solved.leave_out_by(lambda field: why_not_copied(field, rotations))
        for block in solved.model.blocks:
            for field in solved.wanted_in(block).values():
                if fate := why_not_turned(field, rotations):
                    solved.findings.account.enter(fate, field.name)

    def _without_rows(self, field: StoredField) -> Fate | None:
        try:
            self._grids[field.block].rows(field.support, field.samples())
        except Unsuitable:
            return LOPSIDED
        return None

    def _in_local_frames(self, block: Block) -> dict[tuple[Support, Frame], list[tuple[FieldKind, StoredField]]]:
        groups: dict[tuple[Support, Frame], list[tuple[FieldKind, StoredField]]] = {}
        for kind, field in self._solved.wanted_in(block).items():
            if kind.has_axes:
                groups.setdefault(_frame_key(field), []).append((kind, field))
        return groups

    def _local_axes(self, block: Block) -> AxesByFrame:
        grid, pattern, frames = self._grids[block], self._expansion.pattern, {}
        # A frame about the axis has no one direction on it, so it need not fit there.
        fixed = pattern.seam.points_at(block, pattern.fixed_places)
        fixed = grid.copies.numbers[:, fixed[fixed >= 0]].ravel()
        for (support, frame), members in self._in_local_frames(block).items():
            kind, field = members[0]
            own_axes, rows = self._solved.axes_of(field).reshape(-1, 9), grid.rows(support, field.samples())
            axes = spread(own_axes, rows, 9, kind.images(pattern.moves).fill_axes).reshape(-1, 3, 3)
            exempt = fixed[(fixed >= 0) & (support.kind == "point")]
            samples = grid.samples(support, field.samples(), self._context)
            layouts = [member.layout for member, _ in members]
            frames[support, frame] = LocalAxes.compared(axes, frame, samples, exempt, layouts)
        return frames

    def made(
        self,
        factors: Mapping[FieldKind, Factors],
        names: Mapping[FieldKind, str] | None = None,
        field_data: Mapping[str, Array] | None = None,
    ) -> vtkDataObject:
        """The fields keep their own names, unless they have new ``names``."""
        model = self._solved.model
        datasets = model.each(lambda block: self._of_block(block, factors, names or {}))
        join_families(model, self._grids, datasets)
        for dataset in datasets.values():
            for name, values in (field_data or {}).items():
                dataset.GetFieldData().AddArray(to_vtk(values, name))
        return model.output(datasets, lambda _: vtkUnstructuredGrid())

    def _of_block(
        self, block: Block, factors: Mapping[FieldKind, Factors], names: Mapping[FieldKind, str]
    ) -> vtkDataSet:
        grid, catalog, wanted = self._grids[block], self._solved.catalogs[block], self._solved.wanted_in(block)
        # Asking for the rows ties them to the grid, so that comes before the grid is copied.
        labels = [field for field in catalog if not field.is_float and not _is_unique(field)]
        labels = [field for field in labels if self._without_rows(field) is None]
        carrier = Carrier(block, Output(shallow_copy(grid.dataset)))
        for field in labels:
            carrier.repeat(field, self._rows(field))
        if self._label and self._label not in block.array_names():
            CELLS.add(carrier.output.dataset, to_vtk(grid.copies.copy_numbers(), self._label))

        kept = {}
        for (support, frame), [(_, example), *_] in self._in_local_frames(block).items():
            axes, samples = self._frames[block][support, frame], grid.samples(support, example.samples(), self._context)
            kept[support, frame] = carrier.output.keep(samples, support, axes.frame(frame), axes.table())
        for number, (kind, field) in enumerate(wanted.items()):
            block.context.progress(number / len(wanted))
            parts, layout = self._values(kind, field, factors[kind])
            frame_now = kept[_frame_key(field)] if kind.has_axes else None
            carrier.put(field, parts, layout, frame_now, name=names.get(kind, kind.name), rows=self._rows(field))
            self._put_derived(carrier, block, kind, parts, layout, frame_now)
        carrier.renew_copies(catalog)
        carrier.renew_peaks(catalog)
        carrier.choose_active_arrays()
        return carrier.finished()

    def _put_derived(
        self, carrier: Carrier, block: Block, source: FieldKind, parts: list[Array], layout: Layout, frame: Frame | None
    ) -> None:
        """The fields that follow from ``source``, which has these real and imaginary ``parts`` in the whole model."""
        own = self._solved.fields[block]
        fields = {derived: own[kind] for kind, derived in self._solved.derived.get(source, {}).items() if kind in own}
        if source.is_complex and len(parts) == 1:  # a wheel shows a mode at one phase
            for derived in [one for one in fields if one.derivation.source.half != "real"]:
                field = fields.pop(derived)
                if derived.derivation.source.half:
                    block.context.findings.account.enter(_OF_IMAGINARY_PART, field.name)
                else:  # the largest value over a cycle is the same in every sector
                    carrier.repeat(field, self._rows(field))
        values = parts[0] + 1j * parts[1] if fields and len(parts) == 2 else parts[0]
        for derived, table in worked_out(list(fields), values, layout).items():
            field = fields[derived]
            carrier.put(field, [table], field.layout, frame if field.is_directional else None, rows=self._rows(field))
            block.context.findings.account.enter(derived.fate, field.name)

    def _rows(self, field: StoredField) -> Rearrange:
        return partial(repeated, rows=self._grids[field.block].rows(field.support, field.samples()))

    def _values(self, kind: FieldKind, field: StoredField, factors: Factors) -> tuple[list[Array], Layout]:
        """The real part in the whole model, and the imaginary part if there is one; and their layout."""
        grid, values = self._grids[field.block], field.values()
        rows, layout = grid.rows(field.support, field.samples()), kind.images(grid.copies.moves).new
        parts = [self._expansion.expanded(kind, values, grid.copies, rows, own) for own in factors]
        if kind.has_axes:
            for part in parts:
                self._frames[field.block][_frame_key(field)].apply_signs(part, layout)
        return parts, layout


def _frame_key(field: StoredField) -> tuple[Support, Frame]:
    return field.support, field.meaning.frame or Global()


def _box(dataset: vtkDataSet) -> list[list[float]]:
    return np.reshape(dataset.GetPoints().GetBounds(), (3, 2)).T.tolist()


def _is_unique(field: StoredField) -> bool:
    holder = field.support.holder(field.block.dataset)
    return field.support.kind != "quadrature" and holder.GetGlobalIds() is field.vtk_array()
