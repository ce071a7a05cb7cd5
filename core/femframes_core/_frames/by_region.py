"""A different frame for each part of a model."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .._arrays import Array, Index, as_ids
from .._faults import FrameError, Json
from .._mesh import Samples
from .base import Frame, Traits, changed, check_frame
from .bases import flipped_axis
from .cartesian import Global, carried
from .element import ElementFrame, spread
from .region import Region
from .transform import Transform
from .turn import Axes, Turn


class ByRegion(Frame):
    """Each region in its own frame, from pairs ``(Region, frame)``. Where regions overlap, the later wins.

    Samples in no region keep their values and their frame.

    >>> layup = ByRegion([(ff.Region(), ff.Shell()), (ff.Region(ids=[1]), ff.Shell((0, 1, 0)))])
    >>> ff.change_frame(plate, layup, "S")["S_local"][:2, 0].tolist()
    [100.0, 0.0]
    """

    def __init__(self, entries: Iterable[tuple[Region, Frame]]) -> None:
        try:
            self._entries = [(region, frame) for region, frame in entries]
        except (TypeError, ValueError):
            self._entries = []
        if not self._entries or not all(isinstance(region, Region) for region, _ in self._entries):
            raise FrameError("ByRegion needs pairs of a region and a frame, like [(Region(group='WEB'), Shell())].")
        for _, frame in self._entries:
            check_frame(frame, "frame of a region")
        self._rest: Frame = Global()  # the frame of the samples in no region
        self._rest_used = False

    @property
    def _frames(self) -> list[Frame]:
        return [frame for _, frame in self._entries] + [self._rest] * self._rest_used

    @property
    def labels(self) -> str:
        first, *others = self._frames
        senses = {(frame.labels, frame._traits.along_beam, frame._traits.along_normal) for frame in self._frames}
        one_meaning = len(senses) == 1 and ("XYZ", False, False) not in senses
        return first.labels if one_meaning or all(other == first for other in others) else "123"

    @property
    def _traits(self) -> Traits:
        own, flipped = [frame._traits for frame in self._frames], flipped_axis(self.labels)
        normals = {one.plane_normal for one in own}
        return Traits(
            plane_normal=normals.pop() if len(normals) == 1 else 2,
            along_beam=all(one.along_beam for one in own),
            along_normal=all(one.along_normal for one in own),
            from_elements=any(one.from_elements for one in own),
            can_mirror=all(one._traits.can_mirror and flipped_axis(one.labels) == flipped for one in self._frames),
        )

    def _owners(self, samples: Samples) -> tuple[Array, Array]:
        """The entry that each sample falls under, and each cell; -1 for none."""
        mesh = samples.mesh
        of_cells = np.full(mesh.cell_count, -1, dtype=np.int32)
        of_points = np.full(mesh.point_count if samples.support == "point" else 0, -1, dtype=np.int32)
        for number, (region, _) in enumerate(self._entries):
            cells, points = region._select(mesh)
            cells = cells & samples.in_scope(slice(None))
            of_cells[cells] = number
            if samples.support == "point":
                if points is None:
                    mesh.context.need_neighbours("A region of cells, for a point field,")
                of_points[mesh.points_of_cells(cells) if points is None else points] = number
            selects = bool(cells.any() or (points is not None and points.any()))
            mesh.context.findings.demand(f"{region!r} holds nothing. Check its criteria.", selects, fatal=False)
        if samples.support == "point":
            return of_points, of_cells
        return np.append(of_cells, -1)[samples.owners(slice(0, len(samples)))], of_cells

    def _bind(self, samples: Samples) -> Axes:
        owners, of_cells = self._owners(samples)
        frames = dict(enumerate(frame for _, frame in self._entries))
        bound = self._bind_shared_points(samples, of_cells) if samples.support == "point" else {}

        def axes_of(number: int) -> Axes:
            if number not in bound:
                scope = of_cells == number
                # At points, the cells of a region that was given by points may be none.
                narrowed = samples.within(scope if scope.any() or samples.support != "point" else None)
                bound[number] = frames.get(number, self._rest)._bind(samples if number < 0 else narrowed)
            return bound[number]

        def axes(index: Index) -> Turn:
            ids, numbers = as_ids(index), owners[index]
            matrices = np.empty((3, 3, len(ids)))
            for number in np.flatnonzero(np.bincount(numbers + 1)) - 1:
                chosen = np.flatnonzero(numbers == number)
                matrices[:, :, chosen] = axes_of(int(number))(ids[chosen]).matrices(len(chosen))
            return Turn(middle=matrices)

        return axes

    def _bind_shared_points(self, samples: Samples, of_cells: Array) -> dict[int, Axes]:
        """Element frames at points. A point between two such regions must get the same axes from both."""
        elementwise = {
            number: frame._cell_axes(samples.of_cells().within(of_cells == number), report_misfits=False)
            for number, (_, frame) in enumerate(self._entries)
            if isinstance(frame, ElementFrame)
        }
        if not elementwise:
            return {}

        def cell_axes(index: Index) -> Array:
            ids = as_ids(index)
            matrices = np.empty((3, 3, len(ids)))
            for number, axes in elementwise.items():
                chosen = np.flatnonzero(of_cells[ids] == number)
                if len(chosen):
                    matrices[:, :, chosen] = axes(ids[chosen])
            return matrices

        shared = spread(cell_axes, samples.within(np.isin(of_cells, list(elementwise))), self)
        return dict.fromkeys(elementwise, shared)

    def _state(self) -> Json:
        return {"entries": self._entries}

    def _moved(self, move: Transform, rotation: Array) -> ByRegion:
        return changed(self, _entries=[(region, carried(frame, move, rotation)) for region, frame in self._entries])

    def __repr__(self) -> str:
        rest = f", elsewhere {self._rest!r}" if self._rest_used else ""
        return f"ByRegion({self._entries!r}){rest}"


def over(frame: Frame, rest: Frame, used: bool = False) -> Frame:
    """``frame``, with ``rest`` wherever it has regions and they leave samples out; ``used`` says that they do."""
    if not isinstance(frame, ByRegion):
        return frame
    entries = [(region, over(inner, rest, used)) for region, inner in frame._entries]
    return changed(frame, _entries=entries, _rest=rest, _rest_used=used)


def uncovered(frame: Frame, samples: Samples) -> Array | None:
    """A mask of the samples that no region holds; None for a frame without regions."""
    if not isinstance(frame, ByRegion):
        return None
    owners, of_cells = frame._owners(samples)
    outside = owners < 0
    for number, (_, inner) in enumerate(frame._entries):
        if isinstance(inner, ByRegion):
            outside |= (owners == number) & uncovered(inner, samples.within(of_cells == number))
    return outside


def leeway(frame: Frame, cells: Samples) -> Array:
    """How far, in degrees, the direction that is projected on each cell is from having no projection; else NaN."""
    angles = np.full(len(cells), np.nan)
    if isinstance(frame, ElementFrame):
        ids = np.flatnonzero(frame._fits(cells, slice(0, len(cells))) & cells.in_scope(slice(None)))
        angles[ids] = frame._leeway(cells, ids)
    if isinstance(frame, ByRegion):
        owners, _ = frame._owners(cells)
        for number in np.unique(owners[owners >= 0]):
            np.copyto(angles, leeway(frame._entries[number][1], cells.within(owners == number)), where=owners == number)
    return angles
