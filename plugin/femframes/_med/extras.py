"""What MED has no place for, kept in a group of the file that other readers ignore: records and loose field data."""

from __future__ import annotations

import json

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import FrameError
from femframes_core._faults import Json

from .._data import component_names, numeric_arrays, offsets_name, to_numpy, to_vtk, write_note
from .._fields import RECORD, VERSION, read_records, write_records
from .._files import TIME, Step
from . import hdf
from .hdf import Node

_ROOT = "FEMFRAMES"


def kept_axes(entry: Json) -> str:
    """The array that has the axes of a record's entry, if one does."""
    return str(entry.get("frame", {}).get("state", {}).get("array", ""))


class Extras:
    """Gathers the extras of each mesh and step, and writes them at the end."""

    def __init__(self) -> None:
        self._notes: dict[tuple[str, str], Json] = {}

    def _of(self, mesh: str, step: Step) -> Json:
        key = (mesh, hdf.step_key(step.mode, step.order))
        return self._notes.setdefault(key, {"version": VERSION, "fields": [], "field_data": {}})

    def add_record(self, mesh: str, step: Step, entry: Json, names: dict[str, str]) -> None:
        """``names`` gives the MED field of each array."""
        if kept_axes(entry) in names:
            entry["frame"]["state"]["array"] = names[kept_axes(entry)]
        self._of(mesh, step)["fields"].append({**entry, "name": names[entry["name"]]})

    def add_field_data(self, mesh: str, step: Step, dataset: vtkDataSet) -> None:
        for name, array in numeric_arrays(dataset.GetFieldData()):
            if name != TIME and array.GetNumberOfTuples() and offsets_name(dataset, array) is None:
                values = to_numpy(array)
                stored = {"type": values.dtype.name, "components": component_names(array), "rows": values.tolist()}
                self._of(mesh, step)["field_data"][name] = stored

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


def restore(dataset: vtkDataSet, entries: list[Json], field_data: Json) -> None:
    if entries:
        write_note(dataset, RECORD, {"version": VERSION, "fields": entries})
        write_records(dataset, read_records(dataset))  # which stamps the arrays
    for name, stored in field_data.items():
        dataset.GetFieldData().AddArray(
            to_vtk(np.array(stored["rows"], dtype=stored["type"]), name, stored["components"])
        )
