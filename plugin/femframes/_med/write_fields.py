"""Writing the values of fields, with the profiles and Gauss rules that they need."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from femframes_core import FrameError
from femframes_core._arrays import Array, ranges

from .._data import Block
from .._files import Step
from . import hdf
from .extras import About
from .gauss import can_write_rule, write_rule
from .hdf import Node
from .results import TYPE_CODES, Values, fits
from .write_mesh import Written


class WrittenMesh(NamedTuple):
    """``block`` is a copy of the geometry that was written."""

    name: str
    number: int  # from 1
    block: Block
    sections: list[Written]
    about: About
    time_unit: str


@dataclass
class _Declared:
    mesh: WrittenMesh
    form: tuple[int, tuple[str, ...] | None]
    units: tuple[str, ...]
    number_type: np.dtype
    med_type: np.dtype
    steps: dict[tuple[int, int], Node]

    def make_room_for(self, field: Values) -> None:
        """A MED field has one type of number, so a step that needs a wider one widens those before it."""
        if self.number_type.kind != "f" and field.values.dtype.kind == "f" and fits(field.values, self.med_type):
            return
        self.number_type = np.promote_types(self.number_type, field.number_type)
        if (wider := np.promote_types(self.med_type, field.med_type)) != self.med_type:
            self.med_type = wider
            for stored in (one for step in self.steps.values() for entity in step.values() for one in entity.values()):
                values = stored["CO"][()].astype(wider)
                del stored["CO"]
                stored["CO"] = values


class FieldWriter:
    def __init__(self, file: Node) -> None:
        self._file = file
        self._fields: dict[str, _Declared] = {}
        self._names: dict[tuple[int, str], str] = {}
        self._shared: dict[tuple[str, bytes], str] = {}  # the names of the profiles and rules written so far

    def name_of(self, mesh: WrittenMesh, field: Values) -> str:
        """A MED field lies on one mesh, so a namesake on another gets that mesh's number."""
        key = (mesh.number, field.when_read)
        if key not in self._names:
            name, taken = field.name, set(self._names.values())
            stem = name.encode()[: hdf.NAME_SIZE - 8].decode(errors="ignore")
            others = (f"{stem}_{number}" for number in count(mesh.number))
            self._names[key] = name if name not in taken else next(one for one in others if one not in taken)
        return self._names[key]

    def add(self, mesh: WrittenMesh, step: Step, field: Values) -> None:
        name, values, form = self.name_of(mesh, field), field.values, (field.values.shape[1], field.components)
        if name not in self._fields:
            self._fields[name] = _Declared(mesh, form, field.units, field.number_type, field.med_type, {})
            if name != field.when_read:
                mesh.about.names[name] = field.when_read
        declared = self._fields[name]
        if declared.form != form or (any(declared.units) and any(field.units) and declared.units != field.units):
            raise FrameError(
                f"The arrays named {field.array!r} differ in type or components, or in their units, between supports "
                "or steps, and a MED field has one form. Rename one of them."
            )
        declared.make_room_for(field)
        if step[1:] not in declared.steps:
            numbers = {"NDT": step.mode, "NOR": step.order, "RDT": -1, "ROR": -1}
            declared.steps[step[1:]] = hdf.make_group(self._file, None, PDT=step.time, **numbers)
        pieces = list(self._pieces(mesh, field))
        present = [~np.isnan(table).all(axis=(1, 2)) for _, _, table in pieces]
        if declared.med_type.kind == "f" and not any(mask.any() for mask in present):
            present = [~mask for mask in present]  # a field that is NaN all over is still a field
        for (entity, rule, table), chosen in zip(pieces, present):
            if chosen.any():
                profile = hdf.NO_PROFILE if chosen.all() else self._profile(np.flatnonzero(chosen))
                holder = hdf.make_group(declared.steps[step[1:]], entity, GAU=rule, PFL=profile)
                stored = hdf.make_group(holder, profile, GAU=rule, NBR=len(table), NGA=table.shape[1])
                rows = (table if chosen.all() else table[chosen]).reshape(-1, values.shape[1])
                hdf.make_table(stored, "CO", rows.astype(declared.med_type, copy=False))

    def finish(self) -> None:
        for name, field in self._fields.items():
            (width, components), size = field.form, hdf.COMPONENT_SIZE
            if field.number_type != field.med_type:
                field.mesh.about.types[name] = field.number_type.name
            hdf.make_listed_group(
                self._file.require_group("CHA"),
                hdf.link_name(name, "array name"),
                {hdf.step_key(*numbers): field.steps[numbers] for numbers in sorted(field.steps)},
                MAI=field.mesh.name,
                TYP=TYPE_CODES[field.med_type.name],
                NCO=width,
                NOM=hdf.joined_names(components or [""] * width, size, f"component name, in {name!r},"),
                UNI=hdf.joined_names(field.units or [""] * width, size, f"unit, in {name!r},"),
                UNT=hdf.encoded(field.mesh.time_unit, size, "unit of time"),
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
