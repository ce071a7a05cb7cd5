"""CalculiX's .frd files, as text or binary. The format is described in chapter 11 of the manual of CalculiX GraphiX."""

from .mesh import ELEMENT_NUMBERS, MATERIAL, NODE_NUMBERS
from .reader import FrdFile
