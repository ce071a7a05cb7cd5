"""The cross-sections of shells, pipes and multifibre beams, as a dataset holds them.

A cell array numbers each cell's cross-section, which a note describes. Two cell vectors, its spans, give it its size
and its directions; being vectors, they follow any move of the mesh.
"""

from __future__ import annotations

from dataclasses import asdict
from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import FrameError
from femframes_core._arrays import Array, Index, sampled_ids
from femframes_core._faults import SHOW_GAUSS_POINTS, TRANSFORM, Json, Remedy
from femframes_core._mesh import CrossSection, Mesh, Quadrature, Stacks, offsets_of, stacks_of

from .arrays import OWN_PREFIX, hidden, read_note, to_numpy, to_vtk, write_note

_NOTE, SECTION_NUMBERS = f"{OWN_PREFIX}sections", f"{OWN_PREFIX}section"
_SPANS = (f"{SECTION_NUMBERS}_y", f"{SECTION_NUMBERS}_z")
SECTION_ARRAYS = (SECTION_NUMBERS, *_SPANS)


class CrossSections(NamedTuple):
    """Cell i has ``table[numbers[i]]``, or none if that is -1, and the two vectors ``spans[i]``."""

    table: list[CrossSection]
    numbers: Array
    spans: Array

    @classmethod
    def of(cls, dataset: vtkDataSet) -> CrossSections | None:
        note, arrays = read_note(dataset, _NOTE), [dataset.GetCellData().GetArray(name) for name in SECTION_ARRAYS]
        if note is None or any(array is None for array in arrays):
            return None
        numbers, *spans = map(to_numpy, arrays)
        return cls.from_json(note, numbers[:, 0], np.stack(spans, axis=1))

    @classmethod
    def from_json(cls, note: Json, numbers: Array, spans: Array) -> CrossSections:
        try:
            table = [
                CrossSection(str(one["kind"]), as_places(one["places"]), max(int(one["around"]), 1))
                for one in note["sections"]
            ]
        except (KeyError, TypeError, ValueError):
            raise FrameError(f"The field-data array {_NOTE!r} is damaged. Read the solver's file again.") from None
        return cls(table, numbers, spans)

    def of_cells(self, cells: Index) -> CrossSections:
        return CrossSections(self.table, self.numbers[cells], self.spans[cells])

    def are(self, kind: str) -> Array:
        """A mask of the cells that have a cross-section of this kind."""
        return np.isin(self.numbers, [number for number, section in enumerate(self.table) if section.kind == kind])

    def to_json(self) -> Json:
        return {"sections": [asdict(section) for section in self.table]}

    def add_to(self, dataset: vtkDataSet) -> None:
        write_note(dataset, _NOTE, self.to_json())
        for name, values in zip(SECTION_ARRAYS, (self.numbers, self.spans[:, 0], self.spans[:, 1])):
            dataset.GetCellData().AddArray(hidden(to_vtk(values, name)))


def as_places(places: object) -> tuple[tuple[float, float], ...]:
    return tuple((y, z) for y, z in np.array(places, dtype=float).tolist())


def stacks_in(dataset: vtkDataSet, rows: Quadrature) -> list[Stacks]:
    sections = CrossSections.of(dataset)
    return list(stacks_of(rows, sections.numbers, sections.table) if sections else stacks_of(rows, None, []))


def spanning(dataset: vtkDataSet, mesh: Mesh) -> CrossSections | None:
    """The cross-sections, for a use of their spans. Those lie across the cells, unless only the points were turned."""
    sections = CrossSections.of(dataset)
    if sections is not None and len(ids := np.flatnonzero(sections.spans.any(axis=(1, 2)))):
        ids = ids[sampled_ids(len(ids), 500)]
        corners = np.where((mesh.cells.dimensions[ids] == 2)[:, None], [0, 1, 2], [0, 1, 1])
        at_corners = mesh.points[mesh.cells.connectivity[mesh.cells.offsets[ids, None] + corners]]
        sides, spans = np.diff(at_corners, axis=1), sections.spans[ids]
        sizes = np.linalg.norm(sides, axis=2)[:, :, None] * np.linalg.norm(spans, axis=2)[:, None]
        if (np.abs(sides @ spans.transpose(0, 2, 1)) > 0.2 * sizes).any(axis=(1, 2)).mean() > 0.25:
            mesh.context.findings.warn(
                "Another tool has turned or warped the cells without their cross-sections, so their sub-points are "
                "misplaced.",
                Remedy.naming("Move the mesh with {}, or move it after {}.", TRANSFORM, SHOW_GAUSS_POINTS),
            )
    return sections


def sub_point_offsets(dataset: vtkDataSet, mesh: Mesh, rows: Quadrature) -> Array | None:
    """From each row's Gauss point to its place in the cross-section; None where no cell has one."""
    sections = spanning(dataset, mesh) if rows.rules else None
    if sections is None:
        return None
    offsets = np.zeros((rows.row_count, 3))
    for stacks in stacks_of(rows, sections.numbers, sections.table):
        offsets[stacks.rows] = offsets_of(stacks, rows, mesh.points, sections.spans)
    return offsets


def move_cross_sections(dataset: vtkDataSet, matrix: Array) -> None:
    """``matrix`` is the linear part of the move that the points have made."""
    if (sections := CrossSections.of(dataset)) is not None:
        sections._replace(spans=sections.spans @ matrix.T).add_to(dataset)
