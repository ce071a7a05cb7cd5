"""The frame record: what each result remembers about itself. docs/files.md describes its JSON.

It is kept twice. The field data has it for files, and each array is stamped with its own entry, since filters that
drop the field data still carry an array's information.
"""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache

from vtkmodules.vtkCommonCore import vtkAbstractArray, vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSet
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm

from femframes_core import Frame, FrameError
from femframes_core._faults import Json
from femframes_core._fields import Doubt, Grounds, Layout, Meaning
from femframes_core._frames import KeptAxes, frame_from_json, frame_to_json, is_local

from ..._data import (
    OWN_PREFIX,
    component_names,
    hidden,
    read_note,
    replacement,
    supported_arrays,
    to_numpy,
    write_note,
)

RECORD = f"{OWN_PREFIX}record"
KEPT_AXES = f"{OWN_PREFIX}axes_"
VERSION = 2
BY_COMPONENT = "was taken component by component in"

# A key that every VTK knows, so that files open without a warning where femframes is absent. Arrays do not use it.
_STAMP = vtkAlgorithm.INPUT_REQUIRED_DATA_TYPE()
_LINE = 200  # the legacy format, in which ParaView also sends its data, cuts longer text short
_OF_VERSION_1 = ("pins", "extent", "cell_sizes")


@dataclass(frozen=True)
class Record:
    """``frame`` is None where it was never stated; ``lost`` then says why global axes cannot be assumed.

    ``former`` has what version 1 kept in place of a table of axes. ``stamped``: it was read from the array itself.
    ``bare``: the array was written to a format that drops component names.
    ``members`` is for an array that is part of the split field ``part_of``: where each column of that lies.
    ``known_by`` and ``doubt`` keep how its order and its shear were known, and what spoke against them.
    """

    layout: Layout
    components: tuple[str, ...] | None
    frame: Frame | None = None
    lost: str = ""
    former: Json = field(default_factory=dict, compare=False)
    stamped: bool = field(default=False, compare=False)
    bare: bool = field(default=False, compare=False)
    part_of: str = ""
    members: tuple[tuple[str, int], ...] = ()
    known_by: tuple[str, ...] = field(default=(), compare=False)
    doubt: Doubt | None = field(default=None, compare=False)

    def to_json(self) -> Json:
        entry: Json = {"layout": self.layout.to_json(), "components": self.components, **self.former}
        if self.frame is not None:
            entry["frame"] = frame_to_json(self.frame)
        keys = ("lost", "bare", "part_of", "members", "known_by", "doubt")
        return entry | {key: value for key in keys if (value := getattr(self, key))}

    @classmethod
    def from_json(cls, entry: Json) -> Record:
        return cls(
            Layout.from_json(entry["layout"]),
            entry["components"] and tuple(entry["components"]),
            frame_from_json(entry["frame"]) if "frame" in entry else None,
            entry.get("lost", ""),
            {key: entry[key] for key in _OF_VERSION_1 if key in entry},
            bare=bool(entry.get("bare")),
            part_of=str(entry.get("part_of", "")),
            members=tuple((str(name), int(column)) for name, column in entry.get("members", ())),
            known_by=tuple(map(str, entry.get("known_by", ()))),
            doubt=Doubt(*map(str, entry["doubt"])) if "doubt" in entry else None,
        )

    @property
    def meaning(self) -> Meaning:
        order, shear, *_ = (*self.known_by, "its record", "its record")
        return Meaning(self.layout, Grounds.RECORDED, known_by=order, shear_by=shear, doubt=self.doubt)

    @property
    def componentwise(self) -> Record:
        """For values such as amplitudes or extremes, whose columns no longer turn as a vector or tensor."""
        has_axes = self.layout.parts and (self.lost or is_local(self.frame))
        lost = f"{BY_COMPONENT} {self.frame or 'an unstated frame'}" if has_axes else ""
        return Record(Layout.of_scalars(self.layout.width, self.components), self.components, lost=lost)

    @property
    def axes_of_columns(self) -> str:
        """The local frame in which such values were taken; empty for all others."""
        return self.lost.removeprefix(BY_COMPONENT).strip() if self.lost.startswith(BY_COMPONENT) else ""

    @property
    def lacks_table(self) -> bool:
        """Whether its frame is local, and does not yet travel with the samples."""
        return not self.frame.mark if isinstance(self.frame, KeptAxes) else is_local(self.frame)

    def fits(self, array: vtkDataArray) -> bool:
        """False once another array has taken the name."""
        if self.members:
            return bool(array.GetNumberOfComponents() <= 3)
        return self.layout.width == array.GetNumberOfComponents() and component_names(array) in (None, self.components)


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
                return replace(record, frame=None, lost=f"may be a copy of the {kind} array {name!r}, in its frame")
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
        raise FrameError(f"{what} is damaged ({error!r}). {remedy}, and give `source`.") from None
