"""The grid of a block's copies, and where the rows of its arrays go."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Transform
from femframes_core._arrays import Array, ranges
from femframes_core._expansions import Copies, Rows, Seam, repeated
from femframes_core._faults import Unsuitable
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


class Grid:
    """``dataset`` has the copies' points and cells, and all that ties arrays to them; but no fields."""

    def __init__(self, block: Block, moves: Sequence[Transform], seam: Seam | None) -> None:
        self.block, self.copies = block, Copies(block, moves, seam)
        copies = self.copies
        self._mirrored = general_cells(block, True) if any(copies.mirrored) else None
        self.cells = copies.cells(block.cells, self._mirrored and self._mirrored.cells)
        self.dataset = grid_with_faces(copies.points(), self.cells, self._faces())
        self._rows: dict[Support, Rows] = {POINTS: copies.point_rows, CELLS: [None] * len(moves)}
        self._pass_notes()

    def _faces(self) -> Faces | None:
        faces, count = read_faces(self.block.dataset, self.block.cells), len(self.copies.moves)
        if faces is None:
            return None
        nodes = self.copies.nodes(faces.nodes, faces.reversed().nodes)
        return Faces(np.tile(faces.counts, count), np.tile(faces.sizes, count), nodes)

    def _pass_notes(self) -> None:
        source, unfit = self.block.dataset, {RECORD, *loose_fields(self.block)}
        for position in range(source.GetFieldData().GetNumberOfArrays()):
            array = source.GetFieldData().GetAbstractArray(position)
            if array.GetName() not in unfit and offsets_name(source, array) is None:
                self.dataset.GetFieldData().AddArray(array)
        if (sections := CrossSections.of(source)) is not None:
            spans = np.concatenate([sections.spans @ move.matrix[:3, :3].T for move in self.copies.moves])
            sections._replace(numbers=np.tile(sections.numbers, len(self.copies.moves)), spans=spans).add_to(
                self.dataset
            )

    def rows(self, support: Support, samples: Samples) -> Rows:
        if support not in self._rows:
            assert samples.quadrature is not None
            old = samples.quadrature
            self._rows[support] = [self._image_rows(old) if one else old.used_rows for one in self.copies.mirrored]
            if not any(one.kind == "quadrature" for one in list(self._rows)[:-1]):
                tag_cells(self.dataset, self.cells)
            add_offsets(self.dataset, support.offsets, Quadrature.packed(self.cells, old.rules))
        return self._rows[support]

    def samples(self, support: Support, old: Samples, context: Context) -> Samples:
        rows = old.quadrature and Quadrature.packed(self.cells, old.quadrature.rules)
        return Samples(Block(self.dataset, self.block.place, context), support.kind, rows)

    def _image_rows(self, old: Quadrature) -> Array:
        """The two halves share one rule, so the values of a mirrored cell change places."""
        assert self._mirrored is not None
        rows, (_, origins, orders) = ranges(old.starts, old.counts), self._mirrored
        if old.rules is None:
            return rows + origins - np.arange(len(origins))
        starts = np.cumsum(old.counts) - old.counts
        for cell_type, rule in old.rules.items():
            if cell_type in orders:
                if (order := Copies.mirrored_points(rule, orders[cell_type])) is None:
                    raise Unsuitable("their Gauss points do not lie symmetrically in the cell; use gauss_points first")
                places = starts[old.cells.types == cell_type, None]
                rows[places + np.arange(len(order))] = rows[places + order]
        return rows


def join_families(model: Model, grids: dict[Block, Grid], datasets: dict[Block, vtkDataSet]) -> None:
    """A merged point is in the groups of both the points that it was, so it needs a family of its own."""

    def families(block: Block) -> Array | None:
        array = block.dataset.GetPointData().GetArray(POINT_FAMILIES)
        return None if array is None or not read_groups(block.dataset)[1] else to_numpy(array)[:, 0]

    own = {block: ids for block in grids if (ids := families(block)) is not None}
    sides = {
        block: np.column_stack([ids[grids[block].copies.low], ids[grids[block].copies.high]])
        for block, ids in own.items()
    }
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
            ids[copies.numbers[:, copies.low[(sides[block] == pair).all(axis=1)]]] = number
        datasets[block].GetPointData().AddArray(with_values(array, ids))
        of_cells, of_points = read_groups(block.dataset)
        joined = {
            name: [*numbers, *(number for number, pair in enumerate(pairs, first) if set(pair) & set(numbers))]
            for name, numbers in of_points.items()
        }
        write_groups(datasets[block], of_cells, joined)
