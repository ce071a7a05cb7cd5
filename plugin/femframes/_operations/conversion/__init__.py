"""Giving fields in another frame."""

from .conventions import MeshOrigin, from_solver, telling_steps
from .converter import change_frame
from .selection import NothingToConvert
