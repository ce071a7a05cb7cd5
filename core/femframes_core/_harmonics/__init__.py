"""Axisymmetric models: Fourier series round the axis, and the body that a section sweeps."""

from .harmonics import (
    Envelope,
    Harmonic,
    Series,
    as_angles,
    as_harmonics,
    check_step,
    envelope,
    recombine,
)
from .naming import harmonics_in_names, kind_of_letter
from .revolution import Revolved, Sweep, check_sweep, check_sweep_size, revolve
