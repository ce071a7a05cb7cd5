"""ParaView's processes, and ghost cells for sources that give none."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonCore import vtkInformation
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkDataSetAttributes, vtkPartitionedDataSet
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkParallelCore import vtkMultiProcessController

from femframes_core._arrays import position_keys

from .._data import (
    Block,
    Place,
    extracted,
    leaves,
    map_leaves,
    shallow_copy,
    surroundings,
    to_numpy,
    to_vtk,
    to_vtk_ids,
)

_POINT_IDS = "femframes_point_ids"


def controller_for(request: vtkInformation) -> vtkMultiProcessController | None:
    """The controller, if the pipeline asks each of its several processes for one piece; else None."""
    controller = vtkMultiProcessController.GetGlobalController()
    count = 1 if controller is None else controller.GetNumberOfProcesses()
    return controller if count > 1 and request.Get(Pipeline.UPDATE_NUMBER_OF_PIECES()) == count else None


def with_ghosts(data: vtkDataObject) -> vtkDataObject:
    """With one layer of ghost cells. Blocks are done one by one, as they are no neighbours on one process either."""
    from vtkmodules.vtkFiltersParallelDIY2 import vtkGhostCellsGenerator

    own = [(dataset, place) for dataset, place in leaves(data) if dataset.GetNumberOfCells()]
    grown: dict[Place, vtkDataSet] = {}
    for block in sorted(surroundings().union(lambda: [place.block for _, place in own])):
        mine = [(dataset, place) for dataset, place in own if place.block == block]
        pieces, generator = vtkPartitionedDataSet(), vtkGhostCellsGenerator()
        for number, (dataset, _) in enumerate(mine):
            pieces.SetPartition(number, _with_point_ids(dataset))
        generator.SetController(surroundings().controller)
        generator.SetBuildIfRequired(False)
        generator.SetNumberOfGhostLayers(1)
        generator.SetInputDataObject(pieces)
        generator.Update()
        for number, (dataset, place) in enumerate(mine):
            grown[place] = generator.GetOutputDataObject(0).GetPartition(number)
            grown[place].GetPointData().RemoveArray(_POINT_IDS)
            grown[place].GetFieldData().ShallowCopy(dataset.GetFieldData())
    return map_leaves(data, lambda dataset, place: grown.get(place, dataset))


def _with_point_ids(dataset: vtkDataSet) -> vtkDataSet:
    """VTK's own matching of points by position misses neighbours where the coordinates are doubles."""
    if dataset.GetPointData().GetGlobalIds() is not None or hasattr(dataset, "GetExtent"):
        return dataset
    keys = position_keys(to_numpy(dataset.GetPoints().GetData())) >> np.uint64(1)
    copy = shallow_copy(dataset)
    copy.GetPointData().SetGlobalIds(to_vtk_ids(keys.astype(np.int64), _POINT_IDS))
    return copy


def without_ghosts(data: vtkDataObject) -> vtkDataObject:
    """Structured grids keep theirs, which ParaView hides."""

    def trimmed(dataset: vtkDataSet, place: Place) -> vtkDataSet:
        if not hasattr(dataset, "RemoveGhostCells") or dataset.GetCellGhostArray() is None:
            return dataset
        copy = shallow_copy(dataset)
        copy.RemoveGhostCells()
        copy.GetFieldData().ShallowCopy(dataset.GetFieldData())
        return copy

    return map_leaves(data, trimmed)


def piece_of(grid: vtkDataObject, request: vtkInformation) -> vtkDataObject:
    """The run of a whole grid's cells that the pipeline asks for, with its ghost cells.

    VTK's own filter for this rounds the points to single precision.
    """
    number, count = request.Get(Pipeline.UPDATE_PIECE_NUMBER()), request.Get(Pipeline.UPDATE_NUMBER_OF_PIECES())
    if count <= 1 or not grid.GetNumberOfCells():
        return grid if number == 0 else grid.NewInstance()
    block = Block.alone(grid)
    pieces = np.arange(block.cell_count) * count // block.cell_count
    chosen, whole = pieces == number, shallow_copy(grid)
    levels = request.Get(Pipeline.UPDATE_NUMBER_OF_GHOST_LEVELS())
    if levels:
        own_points = block.points_of_cells(chosen) & ~block.points_of_cells(pieces < number)
        for holder, own in ((whole.GetCellData(), chosen), (whole.GetPointData(), own_points)):
            holder.AddArray(to_vtk((~own).astype(np.uint8), vtkDataSetAttributes.GhostArrayName()))
    for _ in range(levels):
        chosen[block.cells_at(block.points_of_cells(chosen))[0]] = True
    return extracted(Block.alone(whole), np.flatnonzero(chosen))
