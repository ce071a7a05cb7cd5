"""One entry for each solver and reader. What is true of one stands there, with its source, and nowhere else."""

from .code_aster import seems_shell_stress, warn_of_shell_stresses
from .entry import Solver
from .open_source import loose_fields
from .readers import has_glued_rows
from .table import SOLVERS, entries_of_readers, solver_named, with_conventions
