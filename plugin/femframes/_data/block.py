"""One VTK dataset, as the core's frames see it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkDataSetAttributes, vtkFieldData, vtkUnstructuredGrid

from femframes_core import Cells
from femframes_core._arrays import Array, Index, is_among
from femframes_core._mesh import Context, Mesh, Quadrature, Samples

from . import geometry, groups, quadrature
from .arrays import numeric_arrays, replacement, to_numpy
from .cross_sections import sub_point_offsets
from .polyhedra import grid_with_faces, read_faces
from .tree import Place


class Support(NamedTuple):
    """Where an array's rows lie. A quadrature is known by the cell array of its offsets."""

    kind: str  # "point", "cell" or "quadrature"
    offsets: str = ""

    def holder(self, dataset: vtkDataSet) -> vtkFieldData:
        if self.kind == "quadrature":
            return dataset.GetFieldData()
        return dataset.GetPointData() if self.kind == "point" else dataset.GetCellData()

    def add(self, dataset: vtkDataSet, array: vtkDataArray) -> None:
        if self.kind == "quadrature":
            quadrature.add_field(dataset, array, self.offsets)
        else:
            self.holder(dataset).AddArray(array)

    @property
    def title(self) -> str:
        if self.kind != "quadrature":
            return self.kind
        return "element-node" if self.offsets.startswith(quadrature.ELEMENT_NODES) else "Gauss-point"


POINTS, CELLS = Support("point"), Support("cell")


def grid_of(block: Block, ids: Array, points: Array, nodes: Array) -> vtkUnstructuredGrid:
    """Some cells of a block, on some of its ``points``, which their ``nodes`` now number; without arrays."""
    cells = Cells(block.cells.types[ids], np.append(0, np.cumsum(block.cells.sizes[ids])), nodes)
    faces = read_faces(block.dataset, block.cells, ids)
    faces = faces and faces._replace(nodes=np.searchsorted(points, faces.nodes))
    return grid_with_faces(block.points.take(points, axis=0), cells, faces)


def extracted(block: Block, ids: Array) -> vtkUnstructuredGrid:
    """Some cells, with their points and arrays. The field data stays whole, so that offsets into it still hold."""
    points, nodes = np.unique(block.cells.nodes(ids)[0], return_inverse=True)
    grid = grid_of(block, ids, points, nodes)
    grid.GetFieldData().ShallowCopy(block.dataset.GetFieldData())
    for support, kept in ((POINTS, points), (CELLS, ids)):
        for _, array in numeric_arrays(support.holder(block.dataset)):
            support.add(grid, replacement(array, to_numpy(array).take(kept, axis=0)))
    return grid


def supported_arrays(dataset: vtkDataSet) -> Iterator[tuple[Support, str, vtkDataArray]]:
    """The numeric arrays that have a value at each of some samples."""
    for support in (POINTS, CELLS):
        for name, array in numeric_arrays(support.holder(dataset)):
            yield support, name, array
    for name, array in numeric_arrays(dataset.GetFieldData()):
        offsets = quadrature.offsets_name(dataset, array)
        if offsets is not None:
            yield Support("quadrature", offsets), name, array


class Extent(NamedTuple):
    """Where a block is, with its pieces on all processes."""

    model: Array  # the bounds of all blocks, which may be merged later
    bounds: Array
    counts: tuple[int, ...]  # of points and of cells


