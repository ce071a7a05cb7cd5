"""Which curves a plot of a line through the wall, or of a circle round the axis, shows."""

from __future__ import annotations

from typing import NamedTuple

from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core._fields import names_a_displacement, names_a_stress

from ..._data import component_names, numeric_arrays

DISTANCE, ANGLE, HARMONICS = "distance", "angle", "_harmonics"
_MEMBRANE = "_membrane_mises"


class Series(NamedTuple):
    """One column of a point array. ``component`` is empty for a scalar."""

    array: str
    column: int
    component: str
    label: str


class Chart(NamedTuple):
    """Curves against the point array ``x``."""

    x: str
    x_title: str
    y_title: str
    series: list[Series]


def chart_of(curve: vtkDataSet, field: str = "") -> Chart | None:
    """None for any other dataset. On a circle, that of ``field``; by default of the displacement, else the stress."""
    arrays = dict(numeric_arrays(curve.GetPointData()))
    stresses = [name.removesuffix(_MEMBRANE) for name in arrays if name.endswith(_MEMBRANE)]
    if DISTANCE in arrays and stresses:
        labels = {"_mises": "total", _MEMBRANE: "membrane", "_linear_mises": "membrane + bending"}
        series = [Series(stresses[0] + suffix, 0, "", label) for suffix, label in labels.items()]
        series = [one for one in series if one.array in arrays]
        return Chart(DISTANCE, "distance through the wall", f"von Mises of {stresses[0]}", series)

    with_harmonics = [name for name in arrays if curve.GetFieldData().HasArray(name + HARMONICS)]
    if ANGLE not in arrays or not with_harmonics:
        return None

    def rank(name: str) -> tuple[bool, ...]:
        is_asked = bool(field) and (name == field or name.startswith(f"{field}_cyl"))
        is_scalar = arrays[name].GetNumberOfComponents() == 1
        return not is_asked, is_scalar, not names_a_displacement(name), not names_a_stress(name)

    name = min(with_harmonics, key=rank)
    width = arrays[name].GetNumberOfComponents()
    components = component_names(arrays[name]) or ([""] if width == 1 else [str(column) for column in range(width)])
    series = [Series(name, column, component, component or name) for column, component in enumerate(components)]
    return Chart(ANGLE, "angle round the axis, in degrees", name, series)
