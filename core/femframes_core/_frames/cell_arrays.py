"""Angles and directions of element frames, which may be given by the name of a cell array."""

from __future__ import annotations

from collections.abc import Callable
from typing import Union

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Index, as_ids, cos_sin, normalise, rows
from .._faults import FrameError, as_direction, as_number, listing
from .._mesh import Samples

Angle = Union[float, str]
Direction = Union[Array, str]


def as_angle(value: object, what: str) -> Angle:
    return value if isinstance(value, str) else as_number(value, what)


def as_direction_or_name(value: ArrayLike | str, what: str) -> Direction:
    return value if isinstance(value, str) else as_direction(value, what)


def names_an_array(*given: object) -> bool:
    return any(isinstance(one, str) for one in given)


def turned(given: Direction | None, rotation: Array) -> Direction | None:
    """An array is turned with its mesh."""
    return rotation @ given if isinstance(given, np.ndarray) else given


def _cell_rows(name: str, cells: Samples, widths: tuple[int, ...], what: str) -> Callable[[Index], Array]:
    """NaN in a block that lacks the array."""
    mesh = cells.mesh
    found = mesh.array(name)
    complaint = f"The mesh has no array {name!r}. Give the name of a cell array that holds {what}."
    if found is None and mesh.context.block_count == 1:
        raise FrameError(f"{complaint} Its arrays are {listing(mesh.array_names())}.")
    mesh.context.findings.demand(complaint, found is not None)
    if found is not None and (found[1].support != "cell" or found[0].shape[1] not in widths):
        raise FrameError(
            f"{name!r} is a {found[1].title} array of {found[0].shape[1]} columns. Give a cell array that holds {what}."
        )
    table = np.broadcast_to(np.nan, (len(cells), widths[0])) if found is None else found[0]

    def values(index: Index) -> Array:
        part = rows(table, index).astype(float)
        undefined = ~np.isfinite(part).all(axis=1)
        part[undefined] = np.nan
        cells.report(f"The array {name!r} has no value at {{which}}, which get NaN.", as_ids(index)[undefined])
        return part

    return values


def cosines_and_sines(angle: Angle, cells: Samples) -> Callable[[Index], tuple[Array, Array]]:
    if not isinstance(angle, str):
        return lambda _: cos_sin(angle)
    values = _cell_rows(angle, cells, (1,), "one angle for each cell, in degrees")

    def of(index: Index) -> tuple[Array, Array]:
        degrees = values(index)[:, 0]
        cos, sin = cos_sin(np.nan_to_num(degrees))
        return cos + 0 * degrees, sin + 0 * degrees

    return of


def directions(given: Direction, cells: Samples) -> Callable[[Index], Array]:
    """Unit vectors, of shape (3,) or (3, n). A zero stays zero, and so counts as lying along anything."""
    if not isinstance(given, str):
        return lambda _: given
    values = _cell_rows(given, cells, (3, 2), "one direction for each cell")

    def of(index: Index) -> Array:
        part = values(index)
        vectors = np.zeros((3, len(part)))
        vectors[: part.shape[1]] = part.T
        vectors[:, normalise(vectors, 0)] = 0
        return vectors

    return of


def twisting(twist: Angle | None, cells: Samples, about: int) -> Callable[[Array, Index], Array]:
    """A function that turns the axes of some cells, in place, about one of them."""
    angles, first, second = cosines_and_sines(twist or 0.0, cells), (about + 1) % 3, (about + 2) % 3

    def twisted(axes: Array, index: Index) -> Array:
        if twist:
            cos, sin = angles(index)
            axes[first], axes[second] = cos * axes[first] + sin * axes[second], cos * axes[second] - sin * axes[first]
        return axes

    return twisted
