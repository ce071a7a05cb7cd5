"""What becomes of the arrays that cannot simply go with the mesh. Operations enter these in the account."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from femframes_core._arrays import IDENTITY, Array
from femframes_core._faults import CHANGE_FRAME, SAY_WHAT_THEY_ARE, SOURCE, Fate, Remedy, Unsuitable
from femframes_core._fields import Cause, Clue, Grounds, keeps_its_value, names_orientations, names_positions
from femframes_core._frames import is_reflection

from ..._data import Model
from ..._fields import StoredField, loaded_cells, warn_of_doubts, warn_of_guesses, warn_of_shell_stresses

RECORD_IT_FIRST = Remedy(
    "Record it first: change_frame(mesh, frame, [name], source=frame, suffix=''). "
    "For stress on pipes and bars: change_frame(mesh, Global(), [name], suffix='').",
    panel="Record it first: Change Frame, with that as both Frame and Source Frame, and Replace Arrays ticked. "
    "For stress on pipes and bars, set Frame to Global and leave Source Frame.",
    shell="Record it first: `femframes change-frame`, with that as both --frame and --source, and --suffix ''. "
    "For stress on pipes and bars, give --frame global and no --source.",
)
_MAKE_GLOBAL = Remedy.naming("Make them global first: use {}, with the shells' axes as {}.", CHANGE_FRAME, SOURCE)

_NOT_TURNED = Fate.warning("Not turned, though they may be directional: {names}.", SAY_WHAT_THEY_ARE)
NOT_UNDERSTOOD = Fate.warning(
    "Left out: {names}, since they may be directional, but are not understood.", SAY_WHAT_THEY_ARE
)
LOOSE_LEFT_OUT = Fate.note("Left out: {names}, since nothing says where their rows lie.")
_ORIENTATION_NOT_TURNED = Fate.warning(
    "Not turned, though they give an orientation: {names}. They hold for the mesh as it lay before.",
    Remedy("Give the axes as vectors, which turn."),
)
_POSITIONS_KEPT = Fate.note("Positions keep their values, and do not go with the mesh: {names}.")
_SHELL_STRESS_KEPT = Fate.note(
    "Kept as they are, since code_aster gives them in the shells' own axes, which turn with the mesh: {names}."
)
_MIXED_STRESS_NOT_TURNED = Fate.warning(
    "Not turned, which is wrong on the solids: {names}. On shells, code_aster gives them in the shells' own axes.",
    _MAKE_GLOBAL,
)
_NO_FRAME_TO_MIRROR = Fate.warning(
    "Left out of the mirrored mesh: {names}, since their frame is not recorded.", RECORD_IT_FIRST
)
_SIGNED_BY_BEAM = Fate.note(
    "Left out of the mirrored mesh: {names}, since their signs go with the beam's axes. "
    "Work them out from the mirrored beam forces."
)


def lost_in_mirror(field: StoredField) -> Fate | None:
    """The fate of a field that has no mirror image: some of its signs would change, and nothing says which."""
    if field.is_directional and field.meaning.is_unplaced:
        return _NO_FRAME_TO_MIRROR
    return _SIGNED_BY_BEAM if field.layout.has_signed_beam_scalars else None


def is_unaccounted_for(field: StoredField, rotations: Sequence[Array] | None = None) -> bool:
    """Whether a field is not read as a vector or a tensor, and yet is not known to need no turning.

    Not recognising an array is no ground for passing it on in silence, so every operation names these.
    ``rotations`` are those of the move, or of each copy.
    """
    meaning = field.meaning
    if not field.is_float or meaning.is_directional or meaning.role != "field":
        return False
    if meaning.grounds is Grounds.STATED and not meaning.doubtful:
        return False
    if rotations is not None and meaning.may_be_directional and _is_unchanged_by(rotations, field):
        return False
    # Extremes and amplitudes keep the axes that they were taken in. Local ones go along, unless a mirror reverses one.
    if meaning.lost and meaning.lost.cause is Cause.BY_COMPONENT and rotations is not None:
        return meaning.may_be_directional and any(map(is_reflection, rotations))
    return meaning.may_be_directional or meaning.is_unknown


def _is_unchanged_by(rotations: Sequence[Array], field: StoredField) -> bool:
    labels = [field.name] if field.width == 1 and not field.members else field.components or ()
    components = [f"{field.name} {label}" if set(label) <= set("XYZ") else label for label in labels]
    are_kept = (keeps_its_value(component, rotation) for component in components for rotation in rotations)
    return bool(components) and all(are_kept)


def why_not_turned(field: StoredField, rotations: Sequence[Array] | None = None) -> Fate | None:
    """The fate of a field that keeps its values, though it may be in global axes. None for all others."""
    meaning = field.meaning
    is_plain_table = field.is_float and field.width > 1 and not meaning.is_directional
    is_known_by_name = is_plain_table and meaning.grounds is not Grounds.STATED
    if is_known_by_name and names_positions(field.name):
        return _POSITIONS_KEPT
    if rotations is not None and np.allclose(rotations, IDENTITY, rtol=0, atol=1e-15):
        return None
    if is_known_by_name and names_orientations(field.name):
        return _ORIENTATION_NOT_TURNED
    if meaning.is_directional and meaning.is_shell_stress:
        return _MIXED_STRESS_NOT_TURNED if _has_values_on_solids(field) else _SHELL_STRESS_KEPT
    return _with_solvers_reason(_NOT_TURNED, field) if is_unaccounted_for(field, rotations) else None


def why_not_copied(field: StoredField, rotations: Sequence[Array]) -> Fate | None:
    """The fate of a field that is too likely to be directional to be repeated as it is in every copy."""
    is_suspect = field.meaning.may_be_directional and is_unaccounted_for(field, rotations)
    return _with_solvers_reason(NOT_UNDERSTOOD, field) if is_suspect else None


def _with_solvers_reason(fate: Fate, field: StoredField) -> Fate:
    """With what a solver's entry says of the array. Where that is unsound, describing it would not help."""
    scalars = field.meaning.scalars
    if not (field.meaning.order.clue is Clue.SOLVER and field.meaning.doubtful):
        return fate
    reason = scalars.reason[:1].upper() + scalars.reason[1:]
    return Fate.warning(f"{fate.message.cause} {reason}.", scalars.remedy or fate.message.remedy)


def _has_values_on_solids(field: StoredField) -> bool:
    try:
        return bool(loaded_cells(field, range(field.width), field.block.cells.dimensions == 3).any())
    except Unsuitable:  # its rows are adrift from their cells
        return True


def warn_of_readings(model: Model, turned: Sequence[StoredField], were_named: bool = False) -> None:
    """Tell what speaks against the way that each field was read, for those that were turned as global ones.

    Fields that ``were_named`` by the user are no guesses of ours. All processes call this.
    """
    warn_of_doubts(turned)
    warn_of_guesses(model, () if were_named else turned)
    for block in model.blocks:
        warn_of_shell_stresses([field for field in turned if field.block is block])
