"""Stress linearised at every node of the skin."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkUnstructuredGrid

from femframes_core import Cells, Field, FrameError
from femframes_core._arrays import Array
from femframes_core._faults import Findings, Name, Remedy
from femframes_core._linearisation import Flaw, Linearised, WallLines, as_text, lines_from_every_node, worst_places
from femframes_core._probing import BodyBoundary

from ..._data import POINTS, Block, make_grid, to_vtk
from ..._fields import Output
from .curves import pass_step
from .wall_model import TOO_COARSE, WallModel

WORST = "_worst"  # ends the name of the table of the worst places
_WORST_COUNT = 5
# The places in that table lie this many thicknesses apart, and this share of the model, so that each is another spot.
_THICKNESSES_APART, _SHARE_APART = 3, 0.05
_WORST_COLUMNS = ("linear_mises", "membrane_mises", "linear_tresca", "membrane_tresca")
WORST_HEADINGS = ("x", "y", "z", "thickness", *_WORST_COLUMNS)

_WHY_NAN = {
    Flaw.ON_EDGE: "lie on an edge",
    Flaw.IN_FACE: "would run along a face",
    Flaw.ALONG_WALL: "would run along a wall or into a junction",
    Flaw.SLANTED: "would meet the far face at a slant",
    Flaw.LOST: "meet or pass a folded or collapsed cell",
    Flaw.NO_VALUES: "meet cells without values",
}
_ONE_LINE = Name("through_wall(mesh, at, to)", "Through Wall", "`femframes through-wall --at ... --to ...`")
_LAY_LINES = Remedy.naming("Lay single lines yourself with {}.", _ONE_LINE)


def linearise(
    mesh: vtkDataObject, *, array: str | Field | None = None, bending: str = "all", hints: Sequence[Field] = ()
) -> vtkDataObject:
    """The skin of a solid, with the linearised stress of the line through the wall that starts at each node.

    It has ``thickness``, and the arrays of `through_wall` at the start of that line. They are NaN where there is no
    sound line, as on edges, cut ends and junctions. For the stress ``S``, the field data ``S_worst`` lists the five
    worst places by ``S_linear_mises``, and so do the notes of `describe`. ``linearize`` is the same function.

    ``array``: the name of the tensor, or a `Field`; by default, the model's stress.
    ``bending``: ``"all"`` bends all six components; ``"in-plane"`` leaves out RR, RT and RZ.
    ``hints``: `Field` objects that describe arrays.

    >>> slab = pv.ImageData(dimensions=(5, 5, 5), spacing=(4, 4, 0.5))
    >>> slab["S"] = np.outer(100 + 20 * slab.points[:, 2], [1, 0, 0, 0, 0, 0])
    >>> np.nanmax(linearise(slab)["S_linear_mises"]).round(3).item()
    140.0
    """
    wall = WallModel(mesh, array, bending, hints)
    model, nodes, name = wall.model, wall.boundary.nodes, wall.stress.name
    progress = model.surroundings.progress
    lines = lines_from_every_node(wall.tracer, wall.field, wall.cuts, lambda done: progress(0.25 + 0.6 * done))
    if (lines.flaws != Flaw.NONE).all():
        raise FrameError(f"No node has a sound line through the wall: {_reasons(lines)}.", _LAY_LINES)

    points = wall.body.points[nodes.points]
    axes, about_axes = wall.axes(points, lines.directions.T)
    stress = lines.stress.in_line_axes(axes.matrices, wall.bending_rule)
    scalars = wall.stress.equivalents(stress)
    spacings = np.maximum(_THICKNESSES_APART * lines.lengths, _SHARE_APART * model.context.size)
    worst = worst_places(points, scalars[f"{name}_linear_mises"], spacings, _WORST_COUNT)
    columns = [lines.lengths, *(scalars[f"{name}_{column}"] for column in _WORST_COLUMNS)]
    table = np.column_stack([points[worst], *(column[worst] for column in columns)])
    _tell_worst(model.findings, name, table, points, scalars[f"{name}_membrane_mises"])
    _tell_flaws(model.findings, lines, points)
    model.findings.note(about_axes)

    def skin_of(block: Block) -> vtkDataSet | None:
        if block not in wall.whole.firsts:
            return None
        first_point, first_cell = wall.whole.firsts[block]
        used, cells = _skin_cells(wall.boundary, first_cell, first_cell + block.cell_count)
        if not len(used):
            return None
        output, rows = Output(make_grid(wall.body.points[used], cells)), nodes.number_of_point[used]
        output.add(POINTS, to_vtk(lines.lengths[rows], "thickness"))
        own = Linearised(*(part[rows] for part in stress))
        wall.stress.put(output, own, axes, axes.matrices[:, :, rows], {key: one[rows] for key, one in scalars.items()})
        output.add(POINTS, to_vtk(used - first_point, "vtkOriginalPointIds"))
        output.dataset.GetFieldData().AddArray(to_vtk(table, name + WORST, WORST_HEADINGS))
        pass_step(block.dataset, output.dataset)
        return output.finished()

    result = model.output(model.each(skin_of), lambda _: vtkUnstructuredGrid())
    progress(1.0)
    return result


def _skin_cells(boundary: BodyBoundary, first: int, end: int) -> tuple[Array, Cells]:
    """The facets of the cells from ``first`` to ``end``, facing outwards: their points, and cells on those."""
    tables, types = [np.empty((0, 1), dtype=np.int64)], [np.empty(0, dtype=np.uint8)]
    for facets in boundary.facets:
        own = facets.only(slice(*np.searchsorted(facets.cells, (first, end))))
        table = boundary.body.nodes(own.cells, own.own_nodes).T
        tables.append(np.where(boundary.is_inside_out(own)[:, None], table[:, own.reference.mirrored_order], table))
        types.append(np.full(len(table), own.cell_type, dtype=np.uint8))
    used, connectivity = np.unique(np.concatenate([table.ravel() for table in tables]), return_inverse=True)
    sizes = np.repeat([table.shape[1] for table in tables], [len(table) for table in tables])
    return used, Cells(np.concatenate(types), np.append(0, np.cumsum(sizes)), connectivity)


def _reasons(lines: WallLines) -> str:
    counts = np.bincount(lines.flaws, minlength=len(Flaw))
    return ", ".join(f"{counts[flaw]:,} {why}" for flaw, why in _WHY_NAN.items() if counts[flaw])


def _tell_worst(findings: Findings, name: str, table: Array, points: Array, membrane: Array) -> None:
    findings.note(f"The worst places, by von Mises of {name!r} with membrane and bending:")
    for number, row in enumerate(table, 1):
        thickness, with_bending, alone = row[3:6]
        findings.note(f"{number}. {with_bending:.4g} at {as_text(row[:3])}: membrane {alone:.4g}, wall {thickness:.4g}")
    largest = np.nanargmax(membrane)
    findings.note(f"The largest membrane stress is {membrane[largest]:.4g}, at {as_text(points[largest])}.")


def _tell_flaws(findings: Findings, lines: WallLines, points: Array) -> None:
    is_sound = lines.flaws == Flaw.NONE
    if not is_sound.all():
        findings.note(f"Of {len(points):,} nodes, these have no sound line and are NaN: {_reasons(lines)}.")
    coarse = np.flatnonzero(is_sound & lines.is_coarse)
    if len(coarse):
        findings.warn(
            f"The mesh is too coarse for bending: {len(coarse):,} of {is_sound.sum():,} lines, such as that from "
            f"{as_text(points[coarse[0]])}, cross {TOO_COARSE}"
        )
