"""The filters that linearise stress through a wall, and that go round an axis."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData, vtkTable

from femframes_core import Cylindrical
from femframes_core._faults import listing

from .._data import surroundings
from .._operations.walls import (
    around_axis,
    harmonics_table,
    is_linearisable,
    linearise,
    through_wall,
    worst_points,
)
from .base import Filter, Job, grid_or_tree
from .candidates import fields_that
from .colouring import COLOUR, Colouring
from .descriptions import ARRAY_DESCRIPTIONS, array_hints
from .properties import Arrays, Choice, Group, Picked, Position, Property
from .warps import unwarped, warps_above

_AUTOMATIC = "Automatic"
_FROM_FACE, _BETWEEN = "From the nearest face", "Between two points"
_HOW_TO_PICK = "Hold the pointer over the model, and press P."
_POINT_HANDLE = ("InteractiveHandle", ("WorldPosition",))
_GIVEN_AXIS = {"FindAxis": [False]}

_STRESS = Group(
    "Stress",
    [
        Picked(
            "Array",
            _AUTOMATIC,
            "The tensor to linearise. Automatic is the model's stress.",
            candidates=fields_that(is_linearisable),
        ),
        Choice(
            "Bending",
            "All",
            "All gives each of the six components a bending part. In-plane leaves out RR, RT and RZ, where R is along "
            "the line.",
            choices=("All", "In-plane"),
        ),
    ],
)


class WallFilter(Filter):
    """It works on the model as it was solved, since a warp changes the thickness of a wall and the shape of a bore."""

    job = Job.WALLS

    def _as_solved(self, data: vtkDataObject) -> vtkDataObject:
        warps = list(warps_above(self))
        if not warps:
            return data
        mesh = unwarped(data, warps)
        if mesh is None:
            surroundings().warn(f"The wall is measured on a shape that was warped by {warps[0].by}.")
            return data
        names = listing(dict.fromkeys(warp.array for warp in warps))
        self._summary.note(f"Points and results are on the model before it was displaced by {names}.")
        return mesh

    def _stress_options(self) -> dict[str, Any]:
        values = self._values
        array = None if values["Array"] in (_AUTOMATIC, "") else values["Array"]
        return {"array": array, "bending": values["Bending"], "hints": array_hints(values)}


class CurveFilter(WallFilter):
    """Its first output is a curve, of which ParaView opens a chart."""

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        return vtkPolyData() if port == 0 else vtkTable()

    def _coloured(self, colouring: Colouring, result: vtkDataObject) -> vtkDataObject:
        return result


class ThroughWall(CurveFilter):
    """Plot the stress on a line through the wall, with its membrane and bending parts. Pick a point with P."""

    groups = (
        Group(
            "Line",
            [
                Choice(
                    "Line",
                    _FROM_FACE,
                    "The line starts at the face nearest the Point and runs along its normal, or runs from Start to "
                    "End.",
                    choices=(_FROM_FACE, _BETWEEN),
                )
            ],
        ),
        Group(
            "Point",
            [
                Position(
                    "Point", (0.0, 0.0, 0.0), f"A point on or near the wall. {_HOW_TO_PICK}", {"Line": [_FROM_FACE]}
                )
            ],
            {"Line": [_FROM_FACE]},
            _POINT_HANDLE,
        ),
        Group(
            "Ends",
            [
                Position("Start", (0.0, 0.0, 0.0), "On one face of the wall.", {"Line": [_BETWEEN]}, starts_at="min"),
                Position("End", (1.0, 0.0, 0.0), "On the other face.", {"Line": [_BETWEEN]}, starts_at="max"),
            ],
            {"Line": [_BETWEEN]},
            ("InteractiveLine", ("Point1WorldPosition", "Point2WorldPosition")),
        ),
        _STRESS,
        ARRAY_DESCRIPTIONS,
    )

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values = self._values
        at, to = (values["Point"], None) if values["Line"] == _FROM_FACE else (values["Start"], values["End"])
        self._summary.done = "Linearised the stress on one line through the wall."
        return [through_wall(self._as_solved(inputs[0]), at, to, **self._stress_options())]


class Linearise(WallFilter):
    """Map the membrane and bending stress of the whole wall on its skin, and list the worst places."""

    output_names = ("Skin", "Worst Places")
    groups = (_STRESS, Group("Result", [COLOUR]), ARRAY_DESCRIPTIONS)

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        return grid_or_tree(data) if port == 0 else vtkPolyData()

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        self._summary.done = "Linearised the stress through the wall, from every node of the skin."
        skin = linearise(self._as_solved(inputs[0]), **self._stress_options())
        name, places = worst_points(skin)
        self._main_field = f"{name}_linear_mises"
        return [skin, places]


class AroundAxis(CurveFilter):
    """Plot a field on a circle round the axis, with the amplitudes of its harmonics. Pick a point with P."""

    output_names = ("Circle", "Harmonics")
    groups = (
        Group(
            "Point",
            [Position("Point", (0.0, 0.0, 0.0), f"The circle goes through it, and its angle is 0. {_HOW_TO_PICK}")],
            handle=_POINT_HANDLE,
        ),
        Group(
            "Circle",
            [
                Property("FindAxis", True, "Find the axis from the shape of the model."),
                Property("Origin", (0.0, 0.0, 0.0), "A point of the axis, in the mesh's units.", _GIVEN_AXIS),
                Property("Axis", (0.0, 0.0, 1.0), "The direction of the axis, of any length.", _GIVEN_AXIS),
                Property("Count", 72, "The number of points on the circle. The orders go up to half of it."),
                Arrays("Arrays", (), "The fields to take; with none ticked, all. The chart prefers the displacement."),
            ],
        ),
        ARRAY_DESCRIPTIONS,
    )

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values, ticked = self._values, self._values["Arrays"]
        frame = None if values["FindAxis"] else Cylindrical(values["Origin"], values["Axis"])
        self._summary.done = "Took the fields on a circle round the axis, in cylindrical axes."
        mesh = self._as_solved(inputs[0])
        hints = array_hints(values, ticked)
        circle = around_axis(mesh, values["Point"], frame, count=values["Count"], arrays=ticked or None, hints=hints)
        return [circle, harmonics_table(circle)]
