"""Which axis, centre or centreline a model has; or why it has none."""

from __future__ import annotations

from collections.abc import Callable
from typing import NoReturn

import numpy as np

from ..._arrays import Array, across, norm, unit
from ..._faults import BY_REGION, FrameError, Name, Remedy, in_brackets
from .axis import is_bend_about, judge_axis, propose_axis, propose_centre, sphere_of
from .body import ModelPart, main_body
from .consensus import Proposal
from .curve import Curve, chained
from .parts import find_parts, positive
from .revolution import CylindricalView, Fit, sweep_of
from .roles import FaceRoles
from .skin import Skin, ribbons
from .surface import Surface
from .tracing import first_ring, track_from
from .triangles import Triangles, mean
from .tube import Tube, fit_tube, round_share
from .unconfirmed import outweighing_faces

# From about how many cells to look at, to the skin.
Skins = Callable[[float], Skin]

_SAMPLE = 12_000
# Shares of the skin, less ends and cuts.
_PLAINLY_ROUND = 0.8  # with so much round one axis, the rest need not be looked into
_LEAST_ON_SPHERE = 0.6
_LEAST_BRANCH = 0.004  # a nozzle of a tenth of the tube's radius has this much
_RIVAL = 0.7  # a second part with this much of the first's area and radius leaves no main one

WHOLE_DOME = 0.98  # of the skin goes round the axis of a dome; the rest may be facets at its pole
_ROUNDING = 1e-7  # of single precision
_MOSTLY_BEND = 0.5  # of the skin: with less on a torus, the axis of the bend is not worth naming
_EXACT_SHARE = 0.995  # of the skin: with so much round one axis, none is left for a bend
_EXACT_ANGLE = 0.05  # degrees: even a slight bow misfits by more
_FULL_RING = 0.7  # of the usual radius: a narrower ring is in a head
_OFF_AXIS = 0.2  # of the radius: more than the centre of a traced ring wavers
_LEAST_BOW = 0.1  # of the radius: a trace that bows less is straight, though it may be askew
_ROUND_THE_TRACE = 0.7  # of the skin: with less, the trace has followed no tube
_THROUGH_CENTRE = 0.02  # of a sphere's radius, by which a fitted axis may miss its centre
_CLEARLY_BETTER = 0.01  # in score: on a tie, the pole stays Z
_CLEAR_MAJORITY = 0.55  # of the skin, for a model to have an axis of its own
_FOLLOWED_SHARE = 0.2  # of the skin: one of up to five tubes
_FOLLOWED_ANGLE = 8  # degrees: a line that fits worse follows no tube

_REGION = Name("a `region`", "a Fit Region", "a region after `fit`")
_FIT_CENTRELINE = Name("fit_centreline", "the frame Centreline", "the frame `centreline`")
_FIT_SPHERE = Name("fit_sphere", "the frame Spherical", "the frame `spherical fit`")
_ONE_LEG = Remedy.naming("Use {}, or give {} that holds one straight leg.", _FIT_CENTRELINE, _REGION)
_ROUND_PART = "give {} that holds one round part, such as a bore or a nozzle."
_BENT = "The shape has no axis: it is a bent tube."


class BentTube(FrameError):
    """It has a centreline instead of an axis."""


def axis_of(skins: Skins) -> tuple[Array, Array, Fit]:
    """A point of the axis, its direction, and how well it fits."""
    skin = skins(_SAMPLE)
    sample, normal = _faces_or_outline(skin, "an axis")
    found = propose_axis(sample, normal)
    if normal is None:
        _refuse_bends(sample, found)
        found = dome_axis(skin, found)
    if found.is_unique and found.share > _PLAINLY_ROUND:
        return tidied(found.origin, found.axis, Fit(found.share, found.angle, found.radius))
    return _axis_of_main_body(skin if skin.share == 1 else skins(np.inf), normal)


