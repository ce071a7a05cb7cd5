"""Stress along one line through the wall."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData

from femframes_core import Field, FrameError
from femframes_core._arrays import Array, norm
from femframes_core._faults import Findings, Name, Remedy, as_point
from femframes_core._linearisation import MOST_SLANT, Flaw, Line, as_text, line_between, line_from

from .charts import DISTANCE
from .curves import concluded, curve_through
from .wall_model import TOO_COARSE, WallModel

_TO = Name("`to`", "Line = Between two points", "--to")
_MOVE_IT = Remedy.naming("Choose a point where the wall is plain, or lay the line yourself with {}.", _TO)
_FLAWS = {
    Flaw.IN_FACE: "runs along a face of the model, which is sound only on a plane of symmetry.",
    Flaw.ALONG_WALL: "runs along a wall or into a junction: it is more than twice as long as the material beside it "
    "is thick. Its membrane and bending stress are not those of a wall.",
    Flaw.ACROSS_CUTS: "runs towards a cut face, so it does not cross the wall.",
    Flaw.LOST: "passes a folded or collapsed cell, so it is not known whether it crosses a wall.",
    Flaw.SLANTED: f"meets a face more than {MOST_SLANT:g}° off its normal, so it does not cross the wall squarely.",
}
# A line between two points is cut to the material. More than this share of it in the air is no slip of the hand.
_MOST_IN_AIR = 0.25


def through_wall(
    mesh: vtkDataObject,
    at: ArrayLike,
    to: ArrayLike | None = None,
    *,
    array: str | Field | None = None,
    bending: str = "all",
    hints: Sequence[Field] = (),
) -> vtkPolyData:
    """A line across the wall, with the stress on it split into its membrane, bending and peak parts.

    For the stress ``S``, the point arrays are ``distance``; the tensors ``S``, ``S_membrane``, ``S_bending`` and
    ``S_peak``, in axes whose R is along the line; ``S_mises``, ``S_membrane_mises`` and ``S_linear_mises`` (membrane
    plus bending); and likewise for Tresca. A line that does not cross a wall squarely gives a warning.
    `write` saves the result as a plot (.png, .svg, .pdf) or as a table (.csv).

    ``at``: the line starts at the face nearest this point, and runs along that face's normal to the far one.
    ``to``: the line runs from ``at`` to this point instead.
    ``array``: the name of the tensor, or a `Field`; by default, the model's stress.
    ``bending``: ``"all"`` bends all six components; ``"in-plane"`` leaves out RR, RT and RZ.
    ``hints``: `Field` objects that describe arrays.

    >>> slab = pv.ImageData(dimensions=(5, 5, 5), spacing=(4, 4, 0.5))
    >>> slab["S"] = np.outer(100 + 20 * slab.points[:, 2], [1, 0, 0, 0, 0, 0])
    >>> line = through_wall(slab, (8, 8, 3))
    >>> [round(line[name][0].item(), 3) for name in ("S_membrane_mises", "S_linear_mises")]
    [120.0, 140.0]
    """
    start, end = as_point(at, "point"), None if to is None else as_point(to, "end of the line")
    if end is not None and np.array_equal(start, end):
        raise FrameError(f"The line starts and ends at {as_text(start)}. Give a point on each face of the wall.")
    wall = WallModel(mesh, array, bending, hints)
    if end is None:
        line = line_from(wall.tracer, wall.field, wall.cuts, start)
    else:
        line = line_between(wall.tracer, wall.field, wall.cuts, start, end)
    points = line.start + np.outer(line.distances, line.direction)
    title = f"The line from {as_text(points[0])} to {as_text(points[-1])}"
    if line.flaw == Flaw.NO_VALUES:
        raise FrameError(f"{title} crosses cells where {wall.stress.name!r} has no values. Choose another place.")
    _tell_flaws(wall.model.findings, title, line, None if end is None else float(norm(end - start)))

    axes, about_axes = wall.axes(points[:1], line.direction[None])
    matrices = np.broadcast_to(axes.matrices, (3, 3, len(points)))
    stress = line.stress.in_line_axes(matrices, wall.bending_rule)
    scalars = wall.stress.equivalents(stress)
    wall.model.findings.note(_summary(title, line, wall.stress.name, scalars))
    wall.model.findings.note(about_axes)
    output = curve_through(points, DISTANCE, line.distances)
    wall.stress.put(output, stress, axes, matrices, scalars)
    return concluded(wall.model, output.finished())


def _tell_flaws(findings: Findings, title: str, line: Line, asked_length: float | None) -> None:
    if line.flaw != Flaw.NONE:
        findings.warn(f"{title} {_FLAWS[line.flaw]}", _MOVE_IT if asked_length is None else None)
    if line.is_coarse:
        findings.warn(f"The mesh is too coarse for bending: the line crosses {TOO_COARSE}")
    if line.ends_inside:
        findings.note("The line ends inside the material, so only that part of the wall is linearised.")
    in_air = 0 if asked_length is None else 1 - line.length / asked_length
    if in_air > 1e-3:
        tell = findings.warn if in_air > _MOST_IN_AIR else findings.note
        tell(f"Of the line that was given, {in_air:.1%} runs through air. Only the part in the material is taken.")


def _summary(title: str, line: Line, name: str, scalars: dict[str, Array]) -> str:
    membrane, linear = scalars[f"{name}_membrane_mises"], scalars[f"{name}_linear_mises"]
    return (
        f"{title} is {line.length:.5g} long. Von Mises of {name!r}: membrane {membrane[0]:.5g}; with bending "
        f"{linear[0]:.5g} at its start and {linear[-1]:.5g} at its end."
    )
