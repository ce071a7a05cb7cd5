"""Adding fields up: load combinations, and real views of a complex field."""

from .combination import (
    Summand,
    Summands,
    Term,
    amplitude,
    as_items,
    as_terms,
    at_phase,
    clean_summand,
    combine,
    phase,
    polar,
    same_shape,
    sum_type,
    summed,
    weighted_sum,
)
from .plain import equivalents, extremes
from .search import NO_CASE, Bound, FieldExtremes
