"""Telling the user: errors, warnings gathered with their counts, and checks of what was typed."""

from .account import Account, Fate, reasons_for
from .checks import (
    Json,
    as_choice,
    as_direction,
    as_number,
    as_numbers,
    as_point,
    as_points,
    as_table,
    as_whole_number,
    as_word,
)
from .errors import FrameError, FrameWarning, NeighboursMissing, Unsuitable, in_brackets, listing
from .findings import Finding, Findings, conclude, notes_in, warn, which_of
from .limits import check_size, thread_limit
from .messages import Interface, Message, Name, Remedy, as_message
from .remedies import (
    BY_REGION,
    CHANGE_FRAME,
    COMPONENTS,
    DESCRIBE,
    GIVE_SOURCE,
    SAY_WHAT_THEY_ARE,
    SEE_DESCRIPTION,
    SHOW_ELEMENT_NODES,
    SHOW_GAUSS_POINTS,
    SOURCE,
    TRANSFORM,
    by_region,
    describe_as,
    statement,
)
