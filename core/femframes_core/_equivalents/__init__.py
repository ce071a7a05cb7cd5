"""Single numbers that stand for a tensor or a vector: von Mises, Tresca, principal values, size."""

from .derived import Derivation, Fits, Source, Trial, derivation_of, derived_tables, fits_of
from .invariants import Invariants, invariants_of
from .tensors import STRAIN_FACTOR, is_symmetric, principal_values, tensors_of, tresca, vector_size, von_mises
