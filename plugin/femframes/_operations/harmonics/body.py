"""The 3D body of an axisymmetric section, with its fields evaluated all around."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkUnstructuredGrid

from femframes_core import Field, FrameError, Global, Harmonic
from femframes_core._arrays import Array
from femframes_core._faults import SHOW_ELEMENT_NODES, Fate, Remedy, as_word, listing
from femframes_core._fields import Names
from femframes_core._frames import all_axes, as_given
from femframes_core._harmonics import Series, Sweep, check_sweep, check_sweep_size
from femframes_core._mesh import DEGREES, Context, Samples

from ..._data import (
    CELLS,
    GROUPS,
    OWN_PREFIX,
    POINTS,
    Block,
    Model,
    Support,
    make_grid,
    to_numpy,
    wedge_base_faces_top,
    with_values,
)
from ..._fields import Output, Record, StoredField, fields_of, frame_of_field, nature, warn_of_guesses
from ..._files import STEP_NOTE, TIME, UNLABELLED, Step, is_unlabelled, noted_step
from ..carrying import AxesByFrame, Carrier, LocalAxes, agreed_axes, local_frame, why_not_turned
from ..conversion import change_frame
from ..sums import Key, Meshes, Result, ResultName, Sum, derived_results
from .series import Fourier, Harmonics, harmonics_among, section_axes, section_frame

_COLUMNS_FOR_AXES = 40  # a table of axes, and the work of making it
_USE_POINT_DATA = Remedy.naming(
    "Use point or cell data; {} makes point data of element-node fields.", SHOW_ELEMENT_NODES
)
_SHARED_OUT = Fate.note(
    "Shared out round the axis: {names}. The nodes of a whole ring add up to the section's value, which solvers "
    "give for the whole ring or for a part of it: code_aster for one radian."
)


class _Summed(NamedTuple):
    series: Series
    record: Record
    lead: StoredField  # the field that the result takes after
    wanted: Sum


def revolve(
    mesh: Meshes[vtkDataObject],
    harmonics: Harmonics | None = "",
    name: str = "revolved",
    angle: float = 360,
    resolution: int = 72,
    *,
    components: str = "global",
    axis: str | ArrayLike | None = None,
    arrays: Names | None = None,
    hints: Sequence[Field] = (),
) -> vtkDataObject:
    """The body swept by the section, with every field, or with the sum of the harmonics as the field ``name``.

    With no ``harmonics``, arrays named like ``U_3_sym`` are summed, and all others are axisymmetric, torsion
    included. None gives the shape alone. See `recombine` for the other ways to give them.

    ``axis`` is ``"x"``, ``"y"`` or ``"z"``: by default Y for a section in the XY plane, else Z. θ runs from 0 to
    ``angle`` in ``resolution`` cells, from the section towards the third global axis. So about Y, the point (r, z)
    goes to (r cos θ, z, r sin θ), a left-handed turn. ``components`` is ``"global"`` or ``"cylindrical"``, for
    (r, z, θ). A result in a local frame keeps its values, and its axes go round with it. A nodal force is shared
    among the nodes of its ring. Integer arrays and groups come along. See `combine` for ``mesh``, ``arrays`` and
    ``hints``.

    >>> ring = revolve(plate.translate((1, 0, 0)), resolution=4)
    >>> ring["U"][9].tolist()  # radial, at 90°
    [0.0, 0.0, 1.0]
    """
    inputs = Fourier(mesh, harmonics, ResultName.given(name, "revolved"), axis, arrays, hints)
    return body_of(inputs, angle, resolution, components)


def body_of(inputs: Fourier, angle: float, resolution: int, components: str) -> vtkDataObject:
    cylindrical = as_word(components, ("global", "cylindrical"), "choice of components") == "cylindrical"
    check_sweep(angle, resolution)
    model, axisymmetric = inputs.model, _axisymmetric(inputs)

    def planned(block: Block) -> _Body:
        return _Body(
            block, inputs, axisymmetric, Sweep(block, inputs.section, angle, resolution, wedge_base_faces_top())
        )

    bodies = model.each(planned)
    warn_of_guesses(model, [field for body in bodies.values() for field in body.picked])
    model.exchange(lambda: check_sweep_size(sum(body.byte_count for body in bodies.values())))
    axes = agreed_axes(model, model.each(lambda block: bodies[block].local_axes()))
    body = model.output(model.each(lambda block: bodies[block].build(axes[block])), lambda _: vtkUnstructuredGrid())
    names = sorted(model.union(lambda: [name for body in bodies.values() for name in body.directional]))
    if cylindrical and names:
        return change_frame(body, section_frame(inputs.section, Model(body).context.bounds), names, suffix="")
    return body


def _axisymmetric(inputs: Fourier) -> list[Sum]:
    """The fields that are the same at every angle: those of the model, and with no harmonics given, all the others."""
    keys: list[Key] = inputs.fixed
    if inputs.is_found:
        contents, made = inputs.contents[0], {wanted.name for wanted in inputs.sums}
        if unknown := [one for one in inputs.chosen if one not in {*contents.names, *harmonics_among(contents)[0]}]:
            raise FrameError(f"There is no field {listing(unknown)}. Choose from {listing(contents.names, 30)}.")
        keys = [key for key in contents.entries if key[0] not in made | inputs.in_names]
        keys = [key for key in keys if key[0] in inputs.chosen or not inputs.chosen]
        if any(inputs.model.union(lambda: map(_may_be_fourier, inputs.model.blocks))):
            inputs.model.findings.warn(
                f"This step is taken as axisymmetric, but may be a Fourier mode. {UNLABELLED} "
                "Give the harmonics, as in '0S 1S 1A' for three steps."
            )
    return [
        Sum(name, [Harmonic(name, 0, "both", input=0)], support, name not in inputs.chosen)
        for name, support in keys
        if name != DEGREES and inputs.contents[0].entries[name, support].is_float
    ]


def _may_be_fourier(block: Block) -> bool:
    """code_aster's plain axisymmetric models have no displacement along θ."""
    time, numbers = noted_step(block.dataset)
    has_hoop = any("DZ" in (field.components or ()) for field in fields_of(block) if field.meaning.role == "field")
    return time is not None and numbers is not None and is_unlabelled(Step(time, *numbers)) and has_hoop


