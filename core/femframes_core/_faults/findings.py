"""Faults and doubts met along the way, gathered so that each is reported once, with a count."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .account import Account
from .errors import FrameError, FrameWarning
from .messages import Message, Remedy, as_message

_MOST_NAMED = 8


class Finding(NamedTuple):
    """``text`` has ``{which}`` where the items are to be named. ``noun`` is what they are, such as "cell"."""

    text: str | Message
    noun: str = "cell"
    fatal: bool = False


class Summary(NamedTuple):
    """One process's findings, small enough to send to the others."""

    items: dict[tuple[Finding, str], tuple[int, list[int]]]  # the count and the first numbers, by finding and block
    demands: dict[tuple[Message, bool], bool]  # whether each is met, by complaint and by whether that is fatal
    notes: list[str]
    account: Account


class Findings:
    """Findings by block, and demands that some block must meet, such as holding a named group.

    A warning means that a number may be wrong, or that something asked for is missing. What was found, chosen or
    left out by design is a note. Whatever is said of particular arrays goes through the ``account``.
    """

    def __init__(self) -> None:
        self._items: dict[tuple[Finding, str], list[Array]] = {}
        self._demands: dict[tuple[Message, bool], bool] = {}
        self._notes: list[str] = []
        self.account = Account()

    def add(self, finding: Finding, block: str = "", ids: Array | None = None) -> None:
        self._items.setdefault((finding, block), []).append(np.empty(0, dtype=int) if ids is None else ids)

    def warn(self, cause: str | Message, remedy: Remedy | None = None) -> None:
        self.add(Finding(as_message(cause, remedy)))

    def note(self, text: str) -> None:
        if text not in self._notes:
            self._notes.append(text)

    def demand(self, complaint: str | Message, met: bool, fatal: bool = True) -> None:
        """Report ``complaint`` unless some call, for any block, says that the demand is met."""
        demand = (as_message(complaint), fatal)
        self._demands[demand] = bool(met) or self._demands.get(demand, False)

    def absorb(self, other: Findings) -> None:
        for key, ids in other._items.items():
            self._items.setdefault(key, []).extend(ids)
        for (complaint, fatal), met in other._demands.items():
            self.demand(complaint, met, fatal)
        for text in other._notes:
            self.note(text)
        self.account.absorb(other.account)

    def soften(self) -> None:
        """Turn the faults found in items into warnings, for a check whose job is to show those items."""
        self._items = {(finding._replace(fatal=False), block): ids for (finding, block), ids in self._items.items()}

    def forget_items(self) -> None:
        """For when they have been reported already."""
        self._items.clear()

    def summary(self) -> Summary:
        found = {key: np.unique(np.concatenate(ids)) for key, ids in self._items.items()}
        items = {key: (len(ids), ids[:_MOST_NAMED].tolist()) for key, ids in found.items()}
        return Summary(items, self._demands, self._notes, self.account)

    def report(self) -> None:
        """As `conclude` for one process, giving the warnings."""
        for message in conclude([self.summary()]):
            warn(message)


def conclude(summaries: Sequence[Summary]) -> list[Message]:
    """Raise the first fault in the summaries of all processes, or return their warnings."""
    places: dict[Finding, list[tuple[str, int, list[int]]]] = {}
    met: dict[tuple[Message, bool], bool] = {}
    for items, demands, *_ in summaries:
        for (finding, block), found in items.items():
            places.setdefault(finding, []).append((block, *found))
        met |= {demand: here or met.get(demand, False) for demand, here in demands.items()}
    messages = [demand for demand in met if not met[demand]]
    for finding, blocks in places.items():
        messages.append((as_message(finding.text).filled(which=which(finding.noun, blocks)), finding.fatal))
    for message, fatal in messages:
        if fatal:
            raise FrameError(message)
    return [message for message, _ in messages] + Account.of_all(one.account for one in summaries).warnings()


def notes_in(summaries: Sequence[Summary]) -> list[str]:
    """Those of all processes, each once."""
    notes = [text for summary in summaries for text in summary.notes]
    return list(dict.fromkeys(notes + Account.of_all(one.account for one in summaries).notes()))


def which(noun: str, places: list[tuple[str, int, list[int]]]) -> str:
    """Such as "3 cells (4, 9, 17 in block 'web')", from each block's name, count and first numbers."""
    total = sum(count for _, count, _ in places)
    named = [
        ", ".join(map(str, ids)) + (", ..." if count > len(ids) else "") + (f" in block {block!r}" if block else "")
        for block, count, ids in places[:3]
    ]
    return f"{total} {noun}{'' if total == 1 else 's'} ({'; '.join(named)}{'; ...' if len(places) > 3 else ''})"


def which_of(noun: str, ids: Array, block: str = "") -> str:
    return which(noun, [(block, len(ids), ids[:_MOST_NAMED].tolist())])


def warn(cause: str | Message, remedy: Remedy | None = None) -> None:
    """Warn at the first line of the stack that is outside femframes."""
    frame, level = sys._getframe(), 1  # noqa: SLF001
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("femframes", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(FrameWarning(cause, remedy), stacklevel=level)
