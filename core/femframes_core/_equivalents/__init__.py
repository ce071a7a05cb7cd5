"""Single numbers that stand for a tensor or a vector: von Mises, Tresca, principal values, size."""

from .tensors import STRAIN_FACTOR, principal_values, tensors_of, tresca, vector_size, von_mises
