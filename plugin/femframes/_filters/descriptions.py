"""The properties that say what arrays hold."""

from __future__ import annotations

from collections.abc import Sequence

from femframes_core import Field, FrameError

from .._fields import SOLVERS
from .._text import parse_rows
from .candidates import WITH_SHEAR
from .properties import Arrays, Choice, Group, Rows, Values

_AUTOMATIC = "Automatic"
ARRAY_DESCRIPTIONS = Group(
    "Array Descriptions",
    [
        Choice(
            "Solver",
            _AUTOMATIC,
            "The solver that wrote the data, which settles the column order, the shear, and which arrays are local. "
            "Automatic goes by the reader, the names and the values.",
            advanced=True,
            choices=[_AUTOMATIC, *(solver.title for solver in SOLVERS)],
        ),
        Arrays(
            "EngineeringShear",
            (),
            "Strain tensors whose shear columns are twice the tensor's, where nothing else shows that.",
            candidates=WITH_SHEAR,
            advanced=True,
        ),
        Rows(
            "Descriptions",
            (),
            "For arrays that are not recognised. Kind: vector, axial, dofs, tensor, full tensor, shell, shell strains, "
            "membrane, beam or scalar. Components: one name per column, such as XX YY ZZ XY XZ YZ. "
            "Either may be blank. "
            "To gather scalars, give a new name, and Components such as XX=sigma_x, YY=sigma_y, XY=tau_xy. "
            "A blank Array means the ticked arrays.",
            advanced=True,
            columns=("Array", "Kind", "Components"),
        ),
    ],
)


def array_hints(values: Values, ticked: Sequence[str] = ()) -> list[Field]:
    def described(array: str, kind: str = "", components: str = "") -> list[Field]:
        if not (array or ticked):
            raise FrameError("No array is named or ticked. Give one.")
        return [Field(name, kind or None, components or None) for name in ([array] if array else ticked)]

    hints = [hint for row in parse_rows(values["Descriptions"], "Descriptions", described) for hint in row]
    return hints + [Field(name, shear="engineering") for name in values["EngineeringShear"]]


def chosen_solver(values: Values) -> str | None:
    return None if values["Solver"] == _AUTOMATIC else values["Solver"]
