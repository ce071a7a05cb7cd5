"""What the filters with a table of terms share: several inputs, and terms taken from other time steps."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, ClassVar

from vtkmodules.vtkCommonCore import vtkInformation, vtkInformationVector
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from femframes_core import FrameError, Harmonic, Term

from .._data import Surroundings, map_leaves, shallow_copy, surrounded_by
from .._fields import array_names, as_real_half
from .._operations.sums import Origin, Sources
from .._text import Succession, number, parse_rows
from .base import Filter, Ports
from .descriptions import array_hints, chosen_solver
from .properties import Arrays, Untouched

TICKED = Arrays(
    "Arrays",
    (),
    "With a line of text, only the ticked fields are worked on; with none ticked, all are. With a table, they fill the "
    "rows whose Array is blank: one array serves them all, several go in the order listed.",
)
PLACE_HELP = (
    "Array: * is every field, and the name of a load case is every field of that case. "
    "Input: with several inputs, which one, from 0. Step: the index of a time step, from 0; blank for the current one."
)


def place(source: str, step: str) -> dict[str, Any]:
    return {"input": number(source, "input") if source else None, "step": number(step, "step") if step else None}


def array_of(cell: str) -> str | None:
    return None if cell == "*" else cell


class TermsFilter(Filter):
    """The items are the text ``line``, or else the rows of ``table``, which scripts may give as objects."""

    several_inputs = True
    table: ClassVar[str]
    line: ClassVar[str]

    def __init__(self, **properties: object) -> None:
        super().__init__(**properties)
        self._fetched: list[vtkDataObject] = []
        self._kept: tuple[object, list[vtkDataObject]] = (None, [])  # fixed steps, and the state that they are of

    def _parse_line(self, text: str, succession: Succession) -> list[Any]:
        raise NotImplementedError

    def _parse_row(self, *cells: str) -> Term | Harmonic:
        raise NotImplementedError

    def _rows_for(self, ticked: Sequence[str]) -> list[Sequence[str]]:
        """What ticked arrays mean while the table is empty."""
        raise NotImplementedError

    def _ticked_fields(self) -> list[str]:
        """Both halves of a complex pair stand for that one field."""
        ticked = self._values["Arrays"]
        pairs = {name: half for name in ticked if (half := as_real_half(name)) and array_names(*half)[1] in ticked}
        imaginary = [array_names(*half)[1] for half in pairs.values()]
        return [pairs[name][0] if name in pairs else name for name in ticked if name not in imaginary]

    def _choice(self) -> dict[str, Any]:
        """The arguments ``arrays`` and ``hints`` of the operation."""
        arrays = self._ticked_fields() if self._values[self.line].strip() else None
        return {"arrays": arrays, "hints": array_hints(self._values, self._values["Arrays"])}

    def _sources(self, fetched: Sequence[vtkDataObject] = ()) -> Sources:
        """With what `_inputs` has ``fetched``, they can be read."""
        connections = range(self.GetNumberOfInputConnections(0))

        def read(origin: Origin) -> vtkDataObject:
            origins = self._origins()
            return fetched[origins.index(origin) if origins else origin.input]

        return Sources(tuple(len(self._times(connection)) for connection in connections), read)

    def _times(self, connection: int) -> Sequence[float]:
        return self.GetInputInformation(0, connection).Get(Pipeline.TIME_STEPS()) or ()

    def _items(self) -> list[Any]:
        given, ticked = self._values[self.table], self._values["Arrays"]
        if text := self._values[self.line].strip():
            if any(not isinstance(row, (tuple, list)) or any(row) for row in given):
                raise FrameError(f"Both {self.line} and the table {self.table} are filled in. Clear one of them.")
            return self._parse_line(text, self._sources().succession)
        if objects := [row for row in given if not isinstance(row, (tuple, list))]:
            return objects
        if ticked and any(given) and any(isinstance(row, Untouched) for row in given):
            raise FrameError(f"Nothing is typed in a row of {self.table}. Type its Coefficient, even 1, or remove it.")
        rows = [["" if cell is None else str(cell) for cell in row] for row in given]
        # With arrays ticked, a row that is left blank is a term with every default. A row of headings is ().
        blank = [row for row in rows if row and not row[0].strip() and (ticked or "".join(row).strip())]
        for row, name in zip(blank, _in_listed_order(ticked, len(blank))):
            row[0] = name
        items = parse_rows(rows, self.table, self._parse_row)
        return items or [self._parse_row(*row) for row in self._rows_for(self._ticked_fields())]

    def _origins(self) -> list[Origin]:
        """Each input and step that must be fetched in turn. Empty if the inputs serve as they are."""
        try:
            with surrounded_by(Surroundings(warn=lambda _: None)):
                origins = self._sources().origins_of(self._items())
        except FrameError:
            return []  # reported when the filter runs
        return origins if any(origin.step is not None for origin in origins) else []

    def _follows_time(self, inInfo: Ports) -> bool:
        return all(step is None for _, step in self._origins()[:1])

    def _input_state(self) -> object:
        return self._origins(), super()._input_state()

    def RequestUpdateExtent(self, request: vtkInformation, inInfo: Ports, outInfo: vtkInformationVector) -> int:
        if self._kept[0] == self._input_state():  # the inputs stay at the last of the steps, and are not run again
            self._fetched = self._kept[1][:-1]
        for source, step in self._origins()[len(self._fetched) :][:1]:
            times, asked = self._times(source), outInfo.GetInformationObject(0)
            if step is not None:
                times = [times[step]]
            elif asked.Has(Pipeline.UPDATE_TIME_STEP()):
                times = [asked.Get(Pipeline.UPDATE_TIME_STEP())]
            # All inputs are asked for one time: they may share a reader, which holds one step at once.
            for k in range(inInfo[0].GetNumberOfInformationObjects() if times else 0):
                inInfo[0].GetInformationObject(k).Set(Pipeline.UPDATE_TIME_STEP(), times[0])
        return super().RequestUpdateExtent(request, inInfo, outInfo)

    def _inputs(self, request: vtkInformation, inInfo: Ports) -> list[vtkDataObject] | None:
        current, origins = super()._inputs(request, inInfo) or [], self._origins()
        fetched, self._fetched = self._fetched, []
        request.Remove(Pipeline.CONTINUE_EXECUTING())
        if not origins:
            self._kept = (None, [])
            return current
        source = origins[len(fetched)].input
        # The source will fill the same object with its next step.
        fetched.append(map_leaves(current[source], lambda leaf, _: shallow_copy(leaf)))
        fetched[-1].GetInformation().Remove(vtkDataObject.DATA_TIME_STEP())
        if len(fetched) == len(origins):
            self._kept = (self._input_state() if origins[0].step is not None else None, fetched)
            return fetched
        self._fetched = fetched
        request.Set(Pipeline.CONTINUE_EXECUTING(), 1)
        return None

    def _with_origins(self, inputs: list[vtkDataObject]) -> list[vtkDataObject]:
        sources, solver = [source for source, _ in self._origins()] or range(len(inputs)), chosen_solver(self._values)
        return [self._upstream.recorded_on(self, source, data, solver) for source, data in zip(sources, inputs)]


def _in_listed_order(ticked: Sequence[str], blanks: int) -> Sequence[str]:
    if len(ticked) == 1 or not blanks:
        return list(ticked) * blanks
    if len(ticked) != blanks:
        raise FrameError(f"{blanks} rows have no array, and {len(ticked)} are ticked. Tick one for each, or name them.")
    if not sorted(ticked) == sorted(ticked, key=str.lower) == sorted(ticked, key=_by_numbers_within):
        raise FrameError("The order of the ticked arrays is ambiguous, as with U2 and U10. Name them in their rows.")
    return sorted(ticked)


def _by_numbers_within(name: str) -> list[int | str]:
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]
