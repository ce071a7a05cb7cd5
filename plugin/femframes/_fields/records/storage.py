"""Where records are kept, which is in two places.

The field data has them for files, and each array is stamped with its own entry, since filters that drop the field data
still carry an array's information.
"""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache

from vtkmodules.vtkCommonCore import vtkAbstractArray, vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSet
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm

from femframes_core import FrameError
from femframes_core._faults import SOURCE, Json, Remedy
from femframes_core._fields import Cause, Loss
from femframes_core._frames import KeptAxes

from ..._data import OWN_PREFIX, component_names, hidden, read_note, replacement, supported_arrays, to_numpy, write_note
from .record import VERSION, Record

RECORD = f"{OWN_PREFIX}record"
KEPT_AXES = f"{OWN_PREFIX}axes_"

# A key that every VTK knows, so that files open without a warning where femframes is absent. Arrays do not use it.
_STAMP = vtkAlgorithm.INPUT_REQUIRED_DATA_TYPE()
_LINE = 200  # the legacy format, in which ParaView also sends its data, cuts longer text short

# By the kind of support and the name of the array.
Records = dict[tuple[str, str], Record]


def read_records(dataset: vtkDataSet) -> Records:
    """The record of each array that has one. It may not fit the array."""
    note, arrays = read_note(dataset, RECORD), list(supported_arrays(dataset))
    with _checked(note, f"The frame record {RECORD!r}", "Remove that field-data array"):
        entries = [] if note is None else note["fields"]
        noted = {(entry["support"], entry["name"]): Record.from_json(entry) for entry in entries}
    shown = {name for _, name, array in arrays if name.startswith(KEPT_AXES) and not _is_hidden(array)}
    places, records = {(support.kind, name) for support, name, _ in arrays}, {}
    for support, name, array in arrays:
        stamp = _stamp_of(array)
        record = _from_stamp(stamp) if stamp else noted.get((support.kind, name))
        if record := record or _from_other_support(noted, places, name, array):
            # Where even the table has lost its information, as through a .pvtu file, the array was not overwritten.
            is_bare = isinstance(record.frame, KeptAxes) and record.frame.array in shown and not record.lacks_table
            records[support.kind, name] = (
                replace(record, bare=True) if is_bare and not component_names(array) else record
            )
    return records


def _from_other_support(noted: Records, places: set[tuple[str, str]], name: str, array: vtkDataArray) -> Record | None:
    """For an array with no stamp, which a filter has moved or copied from the points to the cells or back."""
    for (kind, own), record in noted.items():
        if own == name and record.fits(array):
            is_named = component_names(array) is not None and record.frame is not None
            if (kind, name) not in places or (is_named and record.frame and "R" in record.frame.labels):
                return record
            if is_named:
                return replace(record, frame=None, lost=Loss(Cause.COPIED, f"{kind} array {name!r}"))
    return None


def record_entries(records: Records) -> list[Json]:
    return [{"name": name, "support": kind, **record.to_json()} for (kind, name), record in records.items()]


def write_records(dataset: vtkDataSet, records: Records) -> None:
    """Into the field data, and on the arrays. Those are replaced by views of themselves, as others may share them."""
    present = {(support.kind, name): (support, array) for support, name, array in supported_arrays(dataset)}
    records = {key: record for key, record in records.items() if key in present}
    for key, (support, array) in present.items():
        record, old = records.get(key), _stamp_of(array)
        # Without its names and its stamp it may have been overwritten, and a new stamp would vouch for it.
        vouched = record and record.fits(array) and (old or record.bare or component_names(array) == record.components)
        stamp = _as_stamp(record) if record and vouched and not record.lacks_table else ""
        is_table = key[1].startswith(KEPT_AXES)
        if stamp != old or (is_table and not _is_hidden(array)):
            view = replacement(array, to_numpy(array))
            view.GetInformation().Remove(_STAMP)
            if is_table:
                hidden(view)
            for start in range(0, len(stamp), _LINE):
                _STAMP.Append(view.GetInformation(), stamp[start : start + _LINE])
            support.holder(dataset).AddArray(view)
    dataset.GetFieldData().RemoveArray(RECORD)
    if records:
        write_note(dataset, RECORD, {"version": VERSION, "fields": record_entries(records)})


def _is_hidden(array: vtkDataArray) -> bool:
    return bool(array.GetInformation().Has(vtkAbstractArray.GUI_HIDE()))


def _stamp_of(array: vtkDataArray) -> str:
    count = _STAMP.Length(array.GetInformation()) if array.HasInformation() else 0
    return "".join(_STAMP.Get(array.GetInformation(), line) or "" for line in range(count))


def _as_stamp(record: Record) -> str:
    text = json.dumps({"version": VERSION, **record.to_json()}, separators=(",", ":"))
    return base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


@lru_cache(maxsize=256)
def _from_stamp(stamp: str) -> Record:
    what, remedy = "The frame record on an array", "Copy its values to a new array"
    with _checked(None, what, remedy):
        entry = json.loads(zlib.decompressobj().decompress(base64.urlsafe_b64decode(stamp), 1 << 24))
    with _checked(entry, what, remedy):
        return replace(Record.from_json(entry), stamped=True)


@contextmanager
def _checked(stored: object, what: str, remedy: str) -> Iterator[None]:
    version = stored.get("version") if isinstance(stored, dict) else None
    if isinstance(version, int) and version > VERSION:
        raise FrameError(f"{what} has the version {version}, and this femframes reads up to {VERSION}. Upgrade it.")
    try:
        yield
    except (KeyError, TypeError, ValueError, AttributeError, RecursionError, zlib.error) as error:
        advice = Remedy.naming(remedy + ", and give {}.", SOURCE)
        raise FrameError(f"{what} is damaged ({error!r}).", advice) from None
