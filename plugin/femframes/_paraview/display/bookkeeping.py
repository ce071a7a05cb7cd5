"""Keeping the arrays that only femframes reads, such as the tables of axes, out of charts and spreadsheets."""

from __future__ import annotations

from paraview.modules.vtkRemotingServerManager import vtkSMProxy
from paraview.modules.vtkRemotingViews import vtkSMChartSeriesSelectionDomain

from ..._data import OWN_PREFIX
from .watching import Key, array_names, input_information, key_of, linked


class Bookkeeping:
    def __init__(self) -> None:
        self._hidden: set[tuple[Key, str]] = set()  # each once, so that the user can show it again
        vtkSMChartSeriesSelectionDomain.AddSeriesVisibilityDefault(f"^{OWN_PREFIX}.*", False)

    def watch(self, view: vtkSMProxy) -> None:
        if view.GetProperty("HiddenColumnLabels") is not None:
            view.AddObserver("UpdateDataEvent", self._updated)

    def _updated(self, view: vtkSMProxy, _: str) -> None:
        displays = [display for display in linked(view, "Representations") if linked(display, "Input")]
        names = [name for display in displays for name in array_names(input_information(display))]
        labels = view.GetProperty("HiddenColumnLabels")
        for name in names:
            if name.startswith(OWN_PREFIX) and (key_of(view), name) not in self._hidden:
                self._hidden.add((key_of(view), name))
                labels.SetElement(labels.GetNumberOfElements(), name)
        view.UpdateVTKObjects()
