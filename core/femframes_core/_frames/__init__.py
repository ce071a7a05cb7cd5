"""Which way do the axes point at these samples? The frames, their regions, and the moves that carry them."""

from .axes_table import AxesTable, full_table
from .base import Frame, all_axes, bind, check_frame, fitted_to, traits
from .bases import is_reflection, mirror_signs
from .beam import Beam, Pipe
from .by_region import ByRegion, leeway, over, uncovered
from .cache import FrameCache
from .cartesian import Cartesian, Global, is_local
from .centreline import Centreline, line_points
from .curvilinear import AXIS, ORIGIN, Cylindrical, Spherical
from .fitting import Fitted, fit_centreline, fit_cylinder, fit_sphere
from .following import FOLLOWING, POINTS_ARE, Following, at_rest, following_frame
from .forms import FORMS, Setting
from .function import FromFunction
from .intrinsic import Intrinsic
from .kept import AXIS_WIDTH, BLENDED, WHOLE_WIDTH, KeptAxes, as_given, orthonormalise, same_axes
from .nesting import fit_report, vectors_named
from .on_axis import Pins, pinned
from .recording import frame_from_json, frame_to_json
from .region import Region
from .shell import Shell
from .stored import FromArrays, find_triads, stored_axis
from .transform import Move, Transform, move_points, rigid_part, similarity
from .turn import Axes, Turn
from .wall import Wall, arrays_of_parts
from .whole import Whole
