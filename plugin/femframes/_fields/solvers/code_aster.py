"""code_aster. The routines named are those of its source of November 2020."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from femframes_core import CellType
from femframes_core._arrays import Array
from femframes_core._faults import Fate, Message, Remedy, Unsuitable, statement
from femframes_core._fields import (
    Aspect,
    Cause,
    Clue,
    Column,
    Doubt,
    Grounds,
    Known,
    Layout,
    Loss,
    Meaning,
    Part,
    follows_stress,
)
from femframes_core._mesh import stacked

from ..._data import CrossSections
from ..placement import loaded_cells
from ..stored import StoredField
from .entry import Rule, Solver, has_no_names, tensors

_OWN_NAME = re.compile(r"(SIEF|SIGM|SIEQ|EFGE|DEGE|EP[A-Z]{2})_(ELGA|ELNO|ELEM|NOEU)")
_LARGE_DISPLACEMENT = 0.01  # of the model's size: beyond it, an analysis is likely to be geometrically nonlinear
_BY_ITS_SOURCE = Known(Grounds.NAMED, Clue.SOLVER, solver="code_aster")
_GIVE_SHELL = Remedy(
    "If these are such, state it with change_frame(..., source=Shell(...)).",
    panel="If these are such, state it with Change Frame, with Source Frame at Shell.",
    shell="If these are such, state it with `femframes change-frame --source shell`.",
)


def _on_mixed_cells(name: str, some: str, how: str, remedy: Remedy | None = None) -> Doubt:
    cause = (
        f"{name!r} lies on {some}, whose shear code_aster stores {how}, and on other cells. It is read as tensorial, "
        "which is wrong on the former. Extract each kind of cell, and convert it by itself."
    )
    return Doubt(Message(cause, remedy), Aspect.SHEAR)


def _may_be_membrane(name: str, read_as: str) -> Doubt:
    cause = (
        f"{name!r} has NXX NYY NXY alone, and is read as a {read_as}'s. code_aster has a membrane's NXY times sqrt(2), "
        "unlike a shell's."
    )
    remedy = Remedy.naming("Say which it is: {}, or {}.", statement(name, "shell"), statement(name, "membrane"))
    return Doubt(Message(cause, remedy), Aspect.SHEAR)


def _refine(field: StoredField, others: Sequence[StoredField]) -> Meaning:
    """Each family of elements has its own axes and shear under the same component names, so the cells decide."""
    meaning = field.meaning
    if meaning.frame is not None or meaning.lost or field.members or not _is_the_solvers(field):
        return meaning
    if meaning.grounds is Grounds.NAMED and _quantity(field) in ("SIEF", "EFGE", "DEGE"):
        meaning = replace(meaning, layout=_with_resultants(meaning.layout))
    parts = {part.prefix.upper(): part for part in meaning.layout.parts if part.kind.endswith("tensor")}
    # A slice or a probe of a solid has faces and lines too, but is no unstructured grid.
    is_whole = field.block.dataset.IsA("vtkUnstructuredGrid")
    with suppress(Unsuitable):  # rows that are adrift from their cells are refused when they are used
        for part in (part for part in field.layout.parts if is_whole and follows_stress(part.prefix)):
            if not meaning.placement.among_resultants and _has_shells(field, others):
                meaning = replace(meaning, placement=meaning.placement._replace(among_resultants=True))
            meaning = _on_lines(field, meaning, part)
        if meaning.grounds is Grounds.NAMED and "N" in parts and parts["N"].in_shell:
            meaning = _of_forces(field, meaning, parts, others)
        if meaning.grounds is Grounds.NAMED and parts.keys() & {"E", "K"}:
            meaning = _of_surface_strains(field, meaning, parts)
    return replace(meaning, needs_record=meaning.needs_record or meaning.layout != field.layout)


def _with_resultants(layout: Layout) -> Layout:
    """NOM_CMP may leave QX QY or KXX KYY KXY alone. They are in the shell's axes all the same."""
    own = {k for part in layout.plane_parts if part.prefix.upper() in ("Q", "E", "K", "GA") for k in part.columns}
    columns = (
        one._replace(kind=f"shell {one.kind}") if k in own and one.kind in ("vector", "tensor") else one
        for k, one in enumerate(layout.columns)
    )
    return replace(layout, columns=tuple(columns))


def _quantity(field: StoredField) -> str:
    match = _OWN_NAME.search(field.name)
    return match[1] if match else ""


