"""Finding the planes of symmetry of a model from its displacements."""

from __future__ import annotations

import numpy as np

from .._arrays import IDENTITY, Array
from .._faults import FrameError, Remedy
from .jumps import Jump
from .lookup import tolerance_in
from .planes import Footprint, Plane
from .seams import Seam
from .solved import SolvedModel


def find_planes(model: SolvedModel) -> list[Plane]:
    """The sides of the box on which each load case is symmetric or antisymmetric; one per axis."""
    whole = model.whole
    bounds, found = whole.context.bounds, list[tuple[Plane, Array, bool]]()
    tolerance = tolerance_in(bounds)
    shares = whole.exchange(lambda: [int(one.cells.dimensions.max(initial=1)) for one in whole.meshes])
    dimension = max(max(own, default=1) for own in shares)
    for axis in np.flatnonzero(bounds[1] - bounds[0] > tolerance).tolist():
        for side in np.argsort(np.abs(bounds[:, axis])).tolist():
            plane = Plane(IDENTITY[axis] * bounds[side, axis], IDENTITY[axis])
            seam = Seam.of_mirrors(whole, [(plane.mirror, Footprint.of(whole, plane).points)])
            points = seam.positions()
            spreads = np.linalg.svd(points - points.mean(axis=0), compute_uv=False) / np.sqrt(len(points))
            verdicts = [
                Jump(kind, values, seam.contacts[0], 2, model.peaks[kind]).verdict(None)
                for kind, values in model.seam_values(seam).items()
                if kind.follows_load and kind.nature.is_continuous and kind.layout.parts
            ]
            orders = {verdict.order for verdict in verdicts if verdict.is_shown or verdict.jump}
            if (spreads > tolerance).sum() >= dimension - 1 and orders and None not in orders:
                found.append((plane, points, 0 in orders))
    # Where a curved shell ends on one plane of symmetry, it may touch another side of the box, and move across it.
    planes = [
        plane
        for plane, points, is_symmetric in found
        if is_symmetric
        or not any(np.abs(other.heights(points)).max() <= tolerance for other, _, _ in found if other is not plane)
    ]
    if not planes:
        raise FrameError(
            "No side of the model's box moves like a plane of symmetry or of antisymmetry.",
            Remedy("Give `point` and `normal`.", panel="Choose a Plane.", shell="Give the plane, as in --mirror x=0."),
        )
    return [plane for k, plane in enumerate(planes) if not any(one.is_parallel_to(plane) for one in planes[:k])]
