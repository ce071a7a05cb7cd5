"""The grid of a block's copies, and where the rows of its arrays go."""

from __future__ import annotations

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import CellType
from femframes_core._arrays import Array, ranges
from femframes_core._expansions import Copies, Pattern, Rows, mirrored_gauss_points, repeated, spread
from femframes_core._faults import SHOW_GAUSS_POINTS, Fate, Remedy, Unsuitable
from femframes_core._mesh import Context, Quadrature, Samples

from ..._data import (
    CELLS,
    POINT_FAMILIES,
    POINTS,
    Block,
    CrossSections,
    Faces,
    Model,
    Support,
    add_offsets,
    grid_with_faces,
    offsets_name,
    read_faces,
    read_groups,
    tag_cells,
    to_numpy,
    with_values,
    write_groups,
)
from ..._fields import RECORD, loose_fields
from ..moves import general_cells

# The field data in which a reader leaves what the solver said of a sector. It does not hold for the whole.
STATED_BY_SOLVER = ("cyclic_nodal_diameter", "cyclic_origin", "cyclic_axis")
LOPSIDED = Fate.warning(
    "Left out: {names}, since their Gauss points do not lie symmetrically in the cell.",
    Remedy.naming("Use {} first.", SHOW_GAUSS_POINTS),
)


class Grid:
    """``dataset`` has the copies' points and cells, and all that ties arrays to them; but no fields."""

    def __init__(self, block: Block, pattern: Pattern) -> None:
        self.block, self.copies = block, Copies(block, pattern)
        copies = self.copies
        self._mirrored = general_cells(block, True) if any(copies.mirrored) else None
        self.cells = copies.cells(block.cells, self._mirrored and self._mirrored.cells)
        self.dataset = grid_with_faces(copies.points(), self.cells, self._faces())
        self._rows: dict[Support, Rows] = {POINTS: copies.point_rows, CELLS: copies.cell_rows}
        self._pass_notes()

    def _faces(self) -> Faces | None:
        """Those of the polyhedra."""
        cells, copies = self.block.cells, self.copies
        faces = read_faces(self.block.dataset, cells)
        if faces is None:
            return None
        is_polyhedron = cells.types == CellType.POLYHEDRON
        face_counts, node_counts = np.zeros((2, len(cells)), dtype=np.int64)
        face_counts[is_polyhedron] = faces.counts
        node_counts[is_polyhedron] = np.add.reduceat(faces.sizes, np.cumsum(faces.counts) - faces.counts)
        return Faces(
            repeated(faces.counts[:, None], copies.rows_in_cells(is_polyhedron.astype(int)))[:, 0],
            repeated(faces.sizes[:, None], copies.rows_in_cells(face_counts))[:, 0],
            copies.nodes(faces.nodes, faces.reversed().nodes, node_counts),
        )

    def _pass_notes(self) -> None:
        source, unfit = self.block.dataset, {RECORD, *STATED_BY_SOLVER, *loose_fields(self.block)}
        for position in range(source.GetFieldData().GetNumberOfArrays()):
            array = source.GetFieldData().GetAbstractArray(position)
            if array.GetName() not in unfit and offsets_name(source, array) is None:
                self.dataset.GetFieldData().AddArray(array)
        if (sections := CrossSections.of(source)) is not None:
            self._repeated_sections(sections).add_to(self.dataset)

    def _repeated_sections(self, sections: CrossSections) -> CrossSections:
        def turn(copy: int, spans: Array, out: Array) -> None:
            out[:] = (spans.reshape(-1, 3) @ self.copies.moves[copy].matrix[:3, :3].T).reshape(out.shape)

        rows = self.copies.cell_rows
        spans = spread(sections.spans.reshape(-1, 6), rows, 6, turn, float).reshape(-1, 2, 3)
        return sections._replace(numbers=repeated(sections.numbers[:, None], rows)[:, 0], spans=spans)

    def rows(self, support: Support, samples: Samples) -> Rows:
        if support not in self._rows:
            assert samples.quadrature is not None
            old = samples.quadrature
            self._rows[support] = self._rows_inside_cells(old)
            if not any(one.kind == "quadrature" for one in list(self._rows)[:-1]):
                tag_cells(self.dataset, self.cells)
            add_offsets(self.dataset, support.offsets, Quadrature.packed(self.cells, old.rules))
        return self._rows[support]

    def samples(self, support: Support, old: Samples, context: Context) -> Samples:
        rows = old.quadrature and Quadrature.packed(self.cells, old.quadrature.rules)
        return Samples(Block(self.dataset, self.block.place, context), support.kind, rows)

    def _rows_inside_cells(self, old: Quadrature) -> Rows:
        if self._mirrored is not None:
            image_rows = self._image_rows(old)
            return [image_rows if is_mirrored else old.used_rows for is_mirrored in self.copies.mirrored]
        stages = self.copies.cell_rows
        return [old.used_rows if ids is None else ranges(old.starts[ids], old.counts[ids]) for ids in stages]

    def _image_rows(self, old: Quadrature) -> Array:
        """The two halves share one rule, so the values of a mirrored cell change places."""
        assert self._mirrored is not None
        rows, (_, origins, orders) = ranges(old.starts, old.counts), self._mirrored
        if old.rules is None:
            return rows + origins - np.arange(len(origins))
        starts = np.cumsum(old.counts) - old.counts
        for cell_type, rule in old.rules.items():
            if cell_type in orders:
                if (order := mirrored_gauss_points(rule, orders[cell_type])) is None:
                    raise Unsuitable("The Gauss points do not lie symmetrically in the cell.")
                places = starts[old.cells.types == cell_type, None]
                rows[places + np.arange(len(order))] = rows[places + order]
        return rows


def join_families(model: Model, grids: dict[Block, Grid], datasets: dict[Block, vtkDataSet]) -> None:
    """A merged point is in the groups of both the points that it was, so it needs a family of its own."""

    def families(block: Block) -> Array | None:
        array = block.dataset.GetPointData().GetArray(POINT_FAMILIES)
        return None if array is None or not read_groups(block.dataset)[1] else to_numpy(array)[:, 0]

    own = {block: ids for block in grids if (ids := families(block)) is not None}
    merged = {block: grids[block].copies.merged_pairs() for block in own}
    sides = {block: own[block][pairs] for block, (pairs, _) in merged.items()}
    pairs = sorted(
        model.union(
            lambda: [(a, b) for found in sides.values() for a, b in np.unique(found, axis=0).tolist() if a != b]
        )
    )
    listed = [number for block in own for numbers in read_groups(block.dataset)[1].values() for number in numbers]
    first = max(model.exchange(lambda: max([0, *listed, *(int(ids.max()) for ids in own.values())]))) + 1
    for block in own if pairs else ():
        copies, array = grids[block].copies, datasets[block].GetPointData().GetArray(POINT_FAMILIES)
        ids = repeated(own[block][:, None], copies.point_rows)
        for number, pair in enumerate(pairs, first):
            ids[merged[block][1][(sides[block] == pair).all(axis=1)]] = number
        datasets[block].GetPointData().AddArray(with_values(array, ids))
        of_cells, of_points = read_groups(block.dataset)
        joined = {
            name: [*numbers, *(number for number, pair in enumerate(pairs, first) if set(pair) & set(numbers))]
            for name, numbers in of_points.items()
        }
        write_groups(datasets[block], of_cells, joined)
