"""Saying a filter's faults, warnings and findings in ParaView."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable

from vtkmodules.vtkCommonCore import vtkOutputWindow

from femframes_core._faults import listing

from .._fields import StoredField
from .._operations.inspection import in_short
from .properties import Property

_MESSAGE_WIDTH = 76  # what Output Messages shows as it comes
_MOST_RESULTS = 6  # so that the Report leaves the settings in view


def is_in_window() -> bool:
    """ParaView's window puts in an output window of its own, under this name."""
    return bool(vtkOutputWindow.GetInstance().GetClassName() == "OutputWindow")


def display(kind: str, source: str, text: str) -> None:
    """``kind`` is Error or Warning. Output Messages shows only the first line of a message, so there each is one."""
    show, whole = getattr(vtkOutputWindow.GetInstance(), f"Display{kind}Text"), f"{kind} in {source}: {text}"
    lines = textwrap.wrap(whole, _MESSAGE_WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    for line in lines if is_in_window() else [whole]:
        show(f"{line}\n")


def with_way_to_gear(text: str, properties: Iterable[Property]) -> str:
    """A message that names a setting which the panel hides also says where that is."""
    # Within a sentence, only a label starts with a capital. A bracket after it says where it is already.
    hidden = [one.label for one in properties if one.advanced and re.search(rf"\w,? {one.label}\b(?! \()", text)]
    if not hidden:
        return text
    return f"{text} The gear button shows {' and '.join(hidden)}."


class Report:
    """What the last update did and found. The panel shows it above the settings."""

    def __init__(self) -> None:
        self.done = ""  # a sentence, such as "Changed the frame to Wall."
        self.results: list[str] = []  # the names of the arrays that were made
        self.on_screen = ""  # the array that the output is coloured by
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._fields: list[str] | None = None

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def recognised(self, fields: Iterable[StoredField]) -> None:
        """The first that an operation looks at are those of its input."""
        if self._fields is None:
            listed = [one for one in fields if one.meaning.role == "field" and one.width > 1 and one.is_float]
            self._fields = list(dict.fromkeys(map(in_short, listed)))

    @property
    def fields(self) -> list[str]:
        """How each field of the input was understood."""
        return self._fields or []

    def lines(self) -> list[str]:
        outcome = []
        if self.results:
            outcome.append(f"Results: {listing(self.results, _MOST_RESULTS)}.")
        if self.on_screen:
            outcome.append(f"Coloured by {self.on_screen!r}.")
        warnings = [f"Warning: {text}" for text in dict.fromkeys(self.warnings)]
        return [line for line in (self.done, *self.notes, *warnings, " ".join(outcome)) if line]
