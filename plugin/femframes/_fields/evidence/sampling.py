"""A few hundred rows of a field, with the displacement gradient or the shell's normal there. No mesh is copied."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from vtkmodules.vtkCommonCore import vtkIdList

from femframes_core import Cells, CellType
from femframes_core._arrays import Array, nodal_means, ranges, sampled_ids
from femframes_core._fields import FaceSample, RowSample, needs_closer_look
from femframes_core._mesh import ArrayMesh, Samples, faces_of, gradient

from ..._data import Block
from ..stored import StoredField

# Enough for a steady median, and few enough to cost nothing beside the operation itself.
_SAMPLED_CELLS = 300
_SAMPLED_NODES = 100  # each needs all the cells around it
# Finding those takes a pass over all cells. In a larger block, it is done only if the cells' centres leave a doubt.
_SMALL_BLOCK = 20_000


class Sampler:
    """Samples the fields of one block. It keeps the cells and the gradients, which all of them share."""

    def __init__(self, block: Block) -> None:
        self._block = block
        self._displacements: dict[StoredField, _Displacement] = {}

    def sample(self, field: StoredField, displacement: StoredField | None, with_faces: bool) -> RowSample:
        sample = None if displacement is None else self._beside(displacement, field)
        if sample is None:
            values = field.rows(sampled_ids(len(field.samples()), _SAMPLED_CELLS))
            sample = RowSample(values[np.isfinite(values).all(axis=1)], None, self._block.context.is_flat)
        return sample._replace(faces=self._on_faces(field)) if with_faces else sample

    @cached_property
    def _cell_ids(self) -> Array:
        return self._block.owned("cell", sampled_ids(self._block.cell_count, _SAMPLED_CELLS))

    @cached_property
    def _solids(self) -> _Patch:
        return _Patch(self._block, self._cell_ids, _dimension_of_solids(self._block))

    def _beside(self, vector: StoredField, field: StoredField) -> RowSample | None:
        """With the gradient of that displacement; None if no sampled row can be compared."""
        if vector not in self._displacements:
            self._displacements[vector] = _Displacement(vector, self._solids)
        displacement = self._displacements[vector]
        field.samples()  # which checks its length
        if not len(self._solids.ids):
            return None
        is_nodal = field.support.kind == "point"
        if not is_nodal or self._block.cell_count > _SMALL_BLOCK:
            at_centres = _comparable(field, self._solids.cell_means(field), displacement.at_centres[None])
            if not is_nodal or at_centres is None or not needs_closer_look(at_centres, field.meaning):
                return at_centres
        nodes, gradients = displacement.at_nodes
        return _comparable(field, field.rows(nodes), gradients)

    @cached_property
    def _faces(self) -> _Patch | None:
        """Of a surface in space. Beside solids, faces are as often their skin as shells."""
        if self._block.context.is_flat or len(self._solids.ids):
            return None
        faces = _Patch(self._block, self._cell_ids, 2)
        return faces if len(faces.ids) else None

    def _on_faces(self, field: StoredField) -> FaceSample | None:
        if self._faces is None:
            return None
        values, normals = (
            self._faces.cell_means(field),
            faces_of(self._faces.mesh, np.arange(len(self._faces.ids))).normals.T,
        )
        kept = _is_loaded(values) & np.isfinite(normals).all(axis=1)
        return FaceSample(values[kept], normals[kept], self._may_be_cut(self._faces)) if kept.any() else None

    def _may_be_cut(self, faces: _Patch) -> bool:
        """Solvers write unstructured grids. Filters that slice or skin make other types, or polygons, or leave ids."""
        dataset = self._block.dataset
        has_polygons = bool((faces.mesh.cells.types == CellType.POLYGON).any())
        has_ids = bool(dataset.GetCellData().HasArray("vtkOriginalCellIds"))
        return not dataset.IsA("vtkUnstructuredGrid") or has_polygons or has_ids


class _Patch:
    """Those of some cells of a block that have one dimension, as a mesh of their own."""

    def __init__(self, block: Block, ids: Array, dimension: int) -> None:
        # Cell by cell, since an image or a structured grid has no table of its cells.
        types = np.array([block.dataset.GetCellType(cell) for cell in ids.tolist()], dtype=np.uint8)
        kept = Cells(types, types, types).dimensions == dimension
        self.ids = ids[kept]
        listed, nodes, offsets = vtkIdList(), [], [0]
        for cell in self.ids.tolist():
            block.dataset.GetCellPoints(cell, listed)
            nodes += [listed.GetId(k) for k in range(listed.GetNumberOfIds())]
            offsets.append(len(nodes))
        self.nodes, connectivity = np.unique(np.array(nodes, dtype=np.int64), return_inverse=True)
        cells = Cells(types[kept], np.array(offsets), connectivity)
        self.mesh = ArrayMesh(block.positions(self.nodes), cells)
        self.owners = np.repeat(np.arange(len(cells)), cells.sizes)  # the cell of each entry of the connectivity

    def cell_means(self, field: StoredField) -> Array:
        """The mean of a field's values in each cell, wherever in it they are given."""
        if field.support.kind == "cell":
            return field.rows(self.ids)
        quadrature = field.samples().quadrature
        if quadrature is None:
            values, owners = field.rows(self.nodes)[self.mesh.cells.connectivity], self.owners
        else:
            counts = quadrature.counts[self.ids]
            values = field.rows(ranges(quadrature.starts[self.ids], counts))
            owners = np.repeat(np.arange(len(counts)), counts)
        return nodal_means(owners, values, len(self.ids))


