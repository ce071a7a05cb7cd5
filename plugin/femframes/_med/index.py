"""What a MED file holds, found without reading any values."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from femframes_core import FrameError

from .._files import Step
from . import hdf
from .hdf import Node

NO_STEP = (-1, -1)


class Piece(NamedTuple):
    """The values of a field at one step, on one cell type or on the nodes, and on one profile."""

    entity: str  # such as "NOE", "MAI.HE8" or "NOE.HE8"
    profile: str
    rule: str
    per_item: int
    values: Node


@dataclass
class MedField:
    name: str
    key: bytes
    mesh: str
    width: int
    components: tuple[str, ...] | None
    steps: dict[Step, list[tuple[bytes, ...]]]  # the paths of each step's groups, below the field's
    units: tuple[str, ...] = ()
    time_unit: str = ""
    number_type: np.dtype | None = None  # where the values had one that MED lacks

    def pieces(self, file: Node, step: Step) -> list[Piece]:
        found = []
        for path in self.steps[step]:
            group = file["CHA"][b"/".join((self.key, *path))]
            if len(path) > 1:  # version 2: entity, step, mesh
                found.append(_piece(hdf.text(path[0]), hdf.attribute(group, "PFL"), group))
                continue
            for entity, profiles in hdf.members(group):
                found += [_piece(entity, profile, values) for profile, values in hdf.members(profiles)]
        return found


def _piece(entity: str, profile: str, group: Node) -> Piece:
    profile = "" if profile == hdf.NO_PROFILE else profile
    return Piece(entity, profile, hdf.attribute(group, "GAU"), hdf.integer(group, "NGA", 1), group["CO"])


def check_version(file: Node, name: str) -> int:
    """The major version."""
    if "INFOS_GENERALES" not in file:
        raise FrameError(f"{name!r} is an HDF5 file, but not a MED file: it has no INFOS_GENERALES. Give a MED file.")
    version = tuple(hdf.integer(file["INFOS_GENERALES"], key) for key in ("MAJ", "MIN"))
    if not (2, 2) <= version < (5, 0):
        raise FrameError(
            f"{name!r} has the MED version {version[0]}.{version[1]}, and femframes reads 2.2 to 4.x. "
            "Convert it with medimport, or have SALOME write an earlier version."
        )
    return version[0]


def index_fields(file: Node, major: int) -> list[MedField]:
    fields = []
    for key in file["CHA"].id if "CHA" in file else ():
        group = file["CHA"][key]
        width, raw_names = hdf.integer(group, "NCO"), hdf.raw_attribute(group, "NOM")
        if not 0 < width < 1 << 16:
            raise hdf.Damaged(f"the field {hdf.text(key)!r} has {width} components")
        names = tuple(hdf.split_names(raw_names, hdf.COMPONENT_SIZE, width))
        units = tuple(hdf.split_names(hdf.raw_attribute(group, "UNI"), hdf.COMPONENT_SIZE, width))
        for mesh, steps in (_steps_by_mesh if major > 2 else _old_steps_by_mesh)(group).items():
            components, time_unit = names if any(names) else None, hdf.attribute(group, "UNT")
            fields.append(MedField(hdf.text(key), key, mesh, width, components, steps, units, time_unit))
    # code_aster used to pad names with underscores.
    bare = [field.name.rstrip("_") if len(field.name) in (32, 64) else field.name for field in fields]
    uses = Counter((field.mesh, name) for field, name in zip(fields, bare))
    for field, name in zip(fields, bare):
        field.name = name if name and uses[field.mesh, name] == 1 else field.name
    return fields


def _step_of(group: Node) -> Step:
    numbers = hdf.integer(group, "NDT"), hdf.integer(group, "NOR")
    time = float(np.ravel(group.attrs.get("PDT", 0.0))[0])
    # With no step, code_aster leaves the time uninitialised.
    return Step(0.0 if not np.isfinite(time) or (numbers == NO_STEP and abs(time) > 1e30) else time, *numbers)


def _steps_by_mesh(field: Node) -> dict[str, dict[Step, list[tuple[bytes, ...]]]]:
    steps: dict[Step, list[tuple[bytes, ...]]] = {_step_of(field[key]): [(key,)] for key in field.id}
    return {hdf.attribute(field, "MAI"): steps} if steps else {}


def _old_steps_by_mesh(field: Node) -> dict[str, dict[Step, list[tuple[bytes, ...]]]]:
    found: dict[str, dict[Step, list[tuple[bytes, ...]]]] = {}
    for entity in field.id:
        for key in field[entity].id:
            group = field[entity][key]
            for mesh in group.id:
                found.setdefault(hdf.text(mesh), {}).setdefault(_step_of(group), []).append((entity, key, mesh))
    return found


def is_timeless(step: Step) -> bool:
    return (step.mode, step.order) == NO_STEP


def is_chronological(field: MedField) -> bool:
    """Whether its times rise with its numbers, unlike those of load cases or harmonics."""
    return bool((np.diff([step.time for step in sorted(field.steps, key=lambda step: step[1:])]) > 0).all())


def ordered_steps(fields: list[MedField]) -> list[Step]:
    """The steps of all the fields: by time if they are all chronological, else by number."""
    steps = {step for field in fields for step in field.steps if len(field.steps) > 1 or not is_timeless(step)}
    steps = steps or {min((step for field in fields for step in field.steps), default=Step(0.0, *NO_STEP))}
    return sorted(steps, key=None if all(map(is_chronological, fields)) else lambda step: (*step[1:], step.time))
