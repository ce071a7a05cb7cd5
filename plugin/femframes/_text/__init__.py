"""Reading what people type, on the command line and in ParaView's tables. Nothing is ever evaluated."""

from .frames import FRAME_WORDS, parse_frame, parse_region, parse_regions
from .values import coefficient, number, numbers, parse_rows
from .wording import in_panel_words, in_shell_words
