"""Keeping element frames from one time step to the next."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

import numpy as np

from .._arrays import Array, blocks
from .._faults import Findings
from .._mesh import Mesh

_MOST_FRAMES = 4  # for each cell


@dataclass
class _Block:
    geometry: list[Array]
    frames: dict[Hashable, tuple[Array, Findings]] = field(default_factory=dict)  # the last used comes last
    count: int = 0  # of the sets of axes in them


class FrameCache:
    """Pass one as ``cache=`` at every step of a series, and element frames are computed only once.

    It holds a copy of the geometry, so it notices any change of the mesh. ``hits`` and ``misses``
    count the frames that were reused and computed.

    >>> cache = FrameCache()
    >>> for _ in range(3):
    ...     _ = ff.local_frames(plate, ff.Shell(), cache=cache)
    >>> cache.misses, cache.hits
    (1, 2)
    """

    def __init__(self) -> None:
        self.hits = self.misses = 0
        self._blocks: dict[Hashable, _Block] = {}

    def _axes(self, mesh: Mesh, key: Hashable, compute: Callable[[], Array]) -> Array:
        kept = mesh.shared("cached frames", self, lambda: self._kept_for(mesh))
        frames, context = kept.frames, mesh.context
        if key in frames:
            self.hits += 1
        else:
            self.misses += 1
            # What is found while computing must be reported again at every later step.
            with context.findings_apart() as found:
                frames[key] = (compute(), found)
            kept.count += frames[key][0].shape[-1]
        axes, found = frames[key] = frames.pop(key)
        while kept.count > _MOST_FRAMES * mesh.cell_count:
            kept.count -= frames.pop(next(iter(frames)))[0].shape[-1]
        context.findings.absorb(found)
        return axes

    def _kept_for(self, mesh: Mesh) -> _Block:
        geometry = [mesh.points, mesh.cells.types, mesh.cells.offsets, mesh.cells.connectivity]
        key = (mesh.path, mesh.position)
        kept = self._blocks.get(key)
        if kept is None or not all(map(_equal, kept.geometry, geometry)):
            kept = self._blocks[key] = _Block([array.copy() for array in geometry])
        return kept


def _equal(first: Array, second: Array) -> bool:
    return first.shape == second.shape and all(
        np.array_equal(first[block], second[block]) for block in blocks(len(first), 1 << 16)
    )
