"""MED has no ghost or blanked cells, so those are left out."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes as Flags

from femframes_core._arrays import Array

from .._data import Block, extracted, to_numpy

_NOT_REAL = Flags.DUPLICATECELL | Flags.REFINEDCELL | Flags.HIDDENCELL


def real_part(block: Block) -> Block:
    """The block itself, if all its cells are real. A cell with a blanked point is blanked too."""
    dataset, is_real = block.dataset, np.ones(block.cell_count, dtype=bool)
    if (flags := _flags(dataset.GetCellData())) is not None:
        is_real &= flags & _NOT_REAL == 0
    if (flags := _flags(dataset.GetPointData())) is not None and (blanked := flags & Flags.HIDDENPOINT > 0).any():
        owners = np.repeat(np.arange(block.cell_count), block.cells.sizes)
        is_real[owners[blanked[block.cells.connectivity]]] = False
    if is_real.all():
        return block
    part = Block(extracted(block, np.flatnonzero(is_real)), block.place, block.context)
    part.complex_names = block.complex_names
    return part


def _flags(attributes: Flags) -> Array | None:
    array = attributes.GetArray(Flags.GhostArrayName())
    return None if array is None else to_numpy(array)[:, 0].astype(np.uint8, copy=False)
