"""In the window, a new Warp By Vector after one of our filters keeps the mode that was on screen."""

from __future__ import annotations

import re

from paraview.modules.vtkRemotingServerManager import vtkSMProxy
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core._fields import names_a_displacement

from ..._filters import is_in_window
from .watching import (
    Colours,
    colours_on_screen,
    has_colours,
    input_information,
    is_loading_state,
    is_our_filter,
    linked,
    upstream_of,
    value,
)

_LOCAL = re.compile(r"_(cyl|sph|user|local|wall)(_|$)")  # ParaView would take these components for global ones


def _shown_before(warp: vtkSMProxy) -> Colours | None:
    """None for another filter, and where a state or a script has made it."""
    if warp.GetXMLName() != "WarpVector" or is_loading_state() or not is_in_window():
        return None
    return colours_on_screen(linked(warp, "Input")[0]) if any(map(is_our_filter, upstream_of(warp))) else None


def warp_by_what_is_shown(source: vtkSMProxy) -> None:
    shown = _shown_before(source)
    if shown is None or shown.association != vtkDataObject.POINT or not names_a_displacement(shown.name):
        return
    array = input_information(source).GetArrayInformation(shown.name, shown.association)
    if array is not None and array.GetNumberOfComponents() == 3 and not _LOCAL.search(shown.name):
        value(source, "SelectInputVectors").SetInputArrayToProcess(*shown)
        source.UpdateVTKObjects()


def colour_like_input(display: vtkSMProxy) -> None:
    shown = _shown_before(linked(display, "Input")[0]) if has_colours(display) else None
    if shown is not None:
        display.SetScalarColoring(shown.name, shown.association)
