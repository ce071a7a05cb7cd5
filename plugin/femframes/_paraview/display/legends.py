"""Keeping the view on a filter's result. ParaView itself chooses the colours only once, at the first Apply."""

from __future__ import annotations

import colorsys
import json
from dataclasses import dataclass

from paraview.modules.vtkRemotingCore import vtkPVDataInformation
from paraview.modules.vtkRemotingServerManager import vtkSMProxy, vtkSMSettings
from paraview.modules.vtkRemotingViews import vtkSMTransferFunctionManager
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSetAttributes

from ..._filters import is_in_window
from ..._operations.inspection import AXIS_ARRAY, COLOURS, FLAGGED_COLOUR
from .watching import (
    Colours,
    Key,
    colours_of,
    has_colours,
    input_information,
    is_our_filter,
    key_of,
    linked,
    upstream_of,
    value,
)

_NEVER = -1  # the AutomaticRescaleRangeMode of a range that the user has locked
_GOLDEN_SECTION = 0.618  # hues this far apart stay distinct, however many there are


@dataclass
class _LastUpdate:
    """What a display was given the last time."""

    time: float
    result: Colours | None
    ranges: object = None  # of the array that it was coloured by
    had_legend: bool = False  # which was taken away, since its array was gone


class Legends:
    """A display follows the main result, unless the user has chosen colours of their own that are still there."""

    def __init__(self) -> None:
        self._last: dict[Key, _LastUpdate] = {}

    def watch(self, view: vtkSMProxy) -> None:
        if view.IsA("vtkSMRenderViewProxy"):
            view.AddObserver("UpdateDataEvent", self._updated)

    def _updated(self, view: vtkSMProxy, _: str) -> None:
        for display in linked(view, "Representations"):
            is_shown = has_colours(display) and value(display, "Visibility").GetAsInt()
            if is_shown and any(map(is_our_filter, upstream_of(display))):
                self._follow(view, display)

    def _follow(self, view: vtkSMProxy, display: vtkSMProxy) -> None:
        data, time = input_information(display), value(view, "ViewTime").GetAsDouble()
        result, shown = _main_result(data), colours_of(display)
        last = self._last.setdefault(key_of(display), _LastUpdate(time, result))
        is_same_step = time == last.time  # a field that one step lacks comes back at another
        is_gone = is_same_step and shown is not None and _ranges(data, shown) is None
        has_legend = last.had_legend or _has_legend(view, display)

        if result is not None and (is_gone or shown == last.result != result):
            _colour_by(view, display, result, with_legend=has_legend or (shown is None and is_in_window()))
            shown, last.had_legend = result, False
        elif is_gone:
            last.had_legend = has_legend
            display.SetScalarBarVisibility(view, False)
        elif shown is not None and is_same_step:
            if last.had_legend:
                display.SetScalarBarVisibility(view, True)
            last.had_legend = False
            if is_in_window() and last.ranges not in (None, _ranges(data, shown)):  # a script sets its own range
                _rescale(display)

        last.time, last.result = time, result or last.result
        if shown is not None:
            last.ranges = _ranges(data, shown) or last.ranges
            _name_the_categories(display, data, shown.name)


def _main_result(data: vtkPVDataInformation) -> Colours | None:
    """The active scalars."""
    for association in (vtkDataObject.POINT, vtkDataObject.CELL):
        scalars = data.GetAttributeInformation(association).GetAttributeInformation(vtkDataSetAttributes.SCALARS)
        if scalars is not None:
            return Colours(association, scalars.GetName())
    return None


def _ranges(data: vtkPVDataInformation, colours: Colours) -> list[tuple[float, float]] | None:
    """Of each component; None if there is no such array."""
    array = data.GetArrayInformation(colours.name, colours.association)
    return None if array is None else list(map(array.GetComponentRange, range(array.GetNumberOfComponents())))


def _has_legend(view: vtkSMProxy, display: vtkSMProxy) -> bool:
    return colours_of(display) is not None and bool(display.IsScalarBarVisible(view))


def _colour_by(view: vtkSMProxy, display: vtkSMProxy, colours: Colours, with_legend: bool) -> None:
    old_tables = linked(display, "LookupTable")
    display.SetScalarColoring(colours.name, colours.association)
    for table in old_tables:
        vtkSMTransferFunctionManager().HideScalarBarIfNotNeeded(table, view)
    _rescale(display)
    if with_legend:
        display.SetScalarBarVisibility(view, True)


def _rescale(display: vtkSMProxy) -> None:
    """To the new values alone. ParaView would only ever widen the range."""
    for table in linked(display, "LookupTable"):
        if value(table, "AutomaticRescaleRangeMode").GetAsInt() != _NEVER:
            display.RescaleTransferFunctionToDataRange(False, True)


def _name_the_categories(display: vtkSMProxy, data: vtkPVDataInformation, name: str) -> None:
    """The values 0, 1, 2 of an array are named in the field data: those of ``S_max_case`` by ``case_names``."""
    last_word = name.rpartition("_")[2].partition(" ")[0]  # a copy of one component has that after a space
    names = data.GetArrayInformation(f"{last_word}_names", vtkDataObject.FIELD)
    count = 0 if names is None else names.GetNumberOfStringValues()
    annotations = [text for number in range(count) for text in (str(number), names.GetStringValue(number))]
    for table in linked(display, "LookupTable") if count else ():
        old = table.GetProperty("Annotations")
        if annotations == list(map(old.GetElement, range(old.GetNumberOfElements()))):
            continue
        old.SetNumberOfElements(len(annotations))
        for position, text in enumerate(annotations):
            old.SetElement(position, text)
        if table.GetProperty("IndexedColors").GetNumberOfElements() < 3 * count:
            hues = [(0.6 + number * _GOLDEN_SECTION) % 1 for number in range(count)]
            for position, share in enumerate(share for hue in hues for share in colorsys.hsv_to_rgb(hue, 0.65, 0.9)):
                table.GetProperty("IndexedColors").SetElement(position, share)
        value(table, "IndexedLookup").Set(1)
        value(table, "VectorMode").Set("Component")  # the magnitude of several cases is no case
        table.UpdateVTKObjects()


def colour_the_triads() -> None:
    """Give the triads' array its colours and legend, for this session and below the user's own settings."""
    table = {
        "IndexedLookup": 1,
        "AnnotationsInitialized": 1,
        "Annotations": [text for axis, letter in enumerate("xyz") for text in (str(axis), letter)],
        "IndexedColors": (COLOURS.ravel() / 255).tolist(),
        "NanColor": (FLAGGED_COLOUR / 255).tolist(),  # which any value beyond the legend's gets
    }
    settings = {"array_lookup_tables": {AXIS_ARRAY: {"PVLookupTable": table}}}
    vtkSMSettings.GetInstance().AddCollectionFromString(json.dumps(settings), 1.0)
