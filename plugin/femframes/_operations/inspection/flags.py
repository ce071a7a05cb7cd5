"""Naming and marking the cells that the orientation check has flagged."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkAppendPolyData

from femframes_core._arrays import Array
from femframes_core._faults import Finding, Findings, conclude
from femframes_core._inspection import cell_sizes
from femframes_core._mesh import corner_counts, four_corners, is_face

from ..._data import Block, Model, make_points, pack, to_numpy, to_vtk
from .glyphs import AXIS_ARRAY, COLOURS, MAX_TRIADS
from .orientation import FLAGS, flagged_cells

FLAGGED_COLOUR = np.array([255, 0, 255], dtype=np.uint8)
MOST_MARKERS = 200
_COAT = 0.01  # of a face's size


def cells_with(block: Block, flag: str) -> Array:
    return block.owned("cell", np.flatnonzero(to_numpy(block.dataset.GetCellData().GetArray(flag))))


def flags_in_words(checked: vtkDataObject) -> str:
    """Such as "flipped normals at 1 cell (36170)"; empty if nothing is flagged."""
    model, found = Model(checked), Findings()
    for flag, title in FLAGS.items():
        for block in model.blocks:
            if len(ids := cells_with(block, flag)):
                found.add(Finding(f"{title} at {{which}}"), block.name, ids)
    return "; ".join(map(str, conclude(model.exchange(found.summary))))


def with_flag_markers(glyphs: vtkPolyData, checked: vtkDataObject) -> vtkPolyData:
    """The triads, and the flagged faces as a fourth axis. Lines get rings; so do a few faces, to show from afar."""
    model = Model(checked)
    flagged = {block: block.owned("cell", flagged_cells(block)) for block in model.blocks}
    is_few = sum(model.exchange(lambda: sum(map(len, flagged.values())))) <= MOST_MARKERS
    quads, marked = [np.empty((0, 4, 3))], [np.empty(0, dtype=int)]
    for block, ids in flagged.items():
        on_faces = is_face(block.cells, ids)
        faces, ringed = ids[on_faces], ids if is_few else ids[~on_faces][:MAX_TRIADS]
        corners = four_corners(block.cells, faces, corner_counts(block.cells, faces))
        radii = (
            np.maximum(0.3 * cell_sizes(block, ringed), 0.03 * model.context.size * is_few) if len(ringed) else ringed
        )
        rings = block.centres(ringed)[:, None, None] + radii[:, None, None, None] * _RINGS
        quads += [_coated(block.points[np.transpose(corners)]), rings.reshape(-1, 4, 3)]
        marked += [np.tile(faces, 3), np.repeat(ringed, len(_RINGS))]
    ids, markers = np.concatenate(marked), vtkPolyData()
    if not len(ids):
        return glyphs
    markers.SetPoints(make_points(np.concatenate(quads).reshape(-1, 3)))
    markers.SetPolys(pack(4 * np.arange(len(ids) + 1), np.arange(4 * len(ids))))
    markers.GetCellData().SetScalars(to_vtk(np.full(len(ids), len(COLOURS), dtype=np.int32), AXIS_ARRAY))
    markers.GetCellData().AddArray(to_vtk(np.tile(FLAGGED_COLOUR, (len(ids), 1)), "color"))
    markers.GetCellData().AddArray(to_vtk(np.zeros((len(ids), 3)), "direction", "XYZ"))
    markers.GetCellData().AddArray(to_vtk(ids, "cell_id"))
    both = vtkAppendPolyData()
    both.AddInputData(glyphs)
    both.AddInputData(markers)
    both.Update()
    return both.GetOutput()


def _coated(quads: Array) -> Array:
    """The faces, and a copy just off each side of them, since the mesh itself would hide a face that lies in it."""
    normals = np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])
    areas = np.linalg.norm(normals, axis=1, keepdims=True)
    lift = (_COAT * normals / np.sqrt(np.where(areas > 0, areas, 1)))[:, None]
    return np.concatenate([quads, quads + lift, quads - lift])


def _rings() -> Array:
    """Three flat rings at right angles, as the corners of quadrangles."""
    angles = np.linspace(0, 2 * np.pi, 25)
    rim = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    ring = np.stack([0.75 * rim[:-1], rim[:-1], rim[1:], 0.75 * rim[1:]], axis=1)
    return np.concatenate([np.roll(ring, turn, axis=2) for turn in range(3)])


_RINGS = _rings()
