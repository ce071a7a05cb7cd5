"""Fourier harmonics on their section: the state at an angle, and the extremes over all angles."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Cylindrical, FrameError, Global, Harmonic
from femframes_core._arrays import Array
from femframes_core._fields import Grounds
from femframes_core._frames import Pins, as_given, pinned
from femframes_core._harmonics import (
    Series,
    Summands,
    as_angles,
    as_harmonics,
    check_section,
    check_step,
    in_section_order,
)

from ..._data import Block, Data, to_vtk
from ..._fields import Record
from .operands import Inputs, Meshes, Operands
from .summation import Results, check_name, with_results

_HOOP = re.compile("(^D?|[XY])Z$|Z[XY]$", re.IGNORECASE)
_SECTION_AXES = Cylindrical(axis=(0, 1, 0), convention="fourier")


def section_frame(bounds: Array) -> Cylindrical:
    """The axes (r, z, θ). On the axis they are those of θ = 0, whatever cells are around."""
    tolerance = 1e-8 * float(np.linalg.norm(bounds[1] - bounds[0]))
    return pinned(_SECTION_AXES, Pins(tolerance, bounds[:, 1].copy(), np.array([[1.0, 0, 0]] * 2)))


def series_of(operands: Operands, harmonics: Sequence[Harmonic], name: str) -> Series:
    lead, record = operands.lead, operands.record
    check_section(lead.block.context.bounds, lead.block.precision)
    if not (
        lead.is_directional or lead.meaning.grounds is Grounds.STATED
    ):  # as scalars, components along θ would get the wrong signs
        if lead.meaning.doubtful:
            raise lead.meaning.not_understood(lead.name)
        if (lead.width > 1 and not lead.is_float) or any(map(_HOOP.search, lead.components or ())):
            raise FrameError(
                f"{lead.title} may have components along θ, but is no whole vector or tensor of floats. "
                "Make it one, or say that it is made of scalars, with Field(name, kind='scalar')."
            )
    if lead.is_directional and (
        as_given(lead.meaning.frame or Global()) not in (Global(), _SECTION_AXES) or lead.meaning.lost
    ):
        raise FrameError(
            f"{lead.title} is in {record.frame or 'an unstated frame'}, but harmonics must be in the section's own "
            "axes, where X, Y, Z are r, z, θ. Change it to Global() first."
        )
    series = Series(harmonics, operands.arrays, in_section_order(record.layout, lead.name), name)
    series.check_torsion(lead.block.context.findings.warn)
    return series


def _on_section(
    inputs: Inputs, harmonics: list[Harmonic], name: str, results: Callable[[Series, Record], Results]
) -> dict[Block, vtkDataSet]:
    def evaluated(operands: Operands) -> Results:
        series, extent = series_of(operands, harmonics, check_name(name)), operands.lead.block.extent
        layout = replace(series.layout, labels="XYZ")
        record = Record(layout, layout.names("RZT"), section_frame(extent.model))
        return results(series, record if layout.parts else operands.record.componentwise)

    return with_results(inputs, harmonics, evaluated)


def recombine(mesh: Meshes[Data], harmonics: Summands[Harmonic], angle: ArrayLike, name: str = "recombined") -> Data:
    """The section with the field ``name``: the sum of the harmonics at ``angle``, in components (r, z, θ).

    A list of angles gives one field for each: ``name_0``, ``name_22.5``, and so on.
    ``mesh`` may be a list of meshes or a file name, as for `combine`.

    >>> recombine(plate, [ff.Harmonic("U", 2)], 90)["recombined"][0].tolist()
    [-1.0, 0.0, 0.0]
    """
    angles, items = as_angles(angle), as_harmonics(harmonics)
    names = [f"{name}_{value:.12g}" for value in angles] if np.ndim(angle) else [name]
    inputs = Inputs(mesh, items)

    def sections(series: Series, record: Record) -> Results:
        return {result: (values, record) for result, values in zip(names, series.sections(angles))}

    return inputs.model.output(_on_section(inputs, items, name, sections))


def envelope(
    mesh: Meshes[Data], harmonics: Summands[Harmonic], name: str = "envelope", *, angle_step: float = 1.0
) -> Data:
    """The section with each component's extremes over θ, searched every ``angle_step`` degrees.

    The arrays are ``name_min`` and ``name_max``, and the angles at which they occur, ``name_min_angle``
    and ``name_max_angle``. The step is noted in the field data, as ``name_angle_step``.

    >>> envelope(plate, [ff.Harmonic("U", 1)])["envelope_min"][0].tolist()
    [-1.0, 0.0, 0.0]
    """
    items = as_harmonics(harmonics)
    inputs = Inputs(mesh, items)
    step = check_step(angle_step, max(item.order for item in items), inputs.model.findings.warn)

    def extremes(series: Series, record: Record) -> Results:
        endings = ("min", "min_angle", "max", "max_angle")
        return {f"{name}_{end}": (values, record.componentwise) for end, values in zip(endings, series.envelope(step))}

    results = _on_section(inputs, items, name, extremes)
    for dataset in results.values():
        dataset.GetFieldData().AddArray(to_vtk(np.array([step]), f"{name}_angle_step"))
    return inputs.model.output(results)
