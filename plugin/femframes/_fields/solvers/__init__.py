"""One entry for each solver and reader. What is true of one stands there, with its source, and nowhere else."""

from .entry import Solver
from .readers import has_glued_rows
from .table import SOLVERS, entries_of_readers, solver_named, with_conventions
