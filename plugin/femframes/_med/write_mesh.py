"""Writing the points, cells and groups of one mesh."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from femframes_core import CellType, FrameError
from femframes_core._arrays import Array, Index
from femframes_core._faults import which_of
from femframes_core._mesh import GENERAL_TYPES, general_order

from .._data import (
    CELL_FAMILIES,
    POINT_FAMILIES,
    Block,
    Families,
    read_faces,
    read_groups,
    read_note,
    to_numpy,
)
from . import hdf
from .cell_types import BY_VTK, MedType
from .hdf import Node
from .read_mesh import CELL_NUMBERS, MESH_NOTE, POINT_NUMBERS, WRITTEN_HERE

LABELS = (CELL_FAMILIES, POINT_FAMILIES, CELL_NUMBERS, POINT_NUMBERS)
_CHANGED = {"CGT": 1}
_ENTITY = {"CGT": 1, "CGS": 1, "PFL": hdf.NO_PROFILE}


class Written(NamedTuple):
    """The cells that make up one MED type. ``orders[i, k]`` is the VTK node that is MED's node k in cell i."""

    kind: MedType
    ids: Array
    orders: Array


def sections_of(block: Block) -> list[Written]:
    types = block.cells.types
    by_kind: dict[MedType, list[int]] = {}
    for cell_type in np.flatnonzero(np.bincount(types)).tolist():
        kind = BY_VTK.get(GENERAL_TYPES.get(cell_type, cell_type))
        if kind is None:
            cells = which_of("cell", np.flatnonzero(types == cell_type), block.name)
            raise FrameError(f"MED has no type for {cells}, of VTK type {cell_type}. Triangulate or remove them.")
        by_kind.setdefault(kind, []).append(cell_type)
    sections = []
    for kind, cell_types in sorted(by_kind.items(), key=lambda item: (-item[0].dimension, item[0].code)):
        ids, order = np.flatnonzero(np.isin(types, cell_types)), np.argsort(kind.order())
        orders = np.broadcast_to(order, (len(ids), kind.size))
        for special in set(cell_types) & set(GENERAL_TYPES):
            orders = np.where((types[ids] == special)[:, None], general_order(special, kind.size)[order], orders)
        sections.append(Written(kind, ids, orders))
    return sections


def write_mesh(file: Node, name: bytes, block: Block, sections: list[Written]) -> None:
    note = read_note(block.dataset, MESH_NOTE) or {}
    space = 2 if note.get("dimension") == 2 and not block.points[:, 2].any() else 3
    is_unscaled = np.isclose(note.get("size", np.nan), block.dataset.GetLength(), rtol=1e-9, atol=0)
    units = hdf.joined_names([*(note["units"] if is_unscaled else ()), "", "", ""][:space], hdf.COMPONENT_SIZE, "unit")
    root = hdf.make_group(file.require_group("ENS_MAA"), name, DES=WRITTEN_HERE, REP=0, SRT=0, TYP=0)
    dimension = max((section.kind.dimension for section in sections), default=0)
    axes = hdf.joined_names("XYZ"[:space], hdf.COMPONENT_SIZE, "axis")
    hdf.set_attributes(root, DIM=dimension, ESP=space, NOM=axes, UNI=units, UNT="", NXI=-1, NXT=-1)
    unnumbered = dict.fromkeys(("NDT", "NOR", "NXI", "NXT", "PVI", "PVT"), -1)
    state = hdf.make_group(root, hdf.step_key(-1, -1), PDT=0.0, **unnumbered, **_CHANGED)
    labels = {key: _label(block, key) for key in LABELS}
    in_order = np.concatenate([np.empty(0, dtype=int), *(section.ids for section in sections)])
    if labels[CELL_NUMBERS] is None and (np.diff(in_order) < 0).any():
        labels[CELL_NUMBERS] = np.arange(1, block.cell_count + 1)  # MED sorts cells by type: keep a trace

    nodes = hdf.make_group(state, "NOE", **_ENTITY)
    _make_list(nodes, "COO", block.points[:, :space].astype(float))
    _write_labels(nodes, labels[POINT_FAMILIES], labels[POINT_NUMBERS], slice(None))
    all_cells = hdf.make_group(state, "MAI", **_CHANGED) if sections else None
    for section in sections:
        group = hdf.make_group(all_cells, section.kind.name, GEO=section.kind.code, **_ENTITY)
        _write_connectivity(group, block, section)
        _write_labels(group, labels[CELL_FAMILIES], labels[CELL_NUMBERS], section.ids)

    families = hdf.make_group(file.require_group("FAS"), name)
    hdf.make_group(families, "FAMILLE_ZERO", NUM=0)
    numbers = (labels[CELL_FAMILIES], labels[POINT_FAMILIES])
    for key, named, used in zip(("ELEME", "NOEUD"), read_groups(block.dataset), numbers):
        if used is not None and used.any():
            hdf.make_listed_group(families, key, _families(file, key, named, used))


def _label(block: Block, name: str) -> Array | None:
    holder = block.dataset.GetCellData() if name.endswith("Cell") else block.dataset.GetPointData()
    values = to_numpy(holder.GetArray(name))[:, 0] if holder.HasArray(name) else None
    # Cutting a mesh repeats or blends its numbers, and MED's must be distinct.
    if values is not None and name in (CELL_NUMBERS, POINT_NUMBERS) and len(np.unique(values)) < len(values):
        return None
    return values


def _make_list(group: Node, name: str, values: Array) -> None:
    hdf.make_table(
        group, name, values if values.dtype.kind == "f" else values.astype(np.int32), NBR=len(values), **_CHANGED
    )


def _write_labels(group: Node, families: Array | None, numbers: Array | None, chosen: Index) -> None:
    for name, values in (("FAM", families), ("NUM", numbers)):
        if values is not None:
            _make_list(group, name, values[chosen].astype(np.int32))


def _write_connectivity(group: Node, block: Block, section: Written) -> None:
    cells = block.cells
    if section.kind.size:
        _make_list(group, "NOD", cells.connectivity[cells.offsets[section.ids][:, None] + section.orders] + 1)
        return
    nodes, sizes = cells.nodes(section.ids)
    if section.kind.vtk == CellType.POLYHEDRON:
        faces = read_faces(block.dataset, cells)
        assert faces is not None
        nodes, sizes = faces.nodes, faces.sizes
        _make_list(group, "IFN", np.append(0, np.cumsum(faces.counts)) + 1)
    _make_list(group, "INN", np.append(0, np.cumsum(sizes)) + 1)
    _make_list(group, "NOD", nodes + 1)


def _families(file: Node, kind: str, named: Families, used: Array) -> dict[str, Node]:
    names_of: dict[int, list[str]] = {int(number): [] for number in np.unique(used) if number}
    for name, numbers in named.items():
        for number in set(numbers) & set(names_of):
            names_of[number].append(name)
    families = {}
    for number, names in names_of.items():
        family = families[f"{kind}_{number}"] = hdf.make_group(file, None, NUM=number)
        if names:
            raw = np.frombuffer(hdf.joined_names(names, hdf.GROUP_SIZE, "group name"), dtype=np.int8)
            table = hdf.make_group(family, "GRO", NBR=len(names))
            stored = table.create_dataset("NOM", (len(names),), dtype=np.dtype((np.int8, (hdf.GROUP_SIZE,))))
            stored[...] = raw.reshape(len(names), -1)
    return families
