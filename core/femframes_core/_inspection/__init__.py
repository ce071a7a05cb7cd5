"""Looking at a mesh's axes: the orientation check, and where triads are drawn."""

from .orientation import Border, Orientation, warp_angles
from .triads import ARROW, LINE, Boxes, Glyph, cell_sizes, fitting_boxes, well_spaced
