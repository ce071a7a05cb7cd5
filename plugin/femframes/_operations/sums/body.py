"""The 3D body of an axisymmetric section, with its harmonics evaluated all around."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Union

from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkUnstructuredGrid

from femframes_core import FrameError, Global, Harmonic
from femframes_core._faults import as_word
from femframes_core._harmonics import Series, Summands, Sweep, as_harmonics, check_sweep, check_sweep_size

from ..._data import (
    CELLS,
    GROUPS,
    POINTS,
    Block,
    Model,
    Support,
    make_grid,
    to_numpy,
    wedge_base_faces_top,
    with_values,
)
from ..._fields import Output, Record
from ..conversion import change_frame
from .harmonics import section_frame, series_of
from .operands import Inputs, Meshes
from .summation import check_name

NamedHarmonics = Union[Summands[Harmonic], Mapping[str, Summands[Harmonic]], None]


def revolve(
    mesh: Meshes[vtkDataObject],
    harmonics: NamedHarmonics,
    name: str = "revolved",
    angle: float = 360,
    resolution: int = 72,
    *,
    components: str = "global",
) -> vtkDataObject:
    """The body swept by the section about Y, with the sum of the harmonics as the field ``name``.

    The point (r, z) goes to (r cos θ, z, r sin θ), a left-handed turn about +Y, for θ from 0 to ``angle``
    in ``resolution`` cells. For several fields, give a dict from names to lists of harmonics; for none, None.
    ``components`` is ``"global"`` or ``"cylindrical"``, for (r, z, θ). Integer arrays and groups come along.
    ``mesh`` may be a list of meshes or a file name, as for `combine`.

    >>> ring = revolve(plate.translate((1, 0, 0)), [ff.Harmonic("U", 0)], "U", resolution=4)
    >>> ring["U"][9].tolist()  # radial, at 90°
    [0.0, 0.0, 1.0]
    """
    by_name = as_named_harmonics(harmonics, name)
    cylindrical = as_word(components, ("global", "cylindrical"), "choice of components") == "cylindrical"
    check_sweep(angle, resolution)
    inputs = Inputs(mesh, [item for items in by_name.values() for item in items])
    model = inputs.model
    bodies = model.each(
        lambda block: _Body(block, inputs, by_name, Sweep(block, angle, resolution, wedge_base_faces_top()))
    )
    model.exchange(lambda: check_sweep_size(sum(body.byte_count for body in bodies.values())))
    body = model.output(model.each(lambda block: bodies[block].build()), lambda _: vtkUnstructuredGrid())
    names = sorted(model.union(lambda: [name for body in bodies.values() for name in body.directional]))
    if cylindrical and names:
        return change_frame(body, section_frame(Model(body).context.bounds), names, suffix="")
    return body


def as_named_harmonics(harmonics: NamedHarmonics, name: str) -> dict[str, list[Harmonic]]:
    if harmonics is None:
        return {}
    named = harmonics if isinstance(harmonics, Mapping) and harmonics else {name: harmonics}
    return {check_name(key): as_harmonics(items) for key, items in named.items()}


class _Body:
    def __init__(self, block: Block, inputs: Inputs, by_name: dict[str, list[Harmonic]], sweep: Sweep) -> None:
        self._block, self._sweep = block, sweep
        self._fields: dict[str, tuple[Support, Series, Record]] = {}
        for name, items in by_name.items():
            operands = inputs.on(block, items)
            if operands is not None:
                if operands.lead.support.kind == "quadrature":
                    raise FrameError(
                        f"{operands.lead.title} is {operands.lead.support.title} data, which cannot be revolved. "
                        "Use point or cell data; element_nodes makes point data of element-node fields."
                    )
                series = series_of(operands, items, name)
                self._fields[name] = (operands.lead.support, series, _global_record(series, operands.record))
        # Numbers and labels hold at every angle; the other arrays belong to one harmonic, so they stay behind.
        self._labels = [(support, array) for support in (POINTS, CELLS) for array in block.labels(support)]

    @property
    def directional(self) -> list[str]:
        return [name for name, (_, series, _) in self._fields.items() if series.layout.parts]

    @property
    def byte_count(self) -> int:
        columns = {"point": 0, "cell": 0}
        for support, series, record in self._fields.values():
            columns[support.kind] += record.layout.width * (4 if series.dtype.kind == "c" else 1)
        for support, array in self._labels:
            columns[support.kind] += array.GetNumberOfComponents()
        return self._sweep.byte_count(columns["point"], columns["cell"])

    def build(self) -> vtkDataSet:
        sweep, progress = self._sweep, self._block.context.progress
        grid = make_grid(sweep.points(), sweep.cells())
        for support, array in self._labels:
            support.add(grid, with_values(array, sweep.repeated(to_numpy(array), support.kind)))
        if (groups := self._block.dataset.GetFieldData().GetAbstractArray(GROUPS)) is not None:
            grid.GetFieldData().AddArray(groups)
        output = Output(grid)
        for number, (name, (support, series, record)) in enumerate(self._fields.items(), 1):
            progress(number / (len(self._fields) + 1))
            output.put(support, name, [sweep.field(series, support.kind)], record)
        return output.finished()


def _global_record(series: Series, record: Record) -> Record:
    if not series.layout.parts:
        return record.componentwise
    layout = replace(series.layout.widened(), labels="XYZ")
    return Record(layout, layout.names(), Global())
