"""The normal of one part's wall, at any point near it.

Where the wall goes round the part's curve, a triangle stands for a circular arc of its profile, in the half plane of
radius and height. That is exact on cylinders, cones, spheres and fillets, however coarse the mesh. Elsewhere the
normals at the corners are interpolated. Points and directions of the half plane are complex numbers.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, inner, norm, unit
from .curve import Curve
from .surface import BLUNT, Surface
from .triangles import Triangles, mean

_ON_PROFILE = 0.02  # how far, over the length of its sides, a triangle may be off the profile
_COARSE_TILT = 0.3  # the most by which a facet of a curved profile points round the axis
_LEAN = 0.02  # a face that is flat to within this points away from the middle of its part, rather than from the axis
_SHALLOW = 0.35  # the sine of 20°: noise does not tip a steeper face over
_ARC_OVER_TURN = 3  # an arc turns about as far as the normals at its corners do; this allows for uneven cells
_FIRM_LEAN = 1.0  # a normal then keeps the side of its face, unless it turns 45° past the level
_NOISE_TO_LEAN = 6  # times the root mean square: the tilts of slivers are far beyond the usual
_MOST_DOUBT = np.radians(6)  # on ellipsoidal heads, the normals are then off by about 5° or more
_CURVED = np.cos(np.radians(2))  # of half the angle of an arc: a flatter one is a cylinder or a cone, with noise
_MORE_THAN_SPECKS = 0.1  # of the curved faces: a coarse profile is so all the way round, and a sliver is not

_PLATE = 0.999  # the cosine of 2.5°: a wall that is this flat all over has no middle to point away from
_LEAST_SQUARED_COSINE = 0.1  # of half an arc's angle: it keeps a wild curvature from giving no normal
_RUNNING_ON = 0.3  # the bonus for each radian of a fan: a side that runs on has π more, which outweighs facing the axis
_LEAST_BARYCENTRIC = -0.5  # half a triangle beyond its edge, as far as its normals can be trusted
_DETERMINED = 1e-3  # of the greatest determinant: below it, a fan's neighbours lie on one side only
_SAME_CURVATURE = 0.02  # the share by which two curvatures of one arc may differ
_ROUNDING_TURN = 1e-4  # radians along a side: what rounded coordinates give a straight profile
_ALONG_PROFILE = 0.3  # of the longest side in the half plane: a shorter one runs round the axis


class _Corners(NamedTuple):
    """Arrays over the triangles and their three corners."""

    fans: Array  # shared by the corners that meet with no crease
    radii: Array
    outward: Array
    along: Array


class WallNormals:
    """Of the triangles ``chosen`` of a surface, which are numbered from 0 here. They point away from the curve.

    The mask ``is_round`` has the triangles that are known to go round the curve. None is for a wall that is
    nowhere round.
    """

    def __init__(self, surface: Surface, chosen: Array, curve: Curve, is_round: Array | None) -> None:
        self.triangles = triangles = surface.triangles[chosen]
        self.vertices, nodes = surface.vertices_of(chosen)
        feet = curve.feet(surface.vertices[self.vertices])
        corners = _Corners(
            surface.fans(chosen), norm(feet.offsets)[nodes], unit(feet.offsets)[nodes], feet.tangents[nodes]
        )
        self._centres, self._along = np.ascontiguousarray(triangles.centres), unit(corners.along.sum(axis=1))
        is_plate = (np.abs(inner(triangles.normals, self._along)) > _PLATE).all()
        is_upper = feet.places[nodes].mean(axis=1) >= (feet.places.min() + feet.places.max()) / 2
        leans = self._leans_of_crowns(surface, chosen, corners, _LEAN * np.where(is_plate | is_upper, 1, -1))
        self._leans = self._leans_at_poles(corners, leans)

        # The faces of a shell need not point one way. Within a fan, they are taken as its first one does.
        leaders = np.empty(corners.fans.max() + 1, dtype=int)
        leaders[corners.fans.ravel()[::-1]] = np.arange(corners.fans.size)[::-1]
        cosines = inner(triangles.normals[leaders // 3][corners.fans], triangles.normals[:, None])
        signs = np.where(cosines < 0, -1, 1)[..., None]
        of_fans = _max_normals(triangles, corners.fans, signs)
        self._at_corners = signs * of_fans[corners.fans]
        is_on_arc, is_explained = self._fit_arcs(corners, of_fans[corners.fans])
        self.is_round = np.zeros(len(triangles), dtype=bool)
        if is_round is not None:
            # A flat side, as of a D-shaped tube, has a strip that tilts as little; but no curved profile to explain it.
            self.is_round = is_on_arc & (is_round[chosen] | is_explained)

        self.at_vertices = self._vertex_normals(corners, signs, leaders, nodes.ravel()[leaders])

    def _leans_of_crowns(self, surface: Surface, chosen: Array, corners: _Corners, leans: Array) -> Array:
        """For each triangle, how far the direction that counts as outward leans along the curve.

        On a crown or a flat head, noise can tip a face so that its other side points away from the axis. It tips faces
        round the axis just as much, where their true slope is none. Within that noise, they follow their whole patch.
        """
        ids = np.flatnonzero(1 - inner(self.triangles.normals, self._along) ** 2 < _SHALLOW**2)
        if not len(ids):
            return leans
        shallow, in_surface = self.triangles[ids], np.flatnonzero(chosen)[ids]
        links = surface.within(surface.mask(in_surface)) & surface.turns_less_than(BLUNT)
        _, patches = np.unique(surface.labels(links)[in_surface], return_inverse=True)

        def mean_of_patch(values: Array) -> Array:
            return (np.bincount(patches, shallow.areas * values) / np.bincount(patches, shallow.areas))[patches]

        heights = inner(shallow.corners, self._along[ids, None])
        noise = np.sqrt(mean_of_patch(shallow.hoop_tilts(corners.radii[ids], heights) ** 2))
        slopes = self._slopes(corners, ids)
        senses = np.sign(mean_of_patch(slopes + leans[ids]))
        margins, found = _NOISE_TO_LEAN * noise, leans.copy()
        sides = np.sign(slopes + leans[ids] + senses * margins)
        found[ids] = np.where(margins > _LEAN, _FIRM_LEAN * sides, leans[ids])
        return found

    def _leans_at_poles(self, corners: _Corners, leans: Array) -> Array:
        """The arc of a coarse face may turn on past the level before it reaches the pole. It keeps the face's side."""
        ids = np.flatnonzero(corners.radii.min(axis=1) < np.ptp(corners.radii, axis=1))
        found = leans.copy()
        found[ids] = _FIRM_LEAN * np.sign(self._slopes(corners, ids) + leans[ids])
        return found

    def _slopes(self, corners: _Corners, ids: Array) -> Array:
        """The radial part of the normals of some triangles, on the side that faces along the curve."""
        normals = self.triangles.normals[ids]
        offsets = corners.radii[ids, :, None] * corners.outward[ids]  # a corner on the axis has no direction to add
        return inner(normals, unit(offsets.sum(axis=1))) * np.sign(inner(normals, self._along[ids]))

    def _fit_arcs(self, corners: _Corners, fan_normals: Array) -> tuple[Array, Array]:
        """Each triangle's arc: through the ends of its longest side, with a curvature from its corners' fans.

        Returns masks of those that lie on their arcs, and of those that tilt no more than the arc's curvature explains.
        """
        triangles = self.triangles
        guesses = _unit(inner(fan_normals, corners.outward) + 1j * inner(fan_normals, corners.along))
        curvatures, is_circular = _fit_circles(triangles, corners, guesses)

        points = corners.radii + 1j * inner(triangles.corners - triangles.centres[:, None], self._along[:, None])
        chords = np.roll(points, -1, axis=1) - points
        longest = (np.arange(len(chords)), np.abs(chords).argmax(axis=1))
        chord, normal = chords[longest], 1j * _unit(chords[longest])
        turns = guesses * normal[:, None].conj()
        curvatures *= np.sign(turns.real)
        # Noise in a narrow fan can pass for a tight circle, though the faces round it hardly turn.
        most = _ARC_OVER_TURN * np.abs(turns.imag).max(axis=1) * 2 / np.maximum(np.abs(chord), 1e-300)
        curvatures = np.clip(curvatures, -most[:, None], most[:, None])
        self._curvatures, spreads = _least_curvatures(curvatures, is_circular, corners.fans, np.abs(chords))
        self._doubts = spreads * np.abs(chord) / 2  # in radians, at the ends of each arc
        self._middles = points[longest] + chord / 2
        sines = self._curvatures * np.abs(chord) / 2
        self._middle_normals = normal * np.sqrt(np.maximum(1 - sines**2, _LEAST_SQUARED_COSINE))

        tilts = np.abs(triangles.hoop_tilts(corners.radii, points.imag))
        is_on_arc = (tilts < _ON_PROFILE) | (is_circular.any(axis=1) & (tilts < _COARSE_TILT))
        return is_on_arc, tilts < np.abs(sines)

    def _vertex_normals(self, corners: _Corners, signs: Array, leaders: Array, vertices_of_fans: Array) -> Array:
        """The mean of the triangles round a vertex, weighted by their angles there.

        On a crease one side is taken: that which runs on past a stiffener, or else that which faces the axis more.
        """
        triangles, own = self.triangles, np.repeat(np.arange(len(self.triangles)), 3)
        outward, along = corners.outward.reshape(-1, 3), corners.along.reshape(-1, 3)
        normals = self._unsigned(own, corners.radii.ravel(), triangles.corners.reshape(-1, 3), outward, along)
        normals = normals.reshape(-1, 3, 3)
        normals *= np.where(inner(normals, self._at_corners) < 0, -1, 1)[..., None] * signs
        angles = np.arctan2(2 * triangles.areas[:, None], inner(*_spokes(triangles)))
        sums = _sums(corners.fans, normals * angles[..., None])
        sums = self._pointing_out(sums, leaders // 3, outward[leaders], along[leaders])

        order = np.argsort(inner(sums, outward[leaders]) + _RUNNING_ON * norm(sums))
        found = np.zeros((len(self.vertices), 3))
        found[vertices_of_fans[order]] = unit(sums[order])  # the last of each vertex stays
        return found

    def too_coarse(self) -> Array:
        """A mask of the triangles that are too large for the changes of the profile's curvature."""
        areas = self.triangles.areas * self.is_round
        is_in_doubt = self.is_round & (self._doubts > _MOST_DOUBT)
        is_curved = is_in_doubt | (np.abs(self._middle_normals) < _CURVED)
        return is_in_doubt & (mean(is_in_doubt, areas * is_curved) > _MORE_THAN_SPECKS)

    def at(self, points: Array, own: Array, radii: Array, outward: Array, along: Array) -> Array:
        """From the triangles ``own``. The others are the points' cylindrical coordinates and directions."""
        return self._pointing_out(self._unsigned(own, radii, points, outward, along), own, outward, along)

    def _unsigned(self, own: Array, radii: Array, points: Array, outward: Array, along: Array) -> Array:
        triangles = self.triangles
        places = radii + 1j * inner(points - self._centres.take(own, axis=0), self._along.take(own, axis=0))
        profile = self._middle_normals[own] - self._curvatures[own] * (places - self._middles[own])
        normals = profile.real[:, None] * outward + profile.imag[:, None] * along

        others = np.flatnonzero(~self.is_round[own])
        spokes = triangles.corners[own[others]] - points[others, None]
        products = np.cross(np.roll(spokes, -1, axis=1), np.roll(spokes, 1, axis=1))
        barycentric = inner(products, triangles.normals[own[others], None])
        # A point beside the triangle gets a normal that is extrapolated, but only a little way.
        barycentric = np.maximum(barycentric / barycentric.sum(axis=1, keepdims=True), _LEAST_BARYCENTRIC)
        normals[others] = np.einsum("nc,nci->ni", barycentric, self._at_corners[own[others]])
        return unit(normals)

    def _pointing_out(self, normals: Array, own: Array, outward: Array, along: Array) -> Array:
        away = outward + self._leans[own, None] * along
        return normals * np.where(inner(normals, away) < 0, -1, 1)[:, None]


def _unit(directions: Array) -> Array:
    sizes = np.abs(directions)
    return np.where(sizes > 0, directions / np.maximum(sizes, 1e-300), 1)


def _sums(fans: Array, values: Array) -> Array:
    """Of the corners' values, one row for each fan."""
    return np.column_stack([np.bincount(fans.ravel(), column) for column in values.reshape(fans.size, -1).T])


def _spokes(triangles: Triangles) -> list[Array]:
    """From each corner to the next, and to the one before."""
    return [np.roll(triangles.corners, step, axis=1) - triangles.corners for step in (-1, 1)]


def _max_normals(triangles: Triangles, fans: Array, signs: Array) -> Array:
    """With Nelson Max's weights, which give the exact normal of a fan that lies on a sphere."""
    squares = triangles.sides**2
    weights = triangles.areas[:, None] / (squares * np.roll(squares, 1, axis=1))
    return unit(_sums(fans, signs * weights[..., None] * triangles.normals[:, None]))


def _fit_circles(triangles: Triangles, corners: _Corners, guesses: Array) -> tuple[Array, Array]:
    """For each corner, the curvature of the profile, and whether its fan lies on one circle of the half plane.

    Seen from the corner, with the guessed normal upwards, a circle is: rise = slope × run + bend × distance².
    That is linear in the slope and the bend, which least squares then give.
    """
    runs, squares, rises = np.empty((3, 2, *corners.radii.shape))
    for k, (step, spokes) in enumerate(zip((-1, 1), _spokes(triangles))):
        offsets = np.roll(corners.radii, step, axis=1) - corners.radii + 1j * inner(spokes, corners.along)
        offsets *= guesses.conj()
        lengths = norm(spokes)
        runs[k], squares[k], rises[k] = offsets.imag / lengths, np.abs(offsets) ** 2 / lengths, offsets.real / lengths

    fans = corners.fans.ravel()
    counts = 2 * np.bincount(fans)

    def mean_product(first: Array, second: Array) -> Array:
        return np.bincount(fans, (first * second).sum(axis=0).ravel()) / counts

    run_run, run_square, square_square = (
        mean_product(runs, runs),
        mean_product(runs, squares),
        mean_product(squares, squares),
    )
    run_rise, square_rise = mean_product(runs, rises), mean_product(squares, rises)
    determinants = run_run * square_square - run_square**2
    is_determined = determinants > _DETERMINED * run_run * square_square  # it is not at the edge of a wall
    determinants[~is_determined] = np.inf
    slopes = (run_rise * square_square - square_rise * run_square) / determinants
    bends = (square_rise * run_run - run_rise * run_square) / determinants
    squared_misfits = mean_product(rises, rises) - slopes * run_rise - bends * square_rise
    is_circular = is_determined & (squared_misfits < _ON_PROFILE**2)
    return (2 * bends / np.hypot(1, slopes))[corners.fans], is_circular[corners.fans]


def _least_curvatures(curvatures: Array, is_known: Array, fans: Array, lengths: Array) -> tuple[Array, Array]:
    """Of each triangle, from those at its corners: the minmod limiter, so that a kink does not spread.

    Where a head meets a cylinder the curvature jumps. So corners that a neighbour along the profile agrees with come
    before the others. Where none does, the curvature is known only to the corners' spread, which is returned too.
    """
    following, longest = np.roll(curvatures, -1, axis=1), lengths.max(axis=1, keepdims=True)
    agree = np.abs(curvatures - following) * longest < _SAME_CURVATURE * np.abs(curvatures) * longest + _ROUNDING_TURN
    agree &= is_known & np.roll(is_known, -1, axis=1) & (lengths > _ALONG_PROFILE * longest)
    is_agreed = np.zeros(fans.max() + 1, dtype=bool)
    is_agreed[fans[agree | np.roll(agree, 1, axis=1)]] = True
    has_agreed = np.asarray(is_agreed[fans].any(axis=1))
    used = np.where(has_agreed[:, None], is_agreed[fans], is_known)
    stand_ins = np.take_along_axis(curvatures * used, used.argmax(axis=1)[:, None], axis=1)
    curvatures = np.where(used, curvatures, stand_ins)
    lowest, highest = curvatures.min(axis=1), curvatures.max(axis=1)
    least = np.maximum(lowest, 0) + np.minimum(highest, 0)
    # Where it changes all along, as on an ellipse, the mean is nearer; the monotonised central limiter allows that.
    central = np.clip((lowest + highest) / 2, -2 * np.abs(least), 2 * np.abs(least))
    return np.where(has_agreed, least, central), np.where(has_agreed, 0, highest - lowest)
