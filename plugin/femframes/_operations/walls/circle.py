"""Fields on a circle round an axis, and their harmonics."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData

from femframes_core import Centreline, Cylindrical, Field, Frame, FrameError, Global
from femframes_core._arrays import Array, across, cos_sin, norm
from femframes_core._faults import Fate, Name, Remedy, as_point, as_whole_number, check_size
from femframes_core._fields import Layout, Names, as_requests, names_a_displacement
from femframes_core._frames import Fitted, fit_report
from femframes_core._linearisation import as_text
from femframes_core._mesh import Curve, Samples
from femframes_core._probing import Locator, Places
from femframes_core._turning import Change, FieldTurner

from ..._data import POINTS, Block, Model, to_vtk
from ..._fields import (
    COMPLEX,
    REAL,
    Output,
    Record,
    StoredField,
    array_names,
    described,
    find_fields,
    fitted_frame,
    matching,
    units_in,
)
from ..carrying import NOT_UNDERSTOOD, is_unaccounted_for, warn_of_readings, why_not_turned
from .charts import ANGLE, HARMONICS
from .curves import concluded, curve_through
from .gathering import WholeBody, best_supported, in_global_axes

_SUFFIX = "_cyl"
# A true circle leaves a faceted surface between the nodes, by up to this share of a cell at eight cells to the turn.
_REACH = 0.1
_ON_AXIS = 1e-6  # of the model's size

_AT_GAUSS_POINTS = Fate.note("Left out, since Gauss points say nothing of the places between them: {names}.")
_UNPLACED = Fate.warning("Left out: {names}, since they are in the axes of elements, or in a frame that is not known.")
_UNLIKE = Fate.warning("Left out: {names}, since their columns differ from block to block.")
_REPEATS = Fate.note("Left out, since they are other fields in local axes: {names}.")
_GIVE_AXIS = Remedy(
    "Give a Cylindrical as `frame`.", panel="Untick Find Axis, and give the axis.", shell="Give --origin and --axis."
)
_PICK = Remedy(
    "Choose a point in the wall or on its face.",
    panel="Hold the pointer over the wall, press P, and Apply again.",
)
_EXPAND = Remedy.naming(
    "Choose a point where the circle is whole. A sector, a half or a section must first be made whole, as by {}.",
    Name("expand_cyclic, expand_mirror or revolve", "the filters under Whole Model", "`femframes expand` or `revolve`"),
)


def around_axis(
    mesh: vtkDataObject,
    at: ArrayLike,
    frame: Frame | None = None,
    *,
    count: int = 72,
    arrays: Names | None = None,
    hints: Sequence[Field] = (),
) -> vtkPolyData:
    """The circle through a point, with the fields on it in cylindrical axes, and the amplitudes of their harmonics.

    The point array ``angle`` is 0 at the point. A vector or tensor ``U`` becomes ``U_cyl``, and a scalar keeps its
    name. The field data ``U_cyl_harmonics`` has each component's amplitude, with a row for each order from 0: for the
    radial displacement of a bore, 0 is its growth, 1 its shift and 2 its ovalisation.
    `write` saves the result as a plot (.png, .svg, .pdf) or as a table (.csv).

    ``at``: a point in a solid or on a shell.
    ``frame``: a `Cylindrical`, or the `Centreline` of a bent tube; by default, it is found.
    ``count``: the number of points on the circle, which gives the orders up to half of it.
    ``arrays``: the fields to take, as names or `Field` objects; by default, all. A plot shows the displacement if
    that is among them, and else the stress.
    ``hints``: `Field` objects that describe arrays.

    >>> ring = pv.Disc(inner=1, outer=2, c_res=72)
    >>> ring["U"] = ring.points * (0.3, 0.1, 0)
    >>> around_axis(ring, (1, 0, 0))["U_cyl_harmonics"][:3, 0].round(3).tolist()
    [0.2, 0.0, 0.1]
    """
    point, count = as_point(at, "point"), as_whole_number(count, "number of points", least=3)
    check_size(1000.0 * count, "The circle", "Ask for fewer points")
    model = Model(mesh)
    catalogs = _wanted_fields(model, arrays, hints)
    whole = WholeBody(model, model.blocks)
    cylinder = _cylinder(model, frame, point)
    angles, points = _circle(cylinder, point, count, _ON_AXIS * model.context.size)
    places = _places_of(model, whole, points)

    output = curve_through(points, ANGLE, angles, closed=True)
    samples = Samples(Block.alone(output.dataset), "point")
    change, kept = Change(samples, Global(), cylinder), output.keep(samples, POINTS, cylinder)
    turned: list[StoredField] = []
    for name, fields in _fields_by_name(model, catalogs).items():
        layout, halves, units = _sampled(model, whole, places, name, fields)
        if layout is None:
            continue
        unread = next((field.meaning.unread for field in fields.values()), None)
        record = Record(layout, layout.names() if any(layout.names()) else None, unread=unread)
        if layout.parts:
            turned += fields.values()
            new = change.new_layout(name, layout, change.widens(layout), vtk_order=False)
            turners = [FieldTurner(half, layout, new) for half in halves]
            change.run(turners)
            units = units if new.width == layout.width else ()
            name, halves = name.removesuffix(_SUFFIX) + _SUFFIX, [turner.result for turner in turners]
            record = Record(new, new.names(cylinder.labels), kept)
        _put_with_harmonics(model, output, name, halves, record, units)
    warn_of_readings(model, turned, were_named=arrays is not None)
    return concluded(model, output.finished())


def harmonic_amplitudes(values: Array) -> Array:
    """Of values at equal steps round a circle: aₙ of Σ aₙ cos(n θ − φₙ), with a row for each order n from 0."""
    amplitudes = np.abs(np.fft.rfft(values, axis=0)) / len(values)
    amplitudes[1 : (len(values) + 1) // 2] *= 2  # these have a twin of negative order
    return amplitudes


def _wanted_fields(model: Model, arrays: Names | None, hints: Sequence[Field]) -> dict[Block, list[StoredField]]:
    requests = as_requests(arrays)
    catalogs = find_fields(model, requests, hints)
    if not requests:
        return catalogs
    return model.each(
        lambda block: [described(field, one) for one in requests for field in matching(catalogs[block], one.name)]
    )


def _cylinder(model: Model, frame: Frame | None, point: Array) -> Cylindrical:
    if not isinstance(frame, (Cylindrical, Centreline, Fitted, type(None))):
        raise FrameError(f"The frame {frame!r} has no axis to go round.", _GIVE_AXIS)
    try:
        found = fitted_frame(model, Fitted("axis or centreline") if frame is None else frame)
    except FrameError as error:
        raise FrameError(error.message.cause, _GIVE_AXIS) from None
    if not isinstance(found, (Cylindrical, Centreline)):
        raise FrameError(f"The frame {found!r} has no axis to go round.", _GIVE_AXIS)
    if report := fit_report(found):
        model.findings.note(f"Fitted: {report}.")
    if isinstance(found, Cylindrical):
        return found
    foot = Curve(found.points).feet(point[None])
    model.findings.note("The tube is bent, so the circle goes round the tangent of its centreline.")
    return Cylindrical(point - foot.offsets[0], foot.tangents[0])


def _circle(frame: Cylindrical, point: Array, count: int, least_radius: float) -> tuple[Array, Array]:
    axis = np.array(frame.axis)
    radial = across(point - frame.origin, axis)
    if norm(radial) <= least_radius:
        raise FrameError(f"The point {as_text(point)} lies on the axis, so it has no circle.", _PICK)
    angles = np.arange(count) * 360 / count
    cos, sin = cos_sin(angles)
    return angles, point - radial + np.outer(cos, radial) + np.outer(sin, np.cross(axis, radial))


def _places_of(model: Model, whole: WholeBody, points: Array) -> Places:
    places, gaps = Locator(whole.body, whole.body.ids).locate(points, _REACH)
    outside, title = int((places.cells < 0).sum()), f"The circle through {as_text(points[0])}"
    if outside == len(points):
        raise FrameError(f"{title} misses the model.", _PICK)
    radius = float(norm(points[0] - points.mean(axis=0)))
    model.findings.note(f"{title} has the radius {radius:.5g}.")
    if outside:
        cause = (
            f"{title} leaves the model at {outside} of its {len(points)} points. Those are NaN, as are all harmonics."
        )
        model.findings.warn(cause, _EXPAND)
    if (gap := gaps[places.cells >= 0].max()) > 1e-3 * radius:
        model.findings.note(f"It passes up to {gap:.2g} outside the cells, and has the values of their faces there.")
    return places


def _fields_by_name(model: Model, catalogs: dict[Block, list[StoredField]]) -> dict[str, dict[Block, StoredField]]:
    """The fields that can be sampled, in the same order on every process. The others are accounted for."""
    found: dict[str, dict[Block, StoredField]] = {}
    account = model.findings.account
    for block, fields in catalogs.items():
        fields = [field for field in fields if field.is_float and field.meaning.role == "field"]
        in_global = [field.name for field in fields if field.is_directional and field.meaning.may_be_global]
        for name in dict.fromkeys(field.name for field in fields):
            field = best_supported([field for field in fields if field.name == name])
            if field is None:
                account.enter(_AT_GAUSS_POINTS, name)
            elif field.meaning.doubtful:
                account.enter(NOT_UNDERSTOOD, name)
            elif field.is_directional and (field.meaning.is_unplaced or field.layout.in_shell or field.layout.beam):
                account.enter(_UNPLACED, name)
            elif field.is_directional and _is_made_from(field, in_global):
                account.enter(_REPEATS, name)
            elif name != ANGLE:
                found.setdefault(name, {})[block] = field
                if is_unaccounted_for(field) and (fate := why_not_turned(field)):
                    account.enter(fate, name)
    return {name: found.get(name, {}) for name in model.union(lambda: found)}


def _is_made_from(field: StoredField, originals: list[str]) -> bool:
    """Whether it is another field after a change of frame, which adds one word to the name."""
    return not field.meaning.may_be_global and field.name.rpartition("_")[0] in originals


def _sampled(
    model: Model, whole: WholeBody, places: Places, name: str, fields: dict[Block, StoredField]
) -> tuple[Layout | None, list[Array], Sequence[str]]:
    """The layout, the values in global axes (or the real and the imaginary ones), and the units."""
    values: dict[StoredField, Array] = {}

    def convert() -> list[tuple[Layout, int, tuple[str, ...]]]:
        kinds = []
        for field in fields.values():
            halves, layout = in_global_axes(field) if field.is_directional else (field.halves(), field.layout)
            values[field] = halves[0] if len(halves) == 1 else np.hstack(halves)
            kinds.append((layout, len(halves), tuple(units_in(field, layout))))
        return kinds

    kinds = model.union(convert)
    if len(kinds) > 1:
        model.findings.account.enter(_UNLIKE, name)
        return None, [], ()
    [(layout, half_count, units)] = kinds
    sampled = whole.values(fields, values.__getitem__).at(whole.body, places)
    return layout, np.hsplit(sampled, half_count), units


def _put_with_harmonics(
    model: Model, output: Output, name: str, halves: list[Array], record: Record, units: Sequence[str]
) -> None:
    output.put(POINTS, name, halves, record, units=units)
    for array_name, values in zip(array_names(name, (REAL, COMPLEX)[len(halves) - 1]), halves):
        amplitudes = harmonic_amplitudes(values)
        output.dataset.GetFieldData().AddArray(to_vtk(amplitudes, array_name + HARMONICS, record.components))
        radial = [k for k, one in enumerate(record.layout.columns) if one.kind == "vector" and one.slot == (0,)]
        if radial and names_a_displacement(name) and np.isfinite(amplitudes[:, radial[0]]).all():
            orders = ", ".join(f"{amplitude:.4g}" for amplitude in amplitudes[:5, radial[0]])
            model.findings.note(f"The radial harmonics of {array_name!r}, from order 0: {orders}.")
