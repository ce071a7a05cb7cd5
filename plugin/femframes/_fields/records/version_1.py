"""Records of version 1, which tied a frame to the bounds of its mesh instead of keeping a table of axes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from femframes_core import Frame
from femframes_core._arrays import Array
from femframes_core._faults import conclude
from femframes_core._fields import Cause, Loss
from femframes_core._frames import KeptAxes, Pins, full_table, pinned
from femframes_core._mesh import Samples

from ..._data import Block
from .record import Record

_MOVED = "was recorded in {!r} before the mesh was moved, warped or merged"
_RECUT = (
    "The cells have been cut or rebuilt since a result in {!r} was recorded, so its axes are now those at "
    "the new cells' centres. For exact values, change the frame after that instead."
)


def why_stale(record: Record, block: Block) -> Loss | None:
    """Cutting only shrinks a block, and merging keeps it within its model. Other tools did not tell the record."""
    if "extent" not in record.former:
        return None
    then, now = record.former["extent"], block.extent
    model, bounds = (np.array(then[key], dtype=float).reshape(2, 3) for key in ("model", "bounds"))
    slack = 1e-6 * np.linalg.norm(np.diff(model, axis=0)) + 2 * block.precision * np.abs(model).max()
    is_whole = now.counts == tuple(then["counts"])
    limits = bounds if is_whole else model
    has_left = (now.bounds[0] < limits[0] - slack).any() or (now.bounds[1] > limits[1] + slack).any()
    # A clip through one layer of cells keeps the counts, but changes the box along one axis only.
    has_shrunk = is_whole and int((np.abs(now.bounds - bounds) > slack).any(axis=0).sum()) > 1
    return Loss(Cause.OTHER, _MOVED.format(record.frame)) if has_left or has_shrunk else None


def former_axes(record: Record, frame: Frame, samples: Samples) -> tuple[KeptAxes, Array]:
    """The table that a record lacks. What is doubtful about it is said when the result is used, not now."""
    if "pins" in record.former:
        frame = pinned(frame, Pins.from_json(record.former["pins"]))
    with samples.mesh.context.findings_apart() as findings:
        table = full_table(frame, samples)
    findings.soften()
    doubts = list(map(str, conclude([findings.summary()]))) if "pins" in record.former else []
    sizes = record.former.get("cell_sizes") if samples.support == "cell" else None
    if sizes and not np.isin(samples.mesh.cells.sizes, sizes).all():
        doubts.append(_RECUT.format(frame))
    return replace(table.frame, doubt=" ".join(doubts)), table.values
