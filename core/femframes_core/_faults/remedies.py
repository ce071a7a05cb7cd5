"""The names and remedies that several folders share. One that a single module gives stands beside its message."""

from __future__ import annotations

from .messages import Name, Remedy

_DESCRIPTIONS = "a row of Descriptions (under the gear)"

SOURCE = Name("`source`", "Change Frame's Source Frame", "--source")
COMPONENTS = Name("Field(components=...)", f"the Components of {_DESCRIPTIONS}", "--components")
BY_REGION = Name("ByRegion", "the frame By region", "--region")
DESCRIBE = Name("describe", "the Information tab", "`femframes info`")
CHANGE_FRAME = Name("change_frame", "Change Frame", "`femframes change-frame`")
TRANSFORM = Name("femframes' transform", "Transform Mesh", "`femframes transform`")
SHOW_GAUSS_POINTS = Name("gauss_points", "Gauss Points", "gauss_points")
SHOW_ELEMENT_NODES = Name("element_nodes", "Element Nodes", "element_nodes")

GIVE_SOURCE = Remedy.naming("Give the frame that it is in as {}.", SOURCE)
SEE_DESCRIPTION = Remedy(
    "See describe(mesh) for what the mesh has.",
    panel="See the Report and the Information tab for what the mesh has.",
    shell="See `femframes info` for what the mesh has.",
)
SAY_WHAT_THEY_ARE = Remedy(
    "Say what each is with Field, in `hints`.",
    panel=f"Say what each is in {_DESCRIPTIONS}.",
    shell="Say what each is with --describe and --kind or --components.",
)


def by_region(advice: str) -> Remedy:
    """``advice`` ends where the way to give each part its own frame is named, as "Mend them, or use" does."""
    return Remedy(*(f"{advice} {name}." for name in BY_REGION))


def statement(name: str, kind: str | None = None, components: str | None = None, shear: str | None = None) -> Name:
    """A description of an array that can be pasted. The panel and the shell can state no shear but engineering."""
    stated = {key: value for key, value in (("kind", kind), ("components", components)) if value is not None}
    arguments = "".join(f", {key}={value!r}" for key, value in {**stated, "shear": shear}.items() if value)
    python = f"Field({name!r}{arguments})"
    in_panel, in_shell = [], []
    if stated:
        columns = "".join(f", {key.capitalize()} {value!r}" for key, value in stated.items())
        in_panel.append(f"{_DESCRIPTIONS} with Array {name!r}{columns}")
        in_shell.append(f"--describe {name!r}" + "".join(f" --{key} {value!r}" for key, value in stated.items()))
    if shear == "engineering":
        in_panel.append(f"a tick for {name!r} in Engineering Shear (under the gear)")
        in_shell.append(f"--engineering-shear {name!r}")
    if shear == "mandel" or not in_panel:
        return Name(python, f"{python} in a script", f"{python} in a script")
    return Name(python, " and ".join(in_panel), " ".join(in_shell))


def describe_as(advice: str, name: str, kind: str | None = None, components: str | None = None) -> Remedy:
    """``advice`` leads up to a `statement`, as "If it is one, say so with" does."""
    return Remedy(*(f"{advice} {words}." for words in statement(name, kind, components)))
