"""Parts of a model, for giving each its own frame."""

from __future__ import annotations

from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, is_among
from .._faults import DESCRIBE, FrameError, Json, Message, Remedy, as_table, listing
from .._mesh import Mesh

_USE_LISTED_NAME = Remedy.naming("Use a name that {} lists.", DESCRIBE)


class Region:
    """The cells or points that meet all the criteria given; with none, everything.

    ``ids`` and ``point_ids`` count from 0. ``array`` names a cell or point array that must have one of
    ``values``. ``group`` names a MED group, ``block`` a block at any depth (or a path, "outer/inner").
    ``dimension`` is 0 for vertices, 1 for lines, 2 for faces and 3 for solids.

    A region of cells holds their points; a region of points holds the cells that have all their points in it.

    >>> Region(group="WEB", dimension=2)
    Region(group='WEB', dimension=2)
    """

    def __init__(
        self,
        ids: ArrayLike | None = None,
        *,
        point_ids: ArrayLike | None = None,
        array: str | None = None,
        values: ArrayLike | None = None,
        group: str | None = None,
        block: str | None = None,
        dimension: int | None = None,
    ) -> None:
        if (array is None) != (values is None):
            raise FrameError("The region has only one of `array` and `values`. Give both.")
        if dimension is not None and (np.ndim(dimension) or dimension not in (0, 1, 2, 3)):
            raise FrameError(f"The region's dimension is {dimension!r}. Give 0, 1, 2 or 3.")
        for what, name in (("array", array), ("group", group), ("block", block)):
            if name is not None and not isinstance(name, str):
                raise FrameError(f"The region's {what} is {name!r}. Give one name, and one region for each.")
        criteria = {
            "ids": _numbers(ids, "ids", whole=True),
            "point_ids": _numbers(point_ids, "point_ids", whole=True),
            "array": array,
            "values": _numbers(values, "values", whole=False),
            "group": group,
            "block": block,
            "dimension": dimension,
        }
        self._criteria: Json = {key: value for key, value in criteria.items() if value is not None}

    def _select(self, mesh: Mesh) -> tuple[Array, Array | None]:
        """A mask of the cells, and one of the points if the region was given by points."""
        criteria = self._criteria
        is_inside = self._block is None or self._block in block_names(mesh)
        self._demand_block(mesh, is_inside)
        if not is_inside:
            return np.zeros(mesh.cell_count, dtype=bool), np.zeros(mesh.point_count, dtype=bool)
        found = [self._by_number(mesh), self._by_array(mesh), self._by_group(mesh)]
        if "dimension" in criteria:
            found.append((mesh.cells.dimensions == criteria["dimension"], None))
        of_cells = [mask for mask, _ in found if mask is not None]
        of_points = [mask for _, mask in found if mask is not None]
        cells = reduce(np.logical_and, of_cells) if of_cells else np.ones(mesh.cell_count, dtype=bool)
        if of_cells and not of_points:
            return cells, None
        points = np.ones(mesh.point_count, dtype=bool)
        if of_cells:
            mesh.context.need_neighbours("A region of cells and points")
            points = mesh.points_of_cells(cells)
        if of_points:
            points = np.logical_and.reduce([points, *of_points])
            cells &= mesh.cell_means(points[:, None], slice(0, mesh.cell_count))[:, 0] == 1
        return cells, points

    @property
    def _block(self) -> str | None:
        return self._criteria["block"].strip("/") if "block" in self._criteria else None

    def _demand_block(self, mesh: Mesh, met: bool) -> None:
        if self._block is not None:
            complaint = Message(f"No block with data is named {self._criteria['block']!r}.", _USE_LISTED_NAME)
            mesh.context.findings.demand(complaint, met)

    def _by_number(self, mesh: Mesh) -> tuple[Array | None, Array | None]:
        masks: list[Array | None] = []
        for key, count, noun in (("ids", mesh.cell_count, "cell"), ("point_ids", mesh.point_count, "point")):
            ids = self._criteria.get(key)
            if ids is None:
                masks.append(None)
                continue
            mesh.context.need_whole_mesh(f"A region of {noun} numbers", "Give it by an array or a group.")
            if mesh.context.block_count > 1 and "block" not in self._criteria:
                raise FrameError(f"Each block numbers its {noun}s from 0. Give the region a `block` beside `{key}`.")
            if len(ids) and ids.max() >= count:
                raise FrameError(f"The region has {noun} {ids.max()}, but there are {count} {noun}s. Count from 0.")
            mask = np.zeros(count, dtype=bool)
            mask[ids] = True
            masks.append(mask)
        return masks[0], masks[1]

    def _by_array(self, mesh: Mesh) -> tuple[Array | None, Array | None]:
        name = self._criteria.get("array")
        if name is None:
            return None, None
        found = mesh.array(name)
        complaint = Message(f"The region's array {name!r} is not on the mesh.", _USE_LISTED_NAME)
        mesh.context.findings.demand(complaint, found is not None)
        if found is None:
            return np.zeros(mesh.cell_count, dtype=bool), None
        values, samples = found
        if values.shape[1] != 1 or samples.quadrature is not None:
            raise FrameError(f"The region's array {name!r} is not one number per cell or point. Give one that is.")
        wanted = self._criteria["values"]
        mask = is_among(values[:, 0], wanted.astype(values.dtype) if values.dtype.kind == "f" else wanted)
        return (mask, None) if samples.support == "cell" else (None, mask)

    def _by_group(self, mesh: Mesh) -> tuple[Array | None, Array | None]:
        name = self._criteria.get("group")
        if name is None:
            return None, None
        cells, points = mesh.group(name.strip())
        known = cells is not None or points is not None
        if not known and mesh.context.block_count == 1:
            raise FrameError(f"The mesh has no group {name!r}. Use one of its groups: {listing(mesh.group_names())}.")
        mesh.context.findings.demand(f"No block has a group {name!r}. Use a group that the file has.", known)
        if cells is None and points is not None:
            return None, points
        return (np.zeros(mesh.cell_count, dtype=bool) if cells is None else cells), None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Region) and self._values() == other._values()

    def _values(self) -> dict[str, object]:
        return {key: np.asarray(value).tolist() for key, value in self._criteria.items()}

    def __hash__(self) -> int:
        return hash(tuple(self._criteria))

    def __repr__(self) -> str:
        def show(value: object) -> str:
            if not isinstance(value, np.ndarray):
                return repr(value)
            return f"[{listing(value.tolist(), 4) if len(value) else ''}]"

        return f"Region({', '.join(f'{key}={show(value)}' for key, value in self._criteria.items())})"


def block_names(mesh: Mesh) -> set[str]:
    """All that a region may call the block of a mesh: each stretch of its path."""
    path = mesh.name.split("/")
    return {"/".join(path[start:end]) for end in range(len(path) + 1) for start in range(end)}


def _numbers(given: object, what: str, whole: bool) -> Array | None:
    if given is None:
        return None
    array = as_table(sorted(given) if isinstance(given, (set, frozenset)) else given, f"region's {what}").ravel()
    if not len(array):
        return array.astype(int)
    if array.dtype.kind not in ("iu" if whole else "iufb") or (whole and array.min() < 0):
        advice = "whole numbers from 0 (for a mask, numpy.flatnonzero(mask))" if whole else "numbers"
        raise FrameError(f"The region's {what} are {listing(array[:5].tolist(), 4)}. Give {advice}.")
    return array
