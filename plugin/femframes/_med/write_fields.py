"""Writing the values of fields, with the profiles and Gauss rules that they need."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSetAttributes

from femframes_core import FrameError
from femframes_core._arrays import Array, ranges
from femframes_core._faults import listing
from femframes_core._mesh import Quadrature

from .._data import Block, Support, component_names, numeric_arrays, to_numpy
from .._fields import COMPLEX, array_names
from .._files import Step
from . import hdf
from .gauss import can_write_rule, write_rule
from .hdf import Node
from .write_mesh import LABELS, Written

_FLOAT64, _INT32 = 6, 24
_AXES = {"frame_x": "REPLO_1", "frame_y": "REPLO_2", "frame_z": "REPLO_3"}
_NO_RESULTS = (*LABELS, vtkDataSetAttributes.GhostArrayName())


class WrittenMesh(NamedTuple):
    name: str
    number: int  # from 1
    block: Block
    sections: list[Written]


class Values(NamedTuple):
    """One array that is a result. ``name`` is what MED calls it, and ``array`` what the mesh does."""

    name: str
    array: str
    support: Support
    values: Array
    components: tuple[str, ...] | None
    rows: Quadrature | None


class _Declared(NamedTuple):
    mesh: str
    is_integer: bool
    form: tuple[int, tuple[str, ...] | None]
    steps: dict[tuple[int, int], Node]


class FieldWriter:
    def __init__(self, file: Node) -> None:
        self._file = file
        self._fields: dict[str, _Declared] = {}
        self._shared: dict[tuple[str, bytes], str] = {}  # the names of the profiles and rules written so far

    def name_of(self, mesh: WrittenMesh, field: Values) -> str:
        """A MED field lies on one mesh, so a namesake on another gets that mesh's number."""
        is_taken = field.name in self._fields and self._fields[field.name].mesh != mesh.name
        return f"{field.name}_{mesh.number}" if is_taken else field.name

    def add(self, mesh: WrittenMesh, step: Step, field: Values) -> None:
        name, values, form = self.name_of(mesh, field), field.values, (field.values.shape[1], field.components)
        if name not in self._fields:
            is_integer = values.dtype.kind != "f" and _fits_integers(values)
            self._fields[name] = _Declared(mesh.name, is_integer, form, {})
        declared = self._fields[name]
        if (declared.mesh, declared.form) != (mesh.name, form) or (declared.is_integer and not _fits_integers(values)):
            raise FrameError(
                f"The arrays named {name!r} differ in type or components between supports, steps or blocks, "
                "and a MED field has one form. Rename one of them."
            )
        if step[1:] not in declared.steps:
            numbers = {"NDT": step.mode, "NOR": step.order, "RDT": -1, "ROR": -1}
            declared.steps[step[1:]] = hdf.make_group(self._file, None, PDT=step.time, **numbers)
        pieces = list(self._pieces(mesh, field))
        present = [~np.isnan(table).all(axis=(1, 2)) for _, _, table in pieces]
        if not (declared.is_integer or any(mask.any() for mask in present)):
            present = [~mask for mask in present]  # a field that is NaN all over is still a field
        for (entity, rule, table), chosen in zip(pieces, present):
            if chosen.any():
                profile = hdf.NO_PROFILE if chosen.all() else self._profile(np.flatnonzero(chosen))
                holder = hdf.make_group(declared.steps[step[1:]], entity, GAU=rule, PFL=profile)
                stored = hdf.make_group(holder, profile, GAU=rule, NBR=len(table), NGA=table.shape[1])
                rows = (table if chosen.all() else table[chosen]).reshape(-1, values.shape[1])
                hdf.make_table(stored, "CO", rows.astype(np.int32 if declared.is_integer else float, copy=False))

    def finish(self) -> None:
        for name, (mesh, is_integer, (width, components), steps) in self._fields.items():
            hdf.make_listed_group(
                self._file.require_group("CHA"),
                hdf.link_name(name, "array name"),
                {hdf.step_key(*numbers): steps[numbers] for numbers in sorted(steps)},
                MAI=mesh,
                TYP=_INT32 if is_integer else _FLOAT64,
                NCO=width,
                NOM=hdf.joined_names(components or [""] * width, hdf.COMPONENT_SIZE, f"component name, in {name!r},"),
                UNI=b" " * hdf.COMPONENT_SIZE * width,
                UNT="",
            )

    def _pieces(self, mesh: WrittenMesh, field: Values) -> Iterator[tuple[str, str, Array]]:
        """The entity, the name of the rule, and the values by item, sample and component."""
        rows, values = field.rows, field.values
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
        def write(parent: Node, name: str) -> None:
            hdf.make_table(hdf.make_group(parent, name, NBR=len(ids)), "PFL", (ids + 1).astype(np.int32))

        return self._once("PROFILS", "PROFILE", ids, write)

    def _once(self, folder: str, stem: str, content: Array, write: Callable[..., None]) -> str:
        """The name of a profile or rule, which is written when it first occurs."""
        key = (stem, content.tobytes())
        if key not in self._shared:
            self._shared[key] = f"{stem}-{len(self._shared) + 1}"
            write(self._file.require_group(folder), self._shared[key])
        return self._shared[key]


def _fits_integers(values: Array) -> bool:
    """Rows of NaN do not count: an integer field gets those where it is absent."""
    known = values[~np.isnan(values).all(axis=1)]
    return bool((np.abs(known) < 2**31).all() and not (known % 1).any())


def results_of(block: Block) -> Iterator[Values]:
    left_out = {*_NO_RESULTS, *(_AXES[name] for name in block.array_names() if name in _AXES)}
    for support, name, array in block.arrays():
        if name in left_out:
            continue
        values, rows = to_numpy(array), block.samples(support, array).quadrature
        if name in block.complex_names.get(support.kind.upper(), ()):
            for column, half in enumerate(array_names(name, COMPLEX)):
                yield Values(half, name, support, values[:, column : column + 1], None, rows)
        else:
            yield Values(_AXES.get(name, name), name, support, values, component_names(array), rows)
    for holder in (block.dataset.GetPointData(), block.dataset.GetCellData()):
        names = {holder.GetArrayName(position) for position in range(holder.GetNumberOfArrays())}
        if others := names - {name for name, _ in numeric_arrays(holder)} - {None}:
            block.context.findings.warn(
                f"Not written, since MED fields are numbers: {listing(sorted(others, key=str))}."
            )
