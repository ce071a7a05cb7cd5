"""A curve as a dataset."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData

from femframes_core._arrays import Array

from ..._data import POINTS, Model, leaves, like, make_points, pack, to_vtk, write_notes
from ..._fields import Output
from ..._files import STEP_NOTE, TIME


def curve_through(points: Array, name: str, abscissa: Array, closed: bool = False) -> Output:
    """One polyline, with the array that its values are plotted against."""
    curve, nodes = vtkPolyData(), np.arange(len(points) + closed) % len(points)
    curve.SetPoints(make_points(points))
    curve.SetLines(pack(np.array([0, len(nodes)]), nodes))
    output = Output(curve)
    output.add(POINTS, to_vtk(abscissa, name))
    return output


def pass_step(source: vtkDataObject, result: vtkDataObject) -> None:
    """The result is of the same step, which a file will be labelled with."""
    for dataset, _ in leaves(source)[:1]:
        for name in (STEP_NOTE, TIME):
            if (step := dataset.GetFieldData().GetAbstractArray(name)) is not None:
                result.GetFieldData().AddArray(step)


def concluded(model: Model, curve: vtkPolyData) -> vtkPolyData:
    """With the warnings given and the notes kept. Of several processes, only the first has the curve."""
    notes = model.conclude()
    if model.surroundings.rank:
        curve = vtkPolyData()
    pass_step(model.data, curve)
    write_notes(curve, notes)
    return like(model.data, curve)
