"""Where samples lie: cells, Gauss points, normals, tangents and neighbours. It knows nothing of fields."""

from .array_mesh import ArrayMesh, Displaced
from .cells import DEGREES, POLYGONS, Cells, CellType
from .context import Context, Exchange, bounds_of
from .cross_sections import CrossSection, Stacks, offsets_of, stacked, stacks_of, wall_axes
from .cuts import (
    Axis,
    Bodies,
    Boundary,
    Cuts,
    Facets,
    Lookup,
    Match,
    Outcome,
    PlaneFit,
    Side,
    axis_of_sector,
    bounding_planes,
    confirmed_cuts,
    cut_area,
    exact_matches,
    floor_share,
    proposed_axes,
    tolerance_in,
)
from .faces import corner_counts, curved_normals, faces_of, first_sides, four_corners, is_face
from .gradients import gradient
from .levels import Level
from .lines import carry, end_nodes, is_line, tangents_of
from .mesh import Mesh, Samples
from .mirroring import Renumbered, general_order, has_upright_cells, moved_cells
from .neighbours import COLLAPSED, Pairs, connected, face_pairs, line_pairs, side_keys, solid_pairs
from .quadrature import GaussRule, Quadrature
from .reference import GENERAL_TYPES, ReferenceCell, cell_of_type, reference_cell
from .section_plane import SectionPlane, section_of
from .shape import (
    BentTube,
    Curve,
    Fit,
    Skin,
    Walls,
    axis_of,
    centre_of,
    centreline_of,
    chained,
    segments_of,
    sweep_of,
    walls_of,
)
