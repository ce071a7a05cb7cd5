"""A solver writes all its tensors alike, so what the values show of one is the best guess for the others."""

from __future__ import annotations

from dataclasses import replace

from .. import names
from ..grounds import Aspect, Clue, Grounds, Known
from ..layout import Layout
from ..meaning import Meaning, Scalars
from .conclusions import claim_of, columns_in_question, in_material_axes, may_be_local
from .material_axes import is_in_same_axes
from .weighing import can_be_weighed, weighed

_BY_LIKENESS = Known(Grounds.EVIDENCE, Clue.LIKENESS, is_open=True)


def like_its_siblings(fields: list[tuple[str, Meaning]], same_quantity: bool = False) -> list[Meaning]:
    """The meanings of some named fields, once those that show nothing, such as a plastic strain, follow the others.

    ``same_quantity``: they are terms of one sum, whatever they are called.
    """
    meanings = [meaning for _, meaning in fields]
    if same_quantity:
        examples = [one.layout for one in meanings if one.grounds is Grounds.EVIDENCE]
    else:
        examples = [one.layout for one in meanings if one.order.is_proved]
    shears = {
        one.layout.shear
        for one in meanings
        if one.shear.clue in (Clue.GRADIENT, Clue.PLANE_STRESS, Clue.LIKENESS) and one.layout.has_shear
    }
    result = []
    for name, old in fields:
        new = old
        is_strain = same_quantity or names.names_a_strain(name)
        if is_strain or names.names_a_tensor(name) or names.names_a_stress(name):
            new = _in_order_of(examples, new)
        if is_strain:
            new = _with_shear_of(shears, new)
        if new.layout != old.layout:  # its own values may yet object
            new = weighed(replace(new, needs_record=True), name, old.sample)
        result.append(new)
    return result if same_quantity else _in_axes_of_strains([name for name, _ in fields], result)


def _in_axes_of_strains(field_names: list[str], meanings: list[Meaning]) -> list[Meaning]:
    """An anisotropic stress or a plastic strain cannot show that it is in material axes, but the total strain can."""
    strains = {name: meaning for name, meaning in zip(field_names, meanings) if names.names_a_total_strain(name)}
    turned = [name for name, meaning in strains.items() if _shows_material_axes(meaning)]
    if not turned:
        return meanings
    result = []
    for name, meaning in zip(field_names, meanings):
        strain = names.of_same_case(name, list(strains))
        is_beside = strain in turned and name not in strains and names.suggests_a_tensor(name)
        if strain and is_beside and may_be_local(meaning) and not _fits_the_displacement(meaning):
            meaning = in_material_axes(meaning, name, shown_by=strain)
        result.append(meaning)
    return result


def _shows_material_axes(meaning: Meaning) -> bool:
    doubt = meaning.doubt
    return doubt is not None and doubt.about is Aspect.FRAME and doubt.raised_by is Clue.GRADIENT


def _fits_the_displacement(meaning: Meaning) -> bool:
    claim, sample = claim_of(meaning), meaning.sample
    if claim is None or sample is None or sample.gradients is None:
        return False
    return is_in_same_axes(sample.columns(columns_in_question(meaning)), claim)


def _in_order_of(examples: list[Layout], meaning: Meaning) -> Meaning:
    """If its order is a mere assumption, and all the examples of its width agree on another."""
    is_assumed = meaning.order.is_open and meaning.grounds is not Grounds.EVIDENCE and not meaning.is_by_solver
    orders = {example.columns for example in examples if example.width == meaning.layout.width}
    if not (is_assumed and can_be_weighed(meaning)) or len(orders) != 1 or meaning.layout.columns in orders:
        return meaning
    layout = Layout(orders.pop()).with_shear(meaning.layout.shear)
    return replace(meaning, layout=layout, order=_BY_LIKENESS, scalars=Scalars()).sure_of(Aspect.ORDER)


def _with_shear_of(shears: set[str], meaning: Meaning) -> Meaning:
    """If its shear is a mere assumption, and the other strains agree on theirs."""
    is_assumed = meaning.shear.is_open and meaning.shear.clue is Clue.NONE
    if not (is_assumed and meaning.layout.has_shear) or len(shears) != 1:
        return meaning
    (shear,) = shears
    return replace(meaning, layout=meaning.layout.with_shear(shear), shear=_BY_LIKENESS).sure_of(Aspect.SHEAR)
