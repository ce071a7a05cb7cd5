"""The frame of a result, read from a table that travels with its samples.

A row has the sample's position at the conversion and a mark of the frame. Around an axis it also has the radius,
which gives away rows that were blended. For a frame that position alone does not give, it has the matrix instead.
No table has 3, 6 or 9 columns, since other tools would turn it as a vector or a tensor.
"""

from __future__ import annotations

import zlib
from dataclasses import dataclass, replace

import numpy as np

from .._arrays import IDENTITY, Array, Index, as_ids, blocks, length, rows, sampled_ids, skewness
from .._faults import SOURCE, Remedy, Unsuitable
from .._mesh import ArrayMesh, Samples
from .base import Frame, Traits, changed
from .bases import is_reflection, mirror_signs
from .curvilinear import AxisFrame
from .motion import was_shifted, was_turned
from .transform import Transform, rigid_part
from .turn import Axes, Turn

POSITION, MARK, RADIUS, MATRIX = slice(0, 3), 3, 4, slice(-9, None)
FIXED_WIDTH, AXIS_WIDTH, WHOLE_WIDTH = 4, 5, 13
# The mean of two sets of axes 37° apart falls short of orthonormal by this much.
BLENDED = 0.1

_MOVED = ".moved(...)"
_BLEND = (
    "The axes at {which} are a blend of different frames, so these get NaN. "
    "Change the frame after the filter that interpolated them."
)


@dataclass(frozen=True, repr=False)
class KeptAxes(Frame):
    """``array`` names the table. ``original`` is the frame that was given, where a record can hold it."""

    array: str
    title: str
    letters: str
    along_beam: bool
    along_normal: bool
    plane_normal: int
    original: Frame | None = None
    mark: int = 0
    at_centres: bool = False  # the positions are those of whole cells, which a cut or a probe does not keep
    doubt: str = ""  # said whenever the axes are used

    @property
    def labels(self) -> str:
        return self.letters

    @property
    def _traits(self) -> Traits:
        return Traits(self.plane_normal, self.along_beam, self.along_normal, self.along_beam or self.along_normal)

    def marked(self, width: int) -> KeptAxes:
        """With the mark of a table of this width. Whole matrices hold wherever they came from, so they share theirs."""
        state = self.original._state() if self.original and width < WHOLE_WIDTH else (self.letters, self.plane_normal)
        return replace(self, mark=zlib.crc32(repr(state).encode()) % (1 << 18) + 1)

    def table(self, samples: Samples) -> Array | None:
        """None if it is gone."""
        found = samples.mesh.array(self.array, samples.support)
        widths = (9,) if not self.mark else (WHOLE_WIDTH, FIXED_WIDTH, AXIS_WIDTH)[: 3 if self.original else 1]
        return found[0] if found and found[0].shape[1] in widths and found[1].matches(samples) else None

    def why_lost(self, samples: Samples) -> str:
        """What another tool has done that these axes cannot follow; empty if nothing."""
        table = self.table(samples)
        if table is None:
            return ""
        marks = table[:, MARK]
        if (np.abs(marks[marks > 0] - self.mark) > 0.5).any():
            return "was merged with a result in another frame"
        if was_turned(*self._then_and_now(table, samples)):
            return "was recorded before another tool turned or mirrored the mesh"
        return ""

    def was_shifted(self, samples: Samples) -> bool:
        table = self.table(samples)
        return table is not None and was_shifted(*self._then_and_now(table, samples)[:2])

    def _then_and_now(self, table: Array, samples: Samples) -> tuple[Array, Array, bool]:
        """Some samples' positions, and whether the two would be equal after any cut."""
        ids = sampled_ids(len(table), 2048)
        ids = ids[(table[ids, MARK] > 0) & (samples.owners(ids) >= 0)]
        return table[ids, POSITION], samples.positions(ids), samples.support != "cell" and not self.at_centres

    def _bind(self, samples: Samples) -> Axes:
        table, findings = self.table(samples), samples.mesh.context.findings
        if self.doubt:
            findings.warn(self.doubt)
        if table is None:
            gone = f"The axes of {self.title} were kept in the {samples.title} array {self.array!r}, which is gone."
            remedy = Remedy.naming("Keep that array with the result, or give the frame as {}.", SOURCE)
            if self.original is None:
                raise Unsuitable(gone, remedy)
            findings.warn(
                f"{gone} They are taken where the samples are now, which is wrong if the mesh was moved or merged "
                "since.",
                remedy,
            )
            return self.original._bind(samples)
        if self.original is None or table.shape[1] > AXIS_WIDTH:
            return lambda index: _from_matrices(rows(table, index), samples, index)
        return _from_positions(self.original, table, samples)

    def _moved(self, move: Transform, rotation: Array) -> KeptAxes:
        original = self.original and self.original._moved(move, rotation)
        return replace(
            self, title=repr(original) if original else self.title.removesuffix(_MOVED) + _MOVED, original=original
        )

    def moved_with(self, table: Array, move: Transform) -> tuple[KeptAxes, Array]:
        """The frame and the table of the moved mesh."""
        rotation, scale = rigid_part(move)
        kept = self._moved(move, rotation).marked(table.shape[1])
        moved = np.empty(table.shape, dtype=table.dtype if table.shape[1] == FIXED_WIDTH else float)
        moved[:, POSITION] = move.apply(table[:, POSITION])
        moved[:, MARK] = np.where(table[:, MARK] > 0, kept.mark, table[:, MARK])
        if table.shape[1] == AXIS_WIDTH:
            moved[:, RADIUS] = scale * table[:, RADIUS]
        if table.shape[1] == WHOLE_WIDTH:
            signs = mirror_signs(self.letters) if is_reflection(rotation) else IDENTITY
            moved[:, MATRIX] = table[:, MATRIX] @ np.kron(signs, rotation).T
        return kept, moved

    def __repr__(self) -> str:
        return self.title


