"""Large numpy arrays: walking them in blocks, and vector algebra in bulk. It knows nothing of meshes."""

from .hashing import position_keys, sorted_keys
from .indexing import Array, Index, as_ids, block_size, blocks, groups_of, is_among, length, ranges, rows, sampled_ids
from .means import nodal_means
from .procrustes import RigidFit, rigid_fit
from .row_vectors import across, inner, norm, unit
from .threads import each_block, product, results_in_order, usable_cores, wide_product
from .vectors import (
    IDENTITY,
    PARALLEL,
    angles_between,
    angles_off,
    basis_around,
    complete,
    cos_sin,
    cross,
    dot,
    moduli,
    normalise,
    skewness,
)
