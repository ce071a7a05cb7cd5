"""Reading the formats that pyvista knows."""

from __future__ import annotations

import mmap
import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import pyvista as pv
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline

from femframes_core import FrameError
from femframes_core._faults import listing

from .._data import OWN_PREFIX, leaves, map_leaves, shallow_copy, supported_arrays
from .._files import Step, check_readable, check_whole, note_step, restore_block_notes, restore_names
from .._operations.conversion import Origin, telling_steps
from .vtk_messages import refusing


class _XdmfReader(pv.XdmfReader):
    """pyvista's own fails on a file without times."""

    @property
    def time_values(self) -> list[float]:
        return list(self.reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS()) or ())

    def _set_defaults_post(self) -> None:
        if self.time_values:
            super()._set_defaults_post()


def _is_for_meshio_alone(path: Path) -> bool:
    """meshio, through which SfePy and others write, gives short integers a type that VTK does not know."""
    if path.suffix.lower() != ".vtk" or find_spec("meshio") is None:
        return False
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text:
        return b"written by meshio" in text[:80] and bool(re.search(rb" vtktypeu?int(8|16|32)\n", text))


class OtherFile:
    """A file that pyvista reads, with the interface of `MedFile`. Its steps are numbered by their index."""

    def __init__(self, path: Path, undeformed: bool = False) -> None:
        self.path, self.mesh_names, self.skipped = path, list[str](), set[str]()
        check_readable(path)
        check_whole(path)
        with self._explained():
            try:
                self._reader = _XdmfReader(path) if path.suffix.lower() in (".xdmf", ".xmf") else pv.get_reader(path)
            except ValueError:  # pyvista may still read it, through meshio or a plug-in
                self._reader = None
            times = list(getattr(self._reader, "time_values", ()))
        if undeformed and isinstance(self._reader, pv.ExodusIIReader):
            self._reader.disable_displacements()
        self._read_whole: Callable[[Path], pv.DataObject] = pv.read
        if _is_for_meshio_alone(path):
            self._reader, self._read_whole = None, pv.read_meshio
        self._is_series = bool(times)
        self.steps = [Step(float(time), index, index) for index, time in enumerate(times or [0])]
        others = [partial(self._view, index) for index in telling_steps(len(times))]
        self._origin = Origin(filter(None, [getattr(self._reader, "reader", None)]), others)

    def are_rivals(self, steps: Sequence[Step]) -> bool:
        return len(steps) > 1

    def _explained(self) -> AbstractContextManager[None]:
        remedy = "If its format and its extension agree, it is damaged or truncated: write or copy it again."
        return refusing(f"{self.path.name!r} cannot be read", remedy)

    def read(self, index: int, fields: Sequence[str] | None = None, by: str = "step") -> pv.DataObject:
        narrowed = None if fields is None else partial(self._keep_only, fields=fields)
        return self._origin.recorded_on(self._step(index), narrowed)

    def _view(self, index: int) -> list[pv.DataObject]:
        return [self._step(index)]

    def _step(self, index: int) -> pv.DataObject:
        with self._explained():
            if self._is_series:
                self._reader.set_active_time_point(index)
            data = self._read_whole(self.path) if self._reader is None else self._reader.read()
            if self.path.suffix.lower() == ".vtkhdf" and not isinstance(data, pv.DataSet):
                restore_block_notes(self.path, data)
        for dataset, _ in leaves(data):
            restore_names(dataset)
        if self._is_series:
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
