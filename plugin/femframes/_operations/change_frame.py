"""Giving fields in another frame."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Field, Frame, FrameCache, FrameError, Global
from femframes_core._blocks import Array
from femframes_core._change import Change, check_order, lacks_diagonal_warning, layout_in
from femframes_core._errors import Unsuitable
from femframes_core._frames.base import check_frame
from femframes_core._frames.by_region import over
from femframes_core._frames.curvilinear import AxisFrame
from femframes_core._frames.on_axis import Pins
from femframes_core._layout import Layout
from femframes_core._rotation import FieldTurner

from .._data.block import Block
from .._data.fields import StoredField, array_names, put_field, share_nan
from .._data.model import Model
from .._data.records import Record, Records, keep_axes, read_records, write_records
from .._data.rewriting import remove_field
from .._data.sources import recorded_frame
from .._data.steps import pass_step_on
from .._data.tree import shallow_copy
from .selection import Selection


def change_frame(
    mesh: Any,
    frame: Frame,
    arrays: str | Field | Sequence[str | Field] | None = None,
    *,
    source: Frame | None = None,
    suffix: str | None = None,
    order: str = "input",
    average: bool = False,
    hints: Sequence[Field] = (),
    cache: FrameCache | None = None,
) -> Any:
    """The mesh with one more array per field, ``name + suffix``, that holds its components in ``frame``.

    ``arrays``: names or `Field` objects; by default, every field that is recognised.
    ``source``: the frame that the fields are in; by default the recorded one, else `Global`.
    ``suffix``: by default the frame's own, such as ``"_cyl"``; ``""`` replaces the arrays.
    ``order``: ``"vtk"`` gives tensors in VTK's column order and with tensorial shear, for Tensor Glyph.
    ``average``: at points, use the mean of element frames that differ, instead of refusing.
    ``hints``: `Field` objects that describe some arrays without narrowing the choice to those.
    ``cache``: a `FrameCache`, to compute element frames only once over a series of steps.
    """
    check_frame(frame)
    if not isinstance(suffix, (str, type(None))):
        raise FrameError(f"The suffix is {suffix!r}. Give text, such as '_cyl'.")
    vtk_order = check_order(order)
    model = Model(mesh, average, cache)
    selection = Selection(model, arrays, source, frame.suffix if suffix is None else suffix, hints)
    conversion = _Conversion(model, selection, frame, vtk_order)
    # What one block or process finds out holds for all, so that each result means the same everywhere.
    plans = model.exchange(conversion.plan)
    outcomes = model.exchange(lambda: conversion.run(plans))
    selection.report([outcome.refusals for outcome in outcomes], set().union(*(o.done for o in outcomes)))
    results: dict[Block, vtkDataSet] = {}
    model.exchange(lambda: results.update(conversion.store(outcomes)))
    return model.output(results)


@dataclass(eq=False)
class _Job:
    """The fields that share their samples and their source, and so are turned in one sweep."""

    block: Block
    change: Change
    layouts: dict[StoredField, Layout] = field(default_factory=dict)
    results: dict[StoredField, tuple[list[Array], Layout]] = field(default_factory=dict)
    target: Frame | None = None
    axes: Array | None = None

    @property
    def key(self) -> tuple[Any, ...]:
        return self.block.place.block, self.change.samples.support


class _Plan(NamedTuple):
    widened: set[str]
    partly_covered: set[str]


class _Outcome(NamedTuple):
    done: set[tuple[str, str]]
    refusals: dict[tuple[str, str], Unsuitable]
    pins: dict[tuple[Any, ...], list[Pins]]


class _Conversion:
    def __init__(self, model: Model, selection: Selection, frame: Frame, vtk_order: bool) -> None:
        self._model, self._selection, self._frame, self._vtk_order = model, selection, frame, vtk_order
        self._jobs: dict[tuple[Any, ...], _Job] = {}

    @contextmanager
    def _refusable(self, job: _Job, fields: list[StoredField]) -> Iterator[None]:
        try:
            yield
        except Unsuitable as error:
            for stored in fields:
                self._selection.refuse(stored, error)
                job.layouts.pop(stored, None)
                job.results.pop(stored, None)

    def plan(self) -> _Plan:
        plan = _Plan(set(), set())
        for stored, source in self._selection.fields_and_sources():
            try:
                job = self._job_for(stored, source)
            except Unsuitable as error:
                self._selection.refuse(stored, error)
                continue
            with self._refusable(job, [stored]):
                layout = stored.layout
                if stored.record is None or stored.record.frame is None:
                    if layout.needs_source:
                        job.change.check_source_covers(stored.name, stored.halves()[0], layout)
                    layout = layout_in(source, layout, stored.name)
                job.layouts[stored] = layout
                if job.change.widens(layout):
                    plan.widened.add(stored.name)
                if job.change.leaves_samples_out:
                    plan.partly_covered.add(stored.name)
        return plan

    def _job_for(self, stored: StoredField, source: Frame) -> _Job:
        samples = stored.samples()
        pins = isinstance(source, AxisFrame) and source._pins and repr(source._pins.to_json())
        key = (stored.block, stored.support, len(samples), source, pins)
        if key not in self._jobs:
            self._jobs[key] = _Job(stored.block, Change(samples, source, self._frame))
        return self._jobs[key]

    def run(self, plans: list[_Plan]) -> _Outcome:
        widened, partly_covered = (set().union(*names) for names in zip(*plans))
        pins: dict[tuple[Any, ...], list[Pins]] = {}
        for number, job in enumerate(self._jobs.values()):
            partly = any(stored.name in partly_covered for stored in job.layouts)
            job.target = over(self._frame, job.change.source, partly)
            with self._refusable(job, list(job.layouts)):
                self._turn(job, widened, number)
            if isinstance(self._frame, AxisFrame) and job.change.samples.support == "point" and job.results:
                pins.setdefault(job.key, []).extend(self._frame._pins_given(job.change.samples))
        done = {self._selection.key(stored) for job in self._jobs.values() for stored in job.results}
        return _Outcome(done, self._selection.refusals, pins)

    def _turn(self, job: _Job, widened: set[str], number: int) -> None:
        turners = {}
        for stored, layout in job.layouts.items():
            new = job.change.new_layout(layout, stored.name in widened, self._vtk_order)
            if stored.name in widened and any(part.lacks_diagonal for part in layout.parts):
                self._model.findings.warn(lacks_diagonal_warning(stored.name))
            turners[stored] = [FieldTurner(half, layout, new) for half in stored.halves()]
            job.results[stored] = ([turner.result for turner in turners[stored]], new)
        if not turners:
            return
        averaged = self._model.context.average and job.change.samples.support == "point" and self._frame._per_cell
        job.axes = job.change.run(
            [turner for pair in turners.values() for turner in pair],
            keep_axes=averaged or not self._frame._portable,
            progress=self._model.progress(number, len(self._jobs)),
        )
        for stored, pair in turners.items():
            share_nan(*job.results[stored])
            with self._refusable(job, [stored]):
                for turner in pair if stored.layout.in_shell else ():
                    job.change.check_resultants(stored.name, turner)

    def store(self, outcomes: list[_Outcome]) -> dict[Block, vtkDataSet]:
        outputs: dict[Block, tuple[vtkDataSet, Records]] = {}
        refused = {key for outcome in outcomes for key in outcome.refusals}
        for job in self._jobs.values():
            results = {
                stored: result for stored, result in job.results.items() if self._selection.key(stored) not in refused
            }
            if not results:
                continue
            if job.block not in outputs:
                outputs[job.block] = (shallow_copy(job.block.dataset), read_records(job.block.dataset))
            dataset, records = outputs[job.block]
            pins = [piece for outcome in outcomes for piece in outcome.pins.get(job.key, [])]
            frame = self._frame_to_record(job, dataset, next(iter(results)), pins)
            extent = None if frame == Global() else self._model.extent(job.block)
            sizes = job.block.cell_sizes() if isinstance(frame, AxisFrame) and job.key[1] == "cell" else ()
            for stored, (halves, layout) in results.items():
                records.update(self._what_was_stated(job, stored))
                record = Record(layout, layout.names(frame.labels, frame._along_beam), frame, extent, "", sizes)
                if stored.members and not self._selection.suffix:
                    remove_field(stored, dataset)
                name = stored.name + self._selection.suffix
                for origin, result in zip(stored.arrays, array_names(name, stored.affixes)):
                    pass_step_on(dataset, origin, result)
                put_field(dataset, records, stored.support, name, halves, record, stored.affixes)
        for dataset, records in outputs.values():
            write_records(dataset, records)
        return {block: dataset for block, (dataset, _) in outputs.items()}

    def _what_was_stated(self, job: _Job, stored: StoredField) -> Records:
        """Records for an input that the user described, so that later operations do not assume otherwise."""
        source, layout = job.change.source, job.layouts[stored]
        is_new = recorded_frame(stored) is None and source != Global()
        if stored.members or not (stored.stated or is_new):
            return {}
        record = replace(stored.record or Record(layout, stored.components), layout=layout)
        if is_new and source._portable:
            record = Record(replace(layout, labels="XYZ"), stored.components, source, self._model.extent(job.block))
        elif is_new:
            record = replace(record, layout=stored.layout, lost=f"was said to be in {source!r}, which was not kept")
        return {(stored.support.kind, name): record for name in stored.arrays}

    def _frame_to_record(self, job: _Job, dataset: vtkDataSet, first: StoredField, pins: list[Pins]) -> Frame:
        """The frame itself where it can be evaluated again on a changed mesh, else its axes."""
        frame, axes = job.target or self._frame, job.axes
        if isinstance(frame, AxisFrame):
            merged = (Pins.merged(pins) or Pins.while_intact(job.block, pins[0].tolerance)) if pins else None
            return frame._with(_pins=merged)
        if axes is None:
            return frame
        return keep_axes(dataset, first.support, frame, axes, first.name + self._selection.suffix)
