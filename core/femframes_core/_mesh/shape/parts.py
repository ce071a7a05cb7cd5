"""A model as a main body and branches, each running one way along its own axis or centreline. All else is a feature."""

from __future__ import annotations

import numpy as np

from ..._arrays import Array, inner, norm, unit
from .body import ModelPart, body_about, main_body, roughly_round_body
from .branches import PartSearch
from .curve import Curve
from .surface import Surface
from .triangles import spread_evenly

_PARALLEL = np.cos(np.radians(30))  # a part that is this near to its neighbour's direction carries it on
_NEARLY_EQUAL = 1e-3  # components of a direction: the noise of a fit must not choose between them
_GAP_SAMPLE = 4000  # faces of a part, so that some lie close to the root of even a small branch
_MOST_GAP_SHARE = 0.1  # of a part: that much of a short one still lies at its nearer end


def find_parts(surface: Surface, given: Curve | None = None, scope: Array | None = None) -> list[ModelPart]:
    """The main body first: that round the ``given`` curve, or else the largest. Empty if nothing is round.

    Branches are looked for within the mask ``scope``.
    """
    scope = np.ones(len(surface), dtype=bool) if scope is None else scope
    search = PartSearch(surface, scope, keeps_main=given is not None)
    main = main_body(surface) if given is None else body_about(surface, given, scope)
    if main is not None:
        search.add(main)
    search.find_straight_branches()
    if search.find_bent_tubes():
        search.find_straight_branches()  # those that a bend had hidden, being one patch with them
    if given is None:
        search.parts = search.parts or roughly_round_body(surface)
        search.parts.sort(key=lambda part: -part.radius * surface.areas[part.faces].sum())
    return _oriented(surface, search.parts, keeps_main=given is not None)


def positive(direction: Array) -> Array:
    """The one of its two senses whose largest component is positive; of nearly equal ones, the first."""
    sizes = np.abs(direction)
    return direction * np.sign(direction[np.argmax(sizes > sizes.max() - _NEARLY_EQUAL)])


def _oriented(surface: Surface, parts: list[ModelPart], keeps_main: bool) -> list[ModelPart]:
    """A branch runs away from the larger part that it is nearest to; or the same way, if it carries that on."""
    done: list[ModelPart] = []
    for part in parts:
        curve = part.curve
        if not done:
            is_reversed = not keeps_main and positive(curve.direction) @ curve.direction < 0
        else:
            ends, speeds, _ = curve.at(np.array([0.0, len(curve.lengths)]))
            gaps = np.array([_gaps(surface, other, ends, np.pi * part.radius**2) for other in done])
            parent, root = np.unravel_index(gaps.argmin(), gaps.shape)
            cosine = inner(done[parent].curve.feet(ends[[root]]).tangents[0], unit(speeds[root]))
            is_reversed = cosine < 0 if abs(cosine) > _PARALLEL else root == 1
        done.append(part._replace(curve=curve.reversed()) if is_reversed else part)
    return done


def _gaps(surface: Surface, part: ModelPart, points: Array, area: float) -> Array:
    """From each point, how far it is to so much ``area`` of a part.

    Its one nearest face would not do: on a noisy mesh, a few faces anywhere go round it by chance.
    """
    if not len(part.faces):
        return np.full(len(points), np.inf)
    areas = surface.areas[part.faces]
    centres = surface.triangles.centres[part.faces[spread_evenly(areas, _GAP_SAMPLE)]]
    share = min(area / areas.sum(), _MOST_GAP_SHARE)
    return np.asarray(np.quantile(norm(centres[:, None] - points), share, axis=0))
