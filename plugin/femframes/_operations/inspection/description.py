"""Telling how each array of a mesh is understood."""

from __future__ import annotations

from typing import NamedTuple

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Frame, FrameError
from femframes_core._faults import SEE_DESCRIPTION, listing
from femframes_core._fields import Grounds
from femframes_core._frames import as_given

from ..._data import Model, read_notes
from ..._fields import StoredField, all_fields, find_fields, frame_of_field, grounds_of, matching, original_of
from ..._text import format_table, printable


class _Columns(NamedTuple):
    block: str
    name: str
    support: str
    components: str
    frame: str
    understood_as: str


class Row(_Columns):
    """One field of one block. ``known_by`` stands beside the six items that scripts unpack."""

    known_by = ""


class Table(str):
    """Text to print, with the same facts in ``rows`` and ``notes``."""

    rows: list[Row]
    notes: list[str]

    def __repr__(self) -> str:
        return str(self)


def describe(mesh: vtkDataObject) -> Table:
    """A table of each array, how it is understood, the frame that it is in, and how that is known.

    Under it stand the notes of the operation that made ``mesh``: what it found, chose or left out.

    >>> [(row.name, row.understood_as, row.frame) for row in describe(plate).rows]
    [('U', 'vector', 'Global()'), ('S', 'symmetric tensor', 'Global()')]
    """
    fields = all_fields(find_fields(Model(mesh)))
    rows, doubts = list(map(_row, fields)), dict.fromkeys(one.meaning.doubt for one in fields if one.meaning.doubt)
    lines = [["array", "support", "components", "frame", "understood as", "known by"]]
    lines += [[printable(cell) for cell in (*row[1:], row.known_by)] for row in rows]
    header, *body = format_table(lines).split("\n")
    text, block = [header], ""
    for row, line in zip(rows, body):
        text += [f"block {printable(row.block)}:"] * (row.block != block) + [line]
        block = row.block
    text += [printable(doubt.text) for doubt in doubts]
    notes = read_notes(mesh)
    text += [f"Note: {printable(note)}" for note in notes]
    table = Table("\n".join(text))
    table.rows, table.notes = rows, notes
    return table


def _row(field: StoredField) -> Row:
    meaning = field.meaning
    names = field.components or (field.layout.names() if field.is_directional else ())
    components = " ".join(names[:9]) + f" ... ({len(names)})" * (len(names) > 9) or str(field.width)
    words = {
        "copy": f"SALOME's copy of three columns of {original_of(field)}",
        "axes": "stored local axis",
        "peak": meaning.reason,
        "field": field.layout.title
        if field.is_directional
        else "unclear, needs a description: " * meaning.doubtful + meaning.reason,
    }[meaning.role]
    if field.arrays != [field.name]:
        words += f"{', complex' * (len(field.affixes) == 2)}, from {', '.join(field.arrays)}"
    frame = "needs a source" if meaning.is_unplaced else repr(meaning.known_frame)
    row = Row(field.block.name, field.name, field.support.title, components, frame * field.is_directional, words)
    row.known_by = grounds_of(field)
    return row


def in_short(field: StoredField) -> str:
    """How a field is understood, in one line."""
    row = _row(field)
    frame = f", {'in ' * (not field.meaning.is_unplaced)}{row.frame}" * bool(row.frame)
    is_own_result = field.meaning.grounds is Grounds.RECORDED and not field.meaning.doubt  # which needs no grounds
    grounds = f" ({row.known_by})" if row.known_by and not is_own_result else ""
    return printable(f"{row.name}: {row.understood_as}{frame}{grounds}")


def frame_of(mesh: vtkDataObject, name: str) -> Frame:
    """The frame that a field is in: its recorded one, or else `Global`. Raises if that is not known.

    >>> frame_of(ff.change_frame(plate, ff.Shell((0, 1, 0)), "S"), "S_local")
    Shell(direction=(0, 1, 0))
    """
    fields = [field for found in find_fields(Model(mesh), [name]).values() for field in matching(found, name)]
    frames = list(dict.fromkeys(as_given(frame_of_field(field)) for field in fields if field.is_directional))
    if len(frames) != 1:
        cause = f"is in several frames, {listing(frames)}. Ask block by block" if frames else "is not directional"
        raise FrameError(f"{name!r} {cause}.", SEE_DESCRIPTION)
    return frames[0]


def groups(mesh: vtkDataObject) -> dict[str, dict[str, int]]:
    """The MED groups, for ``Region(group=...)``, each with its number of ``"cells"`` and of ``"points"``.

    >>> groups(ff.read(sample))
    {'LEFT': {'cells': 2, 'points': 0}}
    """
    sizes: dict[str, dict[str, int]] = {}
    for block in Model(mesh).blocks:
        for name in block.group_names():
            size = sizes.setdefault(name, {"cells": 0, "points": 0})
            for key, mask in zip(size, block.group(name)):
                size[key] += 0 if mask is None else int(mask.sum())
    return sizes
