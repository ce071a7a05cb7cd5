"""The tables in a result's field data as outputs of their own, which ParaView shows in a spreadsheet."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkPolyData, vtkTable

from femframes_core._arrays import Array

from ..._data import POINTS, leaves, make_points, numeric_arrays, pack, surroundings, to_numpy, to_vtk
from .charts import HARMONICS, column_names
from .skin import WORST, WORST_HEADINGS


def worst_points(skin: vtkDataObject) -> tuple[str, vtkPolyData]:
    """The name of the stress, and a vertex at each of its worst places. Every process must ask; the first gets them."""

    def own_tables() -> list[tuple[str, Array]]:
        arrays = [entry for dataset, _ in leaves(skin) for entry in numeric_arrays(dataset.GetFieldData())]
        return [(name, np.array(to_numpy(array))) for name, array in arrays if name.endswith(WORST)][:1]

    name, table = next(found for share in surroundings().exchange(own_tables) for found in share)
    name, places = name.removesuffix(WORST), vtkPolyData()
    if surroundings().rank == 0:
        places.SetPoints(make_points(table[:, :3]))
        places.SetVerts(pack(np.arange(len(table) + 1), np.arange(len(table))))
        for heading, column in zip(WORST_HEADINGS[3:], table.T[3:]):
            POINTS.add(places, to_vtk(column.copy(), heading if heading == "thickness" else f"{name}_{heading}"))
    return name, places


def harmonics_table(circle: vtkDataSet) -> vtkTable:
    """A row for each order, and a column for each component, such as "U_cyl R"."""
    table = vtkTable()
    for name, array in numeric_arrays(circle.GetFieldData()):
        if not name.endswith(HARMONICS):
            continue
        amplitudes = to_numpy(array)
        if not table.GetNumberOfColumns():
            table.AddColumn(to_vtk(np.arange(len(amplitudes)), "order"))
        for component, column in zip(column_names(array), amplitudes.T):
            table.AddColumn(to_vtk(column.copy(), f"{name.removesuffix(HARMONICS)} {component}".strip()))
    return table