class Block(Mesh):
    extent: Extent  # set by its model

    def __init__(self, dataset: vtkDataSet, place: Place, context: Context) -> None:
        super().__init__(context)
        self.dataset, self.place = dataset, place
        self.path, self.position = place.path, (*place.block, place.piece)
        flags = dataset.GetCellData().GetArray(vtkDataSetAttributes.GhostArrayName())
        if flags is not None and (ghosts := to_numpy(flags)[:, 0] & vtkDataSetAttributes.DUPLICATECELL > 0).any():
            self.ghost_cells = ghosts
        # pyvista holds a complex scalar as two columns, and notes that on the Python side alone.
        self.complex_names: dict[str, set[str]] = getattr(dataset, "_association_complex_names", {})
        self._is_lattice = geometry.is_lattice(dataset)
        self._quadratures: dict[tuple[str, int], Quadrature] = {}
        self._off_centre: dict[Quadrature, Array | None] = {}

    @classmethod
    def alone(cls, dataset: vtkDataSet) -> Block:
        """Outside any model, for work that needs no bounds and reports nothing."""
        return cls(dataset, Place(), Context(np.zeros((2, 3))))

    @cached_property
    def points(self) -> Array:  # type: ignore[override]
        return geometry.points_of(self.dataset)

    @cached_property
    def cells(self) -> Cells:  # type: ignore[override]
        return geometry.cells_of(self.dataset)

    @property
    def point_count(self) -> int:
        return int(self.dataset.GetNumberOfPoints())

    @property
    def cell_count(self) -> int:
        return int(self.dataset.GetNumberOfCells())

    @property
    def precision(self) -> float:
        if self.dataset.IsA("vtkRectilinearGrid"):
            single = to_numpy(self.dataset.GetXCoordinates()).dtype == np.float32
            return float(np.finfo(np.float32 if single else float).eps)
        return float(np.finfo(float).eps) if self._is_lattice else super().precision

    def positions(self, index: Index) -> Array:
        return geometry.lattice_points(self.dataset, index) if self._is_lattice else super().positions(index)

    def positions_inside(self, quadrature: Quadrature, index: Index) -> Array:
        """A sub-point lies off its Gauss point, at its place in the cross-section."""
        if quadrature not in self._off_centre:
            self._off_centre[quadrature] = sub_point_offsets(self.dataset, self, quadrature)
        positions, offsets = super().positions_inside(quadrature, index), self._off_centre[quadrature]
        return positions if offsets is None else np.add(positions, offsets[index], out=positions)

    def centres(self, index: Index) -> Array:
        return geometry.lattice_points(self.dataset, index, True) if self._is_lattice else super().centres(index)

    def samples(self, support: Support, array: vtkDataArray | None = None) -> Samples:
        """A quadrature is read from one of its arrays."""
        if array is None or support.kind != "quadrature":
            return Samples(self, support.kind)
        key = (support.offsets, array.GetNumberOfTuples())
        if key not in self._quadratures:
            self._quadratures[key] = quadrature.read_quadrature(self.dataset, self.cells, array)
        return Samples(self, support.kind, self._quadratures[key])

    def arrays(self, *supports: Support) -> list[tuple[Support, str, vtkDataArray]]:
        """Those of some supports or of all, less the arrays that only tie rows to cells."""
        found = list(supported_arrays(self.dataset))
        ties = {support.offsets for support, _, _ in found}
        found = [one for one in found if not (one[1] in ties or one[1].startswith(quadrature.TIES))]
        return [one for one in found if one[0] in supports] if supports else found

    def labels(self, support: Support) -> list[vtkDataArray]:
        """The integer arrays, which hold for all that is made from a point or cell; less the unique ids."""
        unique = support.holder(self.dataset).GetGlobalIds()
        return [
            array for _, _, array in self.arrays(support) if to_numpy(array).dtype.kind != "f" and array is not unique
        ]

    def array_names(self) -> list[str]:
        return [name for _, name, _ in self.arrays()]

    def array(self, name: str, prefer: str = "cell") -> tuple[Array, Samples] | None:
        found = [(support, array) for support, own, array in supported_arrays(self.dataset) if own == name]
        if not found:
            return None
        support, array = max(found, key=lambda entry: (entry[0].kind == prefer, entry[0].kind == "cell"))
        return to_numpy(array), self.samples(support, array)

    def group_names(self) -> list[str]:
        return sorted({name for families in groups.read_groups(self.dataset) for name in families})

    def group(self, name: str) -> tuple[Array | None, Array | None]:
        def members(support: Support, families: str, named: groups.Families) -> Array | None:
            array = support.holder(self.dataset).GetArray(families)
            return None if name not in named or array is None else is_among(to_numpy(array)[:, 0], named[name])

        of_cells, of_points = groups.read_groups(self.dataset)
        return members(CELLS, groups.CELL_FAMILIES, of_cells), members(POINTS, groups.POINT_FAMILIES, of_points)


def same_geometry(first: Block, second: Block) -> bool:
    if (first.point_count, first.cell_count) != (second.point_count, second.cell_count):
        return False
    slack = 1e-9 * first.context.size + max(first.precision, second.precision) * np.abs(first.context.bounds).max()
    return (
        (np.array_equal(first.points, second.points) or np.allclose(first.points, second.points, 0, slack))
        and np.array_equal(first.cells.offsets, second.cells.offsets)
        and np.array_equal(first.cells.connectivity, second.cells.connectivity)
    )
