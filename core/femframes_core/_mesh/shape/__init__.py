"""A model's shape, from its skin: an axis, a centre, a centreline, a wall. Vectors here have the shape (n, 3)."""

from .curve import Curve, chained, segments_of
from .finding import BentTube, Fit, axis_of, centre_of, centreline_of
from .skin import Skin
from .walls import Walls, walls_of
