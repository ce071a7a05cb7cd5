"""A model's shape, from its skin: an axis, a centre, a centreline, its parts and their walls.

Finders only propose: `axis` with `consensus`, and `tracing` with `tube` and `spline`. `revolution` tests a proposal on
the whole `surface`, `body` and `branches` keep those that make a part, and `parts` puts them in order. `roles` tells
walls from ends and features, `unconfirmed` names what is left over, and `walls` gives each point its part, and its
normal by `part_wall` and `normals`. Vectors have the shape (n, 3).
"""

from .curve import Curve, chained, segments_of
from .finding import BentTube, axis_of, centre_of, centreline_of
from .revolution import Fit, sweep_of
from .skin import Skin
from .triangles import spread_evenly
from .walls import Walls, walls_of
