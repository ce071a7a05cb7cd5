"""Choosing the curves in the chart of a line through the wall, or of a circle round the axis."""

from __future__ import annotations

from collections.abc import Mapping

from paraview.modules.vtkRemotingCore import vtkPVDataInformation
from paraview.modules.vtkRemotingServerManager import vtkSMProxy
from vtkmodules.vtkCommonDataModel import vtkDataObject

from ..._operations.walls import Chart, chart_for
from .watching import Key, input_information, is_loading_state, is_our_filter, key_of, linked, proxies_in, value

_LINE_STYLES = {"-": "1", "--": "2", ":": "3"}  # ParaView's numbers for them
_THICKNESS = "3"
# Red, green and blue for R, T and Z, as the triads have them, then their shears.
_COLOURS = [
    (0.84, 0.15, 0.16),
    (0.17, 0.63, 0.17),
    (0.12, 0.47, 0.71),
    (1, 0.5, 0.05),
    (0.58, 0.4, 0.74),
    (0.5, 0.5, 0.5),
]


class Charts:
    """The curves are chosen anew only when the arrays change, so the user's own choice stays."""

    def __init__(self) -> None:
        self._last: dict[Key, Chart | None] = {}

    def watch_source(self, source: vtkSMProxy) -> None:
        if is_our_filter(source):
            source.AddObserver("UpdateDataEvent", self._updated)

    def watch_view(self, view: vtkSMProxy) -> None:
        if view.GetXMLName() == "XYChartView":
            view.AddObserver("PropertyModifiedEvent", lambda proxy, _: self._follow(proxy))

    def _updated(self, source: vtkSMProxy, _: str) -> None:
        for view in proxies_in("views"):
            if view.GetXMLName() == "XYChartView":
                self._follow(view, source)
            elif view.GetXMLName() == "SpreadSheetView":
                _show_rows(view, source)

    def _follow(self, view: vtkSMProxy, updated: vtkSMProxy | None = None) -> None:
        for display in linked(view, "Representations"):
            key, sources = key_of(display), linked(display, "Input")
            if not any(map(is_our_filter, sources)) or (key in self._last and updated not in sources):
                continue
            arrays = _point_arrays(input_information(display))
            chart = chart_for(arrays)
            is_new = chart is not None and chart != self._last.get(key)
            self._last[key] = chart or self._last.get(key)
            if chart is not None and is_new and not is_loading_state():
                _choose_curves(display, chart, arrays)
                _name_axes(view, chart)


def _show_rows(view: vtkSMProxy, source: vtkSMProxy) -> None:
    """After a first Apply that failed, a spreadsheet would go on looking for the points of a table."""
    for display in linked(view, "Representations"):
        is_shown = source in linked(display, "Input") and value(display, "Visibility").GetAsInt()
        if is_shown and input_information(display).DataSetTypeIsA("vtkTable"):
            value(view, "FieldAssociation").Set(vtkDataObject.ROW)
            view.UpdateVTKObjects()


def _point_arrays(data: vtkPVDataInformation) -> dict[str, list[str]]:
    """The names of each one's components. A scalar has one, which is empty."""
    holder = data.GetPointDataInformation()
    arrays = {}
    for array in map(holder.GetArrayInformation, range(holder.GetNumberOfArrays())):
        width = array.GetNumberOfComponents()
        arrays[array.GetName()] = [""] if width == 1 else list(map(array.GetComponentName, range(width)))
    return arrays


def _series_name(array: str, component: str) -> str:
    return f"{array}_{component}" if component else array


def _choose_curves(display: vtkSMProxy, chart: Chart, arrays: Mapping[str, list[str]]) -> None:
    # ParaView would show any series that is not listed.
    every = [_series_name(name, one) for name, components in arrays.items() for one in (*components, "Magnitude")]
    chosen = {_series_name(series.array, series.component): series for series in chart.series}
    display.GetProperty("SeriesVisibility").SetNumberOfElements(0)
    _set_rows(display, "SeriesVisibility", {name: [str(int(name in chosen))] for name in every})
    _set_rows(display, "SeriesLabel", {name: [series.label] for name, series in chosen.items()})
    _set_rows(display, "SeriesLineStyle", {name: [_LINE_STYLES[series.style]] for name, series in chosen.items()})
    _set_rows(display, "SeriesLineThickness", {name: [_THICKNESS] for name in chosen})
    _set_rows(display, "SeriesColor", {name: list(map(str, colour)) for name, colour in zip(chosen, _COLOURS)})
    value(display, "UseIndexForXAxis").Set(0)
    value(display, "XArrayName").Set(chart.x)
    display.UpdateVTKObjects()


def _set_rows(display: vtkSMProxy, name: str, rows: Mapping[str, list[str]]) -> None:
    """Of a property that has a row for each series, which starts with its name. The other rows stay."""
    table = display.GetProperty(name)
    width = table.GetNumberOfElementsPerCommand()
    old = list(map(table.GetElement, range(table.GetNumberOfElements())))
    merged = {old[start]: old[start + 1 : start + width] for start in range(0, len(old), width)} | dict(rows)
    texts = [text for series, row in merged.items() for text in (series, *row)]
    table.SetNumberOfElements(len(texts))
    for position, text in enumerate(texts):
        table.SetElement(position, text)


def _name_axes(view: vtkSMProxy, chart: Chart) -> None:
    value(view, "BottomAxisTitle").Set(chart.x_title)
    value(view, "LeftAxisTitle").Set(chart.y_title)
    view.UpdateVTKObjects()
