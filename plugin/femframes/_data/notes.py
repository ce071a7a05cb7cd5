"""The notes of the operation that made a result: what it found, chose or left out by design."""

from __future__ import annotations

from collections.abc import Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkFieldData

from .arrays import hidden, to_vtk_texts
from .tree import leaves

NOTES = "femframes_notes"


def write_notes(dataset: vtkDataObject, notes: Sequence[str]) -> None:
    """They replace those of an earlier operation, which may no longer be true."""
    if not notes and not dataset.GetFieldData().HasArray(NOTES):
        return
    own = vtkFieldData()  # the dataset may share its field data with the input
    own.ShallowCopy(dataset.GetFieldData())
    own.RemoveArray(NOTES)
    if notes:
        array = to_vtk_texts(notes)
        array.SetName(NOTES)
        own.AddArray(hidden(array))
    dataset.SetFieldData(own)


def read_notes(data: vtkDataObject) -> list[str]:
    arrays = [dataset.GetFieldData().GetAbstractArray(NOTES) for dataset, _ in leaves(data)]
    texts = [array for array in arrays if array is not None and array.IsA("vtkStringArray")]
    return list(dict.fromkeys(array.GetValue(k) for array in texts for k in range(array.GetNumberOfValues())))
