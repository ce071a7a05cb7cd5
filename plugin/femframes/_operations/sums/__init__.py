"""Adding fields up: combinations, harmonics and revolved bodies."""

from .body import revolve
from .combinations import AMPLITUDE, PHASE, amplitude, at_phase, combine, combine_and_view, phase, value_at
from .contents import cases_of, contents_of, find_harmonics
from .harmonics import Recombination, envelope, recombine
from .series import Fourier, Harmonics
