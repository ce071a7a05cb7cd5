"""Checking a file before reading it, and replacing one only when its successor is whole."""

from __future__ import annotations

import errno
import os
import shutil
import signal
import tempfile
import threading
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
    if not start and path.suffix.lower() not in (".foam", ".openfoam"):  # which only mark the folder of a case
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
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A folder that goes again, even if the process is told to stop, which Python by itself obeys at once."""
    with tempfile.TemporaryDirectory(prefix=".femframes-", dir=parent) as folder:

        def stop(number: int, _: object) -> None:
            shutil.rmtree(folder, ignore_errors=True)
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)

        stops = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
        is_main = threading.current_thread() is threading.main_thread()
        taken = [number for number in stops if is_main and signal.getsignal(number) == signal.SIG_DFL]
        try:
            for number in taken:
                signal.signal(number, stop)
            yield Path(folder)
        finally:
            for number in taken:
                signal.signal(number, signal.SIG_DFL)


def _check_replaceable(path: Path) -> None:
    """Renaming over a file takes no right to write to it, so its protection is looked at here."""
    if path.is_dir():
        raise FrameError(f"{str(path)!r} is a folder. Give the name of a file.")
    if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise FrameError(f"{str(path)!r} is write-protected. Give another name, or allow writing to it.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path of the same name. It, and any files written beside it, take their places on success."""
    target = path.resolve()
    try:
        _check_replaceable(target)
        with scratch_folder(target.parent) as folder:
            main = folder / path.name
            yield main
            if not main.is_file():
                raise FrameError(f"{str(path)!r} could not be written. Check the disk and the extension.")
            sides = [file for file in folder.rglob("*") if file.is_file() and file != main]
            homes = {side: target.parent / side.relative_to(folder) for side in sides} | {main: target}
            for home in homes.values():
                _check_replaceable(home)
            for new, home in homes.items():
                home.parent.mkdir(parents=True, exist_ok=True)
                if home.exists():
                    shutil.copymode(home, new)
                os.replace(new, home)
    except OSError as error:
        if isinstance(error, FrameError):
            raise
        raise FrameError(
            f"{str(path)!r} could not be written: {error.strerror or error}. Check that its folder exists and has room."
        ) from error


def check_room(path: Path, byte_count: int) -> None:
    """For writers that crash when the disk fills up, as VTK's do. Raises the `OSError` that they would meet."""
    if shutil.disk_usage(path.parent).free < byte_count:
        raise OSError(errno.ENOSPC, f"it may take {byte_count / 1e6:,.1f} MB, and the disk has less")
    with tempfile.TemporaryFile(dir=path.parent) as trial:
        trial.truncate(byte_count)  # which takes no room, but meets a limit on the size of files
