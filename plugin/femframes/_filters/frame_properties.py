"""The properties that choose a frame, and those that describe arrays."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import femframes_core as core
from femframes_core import Field, Frame, FrameError

from .._text.frames import parse_regions
from .._text.values import parse_rows
from .properties import ArrayName, Arrays, Choice, Group, Property, Rows

Values = Mapping[str, Any]

_CYLINDER_AXES = ("Radial", "Hoop", "Axial")
_ON_AXIS = {"Fallback": "fallback", "NaN": "nan", "Error": "error"}
_NONE = "None"  # what ParaView calls no array


def _fallback(values: Values) -> Any:
    return values["Fallback"] if any(values["Fallback"]) else None


def _axis_frame(kind: Callable[..., Frame], values: Values, **more: Any) -> Frame:
    return kind(values["Origin"], values["Axis"], on_axis=_ON_AXIS[values["OnAxis"]], **more)


def _array(name: str) -> str | None:
    return None if name in ("", _NONE) else name


# States store the position of a frame in this list, so new ones go at the end.
_FRAMES: dict[str, Callable[[Values], Frame]] = {
    "Global": lambda _: core.Global(),
    "Cylindrical": lambda v: _axis_frame(core.Cylindrical, v, convention=v["Convention"]),
    "Spherical": lambda v: _axis_frame(core.Spherical, v),
    "Cartesian": lambda v: core.Cartesian.from_angles(*v["Angles"]),
    "Cartesian from vectors": lambda v: core.Cartesian.from_vectors(v["XVector"], v["YVector"]),
    "Shell": lambda v: core.Shell(v["Direction"], _fallback(v)),
    "Shell from angles": lambda v: core.Shell.from_angles(*(*v["ShellAngles"], _fallback(v))),
    "Shell along cylinder": lambda v: core.Shell.along(
        core.Cylindrical(v["Origin"], v["Axis"]), _CYLINDER_AXES.index(v["Along"]), _fallback(v)
    ),
    "Intrinsic": lambda _: core.Intrinsic(),
    "Beam": lambda v: core.Beam(v["Twist"]),
    "Beam from y vector": lambda v: core.Beam(y=v["YVector"]),
    "Pipe": lambda v: core.Pipe(v["Generator"]),
    "From arrays": lambda v: core.FromArrays(_array(v["XArray"]), _array(v["YArray"])),
    "By region": lambda v: parse_regions(v["Regions"], "Regions"),
}


def frame_groups(prefix: str, default: str, purpose: str, automatic: str | None = None) -> list[Group]:
    """``prefix`` starts every name. ``automatic`` is an extra, first choice, for which `chosen_frame` gives None."""

    def when(*frames: str) -> dict[str, Sequence[str]]:
        return {f"{prefix}Frame": frames}

    def plain(name: str, value: Any, text: str, *frames: str) -> Property:
        return Property(prefix + name, value, text, when(*frames))

    def choice(name: str, choices: Sequence[str], text: str, *frames: str) -> Property:
        return Choice(prefix + name, choices[name == "Along"], text, when(*frames), choices=choices)

    shells = ("Shell", "Shell from angles", "Shell along cylinder")
    found = "With None, the arrays REPLO_1 and REPLO_2, RepLocal_X and RepLocal_Y, or frame_x and frame_y are used."
    settings = [
        Choice(f"{prefix}Frame", default, purpose, choices=[*([automatic] if automatic else []), *_FRAMES], also=Frame),
        choice(
            "Convention",
            ("standard", "aster", "material", "fourier"),
            "The order of the axes. standard: r, theta, z. aster: r, z, theta, as MODI_REPERE gives. "
            "material: z, -theta, r, as ANGL_AXE gives. fourier: r, z, -theta, the axes of harmonics.",
            "Cylindrical",
        ),
        choice(
            "OnAxis",
            tuple(_ON_AXIS),
            "A point on the axis takes its radial direction from its cells. If they give none either: "
            "take a fixed perpendicular and warn, give NaN, or stop with an error.",
            *("Cylindrical", "Spherical"),
        ),
        plain(
            "Angles",
            (0.0, 0.0, 0.0),
            "Nautical angles in degrees: alpha about Z, then beta about the new Y, then gamma about the new X.",
            "Cartesian",
        ),
        plain("XVector", (1.0, 0.0, 0.0), "The x axis, in global components, of any length.", "Cartesian from vectors"),
        plain(
            "YVector",
            (0.0, 1.0, 0.0),
            "In global components, of any length. The y axis is this vector made normal to x.",
            *("Cartesian from vectors", "Beam from y vector"),
        ),
        plain(
            "Direction",
            (1.0, 0.0, 0.0),
            "In global components, of any length. It is projected on each face to give x; z is the normal.",
            "Shell",
        ),
        plain(
            "ShellAngles",
            (0.0, 0.0),
            "Alpha and beta in degrees (ANGL_REP). The direction (cos a cos b, sin a cos b, -sin b) is projected "
            "on each face to give x.",
            "Shell from angles",
        ),
        choice(
            "Along", _CYLINDER_AXES, "The cylinder's direction that is projected on each face to give x.", shells[2]
        ),
        plain(
            "Fallback",
            (0.0, 0.0, 0.0),
            "In global components: projected instead where the direction is along a face's normal. "
            "With 0 0 0, such faces are an error.",
            *shells,
        ),
        plain("Twist", 0.0, "In degrees, about the beam's x axis (ANGL_VRIL). At 0, y is horizontal.", "Beam"),
        plain(
            "Generator",
            (0.0, 0.0, 1.0),
            "In global components (GENE_TUYAU). z is opposite to it at the start of each line, and follows the bends.",
            "Pipe",
        ),
        ArrayName(f"{prefix}XArray", "", f"The vectors along x, in global components. {found}", when("From arrays")),
        ArrayName(f"{prefix}YArray", "", f"The vectors towards y, in global components. {found}", when("From arrays")),
        Rows(
            f"{prefix}Regions",
            (),
            "One row per region; later rows win, and what is in none stays as it is. Regions: group=WEB, "
            "array=MaterialIDs values=1,2, block=name, ids=0-99, dimension=2, all. Frames, with angles in degrees: "
            "shell direction=1,0,0, beam twist=90, cartesian angles=30, cylindrical origin=0,0,0 axis=0,0,1.",
            when("By region"),
            columns=("Region", "Frame"),
            heading="Rules, like group=WEB and shell 1,0,0",
        ),
    ]
    around = ("Cylindrical", "Spherical", shells[2])
    axis = [
        plain("Origin", (0.0, 0.0, 0.0), "A point of the axis, or the sphere's centre, in the mesh's units.", *around),
        plain("Axis", (0.0, 0.0, 1.0), "The direction of the axis, in global components, of any length.", *around),
        plain("HandleRadius", 1.0, "The size of the 3D handle, in the mesh's units. It changes no result.", *around),
    ]
    return [
        Group(f"{prefix} Frame".strip(), settings),
        Group(f"{prefix} Axis".strip(), axis, when(*around), ("InteractiveCylinder", ("Center", "Axis", "Radius"))),
    ]


def chosen_frame(values: Values, prefix: str = "") -> Frame | None:
    own = {name.removeprefix(prefix): value for name, value in values.items() if name.startswith(prefix)}
    if isinstance(own["Frame"], Frame):
        return own["Frame"]
    try:
        return _FRAMES[own["Frame"]](own) if own["Frame"] in _FRAMES else None
    except TypeError:
        raise FrameError(
            f"The settings of the {own['Frame']} frame have the wrong number of values. Check them."
        ) from None


ARRAY_DESCRIPTIONS = Group(
    "Array Descriptions",
    [
        Arrays(
            "EngineeringShear",
            (),
            "Strain tensors whose shear columns are twice the tensor's, as Abaqus, Ansys, Kratos and SfePy write them.",
            advanced=True,
        ),
        Rows(
            "Descriptions",
            (),
            "For arrays that are not recognised. Kind: vector, axial, dofs, tensor, full tensor, shell, shell strains, "
            "beam or scalar. Components: one name per column, such as XX YY ZZ XY XZ YZ. Either may be blank. "
            "A blank Array means the ticked arrays.",
            advanced=True,
            columns=("Array", "Kind", "Components"),
        ),
    ],
)


def array_hints(values: Values, ticked: Sequence[Any] = ()) -> list[Field]:
    def described(array: str, kind: str = "", components: str = "") -> list[Field]:
        if not (array or ticked):
            raise FrameError("No array is named or ticked. Give one.")
        return [Field(name, kind or None, components or None) for name in ([array] if array else ticked)]

    hints = [hint for row in parse_rows(values["Descriptions"], "Descriptions", described) for hint in row]
    return hints + [Field(name, shear="engineering") for name in values["EngineeringShear"]]
