"""Moving a mesh together with its fields."""

from .mover import transform
from .renumbering import moved_type
