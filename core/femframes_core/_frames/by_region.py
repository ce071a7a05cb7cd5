"""A different frame for each part of a model."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arrays import Array, Index, as_ids, groups_of
from .._faults import FrameError, Json
from .._mesh import Mesh, Samples
from .base import Frame, Traits, changed, check_frame
from .bases import flipped_axis
from .cartesian import Global, carried
from .element import ElementFrame, spread
from .region import Region, block_names
from .transform import Transform
from .turn import Axes, Turn
from .whole import Whole

_MOST_SHOWN = 12
_NO_CELLS = np.empty(0, dtype=int)


class _Entries(tuple[tuple[Region, Frame], ...]):
    """With what each block asks of them worked out once, since there may be thousands of both."""

    @cached_property
    def kinds(self) -> set[tuple[str, Traits]]:
        return {(frame.labels, frame._traits) for _, frame in self}

    @cached_property
    def is_uniform(self) -> bool:
        return all(frame == self[0][1] for _, frame in self)

    @cached_property
    def text(self) -> str:
        """Every block's record holds this. The digest tells long lists apart."""
        texts = list(map(repr, self))
        more = f"... {len(self) - _MOST_SHOWN} more, {zlib.crc32(''.join(texts).encode()):08x}"
        return ", ".join(texts[:_MOST_SHOWN] + [more] * (len(self) > _MOST_SHOWN))

    @cached_property
    def is_nested(self) -> bool:
        return any(isinstance(frame, ByRegion) for _, frame in self)

    @cached_property
    def _by_block(self) -> dict[str | None, list[int]]:
        found: dict[str | None, list[int]] = {}
        for number, (region, _) in enumerate(self):
            found.setdefault(region._block, []).append(number)
        return found

    def reaching(self, mesh: Mesh) -> list[int]:
        """The numbers of the entries that may hold some of a block."""

        def demand_each() -> _Entries:
            for region, _ in self:
                region._demand_block(mesh, False)
                _demand_some(region, mesh, False)
            return self  # which keeps its id in use

        mesh.context.once(("regions", id(self), mesh.context.findings), demand_each)
        return sorted(number for name in (None, *block_names(mesh)) for number in self._by_block.get(name, ()))


def _demand_some(region: Region, mesh: Mesh, met: bool) -> None:
    mesh.context.findings.demand(f"{region!r} holds nothing. Check its criteria.", met, fatal=False)


class _Owners(NamedTuple):
    """The entry that each sample falls under, and each cell; -1 for none."""

    of_samples: Array
    of_cells: Array
    cells: dict[int, Array]  # of each entry that has some


