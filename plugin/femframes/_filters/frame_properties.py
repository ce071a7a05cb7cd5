"""The properties that choose a frame."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from femframes_core import ByRegion, Frame, FrameError, Region
from femframes_core._frames import AXIS, FOLLOWING, FORMS, ORIGIN, POINTS_ARE, Setting, following_frame

from .._text import parse_region, parse_regions
from .candidates import regions
from .properties import ArrayName, Choice, Either, Group, Not, Numbers, Picked, Property, Rows, Values, When

_BY_REGION, _BY_REGION_PLACE = "By region", 13
_FORMS = {form.title: form for form in sorted(FORMS, key=lambda form: form.place) if form.place >= 0}
_FITTED = {form.title: form for form in FORMS if form.title and form.place < 0}
_TITLES = [*list(_FORMS)[:_BY_REGION_PLACE], _BY_REGION, *list(_FORMS)[_BY_REGION_PLACE:]]
_REGIONS_HELP = (
    "One row per region; later rows win, and what is in none stays as it is. Regions: group=WEB, "
    "array=MaterialIDs values=1,2, block=name, ids=0-99, dimension=2, all. Frames, with angles in degrees: "
    "shell twist=45, shell direction=0,1,0, beam twist=90, cartesian angles=30, cylindrical axis=0,0,1, "
    "cylindrical fit, wall."
)
_FIT_HELP = (
    "Find the axis or the centre from the shape of the model, or of the Fit Region. For a bent pipe choose the frame "
    "Centreline, and for a head or a cone, Wall."
)
_OF_ANY = (FOLLOWING, POINTS_ARE)
_NO_ARRAY = _NO_REGION = "None"  # as ParaView calls it
_MOST_OWN_TWISTS = 6
_COMMON = ("Cylindrical", "Wall", "Shell", "Beam", "Cartesian", "Centreline", "Spherical", "Global")
_OF_ELEMENTS = [title for title in _TITLES if title.startswith(("Shell", "Beam", "Intrinsic", "Pipe", "From", "By"))]
WITH_ELEMENT_FRAME = Either([{"Frame": _OF_ELEMENTS}, {"SourceFrame": _OF_ELEMENTS}])


def frame_groups(prefix: str, default: str, purpose: str, automatic: str | None = None) -> list[Group]:
    """``prefix`` starts every name. ``automatic`` is an extra, first choice, for which `chosen_frame` gives None."""
    frame, fit = f"{prefix}Frame", f"{prefix}FitToModel"
    users: dict[Setting, list[str]] = {}
    for title, form in _FORMS.items():
        fitted = _FITTED.get(title, form).settings
        for setting in (*(one for one in fitted if one not in form.settings), *form.settings):
            users[setting] = [*users.pop(setting, []), title]  # so that it stands below the settings of all its forms

    def when(setting: Setting) -> When:
        ticks: dict[tuple[bool, ...], list[str]] = {}
        for title in users[setting]:
            forms = {False: _FORMS[title], True: _FITTED.get(title, _FORMS[title])}
            ticks.setdefault(tuple(tick for tick in forms if setting in forms[tick].settings), []).append(title)
        ways = [{frame: titles, **({fit: own} if len(own) == 1 else {})} for own, titles in ticks.items()]
        return ways[0] if len(ways) == 1 else Either(ways)

    found = {setting: _property(prefix, setting, when(setting)) for setting in users}
    around, handle = found[AXIS].when, "The size of the 3D handle, in the mesh's units. It changes no result."
    radius = Property(f"{prefix}HandleRadius", 1.0, handle, around, advanced=True)
    axis = [found.pop(ORIGIN), found.pop(AXIS), radius]
    first = [automatic] if automatic else []
    settings = [
        Choice(frame, default, purpose, choices=[*first, *_TITLES], common=[*first, *_COMMON], also=Frame),
        Property(fit, False, _FIT_HELP, {frame: list(_FITTED)}),
        *sorted(found.values(), key=lambda one: not one.name.endswith("FitRegion")),
        *(_property(prefix, one, {frame: _TITLES}) for one in _OF_ANY),
        Rows(
            f"{prefix}Regions", (), _REGIONS_HELP, {frame: [_BY_REGION]}, columns=("Region", "Frame"), heading="Rules"
        ),
    ]
    return [
        Group(f"{prefix} Frame".strip(), settings),
        Group(f"{prefix} Axis".strip(), axis, around, ("InteractiveCylinder", ("Center", "Axis", "Radius"))),
    ]


def _property(prefix: str, setting: Setting, when: When) -> Property:
    declared = (prefix + setting.name, setting.default, setting.help, when)
    rare = setting.rare or _replaces_another(setting)
    if setting.choices:
        return Choice(*declared, advanced=rare, choices=setting.choices)
    if setting.names == "region":
        return Picked(*declared, advanced=rare, candidates=regions)
    if isinstance(setting.default, str):
        return ArrayName(*declared, advanced=rare, holds=setting.names)
    return (Numbers if setting.default == () else Property)(*declared, advanced=rare)


def _replaces_another(setting: Setting) -> bool:
    """Such as the cell array that may stand for a typed direction."""
    forms = [form.settings for form in FORMS if setting in form.settings]
    return setting.optional and any(one.key == setting.key and one != setting for own in forms for one in own)


def _own_twists() -> Iterator[Property]:
    """Pairs of a region and its twist. Each is shown once the one before has a region."""
    when: dict[str, Sequence[object]] = {"Frame": [title for title in _FORMS if _twist_of(title)]}
    for number in range(1, _MOST_OWN_TWISTS + 1):
        region = f"Region{number}"
        yield Picked(region, _NO_REGION, "A group, block or part with a twist of its own.", when, candidates=regions)
        when = {**when, region: Not([_NO_REGION])}
        yield Property(f"{region}Twist", 0.0, "In degrees: its ply angle, or a beam's twist. Later regions win.", when)


def _twist_of(title: str) -> list[Setting]:
    """The number, and the array that may replace it."""
    return [one for one in _FORMS[title].settings if one.key == "twist"] if title in _FORMS else []


OWN_TWISTS = Group("Regions with Another Twist", list(_own_twists()))


def _with_own_twists(values: Values, frame: Frame | None) -> Frame | None:
    entries: list[tuple[Region, Frame]] = []
    for number in range(1, _MOST_OWN_TWISTS + 1) if _twist_of(values["Frame"]) else ():
        if (region := values.get(f"Region{number}", _NO_REGION).strip()) in ("", _NO_REGION):
            break  # the panel hides those that follow
        twist = values[f"Region{number}Twist"]
        own = {one.name: one.default if one.optional else twist for one in _twist_of(values["Frame"])}
        twisted = _frame_at_rest({**values, **own}, "")
        assert twisted is not None
        entries.append((parse_region(region), twisted))
    return ByRegion([(Region(), frame), *entries]) if frame and entries else frame


def chosen_frame(values: Values, prefix: str = "") -> Frame | None:
    frame, following = _frame_at_rest(values, prefix), _arguments(values, prefix, _OF_ANY)
    frame = frame if prefix else _with_own_twists(values, frame)
    return following_frame(**following, frame=frame) if frame and FOLLOWING.key in following else frame


def _frame_at_rest(values: Values, prefix: str) -> Frame | None:
    title = values[f"{prefix}Frame"]
    if title == _BY_REGION:
        return parse_regions(values[f"{prefix}Regions"], "Regions")
    if title not in _FORMS:
        return title if isinstance(title, Frame) else None
    form = _FITTED[title] if values[f"{prefix}FitToModel"] and title in _FITTED else _FORMS[title]
    try:
        return form.make(**_arguments(values, prefix, form.settings))
    except TypeError:
        raise FrameError(f"The settings of the {title} frame have the wrong number of values. Check them.") from None


def _arguments(values: Values, prefix: str, settings: Sequence[Setting]) -> dict[str, Any]:
    given = {setting: values[prefix + setting.name] for setting in settings}
    return {
        setting.key: parse_region(value.strip() or "all") if setting.names == "region" else value
        for setting, value in given.items()
        if not (setting.optional and value in (setting.default, _NO_ARRAY))
    }
