"""The MED writer behind ParaView's Save Data."""

from __future__ import annotations

from collections.abc import Iterator

from vtkmodules.vtkCommonCore import vtkInformation, vtkInformationVector
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkParallelCore import vtkMultiProcessController

from femframes_core import FrameError

from .._data import Surroundings, leaves, surrounded_by
from .._files import as_path, noted_step
from .._med import write_med
from .._operations.elements import without_previews
from .base import Algorithm
from .properties import Group, Property


class MedWriter(Algorithm):
    """Write a MED file, with its groups, frames, and element-node and Gauss-point fields."""

    groups = (
        Group(
            "File",
            [
                Property("FileName", "", "The MED file."),
                Property("WriteTimeSteps", False, "Write every step into the one file, instead of the current step."),
            ],
        ),
    )

    def __init__(self, **properties: object) -> None:
        super().__init__(1, 0, "vtkDataObject", properties)

    def Write(self) -> None:
        controller = vtkMultiProcessController.GetGlobalController()
        is_parallel = controller is not None and controller.GetNumberOfProcesses() > 1
        self._attempt(Surroundings(controller if is_parallel else None), self._write)

    def _write(self, run: Surroundings) -> None:
        if run.controller is None:
            write_med(as_path(self._values["FileName"]), self._series(run), exports_axes=False)
            return
        # Every process must take each step, so none can be left to write by itself until all are taken.
        steps = list(self._series(run))
        has_cells = any(dataset.GetNumberOfPoints() for data, _ in steps for dataset, _ in leaves(data))
        owners = [rank for rank, has in enumerate(run.exchange(lambda: has_cells)) if has] or [0]
        if len(owners) > 1:
            raise FrameError("The mesh is spread over processes, and MED is written from one. Save .pvtu, or use one.")

        def write() -> None:
            with surrounded_by(Surroundings(warn=run.warn)):
                if run.rank == owners[0]:
                    write_med(as_path(self._values["FileName"]), steps, exports_axes=False)

        run.exchange(write)

    def _series(self, run: Surroundings) -> Iterator[tuple[vtkDataObject, float | None]]:
        source, port = self.GetInputAlgorithm(), self.GetInputConnection(0, 0).GetIndex()
        source.UpdateInformation()
        info = source.GetOutputInformation(port)
        known, now = list(info.Get(Pipeline.TIME_STEPS()) or ()), info.Get(Pipeline.UPDATE_TIME_STEP())
        times = (
            known
            if known and self._values["WriteTimeSteps"]
            else [now if info.Has(Pipeline.UPDATE_TIME_STEP()) else None]
        )
        for done, time in enumerate(times):
            requests = vtkInformationVector()
            requests.SetInformationObject(port, _request(run, time))
            source.Update(port, requests)
            data = without_previews(source.GetOutputDataObject(port))
            yield data, _own_time(source.GetOutputDataObject(port), known)
            run.progress((done + 1) / len(times))


def _request(run: Surroundings, time: float | None) -> vtkInformation:
    request = vtkInformation()
    request.Set(Pipeline.UPDATE_PIECE_NUMBER(), run.rank)
    request.Set(Pipeline.UPDATE_NUMBER_OF_PIECES(), run.controller.GetNumberOfProcesses() if run.controller else 1)
    request.Set(Pipeline.UPDATE_NUMBER_OF_GHOST_LEVELS(), 0)
    if time is not None:
        request.Set(Pipeline.UPDATE_TIME_STEP(), time)
    return request


def _own_time(data: vtkDataObject, known: list[float]) -> float | None:
    """None to keep the step that a MED file gave it. The reader shows steps whose times do not rise as 0, 1, 2."""
    info, (noted, numbers) = data.GetInformation(), noted_step(data)
    time = float(info.Get(vtkDataObject.DATA_TIME_STEP())) if info.Has(vtkDataObject.DATA_TIME_STEP()) else None
    return None if numbers is not None and (time == noted or known == list(range(len(known)))) else time
