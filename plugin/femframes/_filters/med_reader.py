"""The MED reader as a VTK source."""

from __future__ import annotations

import weakref
from functools import partial

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArraySelection, vtkInformation, vtkInformationVector, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from femframes_core import FrameError
from femframes_core._faults import listing

from .._data import Surroundings
from .._files import as_path
from .._med import MedFile
from .base import Algorithm, Ports
from .parallel import controller_for, piece_of
from .properties import Group, Property


class MedReader(Algorithm):
    """Read a MED file (.med, .rmed), with its steps, groups, and element-node and Gauss-point fields."""

    groups = (
        Group(
            "File",
            [
                Property("FileName", "", "The MED file."),
                Property("Mesh", "", "The mesh to read, where the file has several. If blank, the first with fields."),
            ],
        ),
    )

    def __init__(self, **properties: object) -> None:
        super().__init__(0, 1, "vtkUnstructuredGrid", properties)
        self._opened: tuple[object, MedFile] | None = None
        self._fields = vtkDataArraySelection()
        self._listing = False
        self._fields.AddObserver("ModifiedEvent", partial(MedReader._selection_changed, weakref.ref(self)))

    @staticmethod
    def _selection_changed(reference: weakref.ref[MedReader], *_: object) -> None:
        """The reference is weak, or the reader and its selection would keep each other alive."""
        if (self := reference()) is not None and not self._listing:
            self.Modified()

    def _file(self) -> MedFile:
        path = as_path(self._values["FileName"])
        key = (path, self._values["Mesh"], path.exists() and (path.stat().st_mtime_ns, path.stat().st_size))
        if self._opened is None or self._opened[0] != key:
            self._opened = (key, MedFile(path, self._values["Mesh"] or None))
            self._listing = True
            for name in self._opened[1].field_names:
                self._fields.AddArray(name)
            self._listing = False
        return self._opened[1]

    def _file_if_readable(self) -> MedFile | None:
        """A fault is reported once, when the data is asked for."""
        try:
            return self._file()
        except FrameError:
            return None

    def GetFieldSelection(self) -> vtkDataArraySelection:
        """Which fields are read."""
        self._file_if_readable()
        return self._fields

    def GetMeshNames(self) -> vtkStringArray:
        """The meshes of the file, the default one first."""
        names, file = vtkStringArray(), self._file_if_readable()
        for name in dict.fromkeys([file.default_mesh, *file.mesh_names]) if file else ():
            names.InsertNextValue(name)
        return names

    def GetTimestepValues(self) -> list[float]:
        """The times or frequencies; the indices of the steps, if those do not rise."""
        return list(self._steps_by_time())

    def _steps_by_time(self) -> dict[float, int]:
        file = self._file_if_readable()
        steps = enumerate(file.steps if file else ())
        return {step.time if file and file.is_chronological else float(index): index for index, step in steps}

    def RequestInformation(self, request: vtkInformation, inInfo: Ports, outInfo: vtkInformationVector) -> int:
        info, times = outInfo.GetInformationObject(0), self.GetTimestepValues()
        info.Set(vtkAlgorithm.CAN_HANDLE_PIECE_REQUEST(), 1)
        info.Remove(Pipeline.TIME_STEPS())
        info.Remove(Pipeline.TIME_RANGE())
        if times:
            info.Set(Pipeline.TIME_STEPS(), times, len(times))
            info.Set(Pipeline.TIME_RANGE(), [times[0], times[-1]], 2)
        return 1

    def RequestData(self, request: vtkInformation, inInfo: Ports, outInfo: vtkInformationVector) -> int:
        info, output = outInfo.GetInformationObject(0), vtkDataObject.GetData(outInfo, 0)

        def read(run: Surroundings) -> None:
            file, steps = self._file(), self._steps_by_time()
            times = list(steps)
            wanted = info.Get(Pipeline.UPDATE_TIME_STEP()) if info.Has(Pipeline.UPDATE_TIME_STEP()) else times[0]
            # Times come back from states and panels with fewer digits than they went in with.
            slack = min(1e-9 * abs(wanted), np.diff(times).min(initial=np.inf) / 2)
            index = max(int(np.searchsorted(times, wanted + slack, side="right")) - 1, 0)
            names = [name for name in file.field_names if self._fields.ArrayIsEnabled(name)]
            if len(file.mesh_names) > 1 and not self._values["Mesh"]:
                run.warn(f"The file has the meshes {listing(file.mesh_names)}; {file.mesh_name!r} is read.")
            output.ShallowCopy(piece_of(file.read(steps[times[index]], names), info))
            output.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), times[index])

        if not self._attempt(Surroundings(controller_for(info)), read):
            output.Initialize()
        return 1
