"""Understanding an array by itself: by its component names, then by its name, then by its width."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from string import digits

from .._faults import Message, Remedy, statement
from . import names, vocabulary
from .components import MAGNETIC_SYMBOLS, looks_directional, parse_components
from .grounds import Clue, Doubt, Grounds, Known
from .layout import TENSOR_SLOTS, VECTOR_SLOTS, Layout
from .meaning import Configuration, Meaning, Scalars, Suspicion
from .quantities import catalogued, merely_count
from .vocabulary import words_of

# The field, the current and the magnetic fields, as CalculiX numbers them: E1 E2 E3.
_ELECTROMAGNETIC_SYMBOLS = {"E", "j", "J", *MAGNETIC_SYMBOLS}
# Abaqus numbers the components of a vector after its own name: A has A1 A2 A3. Rotations may follow, as AR1 AR2 AR3.
_SYMBOLS_OF_ABAQUS = {
    "vector": "U UT V VT A AT RF RT CF TF VF HFL MFL FLVEL GRADT GRADP EPG EFLX ECD EME EMJ EMCD EMBF CNORMF CSHEARF",
    "axial": "UR VR AR RM CM TM EMB EMH",
}
_KINDS_OF_ABAQUS = {symbol: kind for kind, symbols in _SYMBOLS_OF_ABAQUS.items() for symbol in symbols.split()}

# Names that contradict the usual kind of some widths.
_OTHER_KINDS = (
    (vocabulary.MATERIAL_TENSOR, (2, 3), "a material's tensor"),
    (vocabulary.NORMAL_COMPONENT, (2, 3, 4, 6, 9), "one component of a tensor"),
    (vocabulary.RESULTANTS, (6,), "the forces and moments of a section"),
    (vocabulary.SET_OF_DIRECTIONS, (4, 6, 9), "a set of directions"),
    (vocabulary.MAY_BE_QUATERNION, (4,), "a quaternion"),
)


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
    layout = _once_or_repeated(name, components)
    if layout.parts:
        return Meaning(named_axial(layout, name), Known(Grounds.NAMED, Clue.COMPONENTS))
    counted = width in (4, 6, 9) and all(component.isdecimal() for component in components)
    motion = width in (2, 3, 6) and (names.names_a_motion(name) or "".join(components).upper() in ("UV", "UVW"))
    if looks_directional(components[:3]) or counted or motion:
        return _unclear(plain, "its components form no whole vector or tensor", may_be_tensor=counted)
    if _numbered_prefix(components) is not None and not _are_numbered_scalars(name, components):
        return _unknown(plain)  # numbers say nothing either way
    if _numbered_prefix(components) is None and not _are_named_scalars(name, components):
        return _unknown(plain)  # nor do names that are unknown
    return plain


def _are_named_scalars(name: str, components: tuple[str, ...]) -> bool:
    """Whether the array's name, or those of most of its components, say that they are."""
    if names.names_scalars_of_any_kind(name) or names.names_a_field_of_code_aster(name):
        return True
    if catalogued(components, stated=False)[0]:
        return True
    symbols = vocabulary.TEMPERATURE_SYMBOL | vocabulary.PRESSURE_SYMBOL | vocabulary.EXTREME
    if not names.names_a_vector(name):  # such as the normal stresses of a wall, which no move changes
        symbols |= vocabulary.WALL_DIRECTION
    known = [one for one in components if names.names_scalars_of_any_kind(one) or symbols.are_in(one)]
    return 2 * len(known) > len(components)


def _numbered_prefix(components: tuple[str, ...]) -> str | None:
    """V for V1 V2 V3, and None unless they differ in their numbers alone."""
    prefixes = {component.rstrip(digits) for component in components}
    return prefixes.pop() if len(prefixes) == 1 else None


def _are_numbered_axes(name: str, components: tuple[str, ...]) -> bool:
    """V1 V2 V3 are a vector in an array called VELO, though not in one called VARI."""
    prefix = _numbered_prefix(components)
    if not prefix or components != tuple(prefix + axis for axis in "123"[: len(components)]):
        return False
    is_abbreviation = name.upper().startswith(prefix.upper()) and not names.names_a_series(prefix)
    is_abbreviation |= prefix in _ELECTROMAGNETIC_SYMBOLS
    return is_abbreviation and names.names_a_vector(name) and not names.names_no_direction(name)


