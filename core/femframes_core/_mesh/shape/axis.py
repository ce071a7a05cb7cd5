"""The axis of a surface of revolution, and the centre of a sphere, whatever else the surface has.

Many guesses are made from a few triangles each. The best are refined, with weights that close in on the triangles
that agree, so that the others end with no pull at all.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, across, basis_around, inner, norm, unit
from .triangles import Triangles, mean, quantile, spread_evenly

_SLACK = 0.05  # the sine of the angle by which a face may be off and still agree
_GUESSES = 60  # of each kind


class Found(NamedTuple):
    """``share`` of the telling area agrees, to ``angle`` degrees. ``is_fixed``: no other answer would do as well."""

    origin: Array
    axis: Array
    share: float
    angle: float
    radius: float
    is_fixed: bool
    score: float


class _Terms(NamedTuple):
    """What each triangle says of a guess. Its misfit is the length of its row of ``errors``."""

    errors: Array  # (n, 2)
    slopes: Array  # (n, 2, unknowns)
    radii: Array
    slack: Array
    telling: Array  # the faces that are neither ends nor cuts

    def score(self, shares: Array) -> float:
        return float(shares @ (_weights(self.errors, 2 * _SLACK) * (self.slack > 0)))


def _weights(errors: Array, scale: float) -> Array:
    return 1 / (1 + inner(errors, errors) / scale**2) ** 2


def _nearness(origins: Array) -> Array:
    """Breaks a tie: any prism, a cylinder too, also goes round an axis that is infinitely far away."""
    return 1 - 0.03 * norm(origins) / (norm(origins) + 5)


def _normal_equations(terms: _Terms, weights: Array) -> tuple[Array, Array]:
    slopes = terms.slopes.reshape(-1, terms.slopes.shape[2])
    weighted = slopes.T * np.repeat(weights, 2)
    return weighted @ slopes, weighted @ terms.errors.ravel()


class _Search:
    """In units of the surface's size, about its middle."""

    def __init__(self, surface: Triangles) -> None:
        some, self.shares = surface.thinned(3000)
        self.middle = mean(some.centres, self.shares)
        self.size = float(np.sqrt(mean(norm(some.corners[:, 0] - self.middle) ** 2, self.shares)))
        self.surface = Triangles((some.corners - self.middle) / self.size, some.solid)
        chosen, times = np.unique(spread_evenly(self.shares, 400), return_counts=True)
        self.few, self.few_shares = self.surface[chosen], times / 400

    def terms(self, surface: Triangles, origin: Array, axis: Array) -> _Terms:
        raise NotImplementedError

    def picks(self, count: int) -> Array:
        """Sets of triangles. In every other set they lie near each other, and so are likelier to be of one part."""
        random = np.random.RandomState(0)  # its numbers are the same in every version of numpy
        picks = spread_evenly(self.shares, 4096)[random.randint(4096, size=(_GUESSES, 6 * count))]
        order = np.argsort(norm(self.surface.centres[picks] - self.surface.centres[picks[:, :1]]), kind="stable")
        picks[::2] = np.take_along_axis(picks, order, axis=1)[::2]
        return picks[:, :count]

    def meeting(self, picks: Array, directions: Array, axes: Array) -> Array:
        """The point nearest to lines through the picked triangles, as seen along ``axes``, which may be zero."""
        lines = unit(across(directions, axes[:, None]))
        bases = self.surface.circumcentres[picks]
        matrices = (picks.shape[1] + 1e-12) * np.eye(3) - lines.transpose(0, 2, 1) @ lines
        return np.linalg.solve(matrices, across(bases, lines).sum(axis=1)[..., None])[..., 0]

    def refined(self, origin: Array, axis: Array, rough: bool, scale: float) -> tuple[Array, Array]:
        surface, shares = (self.few, self.few_shares) if rough else (self.surface, self.shares)
        for _ in range(6 if rough else 25):
            terms = self.terms(surface, origin, axis)
            matrix, pull = _normal_equations(terms, shares * _weights(terms.errors, scale))
            step = -np.linalg.solve(matrix + (1e-10 * matrix.trace() + 1e-300) * np.eye(len(pull)), pull)
            step /= max(1.0, norm(step) / (0.5 + 0.5 * norm(origin)))
            if len(step) == 3:
                origin = origin + step
            else:
                shift, tilt = step.reshape(2, 2) @ basis_around(axis)[:2]
                axis = unit(axis + tilt)
                origin = across(origin + shift, axis)
            misfits = norm(terms.errors)
            agreeing = shares * (terms.telling & (misfits < terms.slack + scale))
            typical = 16 * quantile(misfits, agreeing, 0.25) if agreeing.any() else scale
            last, scale = scale, float(np.clip(typical, 0.7 * scale if rough else 0.1 * scale, 0.2)) + 1e-9
            if norm(step) < 1e-3 * scale and scale > 0.7 * last:
                break
        return origin, axis

    def judged(self, origin: Array, axis: Array) -> Found:
        terms = self.terms(self.surface, origin, axis)
        misfits = norm(terms.errors)
        agreeing = self.shares * (misfits < terms.slack)
        counted = agreeing * terms.telling
        error, radius = np.sqrt(mean(misfits**2, counted)), float(mean(terms.radii, counted))
        # How much worse the faces would agree after a move as large as the radius, or a turn of a radian.
        matrix, _ = _normal_equations(terms, agreeing * (terms.telling | (misfits < 0.1 * _SLACK)))
        units = np.array([radius, radius, 1, 1] if len(matrix) == 4 else [radius] * 3)
        stiffness = np.linalg.eigvalsh(matrix * units * units[:, None])[0] / max(counted.sum(), 1e-300)
        share = float(counted.sum() / max(self.shares @ terms.telling, 1e-300))
        # Faces that agree by chance fill the slack evenly. The fewer, or the further off, the closer they must.
        closely = np.interp(share, (0.55, 0.95), (0.08, 0.25)) * terms.slack / max(radius, 1) ** 2
        is_chance = share < 0.95 and mean(misfits < closely, counted) < 0.6
        return Found(
            self.middle + self.size * origin,
            axis,
            share,
            float(np.degrees(error)),
            self.size * radius,
            bool(stiffness > (4 * error) ** 2 + 1e-8 and not is_chance),
            terms.score(self.shares),
        )

    def best(self, origins: Array, axes: Array, scores: Array) -> Found:
        tried: list[tuple[Array, Array, Array]] = []
        scores = scores * _nearness(origins)
        for _ in range(5):
            k = int(scores.argmax())
            if tried and (scores[k] < 0 or tried[-1][0] > 0.98):
                break
            origin, axis = self.refined(origins[k], axes[k], True, 0.2)
            tried.append((self.terms(self.few, origin, axis).score(self.few_shares) * _nearness(origin), origin, axis))
            for near, along in ((origins[k], axes[k]), (origin, axis)):
                alike = (norm(np.cross(axes, along)) < 0.15) & (norm(across(origins - near, along)) < 0.1)
                scores = np.where(alike, -1, scores)
        _, origin, axis = max(tried, key=lambda entry: float(entry[0]))
        return self.judged(*self.refined(origin, axis, False, 2 * _SLACK))


