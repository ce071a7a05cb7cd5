"""The axes of each cell as arrays, and the check of how they agree between neighbours."""

from __future__ import annotations

from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Beam, ByRegion, Frame, FrameCache, FrameError, FromArrays, Global, Intrinsic, Region, _checks
from femframes_core._blocks import Array, blocks
from femframes_core._frames.base import check_frame
from femframes_core._frames.stored import find_triads
from femframes_core._orientation import Border, Orientation, warp_angles
from femframes_core._samples import Samples

from .._data.arrays import to_numpy, to_vtk
from .._data.block import Block
from .._data.model import Model
from .._data.records import read_records, write_records
from .._data.tree import shallow_copy

AXIS_ARRAYS = ("frame_x", "frame_y", "frame_z")
# The arrays that flag a cell, and what they are called in reports.
FLAGS = {
    "flipped_normal": "flipped normals",
    "reversed_beam": "reversed beams",
    "warped": "warped quads",
    "near_normal": "directions close to the normal",
    "degenerate": "degenerate cells",
}


def model_with_cells(mesh: Any, frame: Frame, cache: FrameCache | None) -> Model:
    check_frame(frame)
    model = Model(mesh, cache=cache)
    if not (model.cell_count or model.is_empty):
        raise FrameError("The mesh has no cells, and local frames are given per cell. Give each point a vertex cell.")
    return model


def cell_axes(block: Block, frame: Frame) -> Array:
    """Of shape (3, cells, 3): the x, y and z axis of each cell."""
    axes, found = frame._bind(Samples(block, "cell")), np.empty((3, block.cell_count, 3))
    progress = block.context.progress
    for part in blocks(block.cell_count):
        found[:, part] = axes(part).matrices(part.stop - part.start).transpose(0, 2, 1)
        progress(part.stop / block.cell_count)
    return found


def with_axes(block: Block, axes: Array) -> vtkDataSet:
    dataset, records = shallow_copy(block.dataset), read_records(block.dataset)
    for name, vectors in zip(AXIS_ARRAYS, axes):
        dataset.GetCellData().AddArray(to_vtk(vectors, name, "XYZ"))
        records.pop(("cell", name), None)
    write_records(dataset, records)
    return dataset


def local_frames(mesh: Any, frame: Frame, *, cache: FrameCache | None = None) -> Any:
    """The mesh with the cell arrays ``frame_x``, ``frame_y`` and ``frame_z``: the axes, in global components."""
    model = model_with_cells(mesh, frame, cache)
    return model.output(model.each(lambda block: with_axes(block, cell_axes(block, frame))))


def check_orientation(
    mesh: Any,
    frame: Frame | None = None,
    *,
    warp_limit: float = 5,
    normal_limit: float = 10,
    cache: FrameCache | None = None,
) -> Any:
    """As `local_frames`, with cell arrays that show badly oriented cells. Angles are degrees.

    ``x_angle``: the largest angle between the cell's x axis and a neighbour's.
    ``flipped_normal``, ``reversed_beam``: 1 where a face or line points against most of those joined to it.
    ``warp_angle``; ``warped``: how far a quad is folded; 1 above ``warp_limit``.
    ``normal_angle``; ``near_normal``: from a shell's direction to its normal, or a beam's y vector to its
    axis; 1 below ``normal_limit``. ``degenerate``: 1 where a face has no area or a line no length.

    Cells that would make `local_frames` raise are flagged and warned about instead.
    """
    checked = Global() if frame is None else frame
    limits = _checks.number(warp_limit, "warp limit"), _checks.number(normal_limit, "normal limit")
    model = model_with_cells(mesh, checked, cache)
    orientations: dict[Block, Orientation] = model.each(Orientation)
    shared = model.exchange(lambda: [(block.place, found.border()) for block, found in orientations.items()])

    def borders(block: Block) -> tuple[list[Border], int]:
        """Those of the block's pieces on all processes, and which of them is its own."""
        pieces = [(rank, place, border) for rank, own in enumerate(shared) for place, border in own]
        pieces = [piece for piece in pieces if piece[1].block == block.place.block]
        return [border for _, _, border in pieces], [piece[:2] for piece in pieces].index((model.run.rank, block.place))

    def check(block: Block) -> vtkDataSet:
        axes, orientation = cell_axes(block, checked), orientations[block]
        turned, warp = orientation.turned_over(*borders(block)), warp_angles(block)
        leeway = checked._leeway(Samples(block, "cell"), np.arange(block.cell_count))
        arrays = {
            "x_angle": orientation.largest_angles(np.ascontiguousarray(axes[0].T)),
            "flipped_normal": turned & (block.cells.dimensions == 2),
            "reversed_beam": turned & (block.cells.dimensions == 1),
            "warp_angle": warp,
            "warped": warp > limits[0],
            "normal_angle": leeway,
            "near_normal": leeway < limits[1],
            "degenerate": np.isnan(orientation.directions[0]),
        }
        dataset = with_axes(block, axes)
        for name, values in arrays.items():
            dataset.GetCellData().AddArray(to_vtk(values.astype(np.int32) if name in FLAGS else values, name))
        return dataset

    results = model.each(check)
    model.findings.soften()
    return model.output(results)


def orientation_counts(checked: Any) -> dict[str, int]:
    """How many cells each flag of `check_orientation` marks, from the mesh that it returned."""
    model = Model(checked)

    def count(block: Block, flag: str) -> int:
        found = block.array(flag)
        if found is None:
            raise FrameError(f"The mesh has no array {flag!r}. Give the result of check_orientation.")
        return len(block.owned("cell", np.flatnonzero(found[0])))

    shares = model.exchange(lambda: {flag: sum(count(block, flag) for block in model.blocks) for flag in FLAGS})
    return {flag: sum(share[flag] for share in shares) for flag in FLAGS}


def flagged_cells(block: Block) -> Array:
    """The cells of a checked block that have any flag."""
    arrays = block.dataset.GetCellData()
    return np.flatnonzero(sum(to_numpy(arrays.GetArray(flag))[:, 0] for flag in FLAGS))


def natural_frame(mesh: Any) -> Frame:
    """What to show when no frame is chosen: the stored axes if there are any, else each cell's own."""
    model = Model(mesh)

    def survey() -> tuple[bool, set[int]]:
        stored = any(len(find_triads(block.array_names())) == 1 for block in model.blocks)
        return stored, {int(k) for block in model.blocks for k in np.unique(block.cells.dimensions)}

    shares = model.exchange(survey)
    if any(stored for stored, _ in shares):
        return FromArrays()
    present = set().union(*(dimensions for _, dimensions in shares))
    entries = [(Region(dimension=k), frame) for k, frame in ((2, Intrinsic()), (1, Beam())) if k in present]
    return Global() if not entries else entries[0][1] if len(present) == 1 else ByRegion(entries)
