"""Weighing the way that a tensor is read against its values.

The present reading is the *claim*. Values overrule a claim that is open, as a guess from the width is. Against one
that names or the user have fixed they only raise a doubt, and so do values whose evidence is faint.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._arrays import Array
from ..._faults import GIVE_SOURCE, SOURCE, Message, Name, Remedy, statement
from .. import names
from ..grounds import Aspect, Clue, Doubt, Grounds, Known
from ..meaning import Meaning, Scalars
from ..sample import FaceSample, RowSample
from . import equal_columns, plane_stress, strain_fit
from .readings import (
    ENGINEERING,
    SHEARS,
    TENSORIAL,
    Order,
    Reading,
    known_orders,
    layout_of,
    reading_of,
    transposed_pairs,
)
from .strain_fit import Verdict

# Shear across the plane of a plane model is rounding, up to this share of the tensor's peak.
_IN_PLANE = 1e-3


def can_be_weighed(meaning: Meaning) -> bool:
    """Whether it is, or may be, one tensor in global axes."""
    kinds = [part.kind for part in meaning.layout.parts]
    is_one_tensor = kinds in (["tensor"], ["matrix"])
    return (is_one_tensor or meaning.order.is_open) and meaning.may_be_global


def is_undecided(meaning: Meaning, name: str) -> bool:
    """Whether the values of another step might yet change how it is read."""
    if not can_be_weighed(meaning):
        return False
    order, shear = meaning.order, meaning.shear
    if order.is_open and not (order.is_proved or meaning.is_by_solver or names.names_a_vector(name)):
        return True
    return names.names_a_strain(name) and meaning.layout.has_shear and shear.is_open and shear.clue is Clue.NONE


def needs_closer_look(sample: RowSample, meaning: Meaning) -> bool:
    """Whether the field has to do with the displacement, yet does not plainly fit as it is read."""
    claim, columns = _claim(meaning)
    readings = [claim] if claim else []
    readings += [Reading(order) for order in known_orders(len(columns))]
    return bool(readings) and strain_fit.is_rough(sample.columns(columns), readings)


def weighed(meaning: Meaning, name: str, sample: RowSample | None) -> Meaning:
    """The meaning as the sampled values correct it, confirm it, or put it in doubt."""
    if sample is None or not can_be_weighed(meaning):
        return meaning
    meaning = replace(meaning, sample=sample)
    claim, columns = _claim(meaning)
    sample = sample.columns(columns)
    if claim is None and meaning.is_directional and not sample.values[:, -1].any():
        return meaning  # a vector in the plane, which would pass for a tensor without shear

    known = known_orders(len(columns))
    if claim is not None and meaning.order.is_by_solver and claim.order not in known:
        known = (claim.order, *known)  # an order that only one solver writes
    possible = [order for order in known if equal_columns.is_possible(order, name, sample.values)]
    is_ruled_out = claim is not None and claim.order in known and claim.order not in possible
    symmetric = [order for order in possible if equal_columns.is_symmetric(order, sample.values, is_ruled_out)]

    # The displacement is the best evidence. Equal columns choose among what it leaves standing, or speak without it.
    readings = [] if sample.gradients is None else _candidates(claim, possible, sample)
    verdict = _by_gradient(name, claim, readings, sample) if readings else Verdict()
    if verdict.standing:
        standing = [reading for reading in verdict.standing if reading.order in symmetric] or verdict.standing
        meaning = _concluded(meaning, name, claim, standing, Clue.GRADIENT)
    elif len(usual := [order for order in symmetric if not Reading(order).is_rare]) == 1 and meaning.order.is_open:
        meaning = _by_equal_columns(meaning, name, claim, usual[0], sample.values)
    meaning = _suspected(meaning, name, claim, verdict.suspected)

    if readings and meaning.layout.has_shear:
        meaning = _unless_mandels(meaning, name, sample)
    if readings and may_be_local(meaning) and strain_fit.is_in_other_axes(sample, readings, names.names_a_stress(name)):
        return in_material_axes(meaning, name, name)
    if sample.faces is not None and names.suggests_a_tensor(name):
        return _by_plane_stress(meaning, name, possible, sample.faces)
    return meaning


def shows_material_axes(meaning: Meaning, name: str) -> bool:
    """For one that has been weighed: whether its own values are why its frame is in doubt."""
    claim, columns = _claim(meaning)
    is_in_doubt = meaning.doubt is not None and meaning.doubt.about is Aspect.FRAME
    if not is_in_doubt or claim is None or meaning.sample is None or meaning.sample.gradients is None:
        return False
    sample = meaning.sample.columns(columns)
    possible = [order for order in known_orders(len(columns)) if equal_columns.is_possible(order, name, sample.values)]
    readings = _candidates(claim, possible, sample)
    return strain_fit.is_in_other_axes(sample, readings, names.names_a_stress(name))


def fits_the_displacement(meaning: Meaning) -> bool:
    """For one that has been weighed: whether it has the directions of the displacement's strain, as it is read."""
    claim, columns = _claim(meaning)
    if claim is None or meaning.sample is None or meaning.sample.gradients is None:
        return False
    return strain_fit.fits_closely(meaning.sample.columns(columns), claim)


