"""MED's ways of using HDF5: padded names in any encoding, and tables stored column by column."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from femframes_core import FrameError
from femframes_core._arrays import Array, blocks
from femframes_core._faults import check_size

from .._files import check_readable

NO_PROFILE = "MED_NO_PROFILE_INTERNAL"
NAME_SIZE, COMPONENT_SIZE, GROUP_SIZE = 64, 16, 80
_BLOCK_VALUES = 1 << 17


Node = Any  # a file, group or dataset of h5py, which ParaView may lack


class Damaged(Exception):
    """The file contradicts itself. `opened` turns this into an error that names the file."""


def h5py() -> ModuleType:
    try:
        import h5py as module
    except ImportError:
        raise FrameError(
            "MED files need the Python package h5py, which this Python lacks. Install it (on Debian and Ubuntu, "
            "python3-h5py), or convert the file to .vtu with `femframes change-frame`."
        ) from None
    return module


@contextmanager
def opened(path: Path) -> Iterator[Node]:
    check_readable(path)
    if not h5py().is_hdf5(path):
        raise FrameError(f"{path.name!r} is not a MED file: it is not in HDF5 format. Check how it was written.")
    try:
        with h5py().File(path, "r") as file:
            yield file
    except FrameError:
        raise
    except BlockingIOError:
        raise FrameError(f"{path.name!r} is locked by the program that writes it. Wait until that is done.") from None
    except (Damaged, OSError, KeyError, ValueError, TypeError, IndexError, AttributeError, RuntimeError) as error:
        cause = "truncated" if "truncated" in str(error) else "damaged"
        raise FrameError(f"{path.name!r} is {cause}: {error}. Write or copy it again.") from error


def text(raw: str | bytes) -> str:
    """UTF-8 if it is that, else Latin-1; without padding."""
    raw = raw.encode(errors="surrogateescape") if isinstance(raw, str) else bytes(raw)
    raw = raw.split(b"\0")[0]
    try:
        return raw.decode().strip()
    except UnicodeDecodeError:
        return raw.decode("latin-1").strip()


def keys(group: Node) -> dict[str, bytes]:
    """The members of a group, from clean names to stored ones. An absent group has none."""
    return {} if group is None else {text(raw): raw for raw in group.id}


def members(group: Node) -> Iterator[tuple[str, Node]]:
    for raw in () if group is None else group.id:
        yield text(raw), group[raw]


def member(group: Node, name: str) -> Node:
    raw = keys(group).get(name)
    return None if raw is None else group[raw]


def integer(item: Node, name: str, default: int | None = None) -> int:
    if name not in item.attrs and default is None:
        raise Damaged(f"{text(item.name)} lacks the attribute {name}")
    return int(np.ravel(item.attrs.get(name, default))[0])


def raw_attribute(item: Node, name: str) -> bytes:
    value = item.attrs.get(name, b"")
    if isinstance(value, str):
        return value.encode(errors="surrogateescape")
    return b"" if isinstance(value, h5py().Empty) else np.asarray(value).tobytes()


def attribute(item: Node, name: str) -> str:
    return text(raw_attribute(item, name))


def split_names(raw: bytes, size: int, count: int) -> list[str]:
    return [text(raw[start : start + size]) for start in range(0, size * count, size)]


def check_stored(dataset: Node, size: int | None = None) -> None:
    """Refuse a dataset that has another size than expected, or claims more than the file holds."""
    name, claimed = text(dataset.name), dataset.size * dataset.dtype.itemsize
    if size is not None and dataset.size != size:
        raise Damaged(f"{name} has {dataset.size} values where {size} are expected")
    stored = dataset.id.get_storage_size()
    if dataset.external or dataset.is_virtual or stored * (1 if dataset.compression is None else 2000) < claimed:
        raise Damaged(f"{name} claims {dataset.size} values, which the file does not hold")
    if stored < claimed:
        check_size(claimed, f"The compressed table {name}", "Read fewer fields")


def read(dataset: Node, size: int | None = None) -> Array:
    check_stored(dataset, size)
    values = np.asarray(dataset[()]).ravel()
    return values.astype(values.dtype.newbyteorder("="), copy=False)


def column_blocks(
    dataset: Node, width: int, rows_per_item: int = 1, wanted: Array | None = None
) -> Iterator[tuple[slice, Array]]:
    """Some items at a time, and their part of each column of a table. The array is reused from block to block.

    Reading so keeps the turn from columns to rows in the processor's cache. With ``wanted``, only the items of those
    rising numbers are given, and the slices count among them.
    """
    length = int(dataset.size) // width
    count, space = length // rows_per_item, dataset.id.get_space()
    size = max(_BLOCK_VALUES // (width * rows_per_item), 1)
    buffer = np.empty(width * min(size, count) * rows_per_item, dtype=dataset.dtype.newbyteorder("="))
    for block in blocks(count, size):
        among = block if wanted is None else slice(*np.searchsorted(wanted, (block.start, block.stop)).tolist())
        if among.start == among.stop:
            continue
        rows = (block.stop - block.start) * rows_per_item
        space.select_hyperslab((block.start * rows_per_item,), (width,), (length,), (rows,))
        dataset.id.read(h5py().h5s.create_simple((width * rows,)), space, buffer[: width * rows])
        columns = buffer[: width * rows].reshape(width, -1, rows_per_item)
        if wanted is not None and among.stop - among.start < columns.shape[1]:
            columns = columns.take(wanted[among] - block.start, axis=1)
        yield among, columns.reshape(width, -1)


def read_table(dataset: Node, count: int, wanted: Array | None = None, width: int = 1) -> Array:
    """The rows of a table that has ``count``, or those that are ``wanted``."""
    if wanted is None and width == 1:
        return read(dataset, count)[:, None]
    check_stored(dataset, count * width)
    table = np.empty((count if wanted is None else len(wanted), width), dtype=dataset.dtype.newbyteorder("="))
    for block, columns in column_blocks(dataset, width, wanted=wanted):
        table[block] = columns.T
    return table


def check_numbers(dataset: Node, numbers: Array, highest: int) -> None:
    if numbers.dtype.kind not in "iu" or (numbers.size and not 1 <= numbers.min() <= numbers.max() <= highest):
        raise Damaged(f"{text(dataset.name)} refers to items outside 1 to {highest}")


def read_numbers(dataset: Node, highest: int, size: int | None = None) -> Array:
    """Numbers that count from 1, still counting from 1."""
    numbers = read(dataset, size)
    check_numbers(dataset, numbers, highest)
    return numbers


def encoded(name: str, size: int, what: str) -> bytes:
    raw = name.encode(errors="replace")
    if len(raw) > size >= len(name) and max(map(ord, name)) < 256:
        return name.encode("latin-1")  # as it was in the file that it came from
    if len(raw) > size:
        raise FrameError(f"The {what} {name!r} is too long for MED, which allows {size} bytes. Rename it.")
    return raw


def link_name(name: str, what: str) -> bytes:
    if "/" in name or name.strip() in ("", ".") or name != name.strip():
        raise FrameError(f"The {what} {name!r} cannot be in a MED file: no '/', and no spaces at the ends. Rename it.")
    return encoded(name, NAME_SIZE, what)


def joined_names(names: Sequence[str], size: int, what: str) -> bytes:
    return b"".join(encoded(name, size, what).ljust(size) for name in names)


def set_attributes(item: Node, **values: object) -> Node:
    """The MED library reads only strings that end with a null."""
    for name, value in values.items():
        if isinstance(value, (str, bytes)):
            raw = value.encode() if isinstance(value, str) else value
            string = h5py().h5t.C_S1.copy()
            string.set_size(len(raw) + 1)
            item.attrs.create(name, np.array(raw, dtype=f"S{len(raw) + 1}"), dtype=h5py().Datatype(string))
        else:
            item.attrs.create(name, value, dtype=np.float64 if isinstance(value, float) else np.int32)
    return item


def make_group(parent: Node, name: str | bytes | None, **attributes: object) -> Node:
    return set_attributes(parent.create_group(name), **attributes)


def make_listed_group(parent: Node, name: str | bytes, groups: Mapping[str, Node], **attributes: object) -> None:
    """Link groups that have no name yet into a new one, in which the MED library finds them in this order.

    That library goes by where the links lie. HDF5 may move one when it cannot grow the group in place, so the
    group is made in one go, and again elsewhere if it came out shuffled.
    """
    h5 = h5py()
    creation, attempts, order = h5.h5p.create(h5.h5p.GROUP_CREATE), [], [key.encode() for key in groups]
    creation.set_link_creation_order(h5.h5p.CRT_ORDER_TRACKED | h5.h5p.CRT_ORDER_INDEXED)
    for _ in range(20):
        attempts.append(h5.Group(h5.h5g.create(parent.id, None, gcpl=creation)))
        attempts[-1].update(groups)
        found: list[bytes] = []
        links = set_attributes(attempts[-1], **attributes).id.links
        links.iterate(found.append, idx_type=h5.h5.INDEX_CRT_ORDER, order=h5.h5.ITER_NATIVE)
        if found == order:
            break
    parent[name] = attempts[-1]


def make_table(parent: Node, name: str, values: Array, **attributes: object) -> None:
    """Store an array of rows column by column."""
    set_attributes(parent.create_dataset(name, data=values.T.ravel()), **attributes)


def step_key(first: int, second: int) -> str:
    return f"{first:020d}{second:020d}"