class _AxisSearch(_Search):
    def terms(self, surface: Triangles, origin: Array, axis: Array) -> _Terms:
        basis = basis_around(axis)
        local = (surface.corners.reshape(-1, 3) - origin) @ basis.T
        places, heights = (local[:, 0] + 1j * local[:, 1]).reshape(-1, 3), local[:, 2].reshape(-1, 3)
        radii = np.abs(places)
        outward, tilts = places / np.maximum(radii, 1e-300), surface.hoop_tilts(radii, heights)
        rises, widenings = (values[:, [1, 2, 0]] - values[:, [2, 0, 1]] for values in (heights, radii))
        levers = np.array([rises, rises * heights + widenings * radii])
        errors, slopes = np.zeros((len(surface), 2)), np.zeros((len(surface), 2, 2), dtype=complex)
        errors[:, 0], slopes[:, 0] = tilts, np.einsum("knc,nc->nk", levers, outward) / (-2 * surface.areas[:, None])

        # The cut of a sector is a plane through the axis, and tells where that is too.
        normals, reach = surface.normals @ basis.T, radii.max(axis=1)
        cuts = np.flatnonzero(np.abs(tilts) > 0.8)
        sideways = normals[cuts, 0] + 1j * normals[cuts, 1]
        near = np.minimum(reach[cuts], 1)  # or any plane would do for an axis far away
        errors[cuts, 0], errors[cuts, 1] = normals[cuts, 2], -(places[cuts, 0] * sideways.conj()).real / near
        slopes[cuts, 0] = sideways[:, None] * (0, 1)
        slopes[cuts, 1] = (sideways / near)[:, None] * np.column_stack([np.ones(len(cuts)), heights[cuts, 0]])

        telling = (np.abs(tilts) <= 0.8) & (np.abs(normals[:, 2]) < np.cos(_SLACK / 2))
        # Where the profile is curved, a coarse mesh is off by itself.
        slack = _SLACK + 0.2 * np.minimum(np.hypot(rises, widenings).max(axis=1) / reach, 0.5) * np.abs(normals[:, 2])
        slack[telling & surface.too_wide(radii, heights)] = 0
        return _Terms(errors, slopes.view(float), radii.mean(axis=1), slack, telling)

    def guesses(self) -> tuple[Array, Array]:
        picks = self.picks(8)
        normals, bases = self.surface.normals[picks], self.surface.circumcentres[picks]
        # Of any surface of revolution: the line that meets all the normals.
        moments = np.cross(bases, normals)
        coupling = np.linalg.solve(normals.transpose(0, 2, 1) @ normals + 1e-9 * np.eye(3), normals.transpose(0, 2, 1))
        rest = moments - normals @ coupling @ moments
        general = np.linalg.eigh(rest.transpose(0, 2, 1) @ rest)[1][:, :, 0]
        origins, axes = [np.cross(general, -(coupling @ moments @ general[..., None])[..., 0])], [general]
        # Of a cylinder: across the normals. Of a disc: along one.
        level = np.linalg.eigh(normals[:, :4].transpose(0, 2, 1) @ normals[:, :4])[1][:, :, 0]
        crossing = unit(np.cross(normals[:, 0], normals[:, 1]) + 1e-9 * level)
        for axis, used in ((level, slice(4)), (crossing, slice(2))):
            origins.append(self.meeting(picks[:, used], normals[:, used], axis))
            axes.append(axis)
        for flat in (normals[:, 0], np.tile(np.linalg.eigh(self._spread())[1][:, 2], (_GUESSES, 1))):
            upright = self._upright(flat)
            origins.append(self.meeting(upright, self.surface.normals[upright], flat))
            axes.append(flat)
        # Of a sector: where two cuts meet.
        origins.append(self.meeting(picks[:, :2], np.cross(normals[:, :2], crossing[:, None]), crossing))
        axes.append(crossing)
        return across(np.concatenate(origins), np.concatenate(axes)), np.concatenate(axes)

    def is_spherical(self, found: Found) -> bool:
        """Whether it is a sphere, or a piece of one that another axis would suit as well.

        The way that a sphere is meshed may seem to give it an axis, and so may a plane of symmetry.
        """
        surface, normals = self.surface, self.surface.normals
        origin = across((found.origin - self.middle) / self.size, found.axis)
        terms = self.terms(surface, origin, found.axis)
        agrees = norm(terms.errors) < terms.slack
        for shares in (self.shares, self.shares * (agrees & terms.telling)):
            ids = np.flatnonzero(shares)
            [centre] = self.meeting(ids[None], normals[ids][None], np.zeros((1, 3)))
            spokes, radii = surface.circumcentres - centre, norm(surface.corners[:, 0] - centre)
            # The nodes of a can of one row lie on a sphere too, but its faces cut deep into that.
            misfits = np.where(norm(spokes) > 0.85 * radii, norm(np.cross(unit(spokes), normals)), 1)
            on_sphere = misfits < _SLACK
            if self.shares @ on_sphere > 0.995:
                return True
        # A cut through the cells leaves some faces a little off the sphere. Those of a conical edge are far off.
        if not (mean(on_sphere, shares) > 0.97 and mean(misfits > 0.8, shares) < 0.005):
            return False
        if goes_round(surface[on_sphere], origin, found.axis):
            return False
        # An end that misses the centre shows the axis, and so do cuts that meet at a slant.
        flats = agrees & ~terms.telling & (misfits > 0.3)
        cuts = normals[flats][spread_evenly(self.shares[flats], 50)] if flats.any() else normals[:0]
        cosines, gaps = np.abs(cuts @ cuts.T), np.abs(inner(spokes, normals))[flats]
        return not (((cosines > _SLACK) & (cosines < 0.9999)).any() or (gaps > _SLACK * mean(radii, shares)).any())

    def _spread(self) -> Array:
        return (self.surface.normals.T * self.shares) @ self.surface.normals

    def _upright(self, axes: Array) -> Array:
        """For each axis, three triangles that are not normal to it."""
        chances = self.shares * (np.abs(axes @ self.surface.normals.T) < 0.95) + 1e-300
        sums = np.cumsum(chances, axis=1)
        draws = np.random.RandomState(1).rand(len(axes), 3) * sums[:, -1:]
        return (sums[:, None] < draws[..., None]).sum(axis=2)

    def scores(self, origins: Array, axes: Array) -> Array:
        few = self.few
        corners = few.corners.reshape(-1, 3)
        heights = axes @ corners.T
        squares = inner(corners, corners) - 2 * origins @ corners.T + inner(origins, origins)[:, None] - heights**2
        radii, heights = (values.reshape(len(axes), -1, 3) for values in (np.sqrt(np.abs(squares)), heights))
        gaps = (origins @ few.normals.T - inner(few.normals, few.centres)) / np.clip(radii[..., 0], 1e-9, 1)
        cosines = (axes @ few.normals.T) ** 2
        tilts = few.hoop_tilts(radii, heights) ** 2 + (few.too_wide(radii, heights) & (cosines < 0.99))
        misfits = np.minimum(tilts, gaps**2 + cosines)
        return 1 / (1 + misfits / 0.15**2) ** 2 @ self.few_shares


