"""Frames and regions, as a name and key=value settings."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

import femframes_core as core
from femframes_core import Frame, FrameError, Region, _checks
from femframes_core._errors import listing
from femframes_core._limits import check_size

from .values import number, numbers, parse_rows, tidy

_SETTING = re.compile(r"""(?:^|[\s,;(])([A-Za-z][\w-]*)\s*=\s*("[^"]*"|'[^']*')?""")
_ALONG = {"radial": 0, "r": 0, "hoop": 1, "t": 1, "theta": 1, "axial": 2, "z": 2}


def _settings(text: str) -> tuple[str, dict[str, str]]:
    """What stands before the first ``key=value``, and those settings."""
    matches = list(_SETTING.finditer(text))
    ends = [match.start() for match in matches[1:]] + [len(text)]
    found: dict[str, str] = {}
    for match, end in zip(matches, ends):
        key = match[1].lower().replace("-", "_")
        rest = text[match.end() : end].strip(" \t,;")
        if key in found or (match[2] and rest.strip(")")):
            raise FrameError(f"In {text!r}, `{key}` is given twice or has text after its quotes. Give it one value.")
        found[key] = match[2][1:-1] if match[2] else rest
    return (text[: matches[0].start()] if matches else text).strip(" \t,;"), found


def _angles(settings: dict[str, Any], most: int) -> list[Any]:
    angles = settings.pop("angles")
    if len(angles) > most:
        raise FrameError(f"There are {len(angles)} angles. Give at most {most}.")
    return list(angles)


def _cartesian(**settings: Any) -> Frame:
    if set(settings) == {"angles"}:
        return core.Cartesian.from_angles(*_angles(settings, 3))
    if "x" not in settings or "angles" in settings:
        raise FrameError("A Cartesian frame needs either `angles`, or `x` and perhaps `y`. Give one of the two.")
    return core.Cartesian.from_vectors(**settings)


def _cylindrical(**settings: Any) -> Frame:
    _only_one(settings, "axis", "angles")
    return (
        core.Cylindrical.from_angles(*_angles(settings, 2), **settings)
        if "angles" in settings
        else core.Cylindrical(**settings)
    )


def _shell(**settings: Any) -> Frame:
    _only_one(settings, "direction", "angles", "along")
    if "along" in settings:
        axis, fallback = _checks.choice(settings.pop("along"), _ALONG, "axis to follow"), settings.pop("fallback", None)
        return core.Shell.along(core.Cylindrical(**settings), axis, fallback)
    if {"origin", "axis"} & set(settings):
        raise FrameError("A shell's `origin` and `axis` serve only with `along`. Add along=hoop, radial or axial.")
    return core.Shell.from_angles(*_angles(settings, 2), **settings) if "angles" in settings else core.Shell(**settings)


def _pipe(generator: Any = None) -> Frame:
    if generator is None:
        raise FrameError("A pipe frame needs its generator. Give one, such as generator=0,0,1.")
    return core.Pipe(generator)


def _only_one(settings: Mapping[str, Any], *keys: str) -> None:
    if len(given := [key for key in keys if key in settings]) > 1:
        raise FrameError(f"The frame has both {' and '.join(given)}. Give only one of them.")


# Each frame's maker and its settings. A value with no key is the first setting.
FRAMES: dict[str, tuple[Callable[..., Frame], tuple[str, ...]]] = {
    "global": (core.Global, ()),
    "cartesian": (_cartesian, ("angles", "x", "y")),
    "cylindrical": (_cylindrical, ("origin", "axis", "angles", "convention", "on_axis")),
    "spherical": (core.Spherical, ("origin", "axis", "on_axis")),
    "intrinsic": (core.Intrinsic, ()),
    "shell": (_shell, ("direction", "angles", "along", "origin", "axis", "fallback")),
    "beam": (core.Beam, ("twist", "y")),
    "pipe": (_pipe, ("generator",)),
    "arrays": (core.FromArrays, ("x", "y")),
}
_WORDS = ("convention", "on_axis", "along")


def parse_frame(text: str, more: Mapping[str, str] | None = None) -> Frame:
    """Such as ``cylindrical origin=0,0,0 axis=0,1,0``. ``more`` are settings given apart from the text."""
    match = re.fullmatch(r"(?:from[ _-]?)?([a-z]*)\s*(?:\((.*)\)|:?(.*))", tidy(text), re.IGNORECASE | re.DOTALL)
    assert match is not None
    name = match[1].lower()
    make, keys = _checks.choice(name or text, FRAMES, "frame")
    bare, settings = _settings(match[2] or match[3] or "")
    for key, value in [*([(keys[0] if keys else bare, bare)] if bare else []), *(more or {}).items()]:
        if settings.setdefault(key, value) is not value:
            raise FrameError(f"The frame's `{key}` is given twice. Give it once.")
    if unknown := [key for key in settings if key not in keys]:
        raise FrameError(f"The frame {name!r} has no setting {listing(unknown)}. Its settings are: {listing(keys)}.")
    return make(
        **{
            key: value if key in _WORDS or name == "arrays" else (number if key == "twist" else numbers)(value, key)
            for key, value in settings.items()
        }
    )


def _ids(text: str, what: str) -> Any:
    """ "0-99, 120" stands for 0 to 99 and 120."""
    spans = [
        re.fullmatch(r"(\d+)(?:-(\d+))?", item) for item in re.findall(r"[^\s,;()\[\]]+", re.sub(r"\s*-\s*", "-", text))
    ]
    ends = [(int(span[1]), int(span[2] or span[1])) for span in spans if span]
    if not spans or len(ends) < len(spans) or any(last < first or last >> 60 for first, last in ends):
        raise FrameError(f"The {what} {text!r} are not understood. Write them like 0-99, 120.")
    check_size(8 * sum(last - first + 1 for first, last in ends), f"The {what} {text!r}", "Check them")
    return np.concatenate([np.arange(first, last + 1) for first, last in ends])


def parse_region(text: str) -> Region:
    """Such as ``group=WEB``, ``array=MaterialIDs values=1,2``, ``ids=0-99``, ``dimension=2`` or ``all``."""
    bare, settings = _settings(tidy(text))
    readers: dict[str, Callable[[str, str], Any]] = {
        "ids": _ids,
        "point_ids": _ids,
        "values": numbers,
        "dimension": number,
    }
    keys = (*readers, "array", "group", "block")
    if bare.lower() not in ("", "all") or not (bare or settings) or not set(settings) <= set(keys):
        raise FrameError(
            f"The region {text!r} is not understood. Write `all`, or key=value with the keys {listing(keys)}."
        )
    criteria: dict[str, Any] = {key: readers[key](v, key) if key in readers else v for key, v in settings.items()}
    return Region(**criteria)


def parse_regions(rows: Sequence[Sequence[str]], table: str, elsewhere: Frame | None = None) -> Frame:
    entries = parse_rows(rows, table, lambda region, frame: (parse_region(region), parse_frame(frame)))
    if not entries:
        raise FrameError(
            f"{table} has no rows. Add one with a region, such as group=WEB, and a frame, such as shell 1,0,0."
        )
    return core.ByRegion(entries if elsewhere is None else [(Region(), elsewhere), *entries])
