"""Which frame a stored field is in."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from femframes_core import CellType, Frame, Global
from femframes_core._faults import Unsuitable
from femframes_core._fields import Meaning, needs_source
from femframes_core._frames import KeptAxes, nearly_equal, over, traits

from .records import Record
from .stored import StoredField

_CONVERTED = re.compile(r"_(user|local|cyl|sph)(_|$)")


def placed(fields: list[StoredField]) -> list[StoredField]:
    """The fields of a block, each with the frame that it is in."""
    among_resultants = any(field.layout.in_shell for field in fields)

    def meaning(field: StoredField) -> Meaning:
        record = field.record or Record(field.layout, None)
        lost = "was recorded before the mesh was moved, warped or merged" if _has_moved(field, record) else record.lost
        if field.record is None and not field.layout.needs_source and _CONVERTED.search(field.name):
            lost = "is in a local frame, by its name"
        return replace(field.meaning, frame=record.frame, lost=lost, among_resultants=among_resultants)

    return [replace(field, meaning=meaning(field)) for field in fields]


def _has_moved(field: StoredField, record: Record) -> bool:
    """Cutting only shrinks a block, and merging keeps it within its model. Other tools do not tell the record."""
    then, now = record.extent, field.block.extent
    if then is None or record.frame is None:
        return False
    slack = 1e-6 * np.linalg.norm(np.diff(then.model, axis=0)) + 2 * field.block.precision * np.abs(then.model).max()
    limits = then.bounds if now.counts == then.counts else then.model
    if (now.bounds[0] < limits[0] - slack).any() or (now.bounds[1] > limits[1] + slack).any():
        return True
    # A clip through one layer of cells keeps the counts, but changes the box along one axis only.
    return now.counts == then.counts and int((np.abs(now.bounds - then.bounds) > slack).any(axis=0).sum()) > 1


def frame_of_field(field: StoredField) -> Frame:
    """The recorded frame, or else the global one. Refuses where that would be a guess."""
    frame, why, findings = field.meaning.known_frame, field.meaning.why_unknown, field.block.context.findings
    if frame is None and field.meaning.frame is not None:
        raise Unsuitable(
            f"The frame of {field.name!r} {why}. Change the frame first, move the mesh with femframes' transform, "
            "or give the frame as `source`."
        )
    if frame is None:
        raise needs_source(field.name, why)
    if field.components is None and field.record and field.record.components and frame != Global():
        findings.warn(
            f"{field.name!r} has lost its component names, as in a .pvtu file or when it is overwritten. It is taken "
            f"to be in its recorded frame still, {frame!r}; if it is not, give `source`."
        )
    sizes = field.record.cell_sizes if field.record and field.support.kind == "cell" else ()
    if sizes and not set(field.block.cell_sizes()) <= set(sizes):
        findings.warn(
            f"The cells have been cut or rebuilt since {field.name!r} was recorded, so its axes are now those at "
            "the new cells' centres. For exact values, change the frame after that instead."
        )
    return frame


def source_of(field: StoredField, source: Frame | None, named: bool) -> Frame:
    """The frame to convert a field from, where the user has given ``source``, and has ``named`` the field or not."""
    meaning, recorded = field.meaning, field.meaning.frame
    if source is None and not named and meaning.is_shell_stress:
        raise needs_source(field.name, "is given by code_aster in an element frame, on shells")
    if source is None or (recorded is not None and not named and not meaning.lost):
        return frame_of_field(field)
    is_vector = {part.kind for part in field.layout.parts} <= {"vector", "axial"} and not field.layout.needs_source
    if not named and traits(source).from_elements and is_vector and field.support.kind == "point":
        raise Unsuitable(
            f"{field.name!r} holds nodal vectors, which solvers give in global axes, not in {source!r}. "
            "Convert it without `source`, or ask for it by name."
        )
    if recorded is None or meaning.lost:
        return over(source, Global())
    if source == recorded or (isinstance(recorded, KeptAxes) and recorded.may_be(source)):
        return recorded if isinstance(recorded, type(source)) else source  # the record may know more
    field.block.context.findings.warn(
        f"{field.name!r} is recorded as being in {recorded!r}, but is taken to be in the source {source!r}. "
        "Leave out `source` to use the record."
    )
    return over(source, recorded)


def in_same_frame(first: StoredField, second: StoredField) -> bool:
    mine, theirs = first.meaning.known_frame, second.meaning.known_frame
    if mine is None or theirs is None:
        return mine is theirs and first.meaning.frame == second.meaning.frame
    if isinstance(mine, KeptAxes) and isinstance(theirs, KeptAxes):
        kept = mine.matrices(first.samples()), theirs.matrices(second.samples())
        return np.allclose(*kept, rtol=0, atol=1e-9, equal_nan=True)
    return nearly_equal(mine, theirs)


def warn_of_shell_stresses(fields: list[StoredField]) -> None:
    """For the fields of a block that are about to be taken as global."""
    doubted = [field for field in fields if field.meaning.may_be_shell_stress]
    if names := [field.name for field in doubted if field.meaning.is_shell_stress or _is_on_faces_in_space(field)]:
        fields[0].block.context.findings.warn(
            f"Taken as global: {', '.join(map(repr, names))}. But on shells, code_aster gives stress and strain in "
            "the element's frame; if these are such, state it with change_frame(..., source=Shell(...))."
        )


def _is_on_faces_in_space(field: StoredField) -> bool:
    bounds = field.block.context.bounds
    try:
        quadrature = field.samples().quadrature
    except Unsuitable:
        return False
    if quadrature is None:  # a slice through a solid has faces too, so only code_aster's own names count
        on_shells = re.search("(SIEF|SIGM|EPSI)_", field.name) and field.block.cells.dimensions.max(initial=0) == 2
        return bool(on_shells and bounds[0, 2] < bounds[1, 2] and CellType.POLYGON not in field.block.cells.types)
    faces = (field.block.cells.dimensions == 2) & (quadrature.counts > 0)
    return bounds[0, 2] < bounds[1, 2] and bool(np.isfinite(field.halves()[0][quadrature.starts[faces]]).any())
