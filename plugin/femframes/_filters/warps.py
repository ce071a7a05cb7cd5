"""Taking back the displacements that a filter or a reader upstream has added to the points.

Axes that depend on position belong on the model as it was solved, not on a shape exaggerated for the eye.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm

from femframes_core._arrays import Array
from femframes_core._frames import is_local

from .._data import Block, Model, Place, leaves, make_points, map_leaves, shallow_copy, to_numpy
from .._fields import read_records
from .pipeline import stages_above

# Filters whose points and point arrays are those of their input, or the same blends of both.
_FAITHFUL = (
    *("vtkPVPostFilter", "vtkPassThrough", "vtkTemporalShiftScale", "vtkRedistributeDataSetFilter"),
    *("vtkPVMetaClipDataSet", "vtkClipDataSet", "vtkTableBasedClipDataSet", "vtkPVMetaSliceDataSet", "vtkCutter"),
    *("vtkContourFilter", "vtkIsoVolume", "vtkThreshold", "vtkExtractGeometry", "vtkExtractCellsByType"),
    *("vtkPVExtractCellsByType", "vtkExtractSelection", "vtkExtractBlockUsingDataAssembly", "vtkExtractBlock"),
    *("vtkGeometryFilter", "vtkDataSetSurfaceFilter", "vtkMergeBlocks", "vtkPassSelectedArrays", "vtkGradientFilter"),
    *("vtkCellDataToPointData", "vtkDataSetTriangleFilter", "vtkTriangleFilter", "vtkPythonCalculator"),
)


class Warp(NamedTuple):
    """``array`` times ``scale`` was added to the points. It has no name if that cannot be taken back."""

    by: str  # in words, with the way to do without it
    array: str = ""
    scale: float = 1.0


def warps_above(algorithm: vtkAlgorithm) -> Iterator[Warp]:
    """Those of the mesh that a filter is given."""
    for stage in stages_above(algorithm):
        warp = _warp_of(stage.worker) if stage.gives_mesh else None
        if warp is not None:
            can_be_taken_back = all(_is_faithful(later) or _warp_of(later) for later in stage.below)
            yield warp if can_be_taken_back else Warp(warp.by)


def _is_faithful(algorithm: vtkAlgorithm) -> bool:
    if algorithm.IsA("vtkArrayCalculator"):
        return not algorithm.GetCoordinateResults()
    return getattr(algorithm, "keeps_points", False) or any(map(algorithm.IsA, _FAITHFUL))


def _warp_of(algorithm: vtkAlgorithm) -> Warp | None:
    if isinstance(own := getattr(algorithm, "warp", None), Warp):  # one of our filters is playing a mode
        return own
    if algorithm.IsA("vtkWarpScalar") and algorithm.GetScaleFactor():
        return Warp("Warp By Scalar. Apply that after this filter")
    if algorithm.IsA("vtkWarpVector") and algorithm.GetScaleFactor():
        name = algorithm.GetInputArrayInformation(0).Get(vtkDataObject.FIELD_NAME())
        active = [dataset.GetPointData().GetVectors() for dataset, _ in leaves(algorithm.GetInputDataObject(0, 0))]
        name = name or next((array.GetName() for array in active if array is not None), "")
        return Warp("Warp By Vector. Apply that after this filter", name, algorithm.GetScaleFactor())
    if algorithm.IsA("vtkLSDynaReader") and algorithm.GetDeformedMesh():
        return Warp("the reader. Untick its Deformed Mesh", "Deflection")
    if algorithm.IsA("vtkIOSSReader"):
        fields = algorithm.GetNodeBlockFieldSelection()
        names = map(fields.GetArrayName, range(fields.GetNumberOfArrays()))
    elif algorithm.IsA("vtkExodusIIReader"):
        names = map(algorithm.GetPointResultArrayName, range(algorithm.GetNumberOfPointResultArrays()))
    else:
        return None
    found = [name for name in names if name.lower().startswith("dis")]  # which is how both readers choose
    scale = algorithm.GetDisplacementMagnitude() * algorithm.GetApplyDisplacements()
    is_plain = len(found) == 1 and not (algorithm.IsA("vtkExodusIIReader") and algorithm.GetHasModeShapes())
    return Warp("the reader. Untick its Apply Displacements", found[0] * is_plain, scale) if found and scale else None


def unwarped(data: vtkDataObject, warps: list[Warp]) -> vtkDataObject | None:
    """None if some block on some process lacks the displacement, in global axes."""
    model = Model(data)
    points = model.each(lambda block: _points_before(block, warps))
    if not all(model.exchange(lambda: len(points) == len(model.blocks))):
        return None
    return _with_points(data, {block.place: make_points(own) for block, own in points.items()})


def _points_before(block: Block, warps: list[Warp]) -> Array | None:
    points = block.points.astype(float)
    for warp in warps:
        array = block.dataset.GetPointData().GetArray(warp.array) if warp.array else None
        if array is None or array.GetNumberOfComponents() not in (2, 3) or _has_local_record(block, warp.array):
            return None
        points[:, : array.GetNumberOfComponents()] -= warp.scale * to_numpy(array).astype(float)
    points[np.abs(points) <= 2 * block.precision * np.abs(block.points)] = 0  # a plane model is plane again
    return points.astype(block.points.dtype)


def _has_local_record(block: Block, name: str) -> bool:
    record = read_records(block.dataset).get(("point", name))
    return record is not None and is_local(record.frame)


def on_points_of(warped: vtkDataObject, result: vtkDataObject) -> vtkDataObject:
    return _with_points(result, {place: one.GetPoints() for one, place in leaves(warped) if one.GetNumberOfPoints()})


def _with_points(data: vtkDataObject, points: dict[Place, object]) -> vtkDataObject:
    def placed(dataset: vtkDataSet, place: Place) -> vtkDataSet:
        copy = shallow_copy(dataset)
        if place in points:
            copy.SetPoints(points[place])
        return copy

    return map_leaves(data, placed)
