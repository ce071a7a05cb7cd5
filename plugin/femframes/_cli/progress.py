"""One progress bar for a whole command."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TextIO, TypeVar

from .._data import Surroundings, surrounded_by

T = TypeVar("T")
DELAY = 1.0  # in seconds: one quick step shows no bar
_BEFORE_WRITING = 0.8  # the share of a step that its operations stand for


class Progress:
    """Counts steps, and fractions of the current one. It never runs backwards, though a step has several parts."""

    def __init__(self, quiet: bool) -> None:
        from tqdm import tqdm

        style = "{l_bar}{bar}| {postfix[0]}/{total} steps [{elapsed}<{remaining}]"
        self._delay = DELAY * (1 if sys.stderr.isatty() else 30)  # a log should not depend on how busy the machine is
        self._bar = tqdm(total=1, bar_format=style, postfix=[0], delay=self._delay, miniters=0, disable=quiet)
        self._done = 0

    def _reach(self, steps: float) -> None:
        if not self._bar.disable:
            self._bar.postfix = [self._done]
            self._bar.update(max(min(steps, self._bar.total) - self._bar.n, 0))

    def steps(self, items: Iterable[T], count: int) -> Iterator[T]:
        self._bar.total, self._bar.delay = count, self._delay if count == 1 else 0
        for item in items:
            yield item
            self._done += 1
            self._reach(self._done)
        self._bar.close()

    @contextmanager
    def shown(self, note: Callable[[str], None]) -> Iterator[None]:
        """The operations that run meanwhile move the bar, and give their notes to ``note``."""

        def advance(part: float) -> None:
            self._reach(self._done + _BEFORE_WRITING * part)

        with self._bar, surrounded_by(Surroundings(progress=advance, note=note)):
            yield

    def say(self, text: str, stream: TextIO) -> None:
        """Above the bar, if that is on screen."""
        if not self._bar.disable and self._bar.last_print_t >= self._bar.start_t + self._bar.delay:
            self._bar.clear()
        print(text, file=stream)
