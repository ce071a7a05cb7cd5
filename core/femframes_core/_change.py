"""A change of frame on one set of samples."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ._axes import IDENTITY, dot
from ._blocks import Array, Index, blocks, length
from ._errors import FrameError, Unsuitable
from ._faces import faces_of, is_face
from ._findings import which_of
from ._frames.base import Frame
from ._frames.by_region import ByRegion, over
from ._layout import Layout
from ._rotation import ALONG_NORMAL, FieldTurner, leaves_plane, turn_fields
from ._samples import Samples
from ._turn import Turn


def layout_in(frame: Frame, layout: Layout, name: str) -> Layout:
    """What the columns of a field that has no record mean, given the frame that it is in."""
    if not layout.is_curvilinear:
        # code_aster's 2D cylindrical results keep the names X Y for what are R and T.
        plain = frame._plane_normal == 2 or any(part.normal != 2 for part in layout.plane_parts)
        return layout if plain else layout.with_normal(frame._plane_normal)
    if not layout.letters <= set(frame.labels):
        raise Unsuitable(
            f"{name!r} has the components {' '.join(layout.names(layout.labels))}, which are not those of {frame!r}. "
            "Give the frame that it is in as `source`."
        )
    return layout.relabelled(frame.labels)


def needs_source(name: str, why: str) -> str:
    return f"{name!r} {why}, and no record says which. Give the frame that it is in as `source`."


def why_not_global(layout: Layout) -> str:
    if layout.is_curvilinear:
        return "is in a cylindrical or spherical frame, by its component names"
    return f"holds {layout.title}, which are in an element frame such as {'Beam()' if layout.beam else 'Shell(...)'}"


class Change:
    """From ``source`` to ``target``. Samples outside the regions of a target stay as they are."""

    def __init__(self, samples: Samples, source: Frame, target: Frame) -> None:
        self.samples, self.source, self.target = samples, source, over(target, source)
        self._outside = target._uncovered(samples) if isinstance(target, ByRegion) else None
        self._source_axes, self._target_axes = source._bind(samples), self.target._bind(samples)
        self._kept: Array | None = None

    @property
    def leaves_samples_out(self) -> bool:
        if self._outside is None:
            return False
        owners = self.samples.owners(np.flatnonzero(self._outside))
        return len(self.samples.mesh.owned(self.samples.noun, owners[owners >= 0])) > 0

    def _relative(self, index: Index) -> Turn:
        target = self._target_axes(index)
        if self._kept is not None:
            self._kept[index] = target.matrices(length(index)).reshape(9, -1).T
        turn = self._source_axes(index).inverse().then(target)
        if self._outside is None or not self._outside[index].any():
            return turn
        return Turn(middle=np.where(self._outside[index], IDENTITY[:, :, None], turn.matrices(length(index))))

    def widens(self, layout: Layout) -> bool:
        """Whether a plane field is tilted out of its plane."""
        return leaves_plane(layout, self._relative, len(self.samples), self.target._plane_normal)

    def new_layout(self, layout: Layout, widen: bool, vtk_order: bool) -> Layout:
        new = layout.widened() if widen else layout.with_normal(self.target._plane_normal)
        return replace(new.in_vtk_order() if vtk_order else new, labels="XYZ")

    def run(
        self, turners: Sequence[FieldTurner], keep_axes: bool = False, progress: Callable[[float], None] | None = None
    ) -> Array | None:
        """Fill the results. With ``keep_axes``, also return the target's matrices, nine columns per sample."""
        kept = self._kept = np.empty((len(self.samples), 9)) if keep_axes else None
        turn_fields(turners, self._relative, len(self.samples), progress)
        self._kept = None
        return kept

    def check_source_covers(self, name: str, values: Array, layout: Layout) -> None:
        """For a field that is never global: its source's regions must hold all that is converted."""
        if isinstance(self.source, ByRegion):
            unknown = self.source._uncovered(self.samples) & (True if self._outside is None else ~self._outside)
            ids = np.flatnonzero(unknown)
            loaded = self._named(ids[(np.abs(values[ids]) > 0).any(axis=1)])
            if loaded:
                raise Unsuitable(
                    f"{name!r} {why_not_global(layout)}, but {loaded} are in no region of `source`. Add one."
                )

    def check_resultants(self, name: str, turner: FieldTurner) -> None:
        """Refuse shell resultants that were turned to a frame whose z is not the normal."""
        wrong = self._named(turner.off_normal)
        if not (wrong or self.source._along_normal or self.target._along_normal):
            wrong = self._named(self._off_face_normal(turner.result))
        if wrong:
            raise Unsuitable(
                f"{name!r} holds shell resultants, which turn only about the shell's normal, but the z axis of "
                f"{self.target!r} or of its source is not that normal at {wrong}. "
                "Use Shell(direction), Shell.along(frame, axis) or Intrinsic()."
            )

    def _named(self, ids: Array) -> str:
        samples = self.samples
        owners = np.unique(samples.owners(ids))
        owners = samples.mesh.owned(samples.noun, owners[owners >= 0])
        return which_of(samples.noun, owners, samples.mesh.name) if len(owners) else ""

    def _off_face_normal(self, values: Array) -> Array:
        """One sample of each face whose normal is plainly not the z axis that both frames share."""
        samples, mesh = self.samples, self.samples.mesh
        found = [np.empty(0, dtype=int)]
        for block in blocks(mesh.cell_count):
            faces = np.flatnonzero(is_face(mesh.cells, block)) + block.start
            if samples.quadrature is not None:
                faces = faces[samples.quadrature.counts[faces] > 0]
                ids = samples.quadrature.starts[faces]
            else:
                ids = faces if samples.support == "cell" else mesh.cells.table(faces, 1)[:, 0]
            chosen = np.isfinite(values[ids]).any(axis=1) & (True if self._outside is None else ~self._outside[ids])
            if chosen.any():
                faces, ids = faces[chosen], ids[chosen]
                turn = self._target_axes(ids)
                # Axes that vary may follow the true curved surface, which the facets only approximate.
                limit = 10 * ALONG_NORMAL if turn.middle is None else 0.5
                found.append(ids[dot(turn.matrices(len(ids))[2], faces_of(mesh, faces).normals) < np.cos(limit)])
        return np.concatenate(found)


def lacks_diagonal_warning(name: str) -> str:
    return (
        f"{name!r} has no normal component across its plane, and the new axes leave that plane: it is taken as "
        "zero. That holds for plane stress, not for plane strain; add the column if it is not zero."
    )


def check_order(order: str) -> bool:
    """Whether VTK's order is asked for."""
    if order not in ("input", "vtk"):
        raise FrameError(f"The order {order!r} is unknown. Use 'input' or 'vtk'.")
    return order == "vtk"
