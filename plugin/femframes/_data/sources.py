"""Which frame a stored field is in."""

from __future__ import annotations

import re

import numpy as np

from femframes_core import CellType, Frame, Global
from femframes_core._change import needs_source, why_not_global
from femframes_core._errors import Unsuitable

from .fields import StoredField
from .model import Model

_CONVERTED = re.compile(r"_(user|local|cyl|sph)(_|$)")


def why_unknown(field: StoredField, model: Model) -> str:
    """Why the field's frame is neither recorded nor to be taken as global; empty if it is one of these."""
    record = field.record
    if record is not None and record.frame is not None:
        return "was recorded before the mesh was moved, warped or merged" if _has_moved(field, model) else ""
    if record is not None and record.lost:
        return record.lost
    if field.layout.needs_source:
        return why_not_global(field.layout)
    if record is None and field.is_directional and _CONVERTED.search(field.name):
        return "is in a local frame, by its name"
    return ""


def _has_moved(field: StoredField, model: Model) -> bool:
    """Cutting only shrinks a block, and merging keeps it within its model. Other tools do not tell the record."""
    then, now = field.record.extent if field.record else None, model.extent(field.block)
    if then is None:
        return False
    slack = 1e-6 * np.linalg.norm(np.diff(then.model, axis=0)) + 2 * field.block.precision * np.abs(then.model).max()
    limits = then.bounds if now.counts == then.counts else then.model
    if (now.bounds[0] < limits[0] - slack).any() or (now.bounds[1] > limits[1] + slack).any():
        return True
    # A clip through one layer of cells keeps the counts, but changes the box along one axis only.
    return now.counts == then.counts and int((np.abs(now.bounds - then.bounds) > slack).any(axis=0).sum()) > 1


def recorded_frame(field: StoredField) -> Frame | None:
    return field.record.frame if field.record else None


def frame_of_field(field: StoredField, model: Model) -> Frame:
    """The recorded frame, or else the global one. Refuses where that would be a guess."""
    why = why_unknown(field, model)
    if why and recorded_frame(field) is not None:
        raise Unsuitable(
            f"The frame of {field.name!r} {why}. Change the frame first, move the mesh with femframes' transform, "
            "or give the frame as `source`."
        )
    if why:
        raise Unsuitable(needs_source(field.name, why))
    frame = recorded_frame(field) or Global()
    if field.components is None and field.record and field.record.components and frame != Global():
        model.findings.warn(
            f"{field.name!r} has lost its component names, as in a .pvtu file or when it is overwritten. It is taken "
            f"to be in its recorded frame still, {frame!r}; if it is not, give `source`."
        )
    sizes = field.record.cell_sizes if field.record and field.support.kind == "cell" else ()
    if sizes and not set(field.block.cell_sizes()) <= set(sizes):
        model.findings.warn(
            f"The cells have been cut or rebuilt since {field.name!r} was recorded, so its axes are now those at "
            "the new cells' centres. For exact values, change the frame after that instead."
        )
    return frame


def _is_unrecorded_aster_tensor(field: StoredField) -> bool:
    return recorded_frame(field) is None and any(part.prefix.upper() in ("SI", "EP") for part in field.layout.parts)


def is_shell_stress(field: StoredField, others: list[StoredField]) -> bool:
    """code_aster writes a shell's stresses in its element frames, under the names it gives global ones.

    Resultants among the block's ``others`` give the shell away.
    """
    return _is_unrecorded_aster_tensor(field) and any(other.layout.in_shell for other in others)


def warn_of_shell_stresses(fields: list[StoredField], others: list[StoredField], model: Model) -> None:
    """For ``fields`` that are about to be taken as global."""
    names = [
        field.name
        for field in fields
        if is_shell_stress(field, others) or (_is_unrecorded_aster_tensor(field) and _is_on_faces_in_space(field))
    ]
    if names:
        model.findings.warn(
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
