"""Looking at a model: what its arrays hold, and which way its cells point."""

from .describe import describe, format_table, frame_of, groups, printable
from .glyphs import AXIS_ARRAY, COLOURS, MAX_TRIADS, frame_glyphs, parse_axes, triads
from .local_frames import FLAGS, check_orientation, flagged_cells, local_frames, natural_frame, orientation_counts
