"""Bringing a whole model into view. ParaView leaves the camera on the sector or the half that it was made from."""

from __future__ import annotations

from paraview.modules.vtkRemotingServerManager import vtkSMProxy

from ... import filters
from ..._filters import Job, is_in_window
from .watching import Key, has_colours, input_information, is_loading_state, is_our_filter, key_of, linked


class Camera:
    """It moves once for each new display of a whole model, and keeps its direction."""

    def __init__(self) -> None:
        self._waiting: set[Key] = set()

    def expect(self, display: vtkSMProxy) -> None:
        if is_in_window() and not is_loading_state() and has_colours(display):
            [source] = linked(display, "Input")
            if is_our_filter(source) and getattr(filters, source.GetXMLName()).job is Job.WHOLE:
                self._waiting.add(key_of(display))

    def watch(self, view: vtkSMProxy) -> None:
        if view.IsA("vtkSMRenderViewProxy"):
            view.AddObserver("UpdateDataEvent", self._updated)

    def _updated(self, view: vtkSMProxy, _: str) -> None:
        for display in linked(view, "Representations"):
            if key_of(display) in self._waiting and (data := input_information(display)).GetNumberOfPoints():
                self._waiting.remove(key_of(display))
                view.ResetCamera(*data.GetBounds())
