"""What can be wrong with a file, and telling the user where."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from femframes_core import FrameError

CHUNK_BYTES = 1 << 19  # read at a time: what is made from one chunk stays in the processor's cache


class Damage(Exception):
    """A fault ``lines_on`` lines after the byte ``offset``. Lines are counted only once there is one to report."""

    def __init__(self, what: str, offset: int, lines_on: int = 0) -> None:
        super().__init__(what)
        self.offset, self.lines_on = offset, lines_on


class CutShort(Exception):
    """The file ends inside a block."""


@contextmanager
def opened(path: Path) -> Iterator[BinaryIO]:
    """The open file. Any `Damage` that is met in it becomes an error that names the line."""
    try:
        with path.open("rb") as file:
            try:
                yield file
            except Damage as damage:
                raise FrameError(
                    f"{path.name!r} is damaged at {_place_of(damage, file)}: {damage}. Copy it again, or rerun the job."
                ) from None
    except OSError as error:
        raise FrameError(f"{str(path)!r} cannot be read: {error.strerror}. Give a readable file.") from None


def _place_of(damage: Damage, file: BinaryIO) -> str:
    file.seek(0)
    line, is_binary = 1 + damage.lines_on, False
    for start in range(0, damage.offset, CHUNK_BYTES):
        chunk = file.read(min(CHUNK_BYTES, damage.offset - start))
        line += chunk.count(b"\n")
        is_binary = is_binary or b"\0" in chunk
    return f"line {line} (byte {damage.offset})" if is_binary else f"line {line}"


def quoted(text: bytes) -> str:
    return repr(text.strip()[:40].decode("latin-1"))
