"""Moving a mesh together with its fields."""

from .renumbering import moved_type
from .transform import transform
