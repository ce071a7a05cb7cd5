"""Local frames as triads of lines or arrows."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData

from femframes_core import Frame, FrameCache, FrameError
from femframes_core._arrays import Array, blocks
from femframes_core._faults import as_number, as_whole_number, check_size
from femframes_core._frames import Axes, bind
from femframes_core._inspection import ARROW, LINE, Boxes, Glyph, cell_sizes, fitting_boxes
from femframes_core._mesh import Samples

from ..._data import Block, Model, like, make_points, pack, to_vtk
from .cell_axes import model_with_cells
from .orientation import flagged_cells
from .outer_faces import outer_faces
from .spreading import Triads, spread_out

AXIS_ARRAY = "frame_axis"
COLOURS = np.array([[255, 0, 0], [0, 170, 0], [0, 0, 255]], dtype=np.uint8)
MAX_TRIADS = 2000

_LENGTH = 0.4  # of the cell's size


def frame_glyphs(
    mesh: vtkDataObject,
    frame: Frame,
    *,
    scale: float = 1.0,
    axes: str = "xyz",
    max_triads: int | None = MAX_TRIADS,
    arrows: bool = False,
    cache: FrameCache | None = None,
) -> vtkPolyData:
    """PolyData with one line from the centre of each cell along each of its ``axes``.

    Lines are 0.4 × ``scale`` × the cell's size long. Above ``max_triads`` cells, an evenly spread choice of
    them is drawn, sized by their spacing; None draws all. The cell arrays are ``frame_axis`` (0, 1, 2),
    ``color`` (red, green, blue), ``direction`` and ``cell_id``. ``arrows`` gives solid arrows instead of lines.

    >>> frame_glyphs(plate, ff.Shell(), axes="xz")["frame_axis"].tolist()
    [0, 2, 0, 2, 0, 2, 0, 2]
    """
    return triads(mesh, frame, scale, axes, max_triads, cache, arrows=arrows)


def triads(
    mesh: vtkDataObject,
    frame: Frame,
    scale: float,
    axes: str,
    max_triads: int | None,
    cache: FrameCache | None = None,
    checked: vtkDataObject | None = None,
    arrows: bool = False,
    spread: bool = False,
) -> vtkPolyData:
    """``checked`` is the mesh with its axes, whose faults have been reported: faulty cells are then merely left out.

    Thinning spares the cells that it flags, unless they are too many. ``spread`` draws them for the eye: large enough
    to read, apart from each other, and on the outside of solids.
    """
    shown = parse_axes(axes)
    if as_number(scale, "scale") <= 0:
        raise FrameError(f"The scale of the triads is {scale!r}. Give a positive number.")
    model, frame = model_with_cells(mesh, frame, cache)
    most = model.cell_count if max_triads is None else as_whole_number(max_triads, "number of triads", 1)
    glyph = ARROW if arrows else LINE
    check_size(min(most, model.cell_count) * len(shown) * glyph.byte_count, "The triads", "Lower max_triads")

    bound = model.each(lambda block: bind(frame, Samples(block, "cell")))
    chosen = model.each(lambda block: _cells_with_axes(block, bound[block]))
    flagged = _flagged(model, checked, chosen, most)
    faces = model.each(outer_faces) if spread else {}
    for block, outer in faces.items():
        chosen[block] = chosen[block][(block.cells.dimensions[chosen[block]] < 3) | np.isin(chosen[block], outer.cells)]
    count = sum(model.exchange(lambda: sum(map(len, chosen.values()))))
    # A vertex has no size, so it takes the spacing that the cells would have if they covered a surface.
    sizes = _Sizes(0.0, model.context.size / max(np.sqrt(count), 5) / 2 or 1.0)
    if count > most:
        chosen, pitch = _thinned(model, chosen, most)
        sizes = _Sizes(pitch, pitch)
    chosen = {block: np.union1d(ids, flagged.get(block, ids)).astype(int) for block, ids in chosen.items()}
    placed = model.each(lambda block: _placed(block, bound[block], chosen[block], sizes, _LENGTH * scale))
    if spread:
        placed = spread_out(model, placed, faces, flagged, scale)
    if checked is not None:
        model.findings.forget_items()
    model.conclude()
    return like(mesh, _as_polydata(list(placed.values()), shown, glyph))


def parse_axes(axes: object) -> list[int]:
    letters = "".join(map(str, axes)).lower().replace(" ", "").replace(",", "") if isinstance(axes, Iterable) else "?"
    if not set(letters) <= set("xyz"):
        raise FrameError(f"The axes to show are {axes!r}. Give some of the letters x, y and z, such as 'xz'.")
    return [axis for axis, letter in enumerate("xyz") if letter in letters]


class _Sizes(NamedTuple):
    least: float
    of_vertex: float


def _cells_with_axes(block: Block, axes: Axes) -> Array:
    """Evaluating every cell, drawn or not, is what finds the one faulty among many."""
    defined = np.empty(block.cell_count, dtype=bool)
    for part in blocks(block.cell_count):
        turn = axes(part)
        defined[part] = True if turn.middle is None else np.isfinite(turn.middle.reshape(-1, len(defined[part])).sum(0))
        block.context.progress(part.stop / block.cell_count)
    return block.owned("cell", np.flatnonzero(defined & (block.cells.sizes > 0)))


def _flagged(model: Model, checked: vtkDataObject | None, among: dict[Block, Array], most: int) -> dict[Block, Array]:
    twins = zip(model.blocks, [] if checked is None else Model(checked).blocks)
    flagged = {block: np.intersect1d(flagged_cells(twin), among[block]) for block, twin in twins}
    return flagged if sum(model.exchange(lambda: sum(map(len, flagged.values())))) <= most else {}


def _thinned(model: Model, cells: dict[Block, Array], most: int) -> tuple[dict[Block, Array], float]:
    """One cell per cube of a lattice over the whole model, and the side of those cubes."""
    every = [block.centres(part) for block in cells for part in blocks(block.cell_count)]
    starts = np.cumsum([0, *(block.cell_count for block in cells)])
    numbers = np.concatenate([np.empty(0, dtype=int), *(ids + start for ids, start in zip(cells.values(), starts))])
    centres = np.ascontiguousarray(np.concatenate([np.empty((0, 3)), *every]).take(numbers, axis=0).T)
    boxes: Boxes = fitting_boxes(
        model.context.bounds, most, lambda boxes: model.exchange(lambda: boxes.occupied(centres))
    )
    own = boxes.most_central(centres)
    shares = model.exchange(lambda: centres[:, own])
    before_own = sum(share.shape[1] for share in shares[: model.surroundings.rank])
    winners = boxes.most_central(np.concatenate(shares, axis=1)) - before_own
    kept = np.sort(numbers[own[winners[(winners >= 0) & (winners < len(own))]]])
    pieces = np.split(kept, np.searchsorted(kept, starts[1:-1]))
    return {block: piece - start for block, piece, start in zip(cells, pieces, starts)}, boxes.pitch


def _placed(block: Block, axes: Axes, ids: Array, sizes: _Sizes, factor: float) -> Triads:
    placed = Triads(ids, np.empty((len(ids), 3)), np.empty((len(ids), 3, 3)), np.empty(len(ids)))
    for part in blocks(len(ids)):
        some = ids[part]
        placed.centres[part] = block.centres(some)
        placed.directions[part] = axes(some).matrices(len(some)).transpose(2, 0, 1)
        own = cell_sizes(block, some)
        placed.lengths[part] = factor * np.where(own > 0, np.maximum(own, sizes.least), sizes.of_vertex)
    return placed


def _as_polydata(pieces: list[Triads], shown: list[int], glyph: Glyph) -> vtkPolyData:
    glyphs = vtkPolyData()
    if not pieces:
        return glyphs
    ids, centres, axes, lengths = map(np.concatenate, zip(*pieces))
    own_axes = axes[:, (np.array(shown, dtype=int)[:, None] + np.arange(3)) % 3]  # each glyph's x is its axis
    points = centres[:, None, None] + lengths[:, None, None, None] * (glyph.points @ own_axes)
    glyphs.SetPoints(make_points(points.reshape(-1, 3)))
    count, size = glyph.cells.shape
    nodes = (np.arange(len(ids) * len(shown))[:, None] * len(glyph.points) + glyph.cells.ravel()).ravel()
    (glyphs.SetLines if size == 2 else glyphs.SetPolys)(pack(np.arange(0, len(nodes) + 1, size), nodes))
    which = np.tile(np.array(shown, dtype=np.int32), len(ids)).repeat(count)
    glyphs.GetCellData().SetScalars(to_vtk(which, AXIS_ARRAY))
    glyphs.GetCellData().AddArray(to_vtk(COLOURS[which], "color"))
    glyphs.GetCellData().AddArray(to_vtk(axes[:, shown].reshape(-1, 3).repeat(count, axis=0), "direction", "XYZ"))
    glyphs.GetCellData().AddArray(to_vtk(ids.repeat(len(shown) * count), "cell_id"))
    return glyphs
