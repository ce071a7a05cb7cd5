"""The filter for linear combinations."""

from __future__ import annotations

from collections.abc import Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Term

from .._data import surroundings
from .._fields import array_names, as_real_half
from .._operations.sums import amplitude, at_phase, combine, phase
from .._text import coefficient
from .descriptions import ARRAY_DESCRIPTIONS
from .properties import Choice, Group, Property, Rows
from .terms import PLACE_HELP, TICKED, TermsFilter, place


class CombineFields(TermsFilter):
    """Add up real or complex fields with real or complex coefficients, and view a complex result."""

    table = "Terms"
    groups = (
        Group(
            "Fields",
            [
                TICKED,
                Rows(
                    "Terms",
                    (),
                    "One row per term; with none, the ticked arrays are added up. Coefficient: 1.5, 1+2j, or 2@30 for "
                    "modulus and phase in degrees; blank is 1. Part: real or imag of a complex field; blank is all of "
                    f"it. {PLACE_HELP}",
                    columns=("Array", "Coefficient", "Part", "Input", "Step"),
                ),
            ],
        ),
        Group(
            "Result",
            [
                Property("ResultName", "combination", "A complex result is two arrays, name_real and name_imag."),
                Property(
                    "AddToResult", False, "Add the terms to the input's field of that name, instead of replacing it."
                ),
                Choice(
                    "ComplexView",
                    "None",
                    "Also give name_amplitude and name_phase (in degrees), or name_at_phase = Re(F exp(i phase)).",
                    choices=("None", "Amplitude and phase", "Value at phase"),
                ),
                Property(
                    "Phase", 0.0, "In degrees. It can be animated.", {"ComplexView": ["Value at phase"]}, (0, 360)
                ),
            ],
        ),
        ARRAY_DESCRIPTIONS,
    )

    def _parse_row(self, *cells: str) -> Term:
        array, factor, part, source, step = [*cells, *[""] * (5 - len(cells))]
        return Term(array, coefficient(factor or "1"), part or None, **place(source, step))

    def _rows_for(self, ticked: Sequence[str]) -> list[Sequence[str]]:
        """Both halves of a complex pair stand for that one field."""
        pairs = {name: half for name in ticked if (half := as_real_half(name)) and array_names(*half)[1] in ticked}
        imaginary = [array_names(*half)[1] for half in pairs.values()]
        return [[pairs[name][0] if name in pairs else name] for name in ticked if name not in imaginary]

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values, terms = self._values, self._placed_items()
        if not terms:
            surroundings().warn("There are no terms yet. Tick arrays, or add rows to Terms.")
            return inputs[:1]
        name = values["ResultName"].strip()
        result = combine(inputs, terms, name, add=values["AddToResult"])
        if values["ComplexView"] == "Amplitude and phase":
            result = phase(amplitude(result, name), name)
        if values["ComplexView"] == "Value at phase":
            result = at_phase(result, name, values["Phase"])
        return [result]
