"""Playing a mode: the output is warped, and its time is the phase in degrees."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from vtkmodules.vtkCommonCore import vtkInformation, vtkInformationVector, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkUnstructuredGrid
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from femframes_core import FrameError
from femframes_core._faults import as_number

from .._data import Model, surroundings, to_vtk_texts
from .._operations.inspection import can_displace, displaced, displacements_of, mode_shape_in
from .animated import AnimatedFilter
from .base import Job, Ports
from .candidates import fields_that
from .colouring import COLOUR
from .properties import Arrays, Group, Picked, Property, When
from .warps import Warp

ON_SCREEN = "On screen"  # the window puts the step or the field that was shown in its place
_FRAMES = 36  # of one cycle: smooth to the eye, and the quarter turns are among them
_SWING = 0.05  # the largest displacement on screen, as a share of the model's diagonal
_PHASES = [360 * frame / _FRAMES for frame in range(_FRAMES)]

ANIMATE = Property(
    "Animate",
    False,
    "Warp the model by its mode, and let time run through one cycle: press Play. Time is then the phase in degrees.",
)


def _playing_properties(when: When) -> list[Property]:
    shapes = fields_that(can_displace)
    return [
        Picked("ModeStep", ON_SCREEN, "The step to play: its number from 0, and its time or frequency.", when),
        Picked("ModeShape", ON_SCREEN, "The displacement to warp by.", when, candidates=shapes),
        Property("WarpScale", 1.0, "At 1, the largest displacement is 5% of the model's size.", when, (0, 5)),
    ]


ANIMATION = Group("Animation", [ANIMATE, *_playing_properties({ANIMATE.name: [True]})])


def step_entry(number: int, time: float) -> str:
    """As Mode Step lists it."""
    return f"{number}: {time:.6g}"


class PlayingFilter(AnimatedFilter):
    """A subclass lists `ANIMATION` among its groups. Its animated property is a phase in degrees.

    While it plays, the input stays at one step, and the output has a step for each frame of the cycle.
    """

    warp: Warp | None = None  # what the last update added to the points

    @property
    def _is_playing(self) -> bool:
        return bool(self._values.get(ANIMATE.name, True))

    def _input_times(self) -> Sequence[float]:
        is_connected = self.GetNumberOfInputConnections(0) > 0
        return (is_connected and self.GetInputInformation(0, 0).Get(Pipeline.TIME_STEPS())) or ()

    def _step(self) -> int:
        text, count = self._values["ModeStep"].partition(":")[0].strip(), max(len(self._input_times()), 1)
        if text in ("", ON_SCREEN):
            return 0
        if not text.isdecimal() or int(text) >= count:
            raise FrameError(f"There is no step {text!r} to play. Give Mode Step a number from 0 to {count - 1}.")
        return int(text)

    def _candidates(self, declared: Arrays | Picked) -> vtkStringArray:
        if declared.name != "ModeStep":
            return super()._candidates(declared)
        steps = [step_entry(number, time) for number, time in enumerate(self._input_times())]
        return to_vtk_texts([ON_SCREEN, *steps, self._values["ModeStep"]])

    def GetInputTimes(self) -> str:
        """The times of the input's steps, with all their digits."""
        return " ".join(map(repr, self._input_times()))

    def _has_own_times(self) -> bool:
        return self._is_playing

    def _asked_time(self) -> float | None:
        return None if self._is_playing else super()._asked_time()

    def _animated_value(self) -> float:
        if not self._is_playing:
            return super()._animated_value()
        asked = self.GetOutputInformation(0)
        return float(asked.Get(Pipeline.UPDATE_TIME_STEP())) if asked.Has(Pipeline.UPDATE_TIME_STEP()) else 0.0

    def _prepare_output(self, inputs: list[vtkDataObject]) -> Callable[[float], vtkDataObject]:
        self.warp, self._main_field = None, ""
        step = self._step() if self._is_playing else 0
        at_phase = super()._prepare_output(inputs)
        if not self._is_playing:
            return at_phase

        start = at_phase(0)
        name = mode_shape_in(start, "" if self._values["ModeShape"] == ON_SCREEN else self._values["ModeShape"])
        self._main_field = name
        # A travelling wave has another shape a quarter of a cycle later. A standing one only swings.
        now, later = displacements_of(start, name), displacements_of(at_phase(90), name)
        travels = any(surroundings().exchange(lambda: any((now[place] != later[place]).any() for place in now)))
        mode = {place: now[place] - 1j * later[place] for place in now} if travels else now
        has_phases = not travels and any(surroundings().exchange(lambda: any(map(np.iscomplexobj, mode.values()))))

        sizes = [np.linalg.norm(vectors, axis=1).max(initial=0) for vectors in mode.values()]
        largest = float(max(surroundings().exchange(lambda: max(sizes, default=0))))
        scale = as_number(self._values["WarpScale"], "warp scale") * _SWING * Model(start).context.size / (largest or 1)
        self._tell(name, step, scale if largest else None, travels)

        def warped(phase: float) -> vtkDataObject:
            factor = scale * np.exp(1j * np.radians(phase))
            by = "an animation. Animate after this filter"
            self.warp = Warp(by) if has_phases else Warp(by, name, scale if travels else factor.real)
            return displaced(at_phase(phase) if travels else start, mode, factor)

        return warped

    def _tell(self, name: str, step: int, scale: float | None, travels: bool) -> None:
        times = self._input_times()
        mode = repr(name) + (f" of step {step} (at {times[step]:.6g})" if len(times) > 1 else "")
        if scale is None:
            self._summary.note(f"{mode} is zero everywhere, so nothing moves. Choose another Mode Step or Mode Shape.")
            return
        values = "The fields follow the wave." if travels else "The fields keep the values of the full amplitude."
        self._summary.note(f"Warped by {mode}, times {scale:.3g}. Time is the phase in degrees. {values}")

    def RequestInformation(self, request: vtkInformation, inInfo: Ports, outInfo: vtkInformationVector) -> int:
        if self._is_playing:
            output = outInfo.GetInformationObject(0)
            output.Set(Pipeline.TIME_STEPS(), _PHASES, _FRAMES)
            output.Set(Pipeline.TIME_RANGE(), [_PHASES[0], _PHASES[-1]], 2)
        return super().RequestInformation(request, inInfo, outInfo)

    def RequestUpdateExtent(self, request: vtkInformation, inInfo: Ports, outInfo: vtkInformationVector) -> int:
        if self._is_playing and (times := self._input_times()):
            try:
                step = self._step()
            except FrameError:  # which is reported when the filter runs
                step = 0
            inInfo[0].GetInformationObject(0).Set(Pipeline.UPDATE_TIME_STEP(), times[step])
        return super().RequestUpdateExtent(request, inInfo, outInfo)


class AnimateMode(PlayingFilter):
    """Warp a model by a real or complex mode, and let time run through one cycle of it: press Play."""

    job = Job.SHOW
    animated = "Phase"
    groups = (Group("Mode", [*_playing_properties({}), COLOUR]),)

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        is_lattice = data.IsA("vtkDataSet") and not data.IsA("vtkPointSet")
        return vtkUnstructuredGrid() if is_lattice else data.NewInstance()

    def _prepare(self, inputs: list[vtkDataObject]) -> Callable[[float], vtkDataObject]:
        return lambda _: inputs[0]
