"""The component names of code_aster's catalogue of physical quantities that the general rules would misread.

Each group is known by the company it keeps, since one name means different things in different quantities.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from .layout import BEAM_NAMES, Column

_ANY = ""
# The name of a component with * for each axis, its kind, and a name that must be there too.
_DIRECTIONAL = (
    *((f"H{k}*", "vector", _ANY) for k in "1234"),  # X-FEM's jumps
    *((f"D{k}*", "vector", _ANY) for k in "123"),
    *((f"FH{k}*", "vector", _ANY) for k in ("11", "12", "21", "22", "T")),  # flows of fluid and of heat
    *((f"VECT_{k}_*", "vector", _ANY) for k in "123"),  # principal directions
    *((f"SIG_{k}*", "vector", "SIG_N") for k in ("N", "T", "T1", "T2")),  # tractions on a skin
    *((name, "vector", _ANY) for name in ("FLU*_INF", "FLU*_SUP", "INT*_R", "INT*_I", "VNM1*", "VNM2*", "SIGV_G*")),
    *((name, "vector", _ANY) for name in ("FLH*", "P1D*", "P2D*", "TED*", "PI*")),
    *((name, "vector", "RNX") for name in ("RN*", "RTA*", "RTG*", "R*", "I*")),  # contact forces and impulses
    ("FLU*", "vector", "FLUX_INF"),
    ("DT*", "vector", "TEMP"),
    ("GRAD_*", "vector", "VALEUR"),
    ("V*", "vector", "CISA"),
    ("DRG*", "axial", _ANY),
    ("MG*", "axial", _ANY),
    ("D_D*_*", "matrix", _ANY),
)
# The same, of second-gradient models, which number their axes.
_NUMBERED = (
    ("V**", "matrix", "PRES11"),
    ("PRES**", "matrix", _ANY),
    ("DEPV**", "matrix", _ANY),
    ("DGONFX*", "vector", _ANY),
    ("SIG*", "vector", "PRES"),
)
# A name that gives a quantity away, and those of its components that look directional but do not turn.
_PASSING = {
    "SITX": r"SIT[XYZ]|FH11[XYZ]",  # across and along a joint
    "CONT_X": r"CONT_[XYZ]",
    "RNX": r"(GLI|PT_|PROJ_)[XYZ]",  # slip along the contact surface, and positions
    "QZX": r"Q2?[XYZ][XY]",  # hourglass forces
    "Q2ZX": r"Q2[XYZ][XY]",
    "FH11": r"(M|FH|ENT)[12][12]",  # by constituent and phase
    "FH11X": r"(M|ENT)[12][12]",
    "PRE_FLU": r"V\d\d|D\d[XYZ]",  # multipliers in a fracture
    "DX": r"D[123]",  # projections on three directions
    "SIG111": r"SIG\d{3}",
    "DV11X1": r"DV\d\dX\d",
    "TOTALE": r".*",  # energies
    "CDGX": r".*",  # a centre of mass, with products of inertia that lack a tensor's sign
    "O_X": r"O_[XYZ]",
}
_POSITIONS = (["X", "Y", "Z", "W"], ["X", "Y", "W"])  # of Gauss points, with their weights


def follows_stress(prefix: str) -> bool:
    """Stress, strain and their principal directions, which are in the elements' own axes on shells and lines."""
    return prefix.upper() in ("SI", "EP", "VECT_1_", "VECT_2_", "VECT_3_")


def merely_count(names: Sequence[str]) -> bool:
    """Whether they are those of internal variables, V1 to Vn, or the thirty of the neutral quantity, X1 to X30."""
    letter = "X" if len(names) == 30 and names[0] == "X1" else "V"
    is_too_long_for_a_tensor = len(names) > 9
    return is_too_long_for_a_tensor and list(names) == [f"{letter}{k + 1}" for k in range(len(names))]


def catalogued(names: Sequence[str], stated: bool) -> tuple[dict[int, Column], bool]:
    """The columns that the catalogue settles, by position, and whether some of them are a beam's.

    What is ``stated`` to be directional is never made to pass through.
    """
    upper = [name.upper() for name in names]
    present, found = {*upper, _ANY}, {}
    for letters, table in (("XYZ", _DIRECTIONAL), ("123", _NUMBERED)):
        for pattern, kind, company in table:
            found.update(_group(pattern, kind, letters, present) if company in present else {})
    beam = _beam_columns(present)
    found.update(beam)
    if present & {"FX", "FY", "FZ", "MX", "MZ"} == {"FX", "FY", "MZ"}:
        found["MZ"] = Column("M", "axial", (2,))
    passing = [pattern for company, pattern in _PASSING.items() if company in present] + [".*"] * (upper in _POSITIONS)
    # Columns that merely count, as internal variables do, have V11 V12 V21 among them.
    passing += [re.escape(name[:-2]) + r"\d+" for name in upper if name.endswith("10") and name[:-1] in present]
    if "SIXX" in present and "SITX" in present:  # the flow is that of the solid beside the joint
        passing = [pattern.removesuffix("|FH11[XYZ]") for pattern in passing]
    columns = {position: found[name] for position, name in enumerate(upper) if name in found}
    for position, name in enumerate(upper if passing and not stated else ()):
        if re.fullmatch("|".join(passing), name):
            columns[position] = Column(names[position])
    return (columns, bool(beam)) if len(present) == len(names) + 1 else ({}, False)


def _group(pattern: str, kind: str, letters: str, present: set[str]) -> dict[str, Column]:
    """A whole vector or tensor, or one in the XY plane."""
    prefix = pattern.rstrip("*") if "*" not in pattern.rstrip("*") else pattern
    for size in (3, 2):
        slots = [(i, j) for i in range(size) for j in range(size)] if kind == "matrix" else [(i,) for i in range(size)]
        columns = {Column(prefix, kind, slot).name(letters): Column(prefix, kind, slot) for slot in slots}
        if present >= set(columns):
            return columns
    return {}


def _beam_columns(present: set[str]) -> dict[str, Column]:
    """Of beams and springs, in 3D or 2D. Some have forces alone."""
    columns = {}
    for (prefix, kind), names in BEAM_NAMES.items():
        axes = tuple(axis for axis, name in enumerate(names) if name in present)
        is_plane = axes == ((2,) if kind == "axial" else (0, 1)) and prefix in "FM" and "VZ" not in present
        if len(axes) == 3 or (is_plane and {"N", "VY"} <= present):
            columns.update({names[axis]: Column(prefix, kind, (axis,)) for axis in axes})
    return {} if present & {"VX", "FX", "KX"} or ("GAXY" in present and "EPYY" in present) else columns
