"""Which curves a plot of a line through the wall, or of a circle round the axis, shows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core._fields import names_a_displacement, names_a_stress

from ..._data import OWN_PREFIX, component_names, numeric_arrays

DISTANCE, ANGLE, HARMONICS = "distance", "angle", "_harmonics"
_MEMBRANE = "_membrane_mises"


class ChartSeries(NamedTuple):
    """One column of a point array. ``component`` is empty for a scalar; ``style`` is "-", "--" or ":"."""

    array: str
    column: int
    component: str
    label: str
    style: str = "-"


class Chart(NamedTuple):
    """Curves against the point array ``x``."""

    x: str
    x_title: str
    y_title: str
    series: list[ChartSeries]


def chart_of(curve: vtkDataSet) -> Chart | None:
    """None for a dataset that is neither a line through the wall nor a circle."""
    return chart_for({name: column_names(array) for name, array in numeric_arrays(curve.GetPointData())})


def column_names(array: vtkDataArray) -> Sequence[str]:
    """The names of the components, or else their numbers. That of a scalar is empty."""
    width = array.GetNumberOfComponents()
    return [""] if width == 1 else component_names(array) or [str(column) for column in range(width)]


def chart_for(arrays: Mapping[str, Sequence[str]]) -> Chart | None:
    """From the `column_names` of each point array, which is all that ParaView's client knows of them."""
    stresses = [name.removesuffix(_MEMBRANE) for name in arrays if name.endswith(_MEMBRANE)]
    if DISTANCE in arrays and stresses:
        return _through_wall(stresses[0])
    fields = [name for name in arrays if name != ANGLE and not name.startswith(OWN_PREFIX)]
    if ANGLE not in arrays or not fields:
        return None

    def rank(name: str) -> tuple[bool, bool, bool, str]:
        return len(arrays[name]) == 1, not names_a_displacement(name), not names_a_stress(name), name

    name = min(fields, key=rank)
    series = [ChartSeries(name, column, component, component or name) for column, component in enumerate(arrays[name])]
    return Chart(ANGLE, "angle round the axis, in degrees", name, series)


def _through_wall(stress: str) -> Chart:
    series = [
        ChartSeries(f"{stress}_mises", 0, "", "total"),
        ChartSeries(f"{stress}{_MEMBRANE}", 0, "", "membrane", ":"),
        ChartSeries(f"{stress}_linear_mises", 0, "", "membrane + bending", "--"),
    ]
    return Chart(DISTANCE, "distance through the wall", f"von Mises of {stress}", series)
