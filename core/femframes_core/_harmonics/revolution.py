"""Sweeping a section about its axis. About Y, the point (r, z) goes to (r cos θ, z, r sin θ)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import IDENTITY, Array
from .._faults import Finding, FrameError, as_number, as_whole_number, as_word, check_size
from .._mesh import ArrayMesh, Cells, CellType, Mesh, SectionPlane, section_of
from .._sums import Summands
from .harmonics import Harmonic, Series, plain_series
from .section import LinearCells, linear_pieces

# How far a value on the axis may vary with θ, as a share of the field's peak. A solver holds its unknowns there, but
# stress and strain are extrapolated from inside the cells, which leaves a few per cent.
_STRAYING, _STRAYING_TENSOR = 0.01, 0.1

_T = CellType
# By the number of a piece's nodes and of those on the axis, which come first: the swept cell, as nodes of the
# piece at the earlier angle (0 to 3) and at the later one (4 to 7). Wedges have their base facing their top.
_SWEPT = {
    (2, 0): (_T.QUAD, (0, 1, 5, 4)),
    (3, 0): (_T.WEDGE, (0, 1, 2, 4, 5, 6)),
    (3, 1): (_T.PYRAMID, (1, 5, 6, 2, 0)),
    (3, 2): (_T.TETRA, (0, 1, 2, 6)),
    (4, 0): (_T.HEXAHEDRON, (0, 1, 2, 3, 4, 5, 6, 7)),
    (4, 2): (_T.WEDGE, (1, 6, 2, 0, 7, 3)),
}
_LEAVING_AXIS, _REACHING_AXIS = (_T.TRIANGLE, (0, 1, 5)), (_T.TRIANGLE, (0, 1, 4))


def check_sweep(angle: float, resolution: int) -> tuple[float, int]:
    angle, resolution = as_number(angle, "angle"), as_whole_number(resolution, "resolution", 1)
    if not 0 < angle <= 360:
        raise FrameError(f"The angle to revolve through is {angle:g}°. Give more than 0 and at most 360.")
    if angle / resolution >= 180:
        raise FrameError(
            f"With the resolution {resolution}, each cell would span {angle / resolution:g}° and have no volume. "
            f"Use {int(angle // 180) + 1} or more."
        )
    return angle, resolution


class Sweep:
    """The points come angle by angle, then those on the axis, once. The cells come angle by angle."""

    def __init__(
        self, mesh: Mesh, section: SectionPlane, angle: float, resolution: int, wedge_base_faces_top: bool = True
    ) -> None:
        self._mesh, self._section = mesh, section
        self._angle, self._resolution = check_sweep(angle, resolution)
        self._sections = self._resolution + (self._angle < 360)
        self._is_on_axis = mesh.points[:, section.radial] <= section.tolerance
        self._off, self._on = np.flatnonzero(~self._is_on_axis), np.flatnonzero(self._is_on_axis)
        self._groups = [group for pieces in linear_pieces(mesh, section) for group in self._swept(pieces)]
        if not wedge_base_faces_top:
            self._groups = [
                (kind, (order[3:] + order[:3]) if kind == _T.WEDGE else order, pieces)
                for kind, order, pieces in self._groups
            ]
        self._parents = np.concatenate([np.empty(0, dtype=int), *(pieces.parents for _, _, pieces in self._groups)])
        self.point_count = len(self._off) * self._sections + len(self._on)
        self.cell_count = len(self._parents) * self._resolution
        complaint = "The section has no lines or faces off the axis, so there is nothing to revolve. Give its cells."
        mesh.context.findings.demand(complaint, self.cell_count > 0)

    def _swept(self, pieces: LinearCells) -> Iterator[tuple[int, tuple[int, ...], LinearCells]]:
        """The cell type and node pattern for each way in which the pieces touch the axis."""
        touching = self._is_on_axis[pieces.nodes]
        size, counts = touching.shape[1], touching.sum(axis=1)
        if size == 2:
            yield (*_SWEPT[2, 0], pieces.where(counts == 0))
            yield (*_LEAVING_AXIS, pieces.where(touching[:, 0] & (counts == 1)))
            yield (*_REACHING_AXIS, pieces.where(touching[:, 1] & (counts == 1)))
            return
        run_starts = touching & ~np.roll(touching, 1, axis=1)
        pieces = pieces.rolled(run_starts.argmax(axis=1))
        regular = run_starts.sum(axis=1) <= 1
        for count in range(size):
            chosen = pieces.where(counts == count)
            if (size, count) in _SWEPT and regular[counts == count].all():
                yield (*_SWEPT[size, count], chosen)
            else:  # no cell has this shape, but those of the two halves do
                for half in ((0, 1, 2), (0, 2, 3)) if count < 3 else ((0, 1, 3), (1, 2, 3)):
                    yield from self._swept(LinearCells(chosen.nodes[:, half], chosen.parents))

    def byte_count(self, point_columns: int, cell_columns: int) -> int:
        nodes = sum(len(order) * len(pieces.nodes) for _, order, pieces in self._groups) * self._resolution
        return 8 * (self.point_count * (3 + point_columns) + self.cell_count * (2 + cell_columns) + nodes)

    @property
    def _angles(self) -> Array:
        return np.arange(self._sections) * self._angle / self._resolution

    @property
    def _cell_angles(self) -> Array:
        """Those of the middles of the cells' arcs."""
        return (np.arange(self._resolution) + 0.5) * self._angle / self._resolution

    def _by_section(self, values: Array) -> Array:
        """A view of a point array's off-axis rows, section by section."""
        return values[: self.point_count - len(self._on)].reshape(self._sections, len(self._off), values.shape[1])

    def points(self) -> Array:
        given, section = self._mesh.points, self._section
        points = np.empty((self.point_count, 3), dtype=np.float32 if given.dtype == np.float32 else float)
        off_axis = given[self._off] * (1 - IDENTITY[section.normal])
        for layer, turn in zip(self._by_section(points), section.turns(self._angles)):
            np.matmul(off_axis, turn.T, out=layer, casting="same_kind")
        points[self.point_count - len(self._on) :] = given[self._on] * IDENTITY[section.axial]
        return points

    def cells(self) -> Cells:
        stride, off_count = len(self._off), self.point_count - len(self._on)
        numbers = np.empty(self._mesh.point_count, dtype=np.int64)
        numbers[self._off], numbers[self._on] = np.arange(stride), off_count + np.arange(len(self._on))
        first, types = [np.empty(0, dtype=np.int64)], [np.empty(0, dtype=np.uint8)]
        sizes = [np.empty(0, dtype=np.int64)]
        for cell_type, order, pieces in self._groups:
            nodes = numbers[pieces.nodes[:, np.mod(order, 4)]]
            first.append((nodes + stride * (np.greater_equal(order, 4) & (nodes < off_count))).ravel())
            types.append(np.full(len(nodes), cell_type, dtype=np.uint8))
            sizes.append(np.full(len(nodes), len(order)))
        layer = np.concatenate(first)
        shift = stride * (layer < off_count)
        connectivity = np.empty((self._resolution, len(layer)), dtype=np.int64)
        connectivity[0] = layer
        for number in range(1, self._resolution):
            np.add(connectivity[number - 1], shift, out=connectivity[number])
        if self._angle == 360:  # the seam
            connectivity[-1] -= off_count * ((layer >= stride) & (layer < off_count))
        offsets = np.zeros(self.cell_count + 1, dtype=np.int64)
        ends = np.cumsum(np.concatenate(sizes))
        starts = np.arange(self._resolution, dtype=np.int64) * len(layer)
        np.add(starts[:, None], ends, out=offsets[1:].reshape(self._resolution, -1))
        return Cells(np.tile(np.concatenate(types), self._resolution), offsets, connectivity.ravel())

    def repeated(self, values: Array, support: str) -> Array:
        """An array of the section, the same at every angle."""
        if support == "cell":
            return np.tile(values[self._parents], (self._resolution, 1))
        return np.concatenate([np.tile(values[self._off], (self._sections, 1)), values[self._on]])

    def axes(self, axes: Array, support: str) -> Array:
        """Local axes of the section, of the shape (n, 3, 3), turned to each angle. On the axis they stay as given."""
        if support == "cell":
            return np.concatenate([axes[self._parents] @ turn.T for turn in self._section.turns(self._cell_angles)])
        turned = [axes[self._off] @ turn.T for turn in self._section.turns(self._angles)]
        return np.concatenate([*turned, axes[self._on]])

    def on_axis(self, support: str) -> Array:
        """The numbers of the body's samples that lie on the axis."""
        count = len(self._on) if support == "point" else 0
        return np.arange(self.point_count - count, self.point_count)

    def shares(self, support: str) -> Array:
        """The part of a whole ring that each sample of the body stands for."""
        step = self._angle / 360 / self._resolution
        if support == "cell":  # a cell of the section may have been split
            return np.tile(step / np.bincount(self._parents)[self._parents], self._resolution)
        by_section = np.full(self._sections, step)
        if self._angle < 360:
            by_section[[0, -1]] /= 2
        return np.concatenate([np.repeat(by_section, len(self._off)), np.full(len(self._on), self._angle / 360)])

    def field(self, series: Series, support: str) -> Array:
        """The series in global axes, with the columns of its widened layout."""
        findings, width = self._mesh.context.findings, series.layout.widened().width
        if series.highest_order * self._angle > 180 * self._resolution:
            findings.warn(
                f"The resolution {self._resolution} is too low to show harmonic {series.highest_order}: the values at "
                f"the nodes are right, but not the waves between them. Use {4 * series.highest_order} or more per turn."
            )
        if support == "cell":
            values = np.empty((self._resolution, len(self._parents), width), dtype=series.dtype)
            series.revolved(self._parents, self._cell_angles, values)
            return values.reshape(-1, width)
        values = np.empty((self.point_count, width), dtype=series.dtype)
        series.revolved(self._off, self._angles, self._by_section(values))
        if len(self._on):
            values[-len(self._on) :], straying = series.on_axis(self._on)
            is_tensor = any(len(part.slots[0]) == 2 for part in series.layout.parts)
            limit = _STRAYING_TENSOR if is_tensor else _STRAYING
            text = (
                f"{series.name!r} varies with theta at {{which}} on the axis, by over {limit:.0%} of its peak; "
                "they get the mean. Check the orders, the kinds and the conditions on the axis."
            )
            self._mesh.report(Finding(text, "point"), self._on[straying > limit * series.peak()])
        return values


