"""code_aster."""

from __future__ import annotations

from .entry import Solver, tensors

CODE_ASTER = Solver(
    "code_aster",
    "code_aster",
    "its MED output",
    rules=[tensors("XX YY ZZ XY", "XX YY ZZ XY XZ YZ")],
)
