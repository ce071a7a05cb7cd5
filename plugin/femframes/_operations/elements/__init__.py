"""Making element-node and Gauss-point fields visible."""

from .gauss import gauss_points
from .levels import at_level
from .nodes import element_nodes
from .previews import with_previews, without_previews
