"""One line through the wall, from the face nearest a point or between two points."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._arrays import Array, across, norm, unit
from .._faults import FrameError
from .._probing import CellValues, Crossing, Locator, Places, Rays, Stop, Tracer, nearest_on_boundary
from .integrals import Integrals
from .parts import Linearised, linearised
from .soundness import SQUARE, CutPlanes, Flaw, flaws_beside, is_slanted

_LEAST_SAMPLES = 40  # along a line, for a smooth curve. Every border between cells is one too.
# A line between two points is tried for material at so many places, each within this share of a cell's size.
_TRIALS, _IN_A_CELL = 200, 1e-4
# An end lies on a face if that is within this share of the line's length.
_ON_A_FACE = 0.05


class Line(NamedTuple):
    """The stress has a row for each of the ``distances``, and is in global axes."""

    start: Array
    direction: Array
    distances: Array
    stress: Linearised
    is_coarse: bool
    flaw: Flaw
    ends_inside: bool = False

    @property
    def length(self) -> float:
        return float(self.distances[-1])


def line_from(tracer: Tracer, field: CellValues, cuts: CutPlanes, point: Array) -> Line:
    """Against the normal of the face nearest the point. On an edge, the shortest of the lines from its faces."""
    feet, lines = nearest_on_boundary(tracer.boundary, point), []
    for foot in feet:
        direction = -foot.normal
        # From the rim of a cut the line keeps to the cut face, which the normal of a facet would leave.
        for other in feet:
            if abs(other.normal @ foot.normal) < SQUARE:
                direction = unit(across(direction, other.normal))
        ray = cuts.kept_between(Rays(foot.position[:, None], direction[:, None], foot.place))
        lines.append(_line(tracer, field, cuts, ray, np.inf))
    found = [line for line in lines if line is not None]
    if not found:
        raise _lost(point)
    return min(found, key=lambda line: (line.flaw not in (Flaw.NONE, Flaw.IN_FACE), line.length))


def line_between(tracer: Tracer, field: CellValues, cuts: CutPlanes, start: Array, end: Array) -> Line:
    """The part of the line that lies in the material. Refuses one that crosses a gap."""
    body, length, direction = tracer.body, float(norm(end - start)), unit(end - start)
    distances = (np.arange(_TRIALS) + 0.5) / _TRIALS * length
    trials, _ = Locator(body, body.ids).locate(start + np.outer(distances, direction), _IN_A_CELL)
    inside = np.flatnonzero(trials.cells >= 0)
    if not len(inside):
        raise FrameError(f"The line from {as_text(start)} to {as_text(end)} misses the model. Move it into the wall.")

    # Going back from a place in the material gives the true start, even where the given one lies just off a facet.
    middle = inside[len(inside) // 2]
    back = Rays((start + distances[middle] * direction)[:, None], -direction[:, None], trials.only(np.array([middle])))
    ends = tracer.follow(back, distances[middle])
    skipped = float(distances[middle] - ends.distances[0])
    rays = Rays(back.at(ends.distances), direction[:, None], ends.places)
    line = None if ends.stops[0] == Stop.LOST else _line(tracer, field, cuts, rays, length - skipped)
    if line is None:
        raise _lost(start)
    step = length / _TRIALS
    if distances[inside[0]] < skipped - step or distances[inside[-1]] > skipped + line.length + step:
        raise FrameError(
            f"The line from {as_text(start)} to {as_text(end)} passes through air between two stretches of material. "
            "Let it cross one wall only."
        )
    return line


def as_text(point: Array) -> str:
    """To six digits of the largest coordinate."""
    digits = 5 - int(np.floor(np.log10(np.abs(point).max() or 1)))
    return "(" + ", ".join(f"{coordinate:.6g}" for coordinate in np.round(point, digits) + 0.0) + ")"


def _lost(point: Array) -> FrameError:
    return FrameError(
        f"The line from {as_text(point)} cannot be followed: a cell on it is folded or collapsed. Move it a little."
    )


def _line(tracer: Tracer, field: CellValues, cuts: CutPlanes, ray: Rays, limit: float) -> Line | None:
    integrals, crossings = Integrals(tracer.body, field, 1), list[Crossing]()

    def visit(crossing: Crossing) -> None:
        integrals.add(crossing)
        crossings.append(crossing)

    ends = tracer.follow(ray, limit, visit)
    length = float(ends.distances[0])
    if ends.stops[0] == Stop.LOST or not integrals.has_entered[0]:
        return None
    distances, total = _sampled(tracer, field, crossings, length)
    _, membrane, bending = linearised(integrals.first, integrals.force, integrals.moment, ends.distances)
    stress = Linearised(total, np.repeat(membrane, len(total), axis=0), np.outer(1 - 2 * distances / length, bending))

    # Each end is followed a little farther, to the face that it should lie on.
    end_places = Places.joined([ray.places, ends.places])
    outwards = Rays(np.hstack([ray.origins, ray.at(length)]), np.hstack([-ray.directions, ray.directions]), end_places)
    beyond = tracer.follow(outwards, _ON_A_FACE * length)
    on_face = beyond.stops == Stop.BOUNDARY
    normals, _ = tracer.boundary.outward(beyond.places.only(on_face), beyond.sides[on_face])
    flaw = Flaw(flaws_beside(tracer, cuts, ray, ends.distances)[0])
    if flaw != Flaw.ALONG_WALL and is_slanted(outwards.directions[:, on_face], normals).any():
        flaw = Flaw.SLANTED
    if cuts.are_faced_by(ray.directions)[0]:
        flaw = Flaw.ACROSS_CUTS
    if not np.isfinite(membrane).all():
        flaw = Flaw.NO_VALUES
    is_coarse = bool(integrals.is_coarse[0])
    return Line(ray.origins[:, 0], ray.directions[:, 0], distances, stress, is_coarse, flaw, not on_face.all())


def _sampled(tracer: Tracer, field: CellValues, crossings: list[Crossing], length: float) -> tuple[Array, Array]:
    """Distances along the line, and the values there. Where those jump between cells, a distance comes twice."""
    distances, values = [], []
    for crossing in crossings:
        near, far = float(crossing.near[0]), float(crossing.far[0])
        if far - near > 1e-4 * length:
            fractions = np.linspace(0, 1, 1 + int(np.ceil(_LEAST_SAMPLES * (far - near) / length - 1e-3)))
            coordinates = np.hstack([crossing.coordinates(fraction) for fraction in fractions])
            values.append(field.at(tracer.body, Places(np.repeat(crossing.cells, len(fractions)), coordinates)))
            distances.append(near + fractions * (far - near))
    distances[0][0], distances[-1][-1] = 0, length
    least_jump = 1e-3 * np.abs(np.nan_to_num(np.concatenate(values))).max()
    for k in range(1, len(values)):
        if not np.abs(values[k][0] - values[k - 1][-1]).max() > least_jump:
            distances[k], values[k] = distances[k][1:], values[k][1:]
    return np.concatenate(distances), np.concatenate(values)
