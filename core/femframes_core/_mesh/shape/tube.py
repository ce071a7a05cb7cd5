"""The centreline of a tube, to the accuracy of its nodes; and how well the skin goes round it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._arrays import Array, inner, norm, position_keys, unit
from .curve import Curve
from .spline import fit_spline
from .tracing import Track
from .triangles import Triangles, mean, spread_evenly

# Parts of a unit normal.
_END = 0.9  # along the line: an end, or the face of a flange
_CUT = 0.99  # round the line: a plane of symmetry
_WALL = 0.65  # away from the rough line, which is some degrees off: the faces that the spline is fitted to
_FITTING = 0.9  # away from the fitted line: the faces that count as going round it
_ASTRAY = 0.5  # round the line: on a branch, and never on the rim of a flange

_WIDEST = 1.35  # times the radius of the nearest ring: what lies further out is not the tube's wall
_LEAST_SHARE = 0.8  # of the skin that must fit. An ellipse of 3 to 2 just does.
_MOST_LEAN = 0.75  # half a tube has 2/π; a narrower strip tells no centre

_ROUGH_FACES = 2000  # enough to tell a share to a few in a hundred
_ROUGHLY_ROUND = 0.25  # the sine of 15°, by which normals may miss a rough line
# Samples that give each span of the spline several times as many nodes as it has unknowns.
_LEAST_FACES, _FACES_A_RING = 6000, 100
_LEAST_NODES, _NODES_A_RING = 2000, 60


class Tube(NamedTuple):
    """``share`` and ``astray`` are of the area that is neither an end nor a cut."""

    points: Array
    share: float  # that goes round the line
    angle: float  # in degrees, by which its normals miss the line
    radius: float
    lean: float  # 0 if the faces go all round the line, 1 for a narrow strip
    astray: float  # that stands off the line, as a branch does
    astray_at: Array

    @property
    def is_roundish(self) -> bool:
        return self.share >= _LEAST_SHARE and self.goes_round

    @property
    def goes_round(self) -> bool:
        return self.lean <= _MOST_LEAN


class _Beside:
    """Triangles as they lie beside a curve. ``radial``, ``hoop`` and ``axial`` are the parts of their normals."""

    def __init__(self, surface: Triangles, curve: Curve) -> None:
        feet = curve.feet(surface.centres)
        self.places, self.radii, self.outward = feet.places, norm(feet.offsets), unit(feet.offsets)
        self.radial = inner(surface.normals, self.outward)
        self.hoop = inner(surface.normals, np.cross(feet.tangents, self.outward))
        self.is_end = np.abs(inner(surface.normals, feet.tangents)) > _END
        self.is_cut = (np.abs(self.hoop) > _CUT) & surface.solid


def fit_tube(surface: Triangles, track: Track) -> Tube:
    some, shares = surface.thinned(max(_LEAST_FACES, _FACES_A_RING * len(track.rings)))
    rough, size = _rough_curve(track), float(np.median(track.radii))
    beside = _Beside(some, rough)
    is_on_tube = _is_on_tube(beside, rough, track)

    is_wall = is_on_tube & (np.abs(beside.radial) > _WALL)
    if not is_wall.any():
        return _judged(rough, some, shares, is_on_tube)._replace(share=0.0, lean=1.0)
    corners = some.corners[is_wall].reshape(-1, 3)
    _, firsts, numbers = np.unique(position_keys(corners), return_index=True, return_inverse=True)
    firsts = firsts[: max(_LEAST_NODES, _NODES_A_RING * len(track.rings))]  # the keys have put them in a random order
    weights = np.bincount(numbers, np.repeat(shares[is_wall], 3))[: len(firsts)]
    is_bore = np.repeat(beside.radial[is_wall] < 0, 3)[firsts]
    points = fit_spline(rough, corners[firsts], is_bore, weights / weights.mean(), size)
    return _judged(Curve(points), some, shares, is_on_tube)


def round_share(surface: Triangles, track: Track) -> float:
    """Roughly how much of the surface, less ends and cuts, goes round the line through some rings, to 15°."""
    some, shares = surface.thinned(_ROUGH_FACES)
    beside = _Beside(some, _rough_curve(track))
    return float(mean(np.abs(beside.hoop) < _ROUGHLY_ROUND, shares * ~(beside.is_end | beside.is_cut)))


def _rough_curve(track: Track) -> Curve:
    centres = track.centres
    if len(centres) < 3:
        reach = track.rings[0].radius * track.rings[0].tangent
        return Curve(centres.mean(axis=0) + np.array([-reach, reach]))
    for _ in range(2):  # binomial smoothing
        centres[1:-1] = (centres[:-2] + 2 * centres[1:-1] + centres[2:]) / 4
    centres = centres[np.linspace(0, len(centres) - 1, len(centres) // 2 + 1).round().astype(int)]
    return Curve(np.vstack([centres[:-1], centres[:1]]) if track.closed else centres)


def _is_on_tube(beside: _Beside, rough: Curve, track: Track) -> Array:
    ring_places = rough.feet(track.centres).places
    order = np.argsort(ring_places)
    radii = np.interp(beside.places, ring_places[order], track.radii[order])
    lengths = rough.arc_lengths(beside.places)
    beyond_the_ends = np.maximum(-lengths, lengths - rough.length)
    return (beside.radii < _WIDEST * radii) & (beyond_the_ends < np.median(track.radii))


def _judged(curve: Curve, surface: Triangles, shares: Array, is_on_tube: Array) -> Tube:
    beside = _Beside(surface, curve)
    telling = shares * ~(beside.is_end | beside.is_cut)
    fitting = telling * (np.abs(beside.radial) > _FITTING)
    total = telling.sum() + 1e-300

    is_beyond = (beside.places < -1) | (beside.places > len(curve.lengths) + 1)
    is_askew = (np.abs(beside.hoop) > _ASTRAY) & ~beside.is_cut
    astray = shares * (~is_on_tube & (is_askew | (is_beyond & ~beside.is_end)))

    # The outward directions cancel in each stretch of one radius, if the faces go all round it.
    stretches = np.clip(beside.places // 4, 0, None).astype(int)
    resultants = np.column_stack([np.bincount(stretches, fitting * column) for column in beside.outward.T])
    return Tube(
        curve.points,
        share=float(fitting.sum() / total),
        angle=float(np.degrees(np.sqrt(mean(beside.hoop**2, fitting)))),
        radius=float(mean(beside.radii, fitting)),
        lean=float(norm(resultants).sum() / max(fitting.sum(), 1e-300)),
        astray=float(astray.sum() / total),
        astray_at=surface.centres[spread_evenly(astray + 1e-300, 1)[0]],
    )
