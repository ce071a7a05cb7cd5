"""The dataset operations as VTK algorithms."""

from .base import Algorithm, Filter
from .combine import CombineFields
from .element_values import ElementNodes, GaussPoints
from .expansions import ExpandCyclic, ExpandMirror
from .frames import ChangeFrame, LocalFrames
from .harmonics import RecombineHarmonics, RevolveHarmonics
from .level_properties import LEVELS
from .med_reader import MedReader
from .med_writer import MedWriter
from .properties import (
    ArrayName,
    Arrays,
    Choice,
    Either,
    Group,
    Not,
    Numbers,
    Picked,
    Property,
    Repeated,
    Rows,
    When,
    candidates_property,
)
from .transform import TransformMesh
