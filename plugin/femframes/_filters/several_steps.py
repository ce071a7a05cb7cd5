"""Filters that read several inputs, or several time steps of them, in one update."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from vtkmodules.vtkCommonCore import vtkInformation, vtkInformationVector
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from .._data import map_leaves, shallow_copy
from .._fields import array_names, as_real_half
from .._operations.sums import Origin, Sources
from .base import Filter, Job, Ports
from .descriptions import chosen_solver
from .pipeline import stages_above


class SeveralStepsFilter(Filter):
    """VTK gives a filter one step at a time, so this asks the pipeline to come back for each of its `_origins`."""

    job = Job.LOADS
    several_inputs = True

    def __init__(self, **properties: object) -> None:
        super().__init__(**properties)
        self._fetched: list[vtkDataObject] = []
        self._kept: tuple[object, list[vtkDataObject]] = (None, [])  # fixed steps, and the state that they are of

    def _needed(self) -> list[Origin]:
        """The inputs and steps that the settings ask for."""
        raise NotImplementedError

    def _held(self, step: vtkDataObject, number: int) -> vtkDataObject:
        """What `_execute` is to get for the step of this number among the `_origins`."""
        return step

    def _origins(self) -> list[Origin]:
        """Each input and step that must be fetched in turn. Empty if the inputs serve as they are."""
        origins = self._needed()
        return origins if any(origin.step is not None for origin in origins) else []

    def _sources(self, fetched: Sequence[vtkDataObject] = ()) -> Sources:
        """With what `_inputs` has ``fetched``, they can be read."""
        connections = range(self.GetNumberOfInputConnections(0))

        def read(origin: Origin) -> vtkDataObject:
            origins = self._origins()
            return fetched[origins.index(origin) if origins else origin.input]

        names = tuple(map(self._file_stem, connections)) if len(connections) > 1 else ()
        are_telling = all(names) and len(set(names)) == len(names)
        step_counts = tuple(len(self._times(connection)) for connection in connections)
        return Sources(step_counts, read, names if are_telling else ())

    def _file_stem(self, connection: int) -> str:
        """That of the one file that an input comes from; empty if there is none, or more."""
        readers = [stage.worker for stage in stages_above(self, connection) if stage.is_source]
        has_one_file = len(readers) == 1 and hasattr(readers[0], "GetFileName")
        try:
            return Path(readers[0].GetFileName() or "").stem if has_one_file else ""
        except TypeError:  # a reader of several files wants the number of one
            return ""

    def _times(self, connection: int) -> Sequence[float]:
        return self.GetInputInformation(0, connection).Get(Pipeline.TIME_STEPS()) or ()

    def _follows_time(self, inInfo: Ports) -> bool:
        return all(step is None for _, step in self._origins()[:1])

    def _input_state(self) -> object:
        return self._origins(), super()._input_state()

    def RequestUpdateExtent(self, request: vtkInformation, inInfo: Ports, outInfo: vtkInformationVector) -> int:
        if self._kept[0] == self._input_state():  # the inputs stay at the last of the steps, and are not run again
            self._fetched = self._kept[1][:-1]
        for source, step in self._origins()[len(self._fetched) :][:1]:
            times, asked = self._times(source), outInfo.GetInformationObject(0)
            if step is not None:
                times = [times[step]]
            elif asked.Has(Pipeline.UPDATE_TIME_STEP()):
                times = [asked.Get(Pipeline.UPDATE_TIME_STEP())]
            # All inputs are asked for one time: they may share a reader, which holds one step at once.
            for k in range(inInfo[0].GetNumberOfInformationObjects() if times else 0):
                inInfo[0].GetInformationObject(k).Set(Pipeline.UPDATE_TIME_STEP(), times[0])
        return super().RequestUpdateExtent(request, inInfo, outInfo)

    def _inputs(self, request: vtkInformation, inInfo: Ports) -> list[vtkDataObject] | None:
        current, origins = super()._inputs(request, inInfo) or [], self._origins()
        fetched, self._fetched = self._fetched, []
        request.Remove(Pipeline.CONTINUE_EXECUTING())
        if not origins:
            self._kept = (None, [])
            return current
        source = origins[len(fetched)].input
        # The source will fill the same object with its next step.
        step = map_leaves(current[source], lambda leaf, _: shallow_copy(leaf))
        step.GetInformation().Remove(vtkDataObject.DATA_TIME_STEP())
        fetched.append(self._held(step, len(fetched)))
        if len(fetched) == len(origins):
            self._kept = (self._input_state() if origins[0].step is not None else None, fetched)
            return fetched
        self._fetched = fetched
        request.Set(Pipeline.CONTINUE_EXECUTING(), 1)
        return None

    def _with_origins(self, inputs: list[vtkDataObject]) -> list[vtkDataObject]:
        sources, solver = [source for source, _ in self._origins()] or range(len(inputs)), chosen_solver(self._values)
        return [self._upstream.recorded_on(self, source, data, solver) for source, data in zip(sources, inputs)]


def whole_fields(ticked: Sequence[str]) -> list[str]:
    """Both halves of a complex pair stand for that one field."""
    pairs = {name: half for name in ticked if (half := as_real_half(name)) and array_names(*half)[1] in ticked}
    imaginary = [array_names(*half)[1] for half in pairs.values()]
    return [pairs[name][0] if name in pairs else name for name in ticked if name not in imaginary]
