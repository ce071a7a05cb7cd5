"""Reading one mesh: its points, its numbers and its groups."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid

from femframes_core import Cells, FrameError
from femframes_core._arrays import Array
from femframes_core._faults import check_size

from .._data import (
    CELL_FAMILIES,
    OWN_PREFIX,
    POINT_FAMILIES,
    grid_with_faces,
    lattice_cells,
    to_vtk,
    write_groups,
    write_note,
)
from . import hdf
from .cell_types import BY_VTK
from .hdf import Node
from .read_cells import Section, find_sections, narrow, read_cells
from .shares import Request, Share, share_of
from .structure import Structure, read_structures

MESH_NOTE = f"{OWN_PREFIX}mesh"
WRITTEN_HERE = "Written by femframes"
CELL_NUMBERS, POINT_NUMBERS = "NumIdCell", "NumIdNode"


@dataclass
class MedMesh:
    grid: vtkUnstructuredGrid
    cells: Cells
    sections: dict[str, Section]  # by the name that fields know them by, such as "MAI.HE8"
    structures: dict[str, Structure]
    skipped: list[str]
    is_ours: bool  # whether femframes wrote it
    stored_points: int  # how many the file has
    share: Share | None  # which of the file's points and cells the grid has, if not all


def read_mesh(file: Node, name: str, request: Request) -> MedMesh:
    """The cells come from solids down to vertices, and within a dimension in the order of MED's types.

    Grids, and meshes with polygons or polyhedra, are read whole whatever the ``request``.
    """
    root = hdf.member(file["ENS_MAA"], name)
    states = [root] if "NOE" in root else [state for _, state in hdf.members(root) if "NOE" in state]
    if not states:
        raise hdf.Damaged(f"the mesh {name!r} has no nodes")
    state = min(states, key=lambda state: (hdf.integer(state, "NDT", 0), hdf.integer(state, "NOR", 0)))
    skipped = [f"the later states of the moving mesh {name!r}"] * (len(states) > 1)
    if hdf.integer(root, "REP", 0) or hdf.integer(root, "GTY", 0) == 1:
        raise FrameError(f"The mesh {name!r} has polar or spherical coordinates. Write it with Cartesian ones.")
    faces, share = None, None
    if hdf.integer(root, "TYP", 0):
        points, space, cells, sections = _read_lattice(state)
        point_count = len(points)
    else:
        (point_count, space), sections = _form_of(state["NOE"]["COO"]), find_sections(state, skipped)
        if request.among > 1 and sections and all(section.kind.size for section in sections.values()):
            share = share_of(list(sections.values()), point_count, request)
            narrow(list(sections.values()), share.cells)
        points = _read_points(state["NOE"]["COO"], share and share.points)
        cells, faces = read_cells(list(sections.values()), points, share and share.points)
    grid = grid_with_faces(points, cells, faces)
    _read_labels(grid, (state["NOE"], point_count, share and share.points), list(sections.values()))
    if share and share.ghost_cells is not None and share.ghost_points is not None:
        for holder, ghosts in ((grid.GetCellData(), share.ghost_cells), (grid.GetPointData(), share.ghost_points)):
            holder.AddArray(to_vtk(ghosts.astype(np.uint8), holder.GhostArrayName()))
    families = root.get("FAS") or hdf.member(file.get("FAS"), name)
    write_groups(grid, *(_read_groups(families and families.get(key)) for key in ("ELEME", "NOEUD")))
    units = hdf.split_names(hdf.raw_attribute(root, "UNI"), hdf.COMPONENT_SIZE, space)
    # With the size, which tells whether the mesh has been scaled to other units since.
    lengths = {"units": units, "size": grid.GetLength()} if any(units) else {}
    write_note(grid, MESH_NOTE, {"name": name, "dimension": space, **lengths})
    structures = read_structures(file, state, sections, skipped)
    for section in sections.values():
        section.stored = None  # the file is about to close
    is_ours = hdf.attribute(root, "DES") == WRITTEN_HERE
    return MedMesh(grid, cells, sections, structures, skipped, is_ours, point_count, share)


def _form_of(stored: Node) -> tuple[int, int]:
    """How many points the file has, and how many coordinates for each."""
    count = hdf.integer(stored, "NBR")
    if count < 1 or stored.size not in (count, 2 * count, 3 * count):
        raise hdf.Damaged(f"there are {stored.size} coordinates for {count} nodes")
    hdf.check_stored(stored)
    return count, int(stored.size) // count


def _read_points(stored: Node, wanted: Array | None = None) -> Array:
    count, space = _form_of(stored)
    points = np.zeros((count if wanted is None else len(wanted), 3))
    for block, columns in hdf.column_blocks(stored, space, wanted=wanted):
        for axis, column in enumerate(columns):
            points[block, axis] = column
    return points


def _read_lattice(state: Node) -> tuple[Array, int, Cells, dict[str, Section]]:
    nodes = state["NOE"]
    ticks = [hdf.read(nodes[f"IN{axis}"]) for axis in (1, 2, 3) if f"IN{axis}" in nodes]
    if "COO" in nodes:
        points, space, shape = _read_points(nodes["COO"]), _form_of(nodes["COO"])[1], [int(tick[0]) for tick in ticks]
        if min(shape) < 1 or np.prod(shape, dtype=float) != len(points):
            raise hdf.Damaged(f"a grid of {shape} nodes has {len(points)} of them")
    else:
        space, shape = len(ticks), [len(tick) for tick in ticks]
        check_size(100 * np.prod(shape, dtype=float), "The grid", "Read a smaller one")
        axes: tuple[Array, ...] = np.meshgrid(*[*ticks, [0.0], [0.0]][:3], indexing="ij")
        points = np.column_stack([axis.ravel(order="F") for axis in axes])
    cells = lattice_cells([*shape, 1, 1][:3])
    kind = BY_VTK[int(cells.types[0])]
    stored = hdf.member(state.get("MAI"), kind.name)
    return points, space, cells, {f"MAI.{kind.name}": Section(kind, len(cells), stored or {})}


def _read_labels(grid: vtkUnstructuredGrid, nodes: tuple[Node, int, Array | None], sections: list[Section]) -> None:
    """Families, and the numbers that the file gives its nodes and cells, under SALOME's names."""

    def column(key: str, group: Node, count: int, wanted: Array | None) -> Array:
        if key not in group:
            return np.zeros(count if wanted is None else len(wanted), np.int32)
        return hdf.read_table(group[key], count, wanted)[:, 0]

    cells = [(one.stored, one.stored_count, one.chosen) for one in sections]
    for holder, families, numbers, parts in (
        (grid.GetPointData(), POINT_FAMILIES, POINT_NUMBERS, [nodes]),
        (grid.GetCellData(), CELL_FAMILIES, CELL_NUMBERS, cells),
    ):
        if parts:
            found = np.concatenate([column("FAM", *part) for part in parts])
            holder.AddArray(to_vtk(found.astype(np.int32, copy=False), families))
        if parts and all("NUM" in group for group, _, _ in parts):
            holder.AddArray(to_vtk(np.concatenate([column("NUM", *part) for part in parts]), numbers))


def _read_groups(families: Node) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for _, family in hdf.members(families):
        if "GRO" in family:
            raw = hdf.read(family["GRO"]["NOM"]).tobytes()
            for name in hdf.split_names(raw, hdf.GROUP_SIZE, len(raw) // hdf.GROUP_SIZE):
                found.setdefault(name, []).append(hdf.integer(family, "NUM"))
    return found
