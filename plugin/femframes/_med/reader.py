"""A MED file, from which grids are read step by step."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid

from femframes_core import FrameError
from femframes_core._faults import listing

from .._data import read_note, shallow_copy, supported_arrays, surroundings, tag_cells, write_note, write_notes
from .._fields import KEPT_AXES, cases_among, fields_of_case, split_case
from .._files import Step, note_step
from . import extras, hdf
from .cut_short import cut_short_note, is_cut_short
from .index import MedField, check_version, index_fields, is_chronological, is_timeless, ordered_steps
from .placing import Placed, Placer
from .read_fields import FieldReader
from .read_mesh import MESH_NOTE, MedMesh, read_mesh
from .shares import Request


class MedFile:
    """One mesh of a file: by default the first that has fields. The file is open only while it is read.

    With a ``case``, it has only that result's fields and steps, and the fields that have neither a case nor a step.
    """

    def __init__(self, path: Path, mesh: str | None = None, case: str | None = None) -> None:
        self.path = path
        with hdf.opened(path) as file:
            fields = index_fields(file, check_version(file, path.name))
            abouts = {name: extras.About.read(file, name) for name in hdf.keys(file.get("ENS_MAA"))}
            for field in fields:
                _restore(field, abouts.get(field.mesh, extras.About()))
        if not abouts:
            raise FrameError(f"{path.name!r} holds no mesh. Write the mesh and the results to one file.")
        stored = {about.name or name: name for name, about in abouts.items()}
        self.mesh_names = list(stored)
        if mesh is not None and mesh not in (*stored, *abouts):
            raise FrameError(f"{path.name!r} has no mesh {mesh!r}. Choose one of {listing(self.mesh_names)}.")
        wanted = fields
        if case is not None and mesh is None:
            names = fields_of_case((field.name for field in fields), case)
            wanted = [field for field in fields if field.name in names]
        self.default_mesh = max(stored, key=lambda name: any(field.mesh == stored[name] for field in wanted))
        self.mesh_name = mesh or self.default_mesh
        self._stored_name = stored.get(self.mesh_name, self.mesh_name)
        self._all_fields = [field for field in fields if field.mesh == self._stored_name]
        self._fields = {field.name: field for field in self._all_fields}
        self.cases = cases_among(self._fields)
        if case is not None:
            names = fields_of_case(self._fields, case)
            self._fields = {name: field for name, field in self._fields.items() if name in names or _is_common(field)}
        self._homeless = [field.name for field in fields if field.mesh not in abouts]
        self.steps = ordered_steps([field for name, field in self._fields.items() if not name.startswith(KEPT_AXES)])
        self._mesh: MedMesh | None = None
        self._request = Request()
        self._verdicts: dict[tuple[str, str, str], bool] = {}
        self.skipped: set[str] = set()

    @property
    def field_names(self) -> list[str]:
        return [name for name in self._fields if not name.startswith(KEPT_AXES)]

    @cached_property
    def is_chronological(self) -> bool:
        return all(map(is_chronological, self._fields.values()))

    def are_rivals(self, steps: Sequence[Step]) -> bool:
        """Whether choosing one of these steps rules out another. Two results may reach one time under other numbers."""
        shared = any(len(field.steps.keys() & steps) > 1 for field in self._fields.values())
        return shared or len({step.time for step in steps}) > 1

    @property
    def dimension(self) -> int | None:
        """The highest of its cells, once a step has been read."""
        return max((one.kind.dimension for one in self._mesh.sections.values()), default=0) if self._mesh else None

    def starting_later(self) -> list[str]:
        return [name for name in self.field_names if self._step_of(self._fields[name], 0, "step") is None]

    def divide(self, request: Request) -> None:
        """From now on, read only one process's share, if the mesh allows that."""
        self._mesh, self._request = self._mesh if request == self._request else None, request

    @property
    def is_divided(self) -> bool:
        """Whether the last step that was read is only a share."""
        return self._mesh is not None and self._mesh.share is not None

    def read(self, index: int, fields: Sequence[str] | None = None, by: str = "step") -> vtkUnstructuredGrid:
        """``by`` is what the step was chosen by, which says what "earlier" means for a field that lacks it."""
        unknown = [name for name in fields or () if name not in self._fields]
        if unknown:
            raise FrameError(
                f"{self.path.name!r} has no field {listing(unknown)}. Choose from {listing(self.field_names, 30)}."
            )
        names, chosen = self.field_names if fields is None else fields, self.steps[index]
        steps = {name: step for name in names if (step := self._step_of(self._fields[name], index, by))}
        with hdf.opened(self.path) as file:
            self._mesh = self._mesh or read_mesh(file, self._stored_name, self._request)
            notes = {step: extras.read_extras(file, self._stored_name, step) for step in {chosen, *steps.values()}}
            entries = [one for name in steps for one in notes[steps[name]].get("fields", []) if one["name"] == name]
            for entry in entries:
                axes = self._fields.get(extras.kept_axes(entry))
                for step in axes.steps if axes else ():
                    if step[1:] == steps[entry["name"]][1:]:
                        steps[extras.kept_axes(entry)] = step
            grid = self._with_fields(file, self._mesh, steps, fields is not None)
            extras.restore(grid, entries, notes[chosen])
        note_step(grid, chosen, {name: step for name, step in steps.items() if step != chosen})
        return grid

    def _with_fields(
        self, file: hdf.Node, mesh: MedMesh, steps: dict[str, Step], were_named: bool
    ) -> vtkUnstructuredGrid:
        grid, placer = shallow_copy(mesh.grid), Placer(file, mesh)
        reader, cut_short = FieldReader(placer, mesh, grid), []
        skipped = mesh.skipped + [f"the field {name!r}, whose mesh is elsewhere" for name in self._homeless]
        for number, (name, step) in enumerate(steps.items(), 1):
            field, parts = self._fields[name], []
            for piece in field.pieces(file, step):
                if (part := placer.place(piece)) is None:
                    skipped.append(f"the field {name!r} on {piece.entity}")
                elif not mesh.is_ours and self._is_cut_short(file, placer, field, part):
                    cut_short.append(name)
                else:
                    parts.append(part)
            reader.add(field, parts)
            surroundings().progress(number / len(steps))
        if any(support.kind == "quadrature" for support, _, _ in supported_arrays(grid)):
            tag_cells(grid, mesh.cells, *((mesh.share.points, self._request.number) if mesh.share else ()))
            sections = extras.About.read(file, self._stored_name, True).cross_sections
            if sections is not None and len(sections.numbers) == sum(
                one.stored_count for one in mesh.sections.values()
            ):
                sections.of_cells(mesh.share.cells if mesh.share else slice(None)).add_to(grid)
            elif sections := reader.cross_sections.found:
                sections.add_to(grid)
        time_unit = next(filter(None, (self._fields[name].time_unit for name in steps)), "")
        note = {"name": self.mesh_name, "time_unit": time_unit, "integers": reader.integers}
        write_note(
            grid, MESH_NOTE, {**(read_note(grid, MESH_NOTE) or {}), **{key: one for key, one in note.items() if one}}
        )
        if new := _unheard(skipped, self.skipped):
            surroundings().warn(f"Skipped in {self.path.name!r}, for want of a VTK form: {'; '.join(new)}.")
        if cut_short:
            self.skipped.update(cut_short)
            remark = cut_short_note(self.path.name, list(dict.fromkeys(cut_short)))
            write_notes(grid, [remark])
            is_all_asked_for = set(steps) <= set(cut_short)  # then nothing that was asked for is there
            (surroundings().warn if is_all_asked_for and were_named else surroundings().note)(remark)
        for text in reader.remarks:
            surroundings().warn(text)
        return grid

    def _is_cut_short(self, file: hdf.Node, placer: Placer, field: MedField, part: Placed) -> bool:
        key = (field.name, part.piece.entity, part.piece.profile)
        if key not in self._verdicts:
            self._verdicts[key] = is_cut_short(file, placer, field, part, self._all_fields)
        return self._verdicts[key]

    def _step_of(self, field: MedField, index: int, by: str) -> Step | None:
        """The chosen step if the field has it, else its latest earlier one."""
        chosen, candidates = self.steps[index], self.steps[index::-1]
        if by in ("time", "frequency") or self.is_chronological:
            candidates = [chosen, *sorted((step for step in field.steps if step.time <= chosen.time), reverse=True)]
        if by in ("order", "mode"):
            candidates = [step for step in field.steps if step[1:] == chosen[1:]] + candidates
        candidates += [step for step in field.steps if is_timeless(step)]
        return next((step for step in candidates if step in field.steps), None)


def _restore(field: MedField, about: extras.About) -> None:
    """Give a field the name and the type of number that it had before it was written."""
    if field.name in about.types and (number_type := np.dtype(about.types[field.name])).kind in "iuf":
        field.number_type = number_type
    field.name = str(about.names.get(field.name, field.name))


def _is_common(field: MedField) -> bool:
    """Whether it describes the model, as local axes do, and so goes with every case."""
    return field.name.startswith(KEPT_AXES) or (not split_case(field.name) and all(map(is_timeless, field.steps)))


def _unheard(texts: list[str], heard: set[str]) -> list[str]:
    """A series tells each thing once."""
    new = [text for text in dict.fromkeys(texts) if text not in heard]
    heard.update(new)
    return new
