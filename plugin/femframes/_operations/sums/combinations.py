"""Linear combinations of fields, and real views of a complex field."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject

import femframes_core as core
from femframes_core import Field, FrameError, Term
from femframes_core._arrays import Array
from femframes_core._faults import Remedy, listing
from femframes_core._fields import Names
from femframes_core._sums import Summands, as_terms, summed
from femframes_core._turning import spread_nan

from ..._data import Data
from ..._text import Combination, Combinations, Succession, parse_combinations, parse_formula
from .inputs import Inputs
from .operands import Operands
from .planning import ResultName, Sum
from .sources import Meshes, Sources, as_sources
from .summation import Result, Results, check_name, doubt_the_sum, with_results

# What to add to a field's name, what to make of its values, and whether that is linear.
View = tuple[str, Callable[[Array], Array], bool]
AMPLITUDE: View = ("_amplitude", core.amplitude, False)
PHASE: View = ("_phase", core.phase, False)

DEFAULT_NAME = "combination"
_USE_EXTREMES = Remedy(
    "Give one, or take the worst of them with `extremes`.",
    panel="Give one, or take the worst of them with Extremes.",
    shell="Give one, or take the worst of them with `femframes extremes`.",
)


def value_at(phase: float) -> View:
    return "_at_phase", lambda values: core.at_phase(values, phase), True


def combine(
    mesh: Meshes[Data],
    terms: Summands[Term] | str,
    name: str = DEFAULT_NAME,
    *,
    add: bool = False,
    arrays: Names | None = None,
    hints: Sequence[Field] = (),
) -> Data:
    """The mesh with the field ``name`` = Σ coefficient × field; a complex one is ``name_real`` and ``name_imag``.

    ``terms`` are `Term` objects or pairs, like ``[("U1", 1.0), ("U2", 2j)]``, or a formula like ``"1.35 G + 1.5 Q"``,
    ``"1.2D+1.6L"`` or ``"ULS = 1,35(G1+G2)"``. ``mesh`` may be the name of a file whose steps the terms choose, a list
    of meshes or files with the same geometry, or a dict of them by the names of their load cases.
    ``add`` adds to the field ``name`` of the first mesh instead of replacing it.

    Terms with None or a load case for their array combine every field that adds, or those in ``arrays``. Each result
    has its field's own name, joined with ``name`` if that is given. Von Mises stress and the like are worked out
    again from the sum, and properties are kept as they are. ``hints`` describe fields, as in `change_frame`.

    >>> combine(plate, [("S", 1.35), ("S", 1.5)], "ULS")["ULS"][0].tolist()
    [285.0, 0.0, 0.0, 0.0, 0.0, 0.0]
    >>> combine([plate, plate], "1.35 1.5")["U"][0].tolist()
    [2.85, 0.0, 0.0]
    """
    sources = as_sources(mesh)
    if isinstance(terms, str):
        text = _one_combination(terms, sources.succession)
    else:
        text = Combinations([Combination.of(as_terms(terms))])
    return combine_and_view(sources, text, ResultName.given(name, DEFAULT_NAME), add, arrays, hints, ())


def _one_combination(text: str, succession: Succession) -> Combinations:
    """It may run over several lines."""
    try:
        found = parse_formula(text, succession)
    except FrameError:
        found = parse_combinations(text, succession)
    if len(found.members) > 1:
        raise FrameError(f"The text {text!r} stands for {len(found.members)} combinations.", _USE_EXTREMES)
    return found


def combine_and_view(
    sources: Sources,
    text: Combinations,
    name: ResultName,
    add: bool,
    arrays: Names | None,
    hints: Sequence[Field],
    views: Sequence[View],
) -> vtkDataObject:
    """``text`` has one combination. Its own name, if it has one, replaces the default."""
    [(label, _, items)] = text.members
    name = ResultName(label) if label and name.is_default else name
    check_name(name.text)
    if add:
        if any(item.array is None for item in items):
            raise FrameError("Terms for every field cannot be added to one earlier result. Give it as one more term.")
        first = sources.origins_of(items)[0]
        items = [Term(name.text, input=first.input, step=first.step), *items]
    inputs = Inputs(sources, items, arrays, hints)
    inputs.add(items, name, text)

    def results(wanted: Sum, operands: Operands) -> Results:
        if not wanted.support:
            doubt_the_sum(operands, inputs.model.findings)
        values = summed(wanted.items, operands.arrays)
        spread_nan(operands.record.layout, values)
        viewed = {wanted.name + view[0]: _viewed(values, operands, view) for view in views}
        return {wanted.name: Result(values, operands.record, operands.units), **viewed}

    own = [wanted.name for wanted in inputs.sums if wanted.support and wanted.name == wanted.items[0].array]
    if own:
        inputs.model.surroundings.note(f"The sums replace the input's {listing(own, 60)}.")
    return inputs.model.output(with_results(inputs, results))


def _viewed(values: Array, operands: Operands, view: View) -> Result:
    """Only a linear function of vectors or tensors is one too."""
    _, function, is_linear = view
    values, record = function(values), operands.record
    spread_nan(record.layout, values)
    return Result(values, record if is_linear else record.componentwise)


def _with_view(mesh: Data, array: str | Field, name: str | None, view: View) -> Data:
    items = [Term(array)]
    inputs = Inputs(as_sources(mesh), items)
    inputs.add(items, ResultName(""))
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
