"""The faces of polyhedral cells, which VTK has held in two ways."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid

from femframes_core import Cells, CellType
from femframes_core._arrays import Array, ranges

from .arrays import to_numpy, to_vtk, to_vtk_ids
from .geometry import make_grid, make_points, pack, unpack


class Faces(NamedTuple):
    """The faces of a grid's polyhedra, in the order of the cells, with their normals pointing out."""

    counts: Array  # of faces, for each polyhedron
    sizes: Array  # in nodes, for each face
    nodes: Array

    def reversed(self) -> Faces:
        ends = np.cumsum(self.sizes)
        return self._replace(nodes=self.nodes[np.repeat(2 * ends - self.sizes - 1, self.sizes) - np.arange(ends[-1])])


def read_faces(grid: vtkUnstructuredGrid, cells: Cells, among: Array | None = None) -> Faces | None:
    """None if there are no polyhedra, or none ``among`` the cells of those numbers."""
    ids = np.flatnonzero(cells.types == CellType.POLYHEDRON)
    ids = ids if among is None or not len(ids) else np.intersect1d(ids, among)
    if not len(ids):
        return None
    if hasattr(grid, "GetPolyhedronFaces"):
        locations, numbers = unpack(grid.GetPolyhedronFaceLocations())
        offsets, nodes = unpack(grid.GetPolyhedronFaces())
        counts = np.diff(locations)[ids]
        faces = numbers[ranges(locations[ids], counts)]
        sizes = np.diff(offsets)[faces]
        return Faces(counts, sizes, nodes[ranges(offsets[faces], sizes)])
    # One stream: each cell's number of faces, then each face's size and nodes.
    stream, cursors = to_numpy(grid.GetFaces())[:, 0], to_numpy(grid.GetFaceLocations())[ids, 0] + 1
    counts = stream[cursors - 1]
    firsts, places = np.cumsum(counts) - counts, np.empty(counts.sum(), dtype=np.int64)
    for rank in range(counts.max()):
        going = np.flatnonzero(counts > rank)
        places[firsts[going] + rank] = cursors[going]
        cursors[going] += stream[cursors[going]] + 1
    return Faces(counts, stream[places], stream[ranges(places + 1, stream[places])])


def grid_with_faces(points: Array, cells: Cells, faces: Faces | None) -> vtkUnstructuredGrid:
    if faces is None:
        return make_grid(points, cells)
    grid = vtkUnstructuredGrid()
    grid.SetPoints(make_points(points))
    types, packed = to_vtk(cells.types.astype(np.uint8)), pack(cells.offsets, cells.connectivity)
    ids = np.flatnonzero(cells.types == CellType.POLYHEDRON)
    face_starts = np.append(0, np.cumsum(faces.sizes))
    if hasattr(grid, "SetPolyhedralCells"):
        counts = np.zeros(len(cells) + 1, dtype=np.int64)
        counts[ids + 1] = faces.counts
        grid.SetPolyhedralCells(
            types, packed, pack(np.cumsum(counts), np.arange(len(faces.sizes))), pack(face_starts, faces.nodes)
        )
        return grid
    firsts = np.cumsum(faces.counts) - faces.counts
    cell_starts = face_starts[firsts] + firsts
    stream = np.insert(np.insert(faces.nodes, face_starts[:-1], faces.sizes), cell_starts, faces.counts)
    locations = np.full(len(cells), -1)
    locations[ids] = cell_starts + np.arange(len(ids))
    grid.SetCells(types, packed, to_vtk_ids(locations), to_vtk_ids(stream))
    return grid
