"""Giving fields in another frame."""

from .change_frame import change_frame
from .selection import NothingToConvert