def in_material_axes(meaning: Meaning, name: str, shown_by: str) -> Meaning:
    """With the doubt that its own values raise, or those of the strain that it is ``shown_by``."""
    whose = "it" if shown_by == name else f"the strain {shown_by!r} beside it"
    cause = (
        f"{name!r} is taken as global, but is probably in material axes: {whose} has the principal values that the "
        "displacement gives, in other directions."
    )
    return replace(meaning, doubt=Doubt(Message(cause, GIVE_SOURCE), Aspect.FRAME))


def may_be_local(meaning: Meaning) -> bool:
    """Whether it is read as a tensor, and no record says that it is global."""
    return meaning.frame is None and _claim(meaning)[0] is not None


def _claim(meaning: Meaning) -> tuple[Reading | None, tuple[int, ...]]:
    """How it is read now, if as a tensor, and the columns in question."""
    layout, every_column = meaning.layout, tuple(range(meaning.layout.width))
    if not layout.parts or len(layout.parts[0].slots[0]) == 1:
        return None, every_column
    may_be_rearranged = meaning.order.is_open and known_orders(layout.width)
    columns = every_column if may_be_rearranged else layout.parts[0].columns
    return reading_of(layout, columns), columns


# What the values show


def _by_gradient(name: str, claim: Reading | None, readings: list[Reading], sample: RowSample) -> Verdict:
    is_part_of_strain = names.names_a_part_of_strain(name)

    as_total_strain = Verdict() if names.names_a_stress(name) else strain_fit.by_size(sample, readings)
    if as_total_strain.standing:
        # A plastic strain that is half of the total, with its shear doubled, would pass for the total.
        may_be_doubled_half = is_part_of_strain and as_total_strain.standing[0].factor == TENSORIAL
        if not may_be_doubled_half:
            return as_total_strain

    is_claimed_doubled = claim is not None and claim.factor == ENGINEERING
    if not (names.names_a_strain(name) or is_claimed_doubled):  # a stress is never doubled, but anisotropy can look so
        readings = [reading for reading in readings if reading.factor != ENGINEERING]
    verdict = strain_fit.by_direction(sample, readings)
    if names.names_a_total_strain(name):
        return verdict._replace(suspected=verdict.suspected or as_total_strain.suspected)
    return verdict


def _candidates(claim: Reading | None, possible: list[Order], sample: RowSample) -> list[Reading]:
    """The readings that the displacement can judge, with the claim first."""
    orders = [order for order in possible if not (sample.is_plane and _leaves_the_plane(order, sample.values))]
    factors = list(SHEARS)
    if claim is not None:
        orders, factors = [claim.order, *orders], [claim.factor, *factors]
    if not sample.is_plane:
        orders = [order for order in orders if "YZ" in order]
    return _all_readings(orders, factors)


def _all_readings(orders: list[Order], factors: list[float]) -> list[Reading]:
    """Each order with each factor, once. A full tensor has no factor."""
    readings = []
    for order in orders:
        readings += [Reading(order, factor) for factor in ([TENSORIAL] if transposed_pairs(order) else factors)]
    return list(dict.fromkeys(readings))


def _leaves_the_plane(order: Order, values: Array) -> bool:
    """The gradient of a plane model cannot vouch for a reading that has shear across the plane."""
    across = [column for column, component in enumerate(order) if component.count("Z") == 1]
    return bool(np.abs(values[:, across]).max(initial=0) > _IN_PLANE * np.abs(values).max())


def _by_equal_columns(meaning: Meaning, name: str, claim: Reading | None, order: Order, values: Array) -> Meaning:
    if not equal_columns.may_be_strained_along_x(values):
        return _concluded(meaning, name, claim, [Reading(order)], Clue.EQUAL_COLUMNS)
    if equal_columns.is_pressure(values) or not meaning.is_directional:
        return meaning
    remedy = Remedy.naming("If it is a 2×2 tensor, say so with {}.", _stating(meaning, name, Reading(order)))
    return replace(meaning, doubt=Doubt(Message(f"{name!r} has equal middle columns.", remedy)))


def _unless_mandels(meaning: Meaning, name: str, sample: RowSample) -> Meaning:
    """A loose fit cannot prove Mandel's factor, so the nearer of the others was taken. It can put that in doubt."""
    present, _ = _claim(meaning)
    is_ours = meaning.shear.is_open and meaning.shear.clue in (Clue.NONE, Clue.GRADIENT)
    if present is None or meaning.doubt or not is_ours or meaning.order.clue is Clue.COMPONENTS:
        return meaning
    is_total_strain = names.names_a_total_strain(name)
    rival = strain_fit.closer_shear(sample, present, is_total_strain)
    return meaning if rival is None else _in_doubt_between(meaning, name, present, rival, Clue.GRADIENT)


