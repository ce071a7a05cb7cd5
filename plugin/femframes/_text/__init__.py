"""Reading what people type, on the command line and in ParaView's tables. Nothing is ever evaluated."""

from .frames import FRAME_WORDS, parse_frame, parse_region, parse_regions
from .planes import parse_plane
from .sums import Sources, parse_harmonics, parse_terms
from .values import coefficient, number, numbers, parse_rows
from .wording import in_panel_words, in_shell_words