class ByRegion(Frame):
    """Each region in its own frame, from pairs ``(Region, frame)``. Where regions overlap, the later wins.

    Samples in no region keep their values and their frame.

    >>> layup = ByRegion([(ff.Region(), ff.Shell()), (ff.Region(ids=[1]), ff.Shell((0, 1, 0)))])
    >>> ff.change_frame(plate, layup, "S")["S_local"][:2, 0].tolist()
    [100.0, 0.0]
    """

    def __init__(self, entries: Iterable[tuple[Region, Frame]]) -> None:
        try:
            self._entries = _Entries((region, frame) for region, frame in entries)
        except (TypeError, ValueError):
            self._entries = _Entries()
        if not self._entries or not all(isinstance(region, Region) for region, _ in self._entries):
            raise FrameError("ByRegion needs pairs of a region and a frame, like [(Region(group='WEB'), Shell())].")
        for _, frame in self._entries:
            check_frame(frame, "frame of a region")
        self._rest: Frame = Global()  # the frame of the samples in no region
        self._rest_used = False

    @property
    def _kinds(self) -> set[tuple[str, Traits]]:
        return self._entries.kinds | ({(self._rest.labels, self._rest._traits)} if self._rest_used else set())

    @property
    def labels(self) -> str:
        first = self._entries[0][1]
        senses = {(labels, own.along_beam, own.along_normal) for labels, own in self._kinds}
        one_meaning = len(senses) == 1 and ("XYZ", False, False) not in senses
        one_frame = self._entries.is_uniform and (not self._rest_used or self._rest == first)
        return first.labels if one_meaning or one_frame else "123"

    @property
    def _traits(self) -> Traits:
        own, flipped = [one for _, one in self._kinds], flipped_axis(self.labels)
        normals = {one.plane_normal for one in own}
        return Traits(
            plane_normal=normals.pop() if len(normals) == 1 else 2,
            along_beam=all(one.along_beam for one in own),
            along_normal=all(one.along_normal for one in own),
            from_elements=any(one.from_elements for one in own),
            can_mirror=all(one.can_mirror and flipped_axis(labels) == flipped for labels, one in self._kinds),
        )

    def _owners(self, samples: Samples) -> _Owners:
        key = ("owners", samples.support, samples.quadrature)
        return samples.mesh.shared(key, self._entries, lambda: self._find_owners(samples), samples.chosen)

    def _find_owners(self, samples: Samples) -> _Owners:
        mesh, scope, at_points = samples.mesh, samples.scope, samples.support == "point"
        labels = np.min_scalar_type(-len(self._entries))
        of_cells, of_points = np.full(mesh.cell_count, -1, labels), np.full(mesh.point_count * at_points, -1, labels)
        for number in self._entries.reaching(mesh):
            region = self._entries[number][0]
            cells, points = region._select(mesh)
            ids = np.flatnonzero(cells if scope is None else cells & scope)
            of_cells[ids] = number
            if at_points:
                if points is None:
                    mesh.context.need_neighbours("A region of cells, for a point field,")
                of_points[mesh.cells.nodes(ids)[0] if points is None else points] = number
            _demand_some(region, mesh, bool(len(ids) or (points is not None and points.any())))
        if samples.quadrature is None:
            of_samples = of_points if at_points else of_cells
        else:
            of_samples = np.append(of_cells, labels.type(-1))[samples.owners(slice(0, len(samples)))]
        return _Owners(of_samples, of_cells, {number: ids for number, ids in groups_of(of_cells) if number >= 0})

    def _bind(self, samples: Samples) -> Axes:
        owners, at_points = self._owners(samples), samples.support == "point"
        bound = self._bind_shared_points(samples, owners) if at_points else {}

        def axes_of(number: int) -> Axes:
            if number < 0 and number not in bound:
                bound[number] = self._rest._bind(samples)
            if number not in bound:
                # At points, the cells of a region that was given by points may be none.
                cells = owners.cells.get(number, None if at_points else _NO_CELLS)
                bound[number] = self._entries[number][1]._bind(samples.within(cells))
            return bound[number]

        def axes(index: Index) -> Turn:
            ids = as_ids(index)
            matrices = np.empty((3, 3, len(ids)))
            for number, places in groups_of(owners.of_samples[index]):
                matrices[:, :, places] = axes_of(number)(ids[places]).matrices(len(places))
            return Turn(middle=matrices)

        return axes

    def _bind_shared_points(self, samples: Samples, owners: _Owners) -> dict[int, Axes]:
        """Element frames at points. A point between two such regions must get the same axes from both."""
        elementwise = {
            number: frame._cell_axes(samples.of_cells().within(owners.cells.get(number, _NO_CELLS)), False)
            for number in self._entries.reaching(samples.mesh)
            if isinstance(frame := self._entries[number][1], ElementFrame)
        }
        if not elementwise:
            return {}

        def cell_axes(index: Index) -> Array:
            ids = as_ids(index)
            matrices = np.empty((3, 3, len(ids)))
            for number, places in groups_of(owners.of_cells[ids]):
                matrices[:, :, places] = elementwise[number](ids[places])
            return matrices

        shared = spread(cell_axes, samples.within(np.isin(owners.of_cells, list(elementwise))), self)
        return dict.fromkeys(elementwise, shared)

    def _with_frames(self, change: Callable[[Region, Frame], Frame]) -> ByRegion:
        return changed(self, _entries=_Entries((region, change(region, frame)) for region, frame in self._entries))

    def _fitted_to(self, whole: Whole) -> ByRegion:
        new = self._with_frames(lambda region, frame: frame._fitted_to(whole._replace(region=region)))
        return self if all(one[1] is old[1] for one, old in zip(new._entries, self._entries)) else new

    def _state(self) -> Json:
        return {"entries": self._entries}

    def _moved(self, move: Transform, rotation: Array) -> ByRegion:
        return self._with_frames(lambda _, frame: carried(frame, move, rotation))

    def __repr__(self) -> str:
        rest = f", elsewhere {self._rest!r}" if self._rest_used else ""
        return f"ByRegion([{self._entries.text}]){rest}"


def over(frame: Frame, rest: Frame, used: bool = False) -> Frame:
    """``frame``, with ``rest`` wherever it has regions and they leave samples out; ``used`` says that they do."""
    if not isinstance(frame, ByRegion):
        return frame
    if frame._entries.is_nested:
        frame = frame._with_frames(lambda _, inner: over(inner, rest, used))
    return changed(frame, _rest=rest, _rest_used=used)


def uncovered(frame: Frame, samples: Samples) -> Array | None:
    """A mask of the samples that no region holds; None for a frame without regions."""
    if not isinstance(frame, ByRegion):
        return None
    owners = frame._owners(samples)
    outside = owners.of_samples < 0
    for number in frame._entries.reaching(samples.mesh):
        if isinstance(inner := frame._entries[number][1], ByRegion):
            within = samples.within(owners.cells.get(number, _NO_CELLS))
            outside |= (owners.of_samples == number) & uncovered(inner, within)
    return outside


def leeway(frame: Frame, cells: Samples) -> Array:
    """How far, in degrees, the direction that is projected on each cell is from having no projection; else NaN."""
    angles = np.full(len(cells), np.nan)

    def fill(frame: Frame, cells: Samples) -> None:
        if isinstance(frame, ElementFrame):
            for _, index in cells.chosen_blocks():
                ids = as_ids(index)[frame._fits(cells, index)]
                angles[ids] = frame._leeway(cells, ids) if len(ids) else np.nan
        if isinstance(frame, ByRegion):
            for number, ids in frame._owners(cells).cells.items():
                fill(frame._entries[number][1], cells.within(ids))

    fill(frame, cells)
    return angles
