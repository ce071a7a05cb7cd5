"""A dataset that an operation fills with results, together with their records."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkDataSetAttributes

from femframes_core import Frame
from femframes_core._arrays import Array
from femframes_core._faults import Unsuitable
from femframes_core._fields import Cause, Loss
from femframes_core._frames import KeptAxes, as_given, full_table
from femframes_core._mesh import Context, Samples

from ..._data import CELLS, PEAK, Block, Place, Support, set_units, shallow_copy, supported_arrays, to_numpy, to_vtk
from ..records import KEPT_AXES, Record, Records, former_axes, read_records, why_stale, write_records
from ..stored import COMPLEX, REAL, Affixes, array_names
from .peaks import is_peak, renew_peaks, shown_arrays


class Output:
    """A record's frame may be given as it is; the table that keeps its axes is then made at the end."""

    def __init__(self, dataset: vtkDataSet, records: Records | None = None, origin: Block | None = None) -> None:
        self.dataset, self.records, self._origin = dataset, records or {}, origin
        self._held: set[str] = set()
        for kind, name in shown_arrays(read_records(dataset) if records is None else records):
            self.remove(Support(kind), [name])  # it would go stale

    @classmethod
    def copy_of(cls, block: Block) -> Output:
        return cls(shallow_copy(block.dataset), read_records(block.dataset), block)

    def add(self, support: Support, array: vtkDataArray, record: Record | None = None) -> None:
        support.add(self.dataset, array)
        self.records.pop((support.kind, array.GetName()), None)
        if record is not None:
            self.records[support.kind, array.GetName()] = record

    def put(
        self,
        support: Support,
        name: str,
        halves: Sequence[Array],
        record: Record,
        affixes: Affixes | None = None,
        units: Sequence[str] = (),
    ) -> None:
        """Add a result: one real array, one complex array, or the two halves of a complex one."""
        if halves[0].dtype.kind == "c":
            halves = [halves[0].real, halves[0].imag]
        is_scalar = record.layout.width == 1 and not record.components  # which needs no record
        for array_name, values in zip(array_names(name, affixes or (REAL, COMPLEX)[len(halves) - 1]), halves):
            array = set_units(to_vtk(values, array_name, record.components), units)
            self.add(support, array, None if is_scalar else record)

    def remove(self, support: Support, names: Iterable[str]) -> None:
        for name in names:
            support.holder(self.dataset).RemoveArray(name)
            if support.kind == "quadrature" and is_peak(name + PEAK, self.records.get(("cell", name + PEAK))):
                self.remove(CELLS, [name + PEAK])

    def keep(self, samples: Samples, support: Support, frame: Frame, axes: Array | None = None) -> KeptAxes:
        """The frame to record for results at these samples; with ``axes``, of the shape (n, 3, 3), as given."""
        table = full_table(frame, samples, axes)
        return self.hold(support, table.frame, table.values)

    def hold(self, support: Support, kept: KeptAxes, table: Array, suffix: str = "") -> KeptAxes:
        """Store a table of axes, unless it is there already. Its name is the same at every step and in every block."""
        suffix = suffix or re.sub(f"^{KEPT_AXES}(point|cell|element_node|gauss_point)_|^{KEPT_AXES}.*", "", kept.array)
        ending = re.sub(r"\W+", "_", suffix or as_given(kept).suffix, flags=re.ASCII).strip("_")[:24]
        stem = f"{KEPT_AXES}{support.title.replace('-', '_').lower()}_{ending}"
        present, needed = {name: (own, array) for own, name, array in supported_arrays(self.dataset)}, self._needed()
        for name in (stem if number == 1 else f"{stem}_{number}" for number in count(1)):
            own, array = present.get(name, (None, None))
            if own == support and np.array_equal(to_numpy(array), table, equal_nan=True):
                break
            if name not in needed:
                support.add(self.dataset, to_vtk(table, name))
                break
        self._held.add(name)
        return replace(kept, array=name)

    def _needed(self) -> set[str]:
        return self._held | {one.frame.array for one in self.records.values() if isinstance(one.frame, KeptAxes)}

    def finished(self) -> vtkDataSet:
        """With the records of the arrays that are there, and just the tables of axes that those need."""
        renew_peaks(self.dataset, self.records, self._origin and self._origin.dataset)
        present = {(support.kind, name): (support, array) for support, name, array in supported_arrays(self.dataset)}
        self.records = {key: record for key, record in self.records.items() if key in present}
        made: dict[tuple[Support, str], Record] = {}
        for key, record in self.records.items():
            support, array = present[key]
            if record.lacks_table:
                like = (support, json.dumps([record.to_json()["frame"], record.former]))
                made[like] = made.get(like) or self._with_table(record, support, array)
                record = self.records[key] = replace(record, frame=made[like].frame, lost=made[like].lost, former={})
            if isinstance(record.frame, KeptAxes) and support.kind != "quadrature":
                _deactivate(support.holder(self.dataset), key[1])
        self._held.clear()
        for (_, name), (support, _) in present.items():
            if name.startswith(KEPT_AXES) and name not in self._needed():
                self.remove(support, [name])
        write_records(self.dataset, self.records)
        return self.dataset

    def _with_table(self, record: Record, support: Support, array: vtkDataArray) -> Record:
        assert record.frame is not None
        lost = why_stale(record, self._origin) if self._origin else None
        context = self._origin.context if self._origin else Context(np.reshape(self.dataset.GetBounds(), (3, 2)).T)
        try:
            if not lost:
                samples = Block(self.dataset, Place(), context).samples(support, array)
                return replace(record, frame=self.hold(support, *former_axes(record, record.frame, samples)))
        except Unsuitable:
            lost = Loss(Cause.AXES_GONE, repr(record.frame))
        return replace(record, frame=None, lost=lost)


def _deactivate(holder: vtkDataSetAttributes, name: str) -> None:
    """Other filters take the active vectors and tensors for global ones, and turn, draw or warp by them."""
    for role in (holder.VECTORS, holder.NORMALS, holder.TENSORS):
        if holder.GetAttribute(role) is not None and holder.GetAttribute(role).GetName() == name:
            holder.SetActiveAttribute(-1, role)
