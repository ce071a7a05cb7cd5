"""Which axis, centre or centreline a model has; or why it has none."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._arrays import Array, across, basis_around, norm, unit
from ..._faults import FrameError, in_brackets
from .axis import Found, find_axis, find_centre, goes_round, judge_axis, rival_axis
from .curve import chained
from .skin import Skin, ribbons
from .tracing import trace
from .triangles import Triangles, spread_evenly
from .tube import fit_tube, round_share

# From about how many cells to look at, to the skin.
Skins = Callable[[float], Skin]

_SAMPLE = 12_000
_LEAST_SHARE = 0.55
_BENT = "The shape has no axis: it is a bent tube. Use fit_centreline, or give a `region` that holds one straight leg."
_NARROW = "or give a `region` that holds one round part, such as a bore or a nozzle"


class BentTube(FrameError):
    """It has a centreline instead of an axis."""


class Fit(NamedTuple):
    """``share`` of the skin, less ends and cuts, is round the frame: its normals to ``angle`` degrees (root mean
    square), and at a mean distance of ``radius``."""

    share: float
    angle: float
    radius: float

    def __str__(self) -> str:
        return f"{self.share:.0%} of the skin fits, to {self.angle:.2f} degrees, at a mean radius of {self.radius:.5g}"


def _surface(skin: Skin, what: str) -> tuple[Triangles, Array | None]:
    """The skin; of a flat model, its outline, and then also its normal."""
    surface = skin.faces()
    if len(surface) and (surface.solid.any() or np.abs(surface.normals @ surface.normals[0]).min() < 1 - 1e-6):
        return surface, None
    outline, normal = ribbons(skin.edges())
    if not len(outline):
        raise FrameError(f"There are no solids, faces or lines to fit {what} to. Check the mesh, and any `region`.")
    return outline, normal


def _tidied(found: Found) -> tuple[Array, Array, Fit]:
    """With what is rounding alone set to zero, so that a model along a global axis gets that axis exactly."""
    axis = np.where(np.abs(found.axis) < 1e-7, 0, found.axis)
    axis *= np.sign(axis[np.argmax(np.abs(axis) > np.abs(axis).max() - 1e-3)])
    origin = np.where(np.abs(found.origin) < 1e-7 * found.radius, 0, found.origin)
    return origin, axis + 0.0, Fit(found.share, found.angle, found.radius)


def _is_good(found: Found) -> bool:
    return found.is_fixed and found.share >= _LEAST_SHARE


def axis_of(skins: Skins) -> tuple[Array, Array, Fit]:
    """A point of the axis, its direction, and how well it fits."""
    skin = skins(_SAMPLE)
    surface, normal = _surface(skin, "an axis")
    found = find_axis(surface, normal)
    if normal is None and _is_good(found) and _is_bend_about(surface, found):
        origin, axis, _ = _tidied(found)
        frame = f"Cylindrical({in_brackets(origin)}, {in_brackets(axis)})"
        raise BentTube(f"{_BENT} The axis that it is bent round is {frame}.")
    if normal is None and not (found.share > 0.995 and found.angle < 0.05) and _is_bent(surface, found):
        raise BentTube(_BENT)
    if not found.is_fixed and found.share > 0.98 and normal is None and len((outline := ribbons(skin.edges()))[0]):
        rim = find_axis(*outline)
        found = rim if goes_round(outline[0], rim.origin, rim.axis) else found  # that of a whole dome
    if _is_good(found):
        if found.share < 0.9 and normal is None and (rival := rival_axis(surface, found)):
            raise FrameError(
                f"The shape has several axes, such as those through {in_brackets(found.origin)} and "
                f"{in_brackets(rival.origin)}. "
                "Give a `region` that holds one round part, or fit each part with ByRegion."
            )
        return _tidied(found)
    if normal is None and (sphere := find_centre(surface)).share > 0.9 and sphere.is_fixed:
        raise FrameError(
            f"The shape has no one axis: it is a sphere about {in_brackets(sphere.origin)}. Use fit_sphere."
        )
    section = " The axis of an axisymmetric section is not in its outline: that is often Cylindrical(axis=(0, 1, 0))."
    raise FrameError(
        f"The shape has no axis: no line has most of its skin round it. Give the origin and the axis, {_NARROW}."
        + section * (normal is not None)
    )


def _is_bend_about(surface: Triangles, found: Found) -> bool:
    """Whether it is a piece of a torus, whose axis is not that of the pipe. A whole ring keeps its axis."""
    points, owners = surface.scattered(np.bincount(spread_evenly(surface.areas, 2000), minlength=len(surface)))
    basis = basis_around(found.axis)
    (x, y, heights), normals = basis @ (points - found.origin).T, basis @ surface.normals[owners].T
    angles, radii = np.arctan2(y, x), np.hypot(x, y)
    # In the half plane, the normals of a torus meet in one point, from both sides.
    out, up = normals[0] * np.cos(angles) + normals[1] * np.sin(angles), normals[2]
    kept = (np.hypot(out, up) > 0.8) & (np.abs(out) > 0.02) & (np.abs(up) > 0.02)
    if kept.mean() < 0.3:
        return False
    centre = np.linalg.lstsq(np.column_stack([up, -out])[kept], (up * radii - out * heights)[kept], rcond=None)[0]
    spokes = (radii - centre[0] + 1j * (heights - centre[1]))[kept]
    is_round = np.abs(np.sin(np.angle(spokes * (out - 1j * up)[kept]))) < 0.3
    is_tube = is_round.mean() > 0.9 and 0.2 < (spokes.real > 0).mean() < 0.8 and centre[0] > np.median(np.abs(spokes))
    return bool(is_tube and np.diff(np.sort(angles), append=angles.min() + 2 * np.pi).max() > 0.1)


def _is_bent(surface: Triangles, found: Found) -> bool:
    """A leg of an elbow has an axis, but it is not that of the whole pipe."""
    sections, closed = trace(surface, quick=True)
    if len(sections) < 4 or (closed and found.share > 0.8):
        return False
    centres, radii = np.array([one.centre for one in sections]), np.array([one.radius for one in sections])
    centres = centres[radii > 0.7 * np.median(radii)][1:-1]
    off_axis = norm(across(centres - found.origin, found.axis)) > 0.2 * np.median(radii)
    if len(centres) < 3 or off_axis.sum() < 2:
        return False
    bow = norm(across(centres - centres[0], unit(centres[-1] - centres[0]))).max()
    return bool(bow > 0.1 * np.median(radii)) and round_share(surface, sections, closed) > 0.7


def centre_of(skins: Skins, whole: Skins) -> tuple[Array, Array, Fit]:
    """The centre, the pole, and how well it fits. The pole is the ``whole`` model's axis, if that meets the centre."""
    surface, normal = _surface(skins(_SAMPLE), "a sphere")
    found = find_centre(surface) if normal is None else find_axis(surface, normal)
    if not _is_good(found) or found.share < 0.6:
        raise FrameError(
            "The shape has no centre: no point has most of its skin round it. Give the origin, or a `region` that "
            "holds one spherical part, such as a head."
        )
    pole = np.array([0.0, 0, 1]) if normal is None else normal
    if normal is None:
        body = whole(_SAMPLE).faces()
        own, upright = find_axis(body), judge_axis(body, found.origin, pole)
        meets = norm(across(found.origin - own.origin, own.axis)) < 0.02 * found.radius
        pole = own.axis if _is_good(own) and meets and own.score > upright.score + 0.01 else pole
    return _tidied(found._replace(axis=pole))


