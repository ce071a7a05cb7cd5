"""The filter that moves a mesh."""

from __future__ import annotations

from collections.abc import Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import FrameError, Transform
from femframes_core._frames import Move, is_reflection

from .._operations.moves import moved_type, transform
from .._text import number, numbers, parse_rows
from .base import Filter, Job
from .descriptions import ARRAY_DESCRIPTIONS, array_hints
from .properties import Arrays, Choice, Group, Property, Rows

_ORIGIN = (0.0, 0.0, 0.0)
_IN_BASIS, _IN_MIRROR = {"ChangeBasis": [True]}, {"Mirror": [True]}


class TransformMesh(Filter):
    """Move a mesh and turn its fields with it. The steps apply in code_aster's order, as they are numbered."""

    job = Job.WHOLE
    groups = (
        Group("1. Translate", [Property("Translation", _ORIGIN, "In the mesh's units.")]),
        Group(
            "2. Change Basis",
            [
                Property(
                    "ChangeBasis",
                    False,
                    "Give the coordinates along two new orthogonal axes and their normal.",
                    advanced=True,
                ),
                Property("BasisX", (1.0, 0.0, 0.0), "The new X axis, of any length.", _IN_BASIS),
                Property(
                    "BasisY",
                    (0.0, 1.0, 0.0),
                    "The new Y axis, orthogonal to X. In 2D, 0 0 0 turns X by 90 degrees.",
                    _IN_BASIS,
                ),
            ],
        ),
        Group(
            "3. Rotate",
            [
                Property(
                    "RotationAngle", 0.0, "In degrees, by the right-hand rule about the axis.", slider=(-180, 180)
                ),
                Choice(
                    "RotationAxis",
                    "Point and direction",
                    "How the axis is given. With two points, it runs from the first to the second.",
                    advanced=True,
                    choices=("Point and direction", "Two points"),
                ),
                Property("RotationPoint", _ORIGIN, "A point of the axis, in the mesh's units."),
                Property(
                    "RotationDirection", (0.0, 0.0, 1.0), "Of any length.", {"RotationAxis": ["Point and direction"]}
                ),
                Property(
                    "RotationThrough",
                    (0.0, 0.0, 1.0),
                    "The second point, in the mesh's units.",
                    {"RotationAxis": ["Two points"]},
                ),
                Rows(
                    "MoreRotations",
                    (),
                    "Applied next, from the top down. Angle: degrees. Point: like 1, 0, 0; blank is the origin. Then "
                    "either a Direction, or a second point as Through; with neither, the axis is along Z.",
                    advanced=True,
                    columns=("Angle", "Point", "Direction", "Through"),
                    heading="More Rotations",
                ),
            ],
        ),
        Group(
            "4. Mirror", [Property("Mirror", False, "Reflect in a plane. Rotations and moments turn as axial vectors.")]
        ),
        Group(
            "Mirror Plane",
            [
                Property("MirrorPoint", _ORIGIN, "A point of the plane, in the mesh's units.", _IN_MIRROR),
                Property("MirrorNormal", (1.0, 0.0, 0.0), "The normal of the plane, of any length.", _IN_MIRROR),
            ],
            _IN_MIRROR,
            ("InteractivePlane", ("Origin", "Normal")),
        ),
        Group(
            "5. Scale", [Property("Scale", 1.0, "A positive factor, about the origin. Only the Lengths scale with it.")]
        ),
        Group(
            "Fields",
            [
                Property(
                    "TurnFields",
                    True,
                    "Turn vectors and tensors with the mesh. Otherwise the geometry moves alone.",
                    advanced=True,
                ),
                Arrays("Lengths", (), "The fields that are lengths, such as displacements.", {"TurnFields": [True]}),
            ],
        ),
        ARRAY_DESCRIPTIONS,
    )

    def __init__(self, **properties: object) -> None:
        super().__init__(**properties)
        self._given: Transform | None = None

    def SetTransform(self, move: Move | None) -> None:
        """Use a `Transform` or a 4×4 matrix instead of the numbered steps; None goes back to those."""
        self._given = None if move is None else Transform(move)
        self.Modified()

    def _move(self) -> Transform:
        values = self._values
        if self._given is not None:
            return Transform(self._given)
        move = Transform().translate(values["Translation"])
        if values["ChangeBasis"]:
            move = move.change_basis(values["BasisX"], values["BasisY"] if any(values["BasisY"]) else None)
        by_points = values["RotationAxis"] == "Two points"
        axis = {"through": values["RotationThrough"]} if by_points else {"direction": values["RotationDirection"]}
        move = move.rotate(values["RotationAngle"], values["RotationPoint"], **axis)
        for rotation in parse_rows(values["MoreRotations"], "More Rotations", _rotation):
            move = Transform(rotation.matrix @ move.matrix)
        if values["Mirror"]:
            move = move.mirror(values["MirrorPoint"], values["MirrorNormal"])
        return move.scale(values["Scale"])

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        mirrored = self._values["Mirror"] if self._given is None else is_reflection(self._given.matrix)
        return moved_type(data, mirrored)

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values, turn = self._values, self._values["TurnFields"]
        lengths = values["Lengths"] if turn else ()
        move = self._move()
        self._summary.done = "Moved the mesh, and turned its fields with it." if turn else "Moved the mesh alone."
        if move == Transform():
            self._summary.done = "Nothing is moved yet."
        return [transform(inputs[0], move, fields=turn, lengths=lengths, hints=array_hints(values))]


def _rotation(angle: str, point: str = "", direction: str = "", through: str = "") -> Transform:
    if not angle:
        raise FrameError("The angle is blank. Give it in degrees.")
    given = {"point": point, "direction": direction, "through": through}
    return Transform().rotate(
        number(angle, "angle"), **{key: numbers(text, key) for key, text in given.items() if text}
    )
