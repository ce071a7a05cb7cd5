"""Writing meshes and their fields, step by step, to a MED file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

from femframes_core import FrameError
from femframes_core._blocks import Array, ranges
from femframes_core._errors import listing
from femframes_core._quadrature import Quadrature

from .._data import quadrature
from .._data.arrays import component_names, numeric_arrays, read_note, to_numpy
from .._data.block import Block, Support, same_geometry, supported_arrays
from .._data.files import replacing
from .._data.model import Model
from .._data.steps import Step, noted_step
from . import extras, hdf
from .gauss import can_write_rule, write_rule
from .read_mesh import MESH_NOTE
from .write_mesh import LABELS, Written, sections_of, write_mesh

_VERSION = {"MAJ": 3, "MIN": 3, "REL": 1}  # the oldest that has every cell type, so that most programs read it
_FLOAT64, _INT32 = 6, 24
_AXES = {"frame_x": "REPLO_1", "frame_y": "REPLO_2", "frame_z": "REPLO_3"}
_BOOKKEEPING = (*LABELS, quadrature.POINT_TAGS, quadrature.CELL_TAGS, vtkDataSetAttributes.GhostArrayName())


def write_med(path: Path, series: Iterable[tuple[Any, float | None]]) -> None:
    """``series`` gives each step's mesh, and its time if that is not the one noted on the mesh."""
    with replacing(path) as scratch, hdf.h5py().File(scratch, "w", libver=("earliest", "v108")) as file:
        hdf.make_group(file, "INFOS_GENERALES", **_VERSION)
        writer = _Writer(file)
        for data, time in series:
            writer.add_step(data, time)
        if writer.last is None:
            raise FrameError("There are no steps to write. Give at least one mesh.")


class _Mesh(NamedTuple):
    name: str
    block: Block
    sections: list[Written]


class _Values(NamedTuple):
    name: str
    support: Support
    values: Array
    components: tuple[str, ...] | None
    rows: Quadrature | None


