"""Frames that come from the cells, and how samples other than cells get them."""

from __future__ import annotations

from collections.abc import Callable
from hashlib import blake2b
from typing import ClassVar

import numpy as np

from .._arrays import Array, Index, as_ids, blocks, complete, length, nodal_means, normalise, ranges
from .._faults import BY_REGION, Finding, Message, Name, Remedy, Unsuitable
from .._mesh import Samples
from .base import Frame
from .cache import FrameCache
from .turn import Axes, Turn

# From the numbers of some cells to their axes, of shape (3, 3, n).
CellAxes = Callable[[Index], Array]


class ElementFrame(Frame):
    """A frame with one set of axes per cell, for the cells that it fits."""

    _needs: ClassVar[str]  # the cells that it fits, in words

    @property
    def _cacheable(self) -> bool:
        """Whether the axes depend on the geometry alone."""
        return True

    def _fits(self, samples: Samples, index: Index) -> Array:
        """A mask of which of these cells the frame is defined on."""
        raise NotImplementedError

    def _on_cells(self, cells: Samples) -> CellAxes:
        """The function is called only for cells that the frame fits."""
        raise NotImplementedError

    def _leeway(self, cells: Samples, ids: Array) -> Array | float:
        """How far, in degrees, a direction that is projected on these cells is from having no projection."""
        return np.nan

    def _bind(self, samples: Samples) -> Axes:
        cell_axes = self._cell_axes(samples.of_cells(), report_misfits=samples.support != "point")
        return spread(cell_axes, samples, self)

    def _cell_axes(self, cells: Samples, report_misfits: bool) -> CellAxes:
        """The axes of any cells; NaN for those that the frame does not fit."""
        mesh, name = cells.mesh, type(self).__name__
        if mesh.point_count and (cells.chosen is None or len(cells.chosen)):
            fits_some = any(self._fits(cells, index).any() for _, index in cells.chosen_blocks())
            complaint = f"{name} fits none of the cells it is given: it needs {self._needs}. Choose another frame."
            mesh.context.findings.demand(complaint, fits_some)
        misfit = Finding(
            Message(
                f"{name} needs {self._needs}, so it gives NaN on {{which}}.",
                Remedy.naming("Give them a frame with {}.", BY_REGION),
            )
        )
        cache = mesh.context.cache if self._cacheable else None
        fitting_axes = self._cached(cells, cache) if isinstance(cache, FrameCache) else self._on_cells(cells)

        def axes(index: Index) -> Array:
            fits = self._fits(cells, index)
            if fits.all():
                return fitting_axes(index)
            ids = as_ids(index)
            if report_misfits:
                mesh.report(misfit, ids[~fits])
            return on_some(fitting_axes, ids, fits)

        return axes

    def _cached(self, cells: Samples, cache: FrameCache) -> CellAxes:
        chosen = cells.chosen

        def compute() -> Array:
            fitting_axes = self._on_cells(cells)
            matrices = np.empty((3, 3, len(cells) if chosen is None else len(chosen)))
            for places, index in cells.chosen_blocks():
                fits = self._fits(cells, index)
                matrices[:, :, places] = (
                    fitting_axes(index) if fits.all() else on_some(fitting_axes, as_ids(index), fits)
                )
            return matrices

        matrices = cache._axes(
            cells.mesh, (self, None if chosen is None else blake2b(chosen.tobytes()).digest()), compute
        )
        return lambda index: matrices[:, :, index if chosen is None else np.searchsorted(chosen, as_ids(index))]


def on_some(cell_axes: CellAxes, ids: Array, chosen: Array) -> Array:
    """The axes of the cells in the mask ``chosen``, and NaN for the others."""
    matrices = np.full((3, 3, len(ids)), np.nan)
    if chosen.any():
        matrices[:, :, chosen] = cell_axes(ids[chosen])
    return matrices


