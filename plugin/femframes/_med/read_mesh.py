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
from .read_cells import Section, find_sections, read_cells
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


def read_mesh(file: Node, name: str) -> MedMesh:
    """The cells come from solids down to vertices, and within a dimension in the order of MED's types."""
    root = hdf.member(file["ENS_MAA"], name)
    states = [root] if "NOE" in root else [state for _, state in hdf.members(root) if "NOE" in state]
    if not states:
        raise hdf.Damaged(f"the mesh {name!r} has no nodes")
    state = min(states, key=lambda state: (hdf.integer(state, "NDT", 0), hdf.integer(state, "NOR", 0)))
    skipped = [f"the later states of the moving mesh {name!r}"] * (len(states) > 1)
    if hdf.integer(root, "REP", 0) or hdf.integer(root, "GTY", 0) == 1:
        raise FrameError(f"The mesh {name!r} has polar or spherical coordinates. Write it with Cartesian ones.")
    faces = None
    if hdf.integer(root, "TYP", 0):
        points, space, cells, sections = _read_lattice(state)
    else:
        (points, space), sections = _read_points(state["NOE"]["COO"]), find_sections(state, skipped)
        cells, faces = read_cells(list(sections.values()), points)
    grid = grid_with_faces(points, cells, faces)
    _read_labels(grid, state["NOE"], list(sections.values()))
    families = root.get("FAS") or hdf.member(file.get("FAS"), name)
    write_groups(grid, *(_read_groups(families and families.get(key)) for key in ("ELEME", "NOEUD")))
    units = hdf.split_names(hdf.raw_attribute(root, "UNI"), hdf.COMPONENT_SIZE, space)
    # With the size, which tells whether the mesh has been scaled to other units since.
    lengths = {"units": units, "size": grid.GetLength()} if any(units) else {}
    write_note(grid, MESH_NOTE, {"name": name, "dimension": space, **lengths})
    structures = read_structures(file, state, sections, skipped)
    for section in sections.values():
        section.stored = None  # the file is about to close
    return MedMesh(grid, cells, sections, structures, skipped, hdf.attribute(root, "DES") == WRITTEN_HERE)


def _read_points(stored: Node) -> tuple[Array, int]:
    """The points in 3D, and how many coordinates the file gives."""
    count = hdf.integer(stored, "NBR")
    if count < 1 or stored.size not in (count, 2 * count, 3 * count):
        raise hdf.Damaged(f"there are {stored.size} coordinates for {count} nodes")
    hdf.check_stored(stored)
    points, space = np.zeros((count, 3)), int(stored.size) // count
    for block, columns in hdf.column_blocks(stored, space):
        for axis, column in enumerate(columns):
            points[block, axis] = column
    return points, space


def _read_lattice(state: Node) -> tuple[Array, int, Cells, dict[str, Section]]:
    nodes = state["NOE"]
    ticks = [hdf.read(nodes[f"IN{axis}"]) for axis in (1, 2, 3) if f"IN{axis}" in nodes]
    if "COO" in nodes:
        (points, space), shape = _read_points(nodes["COO"]), [int(tick[0]) for tick in ticks]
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


def _read_labels(grid: vtkUnstructuredGrid, nodes: Node, sections: list[Section]) -> None:
    """Families, and the numbers that the file gives its nodes and cells, under SALOME's names."""
    holders = (
        (grid.GetPointData(), POINT_FAMILIES, POINT_NUMBERS, [(nodes, grid.GetNumberOfPoints())]),
        (grid.GetCellData(), CELL_FAMILIES, CELL_NUMBERS, [(one.stored, one.count) for one in sections]),
    )
    for holder, families, numbers, parts in holders:
        if parts:
            found = [hdf.read(part["FAM"], size) if "FAM" in part else np.zeros(size, np.int32) for part, size in parts]
            holder.AddArray(to_vtk(np.concatenate(found).astype(np.int32, copy=False), families))
        if parts and all("NUM" in part for part, _ in parts):
            holder.AddArray(to_vtk(np.concatenate([hdf.read(part["NUM"], size) for part, size in parts]), numbers))


def _read_groups(families: Node) -> dict[str, list[int]]:
    found: dict[str, list[int]] = {}
    for _, family in hdf.members(families):
        if "GRO" in family:
            raw = hdf.read(family["GRO"]["NOM"]).tobytes()
            for name in hdf.split_names(raw, hdf.GROUP_SIZE, len(raw) // hdf.GROUP_SIZE):
                found.setdefault(name, []).append(hdf.integer(family, "NUM"))
    return found
