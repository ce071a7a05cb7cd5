"""Adding fields up: load combinations, and what harmonics share with them."""

from .combinations import AMPLITUDE, PHASE, amplitude, at_phase, combine, combine_and_view, phase, value_at
from .contents import DO_NOT_ADD, Contents, Key, cases_of, contents_of
from .operands import Inputs, Operands
from .planning import Sum
from .sources import Meshes, Origin, Sources, as_sources
from .summation import Results, check_name, doubt_the_sum, with_results
