"""ParaView's processes, and ghost cells for sources that give none."""

from __future__ import annotations

from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkPartitionedDataSet
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkParallelCore import vtkMultiProcessController

from .._data.run import current_run
from .._data.tree import Place, leaves, map_leaves, shallow_copy


def controller_for(request: Any) -> Any:
    """The controller, if the pipeline asks each of its several processes for one piece; else None."""
    controller = vtkMultiProcessController.GetGlobalController()
    count = 1 if controller is None else controller.GetNumberOfProcesses()
    return controller if count > 1 and request.Get(Pipeline.UPDATE_NUMBER_OF_PIECES()) == count else None


def with_ghosts(data: Any) -> Any:
    """With one layer of ghost cells. Blocks are done one by one, as they are no neighbours on one process either."""
    from vtkmodules.vtkFiltersParallelDIY2 import vtkGhostCellsGenerator

    own = [(dataset, place) for dataset, place in leaves(data) if dataset.GetNumberOfCells()]
    grown: dict[Place, vtkDataSet] = {}
    for block in sorted(set().union(*current_run().exchange(lambda: {place.block for _, place in own}))):
        mine = [(dataset, place) for dataset, place in own if place.block == block]
        pieces, generator = vtkPartitionedDataSet(), vtkGhostCellsGenerator()
        for number, (dataset, _) in enumerate(mine):
            pieces.SetPartition(number, dataset)
        generator.SetController(current_run().controller)
        generator.SetBuildIfRequired(False)
        generator.SetNumberOfGhostLayers(1)
        generator.SetInputDataObject(pieces)
        generator.Update()
        for number, (dataset, place) in enumerate(mine):
            grown[place] = generator.GetOutputDataObject(0).GetPartition(number)
            grown[place].GetFieldData().ShallowCopy(dataset.GetFieldData())
    return map_leaves(data, lambda dataset, place: grown.get(place, dataset))


def without_ghosts(data: Any) -> Any:
    """Structured grids keep theirs, which ParaView hides."""

    def trimmed(dataset: vtkDataSet, place: Place) -> vtkDataSet:
        if not hasattr(dataset, "RemoveGhostCells") or dataset.GetCellGhostArray() is None:
            return dataset
        copy = shallow_copy(dataset)
        copy.RemoveGhostCells()
        copy.GetFieldData().ShallowCopy(dataset.GetFieldData())
        return copy

    return map_leaves(data, trimmed)


def piece_of(grid: Any, request: Any) -> Any:
    """The piece of a whole grid that the pipeline asks for, with its ghost cells."""
    if request.Get(Pipeline.UPDATE_NUMBER_OF_PIECES()) <= 1:
        return grid
    from vtkmodules.vtkFiltersParallel import vtkExtractUnstructuredGridPiece

    keys = (
        Pipeline.UPDATE_PIECE_NUMBER(),
        Pipeline.UPDATE_NUMBER_OF_PIECES(),
        Pipeline.UPDATE_NUMBER_OF_GHOST_LEVELS(),
    )
    extract = vtkExtractUnstructuredGridPiece()
    extract.SetInputData(grid)
    extract.UpdatePiece(*map(request.Get, keys))
    piece = shallow_copy(extract.GetOutput())
    piece.GetFieldData().ShallowCopy(grid.GetFieldData())  # whole, so that the offsets of Gauss points still hold
    return piece
