"""Putting a filter's main result on screen. ParaView colours a new output by its active scalars."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core import FrameError
from femframes_core._arrays import Array
from femframes_core._fields import names_a_displacement, names_a_stress
from femframes_core._frames import is_local

from .._data import (
    CELLS,
    OWN_PREFIX,
    PEAK,
    POINTS,
    VECTOR,
    Model,
    Support,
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
_LENGTH = -2  # a copy with the length of the first three columns, which leaves out the rotations that follow them


class Shown(NamedTuple):
    kind: str
    name: str
    column: int

    def values_of(self, values: Array) -> Array:
        """What is shown of a field's values, where that is not the array as it is."""
        if self.column == _LENGTH:
            return np.asarray(np.linalg.norm(values[:, :3], axis=1))
        return np.array(values[:, self.column])


class Colouring:
    """For one update of a filter. ``inputs`` are without the copies that filters upstream have made for display.

    ``were_shown`` has the names of those copies.
    """

    def __init__(self, inputs: Sequence[vtkDataObject]) -> None:
        self.were_shown: list[str] = []
        bare = [map_leaves(data, lambda dataset, _: self._without_copies(dataset)) for data in inputs]
        for old, new in zip(inputs, bare) if self.were_shown else ():
            if new is not old:
                new.GetInformation().CopyEntry(old.GetInformation(), vtkDataObject.DATA_TIME_STEP())
        self.inputs = bare if self.were_shown else list(inputs)

    def _without_copies(self, dataset: vtkDataSet) -> vtkDataSet:
        with suppress(FrameError):  # a damaged record, which the operation reports on all processes at once
            if copies := shown_arrays(read_records(dataset)):
                self.were_shown += [name for _, name in copies]
                return Output(shallow_copy(dataset)).dataset
        return dataset

    def new_arrays(self, result: vtkDataObject) -> list[str]:
        """The names of the arrays of numbers that the filter made, without those that are only for display."""
        memory = self._memory()
        arrays = [entry for dataset, _ in leaves(result) for entry in supported_arrays(dataset)]
        made = [(name, to_numpy(array)) for _, name, array in arrays if not name.startswith((OWN_PREFIX, "vtk"))]
        names = [name for name, values in made if values.dtype.kind == "f" and values.ctypes.data not in memory]
        return surroundings().union(lambda: [name for name in names if not name.endswith((PEAK, VECTOR))])

    def _old_arrays(self) -> list[tuple[Support, str, vtkDataArray]]:
        return [entry for data in self.inputs for dataset, _ in leaves(data) for entry in supported_arrays(dataset)]

    def _memory(self) -> set[int]:
        """Where the inputs' values lie. An array that a filter only passes on still has them there."""
        return {to_numpy(array).ctypes.data for _, _, array in self._old_arrays()}

    def of(
        self, result: vtkDataObject, anew: bool, last: Shown | None, main: str = ""
    ) -> tuple[vtkDataObject, Shown | None]:
        """``result`` with active scalars, and what they show.

        That is the ``last`` choice, the field called ``main``, the most telling new field, or what was on screen.
        """
        were_shown = surroundings().union(lambda: self.were_shown)
        if not (anew or were_shown):
            return result, None
        old, memory, model = self._old_arrays(), self._memory(), Model(result)
        fields = [one for found in model.each(fields_of).values() for one in found if one.is_float or one.name == main]
        old_keys = model.union(lambda: [(support.kind, name) for support, name, _ in old])
        names = model.union(lambda: [field.name for field in fields])

        def ranked(field: StoredField) -> Iterator[tuple[tuple[float, ...], Shown]]:
            was_shown = any(name.startswith(f"{field.name} ") for name in were_shown)
            has_old_name = (field.support.kind, field.arrays[0]) in old_keys
            is_new = anew and not (has_old_name and to_numpy(field.vtk_array()).ctypes.data in memory)
            has_result = any(name.startswith(f"{field.name}_") and name != field.name + PEAK for name in names)
            columns = _telling_columns(field) if field.meaning.role == "field" and (is_new or was_shown) else []
            if field.name == main:
                columns = [_LENGTH] if _starts_with_vector(field) and field.width > 3 else _telling_columns(field)
            for column in columns:
                shown = Shown(field.support.kind, field.name, column)
                size = np.fmax.reduce(np.abs(field.halves()[0][:, column]), initial=0) if len(columns) > 1 else 0
                novelty = (not is_new, has_old_name, not was_shown)
                yield (shown != last, field.name != main, *novelty, *_rank(field), has_result, -float(size)), shown

        found = model.union(lambda: [entry for field in fields for entry in ranked(field)])
        if not found:
            return result, None
        _, shown = min(found)
        chosen = {field.block: field for field in fields if field.key == shown[:2]}
        return model.tree(model.each(lambda one: _showing(chosen[one], shown) if one in chosen else None)), shown


def active_scalars(data: vtkDataObject) -> str:
    """Their name on this process; empty if there are none."""
    holders = [support.holder(dataset) for dataset, _ in leaves(data) for support in (POINTS, CELLS)]
    return next((holder.GetScalars().GetName() for holder in holders if holder.GetScalars() is not None), "")


def _is_local(field: StoredField) -> bool:
    return is_local(field.meaning.frame) or field.layout.needs_source


def _rank(field: StoredField) -> list[int]:
    """Lowest is what a stress engineer looks at first: in local axes the forces, in global ones the displacement."""
    layout, has_tensor = field.layout, any(len(part.slots[0]) == 2 for part in field.layout.parts)
    if _is_local(field):
        merits = [True, layout.in_shell, layout.beam, has_tensor]
    else:
        merits = [False, names_a_displacement(field.name), has_tensor, field.is_directional]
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


def _starts_with_vector(field: StoredField) -> bool:
    return any(part.kind == "vector" and sorted(part.columns) == [0, 1, 2] for part in field.layout.parts)


def _activate_vectors(dataset: vtkDataSet, field: StoredField) -> None:
    """Warp By Vector starts with the active vectors. They are the displacement on screen, or its three-column copy."""
    if field.support == POINTS and names_a_displacement(field.name) and not _is_local(field):
        for name in (field.arrays[0], field.arrays[0] + VECTOR):
            array = dataset.GetPointData().GetArray(name)
            if array is not None and array.GetNumberOfComponents() == 3:
                dataset.GetPointData().SetActiveVectors(name)


def _showing(field: StoredField, shown: Shown) -> vtkDataSet:
    dataset, array, support = shallow_copy(field.block.dataset), field.vtk_array(), field.support
    column = shown.column
    if column != _WHOLE:
        names = field.components or (field.layout.names() if field.is_directional else ())
        component = "magnitude" if column == _LENGTH else (names[column] if names else "") or column
        name = f"{field.name if field.members else field.arrays[0]} {component}"
        unit = units_of(array)[:1] if field.members or column == _LENGTH else units_of(array)[column : column + 1]
        array = set_units(to_vtk(shown.values_of(field.halves()[0]), name), unit)
        if rows := field.samples().quadrature:
            array, support = cell_peaks(array, rows), CELLS
            array.SetName(f"{name} peak")
        records = read_records(dataset) | {(support.kind, array.GetName()): SHOWN}
        support.add(dataset, array)
        write_records(dataset, records)
    for one in (POINTS, CELLS):  # those of the points would win
        one.holder(dataset).SetActiveAttribute(-1, dataset.GetPointData().SCALARS)
    support.holder(dataset).SetActiveScalars(array.GetName())
    _activate_vectors(dataset, field)
    return dataset
