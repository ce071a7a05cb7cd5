"""Turning whole fields, block by block."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from .._arrays import Array, blocks, each_block
from .._faults import Fate, Findings, Remedy
from .._fields import Layout
from .._frames import Axes, Turn
from .kernel import PartKernel, blank

# A plane field keeps its columns only if the others would be rounding errors.
_IN_PLANE = 1e-12
# The angle, in radians, within which a frame's z counts as a shell's normal.
ALONG_NORMAL = 1e-4
_ASSUMED_ZERO = Fate.warning(
    "The new axes leave the plane of {names}. The normal component across that plane is not given, and is taken as "
    "zero. That holds for plane stress, not for plane strain.",
    Remedy("Add the column if it is not zero."),
)


class FieldTurner:
    """Fills ``result`` with ``values`` turned from the layout ``old`` into ``new``.

    ``reflected``: the turn stands for a mirror image of the body, so axial vectors change sign.
    ``column_axes``: it holds two-point tensors, whose columns go to these axes while their rows take the turn.
    """

    def __init__(
        self, values: Array, old: Layout, new: Layout, reflected: bool = False, column_axes: Axes | None = None
    ) -> None:
        self._column_axes = column_axes
        self.result = np.empty((len(values), new.width), dtype=values.dtype if values.dtype.kind in "fc" else float)
        self._values, self._old, self._new = values, old, new
        self._off_normal: list[Array] = []
        targets = {(part.prefix, part.kind): part for part in new.parts}
        self._kernels = []
        for part in old.parts:
            target = targets[part.prefix, part.kind]
            sign = -1.0 if reflected and part.kind == "axial" else 1.0
            shears = old.shear_factor(part), new.shear_factor(target)
            self._kernels.append((part, target, PartKernel(part, target, shears, sign)))

    @property
    def off_normal(self) -> Array:
        """The samples at which shell resultants were asked to leave their plane. Their result is wrong."""
        return np.concatenate([np.empty(0, dtype=int), *self._off_normal])

    def fill(self, block: slice, turn: Turn) -> None:
        values, out = self._values[block], self.result[block]
        if self._old.extras:
            out[:, self._new.extras] = values[:, self._old.extras]
        in_plane = self._about_normal(block, turn) if self._old.in_shell else turn
        for part, target, kernel in self._kernels:
            own_turn = in_plane if part.in_shell else turn
            if self._column_axes is not None and part.kind == "matrix":
                sides = [one.matrices(len(values)) for one in (turn, self._column_axes(block))]
                kernel.apply_by_side(sides[0], sides[1], values, out)
            elif values.dtype.kind == "c":
                kernel.apply(own_turn, values.real, out.real)
                kernel.apply(own_turn, values.imag, out.imag)
                blank(out, np.isnan(out[:, target.columns[0]]), target)
            else:
                kernel.apply(own_turn, values, out)
        for copy, original in self._new.copies:
            out[:, copy] = out[:, original]

    def _about_normal(self, block: slice, turn: Turn) -> Turn:
        """Note where the turn is not one about z, and give it in its cheapest form."""
        matrices = turn.matrices(block.stop - block.start)
        x, y, z = matrices[2]
        tilted = np.flatnonzero((x * x + y * y > ALONG_NORMAL**2) | (z < 0))
        if len(tilted):
            columns = [column for part in self._old.parts if part.in_shell for column in part.columns]
            # Where a mesh mixes beams and shells, solvers fill the shell columns of the beams with zeros.
            loaded = (np.abs(self._values[block][tilted[:, None], columns]) > 0).any(axis=1)
            self._off_normal.append(tilted[loaded] + block.start)
        if (matrices[0, 0] * matrices[1, 1] - matrices[0, 1] * matrices[1, 0] < -0.5).any():
            return turn  # a reflection in the plane
        angle = np.empty(len(z), dtype=complex)
        angle.real, angle.imag = matrices[0, 0], matrices[0, 1]
        return Turn(middle=angle)


def turn_fields(
    turners: Sequence[FieldTurner],
    axes: Axes,
    count: int,
    progress: Callable[[float], None] | None = None,
    threads: int = 1,
) -> None:
    """Fill several fields in one sweep, so that each block's axes are computed once."""

    def fill(block: slice) -> None:
        with np.errstate(invalid="ignore", over="ignore"):
            turn = axes(block)
            for turner in turners:
                turner.fill(block, turn)

    each_block(count, fill, progress, threads)


def leaves_plane(layout: Layout, axes: Axes, count: int, normal: int) -> bool:
    """Whether a plane field needs more columns than it has, if its normal is to be the new axis ``normal``."""
    if not layout.plane_parts:
        return False
    others = [axis for axis in range(3) if axis != normal]
    old_normals = sorted({part.normal or 0 for part in layout.plane_parts})
    for block in blocks(count):
        turn = axes(block)
        matrices = turn.matrices(1 if turn.middle is None else block.stop - block.start)
        if (np.abs(matrices[np.ix_(others, old_normals)]) > _IN_PLANE).any():
            return True
        if turn.middle is None:
            break
    return False


def warn_of_assumed_zero(findings: Findings, name: str, old: Layout, new: Layout) -> None:
    if new.width > old.width and any(part.lacks_diagonal for part in old.parts):
        findings.account.enter(_ASSUMED_ZERO, name)


def spread_nan(layout: Layout, *halves: Array) -> None:
    """Make each vector or tensor that has a NaN component all NaN, in place, in both halves of a complex pair."""
    with np.errstate(invalid="ignore", over="ignore"):  # a solver may have written infinities
        may_have_nan = any(np.isnan(half.sum()) for half in halves)
    for part in layout.parts if may_have_nan else ():
        spoilt = np.any([np.isnan(half[:, part.columns]).any(axis=1) for half in halves], axis=0)
        for half in halves:
            blank(half, spoilt, part)
