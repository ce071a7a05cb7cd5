"""The surroundings of an operation: other processes, and who hears of progress, warnings and notes."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkParallelCore import vtkMultiProcessController

from femframes_core import FrameError
from femframes_core._faults import Message, warn

from .arrays import to_numpy, to_vtk

T = TypeVar("T")


@dataclass(frozen=True)
class Surroundings:
    """A filter sets one around the operation it calls; scripts get the default."""

    controller: vtkMultiProcessController = None  # if the data is spread over processes
    has_ghosts: bool = False
    progress: Callable[[float], None] = field(default=lambda _: None)
    warn: Callable[[str | Message], None] = field(default=warn)
    note: Callable[[str], None] = field(default=lambda _: None)  # a script reads them with `describe`
    shows_notes: bool = False  # they are in plain view, as in a panel's Report
    recognised: Callable[[Iterable[Any]], None] = field(default=lambda _: None)  # hears of the fields that are found

    @property
    def rank(self) -> int:
        return 0 if self.controller is None else int(self.controller.GetLocalProcessId())

    def exchange(self, compute: Callable[[], T]) -> list[T]:
        """What ``compute`` gives on each process. If it fails on one, it fails on all, so that none hangs.

        Every process must make the same calls in the same order: never call this inside a loop over blocks.
        """
        if self.controller is None:
            return [compute()]
        try:
            outcome: T | FrameError = compute()
        except FrameError as error:
            outcome = error
        except Exception as error:
            self._gather(FrameError(f"Process {self.rank} failed: {error!r}"))
            raise
        outcomes = self._gather(outcome)
        for outcome in outcomes:
            if isinstance(outcome, FrameError):
                raise outcome
        return outcomes

    def union(self, compute: Callable[[], Iterable[T]]) -> list[T]:
        """All that ``compute`` gives on any process, each once."""
        return list(dict.fromkeys(item for share in self.exchange(lambda: list(compute())) for item in share))

    def _gather(self, value: T | FrameError) -> list[T]:
        message = pickle.dumps(value)
        framed = len(message).to_bytes(8, "little") + message
        received = vtkUnsignedCharArray()
        self.controller.AllGatherV(to_vtk(np.frombuffer(framed, dtype=np.uint8).copy()), received)
        stream, values = to_numpy(received).tobytes(), []
        while stream:
            end = 8 + int.from_bytes(stream[:8], "little")
            values.append(pickle.loads(stream[8:end]))  # written by this same function, on a sibling process
            stream = stream[end:]
        return values


_CURRENT = ContextVar("surroundings", default=Surroundings())  # noqa: B039
surroundings = _CURRENT.get


@contextmanager
def surrounded_by(new: Surroundings) -> Iterator[None]:
    token = _CURRENT.set(new)
    try:
        yield
    finally:
        _CURRENT.reset(token)
