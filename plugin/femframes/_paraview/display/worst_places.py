"""How Linearise is first drawn: its worst places as dots, and in grey the nodes that have no sound line."""

from __future__ import annotations

from paraview.modules.vtkRemotingServerManager import vtkSMProxy

from .watching import has_colours, is_loading_state, linked, value

_DOT_SIZE, _DOT_COLOUR = 14.0, (1.0, 0.0, 1.0)  # magenta is in none of the usual legends
_PARAVIEWS_NAN, _GREY = (1.0, 1.0, 0.0), (0.6, 0.6, 0.6)  # its yellow would look like a hot spot
_SKIN, _WORST_PLACES = 0, 1  # the filter's outputs


def mark_worst_places(display: vtkSMProxy) -> None:
    if not is_loading_state() and _shows(display, _WORST_PLACES):
        value(display, "PointSize").Set(_DOT_SIZE)
        value(display, "RenderPointsAsSpheres").Set(1)
        for name in ("DiffuseColor", "AmbientColor"):
            display.GetProperty(name).SetElements3(*_DOT_COLOUR)
        display.UpdateVTKObjects()


def grey_where_unsound(view: vtkSMProxy) -> None:
    """At every update, since each array that is shown has a legend of its own."""
    if view.IsA("vtkSMRenderViewProxy"):
        view.AddObserver("UpdateDataEvent", _updated)


def _updated(view: vtkSMProxy, _: str) -> None:
    skins = [display for display in linked(view, "Representations") if _shows(display, _SKIN)]
    for table in (table for skin in skins for table in linked(skin, "LookupTable")):
        colour = table.GetProperty("NanColor")
        if tuple(map(colour.GetElement, range(3))) == _PARAVIEWS_NAN:
            colour.SetElements3(*_GREY)
            table.UpdateVTKObjects()


def _shows(display: vtkSMProxy, port: int) -> bool:
    is_ours = has_colours(display) and linked(display, "Input")[0].GetXMLName() == "Linearise"
    return is_ours and value(display, "Input").GetOutputPort() == port
