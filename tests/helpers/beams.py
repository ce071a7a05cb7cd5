"""A beam whose forces follow from statics."""

import numpy as np

from meshes import chain
from support import put

FORCES = "N VY VZ MT MFY MFZ"
LENGTH, LOAD = 4.0, 50.0


def cantilever(load=(0, 0, -LOAD)):
    """Along X, clamped at 0 and loaded at its tip. A section carries the load, and its moment about the section."""
    x = np.linspace(0, LENGTH, 5)
    beam = chain(np.outer(x, (1, 0, 0)))
    moments = np.cross(np.outer(LENGTH - x, (1, 0, 0)), load)
    put(beam.point_data, "F", np.column_stack([np.tile(load, (5, 1)), moments]), FORCES)
    return beam
