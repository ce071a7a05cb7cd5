"""Fourier harmonics on their section: the state at an angle, and the extremes over all angles."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Cylindrical, FrameError, Global, Harmonic
from femframes_core._blocks import Array
from femframes_core._field import not_understood
from femframes_core._frames.on_axis import Pins
from femframes_core._harmonics import Series, as_angles, as_harmonics, check_step, in_section_order
from femframes_core._limits import check_size
from femframes_core._section import check_section

from .._data.arrays import to_vtk
from .._data.block import Block
from .._data.model import Model
from .._data.records import Record
from .operands import Inputs, Operands
from .results import Results, check_name, componentwise, with_results

_HOOP = re.compile("(^D?|[XY])Z$|Z[XY]$", re.IGNORECASE)
_SECTION_AXES = Cylindrical(axis=(0, 1, 0), convention="fourier")


def section_frame(bounds: Array) -> Cylindrical:
    """The axes (r, z, θ). On the axis they are those of θ = 0, whatever cells are around."""
    tolerance = 1e-8 * float(np.linalg.norm(bounds[1] - bounds[0]))
    return _SECTION_AXES._with(_pins=Pins(tolerance, bounds[:, 1].copy(), np.array([[1.0, 0, 0]] * 2)))


def series_of(operands: Operands, harmonics: Sequence[Harmonic], name: str) -> Series:
    lead, record = operands.lead, operands.record
    check_section(lead.block.context.bounds, lead.block.precision)
    if not (lead.is_directional or lead.stated):  # as scalars, components along θ would get the wrong signs
        if lead.reading.doubtful:
            raise not_understood(lead.name, lead.reading)
        if (lead.width > 1 and not lead.is_float) or any(map(_HOOP.search, lead.components or ())):
            raise FrameError(
                f"{lead.title} may have components along θ, but is no whole vector or tensor of floats. "
                "Make it one, or say that it is made of scalars, with Field(name, kind='scalar')."
            )
    if lead.is_directional and (record.frame not in (None, Global(), _SECTION_AXES) or record.lost):
        raise FrameError(
            f"{lead.title} is in {record.frame or 'an unstated frame'}, but harmonics must be in the section's own "
            "axes, where X, Y, Z are r, z, θ. Change it to Global() first."
        )
    return Series(harmonics, operands.arrays, in_section_order(record.layout, lead.name), name)


def _section_record(series: Series, operands: Operands, model: Model, block: Block) -> Record:
    if not series.layout.parts:
        return componentwise(operands.record)
    extent = model.extent(block)
    layout = replace(series.layout, labels="XYZ")
    return Record(layout, layout.names("RZT"), section_frame(extent.model), extent)


def _on_section(
    mesh: Any, harmonics: list[Harmonic], name: str, results: Callable[[Series, Record], Results]
) -> tuple[Model, dict[Block, vtkDataSet]]:
    inputs = Inputs(mesh, harmonics)

    def evaluated(block: Block, operands: Operands) -> Results:
        series = series_of(operands, harmonics, check_name(name))
        return results(series, _section_record(series, operands, inputs.model, block))

    return inputs.model, with_results(inputs, harmonics, evaluated)


def recombine(mesh: Any, harmonics: Iterable[Any], angle: ArrayLike, name: str = "recombined") -> Any:
    """The section with the field ``name``: the sum of the harmonics at ``angle``, in components (r, z, θ).

    A list of angles gives one field for each: ``name_0``, ``name_22.5``, and so on.
    ``mesh`` may be a list of meshes or a file name, as for `combine`.
    """
    angles = as_angles(angle)
    names = [f"{name}_{value:.12g}" for value in angles] if np.ndim(angle) else [name]

    def sections(series: Series, record: Record) -> Results:
        if len(angles) > 1:
            check_size(len(angles) * series.arrays[0].size * series.dtype.itemsize, "The sections", "Give fewer angles")
        return {result: (series.at(value), record) for result, value in zip(names, angles)}

    model, results = _on_section(mesh, as_harmonics(harmonics), name, sections)
    return model.output(results)


def envelope(mesh: Any, harmonics: Iterable[Any], name: str = "envelope", *, angle_step: float = 1.0) -> Any:
    """The section with each component's extremes over θ, searched every ``angle_step`` degrees.

    The arrays are ``name_min`` and ``name_max``, and the angles at which they occur, ``name_min_angle``
    and ``name_max_angle``. The step is noted in the field data, as ``name_angle_step``.
    """
    items = as_harmonics(harmonics)
    step, doubt = check_step(angle_step, max(item.order for item in items))

    def extremes(series: Series, record: Record) -> Results:
        endings = ("min", "min_angle", "max", "max_angle")
        return {f"{name}_{end}": (values, componentwise(record)) for end, values in zip(endings, series.envelope(step))}

    model, results = _on_section(mesh, items, name, extremes)
    for dataset in results.values():
        dataset.GetFieldData().AddArray(to_vtk(np.array([step]), f"{name}_angle_step"))
    if doubt:
        model.findings.warn(doubt)
    return model.output(results)
