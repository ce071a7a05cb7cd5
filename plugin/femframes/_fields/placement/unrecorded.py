"""Signs that an array with no record holds a result in a local frame."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from femframes_core._arrays import sampled_ids
from femframes_core._faults import GIVE_SOURCE, Message
from femframes_core._fields import Aspect, Cause, Doubt, Loss, Placement
from femframes_core._frames import KeptAxes

from ..._data import supported_arrays
from ..records import KEPT_AXES
from ..stored import StoredField

_ROWS = 64


def beside_orphaned_axes(fields: list[StoredField]) -> list[StoredField]:
    """A tool that keeps bare arrays alone, as meshio does, leaves a table of axes, whose name has the suffix."""
    for support, table, _ in supported_arrays(fields[0].block.dataset):
        if match := re.fullmatch(rf"{KEPT_AXES}(?:point|cell|element_node|gauss_point)_(.+)", table):
            beside = [one for one in fields if one.support == support and one.is_directional]
            endings = (match[1], re.sub(r"(?<=.)_\d+$", "", match[1]))  # a second table of one suffix is numbered
            results = [one for one in beside if re.sub(r"\W+", "_", one.name).rstrip("_").endswith(endings)]
            local = Placement(lost=Loss(Cause.RECORD_DROPPED, repr(table)))
            new = {one: replace(one, meaning=replace(one.meaning, placement=local)) for one in results}
            if not results:  # some were converted in place
                why = f"stands beside the axes {table!r}, whose record another tool has dropped"
                new = {one: _doubted(one, why) for one in beside}
            fields = [new.get(one, one) for one in fields]
    return fields


def with_copies_doubted(fields: list[StoredField]) -> list[StoredField]:
    """A multiple of a result, as after a change of its units, has lost the record but not the frame."""
    doubted = {}
    for result in (one for one in fields if isinstance(one.meaning.frame, KeptAxes)):
        alike = [one for one in fields if (one.support, one.width) == (result.support, result.width)]
        alike = [one for one in alike if one is not result and one.is_directional]
        if not any(one.meaning.frame is None and not result.name.startswith(one.name) for one in alike):
            continue
        inputs = [one for one in alike if result.name.startswith(one.name)]
        if any(_is_multiple(one, result) for one in inputs) or not (inputs or _has_several_sizes(result)):
            continue  # the frame may have left the values as they were
        for one in alike:
            if one.meaning.frame is None and not one.meaning.why_unknown and _is_multiple(one, result):
                doubted[one] = _doubted(one, f"is a multiple of {result.name!r}, which is in {result.meaning.frame!r}")
    return [doubted.get(one, one) for one in fields]


def _doubted(field: StoredField, why: str) -> StoredField:
    message = Message(f"{field.name!r} is taken as global, but {why}.", GIVE_SOURCE)
    return replace(field, meaning=replace(field.meaning, doubt=Doubt(message, Aspect.FRAME)))


def _some_rows(*fields: StoredField) -> list[np.ndarray]:
    count = min(one.vtk_array(name).GetNumberOfTuples() for one in fields for name in one.arrays)
    ids = sampled_ids(count, _ROWS)
    return [np.nan_to_num(one.rows(ids), posinf=0, neginf=0) for one in fields]


def _is_multiple(field: StoredField, result: StoredField) -> bool:
    mine, theirs = _some_rows(field, result)
    if not (mine.any() and theirs.any()):
        return False
    peak = np.abs(theirs).argmax()
    return bool(np.abs(mine - theirs / theirs.flat[peak] * mine.flat[peak]).max() < 1e-6 * np.abs(mine).max())


def _has_several_sizes(result: StoredField) -> bool:
    """Unlike a pressure, or a pull along the axis."""
    sizes = np.abs(_some_rows(result)[0])
    shares = sizes / np.maximum(sizes.max(axis=1, keepdims=True), np.finfo(float).tiny)
    return bool(((shares > 1e-3) & (shares < 0.999)).any())
