"""VTK data objects as the core's meshes: arrays, cells, blocks and processes. It knows nothing of what arrays mean."""

from .arrays import (
    OWN_PREFIX,
    as_text,
    component_names,
    hidden,
    numeric_arrays,
    read_note,
    replacement,
    rows_of,
    set_units,
    to_numpy,
    to_vtk,
    to_vtk_ids,
    to_vtk_texts,
    units_of,
    with_values,
    write_note,
)
from .block import CELLS, POINTS, Block, Support, extracted, grid_of, same_geometry, supported_arrays
from .cross_sections import SECTION_NUMBERS, CrossSections, as_places, move_cross_sections, spanning, stacks_in
from .geometry import (
    is_lattice,
    lattice_cells,
    make_grid,
    make_points,
    pack,
    unpack,
    wedge_base_faces_top,
)
from .groups import CELL_FAMILIES, GROUPS, POINT_FAMILIES, Families, read_groups, write_groups
from .model import Model
from .moved_rows import with_all_rows
from .notes import NOTES, read_notes, write_notes
from .polyhedra import Faces, grid_with_faces, read_faces
from .previews import PEAK, VECTOR, cell_peaks
from .processes import Surroundings, surrounded_by, surroundings
from .quadrature import ELEMENT_NODES, GAUSS_POINTS, add_offsets, offsets_name, tie
from .tags import tag_cells
from .tree import Data, Place, leaves, like, map_leaves, shallow_copy
