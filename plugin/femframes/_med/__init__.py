"""MED files, read and written with h5py."""

from .reader import MedFile
from .shares import Request
from .writer import write_med
