"""What becomes of the arrays that cannot simply go with the mesh. Operations enter these in the account."""

from __future__ import annotations

from collections.abc import Sequence

from femframes_core._faults import SAY_WHAT_THEY_ARE, Fate, Remedy

from ..._data import Model
from ..._fields import StoredField, warn_of_doubts, warn_of_guesses, warn_of_shell_stresses

RECORD_IT_FIRST = Remedy(
    "Record it first: change_frame(mesh, frame, [name], source=frame, suffix=''). "
    "For stress on pipes and bars: change_frame(mesh, Global(), [name], suffix='').",
    panel="Record it first: Change Frame, with that as both Frame and Source Frame, and Replace Arrays ticked. "
    "For stress on pipes and bars, set Frame to Global and leave Source Frame.",
    shell="Record it first: `femframes change-frame`, with that as both --frame and --source, and --suffix ''. "
    "For stress on pipes and bars, give --frame global and no --source.",
)
_RECORD_AS_GLOBAL = Remedy(
    "If they are global, record that first: change_frame(mesh, Global(), [name], source=Global(), suffix='').",
    panel="If they are global, record that first: Change Frame, with Frame and Source Frame at Global and Replace "
    "Arrays ticked.",
    shell="If they are global, record that first: `femframes change-frame --frame global --source global --suffix ''`.",
)

NOT_TURNED = Fate.warning("Not turned, though they may be directional: {names}.", SAY_WHAT_THEY_ARE)
NOT_UNDERSTOOD = Fate.warning(
    "Left out: {names}, since they may be directional, but are not understood.", SAY_WHAT_THEY_ARE
)
LOOSE_NOT_TURNED = Fate.warning("Not turned, for want of positions: {names}. Do not use them.")
LOOSE_LEFT_OUT = Fate.warning("Left out: {names}, since nothing says where their rows lie.")
SHELL_STRESS_NOT_TURNED = Fate.warning(
    "Not turned, since code_aster gives them in the shells' own frames: {names}.", _RECORD_AS_GLOBAL
)
_NO_FRAME_TO_MIRROR = Fate.warning(
    "Left out of the mirrored mesh: {names}, since their frame is not recorded.", RECORD_IT_FIRST
)
_SIGNED_BY_BEAM = Fate.warning(
    "Left out of the mirrored mesh: {names}, since their signs go with the beam's axes. "
    "Work them out from the mirrored beam forces."
)


def lost_in_mirror(field: StoredField) -> Fate | None:
    """The fate of a field that has no mirror image: some of its signs would change, and nothing says which."""
    if field.is_directional and field.meaning.is_unplaced:
        return _NO_FRAME_TO_MIRROR
    return _SIGNED_BY_BEAM if field.layout.has_signed_beam_scalars else None


def warn_of_readings(model: Model, turned: Sequence[StoredField], were_named: bool = False) -> None:
    """Tell what speaks against the way that each field was read, for those that were turned as global ones.

    Fields that ``were_named`` by the user are no guesses of ours. All processes call this.
    """
    warn_of_doubts(turned)
    warn_of_guesses(model, () if were_named else turned)
    for block in model.blocks:
        warn_of_shell_stresses([field for field in turned if field.block is block])
