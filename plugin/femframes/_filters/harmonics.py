"""The filters for Fourier harmonics."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import FrameError, Harmonic

from .._data import surroundings
from .._operations.sums import envelope, recombine, revolve
from .._text import coefficient, number
from .base import grid_or_tree
from .descriptions import ARRAY_DESCRIPTIONS
from .properties import Choice, Group, Numbers, Property, Rows
from .terms import PLACE_HELP, TICKED, TermsFilter, place


@dataclass(frozen=True, eq=False)
class _Row(Harmonic):
    """A harmonic, and the name of the field that it adds to."""

    result: str = ""


def _harmonics_group(default_name: str) -> Group:
    rows = Rows(
        "Harmonics",
        (),
        "One row per harmonic; with none, each ticked array is an axisymmetric field (order 0). The section is in "
        "the XY plane, and vectors are (r, z, theta). Order: 0, 1, 2 and so on. Kind: symmetric (SYME, or blank) or "
        f"antisymmetric (ANTI). Coefficient: blank is 1. {PLACE_HELP} Result: the field that the row adds to.",
        columns=("Array", "Order", "Kind", "Coefficient", "Input", "Step", "Result"),
    )
    name = Property("ResultName", default_name, "The name of the result, for the rows whose Result is blank.")
    return Group("Fields", [name, TICKED, rows])


class HarmonicsFilter(TermsFilter):
    table = "Harmonics"

    def _parse_row(self, *cells: str) -> Harmonic:
        array, order, kind, factor, source, step, result = [*cells, *[""] * (7 - len(cells))]
        if not order:
            raise FrameError("The order of the harmonic is blank. Give a whole number, 0 or more.")
        degree = cast(int, number(order, "order"))  # Harmonic refuses one that is not whole
        weight = coefficient(factor or "1")
        return _Row(array, degree, kind or "symmetric", weight, **place(source, step), result=result)

    def _rows_for(self, ticked: Sequence[str]) -> list[Sequence[str]]:
        name = self._values["ResultName"].strip()
        return [[array, "0", "", "", "", "", f"{array}_{name}" if len(ticked) > 1 else ""] for array in ticked]

    def _by_result(self) -> dict[str, list[Harmonic]]:
        fields: dict[str, list[Harmonic]] = {}
        for item in self._placed_items():
            fields.setdefault(getattr(item, "result", "") or self._values["ResultName"].strip(), []).append(item)
        if not fields:
            surroundings().warn("There are no harmonics yet. Tick arrays, or add rows to Harmonics.")
        return fields


class RecombineHarmonics(HarmonicsFilter):
    """Sum Fourier harmonics on their section: at an angle, or as extremes over all angles."""

    groups = (
        _harmonics_group("recombined"),
        Group(
            "Angle",
            [
                Property(
                    "Angle", 0.0, "Theta in degrees, a left-handed turn about +Y. It can be animated.", slider=(0, 360)
                ),
                Numbers("MoreAngles", (), "In degrees. Each adds one more field, such as name_45.", advanced=True),
                Property(
                    "Envelope",
                    False,
                    "Also give each component's extremes over theta, name_min and name_max, and the angles in degrees "
                    "at which they occur, name_min_angle and name_max_angle.",
                ),
                Property(
                    "AngleStep", 1.0, "The extremes are searched at this interval, in degrees.", {"Envelope": [True]}
                ),
            ],
        ),
        ARRAY_DESCRIPTIONS,
    )

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values, (result, *others) = self._values, inputs
        fields = self._by_result()
        used = {getattr(item.array, "name", item.array) for items in fields.values() for item in items}
        if len(fields) > 1 and used & set(fields):
            raise FrameError("A result has the name of an array that a row uses. Give it another name.")
        for name, harmonics in fields.items():
            if values["MoreAngles"]:
                result = recombine([result, *others], harmonics, list(values["MoreAngles"]), name)
            if values["Envelope"]:
                result = envelope([result, *others], harmonics, name, angle_step=values["AngleStep"])
            result = recombine([result, *others], harmonics, values["Angle"], name)
        return [result]


class RevolveHarmonics(HarmonicsFilter):
    """Sweep an axisymmetric section about Y into its 3D body, with the harmonics summed all around."""

    groups = (
        _harmonics_group("revolved"),
        Group(
            "Body",
            [
                Property(
                    "Angle",
                    360.0,
                    "The sector, in degrees. The point (r, z) goes to (r cos theta, z, r sin theta): a left-handed "
                    "turn about +Y.",
                    slider=(1, 360),
                ),
                Property("Resolution", 72, "The number of cells around the sector."),
                Choice(
                    "Components",
                    "Global",
                    "Global: X, Y, Z, ready for Warp By Vector. Cylindrical: r, z, theta.",
                    choices=("Global", "Cylindrical"),
                ),
            ],
        ),
        ARRAY_DESCRIPTIONS,
    )

    def _new_output(self, data: vtkDataObject, port: int) -> vtkDataObject:
        return grid_or_tree(data)

    def _wants_ghosts(self) -> bool:
        return True

    def _execute(self, inputs: list[vtkDataObject]) -> Sequence[vtkDataObject]:
        values = self._values
        sweep = {"angle": values["Angle"], "resolution": values["Resolution"], "components": values["Components"]}
        return [revolve(inputs, self._by_result() or None, **sweep)]