def _are_numbered_scalars(name: str, components: tuple[str, ...]) -> bool:
    """Such as internal variables, layers, or the principal stresses S1 S2 S3."""
    is_principal = len(components) <= 3 and names.names_a_stress(components[0])
    says_so = any(map(names.names_scalars_of_any_kind, (name, components[0])))
    is_counted = names.names_a_series(components[0]) or merely_count(components)
    return is_principal or says_so or is_counted or names.names_a_field_of_code_aster(name)


def _once(name: str, components: tuple[str, ...]) -> Layout:
    layout = _vectors_of_abaqus(name, components) or parse_components(components)
    if not layout.parts and _are_numbered_axes(name, components):
        return parse_components(components, stated=True)
    return layout


def _vectors_of_abaqus(name: str, components: tuple[str, ...]) -> Layout | None:
    symbols = [component.rstrip("123") for component in components]
    if symbols[0].lower() not in words_of(name).split() or not set(symbols) <= set(_KINDS_OF_ABAQUS):
        return None
    layout = parse_components(components, stated=True)
    if layout.extras or any(len(part.slots[0]) > 1 for part in layout.parts):
        return None
    columns = tuple(column._replace(kind=_KINDS_OF_ABAQUS[column.prefix]) for column in layout.columns)
    return replace(layout, columns=columns)


def _once_or_repeated(name: str, components: tuple[str, ...]) -> Layout:
    """An exporter may put the tensors at a cell's integration points side by side, under the same names."""
    period = len(set(components))
    count = len(components) // period
    if period > 1 and count > 1 and components == components[:period] * count:
        return side_by_side(_once(name, components[:period]), [f"P{k + 1}_" for k in range(count)])
    return _once(name, components)


def side_by_side(layout: Layout, prefixes: list[str]) -> Layout:
    columns = (column._replace(prefix=prefix + column.prefix) for prefix in prefixes for column in layout.columns)
    return replace(layout, columns=tuple(columns))


def named_axial(layout: Layout, name: str) -> Layout:
    """A lone 3D vector in an array called "rotation" or "moment" is an axial one. So is a magnetic field in a plane."""
    if [part.kind for part in layout.parts] != ["vector"]:
        return layout
    is_magnetic = name in MAGNETIC_SYMBOLS or vocabulary.MAGNETIC.are_in(name)
    is_axial = is_magnetic or (layout.parts[0].is_whole and names.names_an_axial_vector(name))
    return with_kind(layout, "vector", "axial") if is_axial else layout


def with_kind(layout: Layout, old: str, new: str) -> Layout:
    columns = tuple(column._replace(kind=new) if column.kind == old else column for column in layout.columns)
    return replace(layout, columns=columns)


def _by_name_and_width(name: str, plain: Meaning) -> Meaning:
    """The width suggests a kind, which holds unless the name speaks of another."""
    width = plain.layout.width
    # "Stress at points" is no list of points, though "principal stress" is no tensor.
    is_wide_tensor = width > 3 and names.suggests_a_tensor(name) and not names.names_invariants(name)
    if names.names_no_direction(name) and not is_wide_tensor:
        if width == 3 and names.names_one_principal_value(name):
            return _unknown(plain)
        return replace(plain, scalars=Scalars("not a directional field, by its name"))
    if names.names_a_scalar(name):
        return replace(plain, scalars=Scalars("several values of a scalar, by its name"))
    if width not in (2, 3, 4, 6, 9):
        if names.mentions_a_tensor(name) or names.names_a_motion(name):
            return _unclear(plain, f"named like a directional field, but with {width} unnamed columns")
        return plain if names.names_scalars_of_any_kind(name) else _unknown(plain)
    if what := _contradiction(name, width):
        return _unclear(plain, f"named like {what}, but with {width} unnamed columns")
    if width in (2, 3):
        return _as_vector(name, plain)
    return _as_full_tensor(name, plain) if width == 9 else _as_symmetric_tensor(name, plain)


