"""Linear combinations of fields, and real views of a complex field."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

import femframes_core as core
from femframes_core import Field, Term, _checks
from femframes_core._blocks import Array
from femframes_core._combination import as_terms, part_of, spread_nan, weighted_sum

from .._data.block import Block
from .operands import Inputs, Operands
from .results import Results, check_name, componentwise, with_results


def combine(mesh: Any, terms: Iterable[Any], name: str = "combination", *, add: bool = False) -> Any:
    """The mesh with the field ``name`` = Σ coefficient × field; a complex one is ``name_real`` and ``name_imag``.

    ``terms`` are `Term` objects or pairs, like ``[("U1", 1.0), ("U2", 2j)]``. ``mesh`` may be a list of meshes
    with the same geometry, or the name of a file whose steps the terms choose. ``add`` adds to the field
    ``name`` of the first mesh instead of replacing it.
    """
    items = [Term(check_name(name), input=0)] * bool(add) + as_terms(terms)
    check_name(name)
    inputs = Inputs(mesh, items)

    def combined(_: Block, operands: Operands) -> Results:
        arrays = [part_of(array, term.part) for array, term in zip(operands.arrays, items)]
        values = weighted_sum(arrays, np.array([[term.coefficient for term in items]]))
        spread_nan(values, operands.record.layout)
        return {name: (values, operands.record)}

    return inputs.model.output(with_results(inputs, items, combined))


def _view(
    mesh: Any, array: str | Field, name: str | None, suffix: str, view: Callable[[Array], Array], linear: bool = False
) -> Any:
    """Only a ``linear`` view of a vector or tensor is one too."""
    items = [Term(array)]
    inputs = Inputs(mesh, items)

    def viewed(_: Block, operands: Operands) -> Results:
        values = view(operands.arrays[0])
        spread_nan(values, operands.record.layout)
        record = operands.record if linear else componentwise(operands.record)
        result = operands.lead.name + suffix if name is None else check_name(name)
        return {result: (values, record)}

    return inputs.model.output(with_results(inputs, items, viewed))


def amplitude(mesh: Any, array: str | Field, name: str | None = None) -> Any:
    """The mesh with the modulus of each component of a complex field, by default as ``array_amplitude``."""
    return _view(mesh, array, name, "_amplitude", core.amplitude)


def phase(mesh: Any, array: str | Field, name: str | None = None) -> Any:
    """The mesh with the phase of each component, in degrees, by default as ``array_phase``."""
    return _view(mesh, array, name, "_phase", core.phase)


def at_phase(mesh: Any, array: str | Field, phase: float, name: str | None = None) -> Any:
    """The mesh with Re(F exp(iφ)) at the ``phase`` φ in degrees, by default as ``array_at_phase``."""
    angle = _checks.number(phase, "phase")
    return _view(mesh, array, name, "_at_phase", lambda values: core.at_phase(values, angle), linear=True)
