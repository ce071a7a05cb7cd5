"""Adding fields up: combinations, harmonics and revolved bodies."""

from .body import revolve
from .combinations import amplitude, at_phase, combine, phase
from .harmonics import envelope, recombine
