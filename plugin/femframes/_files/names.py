"""Taking the names of arrays and components through formats that would spoil or drop them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from xml.sax.saxutils import escape

import numpy as np
from vtkmodules.vtkCommonCore import vtkAbstractArray
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkFieldData, vtkPolyData
from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter

from femframes_core import FrameError
from femframes_core._fields import recognise

from .._data import (
    OWN_PREFIX,
    as_text,
    component_names,
    read_note,
    supported_arrays,
    to_numpy,
    to_vtk,
    with_values,
    write_note,
)
from .._fields import RECORD, Record, read_records, write_records

_RENAMED = f"{OWN_PREFIX}names"
_ENTITIES = {'"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}


def escape_for_xml(dataset: vtkDataSet) -> None:
    """VTK puts names into its XML as they are. The dataset must be the caller's own copy."""

    def escaped(name: str) -> str:
        if re.search("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", name):
            raise FrameError(f"The name {name!r} has a control character, which XML cannot hold. Rename it.")
        return name if _vtk_escapes() else escape(name, _ENTITIES)

    for holder, array in _named_arrays(dataset):
        components = component_names(array)
        _rename(holder, array, escaped(as_text(array.GetName())), components and tuple(map(escaped, components)))


@cache
def _vtk_escapes() -> bool:
    data, writer = vtkPolyData(), vtkXMLPolyDataWriter()
    data.GetFieldData().AddArray(to_vtk(np.zeros(1), "&"))
    writer.SetInputData(data)
    writer.WriteToOutputStringOn()
    writer.Write()
    return "&amp;" in writer.GetOutputString()


def note_names(dataset: vtkDataSet) -> None:
    """For a format without component names, and with no dots or slashes in names. The dataset is the caller's own."""
    records = read_records(dataset)
    for support, name, array in supported_arrays(dataset):
        record, names = records.get((support.kind, name)), component_names(array)
        if names:
            record = (
                record if record and record.fits(array) else Record(recognise(name, len(names), names).layout, names)
            )
            records[support.kind, name] = replace(record, bare=True)
    taken, given = {as_text(array.GetName()) for _, array in _named_arrays(dataset)}, {}
    for holder, array in _named_arrays(dataset):
        name = as_text(array.GetName())
        if name not in given and re.search("[./]", name):
            given[name] = re.sub("[./]", "_", name)
            while given[name] in taken:
                given[name] += "_"
            taken.add(given[name])
        _rename(holder, array, given.get(name, name), component_names(array))
    write_records(dataset, {(kind, given.get(name, name)): record for (kind, name), record in records.items()})
    if given:
        write_note(dataset, _RENAMED, {new: old for old, new in given.items()})


def restore_names(dataset: vtkDataSet) -> None:
    """Undo `note_names`, on a dataset that has just been read."""
    if not (dataset.GetFieldData().HasArray(RECORD) or dataset.GetFieldData().HasArray(_RENAMED)):
        return
    try:
        records, renamed = read_records(dataset), read_note(dataset, _RENAMED) or {}
    except FrameError:
        return  # said by whatever needs the record; the remedy takes a mesh that has been read
    for support, name, array in supported_arrays(dataset):
        record = records.get((support.kind, name))
        if record and record.bare and record.components and record.fits(array):
            _rename(support.holder(dataset), array, name, record.components)
            records[support.kind, name] = replace(record, bare=False)
            if record == Record(
                recognise(renamed.get(name, name), record.layout.width, record.components).layout, record.components
            ):
                del records[support.kind, name]  # the names say it all
    for holder, array in _named_arrays(dataset) if renamed else ():
        _rename(holder, array, str(renamed.get(array.GetName(), array.GetName())), component_names(array))
    dataset.GetFieldData().RemoveArray(_RENAMED)
    write_records(dataset, {(kind, renamed.get(name, name)): record for (kind, name), record in records.items()})


def _named_arrays(dataset: vtkDataSet) -> list[tuple[vtkFieldData, vtkAbstractArray]]:
    holders = (dataset.GetPointData(), dataset.GetCellData(), dataset.GetFieldData())
    arrays = [(holder, holder.GetAbstractArray(k)) for holder in holders for k in range(holder.GetNumberOfArrays())]
    return [(holder, array) for holder, array in arrays if array.GetName()]


def _rename(holder: vtkFieldData, array: vtkAbstractArray, name: str, components: Sequence[str] | None) -> None:
    """Others may share the array, so a view of it takes its place and its roles."""
    if (name, components) == (array.GetName(), component_names(array)):
        return
    if array.IsA("vtkDataArray") and not array.IsA("vtkBitArray"):
        view = with_values(array, to_numpy(array))
    else:
        view = array.NewInstance()
        view.DeepCopy(array)
    view.CopyInformation(array.GetInformation(), 1)
    view.SetName(array.GetName())
    holder.AddArray(view)
    view.SetName(name)
    for column, component in enumerate(components or ()):
        view.SetComponentName(column, component)
