"""Proposes the axis of a surface of revolution, or the centre of a sphere, whatever else the surface has."""

from __future__ import annotations

import numpy as np

from ..._arrays import Array, across, basis_around, inner, norm, unit
from .consensus import GUESS_SCALE, GUESSES, TOLERANCE, Proposal, Residuals, Search, geman_mcclure
from .revolution import FLAT, sweep_of
from .triangles import Triangles, mean, spread_evenly

_CUT_TILT = 0.8  # a face whose normal points this far round the axis is tried as a cut, and no longer as a wall
_WHOLLY_SPHERICAL = 0.9  # of the skin: the rest may be the rim of a cap

_BEND_POINTS = 2000  # on a surface that is tested for a bend: enough to leave no gap in a whole ring
_RING_GAP = 0.1  # radians: a wider gap between those points is no chance
_LEAST_SLANT = 0.02  # of a normal, both along and across the axis: cylinders and flat ends tell no torus
_LEAST_SLANTED = 0.3  # of the points: a bend is slanted nearly everywhere
_TORUS_MISFIT = 0.3  # the sine of the angle by which a coarse facet's normal may miss the middle of the pipe
_TORUS_SHARE = 0.9  # of the slanted points must fit; the rest may be on flanges
_LEAST_ON_A_SIDE = 0.2  # of the points, inside the bend and outside it: a knuckle has only one side
_MOST_COARSENESS = 0.5  # a facet's length over its radius counts up to this, or any face near the axis would agree
_COARSE_MISFIT = 0.2  # what a facet of a curved profile is off by, for each unit of coarseness
_ROUGHLY_FLAT = 0.99  # the squared cosine of 6°, by which a guess may miss the normal of a flat end
_RIM = 0.95  # the cosine of 18°: a face that is nearer to flat tells little of where the axis is
_ALL_BUT_SPECKS = 0.995  # of the area
_CUT_SPHERE = 0.97  # of the wall stays on a sphere that has been cut through its cells
_FAR_OFF_SPHERE = 0.8  # the sine of the angle by which the normals of a conical edge miss the centre
_LEAST_EDGE = 0.005  # of the wall: so much conical edge shows an axis
_OFF_SPHERE = 0.3  # the same sine, for a plane that is an end or a cut, and no facet at the pole
_SHALLOW = 0.85  # of the radius: the facets of a sphere lie further out, unless they span over 60°
_PARALLEL = 0.9999  # the cosine of 0.8°: planes that differ by less are one
_FACING_CENTRE = 0.3  # of its distance: a plane that passes nearer to the centre is tried as a cut
_LONGEST_FACET = 1.1  # of the radius: a side that spans 67°


def propose_axis(surface: Triangles, direction: Array | None = None) -> Proposal:
    """Its origin is level with the surface's middle. Of a flat model's outline, the ``direction`` is known."""
    search = _AxisSearch(surface)
    origins, axes = search.guesses() if direction is None else search.guesses_along(direction)
    origins = across(origins, axes)
    found = search.best_of(origins, axes, search.scores(origins, axes))
    return found._replace(is_unique=False) if direction is None and search.is_spherical(found) else found


def judge_axis(surface: Triangles, origin: Array, axis: Array) -> Proposal:
    search = _AxisSearch(surface)
    return search.judged(search.scaled(origin, axis), axis)


def propose_centre(surface: Triangles) -> Proposal:
    search = _CentreSearch(surface)
    drawn, no_axes = search.draws(3), np.zeros((GUESSES, 3))
    origins = search.meeting_points(drawn, search.surface.normals[drawn], no_axes)
    squared_cosines = inner(unit(origins[:, None] - search.few.circumcentres), search.few.normals) ** 2
    as_cut_or_wall = np.minimum(squared_cosines, 1 - squared_cosines)
    return search.best_of(origins, no_axes, geman_mcclure(as_cut_or_wall, GUESS_SCALE) @ search.few_shares)


def sphere_of(surface: Triangles) -> Proposal | None:
    """If nearly all of the surface goes round one centre. Any axis through that would suit it."""
    found = propose_centre(surface)
    return found if found.is_unique and found.share > _WHOLLY_SPHERICAL else None


