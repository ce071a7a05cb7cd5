"""What does an array hold: which columns, which shear, in which frame, and how do we know?"""

from .components import is_axial_prefix, parse_components
from .field import Field, Names, as_requests, as_stated, plain_meaning
from .layout import Column, Layout, Part
from .meaning import Grounds, Meaning, needs_source
from .recognition import named_axial, names_a_tensor, names_no_direction, recognise, with_kind
