"""Vector algebra along the last axis, for vectors of the shape (..., 3)."""

from __future__ import annotations

import numpy as np

from .indexing import Array


def inner(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def norm(vectors: Array) -> Array:
    return np.sqrt(inner(vectors, vectors))


def unit(vectors: Array) -> Array:
    """Zero stays zero."""
    return vectors / np.maximum(norm(vectors), 1e-300)[..., None]


def across(vectors: Array, directions: Array) -> Array:
    """What is left of vectors without their part along unit directions."""
    return vectors - inner(vectors, directions)[..., None] * directions
