"""Weighing the way that a tensor is read against its values, by one test after another.

Each test has a module of its own, which knows only numbers and states its limits. `conclusions` applies the verdicts.
To see what a change of a limit does, run tests/benchmarks/readings.py.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._arrays import Array
from ..._faults import Message, Remedy
from .. import names
from ..grounds import Clue, Doubt
from ..meaning import Meaning
from ..sample import FaceSample, RowSample
from . import equal_columns, material_axes, plane_stress, shear_size, strain_fit, work
from .conclusions import (
    claim_of,
    columns_in_question,
    concluded,
    in_doubt_between,
    in_element_axes,
    in_material_axes,
    may_be_local,
    stating,
    suspected,
    with_shown_shear,
)
from .readings import ENGINEERING, MANDEL, SHEARS, TENSORIAL, Order, Reading, known_orders, transposed_pairs
from .strain_fit import StrainVerdict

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
    claim, columns = claim_of(meaning), columns_in_question(meaning)
    readings = [claim] if claim else []
    readings += [Reading(order) for order in known_orders(len(columns))]
    return bool(readings) and strain_fit.is_rough(sample.columns(columns), readings)


def weighed(meaning: Meaning, name: str, sample: RowSample | None) -> Meaning:
    """The meaning as the sampled values correct it, confirm it, or put it in doubt."""
    if sample is None or not can_be_weighed(meaning):
        return meaning
    meaning = replace(meaning, sample=sample)
    claim, sample = claim_of(meaning), sample.columns(columns_in_question(meaning))
    if claim is None and meaning.is_directional and not sample.values[:, -1].any():
        return meaning  # a vector in the plane, which would pass for a tensor without shear

    possible, symmetric = _orders_left(meaning, name, sample.values)
    readings = [] if sample.gradients is None else _candidates(claim, possible, sample)
    verdict = _fit_to_strain(name, claim, readings, sample) if readings else StrainVerdict()

    # The fit is the best evidence. Equal columns choose among what it leaves standing, or speak without it.
    standing = [reading for reading in verdict.standing if reading.order in symmetric] or verdict.standing
    if standing:
        meaning = concluded(meaning, name, standing, Clue.GRADIENT)
    else:
        meaning = _by_equal_columns(meaning, name, symmetric, sample.values)

    if readings:
        if may_be_local(meaning) and material_axes.is_in_other_axes(sample, readings, names.names_a_stress(name)):
            return in_material_axes(meaning, name, shown_by=name)
        meaning = _by_work(meaning, name, [reading.order for reading in standing or readings], sample, bool(standing))
        meaning = _by_size_of_shear(meaning, name, sample)
        if claim_of(meaning) == claim:
            meaning = suspected(meaning, name, verdict.suspected, Clue.GRADIENT)
    if sample.faces is not None and names.suggests_a_tensor(name):
        meaning = _by_plane_stress(meaning, name, possible, sample.faces)
    return meaning


def _orders_left(meaning: Meaning, name: str, values: Array) -> tuple[list[Order], list[Order]]:
    """Those that its equal and its empty columns allow, and of these, the ones that make it a symmetric matrix."""
    claim, known = claim_of(meaning), known_orders(values.shape[1])
    if claim is not None and meaning.order.is_by_solver and claim.order not in known:
        known = (claim.order, *known)  # an order that only one solver writes
    possible = [order for order in known if equal_columns.is_possible(order, name, values)]
    is_ruled_out = claim is not None and claim.order in known and claim.order not in possible
    return possible, [order for order in possible if equal_columns.is_symmetric(order, values, is_ruled_out)]


def _fit_to_strain(name: str, claim: Reading | None, readings: list[Reading], sample: RowSample) -> StrainVerdict:
    is_part_of_strain = names.names_a_part_of_strain(name)

    as_total_strain = StrainVerdict() if names.names_a_stress(name) else strain_fit.by_size(sample, readings)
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


def _by_equal_columns(meaning: Meaning, name: str, symmetric: list[Order], values: Array) -> Meaning:
    claim = claim_of(meaning)
    # A rare order is as symmetric as the usual one that it garbles, so it counts only where a solver is known for it.
    usual = [reading for reading in map(Reading, symmetric) if reading == claim or not reading.is_rare]
    if len(usual) != 1 or not meaning.order.is_open:
        return meaning
    if not equal_columns.may_be_strained_along_x(values):
        return concluded(meaning, name, usual, Clue.EQUAL_COLUMNS)
    if equal_columns.is_pressure(values) or not meaning.is_directional:
        return meaning
    remedy = Remedy.naming("If it is a 2×2 tensor, say so with {}.", stating(meaning, name, usual[0]))
    return replace(meaning, doubt=Doubt(Message(f"{name!r} has equal middle columns.", remedy)))


def _by_work(meaning: Meaning, name: str, orders: list[Order], sample: RowSample, all_fit: bool) -> Meaning:
    """Chooses among the orders that are still in the running. ``all_fit``: each of them fits the strain."""
    claim = claim_of(meaning)
    if claim is None or not meaning.order.is_open or meaning.order.is_proved:
        return meaning
    usual = [order for order in orders if not Reading(order).is_rare]
    readings = _all_readings([claim.order, *usual], [claim.factor])
    verdict = work.by_work(sample, readings) if len(readings) > 1 else None
    if verdict is None:
        return meaning
    # In an anisotropic material a wrong order may do the most work, though rarely, so that alone changes no reading.
    # And a total strain that fits in no order may belong to another displacement.
    is_refuted = verdict.refutes_first and not names.names_a_total_strain(name)
    if verdict.leads_all and (verdict.best == claim or all_fit or is_refuted):
        return concluded(meaning, name, [verdict.best], Clue.WORK)
    return suspected(meaning, name, verdict.best, Clue.WORK) if verdict.doubts_first else meaning


def _by_size_of_shear(meaning: Meaning, name: str, sample: RowSample) -> Meaning:
    """For a shear that is assumed, or that a loose fit has only put nearer to one factor than to another."""
    claim = claim_of(meaning)
    is_ours = meaning.shear.is_open and meaning.shear.clue in (Clue.NONE, Clue.GRADIENT)
    if claim is None or not (is_ours and meaning.layout.has_shear) or meaning.doubt:
        return meaning
    if names.names_a_total_strain(name):
        factor, is_sure = shear_size.factor_of_strain(sample, claim.order)
        if is_sure:
            return with_shown_shear(meaning, factor)
        return suspected(meaning, name, claim._replace(factor=factor), Clue.GRADIENT)
    is_unnamed = meaning.order.clue is not Clue.COMPONENTS  # no solver that names its components uses Mandel's factor
    if is_unnamed and claim.factor != MANDEL and shear_size.stress_may_be_mandels(sample, claim.order):
        return in_doubt_between(meaning, name, claim, claim._replace(factor=MANDEL), Clue.GRADIENT)
    return meaning


def _by_shear_of_shell(meaning: Meaning, name: str, faces: FaceSample) -> Meaning:
    claim, is_strain = claim_of(meaning), names.names_a_strain(name)
    if claim is None or not meaning.layout.has_shear or not plane_stress.has_too_much_shear(faces, claim, is_strain):
        return meaning
    return suspected(meaning, name, claim._replace(factor=ENGINEERING if is_strain else MANDEL), Clue.PLANE_STRESS)


def _by_plane_stress(meaning: Meaning, name: str, possible: list[Order], faces: FaceSample) -> Meaning:
    """For a stress or a strain on a surface in space."""
    claim = claim_of(meaning)
    if claim is None or meaning.may_be_shell_stress:  # code_aster's are known to be local
        return meaning
    is_strain = names.names_a_strain(name)
    factors = [claim.factor, TENSORIAL, ENGINEERING] if is_strain else [claim.factor]
    usual = [order for order in possible if not Reading(order).is_rare and "YZ" in order]
    readings = _all_readings([claim.order, *usual], factors)

    verdict = plane_stress.by_pull(faces, readings, is_strain)
    if verdict.standing and verdict.is_conclusive and meaning.order.clue is not Clue.GRADIENT:
        meaning = concluded(meaning, name, verdict.standing, Clue.PLANE_STRESS)
        return meaning if faces.may_be_cut else _by_shear_of_shell(meaning, name, faces)
    if faces.may_be_cut or meaning.doubt:
        return meaning
    if may_be_local(meaning) and plane_stress.is_in_element_axes(faces, readings, is_strain):
        return in_element_axes(meaning, name)
    if verdict.standing and claim not in verdict.standing:
        return suspected(meaning, name, verdict.standing[0], Clue.PLANE_STRESS)
    return meaning
