"""A .frd file, from which grids are read step by step."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid

from femframes_core import FrameError
from femframes_core._arrays import Array
from femframes_core._faults import check_size, listing

from .._data import shallow_copy, surroundings, to_vtk
from .._fields import CALCULIX_IMAGINARY
from .._files import Step, check_readable, note_step
from .derived import MISES, MISES_AMPLITUDE, derived_suffixes, derived_values
from .faults import opened
from .index import Instant, ResultBlock, contents_of
from .mesh import FrdMesh, NodeNumbers, read_mesh
from .records import table_rows
from .steps import StepResults, numbered, whole_steps

# The first of these that a step has is its active array, and so is on screen when it is opened.
_FIRST_LOOK = (f"STRESS{MISES_AMPLITUDE}", f"STRESS{MISES}", "NDTEMP", "DISP")


class FrdFile:
    """Only the headers are read at first. The file is open only while it is read."""

    def __init__(self, path: Path) -> None:
        self.path, self.mesh_names, self.skipped = path, list[str](), set[str]()
        check_readable(path)
        with opened(path) as file:
            self._check_start(file.read(256))
            self._contents = contents = contents_of(file)
        if not contents.nodes or not (contents.elements or contents.is_finished):
            advice = "Ask for results in the deck" if contents.is_finished else "Wait for the job, or read its messages"
            raise FrameError(
                f"{path.name!r} holds no whole mesh. CalculiX writes it with the first results, and only if the deck "
                f"has *NODE FILE or *EL FILE. {advice}."
            )
        self._results = whole_steps(contents)
        self.steps = numbered(self._results) or [Step(0.0, 0, 0)]
        self._mesh: FrdMesh | None = None

    def _check_start(self, start: bytes) -> None:
        first_word = (start.removeprefix(b"\xef\xbb\xbf").split() or [b"1C"])[0]
        if not first_word.startswith((b"1C", b"1U", b"2C", b"9999")) or b"\r " in start:
            raise FrameError(
                f"{self.path.name!r} does not start as CalculiX's results do, with a line 1C. "
                "Give the file as the solver wrote it."
            )

    @property
    def unfinished(self) -> str:
        """A warning, if the solver has not closed the file."""
        if self._contents.is_finished:
            return ""
        count = len(self._results)
        read = {0: "Only its mesh is", 1: "Its one whole step is"}.get(count, f"Its {count} whole steps are")
        return (
            f"{self.path.name!r} has no end mark: the job is still running or has stopped early, or the file is cut "
            f"short. {read} read."
        )

    @cached_property
    def field_names(self) -> list[str]:
        """Of all steps. An imaginary part is not listed, since it is read with the real one."""
        names: dict[str, None] = {}
        for step in self._results:
            imaginary = [_imaginary_of(name, step) for name in step.blocks]
            names.update(dict.fromkeys(name for name in _array_names(step) if name not in imaginary))
        return list(names)

    @cached_property
    def is_chronological(self) -> bool:
        return bool(np.all(np.diff([step.time for step in self.steps]) > 0))

    @property
    def nodal_diameters(self) -> list[int | None]:
        """Of each step with results; None for one that is no cyclic mode."""
        return [step.instant.nodal_diameter for step in self._results]

    def are_rivals(self, steps: Sequence[Step]) -> bool:
        return len(steps) > 1

    def read(self, index: int, fields: Sequence[str] | None = None, by: str = "step") -> vtkUnstructuredGrid:
        """A field that the step lacks is left out."""
        known = [*self.field_names, *CALCULIX_IMAGINARY.values()] if fields else []
        if unknown := [name for name in fields or () if name not in known]:
            raise FrameError(
                f"{self.path.name!r} has no field {listing(unknown)}. Choose from {listing(self.field_names, 30)}."
            )
        with opened(self.path) as file:
            self._mesh = self._mesh or read_mesh(file, self._contents)
            grid = shallow_copy(self._mesh.grid)
            if self._results:
                step = self._results[index]
                self._add_results(file, grid, self._mesh.nodes, step, _array_names(step) if fields is None else fields)
                _note_cyclic_symmetry(grid, step.instant)
        if self._results:
            note_step(grid, self.steps[index])
        _set_first_look(grid)
        return grid

    def _add_results(
        self, file: BinaryIO, grid: vtkUnstructuredGrid, nodes: NodeNumbers, step: StepResults, wanted: Sequence[str]
    ) -> None:
        stored = {*wanted, *(_imaginary_of(name, step) for name in wanted)}
        suffixes = {name: [one for one in _suffixes(name, step) if name + one in wanted] for name in step.blocks}
        sources = {name for name in step.blocks if suffixes[name]}
        sources |= {_imaginary_of(name, step) for name in sources if MISES_AMPLITUDE in suffixes[name]}
        needed = {name: block for name, block in step.blocks.items() if name in stored | sources}
        columns = sum(len(block.components) + len(suffixes[name]) for name, block in needed.items())
        check_size(8 * columns * nodes.count, f"This step of {self.path.name!r}", "Read fewer fields")

        values = {}
        for done, (name, block) in enumerate(needed.items(), 1):
            if block.is_nodal:
                values[name] = self._at_points(file, block, nodes)
            else:
                self._skip(name, f"{name!r} in {self.path.name!r} is skipped: it is not one value for each node.")
            surroundings().progress(done / len(needed))

        for name, array in values.items():
            if name in stored:
                components = step.blocks[name].components
                grid.GetPointData().AddArray(to_vtk(array, name, components if len(components) > 1 else None))
            if suffixes[name]:
                derived = derived_values(name, suffixes[name], array, values.get(_imaginary_of(name, step)))
                for suffix, scalars in derived.items():
                    grid.GetPointData().AddArray(to_vtk(scalars, name + suffix))

    def _at_points(self, file: BinaryIO, block: ResultBlock, nodes: NodeNumbers) -> Array:
        """NaN at the nodes that have no result."""
        values = np.full((nodes.count, len(block.components)), np.nan)
        for numbers, rows in table_rows(file, block.extent, len(block.components)):
            points = nodes.points_of(numbers)
            if (points < 0).any():
                self._skip(
                    "nodes outside the mesh",
                    f"{self.path.name!r} has results at nodes that its mesh lacks, such as {numbers[points < 0][0]}; "
                    "those are skipped. CalculiX writes only the mesh that is active at its first output, unless "
                    "*NODE FILE has the parameter OUTPUTALL.",
                )
                points, rows = points[points >= 0], rows[points >= 0]
            values[points] = rows
        return values

    def _skip(self, what: str, warning: str) -> None:
        """A series tells each thing once."""
        if what not in self.skipped:
            self.skipped.add(what)
            surroundings().warn(warning)


def _imaginary_of(name: str, step: StepResults) -> str:
    """The name of a result's imaginary part; empty if the step has none."""
    imaginary = CALCULIX_IMAGINARY.get(name, "")
    return imaginary if imaginary in step.blocks else ""


