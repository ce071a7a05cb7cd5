"""The remedies that messages of several folders share. One that a single module gives stands beside its message."""

from __future__ import annotations

from .messages import Remedy

_DESCRIPTIONS = "a row of Descriptions (under the gear)"

GIVE_SOURCE = Remedy(
    "Give the frame that it is in as `source`.",
    panel="Give the frame that it is in as Change Frame's Source Frame.",
    shell="Give the frame that it is in as --source.",
)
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
    return Remedy(f"{advice} ByRegion.", panel=f"{advice} the frame By region.", shell=f"{advice} --region.")


def describe_as(advice: str, name: str, kind: str | None = None, components: str | None = None) -> Remedy:
    """A description of an array that can be pasted. ``advice`` leads up to it, as "If it is one, say so with" does."""
    stated = {key: value for key, value in (("kind", kind), ("components", components)) if value is not None}
    arguments = "".join(f", {key}={value!r}" for key, value in stated.items())
    columns = "".join(f", {key.capitalize()} {value!r}" for key, value in stated.items())
    flags = "".join(f" --{key} {value!r}" for key, value in stated.items())
    return Remedy(
        f"{advice} Field({name!r}{arguments}).",
        panel=f"{advice} {_DESCRIPTIONS} with Array {name!r}{columns}.",
        shell=f"{advice} --describe {name!r}{flags}.",
    )
