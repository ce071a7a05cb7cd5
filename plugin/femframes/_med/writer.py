"""Writing meshes and their fields, step by step, to a MED file."""

from __future__ import annotations

import zlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import FrameError
from femframes_core._faults import Remedy

from .._data import Block, Model, read_note, same_geometry
from .._fields import KEPT_AXES, read_records, record_entries
from .._files import Step, noted_step, other_steps, replacing
from . import extras, hdf
from .hdf import Node
from .new_file import new_file
from .read_mesh import MESH_NOTE
from .real_cells import real_part
from .results import Values, results_of, warn_of_text
from .write_fields import FieldWriter, WrittenMesh
from .write_mesh import sections_of, write_mesh

_VERSION = {"MAJ": 3, "MIN": 3, "REL": 1}  # the oldest that has every cell type, so that most programs read it


def write_med(path: Path, series: Iterable[tuple[vtkDataObject, float | None]], exports_axes: bool = True) -> None:
    """``series`` gives each step's mesh, and its time if that is not the one noted on the mesh.

    ``exports_axes``: frame_x, frame_y and frame_z were added for the file alone.
    """
    with replacing(path) as scratch, new_file(scratch) as (file, check_disk):
        hdf.make_group(file, "INFOS_GENERALES", **_VERSION)
        writer = _Writer(file, exports_axes)
        for data, time in series:
            writer.add_step(data, time)
            check_disk()
        writer.finish()


class _Writer:
    def __init__(self, file: Node, exports_axes: bool) -> None:
        self._file, self._fields, self._extras = file, FieldWriter(file), extras.Extras()
        self._exports_axes = exports_axes
        self._meshes: list[WrittenMesh] = []
        self._written: dict[tuple[str, str, int, int], int] = {}  # a checksum, by field, support and numbers
        self._highest = 0

    def add_step(self, data: vtkDataObject, time: float | None) -> None:
        model = Model(data)
        for block in model.blocks:
            warn_of_text(block)
        blocks = [block for block in map(real_part, model.blocks) if block.point_count]
        if not blocks:
            raise FrameError("The mesh has no points, or only ghost and blanked cells, so there is nothing to write.")
        if not self._meshes:
            for block in blocks:
                self._add_mesh(block)
        elif len(blocks) != len(self._meshes) or not all(
            same_geometry(mesh.block, block) for mesh, block in zip(self._meshes, blocks)
        ):
            raise FrameError(
                "The mesh changes from step to step, and a MED file gets one.",
                Remedy(
                    "Write a .pvd series instead, or read Exodus files with undeformed=True.",
                    panel="Write a .pvd series instead, or read Exodus files with Apply Displacements unticked.",
                    shell="Write a .pvd series instead.",
                ),
            )
        noted_time, numbers = noted_step(data)
        held = [other_steps(block.dataset) if time is None else {} for block in blocks]
        results = [list(results_of(block, self._exports_axes)) for block in blocks]
        for mesh, fields, others in zip(self._meshes, results, held):
            for field in fields:  # a held-over field that was changed since belongs to this step
                step = others.get(field.array)
                if step and self._written.get(self._key(mesh, field, step)) not in (None, _checksum(field)):
                    del others[field.array]
        # Steps keep the numbers that they were read with, unless a field would then have them twice.
        if numbers is None or any(
            self._key(mesh, field, Step(0, *numbers)) in self._written
            for mesh, fields, others in zip(self._meshes, results, held)
            for field in fields
            if field.array not in others and not field.array.startswith(KEPT_AXES)
        ):
            numbers = (self._highest + 1,) * 2
        step = Step(next(float(one) for one in (time, noted_time, numbers[0] - 1) if one is not None), *numbers)
        self._highest = max(self._highest, *numbers)
        for mesh, block, fields, others in zip(self._meshes, blocks, results, held):
            self._add_fields(mesh, block, fields, {field.array: others.get(field.array, step) for field in fields})
            self._extras.add_field_data(mesh.name, step, block.dataset)
            mesh.about.add_cross_sections(
                block, np.concatenate([np.empty(0, int), *(one.ids for one in mesh.sections)])
            )
        model.conclude()

    def _key(self, mesh: WrittenMesh, field: Values, step: Step) -> tuple[str, str, int, int]:
        return self._fields.name_of(mesh, field), field.support.kind, step.mode, step.order

    def _add_fields(self, mesh: WrittenMesh, block: Block, fields: list[Values], steps: dict[str, Step]) -> None:
        """Each field goes to its own step, once, with its record and the axes that it keeps."""
        entries, names = record_entries(read_records(block.dataset)), {}
        new = set()
        for field in fields:
            users = [entry["name"] for entry in entries if extras.kept_axes(entry) == field.array]
            names[field.array] = field.when_read
            for step in dict.fromkeys(steps[name] for name in users or [field.array] if name in steps):
                if self._key(mesh, field, step) not in self._written:
                    self._written[self._key(mesh, field, step)] = _checksum(field)
                    self._fields.add(mesh, step, field)
                    new.add(field.array)
        for entry in entries:
            if entry["name"] in new:
                self._extras.add_record(mesh.name, steps[entry["name"]], entry, names)

    def _add_mesh(self, block: Block) -> None:
        note, number = read_note(block.dataset, MESH_NOTE) or {}, len(self._meshes) + 1
        own = block.path[-1] if block.path else note.get("name", "mesh")
        name = own.replace("/", "_").encode()[:56].decode(errors="ignore").strip() or "mesh"
        while name in [mesh.name for mesh in self._meshes]:
            name = f"{name}_{number}"
        is_taken = own in [mesh.about.name or mesh.name for mesh in self._meshes]
        about = extras.About("" if is_taken or own == name else own)
        self._meshes.append(
            WrittenMesh(name, number, _frozen(block), sections_of(block), about, note.get("time_unit", ""))
        )
        write_mesh(self._file, hdf.link_name(name, "mesh name"), block, self._meshes[-1].sections)

    def finish(self) -> None:
        if not self._meshes:
            raise FrameError("There are no steps to write. Give at least one mesh.")
        self._fields.finish()
        self._extras.write(self._file)
        for mesh in self._meshes:
            mesh.about.write(self._file, mesh.name)


def _frozen(block: Block) -> Block:
    """The geometry alone, safe from a caller who moves one mesh in place from step to step."""
    bare, copy = block.dataset.NewInstance(), block.dataset.NewInstance()
    bare.CopyStructure(block.dataset)
    copy.DeepCopy(bare)
    return Block(copy, block.place, block.context)


def _checksum(field: Values) -> int:
    return zlib.crc32(np.ascontiguousarray(field.values).data)
