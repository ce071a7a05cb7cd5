"""The fields of one sum: checking that they are alike enough to be added, and matching their columns."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

from femframes_core import FrameError, Global
from femframes_core._arrays import Array
from femframes_core._faults import CHANGE_FRAME, SAY_WHAT_THEY_ARE, Remedy
from femframes_core._fields import Column

from ..._data import units_of
from ..._fields import Record, StoredField, in_same_frame, read_alike

_SAME_UNITS = {
    "N/m2": "Pa",
    "kN/m2": "kPa",
    "N/mm2": "MPa",
    "MN/m2": "MPa",
    "kN/mm2": "GPa",
    "Nm": "N.m",
    "Nmm": "N.mm",
}
_STATE_THE_SHEAR = Remedy(
    "State `shear` for both.",
    panel="Tick both or neither in Engineering Shear (under the gear).",
    shell="Name both or neither in --engineering-shear.",
)


class UnlikeUnits(FrameError):
    """The whole operation is refused, since the fields that state no unit are as likely to differ."""


class Operands(NamedTuple):
    """``arrays`` have the columns of ``lead``, the field that the result takes after."""

    lead: StoredField
    fields: list[StoredField]
    arrays: list[Array]
    record: Record

    @property
    def units(self) -> tuple[str, ...]:
        return _units(self.lead)


def operands_of(found: list[list[StoredField]], first_leads: bool = False) -> Operands:
    """``found`` has for each term the fields of its name, on any support."""
    fields = read_alike(_on_one_support(found))
    lead = fields[0] if first_leads else next((field for field in fields if field.components), fields[0])
    orders = [_order_of_columns(field, lead) for field in fields]
    _check_units(fields, orders)
    arrays = [field.values() if own is None else field.values()[:, own] for field, own in zip(fields, orders)]
    return Operands(lead, fields, arrays, _common_record(fields, lead))


def unit_of(field: StoredField, part: int) -> str:
    """That of one of its vectors or tensors; empty if it is unknown."""
    units = {_units(field)[column] for column in field.layout.parts[part].columns}
    return units.pop() if len(units) == 1 else ""


def _units(field: StoredField) -> tuple[str, ...]:
    if not field.members:
        return tuple(units_of(field.vtk_array()))[: field.width]
    before, after = field.affixes[0]
    return tuple(units_of(field.vtk_array(before + name + after))[column] for name, column in field.members)


def _check_units(fields: list[StoredField], orders: list[list[int] | None]) -> None:
    """Those that are known must agree, column by column."""
    first_known: dict[int, tuple[str, StoredField]] = {}
    for field, order in zip(fields, orders):
        own = _units(field)
        for column, unit in enumerate(own if order is None else [own[k] for k in order]):
            if unit in ("", "-", "?"):
                continue
            other_unit, other = first_known.setdefault(column, (unit, field))
            if _spelt_plainly(unit) != _spelt_plainly(other_unit):
                raise UnlikeUnits(
                    f"{field.title} is in {unit} in one term, and {other.name!r} in {other_unit} in another. "
                    "Bring them to the same unit first."
                )


def _spelt_plainly(unit: str) -> str:
    plain = re.sub(r"[*·]", ".", re.sub(r"\s|\^|\*\*", "", unit.replace("²", "2").replace("³", "3")))
    return _SAME_UNITS.get(plain, plain)


def _on_one_support(found: list[list[StoredField]]) -> list[StoredField]:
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


def _order_of_columns(field: StoredField, lead: StoredField) -> list[int] | None:
    """Where the field has each of the lead's columns. None if they are in the same order."""
    mine, theirs = _column_keys(field, lead), _column_keys(lead, field)
    if field.layout.engineering != lead.layout.engineering:
        raise FrameError(f"Only one of {field.title} and {lead.name!r} has engineering shear.", _STATE_THE_SHEAR)
    if bool(field.layout.root_two) != bool(lead.layout.root_two):
        raise FrameError(f"Only one of {field.title} and {lead.name!r} has its shear times sqrt(2). State both kinds.")
    if mine == theirs:
        return None
    unnamed = (field.components is None and field.record is None) or lead.components is None
    if unnamed or len(set(mine)) < len(mine) or sorted(mine) != sorted(theirs):
        raise FrameError(
            f"{field.title} ({_summary(field)}) and {lead.name!r} ({_summary(lead)}) differ in kind or components.",
            SAY_WHAT_THEY_ARE,
        )
    return [mine.index(key) for key in theirs]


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


def _common_record(fields: list[StoredField], lead: StoredField) -> Record:
    for field in fields if lead.is_directional else ():
        if not in_same_frame(field, lead):
            frames = [one.meaning.known_frame or "an unstated frame" for one in (field, lead)]
            raise FrameError(
                f"{field.title} is in {frames[0]}, and {lead.name!r} in {frames[1]}.",
                Remedy.naming("Bring them to the same frame with {}.", CHANGE_FRAME),
            )
    taken_in = {field.record.axes_of_columns if field.record else "": field for field in fields}
    if len(taken_in) > 1:
        (mine, field), (theirs, other), *_ = taken_in.items()
        raise FrameError(
            f"The columns of {field.title} are along the axes of {mine or Global()}, and those of {other.name!r} along "
            f"{theirs or Global()}. Bring the fields to the same frame before taking amplitudes or extremes."
        )
    lost = None if lead.meaning.frame else lead.meaning.lost
    record = replace(lead.record or Record(lead.layout, None), doubt=lead.meaning.doubt, unread=lead.meaning.unread)
    return replace(record, layout=lead.layout, components=lead.components, lost=lost)
