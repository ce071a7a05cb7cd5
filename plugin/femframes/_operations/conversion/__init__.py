"""Giving fields in another frame."""

from .converter import change_frame
from .selection import NothingToConvert
