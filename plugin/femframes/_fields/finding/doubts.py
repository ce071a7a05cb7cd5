"""Telling the user how each reading is known, and which are guesses."""

from __future__ import annotations

from collections.abc import Iterable

from femframes_core._faults import Fate, Name, Remedy, statement
from femframes_core._fields import Aspect, Clue, names_a_stress

from ..._data import Model
from ..stored import StoredField

_MOST_NAMED = 12


def grounds_of(field: StoredField) -> str:
    """How its reading is known, in a few words; empty for a scalar, and for what cannot be read."""
    meaning, layout = field.meaning, field.layout
    if field.width == 1 or not field.is_float or meaning.doubtful or meaning.is_unknown:
        return ""
    text = f"{meaning.grounds.value}: {meaning.order.words}"
    is_shear_assumed = meaning.shear.clue is Clue.NONE
    goes_without_saying = (layout.in_shell and is_shear_assumed) or (names_a_stress(field.name) and not layout.root_two)
    has_own_clue = (meaning.shear.clue, meaning.shear.solver) != (meaning.order.clue, meaning.order.solver)
    if layout.has_shear and has_own_clue and not goes_without_saying:
        text += f"; shear: {meaning.shear.words}"
    return f"{text}; in doubt" if meaning.doubt else text


def warn_of_doubts(fields: Iterable[StoredField], has_source: bool = False) -> None:
    """For fields that are about to be turned: what speaks against the way that each is read."""
    for field in fields:
        doubt = field.meaning.doubt
        if doubt and not (has_source and doubt.about is Aspect.FRAME):
            field.block.context.findings.account.enter(Fate.warning(doubt.message), field.name)


def warn_of_guesses(model: Model, fields: Iterable[StoredField]) -> None:
    """One warning for those that an operation has picked by itself, on their width alone. All processes call this."""
    guesses = model.union(lambda: [(one.name, one.layout) for one in fields if one.meaning.order.is_guess])
    if not guesses:
        return
    told = [f"{name!r} as a {layout.title} ({' '.join(layout.names())})" for name, layout in guesses[:_MOST_NAMED]]
    more = " and more" if len(guesses) > _MOST_NAMED else ""
    name, layout = guesses[0]
    choices = statement(name, components=" ".join(layout.names())), statement(name, "scalar")
    fate = Fate.warning(
        f"Guessed from their width alone: {', '.join(told)}{more}.",
        Remedy.naming("Say what each is{}, as with {} or with {}.", Name(" in `hints`", "", ""), *choices),
    )
    model.findings.account.enter(fate, *(name for name, _ in guesses))