def is_bend_about(surface: Triangles, origin: Array, axis: Array) -> bool:
    """Whether it is a piece of a torus, whose axis is not that of the pipe. A whole ring keeps its axis."""
    points, owners = surface.scattered(np.bincount(spread_evenly(surface.areas, _BEND_POINTS), minlength=len(surface)))
    basis = basis_around(axis)
    (x, y, heights), normals = basis @ (points - origin).T, basis @ surface.normals[owners].T
    angles = np.arctan2(y, x)
    is_whole_ring = np.diff(np.sort(angles), append=angles.min() + 2 * np.pi).max() < _RING_GAP

    # Points and normals in the half plane, as complex numbers. Those of a torus meet in one point, from both sides.
    places = np.hypot(x, y) + 1j * heights
    normals = normals[0] * np.cos(angles) + normals[1] * np.sin(angles) + 1j * normals[2]
    is_slanted = (
        (np.abs(normals) > _CUT_TILT) & (np.abs(normals.real) > _LEAST_SLANT) & (np.abs(normals.imag) > _LEAST_SLANT)
    )
    if is_whole_ring or is_slanted.mean() < _LEAST_SLANTED:
        return False
    places, normals = places[is_slanted], normals[is_slanted]
    lines = np.column_stack([normals.imag, -normals.real])
    centre = complex(*np.linalg.lstsq(lines, (normals * places.conj()).imag, rcond=None)[0])
    spokes = places - centre
    is_round = np.mean(np.abs(np.sin(np.angle(spokes / normals))) < _TORUS_MISFIT) > _TORUS_SHARE
    has_both_sides = _LEAST_ON_A_SIDE < np.mean(spokes.real > 0) < 1 - _LEAST_ON_A_SIDE
    return bool(is_round and has_both_sides and centre.real > np.median(np.abs(spokes)))


