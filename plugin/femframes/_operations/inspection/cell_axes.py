"""The axes of each cell as arrays."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core import Beam, ByRegion, Frame, FrameCache, FrameError, FromArrays, Global, Intrinsic, Region
from femframes_core._arrays import Array
from femframes_core._frames import all_axes, arrays_of_parts, find_triads, uncovered
from femframes_core._mesh import Samples

from ..._data import CELLS, Block, Data, Model, to_vtk
from ..._fields import Output, fitted_frame

_AXIS_ARRAYS = ("frame_x", "frame_y", "frame_z")


def model_with_cells(mesh: vtkDataObject, frame: Frame, cache: FrameCache | None) -> tuple[Model, Frame]:
    """With the frame as it is fitted to the model."""
    model = Model(mesh, cache=cache)
    if not (model.cell_count or model.is_empty):
        raise FrameError("The mesh has no cells, and local frames are given per cell. Give each point a vertex cell.")
    return model, fitted_frame(model, frame)


def with_axes(block: Block, axes: Array, more: Mapping[str, Array]) -> vtkDataSet:
    output = Output.copy_of(block)
    for number, name in enumerate(_AXIS_ARRAYS):
        output.add(CELLS, to_vtk(axes[:, number], name, "XYZ"))
    for name, values in more.items():
        output.add(CELLS, to_vtk(values, name))
    return output.finished()


def local_frames(mesh: Data, frame: Frame, *, cache: FrameCache | None = None) -> Data:
    """The mesh with the cell arrays ``frame_x``, ``frame_y`` and ``frame_z``: the axes, in global components.

    >>> local_frames(plate, ff.Intrinsic())["frame_z"][0].tolist()
    [0.0, 0.0, 1.0]
    """
    model, frame = model_with_cells(mesh, frame, cache)

    def with_own_axes(block: Block) -> vtkDataSet:
        return with_axes(block, all_axes(frame, Samples(block, "cell")), arrays_of_parts(frame, block))

    return model.output(model.each(with_own_axes))


def natural_frame(mesh: vtkDataObject) -> Frame:
    """What to show when no frame is chosen: the stored axes if there are any, else each cell's own."""
    model = Model(mesh)
    if any(model.exchange(lambda: any(len(find_triads(block.array_names())) == 1 for block in model.blocks))):
        return FromArrays()
    present = model.union(lambda: [int(k) for block in model.blocks for k in np.unique(block.cells.dimensions)])
    entries = [(Region(dimension=k), frame) for k, frame in ((2, Intrinsic()), (1, Beam())) if k in present]
    return Global() if not entries else entries[0][1] if len(present) == 1 else ByRegion(entries)


def cells_in_no_region(mesh: vtkDataObject, frame: Frame) -> int | None:
    """None for a frame without regions."""
    if not isinstance(frame, ByRegion):
        return None
    model = Model(mesh)
    masks = model.each(lambda block: uncovered(frame, Samples(block, "cell")))
    return sum(model.exchange(lambda: sum(len(one.owned("cell", np.flatnonzero(masks[one]))) for one in masks)))
