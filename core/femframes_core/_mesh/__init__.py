"""Where samples lie: cells, Gauss points, normals, tangents and neighbours. It knows nothing of fields."""

from .array_mesh import ArrayMesh
from .cells import POLYGONS, Cells, CellType
from .context import Context
from .cross_sections import CrossSection, Stacks, offsets_of, stacked, stacks_of
from .faces import corner_counts, faces_of, four_corners, is_face, rounding_of
from .gradients import gradient
from .levels import Level
from .lines import carry, end_nodes, is_line, tangents_of
from .mesh import Mesh, Samples
from .mirroring import Renumbered, mirror_order, renumbered
from .neighbours import Pairs, connected, face_pairs, line_pairs, solid_pairs
from .quadrature import Quadrature, Rule
