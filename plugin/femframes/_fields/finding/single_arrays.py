"""What a stored array holds, and on what grounds. `placement` adds the frame that it is in."""

from __future__ import annotations

from dataclasses import replace

from vtkmodules.vtkCommonCore import VTK_DOUBLE, VTK_FLOAT, vtkDataArray

from femframes_core import Field
from femframes_core._fields import BY_NAME, Layout, Meaning, Scalars, Suspicion, as_stated, recognise
from femframes_core._frames import stored_axis

from ..._data import VECTOR, Block, Support, component_names
from ..records import Record
from ..results import is_peak
from ..stored import StoredField, original_of


def read_array(block: Block, support: Support, name: str, array: vtkDataArray, record: Record | None) -> StoredField:
    """One array by itself, before it is joined with others."""
    width, components = array.GetNumberOfComponents(), component_names(array)
    field = StoredField(block, support, name, width, components, recognise(name, width, components), record=record)
    if record is not None and record.members:
        field, record = replace(field, record=None, split_record=record), None
    if array.GetDataType() not in (VTK_FLOAT, VTK_DOUBLE):
        return replace(field, is_float=False, meaning=_as_scalars(field, "integers, which are never converted"))
    if name in block.complex_names.get(support.kind.upper(), ()) and width == 2:
        meaning = Meaning(Layout.of_scalars(1), scalars=Scalars("a complex scalar"))
        return replace(field, width=1, packed_complex=True, meaning=meaning)
    if is_peak(name, record):
        meaning = _as_scalars(field, "the largest values in each cell, which are only for display")
        return replace(field, meaning=replace(meaning, role="peak"))
    return replace(field, meaning=_unrecorded_meaning(field, array) if record is None else record.meaning)


def _unrecorded_meaning(field: StoredField, array: vtkDataArray) -> Meaning:
    """That of its names, unless VTK, SALOME or femframes gives such an array a role of its own."""
    meaning, holder = field.meaning, field.support.holder(field.block.dataset)
    if field.support.kind != "quadrature" and holder.GetTCoords() is array:
        return _as_scalars(field, "texture coordinates")
    # SALOME adds X_Vector, the first three columns of X, whatever those are.
    if field.name.endswith(VECTOR) and field.width == 3:
        if field.components is None:
            reason = "three unnamed columns that SALOME copied from another array"
            meaning = _as_scalars(field, reason, Suspicion.UNCLEAR)
        return replace(meaning, role="copy" if holder.HasArray(original_of(field)) else "field")
    if (stored := stored_axis(field.name)) and meaning.is_directional and field.width in (2, 3):
        return replace(meaning, role="axes", axis=stored[1], order=BY_NAME)
    return meaning


def _as_scalars(field: StoredField, reason: str, suspicion: Suspicion = Suspicion.NONE) -> Meaning:
    return Meaning(Layout.of_scalars(field.width, field.components), scalars=Scalars(reason, suspicion))


def described(field: StoredField, request: Field) -> StoredField:
    """The field as the user says it is."""
    meaning = as_stated(field.meaning, request, field.components)
    return field if meaning is field.meaning else replace(field, meaning=meaning)
