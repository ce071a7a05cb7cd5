"""Giving a field new values in the very arrays that hold it. The field's dataset must be the operation's own copy."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from femframes_core._arrays import Array
from femframes_core._fields import Column, Layout, Spelling, letters, spelling_of

from ..._data import component_names, set_units, to_numpy, to_vtk, units_of
from ..stored import StoredField, array_names, original_of


def units_in(field: StoredField, layout: Layout) -> list[str]:
    """The unit of each column of a turned field: that of its vector or tensor, if it had just one."""
    found: dict[tuple[str, str], set[str]] = {}
    for column, unit in zip(field.layout.columns, () if field.members else units_of(field.vtk_array())):
        found.setdefault(column[:2], set()).add(unit)
    return [min(own) if len(own := found.get(column[:2], set())) == 1 else "" for column in layout.columns]


def replace_values(field: StoredField, layout: Layout, halves: list[Array], same_units: bool = True) -> StoredField:
    """Put new values in the arrays that held the field, adding what a plane field has gained."""
    dataset, same = field.block.dataset, layout == field.layout
    homes, units = dict(zip(field.layout.columns, field.members)), units_in(field, layout) if same_units else []
    members = [homes.get(one) or (_sibling(field, one), 0) for one in layout.columns] if homes else []
    for half, values in enumerate(halves):
        if not field.members:
            names = field.components if same or field.components is None else layout.names()
            array = to_vtk(values, field.arrays[half], names)
            field.support.add(dataset, set_units(array, units))
            continue
        arrays = {}
        for column, (member, place), numbers in zip(layout.columns, members, values.T):
            name = array_names(member, field.affixes)[half]
            if name not in arrays:
                old = field.vtk_array(name) if column in homes else None
                arrays[name] = np.empty((len(values), 1), values.dtype) if old is None else to_numpy(old).copy()
            arrays[name][:, place] = numbers
        for name, numbers in arrays.items():
            field.support.add(dataset, to_vtk(numbers, name))
    return replace(field, members=tuple(members), meaning=replace(field.meaning, layout=layout))


def _sibling(field: StoredField, column: Column) -> str:
    """The name for one more component of a split field, in the style of those it has."""
    columns = zip(field.layout.columns, field.members)
    known = {letters(one.slot): name for one, (name, _) in columns if one[:2] == column[:2]}
    return (spelling_of(known) or Spelling(f"{field.name}_{column.prefix}", "")).name_of(letters(column.slot))


def refresh_copies(fields: list[StoredField]) -> None:
    """Make SALOME's copies of three columns equal to their originals again."""
    for copy in (field for field in fields if field.meaning.role == "copy"):
        for name, original in zip(copy.arrays, array_names(original_of(copy), copy.affixes)):
            source = copy.vtk_array(original)
            if source is None:
                copy.support.holder(copy.block.dataset).RemoveArray(name)
                continue
            values, names = to_numpy(source)[:, :3], (component_names(source) or ())[:3]
            padded = np.pad(values, ((0, 0), (0, 3 - values.shape[1])))
            copy.support.add(copy.block.dataset, to_vtk(padded, name, names if len(names) == 3 else copy.components))
