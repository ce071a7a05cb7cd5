"""The frame record: what each result remembers about itself. docs/files.md describes its JSON."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataSet

from femframes_core import Frame, FrameError
from femframes_core._faults import Json
from femframes_core._fields import Layout
from femframes_core._frames import frame_from_json, frame_to_json

from .._data import OWN_PREFIX, Extent, read_note

RECORD = f"{OWN_PREFIX}record"
KEPT_AXES = f"{OWN_PREFIX}axes_"
VERSION = 1


@dataclass(frozen=True)
class Record:
    """``frame`` is None where it was never stated; ``lost`` then says why global axes cannot be assumed."""

    layout: Layout
    components: tuple[str, ...] | None
    frame: Frame | None = None
    extent: Extent | None = None
    lost: str = ""
    cell_sizes: tuple[int, ...] = ()  # the numbers of nodes that cells had, where the axes are those at their centres

    def to_json(self) -> Json:
        entry: Json = {"layout": self.layout.to_json(), "components": self.components}
        if self.frame is not None:
            entry |= frame_to_json(self.frame)
        if self.extent is not None:
            entry["extent"] = {key: np.asarray(value).tolist() for key, value in self.extent._asdict().items()}
        return entry | {key: value for key in ("lost", "cell_sizes") if (value := getattr(self, key))}

    @classmethod
    def from_json(cls, entry: Json) -> Record:
        extent = entry.get("extent")
        if extent is not None:
            model, bounds = (np.array(extent[key], dtype=float).reshape(2, 3) for key in ("model", "bounds"))
            extent = Extent(model, bounds, tuple(extent["counts"]))
        return cls(
            Layout.from_json(entry["layout"]),
            entry["components"] and tuple(entry["components"]),
            frame_from_json(entry) if "frame" in entry else None,
            extent,
            entry.get("lost", ""),
            tuple(entry.get("cell_sizes", ())),
        )

    @property
    def componentwise(self) -> Record:
        """For values such as amplitudes or extremes, whose columns no longer turn as a vector or tensor."""
        return Record(Layout.of_scalars(self.layout.width, self.components), self.components)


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
