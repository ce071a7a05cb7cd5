"""The 3D body of an axisymmetric section, with its fields evaluated all around."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSet, vtkUnstructuredGrid

from femframes_core import Field, FrameError, Global, Harmonic
from femframes_core._faults import as_word, listing
from femframes_core._fields import Names
from femframes_core._harmonics import Series, Sweep, check_sweep, check_sweep_size
from femframes_core._mesh import DEGREES

from ..._data import (
    CELLS,
    GROUPS,
    OWN_PREFIX,
    POINTS,
    Block,
    Model,
    Support,
    make_grid,
    to_numpy,
    wedge_base_faces_top,
    with_values,
)
from ..._fields import Output, Record, StoredField, fields_of, offer_for_warping, warn_of_guesses
from ..._files import STEP_NOTE, TIME, UNLABELLED, Step, is_unlabelled, noted_step
from ..conversion import change_frame
from ..sums import Key, Meshes, Sum
from .series import Fourier, Harmonics, harmonics_among, section_frame


def revolve(
    mesh: Meshes[vtkDataObject],
    harmonics: Harmonics | None = "",
    name: str = "revolved",
    angle: float = 360,
    resolution: int = 72,
    *,
    components: str = "global",
    axis: str | ArrayLike | None = None,
    arrays: Names | None = None,
    hints: Sequence[Field] = (),
) -> vtkDataObject:
    """The body swept by the section, with every field, or with the sum of the harmonics as the field ``name``.

    With no ``harmonics``, arrays named like ``U_3_sym`` are summed, and all others are axisymmetric, torsion
    included. None gives the shape alone. See `recombine` for the other ways to give them.

    ``axis`` is ``"x"``, ``"y"`` or ``"z"``: by default Y for a section in the XY plane, else Z. θ runs from 0 to
    ``angle`` in ``resolution`` cells, from the section towards the third global axis. So about Y, the point (r, z)
    goes to (r cos θ, z, r sin θ), a left-handed turn. ``components`` is ``"global"`` or ``"cylindrical"``, for
    (r, z, θ). Integer arrays and groups come along. See `combine` for ``mesh``, ``arrays`` and ``hints``.

    >>> ring = revolve(plate.translate((1, 0, 0)), resolution=4)
    >>> ring["U"][9].tolist()  # radial, at 90°
    [0.0, 0.0, 1.0]
    """
    cylindrical = as_word(components, ("global", "cylindrical"), "choice of components") == "cylindrical"
    check_sweep(angle, resolution)
    inputs = Fourier(mesh, harmonics, name, "revolved", axis, arrays, hints)
    inputs.sums += _axisymmetric(inputs)
    model = inputs.model
    bodies = model.each(
        lambda block: _Body(block, inputs, Sweep(block, inputs.section, angle, resolution, wedge_base_faces_top()))
    )
    warn_of_guesses(model, [field for body in bodies.values() for field in body.picked])
    model.exchange(lambda: check_sweep_size(sum(body.byte_count for body in bodies.values())))
    body = model.output(model.each(lambda block: bodies[block].build()), lambda _: vtkUnstructuredGrid())
    names = sorted(model.union(lambda: [name for body in bodies.values() for name in body.directional]))
    if cylindrical and names:
        return change_frame(body, section_frame(inputs.section, Model(body).context.bounds), names, suffix="")
    return body


def _axisymmetric(inputs: Fourier) -> list[Sum]:
    """The fields that are the same at every angle: those of the model, and with no harmonics given, all the others."""
    keys: list[Key] = inputs.fixed
    if inputs.is_found:
        contents, made = inputs.contents[0], {wanted.name for wanted in inputs.sums}
        if unknown := [one for one in inputs.chosen if one not in {*contents.names, *harmonics_among(contents)[0]}]:
            raise FrameError(f"There is no field {listing(unknown)}. Choose from {listing(contents.names, 30)}.")
        keys = [key for key in contents.entries if key[0] not in made | inputs.in_names]
        keys = [key for key in keys if key[0] in inputs.chosen or not inputs.chosen]
        if any(inputs.model.union(lambda: map(_may_be_fourier, inputs.model.blocks))):
            inputs.model.findings.warn(
                f"This step is taken as axisymmetric, but may be a Fourier mode. {UNLABELLED} "
                "Give the harmonics, as in '0S 1S 1A' for three steps."
            )
    return [
        Sum(name, [Harmonic(name, 0, "both", input=0)], support, name not in inputs.chosen)
        for name, support in keys
        if name != DEGREES and inputs.contents[0].entries[name, support].is_float
    ]


def _may_be_fourier(block: Block) -> bool:
    """code_aster's plain axisymmetric models have no displacement along θ."""
    time, numbers = noted_step(block.dataset)
    has_hoop = any("DZ" in (field.components or ()) for field in fields_of(block) if field.meaning.role == "field")
    return time is not None and numbers is not None and is_unlabelled(Step(time, *numbers)) and has_hoop


