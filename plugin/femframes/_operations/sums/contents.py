"""What a mesh holds to be added: its fields, and the load cases in their names."""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core._fields import Law, Nature, looks_given

from ..._data import Block, Model
from ..._fields import Lookalike, StoredField, cases_among, fields_of, lookalikes_among, nature, split_case
from ..._files import noted_step, other_steps
from .case_names import Style, cases_in, fields_of_case

Key = tuple[str, str]  # a field's name, and the title of its support

_ROWS_OF_A_RESULT = 512


class Entry(NamedTuple):
    """``digests`` tell whether two meshes have the same values: one for each block, and 0 where all are zero."""

    nature: Nature
    is_float: bool
    is_directional: bool
    width: int
    digests: tuple[int, ...]
    is_like_an_input: bool  # within each block
    lookalike: Lookalike | None
    step: object  # that of the mesh
    own_step: object  # that of the values, which may be an earlier one

    @property
    def adds(self) -> bool:
        return self.nature.law not in (Law.EVEN, Law.OTHER)

    def joined(self, other: Entry) -> Entry:
        """With that of another block. One block may show that the field does not add."""
        mine, theirs = self.lookalike, other.lookalike
        return self._replace(
            nature=other.nature if other.nature.law is Law.OTHER else self.nature,
            digests=self.digests + other.digests,
            is_like_an_input=self.is_like_an_input and other.is_like_an_input,
            lookalike=mine.joined(theirs) if mine and theirs else None,
        )


class Contents:
    """The fields of one mesh, in all blocks on all processes. Copies and previews of other fields do not count."""

    def __init__(self, model: Model, catalogs: Mapping[Block, list[StoredField]]) -> None:
        self.entries: dict[Key, Entry] = {}
        for share in model.exchange(lambda: [pair for fields in catalogs.values() for pair in _entries(fields)]):
            for key, entry in share:
                self.entries[key] = self.entries[key].joined(entry) if key in self.entries else entry
        self.names = list(dict.fromkeys(name for name, _ in self.entries))

    def of_case(self, case: str, style: Style | None = None) -> dict[Key, Key]:
        """The fields of a load case, by what is left of their names without it."""
        rests = fields_of_case(self.names, case, style)
        return {(rests[name], support): (name, support) for name, support in self.entries if name in rests}

    def of_all(self, without_case: bool) -> dict[Key, Key]:
        """All fields. If they are of one code_aster result, they may go by their names ``without_case``."""
        cases = cases_among(self.names)
        if not without_case or len(cases) != 1:
            return {key: key for key in self.entries}
        return self.of_case(cases[0], Style.CODE_ASTER) | {key: key for key in self.entries if not split_case(key[0])}

    def cases(self) -> list[str]:
        """The load cases that the names show by themselves."""
        adding = {key: entry for key, entry in self.entries.items() if entry.nature.law is Law.LINEAR}
        return cases_among(self.names) or cases_in({name: (own, one.width) for (name, own), one in adding.items()})


def _entries(fields: list[StoredField]) -> list[tuple[Key, Entry]]:
    lookalikes = lookalikes_among(fields)
    return [
        ((field.name, field.support.title), _entry(field, lookalikes.get(field)))
        for field in fields
        if field.meaning.role in ("field", "axes")
    ]


def _entry(field: StoredField, lookalike: Lookalike | None) -> Entry:
    own = nature(field)
    if own.law is Law.LINEAR and lookalike and lookalike.fits.show_it_does_not_add:
        own = Nature(Law.OTHER)
    digest, is_like_an_input = _digest(field, own) if field.is_float else (0, False)
    step, other = noted_step(field.block.dataset), other_steps(field.block.dataset).get(field.name)
    own_step = step if other is None else (other.time, other[1:])
    return Entry(
        own, field.is_float, field.is_directional, field.width, (digest,), is_like_an_input, lookalike, step, own_step
    )


def _digest(field: StoredField, own: Nature) -> tuple[int, bool]:
    """Of the values at all samples, and whether those are like a property's."""
    digest, is_like_an_input = 0, True
    with np.errstate(all="ignore"):
        for values in field.halves():
            # A known result is large, and is added in any case. Some rows and its sum show that a load differs.
            is_result = field.is_directional and bool(own.quantity)
            rows = values[:: len(values) // _ROWS_OF_A_RESULT + 1] if is_result else values
            is_like_an_input = is_like_an_input and looks_given(field.name, rows)
            # One file may hold a property in single precision, and another in double.
            single = np.ascontiguousarray(np.append(rows, values.sum()) if is_result else rows, dtype=np.float32)
            digest = zlib.crc32(single.data, digest) if single.any() else digest
    return digest, is_like_an_input


def contents_of(model: Model) -> Contents:
    return Contents(model, model.each(fields_of))


def cases_of(mesh: vtkDataObject) -> list[str]:
    """The load cases that the names of its fields show."""
    return contents_of(Model(mesh)).cases()
