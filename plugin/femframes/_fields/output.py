"""A dataset that an operation fills with results, together with their records."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Sequence

from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Frame
from femframes_core._arrays import Array
from femframes_core._frames import KeptAxes

from .._data import Block, Support, shallow_copy, supported_arrays, to_vtk, write_note
from .records import KEPT_AXES, RECORD, VERSION, Record, Records, read_records
from .stored import COMPLEX, REAL, Affixes, array_names

_KEPT_COMPONENTS = [f"{axis}{k}" for axis in "abc" for k in (1, 2, 3)]


class Output:
    def __init__(self, dataset: vtkDataSet, records: Records | None = None) -> None:
        self.dataset, self.records = dataset, records or {}

    @classmethod
    def copy_of(cls, block: Block) -> Output:
        return cls(shallow_copy(block.dataset), read_records(block.dataset))

    def add(self, support: Support, array: vtkDataArray, record: Record | None = None) -> None:
        support.add(self.dataset, array)
        self.records.pop((support.kind, array.GetName()), None)
        if record is not None:
            self.records[support.kind, array.GetName()] = record

    def put(
        self, support: Support, name: str, halves: Sequence[Array], record: Record, affixes: Affixes | None = None
    ) -> None:
        """Add a result: one real array, one complex array, or the two halves of a complex one."""
        if halves[0].dtype.kind == "c":
            halves = [halves[0].real, halves[0].imag]
        is_scalar = record.layout.width == 1 and not record.components  # which needs no record
        for array_name, values in zip(array_names(name, affixes or (REAL, COMPLEX)[len(halves) - 1]), halves):
            self.add(support, to_vtk(values, array_name, record.components), None if is_scalar else record)

    def remove(self, support: Support, names: Iterable[str]) -> None:
        for name in names:
            support.holder(self.dataset).RemoveArray(name)

    def keep_axes(self, support: Support, frame: Frame, matrices: Array, owner: str) -> KeptAxes:
        """Store a frame's matrices beside the result ``owner``, under a name that is the same at every step."""
        taken = {name for _, name, _ in supported_arrays(self.dataset)}
        number = zlib.crc32(f"{support.kind} {owner}".encode(errors="replace"))
        while (name := f"{KEPT_AXES}{number:08x}") in taken:
            number += 1
        support.add(self.dataset, to_vtk(matrices, name, _KEPT_COMPONENTS))
        return KeptAxes.standing_for(frame, name)

    def finished(self) -> vtkDataSet:
        """With the records of the arrays that are there, and without the kept axes that none of them needs."""
        present = list(supported_arrays(self.dataset))
        names = {name for _, name, _ in present}
        records = {key: record for key, record in self.records.items() if key[1] in names}
        needed = {record.frame.array for record in records.values() if isinstance(record.frame, KeptAxes)}
        for support, name, _ in present:
            if name.startswith(KEPT_AXES) and name not in needed:
                self.remove(support, [name])
        self.dataset.GetFieldData().RemoveArray(RECORD)
        if records:
            fields = [{"name": name, "support": kind, **record.to_json()} for (kind, name), record in records.items()]
            write_note(self.dataset, RECORD, {"version": VERSION, "fields": fields})
        return self.dataset
