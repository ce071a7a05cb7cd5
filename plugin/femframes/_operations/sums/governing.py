"""Saying which case governs: the names of the cases, the case of each cell's peak, and the worst value of all."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core._faults import Fate
from femframes_core._fields import names_a_motion, names_a_stress, names_section_forces
from femframes_core._sums import NO_CASE

from ..._data import CELLS, PEAK, Block, Model, component_names, supported_arrays, to_numpy, to_vtk, to_vtk_texts
from ..._fields import Output, add_peaks

CASE_NAMES = "case_names"
CASE = "_case"  # what the array of governing cases has after the name of that of the values

_OF_OTHER_CASES = Fate.note("Removed, since they count the cases of an earlier search: {names}.")


def most_telling(names: Sequence[str]) -> str:
    """Among arrays of equivalent values or extremes, the one that an engineer looks at first; or else empty."""

    def merits(name: str) -> tuple[bool, ...]:
        is_mises, is_size = "_mises" in name, "_size" in name
        return (
            not name.endswith("_min"),
            is_mises and names_a_stress(name),
            names_section_forces(name) and not is_size,
            is_mises,
            is_size and names_a_motion(name),
            is_size,
        )

    return max(names, key=merits, default="")


def with_cases(model: Model, results: Mapping[Block, vtkDataSet], names: Sequence[str]) -> vtkDataObject:
    """The output of a search, from the finished result of each block."""
    names = _each_once(names)
    datasets = model.each(lambda block: _with_case_names(block, results[block], names))
    _note_the_worst(model, list(datasets.values()), names)
    return model.output(datasets)


def _each_once(names: Sequence[str]) -> list[str]:
    """A legend needs names that differ."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in names:
            seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct


def _with_case_names(block: Block, dataset: vtkDataSet, names: Sequence[str]) -> vtkDataSet:
    result = Block(dataset, block.place, block.context)
    output = Output.copy_of(result)
    if block.dataset.GetFieldData().HasArray(CASE_NAMES):
        _remove_earlier_cases(block, output)
    array = to_vtk_texts(names)
    array.SetName(CASE_NAMES)
    output.dataset.GetFieldData().AddArray(array)
    _show_inside_cells(result, output)
    return output.finished()


def _note_the_worst(model: Model, datasets: Sequence[vtkDataSet], case_names: Sequence[str]) -> None:
    blocks = [{name: array for _, name, array in supported_arrays(dataset)} for dataset in datasets]
    searched = model.union(lambda: [name for own in blocks for name in own if name + CASE in own])
    name = most_telling([name for name in searched if name.endswith(("_mises_max", "_size_max"))])

    def worst_of_blocks() -> list[tuple[float, int]]:
        pairs = [(to_numpy(own[name]), to_numpy(own[name + CASE])) for own in blocks if name in own]
        known = [(values, cases) for values, cases in pairs if not np.isnan(values).all()]
        return [(float(np.nanmax(values)), int(cases.flat[np.nanargmax(values)])) for values, cases in known]

    if found := model.union(worst_of_blocks):
        value, case = max(found, key=lambda one: (one[0], -one[1]))
        model.findings.note(f"{name!r} reaches {value:.5g}, in {case_names[case]!r}.")


def _remove_earlier_cases(block: Block, output: Output) -> None:
    earlier = {to_numpy(array).ctypes.data for _, name, array in block.arrays() if name.endswith(CASE)}
    for support, name, array in list(supported_arrays(output.dataset)):
        if name.endswith((f"max{CASE}", f"min{CASE}", PEAK + CASE)) and to_numpy(array).ctypes.data in earlier:
            output.remove(support, [name])
            block.context.findings.account.enter(_OF_OTHER_CASES, name)


def _show_inside_cells(block: Block, output: Output) -> None:
    """Extremes at Gauss points or element nodes are shown by their peak in each cell, and the case that gives it."""
    inside = {name: (own, array) for own, name, array in supported_arrays(output.dataset) if own.kind == "quadrature"}
    searched = [name for name in inside if name + CASE in inside]
    add_peaks(block, output.dataset, output.records, searched)
    for name in searched:
        rows, shown = block.samples(*inside[name]).quadrature, output.dataset.GetCellData().GetArray(name + PEAK)
        assert rows is not None
        values, cases, peaks = to_numpy(inside[name][1]), to_numpy(inside[name + CASE][1]), to_numpy(shown)
        found = np.full(peaks.shape, NO_CASE, dtype=cases.dtype)
        for sample in reversed(range(int(rows.counts.max(initial=0)))):
            cells = np.flatnonzero(rows.counts > sample)
            own = rows.starts[cells] + sample
            found[cells] = np.where(values[own] == peaks[cells], cases[own], found[cells])
        output.remove(CELLS, [name + CASE + PEAK])  # the largest number of a case means nothing
        output.add(CELLS, to_vtk(found, name + PEAK + CASE, component_names(shown)))
