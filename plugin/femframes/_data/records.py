"""The frame record: what each result remembers about itself. docs/files.md describes its JSON."""

from __future__ import annotations

import zlib
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Cartesian, Cylindrical, Frame, FrameError, Global, Shell, Spherical
from femframes_core._blocks import Array
from femframes_core._frames.curvilinear import AxisFrame
from femframes_core._frames.kept import KeptAxes
from femframes_core._frames.on_axis import Pins
from femframes_core._layout import Layout

from .arrays import OWN_PREFIX, read_note, to_vtk, write_note
from .block import Support, supported_arrays

RECORD = f"{OWN_PREFIX}record"
KEPT_AXES = f"{OWN_PREFIX}axes_"
VERSION = 1

_FRAMES = {kind.__name__: kind for kind in (Global, Cartesian, Cylindrical, Spherical, Shell, KeptAxes)}
_KEPT_COMPONENTS = [f"{axis}{k}" for axis in "abc" for k in (1, 2, 3)]


class Extent(NamedTuple):
    """A block when a record was made, to notice later that something else has moved it."""

    model: Array  # the bounds of all blocks, which may be merged later
    bounds: Array
    counts: tuple[int, ...]  # of points and of cells

    def to_json(self) -> dict[str, Any]:
        return {"model": self.model.tolist(), "bounds": self.bounds.tolist(), "counts": self.counts}

    @classmethod
    def from_json(cls, entry: dict[str, Any]) -> Extent:
        model, bounds = (np.array(entry[key], dtype=float).reshape(2, 3) for key in ("model", "bounds"))
        return cls(model, bounds, tuple(entry["counts"]))


@dataclass(frozen=True)
class Record:
    """``frame`` is None where it was never stated; ``lost`` then says why global axes cannot be assumed."""

    layout: Layout
    components: tuple[str, ...] | None
    frame: Frame | None = None
    extent: Extent | None = None
    lost: str = ""
    cell_sizes: tuple[int, ...] = ()  # the numbers of nodes that cells had, where the axes are those at their centres

    def to_json(self) -> dict[str, Any]:
        entry: dict[str, Any] = {"layout": self.layout.to_json(), "components": self.components}
        if self.frame is not None:
            entry["frame"] = {"type": type(self.frame).__name__, "state": self.frame._state()}
        if isinstance(self.frame, AxisFrame) and self.frame._pins is not None:
            entry["pins"] = self.frame._pins.to_json()
        if self.extent is not None:
            entry["extent"] = self.extent.to_json()
        if self.lost:
            entry["lost"] = self.lost
        if self.cell_sizes:
            entry["cell_sizes"] = self.cell_sizes
        return entry

    @classmethod
    def from_json(cls, entry: dict[str, Any]) -> Record:
        frame = extent = None
        if "frame" in entry:
            frame = _FRAMES[entry["frame"]["type"]]._from_state(entry["frame"]["state"])
            if "pins" in entry:
                frame = frame._with(_pins=Pins.from_json(entry["pins"]))
        if "extent" in entry:
            extent = Extent.from_json(entry["extent"])
        components = entry["components"] and tuple(entry["components"])
        return cls(
            Layout.from_json(entry["layout"]),
            components,
            frame,
            extent,
            entry.get("lost", ""),
            tuple(entry.get("cell_sizes", ())),
        )


# By the kind of support and the name of the array.
Records = dict[tuple[str, str], Record]


def read_records(dataset: vtkDataSet) -> Records:
    note = read_note(dataset, RECORD)
    if note is None:
        return {}
    if isinstance(note, dict) and isinstance(note.get("version"), int) and note["version"] > VERSION:
        raise FrameError(
            f"The frame record has the version {note['version']}, and this femframes reads up to {VERSION}. Upgrade it."
        )
    try:
        return {(entry["support"], entry["name"]): Record.from_json(entry) for entry in note["fields"]}
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise FrameError(
            f"The frame record {RECORD!r} is damaged ({error!r}). Remove that field-data array, and give `source`."
        ) from None


def write_records(dataset: vtkDataSet, records: Records) -> None:
    """Store the records of the arrays that are there, and drop the kept axes that none of them needs."""
    present = list(supported_arrays(dataset))
    names = {name for _, name, _ in present}
    records = {key: record for key, record in records.items() if key[1] in names}
    needed = {record.frame.array for record in records.values() if isinstance(record.frame, KeptAxes)}
    for support, name, _ in present:
        if name.startswith(KEPT_AXES) and name not in needed:
            support.holder(dataset).RemoveArray(name)
    if records:
        fields = [{"name": name, "support": kind, **record.to_json()} for (kind, name), record in records.items()]
        write_note(dataset, RECORD, {"version": VERSION, "fields": fields})
    else:
        dataset.GetFieldData().RemoveArray(RECORD)


def keep_axes(dataset: vtkDataSet, support: Support, frame: Frame, matrices: Array, owner: str) -> KeptAxes:
    """Store a frame's matrices beside the result ``owner``, under a name that is the same at every step."""
    taken = {name for _, name, _ in supported_arrays(dataset)}
    number = zlib.crc32(f"{support.kind} {owner}".encode(errors="replace"))
    while f"{KEPT_AXES}{number:08x}" in taken:
        number += 1
    name = f"{KEPT_AXES}{number:08x}"
    support.add(dataset, to_vtk(matrices, name, _KEPT_COMPONENTS))
    return KeptAxes.standing_for(frame, name)
