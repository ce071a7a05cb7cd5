"""Adding fields up: combinations, harmonics and revolved bodies."""

from .combine import amplitude, at_phase, combine, phase
from .harmonics import envelope, recombine
from .revolve import revolve