class _Displacement:
    """The gradient of a point field, in some solids of its block."""

    def __init__(self, vector: StoredField, solids: _Patch) -> None:
        vector.samples()  # which checks its length
        self._vector, self._solids = vector, solids

    @cached_property
    def at_centres(self) -> Array:
        return self._gradients(self._solids, "cell", np.arange(len(self._solids.ids)))

    @cached_property
    def at_nodes(self) -> tuple[Array, Array]:
        """Some nodes, and the gradient there in two ways.

        A solver's nodal value is a mean over the cells around: of their values at the node, or at their centres.
        """
        block = self._vector.block
        nodes = self._solids.nodes[sampled_ids(len(self._solids.nodes), _SAMPLED_NODES)]
        around = _Patch(block, _cells_around(block, nodes), _dimension_of_solids(block))
        own = np.searchsorted(around.nodes, nodes)
        at_centres = self._gradients(around, "cell", np.arange(len(around.ids))).reshape(-1, 9)
        means = nodal_means(around.mesh.cells.connectivity, at_centres[around.owners], len(around.nodes))
        return nodes, np.array([self._gradients(around, "point", own), means[own].reshape(-1, 3, 3)])

    def _gradients(self, patch: _Patch, support: str, ids: Array) -> Array:
        part, vectors = self._vector.layout.parts[0], np.zeros((len(patch.nodes), 3))
        vectors[:, [axis for (axis,) in part.slots]] = self._vector.rows(patch.nodes)[:, list(part.columns)]
        return gradient(Samples(patch.mesh, support), vectors, ids)


def _dimension_of_solids(block: Block) -> int:
    return 2 if block.context.is_flat else 3


def _cells_around(block: Block, nodes: Array) -> Array:
    is_structured = hasattr(block.dataset, "GetExtent") and not block.dataset.IsA("vtkExplicitStructuredGrid")
    if is_structured:  # it can tell without a table of its cells
        listed, found = vtkIdList(), set[int]()
        for node in nodes.tolist():
            block.dataset.GetPointCells(node, listed)
            found.update(listed.GetId(k) for k in range(listed.GetNumberOfIds()))
        return np.array(sorted(found))
    wanted = np.zeros(block.point_count, dtype=bool)
    wanted[nodes] = True
    return np.unique(block.cells.uses_of(wanted)[0])


def _is_loaded(values: Array) -> Array:
    return np.asarray(np.isfinite(values).all(axis=1) & values.any(axis=1))


def _comparable(field: StoredField, values: Array, gradients: Array) -> RowSample | None:
    kept = _is_loaded(values) & np.isfinite(gradients).all(axis=(0, 2, 3))
    return RowSample(values[kept], gradients[:, kept], field.block.context.is_flat) if kept.any() else None
