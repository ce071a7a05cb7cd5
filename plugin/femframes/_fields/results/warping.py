"""Three-column copies of displacements, since ParaView warps by no other."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray

from femframes_core._frames import is_local

from ..._data import VECTOR, component_names, to_numpy, to_vtk
from ..stored import StoredField, nature
from .output import Output


def translations(array: vtkDataArray) -> vtkDataArray | None:
    """The three columns DX DY DZ of an array that starts with those, or with DX DY alone."""
    names, values = component_names(array) or (), to_numpy(array)
    if names[:2] != ("DX", "DY") or values.dtype.kind != "f":
        return None
    count = 3 if names[2:3] == ("DZ",) else 2
    return to_vtk(np.pad(values[:, :count], ((0, 0), (0, 3 - count))), array.GetName() + VECTOR, ("DX", "DY", "DZ"))


def activate_for_warping(output: Output, name: str, like: StoredField) -> None:
    """Make a displacement the active vectors; by a copy of three columns, if the reader had made such copies."""
    points, record = output.dataset.GetPointData(), output.records.get(("point", name))
    array, is_global = points.GetArray(name), record is None or (not is_local(record.frame) and not record.lost)
    if array is None or not (is_global and like.is_directional and nature(like).quantity == "displacement"):
        return
    if like.block.dataset.GetPointData().HasArray(like.name + VECTOR) and (copy := translations(array)) is not None:
        points.AddArray(array := copy)
    if array.GetNumberOfComponents() == 3:
        points.SetActiveVectors(array.GetName())