def _contradiction(name: str, width: int) -> str:
    """What the name speaks of, if that is not what so many columns usually hold."""
    if names.suggests_a_scalar(name):
        return "a scalar"
    return next((what for words, widths, what in _OTHER_KINDS if width in widths and words.are_in(name)), "")


def _as_vector(name: str, plain: Meaning) -> Meaning:
    width = plain.layout.width
    vector = named_axial(Layout.of("vector", VECTOR_SLOTS[:width]), name)
    if names.names_a_vector(name):
        return _guess(vector, suits_name=True, may_be_tensor=False)
    if names.names_a_tensor(name) or (names.mentions_a_tensor(name) and names.names_a_strain(name)):
        return _unclear(plain, f"named like a tensor, but with {width} unnamed columns", may_be_tensor=True)
    if width == 3 and name.isalpha() and name.isupper() and names.suggests_a_tensor(name):  # such as S, E or LE
        cause = f"{name!r} is turned as a vector, but its name is also that of a stress or a strain."
        choices = statement(name, components="XX YY XY"), statement(name, "vector")
        remedy = Remedy.naming("Make it a plane tensor with {}, or confirm it with {}.", *choices)
        return Meaning(vector, Known(Grounds.ASSUMED, Clue.WIDTH, is_open=True), doubt=Doubt(Message(cause, remedy)))
    return _guess(vector, suits_name=False, may_be_tensor=names.suggests_a_tensor(name))


def _as_symmetric_tensor(name: str, plain: Meaning) -> Meaning:
    width, is_gradient = plain.layout.width, names.names_a_gradient(name)
    is_dofs = names.names_a_motion(name) or names.names_section_forces(name)
    if not names.mentions_a_tensor(name) and (is_gradient or is_dofs or names.rules_out_a_tensor(name)):
        reason = f"{width} unnamed columns, and not named like a symmetric tensor"
        return _unclear(plain, reason, may_be_tensor=is_gradient)
    suits_name = names.suggests_a_tensor(name) and "voigt" not in words_of(name)  # Voigt's order is not VTK's
    return _guess(Layout.of("tensor", TENSOR_SLOTS[:width]), suits_name)


def _as_full_tensor(name: str, plain: Meaning) -> Meaning:
    """A shell's resultants, a flux of momentum and a set of axes are written as 3×3 matrices too."""
    is_matrix = names.names_section_forces(name) or names.names_axes(name) or "flux" in words_of(name)
    if names.rules_out_a_tensor(name) and not is_matrix:
        return _unclear(plain, "named like a vector, but with 9 unnamed columns")
    suits_name = names.suggests_a_tensor(name) or names.names_a_gradient(name) or words_of(name) == "f"
    return _guess(Layout.of("matrix"), suits_name)


def configuration_of(name: str, layout: Layout) -> Configuration:
    """The shape of the body that a field of this name is measured in."""
    kinds = {part.kind for part in layout.parts}
    if kinds == {"matrix"} and vocabulary.OF_BOTH_SHAPES.are_in(name):
        return Configuration.TWO_POINT
    if kinds & {"tensor", "matrix"} and vocabulary.OF_REFERENCE_SHAPE.are_in(name):
        return Configuration.REFERENCE
    if kinds == {"tensor"} and "piola" in words_of(name):  # of the two, only the second is symmetric
        return Configuration.REFERENCE
    return Configuration.CURRENT


def _guess(layout: Layout, suits_name: bool, may_be_tensor: bool = True) -> Meaning:
    clue = Clue.NAME_AND_WIDTH if suits_name else Clue.WIDTH_ALONE
    return Meaning(layout, Known(Grounds.ASSUMED, clue, is_open=may_be_tensor))


def _unknown(plain: Meaning) -> Meaning:
    return replace(plain, scalars=Scalars("not recognised", Suspicion.UNKNOWN))


def _unclear(plain: Meaning, reason: str, may_be_tensor: bool = False) -> Meaning:
    return replace(plain, scalars=Scalars(reason, Suspicion.UNCLEAR), order=replace(plain.order, is_open=may_be_tensor))
