"""Reading a layout from component names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from .layout import SLOTS, Column, Layout, Part
from .names import mentions_a_tensor, names_a_series, names_a_surely_numbered_vector, names_an_axial_vector
from .quantities import catalogued
from .vocabulary import words_of

# R T Z are cylindrical letters and R T P spherical ones; their order in a frame is settled by that frame.
_ALPHABETS = ("XYZ", "123", "RTZ", "RTP")
# What stands before the axes is read like the name of an array. These say more there than they would as such a name.
_AXIAL_SYMBOLS = {"DR", "R", "M", "THETA"}
MAGNETIC_SYMBOLS = {"B", "H"}  # in capitals alone, since b is a body force
_STRESS_SYMBOLS = {"S", "SI"}
# Most numbered columns are no vector: V1 V2 V3 are code_aster's internal variables, S1 S2 S3 principal stresses.
_NUMBERED_SYMBOLS = {"", "D", "F", "M", "Q", "GA"}
_SHELL_PARTS = (("N", "M", "Q"), ("E", "K", "GA"))


def parse_components(names: Sequence[str], stated: bool = False) -> Layout:
    """The layout that the names spell out; it has no parts if they spell none.

    ``stated``: the user says these are components, so numbered columns count with any prefix.
    """
    return _parsed(tuple(name.strip(" \t\0") for name in names), stated)


@lru_cache(maxsize=1024)
def _parsed(names: tuple[str, ...], stated: bool) -> Layout:
    known, beam = catalogued(names, stated)
    others = _with_doubled_normals([name for position, name in enumerate(names) if position not in known])
    is_directional = any(column.kind for column in known.values())
    readings = [_read(others, labels, stated) for labels in (_ALPHABETS[:2] if is_directional else _ALPHABETS)]
    best = min(readings, key=lambda layout: len(layout.extras))
    rest = iter(best.columns)
    columns = tuple(known[position] if position in known else next(rest) for position in range(len(names)))
    return _with_shell_parts(Layout(columns, beam=beam, labels="XYZ" if is_directional else best.labels))


def _with_doubled_normals(names: list[str]) -> list[str]:
    """Beside SXY, the name SX means SXX, as Ansys and many books write it."""
    known = {name.upper() for name in names}
    stems = {name[:-2] for name in known if name.endswith("XY") and f"{name[:-1]}X" not in known}
    return [
        name + name[-1] if name[:-1].upper() in stems and name[-1:].upper() in "XYZ" and name else name
        for name in names
    ]


def is_axial_prefix(prefix: str) -> bool:
    return prefix.upper().strip("_ ") in _AXIAL_SYMBOLS or names_an_axial_vector(prefix)


def _is_tensors_prefix(prefix: str) -> bool:
    return prefix in _STRESS_SYMBOLS or (mentions_a_tensor(prefix) and " " not in words_of(prefix))


def looks_directional(names: Sequence[str]) -> bool:
    """Whether names that form no vector or tensor still belong to axes, as SIXX SIYY SIZZ do."""
    endings: dict[str, list[str]] = {}
    passing = {position for position, column in catalogued(names, False)[0].items() if not column.kind}
    for position, name in enumerate(names):
        if position not in passing and (match := re.fullmatch("(.*?)([XYZ]+)", name.upper())):
            endings.setdefault(match[1], []).append(match[2])
    return any(len(found) > 1 and "X" in "".join(found) for found in endings.values())


def _read(names: list[str], labels: str, stated: bool) -> Layout:
    columns = [Column(name) for name in names]
    for rank in (2, 1):
        for part in _candidates(columns, labels, rank):
            if _is_acceptable(part, labels, stated) and not _is_row(part, names, labels):
                for position, slot in zip(part.columns, part.slots):
                    columns[position] = Column(part.prefix, part.kind, slot)
    if not stated and _has_false_vector(columns):
        columns = [Column(name) for name in names]
    return Layout(tuple(columns), labels=labels)


def _has_false_vector(columns: list[Column]) -> bool:
    vectors = {column.prefix.upper().strip("_ ") for column in columns if len(column.slot) == 1}
    others = [column.prefix.upper() for column in columns if not column.kind]
    if not vectors or any(len(column.slot) == 2 for column in columns):
        return False
    return (
        any(map(_is_tensors_prefix, vectors))
        or any(name.endswith(("XY", "YZ", "XZ", "ZX")) for name in others)  # SX SY SZ beside TXY are stresses
        or any(f"{prefix}4" in others for prefix in vectors)  # 1 2 3 4 5 6 merely counts
        or (not columns[0].kind and "D" not in vectors)  # a vector after other columns is not what the field is
    )


def _candidates(columns: list[Column], labels: str, rank: int) -> list[Part]:
    """The free columns, grouped by what stands before their last ``rank`` letters."""
    groups: dict[str, list[tuple[int, str]]] = {}
    for position, (name, kind, _) in enumerate(columns):
        if not kind and len(name) >= rank and all(letter in labels for letter in name[-rank:].upper()):
            groups.setdefault(name[:-rank].upper(), []).append((position, name))
    parts = []
    for key, members in groups.items():
        slots = tuple(tuple(labels.index(letter) for letter in name[-rank:].upper()) for _, name in members)
        symmetric = tuple(tuple(sorted(slot)) for slot in slots)
        if rank == 1:
            is_magnetic = members[0][1][:-1].strip("_ ") in MAGNETIC_SYMBOLS
            kind = "axial" if is_axial_prefix(key) or is_magnetic else "vector"
        elif len(set(symmetric)) == len(slots):
            kind, slots = "tensor", symmetric
        else:
            kind = "matrix"
        parts.append(Part(members[0][1][:-rank], kind, tuple(position for position, _ in members), slots))
    return parts


def _is_acceptable(part: Part, labels: str, stated: bool) -> bool:
    if len(set(part.slots)) < len(part.slots):
        return False
    prefix = part.prefix.upper().strip("_ ")
    if len(part.slots[0]) == 1 and not stated:
        if labels == "123" and not (prefix in _NUMBERED_SYMBOLS or _is_numbered_vectors_prefix(prefix)):
            return False
        if len(part.slots) == 1 and prefix not in ("DR", "UR"):
            return False
    if part.is_whole:
        return True
    return part.normal == 2 or (part.normal is not None and (stated or labels[0] == "R"))


def _is_numbered_vectors_prefix(prefix: str) -> bool:
    return names_a_surely_numbered_vector(prefix) and not names_a_series(prefix)


def _is_row(part: Part, names: list[str], labels: str) -> bool:
    """SXX SXY SXZ is a row of a tensor, not a vector called SX; but FLUXX FLUXY FLUXZ is a vector."""
    stem, row = part.prefix[:-1].upper(), part.prefix[-1:].upper()
    if len(part.slots[0]) > 1 or not row or row not in labels or "R" in labels:
        return False
    diagonal = {stem + 2 * letter for letter in labels if letter != row}
    return bool(re.search("(^|[_ ]|^SI|^EP|^S|^E)$", stem) or diagonal & {name.upper() for name in names})


def _with_shell_parts(layout: Layout) -> Layout:
    """Mark N, M and Q, or E, K and GA, as quantities that live in a shell's plane."""
    in_plane = {
        part.prefix.upper(): part
        for part in layout.parts
        if set(part.slots) == set(SLOTS.get(f"shell {part.kind}", ()))
    }
    columns = list(layout.columns)
    for membrane, bending, shear in _SHELL_PARTS:
        tensors = [in_plane[key] for key in (membrane, bending) if key in in_plane]
        tensors = [part for part in tensors if part.kind == "tensor"]
        # EXX EYY EXY by themselves are an ordinary plane strain, KXX KYY KXY a conductivity.
        if len(tensors) >= (1 if membrane == "N" else 2):
            for part in tensors + ([in_plane[shear]] if shear in in_plane else []):
                for position in part.columns:
                    columns[position] = columns[position]._replace(kind=f"shell {part.kind}")
    return replace(layout, columns=tuple(columns))


def names_one_across(names: Sequence[str], normal: int) -> bool:
    """Whether some name is that of a component which points out of the plane with this normal, as DZ and SIXZ do."""
    across, plane = "XYZ"[normal], "XYZ".replace("XYZ"[normal], "")
    return any(re.search(f"(^D?|[{plane}]){across}$|{across}[{plane}]$", name, re.IGNORECASE) for name in names)
