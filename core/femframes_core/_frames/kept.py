"""The frame of a result whose axes were kept beside it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .._arrays import Array, Index, as_ids, rows, skewness
from .._faults import Unsuitable
from .._mesh import Samples
from .base import Frame, Traits
from .transform import Transform
from .turn import Axes, Turn

_MOVED = ".moved(...)"


@dataclass(frozen=True, repr=False)
class KeptAxes(Frame):
    """Stands in a record for a frame that could not be rebuilt once the mesh has changed.

    ``array`` has nine columns, the matrix row by row, and lies on the result's own samples.
    """

    array: str
    title: str
    letters: str
    along_beam: bool
    along_normal: bool
    plane_normal: int

    @classmethod
    def standing_for(cls, frame: Frame, array: str) -> KeptAxes:
        own = frame._traits
        return cls(array, repr(frame), frame.labels, own.along_beam, own.along_normal, own.plane_normal)

    @property
    def labels(self) -> str:
        return self.letters

    @property
    def _traits(self) -> Traits:
        return Traits(self.plane_normal, self.along_beam, self.along_normal, self.along_beam or self.along_normal)

    def may_be(self, frame: Frame) -> bool:
        """Whether these axes may have come from ``frame``. After a move, only its type can be compared."""
        return self.title == repr(frame) or (
            self.title.endswith(_MOVED) and self.title.startswith(type(frame).__name__)
        )

    def matrices(self, samples: Samples) -> Array:
        found = samples.mesh.array(self.array, samples.support)
        if found is None or found[0].shape[1] != 9 or not found[1].matches(samples):
            raise Unsuitable(
                f"The axes of {self.title} were kept in the {samples.title} array {self.array!r}, which is gone. "
                "Keep that array with the result, or give the frame as `source`."
            )
        return found[0]

    def _bind(self, samples: Samples) -> Axes:
        kept = self.matrices(samples)

        def axes(index: Index) -> Turn:
            matrices = np.array(rows(kept, index).T, dtype=float, order="C").reshape(3, 3, -1)
            # Clip and the like interpolate the axes; a Newton step or three makes them orthonormal again.
            for step in range(4):
                excess = skewness(matrices)
                error = np.abs(excess).max(axis=(0, 1))
                if not (error > 1e-14).any():
                    break
                if step == 0:
                    text = "The kept axes at {which} are a blend of different frames, so these get NaN."
                    samples.report(text, as_ids(index)[error > 0.1])
                    matrices[:, :, error > 0.1] = np.nan
                matrices -= 0.5 * np.einsum("ijn,jkn->ikn", excess, matrices)
            return Turn(middle=matrices)

        return axes

    def _moved(self, move: Transform, rotation: Array) -> KeptAxes:
        """The array itself is turned with the mesh."""
        return replace(self, title=self.title.removesuffix(_MOVED) + _MOVED)

    def __repr__(self) -> str:
        return self.title
