"""Planes of symmetry, and the points of a model that lie in them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, norm
from .._faults import FrameError, Name, Remedy, as_direction, as_point, as_table, in_brackets
from .._frames import Transform, Whole
from .._mesh import Mesh, tolerance_in
from .seams import PointIds

Antisymmetric = Union[bool, Sequence[Optional[bool]], None]

SYMMETRIC, ANTISYMMETRIC = 0, 1  # the orders of a mirror's two copies

_STEEP = 0.1  # a face or a line that leaves a plane by more than this sine does not lie in it


class Plane(NamedTuple):
    """With ``antisymmetric`` None, each load case finds its own kind."""

    point: Array
    normal: Array
    antisymmetric: bool | None = None

    @property
    def mirror(self) -> Transform:
        return Transform().mirror(self.point, self.normal)

    def heights(self, points: Array) -> Array:
        return (points - self.point) @ self.normal

    def moved(self, move: Transform) -> Plane:
        return self._replace(point=move.apply(self.point), normal=move.matrix[:3, :3] @ self.normal)

    def is_parallel_to(self, other: Plane) -> bool:
        """To a tenth of a degree, which three typed digits reach."""
        return bool(norm(np.cross(self.normal, other.normal)) < 2e-3)

    def is_square_to(self, other: Plane) -> bool:
        return bool(abs(self.normal @ other.normal) < 2e-3)

    def __str__(self) -> str:
        if np.count_nonzero(self.normal) == 1:
            axis = int(np.abs(self.normal).argmax())
            return f"{'xyz'[axis]} = {self.point[axis] + 0.0:.9g}"
        return f"through {in_brackets(self.point, 9)} with the normal {in_brackets(self.normal, 9)}"


def as_planes(point: ArrayLike | None, normal: ArrayLike | None, antisymmetric: Antisymmetric) -> list[Plane]:
    """One, two or three. A single point, or a single kind of load, holds for all."""
    if point is None or normal is None:
        raise FrameError(
            "A plane needs both a point and a normal.", Remedy("Give the two, or neither to have them found.")
        )
    points = list(np.atleast_2d(as_table(point, "point")))
    normals = list(np.atleast_2d(as_table(normal, "normal")))
    kinds = list(np.atleast_1d(as_table(antisymmetric, "kind of load")))
    if any(kind not in (True, False, None) for kind in kinds):
        raise FrameError(
            f"The kind of load is {antisymmetric!r}.",
            Remedy("Give `antisymmetric` as True or False, or one of them for each plane."),
        )
    if not 1 <= len(normals) <= 3 or {len(points), len(kinds)} - {1, len(normals)}:
        raise FrameError("Give one to three normals, and one point and one kind of load for all, or one for each.")
    return [
        Plane(
            as_point(own_point.tolist(), "point of the plane"),
            as_direction(own_normal.tolist(), "normal of the plane"),
            None if kind is None else bool(kind),
        )
        for own_point, own_normal, kind in zip(points * 3, normals, kinds * 3)
    ]


def as_typed(planes: Sequence[Plane]) -> Name:
    """How to give these planes, ready to be pasted."""
    places = [(in_brackets(plane.point, 9), in_brackets(plane.normal, 9)) for plane in planes]
    points, normals = (", ".join(column) for column in zip(*places))
    if len(planes) > 1:
        points, normals = f"[{points}]", f"[{normals}]"
    panel = ", and ".join(
        f"{title} at Point and normal, with the Point {point} and the Normal {normal}"
        for title, (point, normal) in zip(("Plane", "Second Plane", "Third Plane"), places)
    )
    flags = ["'point={} normal={}'".format(*(text.strip("()").replace(" ", "") for text in place)) for place in places]
    return Name(
        f"expand_mirror(mesh, {points}, {normals})", f"Expand Mirror, with {panel}", f"--mirror {' '.join(flags)}"
    )


class Footprint(NamedTuple):
    """The ``points`` of a model that lie in a plane, and their ``point_count`` on all processes.

    The model reaches from the height ``low`` to ``high`` above the plane.
    """

    points: PointIds
    point_count: int
    low: float
    high: float

    @classmethod
    def of(cls, whole: Whole, plane: Plane) -> Footprint:
        loose = tolerance_in(whole.context.bounds)
        heights = {mesh: plane.heights(mesh.points) for mesh in whole.meshes}

        def measures() -> list[tuple[float, float, float]]:
            return [(own.min(), own.max(), _tolerance(mesh, plane, own, loose)) for mesh, own in heights.items()]

        found = [entry for share in whole.exchange(measures) for entry in share] or [(0, 0, loose)]
        lows, highs, tolerances = zip(*found)
        points = {mesh: np.flatnonzero(np.abs(own) <= min(tolerances)) for mesh, own in heights.items()}
        count = sum(whole.exchange(lambda: sum(map(len, points.values()))))
        return cls(points, count, float(min(lows)), float(max(highs)))


def _tolerance(mesh: Mesh, plane: Plane, heights: Array, loose: float) -> float:
    """Less than ``loose`` where a thin row of cells runs along the plane, whose far side must not be merged."""
    near, cells = np.abs(heights) <= loose, mesh.cells
    ids = np.flatnonzero((cells.dimensions > 0) & (cells.sizes > cells.dimensions))
    ids = ids[near[cells.connectivity[cells.offsets[ids]]]]
    ids = ids[mesh.cell_means(near[:, None], ids)[:, 0] == 1]
    ids = ids[_leaves_plane(mesh, ids, plane.normal)]
    depths = mesh.cell_means(np.abs(heights)[:, None], ids)[:, 0]
    return float((depths[depths > 0] / 4).min(initial=loose))


def _leaves_plane(mesh: Mesh, ids: Array, normal: Array) -> Array:
    """A mask of the cells that do not lie flat in a plane with this normal. A solid never does."""
    cells = mesh.cells
    dimensions, starts = cells.dimensions[ids], cells.offsets[ids]
    first, second, third = (
        mesh.points[cells.connectivity[starts + np.minimum(corner, dimensions)]].astype(float) for corner in range(3)
    )
    chords, areas = second - first, np.cross(second - first, third - first)
    is_steep_line = np.abs(chords @ normal) > _STEEP * norm(chords)
    is_steep_face = norm(np.cross(areas, normal)) > _STEEP * norm(areas)
    return (dimensions == 3) | np.where(dimensions == 1, is_steep_line, is_steep_face)
