"""Reading one field at one step onto the grid."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid

from femframes_core._arrays import Array
from femframes_core._faults import check_size
from femframes_core._mesh import Quadrature, Rule

from .._data import CELLS, POINTS, Support, tie, to_vtk
from . import hdf
from .gauss import centre_rule, read_rule
from .hdf import Node
from .index import MedField, Piece
from .read_cells import Section
from .read_mesh import MedMesh

_OLD_ELEMENT_NODES = "MED_GAUSS_ELNO"
_Part = tuple[Piece, Any]  # and its `Section`; None on the nodes


class FieldReader:
    """Adds fields to ``grid``, and lists in ``skipped`` what cannot be represented."""

    def __init__(self, file: Node, mesh: MedMesh, grid: vtkUnstructuredGrid) -> None:
        self._file, self._mesh, self._grid = file, mesh, grid
        self._gauss_offsets: dict[tuple[tuple[int, str], ...], tuple[Support, Quadrature]] = {}
        self._rules: dict[tuple[str, int], Rule | None] = {}
        self.skipped: list[str] = []
        self.remarks: list[str] = []

    def add(self, field: MedField, pieces: list[Piece]) -> None:
        by_support: dict[str, list[_Part]] = {}
        for piece in pieces:
            section = self._mesh.sections.get(piece.entity.replace("NOE.", "MAI."))
            kind = self._support_of(piece, section)
            if kind is None:
                self.skipped.append(f"the field {field.name!r} on {piece.entity}")
            else:
                by_support.setdefault(kind, []).append((piece, section))
        if "gauss" in by_support and all(section and section.kind.size for _, section in by_support.get("cell", [])):
            by_support["gauss"] += by_support.pop("cell", [])  # a lone Gauss point is often written as a cell value

        taken = 0  # element-node and Gauss-point arrays are all field data, where a name serves once
        for support, rows, parts in self._destinations(field, by_support):
            name = field.name if support.kind != "quadrature" or not taken else f"{field.name}@{taken + 1}"
            taken += support.kind == "quadrature"
            if name != field.name:
                self.remarks.append(f"{field.name!r} has several kinds of points within cells. Some are in {name!r}.")
            support.add(self._grid, to_vtk(self._values(field, support, rows, parts), name, field.components))

    def _support_of(self, piece: Piece, section: Section | None) -> str | None:
        if piece.entity == "NOE":
            return "point" if piece.per_item == 1 else None
        if section is None:
            return None
        if piece.entity.startswith("NOE.") or piece.rule == _OLD_ELEMENT_NODES:
            return "nodes" if section.kind.size and piece.per_item in (1, section.kind.size) else None
        if not piece.rule:
            return "cell" if piece.per_item == 1 else None
        rule = self._rule(piece, section)
        if rule is not None and len(rule.weights) != piece.per_item:
            raise hdf.Damaged(f"the rule {piece.rule!r} has {len(rule.weights)} points, and a field {piece.per_item}")
        return "gauss" if rule is not None and _stray_points(rule, section) is not None else None

    def _rule(self, piece: Piece, section: Section) -> Rule | None:
        key = (piece.rule, section.start)
        if key not in self._rules:
            stored = hdf.member(self._file.get("GAUSS"), piece.rule)
            self._rules[key] = (
                read_rule(piece.rule, stored, section.kind, section.order) if piece.rule else centre_rule(section.kind)
            )
        return self._rules[key]

    def _destinations(
        self, field: MedField, by_support: dict[str, list[_Part]]
    ) -> Iterator[tuple[Support, Quadrature | None, list[_Part]]]:
        for key, support in (("point", POINTS), ("cell", CELLS)):
            if key in by_support:
                yield support, None, by_support[key]
        if "nodes" in by_support:
            rows = Quadrature.packed(self._mesh.cells)
            yield Support("quadrature", tie(self._grid, rows, field.name)), rows, by_support["nodes"]
        # VTK has one rule per cell type, so a field with several takes several arrays.
        remaining = by_support.get("gauss", [])
        while remaining:
            firsts = {int(section.kind.vtk): (piece, section) for piece, section in reversed(remaining)}
            fitting = [part for part in remaining if part[0].rule == firsts[part[1].kind.vtk][0].rule]
            remaining = [part for part in remaining if not any(part is other for other in fitting)]
            yield (*self._gauss_support(firsts), fitting)

    def _gauss_support(self, firsts: dict[int, tuple[Piece, Section]]) -> tuple[Support, Quadrature]:
        key = tuple(sorted((cell_type, piece.rule) for cell_type, (piece, _) in firsts.items()))
        if key not in self._gauss_offsets:
            rules = {cell_type: rule for cell_type, part in firsts.items() if (rule := self._rule(*part))}
            rows = Quadrature.packed(self._mesh.cells, rules)
            self._gauss_offsets[key] = Support("quadrature", tie(self._grid, rows)), rows
        return self._gauss_offsets[key]

    def _values(self, field: MedField, support: Support, rows: Quadrature | None, parts: list[_Part]) -> Array:
        """NaN where the field is absent, which makes floats of integers."""
        point_count = self._grid.GetNumberOfPoints()
        total = rows.row_count if rows else point_count if support == POINTS else len(self._mesh.cells)
        placed = []
        for piece, section in parts:
            start, count = (section.start, section.count) if section else (0, point_count)
            per_item = int(rows.counts[start]) if rows else 1
            items = self._profile(piece.profile, count)
            hdf.check_stored(piece.values, (count if items is None else len(items)) * per_item * field.width)
            placed.append((piece, section, int(rows.starts[start]) if rows else start, count, per_item, items))
        dtype = np.result_type(*(piece.values.dtype.newbyteorder("=") for piece, _ in parts))
        whole = all(part[-1] is None for part in placed) and sum(part[3] * part[4] for part in placed) == total
        if whole:
            values = np.empty((total, field.width), dtype=dtype)
        else:
            check_size(8.0 * total * field.width, f"The field {field.name!r}", "Leave it out with `fields`")
            values = np.full((total, field.width), np.nan, dtype=dtype if dtype.kind == "f" else float)
        for piece, section, first, count, per_item, items in placed:
            target = values[first : first + count * per_item].reshape(count, per_item, field.width)
            order = section.order if rows and rows.rules is None else slice(None)
            for block, columns in hdf.column_blocks(piece.values, field.width, per_item):
                for component, column in enumerate(columns):
                    target[block if items is None else items[block], :, component] = column.reshape(-1, per_item)[
                        :, order
                    ]
            if rows and len(section.strays):
                strays = section.strays if items is None else np.intersect1d(section.strays, items)
                if rows.rules is None:
                    again = np.argsort(section.order)[section.stray_order]
                else:
                    again = _stray_points(rows.rules[section.kind.vtk], section)
                target[strays] = target[strays][:, again]
        return values

    def _profile(self, name: str, count: int) -> Array | None:
        if not name:
            return None
        stored = hdf.member(self._file.get("PROFILS"), name)
        if stored is None:
            raise hdf.Damaged(f"the profile {name!r} is missing")
        return hdf.read_numbers(stored["PFL"], count) - 1


def _stray_points(rule: Rule, section: Section) -> Array | None:
    """For cells that were turned the other way than the rest: which of their points is each point of the rule.

    None if the rule is not its own mirror image.
    """
    if not len(section.strays):
        return np.arange(len(rule.weights))
    own = rule.shape[:, np.argsort(section.order)[section.stray_order]]
    close = np.abs(rule.shape[:, None] - own).max(axis=2) < 1e-6
    # Levels share a position, and keep their order.
    levels = np.tril(rule.coincident, -1).sum(axis=1)
    close &= levels[:, None] == levels
    return close.argmax(axis=1) if close.any(axis=1).all() else None
