"""The whole from a sector or a half. One driver serves plain arrays and VTK's objects, each as a `SolvedModel`."""

from .copies import Copies, Rows, mirrored_gauss_points, repeated, spread
from .cyclic import CyclicExpansion, NodalDiameter
from .expansion import Expansion, Factors
from .mirror import MirrorExpansion
from .pattern import Pattern
from .plain import Expanded, expand_cyclic, expand_mirror
from .planes import Antisymmetric, Plane, as_planes
from .solved import FieldKind, SolvedModel, refusal_instead_of
from .wheel import GivenWheel
