"""Linear combinations of fields, and real views of a complex field."""

from __future__ import annotations

from collections.abc import Callable

import femframes_core as core
from femframes_core import Field, Term
from femframes_core._arrays import Array
from femframes_core._harmonics import Summands, as_terms, summed
from femframes_core._turning import spread_nan

from ..._data import Data
from .operands import Inputs, Meshes, Operands
from .summation import Results, check_name, with_results


def combine(mesh: Meshes[Data], terms: Summands[Term], name: str = "combination", *, add: bool = False) -> Data:
    """The mesh with the field ``name`` = Σ coefficient × field; a complex one is ``name_real`` and ``name_imag``.

    ``terms`` are `Term` objects or pairs, like ``[("U1", 1.0), ("U2", 2j)]``. ``mesh`` may be a list of meshes
    with the same geometry, or the name of a file whose steps the terms choose. ``add`` adds to the field
    ``name`` of the first mesh instead of replacing it.

    >>> combine(plate, [("S", 1.35), ("S", 1.5)], "ULS")["ULS"][0].tolist()
    [285.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    """
    items = [Term(check_name(name), input=0)] * bool(add) + as_terms(terms)
    return _evaluated(mesh, items, name, "", lambda arrays: summed(items, arrays))


def _evaluated(
    mesh: Meshes[Data],
    items: list[Term],
    name: str | None,
    suffix: str,
    compute: Callable[[list[Array]], Array],
    linear: bool = True,
) -> Data:
    """Only a ``linear`` function of vectors or tensors is one too. With no ``name``, the field's gets ``suffix``."""
    inputs = Inputs(mesh, items)

    def results(operands: Operands) -> Results:
        values, record = compute(operands.arrays), operands.record
        spread_nan(record.layout, values)
        result = operands.lead.name + suffix if name is None and suffix else check_name(name)
        return {result: (values, record if linear else record.componentwise)}

    return inputs.model.output(with_results(inputs, items, results))


def amplitude(mesh: Data, array: str | Field, name: str | None = None) -> Data:
    """The mesh with the modulus of each component of a complex field, by default as ``array_amplitude``.

    >>> amplitude(ff.combine(plate, [("U", 3 + 4j)], "C"), "C")["C_amplitude"][0].tolist()
    [5.0, 0.0, 0.0]
    """
    return _evaluated(mesh, [Term(array)], name, "_amplitude", lambda one: core.amplitude(one[0]), linear=False)


def phase(mesh: Data, array: str | Field, name: str | None = None) -> Data:
    """The mesh with the phase of each component, in degrees, by default as ``array_phase``.

    >>> phase(ff.combine(plate, [("U", 2j)], "C"), "C")["C_phase"][0].tolist()
    [90.0, 0.0, 0.0]
    """
    return _evaluated(mesh, [Term(array)], name, "_phase", lambda one: core.phase(one[0]), linear=False)


def at_phase(mesh: Data, array: str | Field, phase: float, name: str | None = None) -> Data:
    """The mesh with Re(F exp(iφ)) at the ``phase`` φ in degrees, by default as ``array_at_phase``.

    >>> at_phase(ff.combine(plate, [("U", 2j)], "C"), "C", 90)["C_at_phase"][0].tolist()
    [-2.0, 0.0, 0.0]
    """
    return _evaluated(mesh, [Term(array)], name, "_at_phase", lambda one: core.at_phase(one[0], phase))
