"""What the values of a tensor show of its column order, its shear and its frame."""

from .configuration import shown_configuration
from .readings import layout_of
from .siblings import like_its_siblings
from .weighing import can_be_weighed, is_undecided, needs_closer_look, weighed
