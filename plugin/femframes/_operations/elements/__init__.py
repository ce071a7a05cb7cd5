"""Making element-node and Gauss-point fields visible."""

from .gauss import gauss_points
from .nodes import element_nodes
