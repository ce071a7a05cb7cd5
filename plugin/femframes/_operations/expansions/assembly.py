"""Putting the fields of a piece on its copies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkUnstructuredGrid

from femframes_core import Frame, Global, Transform
from femframes_core._arrays import Array
from femframes_core._expansions import Carriage, Seam, SeamRows, carried, close_seam, repeated, spread
from femframes_core._faults import Unsuitable
from femframes_core._mesh import Context, bounds_of

from ..._data import CELLS, Block, Support, shallow_copy, to_vtk
from ..._fields import Output, StoredField
from ..carrying import Carrier, LocalAxes, Rearrange, warn_of_readings
from .grid import Grid, join_families
from .piece import Kind, Piece

_Frames = dict[tuple[Support, Frame], LocalAxes]


class Result(NamedTuple):
    """Copy k has the real part of ``factors[k]`` times the field. A second list gives an imaginary part."""

    name: str
    factors: Sequence[Array]


class Assembly:
    """The whole model, whose fields can be made again with other factors. ``label`` names an array of copy numbers."""

    def __init__(
        self,
        piece: Piece,
        moves: Sequence[Transform],
        seam: Seam,
        rows: Mapping[Kind, SeamRows],
        merge: bool,
        label: str = "",
    ) -> None:
        self._piece, self._moves, self._seam, self._seam_rows, self._label = piece, moves, seam, rows, label
        model, self._merge = piece.model, merge
        self._grids = model.each(lambda block: Grid(block, moves, seam if merge else None))
        for reason, kind in model.union(self._unplaceable):
            piece.leave_out(kind, reason)
        corners = model.union(lambda: [tuple(one) for grid in self._grids.values() for one in _box(grid.dataset)])
        self._context = Context(bounds_of(np.reshape(corners, (-1, 3))))  # by itself, so that its findings are not told
        self._frames = model.each(self._local_axes)
        # A frame is the same in every block, so it holds for all of them or for none.
        misfits = model.union(
            lambda: [_title(key) for one in self._frames.values() for key in one if one[key].signs is None]
        )
        for frames in self._frames.values():
            frames.update({key: axes._replace(signs=None) for key, axes in frames.items() if _title(key) in misfits})
        turned = [field for block in model.blocks for field, kind in self._wanted(block) if not kind.labels]
        warn_of_readings(model, turned, piece.is_narrowed)
        piece.say_left_out()

    def _wanted(self, block: Block) -> list[tuple[StoredField, Kind]]:
        return [(field, kind) for field, kind in self._piece.fields[block].items() if kind in self._piece.wanted]

    def _unplaceable(self) -> list[tuple[str, Kind]]:
        found = []
        for block, grid in self._grids.items():
            for field, kind in self._wanted(block):
                try:
                    grid.rows(field.support, field.samples())
                except Unsuitable as error:
                    found.append((str(error), kind))
        return found

    def _local_axes(self, block: Block) -> _Frames:
        grid, groups, frames = self._grids[block], dict[tuple[Support, Frame], list[tuple[StoredField, Kind]]](), {}
        for field, kind in self._wanted(block):
            if kind.labels and not kind.is_unplaced:
                groups.setdefault(_frame_key(field), []).append((field, kind))
        for (support, frame), members in groups.items():
            (field, kind), shared = members[0], self._seam.points_at(block, self._seam.shared)
            carriage, rows = kind.carriage(self._moves), grid.rows(support, field.samples())
            axes = spread(self._piece.axes_of(field).reshape(-1, 9), rows, 9, carriage.fill_axes).reshape(-1, 3, 3)
            exempt = grid.copies.numbers[:, shared[(shared >= 0) & (support.kind == "point")]].ravel()
            samples = grid.samples(support, field.samples(), self._context)
            frames[support, frame] = LocalAxes.compared(
                axes, frame, samples, exempt, [one.layout for _, one in members]
            )
        return frames

    def made(self, results: Mapping[Kind, Result], notes: Mapping[str, Array] | None = None) -> vtkDataObject:
        """``notes`` go into the field data."""
        model = self._piece.model
        datasets = model.each(lambda block: self._of_block(block, results))
        join_families(model, self._grids, datasets)
        for dataset in datasets.values():
            for name, values in (notes or {}).items():
                dataset.GetFieldData().AddArray(to_vtk(values, name))
        return model.output(datasets, lambda _: vtkUnstructuredGrid())

    def _of_block(self, block: Block, results: Mapping[Kind, Result]) -> vtkDataSet:
        grid, catalog, wanted = self._grids[block], self._piece.catalogs[block], self._wanted(block)
        labels = [field for field in catalog if not field.is_float and not _is_unique(field)]
        for field in labels:
            with suppress(Unsuitable):
                grid.rows(field.support, field.samples())
        carrier = Carrier(block, Output(shallow_copy(grid.dataset)))
        output, kept = carrier.output, {}
        for field in labels:
            with suppress(Unsuitable):
                carrier.repeat(field, self._rows(field))
        if self._label and self._label not in block.array_names():
            numbers = np.repeat(np.arange(len(self._moves), dtype=np.int32), block.cell_count)
            CELLS.add(output.dataset, to_vtk(numbers, self._label))
        for (support, frame), axes in self._frames[block].items():
            example = next(field for field, kind in wanted if kind.labels and _frame_key(field) == (support, frame))
            samples = grid.samples(support, example.samples(), self._context)
            kept[support, frame] = output.keep(samples, support, axes.frame(frame), axes.table())
        for number, (field, kind) in enumerate(wanted):
            block.context.progress(number / len(wanted))
            images, result = kind.carriage(self._moves), results[kind]
            halves = [self._values(field, kind, images, factors) for factors in result.factors]
            frame_now = None if kind.is_unplaced or not kind.labels else kept[_frame_key(field)]
            carrier.put(field, halves, images.new, frame_now, name=result.name, rows=self._rows(field))
        carrier.renew_copies(catalog)
        carrier.renew_peaks(catalog)
        carrier.choose_active_arrays()
        return carrier.finished()

    def _rows(self, field: StoredField) -> Rearrange:
        return partial(repeated, rows=self._grids[field.block].rows(field.support, field.samples()))

    def _values(self, field: StoredField, kind: Kind, carriage: Carriage, factors: Array) -> Array:
        grid, seam = self._grids[field.block], self._seam
        values = carried(field.values(), grid.rows(field.support, field.samples()), carriage, factors)
        if self._merge and kind.meets:
            adds = kind.nature.is_shared_out
            close_seam(seam, field.block, grid.copies.numbers, self._seam_rows[kind], carriage, factors, adds, values)
        if (axes := self._frames[field.block].get(_frame_key(field))) and kind.labels and not kind.is_unplaced:
            axes.apply_signs(values, carriage.new)
        return values


def _frame_key(field: StoredField) -> tuple[Support, Frame]:
    return field.support, field.meaning.frame or Global()


def _title(key: tuple[Support, Frame]) -> tuple[str, str]:
    return key[0].title, repr(key[1])


def _box(dataset: vtkDataSet) -> list[list[float]]:
    return np.reshape(dataset.GetPoints().GetBounds(), (3, 2)).T.tolist()


def _is_unique(field: StoredField) -> bool:
    holder = field.support.holder(field.block.dataset)
    return field.support.kind != "quadrature" and holder.GetGlobalIds() is field.vtk_array()
