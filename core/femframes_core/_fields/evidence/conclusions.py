"""What follows for a meaning once its values have been weighed.

The present reading is the *claim*. Values overrule a claim that is open, as a guess from the width is. Against one
that names or the user have fixed they only raise a doubt, and so do values whose evidence is faint.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..._faults import SOURCE, Message, Name, Remedy, statement
from .. import names
from ..grounds import Aspect, Clue, Doubt, Grounds, Known
from ..meaning import Meaning, Scalars
from .readings import SHEARS, TENSORIAL, Reading, known_orders, layout_of, reading_of, transposed_pairs

# Any operation may warn of a frame, but only one takes a source.
_SOURCE = Name("change_frame's `source`", SOURCE.panel, "change-frame's --source")
_SHOW_THE_SHEAR = (Clue.GRADIENT, Clue.PLANE_STRESS)  # the other tests show only the order


def columns_in_question(meaning: Meaning) -> tuple[int, ...]:
    """Those of its tensor, or all if they may yet be rearranged."""
    layout = meaning.layout
    may_be_rearranged = meaning.order.is_open and known_orders(layout.width)
    return layout.parts[0].columns if _is_tensor(meaning) and not may_be_rearranged else tuple(range(layout.width))


def claim_of(meaning: Meaning) -> Reading | None:
    """How those columns are read now, if as a tensor."""
    return reading_of(meaning.layout, columns_in_question(meaning)) if _is_tensor(meaning) else None


def _is_tensor(meaning: Meaning) -> bool:
    parts = meaning.layout.parts
    return bool(parts) and len(parts[0].slots[0]) == 2


def may_be_local(meaning: Meaning) -> bool:
    """Whether it is read as a tensor, and no record says that it is global."""
    return meaning.frame is None and _is_tensor(meaning)


def in_material_axes(meaning: Meaning, name: str, shown_by: str) -> Meaning:
    """With the doubt that its own values raise, or those of the strain that it is ``shown_by``."""
    whose = "it" if shown_by == name else f"the strain {shown_by!r} beside it"
    cause = (
        f"{name!r} is taken as global, but is probably in material axes: {whose} has the principal values that the "
        "displacement gives, in other directions."
    )
    remedy = Remedy.naming("Give the frame that it is in as {}, which records it.", _SOURCE)
    return replace(meaning, doubt=Doubt(Message(cause, remedy), Aspect.FRAME, Clue.GRADIENT))


def in_element_axes(meaning: Meaning, name: str) -> Meaning:
    cause = f"{name!r} is taken as global, but is then out of its shell's plane, and it has nothing along Z."
    remedy = Remedy.naming("If it is in the shell's own axes, give them as {}.", _SOURCE)
    return replace(meaning, doubt=Doubt(Message(cause, remedy), Aspect.FRAME, Clue.PLANE_STRESS))


def concluded(meaning: Meaning, name: str, standing: Sequence[Reading], by: Clue) -> Meaning:
    """``standing`` has the readings that the values allow: the claim first, if it is among them."""
    claim = claim_of(meaning)
    allowed = [one for one in standing if meaning.order.is_open or (claim and one.order == claim.order)]
    if not allowed:
        return _contradicted(meaning, name, standing[0], by, Aspect.ORDER)
    best, orders = allowed[0], list(dict.fromkeys(reading.order for reading in allowed))

    new = _read_as(meaning, claim, best)
    is_reordered = new.layout.columns != meaning.layout.columns
    if meaning.order.is_open:
        new = replace(new, order=_how_order_is_known(meaning.order, by, len(orders), is_reordered))
        new = new.sure_of(Aspect.ORDER)

    if new.layout.has_shear and new.layout.shear != SHEARS[best.factor]:
        return _contradicted(new, name, best, by, Aspect.SHEAR)
    has_one_factor = by in _SHOW_THE_SHEAR and len({reading.factor for reading in allowed}) == 1
    is_news = names.names_a_strain(name) or best.factor != TENSORIAL  # a stress is tensorial as a matter of course
    if meaning.shear.is_open and has_one_factor and is_news:
        new = replace(new, shear=Known(Grounds.EVIDENCE, by, is_open=True)).sure_of(Aspect.SHEAR)

    if is_reordered and len(orders) > 1:
        others = ", ".join(" ".join(order) for order in orders[1:])
        cause = f"{name!r} is read as {' '.join(best.order)}, which fits {by.value}. So does {others}."
        remedy = Remedy.naming("Say which it is, as with {}.", stating(new, name, best))
        return replace(new, doubt=Doubt(Message(cause, remedy)))
    return new


def with_shown_shear(meaning: Meaning, factor: float) -> Meaning:
    layout = meaning.layout.with_shear(SHEARS[factor])
    shown = Known(Grounds.EVIDENCE, Clue.GRADIENT, is_open=True)
    return replace(meaning, layout=layout, shear=shown, needs_record=meaning.needs_record or layout != meaning.layout)


def _read_as(meaning: Meaning, claim: Reading | None, reading: Reading) -> Meaning:
    """With the order of that reading, and with its shear if that is open."""
    layout = meaning.layout
    if claim is None or reading.order != claim.order:
        further_columns = layout.columns[len(reading.order) :]
        layout = replace(layout, columns=layout_of(reading.order).columns + further_columns)
    layout = layout.with_shear(SHEARS[reading.factor] if meaning.shear.is_open else layout.shear)
    if layout == meaning.layout:
        return meaning
    return replace(meaning, layout=layout, scalars=Scalars(), needs_record=True)


def _how_order_is_known(before: Known, by: Clue, fitting_orders: int, is_reordered: bool) -> Known:
    if fitting_orders == 1:
        return Known(Grounds.EVIDENCE, by, is_open=True)
    if is_reordered:
        return Known(Grounds.EVIDENCE, Clue.SEVERAL_FITS, is_open=True)
    # The order is as much of an assumption as it was, but the columns are a tensor's.
    return replace(before, clue=Clue.WIDTH_AND_VALUES) if before.clue is Clue.WIDTH_ALONE else before


def _contradicted(meaning: Meaning, name: str, better: Reading, by: Clue, about: Aspect) -> Meaning:
    if about is Aspect.ORDER:
        present, other = f"as {' '.join(meaning.layout.names())}", " ".join(better.order)
    else:
        present, other = f"with {meaning.layout.shear} shear", f"{SHEARS[better.factor]} shear"
    cause = f"{name!r} is read {present}, but {by.value} fits {other}."
    remedy = Remedy.naming("If that is right, say so with {}.", stating(meaning, name, better))
    return replace(meaning, doubt=Doubt(Message(cause, remedy), about))


def suspected(meaning: Meaning, name: str, rival: Reading | None, by: Clue) -> Meaning:
    """Faint evidence changes nothing, and speaks only against a mere assumption."""
    claim = claim_of(meaning)
    if claim is None or rival is None or rival == claim or meaning.doubt:
        return meaning
    if rival.order == claim.order:
        is_assumed = meaning.shear.is_open and meaning.shear.clue is Clue.NONE
    else:
        is_assumed = meaning.grounds is Grounds.ASSUMED
    return in_doubt_between(meaning, name, claim, rival, by) if is_assumed else meaning


def in_doubt_between(meaning: Meaning, name: str, claim: Reading, rival: Reading, by: Clue) -> Meaning:
    cause = f"{name!r} is read as {_in_words(claim)}, but {by.value} points to {_in_words(rival)}."
    choices = (stating(meaning, name, reading) for reading in (claim, rival))
    about = Aspect.SHEAR if rival.order == claim.order else Aspect.ORDER
    return replace(meaning, doubt=Doubt(Message(cause, Remedy.naming("Say which it is: {}, or {}.", *choices)), about))


def _in_words(reading: Reading) -> str:
    shear = "" if reading.factor == TENSORIAL else f" with {SHEARS[reading.factor]} shear"
    return " ".join(reading.order) + shear


def stating(meaning: Meaning, name: str, reading: Reading) -> Name:
    """The statement of a reading, to be pasted. Columns beside the tensor keep their names."""
    labels, layout = list(layout_of(reading.order).names()), meaning.layout
    if layout.width > len(labels):
        of_tensor = dict(zip(layout.parts[0].columns, labels))
        labels = [of_tensor.get(k) or column.prefix or f"unused{k}" for k, column in enumerate(layout.columns)]
    shear = None if transposed_pairs(reading.order) else SHEARS[reading.factor]
    return statement(name, components=" ".join(labels), shear=shear)
