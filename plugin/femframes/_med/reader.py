"""A MED file, from which grids are read step by step."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid

from femframes_core import FrameError
from femframes_core._errors import listing

from .._data import quadrature
from .._data.block import supported_arrays
from .._data.records import KEPT_AXES
from .._data.run import current_run
from .._data.steps import Step, note_step
from .._data.tree import shallow_copy
from . import extras, hdf
from .index import MedField, check_version, index_fields, is_timeless, ordered_steps
from .read_fields import FieldReader
from .read_mesh import MedMesh, read_mesh


class MedFile:
    """One mesh of a file: by default the first that has fields. The file is open only while it is read."""

    def __init__(self, path: Path, mesh: str | None = None) -> None:
        self.path, self.files = path, [path]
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
        self._reported: set[str] = set()

    @property
    def field_names(self) -> list[str]:
        return [name for name in self._fields if not name.startswith(KEPT_AXES)]

    def read(self, index: int, fields: Sequence[str] | None = None, by_number: bool = False) -> vtkUnstructuredGrid:
        """``by_number``: the step was chosen by its numbers, which fields may have at different times."""
        unknown = [name for name in fields or () if name not in self._fields]
        if unknown:
            raise FrameError(
                f"{self.path.name!r} has no field {listing(unknown)}. Choose from {listing(self.field_names, 30)}."
            )
        with hdf.opened(self.path) as file:
            self._mesh = self._mesh or read_mesh(file, self.mesh_name)
            grid = shallow_copy(self._mesh.grid)
            reader = FieldReader(file, self._mesh, grid)
            names = self.field_names if fields is None else list(dict.fromkeys(fields))
            steps = {name: step for name in names if (step := self._step_of(self._fields[name], index, by_number))}
            notes = {
                step: extras.read_extras(file, self.mesh_name, step) for step in {self.steps[index], *steps.values()}
            }
            entries = [
                entry
                for name, step in steps.items()
                for entry in notes[step].get("fields", [])
                if entry["name"] == name
            ]
            steps.update(
                {array: steps[entry["name"]] for entry in entries if (array := _kept_axes(entry)) in self._fields}
            )
            for number, (name, step) in enumerate(steps.items(), 1):
                reader.add(self._fields[name], self._fields[name].pieces(file, step))
                current_run().progress(number / len(steps))
            extras.restore(grid, entries, notes[self.steps[index]].get("field_data", {}))
        if any(support.kind == "quadrature" for support, _, _ in supported_arrays(grid)):
            quadrature.tag_cells(grid, self._mesh.cells)
        note_step(grid, self.steps[index])
        skipped = (
            self._mesh.skipped
            + reader.skipped
            + [f"the field {name!r}, whose mesh is elsewhere" for name in self._homeless]
        )
        self._report(skipped)
        return grid

    def _step_of(self, field: MedField, index: int, by_number: bool) -> Step | None:
        """The chosen step if the field has it, else its latest earlier one."""
        candidates = self.steps[index::-1]
        if by_number:
            candidates = [step for step in field.steps if step[1:] == self.steps[index][1:]] + candidates
        candidates += [step for step in field.steps if is_timeless(step)]
        return next((step for step in candidates if step in field.steps), None)

    def _report(self, skipped: list[str]) -> None:
        new = [text for text in dict.fromkeys(skipped) if text not in self._reported]
        self._reported.update(new)
        if new:
            current_run().warn(f"Skipped in {self.path.name!r}, for want of a VTK form: {'; '.join(new)}.")


def _kept_axes(entry: dict[str, Any]) -> str:
    return str(entry.get("frame", {}).get("state", {}).get("array", ""))
