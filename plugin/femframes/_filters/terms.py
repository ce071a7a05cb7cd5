"""What the filters with a table of terms share: several inputs, and terms taken from other time steps."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from femframes_core import Field, FrameError

from .._data.tree import map_leaves, shallow_copy
from .._text.values import number, parse_rows
from .base import Filter
from .frame_properties import array_hints
from .properties import Arrays

TICKED = Arrays(
    "Arrays",
    (),
    "Ticked arrays fill the rows whose Array is blank: one array serves them all, several go in the order listed.",
)
PLACE_HELP = (
    "Input: with several inputs, which one, from 0. Step: the index of a time step, from 0; blank for the current one."
)


def place(source: str, step: str) -> dict[str, Any]:
    return {"input": number(source, "input") if source else None, "step": number(step, "step") if step else None}


class TermsFilter(Filter):
    """Each row of ``table`` starts with the name of an array. Scripts may give Term or Harmonic objects as rows."""

    several_inputs = True
    table: ClassVar[str]

    def __init__(self, **properties: Any) -> None:
        super().__init__(**properties)
        self._fetched: dict[tuple[int, int | None], Any] = {}
        self._places: list[tuple[int, int | None]] = []
        self._round = 0

    def _parse_row(self, *cells: Any, **_: Any) -> Any:
        raise NotImplementedError

    def _rows_for(self, ticked: Sequence[str]) -> list[Sequence[str]]:
        """What ticked arrays mean while the table is empty."""
        return [[name] for name in ticked]

    def _items(self) -> list[Any]:
        given, ticked = self._values[self.table], self._values["Arrays"]
        if given and not any(isinstance(row, (tuple, list)) for row in given):
            return list(given)
        rows = [["" if cell is None else str(cell) for cell in row] for row in given]
        blank = [row for row in rows if not row[0].strip() and "".join(row).strip()]
        for row, name in zip(blank, _in_listed_order(ticked, len(blank))):
            row[0] = name
        items = parse_rows(rows, self.table, self._parse_row) or [
            self._parse_row(*row) for row in self._rows_for(ticked)
        ]
        return [_with_hints(item, array_hints(self._values, ticked)) for item in items]

    def _needs(self) -> dict[int, list[int | None]]:
        """The steps that each input must be fetched at, if any term has a step. None is the current one."""
        try:
            items = self._items()
        except FrameError:
            return {}  # reported when the filter runs
        needs: dict[int, list[int | None]] = {}
        for item in items if any(item.step is not None for item in items) else ():
            steps = needs.setdefault(item.input or 0, [])
            steps += [item.step] * (item.step not in steps)
        return needs

    def RequestInformation(self, request: Any, inInfo: Any, outInfo: Any) -> int:
        needs = self._needs()
        if needs and not any(None in steps for steps in needs.values()):  # the same at all times
            outInfo.GetInformationObject(0).Remove(Pipeline.TIME_STEPS())
            outInfo.GetInformationObject(0).Remove(Pipeline.TIME_RANGE())
        return super().RequestInformation(request, inInfo, outInfo)

    def RequestUpdateExtent(self, request: Any, inInfo: Any, outInfo: Any) -> int:
        for source, steps in self._needs().items():
            step, info = steps[min(self._round, len(steps) - 1)], inInfo[0].GetInformationObject(source)
            times = _times(info)
            if step is not None and -len(times) <= step < len(times):
                info.Set(Pipeline.UPDATE_TIME_STEP(), times[step])
            elif times and not outInfo.GetInformationObject(0).Has(Pipeline.UPDATE_TIME_STEP()):
                info.Set(Pipeline.UPDATE_TIME_STEP(), times[0])
        return super().RequestUpdateExtent(request, inInfo, outInfo)

    def _inputs(self, request: Any, inInfo: Any) -> list[Any] | None:
        current, needs = super()._inputs(request, inInfo) or [], self._needs()
        done, self._round = self._round, 0
        request.Remove(Pipeline.CONTINUE_EXECUTING())
        if not done:
            self._fetched = {}
        for source, steps in needs.items():
            if source >= len(current):
                raise FrameError(f"{self.table} asks for input {source}, but there are {len(current)}. Count from 0.")
            count = len(_times(inInfo[0].GetInformationObject(source)))
            if missing := [step for step in steps if step is not None and not -count <= step < count]:
                raise FrameError(
                    f"{self.table} asks for step {missing[0]}, but input {source} has {count}. Count from 0."
                )
            if done < len(steps):
                # The source will fill the same object with its next step.
                kept = self._fetched[source, steps[done]] = map_leaves(
                    current[source], lambda leaf, _: shallow_copy(leaf)
                )
                kept.GetInformation().Remove(vtkDataObject.DATA_TIME_STEP())
        if done + 1 < max(map(len, needs.values()), default=0):
            self._round = done + 1
            request.Set(Pipeline.CONTINUE_EXECUTING(), 1)
            return None
        self._places, fetched, self._fetched = list(self._fetched), list(self._fetched.values()), {}
        return fetched or current

    def _placed_items(self) -> list[Any]:
        """The items, each pointing at its place in the list that `_inputs` gave."""
        if not self._places:
            return self._items()
        return [
            replace(item, input=self._places.index((item.input or 0, item.step)), step=None) for item in self._items()
        ]


def _times(info: Any) -> Sequence[float]:
    return info.Get(Pipeline.TIME_STEPS()) if info is not None and info.Has(Pipeline.TIME_STEPS()) else ()


def _in_listed_order(ticked: Sequence[str], blanks: int) -> Sequence[str]:
    if len(ticked) == 1 or not blanks:
        return list(ticked) * blanks
    if len(ticked) != blanks:
        raise FrameError(f"{blanks} rows have no array, and {len(ticked)} are ticked. Tick one for each, or name them.")
    if not sorted(ticked) == sorted(ticked, key=str.lower) == sorted(ticked, key=_by_numbers_within):
        raise FrameError("The order of the ticked arrays is ambiguous, as with U2 and U10. Name them in their rows.")
    return sorted(ticked)


def _by_numbers_within(name: str) -> list[Any]:
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


def _with_hints(item: Any, hints: list[Field]) -> Any:
    stated = {key: value for hint in hints if hint.name == item.array for key, value in vars(hint).items() if value}
    return replace(item, array=Field(**stated)) if stated else item
