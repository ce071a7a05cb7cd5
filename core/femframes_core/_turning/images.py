"""The images of a field under rigid moves: the one way in which values go with a moved, copied or revolved mesh."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._arrays import IDENTITY, Array
from .._fields import Layout
from .._frames import Turn, is_reflection, mirror_signs
from .rotation import FieldTurner, leaves_plane, turn_fields


class FieldImages:
    """The components of one field in each copy of a mesh. Copy k is turned, or mirrored, by ``rotations[k]``.

    A field in global axes turns, and if it is a plane one it may gain columns: ``old`` is its layout, and ``new``
    that of the images. A field in a local frame, whose axes have the letters ``labels``, keeps its values, since the
    frame goes along. A mirror reverses one of those axes to keep their handedness, and so changes some signs.

    ``reverses`` is for a vector that is itself the y of stored axes, which a mirror reverses for the same reason.
    With ``widens``, a plane field gains its missing columns even if these rotations keep it in its plane.
    """

    def __init__(
        self, layout: Layout, rotations: Sequence[Array], labels: str = "", reverses: bool = False, widens: bool = False
    ) -> None:
        self.rotations = list(rotations)
        self._labels, self._reverses = labels, reverses
        self.old = layout
        keeps_columns = not widens and (labels or self._stays_in_plane())
        self.new = layout if keeps_columns else layout.widened()

    def _stays_in_plane(self) -> bool:
        matrices = np.stack(self.rotations, axis=2)
        return not leaves_plane(self.old, lambda block: Turn(middle=matrices[:, :, block]), len(self.rotations), 2)

    def image(self, copy: int, values: Array, out: Array | None = None) -> Array:
        """The values, of the shape (n, columns), in one copy. They are written to ``out`` if that is given."""
        turner = FieldTurner(values, self.old, self.new, is_reflection(self.rotations[copy]))
        if out is not None:
            turner.result = out
        turn = Turn(self._change_of_components(copy))
        turn_fields([turner], lambda _: turn, len(values))
        return turner.result

    def axes(self, copy: int, axes: Array) -> Array:
        """Those of the local frame, of the shape (n, 3, 3), in one copy."""
        matrix = np.kron(self._signs_of_axes(copy), self.rotations[copy])
        return (axes.reshape(-1, 9) @ matrix.T).reshape(-1, 3, 3)

    def fill_axes(self, copy: int, axes: Array, out: Array) -> None:
        """As `axes`, for tables of nine columns."""
        out[:] = self.axes(copy, axes).reshape(-1, 9)

    def _change_of_components(self, copy: int) -> Array:
        if self._labels:
            return self._signs_of_axes(copy)
        rotation = self.rotations[copy]
        return -rotation if self._reverses and is_reflection(rotation) else rotation

    def _signs_of_axes(self, copy: int) -> Array:
        return mirror_signs(self._labels) if is_reflection(self.rotations[copy]) else IDENTITY
