"""Naming and marking the cells that the orientation check has flagged."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkUnstructuredGrid

from femframes_core import Cells, CellType
from femframes_core._arrays import Array
from femframes_core._faults import Finding, Findings, conclude

from ..._data import Block, Model, make_grid, to_numpy, to_vtk
from .cell_axes import FLAGS

FLAG_ARRAY = "orientation_flag"
MOST_MARKERS = 200
FLAG_COLOURS = np.array([[255, 0, 255], [148, 0, 211], [255, 140, 0], [255, 215, 0], [0, 0, 0]], dtype=np.uint8)


def cells_with(block: Block, flag: str) -> Array:
    return block.owned("cell", np.flatnonzero(to_numpy(block.dataset.GetCellData().GetArray(flag))))


def flags_in_words(checked: vtkDataObject) -> str:
    """Such as "flipped normals at 1 cell (36170)"; empty if nothing is flagged."""
    model, found = Model(checked), Findings()
    for flag, title in FLAGS.items():
        for block in model.blocks:
            if len(ids := cells_with(block, flag)):
                found.add(Finding(f"{title} at {{which}}"), block.name, ids)
    return "; ".join(conclude(model.exchange(found.summary)))


def flag_markers(checked: vtkDataObject) -> vtkUnstructuredGrid:
    """The flagged cells, with their flags and ``cell_id``. Unless they are many, each has rings that show from afar."""
    model = Model(checked)
    found = [(block, number, cells_with(block, flag)) for block in model.blocks for number, flag in enumerate(FLAGS)]
    is_few = sum(model.exchange(lambda: sum(len(ids) for _, _, ids in found))) <= MOST_MARKERS
    # The points, the types and the sizes of some cells, and the flag and the cell that each marks.
    pieces: list[tuple[Array, ...]] = []
    for block, number, ids in found:
        nodes, sizes = block.cells.nodes(ids)
        pieces.append((block.points[nodes], block.cells.types[ids], sizes, np.full(len(ids), number), ids))
        if is_few:
            rings = block.centres(ids)[:, None] + 0.03 * model.context.size * _RINGS.reshape(-1, 3)
            marked = np.repeat(ids, len(_RINGS))
            pieces.append((rings.reshape(-1, 3), *(0 * marked + one for one in (CellType.QUAD, 4, number)), marked))
    if not any(len(piece[0]) for piece in pieces):
        return vtkUnstructuredGrid()
    points, types, sizes, flags, ids = map(np.concatenate, zip(*pieces))
    markers = make_grid(points, Cells(types.astype(np.uint8), np.append(0, np.cumsum(sizes)), np.arange(len(points))))
    markers.GetCellData().SetScalars(to_vtk(flags.astype(np.int32), FLAG_ARRAY))
    markers.GetCellData().AddArray(to_vtk(ids, "cell_id"))
    return markers


def _rings() -> Array:
    """Three flat rings at right angles, as the corners of quadrangles."""
    angles = np.linspace(0, 2 * np.pi, 25)
    rim = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    ring = np.stack([0.75 * rim[:-1], rim[:-1], rim[1:], 0.75 * rim[1:]], axis=1)
    return np.concatenate([np.roll(ring, turn, axis=2) for turn in range(3)])


_RINGS = _rings()
