"""Values between the nodes, by the cells' own shape functions: at points, and along straight rays."""

from .body import Body, Places, joined_cells
from .boundary import BodyBoundary
from .collapsed import uncollapsed
from .feet import nearest_on_boundary
from .locating import Locator
from .rays import Crossing, Ends, Rays, Stop, Tracer
from .values import CellValues