class _AxisSearch(Search):
    """The unknowns are two shifts and two tilts. Points across the axis are complex numbers."""

    def residuals(self, surface: Triangles, origin: Array, axis: Array) -> Residuals:
        basis = basis_around(axis)
        local = (surface.corners.reshape(-1, 3) - origin) @ basis.T
        places, heights = (local[:, 0] + 1j * local[:, 1]).reshape(-1, 3), local[:, 2].reshape(-1, 3)
        radii, normals = np.abs(places), surface.normals @ basis.T
        errors, slopes = np.zeros((len(surface), 2)), np.zeros((len(surface), 2, 2), dtype=complex)

        # A wall's normal has no part round the axis. Each corner acts on that through the side opposite to it.
        tilts = errors[:, 0] = surface.hoop_tilts(radii, heights)
        rises, widenings = (values[:, [1, 2, 0]] - values[:, [2, 0, 1]] for values in (heights, radii))
        levers = np.array([rises, rises * heights + widenings * radii])
        outward = places / np.maximum(radii, 1e-300)
        slopes[:, 0] = np.einsum("knc,nc->nk", levers, outward) / (-2 * surface.areas[:, None])

        # The cut of a sector is a plane through the axis, and tells where that is too.
        cuts, reaches = np.flatnonzero(np.abs(tilts) > _CUT_TILT), radii.max(axis=1)
        sideways = normals[cuts, 0] + 1j * normals[cuts, 1]
        distances = np.minimum(reaches[cuts], 1)  # or any plane would do for an axis far away
        errors[cuts, 0] = normals[cuts, 2]
        errors[cuts, 1] = -(places[cuts, 0] * sideways.conj()).real / distances
        slopes[cuts, 0] = sideways[:, None] * (0, 1)
        slopes[cuts, 1] = (sideways / distances)[:, None] * np.column_stack([np.ones(len(cuts)), heights[cuts, 0]])

        telling = (np.abs(tilts) <= _CUT_TILT) & (np.abs(normals[:, 2]) < FLAT)
        # Where the profile is curved, a coarse mesh is off by itself.
        coarseness = np.minimum(np.hypot(rises, widenings).max(axis=1) / reaches, _MOST_COARSENESS)
        tolerances = TOLERANCE + _COARSE_MISFIT * coarseness * np.abs(normals[:, 2])
        tolerances[telling & surface.too_wide(radii, heights)] = 0
        return Residuals(errors, slopes.view(float), radii.mean(axis=1), tolerances, telling)

    def scores(self, origins: Array, axes: Array) -> Array:
        """Of all guesses at once, on the rough sample."""
        few, corners = self.few, self.few.corners.reshape(-1, 3)
        heights = axes @ corners.T
        squared_distances = inner(corners, corners) - 2 * origins @ corners.T + inner(origins, origins)[:, None]
        radii = np.sqrt(np.abs(squared_distances - heights**2)).reshape(len(axes), -1, 3)
        heights = heights.reshape(radii.shape)
        squared_leans = (axes @ few.normals.T) ** 2
        as_wall = few.hoop_tilts(radii, heights) ** 2 + (few.too_wide(radii, heights) & (squared_leans < _ROUGHLY_FLAT))
        gaps = (origins @ few.normals.T - inner(few.normals, few.centres)) / np.clip(radii[..., 0], 1e-9, 1)
        as_cut = gaps**2 + squared_leans
        return geman_mcclure(np.minimum(as_wall, as_cut), GUESS_SCALE) @ self.few_shares

    def guesses(self) -> tuple[Array, Array]:
        drawn = self.draws(8)
        normals = self.surface.normals[drawn]
        across_four = np.linalg.eigh(normals[:, :4].transpose(0, 2, 1) @ normals[:, :4])[1][:, :, 0]
        across_two = unit(np.cross(normals[:, 0], normals[:, 1]) + 1e-9 * across_four)
        in_cuts = np.cross(normals[:, :2], across_two[:, None])
        commonest_normal = np.linalg.eigh((self.surface.normals.T * self.shares) @ self.surface.normals)[1][:, 2]
        guesses = [
            _line_complex_axes(self.surface.circumcentres[drawn], normals),  # any surface of revolution
            (self.meeting_points(drawn[:, :4], normals[:, :4], across_four), across_four),  # a cylinder
            (self.meeting_points(drawn[:, :2], normals[:, :2], across_two), across_two),
            self._through_rims(normals[:, 0]),  # a disc
            self._through_rims(np.tile(commonest_normal, (GUESSES, 1))),
            (self.meeting_points(drawn[:, :2], in_cuts, across_two), across_two),  # a sector
            (np.zeros((3, 3)), principal_axes(self.surface.centres, self.shares)[1]),  # a wheel of blades or holes
        ]
        origins, axes = zip(*guesses)
        return np.concatenate(origins), np.concatenate(axes)

    def guesses_along(self, direction: Array) -> tuple[Array, Array]:
        drawn, axes = self.draws(2), np.tile(direction, (GUESSES, 1))
        normals = self.surface.normals[drawn]
        of_arcs = self.meeting_points(drawn, normals, axes)
        of_cuts = self.meeting_points(drawn, np.cross(normals, direction), axes)
        return np.vstack([of_arcs, of_cuts]), np.vstack([axes, axes])

    def _through_rims(self, axes: Array) -> tuple[Array, Array]:
        """For each direction, where the normals meet of three triangles that do not face along it."""
        chances = self.shares * (np.abs(axes @ self.surface.normals.T) < _RIM) + 1e-300
        sums = np.cumsum(chances, axis=1)
        lots = np.random.RandomState(1).rand(len(axes), 3) * sums[:, -1:]
        drawn = (sums[:, None] < lots[..., None]).sum(axis=2)
        return self.meeting_points(drawn, self.surface.normals[drawn], axes), axes

    def is_spherical(self, found: Proposal) -> bool:
        """Whether it is a sphere, or a piece of one that another axis would suit as well.

        The way that a sphere is meshed may seem to give it an axis, and so may a plane of symmetry.
        """
        origin = self.scaled(found.origin, found.axis)
        residuals = self.residuals(self.surface, origin, found.axis)
        agrees = residuals.misfits < residuals.tolerances
        wall = self.shares * (agrees & residuals.telling)
        for shares in (self.shares, wall):
            centre, misfits = self._sphere_through(np.flatnonzero(shares))
            is_on_sphere = misfits < TOLERANCE
            if self.shares @ is_on_sphere > _ALL_BUT_SPECKS:
                return True
        # A cut through the cells leaves some faces a little off the sphere. Those of a conical edge are far off.
        if mean(is_on_sphere, wall) <= _CUT_SPHERE or mean(misfits > _FAR_OFF_SPHERE, wall) >= _LEAST_EDGE:
            return False
        if sweep_of(self.surface[is_on_sphere], origin, found.axis).is_whole:
            return False
        planes = np.flatnonzero(agrees & ~residuals.telling & (misfits > _OFF_SPHERE))
        return not (len(planes) and self._planes_show_an_axis(planes, centre, float(mean(residuals.radii, wall))))

    def _sphere_through(self, ids: Array) -> tuple[Array, Array]:
        """The point where the normals of some triangles meet, and by how much each triangle's normal misses it."""
        surface = self.surface
        [centre] = self.meeting_points(ids[None], surface.normals[ids][None], np.zeros((1, 3)))
        spokes = surface.circumcentres - centre
        # The nodes of a can of one row lie on a sphere too, but its faces cut deep into that.
        is_shallow = norm(spokes) > _SHALLOW * norm(surface.corners[:, 0] - centre)
        return centre, np.where(is_shallow, norm(np.cross(unit(spokes), surface.normals)), 1)

    def _planes_show_an_axis(self, planes: Array, centre: Array, radius: float) -> bool:
        """An end that misses the sphere's centre does, and so do cuts that meet at a slant."""
        normals = self.surface.normals[planes]
        gaps = np.abs(inner(self.surface.centres[planes] - centre, normals))
        some = normals[spread_evenly(self.shares[planes], 50)]
        cosines = np.abs(some @ some.T)
        return bool((gaps > TOLERANCE * radius).any() or ((cosines > TOLERANCE) & (cosines < _PARALLEL)).any())