def check_sweep_size(byte_count: float) -> None:
    check_size(byte_count, "The revolved body", "Lower the resolution or the angle")


class Revolved(NamedTuple):
    """A revolved body, and its field in global axes."""

    points: Array
    cells: Cells
    values: Array


def revolve(
    points: ArrayLike,
    cells: Cells,
    harmonics: Summands[Harmonic],
    angle: float = 360,
    resolution: int = 72,
    *,
    axis: str | ArrayLike | None = None,
    support: str = "point",
    kind: str | None = None,
    components: str | Sequence[str] | None = None,
    shear: str | None = None,
) -> Revolved:
    """The body swept by a section, with ``resolution`` cells around ``angle``, and harmonics evaluated on it.

    The amplitudes are on the section's points, or with ``support="cell"`` on its cells. A plain axisymmetric
    result is ``Harmonic(values, 0, "both")``. ``axis`` is ``"x"``, ``"y"`` or ``"z"``; by default Y for a section
    in the XY plane, else Z.

    >>> line = Cells.of_type(CellType.LINE, [(0, 1)])
    >>> revolve([(1, 0), (1, 1)], line, [([2.0, 2.0], 1)], resolution=4).values[::2].tolist()
    [2.0, 0.0, -2.0, 0.0]
    """
    mesh = ArrayMesh(points, cells)
    section = section_of(mesh.context.bounds, mesh.precision, axis)
    series, shape = plain_series(harmonics, kind, components, shear, section)
    support = as_word(support, ("point", "cell"), "support")
    if len(series.arrays[0]) != (mesh.point_count if support == "point" else mesh.cell_count):
        raise FrameError(f"The amplitudes have {len(series.arrays[0])} rows. Give one per {support} of the section.")
    sweep = Sweep(mesh, section, angle, resolution)
    columns = series.layout.widened().width * (2 if series.dtype.kind == "c" else 1)
    check_sweep_size(sweep.byte_count(*((columns, 0) if support == "point" else (0, columns))))
    values = sweep.field(series, support)
    mesh.context.findings.report()
    return Revolved(sweep.points(), sweep.cells(), values[:, 0] if len(shape) == 1 else values)
