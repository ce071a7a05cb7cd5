"""The filters that work with frames."""

from __future__ import annotations

from collections.abc import Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData

from femframes_core import Frame, FrameCache
from femframes_core._frames import fit_report

from .._data import surroundings
from .._operations.conversion import change_frame
from .._operations.inspection import (
    FLAGS,
    MAX_TRIADS,
    check_orientation,
    local_frames,
    natural_frame,
    orientation_counts,
    settled_on,
    triads,
)
from .base import Filter
from .descriptions import ARRAY_DESCRIPTIONS, array_hints
from .frame_properties import chosen_frame, frame_groups
from .properties import Arrays, Group, Property


class FrameFilter(Filter):
    def __init__(self, **properties: object) -> None:
        super().__init__(**properties)
        self._cache, self._fit = FrameCache(), ""

    def GetFitReport(self) -> str:
        """What the last update fitted to the model, and how well, in one line; empty if nothing."""
        return self._fit

    def _settled(self, mesh: vtkDataObject, frame: Frame) -> Frame:
        self._fit = ""
        frame = settled_on(mesh, frame, self._cache)
        self._fit = fit_report(frame)
        return frame

    def GetFrameCache(self) -> FrameCache:
        """What keeps element frames from one time step to the next."""
        return self._cache


class ChangeFrame(FrameFilter):
    """Give vectors, tensors, shell resultants and beam forces in another frame."""

    groups = (
        Group(
            "Fields (all, if none is ticked)",
            [Arrays("Arrays", (), "The fields to convert. With none ticked, every recognised field is.")],
        ),
        *frame_groups("", "Cylindrical", "The frame to give the fields in."),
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
                Property("ReplaceArrays", False, "Give the results the names of the fields, instead of adding arrays."),
                Property(
                    "Suffix",
                    "",
                    "Added to each field's name. If blank: _cyl, _sph, _user, _local or _global, by the frame.",
                    {"ReplaceArrays": [False]},
                ),
                Property(
                    "StandardTensorOrder",
                    False,
                    "Give tensors as XX YY ZZ XY YZ XZ with tensorial shear, as Tensor Glyph expects. "
                    "Otherwise the columns keep their order.",
                ),
                Property(
                    "AverageFrames",
                    False,
                    "For point data in element frames: where the cells around a point have different frames, "
                    "use their mean instead of refusing.",
                ),
            ],
        ),
        ARRAY_DESCRIPTIONS,
    )

    def _wants_ghosts(self) -> bool:
        is_fixed = self._values["Frame"] in ("Global", "Cartesian", "Cartesian from vectors")
        return not is_fixed or self._values["Following"] not in ("", "None")

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values = self._values
        frame = chosen_frame(values)
        assert frame is not None
        result = change_frame(
            inputs[0],
            self._settled(inputs[0], frame),
            values["Arrays"] or None,
            source=chosen_frame(values, "Source"),
            suffix="" if values["ReplaceArrays"] else values["Suffix"].strip() or None,
            order="vtk" if values["StandardTensorOrder"] else "input",
            average=values["AverageFrames"],
            hints=array_hints(values, values["Arrays"]),
            cache=self._cache,
        )
        return [result]


class LocalFrames(FrameFilter):
    """Show each cell's axes, x red, y green and z blue. The second output is the mesh with the axes as arrays."""

    output_names = ("Triads", "Mesh")
    groups = (
        *frame_groups(
            "",
            "Automatic",
            "The frame to show. Automatic: the stored axes if there are any, else Intrinsic on faces, Beam on lines "
            "and Global elsewhere.",
            automatic="Automatic",
        ),
        Group(
            "Triads",
            [
                Property("Scale", 1.0, "At 1, an axis is 0.4 times as long as its cell is wide.", slider=(0.1, 5)),
                Property("Arrows", True, "Draw solid arrows. Otherwise, plain lines."),
                Property("MaximumTriads", MAX_TRIADS, "With more cells than this, an evenly spread choice is drawn."),
                *(
                    Property(f"Show{axis}", True, f"Draw the {axis.lower()} axes, in {colour}.")
                    for axis, colour in zip("XYZ", ("red", "green", "blue"))
                ),
            ],
        ),
        Group(
            "Orientation",
            [
                Property(
                    "CheckOrientation",
                    False,
                    "Add to the Mesh output the arrays x_angle (the widest angle to a neighbour's x, in degrees), "
                    "flipped_normal, reversed_beam, warped, near_normal and degenerate, and report their counts.",
                ),
                Property(
                    "WarpLimit",
                    5.0,
                    "A quad folded by more degrees than this is flagged.",
                    {"CheckOrientation": [True]},
                ),
                Property(
                    "NormalLimit",
                    10.0,
                    "A direction within this many degrees of the normal is flagged.",
                    {"CheckOrientation": [True]},
                ),
            ],
        ),
    )

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        return data.NewInstance() if port else vtkPolyData()

    def _wants_ghosts(self) -> bool:
        return bool(self._values["CheckOrientation"])

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values, check = self._values, self._values["CheckOrientation"]
        frame = self._settled(inputs[0], chosen_frame(values) or natural_frame(inputs[0]))
        if check:
            limits = {"warp_limit": values["WarpLimit"], "normal_limit": values["NormalLimit"]}
            mesh = check_orientation(inputs[0], frame, cache=self._cache, **limits)
            counts = [f"{FLAGS[flag]}: {count}" for flag, count in orientation_counts(mesh).items() if count]
            if counts:
                surroundings().warn(f"The check flags {', '.join(counts)}. Threshold the Mesh output to see them.")
        else:
            mesh = local_frames(inputs[0], frame, cache=self._cache)
        axes = "".join(axis for axis in "XYZ" if values[f"Show{axis}"])
        size, most = values["Scale"], values["MaximumTriads"]
        return triads(inputs[0], frame, size, axes, most, self._cache, checked=mesh, arrows=values["Arrows"]), mesh
