"""The filters for equivalent values, and for the extremes over steps."""

from __future__ import annotations

from collections.abc import Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject

from .._data import PEAK, leaves, supported_arrays, surroundings
from .._operations.sums import CASE, Origin, StepSearch, equivalents, extremes, most_telling
from .base import Filter, Job
from .candidates import WITH_SHEAR
from .colouring import COLOUR
from .descriptions import ARRAY_DESCRIPTIONS, array_hints, chosen_solver
from .properties import Arrays, Choice, Group, Values
from .several_steps import SeveralStepsFilter, whole_fields

COLOUR_BY = Choice(
    "ColourBy",
    "Value",
    "Of several combinations or steps: the worst value, or the case that gives it, with its name in the legend.",
    choices=("Value", "Governing case"),
)


def _array_names(data: vtkDataObject) -> list[str]:
    own = [name for dataset, _ in leaves(data) for _, name, _ in supported_arrays(dataset)]
    return surroundings().union(lambda: own)


def array_to_show(result: vtkDataObject, values: Values) -> str:
    """Among the extremes of a result. Those inside cells are shown by their peak in each cell."""
    names = _array_names(result)
    worst = most_telling([name for name in names if name + CASE in names and not name.endswith(PEAK)])
    worst += PEAK if worst + PEAK + CASE in names else ""
    return worst + CASE if values[COLOUR_BY.name] == "Governing case" else worst


class Equivalents(Filter):
    """Von Mises, Tresca and principal values of each symmetric tensor."""

    job = Job.LOADS
    groups = (
        Group("Fields", [Arrays("Arrays", (), "The tensors. With none ticked, all.", candidates=WITH_SHEAR), COLOUR]),
        ARRAY_DESCRIPTIONS,
    )

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        ticked = self._values["Arrays"]
        output = equivalents(inputs[0], whole_fields(ticked) or None, hints=array_hints(self._values, ticked))
        made = [name for name in _array_names(output) if name.endswith("_mises")]
        self._main_field = most_telling([name for name in made if name not in _array_names(inputs[0])] or made)
        self._summary.done = "Worked out von Mises, Tresca and principal values."
        return [output]


class Extremes(SeveralStepsFilter):
    """The extremes of each field over all time steps, or over several inputs, and which one governs."""

    groups = (
        Group("Fields", [COLOUR_BY, Arrays("Arrays", (), "The fields to search. With none ticked, all."), COLOUR]),
        ARRAY_DESCRIPTIONS,
    )
    _search: StepSearch | None = None

    def _needed(self) -> list[Origin]:
        return self._sources().every_origin()

    def _held(self, step: vtkDataObject, number: int) -> vtkDataObject:
        """Each step is searched as it comes, and only the first is kept."""
        origin, ticked = self._origins()[number], self._values["Arrays"]
        if number == 0 or self._search is None:
            self._search = StepSearch(whole_fields(ticked) or None, array_hints(self._values, ticked))
        recorded = self._upstream.recorded_on(self, origin.input, step, chosen_solver(self._values))
        self._search.add(recorded, self._sources().title_of(origin))
        return step if number == 0 else step.NewInstance()

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        search, ticked = self._search, self._values["Arrays"]
        self._search, self._kept = None, (None, [])  # no step is at hand to be searched again
        if search is not None and self._origins():
            output = search.result()
        else:
            hints = array_hints(self._values, ticked)
            output = extremes(self._sources(inputs), arrays=whole_fields(ticked) or None, hints=hints)
        count, what = len(self._needed()), "steps" if self._origins() else "inputs"
        self._summary.done = f"Found the extremes of {f'{count} {what}' if count > 1 else 'the load cases'}."
        self._main_field = array_to_show(output, self._values)
        return [output]
