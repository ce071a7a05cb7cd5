"""Refusing files that are cut short or lack a part, where VTK's reader would give zeros or crash instead."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from math import prod
from pathlib import Path
from typing import BinaryIO
from xml.etree import ElementTree

from femframes_core import FrameError
from femframes_core._faults import listing

from .paths import MissingFile

_HDF5 = b"\x89HDF\r\n\x1a\n"
_NETCDF_SIZES = (0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8)  # by the number of the type
_PLY_SIZES = {"char": 1, "int8": 1, "short": 2, "int16": 2, "int": 4, "int32": 4, "float": 4, "float32": 4}


def check_whole(path: Path) -> None:
    with path.open("rb") as file:
        start, size = file.read(8), path.stat().st_size
        file.seek(0)
        try:
            if start[:3] == b"CDF":
                is_whole = _netcdf_size(file, size) <= size
            elif start[:3] == b"ply":
                is_whole = _is_whole_ply(file, size)
            else:
                is_whole = not start.startswith(b"# vtk") or _ends_as_vtk_does(file, size)
        except (EOFError, IndexError, ValueError):
            is_whole = False
    if not is_whole:
        raise FrameError(f"{path.name!r} is truncated: it ends before its data does. Write or copy it again.")
    if start == _HDF5:
        _check_hdf5(path, [])
    if path.suffix.lower() in (".xdmf", ".xmf"):
        _check_xdmf(path)


def _ends_as_vtk_does(file: BinaryIO, size: int) -> bool:
    """A cut within the last number or the last component names leaves a legacy file that reads without a fault."""
    if file.read(256).splitlines()[1:2] != [b"vtk output"]:
        return True  # other programs end their files as they please
    file.seek(max(size - (1 << 16), 0))
    tail = file.read().replace(b"\r\n", b"\n")
    _, marker, notes = tail.rpartition(b"\nMETADATA\n")
    return tail.endswith(b"\n") and (not marker or b"\n\n" in notes) and not re.search(_OPEN_HEADING, tail[-200:])


_OPEN_HEADING = (
    rb"\n((POINT_DATA|CELL_DATA|FIELD \S+) [1-9]\d*|(SCALARS|LOOKUP_TABLE|VECTORS|TENSORS6?|NORMALS) .*)\n\Z"
)


def _netcdf_size(file: BinaryIO, size: int) -> int:
    """Where the data of a classic netCDF file, such as an Exodus one, ends by its header."""
    version = file.read(4)[3]

    def number(width: int = 8 if version == 5 else 4) -> int:
        if len(raw := file.read(width)) < width:
            raise EOFError
        return int.from_bytes(raw, "big")

    def skip(item_size: int = 1) -> None:
        file.seek(min(-(-number() * item_size // 4) * 4, size), os.SEEK_CUR)

    def entries() -> Iterator[None]:
        """Each of a list's items, after its name."""
        number(4)
        for _ in range(number()):
            skip()
            yield

    def skip_attributes() -> None:
        for _ in entries():
            skip(_NETCDF_SIZES[number(4)])

    records = number()
    lengths = [number() for _ in entries()]
    skip_attributes()
    fixed, recurring = [file.tell()], []
    for _ in entries():
        shape = [lengths[number()] for _ in range(number())]
        skip_attributes()
        used = _NETCDF_SIZES[number(4)] * prod(filter(None, shape))
        number()  # the padded size, which may have overflowed
        end = number(4 if version == 1 else 8) + used
        recurring.append((end, used)) if shape[:1] == [0] else fixed.append(end)
    stride = sum(-(-used // 4) * 4 for _, used in recurring) if len(recurring) > 1 else sum(n for _, n in recurring)
    is_counted = 0 < records < (1 << 32) - 1  # a file that is being streamed does not say
    return max(fixed + [end + (records - 1) * stride for end, _ in recurring if is_counted])


def _is_whole_ply(file: BinaryIO, size: int) -> bool:
    def width(kind: str) -> int:
        return _PLY_SIZES.get(kind.removeprefix("u"), 8)

    form, elements = "", list[tuple[int, list[list[str]]]]()
    while (words := file.readline().decode("latin-1").split() or ["end" * (file.tell() >= size)]) != ["end_header"]:
        if words == ["end"]:
            return False
        form = words[1] if words[0] == "format" else form
        if words[0] == "element":
            elements.append((int(words[2]), []))
        if words[0] == "property":
            elements[-1][1].append(words[1:-1])
    body = file.read().split() if form == "ascii" else file.read()
    step, place = (lambda _: 1) if form == "ascii" else width, 0
    for count, properties in elements:
        lists = any(kinds[0] == "list" for kinds in properties)
        for _ in range(count if lists else 1):  # each face has its own length, which says where the next begins
            for kinds in properties:
                items = 1 if lists else count
                if kinds[0] == "list":
                    raw, place = body[place : place + step(kinds[1])], place + step(kinds[1])
                    items = (
                        int(raw[0])
                        if isinstance(raw, list)
                        else int.from_bytes(raw, "big" if "big" in form else "little")
                    )
                place += items * step(kinds[-1])
            if place > len(body):
                return False
    return True


def _check_xdmf(path: Path) -> None:
    try:
        items = [item for item in ElementTree.parse(path).iter("DataItem") if not item.get("Reference")]
    except ElementTree.ParseError as error:
        raise FrameError(f"{path.name!r} is damaged or truncated: {error}. Write or copy it again.") from None
    tables: dict[Path, list[str]] = {}
    for item in items:
        text, form = (item.text or "").strip(), item.get("Format", "").lower()
        if text and form.startswith(("hdf", "binary")):
            name, _, table = text.rpartition(":") if form != "binary" else (text, "", "")
            tables.setdefault(path.parent / name.strip(), []).extend([table.strip()] * bool(table))
    for side, names in tables.items():
        if not side.is_file():
            raise MissingFile(f"{path.name!r} keeps its data in {str(side)!r}, which is missing. Copy that file too.")
        if names:
            _check_hdf5(side, names)


def _check_hdf5(path: Path, tables: list[str]) -> None:
    import h5py

    try:
        with h5py.File(path, "r") as file:
            missing = [name for name in tables if name not in file]
    except BlockingIOError:
        return  # its writer still has it open, which VTK may not mind
    except OSError as error:
        raise FrameError(f"{path.name!r} is damaged or truncated: {error}. Write or copy it again.") from None
    if missing:
        raise FrameError(f"{path.name!r} lacks the data {listing(missing, 3)}. Write or copy it again.")
