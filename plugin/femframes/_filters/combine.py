"""The filter for load combinations."""

from __future__ import annotations

from collections.abc import Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import FrameError, Term
from femframes_core._faults import listing

from .._data import surroundings
from .._files import as_path
from .._operations.sums import AMPLITUDE, DEFAULT_NAME, PHASE, cases_of, combine_and_view, extremes_of, value_at
from .._text import Combination, Combinations, coefficient, parse_combinations, read_factor_table
from .colouring import COLOUR
from .descriptions import ARRAY_DESCRIPTIONS
from .extremes import COLOUR_BY, array_to_show
from .properties import Choice, FilePath, Group, Lines, Property, Rows
from .terms import PLACE_HELP, TICKED, TermsFilter, array_of, naming_properties, place

_MOST_NAMED = 6  # so that the Report leaves the settings in view


class CombineFields(TermsFilter):
    """Add up load cases, steps or inputs with factors. Of several combinations, find the worst at each point."""

    table, line = "Terms", "Formula"
    groups = (
        Group(
            "Combinations",
            [
                Lines(
                    "Formula",
                    "",
                    "Of load cases: 1.35 G + 1.5 Q. Of steps or inputs, from 0: 1.35 step 0 + 1.5 step 2, or just "
                    "1.35 0 1.5 for all of them in order. Of single arrays: U2 - U1. Several combinations, one a line "
                    "or parted by semicolons, give their extremes: ULS = 1.35 G + 1.5 Q; wind = G +/- 1.5 W.",
                ),
                FilePath(
                    "FactorTable",
                    "",
                    "In place of a Formula: a spreadsheet with a row for each combination, and a column for each case.",
                    kinds="Spreadsheets",
                    extensions=("csv", "tsv", "txt", "xlsx", "xlsm", "ods"),
                ),
                COLOUR_BY,
                TICKED,
                Rows(
                    "Terms",
                    (),
                    "One row per term; with none, the ticked arrays are added up. Coefficient: 1.5, 1+2j, or 2@30 for "
                    "modulus and phase in degrees; blank is 1. Part: real or imag of a complex field; blank is all of "
                    f"it. {PLACE_HELP}",
                    columns=("Array", "Coefficient", "Part", "Input", "Step"),
                    advanced=True,
                ),
            ],
        ),
        Group(
            "Result",
            [
                *naming_properties(
                    DEFAULT_NAME, "A sum of single arrays has this name alone; if complex, as name_real and name_imag."
                ),
                Property(
                    "AddToResult",
                    False,
                    "Add the terms to the input's field of that name, instead of replacing it.",
                    advanced=True,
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

    def _typed(self) -> Combinations | None:
        formula, path = self._values["Formula"].strip(), self._values["FactorTable"].strip()
        if formula and path:
            raise FrameError("Both Formula and Factor Table are filled in. Clear one of them.")
        if path:
            return read_factor_table(as_path(path), self._sources().succession)
        return parse_combinations(formula, self._sources().succession) if formula else None

    def _typed_items(self) -> list[Term] | None:
        typed = self._typed()
        return None if typed is None else typed.terms

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        self._main_field, terms = "", self._items()
        if not terms:
            surroundings().warn(f"There are no terms yet. Type a Formula, such as {self._example(inputs[0])}")
            return inputs[:1]
        combinations = self._typed() or Combinations([Combination.of(terms)])
        if len(combinations.members) > 1:
            return [self._worst_of(combinations, inputs)]
        values = self._values
        views = {"Amplitude and phase": [AMPLITUDE, PHASE], "Value at phase": [value_at(values["Phase"])]}
        self._summary.done = f"Summed {combinations.members[0].formula}."
        output = combine_and_view(
            self._sources(inputs),
            combinations,
            self._result_name(),
            values["AddToResult"],
            views=views.get(values["ComplexView"], []),
            **self._choice(),
        )
        return [output]

    def _worst_of(self, combinations: Combinations, inputs: list[vtkDataObject]) -> vtkDataObject:
        if self._values["AddToResult"] or self._values["ComplexView"] != "None":
            raise FrameError("Add To Result and Complex View are for one combination. Turn them off, or give one.")
        names = [member.name for member in combinations.members]
        self._summary.done = f"Found the extremes of {len(names)} combinations: {listing(names, _MOST_NAMED)}."
        output = extremes_of(self._sources(inputs), combinations, name=self._result_name(), **self._choice())
        self._main_field = array_to_show(output, self._values)
        return output

    def _example(self, data: vtkDataObject) -> str:
        """One that works on this input."""
        (by, count), cases = self._sources().succession, cases_of(data)
        if len(cases) > 1 and by == "step":
            return f"1.35 {cases[0]} + 1.5 {cases[1]}. The cases are {', '.join(cases)}."
        return f"1.35 {by} 0 + 1.5 {by} 1." if count > 1 else "2 U1 - U2, with the names of your arrays."
