"""What the name in a term stands for: an array, a load case or an input; and which input has it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from femframes_core import FrameError
from femframes_core._faults import Message, Remedy, listing
from femframes_core._fields import as_requests

from ..._text import Combinations
from .case_names import Style
from .contents import Contents

_SAY_WHICH_INPUT = Remedy(
    "Say which one, with `input`.",
    panel="Say which one, as in 'U input 1', or in the table's column Input.",
    shell="Say which one, as in 'U input 1'.",
)


class LocatedSums(NamedTuple):
    """Sums whose items each have the number of their input. They all name arrays, or else cases and whole inputs."""

    sums: list[list[Any]]
    name_arrays: bool


def name_of(item: Any) -> str | None:
    return None if item.array is None else as_requests([item.array])[0].name


class TermLookup:
    """``arrays`` has, for each input, those of the terms' names that are arrays of it."""

    def __init__(
        self, arrays: Sequence[Sequence[str]], contents: Callable[[], list[Contents]], input_names: Sequence[str]
    ) -> None:
        self._arrays, self._contents, self._input_names = arrays, contents, input_names

    def check_other_readings(self, text: Combinations) -> None:
        for name, message in text.refusals.items():
            # E is often a strain or a modulus, and so is E_Mises. Neither makes it a case.
            is_array = len(name) > 1 and self._as_array(name)
            styles = (Style.CODE_ASTER, Style.LAST) if len(name) == 1 else tuple(Style)
            is_case = any(contents.of_case(name, style) for contents in self._contents() for style in styles)
            if name and (is_array or is_case or self._as_input(name)):
                raise FrameError(message)

    def locate(self, sums: Sequence[Sequence[Any]], text: Combinations) -> LocatedSums:
        """The items have the number of their input, or None. One way to read a name must serve all the names."""
        names = list(dict.fromkeys(name_of(item) for items in sums for item in items))
        for reading in (self._as_array, self._as_case, self._as_array_in_any_letters):
            if all(map(reading, names)):
                holders = {name: reading(name) for name in names}
                located = [self._with_inputs(items, holders, text) for items in sums]
                return LocatedSums(located, name_arrays=reading != self._as_case)
        for name in names:
            if not (self._as_array_in_any_letters(name) or self._as_case(name)):
                raise self._unknown(name, 0, text)
        array = next(name for name in names if not self._as_case(name))
        raise FrameError(
            f"{array!r} is one array, but other terms stand for every field. Name arrays in all terms, or in none."
        )

    # Each reading gives the inputs that have a name, each with what a term then calls it there.

    def _as_array(self, name: str | None) -> dict[int, str | None]:
        return {number: name for number, own in enumerate(self._arrays) if name in own}

    def _as_array_in_any_letters(self, name: str | None) -> dict[int, str | None]:
        if name is None or self._as_array(name):
            return self._as_array(name)
        alike = [[own for own in contents.names if own.lower() == name.lower()] for contents in self._contents()]
        return {number: own[0] for number, own in enumerate(alike) if len(own) == 1}

    def _as_case(self, name: str | None) -> dict[int, str | None]:
        if name is None:
            return dict.fromkeys(range(len(self._arrays)))
        holders = [number for number, contents in enumerate(self._contents()) if contents.of_case(name)]
        named = self._as_input(name)
        # A file G.rmed may hold the case G, but the input called S is not the case of S_Mises.
        is_own_case = holders == list(named) and len(self._input_names) > 1
        return named if named and not is_own_case else dict.fromkeys(holders, name)

    def _as_input(self, name: str) -> dict[int, str | None]:
        exact = [number for number, own in enumerate(self._input_names) if own == name]
        return dict.fromkeys(exact or [k for k, own in enumerate(self._input_names) if own.lower() == name.lower()])

    def _with_inputs(
        self, items: Sequence[Any], holders: dict[str | None, dict[int, str | None]], text: Combinations
    ) -> list[Any]:
        found = [holders[name_of(item)] for item in items]
        numbers = [item.input for item in items]
        is_one_each = len(items) == len(self._arrays) and all(k in own for k, own in enumerate(found))
        if is_one_each and set(numbers) == {None}:
            numbers = list(range(len(items)))
        located = []
        for item, number, own in zip(items, numbers, found):
            name = name_of(item)
            if number is None and len(own) > 1:
                what = repr(name) if name else "A term for every field"
                raise FrameError(f"{what} is in the inputs {listing(own)}.", _SAY_WHICH_INPUT)
            number = next(iter(own)) if number is None else number
            if number not in own:
                raise self._unknown(name, number, text)
            located.append(replace(item, input=number, array=item.array if own[number] == name else own[number]))
        return located

    def _unknown(self, name: str | None, number: int, text: Combinations) -> FrameError:
        every = self._contents()
        entries, where = every[number].entries, f" of input {number}" if len(every) > 1 else ""
        arrays = dict.fromkeys(own for own, _ in sorted(entries, key=lambda key: not entries[key].is_float))
        cases = dict.fromkeys([*self._input_names, *(case for contents in every for case in contents.cases())])
        if cases:
            choices = f"Use one of the cases {listing(cases, 60)}, or of the arrays {listing(arrays, 20)}."
        else:
            choices = f"Use one of {listing(arrays, 20)}, or name steps or inputs, as in 'step 0' or 'input 0'."
        cause = f"There is no case and no numeric array {name!r} on the points, cells or Gauss points{where}. {choices}"
        return FrameError(Message(cause).prefixed(text.cells.get(name or "", "")))
