"""Keeping a panel's lists and its Report current. ParaView asks for them only at Apply, before it updates."""

from __future__ import annotations

from paraview.modules.vtkRemotingServerManager import vtkSMProxy

from ..._filters import is_in_window
from .watching import Key, array_names, input_information, is_our_filter, key_of, linked


class Lists:
    def __init__(self) -> None:
        self._inputs: dict[Key, object] = {}

    def watch(self, source: vtkSMProxy) -> None:
        if is_our_filter(source) or source.GetXMLName().startswith("FEMFrames"):
            source.AddObserver("UpdateDataEvent", self._updated)

    def _updated(self, source: vtkSMProxy, _: str) -> None:
        if is_our_filter(source) and self._has_new_input(source):
            source.UpdatePropertyInformation()
        elif is_in_window():  # the lists take too long to find at every step of an animation
            for text in filter(None, map(source.GetProperty, ("Report", "RecognisedFields"))):
                source.UpdatePropertyInformation(text)

    def _has_new_input(self, source: vtkSMProxy) -> bool:
        inputs = list(map(key_of, linked(source, "Input")))
        state = inputs, array_names(input_information(source)) if inputs else []
        last = self._inputs.get(key_of(source), state)
        self._inputs[key_of(source)] = state
        return state != last
