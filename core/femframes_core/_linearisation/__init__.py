"""Stress along lines through a wall, split into its membrane, bending and peak parts."""

from .axes import LineAxes
from .cuts import cuts_of
from .one_line import Line, as_text, line_between, line_from
from .parts import BENDING_RULES, TENSOR, Linearised
from .soundness import LEAST_LAYERS, MOST_SLANT, Flaw
from .whole_wall import WallLines, lines_from_every_node, worst_places
