"""What a stored array holds, and on what grounds. `placement` adds the frame that it is in."""

from __future__ import annotations

from dataclasses import replace

from vtkmodules.vtkCommonCore import VTK_DOUBLE, VTK_FLOAT, vtkDataArray

from femframes_core import Field
from femframes_core._fields import Grounds, Layout, Meaning, as_stated, recognise
from femframes_core._frames import stored_axis

from ..._data import VECTOR, Block, Support, component_names
from ..records import Record
from ..results import WHY_PLAIN, is_peak
from ..stored import StoredField


def read_array(block: Block, support: Support, name: str, array: vtkDataArray, record: Record | None) -> StoredField:
    """One array by itself, before it is joined with others."""
    width, components = array.GetNumberOfComponents(), component_names(array)
    field = StoredField(block, support, name, width, components, recognise(name, width, components), record=record)
    if record is not None and record.members:
        field, record = replace(field, record=None, split_record=record), None
    plain, holder = Meaning(Layout.of_scalars(width, components), Grounds.NAMED), support.holder(block.dataset)
    if array.GetDataType() not in (VTK_FLOAT, VTK_DOUBLE):
        return replace(field, is_float=False, meaning=replace(plain, reason="integers, which are never converted"))
    if name in block.complex_names.get(support.kind.upper(), ()) and width == 2:
        meaning = replace(plain, layout=Layout.of_scalars(1), reason="a complex scalar")
        return replace(field, width=1, packed_complex=True, meaning=meaning)
    meaning = field.meaning
    if is_peak(name, record):
        meaning = replace(plain, reason=WHY_PLAIN, role="peak")
    elif record is not None:
        meaning = record.meaning
    elif support.kind != "quadrature" and holder.GetTCoords() is array:
        meaning = replace(plain, reason="texture coordinates")
    elif name.endswith(VECTOR) and width == 3:  # SALOME adds X_Vector, the first three columns of X, whatever those are
        if components is None:
            meaning = replace(
                plain, reason="three unnamed columns that SALOME copied from another array", doubtful=True
            )
        meaning = replace(meaning, role="copy" if holder.HasArray(name.removesuffix(VECTOR)) else "field")
    elif (stored := stored_axis(name)) and meaning.is_directional and width in (2, 3):
        meaning = replace(meaning, role="axes", axis=stored[1], by_width_alone=False, order_open=False)
    return replace(field, meaning=meaning)


def described(field: StoredField, request: Field) -> StoredField:
    """The field as the user says it is."""
    meaning = as_stated(field.meaning, request, field.components)
    return field if meaning is field.meaning else replace(field, meaning=meaning)
