"""The filter that draws the diagram of a beam force."""

from __future__ import annotations

from collections.abc import Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData

from .._operations.inspection import SIDES, beam_diagram, has_beam_forces
from .base import Filter, Job
from .candidates import fields_that
from .colouring import Colouring
from .properties import Choice, Group, Picked, Property

_AUTOMATIC = "Automatic"


class BeamDiagram(Filter):
    """Draw a force or a moment of beams as a diagram beside them, in their own axes."""

    job = Job.SHOW
    groups = (
        Group(
            "Diagram",
            [
                Picked(
                    "Field",
                    _AUTOMATIC,
                    "The beam forces. Automatic prefers a result of Change Frame, which knows the beams' twist.",
                    candidates=fields_that(has_beam_forces),
                ),
                Choice(
                    "Component",
                    _AUTOMATIC,
                    "The axial force N, a shear force, the torque MT or a bending moment, which is drawn on the side "
                    "in tension. Automatic is the larger bending moment.",
                    choices=(_AUTOMATIC, *SIDES),
                ),
                Property("Scale", 1.0, "At 1, the largest value is 12% of the model's size.", slider=(0.1, 5)),
            ],
        ),
    )

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        return vtkPolyData()

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        name, component = (
            None if self._values[key] == _AUTOMATIC else self._values[key] for key in ("Field", "Component")
        )
        return [beam_diagram(inputs[0], name, component, scale=self._values["Scale"])]

    def _coloured(self, colouring: Colouring, result: vtkDataObject) -> vtkDataObject:
        return result  # by its one array
