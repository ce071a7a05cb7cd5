"""Making element-node and Gauss-point fields visible."""

from .element_nodes import element_nodes
from .gauss_points import gauss_points
