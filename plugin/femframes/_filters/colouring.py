"""Putting a filter's main result on screen. ParaView colours a new output by its active scalars."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core import FrameError
from femframes_core._fields import names_a_motion, names_a_stress
from femframes_core._frames import is_local

from .._data import (
    CELLS,
    PEAK,
    POINTS,
    Model,
    cell_peaks,
    leaves,
    map_leaves,
    set_units,
    shallow_copy,
    supported_arrays,
    surroundings,
    to_numpy,
    to_vtk,
    units_of,
)
from .._fields import SHOWN, Output, StoredField, fields_of, read_records, shown_arrays, write_records
from .properties import Property

COLOUR = Property(
    "ColourByResult",
    True,
    "Make the main result the active scalars, so that it is on screen at once. For a tensor, that is a copy of one "
    "component, such as S_cyl TT.",
    advanced=True,
)
_WHOLE = -1  # for a column: the array as it is, which is a scalar, or shows as the length of a vector


class Shown(NamedTuple):
    kind: str
    name: str
    column: int


class Colouring:
    """For one update of a filter. ``inputs`` are without the copies that filters upstream have made for display."""

    def __init__(self, inputs: Sequence[vtkDataObject]) -> None:
        self._were_shown: list[str] = []
        bare = [map_leaves(data, lambda dataset, _: self._without_copies(dataset)) for data in inputs]
        for old, new in zip(inputs, bare) if self._were_shown else ():
            if new is not old:
                new.GetInformation().CopyEntry(old.GetInformation(), vtkDataObject.DATA_TIME_STEP())
        self.inputs = bare if self._were_shown else list(inputs)

    def _without_copies(self, dataset: vtkDataSet) -> vtkDataSet:
        with suppress(FrameError):  # a damaged record, which the operation reports on all processes at once
            if copies := shown_arrays(read_records(dataset)):
                self._were_shown += [name for _, name in copies]
                return Output(shallow_copy(dataset)).dataset
        return dataset

    def of(self, result: vtkDataObject, anew: bool, last: Shown | None) -> tuple[vtkDataObject, Shown | None]:
        """``result`` with active scalars: the ``last`` choice, its most telling new field, or what was on screen."""
        were_shown = surroundings().union(lambda: self._were_shown)
        if not (anew or were_shown):
            return result, None
        old = [entry for data in self.inputs for dataset, _ in leaves(data) for entry in supported_arrays(dataset)]
        memory, model = {to_numpy(array).ctypes.data for _, _, array in old}, Model(result)
        fields = [one for found in model.each(fields_of).values() for one in found if one.is_float]
        old_keys = model.union(lambda: [(support.kind, name) for support, name, _ in old])
        names = model.union(lambda: [field.name for field in fields])

        def ranked(field: StoredField) -> Iterator[tuple[tuple[float, ...], Shown]]:
            was_shown = any(name.startswith(f"{field.name} ") for name in were_shown)
            has_old_name = (field.support.kind, field.arrays[0]) in old_keys
            is_new = anew and not (has_old_name and to_numpy(field.vtk_array()).ctypes.data in memory)
            has_result = any(name.startswith(f"{field.name}_") and name != field.name + PEAK for name in names)
            columns = _telling_columns(field) if field.meaning.role == "field" and (is_new or was_shown) else []
            for column in columns:
                shown = Shown(field.support.kind, field.name, column)
                size = np.fmax.reduce(np.abs(field.halves()[0][:, column]), initial=0) if len(columns) > 1 else 0
                rank = (shown != last, not is_new, has_old_name, not was_shown, *_rank(field), has_result, -float(size))
                yield rank, shown

        found = model.union(lambda: [entry for field in fields for entry in ranked(field)])
        if not found:
            return result, None
        _, shown = min(found)
        chosen = {field.block: field for field in fields if field.key == shown[:2]}
        return model.tree(model.each(lambda one: _showing(chosen[one], shown.column) if one in chosen else None)), shown


def _is_local(field: StoredField) -> bool:
    return is_local(field.meaning.frame) or field.layout.needs_source


def _rank(field: StoredField) -> list[int]:
    """Lowest is what a stress engineer looks at first: in local axes the forces, in global ones the displacement."""
    layout, has_tensor = field.layout, any(len(part.slots[0]) == 2 for part in field.layout.parts)
    if _is_local(field):
        merits = [True, layout.in_shell, layout.beam, has_tensor]
    else:
        merits = [False, names_a_motion(field.name), has_tensor, field.is_directional]
    merits += [names_a_stress(field.name), field.support.kind != "quadrature"]
    return [len(field.affixes), *(not one for one in merits)]


def _telling_columns(field: StoredField) -> list[int]:
    """The hoop stress, the force along x, or a beam's bending moments."""
    layout, frame = field.layout, field.meaning.frame
    is_plain = field.support.kind != "quadrature" and not field.members
    if is_plain and (field.width == 1 or (field.width <= 3 and _is_vector(field) and not _is_local(field))):
        return [_WHOLE]
    tensors = sorted((part for part in layout.parts if len(part.slots[0]) == 2), key=lambda part: not part.in_shell)
    if tensors:
        axis = max(frame.labels.find("T"), 0) if frame and not tensors[0].in_shell else 0
        return [dict(zip(tensors[0].slots, tensors[0].columns)).get((axis, axis), tensors[0].columns[0])]
    moments = [k for k, one in enumerate(layout.columns) if layout.beam and one.kind == "axial" and one.slot != (0,)]
    return moments or [layout.parts[0].columns[0] if layout.parts else 0]


def _is_vector(field: StoredField) -> bool:
    return [len(part.slots[0]) for part in field.layout.parts] == [1]


def _showing(field: StoredField, column: int) -> vtkDataSet:
    dataset, array, support = shallow_copy(field.block.dataset), field.vtk_array(), field.support
    if column != _WHOLE:
        names = field.components or (field.layout.names() if field.is_directional else ())
        name = f"{field.name if field.members else field.arrays[0]} {(names[column] if names else '') or column}"
        unit = units_of(array)[:1] if field.members else units_of(array)[column : column + 1]
        array = set_units(to_vtk(np.array(field.halves()[0][:, column]), name), unit)
        if rows := field.samples().quadrature:
            array, support = cell_peaks(array, rows), CELLS
            array.SetName(f"{name} peak")
        records = read_records(dataset) | {(support.kind, array.GetName()): SHOWN}
        support.add(dataset, array)
        write_records(dataset, records)
    for one in (POINTS, CELLS):  # those of the points would win
        one.holder(dataset).SetActiveAttribute(-1, dataset.GetPointData().SCALARS)
    support.holder(dataset).SetActiveScalars(array.GetName())
    return dataset
