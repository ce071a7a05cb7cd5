"""What all the algorithms share: properties, messages, progress, and running on several processes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import Enum
from typing import Any, ClassVar

from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonCore import vtkInformation, vtkInformationVector, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkUnstructuredGrid
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from femframes_core import FrameError
from femframes_core._faults import Interface, Message, NeighboursMissing, as_message, listing

from .._data import Model, Surroundings, surrounded_by, to_vtk_texts, with_all_rows
from .colouring import COLOUR, Colouring, Shown, active_scalars
from .descriptions import chosen_solver
from .messages import Report, display, is_in_window, with_way_to_gear
from .parallel import controller_for, with_ghosts, without_ghosts
from .properties import Arrays, Group, Picked, Property, accessors
from .upstream import Upstream

Ports = Sequence[vtkInformationVector]


class Job(Enum):
    """The submenus of Filters. ParaView sorts a plugin's menu by the alphabet, so each job has one of its own."""

    AXES = "FEM Frames: Axes"
    LOADS = "FEM Frames: Load Cases"
    WALLS = "FEM Frames: Pipes and Vessels"
    SHOW = "FEM Frames: Show"
    WHOLE = "FEM Frames: Whole Model"


class Algorithm(VTKPythonAlgorithmBase):
    """Properties can be given to the constructor by name.

    An exception inside the pipeline never reaches a script. So a fault is reported once, as VTK reports its
    own; the output is then empty, and `GetError` has the text.
    """

    groups: ClassVar[Sequence[Group]] = ()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for declared in cls.properties():
            for name, method in accessors(declared).items():
                if name not in vars(cls):
                    setattr(cls, name, method)

    @classmethod
    def properties(cls) -> list[Property]:
        return [declared for group in cls.groups for declared in group.properties]

    def __init__(self, inputs: int, outputs: int, output_type: str, values: dict[str, Any]) -> None:
        super().__init__(nInputPorts=inputs, nOutputPorts=outputs, inputType="vtkDataObject", outputType=output_type)
        self._values = {declared.name: declared.default for declared in self.properties()}
        self._error = ""
        self._warnings: list[str] = []
        self._summary, self._told_at = Report(), 0
        for name, value in values.items():
            if name not in self._values:
                raise FrameError(f"{type(self).__name__} has no property {name!r}. Use {listing(self._values, 60)}.")
            getattr(self, f"Set{name}")(value)

    def GetError(self) -> str:
        """Why the last update failed; empty if it did not."""
        return self._error

    def GetWarnings(self) -> list[str]:
        """The warnings of the last update."""
        return list(self._warnings)

    def GetReport(self) -> str:
        """What the last update did and found, with its fault or its warnings, and how it understood each field."""
        if self._told_at and is_in_window():  # from the second Apply on, ParaView asks before it updates
            self.Update()
        lines = [f"Error: {self._error}"] if self._error else self._summary.lines()
        lines = [with_way_to_gear(line, self.properties()) for line in lines]
        if 0 < self._told_at < self.GetMTime():
            lines.insert(0, "This was before the last change of the settings:")
        if self._error or not is_in_window():  # the panel has them under the gear, to keep its settings in view
            lines += self._summary.fields
        return "\n".join(lines)

    def GetRecognisedFields(self) -> str:
        """How the last update understood each field of its input, and on what grounds."""
        return "\n".join(self._summary.fields)

    def _attempt(self, run: Surroundings, work: Callable[[Surroundings], None]) -> bool:
        # While only the time changes, the window need not hear the same again.
        told = {self._error, *self._warnings} if self._told_at == self.GetMTime() and is_in_window() else set()
        self._summary, self._told_at = Report(), self.GetMTime()
        error = Message("")
        warnings: list[str | Message] = []
        run = replace(
            run,
            progress=self._report_progress,
            warn=warnings.append,
            note=self._summary.note,
            shows_notes=True,
            recognised=self._summary.recognised,
        )
        try:
            with surrounded_by(run):
                work(run)
        except FrameError as fault:
            error, warnings = fault.message, []
        except MemoryError:
            error = Message("There is not enough memory. Work on fewer arrays, or on a part of the model.")
        self._error = error.worded_for(Interface.PANEL)
        self._warnings = list(dict.fromkeys(as_message(one).worded_for(Interface.PANEL) for one in warnings))
        self._summary.warnings += self._warnings
        for kind, text in [*(("Warning", text) for text in self._warnings), ("Error", self._error)]:
            if text and text not in told and run.rank == 0:
                if self.HasObserver(f"{kind}Event"):
                    self.InvokeEvent(f"{kind}Event", text)
                else:
                    display(kind, type(self).__name__, with_way_to_gear(text, self.properties()))
        return not self._error

    def _report_progress(self, fraction: float) -> None:
        if abs(fraction - self.GetProgress()) >= 0.01:
            self.UpdateProgress(fraction)


