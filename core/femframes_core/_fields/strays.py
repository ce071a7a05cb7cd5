"""Scalars that make no whole vector or tensor, and yet may be components of one."""

from __future__ import annotations

import re
from functools import lru_cache

import numpy as np

from .._arrays import Array
from . import names
from .vocabulary import words_of

_LONE = re.compile(
    r"(?<![A-Za-z])([UVFS]?[xyzXYZ]|(?i:[senmtokp]|si|ep|sig|eps|tau|sigma|gamma|stress|strain)?(?:[xyz]{2}|[XYZ]{2}))"
    r"(?![A-Za-z])"
)
# These are components only where they are the whole name. Most are those of Ansys and Abaqus.
_WHOLE_NAME = re.compile(
    r"(DR?|ROT|TF)[XYZ]|EP(EL|PL|TO|TH|CR)[XYZ]{1,2}|([uMqQ]|theta_?)[xyz]|"
    r"(U|UR|VR|AR|RF|RM|CF|CM)[123]|(S|[LPE]?E|TSHR)[123]{2}"
)
_AXIS_LETTERS = re.compile(r"(?<![xyz])[xyz]{1,2}(?![A-Za-z])|(?<![XYZ])[XYZ]{1,2}(?![A-Za-z])")
_AXIS_NUMBERS = re.compile(r"(?<!\d)[123]{1,2}(?!\d)")
_PRINCIPAL_SYMBOL = re.compile(r"(?i)((s|e|le|ne|ee|pe)_?p|s|sig|sigma|lambda|ep(el|pl|to))_?")
_OF_HARMONIC = re.compile(r"(?i)_?(sym|anti|both|[sab]$)")
_ENDS_IN_A_NUMBER = re.compile(r"\d[\W_]+$")
_ROUNDING = 1e-12  # of the cosine between an axis and its image; so they may be a microradian apart


def looks_like_a_component(name: str) -> bool:
    """Whether a scalar that is in no group is named like one component of a vector or a tensor."""
    if _WHOLE_NAME.fullmatch(name):
        return True
    spaced = re.sub(r"(?<=[a-z]{2})(?=[XYZ]{1,2}(?![A-Za-z]))", " ", name)
    match = _LONE.search(spaced)
    if match is None or names.names_no_direction(name) or re.fullmatch(r"(?i)[xyz]\W*", name):
        return False
    rest = spaced[: match.start()] + " " + spaced[match.end() :]
    return len(match[1]) > 1 or names.names_a_vector(rest) or names.mentions_a_tensor(rest)


def keeps_its_value(component: str, rotation: Array) -> bool:
    """Whether a turn or a mirror leaves the component of this name as it is, whatever the others are.

    So it is with ``stress_zz`` under a turn about Z, and with ``stress_xx`` under a mirror in a plane of the axes.
    """
    places = list(_AXIS_LETTERS.finditer(component)) or list(_AXIS_NUMBERS.finditer(component))
    is_mirror = np.linalg.det(rotation) < 0
    for place in places:  # any of which may be what names its axes
        axes = ["XYZ123".index(label) % 3 for label in place[0].upper()]
        factor = np.prod(rotation.diagonal()[axes])
        if len(set(axes)) == 2 and is_mirror:
            return False  # a lone shear is often a shell's, and any mirror reverses one of a shell's axes
        if len(axes) == 1 and is_mirror:
            stem = f"{component[: place.start()]} {component[place.end() :]}"
            if not names.names_a_vector(stem):
                return False  # it may be polar or axial, and a mirror reverses one of the two
            factor *= -1 if names.names_an_axial_vector(stem) else 1
        if factor < 1 - _ROUNDING:
            return False
    return bool(places)


@lru_cache(maxsize=64)
def unexplained_families(arrays: tuple[str, ...]) -> set[str]:
    """The scalars, of those in no group, that are numbered in a row and whose names do not say what is counted.

    They may be as many layers or cases, or else the components of vectors or tensors in an order that is not known.
    """
    families: dict[tuple[str, str], dict[int, str]] = {}
    for name in arrays:
        for match in re.finditer(r"\d{1,9}", name):
            families.setdefault((name[: match.start()], name[match.end() :]), {})[int(match[0])] = name
    found: set[str] = set()
    for (before, after), members in families.items():
        in_a_row = [name for number, name in members.items() if number - 1 in members or number + 1 in members]
        if in_a_row and not _counts_scalars(before, after, set(members)):
            found.update(in_a_row)
    return found


def _counts_scalars(before: str, after: str, numbers: set[int]) -> bool:
    stem = f"{before} {after}"
    if (numbers <= {1, 2, 3} and _PRINCIPAL_SYMBOL.fullmatch(before)) or _OF_HARMONIC.match(after):
        return True
    if names.names_a_series(before) and _ENDS_IN_A_NUMBER.search(before):  # in layer2_0, the layer is counted already
        return names.names_a_scalar(stem) or names.suggests_a_scalar(stem)
    if len(numbers) == 3 and names.names_angles(stem):  # which may be a rotation
        return False
    # n and t may count steps, but n1 n2 n3 are a normal, and grad_T_0 is a gradient's.
    is_vectors_symbol = len(numbers) <= 3 and (len(words_of(before)) == 1 or names.names_a_gradient(before))
    return names.names_scalars_of_any_kind(stem) or (names.names_a_series(before) and not is_vectors_symbol)