class _CentreSearch(_Search):
    def terms(self, surface: Triangles, origin: Array, axis: Array) -> _Terms:
        radii = norm(surface.corners - origin).mean(axis=1)
        first = unit(surface.corners[:, 1] - surface.corners[:, 0])
        directions = np.stack([first, np.cross(surface.normals, first)], axis=1)
        offsets = origin - surface.circumcentres
        # A cut is a plane through the centre.
        telling = np.abs(inner(offsets, surface.normals)) > 0.3 * radii
        directions[~telling] = surface.normals[~telling, None] * np.array([[1], [0]])
        slopes = directions / radii[:, None, None]
        slack = np.where(surface.sides.max(axis=1) < 1.1 * radii, _SLACK, 0)
        return _Terms(inner(slopes, offsets[:, None]), slopes, radii, slack, telling)


def goes_round(surface: Triangles, origin: Array, axis: Array) -> bool:
    """Whether it is all the way round an axis, and no sector."""
    x, y, _ = basis_around(axis) @ (surface.centres - origin).T
    angles = np.sort(np.arctan2(y, x))
    return bool(np.diff(angles, append=angles[0] + 2 * np.pi).max() < 1)


def find_axis(surface: Triangles, direction: Array | None = None) -> Found:
    """The origin is level with the surface's middle."""
    search = _AxisSearch(surface)
    origins, axes = search.guesses()
    if direction is not None:
        picks, axes = search.picks(2), np.tile(direction, (_GUESSES, 1))
        normals = search.surface.normals[picks]
        lines = (normals, np.cross(normals, direction))  # two arcs, or two cuts
        origins, axes = np.vstack([search.meeting(picks, one, axes) for one in lines]), np.vstack([axes, axes])
        origins = across(origins, axes)
    found = search.best(origins, axes, search.scores(origins, axes))
    return found._replace(is_fixed=False) if direction is None and search.is_spherical(found) else found


