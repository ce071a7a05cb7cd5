"""Reading the formats that pyvista knows."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

import pyvista as pv

from femframes_core import FrameError
from femframes_core._faults import listing

from .._data import OWN_PREFIX, leaves, map_leaves, shallow_copy, supported_arrays
from .._files import Step, check_readable, check_whole, note_step, restore_block_notes, restore_names
from .._operations.conversion import MeshOrigin, telling_steps
from .other_formats import after_failure
from .other_readers import reader_of
from .vtk_messages import refusing


class OtherFile:
    """A file that pyvista reads, with the interface of `MedFile`. Its steps are numbered by their index."""

    def __init__(self, path: Path, undeformed: bool = False) -> None:
        self.path, self.mesh_names, self.skipped = path, list[str](), set[str]()
        check_readable(path)
        check_whole(path)
        with self._explained():
            self._reader = reader_of(path, undeformed)
        times = self._reader.times
        self.steps = [Step(float(time), index, index) for index, time in enumerate(times or [0])]
        others = [partial(self._view, index) for index in telling_steps(len(times))]
        self._origin = MeshOrigin(filter(None, [self._reader.algorithm]), others)

    def are_rivals(self, steps: Sequence[Step]) -> bool:
        return len(steps) > 1

    def _explained(self) -> AbstractContextManager[None]:
        return refusing(f"{self.path.name!r} cannot be read", after_failure(self.path))

    def read(self, index: int, fields: Sequence[str] | None = None, by: str = "step") -> pv.DataObject:
        narrowed = None if fields is None else partial(self._keep_only, fields=fields)
        return self._origin.recorded_on(self._step(index), narrowed)

    def _view(self, index: int) -> list[pv.DataObject]:
        return [self._step(index)]

    def _step(self, index: int) -> pv.DataObject:
        with self._explained():
            data = self._reader.read(index)
            if self.path.suffix.lower() == ".vtkhdf" and not isinstance(data, pv.DataSet):
                restore_block_notes(self.path, data)
        for dataset, _ in leaves(data):
            restore_names(dataset)
        if self._reader.times:
            # A reader may hand out the same object at each step. pyvista's own copy would share its blocks, which
            # lose their Python attributes once the original is collected.
            data = pv.wrap(map_leaves(data, lambda dataset, _: shallow_copy(dataset)))
            note_step(data, self.steps[index])
        return data

    def _keep_only(self, data: pv.DataObject, fields: Sequence[str]) -> pv.DataObject:
        arrays = [(dataset, *entry) for dataset, _ in leaves(data) for entry in supported_arrays(dataset)]
        names = dict.fromkeys(name for _, _, name, _ in arrays)
        if unknown := [name for name in fields if name not in names]:
            raise FrameError(f"{self.path.name!r} has no field {listing(unknown)}. Choose from {listing(names, 30)}.")
        needed = {*fields, *(support.offsets for _, support, name, _ in arrays if name in fields)}
        for dataset, support, name, _ in arrays:
            if name not in needed and not name.startswith((OWN_PREFIX, "FamilyId")):
                support.holder(dataset).RemoveArray(name)
        return data