class _CentreSearch(Search):
    def residuals(self, surface: Triangles, origin: Array, axis: Array) -> Residuals:
        radii = norm(surface.corners - origin).mean(axis=1)
        offsets = origin - surface.circumcentres
        # A wall has the centre on its normal, and a cut has it in its plane.
        telling = np.abs(inner(offsets, surface.normals)) > _FACING_CENTRE * radii
        first = unit(surface.corners[:, 1] - surface.corners[:, 0])
        directions = np.stack([first, np.cross(surface.normals, first)], axis=1)
        directions[~telling] = surface.normals[~telling, None] * np.array([[1], [0]])
        slopes = directions / radii[:, None, None]
        is_facet = surface.longest_sides < _LONGEST_FACET * radii  # the corners of a box lie on a sphere too
        return Residuals(inner(slopes, offsets[:, None]), slopes, radii, np.where(is_facet, TOLERANCE, 0), telling)


def _line_complex_axes(points: Array, normals: Array) -> tuple[Array, Array]:
    """For each set of normals, the line that meets them all: a fit of a linear line complex, in Plücker coordinates."""
    moments, transposed = np.cross(points, normals), normals.transpose(0, 2, 1)
    coupling = np.linalg.solve(transposed @ normals + 1e-9 * np.eye(3), transposed) @ moments
    rest = moments - normals @ coupling
    axes = np.linalg.eigh(rest.transpose(0, 2, 1) @ rest)[1][:, :, 0]
    return np.cross(axes, -(coupling @ axes[..., None])[..., 0]), axes


def rough_axis(surface: Triangles) -> tuple[Array, Array]:
    """A point and a direction, for a body that is only roughly round, such as an oval tube or a ventricle.

    Its outward normals vary least along the axis, and nearly meet on it.
    """
    middle = mean(surface.centres, surface.areas)
    offsets = surface.centres - middle
    outward = surface.normals * np.sign(inner(surface.normals, offsets))[:, None]
    axis = principal_axes(outward - mean(outward, surface.areas), surface.areas)[1][0]
    sideways = np.cross(axis, outward)
    weighted = sideways.T * surface.areas
    return middle + np.linalg.lstsq(weighted @ sideways, weighted @ inner(sideways, offsets), rcond=1e-9)[0], axis


def principal_axes(offsets: Array, weights: Array) -> tuple[Array, Array]:
    """The rising second moments of some vectors, and their directions as rows."""
    moments, directions = np.linalg.eigh((offsets.T * weights) @ offsets / weights.sum())
    return moments, directions.T