def _by_plane_stress(meaning: Meaning, name: str, possible: list[Order], faces: FaceSample) -> Meaning:
    """For a stress or a strain on a surface in space."""
    claim, _ = _claim(meaning)
    if claim is None or meaning.may_be_shell_stress:  # code_aster's are known to be local
        return meaning
    is_strain = names.names_a_strain(name)
    factors = [claim.factor, TENSORIAL, ENGINEERING] if is_strain else [claim.factor]
    usual = [order for order in possible if not Reading(order).is_rare and "YZ" in order]
    readings = _all_readings([claim.order, *usual], factors)

    verdict = plane_stress.by_pull(faces, readings, is_strain)
    if verdict.standing and verdict.is_conclusive and meaning.order.clue is not Clue.GRADIENT:
        return _concluded(meaning, name, claim, verdict.standing, Clue.PLANE_STRESS)
    if faces.may_be_cut or meaning.doubt:
        return meaning
    if may_be_local(meaning) and plane_stress.is_in_element_axes(faces, readings, is_strain):
        cause = f"{name!r} is taken as global, but is then out of its shell's plane, and it has nothing along Z."
        remedy = Remedy.naming("If it is in the shell's own axes, give them as {}.", SOURCE)
        return replace(meaning, doubt=Doubt(Message(cause, remedy), Aspect.FRAME))
    if verdict.standing and claim not in verdict.standing:
        return _suspected(meaning, name, claim, verdict.standing[0], Clue.PLANE_STRESS)
    return meaning


# What follows for the meaning


def _concluded(meaning: Meaning, name: str, claim: Reading | None, standing: Sequence[Reading], by: Clue) -> Meaning:
    """``standing`` has the readings that the values allow: the claim first, if it is among them."""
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
    has_one_factor = by is not Clue.EQUAL_COLUMNS and len({reading.factor for reading in allowed}) == 1
    is_news = names.names_a_strain(name) or best.factor != TENSORIAL  # a stress is tensorial as a matter of course
    if meaning.shear.is_open and has_one_factor and is_news:
        new = replace(new, shear=Known(Grounds.EVIDENCE, by, is_open=True)).sure_of(Aspect.SHEAR)

    if is_reordered and len(orders) > 1:
        others = ", ".join(" ".join(order) for order in orders[1:])
        cause = f"{name!r} is read as {' '.join(best.order)}, which fits {by.value}. So does {others}."
        remedy = Remedy.naming("Say which it is, as with {}.", _stating(new, name, best))
        return replace(new, doubt=Doubt(Message(cause, remedy)))
    return new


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
    remedy = Remedy.naming("If that is right, say so with {}.", _stating(meaning, name, better))
    return replace(meaning, doubt=Doubt(Message(cause, remedy), about))


def _suspected(
    meaning: Meaning, name: str, claim: Reading | None, rival: Reading | None, by: Clue = Clue.GRADIENT
) -> Meaning:
    """Faint evidence changes nothing, and speaks only against a mere assumption."""
    if claim is None or rival is None or meaning.doubt or _claim(meaning)[0] != claim:
        return meaning
    if rival.order == claim.order:
        is_assumed = meaning.shear.is_open and meaning.shear.clue is Clue.NONE
    else:
        is_assumed = meaning.grounds is Grounds.ASSUMED
    return _in_doubt_between(meaning, name, claim, rival, by) if is_assumed else meaning


def _in_doubt_between(meaning: Meaning, name: str, claim: Reading, rival: Reading, by: Clue) -> Meaning:
    cause = f"{name!r} is read as {_in_words(claim)}, but {by.value} is closer to {_in_words(rival)}."
    choices = (_stating(meaning, name, reading) for reading in (claim, rival))
    about = Aspect.SHEAR if rival.order == claim.order else Aspect.ORDER
    return replace(meaning, doubt=Doubt(Message(cause, Remedy.naming("Say which it is: {}, or {}.", *choices)), about))


def _in_words(reading: Reading) -> str:
    shear = "" if reading.factor == TENSORIAL else f" with {SHEARS[reading.factor]} shear"
    return " ".join(reading.order) + shear


def _stating(meaning: Meaning, name: str, reading: Reading) -> Name:
    """The statement of a reading, to be pasted. Columns beside the tensor keep their names."""
    labels, layout = list(layout_of(reading.order).names()), meaning.layout
    if layout.width > len(labels):
        of_tensor = dict(zip(layout.parts[0].columns, labels))
        labels = [of_tensor.get(k) or column.prefix or f"unused{k}" for k, column in enumerate(layout.columns)]
    shear = None if transposed_pairs(reading.order) else SHEARS[reading.factor]
    return statement(name, components=" ".join(labels), shear=shear)