def _faces_or_outline(skin: Skin, what: str) -> tuple[Triangles, Array | None]:
    """The skin; of a flat model, its outline, and then also its normal."""
    faces = skin.faces()
    if len(faces) and not faces.is_flat_sheet:
        return faces, None
    outline, normal = ribbons(skin.edges())
    if not len(outline):
        remedy = Remedy.naming("Check the mesh, and whether {} leaves any.", _REGION)
        raise FrameError(f"There are no solids, faces or lines to fit {what} to.", remedy)
    return outline, normal


def dome_axis(skin: Skin, found: Proposal) -> Proposal:
    """A spherical shell has any axis, but a whole dome has that of its rim."""
    if found.is_unique or found.share < WHOLE_DOME:
        return found
    rim, normal = ribbons(skin.edges())
    if not len(rim):
        return found
    of_rim = propose_axis(rim, normal)
    return of_rim if sweep_of(rim, of_rim.origin, of_rim.axis).is_whole else found


def tidied(origin: Array, axis: Array, fit: Fit) -> tuple[Array, Array, Fit]:
    """With what is rounding alone set to zero, so that a model along a global axis gets that axis exactly."""
    axis = positive(np.where(np.abs(axis) < _ROUNDING, 0, axis))
    return np.where(np.abs(origin) < _ROUNDING * fit.radius, 0, origin), axis + 0.0, fit


def _refuse_bends(sample: Triangles, found: Proposal) -> None:
    if found.is_unique and found.share > _MOSTLY_BEND and is_bend_about(sample, found.origin, found.axis):
        origin, axis, _ = tidied(found.origin, found.axis, Fit(found.share, found.angle, found.radius))
        frame = f"Cylindrical({in_brackets(origin)}, {in_brackets(axis)})"
        raise BentTube(f"{_BENT} The axis that it is bent round is {frame}.", _ONE_LEG)
    is_exact = found.share > _EXACT_SHARE and found.angle < _EXACT_ANGLE
    if not is_exact and _leaves_its_axis(sample, found):
        raise BentTube(_BENT, _ONE_LEG)


def _leaves_its_axis(sample: Triangles, found: Proposal) -> bool:
    """A leg of an elbow has an axis, but it is not that of the whole pipe."""
    start = first_ring(sample, quick=True)
    if start is None:
        return False
    track = track_from(start, sample, quick=True)
    if track.closed and found.share > _PLAINLY_ROUND:  # a whole torus
        return False
    radius = np.median(track.radii)
    centres = track.centres[track.radii > _FULL_RING * radius][
        1:-1
    ]  # the rings in a head, and at the ends, are unsteady
    if len(centres) < 3 or np.count_nonzero(norm(across(centres - found.origin, found.axis)) > _OFF_AXIS * radius) < 2:
        return False
    bow = norm(across(centres - centres[0], unit(centres[-1] - centres[0]))).max()
    return bool(bow > _LEAST_BOW * radius) and round_share(sample, track) > _ROUND_THE_TRACE


def _axis_of_main_body(skin: Skin, normal: Array | None) -> tuple[Array, Array, Fit]:
    """Where holes, blades or branches take up much of the skin."""
    faces = skin.faces()
    if normal is None:
        surface = Surface(faces)
        parts = find_parts(surface)
    else:
        surface = Surface(faces).outline() if len(faces) else Surface(ribbons(skin.edges())[0])
        parts = [part for part in [main_body(surface, normal)] if part]
    if not parts or not parts[0].is_round or outweighing_faces(FaceRoles(surface, parts)).any():
        refuse_axis(faces, is_flat=normal is not None)
    main = parts[0]
    if not main.curve.is_straight:
        raise BentTube(_BENT, _ONE_LEG)
    for rival in parts[1:2]:
        areas = [surface.areas[part.faces].sum() for part in (main, rival)]
        if areas[1] > _RIVAL * areas[0] and rival.radius > _RIVAL * main.radius:
            places = " and ".join(in_brackets(part.curve.points.mean(axis=0)) for part in (main, rival))
            remedy = Remedy.naming("Give {} that holds one round part, or fit each part with {}.", _REGION, BY_REGION)
            raise FrameError(f"The shape has several axes, such as those through {places}.", remedy)
    view = CylindricalView(surface, main.curve)
    fit = CylindricalView(surface, main.curve, main.faces).fit(float(view.areas @ ~(view.is_flat | view.is_cut)))
    return level_with_the_middle(surface, main, fit)


