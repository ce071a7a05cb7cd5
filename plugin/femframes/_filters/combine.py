"""The filter for linear combinations."""

from __future__ import annotations

from collections.abc import Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Term

from .._data import surroundings
from .._operations.sums import AMPLITUDE, PHASE, cases_of, combine_and_view, value_at
from .._text import coefficient, parse_terms
from .colouring import COLOUR
from .descriptions import ARRAY_DESCRIPTIONS
from .properties import Choice, Group, Property, Rows
from .terms import PLACE_HELP, TICKED, TermsFilter, array_of, place


class CombineFields(TermsFilter):
    """Add up real or complex fields with real or complex coefficients, and view a complex result."""

    table, line = "Terms", "Formula"
    _parse_line = staticmethod(parse_terms)
    groups = (
        Group(
            "Fields",
            [
                Property(
                    "Formula",
                    "",
                    "Every field at once, each under its own name. Of load cases: 1.35 G + 1.5 Q. Of steps or inputs, "
                    "from 0: 1.35 step 0 + 1.5 step 2, or just 1.35 0 1.5 for all of them in order. Of single arrays: "
                    "U2 - U1. Von Mises stress and the like do not add, and are left out.",
                ),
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
                Property(
                    "ResultName",
                    "combination",
                    "A complex result is two arrays, name_real and name_imag. Where every field is combined, "
                    "another name than the default is joined to each field's own.",
                ),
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
                COLOUR,
            ],
        ),
        ARRAY_DESCRIPTIONS,
    )

    def _parse_row(self, *cells: str) -> Term:
        array, factor, part, source, step = [*cells, *[""] * (5 - len(cells))]
        return Term(array_of(array), coefficient(factor or "1"), part or None, **place(source, step))

    def _rows_for(self, ticked: Sequence[str]) -> list[Sequence[str]]:
        return [[name] for name in ticked]

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values, terms = self._values, self._items()
        if not terms:
            surroundings().warn(f"There are no terms yet. Type a Formula, such as {self._example(inputs[0])}")
            return inputs[:1]
        views = {"Amplitude and phase": [AMPLITUDE, PHASE], "Value at phase": [value_at(values["Phase"])]}
        name, add = values["ResultName"].strip(), values["AddToResult"]
        return [
            combine_and_view(
                self._sources(inputs), terms, name, add, views=views.get(values["ComplexView"], []), **self._choice()
            )
        ]

    def _example(self, data: vtkDataObject) -> str:
        """One that works on this input."""
        (by, count), cases = self._sources().succession, cases_of(data)
        if len(cases) > 1 and by == "step":
            return f"1.35 {cases[0]} + 1.5 {cases[1]}. The cases are {', '.join(cases)}."
        return f"1.35 {by} 0 + 1.5 {by} 1." if count > 1 else "2 U1 - U2, with the names of your arrays."
