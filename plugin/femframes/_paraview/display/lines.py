"""How lines are first drawn: beams thick enough to show their colours, and edges in no colour of an axis."""

from __future__ import annotations

from paraview.modules.vtkRemotingServerManager import vtkSMProxy

from .watching import has_colours, is_loading_state, linked, upstream_of, value

_WIDTH = 5.0
_GREY = 0.55


def thicken_beams(display: vtkSMProxy) -> None:
    """For a reader of ours, and what comes of it. A width that a state or the user's settings give is left alone."""
    if is_loading_state() or not has_colours(display) or display.GetProperty("LineWidth") is None:
        return
    *_, reader = upstream_of(display)
    has_only_lines = reader.GetProperty("HasOnlyLines")
    if has_only_lines is None or value(display, "LineWidth").GetAsDouble() != 1:
        return
    reader.UpdatePropertyInformation(has_only_lines)
    if has_only_lines.GetElement(0):
        value(display, "LineWidth").Set(_WIDTH)
        display.UpdateVTKObjects()


def grey_edges_under_triads(display: vtkSMProxy) -> None:
    """ParaView's own are blue, like the z axes."""
    if is_loading_state() or not has_colours(display) or linked(display, "Input")[0].GetXMLName() != "LocalFrames":
        return
    for channel in range(3):
        display.GetProperty("EdgeColor").SetElement(channel, _GREY)
    display.UpdateVTKObjects()
