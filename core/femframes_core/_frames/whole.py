"""A whole model, for the frames that are found from all of it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._mesh import Context, Exchange, Mesh, Skin
from .cache import FrameCache
from .region import Region

T = TypeVar("T")


class Whole(NamedTuple):
    """``region`` is the one that the frame is for."""

    meshes: Sequence[Mesh]
    context: Context
    exchange: Exchange
    region: Region | None = None

    @classmethod
    def of(cls, mesh: Mesh) -> Whole:
        mesh.context.need_whole_mesh("A frame that is found from the shape", "Use change_frame for it.")
        return cls([mesh], mesh.context, lambda compute: [compute()])

    @property
    def has_region(self) -> bool:
        return self.region is not None and self.region != Region()

    def skin(self, most: float = np.inf) -> Skin:
        """That of the region; with ``most``, from about so many cells."""
        select = self.region._select if self.region is not None and self.has_region else None
        return Skin(self.meshes, self.exchange, select, most)

    def once(self, key: Hashable, find: Callable[[], T]) -> T:
        """What ``find`` gives; from the cache, if no block on any process has changed since."""
        cache = self.context.cache
        if not isinstance(cache, FrameCache):
            return find()
        slots: list[Any] = []  # one for each block here: the blocks of all processes, and what was found

        def look() -> list[tuple[int, ...]]:
            for mesh in self.meshes:
                masks = () if self.region is None else self.region._select(mesh)
                chosen = b"".join(np.packbits(mask).tobytes() for mask in masks if mask is not None)
                slots.append(cache._axes(mesh, (key, chosen), lambda: np.full((2, 1), None))[:, 0])
            return [mesh.position for mesh in self.meshes]

        layout = self.exchange(look)
        # A process with no block has nowhere to keep it.
        is_kept = all(layout) and all(self.exchange(lambda: all(slot[0] == layout for slot in slots)))
        found = slots[0][1] if is_kept else find()
        for slot in slots:
            slot[0], slot[1] = layout, found
        return found