def spread(cell_axes: CellAxes, samples: Samples, frame: Frame) -> Axes:
    """Give each sample the axes of its cell or cells."""
    if samples.support == "point":
        return _at_points(cell_axes, samples, frame)
    if samples.support == "cell":
        return lambda index: Turn(middle=cell_axes(index))

    def axes(index: Index) -> Turn:
        owners = samples.owners(index)
        first = np.append(True, owners[1:] != owners[:-1])
        matrices = on_some(cell_axes, owners[first], owners[first] >= 0)
        return Turn(middle=matrices.take(np.cumsum(first) - 1, axis=2))

    return axes


def _at_points(cell_axes: CellAxes, samples: Samples, frame: Frame) -> Axes:
    mesh, main = samples.mesh, 0 if frame._traits.along_beam else 2
    mesh.context.need_neighbours("An element frame at points")
    average, (starts, users) = mesh.context.average, _users_of_points(samples)
    least = 1e-3 if average else np.cos(5e-4 if mesh.precision > 1e-10 else 1e-4)  # room for rounded coordinates

    def means_at(ids: Array) -> tuple[Array, Array, Array]:
        """The mean axes of the cells around some points; those with no such cell; and those whose cells disagree."""
        counts = starts[ids + 1] - starts[ids]
        cells, which = np.unique(users[ranges(starts[ids], counts)], return_inverse=True)
        own = cell_axes(cells.astype(np.int64)).reshape(9, -1) if len(cells) else np.empty((9, 0))
        defined = np.isfinite(own.sum(axis=0))[which]
        own, places = own.take(which[defined], axis=1), np.repeat(np.arange(len(ids)), counts)[defined]
        counts = np.bincount(places, minlength=len(ids))
        means = nodal_means(places, own.T, len(ids)).T.reshape(3, 3, -1).copy()
        normalise(means[main], 0.1)
        complete(means, main, means[(main + 1) % 3].copy(), 0.1)
        # The cosine of the widest angle between an axis of a point and the same axis of one of its cells.
        agreement = np.einsum("ijn,ijn->in", means.take(places, axis=2), own.reshape(3, 3, -1)).min(axis=0)
        return means, ids[counts == 0], ids[np.unique(places[~(agreement >= least)])]

    def axes(index: Index) -> Turn:
        if not length(index):
            return Turn(middle=np.empty((3, 3, 0)))
        ids = as_ids(index)
        parts = [means_at(ids[part]) for part in blocks(len(ids), 4096)]  # each point takes the room of all its cells
        means, unused, conflicts = (np.concatenate(found, axis=-1) for found in zip(*parts))
        if len(mesh.owned("point", conflicts)):
            everywhere = [means_at(as_ids(block))[2] for block in blocks(mesh.point_count)]
            raise _conflict(frame, samples.named(np.concatenate(everywhere)), average)
        samples.report(f"{type(frame).__name__} gives NaN at {{which}}, which no cell that it fits uses.", unused)
        return Turn(middle=means)

    return axes


def _users_of_points(samples: Samples) -> tuple[Array, Array]:
    """Point ``i`` is a node of the chosen cells ``users[starts[i]:starts[i + 1]]``. Both are kept small."""
    mesh = samples.mesh
    cells = slice(0, mesh.cell_count) if samples.chosen is None else samples.chosen
    nodes, sizes = mesh.cells.nodes(cells)
    narrow = np.min_scalar_type(-max(len(nodes), mesh.cell_count, 1 << 16) - 1)
    starts = np.append(0, np.cumsum(np.bincount(nodes, minlength=mesh.point_count))).astype(narrow)
    return starts, np.repeat(as_ids(cells).astype(narrow), sizes)[np.argsort(nodes, kind="stable")]


def _conflict(frame: Frame, points: str, average: bool) -> Unsuitable:
    if average:
        return Unsuitable(
            f"The {type(frame).__name__} frames of the cells around {points} point opposite ways, so they cannot "
            "be averaged.",
            Remedy.naming(
                "Mend the cells that {} flags, or use cell or element-node values.",
                Name("check_orientation", "Local Frames' Check Orientation", "`femframes show`"),
            ),
        )
    return Unsuitable(
        f"The cells around {points} have different {type(frame).__name__} frames.",
        Remedy.naming(
            "Use cell, element-node or Gauss-point values, or ask for averaged frames ({}).",
            Name("average=True", "tick Average Frames", "--average"),
        ),
    )
