"""Finding and understanding the fields of a block."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from vtkmodules.vtkCommonCore import VTK_DOUBLE, VTK_FLOAT, vtkDataArray

from femframes_core import Field, FrameError
from femframes_core._errors import listing
from femframes_core._frames.stored import stored_axis
from femframes_core._recognition import Reading, recognise

from .arrays import OWN_PREFIX, component_names
from .block import Block, Support, supported_arrays
from .fields import COMPLEX, Affixes, StoredField, array_names
from .model import Model
from .quadrature import ELEMENT_NODES, GAUSS_POINTS
from .records import Record, Records, read_records
from .split import join_split_fields

_ASTER_COMPLEX: Affixes = (("REEL____", ""), ("IMAG____", ""))
_COPY = "_Vector"


def catalog(block: Block) -> list[StoredField]:
    records = read_records(block.dataset)
    present = list(supported_arrays(block.dataset))
    places = {(support.kind, name) for support, name, _ in present}
    by_support: dict[Support, list[StoredField]] = {}
    for support, name, array in present:
        if not name.startswith((OWN_PREFIX, ELEMENT_NODES, GAUSS_POINTS)):
            field = _single(block, support, name, array, _record_of(records, places, support, name, array))
            by_support.setdefault(support, []).append(_as_copy(field, places))
    # SALOME gives each element-node field its own offsets, so halves of a pair may differ in those.
    paired = _paired([field for fields in by_support.values() for field in fields])
    return [
        field
        for support in by_support
        for field in join_split_fields([field for field in paired if field.support == support])
    ]


def _record_of(
    records: Records, places: set[tuple[str, str]], support: Support, name: str, array: vtkDataArray
) -> Record | None:
    """The array's record. One that was made on another support serves if a filter has moved the array."""
    names = component_names(array)
    own_first = sorted((key for key in records if key[1] == name), key=lambda key: key[0] != support.kind)
    for key in own_first:
        record = records[key]
        if record.layout.width != array.GetNumberOfComponents() or names not in (None, record.components):
            continue  # another array has taken the name since
        if key[0] == support.kind or key not in places or (record.frame and "R" in record.frame.labels and names):
            return record
        if names == record.components and record.frame is not None:
            return replace(record, frame=None, lost=f"may be a copy of the {key[0]} array of that name, in its frame")
    return None


def _single(block: Block, support: Support, name: str, array: vtkDataArray, record: Record | None) -> StoredField:
    width, components = array.GetNumberOfComponents(), component_names(array)
    field = StoredField(block, support, name, width, components, Reading(None), record=record)
    holder = support.holder(block.dataset)
    if array.GetDataType() not in (VTK_FLOAT, VTK_DOUBLE):
        return replace(field, is_float=False, reading=Reading(None, "integers, which are never converted"))
    if name in block.complex_names.get(support.kind.upper(), ()) and width == 2:
        return replace(field, width=1, packed_complex=True, reading=Reading(None, "a complex scalar"))
    if record is not None:
        return replace(field, reading=Reading(record.layout, "not a directional field"))
    if support.kind != "quadrature" and holder.GetTCoords() is array:
        return replace(field, reading=Reading(None, "texture coordinates"))
    reading = recognise(name, width, components)
    is_axis = stored_axis(name) is not None and reading.layout is not None and width in (2, 3)
    return replace(field, reading=reading, role="axes" if is_axis else "field")


def _as_copy(field: StoredField, places: set[tuple[str, str]]) -> StoredField:
    """SALOME adds X_Vector, the first three columns of X, whatever those are."""
    if not field.name.endswith(_COPY) or field.width != 3 or field.record is not None:
        return field
    if (field.support.kind, field.name.removesuffix(_COPY)) in places:
        field = replace(field, role="copy")
    if field.components is None:
        reason = "three unnamed columns that SALOME copied from another array"
        return replace(field, reading=Reading(None, reason, doubtful=True))
    return field


def original_of(copy: StoredField) -> str:
    return copy.name.removesuffix(_COPY)


def _paired(fields: list[StoredField]) -> list[StoredField]:
    by_name = {(field.support.kind, field.name): field for field in fields}
    pairs: dict[StoredField, StoredField | None] = {}
    for field in fields:
        for affixes in (COMPLEX, _ASTER_COMPLEX):
            match = re.fullmatch(f"{affixes[0][0]}(.+){affixes[0][1]}", field.name)
            other = match and by_name.get((field.support.kind, array_names(match[1], affixes)[1]))
            if match and other and field not in pairs and other not in pairs and _are_alike(field, other):
                # The name decides for both halves, so it is read without "_real".
                reading = field.reading
                if reading == recognise(field.name, field.width, field.components):
                    reading = recognise(match[1], field.width, field.components)
                pairs[field], pairs[other] = (replace(field, name=match[1], affixes=affixes, reading=reading), None)
    return [field for field in (pairs.get(field, field) for field in fields) if field is not None]


def _are_alike(first: StoredField, second: StoredField) -> bool:
    def traits(field: StoredField) -> tuple[Any, ...]:
        record = field.record and field.record.to_json()
        return (field.width, field.components, field.is_float, field.packed_complex, field.support.title, record)

    return traits(first) == traits(second)


def as_requests(arrays: Any) -> list[Field]:
    """Names and `Field` objects, one or a list, as Fields."""
    if arrays is None:
        return []
    entries = [arrays] if isinstance(arrays, (str, Field)) or not isinstance(arrays, Iterable) else arrays
    return [entry if isinstance(entry, Field) else Field(entry) for entry in entries]


def matching(fields: list[StoredField], name: str) -> list[StoredField]:
    """The fields of that name, or else those that an array of that name is part of."""
    named = [field for field in fields if field.name == name]
    return (
        [field for field in named if name in field.arrays]
        or named
        or [field for field in fields if name in field.arrays or name in dict(field.members)]
    )


def described(field: StoredField, request: Field) -> StoredField:
    """The field as the user says it is."""
    if request == Field(request.name):
        return field
    layout = request._applied(field.reading, field.width, field.components)
    return replace(field, reading=field.reading._replace(layout=layout, doubtful=layout is None), stated=True)


def hinted(fields: list[StoredField], hints: list[Field]) -> list[StoredField]:
    for hint in hints:
        named = matching(fields, hint.name)
        fields = [described(field, hint) if field in named else field for field in fields]
    return fields


def find_fields(model: Model, names: Iterable[str]) -> dict[Block, list[StoredField]]:
    """The catalog of each block. Refuses names that no block on any process has."""
    catalogs: dict[Block, list[StoredField]] = {}
    wanted = list(names)

    def look() -> tuple[set[str], list[str]]:
        catalogs.update({block: catalog(block) for block in model.blocks})
        fields = [field for found in catalogs.values() for field in found]
        fields.sort(key=lambda field: (not field.is_directional, not field.is_float))
        return {name for name in wanted if matching(fields, name)}, [field.name for field in fields]

    answers = model.exchange(look)
    missing = [name for name in wanted if not any(name in found for found, _ in answers)]
    if missing and not model.is_empty:
        known = dict.fromkeys(name for _, available in answers for name in available)
        raise FrameError(
            f"There is no numeric array {listing(missing)} on the points, cells or Gauss points. "
            f"Use one of {listing(known, 20)}."
        )
    return catalogs
