"""Telling how each array of a mesh is understood."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from femframes_core import Frame, FrameError, Global
from femframes_core._errors import listing

from .._data.catalog import find_fields, matching, original_of
from .._data.fields import StoredField
from .._data.model import Model
from .._data.sources import frame_of_field, is_shell_stress, recorded_frame, why_unknown


class Row(NamedTuple):
    """One field of one block."""

    block: str
    name: str
    support: str
    components: str
    frame: str
    understood_as: str


class Table(str):
    """Text to print, with the same facts in ``rows``."""

    rows: list[Row]

    def __repr__(self) -> str:
        return str(self)


def format_table(lines: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*lines)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def printable(text: str) -> str:
    """Names come from files, and may hold characters that would steer a terminal."""
    return text if text.isprintable() else repr(text)[1:-1]


def describe(mesh: Any) -> Table:
    """A table of each array, how it is understood, and the frame that it is in."""
    model = Model(mesh)
    rows = [_row(field, fields, model) for fields in find_fields(model, []).values() for field in fields]
    lines = [["array", "support", "components", "frame", "understood as"]]
    lines += [[printable(cell) for cell in row[1:]] for row in rows]
    header, *body = format_table(lines).split("\n")
    text, block = [header], ""
    for row, line in zip(rows, body):
        text += [f"block {printable(row.block)}:"] * (row.block != block) + [line]
        block = row.block
    table = Table("\n".join(text))
    table.rows = rows
    return table


def _row(field: StoredField, others: list[StoredField], model: Model) -> Row:
    names = field.components or (field.layout.names() if field.is_directional else ())
    components = " ".join(names[:9]) + f" ... ({len(names)})" * (len(names) > 9) or str(field.width)
    meaning = field.layout.title if field.is_directional else field.reading.reason
    if field.role == "copy":
        meaning = f"SALOME's copy of three columns of {original_of(field)}"
    if field.role == "axes":
        meaning = "stored local axis"
    if field.reading.doubtful and field.role == "field":
        meaning = f"unclear, needs a Field: {meaning}"
    if field.arrays != [field.name]:
        meaning += f"{', complex' * (len(field.affixes) == 2)}, from {', '.join(field.arrays)}"
    frame = ""
    if field.is_directional:
        unknown = why_unknown(field, model) or is_shell_stress(field, others)
        frame = "needs a source" if unknown else repr(recorded_frame(field) or Global())
    return Row(field.block.name, field.name, field.support.title, components, frame, meaning)


def frame_of(mesh: Any, name: str) -> Frame:
    """The frame that a field is in: its recorded one, or else `Global`. Raises if that is not known."""
    model = Model(mesh)
    fields = [field for found in find_fields(model, [name]).values() for field in matching(found, name)]
    frames = list(dict.fromkeys(frame_of_field(field, model) for field in fields if field.is_directional))
    if len(frames) != 1:
        cause = f"is in several frames, {listing(frames)}. Ask block by block" if frames else "is not directional"
        raise FrameError(f"{name!r} {cause}. See describe(mesh).")
    return frames[0]


def groups(mesh: Any) -> dict[str, dict[str, int]]:
    """The MED groups, for ``Region(group=...)``, each with its number of ``"cells"`` and of ``"points"``."""
    sizes: dict[str, dict[str, int]] = {}
    for block in Model(mesh).blocks:
        for name in block.group_names():
            size = sizes.setdefault(name, {"cells": 0, "points": 0})
            for key, mask in zip(size, block.group(name)):
                size[key] += 0 if mask is None else int(mask.sum())
    return sizes
