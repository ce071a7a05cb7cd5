"""What the values of a tensor show of its column order and its shear. They override a guess, and warn against more."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from . import names
from .components import parse_components
from .fit import Reading, Witness, fitting
from .layout import Layout
from .meaning import Grounds, Meaning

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
    "XX YY ZZ - XY YZ - - XZ",  # six columns that were spread to nine as if they were a triangle, row by row
    "XX YY ZZ - XY XZ - - YZ",
    "XX YY ZZ - YZ XZ - - XY",
):
    _ORDERS.setdefault(len(_text.split()), []).append(tuple(_text.split()))
_SHEARS = {1.0: "tensorial", 2.0: "engineering"}
_GRADIENT = "the displacement gradient"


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
    orders = [order for order in _ORDERS.get(len(columns), ()) if _is_possible(order, name, witness)]
    if claim is None and meaning.is_directional and not witness.values[:, -1].any():
        return meaning  # a vector in the plane
    shown = _by_gradient(name, claim, orders, witness)
    mirrored = [order for order in orders if _is_mirrored(order, witness.values)]
    if shown:
        return _concluded(meaning, name, claim, [one for one in shown if one.order in mirrored] or shown, _GRADIENT)
    if len(mirrored) != 1 or not meaning.order_open:
        return meaning
    if len(columns) == 4 and witness.values[:, 0].any() and not witness.values[:, 3].any():
        return _like_uniaxial(meaning, name, witness)
    return _concluded(meaning, name, claim, [Reading(mirrored[0])], "its equal columns")


def _claim(meaning: Meaning) -> tuple[Reading | None, tuple[int, ...]]:
    """How it is read now, if as a tensor, and the columns in question."""
    layout = meaning.layout
    if not layout.parts or len(layout.parts[0].slots[0]) == 1:
        return None, tuple(range(layout.width))
    whole = meaning.order_open and layout.width in _ORDERS
    columns = tuple(range(layout.width)) if whole else layout.parts[0].columns
    order = tuple("".join("XYZ"[axis] for axis in layout.columns[k].slot) or "-" for k in columns)
    return Reading(order, 2.0 if layout.engineering else 1.0), columns


def _pairs(order: Order) -> list[tuple[int, int]]:
    """The columns that are equal if the tensor is symmetric."""
    return [(k, order.index(one[::-1])) for k, one in enumerate(order) if one < one[::-1] and one[::-1] in order]


def _asymmetry(pairs: list[tuple[int, int]], values: np.ndarray) -> float:
    first, second = (values[:, list(columns)] for columns in zip(*pairs))
    return float(np.abs(first - second).max() / (np.abs([first, second]).max() or 1))


def _is_possible(order: Order, name: str, witness: Witness) -> bool:
    values = witness.values
    if order[-1] == "-":
        return bool(not values[:, 4:].any() and values[:, 2].any())
    if "-" in order:
        return _asymmetry([(1, 3), (2, 6), (5, 7)], values) == 0
    return not (_pairs(order) and names.mentions_a_tensor(name) and _asymmetry(_pairs(order), values) > 0.5)


def _is_mirrored(order: Order, values: np.ndarray) -> bool:
    """Whether the columns that mirror each other in this order are equal, and not merely for being zero."""
    pairs = _pairs(order)
    return bool(pairs and _asymmetry(pairs, values) < 1e-6 and values[:, [k for k, _ in pairs]].any())


def _by_gradient(name: str, claim: Reading | None, orders: list[Order], witness: Witness) -> list[Reading]:
    orders = list(dict.fromkeys([claim.order, *orders] if claim else orders))
    orders = [order for order in orders if witness.plane or "YZ" in order]
    factors = list(dict.fromkeys([claim.factor, *_SHEARS] if claim else _SHEARS))
    readings = [Reading(order, k) for order in orders for k in factors if k == factors[0] or not _pairs(order)]
    readings = [Reading(one.order) if _pairs(one.order) else one for one in readings]
    may_be_strain = not names.names_a_stress(name)
    return fitting(witness, readings, may_be_strain, names.names_a_strain(name)) if readings else []


def _like_uniaxial(meaning: Meaning, name: str, witness: Witness) -> Meaning:
    """XX YY ZZ XY has equal middle columns too, under pressure or a strain along X alone."""
    if np.allclose(witness.values[:, 0], witness.values[:, 1], rtol=1e-6, atol=0) or not meaning.is_directional:
        return meaning
    remedy = _field(name, Reading(_ORDERS[4][1]))
    return replace(meaning, doubt=f"{name!r} has equal middle columns. If it is a 2×2 tensor, say {remedy}.")


def _concluded(meaning: Meaning, name: str, claim: Reading | None, shown: list[Reading], by: str) -> Meaning:
    """``shown`` has the readings that the values leave standing: the claim first, if it is among them."""
    allowed = [one for one in shown if meaning.order_open or (claim and one.order == claim.order)]
    allowed.sort(key=lambda one: bool(claim and not meaning.shear_open and one.factor != claim.factor))
    best, layout = (allowed or shown)[0], meaning.layout
    if allowed and (claim is None or best.order != claim.order):
        extras = layout.columns[len(best.order) :]
        layout = replace(layout, columns=layout_of(best.order).columns + extras)
    if allowed and meaning.shear_open:
        layout = replace(layout, engineering=best.factor == 2)
    layout = replace(layout, engineering=layout.engineering and layout.has_shear)
    new = meaning if layout == meaning.layout else replace(meaning, layout=layout, doubtful=False, learned=True)
    is_one_order = len({one.order for one in shown}) == 1
    if meaning.order_open:
        new = replace(new, by_width_alone=False, doubt="")
        if is_one_order or new.layout.columns != meaning.layout.columns:
            new = replace(new, grounds=Grounds.EVIDENCE, known_by=by, settled=is_one_order)
    if not allowed or (layout.has_shear and layout.engineering != (best.factor == 2)):
        remedy = _field(name, best, layout if layout.width > len(best.order) else None)
        return replace(new, doubt=f"{name!r} is read as it is {meaning.grounds.value}, but {by} fits {remedy}.")
    if meaning.order_open and not is_one_order and (claim is None or best.order != claim.order):
        others = ", ".join(
            " ".join(order) for order in dict.fromkeys(one.order for one in shown) if order != best.order
        )
        text = f"{name!r} is read as {_field(name, best)}, which fits {by}. So does {others}: say which it is."
        return replace(new, doubt=text)
    if (
        meaning.shear_open
        and by == _GRADIENT
        and names.names_a_strain(name)
        and len({one.factor for one in allowed}) == 1
    ):
        new = replace(new, shear_by=by, doubt="")
    return new


def _field(name: str, reading: Reading, within: Layout | None = None) -> str:
    """The statement of a reading, to be pasted."""
    labels = list(layout_of(reading.order).names())
    if within is not None:
        given = dict(zip(within.parts[0].columns, labels))
        labels = [given.get(k) or column.prefix or f"unused{k}" for k, column in enumerate(within.columns)]
    shear = f", shear={_SHEARS[reading.factor]!r}" * (not _pairs(reading.order))
    return f"Field({name!r}, components={' '.join(labels)!r}{shear})"


def like_its_siblings(meanings: list[tuple[str, Meaning]]) -> list[Meaning]:
    """What the values have shown of some tensors is the better guess for the others, such as a plastic strain."""
    shown = [one for _, one in meanings if one.settled]
    shears = {one.layout.engineering for _, one in meanings if one.shear_by == _GRADIENT and one.layout.has_shear}
    result = []
    for name, old in meanings:
        new, by = old, "its likeness to other tensors"
        orders = {one.layout.columns for one in shown if one.layout.width == old.layout.width}
        is_guess = old.order_open and old.grounds is not Grounds.EVIDENCE and not old.by_solver and can_be_weighed(old)
        if is_guess and names.names_a_tensor(name) and len(orders) == 1 and old.layout.columns not in orders:
            layout = Layout(next(iter(orders)))
            layout = replace(layout, engineering=old.layout.engineering and layout.has_shear)
            new = replace(new, layout=layout, grounds=Grounds.EVIDENCE, known_by=by, doubtful=False)
        is_open = new.shear_open and not new.shear_by and new.layout.has_shear and names.names_a_strain(name)
        if is_open and len(shears) == 1:
            new = replace(new, layout=replace(new.layout, engineering=True in shears), shear_by=by, doubt="")
        result.append(new if new.layout == old.layout else weighed(replace(new, learned=True), name, old.witness))
    return result


def is_undecided(meaning: Meaning, name: str) -> bool:
    """Whether the values of another step might yet change how it is read."""
    is_guess = meaning.order_open and not meaning.settled and not meaning.by_solver
    is_strain = names.names_a_strain(name) and meaning.layout.has_shear
    return can_be_weighed(meaning) and (is_guess or (is_strain and meaning.shear_open and not meaning.shear_by))
