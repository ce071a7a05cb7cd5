"""What MED has no place for, kept in a group of the file that other readers ignore: records and loose field data."""

from __future__ import annotations

import json
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import FrameError

from .._data.arrays import component_names, numeric_arrays, read_note, to_numpy, to_vtk, write_note
from .._data.quadrature import offsets_name
from .._data.records import RECORD, VERSION, read_records
from .._data.steps import TIME, Step
from . import hdf

_ROOT = "FEMFRAMES"


def write_extras(file: Any, mesh: bytes, step: Step, dataset: vtkDataSet, names: dict[str, str]) -> None:
    """``names`` gives the MED field of each array that was written."""
    read_records(dataset)  # refuses a damaged record
    entries = [
        {**entry, "name": names[entry["name"]]}
        for entry in (read_note(dataset, RECORD) or {}).get("fields", [])
        if entry["name"] in names
    ]
    for state in (entry.get("frame", {}).get("state", {}) for entry in entries):
        if "array" in state:
            state["array"] = names.get(state["array"], state["array"])
    loose = {
        name: {
            "type": to_numpy(array).dtype.name,
            "components": component_names(array),
            "rows": to_numpy(array).tolist(),
        }
        for name, array in numeric_arrays(dataset.GetFieldData())
        if name != TIME and array.GetNumberOfTuples() and offsets_name(dataset, array) is None
    }
    if entries or loose:
        text = json.dumps({"version": VERSION, "fields": entries, "field_data": loose})
        group = file.require_group(_ROOT).require_group(mesh)
        group.create_dataset(hdf.step_key(step.mode, step.order), data=np.frombuffer(text.encode(), dtype=np.uint8))


def read_extras(file: Any, mesh: str, step: Step) -> dict[str, Any]:
    group = hdf.member(file.get(_ROOT), mesh)
    stored = group and group.get(hdf.step_key(step.mode, step.order))
    extras = {} if stored is None else json.loads(hdf.read(stored).tobytes())
    if extras.get("version", VERSION) > VERSION:
        raise FrameError(f"The file's frame records have the version {extras['version']}. Upgrade femframes.")
    return extras


def restore(dataset: vtkDataSet, entries: list[dict[str, Any]], field_data: dict[str, Any]) -> None:
    if entries:
        write_note(dataset, RECORD, {"version": VERSION, "fields": entries})
    for name, stored in field_data.items():
        dataset.GetFieldData().AddArray(
            to_vtk(np.array(stored["rows"], dtype=stored["type"]), name, stored["components"])
        )
