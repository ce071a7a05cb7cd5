"""The nodes and elements of a file, as a grid."""

from __future__ import annotations

from typing import BinaryIO, NamedTuple

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid

from femframes_core import Cells
from femframes_core._arrays import Array

from .._data import CELL_FAMILIES, make_grid, surroundings, to_vtk, write_groups
from .element_types import ELEMENT_TYPES, NODE_COUNTS
from .faults import Damage
from .index import FileIndex
from .records import ByteRange, Elements, element_rows, table_rows

NODE_NUMBERS, ELEMENT_NUMBERS, MATERIAL = "original_node_ids", "original_element_ids", "material"
_MOST_GAPS = 8  # numbers for each node, up to which a plain table is worth its memory


class NodeNumbers:
    """Finds points by the file's numbers, which may have gaps and come in any order."""

    def __init__(self, numbers: Array) -> None:
        self.count = len(numbers)
        self._points = np.argsort(numbers, kind="stable")
        self._sorted = numbers[self._points]
        self._table: Array | None = None
        if self._sorted[0] > 0 and self._sorted[-1] < _MOST_GAPS * self.count:
            self._table = np.full(self._sorted[-1] + 2, -1)  # with a last entry for the numbers beyond
            self._table[numbers] = np.arange(self.count)

    def repeated(self) -> Array:
        return self._sorted[1:][self._sorted[1:] == self._sorted[:-1]]

    def points_of(self, numbers: Array) -> Array:
        """-1 for a number that no node has."""
        if self._table is not None:
            return self._table.take(numbers, mode="clip")
        places = np.minimum(np.searchsorted(self._sorted, numbers), self.count - 1)
        return np.where(self._sorted[places] == numbers, self._points[places], -1)


class FrdMesh(NamedTuple):
    grid: vtkUnstructuredGrid
    nodes: NodeNumbers


def read_mesh(file: BinaryIO, contents: FileIndex) -> FrdMesh:
    numbers, points = _nodes(file, contents.nodes)
    nodes = NodeNumbers(numbers)
    if len(repeated := nodes.repeated()):
        raise Damage(f"the block has the node {repeated[0]} twice", contents.nodes[-1].header)

    none = Elements(*[np.empty(0, dtype=np.int64)] * 4)
    materials = dict(contents.materials)
    chunks = [
        _on_points(chunk, nodes, extent)
        for extent in contents.elements
        for chunk in element_rows(file, extent, materials)
    ]
    elements = Elements(*map(np.concatenate, zip(none, *chunks)))
    del chunks
    # There may be more: the count takes all the layers of a composite shell for one element.
    if len(elements.numbers) < (counted := sum(extent.count or 0 for extent in contents.elements)):
        surroundings().warn(
            f"The file counts {counted} elements, and lists {len(elements.numbers)}. CalculiX leaves out those of a "
            "fluid. If the model has none, the file is damaged: copy it again, or rerun the job."
        )
    cell_types = np.zeros(len(NODE_COUNTS), dtype=np.uint8)
    cell_types[list(ELEMENT_TYPES)] = [one.cell_type for one in ELEMENT_TYPES.values()]
    offsets = np.concatenate([[0], np.cumsum(NODE_COUNTS[elements.codes])])

    grid = make_grid(points, Cells(cell_types[elements.codes], offsets, elements.nodes))
    grid.GetPointData().AddArray(to_vtk(_compact(numbers), NODE_NUMBERS))
    grid.GetCellData().AddArray(to_vtk(_compact(elements.numbers), ELEMENT_NUMBERS))
    _add_materials(grid, _compact(elements.materials), materials)
    return FrdMesh(grid, nodes)


def _nodes(file: BinaryIO, extents: list[ByteRange]) -> tuple[Array, Array]:
    chunks = [chunk for extent in extents for chunk in table_rows(file, extent, 3)]
    if not any(len(numbers) for numbers, _ in chunks):
        raise Damage("the block has no nodes", extents[0].header)
    numbers, points = zip(*chunks)
    return np.concatenate(numbers), np.concatenate(points)


def _on_points(elements: Elements, nodes: NodeNumbers, extent: ByteRange) -> Elements:
    """With the indices of points, in VTK's order, in place of the numbers of nodes."""
    points, sizes = nodes.points_of(elements.nodes), NODE_COUNTS[elements.codes]
    starts = np.cumsum(sizes) - sizes
    if (points < 0).any():
        place = np.argmin(points)
        element = elements.numbers[np.searchsorted(starts, place, side="right") - 1]
        what = f"the element {element} of this block has the node {elements.nodes[place]}, which the file lacks"
        raise Damage(what, extent.header)
    for code in np.unique(elements.codes):
        order = ELEMENT_TYPES[code].vtk_order()
        if (np.diff(order) < 0).any():
            own = starts[elements.codes == code, None]
            points[own + np.arange(len(order))] = points[own + order]
    return elements._replace(nodes=points)


def _compact(numbers: Array) -> Array:
    return numbers.astype(np.int32) if numbers.max(initial=0) <= np.iinfo(np.int32).max else numbers


def _add_materials(grid: vtkUnstructuredGrid, materials: Array, names: dict[int, str]) -> None:
    """Each is also a group under its name. Groups are lists of families, which for cells have negative numbers."""
    grid.GetCellData().AddArray(to_vtk(materials, MATERIAL))
    groups: dict[str, list[int]] = {}
    for number in np.unique(materials).tolist():
        if names.get(number):
            groups.setdefault(names[number], []).append(-number)
    if groups:
        grid.GetCellData().AddArray(to_vtk(-materials, CELL_FAMILIES))
        write_groups(grid, groups, {})