def rival_axis(surface: Triangles, found: Found) -> Found | None:
    """That of the faces which do not go round a found axis, if nearly as much of them goes round it."""
    search = _AxisSearch(surface)
    terms = search.terms(search.surface, across((found.origin - search.middle) / search.size, found.axis), found.axis)
    agrees = norm(terms.errors) < 0.25 * terms.slack
    own, rest = search.shares @ (agrees & terms.telling), search.shares @ ~agrees
    if rest < 0.7 * own:
        return None
    corners = search.middle + search.size * search.surface.corners[~agrees]
    rival = find_axis(Triangles(corners, search.surface.solid[~agrees]))
    is_apart = (
        norm(np.cross(rival.axis, found.axis)) + norm(across(rival.origin - found.origin, found.axis)) / found.radius
        > 0.1
    )
    return rival if rival.is_fixed and is_apart and rival.share > 0.8 and rival.score * rest > 0.7 * own else None


def judge_axis(surface: Triangles, origin: Array, axis: Array) -> Found:
    search = _AxisSearch(surface)
    return search.judged(across((origin - search.middle) / search.size, axis), axis)


def find_centre(surface: Triangles) -> Found:
    search = _CentreSearch(surface)
    picks, none = search.picks(3), np.zeros((_GUESSES, 3))
    origins = search.meeting(picks, search.surface.normals[picks], none)
    few = search.few
    offsets = origins[:, None] - few.circumcentres
    sines = inner(unit(offsets), few.normals) ** 2
    return search.best(origins, none, 1 / (1 + np.minimum(sines, 1 - sines) / 0.15**2) ** 2 @ search.few_shares)
