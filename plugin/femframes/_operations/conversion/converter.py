"""Giving fields in another frame."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from femframes_core import Field, Frame, FrameCache, FrameError, Global
from femframes_core._arrays import Array
from femframes_core._faults import Unsuitable
from femframes_core._fields import Grounds, Layout, Names
from femframes_core._frames import AXIS_WIDTH, Keeper, full_table, over, traits
from femframes_core._turning import Change, FieldTurner, check_order, spread_nan

from ..._data import Block, Data, Model
from ..._fields import Output, Record, Records, StoredField, array_names, settled_frame, units_in
from ..._files import pass_step_on
from .selection import Selection


def change_frame(
    mesh: Data,
    frame: Frame,
    arrays: Names | None = None,
    *,
    source: Frame | None = None,
    suffix: str | None = None,
    order: str = "input",
    average: bool = False,
    hints: Sequence[Field] = (),
    cache: FrameCache | None = None,
) -> Data:
    """The mesh with one more array per field, ``name + suffix``, that holds its components in ``frame``.

    ``arrays``: names or `Field` objects; by default, every field that is recognised.
    ``source``: the frame that the fields are in; by default the recorded one, else `Global`.
    ``suffix``: by default the frame's own, such as ``"_cyl"``; ``""`` replaces the arrays.
    ``order``: ``"vtk"`` gives tensors in VTK's column order and with tensorial shear. Tensor Glyph needs
    that, in `Global` axes.
    ``average``: at points, use the mean of element frames that differ, instead of refusing.
    ``hints``: `Field` objects that describe some arrays without narrowing the choice to those.
    ``cache``: a `FrameCache`, to compute element frames only once over a series of steps.

    >>> change_frame(plate, ff.Shell.from_angles(45), "S")["S_local"][0].round(9).tolist()
    [50.0, 50.0, 0.0, -50.0, 0.0, 0.0]
    """
    if not isinstance(suffix, (str, type(None))):
        raise FrameError(f"The suffix is {suffix!r}. Give text, such as '_cyl'.")
    vtk_order = check_order(order)
    model = Model(mesh, average, cache)
    frame, source = settled_frame(model, frame), None if source is None else settled_frame(model, source, "source")
    selection = Selection(model, arrays, source, frame.suffix if suffix is None else suffix, hints)
    conversion = _Conversion(model, selection, frame, vtk_order)
    # What one block or process finds out holds for all, so that each result means the same everywhere.
    needs = model.union(conversion.plan)
    outcomes = model.exchange(lambda: conversion.run(needs))
    selection.report([outcome.refusals for outcome in outcomes], set().union(*(o.done for o in outcomes)))
    model.exchange(lambda: conversion.store(outcomes))
    return model.output({block: output.finished() for block, output in conversion.outputs.items()})


@dataclass(eq=False)
class _Job:
    """The fields that share their samples and their source, and so are turned in one sweep."""

    block: Block
    change: Change
    layouts: dict[StoredField, Layout] = field(default_factory=dict)
    results: dict[StoredField, tuple[list[Array], Layout]] = field(default_factory=dict)
    frames: tuple[Frame, ...] = ()  # the source and the target, as they are to be recorded
    keepers: list[Keeper | None] = field(default_factory=list)


class _Outcome(NamedTuple):
    done: set[tuple[str, str]]
    refusals: dict[tuple[str, str], Unsuitable]
    on_axis: set[str]  # the supports that have samples there


class _Conversion:
    def __init__(self, model: Model, selection: Selection, frame: Frame, vtk_order: bool) -> None:
        self._model, self._selection, self._frame, self._vtk_order = model, selection, frame, vtk_order
        self._jobs: dict[Hashable, _Job] = {}
        self.outputs: dict[Block, Output] = {}

    @contextmanager
    def _refusable(self, job: _Job, fields: list[StoredField]) -> Iterator[None]:
        try:
            yield
        except Unsuitable as error:
            for stored in fields:
                self._selection.refuse(stored, error)
                job.layouts.pop(stored, None)
                job.results.pop(stored, None)

    def plan(self) -> Iterator[tuple[str, str]]:
        """Make the jobs, and tell which fields get more columns, and which are converted only in part."""
        for stored, source in self._selection.fields_and_sources():
            try:
                job = self._job_for(stored, source)
                layout = job.change.layout_of(stored.name, stored.meaning, stored.values)
                if job.change.widens(layout):
                    yield "widened", stored.name
                if job.change.leaves_samples_out:
                    yield "in part", stored.name
                job.layouts[stored] = layout
            except Unsuitable as error:
                self._selection.refuse(stored, error)

    def _job_for(self, stored: StoredField, source: Frame) -> _Job:
        samples = stored.samples()
        key = (stored.block, stored.support, len(samples), source)
        if key not in self._jobs:
            self._jobs[key] = _Job(stored.block, Change(samples, source, self._frame))
        return self._jobs[key]

    def run(self, needs: list[tuple[str, str]]) -> _Outcome:
        on_axis = set()
        for number, job in enumerate(self._jobs.values()):
            partly = any(("in part", stored.name) in needs for stored in job.layouts)
            job.frames = (job.change.source, over(self._frame, job.change.source, partly))
            with self._refusable(job, list(job.layouts)):
                self._turn(job, needs, number)
            if any(keeper and keeper.meets_the_axis for keeper in job.keepers):
                on_axis.add(job.change.samples.title)
        done = {stored.key for job in self._jobs.values() for stored in job.results}
        return _Outcome(done, self._selection.refusals, on_axis)

    def _turn(self, job: _Job, needs: list[tuple[str, str]], number: int) -> None:
        turners = {}
        for stored, layout in job.layouts.items():
            new = job.change.new_layout(stored.name, layout, ("widened", stored.name) in needs, self._vtk_order)
            turners[stored] = [FieldTurner(half, layout, new) for half in stored.halves()]
            job.results[stored] = ([turner.result for turner in turners[stored]], new)
        if not turners:
            return
        # A source that the user has stated is remembered too, if its field stays.
        stays = self._selection.suffix and any(_gains_frame(stored) for stored in turners)
        job.keepers = [
            Keeper(frame, job.change.samples) if wanted and frame != Global() else None
            for frame, wanted in zip(job.frames, (stays, True))
        ]
        every = [turner for pair in turners.values() for turner in pair]
        job.change.run(every, job.keepers, self._model.progress(number, len(self._jobs)))
        for stored, pair in turners.items():
            if len(pair) == 2:
                spread_nan(job.results[stored][1], *job.results[stored][0])
            with self._refusable(job, [stored]):
                for turner in pair if stored.layout.in_shell else ():
                    job.change.check_resultants(stored.name, turner)

    def store(self, outcomes: list[_Outcome]) -> None:
        refused, suffix = {key for outcome in outcomes for key in outcome.refusals}, self._selection.suffix
        for job in self._jobs.values():
            results = {stored: result for stored, result in job.results.items() if stored.key not in refused}
            if not results:
                continue
            output = self.outputs[job.block] = self.outputs.get(job.block) or Output.copy_of(job.block)
            support, samples = next(iter(results)).support, job.change.samples
            for stored in results:  # which frees the tables of the results that are replaced
                for name in array_names(stored.name + suffix, stored.affixes):
                    output.records.pop((support.kind, name), None)
            frames = list(job.frames)
            for role, keeper in enumerate(job.keepers):
                if keeper and keeper.table.shape[1] == AXIS_WIDTH and any(samples.title in o.on_axis for o in outcomes):
                    keeper = full_table(frames[role], samples)
                if keeper:
                    frames[role] = output.hold(support, keeper.kept, keeper.table, suffix if role else "source")
            source, frame = frames
            for stored, (halves, layout) in results.items():
                if suffix:
                    output.records.update(_what_was_stated(stored, source, job.layouts[stored]))
                elif stored.members:
                    output.remove(support, stored.arrays)
                for origin, result in zip(stored.arrays, array_names(stored.name + suffix, stored.affixes)):
                    pass_step_on(output.dataset, origin, result)
                record = Record(layout, layout.names(frame.labels, traits(frame).along_beam), frame)
                output.put(support, stored.name + suffix, halves, record, stored.affixes, units_in(stored, layout))


def _gains_frame(stored: StoredField) -> bool:
    return stored.meaning.frame is None and not stored.members


def _what_was_stated(stored: StoredField, source: Frame, layout: Layout) -> Records:
    """Records for an input that the user described, so that later operations do not assume otherwise."""
    if _gains_frame(stored) and source != Global():
        record = Record(replace(layout, labels="XYZ"), stored.components, source)
    elif stored.meaning.grounds is Grounds.STATED and not stored.members:
        record = replace(stored.record or Record(layout, stored.components), layout=layout)
    else:
        return {}
    return {(stored.support.kind, name): record for name in stored.arrays}
