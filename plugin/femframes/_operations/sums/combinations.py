"""Linear combinations of fields, and real views of a complex field."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import femframes_core as core
from femframes_core import Field, FrameError, Term
from femframes_core._arrays import Array
from femframes_core._fields import Names
from femframes_core._sums import Summands, as_terms, summed
from femframes_core._turning import spread_nan

from ..._data import Data
from ..._fields import Record
from ..._text import parse_terms
from .operands import Inputs, Operands
from .planning import Sum
from .sources import Meshes, as_sources
from .summation import Results, check_name, doubt_the_sum, with_results

# What to add to a field's name, what to make of its values, and whether that is linear.
View = tuple[str, Callable[[Array], Array], bool]
AMPLITUDE: View = ("_amplitude", core.amplitude, False)
PHASE: View = ("_phase", core.phase, False)


def value_at(phase: float) -> View:
    return "_at_phase", lambda values: core.at_phase(values, phase), True


def combine(
    mesh: Meshes[Data],
    terms: Summands[Term] | str,
    name: str = "combination",
    *,
    add: bool = False,
    arrays: Names | None = None,
    hints: Sequence[Field] = (),
) -> Data:
    """The mesh with the field ``name`` = Σ coefficient × field; a complex one is ``name_real`` and ``name_imag``.

    ``terms`` are `Term` objects or pairs, like ``[("U1", 1.0), ("U2", 2j)]``, or text like ``"1.35 G + 1.5 Q"``.
    ``mesh`` may be a list of meshes with the same geometry, or the name of a file whose steps the terms choose.
    ``add`` adds to the field ``name`` of the first mesh instead of replacing it.

    Terms with None or a load case for their array combine every field that adds, or those in ``arrays``. Each result
    has its field's own name, joined with ``name`` if that is given. ``hints`` describe fields, as in `change_frame`.

    >>> combine(plate, [("S", 1.35), ("S", 1.5)], "ULS")["ULS"][0].tolist()
    [285.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    >>> combine([plate, plate], "1.35 1.5")["U"][0].tolist()
    [2.85, 0.0, 0.0]
    """
    return combine_and_view(mesh, terms, name, add, arrays, hints, ())


def combine_and_view(
    mesh: Meshes[Data],
    terms: Summands[Term] | str,
    name: str,
    add: bool,
    arrays: Names | None,
    hints: Sequence[Field],
    views: Sequence[View],
) -> Data:
    sources = as_sources(mesh)
    items = parse_terms(terms, sources.succession) if isinstance(terms, str) else as_terms(terms)
    if add:
        if any(item.array is None for item in items):
            raise FrameError("Terms for every field cannot be added to one earlier result. Give it as one more term.")
        first = sources.origins_of(items)[0]
        items = [Term(check_name(name), input=first.input, step=first.step), *items]
    inputs = Inputs(sources, items, arrays, hints)
    inputs.add(items, check_name(name), "combination")

    def results(wanted: Sum, operands: Operands) -> Results:
        if not wanted.support:
            doubt_the_sum(operands)
        values = summed(wanted.items, operands.arrays)
        spread_nan(operands.record.layout, values)
        viewed = {wanted.name + view[0]: _viewed(values, operands, view) for view in views}
        return {wanted.name: (values, operands.record), **viewed}

    return inputs.model.output(with_results(inputs, results))


def _viewed(values: Array, operands: Operands, view: View) -> tuple[Array, Record]:
    """Only a linear function of vectors or tensors is one too."""
    _, function, is_linear = view
    values, record = function(values), operands.record
    spread_nan(record.layout, values)
    return values, record if is_linear else record.componentwise


def _with_view(mesh: Data, array: str | Field, name: str | None, view: View) -> Data:
    items = [Term(array)]
    inputs = Inputs(as_sources(mesh), items)
    inputs.add(items, "", "")
    if any(wanted.support for wanted in inputs.sums):
        raise FrameError(f"{array!r} stands for several fields. Name one of them.")

    def results(_: Sum, operands: Operands) -> Results:
        result = operands.lead.name + view[0] if name is None else check_name(name)
        return {result: _viewed(summed(items, operands.arrays), operands, view)}

    return inputs.model.output(with_results(inputs, results))


def amplitude(mesh: Data, array: str | Field, name: str | None = None) -> Data:
    """The mesh with the modulus of each component of a complex field, by default as ``array_amplitude``.

    >>> amplitude(ff.combine(plate, [("U", 3 + 4j)], "C"), "C")["C_amplitude"][0].tolist()
    [5.0, 0.0, 0.0]
    """
    return _with_view(mesh, array, name, AMPLITUDE)


def phase(mesh: Data, array: str | Field, name: str | None = None) -> Data:
    """The mesh with the phase of each component, in degrees, by default as ``array_phase``.

    >>> phase(ff.combine(plate, [("U", 2j)], "C"), "C")["C_phase"][0].tolist()
    [90.0, 0.0, 0.0]
    """
    return _with_view(mesh, array, name, PHASE)


def at_phase(mesh: Data, array: str | Field, phase: float, name: str | None = None) -> Data:
    """The mesh with Re(F exp(iφ)) at the ``phase`` φ in degrees, by default as ``array_at_phase``.

    >>> at_phase(ff.combine(plate, [("U", 2j)], "C"), "C", 90)["C_at_phase"][0].tolist()
    [-2.0, 0.0, 0.0]
    """
    return _with_view(mesh, array, name, value_at(phase))
