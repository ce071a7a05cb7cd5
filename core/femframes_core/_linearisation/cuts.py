"""The two cut faces of a narrow model: a wedge of a few degrees, or a short slice of a long tube.

By its shape, such a model is a plate between those faces. Only the stress tells that they are no faces of a wall: both
carry the same normal stress, and no shear, which the rest of the body would have taken.
"""

from __future__ import annotations

from itertools import combinations

import numpy as np

from .._arrays import Array, dot
from .._equivalents import von_mises
from .._probing import CellValues, Rays, Tracer
from .soundness import CutPlane, CutPlanes, Flaw, flaws_beside

_MOST_FACETS, _CANDIDATES = 4000, 24  # that are looked at, and whose planes are tried
_TRIAL_LINES = 16
_LEAST_SHARE = 0.1  # of the facets. The cuts of a narrow model are its largest faces.
_SAME_NORMAL, _IN_PLANE = 1 - 1e-6, 1e-5  # a cosine, and a share of the model's size
# Cuts that are more than 50° apart take no line that is square to both.
_FACING = -np.cos(np.radians(50))
# As shares of von Mises. A tube in plane strain has 0.25 along its axis, and a free face a few hundredths.
_LEAST_NORMAL_STRESS = 0.1
# As shares of the normal stress: the most shear, and the most that the two faces may differ by.
_MOST_SHEAR, _MOST_DIFFERENCE = 0.15, 0.15
# Von Mises changes by at least this share across a wall that is cut, and not at all over a bar that is just pulled.
_LEAST_SPREAD = 0.01


def cuts_of(tracer: Tracer, field: CellValues) -> CutPlanes:
    body = tracer.body
    places, positions, normals = tracer.boundary.sample(_MOST_FACETS)
    stress = np.nan_to_num(field.at(body, places)[:, :6])
    size = float(np.linalg.norm(np.ptp(positions, axis=1)))
    loaded = []
    for plane, members in _outer_planes(positions, normals, _IN_PLANE * size + 4 * body.rounding):
        if normal_stress := _stress_across(plane.normal, stress[members]):
            loaded.append((plane, normal_stress, np.flatnonzero(members)))

    for (first, first_stress, facets), (second, second_stress, _) in combinations(loaded, 2):
        cosine = first.normal @ second.normal
        is_alike = abs(first_stress - second_stress) < _MOST_DIFFERENCE * abs(first_stress)
        # Parallel faces that are both pressed may be those of a washer or a gasket.
        is_clamped = first_stress < 0 and cosine < -_SAME_NORMAL
        if cosine < _FACING and is_alike and not is_clamped:
            some = facets[:: len(facets) // _TRIAL_LINES + 1]
            if _seem_to_cross_a_wall(tracer, Rays(positions[:, some], -normals[:, some], places.only(some))):
                return CutPlanes((first, second))
    return CutPlanes()


def _seem_to_cross_a_wall(tracer: Tracer, rays: Rays) -> bool:
    """Lines from the ends of a long tube do not, so those ends need no help."""
    lengths = np.nan_to_num(tracer.follow(rays, np.inf).distances)
    return bool((flaws_beside(tracer, CutPlanes(), rays, lengths) == Flaw.NONE).any())


def _outer_planes(positions: Array, normals: Array, tolerance: float) -> list[tuple[CutPlane, Array]]:
    """The large flat faces that have the whole model behind them, each with a mask of its facets."""
    count = positions.shape[1]
    found, is_taken = [], np.zeros(count, dtype=bool)
    for facet in np.random.default_rng(0).permutation(count)[:_CANDIDATES]:
        members = dot(normals[:, facet], normals) > _SAME_NORMAL
        if is_taken[facet] or members.mean() < _LEAST_SHARE:
            continue
        is_taken |= members
        normal = normals[:, members].mean(axis=1)
        plane = CutPlane(normal, float((normal @ positions).max()), tolerance)
        members &= plane.holds(positions)
        if members.mean() >= _LEAST_SHARE:
            found.append((plane, members))
    return found


def _stress_across(normal: Array, stress: Array) -> float:
    """The mean normal stress on a face, if the face is loaded as a plane of symmetry is; else 0."""
    tractions = stress[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]] @ normal
    across = tractions @ normal
    shear = np.linalg.norm(tractions - np.outer(across, normal), axis=1)
    equivalent = von_mises(stress)
    is_loaded = abs(across.mean()) > _LEAST_NORMAL_STRESS * equivalent.mean()
    is_free_of_shear = shear.mean() < _MOST_SHEAR * abs(across.mean())
    is_uneven = equivalent.std() > _LEAST_SPREAD * equivalent.mean()
    return float(across.mean()) if is_loaded and is_free_of_shear and is_uneven else 0.0
