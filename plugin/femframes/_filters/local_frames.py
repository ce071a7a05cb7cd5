"""The filter that draws local frames."""

from __future__ import annotations

from collections.abc import Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData

from femframes_core import Frame

from .._data import to_vtk_texts
from .._operations.inspection import (
    MAX_TRIADS,
    check_orientation,
    flags_in_words,
    latest_result_axes,
    local_frames,
    natural_frame,
    triads,
    with_flag_markers,
)
from .base import Job
from .frame_filter import FrameFilter
from .frame_properties import OWN_TWISTS, chosen_frame, frame_groups
from .properties import Group, Property

_COLOUR_NAMES = ("red", "green", "blue")
_NO_FLAGS = "The check flags no cell."
_LONGEST_FRAME = 60  # characters: about one line of the Report


class LocalFrames(FrameFilter):
    """Show each cell's axes, x red, y green and z blue. The second output is the mesh with the axes as arrays."""

    job = Job.AXES
    output_names = ("Triads", "Mesh")
    groups = (
        *frame_groups(
            "",
            "Automatic",
            "The frame to show. Automatic: that of the latest result. Without one, the stored axes if there are any, "
            "else Intrinsic on faces, Beam on lines and Global elsewhere.",
            automatic="Automatic",
        ),
        OWN_TWISTS,
        Group(
            "Triads",
            [
                Property("Scale", 1.0, "The length of the axes, as a multiple of the usual one.", slider=(0.1, 5)),
                Property(
                    "SpreadOut",
                    True,
                    "Keep the triads large enough to read, apart, and on the outside of solids; a smaller Scale gives "
                    "more of them. Otherwise there is one at the centre of each cell.",
                ),
                Property("Arrows", True, "Draw solid arrows. Otherwise, plain lines.", advanced=True),
                Property(
                    "MaximumTriads",
                    MAX_TRIADS,
                    "With more cells than this, an evenly spread choice is drawn.",
                    advanced=True,
                ),
                *(
                    Property(f"Show{axis}", True, f"Draw the {axis.lower()} axes, in {colour}.")
                    for axis, colour in zip("XYZ", _COLOUR_NAMES)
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
                    advanced=True,
                ),
                Property(
                    "NormalLimit",
                    10.0,
                    "A direction within this many degrees of the normal is flagged.",
                    {"CheckOrientation": [True]},
                    advanced=True,
                ),
            ],
        ),
    )

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        return data.NewInstance() if port else vtkPolyData()

    def _wants_ghosts(self) -> bool:
        return bool(self._values["CheckOrientation"] or self._values["SpreadOut"])

    def _frame_to_draw(self, mesh: vtkDataObject) -> Frame:
        frame = chosen_frame(self._values)
        of_result = None if frame else latest_result_axes(mesh, self._shown_upstream)
        frame = frame or of_result or natural_frame(mesh)
        fitted = self._fitted(mesh, frame)
        name = f"{of_result.name!r}, which is in {_in_brief(frame)}" if of_result else _in_brief(frame)
        colours = ", ".join(f"{letter} {colour}" for letter, colour in zip(_letters(fitted), _COLOUR_NAMES))
        self._summary.done = f"Drew the axes of {name}: {colours}."
        return fitted

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values, check = self._values, self._values["CheckOrientation"]
        frame = self._frame_to_draw(inputs[0])
        if check:
            limits = {"warp_limit": values["WarpLimit"], "normal_limit": values["NormalLimit"]}
            mesh = check_orientation(inputs[0], frame, cache=self._cache, **limits)
            named = flags_in_words(mesh)
            self._summary.note(f"The check flags {named}. They are marked in magenta." if named else _NO_FLAGS)
        else:
            mesh = local_frames(inputs[0], frame, cache=self._cache)
        axes = "".join(axis for axis in "XYZ" if values[f"Show{axis}"])
        size, most = values["Scale"], values["MaximumTriads"]
        style = {"arrows": values["Arrows"], "spread": values["SpreadOut"]}
        drawn = triads(inputs[0], frame, size, axes, most, self._cache, checked=mesh, **style)
        drawn = with_flag_markers(drawn, mesh) if check else drawn
        legend = to_vtk_texts(_letters(frame))
        legend.SetName("axis_names")  # of the values of frame_axis
        drawn.GetFieldData().AddArray(legend)
        return drawn, mesh


def _in_brief(frame: Frame) -> str:
    """With its settings, as in Shell(direction=(1, 0, 0), twist=45), unless they would fill the Report."""
    whole = repr(frame)
    return whole if len(whole) <= _LONGEST_FRAME else f"the frame {whole.partition('(')[0]}"


def _letters(frame: Frame) -> str:
    """Such as RTZ; a cell's own x, y and z are small, to tell them from the global ones."""
    return frame.labels if "R" in frame.labels else frame.labels.lower()
