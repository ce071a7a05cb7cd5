"""Moving a mesh together with its fields and their frames."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Field, FrameError, Global, Transform
from femframes_core._blocks import Array
from femframes_core._change import lacks_diagonal_warning
from femframes_core._components import looks_directional
from femframes_core._errors import listing
from femframes_core._frames.base import mirror_signs
from femframes_core._frames.kept import KeptAxes
from femframes_core._frames.stored import stored_axis
from femframes_core._layout import Layout
from femframes_core._rotation import moved_layout, turn_field
from femframes_core._transform import is_reflection, move_points, rigid_part, similarity

from .._data.arrays import component_names, numeric_arrays, to_numpy, to_vtk
from .._data.block import Block, supported_arrays
from .._data.catalog import as_requests, catalog, find_fields, hinted, matching
from .._data.fields import StoredField, share_nan
from .._data.model import Model
from .._data.records import Extent, Record, read_records, write_records
from .._data.rewriting import refresh_copies, remove_field, replace_values
from .._data.sources import is_shell_stress, recorded_frame, warn_of_shell_stresses, why_unknown
from .renumbering import moved_dataset, moved_type


def transform(
    mesh: Any, move: Any, *, fields: bool = True, lengths: str | Sequence[str] = (), hints: Sequence[Field] = ()
) -> Any:
    """The mesh after ``move``, in the same physical state.

    ``move`` is a `Transform`, a ``pyvista.Transform`` or a 4×4 matrix. Fields in global axes turn; those in
    a recorded frame keep their values and the record moves. ``fields=False`` moves the geometry alone.
    ``lengths`` names the fields that scale with the mesh, such as displacements. ``hints`` are `Field` objects
    for the arrays that are not understood by themselves; ``Field(name, kind="scalar")`` leaves one alone.
    """
    mover = _Mover(Model(mesh), Transform(move), bool(fields), as_requests(lengths), as_requests(hints))
    model = mover.model
    moved: dict[Block, Block] = model.each(mover.move_geometry)
    # Measuring the moved mesh is a pass over its points, which only records need.
    has_records = any(model.exchange(lambda: any(read_records(block.dataset) for block in model.blocks)))
    extents = model.extents_of(moved.values() if has_records else [])
    model.each(lambda block: mover.carry_fields(block, moved[block], extents.get(block.place.block)))
    mover.warn()
    return model.output({old: new.dataset for old, new in moved.items()}, mover.empty)


class _Mover:
    def __init__(self, model: Model, move: Transform, fields: bool, lengths: list[Field], hints: list[Field]) -> None:
        if lengths and not fields:
            raise FrameError("`lengths` are to be scaled, but the geometry is to move alone. Leave out one of the two.")
        self.model, self._move, self._fields = model, move, fields
        self._lengths, self._hints = lengths, lengths + hints
        parts = rigid_part(move) if fields else similarity(move)
        self._rotation = parts[0] if parts else None
        self._scale = parts[1] if parts else 1.0
        self._mirrored = is_reflection(move.matrix)
        self._turned = self._rotation is None or not np.allclose(self._rotation, np.eye(3), rtol=0, atol=1e-15)
        self._catalogs = find_fields(model, [request.name for request in self._hints])
        self._unturned: list[str] = []
        self._dropped: list[str] = []
        self._shell_stresses: list[str] = []

    def empty(self, dataset: vtkDataSet) -> vtkDataSet:
        return moved_type(dataset, self._mirrored)

    def move_geometry(self, block: Block) -> Block:
        points = move_points(self._move, block.points, self._point_type(block))
        moved = Block(moved_dataset(block, points, self._turned, self._mirrored), block.place, block.context)
        moved.complex_names = block.complex_names
        return moved

    def _point_type(self, block: Block) -> Any:
        """Single precision is kept unless the move would cost it two more digits."""
        bounds = block.context.bounds
        reach = np.abs(self._move.apply(bounds)).max() / np.linalg.norm(self._move.matrix[:3, :3], 2)
        return np.float32 if block.points.dtype == np.float32 and reach <= 100 * np.abs(bounds).max() else float

    def carry_fields(self, old: Block, new: Block, extent: Extent | None) -> None:
        dataset, records = new.dataset, {}
        stale = {
            field.name for field in self._catalogs[old] if recorded_frame(field) and why_unknown(field, self.model)
        }
        fields = hinted(catalog(new), self._hints)
        for field in fields:
            record = self._carry(field, fields, field.name in stale, extent) if field.role != "copy" else None
            records.update({(field.support.kind, name): record for name in field.arrays if record})
        if self._fields and self._turned:
            warn_of_shell_stresses([field for field in fields if not is_shell_stress(field, fields)], [], self.model)
        if self._fields:
            refresh_copies(fields)
            loose = [name for name, array in numeric_arrays(dataset.GetFieldData()) if _is_loose(name, array)]
            if loose and self._turned:
                self.model.findings.warn(f"Not turned, for want of positions: {listing(loose)}. Do not use them.")
        self._turn_kept_axes(new, records)
        write_records(dataset, records)

    def _carry(
        self, field: StoredField, others: list[StoredField], stale: bool, extent: Extent | None
    ) -> Record | None:
        """Replace the field's arrays as the move requires, and return its new record."""
        frame, record, rotation = recorded_frame(field), field.record, self._rotation
        is_local = frame is not None and frame != Global() and field.is_directional
        if record and is_local and (stale or rotation is None or (self._mirrored and not self._fields)):
            lost = f"was in {frame!r} before the mesh was moved without it"
            record, is_local = replace(record, frame=None, extent=None, lost=lost), False
            field = replace(field, record=record)
        if not self._fields or rotation is None:
            return self._moved_record(record, extent) if is_local else record

        if field.stated and field.is_directional and not field.members:
            record = replace(record or Record(field.layout, field.components), layout=field.layout)
        layout, halves = field.layout, None
        if is_local:
            record = self._moved_record(record, extent)
            if self._mirrored:
                assert frame is not None
                halves = [turn_field(half, layout, layout, mirror_signs(frame.labels), True) for half in field.halves()]
        elif field.is_directional and (why_unknown(field, self.model) or is_shell_stress(field, others)):
            self._shell_stresses += [field.name] * is_shell_stress(field, others)
            if self._mirrored:
                self._dropped.append(field.name)
                remove_field(field, field.block.dataset)
                return None
        elif field.is_directional and self._turned:
            layout = moved_layout(layout, rotation)
            halves = self._turned_halves(field, layout, rotation)
            if record is not None:
                names = record.components if layout == field.layout or not record.components else layout.names()
                record = replace(record, layout=layout, components=names)
        elif field.reading.doubtful or looks_directional(field.components or ()):
            self._unturned += [field.name] * (field.name not in [hint.name for hint in self._hints])
        if any(field in matching(others, request.name) for request in self._lengths) and self._scale != 1:
            halves = _scaled(field, layout, halves or field.halves(), self._scale)
        if halves is not None:
            share_nan(halves, layout)
            replace_values(field, layout, halves)
        return record

    def _moved_record(self, record: Record | None, extent: Extent | None) -> Record:
        assert record is not None and record.frame is not None and self._rotation is not None
        return replace(record, frame=record.frame._moved(self._move, self._rotation), extent=extent)

    def _turned_halves(self, field: StoredField, layout: Layout, rotation: Array) -> list[Array]:
        if layout != field.layout and any(part.lacks_diagonal for part in field.layout.parts):
            self.model.findings.warn(lacks_diagonal_warning(field.name))
        # Stored axes stay right-handed in the way that frames do: a mirror reverses y.
        reverse = self._mirrored and field.role == "axes" and (stored_axis(field.name) or ("", 0))[1] == 1
        matrix = -rotation if reverse else rotation
        return [turn_field(half, field.layout, layout, matrix, self._mirrored) for half in field.halves()]

    def _turn_kept_axes(self, block: Block, records: dict[tuple[str, str], Record]) -> None:
        kept = {record.frame.array: record.frame for record in records.values() if isinstance(record.frame, KeptAxes)}
        for support, name, array in list(supported_arrays(block.dataset)):
            if name in kept and self._turned and self._rotation is not None:
                signs = mirror_signs(kept[name].labels) if self._mirrored else np.eye(3)
                turned = to_numpy(array) @ np.kron(signs, self._rotation).T
                support.add(block.dataset, to_vtk(turned, name, component_names(array)))

    def warn(self) -> None:
        lists = self.model.exchange(lambda: (self._unturned, self._dropped, self._shell_stresses))
        unturned, dropped, local = (dict.fromkeys(name for names in found for name in names) for found in zip(*lists))
        if unturned and self._turned:
            self.model.findings.warn(
                f"Not turned with the mesh, though they may be directional: {listing(unturned)}. "
                "Say what they are with Field, in `hints`."
            )
        if local and self._turned and not self._mirrored:
            self.model.findings.warn(
                f"Not turned, since code_aster gives them in the shells' own frames: {listing(local)}. If they are "
                "global, record that first: change_frame(mesh, Global(), [name], source=Global(), suffix='')."
            )
        if dropped:
            self.model.findings.warn(
                f"Left out of the mirrored mesh, since their frame is not recorded: {listing(dropped)}. "
                "Record it first: change_frame(mesh, frame, [name], source=frame, suffix='')."
            )


def _is_loose(name: str, array: Any) -> bool:
    """OpenGeoSys keeps tensors at integration points in the field data, with nothing that ties them to cells."""
    return name.endswith("_ip") and array.GetNumberOfComponents() > 1


def _scaled(field: StoredField, layout: Layout, halves: list[Array], scale: float) -> list[Array]:
    """Of six degrees of freedom, only the displacements are lengths."""
    if not field.is_float:
        raise FrameError(f"{field.title} holds integers, so it cannot be scaled as a length. Cast it to floats.")
    factors = np.full(layout.width, 1.0 if layout.parts else scale)
    for part in layout.parts:
        factors[list(part.columns)] = 1.0 if part.kind == "axial" and len(layout.parts) > 1 else scale
    return [half * factors.astype(half.dtype) for half in halves]
