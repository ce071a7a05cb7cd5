"""What an array's name says of it. The words are in `vocabulary`; here they are weighed against each other."""

from __future__ import annotations

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from . import vocabulary as words
from .vocabulary import Words, words_of

_VALUES_OF_A_MODE = Words(stems="principal, colou?r, rgb, value")
_OTHER_THAN_DISPLACEMENT = Words("dot", stems="load, contact, incr, grad, error") | words.AXIAL
_DIRECTION_OF_A_TENSOR = Words(stems=r"princ, \b(dir|traction|eigen|axis)")
_COMPONENTWISE = words.AMPLITUDE | words.EXTREME | words.SPREAD
# In these the word tells the instant or the substance, and the columns still belong together.
_NOT_COMPONENTWISE = Words(
    "(gas|liquid|solid|fluid|water|oil|two) phase, mag(netic)? (field|flux|induction)",
    stems=f"princ, ({_COMPONENTWISE.pattern}) load",
)
# "Reaction 1, 2, 3" and "force 1, 2, 3" are often as many supports or load cases; "RF1, RF2, RF3" never are.
_SURELY_NUMBERED = words.DISPLACEMENT | Words("ur, rf, rm, cf, cm, hfl, velocity, acceleration")
_OFTEN_NUMBERED = words.FORCE | words.FLUX | words.VELOCITY | words.ACCELERATION | words.ROTATION
_OF_ANY_RANK = Words("tensor, matrix, deformation") | words.GRADIENT
# These are scalars where they are what the name is about, and so come last: a "frequency response" may be anything.
_MEASURES = words.PROPERTY | Words(
    last="fv, potentials?, life, frequency, distance, mask, group, phase, cpress, copen, (reserve|load) factors?"
)
_PRINCIPAL_SYMBOL = Words("ps")  # as in STRESS_PS1
_ANGLE = Words(last="angles?, theta")
_CHANGE_OF_PLACE = Words("offset, shift, incr(ement)?", stems="grad")
# Three columns of one principal value are its direction, and not the three values.
_ONE_PRINCIPAL_VALUE = Words("max(imum)?, min(imum)?, mid(dle)?, major, minor, first, second, third")
# Those of code_aster's components that have a direction are all in `quantities`.
_FIELD_OF_CODE_ASTER = re.compile(r"[A-Z]{4}_(ELGA|ELNO|NOEU|ELEM)(?![A-Za-z])")
_LONE_LETTER = re.compile(r"\b\w\b")


def numbers_in(name: str) -> set[str]:
    return set(re.findall(r"\d+", name))


def of_same_case(name: str, others: Sequence[str], numbers_count: bool = True) -> str | None:
    """Of the fields of several load cases or modes, the one whose name is most alike, and has no other number."""
    if numbers_count and (numbers := numbers_in(name)):
        others = [other for other in others if not numbers_in(other) or numbers & numbers_in(other)]
    return max(others, key=lambda other: SequenceMatcher(None, name, other).ratio(), default=None)


# Tensors


def mentions_a_tensor(name: str) -> bool:
    return words.TENSOR.are_in(name)


def names_a_tensor(name: str) -> bool:
    return mentions_a_tensor(name) and not words.DIRECTION.are_in(name)


def names_a_stress(name: str) -> bool:
    return (words.STRESS | words.STRESS_SYMBOL).are_in(name) and not words.STRAIN.are_in(name)


def names_a_strain(name: str) -> bool:
    return (words.STRAIN | words.STRAIN_SYMBOL).are_in(name) and not words.STRESS.are_in(name)


def suggests_a_tensor(name: str) -> bool:
    """By a word, or only by a symbol."""
    return mentions_a_tensor(name) or names_a_stress(name) or names_a_strain(name)


def names_a_part_of_strain(name: str) -> bool:
    return words.PART_OF_STRAIN.are_in(name)


def names_a_total_strain(name: str) -> bool:
    return names_a_strain(name) and not names_a_part_of_strain(name)


def names_a_gradient(name: str) -> bool:
    return words.GRADIENT.are_in(name)


# Vectors


def names_a_vector(name: str) -> bool:
    """A "stress vector" is as often a tensor written as a list."""
    if mentions_a_tensor(name):
        return words.DIRECTION.are_in(name) and _DIRECTION_OF_A_TENSOR.are_in(name)
    return words.VECTOR.are_in(name)


