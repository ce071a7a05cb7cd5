"""The filters for Fourier harmonics."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import cast

from vtkmodules.vtkCommonDataModel import vtkDataObject

from femframes_core import FrameError, Harmonic
from femframes_core._faults import listing
from femframes_core._harmonics import as_angles

from .._data import Model, surroundings
from .._operations.harmonics import Fourier, Recombination, body_of, harmonics_among
from .._operations.sums import contents_of
from .._text import coefficient, number, parse_harmonics
from .animated import AnimatedFilter
from .base import Job, grid_or_tree
from .colouring import COLOUR
from .descriptions import ARRAY_DESCRIPTIONS
from .properties import Choice, Group, Numbers, Property, Rows
from .terms import PLACE_HELP, TICKED, TermsFilter, array_of, naming_properties, place


@dataclass(frozen=True, eq=False)
class _Row(Harmonic):
    """A harmonic, and the name of the field that it adds to."""

    result: str = ""


def _harmonics_group(default_name: str) -> Group:
    rows = Rows(
        "Harmonics",
        (),
        "One row per harmonic; with none, each ticked array is an axisymmetric field. Order: 0, 1, 2 and so on. "
        "Kind: symmetric (SYME, or blank), antisymmetric (ANTI) or both (TOUS). "
        f"Coefficient: blank is 1. {PLACE_HELP} Result: the field that the row adds to.",
        columns=("Array", "Order", "Kind", "Coefficient", "Input", "Step", "Result"),
        advanced=True,
    )
    line = Property(
        "Series",
        "",
        "The order and the kind of each step or input in turn, for every field at once: 0S 1S 1A 2S. S is symmetric, A "
        "antisymmetric, B both, and - passes over a step. Or name each: WIND:1S step3:2A. With nothing given, the "
        "harmonics are those in the arrays' names, such as U_3_sym.",
    )
    naming = naming_properties(default_name, "The rows of single arrays whose Result is blank add up to this name.")
    axis = Choice(
        "SectionAxis",
        "Automatic",
        "The axis that the section lies about. Automatic is Y for a section in the XY plane, and otherwise Z.",
        choices=("Automatic", "X", "Y", "Z"),
    )
    return Group("Fields", [line, axis, *naming, TICKED, rows, COLOUR])


class HarmonicsFilter(TermsFilter):
    table, line = "Harmonics", "Series"

    def _typed_items(self) -> list[Harmonic] | None:
        series = self._values["Series"].strip()
        return parse_harmonics(series, self._sources().succession) if series else None

    def _parse_row(self, *cells: str) -> Harmonic:
        array, order, kind, factor, source, step, result = [*cells, *[""] * (7 - len(cells))]
        if not order:
            raise FrameError("The order of the harmonic is blank. Give a whole number, 0 or more.")
        degree = cast(int, number(order, "order"))  # Harmonic refuses one that is not whole
        weight = coefficient(factor or "1")
        return _Row(array_of(array), degree, kind or "symmetric", weight, **place(source, step), result=result)

    def _rows_for(self, ticked: Sequence[str]) -> list[Sequence[str]]:
        name = self._values["ResultName"].strip()
        return [[array, "0", "both", "", "", "", f"{array}_{name}" if len(ticked) > 1 else ""] for array in ticked]

    def _series(self, inputs: list[vtkDataObject]) -> Fourier:
        """With no harmonics, they are looked for in the names."""
        values, fields = self._values, dict[str, list[Harmonic]]()
        name, axis = self._result_name(), values["SectionAxis"]
        for item in self._items():
            fields.setdefault(getattr(item, "result", "") or name.text, []).append(item)
        for field, items in () if fields else harmonics_among(contents_of(Model(inputs[0])))[0].items():
            self._summary.notes.append(f"{field}: {' '.join(f'{one.order}{one.kind[0].upper()}' for one in items)}")
        return Fourier(self._sources(inputs), fields, name, None if axis == "Automatic" else axis, **self._choice())


class RecombineHarmonics(AnimatedFilter, HarmonicsFilter):
    """Sum Fourier harmonics on their section: at an angle, or as extremes over all angles."""

    animated = "Angle"
    groups = (
        _harmonics_group("recombined"),
        Group(
            "Angle",
            [
                Property(
                    "Angle", 0.0, "Theta in degrees; about +Y, a left-handed turn. It can be animated.", slider=(0, 360)
                ),
                Numbers("MoreAngles", (), "In degrees. Each adds one more field, such as name_45.", advanced=True),
                Property(
                    "Envelope",
                    False,
                    "Also give each component's extremes over theta, name_min and name_max, and the angles in degrees "
                    "at which they occur, name_min_angle and name_max_angle. A tensor also gives name_mises_max.",
                ),
                Property(
                    "AngleStep", 1.0, "The extremes are searched at this interval, in degrees.", {"Envelope": [True]}
                ),
            ],
        ),
        ARRAY_DESCRIPTIONS,
    )

    def _prepare(self, inputs: list[vtkDataObject]) -> Callable[[float], vtkDataObject]:
        values, series = self._values, self._series(inputs)
        if series.sums:
            angles, step = values["MoreAngles"], values["AngleStep"] if values["Envelope"] else None
            self._summary.done = f"Summed the harmonics of {listing([one.name for one in series.sums])}."
            return Recombination(series, as_angles(angles) if angles else (), step).animated
        surroundings().warn("There are no harmonics yet. Type a Series, such as 0S 1S 1A for three steps.")
        return lambda _: inputs[0]


class RevolveHarmonics(HarmonicsFilter):
    """Sweep an axisymmetric section into its 3D body, with every field, or with harmonics summed all around."""

    job = Job.WHOLE
    groups = (
        _harmonics_group("revolved"),
        Group(
            "Body",
            [
                Property(
                    "Angle",
                    360.0,
                    "The sector, in degrees, from the section towards the third global axis. About Y, the point (r, z) "
                    "goes to (r cos theta, z, r sin theta): a left-handed turn.",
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
        angle, resolution = self._values["Angle"], self._values["Resolution"]
        body = body_of(self._series(inputs), angle, resolution, self._values["Components"])
        self._summary.done = f"Revolved the section through {angle:g}°, in {resolution:g} cells."
        return [body]
