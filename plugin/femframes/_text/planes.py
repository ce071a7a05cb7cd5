"""Planes of symmetry."""

from __future__ import annotations

import re

from femframes_core import FrameError
from femframes_core._arrays import IDENTITY
from femframes_core._expansions import Plane, as_planes

from .values import number, numbers, tidy

_PLANE = re.compile(
    r"(?:(?P<axis>[xyz])\s*=\s*(?P<level>\S+)|(?:point\s*=(?P<point>[^=]+?)\s+)?normal\s*=(?P<normal>[^=]+?))"
    r"(?:\s+(?:(?P<anti>anti(?:symmetric)?)|(?P<sym>sym(?:metric)?)))?"
)


def parse_plane(text: str) -> Plane:
    """Such as ``x=0``, ``y=2.5 antisymmetric`` or ``point=1,0,0 normal=1,1,0``. With no kind, that is found.

    >>> parse_plane("y=2.5 anti").point.tolist()
    [0.0, 2.5, 0.0]
    """
    match = _PLANE.fullmatch(tidy(text).lower())
    if match is None:
        raise FrameError(
            f"The plane {text!r} is not understood. Write it like 'x=0', 'y=2.5 antisymmetric' or "
            "'point=1,0,0 normal=1,1,0'."
        )
    kind = True if match["anti"] else False if match["sym"] else None
    if match["axis"]:
        normal = IDENTITY["xyz".index(match["axis"])]
        return as_planes(normal * number(match["level"], "place of the plane"), normal, kind)[0]
    return as_planes(numbers(match["point"] or "0 0 0", "point"), numbers(match["normal"], "normal"), kind)[0]
