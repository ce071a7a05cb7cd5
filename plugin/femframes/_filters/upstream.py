"""Looking up the pipeline, for the reader that made a filter's input and for its other steps."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from importlib import import_module

from vtkmodules.vtkCommonCore import vtkInformation
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from .._data import map_leaves, shallow_copy
from .._operations.conversion import Origin, from_solver, telling_steps

# A VTK object that Python meets before its module is loaded never gets its own methods.
for _module in ("vtkIOExodus", "vtkIOIOSS"):
    with suppress(ImportError):
        import_module(f"vtkmodules.{_module}")


class Upstream:
    """The origin of each input of one filter, kept for as long as the pipeline above it is unchanged."""

    def __init__(self) -> None:
        self._origins: dict[int, tuple[object, Origin]] = {}

    def recorded_on(
        self, algorithm: vtkAlgorithm, number: int, data: vtkDataObject, solver: str | None
    ) -> vtkDataObject:
        producer, asked = algorithm.GetInputAlgorithm(0, number), algorithm.GetInputInformation(0, number)
        above, times = list(_above(producer)), asked.Get(Pipeline.TIME_STEPS()) or ()
        state = times, [(one.GetAddressAsString(""), one.GetMTime()) for one in above]
        if self._origins.get(number, [None])[0] != state:
            port = algorithm.GetInputConnection(0, number).GetIndex()
            views = [partial(_at_time, producer, port, asked, times[k]) for k in telling_steps(len(times))]
            if len(above) > 1 and not views:
                views = [partial(_uncut, producer)]
            readers = [one.GetReader() if hasattr(one, "GetReader") else one for one in above]
            self._origins[number] = state, Origin(readers, views)
        data = self._origins[number][1].recorded_on(_copy(data) if times else data, solver=solver)
        return data if solver is None else from_solver(data, solver)


def _above(algorithm: vtkAlgorithm) -> Iterator[vtkAlgorithm]:
    yield algorithm
    for port in range(algorithm.GetNumberOfInputPorts()):
        for connection in range(algorithm.GetNumberOfInputConnections(port)):
            yield from _above(algorithm.GetInputAlgorithm(port, connection))


def _copy(data: vtkDataObject) -> vtkDataObject:
    """One that stays as it is when its producer runs again."""
    copy = map_leaves(data, lambda dataset, _: shallow_copy(dataset))
    copy.GetInformation().CopyEntry(data.GetInformation(), vtkDataObject.DATA_TIME_STEP())
    return copy


def _uncut(producer: vtkAlgorithm) -> list[vtkDataObject]:
    """The mesh at the head of the pipeline, if that is further up. It may show what a slice or a surface cannot."""
    head = producer
    while head.GetNumberOfInputPorts() and head.GetNumberOfInputConnections(0):
        head = head.GetInputAlgorithm(0, 0)
    data = head.GetOutputDataObject(0)
    is_mesh = data is not None and (data.IsA("vtkDataSet") or data.IsA("vtkDataObjectTree"))
    return [_copy(data)] if is_mesh and head is not producer else []


def _at_time(producer: vtkAlgorithm, port: int, asked: vtkInformation, time: float) -> list[vtkDataObject]:
    """What the pipeline holds at another time. It is then put back, since others show and use its outputs."""
    key = Pipeline.UPDATE_TIME_STEP()
    now = asked.Get(key) if asked.Has(key) else None
    asked.Set(key, time)
    producer.Update(port)
    data = [_copy(producer.GetOutputDataObject(port)), *_uncut(producer)]
    asked.Set(key, asked.Get(Pipeline.TIME_STEPS())[0] if now is None else now)
    producer.Update(port)
    if now is None:
        asked.Remove(key)
    return data
