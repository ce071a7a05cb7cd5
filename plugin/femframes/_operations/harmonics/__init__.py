"""Fourier harmonics of an axisymmetric section: the state at an angle, its extremes, and the revolved body."""

from .body import body_of, revolve
from .recombination import Recombination, envelope, recombine
from .series import Fourier, Harmonics, find_harmonics, harmonics_among