def _suffixes(name: str, step: StepResults) -> list[str]:
    return derived_suffixes(step.blocks[name], is_complex=bool(_imaginary_of(name, step)))


def _array_names(step: StepResults) -> list[str]:
    return [name + suffix for name in step.blocks for suffix in ("", *_suffixes(name, step))]


def _note_cyclic_symmetry(grid: vtkUnstructuredGrid, instant: Instant) -> None:
    """In plain field data, which every format keeps, for `expand_cyclic`."""
    if instant.nodal_diameter is None:
        return
    arrays = {"cyclic_nodal_diameter": np.array([instant.nodal_diameter])}
    if instant.axis is not None:
        start, end = np.reshape(instant.axis, (2, 1, 3))
        if length := np.linalg.norm(end - start):
            arrays |= {"cyclic_origin": start, "cyclic_axis": (end - start) / length}
    for name, values in arrays.items():
        grid.GetFieldData().AddArray(to_vtk(values, name))


def _set_first_look(grid: vtkUnstructuredGrid) -> None:
    arrays = grid.GetPointData()
    if shown := next(filter(arrays.HasArray, _FIRST_LOOK), None):
        arrays.SetActiveScalars(shown)
    if arrays.HasArray("DISP") and arrays.GetArray("DISP").GetNumberOfComponents() == 3:
        arrays.SetActiveVectors("DISP")
