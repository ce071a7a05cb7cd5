"""Fourier harmonics on their section: the state at an angle, and the extremes over all angles."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core import Field, FrameError
from femframes_core._arrays import Array
from femframes_core._faults import as_number
from femframes_core._fields import Layout, Names
from femframes_core._harmonics import Series, as_angles, check_step
from femframes_core._sums import FieldExtremes

from ..._data import PEAK, VECTOR, Block, Data, replacement, shallow_copy, supported_arrays, to_vtk
from ..._fields import (
    COMPLEX,
    REAL,
    DerivedField,
    Output,
    Record,
    array_names,
    fields_of,
    read_records,
    refresh_copies,
    tensors_in,
    units_in,
    worked_out,
)
from ..sums import Meshes, Operands, Result, ResultName, Results, Sum, tell_of_tensors, with_results
from .series import Fourier, Harmonics, section_frame


class Recombination:
    """The section with its results at an angle, at ``more_angles``, and with their extremes, given an ``angle_step``.

    It holds on to the amplitudes, so keep it only while they stay the same.
    """

    def __init__(self, inputs: Fourier, more_angles: Sequence[float] = (), angle_step: float | None = None) -> None:
        if not (inputs.sums or inputs.model.is_empty):
            raise FrameError(
                "No array is named like U_3_sym. Give the harmonics, as in '0S 1S 1A 2S' for the steps in order."
            )
        self._inputs, self._more_angles, self._step = inputs, more_angles, None
        if angle_step is not None:
            highest = max((item.order for wanted in inputs.sums for item in wanted.items), default=0)
            self._step = check_step(angle_step, highest, inputs.model.findings.warn)
        # By block, kind of support and name, each with the fields that are worked out from it.
        self._series: dict[tuple[int, ...], dict[tuple[str, str], tuple[Series, Sequence[DerivedField]]]] = {}
        self._first: dict[Block, vtkDataSet] | None = None

    def at(self, angle: float | None) -> vtkDataObject:
        """From the second angle on, only the values are made anew."""
        model, first = self._inputs.model, self._first
        if first is not None and angle is not None:
            return model.output(model.each(lambda block: self._again(block, first[block], as_number(angle, "angle"))))
        made = with_results(self._inputs, partial(self._results, angle=angle), angle is not None)
        for dataset in made.values() if self._step else ():
            for wanted in self._inputs.sums:
                dataset.GetFieldData().AddArray(to_vtk(np.array([self._step]), f"{wanted.name}_angle_step"))
        self._first = made
        return model.output(made)

    def animated(self, angle: float) -> vtkDataObject:
        """As `at`, and with the amplitudes made ready for the next angle."""
        output = self.at(angle)
        for series, _ in (one for found in self._series.values() for one in found.values()):
            series.stack()
        return output

    def _results(self, wanted: Sum, operands: Operands, angle: float | None) -> Results:
        series, name, block = self._inputs.series(wanted, operands).about_y(), wanted.name, operands.lead.block
        record, section = operands.record.componentwise, self._inputs.section
        if series.layout.parts:
            layout = replace(series.layout, labels="XYZ")
            record = Record(layout, layout.names("RZT"), section_frame(section, block.extent.model))
        more = zip(self._more_angles, series.sections(self._more_angles))
        results = {f"{name}_{value:.12g}": Result(values, record) for value, values in more}
        if self._step:
            results |= _over_all_angles(series, self._step, wanted, operands, record)
        if angle is not None:
            units = (
                operands.units if series.layout == operands.record.layout else units_in(operands.lead, series.layout)
            )
            results[name] = Result(series.at(as_number(angle, "angle")), record, units)
            self._series.setdefault(block.position, {})[operands.lead.support.kind, name] = series, wanted.derived
        return results

    def _again(self, block: Block, first: vtkDataSet, angle: float) -> vtkDataSet:
        dataset, new = shallow_copy(first), dict[tuple[str, str], Array]()
        for (kind, name), (series, derived) in self._series.get(block.position, {}).items():
            values = series.at(angle)
            halves = (values.real, values.imag) if values.dtype.kind == "c" else (values,)
            new |= {(kind, own): half for own, half in zip(array_names(name, (REAL, COMPLEX)[len(halves) - 1]), halves)}
            new |= {(kind, one.name): table for one, table in worked_out(derived, values, series.layout).items()}
        arrays = list(supported_arrays(first))
        for support, name, array in arrays:
            if (support.kind, name) in new:
                renewed = replacement(array, new[support.kind, name])
                support.holder(dataset).AddArray(renewed)
        if not any(name.endswith((PEAK, VECTOR)) for _, name, _ in arrays):
            return dataset
        whole = Block(dataset, block.place, block.context)
        refresh_copies(fields_of(whole))
        return Output(dataset, read_records(dataset), Block(first, block.place, block.context)).finished()


def _over_all_angles(series: Series, step: float, wanted: Sum, operands: Operands, record: Record) -> Results:
    """The extremes of each component, the largest von Mises value, and the extremes of the derived fields."""
    lead, name = operands.lead, wanted.name
    tensors = tensors_in(lead, operands.arrays)
    tell_of_tensors(lead.block.context.findings, name, lead, tensors, is_complex=False)
    peaks, derivations = (
        [(one.part, one.mises) for one in tensors],
        {one.name: one.derivation for one in wanted.derived},
    )
    extremes = FieldExtremes(len(series.arrays[0]), series.layout, peaks, derivations)
    series.search_round(extremes, step)

    bounds = {f"{name}_min": (extremes.least, record), f"{name}_max": (extremes.most, record)}
    for derived in wanted.derived:
        least, most = extremes.derived[derived.name]
        own = derived.record(record)
        bounds |= {f"{derived.name}_min": (least, own), f"{derived.name}_max": (most, own)}
    for tensor, peak in zip(tensors, peaks):
        bounds[f"{name}{tensor.infix}_mises_max"] = extremes.peaks[peak], Record(Layout.of_scalars(1), None)
    results: dict[str, Result] = {}
    for result, (bound, own) in bounds.items():
        values, angles = series.extreme_and_angle(bound, step)
        results |= {result: Result(values, own.componentwise), f"{result}_angle": Result(angles, own.componentwise)}
    return results


def recombine(
    mesh: Meshes[Data],
    harmonics: Harmonics,
    angle: ArrayLike,
    name: str = "recombined",
    *,
    axis: str | ArrayLike | None = None,
    arrays: Names | None = None,
    hints: Sequence[Field] = (),
) -> Data:
    """The section with the field ``name``: the sum of the harmonics at ``angle``, in components (r, z, θ).

    A list of angles gives one field for each: ``name_0``, ``name_22.5``, and so on.
    ``harmonics`` may be a dict from names to lists, as `find_harmonics` gives, or text like ``"0S 1S 1A 2S"`` for
    every field of the steps in order. See `combine` for ``mesh``, ``arrays`` and ``hints``, and `revolve` for ``axis``.

    >>> recombine(plate, [ff.Harmonic("U", 2)], 90)["recombined"][0].tolist()
    [-1.0, 0.0, 0.0]
    """
    angles = as_angles(angle)
    inputs = Fourier(mesh, harmonics, ResultName.given(name, "recombined"), axis, arrays, hints)
    return Recombination(inputs, angles).at(None) if np.ndim(angle) else Recombination(inputs).at(angles[0])


def envelope(
    mesh: Meshes[Data],
    harmonics: Harmonics,
    name: str = "envelope",
    *,
    angle_step: float = 1.0,
    axis: str | ArrayLike | None = None,
    arrays: Names | None = None,
    hints: Sequence[Field] = (),
) -> Data:
    """The section with each component's extremes over θ, searched every ``angle_step`` degrees.

    The arrays are ``name_min`` and ``name_max``, and the angles at which they occur, ``name_min_angle``
    and ``name_max_angle``. A tensor also gives its largest von Mises value, ``name_mises_max``, with its angle.
    The step is noted in the field data, as ``name_angle_step``. See `recombine` for the rest.

    >>> envelope(plate, [ff.Harmonic("U", 1)])["envelope_min"][0].tolist()
    [-1.0, 0.0, 0.0]
    """
    inputs = Fourier(mesh, harmonics, ResultName.given(name, "envelope"), axis, arrays, hints)
    return Recombination(inputs, (), as_number(angle_step, "angular step")).at(None)
