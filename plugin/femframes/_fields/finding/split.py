"""Fields that a solver wrote one component at a time, such as stress_xx … stress_yz, or a reader row by row."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from femframes_core import Field, FrameError
from femframes_core._faults import listing
from femframes_core._fields import (
    Clue,
    Grounds,
    Known,
    Layout,
    Meaning,
    Scalars,
    Spelling,
    Suspicion,
    as_stated,
    gathered_by,
    is_of_rank_two,
    looks_like_a_component,
    names_a_vector,
    names_axes,
    names_no_direction,
    scalar_groups,
    unexplained_families,
)

from ..records import Record
from ..stored import REAL, StoredField

_ROW = re.compile(r"(?P<stem>.+?_?)(?P<axis>[xyzXYZ])")  # such as stress_x, which holds XX, XY and XZ

_Home = tuple[StoredField, int]  # where a component is stored: the array, and the column in it


def join_split_fields(fields: list[StoredField], gathers: Sequence[Field], from_exodus: bool) -> list[StoredField]:
    """The fields of one support, with each set of components made one field.

    First come the sets that the user lists in ``gathers``, then those that a record lists, then those found by name.
    """
    for request in gathers:
        fields = _gathered(fields, request)
    for record in dict.fromkeys(field.split_record for field in fields if field.split_record):
        fields = _rejoined(fields, record)

    free = [field for field in fields if _may_be_a_member(field)]
    joined = _joined_by_name(free, {field.name for field in fields}, from_exodus)
    absorbed = {name for field in joined for name, _ in field.members}

    lone_scalars = [field for field in free if field.width == 1 and field.name not in absorbed]
    numbered = unexplained_families(tuple(field.name for field in lone_scalars))
    marked = {field: _marked(field, field.name in numbered) for field in lone_scalars}
    return [marked.get(field, field) for field in fields if field.name not in absorbed] + joined


def _may_be_a_member(field: StoredField) -> bool:
    return field.is_float and not (field.record or field.members) and field.meaning.role == "field"


def _joined_by_name(free: list[StoredField], taken: set[str], from_exodus: bool) -> list[StoredField]:
    """The fields that the names of these arrays spell out. Each gets a name that is not ``taken``, and takes it."""
    joined = []
    for affixes in dict.fromkeys(field.affixes for field in free):  # real arrays and complex pairs do not mix
        alike = [field for field in free if field.affixes == affixes and not field.packed_complex]
        scalars = {field.name: (field, 0) for field in alike if field.width == 1}
        homes = {**scalars, **_components_in_rows(alike, scalars, from_exodus)}
        for group in scalar_groups(tuple(homes)):
            members = [homes[name] for name in group.members.values()]
            name = group.spelling.stem or group.spelling.labels
            meaning = group.meaning
            is_from_rows = all(field.width > 1 for field, _ in members)
            if is_from_rows and not (from_exodus or is_of_rank_two(name)):  # they could be separate vectors
                meaning = replace(meaning, order=Known(Grounds.ASSUMED, Clue.ROW_WIDTHS))
            while name in taken:
                name += "_"
            taken.add(name)
            first, _ = members[0]
            joined.append(_joined(name, list(group.members), members, _with_recorded_shear(meaning, first)))
    return joined


def _joined(name: str, labels: list[str], members: list[_Home], meaning: Meaning) -> StoredField:
    homes = tuple((field.name, column) for field, column in members)
    first = members[0][0]
    return replace(
        first, name=name, width=len(labels), components=tuple(labels), meaning=meaning, members=homes, record=None
    )


def _rejoined(fields: list[StoredField], record: Record) -> list[StoredField]:
    """With the arrays that an earlier operation has taken for one field as that field, if they are all there."""
    by_name = {field.name: field for field in fields if field.split_record == record and not field.members}
    members = [(by_name[name], k) for name, k in record.members if name in by_name and 0 <= k < by_name[name].width]
    others = [field for field in fields if field.name not in dict(record.members)]
    if len(members) != record.layout.width or any(field.name == record.part_of for field in others):
        return fields
    return [*others, _joined(record.part_of, list(record.layout.names()), members, record.meaning)]


def _with_recorded_shear(meaning: Meaning, member: StoredField) -> Meaning:
    """For what is left of a recorded field, when some of its arrays are gone or renamed."""
    if member.split_record is None or not meaning.layout.has_shear:
        return meaning
    layout = meaning.layout.with_shear(member.split_record.layout.shear)
    return replace(meaning, layout=layout, shear=Known(Grounds.RECORDED, Clue.RECORD))


def _marked(field: StoredField, is_numbered: bool) -> StoredField:
    """A scalar that is in no group may still be a component: by its name, or as one of a numbered family."""
    if looks_like_a_component(field.name):
        scalars = field.meaning.scalars._replace(suspicion=Suspicion.COMPONENT)
        return replace(field, meaning=replace(field.meaning, scalars=scalars))
    if is_numbered:
        scalars = Scalars("one of a numbered family, which is not recognised", Suspicion.UNKNOWN)
        return replace(field, meaning=replace(field.meaning, scalars=scalars))
    return field


def _gathered(fields: list[StoredField], request: Field) -> list[StoredField]:
    """With the scalars that the user lists as one field, if they are on this support."""
    by_name, wanted = {field.name: field for field in fields}, gathered_by(request)
    members = [by_name[name] for name in wanted.values() if name in by_name]
    if not members:
        return fields
    has_misfit = any(one.width > 1 or not one.is_float or one.affixes != members[0].affixes for one in members)
    if len(members) < len(wanted) or has_misfit:
        raise FrameError(
            f"{request.name!r} cannot be gathered from {listing(wanted.values())}. "
            "Give scalar arrays of floats that are all on the points, or all on the cells."
        )
    if request.name in by_name and request.name not in wanted.values():
        raise FrameError(f"{request.name!r} is an array already. Give the gathered field another name.")
    meaning = as_stated(Meaning(Layout.of_scalars(len(members))), request)
    field = _joined(request.name, list(wanted), [(one, 0) for one in members], meaning)
    return [one for one in fields if one not in members] + [replace(field, split_record=None)]


def _components_in_rows(fields: list[StoredField], scalars: dict[str, _Home], from_exodus: bool) -> dict[str, _Home]:
    """Exodus readers glue stress_xx, stress_xy and stress_xz into a vector stress_x. These are the scalars again."""
    found = {}
    for (stem, is_lower), rows in _rows_by_stem(fields).items():
        spelling = Spelling(stem, "", "", "xyz" if is_lower else "XYZ")
        # The components of the same tensor that were left as scalars, such as ZZ.
        beside = {a + b for a in "XYZ" for b in "XYZ" if spelling.name_of(a + b) in scalars}
        if not (beside or _are_rows_of_a_tensor(stem, set(rows), from_exodus)):
            continue
        for row, field in rows.items():
            for column, letter in enumerate("XYZ"[: field.width]):
                if letter != "Z" or _has_third_column(field, row, rows, beside):
                    found[spelling.name_of(row + letter)] = (field, column)
    return {name: home for name, home in found.items() if name not in scalars}


def _rows_by_stem(fields: list[StoredField]) -> dict[tuple[str, bool], dict[str, StoredField]]:
    """The vectors whose names end in an axis: by their stem and whether that letter is small, and then by the axis."""
    stems: dict[tuple[str, bool], dict[str, StoredField]] = {}
    for field in fields:
        match = _ROW.fullmatch(field.name)
        if match and field.width in (2, 3) and field.components in (None, tuple("XYZ"[: field.width])):
            rows = stems.setdefault((match["stem"], match["axis"].islower()), {})
            rows[match["axis"].upper()] = field
    return stems


def _are_rows_of_a_tensor(stem: str, axes: set[str], from_exodus: bool) -> bool:
    """Either all the rows are there and the name does not speak against it, or the name is a tensor's."""
    has_all_rows = axes in ({"X", "Y"}, {"X", "Y", "Z"})
    if has_all_rows and (from_exodus or not (names_a_vector(stem) or names_axes(stem))):
        return True
    if not stem.endswith("_") or not is_of_rank_two(stem.rstrip("_")) or names_no_direction(stem):
        return False
    is_a_word = len(stem) > len("F_")
    return is_a_word or (len(axes) > 1 and not names_axes(stem))  # F_x alone is a force


def _has_third_column(field: StoredField, row: str, rows: dict[str, StoredField], beside: set[str]) -> bool:
    """Whether a row's third column is a component, rather than the zeros with which readers pad a row of two."""
    if "Z" in rows:
        return True
    # If one shear out of the plane is among the scalars, the other must be stored too.
    has_shear_with_z = any(letters.count("Z") == 1 for letters in beside)
    if has_shear_with_z and f"Z{row}" not in beside:
        return True
    return bool(field.halves()[0][:, 2].any())


def array_alone(field: StoredField, name: str) -> StoredField:
    """A name that is one array of a complex pair or of a split field means that array alone."""
    if name == field.name or name not in field.arrays:
        return field
    if not field.members:
        return replace(field, name=name, affixes=REAL)
    width = field.vtk_array(name).GetNumberOfComponents()
    reason = f"a part of {field.name!r}, which can be named instead"
    meaning = Meaning(Layout.of_scalars(width), scalars=Scalars(reason, Suspicion.UNCLEAR))
    return StoredField(field.block, field.support, name, width, None, meaning)
