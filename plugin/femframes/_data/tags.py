"""Tags that give away cells which a filter has cut, or sent to another process, since their rows were tied to them."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Cells
from femframes_core._arrays import Array

from .arrays import OWN_PREFIX, hidden, read_note, to_numpy, to_vtk, write_note

POINT_TAGS = f"{OWN_PREFIX}point_tag"
CELL_TAGS = f"{OWN_PREFIX}cell_tag"
PIECE = f"{OWN_PREFIX}piece"


def tag_cells(dataset: vtkDataSet, cells: Cells, point_ids: Array | None = None, piece: int = 0) -> None:
    """Tag each point with a number and each cell with the sum of its points' tags.

    Clip can cut a hexahedron to a smaller one that keeps the rows of the whole. It interpolates the
    point tags as it does, which gives it away; moving, warping or removing cells does not.

    One ``piece`` of a mesh has only the rows of its own cells, on the points ``point_ids``. Its number is added to the
    sums and kept beside the rows, which gives away a cell that has been sent to another process.
    """
    count = dataset.GetNumberOfPoints() if point_ids is None else point_ids.max(initial=-1) + 1
    tags = np.random.default_rng(0).integers(0, 1 << 20, count, dtype=np.int32)
    if point_ids is not None:
        tags = tags[point_ids]
        write_note(dataset, PIECE, {"number": piece})
    dataset.GetPointData().AddArray(hidden(to_vtk(tags, POINT_TAGS)))
    dataset.GetCellData().AddArray(hidden(to_vtk(_tag_sums(tags, cells) + np.int32(piece), CELL_TAGS)))


def _tag_sums(tags: Array, cells: Cells) -> Array:
    running = np.zeros(len(cells.connectivity) + 1, dtype=np.int32)
    np.cumsum(tags.take(cells.connectivity), dtype=np.int32, out=running[1:])  # may wrap, harmlessly
    return np.diff(running[cells.offsets])


def _excess(dataset: vtkDataSet, cells: Cells) -> Array | None:
    """Of each cell's tag over those of its points: the number of its piece, unless it was cut."""
    tags, sums = dataset.GetPointData().GetArray(POINT_TAGS), dataset.GetCellData().GetArray(CELL_TAGS)
    return None if tags is None or sums is None else to_numpy(sums)[:, 0] - _tag_sums(to_numpy(tags)[:, 0], cells)


def piece_and_origins(dataset: vtkDataSet, cells: Cells) -> tuple[int, Array] | None:
    """Whose rows a piece of a mesh has, and which piece each of its cells comes from; None for a whole mesh."""
    note = read_note(dataset, PIECE)
    origins = None if note is None else _excess(dataset, cells)
    return None if note is None or origins is None else (note["number"], origins)


def were_cut(dataset: vtkDataSet, cells: Cells) -> bool:
    excess = _excess(dataset, cells)
    return excess is not None and bool((excess != (read_note(dataset, PIECE) or {}).get("number", 0)).any())
