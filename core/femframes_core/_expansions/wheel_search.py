"""The wheel of a sector. What is not given is found from the cut faces, and what is given is checked against them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from .._arrays import IDENTITY, norm, unit
from .._faults import FrameError, Message, Name, Remedy, in_brackets
from .._frames import Whole
from .._mesh import Axis, Cuts, Facets, Match, Outcome, confirmed_cuts, exact_matches, proposed_axes, sweep_of
from .names import NO_MERGE, SECTORS
from .outline import Outline
from .planes import Plane, as_typed
from .seams import Seam
from .stages import stages_of_points
from .wheel import GivenWheel, Wheel

_TYPED_POINT = 50  # times the tolerance of nodes: how far from the axis a point may be that is typed with few digits
_TYPED_DIRECTION = 2e-3  # the same for a direction, in radians
_ALL_THREE = Name(
    "give `sectors`, `origin` and `axis`",
    "untick Find Axis, and give Sectors, Origin and Axis",
    "give --sectors, --origin and --axis",
)
_FIND_SECTORS = Name("leave out `sectors`", "set Sectors to 0", "leave out --sectors")


def wheel_of(whole: Whole, given: GivenWheel, merge: bool) -> tuple[Wheel, Seam]:
    outline, findings = Outline(whole), whole.context.findings
    if given.sectors is None or given.origin is None or given.axis is None:
        axis, matches = _found(outline, given)
    else:
        axis = Axis(given.origin, given.axis)
        matches = _matches_about(outline, axis)
        for doubt in _doubts(outline, axis, matches, given):
            findings.warn(doubt)

    counts = _counts(matches)
    if given.sectors is not None:
        wheel = Wheel((given.sectors,), *axis)
    else:
        wheel = Wheel(counts, *axis, stages_of_points(outline, axis, matches) if len(counts) > 1 else None)
    seam = wheel.seam(whole)

    findings.note(f"The wheel has {wheel}.")
    if counts and counts != wheel.sectors:
        cause = f"The cut faces are those of {' and '.join(map(str, counts))} sectors, not {given.sectors}."
        findings.warn(cause, Remedy.naming("Check the number, or {}.", _FIND_SECTORS))
    elif any(contact.is_chained for contact in seam.contacts):
        cause = f"With {wheel}, the sectors overlap."
        findings.warn(cause, Remedy.naming("Give one sector alone, or check {}.", SECTORS))
    elif counts:
        for match in matches:
            findings.note(_how_well(match))
    elif not seam.contacts[0].pair_count:
        _warn_of_gaps(outline, wheel, merge)
    return wheel, seam


def _counts(matches: Sequence[Match]) -> tuple[int, ...]:
    return tuple(sorted({match.sectors for match in matches}))


def _matches_about(outline: Outline, axis: Axis) -> list[Match]:
    return [] if outline.boundary is None else exact_matches(outline.boundary, axis, lambda: outline.bodies)


def _found(outline: Outline, given: GivenWheel) -> tuple[Axis, list[Match]]:
    if given.origin is not None and given.axis is not None:
        axis = Axis(given.origin, given.axis)
        rivals = [Cuts(axis, matches)] if (matches := _matches_about(outline, axis)) else []
    else:
        rivals = _searched(outline, given)
    if len(rivals) != 1:
        _refuse_a_whole_wheel(outline, outline.axis)
        raise FrameError(_why_not_one(rivals), _give_what_is_missing(given))
    axis, matches, _ = rivals[0]
    for doubt in _doubts(outline, axis, matches, given):
        raise FrameError(doubt)
    return _as_given(axis, given, outline), matches


def _searched(outline: Outline, given: GivenWheel) -> list[Cuts]:
    boundary = outline.boundary
    if boundary is None or not len(boundary.facets):
        return []
    stated = [given.stated] if given.stated is not None and _suits(given.stated, given, outline) else []
    if rivals := confirmed_cuts(boundary, [stated], lambda: outline.bodies):
        return rivals
    _refuse_a_whole_wheel(outline, given.stated)  # CalculiX can write all the sectors itself

    def proposals() -> Iterator[list[Axis]]:
        yield from proposed_axes(boundary)
        # The straight cut of a shell, or that of a half, does not show the axis. Its shape may.
        yield [] if outline.axis is None else [outline.axis]

    suitable = ([axis for axis in axes if _suits(axis, given, outline)] for axes in proposals())
    rivals = confirmed_cuts(boundary, suitable, lambda: outline.bodies)
    return [cuts for cuts in rivals if _counts(cuts.matches) == (given.sectors,)] or rivals


def _suits(axis: Axis, given: GivenWheel, outline: Outline) -> bool:
    """Whether a proposal, which may be off by a degree, is near what is given."""
    middle = outline.whole.context.bounds.mean(axis=0)
    origin = axis.foot(middle) if given.origin is None else given.origin
    return axis.is_like(Axis(origin, axis.direction if given.axis is None else given.axis), middle)


def _as_given(axis: Axis, given: GivenWheel, outline: Outline) -> Axis:
    """The axis that was found, in the sense that is given or stated. Otherwise its largest component is positive."""
    origin, direction = axis
    miss = np.inf if given.origin is None else axis.distance(given.origin)
    is_aslant = given.axis is not None and norm(np.cross(given.axis, direction)) > _TYPED_DIRECTION
    if is_aslant or _TYPED_POINT * outline.tolerance < miss < np.inf:
        raise FrameError(f"The cut faces meet about {axis}, which is not the one given. Check it, or leave it out.")
    if given.origin is not None and miss < outline.tolerance / 10:
        origin = given.origin
    sense = IDENTITY[np.abs(direction).argmax()]
    if given.axis is not None:
        sense = given.axis
    elif given.stated is not None and norm(np.cross(given.stated.direction, direction)) < _TYPED_DIRECTION:
        sense = given.stated.direction
    return Axis(origin + 0.0, direction * np.sign(direction @ sense) + 0.0)


def _refuse_a_whole_wheel(outline: Outline, axis: Axis | None) -> None:
    if axis is None or outline.boundary is None:
        return
    if sweep_of(outline.whole.skin().faces(), *axis).is_whole:
        raise FrameError(f"The model is no sector: it goes all the way round {axis}. It needs no expansion.")


def _why_not_one(rivals: Sequence[Cuts]) -> str:
    if not rivals:
        return "The model has no pair of cut faces that a whole fraction of a turn lays against each other."
    return f"The model has several pairs of faces that fit each other, as about {rivals[0].axis} and {rivals[1].axis}."


def _give_what_is_missing(given: GivenWheel) -> Remedy:
    missing = [name for name in ("sectors", "origin", "axis") if getattr(given, name) is None]
    return Remedy(
        f"Give {', '.join(f'`{name}`' for name in missing)}.",
        panel="Untick Find Axis, and give Sectors, Origin and Axis.",
        shell=f"Give {', '.join(f'--{name}' for name in missing)}.",
    )


def _doubts(outline: Outline, axis: Axis, matches: Sequence[Match], given: GivenWheel) -> Iterator[Message]:
    """Why the model may be no sector, though some of its faces fit."""
    middle = outline.whole.context.bounds.mean(axis=0)
    is_tied = given.stated is not None and axis.is_like(given.stated, middle)
    for match in matches:
        if match.outcome is Outcome.OVERLAP:
            cause = f"A body near {in_brackets(match.place)} is wider than one of the {match.sectors} sectors"
            yield Message(
                f"{cause}, so its copies would overlap.", Remedy("Extract the sector, and expand that alone.")
            )
        elif match.outcome is Outcome.WEDGE and not is_tied:
            cause = (
                f"The model is no cyclic sector: its two cut faces differ near {in_brackets(match.place)}, as those of "
                f"half a bolt pitch do. They are planes at {360 / match.sectors:.6g}°."
            )
            yield Message(cause, _mirror_instead(axis, match))


def _mirror_instead(axis: Axis, wedge: Match) -> Remedy:
    if wedge.sectors % 2:
        return Remedy.naming("If it is a sector all the same, {}.", _ALL_THREE)
    first = _plane_of(wedge.faces[0], axis)
    second = first._replace(normal=axis.rotation(2 * np.pi / wedge.sectors) @ first.normal)
    planes = [first] if wedge.sectors == 2 else [first, second]
    return Remedy.naming("It repeats by mirroring: use {}.", as_typed(planes))


def _plane_of(face: Facets, axis: Axis) -> Plane:
    normal = unit(np.cross(axis.direction, axis.radial(face.centroid)))
    return Plane(axis.origin, np.round(normal, 12) + 0.0)


def _how_well(match: Match) -> str:
    faces = f"The cut faces of 1/{match.sectors} of a turn match over {match.share:.1%} of their area"
    if match.node_share == 1:
        return f"{faces}, node for node."
    return f"{faces}. Of their nodes, {match.node_share:.1%} meet; the others are neither merged nor compared."


def _warn_of_gaps(outline: Outline, wheel: Wheel, merge: bool) -> None:
    """Neither faces nor nodes meet. That is right for a blade without its disc."""
    cause = f"With {wheel}, no nodes meet across the cut, so nothing is merged or checked there."
    rivals = _searched(outline, GivenWheel(None, None, None))
    if len(rivals) == 1 and rivals[0].is_sector:
        other = Wheel(_counts(rivals[0].matches), *_as_given(rivals[0].axis, GivenWheel(None, None, None), outline))
        outline.whole.context.findings.warn(cause, Remedy(f"They do with {other}."))
    elif merge:
        outline.whole.context.findings.warn(cause, Remedy.naming("If the sectors do not touch, {}.", NO_MERGE))
