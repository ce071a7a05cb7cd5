"""A different frame for each part of a model."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._blocks import Array, Index, as_ids
from .._errors import FrameError
from .._region import Region
from .._rotation import Axes
from .._samples import Samples
from .._transform import Transform
from .._turn import Turn
from .base import Frame, check_frame, flipped_axis
from .cartesian import Global, carried
from .element import ElementFrame, spread


class ByRegion(Frame):
    """Each region in its own frame, from pairs ``(Region, frame)``. Where regions overlap, the later wins.

    Samples in no region keep their values and their frame.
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

    def _over(self, rest: Frame, used: bool = False) -> ByRegion:
        """With the samples in no region in the frame ``rest``; ``used`` says that there are some."""
        entries = [(region, over(frame, rest, used)) for region, frame in self._entries]
        return self._with(_entries=entries, _rest=rest, _rest_used=used)

    @property
    def _frames(self) -> list[Frame]:
        return [frame for _, frame in self._entries] + [self._rest] * self._rest_used

    @property
    def labels(self) -> str:
        first, *others = self._frames
        for other in others:
            one_meaning = first.labels != "XYZ" or (first._along_beam, first._along_normal) != (False, False)
            alike = (other.labels, other._along_beam, other._along_normal) == (
                first.labels,
                first._along_beam,
                first._along_normal,
            )
            if other != first and not (one_meaning and alike):
                return "123"
        return first.labels

    @property
    def _plane_normal(self) -> int:
        normals = {frame._plane_normal for frame in self._frames}
        return normals.pop() if len(normals) == 1 else 2

    @property
    def _along_beam(self) -> bool:
        return all(frame._along_beam for frame in self._frames)

    @property
    def _along_normal(self) -> bool:
        return all(frame._along_normal for frame in self._frames)

    @property
    def _from_elements(self) -> bool:
        return any(frame._from_elements for frame in self._frames)

    @property
    def _can_mirror(self) -> bool:
        flipped = flipped_axis(self.labels)
        return all(frame._can_mirror and flipped_axis(frame.labels) == flipped for frame in self._frames)

    def _owners(self, samples: Samples) -> tuple[Array, Array]:
        """The entry that each sample falls under, and each cell; -1 for none."""
        mesh = samples.mesh
        of_cells = np.full(mesh.cell_count, -1, dtype=np.int32)
        of_points = np.full(mesh.point_count if samples.support == "point" else 0, -1, dtype=np.int32)
        for number, (region, _) in enumerate(self._entries):
            cells, points = region._select(mesh)
            if samples.scope is not None:
                cells = cells & samples.scope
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

    def _uncovered(self, samples: Samples) -> Array:
        """A mask of the samples that no region holds."""
        owners, of_cells = self._owners(samples)
        outside = owners < 0
        for number, (_, frame) in enumerate(self._entries):
            if isinstance(frame, ByRegion):
                outside |= (owners == number) & frame._uncovered(samples.within(of_cells == number))
        return outside

    def _bind(self, samples: Samples) -> Axes:
        owners, of_cells = self._owners(samples)
        frames = dict(enumerate(frame for _, frame in self._entries))
        bound: dict[int, Axes] = {}
        if samples.support == "point":
            bound = self._bind_shared_points(samples, of_cells)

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

    def _leeway(self, cells: Samples, ids: Array) -> Array:
        angles, (owners, _) = super()._leeway(cells, ids), self._owners(cells)
        for number, (_, frame) in enumerate(self._entries):
            chosen = owners[ids] == number
            if chosen.any():
                angles[chosen] = frame._leeway(cells.within(owners == number), ids[chosen])
        return angles

    def _state(self) -> dict[str, Any]:
        return {"entries": self._entries}

    def _moved(self, move: Transform, rotation: Array) -> ByRegion:
        return self._with(_entries=[(region, carried(frame, move, rotation)) for region, frame in self._entries])

    def __repr__(self) -> str:
        rest = f", elsewhere {self._rest!r}" if self._rest_used else ""
        return f"ByRegion({self._entries!r}){rest}"


def over(frame: Frame, rest: Frame, used: bool = False) -> Frame:
    """``frame``, with ``rest`` wherever it has regions and they leave samples out."""
    return frame._over(rest, used) if isinstance(frame, ByRegion) else frame
