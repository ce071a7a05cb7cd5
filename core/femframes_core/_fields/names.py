"""What an array's name says of it."""

from __future__ import annotations

import re
from functools import lru_cache

# Each pattern is matched against the name split into lower-case words.
_DIRECTION = r"\b(vectors?|vec|directions?|dirs?|axis|axes|normals?|tractions?|eigenvectors?)\b"
_INVARIANTS = r"principal|\b(princ?|eig(en)?(val(ue)?s?)?|invariants?)\b"
_NO_DIRECTION = (
    rf"{_INVARIANTS}|\b(rgba?|hsv|colou?rs?|t ?coords?|texture|uv|angles?|"
    r"euler|quaternions?|coord(inate)?s?|positions?|points|centroids?|cent(er|re)s?|barycentric|parametric|"
    r"ids?|index|indices|bounds|weights|sizes?|spacing|scales?|ratios?|modulus|moduli)\b"
)
_AXIAL = r"\b(rot|rotations?|moments?|torques?|vorticity|curl|angular|omega|spin|ur|rm)\b"
_STRESS = r"stress|spannung|contrainte|\b(sig|sigma|sigm|sief)\b"
_STRAIN = r"(?<!con)strain|dehnung|\b(eps|epsilon|epsi)\b"
_DISPLACEMENT = r"displacement|d.placement|verschiebung|\b(displ?|depl|u|uh)\b"
_MOTION = rf"{_DISPLACEMENT}|\b(dofs?|velocity|acceleration|modes?|reactions?|loads?)\b"
_OTHER_VECTOR = (
    r"force|flux|grad|momentum|gravity|\b(velocities|vel|velo|accel|acc|vite|acce|v|f|rf|cf|translations?|"
    r"deflections?|deformations?|fib(re|er)s?|tangents?|binormals?|current|(electric|magnetic) field)\b|^[xyz]$"
)
_EXTREME = r"\b(max|min|maximum|minimum|abs|peak|rms|amplitude|magnitude|phase|range|std|variance|envelope)\b"
_GREEK = str.maketrans({"\u03c3": " sigma ", "\u03c4": " tau ", "\u03b5": " epsilon ", "\u03b3": " gamma "})


@lru_cache(maxsize=4096)
def words_of(name: str) -> str:
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name.translate(_GREEK))).lower()


def numbers_in(name: str) -> set[str]:
    return set(re.findall(r"\d+", name))


def _says(name: str, *patterns: str) -> bool:
    return any(re.search(pattern, words_of(name)) for pattern in patterns)


def names_no_direction(name: str) -> bool:
    """Whether it says that the array holds principal values, colours, positions or the like."""
    moves = _says(name, _MOTION) and not _says(name, "principal|colou?r|rgb|value")  # as in "eigen mode"
    return _says(name, _NO_DIRECTION) and not (_says(name, _DIRECTION) or moves)


def names_invariants(name: str) -> bool:
    return _says(name, _INVARIANTS) and not _says(name, "eigen (strain|stress)")


def mentions_a_tensor(name: str) -> bool:
    return _says(name, _STRESS, _STRAIN, r"\btensor\b")


def names_a_tensor(name: str) -> bool:
    return mentions_a_tensor(name) and not _says(name, _DIRECTION)


def names_a_stress(name: str) -> bool:
    return _says(name, _STRESS, r"^s\b") and not _says(name, _STRAIN)


def names_a_strain(name: str) -> bool:
    return _says(name, _STRAIN, r"^(e|le|pe|ee|ne|ie|ce|ep(el|pl|to|cr|th))\b") and not _says(name, _STRESS)


def names_a_part_of_strain(name: str) -> bool:
    return _says(name, r"elastic|plastic|creep|therm|eigen|\b(incr\w*|el|pl|p)\b|^(pe|ee|ie|ce|ep(el|pl|cr|th))\b")


def names_a_gradient(name: str) -> bool:
    return _says(name, "grad|jacobian")


def names_a_displacement(name: str) -> bool:
    is_named = _says(name, _DISPLACEMENT, r"\b(solution|sol|deformation|deflection|mode|eigen ?vector)\b|^d$")
    return is_named and not _says(name, r"load|contact|incr|grad|error|\bdot\b", _AXIAL)


def names_a_motion(name: str) -> bool:
    return _says(name, _MOTION)


def names_section_forces(name: str) -> bool:
    return _says(name, r"\b(forces?|moments?|resultants?|efge|dege|curvatures?)\b")


def names_an_axial_vector(name: str) -> bool:
    return _says(name, _AXIAL)


def names_a_vector(name: str) -> bool:
    """A "stress vector" is as often a tensor written as a list."""
    if mentions_a_tensor(name):
        return _says(name, _DIRECTION) and _says(name, r"princ|\b(dir|traction|eigen|axis)")
    return _says(name, _DIRECTION, _MOTION, _AXIAL, _OTHER_VECTOR)


def names_a_numbered_vector(name: str) -> bool:
    """Whether name_1, name_2 and name_3 may be components, rather than modes, load cases or layers."""
    return names_a_surely_numbered_vector(name) or _says(name, r"force|flux|\b(reaction|traction|vel|acc|rotation)\b")


def names_a_surely_numbered_vector(name: str) -> bool:
    return _says(name, _DISPLACEMENT, r"\b(ur|rf|rm|cf|cm|hfl|velocity|acceleration)\b")


def names_a_series(name: str) -> bool:
    """Whether a number after it counts something other than axes."""
    return _says(name, r"\b(mode|case|lc|step|set|layer|ply|level|time|t|inc|iter|point|ip|gp|harmonic|order|n)$")


def names_extremes(name: str) -> bool:
    """Components that each have their own peak or phase no longer turn together."""
    others = (rf"{_EXTREME} load", r"\b(gas|liquid|solid|fluid|water|oil|at) phase|two phase")
    return _says(name, _EXTREME) and not (_says(name, "princ", *others) or re.search(r"(?i)phase[\W_]?\d", name))


def names_axes(name: str) -> bool:
    """Whether name_x, name_y and name_z would be three directions."""
    return _says(name, _DIRECTION, r"\b(local|loc|basis|frame|triad|fib(re|er)s?|orientation|e)\b")
