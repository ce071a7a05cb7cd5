"""Moving a mesh together with its fields."""

from .mover import transform
from .renumbering import general_cells, moved_dataset, moved_type