def _is_the_solvers(field: StoredField) -> bool:
    """NOM_CHAM_MED renames a field, but other solvers hardly have these components inside cells."""
    return bool(_quantity(field)) or field.support.kind == "quadrature"


def _has(field: StoredField, component: str) -> bool:
    return component in (field.components or ())


def _with_shear(meaning: Meaning, layout: Layout) -> Meaning:
    return replace(meaning, layout=layout, shear=_BY_ITS_SOURCE)


def _has_shells(field: StoredField, others: Sequence[StoredField]) -> bool:
    """Levels on faces show them, and so do rotations where there is nothing but faces."""
    cells = field.block.cells
    if not (is_face := cells.dimensions == 2).any():
        return False
    rows = field.samples().quadrature
    if rows is not None and rows.rules:
        deep = [cell_type for cell_type, rule in rows.rules.items() if stacked(rule).shape[1] > 1]
        if np.isin(cells.types[is_face], deep).any():
            return True
    is_whole = all(part.is_whole for part in field.layout.parts)  # unlike the stress of a 2D solid
    return is_whole and bool(is_face.all()) and any(_has(other, "DRX") for other in others)


def _on_lines(field: StoredField, meaning: Meaning, part: Part) -> Meaning:
    cells = field.block.cells
    lines = loaded_cells(field, part.columns, cells.dimensions == 1)
    if not lines.any():
        return meaning
    meaning = meaning.with_loss(Loss(Cause.ON_LINES))
    if part.prefix.upper() != "EP" or meaning.grounds is not Grounds.NAMED:
        return meaning
    sections = CrossSections.of(field.block.dataset)  # tusief: a pipe's shear strains are not halved
    is_pipe = sections.are("pipe") if sections else np.isin(cells.types, (CellType.LINE3, CellType.LINE4))
    return _doubled_on(field, meaning, part, is_pipe & lines, "pipes")


def _doubled_on(field: StoredField, meaning: Meaning, part: Part, cells: Array, some: str) -> Meaning:
    """For a field whose shear is doubled on the ``cells`` of a mask alone."""
    if not cells.any():
        return meaning
    if not loaded_cells(field, part.columns, ~cells & (field.block.cells.dimensions > 1)).any():
        return _with_shear(meaning, replace(meaning.layout, engineering=True))
    is_mixed = loaded_cells(field, part.columns, cells).any()
    return replace(meaning, doubt=_on_mixed_cells(field.name, some, "doubled")) if is_mixed else meaning


def _of_forces(field: StoredField, meaning: Meaning, parts: dict[str, Part], others: Sequence[StoredField]) -> Meaning:
    """mbcine, te0436: a membrane has N alone, with NXY times √2. NOM_CMP can leave as little of a shell's EFGE."""
    as_membrane = _with_shear(meaning, replace(meaning.layout, root_two=(parts["N"].prefix,)))
    stresses = [other for other in others if _quantity(other) == "SIEF" and other.record is None]
    has_membranes = any(_has(other, "NXX") and not _has(other, "MXX") for other in stresses)
    if "M" in parts:
        remedy = Remedy.naming("Give the membranes {}.", statement(field.name, "membrane"))
        doubt = _on_mixed_cells(field.name, "membranes", "times sqrt(2)", remedy)
        return replace(meaning, doubt=doubt) if _has_unbent_part(field, parts) else meaning
    has_shells = any(_has(other, "MXX") for other in others) or any(_has(other, "SIXZ") for other in stresses)
    if _quantity(field) == "SIEF" or (has_membranes and not has_shells):
        return _of_membrane(field, meaning, as_membrane, others)
    if (has_shells and not has_membranes) or not any(_quantity(other) or "DEPL" in other.name for other in others):
        return meaning
    is_likely = bool(_quantity(field)) and not any(_has(other, "DRX") for other in others)
    doubt = _may_be_membrane(field.name, "membrane" if is_likely else "shell")
    return replace(as_membrane if is_likely else meaning, doubt=doubt)


