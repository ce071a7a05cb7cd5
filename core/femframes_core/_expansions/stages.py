"""Which stage of a rotor each body belongs to, where the stages have different numbers of sectors."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._arrays import Array
from .._faults import Remedy
from .._mesh import Axis, Match, Mesh
from .outline import Outline

_FAR_NEARER = 2  # a body is plainly part of a stage if each other one is this many times as far


def stages_of_points(outline: Outline, axis: Axis, matches: Sequence[Match]) -> dict[Mesh, Array]:
    """The stages are numbered by their rising numbers of sectors.

    A body that has no cut faces, such as a blade that is meshed apart from its disc, goes with the nearest stage.
    """
    whole, bodies = outline.whole, outline.bodies
    counts = sorted({match.sectors for match in matches})
    stages = np.full(bodies.count, -1)
    for match in matches:
        stages[match.bodies] = counts.index(match.sectors)
    of_points = {mesh: bodies.of_points(mesh) for mesh in whole.meshes}
    if (stages < 0).any():
        boxes = [axis.meridian_box(match.faces[0].nodes) for match in sorted(matches, key=lambda match: match.sectors)]

        def own_gaps() -> Array:
            gaps = np.full((bodies.count, len(boxes)), np.inf)
            for mesh, own in of_points.items():
                is_loose = stages[own] < 0
                np.minimum.at(gaps, own[is_loose], _gaps(axis.meridian(mesh.points[is_loose]), boxes))
            return gaps

        gaps = np.min(whole.exchange(own_gaps), axis=0)[stages < 0]
        nearest, second = np.sort(gaps, axis=1)[:, :2].T
        if (second < _FAR_NEARER * nearest + outline.tolerance).any():
            whole.context.findings.warn(
                "A body that has no cut faces lies between two stages, and is repeated with the nearer.",
                Remedy("If that is wrong, extract each stage and expand it by itself."),
            )
        stages[stages < 0] = gaps.argmin(axis=1)
    return {mesh: stages[own] for mesh, own in of_points.items()}


def _gaps(places: Array, boxes: Sequence[tuple[Array, Array]]) -> Array:
    """From each place in the meridian plane to each stage's box there."""
    return np.column_stack([np.hypot(*(places - np.clip(places, low, high)).T) for low, high in boxes])
