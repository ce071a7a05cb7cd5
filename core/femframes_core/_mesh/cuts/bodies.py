"""The separate bodies of a model, over all its blocks and processes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._arrays import Array, position_keys
from ..context import Exchange
from ..mesh import Mesh
from ..neighbours import connected


class Bodies:
    """Cells are of one body if they share a node; in two blocks, if they share a side.

    Each mesh falls into connected components. A component is known by the sum of its points' position keys.
    """

    def __init__(self, meshes: Sequence[Mesh], exchange: Exchange) -> None:
        keys = {mesh: position_keys(mesh.points) for mesh in meshes}
        self._components = {mesh: _components(mesh, keys[mesh]) for mesh in meshes}
        entries = [
            entry
            for share in exchange(lambda: [(keys[one], self._components[one]) for one in meshes])
            for entry in share
        ]
        all_keys, all_components = map(np.concatenate, zip(*entries))
        self._names, numbers = np.unique(all_components, return_inverse=True)

        distinct, counts = np.unique(np.concatenate([np.unique(own) for own, _ in entries]), return_counts=True)
        in_several = distinct[counts > 1]
        shares = exchange(
            lambda: [keys[mesh][_on_shared_sides(mesh, np.isin(keys[mesh], in_several))] for mesh in meshes]
        )
        is_joint = np.isin(all_keys, np.concatenate([own for share in shares for own in share]))

        order = np.argsort(all_keys, kind="stable")
        self._keys = all_keys[order]
        same = np.flatnonzero((np.diff(self._keys) == 0) & is_joint[order][1:])
        labels = connected(len(self._names), numbers[order[same]], numbers[order[same + 1]])
        self._body_of_component = np.unique(labels, return_inverse=True)[1]
        self._bodies = self._body_of_component[numbers[order]]
        self.count = int(self._body_of_component.max()) + 1

    def of_points(self, mesh: Mesh) -> Array:
        return self._body_of_component[np.searchsorted(self._names, self._components[mesh])]

    def of_facets(self, keys: Array) -> Array:
        """From the keys of their nodes, of the shape (n, 3). A node at which two bodies touch has no say."""
        first = np.searchsorted(self._keys, keys, side="left")
        counts = np.searchsorted(self._keys, keys, side="right") - first
        # The middle of a curved face may be no node at all.
        surest = np.where(counts > 0, counts, len(self._keys) + 1).argmin(axis=1)
        return self._bodies[np.minimum(first[np.arange(len(keys)), surest], len(self._keys) - 1)]


def _components(mesh: Mesh, keys: Array) -> Array:
    cells = mesh.cells
    has_nodes = cells.sizes > 0
    firsts = np.repeat(cells.connectivity[cells.offsets[:-1][has_nodes]], cells.sizes[has_nodes])
    others = firsts != cells.connectivity
    labels = connected(mesh.point_count, firsts[others], cells.connectivity[others])
    names = np.zeros(mesh.point_count, dtype=np.uint64)
    np.add.at(names, labels, keys)
    return names[labels]


def _on_shared_sides(mesh: Mesh, is_shared: Array) -> Array:
    """A mask of the shared points in those cells that share enough of them to make a side."""
    cells = mesh.cells
    sums = np.append(0, np.cumsum(is_shared[cells.connectivity]))
    # A solid of more than eight nodes has three on an edge.
    needed = cells.dimensions + ((cells.dimensions == 3) & (cells.sizes > 8))
    return is_shared & mesh.points_of_cells(np.diff(sums[cells.offsets]) >= needed)
