"""Sectors and halves expanded, on plain arrays."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._faults import FrameError, as_number, as_numbers, as_word
from .._fields import Field, Layout, plain_meaning
from .._frames import Transform, Whole
from .._mesh import ArrayMesh, Cells, mirror_order, renumbered
from .copies import Copies, carried, check_expansion_size, waves
from .jumps import Jump, Verdict, as_nodal_diameter, check_real_mode, jump_in_mirror, jump_in_wheel, no_nodal_diameter
from .mirror import as_planes
from .seams import Carriage, Seam, SeamRows, close_seam
from .wheel import as_sectors, wheel_of


class Expanded(NamedTuple):
    """A whole model, and its field in global axes."""

    points: Array
    cells: Cells
    values: Array


class _Piece:
    def __init__(self, points: ArrayLike, cells: Cells, values: ArrayLike, support: str, field: Field) -> None:
        self.mesh, array = ArrayMesh(points, cells), as_numbers(values)
        self.whole, self._is_flat = Whole.of(self.mesh), array.ndim == 1
        self._on_points = as_word(support, ("point", "cell"), "support") == "point"
        if array.ndim not in (1, 2) or len(array) != (self.mesh.point_count if self._on_points else len(cells)):
            raise FrameError(f"The values have the shape {array.shape}. Give one row per {support}.")
        self.values = array.reshape(len(array), -1).astype(np.result_type(array, np.float32), copy=False)
        is_scalar = self.values.shape[1] == 1 and field.kind is None and field.components is None
        self._layout = Layout.of_scalars(1) if is_scalar else plain_meaning(self.values, field).layout
        if self._layout.needs_source:
            raise FrameError(f"The field {self._layout.why_not_global}. Change it to global axes first.")

    def check_size(self, count: int) -> None:
        check_expansion_size(
            count * (self.values.nbytes + 4 * 8 * self.mesh.point_count + 8 * len(self.mesh.cells.connectivity))
        )

    def verdict(self, seam: Seam, moves: Sequence[Transform], asked: int | None) -> Verdict:
        if not self._on_points:
            return Verdict(asked)
        rows, peak = SeamRows(self.values[seam.own[self.mesh][0]]), np.fmax.reduce(np.abs(self.values), None, initial=0)
        is_continuous = {part.kind for part in self._layout.parts} in ({"vector"}, {"axial"}, {"vector", "axial"})
        return Jump(seam, rows, Carriage(self._layout, moves), len(moves), peak).verdict(asked, is_continuous)

    def expanded(self, seam: Seam | None, moves: Sequence[Transform], factors: Sequence[Array]) -> Expanded:
        """The second of two lists of factors gives the imaginary part."""
        copies, carriage, cells = Copies(self.mesh, moves, seam), Carriage(self._layout, moves), self.mesh.cells
        rows, halves = copies.point_rows if self._on_points else [None] * len(moves), []
        for own in factors:
            halves.append(carried(self.values, rows, carriage, own))
            if seam is not None and self._on_points:
                on_seam = SeamRows(self.values[seam.own[self.mesh][0]])
                close_seam(seam, self.mesh, copies.numbers, on_seam, carriage, own, False, halves[-1])
        values = halves[0] if len(halves) == 1 else halves[0] + 1j * halves[1]
        mirrored = renumbered(cells, lambda *cell: mirror_order(*cell[:2])).cells if any(copies.mirrored) else None
        self.mesh.context.findings.report()
        return Expanded(copies.points(), copies.cells(cells, mirrored), values[:, 0] if self._is_flat else values)


def expand_cyclic(
    points: ArrayLike,
    cells: Cells,
    values: ArrayLike,
    sectors: int | None = None,
    origin: ArrayLike | None = None,
    axis: ArrayLike | None = None,
    *,
    nodal_diameter: int | None = 0,
    phase: float = 0,
    merge: bool = True,
    support: str = "point",
    kind: str | None = None,
    components: str | Sequence[str] | None = None,
    shear: str | None = None,
) -> Expanded:
    """The wheel of a sector. Sector k has Re[values · exp(i (2π k n / sectors + phase))], turned by 2π k / sectors.

    Real values with the nodal diameter 0 are static, and have no phase. What is None is found from the cut faces.

    >>> spoke = Cells.of_type(core.CellType.LINE, [(0, 1)])
    >>> expand_cyclic([(1, 0), (0, 1)], spoke, [1 + 0j, 1j], 4, (0, 0), (0, 0, 1), nodal_diameter=1).values.tolist()
    [1.0, 0.0, -1.0, 0.0]
    """
    piece = _Piece(points, cells, values, support, Field("values", kind, components, shear))
    asked, phase = as_nodal_diameter(nodal_diameter), as_number(phase, "phase")
    piece.check_size(as_sectors(sectors) or 1)
    wheel, seam = wheel_of(piece.whole, as_sectors(sectors), origin, axis, merge)
    piece.check_size(wheel.sectors)
    is_complex = piece.values.dtype.kind == "c"
    check_real_mode(is_complex, asked, wheel.sectors)
    verdict = piece.verdict(seam, wheel.moves, asked)
    if verdict.order is None and is_complex:
        raise no_nodal_diameter("values")
    if verdict.jump:
        piece.mesh.context.findings.warn(jump_in_wheel("values", verdict))
    factors = waves(verdict.order or 0, wheel.sectors, phase if is_complex or verdict.order else 0)
    return piece.expanded(seam if merge else None, wheel.moves, [factors])


def expand_mirror(
    points: ArrayLike,
    cells: Cells,
    values: ArrayLike,
    point: ArrayLike,
    normal: ArrayLike,
    *,
    antisymmetric: bool | Sequence[bool] = False,
    merge: bool = True,
    support: str = "point",
    kind: str | None = None,
    components: str | Sequence[str] | None = None,
    shear: str | None = None,
) -> Expanded:
    """A half model with its mirror image, whose values change sign if the load is ``antisymmetric``.

    For a quarter or an eighth, give a list of normals.

    >>> bar = Cells.of_type(core.CellType.LINE, [(0, 1)])
    >>> expand_mirror([(0, 0), (1, 0)], bar, [(0.0, 0), (2, 0)], (0, 0), (1, 0)).values[:, 0].tolist()
    [0.0, 2.0, -2.0]
    """
    planes = as_planes(point, normal, antisymmetric)
    for done, plane in enumerate(planes):
        piece = _Piece(points, cells, values, support, Field("values", kind, components, shear))
        piece.check_size(2 ** (len(planes) - done))
        seam, signs = plane.seam(piece.whole), waves(plane.antisymmetric, 2)
        if (verdict := piece.verdict(seam, plane.moves, int(plane.antisymmetric))).jump:
            piece.mesh.context.findings.warn(jump_in_mirror("values", verdict))
        factors = [signs, -1j * signs][: 1 + (piece.values.dtype.kind == "c")]
        points, cells, values = whole = piece.expanded(seam if merge else None, plane.moves, factors)
    return whole
