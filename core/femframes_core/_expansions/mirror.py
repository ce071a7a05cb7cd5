"""Planes of symmetry, as given or as found."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import IDENTITY, Array
from .._faults import FrameError, as_direction, as_point, as_table, in_brackets
from .._frames import Transform, Whole
from .._mesh import Mesh
from .lookup import tolerance_in
from .seams import Seam


class Plane(NamedTuple):
    point: Array
    normal: Array
    antisymmetric: bool = False

    @property
    def moves(self) -> list[Transform]:
        return [Transform(), Transform().mirror(self.point, self.normal)]

    def seam(self, whole: Whole, checked: bool = True) -> Seam:
        """The points on the plane. ``checked``: warn if the plane cuts the model, or just misses it."""
        heights = {mesh: (mesh.points - self.point) @ self.normal for mesh in whole.meshes}
        loose = tolerance_in(whole.context.bounds)
        shares = whole.exchange(
            lambda: [(own.min(), own.max(), _depth(mesh, own, loose)) for mesh, own in heights.items()]
        )
        found = np.reshape([one for share in shares for one in share] or [(0, 0, loose)], (-1, 3))
        low, high, tolerance = found[:, 0].min(), found[:, 1].max(), found[:, 2].min()
        if checked and min(-low, high) > loose:
            whole.context.findings.warn(
                f"The plane {self.place} cuts the model, which reaches {-low:.6g} behind it and {high:.6g} in front, "
                "so the halves overlap. Check `point` and `normal`."
            )
        elif checked and tolerance < (gap := max(low, -high)) < 0.01 * whole.context.size:
            whole.context.findings.warn(
                f"The plane {self.place} misses the model by {gap:.3g}, so the halves are not joined. Check `point`."
            )
        return Seam.of_shared(whole, {mesh: np.flatnonzero(np.abs(own) <= tolerance) for mesh, own in heights.items()})

    @property
    def place(self) -> str:
        return f"through {in_brackets(self.point, 9)} with the normal {in_brackets(self.normal, 9)}"

    def __str__(self) -> str:
        return f"{'antisymmetric' if self.antisymmetric else 'symmetric'} about the plane {self.place}"


def _depth(mesh: Mesh, heights: Array, tolerance: float) -> float:
    """Less than the tolerance where a thin cell lies along the plane, whose far side must not be merged."""
    near, cells = np.abs(heights) <= tolerance, mesh.cells
    solids = np.flatnonzero(cells.dimensions == 3)
    inside = solids[near[cells.connectivity[cells.offsets[solids]]]]
    inside = inside[mesh.cell_means(near[:, None], inside)[:, 0] == 1]
    depths = mesh.cell_means(np.abs(heights)[:, None], inside)[:, 0]
    return float((depths[depths > 0] / 4).min(initial=tolerance))


def as_planes(point: ArrayLike | None, normal: ArrayLike | None, antisymmetric: bool | Sequence[bool]) -> list[Plane]:
    """One, two or three. A single point, or a single kind of load, holds for all."""
    if point is None or normal is None:
        raise FrameError("A plane needs both `point` and `normal`. Give the two, or neither to have them found.")
    points, normals = (list(np.atleast_2d(as_table(one, what))) for one, what in ((point, "point"), (normal, "normal")))
    kinds = list(np.atleast_1d(as_table(antisymmetric, "choice `antisymmetric`")))
    if any(kind not in (True, False) for kind in kinds):
        raise FrameError(f"`antisymmetric` is {antisymmetric!r}. Give True or False, or one of them for each plane.")
    if not 1 <= len(normals) <= 3 or {len(points), len(kinds)} - {1, len(normals)}:
        raise FrameError("Give one to three normals. `point` and `antisymmetric` are one for all, or one for each.")
    return [
        Plane(
            as_point(one.tolist(), "point of the plane"), as_direction(way.tolist(), "normal of the plane"), bool(kind)
        )
        for one, way, kind in zip(points * 3, normals, kinds * 3)
    ]


def find_planes(whole: Whole, kind_of: Callable[[Plane, Seam], int | None]) -> list[Plane]:
    """The sides of the box on which ``kind_of`` finds a symmetric (0) or antisymmetric (1) state; one per axis."""
    bounds, found = whole.context.bounds, list[tuple[Plane, Array]]()
    tolerance = tolerance_in(bounds)
    dimension = max(
        max(own, default=1)
        for own in whole.exchange(lambda: [int(one.cells.dimensions.max(initial=1)) for one in whole.meshes])
    )
    for axis in np.flatnonzero(bounds[1] - bounds[0] > tolerance).tolist():
        for side in np.argsort(np.abs(bounds[:, axis])).tolist():
            plane = Plane(IDENTITY[axis] * bounds[side, axis], IDENTITY[axis])
            seam = plane.seam(whole, checked=False)
            points = seam.positions()
            spreads = np.linalg.svd(points - points.mean(axis=0), compute_uv=False) / np.sqrt(len(points))
            if (spreads > tolerance).sum() >= dimension - 1 and (kind := kind_of(plane, seam)) is not None:
                found.append((plane._replace(antisymmetric=bool(kind)), points))
    # Where a curved shell ends on one plane of symmetry, it may touch another side of the box, and move across it.
    planes = [
        plane
        for plane, points in found
        if not plane.antisymmetric
        or not any(
            np.abs((points - other.point) @ other.normal).max() <= tolerance for other, _ in found if other is not plane
        )
    ]
    if not planes:
        raise FrameError(
            "No side of the model's box moves like a plane of symmetry or of antisymmetry. Give `point` and `normal`."
        )
    return [plane for k, plane in enumerate(planes) if not any(one.normal @ plane.normal for one in planes[:k])]
