"""Frames and regions, as a name and key=value settings."""

from __future__ import annotations

import inspect
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from femframes_core import ByRegion, Frame, FrameError, Region
from femframes_core._arrays import Array
from femframes_core._faults import as_choice, check_size, listing
from femframes_core._frames import FOLLOWING, FORMS, POINTS_ARE, Setting, following_frame

from .values import number, numbers, parse_rows, quoted, say_how_read, tidy

_SETTING = re.compile(r"""(?:^|[\s,;(])([A-Za-z][\w-]*)\s*=\s*("[^"]*"|'[^']*')?""")
_BARE_FIT = re.compile(r"""(?<![^\s,;(])fit(?![^\s,;)])(?!\s*=)""", re.IGNORECASE)
_REGION_KEYS = ("ids", "point_ids", "values", "dimension", "array", "group", "block")
# The word of each frame, and its settings by key. A value with no key is the first of them, or one of its choices.
FRAME_WORDS: dict[str, dict[str, list[Setting]]] = {}
for _form in filter(lambda form: form.word, FORMS):
    for _setting in (*_form.settings, FOLLOWING, POINTS_ARE):
        FRAME_WORDS.setdefault(_form.word, {}).setdefault(_setting.key, []).append(_setting)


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


def parse_frame(text: str, more: Mapping[str, str] | None = None) -> Frame:
    """Such as ``cylindrical origin=0,0,0 axis=0,1,0``. ``more`` are settings given apart from the text."""
    match = re.fullmatch(r"(?:from[ _-]?)?([a-z]*)\s*(?:\((.*)\)|:?(.*))", tidy(text), re.IGNORECASE | re.DOTALL)
    assert match is not None
    name = match[1].lower()
    known = as_choice(name or text, FRAME_WORDS, "frame")
    body = match[2] or match[3] or ""
    bare, settings = _settings(_BARE_FIT.sub("fit=all", body, count=1) if "fit" in known else body)
    for key, value in [*([(_key_of(bare, known), bare)] if bare else []), *(more or {}).items()]:
        if settings.setdefault(key, value) is not value:
            raise FrameError(f"The frame's `{key}` is given twice. Give it once.")
    if "fit" in settings:  # the region's criteria may simply follow
        settings["fit"] += "".join(f" {key}={quoted(settings.pop(key))}" for key in _REGION_KEYS if key in settings)
    if unknown := [key for key in settings if key not in known]:
        raise FrameError(f"The frame {name!r} has no setting {listing(unknown)}. Its settings are: {listing(known)}.")
    values = {key: _value(text, key, known[key]) for key, text in settings.items()}
    if name != FOLLOWING.key and FOLLOWING.key in values:
        following = {key: values.pop(key) for key in (FOLLOWING.key, POINTS_ARE.key) if key in values}
        return following_frame(**following, frame=_made(name, values))
    return _made(name, values)


def _key_of(bare: str, known: Mapping[str, list[Setting]]) -> str:
    naming = [key for key, [first, *_] in known.items() if bare.lower() in map(str.lower, first.choices)]
    return [*naming, *(key for key in known if key not in (FOLLOWING.key, POINTS_ARE.key)), FOLLOWING.key][0]


def _value(text: str, key: str, settings: list[Setting]) -> Any:
    """Where a setting may be numbers or a word, as with the name of an array, numbers come first."""
    if settings[0].names == "region":
        return parse_region(text)
    kinds = {type(setting.default) for setting in settings}
    try:
        return number(text, key) if float in kinds else numbers(text, key) if tuple in kinds else text
    except FrameError:
        if str in kinds and re.search(r"[^\W\d]", text) and not re.search("[(,]", text):
            return text
        raise


def _made(name: str, values: Mapping[str, Any]) -> Frame:
    forms = {tuple({setting.key: 0 for setting in form.settings}): form for form in FORMS if form.word == name}
    for keys, form in forms.items():
        needed = {key for key, one in inspect.signature(form.make).parameters.items() if one.default is one.empty}
        if needed & set(keys) <= set(values) <= set(keys):
            return form.make(**values)
    raise FrameError(
        f"The frame {name!r} cannot be made from the settings {listing(values)}. Give only one of these sets, "
        f"with at least its first: {'; or '.join(', '.join(keys) for keys in forms)}."
    )


def _ids(text: str, what: str) -> Array:
    """ "0-99, 120" stands for 0 to 99 and 120."""
    spans = [
        re.fullmatch(r"(\d+)(?:-(\d+))?", item) for item in re.findall(r"[^\s,;()\[\]]+", re.sub(r"\s*-\s*", "-", text))
    ]
    ends = [(int(span[1]), int(span[2] or span[1])) for span in spans if span]
    if not spans or len(ends) < len(spans) or any(last < first or last >> 60 for first, last in ends):
        raise FrameError(f"The {what} {text!r} are not understood. Write them like 0-99, 120.")
    # No model with that many cells or points fits in less.
    check_size(64 * sum(last - first + 1 for first, last in ends), f"A model with the {what} {text!r}", "Check them")
    if re.search(r"(?<![\d,])[1-9],\d{3}(?!\d)|(?<![\d,-])[1-9]\d,\d{3}(?!\d)|,0\d", text):
        say_how_read(text, what, [f"{first}" + f"-{last}" * (last > first) for first, last in ends])
    return np.concatenate([np.arange(first, last + 1) for first, last in ends])


def parse_region(text: str) -> Region:
    """Such as ``group=WEB``, ``array=MaterialIDs values=1,2``, ``ids=0-99``, ``dimension=2`` or ``all``."""
    bare, settings = _settings(tidy(text))
    readers = {"ids": _ids, "point_ids": _ids, "values": numbers, "dimension": number}
    if bare.lower() not in ("", "all") or not (bare or settings) or not set(settings) <= set(_REGION_KEYS):
        raise FrameError(
            f"The region {text!r} is not understood. Write `all`, or key=value with the keys {listing(_REGION_KEYS)}."
        )
    criteria: dict[str, Any] = {key: readers[key](v, key) if key in readers else v for key, v in settings.items()}
    return Region(**criteria)


def parse_regions(rows: Sequence[Sequence[str]], table: str, elsewhere: Frame | None = None) -> Frame:
    entries = parse_rows(rows, table, lambda region, frame: (parse_region(region), parse_frame(frame)))
    if not entries:
        raise FrameError(
            f"{table} has no rows. Add one with a region, such as group=WEB, and a frame, such as shell 1,0,0."
        )
    return ByRegion(entries if elsewhere is None else [(Region(), elsewhere), *entries])
