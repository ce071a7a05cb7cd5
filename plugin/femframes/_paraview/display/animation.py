"""Giving ParaView's clock to a filter for as long as it plays a mode.

The steps of a modal result are its modes. If the reader's times stayed on the clock, Play would run through them.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from typing import NamedTuple

from paraview.modules.vtkRemotingAnimation import vtkSMAnimationSceneProxy
from paraview.modules.vtkRemotingServerManager import vtkSMProxy

from femframes_core._fields import names_a_displacement

from ..._data import VECTOR
from ..._filters import ON_SCREEN, step_entry
from .watching import (
    Key,
    colours_on_screen,
    is_loading_state,
    is_our_filter,
    key_of,
    linked,
    proxies_in,
    upstream_of,
    value,
)


class _Clock(NamedTuple):
    """The time, and whether Play loops."""

    time: float | None  # None where a state has set it
    loops: int


class Animations:
    """While a filter plays, the clock loops and ignores the sources above it. Afterwards it is put back as it was."""

    def __init__(self) -> None:
        self._playing: dict[Key, list[Key]] = {}  # each with the sources above it, whose times are ignored
        self._before: dict[Key, _Clock] = {}  # the clock as it was when each began to play
        self._due: dict[Key, tuple[_Clock, list[Key]]] = {}  # the clock to set, and the sources to heed again

    def watch(self, source: vtkSMProxy) -> None:
        if is_our_filter(source) and source.GetProperty("ModeStep") is not None:
            source.AddObserver("UpdateEvent", self._changed)
            # The clock is set a moment later, or a trace would take all that this updates for the user's settings.
            source.AddObserver("UpdateInformationEvent", lambda proxy, _: self._set_clock(key_of(proxy)))
            self._changed(source)
            self._set_clock(key_of(source))

    def forget_deleted(self) -> None:
        present = set(map(key_of, proxies_in("sources"))) if self._playing else set()
        for key in self._playing.keys() - present:
            self._stop(key)
            self._set_clock(key)

    def _changed(self, source: vtkSMProxy, _: str = "") -> None:
        # A filter with no Animate box always plays.
        plays = source.GetProperty("Animate") is None or value(source, "Animate").GetAsInt()
        if plays and key_of(source) not in self._playing:
            self._start(source)
        elif not plays and key_of(source) in self._playing:
            self._stop(key_of(source))
            for name in ("ModeStep", "ModeShape"):
                value(source, name).Set(ON_SCREEN)
            source.UpdateVTKObjects()

    def _start(self, source: vtkSMProxy) -> None:
        key, scene = key_of(source), _scene()
        self._playing[key] = [key_of(above) for above in upstream_of(source)]
        self._before[key] = _Clock(time=None, loops=0)
        if scene is not None and not is_loading_state():
            time = value(scene, "AnimationTime").GetAsDouble()
            self._before[key] = _Clock(time, value(scene, "Loop").GetAsInt())
            self._due[key] = _Clock(time=0.0, loops=1), []
            _keep_what_is_on_screen(source, time)

    def _stop(self, key: Key) -> None:
        self._due[key] = self._before.pop(key), self._playing.pop(key)

    def _set_clock(self, key: Key) -> None:
        if key not in self._due or (scene := _scene()) is None:
            return
        clock, released = self._due.pop(key)
        muted = {one for above in self._playing.values() for one in above}
        [times] = linked(scene, "TimeKeeper")
        ignored = times.GetProperty("SuppressedTimeSources")
        for source in proxies_in("sources"):
            if key_of(source) in muted and not ignored.IsProxyAdded(source):
                ignored.AddProxy(source)
            elif key_of(source) in set(released) - muted and ignored.IsProxyAdded(source):
                ignored.RemoveProxy(source)
        times.UpdateVTKObjects()
        scene.UpdateAnimationUsingDataTimeSteps()
        value(scene, "Loop").Set(1 if self._playing else clock.loops)
        if clock.time is not None:
            value(scene, "AnimationTime").Set(clock.time)
        scene.UpdateVTKObjects()


def _scene() -> vtkSMAnimationSceneProxy | None:
    """The animation scene. In the window, Python sees its methods only because this module imports its class."""
    scenes = [proxy for proxy in proxies_in("animation") if isinstance(proxy, vtkSMAnimationSceneProxy)]
    return scenes[0] if scenes and linked(scenes[0], "TimeKeeper") else None


def _keep_what_is_on_screen(source: vtkSMProxy, time: float) -> None:
    """Write the step and the field into the settings, which a state then keeps."""
    _keep_step(source, time)
    _keep_shape(source)
    source.UpdateVTKObjects()


def _keep_step(source: vtkSMProxy, time: float) -> None:
    times = [float(text) for text in (value(source, "InputTimes").GetAsString() or "").split()]
    if len(times) > 1 and value(source, "ModeStep").GetAsString() == ON_SCREEN:
        number = max(bisect_right(times, time) - 1, 0)
        value(source, "ModeStep").Set(step_entry(number, times[number]))


def _keep_shape(source: vtkSMProxy) -> None:
    shown = colours_on_screen(source) or colours_on_screen(linked(source, "Input")[0])
    if shown and names_a_displacement(shown.name) and value(source, "ModeShape").GetAsString() == ON_SCREEN:
        shapes = source.GetProperty("ModeShapeOffers")
        for shape in map(shapes.GetElement, range(shapes.GetNumberOfElements())):
            # The array on screen may be the field, a half of it if complex, or a copy made of it for display.
            if re.fullmatch(rf"{re.escape(shape)}(_real|_imag)?({VECTOR}| .*)?", shown.name):
                value(source, "ModeShape").Set(shape)