class _Body:
    def __init__(self, block: Block, inputs: Fourier, sweep: Sweep) -> None:
        self._block, self._sweep = block, sweep
        self._fields: dict[tuple[str, Support], tuple[Series, Record, StoredField]] = {}
        self.picked: list[StoredField] = []  # those that the user has not named
        for wanted in inputs.sums:
            with inputs.attempt(wanted):
                self._plan(inputs, wanted)
        # Numbers and labels hold at every angle.
        labels = [(support, array) for support in (POINTS, CELLS) for array in block.labels(support)]
        self._labels = [one for one in labels if not one[1].GetName().startswith((OWN_PREFIX, DEGREES))]

    def _plan(self, inputs: Fourier, wanted: Sum) -> None:
        if (operands := inputs.on(self._block, wanted)) is None:
            return
        lead = operands.lead
        if lead.support.kind == "quadrature":
            raise FrameError(
                f"{lead.title} is {lead.support.title} data, which cannot be revolved. "
                "Use point or cell data; element_nodes makes point data of element-node fields."
            )
        series = inputs.series(wanted, operands)
        self._fields[wanted.name, lead.support] = (series, _global_record(series, operands.record), lead)
        self.picked += [lead] * wanted.optional

    @property
    def directional(self) -> list[str]:
        return [name for (name, _), (series, _, _) in self._fields.items() if series.layout.parts]

    @property
    def byte_count(self) -> int:
        columns = {"point": 0, "cell": 0}
        for (_, support), (series, record, _) in self._fields.items():
            columns[support.kind] += record.layout.width * (4 if series.dtype.kind == "c" else 1)
        for support, array in self._labels:
            columns[support.kind] += array.GetNumberOfComponents()
        return self._sweep.byte_count(columns["point"], columns["cell"])

    def build(self) -> vtkDataSet:
        sweep, progress = self._sweep, self._block.context.progress
        grid = make_grid(sweep.points(), sweep.cells())
        for support, array in self._labels:
            support.add(grid, with_values(array, sweep.repeated(to_numpy(array), support.kind)))
        for name in (GROUPS, TIME, STEP_NOTE):
            if (note := self._block.dataset.GetFieldData().GetAbstractArray(name)) is not None:
                grid.GetFieldData().AddArray(note)
        output = Output(grid)
        for number, ((name, support), (series, record, lead)) in enumerate(self._fields.items(), 1):
            progress(number / (len(self._fields) + 1))
            output.put(support, name, [sweep.field(series, support.kind)], record)
            offer_for_warping(output, name, lead)
        return output.finished()


def _global_record(series: Series, record: Record) -> Record:
    if not series.layout.parts:
        return record.componentwise
    layout = replace(series.layout.widened(), labels="XYZ")
    return Record(layout, layout.names(), Global())
