"""What a mesh offers to be added: its fields, its load cases, and the harmonics in its names."""

from __future__ import annotations

import re
import zlib
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import FrameError
from femframes_core._faults import Fate
from femframes_core._fields import Grounds, Law, Nature

from ..._data import Block, Model
from ..._fields import StoredField, cases_among, fields_of, fields_of_case, name_in_case, nature, split_case
from ..._files import noted_step, other_steps
from .invariants import is_invariant

Key = tuple[str, str]  # a field's name, and the title of its support
DO_NOT_ADD = Fate.warning("Left out, since they do not add: {names}. Work them out again from the result.")


class Entry(NamedTuple):
    """``digests`` tell whether two meshes have the same values. ``shown`` is the step that the values belong to."""

    nature: Nature
    is_float: bool = True
    digests: tuple[int, ...] = ()
    shown: object = None
    step: object = None  # that of the mesh


class Contents:
    """The fields of one mesh, in all blocks on all processes. Copies and previews of other fields do not count."""

    def __init__(self, model: Model, catalogs: Mapping[Block, list[StoredField]], compared: bool = False) -> None:
        def own() -> list[tuple[Key, Entry]]:
            return [
                ((field.name, field.support.title), _entry(field, found, compared))
                for found in catalogs.values()
                for field in found
                if field.meaning.role in ("field", "axes")
            ]

        self.entries: dict[Key, Entry] = {}
        for key, entry in (one for share in model.exchange(own) for one in share):
            before = self.entries.get(key, Entry(entry.nature))
            own_nature = before.nature if before.nature.law is Law.OTHER else entry.nature  # one block may show it
            self.entries[key] = entry._replace(nature=own_nature, digests=before.digests + entry.digests)
        self.names = list(dict.fromkeys(name for name, _ in self.entries))

    def of_case(self, case: str) -> dict[Key, Key]:
        """The fields of a load case, by what is left of their names without it: G_______DEPL, U_G or G_U."""
        try:
            rests = {name: name_in_case(name) for name in fields_of_case(self.names, case)}
        except FrameError:
            pattern = re.compile(rf"(.*[^_])_+{re.escape(case)}|{re.escape(case)}_+([^_].*)")
            rests = {name: match[1] or match[2] for name in self.names if (match := pattern.fullmatch(name))}
        return {(rests[name], support): (name, support) for name, support in self.entries if name in rests}

    def of_all(self, without_case: bool) -> dict[Key, Key]:
        """All fields. If they are of one code_aster result, they may go by their names ``without_case``."""
        cases = cases_among(self.names)
        if not without_case or len(cases) != 1:
            return {key: key for key in self.entries}
        return self.of_case(cases[0]) | {key: key for key in self.entries if not split_case(key[0])}


def _entry(field: StoredField, beside: list[StoredField], compared: bool) -> Entry:
    own = nature(field)
    is_open = own.is_assumed or (own.quantity in ("stress", "strain") and field.meaning.grounds is not Grounds.STATED)
    if is_open and is_invariant(field, beside):
        own = Nature(Law.OTHER)
    if not compared:
        return Entry(own, field.is_float)
    values, step = field.halves()[0], noted_step(field.block.dataset)
    values = values if own.is_assumed else values[:: len(values) // 512 + 1]
    other = other_steps(field.block.dataset).get(field.name)
    digest = zlib.crc32(np.ascontiguousarray(values).tobytes()) if values.any() else 0
    return Entry(own, field.is_float, (digest,), step if other is None else (other.time, other[1:]), step)


def contents_of(model: Model) -> Contents:
    return Contents(model, model.each(fields_of))


def cases_of(mesh: vtkDataObject) -> list[str]:
    """The names of its code_aster results."""
    return cases_among(contents_of(Model(mesh)).names)
