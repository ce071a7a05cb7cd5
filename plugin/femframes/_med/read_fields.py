"""Reading one field at one step onto the grid."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid

from femframes_core._arrays import Array
from femframes_core._faults import Remedy, check_size
from femframes_core._mesh import GaussRule, Quadrature

from .._data import CELLS, POINTS, Support, set_units, tie, to_numpy, to_vtk
from . import hdf
from .gauss import stray_points
from .index import MedField
from .placing import Placed, Placer
from .read_mesh import MedMesh
from .structure import SectionFinder


class FieldReader:
    """Adds fields to ``grid``. ``integers`` gives the type that each field of whole numbers has in the file."""

    def __init__(self, placer: Placer, mesh: MedMesh, grid: vtkUnstructuredGrid) -> None:
        self._placer, self._mesh, self._grid = placer, mesh, grid
        self._gauss_offsets: dict[tuple[tuple[int, bytes], ...], tuple[Support, Quadrature]] = {}
        self.cross_sections = SectionFinder(to_numpy(grid.GetPoints().GetData()), mesh.cells)
        self.integers: dict[str, str] = {}
        self.remarks: list[str] = []

    def add(self, field: MedField, parts: list[Placed]) -> None:
        at_centres = [part for part in parts if part.support == "cell"]
        if any(part.rule for part in parts) and all(part.section and part.section.kind.size for part in at_centres):
            # A lone Gauss point is often written as a cell value.
            parts = [part for part in parts if part.support != "cell"] + list(map(self._placer.at_centres, at_centres))

        taken = 0  # element-node and Gauss-point arrays are all field data, where a name serves once
        for support, rows, own in self._destinations(field, parts):
            name = field.name if support.kind != "quadrature" or not taken else f"{field.name}@{taken + 1}"
            taken += support.kind == "quadrature"
            if name != field.name:
                self.remarks.append(f"{field.name!r} has several kinds of points within cells. Some are in {name!r}.")
            if own[0].piece.values.dtype.kind in "iu":
                self.integers[name] = own[0].piece.values.dtype.name
            array = to_vtk(self._values(field, support, rows, own), name, field.components)
            support.add(self._grid, set_units(array, field.units))

    def _destinations(
        self, field: MedField, parts: list[Placed]
    ) -> Iterator[tuple[Support, Quadrature | None, list[Placed]]]:
        for support in (POINTS, CELLS):
            if own := [part for part in parts if part.support == support.kind]:
                yield support, None, own
        if own := [part for part in parts if part.support == "nodes"]:
            rows = Quadrature.packed(self._mesh.cells)
            yield Support("quadrature", tie(self._grid, rows, field.name)), rows, own
        # VTK has one rule per cell type, so a field with several takes several arrays.
        by_type: dict[int, dict[bytes, list[Placed]]] = {}
        for part in parts:
            if part.rule and part.section:
                by_type.setdefault(int(part.section.kind.vtk), {}).setdefault(part.rule.shape.tobytes(), []).append(
                    part
                )
        for rank in range(max(map(len, by_type.values()), default=0)):
            alike = {key: list(rules.values())[rank] for key, rules in by_type.items() if rank < len(rules)}
            support, rows = self._gauss_support({key: self._common_rule(own) for key, own in alike.items()})
            yield support, rows, [part for own in alike.values() for part in own]

    def _common_rule(self, parts: list[Placed]) -> GaussRule:
        """For cells with the same Gauss points. It has room for the most sub-points that any of them has."""
        rule, depth = parts[0].rule, max(part.depth for part in parts)
        for part in parts:
            assert part.section is not None
            if part.places is not None:
                structure, name = (
                    self._mesh.structures[part.piece.entity[4:]],
                    self._placer.cross_section_of(part.piece),
                )
                self.cross_sections.add(structure, name, part.places, part.cells())
            if part.depth == 1 < depth:
                self.cross_sections.add_plain(part.section.start + part.cells())
        assert rule is not None
        return GaussRule(np.repeat(rule.shape, depth, axis=0), np.repeat(rule.weights, depth))

    def _gauss_support(self, rules: dict[int, GaussRule]) -> tuple[Support, Quadrature]:
        key = tuple(
            sorted((cell_type, rule.shape.tobytes() + rule.weights.tobytes()) for cell_type, rule in rules.items())
        )
        if key not in self._gauss_offsets:
            rows = Quadrature.packed(self._mesh.cells, rules)
            self._gauss_offsets[key] = Support("quadrature", tie(self._grid, rows)), rows
        return self._gauss_offsets[key]

    def _values(self, field: MedField, support: Support, rows: Quadrature | None, parts: list[Placed]) -> Array:
        """NaN where the field is absent, which makes floats of integers."""
        mesh, point_count = self._mesh, self._grid.GetNumberOfPoints()
        total = rows.row_count if rows else point_count if support == POINTS else len(mesh.cells)
        for part in parts:
            count = part.section.stored_count if part.section else mesh.stored_points
            count = count if part.items is None else len(part.items)
            hdf.check_stored(part.piece.values, count * _positions(part) * part.depth * field.width)
        dtype = field.number_type or np.result_type(*(part.piece.values.dtype.newbyteorder("=") for part in parts))
        stored = sum(part.piece.values.size for part in parts)
        if all(part.items is None for part in parts) and stored == self._rows_in_file(support, rows) * field.width:
            values = np.empty((total, field.width), dtype=dtype)
        else:
            check_size(
                8.0 * total * field.width,
                f"The field {field.name!r}",
                Remedy("Leave it out with `fields`", panel="Untick it", shell="Leave it out of the file"),
            )
            values = np.full((total, field.width), np.nan, dtype=dtype if dtype.kind == "f" else float)
        for part in parts:
            start, count = (part.section.start, part.section.count) if part.section else (0, point_count)
            if count:
                first, per_item = (int(rows.starts[start]), int(rows.counts[start])) if rows else (start, 1)
                target = values[first : first + count * per_item].reshape(count, _positions(part), -1, field.width)
                chosen = part.section.chosen if part.section else mesh.share and mesh.share.points
                _fill(target[:, :, : part.depth], part, *part.within(chosen))
        return values

    def _rows_in_file(self, support: Support, rows: Quadrature | None) -> int:
        """Of the whole mesh, so that all processes agree on whether a field has gaps."""
        sections = self._mesh.sections.values()
        if rows is None:
            return self._mesh.stored_points if support == POINTS else sum(one.stored_count for one in sections)
        if self._mesh.share is None:
            return rows.row_count
        if rows.rules is None:
            return sum(one.stored_count * one.kind.size for one in sections)
        return sum(
            one.stored_count * len(rows.rules[one.kind.vtk].weights) for one in sections if one.kind.vtk in rows.rules
        )


def _positions(part: Placed) -> int:
    """How many places within one point or cell have values."""
    if part.rule is not None:
        return len(part.rule.weights)
    return part.section.kind.size if part.section and part.support == "nodes" else 1


def _fill(target: Array, part: Placed, wanted: Array | None, items: Array | None) -> None:
    """``target`` goes by point or cell, place within it, sub-point and component. See `Placed.within` for the rest."""
    section, (_, positions, depth, width) = part.section, target.shape
    order = section.order if section and part.support == "nodes" else slice(None)
    for block, columns in hdf.column_blocks(part.piece.values, width, positions * depth, wanted):
        chosen = block if items is None else items[block]
        for component, column in enumerate(columns):
            target[chosen, :, :, component] = column.reshape(-1, positions, depth)[:, order]
    if section and part.support != "cell" and len(section.strays):
        strays = section.strays if items is None else np.intersect1d(section.strays, items)
        again = stray_points(part.rule, section) if part.rule else np.argsort(section.order)[section.stray_order]
        target[strays] = target[strays][:, again]
