"""Moving a mesh together with its fields and their frames."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Field, Frame, FrameError, Transform
from femframes_core._arrays import IDENTITY, Array
from femframes_core._faults import Remedy, Unsuitable
from femframes_core._fields import Layout, Names, as_requests
from femframes_core._frames import KeptAxes, Move, is_reflection, move_points, rigid_part, similarity
from femframes_core._turning import FieldImages, spread_nan

from ..._data import Block, Data, Model, Support, move_cross_sections
from ..._fields import Output, StoredField, find_fields, matching
from ..carrying import (
    Carrier,
    local_frame,
    lost_in_mirror,
    warn_of_readings,
    why_not_turned,
)
from .field_data import turn_field_data
from .renumbering import moved_dataset, moved_type

# Points in single precision stay so, unless the move takes them this many times as far out, which costs two digits.
_FARTHEST_IN_SINGLE_PRECISION = 100
_ONE_OF_THE_TWO = Remedy("Leave out `lengths` or fields=False.", shell="Leave out --lengths or --geometry-only.")


def transform(mesh: Data, move: Move, *, fields: bool = True, lengths: Names = (), hints: Sequence[Field] = ()) -> Data:
    """The mesh after ``move``, in the same physical state.

    ``move`` is a `Transform`, a ``pyvista.Transform`` or a 4×4 matrix. Fields in global axes turn; those in
    a recorded frame keep their values and the record moves. ``fields=False`` moves the geometry alone.
    ``lengths`` names the fields that scale with the mesh, such as displacements. ``hints`` are `Field` objects
    for the arrays that are not understood by themselves; ``Field(name, kind="scalar")`` leaves one alone.
    A grid that cannot hold moved points comes back as a structured or an unstructured one.

    >>> transform(plate, ff.Transform().rotate(90))["S"][0].tolist()
    [0.0, 100.0, 0.0, 0.0, 0.0, 0.0]
    """
    model, move, lengths = Model(mesh), Transform(move), as_requests(lengths)
    if lengths and not fields:
        raise FrameError("Some lengths are to be scaled, but the geometry is to move alone.", _ONE_OF_THE_TWO)
    mover = _Mover(move, bool(fields), lengths)
    catalogs = find_fields(model, hints=lengths + as_requests(hints))
    model.refuse_foreign_blocks("moved")
    moved = model.each(lambda block: mover.moved(block, catalogs[block]))
    warn_of_readings(model, mover.turned_fields)
    return model.output(moved, partial(moved_type, mirrored=mover.mirrors))


class _Mover:
    """One move, for block after block. Without ``with_fields``, the arrays keep their values."""

    def __init__(self, move: Transform, with_fields: bool, lengths: list[Field]) -> None:
        self._move, self._with_fields, self._lengths = move, with_fields, lengths
        parts = rigid_part(move) if with_fields else similarity(move)
        self._is_rigid = parts is not None
        self._rotation: Array = parts[0] if parts else IDENTITY
        self._scale = parts[1] if parts else 1.0
        self.mirrors = is_reflection(move.matrix)
        self._turns = not (self._is_rigid and np.allclose(self._rotation, IDENTITY, rtol=0, atol=1e-15))
        self._frames: dict[tuple[Block, Support, Frame], Frame] = {}
        self.turned_fields: list[StoredField] = []

    def moved(self, block: Block, catalog: list[StoredField]) -> vtkDataSet:
        dataset = moved_dataset(block, self._moved_points(block), self._turns, self.mirrors)
        move_cross_sections(dataset, self._move.matrix[:3, :3])
        # Where cells were renumbered, the rows inside them have followed. So the values are read from the new block.
        new = Block(dataset, block.place, block.context)
        fields = [replace(field, block=new) for field in catalog]
        lengths = [field for request in self._lengths for field in matching(fields, request.name)]

        carrier = Carrier(new, Output(dataset))
        for field in fields:
            if field.meaning.role == "copy":
                continue
            if self._with_fields:
                self._carry(field, carrier, field in lengths and self._scale != 1)
            else:
                carrier.keep(field, self._moved_frame(field, carrier.output))
        if self._with_fields:
            carrier.renew_copies(fields)
            if self._turns:
                turn_field_data(new, self._rotation)
        return carrier.finished()

    def _moved_points(self, block: Block) -> Array:
        bounds = block.context.bounds
        reach = np.abs(self._move.apply(bounds)).max() / np.linalg.norm(self._move.matrix[:3, :3], 2)
        is_near = reach <= _FARTHEST_IN_SINGLE_PRECISION * np.abs(bounds).max()
        stays_single = block.points.dtype == np.float32 and is_near
        return move_points(self._move, block.points, np.float32 if stays_single else float)

    def _carry(self, field: StoredField, carrier: Carrier, is_scaled: bool) -> None:
        account = field.block.context.findings.account
        if self.mirrors and (fate := lost_in_mirror(field)):
            account.enter(fate, field.name)
            carrier.output.remove(field.support, field.arrays)
            return
        if fate := why_not_turned(field, [self._rotation]):
            account.enter(fate, field.name)

        frame, images = self._moved_frame(field, carrier.output), self._images(field)
        if images is None and not is_scaled:
            carrier.keep(field, frame)
            return
        halves, layout = field.halves(), field.layout
        if images is not None:
            halves, layout = [images.image(0, half) for half in halves], images.new
        if is_scaled:
            halves = _scaled(field, layout, halves, self._scale)
        if len(halves) == 2:
            spread_nan(layout, *halves)
        carrier.put(field, halves, layout, frame, same_units=not is_scaled)

    def _images(self, field: StoredField) -> FieldImages | None:
        """None for a field whose components stay as they are."""
        if not (self._turns and field.is_directional) or field.meaning.is_unplaced:
            return None
        if (frame := local_frame(field)) is not None:
            return FieldImages(field.layout, [self._rotation], frame.labels) if self.mirrors else None
        self.turned_fields.append(field)
        return FieldImages(field.layout, [self._rotation], reverses=field.meaning.axis == 1)

    def _moved_frame(self, field: StoredField, output: Output) -> Frame | None:
        """None if the field has no local frame, or one that cannot follow the move."""
        frame = local_frame(field)
        # A mirror reverses one axis of the frame, so values that keep their signs no longer suit it.
        can_follow = self._is_rigid and (self._with_fields or not self.mirrors)
        if frame is None or field.meaning.is_unplaced or not can_follow:
            return None
        key = (field.block, field.support, frame)  # a table of axes is moved once, for all the fields that share it
        if key not in self._frames:
            self._frames[key] = frame.moved(self._move)
            with suppress(Unsuitable):  # rows that are adrift from their cells are refused when they are used
                if isinstance(frame, KeptAxes) and (table := frame.table(field.samples())) is not None:
                    self._frames[key] = output.hold(field.support, *frame.moved_with(table, self._move))
        return self._frames[key]


def _scaled(field: StoredField, layout: Layout, halves: list[Array], scale: float) -> list[Array]:
    """Of six degrees of freedom, only the displacements are lengths."""
    if not field.is_float:
        raise FrameError(f"{field.title} holds integers, so it cannot be scaled as a length. Cast it to floats.")
    factors = np.full(layout.width, 1.0 if layout.parts else scale)
    for part in layout.parts:
        is_rotation = part.kind == "axial" and len(layout.parts) > 1
        factors[list(part.columns)] = 1.0 if is_rotation else scale
    return [half * factors.astype(half.dtype) for half in halves]