class Filter(Algorithm):
    """Subclasses give `_execute`, and say what else differs from a filter that adds arrays to its input."""

    job: ClassVar[Job] = Job.SHOW
    output_names: ClassVar[Sequence[str]] = ("Output",)
    several_inputs: ClassVar[bool] = False

    def __init__(self, **properties: object) -> None:
        super().__init__(1, len(self.output_names), "vtkDataObject", properties)
        self._upstream = Upstream()
        self._shown: dict[int, Shown | None] = {}
        self._main_field = ""  # an update may name the field to colour by; else the most telling new one is
        self._shown_upstream: list[str] = []  # such as "S_cyl TT"

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        """One data object per output."""
        raise NotImplementedError

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        return data.NewInstance()

    def _wants_ghosts(self) -> bool:
        """Whether neighbours across the borders between processes may matter."""
        return False

    def _input_state(self) -> object:
        """It stays the same for as long as the data that this filter is given does."""
        asked, connections = self.GetOutputInformation(0), range(self.GetNumberOfInputConnections(0))
        keys = [Pipeline.UPDATE_PIECE_NUMBER(), Pipeline.UPDATE_NUMBER_OF_PIECES()]
        keys += [Pipeline.UPDATE_NUMBER_OF_GHOST_LEVELS()]
        above = [self.GetInputExecutive(0, k).GetPipelineMTime() for k in connections]
        ports = [self.GetInputConnection(0, k).GetAddressAsString("") for k in connections]
        return above, ports, [asked.Get(key) for key in keys], self._asked_time()

    def _asked_time(self) -> float | None:
        """The time that the input is asked for; None if that makes no difference."""
        asked = self.GetOutputInformation(0)
        return asked.Get(Pipeline.UPDATE_TIME_STEP()) if asked.Has(Pipeline.TIME_RANGE()) else None

    def _has_own_times(self) -> bool:
        """Whether the time of the output may differ from that of the first input."""
        return self.several_inputs

    def _follows_time(self, inInfo: Ports) -> bool:
        """False if the result is the same at all times, whatever the inputs do."""
        return True

    def _merge_times(self, inInfo: Ports, output: vtkInformation) -> None:
        """Those of all the inputs. By itself, VTK passes on those of the first."""
        inputs = input_informations(inInfo) if self._follows_time(inInfo) else []
        steps = sorted({time for one in inputs for time in one.Get(Pipeline.TIME_STEPS()) or ()})
        ends = steps + [time for one in inputs for time in one.Get(Pipeline.TIME_RANGE()) or ()]
        for key, times in ((Pipeline.TIME_STEPS(), steps), (Pipeline.TIME_RANGE(), ends and [min(ends), max(ends)])):
            output.Remove(key)
            if times:
                output.Set(key, times, len(times))

    def _inputs(self, request: vtkInformation, inInfo: Ports) -> list[vtkDataObject] | None:
        """None if the pipeline has been asked to come back with more."""
        return [vtkDataObject.GetData(inInfo[0], k) for k in range(inInfo[0].GetNumberOfInformationObjects())]

    def _candidates(self, declared: Arrays | Picked) -> vtkStringArray:
        """With what is chosen already, which the panel would otherwise drop."""
        chosen = self._values[declared.name]
        found = [declared.default] if isinstance(declared, Picked) else []
        for connection in range(self.GetNumberOfInputConnections(0)):
            with suppress(FrameError):  # which is reported when the filter runs
                blocks = Model(self.GetInputDataObject(0, connection)).blocks
                found += [text for block in blocks for text in declared.candidates(block)]
        return to_vtk_texts([*found, *([chosen] if isinstance(declared, Picked) else map(_name_of, chosen))])

    def _with_origins(self, inputs: list[vtkDataObject]) -> list[vtkDataObject]:
        """For a filter that reads fields. Its inputs are those of its connections, or the steps of the one."""
        if "Solver" not in self._values:
            return inputs
        solver, last = chosen_solver(self._values), self.GetNumberOfInputConnections(0) - 1
        return [self._upstream.recorded_on(self, min(k, last), data, solver) for k, data in enumerate(inputs)]

    def _coloured(self, colouring: Colouring, result: vtkDataObject) -> vtkDataObject:
        # Over time the choice stays, or ParaView would lose the array that it colours by.
        last = self._shown.get(self.GetMTime())
        result, shown = colouring.of(result, COLOUR.name in self._values, last, self._main_field)
        self._shown = {self.GetMTime(): shown}
        self._summary.on_screen = active_scalars(result) if shown else ""
        return result

    def FillInputPortInformation(self, port: int, info: vtkInformation) -> int:
        info.Set(vtkAlgorithm.INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject")
        info.Set(vtkAlgorithm.INPUT_IS_REPEATABLE(), int(self.several_inputs))
        return 1

    def RequestDataObject(self, request: vtkInformation, inInfo: Ports, outInfo: vtkInformationVector) -> int:
        data = vtkDataObject.GetData(inInfo[0], 0)
        for port in range(len(self.output_names)) if data is not None else ():
            old, new = vtkDataObject.GetData(outInfo, port), self._new_output(data, port)
            if old is None or old.GetClassName() != new.GetClassName():
                outInfo.GetInformationObject(port).Set(vtkDataObject.DATA_OBJECT(), new)
        return 1

    def RequestInformation(self, request: vtkInformation, inInfo: Ports, outInfo: vtkInformationVector) -> int:
        for port in range(len(self.output_names)):
            output = vtkDataObject.GetData(outInfo, port)
            if output is not None and not hasattr(output, "GetExtent"):
                outInfo.GetInformationObject(port).Remove(Pipeline.WHOLE_EXTENT())
            if self.several_inputs:
                self._merge_times(inInfo, outInfo.GetInformationObject(port))
        return 1

    def RequestUpdateExtent(self, request: vtkInformation, inInfo: Ports, outInfo: vtkInformationVector) -> int:
        levels = Pipeline.UPDATE_NUMBER_OF_GHOST_LEVELS()
        wanted = _asked_of(request, outInfo)
        if self._wants_ghosts() and controller_for(wanted) is not None:
            for k in range(inInfo[0].GetNumberOfInformationObjects()):
                inInfo[0].GetInformationObject(k).Set(levels, wanted.Get(levels) + 1)
        return 1

    def RequestData(self, request: vtkInformation, inInfo: Ports, outInfo: vtkInformationVector) -> int:
        outputs = [vtkDataObject.GetData(outInfo, port) for port in range(len(self.output_names))]

        def work(run: Surroundings) -> None:
            inputs = self._inputs(request, inInfo)
            if inputs is None:
                return
            with surrounded_by(replace(run, recognised=lambda _: None)):
                inputs = inputs if run.controller is None else list(map(with_all_rows, inputs))
                colouring = Colouring(self._with_origins(inputs))
                inputs, self._shown_upstream = colouring.inputs, colouring.were_shown
            try:
                results = self._execute(inputs)
            except NeighboursMissing:  # the source could not give ghost cells
                with surrounded_by(replace(run, has_ghosts=True)):
                    results = [without_ghosts(one) for one in self._execute([with_ghosts(data) for data in inputs])]
            self._summary.results = colouring.new_arrays(results[0]) if COLOUR.name in self._values else []
            if self._values.get(COLOUR.name, True):
                results = [self._coloured(colouring, results[0]), *results[1:]]
            for output, result in zip(outputs, results):
                output.ShallowCopy(result)

        if not self._attempt(Surroundings(controller_for(_asked_of(request, outInfo))), work):
            for output in outputs:
                output.Initialize()
        for port, output in enumerate(outputs):
            asked = outInfo.GetInformationObject(port)
            # Or VTK gives it the time of whatever the first input last held, and shows it again when that is asked for.
            if self._has_own_times() and asked.Has(Pipeline.UPDATE_TIME_STEP()):
                output.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), asked.Get(Pipeline.UPDATE_TIME_STEP()))
            # Or each rank would decide by its own extent whether to run again, and wait for others that do not.
            if hasattr(output, "GetExtent") and asked.Has(Pipeline.UPDATE_EXTENT()):
                output.GetInformation().Set(vtkDataObject.ALL_PIECES_EXTENT(), asked.Get(Pipeline.UPDATE_EXTENT()), 6)
        return 1  # 0 would add VTK's own message to ours


def _name_of(field: object) -> str:
    return str(getattr(field, "name", field))


def input_informations(inInfo: Ports) -> list[vtkInformation]:
    return [inInfo[0].GetInformationObject(k) for k in range(inInfo[0].GetNumberOfInformationObjects())]


def _asked_of(request: vtkInformation, outInfo: vtkInformationVector) -> vtkInformation:
    return outInfo.GetInformationObject(max(request.Get(Pipeline.FROM_OUTPUT_PORT()), 0))


def grid_or_tree(data: vtkDataObject) -> vtkDataObject:
    """The output of a filter that makes a new grid of each block."""
    return data.NewInstance() if data.IsA("vtkCompositeDataSet") else vtkUnstructuredGrid()
