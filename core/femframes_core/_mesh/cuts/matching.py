"""The test of a proposed axis: does a whole fraction of a turn about it lay two faces of the model on each other?

The boundary is projected round the axis onto one half plane, the meridian plane. Where a facet that looks back round
the axis covers the same spot as one that looks ahead, a circle about the axis runs from the one to the other, and
the angle between them is a vote for a number of sectors. That compares surfaces, so their nodes need not match.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, basis_around, inner, norm
from .axis import Axis
from .bodies import Bodies
from .facets import Boundary, Facets, PlaneFit, joined
from .lookup import Lookup, located
from .registration import partners

_SAMPLES = 1500  # of the facets: enough to tell 99% of a face from all of it
_GRAZING = 0.05  # a facet whose normal has less than this along the circle is round, and slides along itself
_MARGIN = 0.15  # in barycentric coordinates: two meshes of one curved outline differ by about this
_OPPOSED = -0.7  # the cosine between the normals of two facets that lie against each other, however coarse
_ALIGNED = 0.9  # the same for two that lie on each other
_DRAWN = 10  # times the tolerance of nodes: a sector's angle may have been typed with few digits
_MOST_COUNTS = 8  # that are tried about one axis
_MOST_OF = 0.5  # of each cut face must lie on the other
NEARLY_ALL = 0.9  # of a face: the rest may be lost in the roughness of its outline
_ALL_OF = 0.99  # of faces that could be planes of symmetry instead
_ROUNDED_AREA = 1e-3  # what rounded coordinates may change of the area of a small face
_PART_OF_CUT = 0.25  # a patch with less of it in contact touches by chance
_OVERLAP = 0.05  # of a body's round skin, or of its cut: less is the roughness of a mesh


class Outcome(Enum):
    SECTOR = "sector"
    WEDGE = "wedge"  # two planes through the axis, whose faces differ: it repeats by mirroring
    OVERLAP = "overlap"  # with the other bodies' number of sectors, its copies would run into each other


class Match(NamedTuple):
    """How some ``bodies`` repeat; None stands for all. The first of the two cut ``faces`` looks back round the axis.

    Coarse curved faces seem to match about many axes, within their roughness. A match ``is_exact`` if most of it holds
    to the rounding of the coordinates, or if some nodes meet, as the corners of two meshes of one face do.
    """

    outcome: Outcome
    sectors: int
    faces: tuple[Facets, Facets]
    area: float  # that is in contact
    share: float  # of each face, that lies on the other
    node_share: float  # of the nodes, that meet another
    is_exact: bool
    is_radial: bool  # both faces lie in planes through the axis
    place: Array  # where it is no sector, if anywhere
    bodies: list[int] | None = None


class _Crossings(NamedTuple):
    """The circle through the sample ``samples[m]`` also passes through the facet ``facets[m]``, which faces it.

    The one that looks ahead is at ``angles[m]`` from the other. That is good to ``slack[m]``, or to ``rounding[m]`` if
    the mesh has the true shape.
    """

    samples: Array
    facets: Array
    angles: Array
    slack: Array
    rounding: Array
    is_opposed: Array

    def only(self, chosen: Array) -> _Crossings:
        return _Crossings(*(array[chosen] for array in self))

    def at(self, sectors: int) -> _Crossings:
        """Those at which the sectors would touch."""
        return self.only(self.is_opposed & (np.abs(self.angles - 2 * np.pi / sectors) <= self.slack))


class _Meridian:
    """The boundary as seen round an axis. ``facets`` are those that look along the circle, ``round`` the others."""

    def __init__(self, boundary: Boundary, axis: Axis) -> None:
        self.axis, self.tolerance = axis, boundary.tolerance
        self._basis, every = basis_around(axis.direction), boundary.facets
        flat = self._projected(every.corners)
        sides = flat[:, 1:] - flat[:, :1]
        projected = np.abs(sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0])
        full = norm(np.cross(every.corners[:, 1] - every.corners[:, 0], every.corners[:, 2] - every.corners[:, 0]))
        normals = self._normals_on_circle(every)
        # A facet of a cylinder or a cone has no area in the meridian plane, however coarse it is.
        is_across = (projected > _GRAZING * full) & (np.abs(normals[:, 1]) > _GRAZING)

        self.facets, self._flat, self._normals = every.only(is_across), flat[is_across], normals[is_across]
        self.round = joined(every.only(~is_across & ~every.is_edge), boundary.shells)
        self._first_shell = len(self.round) - len(boundary.shells)
        self.hoop = self._normals[:, 1]
        self.samples, self.weights = self.facets.sample(self.facets.areas * np.abs(self.hoop), _SAMPLES)

    def _polar(self, points: Array) -> tuple[Array, Array]:
        """The place across the axis as a complex number, and the height."""
        local = ((points.reshape(-1, 3) - self.axis.origin) @ self._basis.T).reshape(points.shape)
        return local[..., 0] + 1j * local[..., 1], local[..., 2]

    def _projected(self, points: Array) -> Array:
        places, heights = self._polar(points)
        return np.stack([np.abs(places), heights, np.zeros_like(heights)], axis=-1)

    def _normals_on_circle(self, facets: Facets) -> Array:
        """Their radial, hoop and axial parts."""
        places, _ = self._polar(facets.anchors)
        local = facets.normals @ self._basis.T
        turned = (local[:, 0] + 1j * local[:, 1]) * places.conj() / np.maximum(np.abs(places), 1e-300)
        return np.column_stack([turned.real, turned.imag, local[:, 2]])

    def crossings(self) -> _Crossings:
        anchors = self.facets.anchors[self.samples]
        hits = located(self._projected(anchors), self._flat, _MARGIN)
        hits = hits.only(self.hoop[self.samples[hits.points]] * self.hoop[hits.triangles] < 0)
        own, other = self.samples[hits.points], hits.triangles
        here, there = self._polar(anchors[hits.points])[0], self._polar(hits.interpolated(self.facets.corners))[0]
        angles = np.angle(there * here.conj()) * np.sign(self.hoop[other]) % (2 * np.pi)
        # A gap along the normal is a longer one along the circle.
        levers = np.maximum(np.abs(here * self.hoop[own]), self.tolerance)
        rounding = _DRAWN * self.tolerance / levers
        slack = rounding + (self.facets.sags[own] + self.facets.sags[other]) / levers
        is_opposed = inner(self._normals[own], self._normals[other]) < _OPPOSED
        found = _Crossings(hits.points, other, angles, slack, rounding, is_opposed)
        # Faces that touch already, as two parts do that are meshed apart, are no cuts.
        return found.only((angles > rounding / 2) & (angles < np.pi + slack))

    def counts_of_nodes(self) -> Array:
        """For some pairs of nodes on one circle that are a whole fraction of a turn apart, that number of sectors."""
        back = self.facets.nodes[self.samples[self.hoop[self.samples] < 0], 0]
        front = self.facets.only(self.hoop > 0).distinct_nodes()[1]
        own, others, _ = Lookup(self._projected(front), self.tolerance).pairs(self._projected(back))
        here, there = self._polar(back[own])[0], self._polar(front[others])[0]
        angles = np.abs(np.angle(there * here.conj()))
        counts = np.rint(2 * np.pi / np.maximum(angles, 1e-9))
        is_apart = np.abs(there - here) > _DRAWN * self.tolerance
        return counts[is_apart & (np.abs(angles - 2 * np.pi / counts) * np.abs(here) < self.tolerance)].astype(int)

    def sliding(self, sectors: int) -> tuple[Array, Array, Array]:
        """Some round facets, their weights, and the facet that one turn lays each on, or −1."""
        ids, weights = self.round.sample(self.round.areas, _SAMPLES // 3)
        matrix = self.axis.rotation(2 * np.pi / sectors)
        images = (self.round.anchors[ids] - self.axis.origin) @ matrix.T + self.axis.origin
        hits = located(images, self.round.corners)
        normals, sizes = self.round.normals[hits.triangles], self.round.sizes[hits.triangles]
        gaps = norm(images[hits.points] - hits.interpolated(self.round.corners))
        cosines = inner(self.round.normals[ids[hits.points]] @ matrix.T, normals)
        # Solids that face each other only touch, as at the steps of a cut. A shell's normal has no certain sign.
        is_parallel = np.where(hits.triangles < self._first_shell, cosines, np.abs(cosines)) > _ALIGNED
        hits = hits.only(is_parallel & (gaps < self.tolerance + _GRAZING * sizes))
        landings = np.full(len(ids), -1)
        landings[hits.points] = hits.triangles
        return ids, weights, landings


def match_about(boundary: Boundary, axis: Axis, bodies: Callable[[], Bodies]) -> list[Match]:
    """One match for each number of sectors that some body has; none if no cut faces meet about this axis.

    The ``bodies`` are told apart only if the model as one body leaves a doubt.
    """
    meridian = _Meridian(boundary, axis)
    if not len(meridian.facets):
        return []
    trial = _Trial(meridian)
    if not trial.counts:
        return []
    if len(trial.counts) == 1 and not trial.slides(trial.counts[0]):
        match = trial.match(trial.counts[0], np.ones(len(meridian.facets), dtype=bool))
        return [match] if match else []
    return trial.matches_of(bodies())


class _Trial:
    """``counts`` are the numbers of sectors that have votes, the best first."""

    def __init__(self, meridian: _Meridian) -> None:
        self._meridian, self._crossings = meridian, meridian.crossings()
        self._patches = 2 * meridian.facets.faces + (meridian.hoop > 0)
        self._slidings: dict[int, tuple[Array, Array, Array]] = {}
        found = self._crossings
        counts = np.maximum(np.rint(2 * np.pi / found.angles), 2).astype(np.int64)
        agrees = found.is_opposed & (np.abs(found.angles - 2 * np.pi / counts) <= found.slack)
        # A sample votes once for a count, though it may lie in the margins of several facets.
        counts, samples = np.divmod(np.unique(counts[agrees] * _SAMPLES + found.samples[agrees]), _SAMPLES)
        counts, places = np.unique(counts, return_inverse=True)
        votes = np.bincount(places, meridian.weights[samples], len(counts))
        # Coarse faces scatter their votes over several counts, so nodes have a say of their own.
        of_nodes = _most_voted(*np.unique(meridian.counts_of_nodes(), return_counts=True))
        self.counts = list(dict.fromkeys(of_nodes + _most_voted(counts, votes)))

    def _sliding(self, sectors: int) -> tuple[Array, Array, Array]:
        if sectors not in self._slidings:
            self._slidings[sectors] = self._meridian.sliding(sectors)
        return self._slidings[sectors]

    def slides(self, sectors: int) -> bool:
        return bool((self._sliding(sectors)[2] >= 0).any())

    def matches_of(self, bodies: Bodies) -> list[Match]:
        meridian, crossings = self._meridian, self._crossings
        of_cuts, of_round = bodies.of_facets(meridian.facets.keys), bodies.of_facets(meridian.round.keys)

        def best_match(group: list[int]) -> Match | None:
            is_round, is_cut = np.isin(of_round, group), np.isin(of_cuts, group)
            tried = [self.match(count, is_cut) for count in self.counts if not self._overlaps(count, is_round)]
            best = max(filter(None, tried), key=lambda match: (match.is_exact, match.area), default=None)
            return best and best._replace(bodies=group)

        starts, ends = of_cuts[meridian.samples[crossings.samples]], of_cuts[crossings.facets]
        stages: dict[int, list[int]] = {}
        for body in np.unique(starts[starts == ends]).tolist():
            if (match := best_match([body])) and match.is_exact:
                stages.setdefault(match.sectors, []).append(body)
        # Bodies that lie side by side round the axis make one sector together, so each group is tried as one.
        matches = list(filter(None, map(best_match, stages.values())))
        if not matches:
            return list(filter(None, [best_match(list(range(bodies.count)))]))

        # A body with no cut faces, such as a blade, goes with the others. One that is whole already cannot.
        is_loose = ~np.isin(of_round, [body for group in stages.values() for body in group])
        widest = min(matches, key=lambda match: match.sectors)
        if self._overlaps(widest.sectors, is_loose):
            ids, _, landings = self._sliding(widest.sectors)
            place = meridian.round.anchors[ids[is_loose[ids] & (landings >= 0)][0]]
            matches.append(widest._replace(outcome=Outcome.OVERLAP, place=place))
        return matches

    def _overlaps(self, sectors: int, is_own: Array) -> bool:
        """Whether a turn lays the round facets in a mask on each other."""
        ids, weights, landings = self._sliding(sectors)
        on_itself = is_own[ids] & (landings >= 0) & is_own[landings]
        return bool(weights @ on_itself > _OVERLAP * (weights @ is_own[ids]))

    def match(self, sectors: int, is_own: Array) -> Match | None:
        """Of the facets in a mask."""
        meridian = self._meridian
        own = self._crossings.only(is_own[meridian.samples[self._crossings.samples]])
        contact = own.at(sectors)
        touches = np.bincount(contact.samples, minlength=len(meridian.samples)) > 0
        in_cut = self._cut_faces(contact, touches) & is_own
        contact = contact.only(in_cut[meridian.samples[contact.samples]])
        if not len(contact.samples):
            return None
        area = float(meridian.weights[touches & in_cut[meridian.samples]].sum())
        if self._too_long(own, sectors) > _OVERLAP * area:
            return None

        sides = [in_cut & (meridian.hoop < 0), in_cut & (meridian.hoop > 0)]
        if not all(side.any() for side in sides):
            return None
        planes = [self._in_plane_of(side) for side in sides]
        is_radial = planes[0] is not None and planes[1] is not None
        if is_radial:
            sides = [plane & is_own for plane in planes if plane is not None]
        weights = [meridian.weights * side[meridian.samples] for side in sides]
        share = min((float(own @ touches / own.sum()) for own in weights if own.any()), default=0)
        faces = (meridian.facets.only(sides[0]), meridian.facets.only(sides[1]))
        if not is_radial and share < _MOST_OF:
            return None

        is_sector = not is_radial or (share >= _ALL_OF and _have_one_area(*faces))
        node_share, are_pinned = self._meeting_nodes(faces, sectors)
        is_sharp = np.abs(contact.angles - 2 * np.pi / sectors) <= contact.rounding
        is_exact = are_pinned or bool(is_sharp.mean() >= _MOST_OF)
        place = meridian.facets.anchors[meridian.samples[np.argmax((weights[0] + weights[1]) * ~touches)]]
        outcome = Outcome.SECTOR if is_sector else Outcome.WEDGE
        return Match(outcome, sectors, faces, area, share, node_share, is_exact, is_radial, place)

    def _meeting_nodes(self, faces: tuple[Facets, Facets], sectors: int) -> tuple[float, bool]:
        """Their share; and whether they pin one face to the other, which those in a row do for an edge alone."""
        axis, tolerance = self._meridian.axis, self._meridian.tolerance
        back, front = (face.distinct_nodes()[1] for face in faces)
        meeting, _ = partners(back, front, axis, sectors, tolerance)
        if len(meeting) < 2:
            return len(meeting) / len(back), False
        are_pinned = faces[0].is_edge.all() or PlaneFit.through(meeting).width > _DRAWN * tolerance
        return len(meeting) / len(back), bool(are_pinned)

    def _cut_faces(self, contact: _Crossings, touches: Array) -> Array:
        """A mask of the facets in the patches that are well in contact, and in those that they touch."""
        meridian, count = self._meridian, self._patches.max() + 1
        sampled = self._patches[meridian.samples]
        touching = np.bincount(sampled, meridian.weights * touches, count)
        is_cut = touching > _PART_OF_CUT * np.bincount(sampled, meridian.weights, count)
        is_cut[self._patches[contact.facets[is_cut[sampled[contact.samples]]]]] = True
        return is_cut[self._patches]

    def _too_long(self, crossings: _Crossings, sectors: int) -> float:
        """The area from which the material runs on for more than one sector, and so into the next copy."""
        meridian = self._meridian
        nearest = np.full(len(meridian.samples), np.inf)
        np.minimum.at(nearest, crossings.samples, crossings.angles - crossings.slack)
        is_solid = ~meridian.facets.is_edge[meridian.samples]
        return float(meridian.weights[is_solid & np.isfinite(nearest) & (nearest > 2 * np.pi / sectors)].sum())

    def _in_plane_of(self, side: Array) -> Array | None:
        """If a face lies in a plane through the axis, a mask of all the facets that lie there and look the same way."""
        meridian, facets = self._meridian, self._meridian.facets
        axis, face = meridian.axis, facets.only(side)
        # The patch may have run on over a fillet, so the plane is that of the median facet.
        ahead = np.cross(axis.direction, axis.radial(face.centroid))
        order = np.argsort(axis.radial(face.anchors) @ ahead)
        median = order[np.searchsorted(np.cumsum(face.areas[order]), face.areas.sum() / 2)]
        outward = axis.radial(face.anchors[median])
        heights = (facets.nodes - axis.origin) @ np.cross(axis.direction, outward)
        in_plane = np.abs(heights).max(axis=1) <= _DRAWN * meridian.tolerance
        is_beside = ((facets.anchors - axis.origin) @ outward > 0) & (meridian.hoop * meridian.hoop[side][0] > 0)
        return in_plane & is_beside if face.areas @ in_plane[side] > NEARLY_ALL * face.areas.sum() else None


def _have_one_area(first: Facets, second: Facets) -> bool:
    """This shows a small hole in one of two flat faces, which the samples may have missed."""
    areas = first.areas.sum(), second.areas.sum()
    return bool(abs(areas[0] - areas[1]) <= first.area_error() + second.area_error() + _ROUNDED_AREA * areas[0])


def _most_voted(counts: Array, votes: Array) -> list[int]:
    return [int(count) for count in counts[np.argsort(-votes, kind="stable")[:_MOST_COUNTS]]]
