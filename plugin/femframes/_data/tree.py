"""Walking and rebuilding nested composite datasets."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from vtkmodules.vtkCommonDataModel import vtkCompositeDataSet, vtkDataObject, vtkDataSet

from femframes_core import FrameError

# A pyvista or VTK dataset, or a tree of them. A function that takes one returns one of the same type.
Data = TypeVar("Data", bound=vtkDataObject)

# How each kind of tree counts, gets and sets its children, and whether those are blocks or mere pieces.
_TREES = {
    "vtkMultiBlockDataSet": ("GetNumberOfBlocks", "GetBlock", "SetBlock", True),
    "vtkPartitionedDataSetCollection": (
        "GetNumberOfPartitionedDataSets",
        "GetPartitionedDataSet",
        "SetPartitionedDataSet",
        True,
    ),
    "vtkPartitionedDataSet": ("GetNumberOfPartitions", "GetPartitionAsDataObject", "SetPartition", False),
}


class Place(NamedTuple):
    """Where a dataset is in a tree. ``block`` is the same on all processes; ``piece`` is not."""

    path: tuple[str, ...] = ()
    block: tuple[int, ...] = ()
    piece: int = 0


def map_leaves(data: Data, function: Callable[[vtkDataSet, Place], object], place: Place = Place()) -> vtkDataObject:
    """A tree like ``data``, with its names, that holds what ``function`` makes of each dataset."""
    if not isinstance(data, (vtkDataSet, vtkCompositeDataSet)):
        return data
    if isinstance(data, vtkDataSet):
        return function(data, place)
    tree = data.NewInstance()
    tree.CopyStructure(data)
    tree.GetFieldData().ShallowCopy(data.GetFieldData())
    methods = None if is_adaptive(data) else next((methods for name, methods in _TREES.items() if data.IsA(name)), None)
    if methods is None:
        cursor = data.NewIterator()
        cursor.InitTraversal()
        while not cursor.IsDoneWithTraversal():
            inner = Place(block=(cursor.GetCurrentFlatIndex(),))
            result = map_leaves(cursor.GetCurrentDataObject(), function, inner)
            if result is not None and not result.IsA(cursor.GetCurrentDataObject().GetClassName()):
                raise FrameError(f"A {data.GetClassName()} cannot hold the result. Merge its blocks first.")
            tree.SetDataSet(cursor, result)
            cursor.GoToNextItem()
        return tree
    count, get, put = (getattr(holder, name) for holder, name in zip((data, data, tree), methods[:3]))
    for index in range(count()):
        inner = place._replace(piece=index)
        if methods[3]:
            name = data.HasMetaData(index) and data.GetMetaData(index).Get(vtkCompositeDataSet.NAME())
            inner = Place((*place.path, name or f"Block{index}"), (*place.block, index))
        put(index, map_leaves(get(index), function, inner))
    return tree


def is_adaptive(data: vtkDataObject) -> bool:
    """Whether it is a tree whose levels must stay images on one lattice."""
    return bool(data.IsA("vtkUniformGridAMR") or data.IsA("vtkAMRDataObject"))


def foreign_blocks(data: vtkDataObject) -> list[str]:
    """The kinds of the blocks that have a shape in space, but not as points and cells."""
    if not isinstance(data, vtkCompositeDataSet):
        return [] if isinstance(data, vtkDataSet) or data.IsA("vtkTable") else [data.GetClassName()]
    cursor, kinds = data.NewIterator(), []
    cursor.InitTraversal()
    while not cursor.IsDoneWithTraversal():
        kinds += foreign_blocks(cursor.GetCurrentDataObject())
        cursor.GoToNextItem()
    return kinds


def leaves(data: vtkDataObject) -> list[tuple[vtkDataSet, Place]]:
    if not isinstance(data, (vtkDataSet, vtkCompositeDataSet)):
        raise FrameError(
            f"The mesh is a {type(data).__name__}. Give a VTK or pyvista dataset, such as read(path) returns."
        )
    found: list[tuple[vtkDataSet, Place]] = []
    map_leaves(data, lambda dataset, place: found.append((dataset, place)))
    return found


def shallow_copy(dataset: Data) -> Data:
    copy = dataset.NewInstance()
    copy.ShallowCopy(dataset)
    return copy


def like(original: vtkDataObject, result: vtkDataObject) -> vtkDataObject:
    """``result`` as a pyvista object, if ``original`` is one."""
    pyvista = sys.modules.get("pyvista")
    if pyvista is None or not isinstance(original, getattr(pyvista, "DataObject", ())):
        return result
    wrapped = pyvista.wrap(result)
    if isinstance(original, pyvista.DataSet):
        # pyvista notes on the Python side which arrays are complex or boolean.
        for notes in ("_association_complex_names", "_association_bitarray_names"):
            for association, names in getattr(original, notes, {}).items():
                getattr(wrapped, notes)[association] |= {name for name in names if _is_kept(original, result, name)}
        name, holders = original.active_tensors_name, (result.GetPointData(), result.GetCellData())
        if any(holder.GetTensors() is not None and holder.GetTensors().GetName() == name for holder in holders):
            wrapped._active_tensors_info = original.active_tensors_info  # noqa: SLF001
    return wrapped


def _is_kept(original: vtkDataSet, result: vtkDataSet, name: str) -> bool:
    for association in (vtkDataObject.POINT, vtkDataObject.CELL, vtkDataObject.FIELD):
        old, new = (data.GetAttributesAsFieldData(association).GetArray(name) for data in (original, result))
        if old is not None and new is not None:
            return (old.GetNumberOfComponents(), old.GetDataType()) == (new.GetNumberOfComponents(), new.GetDataType())
    return False
