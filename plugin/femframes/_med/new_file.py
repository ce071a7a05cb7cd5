"""Making an HDF5 file on a disk that may fill up."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from . import hdf

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer


class _Disk(io.FileIO):
    """HDF5 crashes in closing a file that it cannot write to. So what the disk refuses is held in memory instead."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, "w+")
        self._fault: OSError | None = None
        self._held: list[tuple[int, bytes]] = []

    def write(self, data: ReadableBuffer) -> int:
        start, rest = self.tell(), memoryview(data).cast("B")
        size = len(rest)
        try:
            while rest and self._fault is None:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self._fault = error
        if rest:
            self._held.append((start + size - len(rest), bytes(rest)))
            self.seek(start + size)
        return size

    def readinto(self, buffer: WriteableBuffer) -> int:
        start, target = self.tell(), memoryview(buffer).cast("B")
        count = super().readinto(target) or 0
        target[count:] = bytes(len(target) - count)
        for place, data in self._held:
            first, last = max(start, place), min(start + len(target), place + len(data))
            if first < last:
                target[first - start : last - start] = data[first - place : last - place]
        return len(target)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self._fault = self._fault or error
            return size or 0

    def check(self) -> None:
        if self._fault is not None:
            raise self._fault


@contextmanager
def new_file(path: Path) -> Iterator[tuple[hdf.Node, Callable[[], None]]]:
    """The file, and a function that raises if the disk has refused something so far."""
    with _Disk(path) as disk:
        with hdf.h5py().File(disk, "w", libver=("earliest", "v108")) as file:
            yield file, disk.check
        disk.check()
