"""The forces and moments of beams, drawn beside them in their own axes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData

from femframes_core import Beam, ByRegion, FrameError, FromArrays, Region
from femframes_core._arrays import Array, ranges
from femframes_core._faults import as_number, listing
from femframes_core._frames import all_axes
from femframes_core._mesh import Samples, is_line

from ..._data import Block, Model, like, make_points, pack, set_units, to_vtk, units_of, write_notes
from ..._fields import StoredField, fields_of
from .cell_axes import natural_frame
from .result_axes import cell_axes_of


class _Side(NamedTuple):
    """Where a positive value is drawn."""

    axis: int
    sign: int
    words: str


# A moment is drawn on the side that it stretches: sigma = N / A + MFY z / Iy - MFZ y / Iz.
SIDES = {
    "N": _Side(2, 1, "towards local z where it is positive"),
    "VY": _Side(1, 1, "towards local y where it is positive"),
    "VZ": _Side(2, 1, "towards local z where it is positive"),
    "MT": _Side(2, 1, "towards local z where it is positive"),
    "MFY": _Side(2, 1, "along local z, on the side in tension"),
    "MFZ": _Side(1, -1, "along local y, on the side in tension"),
}
_HEIGHT = 0.12  # of the largest value, as a share of the model's diagonal
_ALONG = 0.9  # the least cosine between a line's chord and its x axis; a curved cell has less than 1
_NEGLIGIBLE = 1e-9  # a moment below this share of force times size is rounding, as in a truss


class _Stations(NamedTuple):
    """Places along the line cells, in order along each."""

    cells: Array
    positions: Array
    rows: Array  # of the field


def has_beam_forces(field: StoredField) -> bool:
    return field.meaning.role == "field" and len(field.affixes) == 1 and bool(_columns(field))


def _columns(field: StoredField) -> dict[str, int]:
    names = field.layout.names(along_beam=True) if field.layout.beam else ()
    return {name: column for column, name in enumerate(names) if name in SIDES}


def beam_diagram(
    mesh: vtkDataObject, array: str | None = None, component: str | None = None, *, scale: float = 1.0
) -> vtkPolyData:
    """A force or a moment of beams, as a surface that stands beside them in their own axes.

    Its one point array, such as ``"F MFY"``, has the values. A bending moment is drawn on the side in tension.

    ``array``: the beam forces. By default the latest result of `change_frame`, which knows the beams' twist.
    ``component``: N, VY, VZ, MT, MFY or MFZ. By default the larger bending moment, or N in a truss.
    ``scale``: at 1, the largest value is drawn at 12% of the model's size.

    >>> beam = pv.lines_from_points([(0, 0, 0), (1, 0, 0), (2, 0, 0)])
    >>> beam["F"] = np.outer([200.0, 100, 0], [0, 0, 0, 0, 1, 0])
    >>> forces = ff.change_frame(beam, ff.Beam(), ff.Field("F", "beam"), source=ff.Beam())
    >>> beam_diagram(forces)["F_local MFY"].max().item()
    200.0
    """
    model = Model(mesh)
    fields = _chosen_fields(model, array)
    name = model.union(lambda: [field.name for field in fields.values()])[0]
    stations = model.each(lambda block: _stations(fields[block]) if block in fields else None)
    values = {
        block: {key: fields[block].values()[own.rows, column] for key, column in _columns(fields[block]).items()}
        for block, own in stations.items()
    }
    peaks = _peaks(model, list(values.values()))
    component = component or _telling_component(peaks, model.context.size)
    if not isinstance(component, str) or component not in peaks:
        raise FrameError(f"{name!r} has no {component!r} on lines. Choose one of {listing(peaks)}.")

    side = SIDES[component]
    if as_number(scale, "scale") <= 0:
        raise FrameError(f"The scale is {scale!r}. Give a positive number.")
    height = side.sign * scale * _HEIGHT * model.context.size / (abs(peaks[component]) or 1)
    unplaced = any(model.exchange(lambda: any(field.meaning.known_frame is None for field in fields.values())))
    is_stored = unplaced and natural_frame(mesh) == FromArrays()

    def strips(block: Block) -> Array | None:
        if component not in values.get(block, ()):
            return None
        axes = _beam_axes(fields[block], is_stored)[stations[block].cells]
        return _strips(stations[block], values[block][component], height * axes[:, side.axis])

    corners = np.concatenate([np.empty((0, 4, 4)), *model.each(strips).values()])
    units = [units_of(field.vtk_array())[_columns(field).get(component, 0) :][:1] for field in fields.values()]
    model.findings.note(f"Drew {component} of {name!r}, {side.words}. The largest is {peaks[component]:.6g}.")
    if unplaced and not is_stored:
        model.findings.note("The file does not give the beams' twist, so local y is taken as horizontal.")
    surface = _as_polydata(corners, f"{name} {component}", units[0] if units else ())
    write_notes(surface, model.conclude())
    return like(mesh, surface)


def _chosen_fields(model: Model, name: str | None) -> dict[Block, StoredField]:
    found = [field for own in model.each(fields_of).values() for field in own if has_beam_forces(field)]
    # A converted field knows its axes, and one at element nodes keeps the jumps at joints.
    ranks = model.union(
        lambda: [(one.meaning.known_frame is not None, one.support.title == "element-node", one.key) for one in found]
    )
    ranks = [rank for rank in ranks if name in (None, rank[2][1])]
    if not ranks:
        cause = f"{name!r} holds no beam forces" if name else "No field holds beam forces"
        raise FrameError(f"{cause}. Their components are named N VY VZ MT MFY MFZ, and are real.")
    *_, key = max(reversed(ranks), key=lambda rank: rank[:2])
    return {field.block: field for field in found if field.key == key}


def _stations(field: StoredField) -> _Stations:
    block, samples = field.block, field.samples()
    lines = block.owned("cell", np.flatnonzero(is_line(block.cells, slice(0, block.cell_count))))
    nodes, sizes = block.cells.nodes(lines)
    cells, positions = np.repeat(lines, sizes), block.points[nodes].astype(float)
    if samples.quadrature is None:
        rows = nodes if samples.support == "point" else cells
    else:
        # Gauss points have no value at the ends, and a single one would have no length: those cells are drawn level.
        counts, starts = samples.quadrature.counts, samples.quadrature.starts
        is_level = counts[cells] == 1
        several = lines[counts[lines] > 1]
        own_rows = ranges(starts[several], counts[several])
        rows = np.concatenate([starts[cells[is_level]], own_rows])
        positions = np.concatenate([positions[is_level], samples.positions(own_rows)])
        cells = np.concatenate([cells[is_level], np.repeat(several, counts[several])])
    along = (positions * _chords(block, cells)).sum(axis=1)
    order = np.lexsort([along, cells])
    return _Stations(cells[order], positions[order], rows[order])


def _chords(block: Block, cells: Array) -> Array:
    """From the first node of each line to its second, which is its other end."""
    first = block.cells.offsets[cells]
    start, end = (block.points[block.cells.connectivity[first + k]] for k in (0, 1))
    return np.asarray(end - start, dtype=float)


def _peaks(model: Model, values: list[dict[str, Array]]) -> dict[str, float]:
    """The value of the largest size of each component that has any."""
    finite = [(key, column[np.isfinite(column)]) for own in values for key, column in own.items()]
    found = model.union(
        lambda: [(key, float(column[np.abs(column).argmax()])) for key, column in finite if len(column)]
    )
    return dict(sorted(found, key=lambda entry: abs(entry[1])))


def _telling_component(peaks: dict[str, float], size: float) -> str:
    moment = max(("MFY", "MFZ"), key=lambda key: abs(peaks.get(key, 0)))
    return moment if abs(peaks.get(moment, 0)) > _NEGLIGIBLE * size * abs(peaks.get("N", 0)) else "N"


def _beam_axes(field: StoredField, is_stored: bool) -> Array:
    """Of the shape (cells, 3, 3)."""
    block = field.block
    if field.meaning.known_frame is None:
        return all_axes(
            ByRegion([(Region(dimension=1), FromArrays() if is_stored else Beam())]), Samples(block, "cell")
        )
    axes = cell_axes_of(field).transpose(2, 0, 1)
    lines = np.flatnonzero(is_line(block.cells, slice(0, block.cell_count)))
    chords = _chords(block, lines)
    if (np.abs((axes[lines, 0] * chords).sum(axis=1)) < _ALONG * np.linalg.norm(chords, axis=1)).any():
        raise FrameError(f"{field.name!r} is not in the beams' own axes. Draw the field that it was made from.")
    return axes


def _strips(stations: _Stations, values: Array, offsets: Array) -> Array:
    """Quadrangles between the beams and the diagram's line; each corner has its position and its value."""
    is_known = np.isfinite(values) & np.isfinite(offsets).all(axis=1)
    first = np.flatnonzero((stations.cells[:-1] == stations.cells[1:]) & is_known[:-1] & is_known[1:])
    on_beam = np.column_stack([stations.positions, values])
    on_line = np.column_stack([stations.positions + values[:, None] * offsets, values])
    # A strip is cut where it crosses the beam, or it would be a bow tie; else in its middle.
    start, end = values[first], values[first + 1]
    share = np.divide(start, start - end, out=np.full(len(first), 0.5), where=start * end < 0)[:, None]
    beam_cut, line_cut = ((1 - share) * edge[first] + share * edge[first + 1] for edge in (on_beam, on_line))
    before = np.stack([on_beam[first], beam_cut, line_cut, on_line[first]], axis=1)
    after = np.stack([beam_cut, on_beam[first + 1], on_line[first + 1], line_cut], axis=1)
    return np.concatenate([before, after])


def _as_polydata(corners: Array, name: str, units: Sequence[str]) -> vtkPolyData:
    surface, rows = vtkPolyData(), corners.reshape(-1, 4)
    surface.SetPoints(make_points(np.ascontiguousarray(rows[:, :3])))
    surface.SetPolys(pack(4 * np.arange(len(corners) + 1), np.arange(len(rows))))
    surface.GetPointData().SetScalars(set_units(to_vtk(np.ascontiguousarray(rows[:, 3]), name), units))
    return surface