def rules_out_a_tensor(name: str) -> bool:
    """Whether it spells out a vector or a solver's unknowns. A letter does not: U and V are stretch tensors too."""
    if suggests_a_tensor(name) or _OF_ANY_RANK.are_in(name):
        return False
    spelled_out = _LONE_LETTER.sub("", words_of(name))
    return (words.VECTOR | words.SOLUTION).are_in(spelled_out)


def names_an_axial_vector(name: str) -> bool:
    return words.AXIAL.are_in(name)


def names_a_displacement(name: str) -> bool:
    return (words.DISPLACEMENT | words.SOLUTION).are_in(name) and not _OTHER_THAN_DISPLACEMENT.are_in(name)


def names_a_motion(name: str) -> bool:
    return words.MOTION.are_in(name)


def names_section_forces(name: str) -> bool:
    return words.SECTION_FORCES.are_in(name)


def names_axes(name: str) -> bool:
    """Whether name_x, name_y and name_z would be three directions."""
    return words.AXES.are_in(name)


def names_a_numbered_vector(name: str) -> bool:
    """Whether name_1, name_2 and name_3 may be components, rather than modes, load cases or layers."""
    return (_SURELY_NUMBERED | _OFTEN_NUMBERED).are_in(name)


def names_a_surely_numbered_vector(name: str) -> bool:
    return _SURELY_NUMBERED.are_in(name)


def names_a_series(name: str) -> bool:
    """Whether a number after it counts something other than axes."""
    return words.SERIES.are_in(name)


# Columns that do not turn


def names_no_direction(name: str) -> bool:
    """Whether it says that the array holds principal values, colours, positions or the like."""
    if words.DIRECTION.are_in(name) or (names_a_motion(name) and not _VALUES_OF_A_MODE.are_in(name)):
        return False  # as in "principal direction" and "eigen mode"
    return (words.NO_DIRECTION | words.PRINCIPAL).are_in(name) and not _CHANGE_OF_PLACE.are_in(name)


def names_positions(name: str) -> bool:
    return words.POSITION.are_in(name) and not words.NOT_IN_SPACE.are_in(name)


def names_angles(name: str) -> bool:
    return (words.ORIENTATION | _ANGLE).are_in(name)


def names_orientations(name: str) -> bool:
    return words.ORIENTATION.are_in(name)


def names_one_principal_value(name: str) -> bool:
    stem = name.rstrip("123")
    is_numbered = len(stem) == len(name) - 1 and not (stem[-1:].isdecimal() or names_a_series(stem))
    return names_invariants(name) and (is_numbered or _ONE_PRINCIPAL_VALUE.are_in(name))


def names_a_field_of_code_aster(name: str) -> bool:
    return _FIELD_OF_CODE_ASTER.search(name) is not None


def names_invariants(name: str) -> bool:
    return words.PRINCIPAL.are_in(name)


def names_a_scalar(name: str) -> bool:
    """Whether each column must be a scalar, such as a temperature or von Mises stress at several layers."""
    return words.ALWAYS_SCALAR.are_in(name) and not (words.VECTOR | _OF_ANY_RANK).are_in(name)


def suggests_a_scalar(name: str) -> bool:
    """The same, for names that leave some doubt."""
    if (words.VECTOR | _OF_ANY_RANK).are_in(name):
        return False
    return words.SIZE.are_in(name) or (words.USUALLY_SCALAR.are_in(name) and not suggests_a_tensor(name))


def names_scalars_of_any_kind(name: str) -> bool:
    """Whether it says anything by which several columns, or numbered arrays, would be scalars."""
    is_measure = _MEASURES.are_in(name) and not (words.VECTOR.are_in(name) or mentions_a_tensor(name))
    if is_measure or _PRINCIPAL_SYMBOL.are_in(name):
        return True
    return names_no_direction(name) or names_a_scalar(name) or suggests_a_scalar(name)


def names_an_error_estimate(name: str) -> bool:
    return words.ERROR.are_in(name)


def names_an_amplitude(name: str) -> bool:
    return words.AMPLITUDE.are_in(name)


def names_extremes(name: str) -> bool:
    """Components that each have their own peak or phase no longer turn together."""
    is_numbered_phase = re.search(r"(?i)phase[\W_]?\d", name)
    return _COMPONENTWISE.are_in(name) and not (_NOT_COMPONENTWISE.are_in(name) or is_numbered_phase)
