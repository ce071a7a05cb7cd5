"""What a field is a measure of, and how it follows the load."""

from __future__ import annotations

import re
from enum import Enum
from typing import NamedTuple

from . import vocabulary as words
from .grounds import Grounds
from .meaning import Meaning
from .vocabulary import Words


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


_EVEN = words.SIZE | words.AMPLITUDE | words.ENERGY | words.ERROR | Words("intensity")
_PRINCIPAL_DIRECTIONS = Words(stems="princ") | words.ASTER_EQUIVALENTS
_NEITHER = words.PRINCIPAL | words.ASTER_EQUIVALENTS | words.EXTREME | words.STATE | words.SIGNED | Words("sipm")
_PRINCIPAL_STRESS = re.compile(r"(?i)(s|sigma_?)[123]")

# Each quantity has its words, and the ranks that it may have; 0 is for one component of it.
_QUANTITIES = {
    "displacement": (words.DISPLACEMENT | words.ROTATION, {0, 1}),
    "velocity": (words.VELOCITY, {0, 1}),
    "acceleration": (words.ACCELERATION, {0, 1}),
    "force": (words.FORCE, {0, 1}),
    "flux": (words.FLUX, {0, 1}),
    "stress": (words.STRESS | words.STRESS_SYMBOL, {0, 2}),
    "strain": (words.STRAIN | words.STRAIN_SYMBOL, {0, 2}),
    "temperature": (words.TEMPERATURE | words.TEMPERATURE_SYMBOL, {0}),
    "pressure": (words.PRESSURE | words.PRESSURE_SYMBOL, {0}),
}
_CONTINUOUS = ("displacement", "velocity", "acceleration", "temperature")
_PER_LENGTH_OR_VOLUME = words.GRADIENT | Words("body, per, density, section, shell")
_NODAL_FORCE = words.REACTION | Words(
    "cf, cm, forc, (nodal|contact|external|internal|point) (forces?|moments?)", first="forces?$"
)
# One component of such a force, or the heat that a node gives off. "Force" alone may be that in a bar.
_NODAL_AMOUNT = words.REACTION | Words(
    "rfl, cfl, nforc, (nodal|external|internal|point) (forces?|moments?|heat|loads?)"
)
# These are said of reactions of another kind.
_OF_CHEMISTRY = Words("rates?, progress, extent, degree, terms?, source, heat of, enthalpy")


def nature_of(name: str, meaning: Meaning) -> Nature:
    """``name`` is the field's, without that of its load case."""
    return _of_directional(name, meaning) if meaning.is_directional else _of_scalars(name, meaning)


def _of_directional(name: str, meaning: Meaning) -> Nature:
    layout = meaning.layout
    ranks = {len(part.slots[0]) for part in layout.parts}
    quantity = _quantity(name, ranks)
    if _PRINCIPAL_DIRECTIONS.are_in(name):
        return Nature(Law.OTHER)
    if meaning.role == "axes" or (not quantity and words.MODEL_DIRECTION.are_in(name)):
        return Nature(Law.FIXED)
    are_vectors = ranks == {1}
    if are_vectors and (_PER_LENGTH_OR_VOLUME.are_in(name) or layout.beam or layout.in_shell):
        quantity = "flux"  # which is neither continuous nor shared out, whatever else it is called
    return Nature(
        Law.LINEAR,
        quantity,
        is_continuous=are_vectors and quantity in ("", *_CONTINUOUS),
        is_shared_out=quantity == "force" and _NODAL_FORCE.are_in(name),
    )


def _of_scalars(name: str, meaning: Meaning) -> Nature:
    texts = [name, *(column.prefix for column in meaning.layout.columns)]
    # "Maximum shear" is even, though "maximum" alone is not.
    if _PRINCIPAL_STRESS.fullmatch(name) or any(_NEITHER.are_in(_EVEN.cut_from(text)) for text in texts):
        return Nature(Law.OTHER)
    if any(map(_EVEN.are_in, texts)):
        return Nature(Law.EVEN)
    quantity = _quantity(name, {0})
    if words.MATERIAL_LIMIT.are_in(name) or (not quantity and words.PROPERTY.are_in(name)):
        return Nature(Law.FIXED)
    is_assumed = not quantity and meaning.grounds is not Grounds.STATED
    is_shared_out = _NODAL_AMOUNT.are_in(name) and not (_PER_LENGTH_OR_VOLUME | _OF_CHEMISTRY).are_in(name)
    return Nature(Law.LINEAR, quantity, is_assumed, quantity in _CONTINUOUS, is_shared_out)


def _quantity(name: str, ranks: set[int]) -> str:
    """The first that the name mentions, of those that can have these ranks; empty if there is none."""
    places = {
        quantity: place
        for quantity, (its_words, its_ranks) in _QUANTITIES.items()
        if ranks <= its_ranks and (place := its_words.place_in(name)) is not None
    }
    return min(places, key=places.__getitem__, default="")
