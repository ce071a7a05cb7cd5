"""Telling the user how each reading is known, and which are guesses."""

from __future__ import annotations

from collections.abc import Iterable

from femframes_core._fields import Grounds, names_a_stress

from ..._data import Model
from ..stored import StoredField

RECORD_FIRST = "Record it first: change_frame(mesh, frame, [name], source=frame, suffix='')"


def grounds_of(field: StoredField) -> str:
    """How its reading is known, in a few words; empty for a scalar, and for what cannot be read."""
    meaning, layout = field.meaning, field.layout
    if field.width == 1 or not field.is_float or meaning.doubtful:
        return ""
    text = f"{meaning.grounds.value}: {meaning.known_by}"
    is_plain = (layout.in_shell and not meaning.shear_by) or (names_a_stress(field.name) and not layout.root_two)
    if layout.has_shear and not is_plain and meaning.shear_by != meaning.known_by:
        text += f"; shear: {meaning.shear_by or Grounds.ASSUMED.value}"
    return text + "; in doubt" * bool(meaning.doubt)


def warn_of_doubts(fields: Iterable[StoredField], has_source: bool = False) -> None:
    """For fields that are about to be turned: what speaks against the way that each is read."""
    for field in fields:
        doubt = field.meaning.doubt
        if doubt and not (has_source and doubt.about == "frame"):
            field.block.context.findings.warn(doubt.text)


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
