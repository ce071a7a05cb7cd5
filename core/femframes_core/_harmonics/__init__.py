"""Sums of fields: linear combinations, Fourier series, and the body that a section sweeps."""

from .combination import Summand, Summands, Term, amplitude, as_terms, at_phase, combine, phase, polar, summed
from .harmonics import (
    Envelope,
    Harmonic,
    Series,
    as_angles,
    as_harmonics,
    check_step,
    envelope,
    in_section_order,
    recombine,
)
from .revolution import Revolved, Sweep, check_sweep, check_sweep_size, revolve
from .section import check_section
