"""What the table says of one solver or reader, and how that bears on a field."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm

from femframes_core._faults import COMPONENTS, Message, Remedy
from femframes_core._fields import (
    Aspect,
    Cause,
    Clue,
    Configuration,
    Doubt,
    Grounds,
    Known,
    Layout,
    Loss,
    Meaning,
    Scalars,
    Suspicion,
    layout_of,
    names_a_strain,
    names_a_tensor,
    side_by_side,
    with_kind,
)

from ..stored import StoredField

Test = Callable[[StoredField, Sequence[StoredField]], bool]  # of a field, among those of its block


@dataclass(frozen=True)
class Rule:
    """What holds for the arrays whose whole name matches ``names``, and that pass ``where``.

    ``columns`` are orders for unnamed columns, of which the one of the array's width applies; with ``despite_names``,
    for named ones too. ``scalar`` says what the columns are instead, and ``unclear`` why they cannot be read, with
    its ``remedy``. ``local`` says in which axes they are, ``configuration`` to which shape of the body they belong,
    and ``doubt`` makes a warning from the array's name.
    """

    names: str = ".*"
    where: Test | None = None
    columns: Sequence[str | Layout] = ()
    despite_names: bool = False
    shear: str = ""
    scalar: str = ""
    unclear: str = ""
    remedy: str = ""
    local: str = ""
    configuration: Configuration | None = None
    doubt: Callable[[str], Doubt] | None = None


@dataclass(frozen=True)
class Solver:
    """``key`` is the word that users state it by; a reader has none. ``source`` is where its facts were found.

    Each of ``marks`` is a set of patterns, parted by " & ", that its arrays or their components match. It is also
    known by a VTK reader of a class in ``readers``, if that passes ``has_written``. ``columns_of`` asks the reader for
    the order of each array that it has glued; ``is_sure`` if that is more than a convention. ``refine`` does what
    rules cannot.
    """

    key: str
    title: str
    source: str
    marks: Sequence[str] = ()
    rules: Sequence[Rule] = ()
    refine: Callable[[StoredField, Sequence[StoredField]], Meaning] | None = None
    readers: Sequence[str] = ()
    has_written: Callable[[vtkAlgorithm], bool] | None = None
    columns_of: Callable[[vtkAlgorithm], Mapping[str, Sequence[str]]] | None = None
    is_sure: bool = False

    def has_marked(self, names: Collection[str]) -> bool:
        return any(all(any(map(_compiled(one), names)) for one in mark.split(" & ")) for mark in self.marks)

    def is_behind(self, reader: vtkAlgorithm) -> bool:
        return any(map(reader.IsA, self.readers)) and (self.has_written is None or self.has_written(reader))

    def applied(self, field: StoredField, others: Sequence[StoredField], is_sure: bool = False) -> StoredField:
        """Unless the entry is sure to hold, as when the user states it, the values may still overrule it."""
        meaning, is_stated = field.meaning, is_sure and bool(self.key)
        is_recorded = meaning.grounds is Grounds.RECORDED
        # Only the user's word may add to a record, and then only while that has no frame.
        if not is_recorded or (is_stated and meaning.frame is None and meaning.is_directional):
            known = Known(Grounds.NAMED, Clue.SOLVER, is_open=not is_sure, solver=self.title)
            keeps_order = is_recorded or (meaning.is_by_solver and not meaning.order.is_open)
            for rule in self.rules:
                if _compiled(rule.names)(field.name) and (rule.where is None or rule.where(field, others)):
                    ruled = _ruled(field, replace(rule, columns=()) if keeps_order else rule, known)
                    if is_recorded and _ruled(field, rule, known).layout.columns != ruled.layout.columns:
                        ruled = replace(ruled, doubt=_keeps_recorded_order(field, known))
                    field = replace(field, meaning=ruled)
            field = self._unless_contradicted(field, others)
        return field if self.refine is None else replace(field, meaning=self.refine(field, others))

    def _unless_contradicted(self, field: StoredField, others: Sequence[StoredField]) -> StoredField:
        """A guess from the width falls where the solver writes an array of that name, but never with that width."""
        if not (field.meaning.order.is_guess and field.is_directional and has_no_names(field)):
            return field
        widths = {
            len(columns.split()) if isinstance(columns, str) else columns.width
            for rule in self.rules
            if rule.names != Rule.names and _compiled(rule.names)(field.name)
            if rule.where is None or rule.where(field, others)
            for columns in rule.columns
        }
        if not widths:
            return field
        usual = " or ".join(map(str, sorted(widths)))
        reason = f"{field.width} unnamed columns, where {self.title} writes {usual}"
        return replace(field, meaning=field.meaning.as_scalars(Scalars(reason, Suspicion.UNCLEAR)))


@cache
def _compiled(pattern: str) -> Callable[[str], object]:
    return re.compile(pattern, re.DOTALL).fullmatch


def _keeps_recorded_order(field: StoredField, against: Known) -> Doubt:
    cause = f"{field.name!r} keeps its recorded order, {' '.join(field.layout.names())}, against {against.words}."
    return Doubt(Message(cause, Remedy.naming("To change that, give {}.", COMPONENTS)))


def _ruled(field: StoredField, rule: Rule, known: Known) -> Meaning:
    new = old = field.meaning
    if rule.scalar or rule.unclear:
        suspicion = Suspicion.UNCLEAR if rule.unclear else Suspicion.NONE
        remedy = Remedy(rule.remedy) if rule.remedy else None
        order = replace(known, is_open=bool(rule.unclear) and old.order.is_open)
        new = old.as_scalars(Scalars(rule.scalar or rule.unclear, suspicion, remedy))
        return replace(new, order=order, needs_record=old.is_directional)
    for columns in rule.columns if rule.despite_names or has_no_names(field) else ():
        layout = layout_of(tuple(columns.split())) if isinstance(columns, str) else columns
        if layout.width == field.width:
            is_one_tensor = [len(part.slots[0]) for part in layout.parts] == [2] and not layout.in_shell
            order = replace(known, is_open=known.is_open and is_one_tensor)  # values show nothing of the others
            new = replace(old, layout=layout.with_shear(old.layout.shear), order=order, scalars=Scalars())
    if rule.shear and new.layout.has_shear:
        new = replace(new, layout=new.layout.with_shear(rule.shear), shear=known).sure_of(Aspect.SHEAR)
    if rule.local and new.is_directional and new.frame is None:
        new = new.with_loss(Loss(Cause.SOLVERS_AXES, f"{known.solver} in {rule.local}"))
    if rule.configuration and new.is_directional and rule.configuration is not new.configuration:
        new = replace(new, configuration=rule.configuration, needs_record=True)
    if rule.doubt and new.is_directional:
        new = replace(new, doubt=rule.doubt(field.name))
    return replace(new, needs_record=new.needs_record or new.layout != old.layout)


def has_no_names(field: StoredField, _: Sequence[StoredField] = ()) -> bool:
    return field.components is None or all(name.isdecimal() for name in field.components)


def is_tensor(field: StoredField, _: Sequence[StoredField] = ()) -> bool:
    """Whether it is read as a tensor, or is named like one and cannot be read."""
    kinds = {part.kind for part in field.layout.parts}
    return bool(kinds & {"tensor", "matrix"}) or (field.meaning.doubtful and names_a_tensor(field.name))


def is_strain(field: StoredField, _: Sequence[StoredField] = ()) -> bool:
    return any(map(names_a_strain, [field.name, *(part.prefix for part in field.layout.parts)]))


def on_faces_in_space(field: StoredField, _: Sequence[StoredField] = ()) -> bool:
    return not field.block.context.is_flat and field.block.cells.dimensions.max(initial=0) == 2


def is_plane_tensor_in_space(field: StoredField, _: Sequence[StoredField] = ()) -> bool:
    """In-plane components alone cannot be global ones on a shell that is not in the XY plane."""
    return any(part.kind == "tensor" for part in field.layout.plane_parts) and on_faces_in_space(field)


ENGINEERING = Rule(where=is_strain, shear="engineering")
TENSORIAL = Rule(where=is_strain, shear="tensorial")
SHELL_AXES = Rule(where=is_plane_tensor_in_space, local="each shell's own axes")


def repeated(components: str, *prefixes: str) -> Layout:
    return side_by_side(layout_of(tuple(components.split())), list(prefixes))


def in_shell(components: str) -> Layout:
    layout = with_kind(layout_of(tuple(components.split())), "tensor", "shell tensor")
    return with_kind(layout, "vector", "shell vector")


def tensors(*orders: str) -> Rule:
    return Rule(where=is_tensor, columns=orders)