def _of_membrane(field: StoredField, plain: Meaning, with_root_two: Meaning, others: Sequence[StoredField]) -> Meaning:
    """mbpk2c: with DEFORMATION='GROT_GDEP', NXY has no factor. The file does not say so, but the model suggests it.

    In small deformation, a membrane has no stiffness across itself. So it lies on a solid, or stays in its plane.
    """
    moves = [other.halves()[0][:, :3] for other in others if (other.components or ())[:3] == ("DX", "DY", "DZ")]
    moves = [np.nan_to_num(one) for one in moves if len(one)]
    context, is_on_solid = field.block.context, field.block.cells.dimensions.max(initial=0) == 3
    is_large = any(np.ptp(one, axis=0).max() > _LARGE_DISPLACEMENT * context.size for one in moves)
    stays_in_plane = context.is_flat and not any(one[:, 2].any() for one in moves)
    if not is_large and (is_on_solid or stays_in_plane):
        return with_root_two
    cause = (
        f"{field.name!r} is read as a membrane's in {'small' if is_on_solid else 'large'} deformation. code_aster "
        "stores NXY times sqrt(2) with DEFORMATION='PETIT', and plainly with 'GROT_GDEP'; the file does not say which."
    )
    choices = (statement(field.name, kind) for kind in ("membrane", "shell"))
    doubt = Doubt(Message(cause, Remedy.naming("For PETIT say {}, and for GROT_GDEP {}.", *choices)), Aspect.SHEAR)
    return replace(with_root_two if is_on_solid else plain, doubt=doubt)


def _has_unbent_part(field: StoredField, parts: dict[str, Part]) -> bool:
    """Beside shells that bend, cells with forces and exactly no moment are membranes."""
    faces = field.block.cells.dimensions == 2
    bent = loaded_cells(field, parts["M"].columns, faces)
    return bool(bent.any() and loaded_cells(field, parts["N"].columns, faces & ~bent).any())


def _of_surface_strains(field: StoredField, meaning: Meaning, parts: dict[str, Part]) -> Meaning:
    strain = parts.get("E") or parts["K"]
    if strain.in_shell:  # vdxedg, hfmss: COQUE_3D alone has faces with a centre node, and does not halve its shear
        is_thick = np.isin(field.block.cells.types, (CellType.QUAD9, CellType.TRIANGLE7))
        whole = strain._replace(columns=sum((part.columns for part in parts.values() if part.in_shell), ()))
        return _doubled_on(field, meaning, whole, is_thick, "COQUE_3D elements")
    if _quantity(field) != "EPSI" or len(strain.slots) != 3:
        return meaning
    columns = tuple(  # te0436: only membranes name their EPSI so
        Column(one.prefix, "shell tensor", one.slot) if position in strain.columns else one
        for position, one in enumerate(meaning.layout.columns)
    )
    return _with_shear(meaning, replace(meaning.layout, columns=columns, root_two=(strain.prefix,)))


CODE_ASTER = Solver(
    "code_aster",
    "code_aster",
    "its MED output",
    rules=[
        tensors("XX YY ZZ XY", "XX YY ZZ XY XZ YZ"),
        Rule(
            ".*(SIEQ|EPEQ|EPMQ|SIPO|SIPM)_(ELGA|ELNO|ELEM|NOEU).*",
            has_no_names,
            unclear="code_aster's equivalents or stresses of a beam, which have lost the names of their components",
        ),
    ],
)
ASTER_ELEMENTS = Solver("", "code_aster", "its source", marks=["(SI|EP|N|E|K)XX|QX|GAX|VECT_1_X"], refine=_refine)
_TAKEN_AS_GLOBAL = Fate.warning(
    "Taken as global: {names}. But on shells, code_aster gives stress and strain in the element's frame.", _GIVE_SHELL
)


def warn_of_shell_stresses(fields: list[StoredField]) -> None:
    """For the fields of a block that are about to be taken as global."""
    for field in fields:
        if seems_shell_stress(field) and not field.meaning.lost:
            field.block.context.findings.account.enter(_TAKEN_AS_GLOBAL, field.name)


def seems_shell_stress(field: StoredField) -> bool:
    return field.meaning.may_be_shell_stress and (field.meaning.is_shell_stress or _is_on_faces_in_space(field))


def _is_on_faces_in_space(field: StoredField) -> bool:
    bounds = field.block.context.bounds
    try:
        quadrature = field.samples().quadrature
    except Unsuitable:
        return False
    if quadrature is None:  # a slice through a solid has faces too, so only code_aster's own names count
        on_shells = (
            re.search("(SIEF|SIGM|SIEQ|EPSI|EPEQ)_", field.name) and field.block.cells.dimensions.max(initial=0) == 2
        )
        return bool(on_shells and bounds[0, 2] < bounds[1, 2] and CellType.POLYGON not in field.block.cells.types)
    faces = (field.block.cells.dimensions == 2) & (quadrature.counts > 0)
    return bounds[0, 2] < bounds[1, 2] and bool(np.isfinite(field.halves()[0][quadrature.starts[faces]]).any())
