"""What does an array hold: which columns, which shear, in which frame, and how do we know?"""

from .components import names_one_across
from .evidence import (
    can_be_weighed,
    is_undecided,
    layout_of,
    like_its_siblings,
    needs_closer_look,
    shown_configuration,
    weighed,
)
from .field import Field, Names, as_requests, as_stated, gathered_by, names_of, plain_meaning
from .grounds import BY_NAME, Aspect, Clue, Doubt, Grounds, Known
from .layout import TENSOR_SLOTS, Column, Layout, Part
from .meaning import Configuration, Meaning, Scalars, Suspicion, needs_source
from .measures import PRINCIPAL_VALUES, SIGNED_MISES_VALUES, Measure, measures_named_by, surely_names
from .names import (
    names_a_displacement,
    names_a_gradient,
    names_a_motion,
    names_a_strain,
    names_a_stress,
    names_a_tensor,
    names_a_vector,
    names_an_amplitude,
    names_an_error_estimate,
    names_axes,
    names_no_direction,
    names_orientations,
    names_positions,
    names_section_forces,
    of_same_case,
)
from .nature import Law, Nature, nature_of
from .placement import Cause, Loss, Placement
from .properties import looks_given, says_little, seems_a_property
from .quantities import follows_stress
from .recognition import configuration_of, recognise, side_by_side, with_kind
from .sample import FaceSample, RowSample
from .spelling import Spelling, is_of_rank_two, letters, scalar_groups, spelling_of
from .strays import keeps_its_value, looks_like_a_component, unexplained_families
