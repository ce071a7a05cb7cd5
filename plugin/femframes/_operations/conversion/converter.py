"""Giving fields in another frame."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from femframes_core import Field, Frame, FrameCache, FrameError, Global
from femframes_core._arrays import Array
from femframes_core._faults import Fate, Unsuitable
from femframes_core._fields import Cause, Configuration, Grounds, Layout, Loss, Names, shown_configuration
from femframes_core._frames import AXIS_WIDTH, AxesTable, arrays_of_parts, at_rest, full_table, over, traits
from femframes_core._turning import Change, FieldTurner, check_order, spread_nan

from ..._data import CELLS, Block, Data, Model, to_vtk
from ..._fields import Output, Record, Records, StoredField, array_names, fitted_frame, units_in
from ..._files import pass_step_on
from .selection import Selection, is_own

_AT_REST = Fate.note("In the axes of the undeformed shape, to which they belong: {names}.")
_ON_ONE_SIDE = Fate.note("Two-point tensors, whose rows follow the material while their columns do not: {names}.")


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
    frame, source = fitted_frame(model, frame), None if source is None else fitted_frame(model, source, "source")
    selection = Selection(model, arrays, source, frame.suffix if suffix is None else suffix, hints)
    conversion = _Conversion(model, selection, frame, vtk_order)
    # What one block or process finds out holds for all, so that each result means the same everywhere.
    needs = model.union(conversion.plan)
    outcomes = model.exchange(lambda: conversion.run(needs))
    selection.report([outcome.refusals for outcome in outcomes], set().union(*(o.done for o in outcomes)))
    model.exchange(lambda: conversion.store(outcomes))
    for block, output in conversion.outputs.items():
        for name, numbers in arrays_of_parts(frame, block).items():
            output.add(CELLS, to_vtk(numbers, name))
    return model.output({block: output.finished() for block, output in conversion.outputs.items()})


@dataclass(eq=False)
class _Job:
    """The fields that share their samples and their frames, and so are turned in one sweep."""

    block: Block
    change: Change
    target: Frame
    of_columns: Change | None = None  # for two-point tensors, where a frame follows the material
    layouts: dict[StoredField, Layout] = field(default_factory=dict)
    results: dict[StoredField, tuple[list[Array], Layout]] = field(default_factory=dict)
    frames: tuple[Frame, ...] = ()  # the source and the target, as they are to be recorded
    tables: list[AxesTable | None] = field(default_factory=list)


class _Outcome(NamedTuple):
    done: set[tuple[str, str]]
    refusals: dict[tuple[str, str], Unsuitable]
    on_axis: set[str]  # the supports that have samples there


class _Conversion:
    def __init__(self, model: Model, selection: Selection, frame: Frame, vtk_order: bool) -> None:
        self._model, self._selection, self._frame, self._vtk_order = model, selection, frame, vtk_order
        self._frame_at_rest = at_rest(frame)
        self._configurations: dict[StoredField, Configuration] = {}  # of those that do not simply follow the material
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
                if job.change.widens(layout) or (job.of_columns and job.of_columns.widens(layout)):
                    yield "widened", stored.name
                if job.change.leaves_samples_out:
                    yield "in part", stored.name
                job.layouts[stored] = layout
            except Unsuitable as error:
                self._selection.refuse(stored, error)

    def _job_for(self, stored: StoredField, source: Frame) -> _Job:
        samples, frames = stored.samples(), (source, self._frame)
        undeformed = (at_rest(source), self._frame_at_rest)
        follows_material = undeformed[0] is not source or undeformed[1] is not self._frame
        configuration = shown_configuration(stored.meaning, stored.name) if follows_material else Configuration.CURRENT
        if configuration is Configuration.REFERENCE:
            frames = undeformed
        if configuration is not Configuration.CURRENT:
            fate = _AT_REST if configuration is Configuration.REFERENCE else _ON_ONE_SIDE
            self._model.findings.account.enter(fate, stored.name)
            self._configurations[stored] = configuration
        key = (stored.block, stored.support, len(samples), source, configuration)
        if key not in self._jobs:
            of_columns = Change(samples, *undeformed) if configuration is Configuration.TWO_POINT else None
            self._jobs[key] = _Job(stored.block, Change(samples, *frames), frames[1], of_columns)
        return self._jobs[key]

    def run(self, needs: list[tuple[str, str]]) -> _Outcome:
        on_axis = set()
        for number, job in enumerate(self._jobs.values()):
            partly = any(("in part", stored.name) in needs for stored in job.layouts)
            job.frames = (job.change.source, over(job.target, job.change.source, partly))
            with self._refusable(job, list(job.layouts)):
                self._turn(job, needs, number)
            if any(table and table.meets_the_axis for table in job.tables):
                on_axis.add(job.change.samples.title)
        done = {stored.key for job in self._jobs.values() for stored in job.results}
        return _Outcome(done, self._selection.refusals, on_axis)

    def _turn(self, job: _Job, needs: list[tuple[str, str]], number: int) -> None:
        turners, column_axes = {}, job.of_columns.turn if job.of_columns else None
        for stored, layout in job.layouts.items():
            new = job.change.new_layout(stored.name, layout, ("widened", stored.name) in needs, self._vtk_order)
            turners[stored] = [FieldTurner(half, layout, new, column_axes=column_axes) for half in stored.halves()]
            job.results[stored] = ([turner.result for turner in turners[stored]], new)
        if not turners:
            return
        # A source that the user has stated is remembered too, if its field stays.
        stays = self._selection.suffix and any(_gains_frame(stored) for stored in turners)
        job.tables = [
            AxesTable(frame, job.change.samples) if wanted and frame != Global() else None
            for frame, wanted in zip(job.frames, (stays, True))
        ]
        every = [turner for pair in turners.values() for turner in pair]
        job.change.run(every, job.tables, self._model.progress(number, len(self._jobs)))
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
            for role, table in enumerate(job.tables):
                if table and table.values.shape[1] == AXIS_WIDTH and any(samples.title in o.on_axis for o in outcomes):
                    table = full_table(frames[role], samples)
                if table:
                    frames[role] = output.hold(support, table.frame, table.values, suffix if role else "source")
            source, frame = frames
            for stored, (halves, layout) in results.items():
                if suffix:
                    stated = _what_was_stated(stored, source, job.layouts[stored], self._selection.ends_doubt(stored))
                    output.records.update({key: _by_side(job, one, 0) for key, one in stated.items()})
                elif stored.members:
                    output.remove(support, stored.arrays)
                for origin, result in zip(stored.arrays, array_names(stored.name + suffix, stored.affixes)):
                    pass_step_on(output.dataset, origin, result)
                configuration = self._configurations.get(stored, stored.meaning.configuration)
                names = layout.names(frame.labels, traits(frame).along_beam)
                record = Record(layout, names, frame, configuration=configuration, is_own=not suffix and is_own(stored))
                record = _by_side(job, record, 1)
                output.put(support, stored.name + suffix, halves, record, stored.affixes, units_in(stored, layout))


def _by_side(job: _Job, record: Record, role: int) -> Record:
    """No one frame holds a two-point tensor that has its rows in one that follows the material. So none is recorded.

    ``role`` is 0 for the source, and 1 for the target.
    """
    frame = job.frames[role]
    if job.of_columns is None or at_rest(frame) is frame:
        return record
    return replace(record, frame=None, lost=Loss(Cause.TWO_FRAMES, repr(frame)))


def _gains_frame(stored: StoredField) -> bool:
    return stored.meaning.frame is None and not stored.members


def _what_was_stated(stored: StoredField, source: Frame, layout: Layout, ends_doubt: bool) -> Records:
    """Records for an input that the user described, so that later operations do not assume otherwise."""
    if _gains_frame(stored) and (source != Global() or ends_doubt):
        record = Record(replace(layout, labels="XYZ"), stored.components, source, is_own=is_own(stored))
        record = replace(record, configuration=stored.meaning.configuration)
    elif stored.meaning.grounds is Grounds.STATED and not stored.members:
        record = replace(stored.record or Record(layout, stored.components), layout=layout)
    else:
        return {}
    return {(stored.support.kind, name): record for name in stored.arrays}
