"""Fields that a solver wrote one component at a time, such as stress_xx … stress_yz."""

from __future__ import annotations

import re
from dataclasses import replace

from femframes_core._fields import (
    Grounds,
    Layout,
    Meaning,
    is_axial_prefix,
    named_axial,
    names_a_tensor,
    names_no_direction,
    parse_components,
    with_kind,
)

from .stored import REAL, StoredField

_COMPONENT = re.compile(r"(.+?)[_ .:-]?([xyz]{2}|[XYZ]{2}|[123]{2}|[xyzXYZ])$")
_ROW = re.compile(r"(.+)_([xyz])$", re.IGNORECASE)
_TENSOR_NAME = re.compile("stress|strain", re.IGNORECASE)

Members = dict[str, tuple[StoredField, int]]  # by component


def join_split_fields(fields: list[StoredField]) -> list[StoredField]:
    """The fields of one support, with each set of components made one field."""
    candidates = [field for field in fields if field.is_float and not field.record and field.meaning.role == "field"]
    groups: dict[tuple[str, int, object], Members] = {}
    for field in candidates:
        match = _COMPONENT.match(field.name)
        if match and field.width == 1 and not field.packed_complex:
            letters = match[2].upper()
            groups.setdefault((match[1], len(letters), field.affixes), {})[letters] = (field, 0)
    rows = [(field, match) for field in candidates if _may_be_row(field) and (match := _ROW.match(field.name))]
    for field, match in rows:
        key = (match[1], 2, field.affixes)
        if key in groups or (_TENSOR_NAME.search(match[1]) and not re.search("princ|vec|dir", match[1], re.IGNORECASE)):
            _add_row(groups.setdefault(key, {}), field, match[2].upper())

    for stem, rank, affixes in list(groups):
        shears = groups.get((stem, 2, affixes), {})
        if rank == 1 and "XY" in shears and "XX" not in shears:  # beside stress_xy, stress_x means stress_xx
            shears.update({2 * letter: member for letter, member in groups.pop((stem, 1, affixes)).items()})

    taken = {field.name for field in fields}
    joined = [
        _joined(stem if stem not in taken else f"{stem}_", members)
        for (stem, _, _), members in groups.items()
        if _belong_together(stem, members, taken)
    ]
    absorbed = {name for field in joined for name, _ in field.members}
    return [field for field in fields if field.name not in absorbed] + joined


def _belong_together(stem: str, members: Members, taken: set[str]) -> bool:
    letters, (example, _) = next(iter(members.items()))
    if letters.isdecimal():  # S11 … S23, unless they are just some of a numbered series
        return not parse_components(list(members)).extras and f"{example.name[:-2]}10" not in taken
    return (len(members) > 1 or (len(letters) == 2 and names_a_tensor(stem))) and not names_no_direction(stem)


def _may_be_row(field: StoredField) -> bool:
    return field.width in (2, 3) and field.components in (None, tuple("XYZ"[: field.width]))


def _add_row(members: Members, field: StoredField, row: str) -> None:
    """VTK's Exodus reader glues stress_xx, stress_xy and stress_xz into a vector stress_x.

    In 2D it pads that with zeros, so a third column counts only if no other array gives the component.
    """
    for column, letter in enumerate("XYZ"[: field.width]):
        if column == 2 and not field.halves()[0][:, 2].any() and not _needs(members, row):
            continue
        members.setdefault(row + letter, (field, column))


def _needs(members: Members, row: str) -> bool:
    """Whether the other arrays make a 3D tensor that lacks the component ``row`` Z."""
    return f"Z{row}" not in members and any(letters.count("Z") == 1 for letters in members)


def _joined(name: str, members: Members) -> StoredField:
    layout = parse_components(list(members))
    is_vector = len(next(iter(members))) == 1
    if is_vector and is_axial_prefix(name):
        layout = with_kind(layout, "vector", "axial")
    if layout.parts and not layout.extras and not (is_vector and (names_a_tensor(name) or name.upper() == "S")):
        ordered = layout.in_vtk_order()
        letters = [list(members)[layout.columns.index(column)] for column in ordered.columns]
        meaning = Meaning(named_axial(ordered, name), Grounds.NAMED)
    else:
        letters = list(members)
        reason = f"only its components {' '.join(letters)} are there"
        meaning = Meaning(Layout.of_scalars(len(letters), letters), Grounds.NAMED, reason, doubtful=True)
    return replace(
        members[letters[0]][0],
        name=name,
        width=len(letters),
        components=tuple(letters),
        meaning=meaning,
        members=tuple((members[key][0].name, members[key][1]) for key in letters),
    )


def array_alone(field: StoredField, name: str) -> StoredField:
    """A name that is one array of a complex pair or of a split field means that array alone."""
    if name == field.name or name not in field.arrays:
        return field
    if not field.members:
        return replace(field, name=name, affixes=REAL)
    width, reason = (
        field.vtk_array(name).GetNumberOfComponents(),
        f"a part of {field.name!r}, which can be named instead",
    )
    meaning = Meaning(Layout.of_scalars(width), Grounds.NAMED, reason, doubtful=True)
    return StoredField(field.block, field.support, name, width, None, meaning)
