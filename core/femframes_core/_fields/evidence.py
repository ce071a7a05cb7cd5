"""What the values of a tensor show of its column order and its shear. They override a guess, and warn against more."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._arrays import Array
from . import names
from .components import parse_components
from .layout import Layout
from .meaning import Doubt, Grounds, Meaning
from .spelling import letters
from .strain_fit import RARE_ORDERS, Reading, Verdict, Witness, by_direction, by_size, is_rough

Order = tuple[str, ...]

_ORDERS: dict[int, list[Order]] = {}  # those that solvers are known to write, the usual one first
for _text in (
    "XX YY XY",
    "XX YY ZZ XY",
    "XX XY YX YY",
    "XX YY XY YX",
    "XX YY XY ZZ",
    "XX YY ZZ XY YZ XZ",
    "XX YY ZZ XY XZ YZ",
    "XX YY ZZ YZ XZ XY",
    "XX XY XZ YY YZ ZZ",
    "XX XY YY XZ YZ ZZ",
    "XX XY XZ YX YY YZ ZX ZY ZZ",
    "XX YY ZZ XY YZ ZX YX ZY XZ",
    "XX XY YX YY - - - - -",  # padded at its end
    "XX YY ZZ copy1 XY YZ copy2 copy5 XZ",  # six that a reader has spread to nine as if they were XDMF's triangle
    "XX YY ZZ copy1 XY XZ copy2 copy5 YZ",
    "XX YY ZZ copy1 YZ XZ copy2 copy5 XY",
    *RARE_ORDERS,
):
    _ORDERS.setdefault(len(_text.split()), []).append(tuple(_text.split()))
_SHEARS = {1.0: "tensorial", 2.0: "engineering", 2**0.5: "mandel"}
_GRADIENT, _MIRROR, _LIKENESS = "the displacement gradient", "its equal columns", "its likeness to other tensors"


def layout_of(order: Order) -> Layout:
    return parse_components([f"unused{k}" if letters == "-" else letters for k, letters in enumerate(order)])


def can_be_weighed(meaning: Meaning) -> bool:
    """Whether it is, or may be, one tensor in global axes."""
    kinds = [part.kind for part in meaning.layout.parts]
    return (meaning.order_open or kinds in (["tensor"], ["matrix"])) and meaning.may_be_global


def weighed(meaning: Meaning, name: str, witness: Witness | None) -> Meaning:
    """The meaning, once the values have had their say."""
    if witness is None or not can_be_weighed(meaning):
        return meaning
    meaning = replace(meaning, witness=witness)
    claim, columns = _claim(meaning)
    witness = witness.columns(columns)
    if claim is None and meaning.is_directional and not witness.values[:, -1].any():
        return meaning  # a vector in the plane
    orders = [order for order in _ORDERS.get(len(columns), ()) if _is_possible(order, name, witness.values)]
    verdict = _by_gradient(name, claim, orders, witness)
    is_ruled_out = claim is not None and claim.order in _ORDERS.get(len(columns), ()) and claim.order not in orders
    mirrored = [order for order in orders if _is_mirrored(order, witness.values, is_ruled_out)]
    if verdict.standing:
        shown = [one for one in verdict.standing if one.order in mirrored] or list(verdict.standing)
        meaning = _concluded(meaning, name, claim, shown, _GRADIENT)
    elif len(mirrored) == 1 and meaning.order_open:
        if len(columns) == 4 and witness.values[:, 0].any() and not witness.values[:, 3].any():
            return _like_uniaxial(meaning, name, witness)
        return _concluded(meaning, name, claim, [Reading(mirrored[0])], _MIRROR)
    return _suspected(meaning, name, claim, verdict.suspected)


def needs_closer_look(witness: Witness, meaning: Meaning) -> bool:
    """Whether the field has to do with the displacement, yet does not plainly fit as it is read."""
    claim, columns = _claim(meaning)
    readings = [*filter(None, [claim]), *map(Reading, _ORDERS.get(len(columns), ()))]
    return bool(readings) and is_rough(witness.columns(columns), readings)


def _claim(meaning: Meaning) -> tuple[Reading | None, tuple[int, ...]]:
    """How it is read now, if as a tensor, and the columns in question."""
    layout = meaning.layout
    if not layout.parts or len(layout.parts[0].slots[0]) == 1:
        return None, tuple(range(layout.width))
    whole = meaning.order_open and layout.width in _ORDERS
    columns = tuple(range(layout.width)) if whole else layout.parts[0].columns
    copies = {k: layout.columns[k].prefix for k, _ in layout.copies}
    order = tuple(letters(layout.columns[k].slot) or copies.get(k, "-") for k in columns)
    return Reading(order, layout.shear_factor(layout.parts[0])), columns


def _pairs(order: Order) -> list[tuple[int, int]]:
    """The columns that are equal if the tensor is symmetric."""
    return [(k, order.index(one[::-1])) for k, one in enumerate(order) if one < one[::-1] and one[::-1] in order]


def _asymmetry(pairs: list[tuple[int, int]], values: Array) -> float:
    first, second = (values[:, list(columns)] for columns in zip(*pairs))
    return float(np.abs(first - second).max(initial=0) / (np.abs([first, second]).max(initial=0) or 1))


def _is_possible(order: Order, name: str, values: Array) -> bool:
    is_tensor = names.mentions_a_tensor(name) or names.names_a_stress(name)
    if order[-1] == "-":
        return bool(not values[:, 4:].any() and values[:, 2 : 4 if is_tensor else 3].any())
    if copies := layout_of(order).copies:
        return _asymmetry(copies, values) == 0
    if not (_pairs(order) and is_tensor):
        return True
    first, second = (values[:, list(columns)] for columns in zip(*_pairs(order)))
    return bool(np.abs(first - second).max(initial=0) <= 0.2 * np.abs(values).max(initial=0))


def _is_mirrored(order: Order, values: Array, zeros_count: bool) -> bool:
    """Whether the columns that mirror each other in this order are equal."""
    pairs = _pairs(order)
    has_shear = values[:, [k for k, _ in pairs]].any()
    return bool(pairs and _asymmetry(pairs, values) < 1e-6 and (has_shear or zeros_count))


def _leaves_the_plane(order: Order, values: Array) -> bool:
    """The gradient of a plane model cannot vouch for a reading that has shear across the plane."""
    across = [k for k, one in enumerate(order) if one.count("Z") == 1]
    return bool(np.abs(values[:, across]).max(initial=0) > 1e-3 * np.abs(values).max())


def _by_gradient(name: str, claim: Reading | None, orders: list[Order], witness: Witness) -> Verdict:
    if witness.gradients is None:
        return Verdict()
    orders = [order for order in orders if not (witness.plane and _leaves_the_plane(order, witness.values))]
    orders = list(dict.fromkeys([claim.order, *orders] if claim else orders))
    orders = [order for order in orders if witness.plane or "YZ" in order]
    factors = list(dict.fromkeys([claim.factor, *_SHEARS] if claim else _SHEARS))
    readings = [Reading(order, k) for order in orders for k in ([1.0] if _pairs(order) else factors)]
    if not readings:
        return Verdict()
    verdict = Verdict()
    if not names.names_a_stress(name):
        verdict = by_size(witness, readings)
        # Half of the whole strain, doubled, would pass for the whole.
        if verdict.standing and not (names.names_a_part_of_strain(name) and verdict.standing[0].factor == 1):
            return verdict
    if not names.names_a_strain(name):  # a stress is never doubled, but anisotropy can look so
        readings = [one for one in readings if one.factor != 2 or factors[0] == 2]
    directed = by_direction(witness, readings)
    is_whole_strain = names.names_a_strain(name) and not names.names_a_part_of_strain(name)
    return directed._replace(suspected=directed.suspected or verdict.suspected) if is_whole_strain else directed


def _like_uniaxial(meaning: Meaning, name: str, witness: Witness) -> Meaning:
    """XX YY ZZ XY has equal middle columns too, under pressure or a strain along X alone."""
    if np.allclose(witness.values[:, 0], witness.values[:, 1], rtol=1e-6, atol=0) or not meaning.is_directional:
        return meaning
    remedy = _field(name, Reading(_ORDERS[4][1]))
    return replace(meaning, doubt=Doubt(f"{name!r} has equal middle columns. If it is a 2×2 tensor, say {remedy}."))


def _concluded(meaning: Meaning, name: str, claim: Reading | None, shown: list[Reading], by: str) -> Meaning:
    """``shown`` has the readings that the values leave standing: the claim first, if it is among them."""
    allowed = [one for one in shown if meaning.order_open or (claim and one.order == claim.order)]
    if not allowed:
        return _contradicted(meaning, name, shown[0], by, "order")
    best, layout, orders = allowed[0], meaning.layout, list(dict.fromkeys(one.order for one in allowed))
    if claim is None or best.order != claim.order:
        layout = replace(layout, columns=layout_of(best.order).columns + layout.columns[len(best.order) :])
    layout = layout.with_shear(_SHEARS[best.factor] if meaning.shear_open else layout.shear)
    new = meaning if layout == meaning.layout else replace(meaning, layout=layout, doubtful=False, learned=True)
    is_changed = layout.columns != meaning.layout.columns
    if meaning.order_open:
        new = replace(new, by_width_alone=False).sure_of("order")
        if len(orders) == 1 or is_changed:
            new = replace(new, grounds=Grounds.EVIDENCE, known_by=by, settled=len(orders) == 1)
    if layout.has_shear and layout.shear != _SHEARS[best.factor]:
        return _contradicted(new, name, best, by, "shear")
    if meaning.shear_open and by == _GRADIENT and len({one.factor for one in allowed}) == 1:
        is_telling = names.names_a_strain(name) or best.factor != 1
        new = replace(new, shear_by=by).sure_of("shear") if is_telling else new
    if is_changed and len(orders) > 1:
        others = ", ".join(" ".join(order) for order in orders[1:])
        text = f"{name!r} is read as {_field(name, best)}, which fits {by}. So does {others}: say which it is."
        return replace(new, doubt=Doubt(text))
    return new


def _contradicted(meaning: Meaning, name: str, best: Reading, by: str, about: str) -> Meaning:
    remedy = _field(name, best, meaning.layout if meaning.layout.width > len(best.order) else None)
    read = f"as {' '.join(meaning.layout.names())}" if about == "order" else f"with {meaning.layout.shear} shear"
    text = f"{name!r} is read {read}, but {by} fits {remedy}."
    return replace(meaning, doubt=Doubt(text, about))


def _suspected(meaning: Meaning, name: str, claim: Reading | None, rival: Reading | None) -> Meaning:
    """Faint evidence changes nothing, and speaks only against a mere assumption."""
    if claim is None or rival is None or meaning.doubt or _claim(meaning)[0] != claim:
        return meaning
    about = "shear" if rival.order == claim.order else "order"
    if not (meaning.grounds is Grounds.ASSUMED if about == "order" else meaning.shear_open and not meaning.shear_by):
        return meaning
    within = meaning.layout if meaning.layout.width > len(claim.order) else None
    first, second = (_field(name, one, within) for one in (claim, rival))
    text = f"{name!r} is read as {first}, but {_GRADIENT} is closer to {second}. Say which it is."
    return replace(meaning, doubt=Doubt(text, about))


def _field(name: str, reading: Reading, within: Layout | None = None) -> str:
    """The statement of a reading, to be pasted."""
    labels = list(layout_of(reading.order).names())
    if within is not None:
        given = dict(zip(within.parts[0].columns, labels))
        labels = [given.get(k) or column.prefix or f"unused{k}" for k, column in enumerate(within.columns)]
    shear = f", shear={_SHEARS[reading.factor]!r}" * (not _pairs(reading.order))
    return f"Field({name!r}, components={' '.join(labels)!r}{shear})"


def like_its_siblings(meanings: list[tuple[str, Meaning]], same_quantity: bool = False) -> list[Meaning]:
    """What the values have shown of some tensors is the better guess for the others, such as a plastic strain.

    ``same_quantity``: they are terms of one sum, whatever they are called.
    """
    models = [one for _, one in meanings if one.settled or (same_quantity and one.grounds is Grounds.EVIDENCE)]
    shears = {
        one.layout.shear for _, one in meanings if one.shear_by in (_GRADIENT, _LIKENESS) and one.layout.has_shear
    }
    result = []
    for name, old in meanings:
        new, is_strain = old, same_quantity or names.names_a_strain(name)
        is_tensor = is_strain or names.names_a_tensor(name) or names.names_a_stress(name)
        orders = {one.layout.columns for one in models if one.layout.width == old.layout.width}
        is_guess = old.order_open and old.grounds is not Grounds.EVIDENCE and not old.by_solver and can_be_weighed(old)
        if is_guess and is_tensor and len(orders) == 1 and old.layout.columns not in orders:
            layout = Layout(next(iter(orders))).with_shear(old.layout.shear)
            new = replace(new, layout=layout, grounds=Grounds.EVIDENCE, known_by=_LIKENESS, doubtful=False)
            new = replace(new, by_width_alone=False).sure_of("order")
        if is_strain and new.shear_open and not new.shear_by and new.layout.has_shear and len(shears) == 1:
            new = replace(new, layout=new.layout.with_shear(next(iter(shears))), shear_by=_LIKENESS).sure_of("shear")
        result.append(new if new.layout == old.layout else weighed(replace(new, learned=True), name, old.witness))
    return result


def is_undecided(meaning: Meaning, name: str) -> bool:
    """Whether the values of another step might yet change how it is read."""
    is_guess = meaning.order_open and not meaning.settled and not meaning.by_solver and not names.names_a_vector(name)
    is_strain = names.names_a_strain(name) and meaning.layout.has_shear
    return can_be_weighed(meaning) and (is_guess or (is_strain and meaning.shear_open and not meaning.shear_by))
