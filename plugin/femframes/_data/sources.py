"""Which frame a stored field is in."""

from __future__ import annotations

import re

import numpy as np

from femframes_core import Frame, Global
from femframes_core._change import needs_source, why_not_global
from femframes_core._errors import Unsuitable

from .block import bounds_of
from .fields import StoredField
from .model import Model

_CONVERTED = re.compile(r"_(user|local|cyl|sph)$")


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
    """Cutting only shrinks a model. Whatever else changed its bounds did not tell the record."""
    extent = field.record.extent if field.record else None
    if extent is None:
        return False
    slack = 1e-6 * np.linalg.norm(extent.bounds[1] - extent.bounds[0])
    slack += 2 * field.block.precision * np.abs(extent.bounds).max()
    low, high = bounds_of(field.block.dataset)
    if (low < extent.bounds[0] - slack).any() or (high > extent.bounds[1] + slack).any():
        return True
    # A clip through one layer of cells keeps their number, but it leaves one side of the box in place.
    has_shrunk = bool((np.abs(model.context.bounds - extent.bounds) > slack).all(axis=0).any())
    if field.block.point_count == field.block.cell_count:  # the cells' centres or Gauss points lie a little inside
        has_shrunk = has_shrunk and 0 < model.context.size < 0.2 * np.linalg.norm(np.diff(extent.bounds, axis=0))
    return model.cell_count == extent.cell_count and has_shrunk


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
            f"{field.name!r} has been replaced since it was recorded in {frame!r}, and is taken to be in that "
            "frame still. If it is not, give `source`."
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
    if quadrature is None:
        return False
    faces = (field.block.cells.dimensions == 2) & (quadrature.counts > 0)
    return bounds[0, 2] < bounds[1, 2] and bool(np.isfinite(field.halves()[0][quadrature.starts[faces]]).any())
