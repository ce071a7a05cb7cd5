"""Looking up the pipeline, for the reader that made a filter's input and for its other steps."""

from __future__ import annotations

from functools import partial

from vtkmodules.vtkCommonCore import vtkInformation
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from .._data import map_leaves, shallow_copy
from .._operations.conversion import MeshOrigin, from_solver, telling_steps
from .pipeline import Stage, stages_above


class Upstream:
    """The origin of each input of one filter, kept for as long as the pipeline above it is unchanged."""

    def __init__(self) -> None:
        self._origins: dict[int, tuple[object, MeshOrigin]] = {}

    def recorded_on(
        self, algorithm: vtkAlgorithm, number: int, data: vtkDataObject, solver: str | None
    ) -> vtkDataObject:
        stages = stages_above(algorithm, number)
        asked = algorithm.GetInputInformation(0, number)
        times = asked.Get(Pipeline.TIME_STEPS()) or ()
        state = times, [(stage.algorithm.GetAddressAsString(""), stage.algorithm.GetMTime()) for stage in stages]
        if self._origins.get(number, [None])[0] != state:
            port = algorithm.GetInputConnection(0, number).GetIndex()
            views = [partial(_at_time, stages, port, asked, times[k]) for k in telling_steps(len(times))]
            if len(stages) > 1 and not views:
                views = [partial(_uncut, stages)]
            self._origins[number] = state, MeshOrigin([stage.worker for stage in stages], views)
        data = self._origins[number][1].recorded_on(_copy(data) if times else data, solver=solver)
        return data if solver is None else from_solver(data, solver)


def _copy(data: vtkDataObject) -> vtkDataObject:
    """One that stays as it is when its producer runs again."""
    copy = map_leaves(data, lambda dataset, _: shallow_copy(dataset))
    copy.GetInformation().CopyEntry(data.GetInformation(), vtkDataObject.DATA_TIME_STEP())
    return copy


def _uncut(stages: list[Stage]) -> list[vtkDataObject]:
    """The mesh at the head of the pipeline, if that is further up. It may show what a slice or a surface cannot."""
    head = next(stage for stage in stages if stage.is_source)
    data = head.algorithm.GetOutputDataObject(0)
    is_mesh = data is not None and (data.IsA("vtkDataSet") or data.IsA("vtkDataObjectTree"))
    return [_copy(data)] if is_mesh and head.below else []


def _at_time(stages: list[Stage], port: int, asked: vtkInformation, time: float) -> list[vtkDataObject]:
    """What the pipeline holds at another time. It is then put back, since others show and use its outputs."""
    producer = stages[0].algorithm
    key = Pipeline.UPDATE_TIME_STEP()
    now = asked.Get(key) if asked.Has(key) else None
    asked.Set(key, time)
    producer.Update(port)
    data = [_copy(producer.GetOutputDataObject(port)), *_uncut(stages)]
    asked.Set(key, asked.Get(Pipeline.TIME_STEPS())[0] if now is None else now)
    producer.Update(port)
    if now is None:
        asked.Remove(key)
    return data
