"""Faults and doubts met along the way, gathered so that each is reported once, with a count."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .._arrays import Array
from .errors import FrameError, FrameWarning

_MOST_NAMED = 8


class Finding(NamedTuple):
    """``text`` has ``{which}`` where the items are to be named. ``noun`` is what they are, such as "cell"."""

    text: str
    noun: str = "cell"
    fatal: bool = False


# The count and the first numbers for each finding and block; and whether each demand is met.
Summary = tuple[dict[tuple[Finding, str], tuple[int, list[int]]], dict[tuple[str, bool], bool]]


class Findings:
    """Findings by block, and demands that some block must meet, such as holding a named group."""

    def __init__(self) -> None:
        self._items: dict[tuple[Finding, str], list[Array]] = {}
        self._demands: dict[tuple[str, bool], bool] = {}

    def add(self, finding: Finding, block: str = "", ids: Array | None = None) -> None:
        self._items.setdefault((finding, block), []).append(np.empty(0, dtype=int) if ids is None else ids)

    def warn(self, text: str) -> None:
        self.add(Finding(text))

    def demand(self, complaint: str, met: bool, fatal: bool = True) -> None:
        """Report ``complaint`` unless some call, for any block, says that the demand is met."""
        self._demands[complaint, fatal] = bool(met) or self._demands.get((complaint, fatal), False)

    def absorb(self, other: Findings) -> None:
        for key, ids in other._items.items():
            self._items.setdefault(key, []).extend(ids)
        for (complaint, fatal), met in other._demands.items():
            self.demand(complaint, met, fatal)

    def soften(self) -> None:
        """Turn the faults found in items into warnings, for a check whose job is to show those items."""
        self._items = {(finding._replace(fatal=False), block): ids for (finding, block), ids in self._items.items()}

    def forget_items(self) -> None:
        """For when they have been reported already."""
        self._items.clear()

    def summary(self) -> Summary:
        """Small enough to send to other processes."""
        found = {key: np.unique(np.concatenate(ids)) for key, ids in self._items.items()}
        return {key: (len(ids), ids[:_MOST_NAMED].tolist()) for key, ids in found.items()}, self._demands

    def report(self) -> None:
        """As `conclude` for one process, giving the warnings."""
        for text in conclude([self.summary()]):
            warn(text)


def conclude(summaries: Iterable[Summary]) -> list[str]:
    """Raise the first fault in the summaries of all processes, or return their warnings."""
    places: dict[Finding, list[tuple[str, int, list[int]]]] = {}
    met: dict[tuple[str, bool], bool] = {}
    for items, demands in summaries:
        for (finding, block), found in items.items():
            places.setdefault(finding, []).append((block, *found))
        met |= {demand: here or met.get(demand, False) for demand, here in demands.items()}
    messages = [demand for demand in met if not met[demand]]
    messages += [(text.replace("{which}", which(noun, found)), fatal) for (text, noun, fatal), found in places.items()]
    for text, fatal in messages:
        if fatal:
            raise FrameError(text)
    return [text for text, _ in messages]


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


def warn(text: str) -> None:
    """Warn at the first line of the stack that is outside femframes."""
    frame, level = sys._getframe(), 1  # noqa: SLF001
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("femframes", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, FrameWarning, stacklevel=level)
