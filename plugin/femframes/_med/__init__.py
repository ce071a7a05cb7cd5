"""MED files, read and written with h5py."""

from .read_mesh import CELL_NUMBERS, POINT_NUMBERS
from .reader import MedFile
from .shares import Request
from .writer import write_med
