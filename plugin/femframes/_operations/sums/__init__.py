"""Load combinations: their sums, equivalent values and extremes. Harmonics are added up by the same means."""

from .combinations import (
    AMPLITUDE,
    DEFAULT_NAME,
    PHASE,
    amplitude,
    at_phase,
    combine,
    combine_and_view,
    phase,
    value_at,
)
from .contents import Contents, Key, cases_of, contents_of
from .equivalent_values import equivalents, tell_of_tensors
from .governing import CASE, most_telling
from .inputs import Inputs
from .operands import Operands
from .planning import DO_NOT_ADD, ResultName, Sum, derived_in_all
from .sources import Meshes, Origin, Sources, as_sources
from .step_search import StepSearch
from .summation import Result, Results, check_name, derived_results, doubt_the_sum, with_results
from .worst_case import as_combinations, extremes, extremes_of
