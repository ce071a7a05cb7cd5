"""The check of how the axes of neighbouring cells agree."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet

from femframes_core import Frame, FrameCache, FrameError, Global
from femframes_core._arrays import Array
from femframes_core._faults import Remedy, as_number
from femframes_core._frames import all_axes, leeway
from femframes_core._inspection import Border, Orientation, warp_angles
from femframes_core._mesh import Samples

from ..._data import CELLS, Block, Data, Model, to_numpy
from .cell_axes import model_with_cells, with_axes

# The arrays that flag a cell, and what they are called in reports.
FLAGS = {
    "flipped_normal": "flipped normals",
    "reversed_beam": "reversed beams",
    "warped": "warped quads",
    "near_normal": "directions close to the normal",
    "degenerate": "degenerate cells",
}


def check_orientation(
    mesh: Data,
    frame: Frame | None = None,
    *,
    warp_limit: float = 5,
    normal_limit: float = 10,
    cache: FrameCache | None = None,
) -> Data:
    """As `local_frames`, with cell arrays that show badly oriented cells. Angles are degrees.

    ``x_angle``: the largest angle between the cell's x axis and a neighbour's.
    ``flipped_normal``, ``reversed_beam``: 1 where a face or line points against most of those joined to it.
    ``warp_angle``; ``warped``: how far a quad is folded; 1 above ``warp_limit``.
    ``normal_angle``; ``near_normal``: from a shell's direction to its normal, or a beam's y vector to its
    axis; 1 below ``normal_limit``. ``degenerate``: 1 where a face has no area or a line no length.

    Cells that would make `local_frames` raise are flagged and warned about instead.

    >>> check_orientation(plate, ff.Shell())["flipped_normal"].tolist()
    [0, 0, 0, 0]
    """
    limits = as_number(warp_limit, "warp limit"), as_number(normal_limit, "normal limit")
    model, checked = model_with_cells(mesh, Global() if frame is None else frame, cache)
    orientations = model.each(Orientation)
    shared = model.exchange(lambda: [(block.place, found.border()) for block, found in orientations.items()])

    pieces: dict[tuple[int, ...], dict[tuple[int, int], Border]] = {}
    for rank, own in enumerate(shared):
        for place, border in own:
            pieces.setdefault(place.block, {})[rank, place.piece] = border

    def borders(block: Block) -> tuple[list[Border], int]:
        """Those of the block's pieces on all processes, and which of them is its own."""
        found = pieces[block.place.block]
        return list(found.values()), list(found).index((model.surroundings.rank, block.place.piece))

    def check(block: Block) -> vtkDataSet:
        cells, orientation = Samples(block, "cell"), orientations[block]
        axes, free = all_axes(checked, cells), leeway(checked, cells)
        turned, warp = orientation.turned_over(*borders(block)), warp_angles(block)
        arrays = {
            "x_angle": orientation.largest_angles(axes[:, 0]),
            "flipped_normal": turned & (block.cells.dimensions == 2),
            "reversed_beam": turned & (block.cells.dimensions == 1),
            "warp_angle": warp,
            "warped": warp > limits[0],
            "normal_angle": free,
            "near_normal": free < limits[1],
            "degenerate": np.isnan(orientation.directions[0]),
        }
        return with_axes(block, axes, arrays | {flag: arrays[flag].astype(np.int32) for flag in FLAGS})

    results = model.each(check)
    model.findings.soften()
    return model.output(results)


def orientation_counts(checked: vtkDataObject) -> dict[str, int]:
    """How many cells each flag of `check_orientation` marks, from the mesh that it returned.

    >>> orientation_counts(ff.check_orientation(plate))["flipped_normal"]
    0
    """
    model = Model(checked)

    def count(block: Block, flag: str) -> int:
        found = block.array(flag)
        if found is None:
            raise FrameError(f"The mesh has no array {flag!r}.", Remedy("Give the result of check_orientation."))
        return len(block.owned("cell", np.flatnonzero(found[0])))

    shares = model.exchange(lambda: {flag: sum(count(block, flag) for block in model.blocks) for flag in FLAGS})
    return {flag: sum(share[flag] for share in shares) for flag in FLAGS}


def flagged_cells(block: Block) -> Array:
    """The cells of a checked block that have any flag."""
    return np.flatnonzero(sum(to_numpy(array)[:, 0] for _, name, array in block.arrays(CELLS) if name in FLAGS))
