"""Understanding an array by itself: by its component names, then by its name, then by its width."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from .._faults import Message, Remedy, statement
from . import names
from .components import looks_directional, parse_components
from .grounds import Clue, Doubt, Grounds, Known
from .layout import TENSOR_SLOTS, VECTOR_SLOTS, Layout
from .meaning import Meaning, Scalars, Suspicion


@lru_cache(maxsize=1024)
def recognise(name: str, width: int, components: tuple[str, ...] | None = None) -> Meaning:
    """How an array of floats is understood when the user says nothing."""
    meaning = _understood(name, width, components)
    if not (meaning.is_directional and names.names_extremes(name)):
        return meaning
    cause = (
        f"{name!r} is turned as a {meaning.layout.title}, which is wrong if each component has its own extreme, "
        "amplitude or phase."
    )
    choices = statement(name, "scalar"), statement(name, components=" ".join(meaning.layout.names()))
    remedy = Remedy.naming("Leave it with {}, or confirm it with {}.", *choices)
    return replace(meaning, doubt=Doubt(Message(cause, remedy)))


def _understood(name: str, width: int, components: tuple[str, ...] | None) -> Meaning:
    plain = Meaning(Layout.of_scalars(width, components))
    if width == 1:
        return replace(plain, scalars=Scalars("a scalar"))
    if components is None or (width < 4 and components == ("0", "1", "2")[:width]):
        return _by_name_and_width(name, plain)
    layout = _once_or_repeated(components)
    if layout.parts:
        return Meaning(named_axial(layout, name), Known(Grounds.NAMED, Clue.COMPONENTS))
    counted = width in (4, 6, 9) and all(component.isdecimal() for component in components)
    motion = width in (2, 3, 6) and (names.names_a_motion(name) or "".join(components).upper() in ("UV", "UVW"))
    if looks_directional(components[:3]) or counted or motion:
        return _unclear(plain, "its components form no whole vector or tensor", may_be_tensor=counted)
    return plain


def _once_or_repeated(components: tuple[str, ...]) -> Layout:
    """An exporter may put the tensors at a cell's integration points side by side, under the same names."""
    period = len(set(components))
    count = len(components) // period
    if period > 1 and count > 1 and components == components[:period] * count:
        return side_by_side(parse_components(components[:period]), [f"P{k + 1}_" for k in range(count)])
    return parse_components(components)


def side_by_side(layout: Layout, prefixes: list[str]) -> Layout:
    columns = (column._replace(prefix=prefix + column.prefix) for prefix in prefixes for column in layout.columns)
    return replace(layout, columns=tuple(columns))


def named_axial(layout: Layout, name: str) -> Layout:
    """A lone 3D vector in an array called "rotation" or "moment" is an axial one."""
    if [(part.kind, part.is_whole) for part in layout.parts] == [("vector", True)]:
        return with_kind(layout, "vector", "axial") if names.names_an_axial_vector(name) else layout
    return layout


def with_kind(layout: Layout, old: str, new: str) -> Layout:
    columns = tuple(column._replace(kind=new) if column.kind == old else column for column in layout.columns)
    return replace(layout, columns=columns)


def _by_name_and_width(name: str, plain: Meaning) -> Meaning:
    width, words = plain.layout.width, names.words_of(name)
    is_tensor, is_gradient = names.mentions_a_tensor(name), names.names_a_gradient(name)
    is_usual = is_tensor or names.names_a_stress(name) or names.names_a_strain(name)
    if names.names_no_direction(name) and not (width > 3 and is_usual and not names.names_invariants(name)):
        return replace(plain, scalars=Scalars("not a directional field, by its name"))
    if width in (2, 3):
        is_vector = names.names_a_vector(name)
        if names.names_a_tensor(name) or (is_tensor and names.names_a_strain(name) and not is_vector):
            return _unclear(plain, f"named like a tensor, but with {width} unnamed columns", may_be_tensor=True)
        return _guess(
            named_axial(Layout.of("vector", VECTOR_SLOTS[:width]), name), is_vector, is_usual and not is_vector
        )
    if width == 9:
        return _guess(Layout.of("matrix"), is_usual or is_gradient or words == "f")
    if width not in (4, 6):
        if is_tensor or names.names_a_motion(name):
            return _unclear(plain, f"named like a directional field, but with {width} unnamed columns")
        return replace(plain, order=Known(Grounds.ASSUMED, Clue.WIDTH))
    if not is_tensor and (is_gradient or names.names_a_motion(name) or names.names_section_forces(name)):
        reason = f"{width} unnamed columns, and not named like a symmetric tensor"
        return _unclear(plain, reason, may_be_tensor=is_gradient)
    return _guess(Layout.of("tensor", TENSOR_SLOTS[:width]), is_usual and "voigt" not in words)


def _guess(layout: Layout, suits_name: bool, may_be_tensor: bool = True) -> Meaning:
    clue = Clue.NAME_AND_WIDTH if suits_name else Clue.WIDTH_ALONE
    return Meaning(layout, Known(Grounds.ASSUMED, clue, is_open=may_be_tensor))


def _unclear(plain: Meaning, reason: str, may_be_tensor: bool = False) -> Meaning:
    return replace(plain, scalars=Scalars(reason, Suspicion.UNCLEAR), order=replace(plain.order, is_open=may_be_tensor))
