"""Telling the user of readings that are guesses."""

from __future__ import annotations

from collections.abc import Iterable

from .._data import Model
from .stored import StoredField


def warn_of_doubts(fields: Iterable[StoredField]) -> None:
    """For fields that are about to be turned: what speaks against the way that each is read."""
    for field in fields:
        if field.meaning.doubt:
            field.block.context.findings.warn(field.meaning.doubt)


def warn_of_guesses(model: Model, fields: Iterable[StoredField]) -> None:
    """One warning for those that an operation has picked by itself, on their width alone. All processes call this."""
    guesses = model.union(lambda: [(one.name, one.layout) for one in fields if one.meaning.by_width_alone])
    if guesses:
        told = [f"{name!r} as a {layout.title} ({' '.join(layout.names())})" for name, layout in guesses[:12]]
        name, layout = guesses[0]
        model.findings.warn(
            f"Guessed from their width alone: {', '.join(told)}{' and more' * (len(guesses) > 12)}. Say what each is "
            f"in `hints`, as Field({name!r}, components={' '.join(layout.names())!r}) or with kind='scalar'."
        )
