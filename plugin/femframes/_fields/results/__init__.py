"""Putting results into a dataset: their arrays, their records, and the copies that are only for display."""

from .output import Output
from .overwriting import refresh_copies, replace_values, units_in
from .peaks import SHOWN, add_peaks, is_peak, shown_arrays
from .warping import activate_for_warping, translations
