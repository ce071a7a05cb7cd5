"""Reading what people type, and laying out what they read, in the shell and in ParaView. Nothing is ever evaluated."""

from .factor_tables import read_factor_table
from .formulas import parse_combinations, parse_formula
from .frames import FRAME_WORDS, parse_frame, parse_region, parse_regions
from .harmonics import parse_harmonics
from .planes import parse_plane
from .printing import format_table, printable
from .terms import Combination, Combinations, Succession
from .values import all_numbers, coefficient, number, numbers, parse_rows, quoted
