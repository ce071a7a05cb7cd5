"""What the user is told: a cause, and a remedy in the words of the interface that they are using."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple


class Interface(Enum):
    """Where a message is read."""

    PYTHON = "python"
    PANEL = "panel"  # ParaView's
    SHELL = "shell"  # the `femframes` command


class Name(NamedTuple):
    """What one thing is called in each interface: an argument, a label of the panel, and a flag."""

    python: str
    panel: str
    shell: str


@dataclass(frozen=True)
class Remedy:
    """What to do, in whole sentences: with argument names, with ParaView's labels, and with the command's flags.

    ``panel`` or ``shell`` is left out where the sentences for Python serve there too.
    """

    python: str
    panel: str | None = None
    shell: str | None = None

    @classmethod
    def naming(cls, sentences: str, *names: Name) -> Remedy:
        """For sentences that differ only in names, each of which has a ``{}``. Users' own text has no place in them."""
        return cls(*(sentences.format(*words) for words in zip(*names)))

    def worded_for(self, interface: Interface) -> str:
        own = {Interface.PANEL: self.panel, Interface.SHELL: self.shell}.get(interface)
        return self.python if own is None else own


@dataclass(frozen=True)
class Message:
    """The cause reads the same everywhere, so it names no argument, label or flag. Only a `Remedy` does."""

    cause: str
    remedy: Remedy | None = None

    def worded_for(self, interface: Interface) -> str:
        remedy = self.remedy.worded_for(interface) if self.remedy else ""
        return f"{self.cause} {remedy}".strip()

    def prefixed(self, context: str) -> Message:
        """With words before the cause, such as "In term 2: "."""
        return replace(self, cause=context + self.cause)

    def filled(self, **gaps: str) -> Message:
        """With each ``{gap}`` of the cause filled in. Other braces stay, since users' names may hold them."""
        cause = self.cause
        for gap, text in gaps.items():
            cause = cause.replace(f"{{{gap}}}", text)
        return replace(self, cause=cause)

    def __str__(self) -> str:
        return self.worded_for(Interface.PYTHON)


def as_message(cause: str | Message, remedy: Remedy | None = None) -> Message:
    """A plain text is a message whose remedy, if it has one, needs no name of any interface."""
    if isinstance(cause, Message):
        return cause if remedy is None else replace(cause, remedy=remedy)
    return Message(cause, remedy)
