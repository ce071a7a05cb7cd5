"""Which field is linearised, and the arrays that are made of it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from femframes_core import Field, FrameError
from femframes_core._arrays import Array
from femframes_core._equivalents import tensors_of, tresca, von_mises
from femframes_core._faults import SEE_DESCRIPTION, Fate, Name, Remedy, listing
from femframes_core._fields import Part, as_requests, names_a_strain, names_a_stress
from femframes_core._linearisation import TENSOR, Linearised, LineAxes
from femframes_core._mesh import Samples

from ..._data import POINTS, Block, Model, set_units, to_vtk
from ..._fields import Output, Record, StoredField, described, find_fields, matching, units_in
from ..carrying import warn_of_readings
from .gathering import SUPPORTS, best_supported, in_global_axes

_ARRAY = Name("`array`", "Array", "--array")
_CHOOSE = Remedy.naming("Choose a stress tensor as {}.", _ARRAY)
_ASSUMED_ZERO = Fate.warning(
    "{names} has no normal component across its plane, which is taken as zero. That holds for plane stress, not for "
    "plane strain or an axisymmetric model.",
    Remedy("Add the column if it is not zero."),
)


def is_linearisable(field: StoredField) -> bool:
    return _tensor_in(field) is not None and field.support.title in SUPPORTS


def _tensor_in(field: StoredField) -> Part | None:
    tensors = [part for part in field.layout.parts if part.kind in ("tensor", "matrix")]
    return tensors[0] if tensors and field.is_float and field.meaning.role == "field" else None


class Stress(NamedTuple):
    """The field that is linearised, in each block that has it."""

    name: str
    fields: dict[Block, StoredField]
    unit: str

    @property
    def is_strain(self) -> bool:
        return names_a_strain(self.name)

    def equivalents(self, stress: Linearised) -> dict[str, Array]:
        """By the names of their arrays. They are taken last, of the linearised components."""
        tensors = {
            self.name: stress.total,
            f"{self.name}_membrane": stress.membrane,
            f"{self.name}_linear": stress.linear,
        }
        of_mises = {f"{name}_mises": von_mises(tensor, self.is_strain) for name, tensor in tensors.items()}
        return of_mises | {f"{name}_tresca": tresca(tensor) for name, tensor in tensors.items()}

    def put(
        self, output: Output, stress: Linearised, axes: LineAxes, matrices: Array, scalars: dict[str, Array]
    ) -> None:
        """Add the tensors, which are in ``matrices`` of shape (3, 3, n), and their equivalent values."""
        frame = output.keep(Samples(Block.alone(output.dataset), "point"), POINTS, axes, matrices.transpose(2, 0, 1))
        record = Record(TENSOR, TENSOR.names(axes.labels), frame)
        parts = {"": stress.total, "_membrane": stress.membrane, "_bending": stress.bending, "_peak": stress.peak}
        for suffix, values in parts.items():
            output.put(POINTS, self.name + suffix, [values], record, units=[self.unit] * TENSOR.width)
        for name, values in scalars.items():
            output.add(POINTS, set_units(to_vtk(values, name), [self.unit]))


def choose_stress(model: Model, array: str | Field | None, hints: Sequence[Field]) -> Stress:
    """The field that is asked for, or else the model's stress. Every process must ask."""
    if not isinstance(array, (str, Field, type(None))):
        raise FrameError(f"The array is {array!r}, and one is linearised at a time.", _CHOOSE)
    requests = as_requests(array)
    catalogs = find_fields(model, requests, hints)
    request = requests[0] if requests else Field(_usual_stress(model, catalogs))
    chosen: dict[Block, StoredField] = {}

    def choose() -> list[str]:
        for block, fields in catalogs.items():
            if found := [described(field, request) for field in matching(fields, request.name)]:
                chosen[block] = _usable(found)
        return [_unit_of(field) for field in chosen.values()]

    units = model.union(choose)
    if len(set(units) - {""}) > 1:
        raise FrameError(f"{request.name!r} has the units {listing(units)} in different blocks. Scale them to one.")
    if without := model.union(lambda: [block.name for block in model.blocks if block not in chosen]):
        model.findings.note(f"Blocks without {request.name!r} are no part of the wall: {listing(without)}.")
    warn_of_readings(model, list(chosen.values()), were_named=array is not None)
    return Stress(request.name, chosen, max(units))


def global_tensors(field: StoredField) -> Array:
    """XX YY ZZ XY YZ XZ with tensorial shear; for a complex field, the real ones and then the imaginary ones."""
    halves, layout = in_global_axes(field)
    part = next(part for part in layout.parts if part.kind in ("tensor", "matrix"))
    if part.lacks_diagonal:
        field.block.context.findings.account.enter(_ASSUMED_ZERO, field.name)
    is_ready = len(halves) == 1 and layout.width == 6 and part.slots == TENSOR.parts[0].slots
    if is_ready and layout.shear_factor(part) == 1:
        return halves[0]
    return np.ascontiguousarray(np.hstack([tensors_of(half, layout, part) for half in halves]))


def _unit_of(field: StoredField) -> str:
    part, units = _tensor_in(field), units_in(field, field.layout)
    return units[part.columns[0]] if part is not None and units else ""


def _usable(fields: list[StoredField]) -> StoredField:
    tensors = [field for field in fields if _tensor_in(field) is not None]
    if not tensors and fields[0].meaning.doubtful:
        raise fields[0].meaning.not_understood(fields[0].name)
    if not tensors:
        raise FrameError(
            f"{fields[0].title} is no tensor in three dimensions. Each component is linearised before von Mises or "
            "Tresca is taken, so a scalar will not do.",
            _CHOOSE,
        )
    if (best := best_supported(tensors)) is None:
        raise FrameError(
            f"{tensors[0].title} is given at Gauss points, which say nothing of the faces of the wall. Have the solver "
            "write it at the nodes or the element nodes, as code_aster's SIGM_NOEU and SIGM_ELNO."
        )
    return best


def _usual_stress(model: Model, catalogs: dict[Block, list[StoredField]]) -> str:
    """A stress before other tensors, at the nodes before elsewhere, and the solver's before what was made of it."""

    def ranked() -> list[tuple[tuple[int, ...], str]]:
        tensors = [field for fields in catalogs.values() for field in fields if _tensor_in(field) is not None]
        return [(_rank(field), field.name) for field in tensors]

    found = sorted(model.union(ranked), key=lambda entry: entry[0])
    if not found:
        for fields in catalogs.values():
            for field in fields:
                if field.meaning.doubtful and names_a_stress(field.name) and model.surroundings.controller is None:
                    raise field.meaning.not_understood(field.name)
        raise FrameError("The mesh has no stress tensor to linearise.", SEE_DESCRIPTION)
    rank, name = found[0]
    if others := list(dict.fromkeys(other for own, other in found if other != name and own[0] == rank[0])):
        model.findings.note(f"{name!r} is linearised, and not {listing(others)}.")
    return name


def _rank(field: StoredField) -> tuple[int, ...]:
    kind = 0 if names_a_stress(field.name) else 2 if names_a_strain(field.name) else 1
    support = (*SUPPORTS, field.support.title).index(field.support.title)
    return kind, support, not field.meaning.may_be_global
