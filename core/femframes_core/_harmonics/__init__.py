"""Sums of fields, and the whole from a piece: combinations, Fourier series, revolved sections, sectors and halves."""

from .combination import Summands, Term, amplitude, as_terms, at_phase, combine, phase, polar, summed
from .expansion import (
    Carriage,
    Copies,
    Expanded,
    Jump,
    Plane,
    Rows,
    Seam,
    SeamRows,
    Verdict,
    as_nodal_diameter,
    as_planes,
    as_sectors,
    carried,
    check_expansion_size,
    check_real_mode,
    close_seam,
    expand_cyclic,
    expand_mirror,
    find_planes,
    jump_in_mirror,
    jump_in_wheel,
    no_nodal_diameter,
    repeated,
    spread,
    waves,
    wheel_of,
)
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
from .section import Section, section_of
