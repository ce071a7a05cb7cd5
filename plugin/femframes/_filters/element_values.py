"""The filters that make element-node and Gauss-point fields visible."""

from __future__ import annotations

from collections.abc import Sequence

from vtkmodules.vtkCommonDataModel import vtkDataObject

from .._operations.elements import element_nodes, gauss_points
from .base import Filter, grid_or_tree
from .candidates import INSIDE_CELLS
from .colouring import COLOUR
from .level_properties import LEVELS, level_arguments
from .properties import Arrays, Group, Property

_FIELDS = Arrays("Arrays", (), "The fields to show. With none ticked, all of this kind are.", candidates=INSIDE_CELLS)


class ElementNodes(Filter):
    """Show element-node (ELNO) fields, by giving each cell its own points."""

    groups = (
        Group(
            "Fields",
            [
                _FIELDS,
                Property("Average", False, "Keep the mesh whole, and give each node the mean of its cells' values."),
                COLOUR,
            ],
        ),
    )

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        return data.NewInstance() if self._values["Average"] else grid_or_tree(data)

    def _wants_ghosts(self) -> bool:
        return bool(self._values["Average"])

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        how = "averaged at the nodes" if self._values["Average"] else "on each cell's own points"
        self._summary.done = f"Element-node fields are shown {how}."
        return [element_nodes(inputs[0], self._values["Arrays"] or None, average=self._values["Average"])]


class GaussPoints(Filter):
    """Show Gauss-point (ELGA) fields, as one vertex per Gauss point."""

    groups = (
        Group(
            "Fields",
            [
                _FIELDS,
                Property("Peak", False, "Keep the mesh whole, and give each cell the largest value of each component."),
                COLOUR,
            ],
        ),
        LEVELS,
    )

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        return data.NewInstance() if self._values["Peak"] else grid_or_tree(data)

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values = self._values
        how = "by their largest value in each cell" if values["Peak"] else "as one vertex for each Gauss point"
        self._summary.done = f"Gauss-point fields are shown {how}."
        return [gauss_points(inputs[0], values["Arrays"] or None, peak=values["Peak"], **level_arguments(values))]
