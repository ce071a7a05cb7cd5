"""What the blocks of a model know of the whole."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

import numpy as np

from .._arrays import Array, blocks
from .._faults import Findings, FrameError, NeighboursMissing, thread_limit

T = TypeVar("T")


class Exchange(Protocol):
    """Gives what a function gives on each process."""

    def __call__(self, compute: Callable[[], T]) -> list[T]: ...


@dataclass
class Context:
    """What all the blocks of one model share during one operation."""

    bounds: Array  # the lowest and the highest corner of the whole model
    findings: Findings = field(default_factory=Findings)
    average: bool = False
    cache: object = None  # where frames may keep their axes from step to step
    block_count: int = 1
    cell_count: int = 0  # of all blocks on all processes, less ghosts
    partitioned: bool = False  # other processes hold cells too
    has_ghosts: bool = False
    threads: int = field(default_factory=thread_limit)
    progress: Callable[[float], None] = field(default=lambda _: None)  # of the work on the current block
    _known: dict[Hashable, Any] = field(default_factory=dict)

    def once(self, key: Hashable, compute: Callable[[], T]) -> T:
        """What would otherwise be worked out again for each block or field."""
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]

    @property
    def size(self) -> float:
        return float(np.linalg.norm(self.bounds[1] - self.bounds[0]))

    @property
    def is_flat(self) -> bool:
        """Whether the whole model lies in a plane z = constant."""
        return bool(self.bounds[1, 2] - self.bounds[0, 2] <= 1e-9 * self.size)

    @contextmanager
    def findings_apart(self) -> Iterator[Findings]:
        """Gather what is found meanwhile by itself."""
        others, self.findings = self.findings, Findings()
        try:
            yield self.findings
        finally:
            self.findings = others

    def need_neighbours(self, purpose: str) -> None:
        if self.partitioned and not self.has_ghosts:
            raise NeighboursMissing(
                f"{purpose} needs the cells that other processes hold. Add ghost cells, or use one process."
            )

    def need_whole_mesh(self, purpose: str, remedy: str) -> None:
        if self.partitioned:
            raise FrameError(f"{purpose} would depend on how the mesh is split among processes. {remedy}")


def bounds_of(points: Array) -> Array:
    """The lowest and the highest corner; NaN coordinates are passed over."""
    bounds = np.array([[np.inf] * 3, [-np.inf] * 3])
    for block in blocks(len(points)):
        columns = np.ascontiguousarray(points[block].T)
        bounds = np.array(
            [np.fmin(bounds[0], np.fmin.reduce(columns, axis=1)), np.fmax(bounds[1], np.fmax.reduce(columns, axis=1))]
        )
    return bounds if np.isfinite(bounds).all() else np.zeros((2, 3))
