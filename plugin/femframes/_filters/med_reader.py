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
from femframes_core._mesh import Level

from .._data import Surroundings, to_vtk_texts
from .._files import as_path, is_unlabelled
from .._med import MedFile, Request
from .._operations.elements import at_level, with_previews
from .base import Algorithm, Ports
from .level_properties import LEVELS, level_arguments
from .parallel import controller_for, piece_of
from .properties import Group, Property

_ALL_CASES = "All cases"  # too long to be the name of one
_OF_A_PIECE = (
    Pipeline.UPDATE_PIECE_NUMBER(),
    Pipeline.UPDATE_NUMBER_OF_PIECES(),
    Pipeline.UPDATE_NUMBER_OF_GHOST_LEVELS(),
)


class MedReader(Algorithm):
    """Read a MED file (.med, .rmed), with its steps, groups, and element-node and Gauss-point fields."""

    groups = (
        Group(
            "File",
            [
                Property("FileName", "", "The MED file."),
                Property("Mesh", "", "The mesh to read, where the file has several. If blank, the first with fields."),
                Property("Case", "", "The code_aster result to read, by the name that its fields start with."),
                Property(
                    "CellPeaks",
                    True,
                    "Add an array to colour by for each element-node and Gauss-point field: in each cell, the "
                    "largest value of each component. Element Nodes and Gauss Points show all the values.",
                ),
            ],
        ),
        LEVELS,
    )

    def __init__(self, **properties: object) -> None:
        super().__init__(0, 1, "vtkUnstructuredGrid", properties)
        self._opened: dict[tuple[object, ...], MedFile] = {}
        self._fields = vtkDataArraySelection()
        self._listing = False
        self._fields.AddObserver("ModifiedEvent", partial(MedReader._selection_changed, weakref.ref(self)))

    @staticmethod
    def _selection_changed(reference: weakref.ref[MedReader], *_: object) -> None:
        """The reference is weak, or the reader and its selection would keep each other alive."""
        if (self := reference()) is not None and not self._listing:
            self.Modified()

    def _file(self, whole: bool = False) -> MedFile:
        """``whole``: with every case, as the lists in the panel show it."""
        path, mesh = as_path(self._values["FileName"]), self._values["Mesh"] or None
        case = None if whole or self._values["Case"] in ("", _ALL_CASES) else self._values["Case"]
        state = (path, mesh, path.exists() and (path.stat().st_mtime_ns, path.stat().st_size))
        if (state, case) not in self._opened:
            self._opened = {key: file for key, file in self._opened.items() if key == (state, None)}
            self._opened[state, case] = MedFile(path, mesh, case)
            self._listing = True
            for name in self._opened[state, case].field_names:
                self._fields.AddArray(name)
            self._listing = False
        return self._opened[state, case]

    def _file_if_readable(self, whole: bool = False) -> MedFile | None:
        """A fault is reported once, when the data is asked for."""
        try:
            return self._file(whole)
        except FrameError:
            return None

    def GetFieldSelection(self) -> vtkDataArraySelection:
        """Which fields are read."""
        self._file_if_readable(whole=True)
        return self._fields

    def GetMeshNames(self) -> vtkStringArray:
        """The meshes of the file, the default one first."""
        file = self._file_if_readable(whole=True)
        return to_vtk_texts([file.default_mesh, *file.mesh_names] if file else [])

    def GetCaseNames(self) -> vtkStringArray:
        """The choices for Case."""
        file = self._file_if_readable(whole=True)
        return to_vtk_texts([_ALL_CASES, *(file.cases if file else [])])

    def GetSteps(self) -> str:
        """What ParaView's times stand for. The panel does not ask again when the time changes."""
        file = self._file_if_readable()
        if file is None:
            return ""
        words = [f"{len(file.steps)}, by their {'time or frequency' if file.is_chronological else 'index from 0'}"]
        if any(map(is_unlabelled, file.steps)):
            words.append("the file has no NOM_CAS or harmonic numbers")
        if later := file.starting_later():
            words.append(f"the first lacks {len(later)} of the fields")
        return "; ".join(words)

    def GetHasOnlyLines(self) -> int:
        """1 if the last update read nothing but lines and vertices."""
        file = self._file_if_readable()
        return int(file is not None and file.dimension == 1)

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
            file.divide(Request(*(info.Get(key) for key in _OF_A_PIECE)))
            # Through an exchange, since only one process may meet a damaged part of the file.
            run.exchange(lambda: output.ShallowCopy(file.read(steps[times[index]], names)))
            grid = at_level(
                output if file.is_divided else piece_of(output, info), Level.of(**level_arguments(self._values))
            )
            output.ShallowCopy(with_previews(grid, self._values["CellPeaks"]))
            output.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), times[index])

        if not self._attempt(Surroundings(controller_for(info)), read):
            output.Initialize()
        return 1
