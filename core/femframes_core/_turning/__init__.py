"""What are these components in those axes? The one rotation kernel, and the change of frame that uses it."""

from .change import Change, check_order
from .images import FieldImages
from .means import NodalAxes
from .plain import change_frame, transform_field
from .rotation import FieldTurner, spread_nan, turn_fields, warn_of_assumed_zero
