"""A few hundred rows of a field, each with the displacement gradient there. No whole mesh is copied for that."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from vtkmodules.vtkCommonCore import vtkIdList

from femframes_core import Cells
from femframes_core._arrays import Array, nodal_means, ranges, sampled_ids
from femframes_core._fields import RowSample, needs_closer_look
from femframes_core._mesh import ArrayMesh, Samples, gradient

from ..._data import Block
from ..stored import StoredField

_CELLS, _NODES = 300, 100
_SMALL = 20_000  # cells, among which those around some nodes are found in no time


class _Patch:
    """The solids among some cells of a block, or the faces of a plane model, as a mesh of their own."""

    def __init__(self, block: Block, ids: Array) -> None:
        types = np.array([block.dataset.GetCellType(k) for k in ids.tolist()], dtype=np.uint8)
        kept = Cells(types, types, types).dimensions == (2 if block.context.is_flat else 3)
        self.ids, listed, nodes = ids[kept], vtkIdList(), []
        for k in self.ids.tolist():
            block.dataset.GetCellPoints(k, listed)
            nodes.append(list(map(listed.GetId, range(listed.GetNumberOfIds()))))
        self.nodes, own = np.unique(np.array([node for row in nodes for node in row], dtype=int), return_inverse=True)
        cells = Cells(types[kept], np.cumsum([0, *map(len, nodes)]), own)
        self.mesh = ArrayMesh(block.positions(self.nodes), cells)
        self.owners = np.repeat(np.arange(len(cells)), cells.sizes)


def _cells_around(block: Block, nodes: Array) -> Array:
    if hasattr(block.dataset, "GetExtent") and not block.dataset.IsA("vtkExplicitStructuredGrid"):
        listed, found = vtkIdList(), set[int]()
        for node in nodes.tolist():
            block.dataset.GetPointCells(node, listed)
            found.update(map(listed.GetId, range(listed.GetNumberOfIds())))
        return np.array(sorted(found))
    wanted = np.zeros(block.point_count, dtype=bool)
    wanted[nodes] = True
    return np.unique(block.cells.uses_of(wanted)[0])


def _means(values: Array, groups: Array, count: int) -> Array:
    return nodal_means(groups, values.reshape(len(values), -1), count).reshape(count, *values.shape[1:])


class Displacement:
    """A point field whose gradient the tensors of its block are compared with."""

    def __init__(self, vector: StoredField) -> None:
        vector.samples()  # which checks its length
        self._vector, self._block = vector, vector.block
        self._patch = _Patch(self._block, self._block.owned("cell", sampled_ids(self._block.cell_count, _CELLS)))

    def _gradients(self, patch: _Patch, support: str, ids: Array) -> Array:
        part, values = self._vector.layout.parts[0], np.zeros((len(patch.nodes), 3))
        values[:, [axis for (axis,) in part.slots]] = self._vector.rows(patch.nodes)[:, list(part.columns)]
        return gradient(Samples(patch.mesh, support), values, ids)

    @cached_property
    def _at_centres(self) -> Array:
        return self._gradients(self._patch, "cell", np.arange(len(self._patch.ids)))

    @cached_property
    def _at_nodes(self) -> tuple[Array, Array]:
        """A solver's nodal value is a mean over the cells around: of their values at the node, or at their centres."""
        nodes = self._patch.nodes[sampled_ids(len(self._patch.nodes), _NODES)]
        patch = _Patch(self._block, _cells_around(self._block, nodes))
        own, centres = np.searchsorted(patch.nodes, nodes), self._gradients(patch, "cell", np.arange(len(patch.ids)))
        means = _means(centres[patch.owners], patch.mesh.cells.connectivity, len(patch.nodes))
        return nodes, np.array([self._gradients(patch, "point", own), means[own]])

    def beside(self, field: StoredField) -> RowSample | None:
        """None if no sampled row can be compared."""
        patch, quadrature = self._patch, field.samples().quadrature
        if not len(patch.ids):
            return None
        if field.support.kind == "cell":
            return _sound(field, field.rows(patch.ids), self._at_centres[None])
        if quadrature is not None:
            sizes = quadrature.counts[patch.ids]
            values = field.rows(ranges(quadrature.starts[patch.ids], sizes))
            means = _means(values, np.repeat(np.arange(len(sizes)), sizes), len(sizes))
            return _sound(field, means, self._at_centres[None])
        if self._block.cell_count > _SMALL:
            means = _means(field.rows(patch.nodes)[patch.mesh.cells.connectivity], patch.owners, len(patch.ids))
            rough = _sound(field, means, self._at_centres[None])
            if rough is None or not needs_closer_look(rough, field.meaning):
                return rough
        nodes, gradients = self._at_nodes
        return _sound(field, field.rows(nodes), gradients)


def _sound(field: StoredField, values: Array, gradients: Array) -> RowSample | None:
    kept = np.isfinite(values).all(axis=1) & values.any(axis=1) & np.isfinite(gradients).all(axis=(0, 2, 3))
    return RowSample(values[kept], gradients[:, kept], field.block.context.is_flat) if kept.any() else None


def some_rows(field: StoredField) -> RowSample:
    values = field.rows(sampled_ids(len(field.samples()), _CELLS))
    return RowSample(values[np.isfinite(values).all(axis=1)], None, field.block.context.is_flat)
