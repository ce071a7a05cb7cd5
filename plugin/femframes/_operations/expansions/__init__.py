"""The whole model from a sector, a half, a quarter or an eighth."""

from .cyclic import WholeWheel, expand_cyclic
from .mirror import expand_mirror, mirrored_in
