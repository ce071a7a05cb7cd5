"""Recording what is known of a mesh's fields from outside it: its solver, its reader, and its other steps."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm

from femframes_core import FrameError

from ..._data import Block, Data, Model, surroundings
from ..._fields import (
    Output,
    RowSamples,
    StoredField,
    all_fields,
    entries_of_readers,
    fields_of,
    find_fields,
    record_of,
    row_samples_of,
    solver_named,
    warn_of_doubts,
)


def from_solver(mesh: Data, solver: str) -> Data:
    """The mesh with a solver's conventions recorded on its fields: column order, shear, and which are local.

    ``solver`` is a word such as ``"abaqus"``, ``"ansys"``, ``"kratos"`` or ``"sfepy"``. No value changes. Component
    names, and an earlier record, still decide the order.

    >>> ff.describe(from_solver(plate, "sfepy")).rows[1].components
    'XX YY ZZ XY XZ YZ'
    """
    entry, model = solver_named(solver), Model(mesh)
    catalogs = find_fields(model, solver=entry)
    fields = all_fields(catalogs)
    warn_of_doubts(fields)
    return _recorded(
        model, [one for one in fields if one.meaning.is_by_solver or one.meaning.needs_record or one.meaning.doubt]
    )


class MeshOrigin:
    """The VTK readers that a mesh comes from, and ways to get other views of its fields, such as other steps.

    Keep one for as long as they stay the same, since it remembers what it has found in them.
    """

    def __init__(self, readers: Iterable[vtkAlgorithm], views: Sequence[Callable[[], list[vtkDataObject]]]) -> None:
        self._readers, self._views, self._sampled = entries_of_readers(readers), views, list[list[RowSamples]]()

    def recorded_on(
        self, mesh: Data, narrowed: Callable[[Data], Data] | None = None, solver: str | None = None
    ) -> Data:
        """The mesh, or what ``narrowed`` leaves of it, with a record for each field that it would misread alone."""
        if not (self._readers or self._views or narrowed):
            return mesh
        try:
            known = find_fields(
                Model(mesh),
                solver=solver_named(solver) if solver else None,
                readers=self._readers,
                elsewhere=self._elsewhere if self._views else None,
            )
        except FrameError:  # an operation will say what is wrong with the mesh; reading it is no fault
            known = {}
        learned = {
            (block.place, field.key): field.meaning
            for block in known
            for field in known[block]
            if field.meaning.needs_record or field.meaning.is_by_solver
        }
        mesh = narrowed(mesh) if narrowed else mesh
        if not surroundings().union(lambda: learned):
            return mesh
        model = Model(mesh)
        alone = [
            (field, learned.get((block.place, field.key)))
            for block, found in find_fields(model).items()
            for field in found
        ]
        misread = [
            replace(field, meaning=meaning)
            for field, meaning in alone
            if meaning
            and (meaning.layout, meaning.lost, meaning.doubt) != (field.layout, field.meaning.lost, field.meaning.doubt)
        ]
        return _recorded(model, misread)

    def _elsewhere(self) -> Iterator[RowSamples]:
        for number, view in enumerate(self._views):
            if number == len(self._sampled):
                self._sampled.append([])
                with suppress(FrameError):  # a step that a running solver has half written tells nothing
                    self._sampled[-1] += [row_samples_of(model, model.each(fields_of)) for model in map(Model, view())]
            yield from self._sampled[number]


def telling_steps(count: int) -> list[int]:
    """Where to look for evidence: the first step after rest, which has turned least, the last, and the middle one."""
    return list(dict.fromkeys([1, count - 1, count // 2])) if count > 1 else []


def _recorded(model: Model, fields: list[StoredField]) -> vtkDataObject:
    outputs: dict[Block, Output] = {}
    for field in fields:
        if field.meaning.needs_record or not field.meaning.doubtful:
            output = outputs[field.block] = outputs.get(field.block) or Output.copy_of(field.block)
            output.records.update({(field.support.kind, name): record_of(field) for name in field.arrays})
    return model.output({block: output.finished() for block, output in outputs.items()})
