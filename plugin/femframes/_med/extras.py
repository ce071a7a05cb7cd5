"""What MED has no place for, kept in a group of the file that other readers ignore."""

from __future__ import annotations

import json
from dataclasses import dataclass, field

import numpy as np
from vtkmodules.vtkCommonCore import vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import FrameError
from femframes_core._arrays import Array
from femframes_core._faults import Json

from .._data import (
    OWN_PREFIX,
    Block,
    CrossSections,
    component_names,
    numeric_arrays,
    offsets_name,
    to_numpy,
    to_vtk,
    write_note,
)
from .._fields import RECORD, VERSION, read_records, write_records
from .._files import TIME, Step
from . import hdf
from .hdf import Node

_ROOT = "FEMFRAMES"


def kept_axes(entry: Json) -> str:
    """The array that has the axes of a record's entry, if one does."""
    return str(entry.get("frame", {}).get("state", {}).get("array", ""))


@dataclass
class About:
    """What holds for all the steps of one mesh. ``names`` and ``types`` go by the MED names of the fields.

    They give back what had to be changed for MED, and so does ``name`` for the mesh.
    """

    name: str = ""
    names: dict[str, str] = field(default_factory=dict)
    types: dict[str, str] = field(default_factory=dict)
    cross_sections: CrossSections | None = None

    @classmethod
    def read(cls, file: Node, mesh: str, with_cross_sections: bool = False) -> About:
        group = hdf.member(file.get(_ROOT), mesh)
        if group is None or "about" not in group:
            return cls()
        note = json.loads(hdf.read(group["about"]).tobytes())
        about = cls(str(note["name"]), dict(note["names"]), dict(note["types"]))
        if with_cross_sections and "sections" in note:
            numbers = hdf.read(group["section"])
            spans = hdf.read(group["spans"], 6 * len(numbers)).reshape(-1, 2, 3)
            about.cross_sections = CrossSections.from_json(note, numbers, spans)
        return about

    def add_cross_sections(self, block: Block, order: Array) -> None:
        """``order`` gives the block's cells in the order of the file."""
        if self.cross_sections is None and (found := CrossSections.of(block.dataset)) is not None:
            self.cross_sections = found.of_cells(order)

    def write(self, file: Node, mesh: str) -> None:
        if self == About():
            return
        group = file.require_group(_ROOT).require_group(mesh)
        note: Json = {"name": self.name, "names": self.names, "types": self.types}
        if self.cross_sections is not None:
            note.update(self.cross_sections.to_json())
            group["section"], group["spans"] = self.cross_sections.numbers, self.cross_sections.spans
        group["about"] = np.frombuffer(json.dumps(note).encode(), dtype=np.uint8)


class Extras:
    """Gathers the records and the loose field data of each mesh and step, and writes them at the end."""

    def __init__(self) -> None:
        self._notes: dict[tuple[str, str], Json] = {}

    def _of(self, mesh: str, step: Step) -> Json:
        key = (mesh, hdf.step_key(step.mode, step.order))
        return self._notes.setdefault(key, {"version": VERSION, "fields": [], "field_data": {}})

    def add_record(self, mesh: str, step: Step, entry: Json, names: dict[str, str]) -> None:
        """``names`` gives the name that each array will have when it is read."""
        if kept_axes(entry) in names:
            entry["frame"]["state"]["array"] = names[kept_axes(entry)]
        self._of(mesh, step)["fields"].append({**entry, "name": names[entry["name"]]})

    def add_field_data(self, mesh: str, step: Step, dataset: vtkDataSet) -> None:
        for name, array in numeric_arrays(dataset.GetFieldData()):
            if name != TIME and array.GetNumberOfTuples() and offsets_name(dataset, array) is None:
                values = to_numpy(array)
                stored = {"type": values.dtype.name, "components": component_names(array), "rows": values.tolist()}
                self._of(mesh, step)["field_data"][name] = stored
        holder = dataset.GetFieldData()
        for array in map(holder.GetAbstractArray, range(holder.GetNumberOfArrays())):
            if array.IsA("vtkStringArray") and array.GetName() and not array.GetName().startswith(OWN_PREFIX):
                texts = [array.GetValue(number) for number in range(array.GetNumberOfValues())]
                if all(isinstance(text, str) for text in texts):  # VTK gives bytes for what is not UTF-8
                    self._of(mesh, step).setdefault("texts", {})[array.GetName()] = texts

    def write(self, file: Node) -> None:
        for (mesh, key), note in self._notes.items():
            text = np.frombuffer(json.dumps(note).encode(), dtype=np.uint8)
            file.require_group(_ROOT).require_group(mesh).create_dataset(key, data=text)


def read_extras(file: Node, mesh: str, step: Step) -> Json:
    group = hdf.member(file.get(_ROOT), mesh)
    stored = group and group.get(hdf.step_key(step.mode, step.order))
    extras = {} if stored is None else json.loads(hdf.read(stored).tobytes())
    if extras.get("version", VERSION) > VERSION:
        raise FrameError(f"The file's frame records have the version {extras['version']}. Upgrade femframes.")
    return extras


def restore(dataset: vtkDataSet, entries: list[Json], extras: Json) -> None:
    if entries:
        write_note(dataset, RECORD, {"version": VERSION, "fields": entries})
        write_records(dataset, read_records(dataset))  # which stamps the arrays
    for name, stored in extras.get("field_data", {}).items():
        dataset.GetFieldData().AddArray(
            to_vtk(np.array(stored["rows"], dtype=stored["type"]), name, stored["components"])
        )
    for name, texts in extras.get("texts", {}).items():
        array = vtkStringArray()
        array.SetName(name)
        for text in texts:
            array.InsertNextValue(text)
        dataset.GetFieldData().AddArray(array)
