"""Changing frame and turning fields, on plain arrays."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._blocks import Array
from ._cells import Cells
from ._change import Change, check_order, lacks_diagonal_warning, layout_in, needs_source, why_not_global
from ._errors import FrameError
from ._field import Field, not_understood
from ._findings import conclude, warn
from ._frames.base import Frame, check_frame
from ._frames.cartesian import Cartesian, Global
from ._frames.stored import FromArrays
from ._layout import Layout
from ._mesh import ArrayMesh
from ._recognition import recognise
from ._rotation import FieldTurner, moved_layout, turn_field
from ._samples import Samples
from ._transform import Transform, is_reflection, rigid_part


def as_numbers(values: ArrayLike) -> Array:
    array = np.asarray(values)
    if array.dtype.kind not in "fciu":
        raise FrameError(f"The values are of the type {array.dtype}. Give real or complex numbers.")
    return array


def layout_of(values: Array, field: Field) -> Layout:
    """The layout of the last axis."""
    width = values.shape[-1] if values.ndim else 1
    reading = recognise("", width)
    layout = field._applied(reading, width, None)
    if layout is None:
        raise not_understood(field.name, reading)
    return layout


def change_frame(
    values: ArrayLike,
    frame: Frame,
    points: ArrayLike | None = None,
    *,
    cells: Cells | None = None,
    source: Frame | None = None,
    kind: str | None = None,
    components: str | Sequence[str] | None = None,
    shear: str | None = None,
    order: str = "input",
) -> Array:
    """The components in ``frame`` of ``values``, which has the shape (..., columns) and is in ``source``.

    ``points`` has one position per row of ``values``; with ``cells``, it has the nodes, and ``values`` has
    one row per cell. See `Field` for ``kind``, ``components`` and ``shear``.

    >>> from femframes_core import Cylindrical
    >>> change_frame([1.0, 0.0, 0.0], Cylindrical(), points=[0, 2, 0]).tolist()
    [0.0, -1.0, 0.0]
    """
    array = as_numbers(values)
    layout = layout_of(array, Field("values", kind, components, shear))
    if source is None and layout.needs_source:
        raise FrameError(needs_source("values", why_not_global(layout)))
    frames = (Global() if source is None else check_frame(source, "source"), check_frame(frame))
    shape, samples = _samples(array.shape[:-1], points, cells, frames)
    table = np.broadcast_to(array, (*shape, layout.width)).reshape(-1, layout.width)

    change = Change(samples, *frames)
    if layout.needs_source:
        change.check_source_covers("values", table, layout)
    layout = layout_in(frames[0], layout, "values")
    widen = change.widens(layout)
    if widen and any(part.lacks_diagonal for part in layout.parts):
        warn(lacks_diagonal_warning("values"))
    turner = FieldTurner(table, layout, change.new_layout(layout, widen, check_order(order)))
    change.run([turner])
    doubts = conclude([samples.mesh.context.findings.summary()])
    if layout.in_shell:
        change.check_resultants("values", turner)
    for text in doubts:
        warn(text)
    return turner.result.reshape(*shape, turner.result.shape[1])


def _samples(
    shape: tuple[int, ...], points: ArrayLike | None, cells: Cells | None, frames: Sequence[Frame]
) -> tuple[tuple[int, ...], Samples]:
    """The samples, and the shape that they and the values broadcast to."""
    if points is None:
        for frame in frames:
            if not isinstance(frame, (Global, Cartesian, FromArrays)):
                raise FrameError(f"{frame!r} depends on where the values are. Give `points`.")
    positions = _checks.points(np.zeros(3) if points is None else points)
    places = positions.shape[:-1] if cells is None else (len(cells),)
    try:
        common = np.broadcast_shapes(shape, places) if cells is None else np.broadcast_to(np.empty(shape), places).shape
    except ValueError:
        noun = "point" if cells is None else "cell"
        raise FrameError(f"There are {shape} values for {places} {noun}s. Give one row per {noun}.") from None
    if cells is not None:
        return common, Samples(ArrayMesh(positions.reshape(-1, 3), cells), "cell")
    return common, Samples(ArrayMesh(np.broadcast_to(positions, (*common, 3)).reshape(-1, 3), None), "point")


def transform_field(
    values: ArrayLike,
    move: Any,
    *,
    kind: str | None = None,
    components: str | Sequence[str] | None = None,
    shear: str | None = None,
) -> Array:
    """Global components of the same physical state after ``move``. Scaling and translation change nothing.

    >>> transform_field([1.0, 0.0, 0.0], Transform().rotate(90).scale(5)).tolist()
    [0.0, 1.0, 0.0]
    """
    array = as_numbers(values)
    layout = layout_of(array, Field("values", kind, components, shear))
    if layout.needs_source:
        raise FrameError(f"The field {why_not_global(layout)}, so it keeps its values. Move its frame instead.")
    rotation, _ = rigid_part(Transform(move))
    new = moved_layout(layout, rotation)
    turned = turn_field(array.reshape(-1, layout.width), layout, new, rotation, is_reflection(rotation))
    return turned.reshape(*array.shape[:-1], new.width)