def level_with_the_middle(surface: Surface, main: ModelPart, fit: Fit) -> tuple[Array, Array, Fit]:
    """The origin and the axis of a straight part."""
    middle = mean(surface.triangles.centres, surface.areas)
    return tidied(middle - main.curve.feet(middle[None]).offsets[0], main.curve.direction, fit)


def refuse_axis(faces: Triangles, is_flat: bool) -> NoReturn:
    if not is_flat and (sphere := sphere_of(faces)):
        cause = f"The shape has no one axis: it is a sphere about {in_brackets(sphere.origin)}."
        raise FrameError(cause, Remedy.naming("Use {}.", _FIT_SPHERE))
    cause = "The shape has no axis: no line has most of its skin round it."
    if is_flat:
        cause += " The axis of an axisymmetric section is not in its outline: that is often Y."
    raise FrameError(cause, Remedy.naming(f"Give the origin and the axis, or {_ROUND_PART}", _REGION))


def centre_of(skins: Skins, whole: Skins) -> tuple[Array, Array, Fit]:
    """The centre, the pole, and how well it fits. The pole is the ``whole`` model's axis, if that meets the centre."""
    sample, normal = _faces_or_outline(skins(_SAMPLE), "a sphere")
    found = propose_centre(sample) if normal is None else propose_axis(sample, normal)
    if not found.is_unique or found.share < _LEAST_ON_SPHERE:
        remedy = Remedy.naming("Give the origin, or {} that holds one spherical part, such as a head.", _REGION)
        raise FrameError("The shape has no centre: no point has most of its skin round it.", remedy)
    pole = _pole(whole(_SAMPLE).faces(), found) if normal is None else normal
    return tidied(found.origin, pole, Fit(found.share, found.angle, found.radius))


def _pole(body: Triangles, sphere: Proposal) -> Array:
    upright = np.array([0.0, 0, 1])
    own = propose_axis(body)
    meets_the_centre = norm(across(sphere.origin - own.origin, own.axis)) < _THROUGH_CENTRE * sphere.radius
    is_better = own.score > judge_axis(body, sphere.origin, upright).score + _CLEARLY_BETTER
    return own.axis if own.is_unique and own.share > _CLEAR_MAJORITY and meets_the_centre and is_better else upright


def centreline_of(skins: Skins) -> tuple[Array, Fit | None]:
    """Its points, and how well it fits. Line cells are their own centreline."""
    skin = skins(_SAMPLE)
    if skin.counts[1] and not skin.counts[2:].any():
        return chained(skins(np.inf).edges()), None
    try:
        tube = _unbranched_tube(skin)
    except FrameError:
        if skin.share == 1:
            raise
        tube = _unbranched_tube(skins(20 * _SAMPLE))  # a long coil has few faces of the sample in each ring
    direction = Curve(tube.points).direction
    points = tube.points[::-1] if positive(direction) @ direction < 0 else tube.points
    return points, Fit(tube.share, tube.angle, tube.radius)


def _unbranched_tube(skin: Skin) -> Tube:
    sample, normal = _faces_or_outline(skin, "a centreline")
    start = first_ring(sample) if normal is None else None
    tube = fit_tube(sample, track_from(start, sample)) if start else None
    follows_one_well = tube is not None and tube.share > _FOLLOWED_SHARE and tube.angle < _FOLLOWED_ANGLE
    if tube and follows_one_well and tube.astray > _LEAST_BRANCH:
        raise FrameError(
            f"The tube is branched, or there are several: the skin near {in_brackets(tube.astray_at)} is off the line "
            "that was followed.",
            Remedy.naming("Use the frame Wall; or give {} for each branch, and join them with {}.", _REGION, BY_REGION),
        )
    if tube is None or not tube.is_roundish:
        remedy = Remedy.naming(f"Give the line by its points, or {_ROUND_PART}", _REGION)
        raise FrameError("The shape has no centreline: it is no tube or rod with a roundish section.", remedy)
    return tube
