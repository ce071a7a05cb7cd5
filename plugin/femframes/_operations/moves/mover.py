"""Moving a mesh together with its fields and their frames."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from femframes_core import Field, Frame, FrameError, Global, Transform
from femframes_core._arrays import Array
from femframes_core._faults import Unsuitable, listing
from femframes_core._fields import Layout, Names, as_requests
from femframes_core._frames import KeptAxes, Move, is_reflection, mirror_signs, move_points, rigid_part, similarity
from femframes_core._turning import moved_layout, spread_nan, turn_field, warn_of_assumed_zero

from ..._data import Block, Data, Model, Support, move_cross_sections
from ..._fields import (
    RECORD_FIRST,
    Output,
    Record,
    StoredField,
    find_fields,
    loose_fields,
    matching,
    record_of,
    record_to_keep,
    refresh_copies,
    replace_values,
    warn_of_doubts,
    warn_of_guesses,
    warn_of_shell_stresses,
)
from .renumbering import moved_dataset, moved_type

_LOOSE = "Not turned, for want of positions: {}. Do not use them."
_UNTURNED = "Not turned with the mesh, though they may be directional: {}. Say what they are with Field, in `hints`."
_SHELL_STRESSES = (
    "Not turned, since code_aster gives them in the shells' own frames: {}. If they are "
    "global, record that first: change_frame(mesh, Global(), [name], source=Global(), suffix='')."
)
_SIGNED = "Left out, since their signs go with the beam's axes: {}. Work them out from the mirrored beam forces."
_DROPPED = (
    f"Left out of the mirrored mesh, since their frame is not recorded: {{}}. {RECORD_FIRST}. "
    "For stress on pipes and bars: change_frame(mesh, Global(), [name], suffix='')."
)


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
    mover = _Mover(Model(mesh), Transform(move), bool(fields), as_requests(lengths), as_requests(hints))
    model = mover.model
    model.refuse_foreign_blocks("moved")
    moved = model.each(mover.move_geometry)
    model.each(lambda block: mover.carry_fields(block, moved[block]))
    mover.warn()
    return model.output({old: new.dataset for old, new in moved.items()}, partial(moved_type, mirrored=mover.mirrored))


class _Mover:
    def __init__(self, model: Model, move: Transform, fields: bool, lengths: list[Field], hints: list[Field]) -> None:
        if lengths and not fields:
            raise FrameError("`lengths` are to be scaled, but the geometry is to move alone. Leave out one of the two.")
        self.model, self._move, self._fields = model, move, fields
        self._lengths, self._hints = lengths, lengths + hints
        parts = rigid_part(move) if fields else similarity(move)
        self._rotation = parts[0] if parts else None
        self._scale = parts[1] if parts else 1.0
        self.mirrored = is_reflection(move.matrix)
        self._turned = self._rotation is None or not np.allclose(self._rotation, np.eye(3), rtol=0, atol=1e-15)
        self._catalogs = find_fields(model, hints=self._hints)
        self._taken: list[StoredField] = []  # those that were turned
        self._doubts: list[tuple[str, str]] = []  # a warning, and a field that it is about

    def move_geometry(self, block: Block) -> Block:
        points = move_points(self._move, block.points, self._point_type(block))
        dataset = moved_dataset(block, points, self._turned, self.mirrored)
        move_cross_sections(dataset, self._move.matrix[:3, :3])
        return Block(dataset, block.place, block.context)

    def _point_type(self, block: Block) -> type:
        """Single precision is kept unless the move would cost it two more digits."""
        bounds = block.context.bounds
        reach = np.abs(self._move.apply(bounds)).max() / np.linalg.norm(self._move.matrix[:3, :3], 2)
        return np.float32 if block.points.dtype == np.float32 and reach <= 100 * np.abs(bounds).max() else float

    def carry_fields(self, old: Block, new: Block) -> None:
        output = Output(new.dataset)
        self._moved_tables: dict[tuple[Support, Frame], Frame] = {}
        fields = [replace(field, block=new) for field in self._catalogs[old]]
        if self._fields and self._turned:  # before a mirror leaves some out
            warn_of_shell_stresses([field for field in fields if not field.meaning.is_shell_stress])
        for field in fields:
            record = self._carry(field, fields, output) if field.meaning.role != "copy" else None
            output.records.update({(field.support.kind, name): record for name in field.arrays if record})
        if self._fields:
            refresh_copies(fields)
            self._doubts += [(_LOOSE, name) for name in loose_fields(new)]
        output.finished()

    def _carry(self, field: StoredField, others: list[StoredField], output: Output) -> Record | None:
        """Replace the field's arrays as the move requires, and return its new record."""
        meaning, record, rotation = field.meaning, record_to_keep(field), self._rotation
        frame = meaning.frame if meaning.frame != Global() and meaning.is_directional else None
        if record and frame and (meaning.lost or rotation is None or (self.mirrored and not self._fields)):
            lost = f"was in {frame!r} before the mesh was moved without it"
            record, frame = replace(record, frame=None, lost=lost), None
        elif record and frame:
            record = replace(record, frame=self._moved_frame(field, frame, output))
        if not self._fields or rotation is None:
            return record

        layout, halves = field.layout, None
        if frame is not None:
            if self.mirrored:
                halves = [turn_field(half, layout, layout, mirror_signs(frame.labels), True) for half in field.halves()]
        elif meaning.is_directional and meaning.is_unplaced:
            if self.mirrored:
                self._doubts.append((_DROPPED, field.name))
                output.remove(field.support, field.arrays)
                return None
            self._doubts += [(_SHELL_STRESSES, field.name)] * meaning.is_shell_stress
        elif meaning.is_directional and self._turned:
            layout = moved_layout(layout, rotation)
            halves = self._turned_halves(field, layout, rotation)
            self._taken.append(field)
            if record is not None:
                names = record.components if layout == field.layout or not record.components else layout.names()
                record = replace(record, layout=layout, components=names)
        elif self.mirrored and layout.has_signed_beam_scalars:
            self._doubts.append((_SIGNED, field.name))
            output.remove(field.support, field.arrays)
            return None
        elif meaning.may_be_directional:
            self._doubts += [(_UNTURNED, field.name)] * (field.name not in [hint.name for hint in self._hints])
        is_scaled = any(field in matching(others, request.name) for request in self._lengths) and self._scale != 1
        if is_scaled:
            halves = _scaled(field, layout, halves or field.halves(), self._scale)
        if halves is not None:
            if len(halves) == 2:
                spread_nan(layout, *halves)
            field = replace_values(field, layout, halves, same_units=not is_scaled)
        return record_of(field) if record and field.members else record

    def _turned_halves(self, field: StoredField, layout: Layout, rotation: Array) -> list[Array]:
        warn_of_assumed_zero(self.model.findings, field.name, field.layout, layout)
        # Stored axes stay right-handed in the way that frames do: a mirror reverses y.
        reverse = self.mirrored and field.meaning.axis == 1
        matrix = -rotation if reverse else rotation
        return [turn_field(half, field.layout, layout, matrix, self.mirrored) for half in field.halves()]

    def _moved_frame(self, field: StoredField, frame: Frame, output: Output) -> Frame:
        """Its table is moved once, for all the fields that share it."""
        if (field.support, frame) not in self._moved_tables:
            moved = frame.moved(self._move)
            with suppress(Unsuitable):  # rows that are adrift from their cells are refused when they are used
                if isinstance(frame, KeptAxes) and (table := frame.table(field.samples())) is not None:
                    moved = output.hold(field.support, *frame.moved_with(table, self._move))
            self._moved_tables[field.support, frame] = moved
        return self._moved_tables[field.support, frame]

    def warn(self) -> None:
        warn_of_doubts(self._taken)
        warn_of_guesses(self.model, self._taken)
        doubts = self.model.union(lambda: self._doubts)
        for text in (_LOOSE, _UNTURNED, _SHELL_STRESSES, _DROPPED, _SIGNED) if self._turned else ():
            if names := [name for own, name in doubts if own == text]:
                self.model.findings.warn(text.format(listing(names)))


def _scaled(field: StoredField, layout: Layout, halves: list[Array], scale: float) -> list[Array]:
    """Of six degrees of freedom, only the displacements are lengths."""
    if not field.is_float:
        raise FrameError(f"{field.title} holds integers, so it cannot be scaled as a length. Cast it to floats.")
    factors = np.full(layout.width, 1.0 if layout.parts else scale)
    for part in layout.parts:
        factors[list(part.columns)] = 1.0 if part.kind == "axial" and len(layout.parts) > 1 else scale
    return [half * factors.astype(half.dtype) for half in halves]