class _Writer:
    def __init__(self, file: Any) -> None:
        self._file = file
        self._meshes: list[_Mesh] = []
        self._fields: dict[str, tuple[str, Any, Any]] = {}  # each one's mesh, group and form
        self._shared: dict[tuple[str, bytes], str] = {}  # the names of the profiles and rules written so far
        self.last: Step | None = None

    def add_step(self, data: Any, time: float | None) -> None:
        model = Model(data)
        if model.is_empty:
            raise FrameError("The mesh has no points, so there is nothing to write.")
        step = self._next_step(data, time)
        if not self._meshes:
            for block in model.blocks:
                self._add_mesh(block)
        elif len(model.blocks) != len(self._meshes) or not all(
            same_geometry(mesh.block, block) for mesh, block in zip(self._meshes, model.blocks)
        ):
            raise FrameError(
                "The mesh changes from step to step, and a MED file gets one. Write a .pvd series instead."
            )
        for mesh, block in zip(self._meshes, model.blocks):
            names = {name: self._add_field(mesh, step, values) for name, values in _fields_of(block, model)}
            extras.write_extras(self._file, mesh.name.encode(), step, block.dataset, names)
        model.conclude()

    def _next_step(self, data: Any, time: float | None) -> Step:
        """Steps keep the numbers they were read with, as long as those rise."""
        noted_time, numbers = noted_step(data)
        if numbers is None or (self.last is not None and numbers <= self.last[1:]):
            numbers = (1 if self.last is None else max(*self.last[1:], 0) + 1,) * 2
        self.last = Step(next(float(t) for t in (time, noted_time, numbers[0] - 1) if t is not None), *numbers)
        return self.last

    def _add_mesh(self, block: Block) -> None:
        noted = (read_note(block.dataset, MESH_NOTE) or {}).get("name", "mesh")
        stem = (block.path[-1] if block.path else noted).replace("/", "_").encode()[:56].decode(errors="ignore").strip()
        name = stem if stem not in [mesh.name for mesh in self._meshes] else f"{stem}_{len(self._meshes) + 1}"
        self._meshes.append(_Mesh(name, block, sections_of(block)))
        write_mesh(self._file, hdf.link_name(name, "mesh name"), block, self._meshes[-1].sections)

    def _add_field(self, mesh: _Mesh, step: Step, field: _Values) -> str:
        """Returns the name that the field has in the file."""
        name, values = field.name, field.values
        if self._fields.get(name, (mesh.name,))[0] != mesh.name:  # a MED field lies on one mesh
            name = f"{name}_{self._meshes.index(mesh) + 1}"
        is_integer = values.dtype.kind != "f" and np.array_equal(values.astype(np.int32), values)
        values = values.astype(np.int32 if is_integer else float, copy=False)
        form = (is_integer, values.shape[1], field.components)
        if name not in self._fields:
            self._fields[name] = (mesh.name, self._declare(name, mesh.name, *form), form)
        owner, group, declared = self._fields[name]
        if (owner, declared) != (mesh.name, form):
            raise FrameError(
                f"The arrays named {name!r} differ in type or components between supports, steps or blocks, "
                "and a MED field has one form. Rename one of them."
            )
        key = hdf.step_key(step.mode, step.order)
        if key not in group:
            hdf.make_group(group, key, NDT=step.mode, NOR=step.order, PDT=step.time, RDT=-1, ROR=-1)
        pieces = list(self._pieces(mesh, field, values))
        present = [~np.isnan(table).all(axis=(1, 2)) for _, _, table in pieces]
        for (entity, rule, table), chosen in zip(pieces, present):
            if not any(mask.any() for mask in present):
                chosen = ~chosen  # a field that is NaN all over is still a field
            if chosen.any():
                profile = hdf.NO_PROFILE if chosen.all() else self._profile(np.flatnonzero(chosen))
                holder = hdf.make_group(group[key], entity, GAU=rule, PFL=profile)
                stored = hdf.make_group(holder, profile, GAU=rule, NBR=len(table), NGA=table.shape[1])
                hdf.make_table(stored, "CO", (table if chosen.all() else table[chosen]).reshape(-1, values.shape[1]))
        return name

    def _declare(self, name: str, mesh: str, is_integer: bool, width: int, components: Any) -> Any:
        return hdf.make_listed_group(
            self._file.require_group("CHA"),
            hdf.link_name(name, "array name"),
            MAI=mesh,
            TYP=_INT32 if is_integer else _FLOAT64,
            NCO=width,
            UNT="",
            NOM=hdf.joined_names(components or [""] * width, hdf.COMPONENT_SIZE, f"component name, in {name!r},"),
            UNI=b" " * hdf.COMPONENT_SIZE * width,
        )

    def _pieces(self, mesh: _Mesh, field: _Values, values: Array) -> Iterator[tuple[str, str, Array]]:
        """The entity, the name of the rule, and the values by item, sample and component."""
        rows = field.rows
        if field.support.kind == "point":
            yield "NOE", "", values[:, None]
            return
        for kind, ids, orders in mesh.sections:
            if rows is None:
                yield f"MAI.{kind.name}", "", values[ids][:, None]
            elif rows.rules is None and kind.size:
                yield f"NOE.{kind.name}", "", values[rows.starts[ids][:, None] + orders]
            elif rows.rules and kind.vtk in rows.rules and can_write_rule(kind) and rows.counts[ids].all():
                rule = rows.rules[kind.vtk]
                name = self._once(
                    "GAUSS", kind.name, rule.shape, lambda at, new, k=kind, r=rule: write_rule(at, new, k, r)
                )
                yield (f"MAI.{kind.name}", name, values[rows.starts[ids][:, None] + np.arange(len(rule.weights))])
            elif not np.isnan(values[ranges(rows.starts[ids], rows.counts[ids])]).all():
                raise FrameError(
                    f"MED cannot hold {field.name!r} on the cells {kind.name}. Remove the field or those cells."
                )

    def _profile(self, ids: Array) -> str:
        def write(parent: Any, name: str) -> None:
            hdf.make_table(hdf.make_group(parent, name, NBR=len(ids)), "PFL", (ids + 1).astype(np.int32))

        return self._once("PROFILS", "PROFILE", ids, write)

    def _once(self, folder: str, stem: str, content: Array, write: Any) -> str:
        """The name of a profile or rule, which is written when it first occurs."""
        key = (stem, content.tobytes())
        if key not in self._shared:
            self._shared[key] = f"{stem}-{len(self._shared) + 1}"
            write(self._file.require_group(folder), self._shared[key])
        return self._shared[key]


def _fields_of(block: Block, model: Model) -> Iterator[tuple[str, _Values]]:
    """Each array that is a result, by its name on the mesh."""
    arrays = list(supported_arrays(block.dataset))
    left_out = {*_BOOKKEEPING, *(support.offsets for support, _, _ in arrays)}
    left_out |= {_AXES[name] for _, name, _ in arrays if name in _AXES}
    for support, name, array in arrays:
        if name in left_out or name.startswith((quadrature.ELEMENT_NODES, quadrature.GAUSS_POINTS)):
            continue
        values, rows = to_numpy(array), block.samples(support, array).quadrature
        if name in block.complex_names.get(support.kind.upper(), ()):
            for column, half in enumerate((f"{name}_real", f"{name}_imag")):
                yield half, _Values(half, support, values[:, column : column + 1], None, rows)
        else:
            yield name, _Values(_AXES.get(name, name), support, values, component_names(array), rows)
    for holder in (block.dataset.GetPointData(), block.dataset.GetCellData()):
        names = {holder.GetArrayName(position) for position in range(holder.GetNumberOfArrays())}
        if others := names - {name for name, _ in numeric_arrays(holder)} - {None}:
            model.findings.warn(f"Not written, since MED fields are numbers: {listing(sorted(others, key=str))}.")
