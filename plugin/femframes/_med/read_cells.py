"""Reading the cells of one mesh, into VTK's node order."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from femframes_core import Cells, CellType
from femframes_core._arrays import Array, cross, dot

from .._data import Faces
from . import hdf
from .cell_types import BY_NAME, MedType
from .hdf import Node

_ENTITIES = ("MAI", "FAC", "ARE")  # cells; and the faces and edges that some writers keep apart


@dataclass
class Section:
    """The cells of one type, which are the cells ``start`` to ``start + count`` of the grid.

    The file has ``stored_count`` of them. Where the grid has only some, ``chosen`` has their numbers there.
    """

    kind: MedType
    count: int
    stored: Node
    start: int = 0
    regular: bool = True  # whether most of its solids have MED's own orientation
    strays: Array = field(default_factory=lambda: np.empty(0, dtype=int))  # those that have the other
    chosen: Array | None = None

    def __post_init__(self) -> None:
        self.stored_count = self.count

    def among(self, cells: Array) -> Array:
        """Those of some rising cell numbers that are its own, counted within it."""
        return cells[slice(*np.searchsorted(cells, (self.start, self.start + self.count)))] - self.start

    @property
    def order(self) -> Array:
        return self.kind.order(self.regular)

    @property
    def stray_order(self) -> Array:
        return self.kind.order(not self.regular)


def find_sections(state: Node, skipped: list[str]) -> dict[str, Section]:
    sections = {}
    for entity in _ENTITIES:
        for name, stored in hdf.members(state.get(entity)):
            kind = BY_NAME.get(name)
            if kind is None or "NOD" not in stored:
                skipped.append(
                    f"the cells {name}, " + ("of an unknown type" if kind is None else "given by their sides")
                )
                continue
            hdf.check_stored(stored["NOD"])
            if kind.size:
                count = hdf.integer(stored["NOD"], "NBR")
                hdf.check_stored(stored["NOD"], count * kind.size)
            else:
                index = stored["IFN" if kind.vtk == CellType.POLYHEDRON else "INN"]
                hdf.check_stored(index)
                count = max(index.size - 1, 0)
            if count:
                sections[f"{entity}.{name}"] = Section(kind, count, stored)
    ordered = dict(sorted(sections.items(), key=lambda item: (-item[1].kind.dimension, item[1].kind.code)))
    start = 0
    for section in ordered.values():
        section.start, start = start, start + section.count
    return ordered


def narrow(sections: list[Section], cells: Array) -> None:
    """To some cells. A section that has none of them stays, so that every process makes the same arrays."""
    for section in sections:
        section.chosen = section.among(cells)
        section.start, section.count = int(np.searchsorted(cells, section.start)), len(section.chosen)


def read_cells(sections: list[Section], points: Array, kept: Array | None = None) -> tuple[Cells, Faces | None]:
    """``kept``: the ``points`` are only those of these rising numbers."""
    if not sections:
        return Cells.none(), None
    offsets = np.zeros(sum(section.count for section in sections) + 1, dtype=np.int64)
    nodes, faces, renumbered = [], None, None
    if kept is not None:
        renumbered = np.zeros(kept.max(initial=0) + 1, dtype=np.min_scalar_type(len(kept)))
        renumbered[kept] = np.arange(len(kept))
    for section in sections:
        if section.kind.size:
            own = _fixed_size_nodes(section, points, renumbered)
            ends = np.arange(section.kind.size, len(own) + 1, section.kind.size)
        else:
            own = hdf.read_numbers(section.stored["NOD"], len(points)).astype(np.int64) - 1
            if section.kind.vtk == CellType.POLYHEDRON:
                own, ends, faces = _polyhedra(section, own, len(points))
            else:
                ends = np.cumsum(_sizes(section.stored["INN"], len(own), 2))
        np.add(ends, offsets[section.start], out=offsets[section.start + 1 : section.start + section.count + 1])
        nodes.append(own)
    types = np.repeat([np.uint8(section.kind.vtk) for section in sections], [section.count for section in sections])
    return Cells(types, offsets, nodes[0] if len(nodes) == 1 else np.concatenate(nodes)), faces


def _sizes(index: Node, total: int, least: int) -> Array:
    """The lengths of the runs that an index marks off in ``total`` items."""
    starts = hdf.read_numbers(index, total + 1).astype(np.int64)
    sizes = np.diff(starts)
    if starts[0] != 1 or starts[-1] != total + 1 or sizes.min() < least:
        raise hdf.Damaged(f"the index {hdf.text(index.name)} does not add up to {total} items")
    return sizes


def _polyhedra(section: Section, nodes: Array, point_count: int) -> tuple[Array, Array, Faces]:
    sizes = _sizes(section.stored["INN"], len(nodes), 3)
    counts = _sizes(section.stored["IFN"], len(sizes), 2)
    owners = np.repeat(np.repeat(np.arange(section.count, dtype=np.int64), counts), sizes)
    owners, distinct = np.divmod(np.unique(owners * point_count + nodes), point_count)
    return distinct, np.cumsum(np.bincount(owners)), Faces(counts, sizes, nodes)


def _fixed_size_nodes(section: Section, points: Array, renumbered: Array | None) -> Array:
    """The connectivity in VTK's order. Notes on the section which way its solids are turned."""
    kind, stored = section.kind, section.stored["NOD"]
    table, order = np.empty((section.count, kind.size), dtype=np.int64), kind.order()
    inside_out = np.zeros(section.count, dtype=bool)
    for block, columns in hdf.column_blocks(stored, kind.size, wanted=section.chosen):
        hdf.check_numbers(stored, columns, len(points if renumbered is None else renumbered))
        nodes = np.subtract(columns, 1, dtype=np.int64, casting="unsafe")
        nodes = nodes if renumbered is None else renumbered.take(nodes)
        for place, node in enumerate(order):
            table[block, place] = nodes[node]
        if kind.base:
            inside_out[block] = _inside_out(kind, nodes, points)
    table[inside_out] = table[inside_out][:, np.argsort(order)[kind.order(regular=False)]]
    section.regular = 2 * int(inside_out.sum()) <= section.count
    section.strays = np.flatnonzero(inside_out == section.regular)
    return table.ravel()


def _inside_out(kind: MedType, columns: Array, points: Array) -> Array:
    """Which solids have their base facing their top, against MED's rule. Some converters write them so."""
    first, *others = (points.take(columns[k], axis=0) for k in (0, 1, kind.base - 1, kind.base))
    along, across, up = (np.subtract(other.T, first.T, order="C") for other in others)
    suspect = dot(cross(along, across), up) >= 0
    if suspect.any():  # one corner may mislead in a distorted cell; the whole base does not
        corners = points[columns[: kind.corners, suspect]] - first[suspect]
        area = np.cross(corners[1 : kind.base - 1], corners[2 : kind.base]).sum(axis=0)
        suspect[suspect] = (area * (corners[kind.base :].mean(axis=0) - corners[: kind.base].mean(axis=0))).sum(
            axis=1
        ) > 0
    return suspect
