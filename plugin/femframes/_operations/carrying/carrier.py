"""Putting a block's fields on a new dataset, with all that is known of them.

The operation says where the rows go and what the values are there. The rest is the same for all: the names and units
of the components, fields that are split over several arrays or are complex, the frame record, and the arrays that
only repeat or show others.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Frame, Global
from femframes_core._arrays import Array
from femframes_core._fields import Cause, Layout, Loss
from femframes_core._turning import warn_of_assumed_zero

from ..._data import PEAK, Block, Support, set_units, to_numpy, to_vtk, with_values
from ..._fields import (
    REAL,
    Output,
    Record,
    StoredField,
    activate_for_warping,
    add_peaks,
    array_names,
    original_of,
    record_of,
    record_to_keep,
    refresh_copies,
    replace_values,
    units_in,
)

Rearrange = Callable[[Array], Array]  # from the rows of an array in the block, its rows in the new dataset


def local_frame(field: StoredField) -> Frame | None:
    """The recorded frame of a vector or tensor that is not in global axes."""
    frame = field.meaning.frame
    return frame if field.is_directional and frame != Global() else None


class Carrier:
    """Fills ``output`` with the fields of ``block``.

    A field in a local frame comes with its ``frame`` on the new dataset, whose table of axes ``output`` holds. If none
    is given, the field's record says that its axes were left behind.
    """

    def __init__(self, block: Block, output: Output) -> None:
        self.output, self._block = output, block
        self._new_block = Block(output.dataset, block.place, block.context)
        self._made_real: set[str] = set()
        self._results: list[tuple[str, StoredField]] = []

    def keep(self, field: StoredField, frame: Frame | None = None) -> None:
        """For a field whose arrays are in the new dataset already, and stay as they are."""
        self._record(field, _carried_record(field, field, frame))

    def repeat(
        self, field: StoredField, rows: Rearrange, frame: Frame | None = None, support: Support | None = None
    ) -> None:
        """The field's own values, in new rows. Those may be on another ``support``."""
        target, record = support or field.support, _carried_record(field, field, frame)
        for name in field.arrays:
            # MED lets a point field and a field inside cells share a name. The one that is in its place keeps it.
            is_taken = target != field.support and target.holder(self._block.dataset).HasArray(name)
            array = field.vtk_array(name)
            self.output.records.pop((field.support.kind, name), None)
            new_name = f"{name}_element" if is_taken else name
            self.output.add(target, with_values(array, rows(to_numpy(array)), new_name), record)
        self._results.append((field.name, field))

    def put(
        self,
        field: StoredField,
        halves: Sequence[Array],
        layout: Layout,
        frame: Frame | None = None,
        *,
        name: str | None = None,
        rows: Rearrange | None = None,
        same_units: bool = True,
    ) -> None:
        """New values of the field, with the columns of ``layout``: a real array, or a real and an imaginary one.

        ``name`` renames it. ``rows`` is needed unless the field's arrays are in the new dataset already, since the
        arrays of a split field may have other columns too.
        """
        warn_of_assumed_zero(self._block.context.findings, field.name, field.layout, layout)
        affixes = field.affixes if len(halves) == 2 else REAL
        if affixes != field.affixes:
            self._made_real.add(field.name)
        if field.members and affixes == field.affixes:
            if rows is not None:
                self.repeat(field, rows)
            new = replace_values(replace(field, block=self._new_block), layout, list(halves))
        else:
            keeps_names = layout == field.layout or field.components is None
            new = replace(
                field,
                name=name or field.name,
                components=field.components if keeps_names else layout.names(),
                meaning=replace(field.meaning, layout=layout),
                affixes=affixes,
                members=(),
            )
            self._add_arrays(new, halves, units_in(field, layout) if same_units else [])
        self._record(new, _carried_record(field, new, frame))
        self._results.append((new.name, field))

    def put_sum(self, like: StoredField, name: str, values: Array, record: Record) -> None:
        """A field that was added up on its way, as harmonics are, and so has a record of its own."""
        self.output.put(like.support, name, [values], record, units=units_in(like, record.layout))
        self._results.append((name, like))

    def _add_arrays(self, field: StoredField, halves: Sequence[Array], units: Sequence[str]) -> None:
        tables = [np.hstack(halves)] if field.packed_complex else halves
        for name, values in zip(array_names(field.name, field.affixes), tables):
            self.output.add(field.support, set_units(to_vtk(values, name, field.components), units))

    def _record(self, field: StoredField, record: Record | None) -> None:
        if record is not None:
            self.output.records.update({(field.support.kind, name): record for name in field.arrays})

    def renew_copies(self, catalog: Sequence[StoredField]) -> None:
        """Make SALOME's copies of three columns again, from the fields that were carried."""
        copies = [replace(field, block=self._new_block) for field in catalog if field.meaning.role == "copy"]
        refresh_copies([replace(one, affixes=REAL) if original_of(one) in self._made_real else one for one in copies])

    def renew_peaks(self, catalog: Sequence[StoredField]) -> None:
        """Make the cell arrays that show fields inside cells again."""
        shown = [field.name.removesuffix(PEAK) for field in catalog if field.meaning.role == "peak"]
        add_peaks(self._new_block, self.output.dataset, self.output.records, shown)

    def choose_active_arrays(self) -> None:
        """The active scalars, normals and so on stay so. With no active vectors, the first displacement is them."""
        for name, field in reversed(self._results):
            activate_for_warping(self.output, name, field)
        old, new = self._block.dataset, self.output.dataset
        for before, after in ((old.GetPointData(), new.GetPointData()), (old.GetCellData(), new.GetCellData())):
            for role in range(before.NUM_ATTRIBUTES):
                array = before.GetAttribute(role)
                carried = after.GetArray(array.GetName()) if array is not None and array.GetName() else None
                if carried is not None and carried.GetNumberOfComponents() == array.GetNumberOfComponents():
                    after.SetActiveAttribute(array.GetName(), role)

    def finished(self) -> vtkDataSet:
        return self.output.finished()


def _carried_record(old: StoredField, new: StoredField, frame: Frame | None) -> Record | None:
    """The record of a field that is ``new`` on the new dataset. None if its arrays tell all that is known of it."""
    record = record_to_keep(old)
    if new.members:
        return record and record_of(new)
    if old.members or (record is None and new.name != old.name):  # the names that told how to read it are gone
        return Record(new.layout, new.components, lost=old.meaning.lost)
    if record is None:
        return None
    if new.layout != old.layout:
        record = replace(record, layout=new.layout, components=new.components)
    if frame is not None:
        return replace(record, frame=frame)
    if (left_behind := local_frame(old)) is not None:
        return replace(record, frame=None, lost=Loss(Cause.MESH_MOVED, repr(left_behind)))
    return record
