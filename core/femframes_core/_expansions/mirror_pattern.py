"""The copies that some mirrors make. Each plane doubles the model; two that meet at 180°/n make a ring of 2n."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .._arrays import Array, norm, unit
from .._faults import Remedy
from .._frames import Transform, Whole
from .._mesh import tolerance_in
from .names import PLANE
from .pattern import Copy, Link, Pattern
from .planes import Footprint, Plane
from .seams import Seam
from .solved import SolvedModel

_TYPED_ANGLE = 0.1  # in degrees: how far off a normal may be that is typed with three digits
_NEAR_MISS = 0.01  # of the model's size: a plane that is further off is meant to leave a gap
_EXACT_ANGLE = 1e-10  # in degrees: an error below this is rounding
_CHECK = Remedy.naming("Check {}.", PLANE)


class Wedge(NamedTuple):
    """Two of the planes, by their numbers, which have the model between them at this ``angle`` in degrees."""

    first: int
    second: int
    angle: float

    @property
    def pitches(self) -> int | None:
        """The n of an angle of 180°/n, which is how often the wedge and its image go round. None for other angles."""
        count = round(180 / self.angle)
        # In a narrow wedge, 180°/n and 180°/(n + 1) differ by less than a typing error. Allow a quarter of that step.
        step = self.angle / count
        tolerance = min(_TYPED_ANGLE, step / 4)
        return count if abs(self.angle - 180 / count) < tolerance else None


class MirrorPattern(NamedTuple):
    """Copy k is mirrored ``flips[k, p]`` times in plane p, which meets the model in the seam's ``contacts[p]``.

    ``ring`` is the pair of planes whose images close to a ring, if there is one.
    """

    pattern: Pattern
    planes: list[Plane]
    flips: Array
    contacts: list[int]
    ring: Wedge | None


def wedges_of(planes: Sequence[Plane], footprints: Sequence[Footprint]) -> list[Wedge]:
    """The pairs of planes that are neither parallel nor square to each other."""
    # Each normal is made to point to the side on which most of the model lies.
    inward = [plane.normal * (1 if own.high > -own.low else -1) for plane, own in zip(planes, footprints)]
    return [
        Wedge(first, second, _degrees_between(inward[first], -inward[second]))
        for first, second in combinations(range(len(planes)), 2)
        if not planes[first].is_parallel_to(planes[second]) and not planes[first].is_square_to(planes[second])
    ]


def _degrees_between(first: Array, second: Array) -> float:
    return float(np.degrees(np.arctan2(norm(np.cross(first, second)), first @ second)))


def mirror_pattern(model: SolvedModel, given: Sequence[Plane], merge: bool) -> MirrorPattern:
    whole, planes = model.whole, list(given)
    footprints = [Footprint.of(whole, plane) for plane in planes]
    wedges = wedges_of(planes, footprints)
    ring = next((wedge for wedge in wedges if wedge.pitches), None)
    model.check_size(_copy_count(len(planes), ring))
    for wedge in wedges:
        if wedge is not ring and footprints[wedge.first].point_count and footprints[wedge.second].point_count:
            whole.context.findings.warn(
                f"The planes {planes[wedge.first]} and {planes[wedge.second]} meet at {wedge.angle:.6g}°, so the "
                "images do not close to a ring. Two planes make one at 180°/n, with any third square to them.",
                _CHECK,
            )

    images = _Images(whole, len(planes))
    in_ring = (ring.first, ring.second) if ring else ()
    if ring:
        _make_exact(planes, ring, footprints)
        images.go_round(planes, ring)
    for number, plane in enumerate(planes):
        if number not in in_ring:
            images.double(plane, number)
    return MirrorPattern(images.pattern(merge), planes, np.array(images.flips), images.contacts, ring)


def _copy_count(plane_count: int, ring: Wedge | None) -> int:
    if ring is None or ring.pitches is None:
        return 2**plane_count
    in_ring = 2 * ring.pitches
    return in_ring * 2 ** (plane_count - 2)


def _line_of(first: Plane, second: Plane) -> tuple[Array, Array]:
    """A point of the line in which two planes meet, and its direction."""
    direction = unit(np.cross(first.normal, second.normal))
    levels = [first.normal @ first.point, second.normal @ second.point, direction @ first.point]
    return np.linalg.solve([first.normal, second.normal, direction], levels), direction


def _make_exact(planes: list[Plane], ring: Wedge, footprints: Sequence[Footprint]) -> None:
    """Turn the plane that holds fewer nodes so that the two meet at exactly 180°/n, or the ring would not close."""
    assert ring.pitches is not None
    kept, turned = sorted((ring.first, ring.second), key=lambda number: -footprints[number].point_count)
    now = _degrees_between(planes[kept].normal, planes[turned].normal)
    wedge_angle = 180 / ring.pitches
    exact = min((wedge_angle, 180 - wedge_angle), key=lambda angle: abs(angle - now))  # a normal may point either way
    if abs(exact - now) > _EXACT_ANGLE:
        planes[turned] = planes[turned].moved(Transform().rotate(exact - now, *_line_of(planes[kept], planes[turned])))


class _Images:
    """The copies so far, and the planes in which they meet, as those lie in the solved model.

    Such a plane is a cut. Its number is also that of its contact in the seam.
    """

    def __init__(self, whole: Whole, plane_count: int) -> None:
        self._whole, self._tolerance = whole, tolerance_in(whole.context.bounds)
        self._moves, self._links = [Transform()], list[Link]()
        self._cuts: list[tuple[Plane, Footprint]] = []
        self.flips = [np.zeros(plane_count, dtype=int)]
        self.contacts = [0] * plane_count

    def double(self, plane: Plane, number: int) -> None:
        """Add the image of every copy. The images meet each other as the copies do, and each meets its own copy."""
        count = len(self._moves)
        contacts = self._contacts_with(plane, number)
        self._links += [Link(link.contact, link.before + count, link.after + count) for link in self._links]
        self._links += [Link(contact, copy, copy + count) for copy, contact in enumerate(contacts)]
        self._moves += [Transform(plane.mirror.matrix @ move.matrix) for move in self._moves]
        self.flips += [self._flipped(flips, number) for flips in self.flips]

    def go_round(self, planes: Sequence[Plane], ring: Wedge) -> None:
        """Each copy is the image of the one before, in the two planes by turns, as in a kaleidoscope."""
        assert ring.pitches is not None
        numbers, count = (ring.first, ring.second), 2 * ring.pitches
        contacts = [self._contacts_with(planes[number], number)[0] for number in numbers]
        for copy in range(count):
            self._links.append(Link(contacts[copy % 2], copy, (copy + 1) % count))
        for copy in range(count - 1):
            number = numbers[copy % 2]
            self._moves.append(Transform(self._moves[-1].matrix @ planes[number].mirror.matrix))
            self.flips.append(self._flipped(self.flips[-1], number))

    @staticmethod
    def _flipped(flips: Array, number: int) -> Array:
        once_more = flips.copy()
        once_more[number] += 1
        return once_more

    def _contacts_with(self, plane: Plane, number: int) -> list[int]:
        """For each copy so far, the number of the cut at which it would meet its image in a plane."""
        contacts, reaches = [], []
        for move in self._moves:
            own = plane.moved(move.inverse())
            contacts.append(self._cut_at(own))
            cut, footprint = self._cuts[contacts[-1]]
            reaches += [height * np.sign(cut.normal @ own.normal) for height in (footprint.low, footprint.high)]
        self.contacts[number] = max(contacts, key=lambda contact: self._cuts[contact][1].point_count)
        self._check_touches(plane, min(reaches), max(reaches), self._cuts[self.contacts[number]][1].point_count)
        return contacts

    def _cut_at(self, plane: Plane) -> int:
        """The number of the cut that lies in a plane, all over the model's box. It is added if there is none."""
        corners = np.array(np.meshgrid(*self._whole.context.bounds.T)).reshape(3, -1).T
        for number, (cut, _) in enumerate(self._cuts):
            gaps = plane.heights(corners) - np.sign(cut.normal @ plane.normal) * cut.heights(corners)
            if cut.is_parallel_to(plane) and np.abs(gaps).max() < self._tolerance:
                return number
        self._cuts.append((plane, Footprint.of(self._whole, plane)))
        return len(self._cuts) - 1

    def _check_touches(self, plane: Plane, low: float, high: float, point_count: int) -> None:
        """Warn if the copies, which reach from ``low`` to ``high`` above a plane, cross it or just miss it."""
        context, gap = self._whole.context, max(low, -high)
        if min(-low, high) > self._tolerance:
            context.findings.warn(
                f"The plane {plane} cuts the model, which reaches {-low:.6g} behind it and {high:.6g} in front, so "
                "the halves overlap.",
                _CHECK,
            )
        elif not point_count and 0 < gap < _NEAR_MISS * context.size:
            cause = f"The plane {plane} misses the model by {gap:.3g}, so the halves are not joined."
            context.findings.warn(cause, _CHECK)

    def pattern(self, merge: bool) -> Pattern:
        seam = Seam.of_mirrors(self._whole, [(cut.mirror, footprint.points) for cut, footprint in self._cuts])
        return Pattern([Copy(move, number) for number, move in enumerate(self._moves)], seam, self._links, merge)
