"""Reading one field at one step onto the grid.

MED stores a field in pieces, one for each cell type, Gauss rule and profile (a list of the cells or nodes that have
values). A part is such a piece with its place in the mesh, and a section is all the cells of one type. Sub-points are
the fibres or layers at each Gauss point of a beam or a shell; a part's ``depth`` is their number.
"""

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

_BYTES_OF_A_FLOAT = 8.0


class FieldReader:
    """Adds fields to ``grid``. ``integers`` gives the type that each field of whole numbers has in the file.

    ``remarks`` are for the user, and ``cross_sections`` gathers where the sub-points lie.
    """

    def __init__(self, placer: Placer, mesh: MedMesh, grid: vtkUnstructuredGrid) -> None:
        self._placer, self._mesh, self._grid = placer, mesh, grid
        self._gauss_offsets: dict[tuple[tuple[int, bytes], ...], tuple[Support, Quadrature]] = {}
        self.cross_sections = SectionFinder(to_numpy(grid.GetPoints().GetData()), mesh.cells)
        self.integers: dict[str, str] = {}
        self.remarks: list[str] = []

    def add(self, field: MedField, parts: list[Placed]) -> None:
        at_centres = [part for part in parts if part.support == "cell"]
        has_gauss_points = any(part.rule for part in parts)
        can_have_rules = all(part.section and part.section.kind.size for part in at_centres)  # polygons have no size
        if has_gauss_points and can_have_rules:
            # A lone Gauss point is often written as a cell value.
            parts = [part for part in parts if part.support != "cell"] + list(map(self._placer.at_centres, at_centres))

        taken = 0  # element-node and Gauss-point arrays are all field data, where a name serves once
        for support, rows, own in self._destinations(field, parts):
            name = field.name
            if support.kind == "quadrature":
                taken += 1
                if taken > 1:
                    name = f"{field.name}@{taken}"
                    remark = f"{field.name!r} has several kinds of points within cells. Some are in {name!r}."
                    self.remarks.append(remark)
            if own[0].piece.values.dtype.kind in "iu":
                self.integers[name] = own[0].piece.values.dtype.name
            array = to_vtk(self._values(field, support, rows, own), name, field.components)
            support.add(self._grid, set_units(array, field.units))

    def _destinations(
        self, field: MedField, parts: list[Placed]
    ) -> Iterator[tuple[Support, Quadrature | None, list[Placed]]]:
        """For each array that the field needs: its support, its rows if they lie within cells, and its parts."""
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
                by_rule = by_type.setdefault(int(part.section.kind.vtk), {})
                by_rule.setdefault(part.rule.shape.tobytes(), []).append(part)
        array_count = max(map(len, by_type.values()), default=0)
        for rank in range(array_count):  # the first array takes each type's first rule, and so on
            alike = {key: list(rules.values())[rank] for key, rules in by_type.items() if rank < len(rules)}
            support, rows = self._gauss_support({key: self._common_rule(own) for key, own in alike.items()})
            yield support, rows, [part for own in alike.values() for part in own]

    def _common_rule(self, parts: list[Placed]) -> GaussRule:
        """For cells with the same Gauss points. It has room for the most sub-points that any of them has."""
        rule, depth = parts[0].rule, max(part.depth for part in parts)
        for part in parts:
            assert part.section is not None
            if part.places is not None:
                structure = self._mesh.structures[part.piece.entity[len("MAI.") :]]
                name = self._placer.cross_section_of(part.piece)
                self.cross_sections.add(structure, name, part.places, part.cells())
            if part.depth == 1 < depth:
                self.cross_sections.add_plain(part.section.start + part.cells())
        assert rule is not None
        return GaussRule(np.repeat(rule.shape, depth, axis=0), np.repeat(rule.weights, depth))

    def _gauss_support(self, rules: dict[int, GaussRule]) -> tuple[Support, Quadrature]:
        """Fields with the same rules share one array of offsets."""
        key = tuple(
            sorted((cell_type, rule.shape.tobytes() + rule.weights.tobytes()) for cell_type, rule in rules.items())
        )
        if key not in self._gauss_offsets:
            rows = Quadrature.packed(self._mesh.cells, rules)
            self._gauss_offsets[key] = Support("quadrature", tie(self._grid, rows)), rows
        return self._gauss_offsets[key]

    def _values(self, field: MedField, support: Support, rows: Quadrature | None, parts: list[Placed]) -> Array:
        """NaN where the field is absent, which makes floats of integers."""
        point_count = self._grid.GetNumberOfPoints()
        values = self._empty_array(field, support, rows, parts)
        for part in parts:
            if part.section:
                start, count, chosen = part.section.start, part.section.count, part.section.chosen
            else:
                share = self._mesh.share  # this process's piece, if the mesh is read in parallel
                start, count, chosen = 0, point_count, share.points if share else None
            if not count:
                continue
            first, per_item = (int(rows.starts[start]), int(rows.counts[start])) if rows else (start, 1)
            target = values[first : first + count * per_item].reshape(count, _positions(part), -1, field.width)
            _fill(target[:, :, : part.depth], part, *part.within(chosen))
        return values

    def _empty_array(self, field: MedField, support: Support, rows: Quadrature | None, parts: list[Placed]) -> Array:
        """Room for the values, once the file is known to hold them. It is filled with NaN if they leave gaps."""
        mesh = self._mesh
        for part in parts:
            count = part.section.stored_count if part.section else mesh.stored_points
            count = count if part.items is None else len(part.items)
            hdf.check_stored(part.piece.values, count * _positions(part) * part.depth * field.width)

        if rows:
            row_count = rows.row_count
        elif support == POINTS:
            row_count = self._grid.GetNumberOfPoints()
        else:
            row_count = len(mesh.cells)
        dtype = field.number_type or np.result_type(*(part.piece.values.dtype.newbyteorder("=") for part in parts))
        stored = sum(part.piece.values.size for part in parts)
        has_profiles = any(part.items is not None for part in parts)
        if not has_profiles and stored == self._rows_in_file(support, rows) * field.width:
            return np.empty((row_count, field.width), dtype=dtype)
        check_size(
            _BYTES_OF_A_FLOAT * row_count * field.width,
            f"The field {field.name!r}",
            Remedy("Leave it out with `fields`", panel="Untick it", shell="Leave it out of the file"),
        )
        return np.full((row_count, field.width), np.nan, dtype=dtype if dtype.kind == "f" else float)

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
    section = part.section
    _, positions, depth, width = target.shape
    order = section.order if section and part.support == "nodes" else slice(None)
    for block, columns in hdf.column_blocks(part.piece.values, width, positions * depth, wanted):
        chosen = block if items is None else items[block]
        for component, column in enumerate(columns):
            target[chosen, :, :, component] = column.reshape(-1, positions, depth)[:, order]
    # Strays are cells that the file has inside out against the rest of their type, so their places need another order.
    if section and part.support != "cell" and len(section.strays):
        strays = section.strays if items is None else np.intersect1d(section.strays, items)
        again = stray_points(part.rule, section) if part.rule else np.argsort(section.order)[section.stray_order]
        target[strays] = target[strays][:, again]
