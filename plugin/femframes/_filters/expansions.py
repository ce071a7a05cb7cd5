"""The filters that make the whole model of a sector or a half."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import FrameError
from femframes_core._arrays import IDENTITY
from femframes_core._expansions import GivenWheel, NodalDiameter, Plane, as_planes

from .._data import Model
from .._operations.expansions import WholeWheel, mirrored_in
from .base import Filter, Job, grid_or_tree
from .colouring import COLOUR
from .descriptions import ARRAY_DESCRIPTIONS, array_hints
from .playing import ANIMATE, ANIMATION, PlayingFilter
from .properties import Arrays, Choice, Group, Property

_MERGE = Property(
    "MergePoints", True, "Merge the points on the seams. They get the mean of the values on both sides.", advanced=True
)
_GIVEN_AXIS = {"FindAxis": [False]}
_STILL = {ANIMATE.name: [False]}
_SIDES = ("X min", "X max", "Y min", "Y max", "Z min", "Z max")
_FOUND, _NONE, _GIVEN = "Found from the displacements", "None", "Point and normal"
_OPPOSITE = "The other side has the opposite of the mirrored load. Not ticked, each load case finds its own kind."


class ExpandCyclic(PlayingFilter):
    """Make the whole wheel of one sector, with its static results or its modes. Tick Animate to play a mode."""

    job = Job.WHOLE
    animated = "Phase"
    groups = (
        ANIMATION,
        Group(
            "Wheel",
            [
                Property("Sectors", 0, "How many make the wheel. With 0, that is found from the two cut faces."),
                Property("FindAxis", True, "Find the axis from the two cut faces."),
                Property("Origin", (0.0, 0.0, 0.0), "A point of the axis, in the mesh's units.", _GIVEN_AXIS),
                Property("Axis", (0.0, 0.0, 1.0), "The direction of the axis, of any length.", _GIVEN_AXIS),
                _MERGE,
            ],
        ),
        Group(
            "Modes",
            [
                Property("FindNodalDiameter", True, "Find that of each mode from its values on the two cut faces."),
                Property(
                    "NodalDiameter",
                    0,
                    "Of the complex pairs, such as U_real and U_imag. Its sign is found, unless it is negative.",
                    {"FindNodalDiameter": [False]},
                ),
                Property(
                    "Phase", 0.0, "In degrees. From 0 to 360 is one cycle of a travelling wave.", _STILL, (0, 360)
                ),
                Arrays("Arrays", (), "The fields to expand. With none ticked, all are."),
                COLOUR,
            ],
        ),
        ARRAY_DESCRIPTIONS,
    )

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        return grid_or_tree(data)

    def _prepare(self, inputs: list[vtkDataObject]) -> Callable[[float], vtkDataObject]:
        values, ticked = self._values, self._values["Arrays"]
        origin, axis = (None, None) if values["FindAxis"] else (values["Origin"], values["Axis"])
        given = GivenWheel.checked(values["Sectors"] or None, origin, axis)
        order: NodalDiameter = "auto" if values["FindNodalDiameter"] else values["NodalDiameter"]
        whole = WholeWheel(inputs[0], given, order, ticked or None, values["MergePoints"], array_hints(values, ticked))
        self._summary.done = "Made the whole wheel."
        return whole.at


def _plane(prefix: str, title: str, first: str) -> Group:
    plane = f"{prefix}Plane"
    given, chosen = {plane: [_GIVEN]}, {plane: [*_SIDES, _GIVEN]}
    return Group(
        title,
        [
            Choice(plane, first, "A side of the model's box, or any plane.", choices=(first, *_SIDES, _GIVEN)),
            Property(f"{prefix}Point", (0.0, 0.0, 0.0), "A point of the plane, in the mesh's units.", given),
            Property(f"{prefix}Normal", (1.0, 0.0, 0.0), "The normal of the plane, of any length.", given),
            Property(f"{prefix}Antisymmetric", False, _OPPOSITE, chosen),
        ],
    )


class ExpandMirror(Filter):
    """Make the whole model of a half, a quarter, an eighth or a wedge, under symmetric and antisymmetric loads."""

    job = Job.WHOLE
    groups = (
        _plane("", "Half", _FOUND),
        _plane("Second", "Quarter", _NONE),
        _plane("Third", "Eighth", _NONE),
        Group(
            "Fields",
            [
                _MERGE,
                Arrays("KeepSign", (), "Fields that stay the same under the opposite load.", advanced=True),
                COLOUR,
            ],
        ),
        ARRAY_DESCRIPTIONS,
    )

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        return grid_or_tree(data)

    def _planes(self, data: vtkDataObject) -> list[Plane]:
        values, bounds, planes = self._values, Model(data).context.bounds, []
        for prefix in ("", "Second", "Third"):
            choice, place = values[f"{prefix}Plane"], (values[f"{prefix}Point"], values[f"{prefix}Normal"])
            if choice in _SIDES:
                axis, side = divmod(_SIDES.index(choice), 2)
                place = (IDENTITY[axis] * bounds[side, axis], IDENTITY[axis])
            if choice not in (_FOUND, _NONE):
                planes += as_planes(*place, values[f"{prefix}Antisymmetric"] or None)
        return planes

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values, planes = self._values, self._planes(inputs[0])
        if planes and values["Plane"] == _FOUND:
            raise FrameError("A further plane is chosen, but the first is left to be found. Choose Plane too.")
        self._summary.done = "Made the whole model of the input and its mirror images."
        return [mirrored_in(inputs[0], planes or None, values["MergePoints"], values["KeepSign"], array_hints(values))]
