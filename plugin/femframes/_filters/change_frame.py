"""The filters that give fields in another frame."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import Frame, Wall
from femframes_core._faults import listing
from femframes_core._frames import traits

from .._data import surroundings
from .._operations.conversion import change_frame
from .base import Job
from .candidates import DIRECTIONAL
from .colouring import COLOUR
from .default_axis import doubt_of_default_axis, uses_default_axis
from .descriptions import ARRAY_DESCRIPTIONS, array_hints
from .frame_filter import FrameFilter
from .frame_properties import OWN_TWISTS, WITH_ELEMENT_FRAME, chosen_frame, frame_groups
from .properties import Arrays, Group, Property
from .warps import on_points_of, unwarped, warps_above

_FIELDS = Group(
    "Fields (all, if none is ticked)",
    [
        Arrays(
            "Arrays", (), "The fields to convert. With none ticked, every recognised field is.", candidates=DIRECTIONAL
        )
    ],
)
_ON_WARPED_SHAPE = Property(
    "AxesOnWarpedShape",
    False,
    "After Warp By Vector, or a reader that adds the displacements to the points, take the axes from that shape. "
    "Otherwise they are taken from the model as it was before.",
    advanced=True,
)


class Conversion(FrameFilter):
    """It takes the axes from the model as it was solved, and leaves the points where the input has them."""

    @property
    def keeps_points(self) -> bool:
        """And the arrays that a warp has used."""
        return not self._values.get("ReplaceArrays")

    def _wants_ghosts(self) -> bool:
        return True

    def _unwarped(self, data: vtkDataObject, frames: Sequence[Frame | None]) -> vtkDataObject:
        values = self._values
        if values["AxesOnWarpedShape"] or not any(traits(frame).needs_mesh for frame in frames if frame):
            return data
        warps = list(warps_above(self))
        mesh = unwarped(data, warps) if warps else data
        if mesh is None and values.get("PointsAre") != "deformed":
            surroundings().warn(
                f"The axes are taken from a shape that was warped by {warps[0].by}, or tick Axes On Warped Shape "
                "(under the gear) if that is meant."
            )
        elif warps and mesh is not None:
            names = listing(dict.fromkeys(warp.array for warp in warps))
            self._summary.note(f"The axes are those of the model before it was displaced by {names}.")
        return data if mesh is None else mesh

    def _converted(self, given: vtkDataObject, mesh: vtkDataObject, frame: Frame, **options: Any) -> vtkDataObject:
        """``mesh`` is what `_unwarped` has made of the input, ``given``."""
        ticked = self._values["Arrays"]
        hints = array_hints(self._values, ticked)
        result = change_frame(
            mesh, self._fitted(mesh, frame), ticked or None, hints=hints, cache=self._cache, **options
        )
        return result if mesh is given else on_points_of(given, result)


class ChangeFrame(Conversion):
    """Give vectors, tensors, shell resultants and beam forces in another frame."""

    job = Job.AXES
    _axis_checked = (-1, "")  # when, and the doubt
    groups = (
        _FIELDS,
        *frame_groups("", "Cylindrical", "The frame to give the fields in."),
        OWN_TWISTS,
        *frame_groups(
            "Source",
            "Recorded or global",
            "The frame that the fields are in now. Results of this filter remember theirs. "
            "Shell resultants and beam forces from a solver need it stated.",
            automatic="Recorded or global",
        ),
        Group(
            "Result",
            [
                Property(
                    "ReplaceArrays",
                    False,
                    "Give the results the names of the fields, instead of adding arrays.",
                    advanced=True,
                ),
                Property(
                    "Suffix",
                    "",
                    "Added to each field's name. If blank: _cyl, _sph, _user, _local or _global, by the frame.",
                    {"ReplaceArrays": [False]},
                    advanced=True,
                ),
                Property(
                    "StandardTensorOrder",
                    False,
                    "Give tensors as XX YY ZZ XY YZ XZ with tensorial shear. Otherwise the columns keep their order. "
                    "Tensor Glyph needs this, and the frame Global: it draws any tensor as if in global axes.",
                    advanced=True,
                ),
                Property(
                    "AverageFrames",
                    False,
                    "For point data in element frames: where the cells around a point have different frames, "
                    "use their mean instead of refusing. A curved shell with nodal results needs it.",
                    WITH_ELEMENT_FRAME,
                ),
                _ON_WARPED_SHAPE,
                COLOUR,
            ],
        ),
        ARRAY_DESCRIPTIONS,
    )

    def _wants_ghosts(self) -> bool:
        is_fixed = self._values["Frame"] in ("Global", "Cartesian", "Cartesian from vectors")
        return not is_fixed or self._values["Following"] not in ("", "None")

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values = self._values
        mesh = self._unwarped(inputs[0], [chosen_frame(values), chosen_frame(values, "Source")])
        if mesh is not inputs[0]:
            values = {**values, "PointsAre": "undeformed", "SourcePointsAre": "undeformed"}
        frame, source = chosen_frame(values), chosen_frame(values, "Source")
        assert frame is not None
        start = f" from {values['SourceFrame']}" if source else ""
        self._summary.done = f"Changed the frame{start} to {values['Frame']}."
        result = self._converted(
            inputs[0],
            mesh,
            frame,
            source=source,
            suffix="" if values["ReplaceArrays"] else values["Suffix"].strip() or None,
            order="vtk" if values["StandardTensorOrder"] else "input",
            average=values["AverageFrames"],
        )
        if uses_default_axis(values):
            self._check_default_axis(mesh)
        return [result]

    def _check_default_axis(self, mesh: vtkDataObject) -> None:
        """Once for as long as only the time changes, since it takes a fit."""
        state = self.GetInputAlgorithm(0, 0).GetExecutive().GetPipelineMTime()
        if any(surroundings().exchange(lambda: state != self._axis_checked[0])):
            self._axis_checked = (state, doubt_of_default_axis(mesh))
        if self._axis_checked[1]:
            surroundings().warn(self._axis_checked[1])


class HoopStress(Conversion):
    """Give the fields of a pipe, a vessel or a tee in its wall's axes: R through it, T round it and Z along it."""

    job = Job.WALLS
    groups = (_FIELDS, Group("Result", [_ON_WARPED_SHAPE, COLOUR]), ARRAY_DESCRIPTIONS)

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        self._summary.done = "Changed to the wall's axes: TT is the hoop stress, ZZ along the wall, RR through it."
        mesh = self._unwarped(inputs[0], [Wall()])
        return [self._converted(inputs[0], mesh, Wall(), suffix="_wall")]
