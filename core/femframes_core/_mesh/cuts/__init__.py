"""The faces at which a model was cut out of a larger one: its flat sides, and the two cut faces of a sector.

`turns` proposes axes from the boundary's `facets`, and `registration` makes them exact. `matching` tests each on the
whole boundary, and `search` chooses among those that pass.
"""

from .axis import Axis
from .bodies import Bodies
from .facets import Boundary, Facets, PlaneFit
from .flat_sides import Side, bounding_planes, cut_area, floor_share
from .lookup import Lookup, tolerance_in
from .matching import Match, Outcome
from .search import Cuts, axis_of_sector, confirmed_cuts, exact_matches
from .turns import proposed_axes
