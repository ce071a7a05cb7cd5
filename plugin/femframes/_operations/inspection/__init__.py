"""Looking at a model: what its arrays hold, and which way its cells point."""

from .beam_diagrams import SIDES, beam_diagram, has_beam_forces
from .cell_axes import cells_in_no_region, local_frames, natural_frame
from .description import describe, frame_of, groups, in_short
from .fits import fit_centreline, fit_cylinder, fit_sphere, fitted_on
from .flags import FLAGGED_COLOUR, MOST_MARKERS, flags_in_words, with_flag_markers
from .glyphs import AXIS_ARRAY, COLOURS, MAX_TRIADS, frame_glyphs, parse_axes, triads
from .mode_shapes import can_displace, displaced, displacements_of, mode_shape_in
from .orientation import FLAGS, check_orientation, orientation_counts
from .result_axes import latest_result_axes
