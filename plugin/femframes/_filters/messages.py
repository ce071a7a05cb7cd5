"""Saying a filter's faults, warnings and findings in ParaView."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable

from vtkmodules.vtkCommonCore import vtkOutputWindow

from .._fields import StoredField
from .._operations.inspection import in_short

_MESSAGE_WIDTH, _REPORT_WIDTH = 76, 50  # what Output Messages and the panel show as they come


def is_in_window() -> bool:
    """ParaView's window puts in an output window of its own, under this name."""
    return bool(vtkOutputWindow.GetInstance().GetClassName() == "OutputWindow")


def display(kind: str, source: str, text: str) -> None:
    """``kind`` is Error or Warning. Output Messages shows only the first line of a message, so there each is one."""
    show, whole = getattr(vtkOutputWindow.GetInstance(), f"Display{kind}Text"), f"{kind} in {source}: {text}"
    for line in _wrapped(whole, _MESSAGE_WIDTH) if is_in_window() else [whole]:
        show(f"{line}\n")


def _wrapped(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, subsequent_indent="  ", break_on_hyphens=False)


class Report:
    """What the last update found, for the panel."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self.advice: list[str] = []
        self._fields: list[str] | None = None

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def recognised(self, fields: Iterable[StoredField]) -> None:
        """The first that an operation looks at are those of its input."""
        if self._fields is None:
            listed = [one for one in fields if one.meaning.role == "field" and one.width > 1 and one.is_float]
            self._fields = list(dict.fromkeys(map(in_short, listed)))

    def text(self, error: str, warnings: list[str], is_stale: bool) -> str:
        lines = ["This was before the last change of the settings:"] * is_stale + [f"Error: {error}"] * bool(error)
        lines += [*self.notes, *(f"Warning: {text}" for text in warnings), *(self._fields or ()), *self.advice]
        return "\n".join(part for line in lines for part in _wrapped(line, _REPORT_WIDTH))
