"""Changing frame and turning fields, on plain arrays."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._faults import FrameError, as_numbers, as_points
from .._fields import Field, needs_source, plain_meaning
from .._frames import Frame, Global, Move, Transform, check_frame, rigid_part, traits
from .._mesh import ArrayMesh, Cells, Samples
from .change import Change, check_order
from .images import FieldImages
from .rotation import FieldTurner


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
    meaning = plain_meaning(array, Field("values", kind, components, shear))
    if source is None and meaning.why_unknown:
        raise needs_source("values", meaning.why_unknown)
    frames = (Global() if source is None else check_frame(source, "source"), check_frame(frame))
    shape, samples = _samples(array.shape[:-1], points, cells, frames)
    table = np.broadcast_to(array, (*shape, meaning.layout.width)).reshape(-1, meaning.layout.width)

    change = Change(samples, *frames)
    layout = change.layout_of("values", meaning, lambda: table)
    turner = FieldTurner(table, layout, change.new_layout("values", layout, change.widens(layout), check_order(order)))
    change.run([turner])
    if layout.in_shell:
        change.check_resultants("values", turner)
    samples.mesh.context.findings.report()
    return turner.result.reshape(*shape, turner.result.shape[1])


def _samples(
    shape: tuple[int, ...], points: ArrayLike | None, cells: Cells | None, frames: Sequence[Frame]
) -> tuple[tuple[int, ...], Samples]:
    """The samples, and the shape that they and the values broadcast to."""
    if points is None:
        for frame in frames:
            if traits(frame).needs_mesh:
                raise FrameError(f"{frame!r} depends on where the values are. Give `points`.")
    positions = as_points(np.zeros(3) if points is None else points)
    places = positions.shape[:-1] if cells is None else (len(cells),)
    try:
        common = np.broadcast_shapes(shape, places) if cells is None else np.broadcast_to(np.empty(shape), places).shape
    except ValueError:
        noun = "point" if cells is None else "cell"
        raise FrameError(f"There are {shape} values for {places} {noun}s. Give one row per {noun}.") from None
    if cells is not None:
        return common, Samples(ArrayMesh(positions, cells), "cell")
    return common, Samples(ArrayMesh(np.broadcast_to(positions, (*common, 3)), None), "point")


def transform_field(
    values: ArrayLike,
    move: Move,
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
    layout = plain_meaning(array, Field("values", kind, components, shear)).layout
    if layout.needs_source:
        raise FrameError(f"The field {layout.why_not_global}, so it keeps its values. Move its frame instead.")
    rotation, _ = rigid_part(Transform(move))
    images = FieldImages(layout, [rotation])
    return images.image(0, array.reshape(-1, layout.width)).reshape(*array.shape[:-1], images.new.width)
