"""A MED file, from which grids are read step by step."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid

from femframes_core import FrameError
from femframes_core._faults import listing

from .._data import shallow_copy, supported_arrays, surroundings, tag_cells
from .._fields import KEPT_AXES
from .._files import Step, note_step
from . import extras, hdf
from .index import MedField, check_version, index_fields, is_chronological, is_timeless, ordered_steps
from .read_fields import FieldReader
from .read_mesh import MedMesh, read_mesh


class MedFile:
    """One mesh of a file: by default the first that has fields. The file is open only while it is read."""

    def __init__(self, path: Path, mesh: str | None = None) -> None:
        self.path = path
        with hdf.opened(path) as file:
            fields = index_fields(file, check_version(file, path.name))
            self.mesh_names = list(hdf.keys(file.get("ENS_MAA")))
        if not self.mesh_names:
            raise FrameError(f"{path.name!r} holds no mesh. Write the mesh and the results to one file.")
        if mesh is not None and mesh not in self.mesh_names:
            raise FrameError(f"{path.name!r} has no mesh {mesh!r}. Choose one of {listing(self.mesh_names)}.")
        self.default_mesh = max(self.mesh_names, key=lambda name: any(field.mesh == name for field in fields))
        self.mesh_name = mesh or self.default_mesh
        self._fields = {field.name: field for field in fields if field.mesh == self.mesh_name}
        self._homeless = [field.name for field in fields if field.mesh not in self.mesh_names]
        self.steps = ordered_steps(list(self._fields.values()))
        self._mesh: MedMesh | None = None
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
            self._mesh = self._mesh or read_mesh(file, self.mesh_name)
            grid = shallow_copy(self._mesh.grid)
            reader = FieldReader(file, self._mesh, grid)
            notes = {step: extras.read_extras(file, self.mesh_name, step) for step in {chosen, *steps.values()}}
            entries = [one for name in steps for one in notes[steps[name]].get("fields", []) if one["name"] == name]
            for entry in entries:
                axes = self._fields.get(extras.kept_axes(entry))
                for step in axes.steps if axes else ():
                    if step[1:] == steps[entry["name"]][1:]:
                        steps[extras.kept_axes(entry)] = step
            for number, (name, step) in enumerate(steps.items(), 1):
                reader.add(self._fields[name], self._fields[name].pieces(file, step))
                surroundings().progress(number / len(steps))
            extras.restore(grid, entries, notes[chosen].get("field_data", {}))
        if any(support.kind == "quadrature" for support, _, _ in supported_arrays(grid)):
            tag_cells(grid, self._mesh.cells)
        note_step(grid, chosen, {name: step for name, step in steps.items() if step != chosen})
        homeless = [f"the field {name!r}, whose mesh is elsewhere" for name in self._homeless]
        self._report(self._mesh.skipped + reader.skipped + homeless)
        for text in reader.remarks:
            surroundings().warn(text)
        return grid

    def _step_of(self, field: MedField, index: int, by: str) -> Step | None:
        """The chosen step if the field has it, else its latest earlier one."""
        chosen, candidates = self.steps[index], self.steps[index::-1]
        if by in ("time", "frequency") or self.is_chronological:
            candidates = [chosen, *sorted((step for step in field.steps if step.time <= chosen.time), reverse=True)]
        if by in ("order", "mode"):
            candidates = [step for step in field.steps if step[1:] == chosen[1:]] + candidates
        candidates += [step for step in field.steps if is_timeless(step)]
        return next((step for step in candidates if step in field.steps), None)

    def _report(self, skipped: list[str]) -> None:
        new = [text for text in dict.fromkeys(skipped) if text not in self.skipped]
        self.skipped.update(new)
        if new:
            surroundings().warn(f"Skipped in {self.path.name!r}, for want of a VTK form: {'; '.join(new)}.")
