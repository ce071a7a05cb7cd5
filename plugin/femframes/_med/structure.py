"""code_aster's structure elements: copies of the cells of one type, whose fields have sub-points."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from femframes_core import Beam, Cells, CellType
from femframes_core._arrays import Array
from femframes_core._mesh import CrossSection

from .._data import CrossSections, as_places
from . import hdf
from .hdf import Node
from .read_cells import Section

_PIPE = re.compile(r"SECT_PIPE *(\d+)C *(\d+)S")
_PLAIN = CrossSection("fibres", ((0.0, 0.0),))


class Structure(NamedTuple):
    """``reference`` has the nodes of the reference cell.

    A row of ``scale`` is a shell's thickness and offset, or a pipe's two radii. ``twists`` are in radians.
    """

    section: Section
    reference: Array
    scale: Array | None
    twists: Array | None


def read_structures(file: Node, state: Node, sections: dict[str, Section], skipped: list[str]) -> dict[str, Structure]:
    found = {}
    for name, stored in hdf.members(state.get("STR")):
        model = hdf.member(file.get("STRUCT"), name)
        code = model and hdf.integer(model, "GEO", 0)
        section = next((one for one in sections.values() if one.kind.code == code and one.kind.size), None)
        reference = model and support_points(file, hdf.attribute(model, "NOM"))
        if (
            section is None
            or reference is None
            or len(reference) != section.kind.size
            or "NOD" not in stored
            or not _are_equal(stored["NOD"], section.stored["NOD"])
        ):
            skipped.append(f"the structure elements {name}")
            continue
        tables = (hdf.member(stored.get("VARATR"), key) for key in ("SCALE", "ANGLE"))
        count = section.stored_count
        scale, twists = (one and hdf.read_table(one, count, section.chosen, one.size // count) for one in tables)
        found[name] = Structure(section, reference, scale, twists)
    return found


def _are_equal(first: Node, second: Node) -> bool:
    hdf.check_stored(first)
    pairs = zip(hdf.column_blocks(first, 1), hdf.column_blocks(second, 1))
    return first.size == second.size and all(np.array_equal(one, other) for (_, one), (_, other) in pairs)


def support_points(file: Node, name: str) -> Array | None:
    """The nodes of one of the small meshes that describe a reference cell or a cross-section."""
    for _, state in hdf.members(hdf.member(file.get("ENS_SUP_MAA"), name)):
        stored = state["NOE"]["COO"]
        return hdf.read(stored).reshape(-1, hdf.integer(stored, "NBR")).T
    return None


class SectionFinder:
    """Only fields tell which cross-section a cell has, so these are gathered as the fields are read."""

    def __init__(self, points: Array, cells: Cells) -> None:
        self._points, self._cells = points, cells
        self._table: dict[CrossSection, int] = {}
        self._numbers = np.full(0, -1, dtype=np.int32)
        self._spans = np.zeros((0, 2, 3))

    @property
    def found(self) -> CrossSections | None:
        return CrossSections(list(self._table), self._numbers, self._spans) if self._table else None

    def add_plain(self, ids: Array) -> None:
        """Cells with one sample per Gauss point, in a field where others of their type have more."""
        self._assign(_PLAIN, ids, np.zeros((len(ids), 2, 3)))

    def add(self, structure: Structure, name: str, places: Array, items: Array) -> None:
        """``items`` of the structure's cells have the cross-section ``name``, whose sub-points lie at ``places``."""
        if not len(items):
            return
        ids, dimension = structure.section.start + items, structure.section.kind.dimension
        scale = np.zeros((len(ids), 2)) if structure.scale is None else structure.scale[items]
        pipe = _PIPE.match(name)
        if dimension == 2 and len(places) == 1:  # a grid has no thickness; else this is a shell's resultant
            ids, scale = ids[scale[:, 0] == 0], scale[scale[:, 0] == 0]
        if dimension == 2 and places.shape[1] == 1 and (len(places) == 1 or not len(places) % 3):
            section = CrossSection("shell", tuple((1.0, height) for height in places[:, 0].tolist()))
            spans = self._normals(structure, ids)[:, None] * (scale[:, [1, 0]] * [1, 0.5])[:, :, None]
            self._assign(section, ids, spans)
        elif dimension != 1 or places.shape[1] != 2 or structure.twists is None:
            self._assign(CrossSection.unplaced(len(places), dimension), ids, np.zeros((len(ids), 2, 3)))
        elif pipe and len(places) == (2 * int(pipe[1]) + 1) * (2 * int(pipe[2]) + 1) and (scale[:, 1] > 0).all():
            axes, ratios = self._line_axes(structure, items), (scale[:, 0] / scale[:, 1]).round(12)
            drawn = np.hypot(*places.T)[:, None]  # the file draws every wall from the radius 1/2 to 1
            for ratio in np.unique(ratios):
                true = places / drawn * (ratio + (2 * drawn - 1) * (1 - ratio))
                section, own = CrossSection("pipe", as_places(true), 2 * int(pipe[2]) + 1), ratios == ratio
                self._assign(section, ids[own], axes[own] * scale[own, 1, None, None])
        else:
            self._assign(CrossSection("fibres", as_places(places)), ids, self._line_axes(structure, items))

    def _assign(self, section: CrossSection, ids: Array, spans: Array) -> None:
        """A cell keeps the cross-section with the most sub-points that any field gives it."""
        if not len(ids):
            return
        if not self._table:
            self._numbers = np.full(len(self._cells), -1, dtype=np.int32)
            self._spans = np.zeros((len(self._cells), 2, 3))
        number = self._table.setdefault(section, len(self._table))
        sizes = np.array([*(one.size - (one is _PLAIN) / 2 for one in self._table), 0])
        larger = sizes[self._numbers[ids]] < sizes[number]
        self._numbers[ids[larger]], self._spans[ids[larger]] = number, spans[larger]

    def _normals(self, structure: Structure, ids: Array) -> Array:
        corners = self._points[self._cells.table(ids, structure.section.kind.corners)]
        normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
        sizes = np.linalg.norm(normals, axis=1, keepdims=True)
        return normals / np.where(sizes > 0, sizes, 1)

    def _line_axes(self, structure: Structure, items: Array) -> Array:
        """The axes y and z at the third node, if there is one: on an arc, the tangent there is along a chord."""
        assert structure.twists is not None
        size = structure.section.kind.size
        ends = self._cells.table(structure.section.start + items, size)[:, [0, 3 if size == 4 else 1]]
        _, y, z = Beam().axes(self._points, Cells.of_type(CellType.LINE, ends)).transpose(1, 0, 2)
        twists = structure.twists[items, min(2, structure.twists.shape[1] - 1), None]
        return np.stack([np.cos(twists) * y + np.sin(twists) * z, np.cos(twists) * z - np.sin(twists) * y], axis=1)