def centreline_of(skins: Skins) -> tuple[Array, Fit | None]:
    """Its points, and how well it fits. Line cells are their own centreline."""
    skin = skins(_SAMPLE)
    if skin.counts[1] and not skin.counts[2:].any():
        return chained(skins(np.inf).edges()), None
    try:
        return _tube(skin)
    except FrameError:
        if skin.share == 1:
            raise
    return _tube(skins(20 * _SAMPLE))  # a long coil has few faces of the sample in each section


def _tube(skin: Skin) -> tuple[Array, Fit]:
    surface, normal = _surface(skin, "a centreline")
    sections, closed = trace(surface) if normal is None else ([], False)
    tube = fit_tube(surface, sections, closed) if sections else None
    if tube and tube.branches > 0.004 and tube.share > 0.2 and tube.angle < 8:
        raise FrameError(
            f"The tube is branched, or there are several: the skin near {in_brackets(tube.branch_at)} is off the "
            "line that was followed. Fit each branch by itself with a `region`, and put them together with ByRegion."
        )
    if tube is None or tube.share < 0.8 or tube.lean > 0.75:
        raise FrameError(
            "The shape has no centreline: it is no tube or rod with a roundish section. Give the line by its points, "
            f"{_NARROW}."
        )
    run = tube.points[-1] - tube.points[0]
    points = tube.points[::-1] if run[np.abs(run).argmax()] < 0 else tube.points
    return points, Fit(float(tube.share), float(tube.angle), float(tube.radius))
