"""What femframes raises and warns with."""

from __future__ import annotations

from collections.abc import Iterable

from .messages import Message, Remedy, as_message


class _WithMessage(Exception):
    """Its text is worded for Python. The filters and the command line word its ``message`` for themselves."""

    def __init__(self, cause: str | Message = "", remedy: Remedy | None = None) -> None:
        self.message = as_message(cause, remedy)
        super().__init__(str(self.message))


class FrameError(_WithMessage, ValueError):
    """Bad input. The message names the array, cell or block, the cause and the remedy."""


class FrameWarning(_WithMessage, UserWarning):
    """A result that is partial, or that rests on an assumption."""


class Unsuitable(FrameError):
    """One field cannot be handled: an error if it was asked for by name, else it is left out."""


class NeighboursMissing(FrameError):
    """The result depends on cells that another process holds."""


def listing(names: Iterable[object], most: int = 12) -> str:
    """Quote names for a message, cutting a long list short."""
    quoted = [repr(name) for name in names]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest if quoted else "none"


def in_brackets(vector: Iterable[float], digits: int = 6) -> str:
    """A point or a direction for a message."""
    return f"({', '.join(f'{value + 0.0:.{digits}g}' for value in vector)})"
