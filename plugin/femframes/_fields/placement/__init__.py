"""Which frame a stored field is in: by its record, by the source that the user gives, or by signs in its block."""

from .on_lines import loaded_cells
from .sources import frame_of_field, in_same_frame, placed, source_of
from .whole_model import fitted_frame
