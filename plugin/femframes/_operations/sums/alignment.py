"""Checking that fields are alike enough to be added, and matching their columns."""

from __future__ import annotations

from dataclasses import replace

from femframes_core import FrameError, Global
from femframes_core._arrays import Array
from femframes_core._fields import Column

from ..._fields import Record, StoredField, in_same_frame


def on_one_support(found: list[list[StoredField]]) -> list[StoredField]:
    common = set.intersection(*({field.support.title for field in fields} for fields in found))
    if len(common) > 1:
        raise FrameError(f"{found[0][0].title} is both {' and '.join(sorted(common))} data. Remove or rename one.")
    fields = [next((field for field in fields if field.support.title in common), fields[0]) for fields in found]
    samples = fields[0].samples()
    for field in fields[1:]:
        if not field.samples().matches(samples):
            raise FrameError(
                f"{field.title} ({field.support.title} data) and {fields[0].name!r} ({fields[0].support.title} data) "
                "are not on the same samples. Bring them to the same support first."
            )
    return fields


def aligned(field: StoredField, lead: StoredField) -> Array:
    """The values, with the columns in the lead's order."""
    values = field.values()
    mine, theirs = _column_keys(field, lead), _column_keys(lead, field)
    if field.layout.engineering != lead.layout.engineering:
        raise FrameError(f"Only one of {field.title} and {lead.name!r} has engineering shear. State `shear` for both.")
    if bool(field.layout.root_two) != bool(lead.layout.root_two):
        raise FrameError(f"Only one of {field.title} and {lead.name!r} has its shear times √2. State both kinds.")
    if mine == theirs:
        return values
    unnamed = (field.components is None and field.record is None) or lead.components is None
    if unnamed or len(set(mine)) < len(mine) or sorted(mine) != sorted(theirs):
        raise FrameError(
            f"{field.title} ({_summary(field)}) and {lead.name!r} ({_summary(lead)}) differ in kind or components. "
            "Use fields that are alike, or say what they are with Field."
        )
    return values[:, [mine.index(key) for key in theirs]]


def _column_keys(field: StoredField, other: StoredField) -> list[Column]:
    """What each column is. Names and prefixes count only where both fields have them."""
    named = {bool(column.kind) for column in other.layout.columns if column.prefix}
    named &= {bool(column.kind) for column in field.layout.columns if column.prefix}
    layout = field.layout
    if layout.is_curvilinear and other.layout.is_curvilinear and layout.letters <= set(other.layout.labels):
        layout = layout.relabelled(min(layout.labels, other.layout.labels))
    return [column._replace(prefix=column.prefix.upper() * (bool(column.kind) in named)) for column in layout.columns]


def _summary(field: StoredField) -> str:
    return f"{field.layout.title}: {' '.join(field.components or [f'{field.width} unnamed columns'])}"


def common_record(fields: list[StoredField], lead: StoredField) -> Record:
    for field in fields if lead.is_directional else ():
        if not in_same_frame(field, lead):
            frames = [one.meaning.known_frame or "an unstated frame" for one in (field, lead)]
            raise FrameError(
                f"{field.title} is in {frames[0]}, and {lead.name!r} in {frames[1]}. "
                "Bring them to the same frame with change_frame."
            )
    taken_in = {field.record.axes_of_columns if field.record else "": field for field in fields}
    if len(taken_in) > 1:
        (mine, field), (theirs, other), *_ = taken_in.items()
        raise FrameError(
            f"The columns of {field.title} are along the axes of {mine or Global()}, and those of {other.name!r} along "
            f"{theirs or Global()}. Bring the fields to the same frame before taking amplitudes or extremes."
        )
    lost = None if lead.meaning.frame else lead.meaning.lost
    record = replace(lead.record or Record(lead.layout, None), doubt=lead.meaning.doubt)
    return replace(record, layout=lead.layout, components=lead.components, lost=lost)
