"""The properties that choose a frame."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from femframes_core import Frame, FrameError
from femframes_core._frames import AXIS, FORMS, ORIGIN, Setting

from .._text import parse_regions
from .properties import ArrayName, Choice, Group, Property, Rows

Values = Mapping[str, Any]

_BY_REGION, _BY_REGION_PLACE = "By region", 13
_FORMS = {form.title: form for form in sorted(FORMS, key=lambda form: form.place) if form.title}
_TITLES = [*list(_FORMS)[:_BY_REGION_PLACE], _BY_REGION, *list(_FORMS)[_BY_REGION_PLACE:]]
_REGIONS_HELP = (
    "One row per region; later rows win, and what is in none stays as it is. Regions: group=WEB, "
    "array=MaterialIDs values=1,2, block=name, ids=0-99, dimension=2, all. Frames, with angles in degrees: "
    "shell direction=1,0,0, beam twist=90, cartesian angles=30, cylindrical origin=0,0,0 axis=0,0,1."
)


def frame_groups(prefix: str, default: str, purpose: str, automatic: str | None = None) -> list[Group]:
    """``prefix`` starts every name. ``automatic`` is an extra, first choice, for which `chosen_frame` gives None."""
    users: dict[Setting, list[str]] = {}
    for title, form in _FORMS.items():
        for setting in form.settings:  # moved to the end, so that it stands below the settings of each of its forms
            users[setting] = [*users.pop(setting, []), title]
    frame = f"{prefix}Frame"
    found: dict[Setting, Property] = {}
    for setting, titles in users.items():
        declared = (prefix + setting.name, setting.default, setting.help, {frame: titles})
        kind = ArrayName if isinstance(setting.default, str) else Property
        found[setting] = Choice(*declared, choices=setting.choices) if setting.choices else kind(*declared)
    around, handle = found[AXIS].when, "The size of the 3D handle, in the mesh's units. It changes no result."
    axis = [found.pop(ORIGIN), found.pop(AXIS), Property(f"{prefix}HandleRadius", 1.0, handle, around)]
    rules = "Rules, like group=WEB and shell 1,0,0"
    settings = [
        Choice(frame, default, purpose, choices=[*([automatic] if automatic else []), *_TITLES], also=Frame),
        *found.values(),
        Rows(f"{prefix}Regions", (), _REGIONS_HELP, {frame: [_BY_REGION]}, columns=("Region", "Frame"), heading=rules),
    ]
    return [
        Group(f"{prefix} Frame".strip(), settings),
        Group(f"{prefix} Axis".strip(), axis, around, ("InteractiveCylinder", ("Center", "Axis", "Radius"))),
    ]


def chosen_frame(values: Values, prefix: str = "") -> Frame | None:
    title = values[f"{prefix}Frame"]
    if title == _BY_REGION:
        return parse_regions(values[f"{prefix}Regions"], "Regions")
    if title not in _FORMS:
        return title if isinstance(title, Frame) else None
    given = {setting: values[prefix + setting.name] for setting in _FORMS[title].settings}
    # "None" is what ParaView calls no array.
    used = {one.key: value for one, value in given.items() if not (one.optional and value in (one.default, "None"))}
    try:
        return _FORMS[title].make(**used)
    except TypeError:
        raise FrameError(f"The settings of the {title} frame have the wrong number of values. Check them.") from None
