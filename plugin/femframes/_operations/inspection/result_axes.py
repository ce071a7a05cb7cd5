"""The axes that a result is given in, for each cell."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Frame
from femframes_core._arrays import Array
from femframes_core._frames import Axes, Turn, all_axes, is_local, orthonormalise
from femframes_core._mesh import Samples

from ..._data import Block, Model, Place
from ..._fields import StoredField, fields_of, frame_of_field


class ResultAxes(Frame):
    """The mean, over each cell, of the axes that a field's values are in.

    They come from the table that travels with the field, so they hold after a cut, a warp or a move.
    """

    def __init__(self, name: str, title: str, labels: str, by_place: dict[Place, Array]) -> None:
        self.name, self._title, self._labels, self._by_place = name, title, labels, by_place

    @property
    def labels(self) -> str:
        return self._labels

    def _bind(self, samples: Samples) -> Axes:
        assert isinstance(samples.mesh, Block) and samples.support == "cell"
        matrices = self._by_place.get(samples.mesh.place)
        if matrices is None:  # the block does not have the field
            matrices = np.full((3, 3, len(samples)), np.nan)
        return lambda index: Turn(middle=matrices[:, :, index].copy())

    def __eq__(self, other: object) -> bool:
        return other is self

    __hash__ = Frame.__hash__

    def __repr__(self) -> str:
        return self._title


def latest_result_axes(mesh: vtkDataObject, shown: Sequence[str] = ()) -> ResultAxes | None:
    """Those of the latest result; None if no field is in a local frame.

    That is the one of which a filter has ``shown`` a component, as "S_cyl TT", or else the last that was added.
    """
    model = Model(mesh)
    results = [field for found in model.each(fields_of).values() for field in found if _has_recorded_frame(field)]
    if not any(model.exchange(lambda: any(is_local(field.meaning.frame) for field in results))):
        return None

    keys = model.union(lambda: [field.key for field in results])
    shown = model.union(lambda: shown)
    on_screen = [key for key in keys if any(copy.startswith(f"{key[1]} ") for copy in shown)]
    local = model.union(lambda: [field.key for field in results if is_local(field.meaning.frame)])
    key = (on_screen or local)[-1]

    latest = {field.block: field for field in results if field.key == key}
    axes = model.each(lambda block: cell_axes_of(latest[block]) if block in latest else None)
    frames = [frame_of_field(field) for field in latest.values()]
    title, labels = model.union(lambda: [(repr(frame), frame.labels) for frame in frames])[0]
    model.conclude()
    return ResultAxes(key[1], title, labels, {block.place: matrices for block, matrices in axes.items()})


def _has_recorded_frame(field: StoredField) -> bool:
    meaning = field.meaning
    return field.is_directional and meaning.frame is not None and meaning.known_frame is not None


def cell_axes_of(field: StoredField) -> Array:
    """The matrices of a field's own frame, of the shape (3, 3, cells)."""
    samples = field.samples()
    at_samples = all_axes(frame_of_field(field), samples).reshape(-1, 9)
    means = np.ascontiguousarray(_cell_means(at_samples, samples).T).reshape(3, 3, -1)
    return _nearest_rotations(means)


def _cell_means(values: Array, samples: Samples) -> Array:
    block, quadrature = samples.mesh, samples.quadrature
    if samples.support == "cell":
        return values
    if quadrature is None:
        return block.cell_means(values, slice(0, block.cell_count))
    means = np.full((block.cell_count, values.shape[1]), np.nan)
    owning = quadrature.counts > 0
    counts = quadrature.counts[owning]
    if len(counts):
        means[owning] = np.add.reduceat(values[quadrature.used_rows], np.cumsum(counts) - counts) / counts[:, None]
    return means


def _nearest_rotations(means: Array) -> Array:
    """The polar decomposition: by Newton's steps, and by the SVD in a cell whose axes differ too much for those."""
    rotations = means.copy()
    coarse = orthonormalise(rotations)
    left, _, right = np.linalg.svd(means[:, :, coarse].transpose(2, 0, 1))
    left[:, :, 2] *= np.linalg.det(left @ right)[:, None]
    rotations[:, :, coarse] = (left @ right).transpose(1, 2, 0)
    return rotations
