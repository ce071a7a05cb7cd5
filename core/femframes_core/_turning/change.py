"""A change of frame on one set of samples."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from .._arrays import IDENTITY, Array, Index, blocks, dot, length
from .._faults import SOURCE, FrameError, Remedy, Unsuitable
from .._fields import Layout, Meaning, follows_stress
from .._frames import AxesTable, Frame, KeptAxes, Turn, bind, over, traits, uncovered
from .._mesh import Samples, faces_of, is_face
from .rotation import ALONG_NORMAL, FieldTurner, leaves_plane, turn_fields, warn_of_assumed_zero


class Change:
    """From ``source`` to ``target``. Samples outside the regions of a target stay as they are."""

    def __init__(self, samples: Samples, source: Frame, target: Frame) -> None:
        self.samples, self.source, self.target = samples, source, over(target, source)
        self._outside = uncovered(target, samples)
        self._source_axes, self._target_axes = bind(source, samples), bind(self.target, samples)

    @property
    def leaves_samples_out(self) -> bool:
        return self._outside is not None and bool(self.samples.named(np.flatnonzero(self._outside)))

    def _relative(self, index: Index, tables: Sequence[AxesTable | None] = ()) -> Turn:
        source, target = self._source_axes(index), self._target_axes(index)
        for table, axes in zip(tables, (source, target)):
            if table is not None and isinstance(index, slice):
                table.fill(index, axes)
        turn = source.inverse().then(target)
        if self._outside is None or not self._outside[index].any():
            return turn
        return Turn(middle=np.where(self._outside[index], IDENTITY[:, :, None], turn.matrices(length(index))))

    def turn(self, index: Index) -> Turn:
        """From the source to the target, at some of the samples."""
        return self._relative(index)

    def widens(self, layout: Layout) -> bool:
        """Whether a plane field is tilted out of its plane."""
        return leaves_plane(layout, self._relative, len(self.samples), traits(self.target).plane_normal)

    def new_layout(self, name: str, layout: Layout, widen: bool, vtk_order: bool) -> Layout:
        new = layout.widened() if widen else layout.with_normal(traits(self.target).plane_normal)
        warn_of_assumed_zero(self.samples.mesh.context.findings, name, layout, new)
        return replace(new.in_vtk_order() if vtk_order else new, labels="XYZ")

    def run(
        self,
        turners: Sequence[FieldTurner],
        tables: Sequence[AxesTable | None] = (),
        progress: Callable[[float], None] | None = None,
    ) -> None:
        """Fill the results, and the ``tables`` that keep the axes of the source and of the target."""
        # Other frames may run the user's code, or bind their parts on first use.
        is_pure = all(traits(one).portable or isinstance(one, KeptAxes) for one in (self.source, self.target))
        threads = self.samples.mesh.context.threads if is_pure else 1
        turn_fields(turners, partial(self._relative, tables=tables), len(self.samples), progress, threads)

    def layout_of(self, name: str, meaning: Meaning, values: Callable[[], Array]) -> Layout:
        """That of a field in the source. If it is never global, the source's regions must hold all that changes."""
        is_stress = meaning.is_shell_stress or (meaning.may_be_shell_stress and bool(meaning.lost))
        may_be_local = meaning.frame is None and (meaning.layout.needs_source or is_stress)
        if may_be_local and (unknown := uncovered(self.source, self.samples)) is not None:
            ids = np.flatnonzero(unknown & (True if self._outside is None else ~self._outside))
            if loaded := self.samples.named(ids[self._are_local(meaning, ids, np.abs(values()[ids]) > 0)]):
                why = meaning.layout.why_not_global if meaning.layout.needs_source else "is in the elements' own axes"
                raise Unsuitable(
                    f"{name!r} {why}, but {loaded} are in no region of the source frame.",
                    Remedy.naming("Add one to {}.", SOURCE),
                )
        return meaning.layout_in(self.source, name)

    def _are_local(self, meaning: Meaning, ids: Array, is_loaded: Array) -> Array:
        """In a mixed model, one field has the global stress of solids too."""
        layout = meaning.layout
        if self.samples.support == "point" or layout.is_curvilinear:
            return np.asarray(is_loaded.any(axis=1) & layout.needs_source)
        dimensions = self.samples.mesh.cells.dimensions[self.samples.owners(ids)]
        is_solid = (dimensions == 3) | ((dimensions == 2) & (not meaning.placement.among_resultants))
        stress = [position for position, column in enumerate(layout.columns) if follows_stress(column.prefix)]
        is_loaded[np.ix_(is_solid, stress)] = False
        return np.asarray(is_loaded.any(axis=1))

    def check_resultants(self, name: str, turner: FieldTurner) -> None:
        """Refuse shell resultants that were turned to a frame whose z is not the normal."""
        wrong = self.samples.named(turner.off_normal)
        if not (wrong or traits(self.source).along_normal or traits(self.target).along_normal):
            wrong = self.samples.named(self._off_face_normal(turner.result))
        if wrong:
            raise Unsuitable(
                f"{name!r} holds shell resultants, which turn only about the shell's normal, but the z axis of "
                f"{self.target!r} or of its source is not that normal at {wrong}.",
                Remedy(
                    "Use Shell(direction), Shell.along(frame, axis) or Intrinsic().",
                    panel="Set Frame to Shell, Shell along cylinder or Intrinsic.",
                    shell="Use --frame shell or --frame intrinsic.",
                ),
            )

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


def check_order(order: str) -> bool:
    """Whether VTK's order is asked for."""
    if order not in ("input", "vtk"):
        raise FrameError(f"The order {order!r} is unknown. Use 'input' or 'vtk'.")
    return order == "vtk"
