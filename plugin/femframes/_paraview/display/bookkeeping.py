"""Keeping arrays that hold no result, such as the tables of axes, out of charts and spreadsheets."""

from __future__ import annotations

from paraview.modules.vtkRemotingServerManager import vtkSMProxy
from paraview.modules.vtkRemotingViews import vtkSMChartSeriesSelectionDomain

from ..._data import CELL_FAMILIES, ELEMENT_NODES, GAUSS_POINTS, OWN_PREFIX, POINT_FAMILIES
from ..._frd import ELEMENT_NUMBERS, MATERIAL, NODE_NUMBERS
from ..._med import CELL_NUMBERS, POINT_NUMBERS
from .watching import Key, array_names, input_information, key_of, linked, proxies_in

_PRIVATE_PREFIXES = (OWN_PREFIX, ELEMENT_NODES, GAUSS_POINTS)
# What the readers number cells and nodes with. It is of use in a spreadsheet, but would flatten a chart's curves.
_NUMBERING = (CELL_FAMILIES, POINT_FAMILIES, CELL_NUMBERS, POINT_NUMBERS, NODE_NUMBERS, ELEMENT_NUMBERS, MATERIAL)
_NOT_IN_CHARTS = [*(f"^{prefix}" for prefix in _PRIVATE_PREFIXES), *(f"^{name}$" for name in _NUMBERING)]


class Bookkeeping:
    """Hides those arrays: in charts by patterns of names, and in each spreadsheet as its columns appear."""

    def __init__(self) -> None:
        self._hidden: set[tuple[Key, str]] = set()  # each once, so that the user can show it again
        if hasattr(vtkSMChartSeriesSelectionDomain, "AddSeriesVisibilityDefault"):  # older ParaViews
            for pattern in _NOT_IN_CHARTS:
                vtkSMChartSeriesSelectionDomain.AddSeriesVisibilityDefault(pattern, False)

    def watch(self, view: vtkSMProxy) -> None:
        _add_to_the_settings_of_charts()
        if view.GetProperty("HiddenColumnLabels") is not None:  # a spreadsheet
            view.AddObserver("UpdateDataEvent", self._hide_new_columns)

    def _hide_new_columns(self, view: vtkSMProxy, _: str) -> None:
        displays = [display for display in linked(view, "Representations") if linked(display, "Input")]
        names = [name for display in displays for name in array_names(input_information(display))]
        labels = view.GetProperty("HiddenColumnLabels")
        for name in names:
            if name.startswith(_PRIVATE_PREFIXES) and (key_of(view), name) not in self._hidden:
                self._hidden.add((key_of(view), name))
                for label in (name, f"{name}_Magnitude"):  # the spreadsheet adds that column itself
                    labels.SetElement(labels.GetNumberOfElements(), label)
        view.UpdateVTKObjects()


def _add_to_the_settings_of_charts() -> None:
    """Newer ParaViews keep the patterns of hidden series there, anew for each session."""
    for settings in proxies_in("settings"):
        if (patterns := settings.GetProperty("ChartsHiddenAttributes")) is not None:
            present = list(map(patterns.GetElement, range(patterns.GetNumberOfElements())))
            for pattern in _NOT_IN_CHARTS:
                if pattern not in present:
                    patterns.SetElement(patterns.GetNumberOfElements(), pattern)
            settings.UpdateVTKObjects()
