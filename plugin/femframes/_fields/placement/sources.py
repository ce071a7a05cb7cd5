"""Which frame a stored field is in."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

from femframes_core import Frame, Global
from femframes_core._faults import SOURCE, TRANSFORM, Fate, Name, Remedy, Unsuitable
from femframes_core._fields import Cause, Loss, Meaning, Placement, needs_source
from femframes_core._frames import KeptAxes, as_given, over, same_axes, traits

from ..._data import Support
from ..records import Record
from ..stored import StoredField
from .on_lines import source_on_lines
from .unrecorded import beside_orphaned_axes, with_copies_doubted

# The suffixes that a change of frame gives its results.
_CONVERTED = re.compile(r"_(user|local|cyl|sph)(_|$)")
_WITHOUT_SOURCE = Name("without `source`", "with Source Frame at Recorded or global", "without --source")


def placed(fields: list[StoredField], has_records: bool) -> list[StoredField]:
    """The fields of a block, each with the frame that it is in."""
    if fields and not has_records:
        fields = beside_orphaned_axes(fields)
    among_resultants = any(field.layout.in_shell for field in fields)
    losses: dict[tuple[Support, Frame], Loss | None] = {}  # fields that share kept axes are checked once

    def meaning(field: StoredField) -> Meaning:
        record = _record_of(field)
        frame, lost = record.frame, record.lost or field.meaning.lost
        if isinstance(frame, KeptAxes):
            if (field.support, frame) not in losses:
                losses[field.support, frame] = _loss_of(frame, field)
            lost = losses[field.support, frame]
        elif field.record is None and _CONVERTED.search(field.name):
            lost = Loss(Cause.NAMED_LOCAL, repr(field.name))
        return replace(field.meaning, placement=Placement(frame, lost, among_resultants))

    return with_copies_doubted([replace(field, meaning=meaning(field)) for field in fields])


def _record_of(field: StoredField) -> Record:
    """Its own; or for a split field, that of its arrays; or else one that gives no frame."""
    if field.record:
        return field.record
    if field.members and field.split_record:
        return field.split_record
    return Record(field.layout, None)


def _loss_of(axes: KeptAxes, field: StoredField) -> Loss | None:
    """What another tool has done to the mesh, so that the axes no longer hold."""
    with suppress(Unsuitable):  # an array whose rows no longer match its cells is refused later, when it is used
        if why := axes.why_lost(field.samples()):
            return Loss(Cause.OTHER, why)
    return None


def frame_of_field(field: StoredField) -> Frame:
    """The recorded frame, or else the global one. Refuses where that would be a guess."""
    frame, why, findings = field.meaning.known_frame, field.meaning.why_unknown, field.block.context.findings
    if frame is None and field.meaning.frame is not None:
        raise Unsuitable(
            f"{field.name!r} {why}.",
            Remedy.naming(
                "Change the frame after that instead, move the mesh with {}, "
                "or give the frame that it is in now as {}.",
                TRANSFORM,
                SOURCE,
            ),
        )
    if frame is None:
        raise needs_source(field.name, why)
    if isinstance(frame, KeptAxes) and _may_be_overwritten(field, frame):
        fate = Fate.warning(
            f"{field.name!r} has lost its component names, as when it is overwritten, or scaled with the mesh by "
            f"another tool. It is taken to be in its recorded frame still, {frame!r}.",
            Remedy.naming("If it is not, give {}.", SOURCE),
        )
        findings.account.enter(fate, field.name)
    return frame


def _may_be_overwritten(field: StoredField, axes: KeptAxes) -> bool:
    """Whether another tool has made the array anew: it has lost its component names, and its own copy of the record."""
    record = field.record
    if record is None or not record.components or field.components:
        return False
    if record.stamped or record.bare:  # it is the same array, or a file format has dropped the names
        return False
    # Transform filters make each array of three columns anew, and a shift leaves its values alone.
    return not (field.width == 3 and axes.was_shifted(field.samples()))


def source_of(field: StoredField, source: Frame | None, named: bool) -> Frame:
    """The frame to convert a field from, where the user has given ``source``, and has ``named`` the field or not.

    A record that still holds wins over ``source``, unless the field is named.
    """
    meaning, recorded = field.meaning, field.meaning.frame
    source = source_on_lines(field, source)
    if source is None and not named and meaning.is_shell_stress:
        raise needs_source(field.name, "is given by code_aster in an element frame, on shells")
    if source is None or (recorded is not None and not named and not meaning.lost):
        return frame_of_field(field)
    is_vector = {part.kind for part in field.layout.parts} <= {"vector", "axial"} and not field.layout.needs_source
    if not named and traits(source).from_elements and is_vector and field.support.kind == "point":
        raise Unsuitable(
            f"{field.name!r} holds nodal vectors, which solvers give in global axes, not in {source!r}.",
            Remedy.naming("Convert it {}, or ask for it by name.", _WITHOUT_SOURCE),
        )
    if recorded is None or meaning.lost:
        return over(source, Global())
    return _source_against_record(field, source, recorded)


def _source_against_record(field: StoredField, source: Frame, recorded: Frame) -> Frame:
    """``source``, with the recorded frame outside its regions. Warns if the two disagree."""
    samples = field.samples()
    if isinstance(recorded, KeptAxes) and recorded.table(samples) is None:  # the table of axes has been dropped
        return over(source, Global())
    if source == as_given(recorded):
        return recorded  # the same frame, but it also knows where the samples were when they were turned
    completed = over(source, recorded)
    if not same_axes(completed, samples, recorded, samples):
        fate = Fate.warning(
            f"{field.name!r} is recorded as being in {recorded!r}, but is taken to be in the source {source!r}.",
            Remedy.naming("To use the record, convert it {}.", _WITHOUT_SOURCE),
        )
        field.block.context.findings.account.enter(fate, field.name)
    return completed


def in_same_frame(first: StoredField, second: StoredField) -> bool:
    """An unknown frame equals no other. A solver's own element axes are the same for all its fields, known or not."""
    mine, theirs = first.meaning.known_frame, second.meaning.known_frame
    if first is second or mine == theirs == Global():
        return True
    if mine is None or theirs is None:
        same_cause = (first.meaning.frame, first.meaning.lost) == (second.meaning.frame, second.meaning.lost)
        both_unknown = mine is None and theirs is None
        return both_unknown and same_cause and (first.meaning.frame is None or first.block is second.block)
    return same_axes(mine, first.samples(), theirs, second.samples())
