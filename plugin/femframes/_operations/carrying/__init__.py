"""Carrying fields to a mesh that was moved, copied, revolved or split up, and what becomes of those that cannot go."""

from .carrier import Carrier, Rearrange, local_frame
from .fates import (
    LOOSE_LEFT_OUT,
    NOT_UNDERSTOOD,
    RECORD_IT_FIRST,
    is_unaccounted_for,
    lost_in_mirror,
    warn_of_readings,
    why_not_copied,
    why_not_turned,
)
from .local_axes import AxesByFrame, LocalAxes, agreed_axes
