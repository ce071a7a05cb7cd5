"""The filters that work with frames."""

from __future__ import annotations

from collections.abc import Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData

from femframes_core import Frame, FrameCache, Global
from femframes_core._faults import listing
from femframes_core._frames import fit_report, traits

from .._data import surroundings
from .._operations.conversion import change_frame
from .._operations.inspection import (
    MAX_TRIADS,
    cells_in_no_region,
    check_orientation,
    fitted_on,
    flags_in_words,
    local_frames,
    natural_frame,
    triads,
    with_flag_markers,
)
from .base import Filter
from .colouring import COLOUR
from .default_axis import doubt_of_default_axis, uses_default_axis
from .descriptions import ARRAY_DESCRIPTIONS, array_hints
from .frame_properties import OWN_TWISTS, chosen_frame, frame_groups
from .offers import DIRECTIONAL
from .properties import Arrays, Group, Property
from .warps import on_points_of, unwarped, warps_above

_FOR_GLYPHS = (
    "Glyph, Tensor Glyph and Warp need arrays in global axes, not these results. For Tensor Glyph, use the frame "
    "Global with Standard Tensor Order."
)


class FrameFilter(Filter):
    def __init__(self, **properties: object) -> None:
        super().__init__(**properties)
        self._cache = FrameCache()

    def _fitted_to(self, mesh: vtkDataObject, frame: Frame) -> Frame:
        frame = fitted_on(mesh, frame, self._cache)
        if fit := fit_report(frame):
            self._summary.notes.append(f"Fitted: {fit}.")
        if (outside := cells_in_no_region(mesh, frame)) is not None:
            self._summary.notes.append(f"Cells in no region, which stay as they are: {outside}.")
        return frame

    def GetFrameCache(self) -> FrameCache:
        """What keeps element frames from one time step to the next."""
        return self._cache


class ChangeFrame(FrameFilter):
    """Give vectors, tensors, shell resultants and beam forces in another frame."""

    _axis_checked = (-1, "")  # when, and the doubt
    groups = (
        Group(
            "Fields (all, if none is ticked)",
            [
                Arrays(
                    "Arrays",
                    (),
                    "The fields to convert. With none ticked, every recognised field is.",
                    offers=DIRECTIONAL,
                )
            ],
        ),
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
                    "Give tensors as XX YY ZZ XY YZ XZ with tensorial shear. Otherwise the columns keep their order. "
                    "Tensor Glyph needs this, and the frame Global: it draws any tensor as if in global axes.",
                ),
                Property(
                    "AverageFrames",
                    False,
                    "For point data in element frames: where the cells around a point have different frames, "
                    "use their mean instead of refusing.",
                ),
                Property(
                    "AxesOnWarpedShape",
                    False,
                    "After Warp By Vector, or a reader that adds the displacements to the points, take the axes from "
                    "that shape. Otherwise they are taken from the model as it was before.",
                    advanced=True,
                ),
                COLOUR,
            ],
        ),
        ARRAY_DESCRIPTIONS,
    )

    @property
    def keeps_points(self) -> bool:
        """And the arrays that a warp has used."""
        return not self._values["ReplaceArrays"]

    def _wants_ghosts(self) -> bool:
        is_fixed = self._values["Frame"] in ("Global", "Cartesian", "Cartesian from vectors")
        return not is_fixed or self._values["Following"] not in ("", "None")

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values, mesh = self._values, self._unwarped(inputs[0])
        if mesh is not inputs[0]:
            values = {**values, "PointsAre": "undeformed", "SourcePointsAre": "undeformed"}
        frame = chosen_frame(values)
        assert frame is not None
        result = change_frame(
            mesh,
            self._fitted_to(mesh, frame),
            values["Arrays"] or None,
            source=chosen_frame(values, "Source"),
            suffix="" if values["ReplaceArrays"] else values["Suffix"].strip() or None,
            order="vtk" if values["StandardTensorOrder"] else "input",
            average=values["AverageFrames"],
            hints=array_hints(values, values["Arrays"]),
            cache=self._cache,
        )
        if uses_default_axis(values):
            self._check_default_axis(mesh)
        if frame != Global():
            self._summary.advice.append(_FOR_GLYPHS)
        return [result if mesh is inputs[0] else on_points_of(inputs[0], result)]

    def _unwarped(self, data: vtkDataObject) -> vtkDataObject:
        values = self._values
        frames = filter(None, (chosen_frame(values), chosen_frame(values, "Source")))
        if values["AxesOnWarpedShape"] or not any(traits(frame).needs_mesh for frame in frames):
            return data
        warps = list(warps_above(self.GetInputAlgorithm(0, 0)))
        mesh = unwarped(data, warps) if warps else data
        if mesh is None and values["PointsAre"] != "deformed":
            surroundings().warn(
                f"The axes are taken from a shape that was warped by {warps[0].by}, or tick Axes On Warped Shape "
                "(under the gear) if that is meant."
            )
        elif warps and mesh is not None:
            names = listing(dict.fromkeys(warp.array for warp in warps))
            self._summary.notes.append(f"The axes are those of the model before it was displaced by {names}.")
        return data if mesh is None else mesh

    def _check_default_axis(self, mesh: vtkDataObject) -> None:
        """Once for as long as only the time changes, since it takes a fit."""
        state = self.GetInputAlgorithm(0, 0).GetExecutive().GetPipelineMTime()
        if any(surroundings().exchange(lambda: state != self._axis_checked[0])):
            self._axis_checked = (state, doubt_of_default_axis(mesh))
        if self._axis_checked[1]:
            surroundings().warn(self._axis_checked[1])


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
        OWN_TWISTS,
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
                    "flipped_normal, reversed_beam, warped, near_normal and degenerate, and mark those cells.",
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
        frame = self._fitted_to(inputs[0], chosen_frame(values) or natural_frame(inputs[0]))
        if check:
            limits = {"warp_limit": values["WarpLimit"], "normal_limit": values["NormalLimit"]}
            mesh = check_orientation(inputs[0], frame, cache=self._cache, **limits)
            named = flags_in_words(mesh)
            if named:
                surroundings().warn(f"The check flags {named}. They are marked in magenta.")
            self._summary.notes += ["The check flags no cell."] * (not named)
        else:
            mesh = local_frames(inputs[0], frame, cache=self._cache)
        axes = "".join(axis for axis in "XYZ" if values[f"Show{axis}"])
        size, most = values["Scale"], values["MaximumTriads"]
        drawn = triads(inputs[0], frame, size, axes, most, self._cache, checked=mesh, arrows=values["Arrows"])
        return with_flag_markers(drawn, mesh) if check else drawn, mesh
