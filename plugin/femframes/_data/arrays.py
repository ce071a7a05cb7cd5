"""VTK arrays as numpy arrays and back, without copies."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from vtkmodules.util import numpy_support
from vtkmodules.vtkCommonCore import (
    VTK_BIT,
    VTK_ID_TYPE,
    vtkAbstractArray,
    vtkDataArray,
    vtkIdTypeArray,
    vtkStringArray,
)
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkFieldData

from femframes_core import FrameError
from femframes_core._arrays import Array, Index, rows
from femframes_core._faults import Json

# Arrays whose names start so are femframes' own bookkeeping, never results.
OWN_PREFIX = "femframes_"
_BETWEEN_UNITS = "|"


def to_numpy(array: vtkDataArray) -> Array:
    """A view with one row per tuple and one column per component."""
    shape = (array.GetNumberOfTuples(), array.GetNumberOfComponents())
    if not shape[0]:
        return np.empty(shape, dtype=numpy_support.get_numpy_array_type(array.GetDataType()))
    view, owner = np.asarray(numpy_support.vtk_to_numpy(array)), getattr(array, "_numpy_reference", None)
    # VTK 9.2 crashes if letting go of one array's numpy memory lets go of another such array. So no view leads to one.
    if isinstance(owner, np.ndarray) and owner.flags.c_contiguous and _memory(owner) == _memory(view):
        view = np.asarray(owner).view(view.dtype)
    return view.reshape(shape)


def _memory(values: Array) -> tuple[int, int]:
    return values.__array_interface__["data"][0], values.nbytes


def to_vtk(values: Array, name: str = "", components: Sequence[str] | None = None) -> vtkDataArray:
    """A VTK array that shares the memory of ``values`` and keeps it alive."""
    array = numpy_support.numpy_to_vtk(np.ascontiguousarray(values))
    if name:
        array.SetName(name)
    for column, component in enumerate(components or ()):
        if component:
            array.SetComponentName(column, component)
    return array


def to_vtk_ids(values: Array, name: str = "") -> vtkDataArray:
    ids = np.ascontiguousarray(values, dtype=numpy_support.get_numpy_array_type(VTK_ID_TYPE))
    # A cell array takes over the buffer alone, and only a VTK that exposes buffers keeps numpy's alive then.
    array = numpy_support.numpy_to_vtk(ids, deep=not hasattr(vtkIdTypeArray, "GetBuffer"), array_type=VTK_ID_TYPE)
    if name:
        array.SetName(name)
    return array


def to_vtk_texts(texts: Iterable[str]) -> vtkStringArray:
    """Each once."""
    array = vtkStringArray()
    for text in dict.fromkeys(texts):
        array.InsertNextValue(text)
    return array


def with_values(array: vtkDataArray, values: Array, name: str = "") -> vtkDataArray:
    """A new array with the names and units of another, or under ``name``."""
    name = name or as_text(array.GetName())
    is_ids = array.GetDataType() == VTK_ID_TYPE and values.shape[1] == 1 and values.dtype.kind == "i"
    result = to_vtk_ids(values[:, 0], name) if is_ids else to_vtk(values, name, component_names(array))
    return set_units(result, units_of(array))


def replacement(array: vtkDataArray, values: Array) -> vtkDataArray:
    """As `with_values`, with all its information too, such as its record and what ties it to its cells."""
    result = with_values(array, values)
    result.CopyInformation(array.GetInformation(), 1)
    return result


def rows_of(array: vtkDataArray, ids: Index) -> vtkDataArray:
    result = with_values(array, rows(to_numpy(array), ids))
    return hidden(result) if array.HasInformation() and array.GetInformation().Has(array.GUI_HIDE()) else result


def component_names(array: vtkDataArray) -> tuple[str, ...] | None:
    """The names without their padding, or None if no component has one."""
    names = tuple(
        as_text(array.GetComponentName(column)).strip(" \t\0") for column in range(array.GetNumberOfComponents())
    )
    return names if any(names) else None


def units_of(array: vtkDataArray) -> list[str]:
    """The unit of each component; blank where it has none."""
    label = array.GetInformation().Get(vtkDataArray.UNITS_LABEL()) if array.HasInformation() else None
    units, width = [unit.strip() for unit in as_text(label).split(_BETWEEN_UNITS)], array.GetNumberOfComponents()
    return units if len(units) == width else units * width if len(units) == 1 else [""] * width


def set_units(array: vtkDataArray, units: Sequence[str]) -> vtkDataArray:
    """In VTK's own key, which filters and XML files keep."""
    if any(units):
        label = _BETWEEN_UNITS.join(units) if len(set(units)) > 1 else units[0]
        array.GetInformation().Set(vtkDataArray.UNITS_LABEL(), label)
    return array


def hidden(array: vtkAbstractArray) -> vtkAbstractArray:
    """Keep an array out of ParaView's lists, where colouring by it would mean nothing."""
    array.GetInformation().Set(vtkDataArray.GUI_HIDE(), 1)
    return array


def as_text(name: str | bytes | None) -> str:
    # VTK hands over bytes when a name is not valid UTF-8.
    return name.decode("latin-1") if isinstance(name, bytes) else name or ""


def numeric_arrays(attributes: vtkFieldData) -> Iterator[tuple[str, vtkDataArray]]:
    """The named arrays that numpy can view: no strings, no packed bits."""
    for position in range(attributes.GetNumberOfArrays()):
        array = attributes.GetArray(position)
        if array is not None and array.GetName() and array.GetDataType() != VTK_BIT:
            yield as_text(array.GetName()), array


def read_note(data: vtkDataObject, name: str) -> Json | None:
    """The JSON value kept in the field data under ``name``, or None."""
    array = data.GetFieldData().GetAbstractArray(name)
    if array is None or not array.GetNumberOfValues():
        return None
    try:
        return json.loads(array.GetValue(0))
    except (TypeError, ValueError, RecursionError):
        raise FrameError(
            f"The field-data array {name!r} is damaged. Read the file again, or remove that array."
        ) from None


def write_note(data: vtkDataObject, name: str, value: Json) -> None:
    """Keep a JSON value in the field data, as ASCII, which every VTK format can hold."""
    array = vtkStringArray()
    array.SetName(name)
    array.InsertNextValue(json.dumps(value, separators=(",", ":")))
    data.GetFieldData().AddArray(hidden(array))