class _Body:
    """That of one block. Fields in global axes go round as Fourier series; those in a local frame take it along."""

    def __init__(self, block: Block, inputs: Fourier, axisymmetric: list[Sum], sweep: Sweep) -> None:
        self._block, self._sweep = block, sweep
        self._series: dict[tuple[str, Support], _Summed] = {}
        self._local: list[StoredField] = []
        self.picked: list[StoredField] = []  # those that the user has not named
        for wanted in inputs.sums + axisymmetric:
            with inputs.attempt(wanted):
                self._plan(inputs, wanted, is_axisymmetric=any(wanted is one for one in axisymmetric))
        # Numbers and labels hold at every angle.
        labels = [(support, array) for support in (POINTS, CELLS) for array in block.labels(support)]
        self._labels = [one for one in labels if not one[1].GetName().startswith((OWN_PREFIX, DEGREES))]

    def _plan(self, inputs: Fourier, wanted: Sum, is_axisymmetric: bool) -> None:
        if (operands := inputs.on(self._block, wanted)) is None:
            return
        lead = operands.lead
        if lead.support.kind == "quadrature":
            raise FrameError(f"{lead.title} is {lead.support.title} data, which cannot be revolved.", _USE_POINT_DATA)
        if is_axisymmetric and _keeps_its_frame(lead, inputs):
            all_axes(frame_of_field(lead), lead.samples())  # so that a field whose axes are gone is refused by itself
            self._local.append(lead)
            return
        series = inputs.series(wanted, operands)
        is_own = lead.record is None or not lead.record.is_result
        record = replace(
            _global_record(series, operands.record), configuration=lead.meaning.configuration, is_own=is_own
        )
        self._series[wanted.name, lead.support] = _Summed(series, record, lead, wanted)
        if (is_axisymmetric or wanted.optional) and (fate := why_not_turned(lead)):
            self._block.context.findings.account.enter(fate, wanted.name)
        if wanted.optional:
            self.picked.append(lead)

    @property
    def directional(self) -> list[str]:
        """The vectors and tensors that come out in global axes."""
        return [name for (name, _), summed in self._series.items() if summed.series.layout.parts]

    @property
    def byte_count(self) -> int:
        columns = {"point": 0, "cell": 0}
        for (_, support), (series, record, _, wanted) in self._series.items():
            columns[support.kind] += record.layout.width * (4 if series.dtype.kind == "c" else 1)
            columns[support.kind] += sum(derived.layout.width for derived in wanted.derived)
        for field in self._local:
            columns[field.support.kind] += field.width * len(field.affixes) + _COLUMNS_FOR_AXES
        for support, array in self._labels:
            columns[support.kind] += array.GetNumberOfComponents()
        return self._sweep.byte_count(columns["point"], columns["cell"])

    @cached_property
    def _grid(self) -> vtkDataSet:
        return make_grid(self._sweep.points(), self._sweep.cells())

    def _samples(self, support: Support) -> Samples:
        # It has a context of its own, since what a frame finds on it is only a trial, and is not to be told.
        bounds = np.reshape(self._grid.GetPoints().GetBounds(), (3, 2)).T
        return Samples(Block(self._grid, self._block.place, Context(bounds)), support.kind)

    def local_axes(self) -> AxesByFrame:
        """The axes of each local frame, taken round with the section."""
        found: AxesByFrame = {}
        for field in self._local:
            support, frame = key = (field.support, frame_of_field(field))
            if key not in found:
                axes = self._sweep.axes(all_axes(frame, field.samples()), support.kind)
                on_axis = self._sweep.on_axis(support.kind)
                found[key] = LocalAxes.compared(axes, frame, self._samples(support), on_axis, [])
        return found

    def build(self, axes: AxesByFrame) -> vtkDataSet:
        sweep, grid = self._sweep, self._grid
        for support, array in self._labels:
            support.add(grid, with_values(array, sweep.repeated(to_numpy(array), support.kind)))
        for name in (GROUPS, TIME, STEP_NOTE):
            if (note := self._block.dataset.GetFieldData().GetAbstractArray(name)) is not None:
                grid.GetFieldData().AddArray(note)

        carrier = Carrier(self._block, Output(grid))
        for number, ((name, support), (series, record, lead, wanted)) in enumerate(self._series.items(), 1):
            self._block.context.progress(number / (len(self._series) + 1))
            values = self._shared_out(lead, name, sweep.field(series, support.kind))
            carrier.put_sum(lead, name, values, record)
            derived = derived_results(wanted, {name: Result(values, record)}, self._block.context.findings)
            for own_name, result in derived.items():
                carrier.output.put(support, own_name, [result.values], result.record, units=result.units)
        for (support, frame), own in axes.items():
            on_body = carrier.output.keep(self._samples(support), support, own.frame(frame), own.table())
            for field in self._local:
                if (field.support, frame_of_field(field)) == (support, frame):
                    halves = [self._in_local_axes(field, half, own) for half in field.halves()]
                    carrier.put(field, halves, field.layout, on_body)
        carrier.choose_active_arrays()
        return carrier.finished()

    def _in_local_axes(self, field: StoredField, values: Array, axes: LocalAxes) -> Array:
        values = self._sweep.repeated(values, field.support.kind)
        axes.apply_signs(values, field.layout)
        return self._shared_out(field, field.name, values)

    def _shared_out(self, field: StoredField, name: str, values: Array) -> Array:
        """A nodal force of the section is that of a whole ring, so each node of the ring gets its share of it."""
        if nature(field).is_shared_out:
            self._block.context.findings.account.enter(_SHARED_OUT, name)
            values *= self._sweep.shares(field.support.kind)[:, None]
        return values


def _keeps_its_frame(field: StoredField, inputs: Fourier) -> bool:
    """Whether it is in a recorded local frame, and means the same on the body.

    Resultants do not: the section's lines become faces, and its faces solids. Components along the section's own r, z
    and θ are a way to state a global field, unless its name says that it is the local one.
    """
    frame = local_frame(field)
    if frame is None or field.meaning.is_unplaced or field.layout.beam or field.layout.in_shell:
        return False
    given = as_given(frame)
    return given != section_axes(inputs.section) or field.name.endswith(given.suffix)


def _global_record(series: Series, record: Record) -> Record:
    if not series.layout.parts:
        return record.componentwise
    layout = replace(series.layout.widened(), labels="XYZ")
    return Record(layout, layout.names(), Global())
