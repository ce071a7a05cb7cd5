"""Recognising the element-node fields that code_aster cuts short.

Where cells have sub-points, it hands MED nodes × sub-points values per cell, and the file keeps as many as there are
nodes: all the sub-points of the first cells, spread over all the cells. Nothing in the file says so, and a level that
POST_CHAMP has extracted is whole under the same name. What tells them apart is the rest of the result, or the values.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from femframes_core._arrays import Array
from femframes_core._faults import listing
from femframes_core._mesh import stacked

from .._fields import split_case
from .hdf import Node
from .index import MedField
from .placing import Placed, Placer

# The components that are given at sub-points, and those of them that are linear through an elastic layer.
_AT_SUB_POINTS = re.compile(r"(SI|EP)[XYZ]{2}|VMIS(_SG)?|TRESCA|INVA_2(SG)?|PRIN_\d|TRSIG|V\d+|EPTHER_L")
_LINEAR = re.compile(r"(SI|EP)(XX|YY|XY)|TRSIG")
_EXTRACTABLE = re.compile(r"(SIEF|SIGM|SIEQ|EPSI|EPEQ|EPVC|EPME|EPSP|VARI)_")
_ROWS_LOOKED_AT = 30_000


def cut_short_note(file_name: str, names: Sequence[str]) -> str:
    return (
        f"Left out of {file_name!r} on shells, pipes and multifibre beams: {listing(names)}. code_aster cuts "
        "element-node fields short where cells have sub-points, so the values are not those of their cells. Ask "
        "IMPR_RESU for the _ELGA field, with CARA_ELEM; or extract one level with POST_CHAMP, and write that result "
        "under its own name."
    )


def is_cut_short(file: Node, placer: Placer, field: MedField, part: Placed, fields: Sequence[MedField]) -> bool:
    """``part`` is a piece of ``field``, which is one of the mesh's ``fields``."""
    names = field.components or ()
    own = [name for name in names if _AT_SUB_POINTS.fullmatch(name)]
    if part.support != "nodes" or not part.section or part.section.kind.dimension not in (1, 2):
        return False
    if not own or "GAXY" in names:  # EPXX is also the first of a beam's generalised strains
        return False
    # The first step is often all zero, and shows nothing.
    last = field.pieces(file, max(field.steps, key=lambda step: step[1:]))
    piece = next((one for one in last if one[:2] == part.piece[:2]), part.piece)
    length = piece.values.size // field.width
    columns = {
        name: piece.values[k * length : k * length + min(length, _ROWS_LOOKED_AT)] for k, name in enumerate(names)
    }
    loaded = {name: columns[name] for name in own if columns[name].any()}
    if not loaded:  # in a mixed model, these cells have other components
        return False
    case, kind = _case_of(field), part.section.kind
    others = [other for other in fields if case is not None and _case_of(other) == case]
    if any(_has_sub_points(file, placer, other, part) for other in others):
        return True
    is_solvers_own = any(not _EXTRACTABLE.match(other.name[8:]) for other in others)
    if kind.dimension == 1:  # a bar has EPXX and VMIS too, but never three nodes, and its stress is N
        return (is_solvers_own and (kind.size > 2 or "SIXX" in loaded)) or _goes_round(list(loaded.values()))
    endings = {name[2:] for name in own}
    if ("ZZ" in endings and "XZ" not in endings) or not any(map(np.ptp, loaded.values())):  # a 2D solid; or uniform
        return False
    has_shells = any({"DRX", "MXX"} & set(other.components or ()) for other in others)
    is_grid = set(loaded) <= {"SIXX", "EPXX"}
    return (is_solvers_own and has_shells and not is_grid) or any(
        _comes_in_levels(column, kind.size) for name, column in loaded.items() if _LINEAR.fullmatch(name)
    )


def _case_of(field: MedField) -> str | None:
    split = split_case(field.name)
    return split and split[0]


def _has_sub_points(file: Node, placer: Placer, field: MedField, part: Placed) -> bool:
    """Whether a Gauss-point field has sub-points on some of the cells of ``part``."""
    if "_ELGA" not in field.name:
        return False
    for other in map(placer.place, field.pieces(file, next(iter(field.steps)))):
        if other and other.rule and other.section is part.section:
            has_several = other.depth * stacked(other.rule).shape[1] > 1
            if has_several and np.isin(other.stored_cells(), part.stored_cells()).any():
                return True
    return False


def _comes_in_levels(column: Array, node_count: int) -> bool:
    """Whether the values come in threes, as bottom, middle and top, though the cells do not."""
    bottom, middle, top = column[: len(column) // 3 * 3].reshape(-1, 3).T
    slack = 1e-9 * np.abs(column).max()
    is_straight = np.abs(bottom + top - 2 * middle) <= slack
    goes_on = np.abs(middle[:-1] + bottom[1:] - 2 * top[:-1]) <= slack  # as counting or a constant does
    telling = ~goes_on & ((np.abs(top - bottom)[:-1] > 1e3 * slack) | bool(node_count % 3))
    return bool(telling.sum() >= 3 and is_straight[:-1][telling].mean() > 0.8)


def _goes_round(columns: list[Array]) -> bool:
    """Whether the values come in rings, whose last sub-point is their first again."""
    table = np.column_stack(columns)
    slack = 1e-9 * np.abs(table).max(axis=0)
    for around in range(9, min(len(table), 200) + 1, 2):
        rings = table[: len(table) // around * around].reshape(-1, around, len(columns))
        closes = (np.abs(rings[:, 0] - rings[:, -1]) <= slack).all()
        # A whole field that is continuous has each end node twice, two rows apart.
        if closes and (np.abs(rings[0, 1:-2:3] - rings[0, 3::3][: len(rings[0, 1:-2:3])]) > 1e3 * slack).any():
            return bool((np.abs(np.diff(rings[0], axis=0)) > slack).any(axis=1).all())
    return False
