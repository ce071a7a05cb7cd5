"""Where a triad of a solid cell can be seen: on a face that no other cell covers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter

from femframes_core._arrays import Array

from ..._data import Block, to_numpy, to_vtk


class OuterFaces(NamedTuple):
    cells: Array
    centres: Array
    normals: Array  # of unit length, out of the solid


def outer_faces(block: Block) -> OuterFaces:
    """Of the block's solid cells."""
    is_solid = block.cells.dimensions == 3
    none = OuterFaces(np.empty(0, dtype=int), np.empty((0, 3)), np.empty((0, 3)))
    if not is_solid.any():
        return none
    bare = block.dataset.NewInstance()
    bare.CopyStructure(block.dataset)
    # The filter's own original ids are wrong for quadratic cells, so ours go along as an array.
    bare.GetCellData().AddArray(to_vtk(np.arange(block.cell_count), "cell"))
    surface = vtkDataSetSurfaceFilter()
    surface.SetInputData(bare)
    surface.SetNonlinearSubdivisionLevel(0)
    surface.Update()
    if not surface.GetOutput().GetNumberOfCells():
        return none

    skin = Block.alone(surface.GetOutput())
    owners = to_numpy(skin.dataset.GetCellData().GetArray("cell"))[:, 0]
    faces = np.flatnonzero(is_solid[owners] & (skin.cells.sizes >= 3))
    cells, centres = owners[faces], skin.centres(faces)
    first, second = (skin.points[skin.cells.connectivity[skin.cells.offsets[faces] + k]] - centres for k in (0, 1))
    normals = np.cross(first, second)
    # Cells may be numbered inside out, so the cell's centre tells which way is out.
    normals *= np.sign(((centres - block.centres(cells)) * normals).sum(axis=1))[:, None]
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    return OuterFaces(cells, centres, normals / np.where(lengths > 0, lengths, 1))
