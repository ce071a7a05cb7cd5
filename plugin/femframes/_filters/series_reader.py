"""What the readers share: a file whose steps are ParaView's times, and a choice of its fields."""

from __future__ import annotations

import weakref
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Generic, Protocol, TypeVar

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArraySelection, vtkInformation, vtkInformationVector
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from femframes_core import FrameError
from femframes_core._faults import listing
from femframes_core._frames import stored_axis

from .._data import OWN_PREFIX, Surroundings, supported_arrays, to_numpy
from .._files import Step, as_path
from .base import Algorithm, Ports
from .parallel import controller_for


class ResultFile(Protocol):
    steps: list[Step]

    @property
    def field_names(self) -> list[str]: ...

    @property
    def is_chronological(self) -> bool: ...


File = TypeVar("File", bound=ResultFile)


class SeriesReader(Algorithm, Generic[File]):
    """Subclasses have the property FileName, and give `_open` and `_read`."""

    def __init__(self, **properties: object) -> None:
        super().__init__(0, 1, "vtkUnstructuredGrid", properties)
        self._opened: dict[tuple[object, ...], File] = {}
        self._fields = vtkDataArraySelection()
        self._listing = False
        self._fields.AddObserver("ModifiedEvent", partial(SeriesReader._selection_changed, weakref.ref(self)))

    def _open(self, path: Path, part: tuple[str | None, ...]) -> File:
        raise NotImplementedError

    def _read(self, run: Surroundings, request: vtkInformation, index: int, fields: Sequence[str]) -> vtkDataObject:
        """This process's share of one step."""
        raise NotImplementedError

    def _part(self, whole: bool) -> tuple[str | None, ...]:
        """The values of the properties that choose a part of the file."""
        return ()

    def _starting_later(self, file: File) -> list[str]:
        """The fields that the first step lacks."""
        return []

    def _remarks_on_steps(self, file: File) -> list[str]:
        return []

    @staticmethod
    def _selection_changed(reference: weakref.ref[SeriesReader[File]], *_: object) -> None:
        """The reference is weak, or the reader and its selection would keep each other alive."""
        if (self := reference()) is not None and not self._listing:
            self.Modified()

    def _file(self, whole: bool = False) -> File:
        """``whole``: with all its fields, as the lists in the panel show it. It is opened anew once it has changed."""
        path, part = as_path(self._values["FileName"]), self._part(whole)
        state = (path, path.exists() and (path.stat().st_mtime_ns, path.stat().st_size))
        if (state, part) not in self._opened:
            self._opened = {key: file for key, file in self._opened.items() if key == (state, self._part(True))}
            self._opened[state, part] = self._open(path, part)
            self._listing = True
            for name in self._opened[state, part].field_names:
                self._fields.AddArray(name)
            self._listing = False
        return self._opened[state, part]

    def _file_if_readable(self, whole: bool = False) -> File | None:
        """A fault is reported once, when the data is asked for."""
        try:
            return self._file(whole)
        except FrameError:
            return None

    def _tell_of_step(self, file: File, index: int, has_results: bool) -> None:
        count = len(file.steps)
        if count > 1:
            self._summary.done = f"Read step {index} of 0 to {count - 1}, at {file.steps[index].time:.6g}."
        else:
            self._summary.done = "Read the file's one step." if has_results else "Read the mesh. It has no results."
        if count > 1 and not has_results:
            which = "The first step" if index == 0 else "This step"
            self._summary.note(f"{which} has no results, or only zeros. Go to another with the toolbar's arrows.")
        elif index == 0 and (later := self._starting_later(file)):
            self._summary.note(f"The first step has no results for {listing(later)}. Later steps do.")

    def GetFieldSelection(self) -> vtkDataArraySelection:
        """Which fields are read."""
        self._file_if_readable(whole=True)
        return self._fields

    def GetSteps(self) -> str:
        """What ParaView's times stand for."""
        file = self._file_if_readable()
        if file is None:
            return ""
        count = f"{len(file.steps)}, by their {'time or frequency' if file.is_chronological else 'index from 0'}"
        return "; ".join([count, *self._remarks_on_steps(file)])

    def GetTimestepValues(self) -> list[float]:
        """The times or frequencies; the indices of the steps, if those do not rise."""
        file = self._file_if_readable()
        return list(_steps_by_time(file)) if file else []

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
            file = self._file()
            steps = _steps_by_time(file)
            time = _time_to_show(list(steps), info)
            fields = [name for name in file.field_names if self._fields.ArrayIsEnabled(name)]
            output.ShallowCopy(self._read(run, info, steps[time], fields))
            output.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), time)
            self._tell_of_step(file, steps[time], has_results=any(run.exchange(lambda: _has_results(output))))

        if not self._attempt(Surroundings(controller_for(info)), read):
            output.Initialize()
        return 1


def _has_results(grid: vtkDataSet) -> bool:
    """Numbers of groups or materials are none, and nor are stored axes."""
    arrays = [(name, to_numpy(array)) for _, name, array in supported_arrays(grid)]
    results = [values for name, values in arrays if not (name.startswith(OWN_PREFIX) or stored_axis(name))]
    return any(values.dtype.kind == "f" and (np.abs(values) > 0).any() for values in results)


def _steps_by_time(file: ResultFile) -> dict[float, int]:
    return {step.time if file.is_chronological else float(index): index for index, step in enumerate(file.steps)}


def _time_to_show(times: Sequence[float], request: vtkInformation) -> float:
    """The latest that is not after the one asked for."""
    wanted = request.Get(Pipeline.UPDATE_TIME_STEP()) if request.Has(Pipeline.UPDATE_TIME_STEP()) else times[0]
    # Times come back from states and panels with fewer digits than they went in with.
    slack = min(1e-9 * abs(wanted), np.diff(times).min(initial=np.inf) / 2)
    return times[max(int(np.searchsorted(times, wanted + slack, side="right")) - 1, 0)]
