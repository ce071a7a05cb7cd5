"""What a field is a measure of, and how it follows the load."""

from __future__ import annotations

import re
from enum import Enum
from typing import NamedTuple

from .grounds import Grounds
from .meaning import Meaning
from .names import words_of


class Law(Enum):
    LINEAR = "linear"  # it adds, and changes sign with the load
    EVEN = "even"  # it does not add, and is the same under the opposite load, as von Mises stress is
    OTHER = "other"  # neither, as principal values are
    FIXED = "fixed"  # it belongs to the model, whatever the load, as a thickness does


class Nature(NamedTuple):
    """``quantity`` is empty if the name does not say. A field is linear unless something speaks against that."""

    law: Law
    quantity: str = ""
    is_assumed: bool = False  # a scalar of which nothing is known
    is_continuous: bool = False  # a solver's unknown, which has one value at a node that elements share
    is_shared_out: bool = False  # a nodal force, of which each element around the node has a share


# Each pattern is matched against a name split into lower-case words.
_EVEN = (
    r"mises|tresca|\b(vmis|vm|svm|seqv|eqv|equiv(alent)?|effective plastic|peeq|intensity|sint|magnitude|mag|norm|"
    r"amplitude|abs|rms|energy|ener|enel|epot|ecin|etot|error|erre?|erme|max(imum)? shear|"
    r"usum|umag|seq|(sigma|sig|stress|strain) eq|sed|total deformation)\b"
)
_OTHER = (
    r"princ|\b(prin|invariants?|inva|eig(en)?val(ue)?s?|max|min|maximum|minimum|envelope|signed|sg|damage|safety|"
    r"triax(iality)?|lode|failure|utili[sz]ation|sieq|epeq|epmq|sipm|vari|smax|smin|fos)\b|(?<!at )\bphase\b"
)
_FIXED_SCALAR = (
    r"\b(thickness|thick|epais(seur)?|density|rho|mass|young|modulus|poisson|ratio|nu|materials?|mat|ids?|area|volume|"
    r"length|radius|quality|jacobian|coord(inate)?s?|positions?|centroids?|ply|layer|angles?|theta|colou?rs?|rgba?|"
    r"coords|weights|sizes?|labels?|parts?|regions?|tags?)$|^(angle|thickness)\b(?! (change|strain|stress))"
)
_FIXED_VECTOR = r"\b(normals?|tangents?|fib(re|er)s?|directions?|dir|orientation|axis|axes)$|^(vecxz|rep ?lo)"
# The first of these in a name decides. Each comes with the ranks that it may have.
_QUANTITIES = {
    "displacement": (r"displacement|d.placement|deflection|\b(displ?|depl|u|uh|ur|rotations?)\b", {0, 1}),
    "velocity": (r"\b(velocity|vel|velo|vite)\b", {0, 1}),
    "acceleration": (r"\b(acceleration|accel|acce?)\b", {0, 1}),
    "force": (r"\b(reactions?|reac|rf|rm|cf|forces?|forc|moments?)\b", {0, 1}),
    "flux": (r"flux|\b(hfl|tractions?)\b", {0, 1}),
    "stress": (r"stress|\b(sig|sigma|sigm|sief)\b|^s\b", {0, 2}),
    "strain": (r"strain|\b(eps|epsilon|epsi)\b|^(e|le)\b", {0, 2}),
    "temperature": (r"\b(temperature|temp|nd ?temp|nt)\b|^t\b", {0}),
    "pressure": (r"\b(pressure|pres|por)\b|^p\b", {0}),
}
_NODAL_FORCE = (
    r"\b(reactions?|reac|rf|rm|cf|forc|(nodal|contact|external|internal|point) (forces?|moments?))\b|^forces?$"
)
_CONTINUOUS = ("displacement", "velocity", "acceleration", "temperature")


def nature_of(name: str, meaning: Meaning) -> Nature:
    """``name`` is the field's, without that of its load case."""
    words, layout = words_of(name), meaning.layout
    ranks = {len(part.slots[0]) for part in layout.parts} or {0}
    found = [
        (match.start(), quantity)
        for quantity, (pattern, allowed) in _QUANTITIES.items()
        if ranks <= allowed and (match := re.search(pattern, words))
    ]
    is_spread = re.search(r"grad|\b(body|per|density|section|shell)\b", words) or layout.beam or layout.in_shell
    quantity = "flux" if is_spread and ranks == {1} else min(found, default=(0, ""))[1]
    if layout.parts:
        if re.search(r"princ|\b(sieq|epeq|epmq)\b", words):
            return Nature(Law.OTHER)
        if meaning.role == "axes" or (not found and re.search(_FIXED_VECTOR, words)):
            return Nature(Law.FIXED)
        is_nodal_force = quantity == "force" and bool(re.search(_NODAL_FORCE, words))
        return Nature(Law.LINEAR, quantity, False, ranks == {1} and quantity in ("", *_CONTINUOUS), is_nodal_force)
    texts = [words, *(words_of(column.prefix) for column in layout.columns)]
    is_principal = re.fullmatch(r"(?i)(s|sigma_?)[123]", name)
    if is_principal or any(re.search(_OTHER, re.sub(_EVEN, "", text)) for text in texts):
        return Nature(Law.OTHER)
    if any(re.search(_EVEN, text) for text in texts):
        return Nature(Law.EVEN)
    if not found and re.search(_FIXED_SCALAR, words):
        return Nature(Law.FIXED)
    return Nature(Law.LINEAR, quantity, not found and meaning.grounds is not Grounds.STATED, quantity in _CONTINUOUS)
