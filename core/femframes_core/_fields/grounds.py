"""How something is known of an array, and what speaks against it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from .._faults import Message


class Grounds(Enum):
    """How something is known, from the surest down."""

    STATED = "stated"  # by the user, in this call
    RECORDED = "recorded"  # by an earlier operation
    NAMED = "named"  # by the names of the array or of its components, or by its solver
    EVIDENCE = "evidence"  # by its values
    ASSUMED = "assumed"  # by its width, or by default


class Clue(Enum):
    """What exactly gave it away, in the words of `describe`. Records store the names of these, so never rename one."""

    NONE = "assumed"
    STATEMENT = "Field"
    RECORD = "its record"
    SOLVER = "the conventions of {solver}"
    NAME = "its name"
    COMPONENTS = "its components"
    ARRAY_NAMES = "the names of its arrays"
    NAME_AND_WIDTH = "its name and width"
    WIDTH = "its width"
    WIDTH_AND_VALUES = "its width and values"
    # Mere guesses
    WIDTH_ALONE = "its width alone"
    ROW_WIDTHS = "its rows' widths"
    NUMBERING = "the numbers or letters of its arrays"
    # Evidence
    GRADIENT = "the displacement gradient"
    WORK = "the work that it does on the displacement"
    SEVERAL_FITS = "its values, which other orders fit too"
    PLANE_STRESS = "the plane stress of its shell"
    EQUAL_COLUMNS = "its equal columns"
    LIKENESS = "its likeness to other tensors"


_GUESSES = (Clue.WIDTH_ALONE, Clue.ROW_WIDTHS, Clue.NUMBERING)
_PROOFS = (Clue.GRADIENT, Clue.WORK, Clue.PLANE_STRESS, Clue.EQUAL_COLUMNS)


@dataclass(frozen=True)
class Known:
    """How one thing is known, such as the order of the columns.

    While it ``is_open``, the values may overrule it. Otherwise they can only put it in doubt.
    """

    grounds: Grounds
    clue: Clue
    is_open: bool = False
    solver: str = ""  # the title of the solver or reader, where that is the clue

    @property
    def words(self) -> str:
        return self.clue.value.format(solver=self.solver)

    @property
    def is_guess(self) -> bool:
        """Whether nothing but the number of columns speaks for it."""
        return self.grounds is Grounds.ASSUMED and self.clue in _GUESSES

    @property
    def is_by_solver(self) -> bool:
        return self.grounds is Grounds.NAMED and self.clue is Clue.SOLVER

    @property
    def is_proved(self) -> bool:
        """Whether the array's own values have ruled out every other choice."""
        return self.grounds is Grounds.EVIDENCE and self.clue in _PROOFS


BY_NAME = Known(Grounds.NAMED, Clue.NAME)
# Shear is taken as tensorial until something says otherwise.
ASSUMED_SHEAR = Known(Grounds.ASSUMED, Clue.NONE, is_open=True)


class Aspect(Enum):
    """What may be wrong with the way that a field is read."""

    ORDER = "order"  # which component each column holds, if any
    SHEAR = "shear"
    FRAME = "frame"


class Doubt(NamedTuple):
    """A warning for whoever turns a field. It ends once the user states the aspect that it is ``about``."""

    message: Message
    about: Aspect = Aspect.ORDER
    raised_by: Clue = Clue.NONE

    @property
    def text(self) -> str:
        return str(self.message)
