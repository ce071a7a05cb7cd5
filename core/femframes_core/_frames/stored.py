"""Frames whose axes are arrays on the mesh."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Index, as_ids, complete, length, normalise, rows
from .._faults import FrameError, Message, Unsuitable, as_table, by_region, listing
from .._mesh import Samples
from .base import Frame, Traits
from .element import spread
from .forms import Setting, declare_form
from .transform import Transform
from .turn import Axes, Turn

_AXIS_NAME = re.compile(r"(.*REPLO_?|.*RepLocal_?|^LOCAL_(?:MATERIAL_)?AXIS_|^frame_)([123xyz])$", re.IGNORECASE)


def stored_axis(name: str) -> tuple[str, int] | None:
    """For an array such as REPLO_2, RepLocal_Y or frame_y: the name of its triad, and which axis it is."""
    match = _AXIS_NAME.match(name)
    return (match[1], "1x2y3z".index(match[2].lower()) // 2) if match else None


def find_triads(names: list[str]) -> list[dict[int, str]]:
    """The arrays of each set of stored axes that has at least x and y."""
    triads: dict[str, dict[int, str]] = {}
    for name in names:
        if found := stored_axis(name):
            triads.setdefault(found[0], {})[found[1]] = name
    whole = {name: triad for name, triad in triads.items() if 0 in triad and 1 in triad}
    if "LOCAL_MATERIAL_AXIS_" in whole:  # Kratos gives results in these, rather than in the element's
        whole.pop("LOCAL_AXIS_", None)
    return list(whole.values())


class FromArrays(Frame):
    """x along the vectors ``x``, y towards the vectors ``y``, and z = x × y.

    Each is the name of an array of the mesh, or an array with one vector per sample. With no ``y``,
    x must lie in the XY plane. With neither, the arrays REPLO_1 and REPLO_2, RepLocal_X and RepLocal_Y,
    LOCAL_MATERIAL_AXIS_1 and 2 or else LOCAL_AXIS_1 and 2, or frame_x and frame_y are looked for.

    >>> FromArrays([(0, 2, 0)]).axes()[0].tolist()
    [0.0, 1.0, 0.0]
    """

    def __init__(self, x: str | ArrayLike | None = None, y: str | ArrayLike | None = None) -> None:
        if x is None and y is not None:
            raise FrameError("FromArrays has a y array but no x array. Give both, or neither.")
        self._x, self._y = (
            given if given is None or isinstance(given, str) else as_table(given, "axis of FromArrays")
            for given in (x, y)
        )

    @property
    def _traits(self) -> Traits:
        return Traits(needs_mesh=False, can_mirror=not isinstance(self._x, str))

    def _bind(self, samples: Samples) -> Axes:
        found = self._arrays(samples)
        if found is None:
            return lambda index: Turn(middle=np.full((3, 3, length(index)), np.nan))
        vectors, held = found
        own_axes = _from_vectors(vectors, held)
        if held.matches(samples):
            return lambda index: Turn(middle=own_axes(index))
        if held.support == "point":
            interpolated = _from_vectors([_interpolated(values, samples) for values in vectors], samples, 0.5)
            return lambda index: Turn(middle=interpolated(index))
        if held.quadrature is not None:
            own_axes = _from_vectors([_cell_values(values, held) for values in vectors], samples.of_cells())
        return spread(own_axes, samples, self)

    def _arrays(self, samples: Samples) -> tuple[list[Array], Samples] | None:
        """The x and y vectors and where they lie; None in a block that lacks them."""
        mesh, wanted = samples.mesh, [given for given in (self._x, self._y) if given is not None]
        if not wanted:
            triads = find_triads(mesh.array_names())
            if len(triads) > 1:
                raise FrameError(f"Several sets of axes are stored: {listing(t[0] for t in triads)}. Name x and y.")
            wanted = [triads[0][0], triads[0][1]] if triads else ["REPLO_1", "REPLO_2"]
        found = [
            mesh.array(given, samples.support) if isinstance(given, str) else (_per_sample(given, samples), samples)
            for given in wanted
        ]
        present = [entry for entry in found if entry is not None]
        names = listing(given if isinstance(given, str) else "vectors" for given in wanted)
        complaint = f"The mesh lacks some of {names}. Name the arrays that hold the x and y axes."
        mesh.context.findings.demand(complaint, len(present) == len(found))
        if len(present) < len(found):
            samples.report(
                f"The frame from arrays gives NaN on {{which}}, for want of {names}.", np.arange(len(samples))
            )
            return None
        if any(values.shape[1] not in (2, 3) or not held.matches(present[0][1]) for values, held in present):
            raise FrameError(f"The axes {names} are not vectors on one support. Give arrays of 2 or 3 columns.")
        return [values for values, _ in present], present[0][1]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FromArrays) and all(map(np.array_equal, (self._x, self._y), (other._x, other._y)))  # type: ignore[arg-type]

    __hash__ = Frame.__hash__

    def __repr__(self) -> str:
        given = [axis for axis in (self._x, self._y) if axis is not None]
        return f"FromArrays({', '.join(repr(axis) if isinstance(axis, str) else '...' for axis in given)})"

    def _moved(self, move: Transform, rotation: Array) -> FromArrays:
        x, y = (
            given @ rotation.T[: given.shape[-1]] if isinstance(given, np.ndarray) else given
            for given in (self._x, self._y)
        )
        return FromArrays(x, y * np.sign(np.linalg.det(rotation)) if isinstance(y, np.ndarray) else y)


_FOUND = (
    "Without one, the arrays REPLO_1 and REPLO_2, RepLocal_X and Y, Kratos's axes, or frame_x and frame_y are used."
)
_X = Setting("x", "XArray", "", f"The array of vectors along x, in global components. {_FOUND}", optional=True)
_Y = Setting("y", "YArray", "", f"The array of vectors towards y, in global components. {_FOUND}", optional=True)
declare_form("arrays", FromArrays, _X, _Y, title="From arrays", place=12)


def _per_sample(vectors: Array, samples: Samples) -> Array:
    table = vectors.reshape(-1, vectors.shape[-1] if vectors.ndim else 1)
    if table.dtype.kind not in "fiu" or len(table) not in (1, len(samples)):
        raise FrameError(
            f"FromArrays has {len(table)} vectors for {len(samples)} samples. Give one real vector per sample."
        )
    return np.broadcast_to(table, (len(samples), table.shape[1]))


def _from_vectors(vectors: list[Array], samples: Samples, least: float = 0) -> Callable[[Index], Array]:
    def axes(index: Index) -> Array:
        matrices, towards = np.zeros((3, 3, length(index))), np.zeros((3, length(index)))
        matrices[0, : vectors[0].shape[1]] = rows(vectors[0], index).T
        zero = normalise(matrices[0], least)
        if len(vectors) == 2:
            towards[: vectors[1].shape[1]] = rows(vectors[1], index).T
            zero = np.append(zero, normalise(towards, least))
        else:
            towards[:2] = -matrices[0, 1], matrices[0, 0]
            text = "The stored x axis leaves the XY plane at {which}, so it does not fix y. Give a y array too."
            samples.report(text, as_ids(index)[np.abs(matrices[0, 2]) > 1e-7], fatal=True)
        faulty = np.append(zero, complete(matrices, 0, towards))
        message = Message(
            "The stored x and y axes are zero, opposed or parallel at {which}.", by_region("Mend them, or use")
        )
        samples.report(message, as_ids(index)[faulty], fatal=True)
        undefined = np.flatnonzero(np.isnan(matrices[2, 0]))
        matrices[:, :, undefined] = np.nan
        samples.report("The stored axes are NaN at {which}, which get NaN.", as_ids(index)[undefined])
        return matrices

    return axes


def _interpolated(at_points: Array, samples: Samples) -> Array:
    lengths = np.linalg.norm(at_points, axis=1, keepdims=True)
    units = at_points / np.where(lengths == 0, 1, lengths)
    everywhere = slice(0, len(samples))
    if samples.quadrature is None:
        return samples.mesh.cell_means(units, everywhere)
    return samples.quadrature.interpolate(units, everywhere)


def _cell_values(at_rows: Array, held: Samples) -> Array:
    """One vector per cell, from a field that gives it at each of the cell's nodes or Gauss points."""
    quadrature = held.quadrature
    assert quadrature is not None
    values = np.full((len(quadrature.starts), at_rows.shape[1]), np.nan)
    owning = quadrature.counts > 0
    values[owning] = at_rows[quadrature.starts[owning]]
    used = quadrature.used_rows
    if (
        np.abs(at_rows[used] - values[quadrature.cell_of_row[used]]) > 1e-6 * np.abs(at_rows[used]).max(axis=1)[:, None]
    ).any():
        raise Unsuitable(
            f"The stored axes vary within cells, so they serve only {held.title} fields. Give axes per cell."
        )
    return values
