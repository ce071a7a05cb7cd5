"""The dataset operations as VTK algorithms."""

from .base import Algorithm, Filter, Job
from .beam_diagram import BeamDiagram
from .change_frame import ChangeFrame, HoopStress
from .combine import CombineFields
from .element_values import ElementNodes, GaussPoints
from .expansions import ExpandCyclic, ExpandMirror
from .extremes import Equivalents, Extremes
from .frd_reader import FrdReader
from .harmonics import RecombineHarmonics, RevolveHarmonics
from .level_properties import LEVELS
from .local_frames import LocalFrames
from .med_reader import MedReader
from .med_writer import MedWriter
from .messages import is_in_window
from .playing import ON_SCREEN, AnimateMode, PlayingFilter, step_entry
from .properties import (
    ArrayName,
    Arrays,
    Choice,
    Either,
    FilePath,
    Group,
    Lines,
    Not,
    Numbers,
    Picked,
    Position,
    Property,
    Repeated,
    Rows,
    When,
    candidates_property,
    label_of,
)
from .transform import TransformMesh
from .walls import AroundAxis, Linearise, ThroughWall
