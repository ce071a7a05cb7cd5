"""The whole from a sector or a half: copies of a piece, the seams between them, and how fields go across."""

from .copies import Copies, Rows, carried, check_expansion_size, repeated, spread, waves
from .jumps import Jump, Verdict, as_nodal_diameter, check_real_mode, jump_in_mirror, jump_in_wheel, no_nodal_diameter
from .mirror import Plane, as_planes, find_planes
from .plain import Expanded, expand_cyclic, expand_mirror
from .seams import Carriage, Seam, SeamRows, close_seam
from .wheel import as_sectors, wheel_of
