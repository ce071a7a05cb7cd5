"""Checking a file before reading it, and replacing one only when its successor is whole."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Union
from xml.etree import ElementTree

from femframes_core import FrameError

FileName = Union[str, "os.PathLike[str]"]


class MissingFile(FrameError, FileNotFoundError):
    """For programs that catch either."""


def as_path(path: object) -> Path:
    if not isinstance(path, (str, os.PathLike)):
        raise FrameError(f"The file name is a {type(path).__name__}. Give the path first, as text or a Path.")
    return Path(path).expanduser()


def is_med(path: Path) -> bool:
    return path.suffix.lower() in (".med", ".rmed", ".mmed")


def check_readable(path: Path) -> None:
    try:
        with path.open("rb") as file:
            start = file.read(64)
    except FileNotFoundError:
        raise MissingFile(f"There is no file {str(path)!r}. Check the path.") from None
    except OSError as error:
        raise FrameError(f"{str(path)!r} cannot be read: {error.strerror}. Give a readable file.") from None
    if not start:
        raise FrameError(f"{path.name!r} is empty. Write or copy it again.")
    if b"version https://git-lfs" in start:
        raise FrameError(f"{path.name!r} is a Git LFS pointer, not the data. Fetch the data with `git lfs pull`.")


def with_parts(path: Path) -> list[Path]:
    """A file, and those that it refers to if it is one of VTK's collections."""
    found = [path.resolve()]
    for file in found:
        if file.suffix.lower() in (".pvd", ".vtm", ".vtmb", ".pvtu", ".pvtp"):
            with suppress(OSError, ElementTree.ParseError):
                names = (element.get("file") or element.get("Source") for element in ElementTree.parse(file).iter())
                found += {(file.parent / name).resolve() for name in names if name} - set(found)
    return found


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path of the same name. It, and any files written beside it, take their places on success."""
    target = path.resolve()
    if target.is_dir():
        raise FrameError(f"{str(path)!r} is a folder. Give the name of a file.")
    try:
        with tempfile.TemporaryDirectory(prefix=".femframes-", dir=target.parent) as folder:
            main = Path(folder, path.name)
            yield main
            if not main.is_file():
                raise FrameError(f"{str(path)!r} could not be written. Check the disk and the extension.")
            for side in [file for file in Path(folder).rglob("*") if file.is_file() and file != main]:
                home = target.parent / side.relative_to(folder)
                home.parent.mkdir(parents=True, exist_ok=True)
                os.replace(side, home)
            if target.exists():
                shutil.copymode(target, main)
            os.replace(main, target)
    except OSError as error:
        if isinstance(error, FrameError):
            raise
        raise FrameError(
            f"{str(path)!r} could not be written: {error.strerror or error}. Check that its folder exists and has room."
        ) from error