def as_given(frame: Frame) -> Frame:
    """What the user would call a recorded frame."""
    return frame.original if isinstance(frame, KeptAxes) and frame.original else frame


def orthonormalise(matrices: Array) -> Array:
    """Mend interpolated axes in place, by Newton's steps. Returns a mask of the blends, which become NaN."""
    blended = np.zeros(matrices.shape[2], dtype=bool)
    for _ in range(4):
        excess = skewness(matrices)
        error = np.abs(excess).max(axis=(0, 1))
        if not (error > 1e-14).any():
            break
        blended |= error > BLENDED
        matrices[:, :, blended] = np.nan
        matrices -= 0.5 * np.einsum("ijn,jkn->ikn", excess, matrices)
    return blended


def _from_matrices(part: Array, samples: Samples, index: Index) -> Turn:
    matrices = np.array(part[:, MATRIX].T, dtype=float, order="C").reshape(3, 3, -1)
    if part.shape[1] == WHOLE_WIDTH:  # a probe leaves zeros where it finds no cell
        matrices[:, :, part[:, MARK] == 0] = IDENTITY[:, :, None]
    samples.report(_BLEND, as_ids(index)[orthonormalise(matrices)])
    return Turn(middle=matrices)


def _from_positions(frame: Frame, table: Array, samples: Samples) -> Axes:
    if not isinstance(frame, AxisFrame) or table.shape[1] < AXIS_WIDTH:
        return frame._bind(samples)
    as_they_were = Samples(ArrayMesh(table[:, POSITION], None), "point")
    of_positions = changed(frame, _on_axis="nan")._bind(as_they_were)

    def axes(index: Index) -> Turn:
        part, turn = rows(table, index), of_positions(index)
        assert turn.middle is not None
        blended = frame._radii(part[:, POSITION]) ** 2 < (1 - BLENDED) * part[:, RADIUS].astype(float) ** 2
        samples.report(_BLEND, as_ids(index)[blended])
        turn.middle[..., blended] = np.nan
        turn.middle[..., part[:, MARK] == 0] = 1 if turn.middle.ndim == 1 else IDENTITY[:, :, None]
        return turn

    return axes


def same_axes(first: Frame, mine: Samples, second: Frame, theirs: Samples) -> bool:
    """Whether two frames give the same axes at samples that match."""
    if isinstance(first, KeptAxes) and isinstance(second, KeptAxes) and as_given(first) == as_given(second):
        tables = first.table(mine), second.table(theirs)
        if tables[0] is not None and tables[1] is not None and np.array_equal(tables[0], tables[1], equal_nan=True):
            return True
    one, other = first._bind(mine), second._bind(theirs)
    return first.labels == second.labels and all(
        np.allclose(one(part).matrices(length(part)), other(part).matrices(length(part)), 0, 1e-6, equal_nan=True)
        for part in blocks(len(mine))
    )
