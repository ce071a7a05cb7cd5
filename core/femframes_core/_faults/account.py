"""The account of what became of each array in one operation. Its warnings and notes about arrays come from here."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from .errors import FrameError, listing
from .messages import Interface, Message, Remedy, as_message

# A warning names every array that may be wrong. Only a list that nobody would read to its end is cut short.
_MOST_NAMED = 60


@dataclass(frozen=True)
class Fate:
    """What became of some arrays. Its message has ``{names}`` where they are to be listed."""

    message: Message
    is_warning: bool

    @classmethod
    def warning(cls, cause: str | Message, remedy: Remedy | None = None) -> Fate:
        """For arrays whose numbers may be wrong, or that are missing though they were asked for."""
        return cls(as_message(cause, remedy), is_warning=True)

    @classmethod
    def note(cls, text: str) -> Fate:
        """For arrays that are left out, or treated in some special way, by design."""
        return cls(Message(text), is_warning=False)

    def told_of(self, names: Iterable[str]) -> Message:
        return self.message.filled(names=listing(names, _MOST_NAMED))


class Account:
    """Any block on any process may enter an array. Each fate is told once, with the names of all that share it."""

    def __init__(self) -> None:
        self._names: dict[Fate, dict[str, None]] = {}
        self._failures: dict[str, Message] = {}

    @classmethod
    def of_all(cls, accounts: Iterable[Account]) -> Account:
        whole = cls()
        for account in accounts:
            whole.absorb(account)
        return whole

    def enter(self, fate: Fate, *names: str) -> None:
        if names:
            self._names.setdefault(fate, {}).update(dict.fromkeys(names))

    def enter_failure(self, name: str, error: FrameError) -> None:
        """For an array that is left out because of a refusal of its own. One warning tells of all such arrays."""
        self._failures.setdefault(name, error.message)

    def absorb(self, other: Account) -> None:
        for fate, names in other._names.items():
            self.enter(fate, *names)
        for name, message in other._failures.items():
            self._failures.setdefault(name, message)

    def warnings(self) -> list[Message]:
        """Fates that have the same remedy make one warning."""
        alike: dict[Remedy | Fate, list[Message]] = {}
        for fate, names in self._names.items():
            if fate.is_warning:
                alike.setdefault(fate.message.remedy or fate, []).append(fate.told_of(names))
        told = [Message(" ".join(one.cause for one in messages), messages[0].remedy) for messages in alike.values()]
        if self._failures:
            told.append(reasons_for(f"Left out: {listing(self._failures, _MOST_NAMED)}.", self._failures))
        return told

    def notes(self) -> list[str]:
        return [str(fate.told_of(names)) for fate, names in self._names.items() if not fate.is_warning]


def reasons_for(cause: str, failures: Mapping[str, Message]) -> Message:
    """``cause``, followed by the refusal of each array. Those that differ only in the array's name are said once."""
    alike: dict[tuple[str, ...], list[str]] = {}
    for name, message in failures.items():
        alike.setdefault(tuple(str(message).split(repr(name))), []).append(name)

    def worded_for(interface: Interface) -> str:
        texts = []
        for first, *others in alike.values():
            text = failures[first].worded_for(interface)
            if repr(first) not in text:
                text = f"{listing([first, *others])}: {text}"
            elif others:
                text += f" The same goes for {listing(others)}."
            texts.append(text)
        return " ".join(texts)

    python, panel, shell = map(worded_for, (Interface.PYTHON, Interface.PANEL, Interface.SHELL))
    return Message(cause, Remedy(python, panel=panel, shell=shell))
